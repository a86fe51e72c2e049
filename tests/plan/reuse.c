/* Kept plans against plans made afresh, and reads of values at rest against the checker. */
#include "generate.h"
#include "support/dice.h"
#include "support/harness.h"

/* Of all that the executor and later runs get from the plans of one graph. */
typedef struct digest {
    uint64_t hash;
    uint64_t plans, schedules_reused, barriers_reused, reads_at_rest;
} digest;

static void add(digest *digest, uint64_t word) {
    digest->hash = hash_word(digest->hash, word);
}

static void add_masks(digest *digest, const barrier_masks *masks) {
    add(digest, masks->src_stages);
    add(digest, masks->src_access);
    add(digest, masks->dst_stages);
    add(digest, masks->dst_access);
}

static void add_schedule(digest *digest, const plan *plan) {
    for (uint32_t i = 0; i < plan->nodes.count; i++) {
        const plan_node *node = &plan->nodes.items[i];
        add(digest,
            (uint64_t)node->level << 32 | (uint32_t)node->fate << 24 | (uint32_t)node->queue << 16 | node->flags);
    }
    for (uint32_t i = 0; i < plan->uses.count; i++) {
        add(digest, (uint32_t)plan->uses.items[i].flags << 8 | plan->uses.items[i].layout);
    }
    for (uint32_t i = 0; i < plan->resources.count; i++) {
        add(digest, plan->resources.items[i].access);
        add(digest, plan->resources.items[i].offset << 24 | plan->resources.items[i].flags);
    }
    for (uint32_t i = 0; i < plan->steps.count; i++) {
        add(digest, plan->steps.items[i]);
    }
}

static void add_synchronization(digest *digest, const plan *plan) {
    for (uint32_t i = 0; i < plan->groups.count; i++) {
        add_masks(digest, &plan->groups.items[i].barrier);
        add(digest, (uint64_t)plan->groups.items[i].step_count << 32 | plan->groups.items[i].wait_count);
    }
    for (uint32_t i = 0; i < plan->image_barriers.count; i++) {
        add_masks(digest, &plan->image_barriers.items[i].masks);
        add(digest, plan->image_barriers.items[i].old_layout);
    }
    for (uint32_t i = 0; i < plan->waits.count; i++) {
        add(digest, plan->waits.items[i].position);
    }
    for (uint32_t i = 0; i < plan->states.count; i++) {
        add(digest, plan->states.items[i].position);
        add(digest, plan->states.items[i].access);
    }
}

static void add_rows(digest *digest, const coverage_row *rows, uint32_t count) {
    for (const coverage_row *row = rows; row != rows + count; row++) {
        for (uint64_t filled = row->filled; filled; filled &= filled - 1) {
            add(digest, row->before[lowest_bit(filled)] << 8 | lowest_bit(filled));
        }
    }
}

static const char *run_and_digest(world *world, bool final) {
    digest *digest = world->user;
    uint32_t calls = world->script.call_count;
    const char *fault = world_run(world, final);
    add_schedule(digest, &world->planner.plan);
    add_synchronization(digest, &world->planner.plan);
    for (uint32_t i = 0; i < world->planner.plan.queue_count; i++) {
        add_rows(digest, world->coverage[i].ordered, COUNT_OF(world->coverage[i].ordered));
        add_rows(digest, world->coverage[i].visible, COUNT_OF(world->coverage[i].visible));
        for (uint32_t j = 0; j < TEST_QUEUES; j++) {
            add(digest, world->coverage[i].clock[j]);
        }
    }
    digest->plans++;
    digest->schedules_reused += world->planner.reused;
    digest->barriers_reused += world->planner.barriers_reused;
    for (uint32_t i = 0; final && i < calls; i++) {
        digest->reads_at_rest += count_bits(world->script.calls[i].at_rest);
    }
    return fault;
}

static void run_graph(world *world, uint32_t seed, uint32_t features, digest *digest) {
    world->user = digest;
    const char *fault = run_random_graph(world, seed, WITH_EVERYTHING | ALWAYS * features, run_and_digest);
    if (fault) {
        fail_msg("TUFF_TEST_SEED=%u: %s", seed, fault);
    }
}

TEST(frames_that_repeat_or_nearly_do_get_the_very_plan_that_planning_gives) {
    seed_range seeds = test_seeds(1200);
    world *world = world_create(NULL);
    digest digests[2] = {0};
    world->verbose = seeds.alone;
    for (uint32_t seed = seeds.first; seed - seeds.first < seeds.count; seed++) {
        for (uint32_t afresh = 0; afresh < 2; afresh++) {
            world->never_reuses = afresh;
            run_graph(world, seed, WITH_REPEATS, &digests[afresh]);
        }
        if (digests[0].hash != digests[1].hash) {
            fail_msg("TUFF_TEST_SEED=%u: a kept plan differs from one that is made afresh", seed);
        }
    }
    world_destroy(world);
    print_message("of %llu plans, %llu reused a schedule, and %llu its barriers too\n",
                  (unsigned long long)digests[0].plans, (unsigned long long)digests[0].schedules_reused,
                  (unsigned long long)digests[0].barriers_reused);
    assert_true(seeds.count < 1000 || digests[0].barriers_reused >= seeds.count);
    assert_true(seeds.count < 1000 || digests[0].schedules_reused > digests[0].barriers_reused);
    assert_int_equal(digests[1].schedules_reused, 0);
}

/* In this graph, a third queue takes over memory that two others used more signals ago than a queue remembers. */
TEST(two_waits_for_forgotten_signals_do_not_cancel_each_other) {
    world *world = world_create(NULL);
    run_graph(world, 5234, WITH_REPEATS, &(digest){0});
    world_destroy(world);
}

TEST(reads_that_stay_out_of_the_plan_are_synchronized_like_any_other) {
    seed_range seeds = test_seeds(2500);
    world *world = world_create(NULL);
    digest digest = {0};
    world->verbose = seeds.alone;
    for (uint32_t seed = seeds.first; seed - seeds.first < seeds.count; seed++) {
        run_graph(world, seed, WITH_REST, &digest);
    }
    world_destroy(world);
    print_message("%llu reads stayed out of %llu plans\n", (unsigned long long)digest.reads_at_rest,
                  (unsigned long long)digest.plans);
    assert_true(seeds.count < 1000 || digest.reads_at_rest >= seeds.count / 10);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(frames_that_repeat_or_nearly_do_get_the_very_plan_that_planning_gives),
        cmocka_unit_test(two_waits_for_forgotten_signals_do_not_cancel_each_other),
        cmocka_unit_test(reads_that_stay_out_of_the_plan_are_synchronized_like_any_other),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
