/* The checker can fail: each way of spoiling a right plan is caught, in every one of many random graphs. */
#include "generate.h"
#include "support/dice.h"
#include "support/unit.h"

#include <stdio.h>

/* Spoils item `index` of some array of the plan. Returns false if that item is not one that it can spoil. */
typedef bool spoiler(plan *plan, uint32_t index);

/* A group whose global barrier is all of its call. */
static barrier_masks *plain_barrier(plan *plan, uint32_t index) {
    plan_group *group = index < plan->groups.count ? &plan->groups.items[index] : NULL;
    return group && group->barrier.src_stages && !group->image_barrier_count ? &group->barrier : NULL;
}

static plan_image_barrier *image_barrier(plan *plan, uint32_t index, bool transfer) {
    plan_image_barrier *barrier = index < plan->image_barriers.count ? &plan->image_barriers.items[index] : NULL;
    return barrier && (barrier->src_family != barrier->dst_family) == transfer ? barrier : NULL;
}

static plan_wait *wait_at(plan *plan, uint32_t index, bool for_image) {
    return index < plan->waits.count && (plan->waits.items[index].queue == NO_QUEUE) == for_image
               ? &plan->waits.items[index]
               : NULL;
}

static bool drop_barrier(plan *plan, uint32_t index) {
    barrier_masks *masks = plain_barrier(plan, index);
    return masks && (*masks = (barrier_masks){0}, true);
}

static bool drop_source_stages(plan *plan, uint32_t index) {
    barrier_masks *masks = plain_barrier(plan, index);
    return masks && (masks->src_stages = VK_PIPELINE_STAGE_2_TOP_OF_PIPE_BIT, masks->src_access = 0, true);
}

static bool drop_destination_stages(plan *plan, uint32_t index) {
    barrier_masks *masks = plain_barrier(plan, index);
    return masks && (masks->dst_stages = VK_PIPELINE_STAGE_2_NONE, masks->dst_access = 0, true);
}

static bool keep_only_execution(plan *plan, uint32_t index) {
    barrier_masks *masks = plain_barrier(plan, index);
    return masks && masks->dst_access && (masks->src_access = masks->dst_access = 0, true);
}

static bool drop_one_destination_access(plan *plan, uint32_t index) {
    barrier_masks *masks = plain_barrier(plan, index);
    // These two take in other accesses, which may then be named for nothing.
    VkAccessFlags2 broad = VK_ACCESS_2_MEMORY_READ_BIT | VK_ACCESS_2_MEMORY_WRITE_BIT | VK_ACCESS_2_SHADER_READ_BIT;
    return masks && masks->dst_access && !(masks->dst_access & broad) &&
           (masks->dst_access &= masks->dst_access - 1, true);
}

static bool drop_transition(plan *plan, uint32_t index) {
    plan_image_barrier *barrier = image_barrier(plan, index, false);
    return barrier && barrier->old_layout != VK_IMAGE_LAYOUT_UNDEFINED && (barrier->end--, true);
}

static bool misname_old_layout(plan *plan, uint32_t index) {
    plan_image_barrier *barrier = image_barrier(plan, index, false);
    return barrier && (barrier->old_layout = VK_IMAGE_LAYOUT_PREINITIALIZED, true);
}

static bool start_transition_early(plan *plan, uint32_t index) {
    plan_image_barrier *barrier = image_barrier(plan, index, false);
    return barrier && barrier->masks.src_stages && (barrier->masks.src_stages = barrier->masks.src_access = 0, true);
}

static bool hide_transition(plan *plan, uint32_t index) {
    plan_image_barrier *barrier = image_barrier(plan, index, false);
    return barrier && barrier->masks.dst_access && (barrier->masks.dst_access = 0, true);
}

static bool drop_half_of_transfer(plan *plan, uint32_t index) {
    plan_image_barrier *barrier = image_barrier(plan, index, true);
    return barrier && (barrier->end = barrier->begin, true);
}

static bool drop_both_halves_of_transfer(plan *plan, uint32_t index) {
    plan_image_barrier *release = image_barrier(plan, index, true);
    if (!release || release->acquire == NO_INDEX) {
        return false;
    }
    release->src_family = release->dst_family = VK_QUEUE_FAMILY_IGNORED;
    plan->image_barriers.items[release->acquire].end = release->begin;
    return true;
}

static bool drop_wait(plan *plan, uint32_t index) {
    plan_group *group = index < plan->groups.count ? &plan->groups.items[index] : NULL;
    return group && group->wait_count && (group->wait_count--, true);
}

static bool wait_for_an_earlier_signal(plan *plan, uint32_t index) {
    plan_wait *wait = wait_at(plan, index, false);
    uint64_t earlier = 0;
    for (uint32_t i = 0; wait && i < plan->batches.count; i++) {
        uint64_t signal = plan->position + 1 + plan->batches.items[i].last_group;
        earlier = plan->batches.items[i].queue == wait->queue && signal < wait->position ? signal : earlier;
    }
    return earlier && (wait->position = earlier, true);
}

