/* The short ways for plain nodes, against the general way. */
#include "generate.h"
#include "support/dice.h"
#include "support/harness.h"

typedef struct digest {
    uint64_t hash, plain_steps;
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

static void add_choices(digest *digest, const plan *plan) {
    for (uint32_t i = 0; i < plan->nodes.count; i++) {
        const plan_node *node = &plan->nodes.items[i];
        add(digest, (uint64_t)node->level << 32 | (uint32_t)node->fate << 16 | (node->flags & ~(uint32_t)NODE_PLAIN));
        digest->plain_steps += node->fate == FATE_RUNS && (node->flags & NODE_PLAIN);
    }
    for (uint32_t i = 0; i < plan->uses.count; i++) {
        add(digest, plan->uses.items[i].flags);
    }
    for (uint32_t i = 0; i < plan->resources.count; i++) {
        add(digest, plan->resources.items[i].access);
        add(digest, plan->resources.items[i].offset);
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
    }
    for (uint32_t i = 0; i < plan->waits.count; i++) {
        add(digest, plan->waits.items[i].position);
    }
}

static const char *run_and_digest(world *world, bool final) {
    const char *fault = world_run(world, final);
    add_choices(world->user, &world->planner.plan);
    add_synchronization(world->user, &world->planner.plan);
    return fault;
}

/* Dispatches and copies over a few whole buffers, on two queues. Now and then one takes a part. */
static void add_buffer_call(world *world, dice *dice, uint32_t written) {
    static const tuff_access reads[] = {TUFF_ACCESS_COMPUTE_READ, TUFF_ACCESS_COMPUTE_READ, TUFF_ACCESS_COPY_READ,
                                        TUFF_ACCESS_INDIRECT_READ,
                                        TUFF_ACCESS_COMPUTE_READ | TUFF_ACCESS_INDIRECT_READ};
    static const tuff_access writes[] = {TUFF_ACCESS_COMPUTE_WRITE, TUFF_ACCESS_COMPUTE_RW, TUFF_ACCESS_COPY_WRITE,
                                         TUFF_ACCESS_COMPUTE_WRITE | TUFF_ACCESS_COPY_READ, TUFF_ACCESS_MEMORY_RW};
    script_call call = {.node = {.kind = NODE_COMMANDS}};
    call.node.role = dice_percent(dice, 10) ? TUFF_QUEUE_COMPUTE : TUFF_QUEUE_ANY;
    uint32_t target = dice_percent(dice, 70) ? written : dice_below(dice, written + 1);
    call.uses[0].resource = FIRST_VALUE + target;
    call.uses[0].access = dice_percent(dice, 60) ? TUFF_ACCESS_COMPUTE_WRITE : DICE_PICK(dice, writes);
    for (uint32_t i = 1, source = written; i <= 2 && source; i++) {
        source = dice_percent(dice, 60) ? source - 1 : dice_below(dice, source);
        if (source == target) {
            break;
        }
        call.uses[i].resource = FIRST_VALUE + source;
        call.uses[i].access = DICE_PICK(dice, reads);
        call.uses[i].end = dice_percent(dice, 5);
    }
    world_add_call(world, call);
    if (target != written) {
        world_add_call(world, (script_call){.uses = {{.resource = FIRST_VALUE + written, .access = writes[0]}}});
    }
}

static const char *run_buffer_graph(world *world, uint32_t seed) {
    enum {
        BUFFERS = 12,
        FRAMES = 3
    };
    dice dice = {seed};
    world_begin(world, dice_percent(&dice, 50) ? "G" : "GC", 0);
    uint32_t lasting = dice_word(&dice);
    lasting = (lasting & dice_word(&dice)) | 1u << (BUFFERS - 1);
    const char *fault = NULL;
    for (uint32_t frame = 0; frame < FRAMES && !fault; frame++) {
        for (uint32_t i = 0; i < BUFFERS; i++) {
            if (!frame || !(lasting >> i & 1)) {
                world_add_value(world, frame ? FIRST_VALUE + i : NO_INDEX,
                                (script_value){.cells = 2, .flags = lasting >> i & 1 ? RESOURCE_LASTING : 0});
            }
        }
        for (uint32_t i = 0; i < BUFFERS; i++) {
            add_buffer_call(world, &dice, i);
        }
        fault = run_and_digest(world, true);
    }
    return fault;
}

static const char *run_any_graph(world *world, uint32_t seed) {
    return run_random_graph(world, seed, WITH_EVERYTHING, run_and_digest);
}

static void compare_ways(const char *(*run)(world *, uint32_t), uint32_t plain_steps_in_ten) {
    seed_range seeds = test_seeds(3000);
    world *world = world_create(NULL);
    digest digests[2] = {0};
    world->verbose = seeds.alone;
    for (uint32_t seed = seeds.first; seed - seeds.first < seeds.count; seed++) {
        for (uint32_t way = 0; way < 2; way++) {
            world->general_way = way;
            world->user = &digests[way];
            const char *fault = run(world, seed);
            if (fault) {
                fail_msg("TUFF_TEST_SEED=%u: %s", seed, fault);
            }
        }
        if (digests[0].hash != digests[1].hash) {
            fail_msg("TUFF_TEST_SEED=%u: the two ways give different plans", seed);
        }
    }
    world_destroy(world);
    print_message("%llu plain nodes ran\n", (unsigned long long)digests[0].plain_steps);
    assert_true(seeds.count < 1000 || 10 * digests[0].plain_steps >= (uint64_t)seeds.count * plain_steps_in_ten);
    assert_int_equal(digests[1].plain_steps, 0);
}

TEST(graphs_of_buffers_get_the_same_right_plan_either_way) {
    compare_ways(run_buffer_graph, 200);
}

TEST(graphs_of_all_kinds_get_the_same_right_plan_either_way) {
    compare_ways(run_any_graph, 3);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(graphs_of_buffers_get_the_same_right_plan_either_way),
        cmocka_unit_test(graphs_of_all_kinds_get_the_same_right_plan_either_way),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