static bool wait_for_image_too_late(plan *plan, uint32_t index) {
    plan_wait *wait = wait_at(plan, index, true);
    return wait && (wait->stages = VK_PIPELINE_STAGE_2_NONE, true);
}

static bool drop_host_barrier(plan *plan, uint32_t index) {
    return index < plan->batches.count && plan->batches.items[index].host_writes &&
           (plan->batches.items[index].host_writes = 0, true);
}

/* Puts a value where one lies that the same node reads. */
static bool overlap_living_values(plan *plan, uint32_t index) {
    const plan_node *node = index < plan->steps.count ? &plan->nodes.items[plan->steps.items[index]] : NULL;
    if (!node || node->use_count < 2) {
        return false;
    }
    const plan_use *uses = &plan->uses.items[node->first_use];
    plan_resource *a = &plan->resources.items[uses[0].resource], *b = &plan->resources.items[uses[1].resource];
    bool fits = a != b && (a->flags & b->flags & RESOURCE_TRANSIENT) && a->zone == b->zone && a->bytes <= b->bytes &&
                a->alignment <= b->alignment && use_reads(&uses[1]) &&
                !(uses[1].flags & (USE_OVERWRITES | USE_UNDEFINED));
    return fits && (a->offset = b->offset, true);
}

static bool forget_clear_colour(plan *plan, uint32_t index) {
    return index + 1 == plan->folds.count && (plan->folds.count--, true);
}

static bool add_needless_barrier(plan *plan, uint32_t index) {
    plan_group *group = index < plan->groups.count ? &plan->groups.items[index] : NULL;
    if (!group || group_has_barrier(group)) {
        return false;
    }
    group->barrier = (barrier_masks){VK_PIPELINE_STAGE_2_COPY_BIT, VK_PIPELINE_STAGE_2_COPY_BIT};
    plan->barrier_calls++;
    return true;
}

typedef struct mutation {
    const char *name;
    spoiler *spoil;
    bool wasteful; /* the plan is still right */
} mutation;

#define MUTATION(spoil) {#spoil, spoil}

static const mutation mutations[] = {
    MUTATION(drop_barrier),
    MUTATION(drop_source_stages),
    MUTATION(drop_destination_stages),
    MUTATION(keep_only_execution),
    MUTATION(drop_one_destination_access),
    MUTATION(drop_transition),
    MUTATION(misname_old_layout),
    MUTATION(start_transition_early),
    MUTATION(hide_transition),
    MUTATION(drop_half_of_transfer),
    MUTATION(drop_both_halves_of_transfer),
    MUTATION(drop_wait),
    MUTATION(wait_for_an_earlier_signal),
    MUTATION(wait_for_image_too_late),
    MUTATION(drop_host_barrier),
    MUTATION(overlap_living_values),
    MUTATION(forget_clear_colour),
    {"add_needless_barrier", add_needless_barrier, true},
};

typedef struct trial {
    const mutation *mutation;
    dice dice;
    bool spoiled;
} trial;

static void spoil_one_plan(world *world, plan *plan) {
    trial *trial = world->user;
    uint32_t first = dice_below(&trial->dice, 32);
    bool chosen = dice_percent(&trial->dice, 60);
    for (uint32_t i = 0; chosen && i < 32 && !trial->spoiled; i++) {
        trial->spoiled = trial->mutation->spoil(plan, (first + i) % 32);
    }
    // A wrong plan must be caught for being wrong, not for a count that is now off.
    world->exact = trial->mutation->wasteful;
}

static const char *run_until_spoiled(world *world, bool final) {
    const char *fault = world_run(world, final);
    return !fault && ((trial *)world->user)->spoiled ? "" : fault;
}

static void mutation_is_caught(void **state) {
    world *world = world_create(NULL);
    world->never_reuses = true;
    seed_range seeds = test_seeds(1000);
    uint32_t caught = 0, missed = 0;
    for (uint32_t seed = seeds.first; seed - seeds.first < seeds.count; seed++) {
        trial trial = {.mutation = *state, .dice = {seed}};
        world->user = &trial;
        world->tamper = spoil_one_plan;
        world->verbose = seeds.alone;
        const char *fault = run_random_graph(world, seed, WITH_HEAP | WITH_NATIVE | WITH_SWAPCHAIN, run_until_spoiled);
        assert_int_equal(fault != NULL, trial.spoiled);
        caught += fault && fault[0];
        if (fault && !fault[0] && missed++ < 3) {
            printf("TUFF_TEST_SEED=%u: not caught\n", seed);
        }
    }
    world_destroy(world);
    printf("%u spoiled plans were caught, %u missed\n", caught, missed);
    assert_int_equal(missed, 0);
    assert_true(caught >= seeds.count / 50);
}

int main(void) {
    struct CMUnitTest tests[COUNT_OF(mutations)];
    for (size_t i = 0; i < COUNT_OF(mutations); i++) {
        tests[i] = (struct CMUnitTest){
            .name = mutations[i].name, .test_func = mutation_is_caught, .initial_state = (void *)&mutations[i]};
    }
    return cmocka_run_group_tests(tests, NULL, NULL);
}
