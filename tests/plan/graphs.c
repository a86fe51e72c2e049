/* Random graphs against the checker, and the planner without memory. */
#include "generate.h"
#include "support/dice.h"
#include "support/harness.h"

#include <stdio.h>

static struct {
    uint64_t plans, nodes, culled, merged, folded, barriers, waits, transfers, aliased;
} seen;

static const char *run_and_count(world *world, bool final) {
    const char *fault = world_run(world, final);
    const plan *plan = &world->planner.plan;
    uint64_t bytes = 0;
    for (uint32_t i = 0; i < plan->zones.count; i++) {
        bytes += plan->zones.items[i].size;
    }
    seen.plans++;
    seen.nodes += plan->steps.count;
    seen.culled += plan->culled;
    seen.merged += plan->merged;
    seen.folded += plan->folded;
    seen.barriers += plan->barrier_calls;
    seen.waits += plan->queue_waits;
    seen.transfers += plan->ownership_transfers;
    seen.aliased += bytes < plan->unaliased_bytes;
    return fault;
}

static void run_seeds(world *world, seed_range seeds, uint32_t allowed, const char *(*run)(struct world *, bool)) {
    world->verbose = seeds.alone;
    for (uint32_t seed = seeds.first; seed - seeds.first < seeds.count; seed++) {
        const char *fault = run_random_graph(world, seed, allowed, run);
        if (fault) {
            fail_msg("TUFF_TEST_SEED=%u: %s", seed, fault);
        }
    }
}

TEST(random_graphs_get_right_plans_with_nothing_to_spare) {
    seed_range seeds = test_seeds(12000);
    world *world = world_create(NULL);
    run_seeds(world, seeds, WITH_EVERYTHING, run_and_count);
    printf("%u graphs, %llu plans, %llu nodes run, %llu conflicts judged\n", seeds.count,
           (unsigned long long)seen.plans, (unsigned long long)seen.nodes,
           (unsigned long long)checker_conflicts(world->checker));
    world_destroy(world);

    // The generator must go on reaching every part of the planner.
    const uint64_t counts[] = {seen.culled, seen.merged,    seen.folded, seen.barriers,
                               seen.waits,  seen.transfers, seen.aliased};
    for (size_t i = 0; seeds.count >= 1000 && i < COUNT_OF(counts); i++) {
        assert_true(counts[i] >= seeds.count / 20);
    }
}

static test_heap heap;
static uint64_t refusals;

/* Refuses the first allocation, then the second, and so on, with a planner that has no memory yet each time. */
static const char *run_out_of_memory(world *world, bool final) {
    planner *planner = &world->planner;
    for (uint64_t nth = 1;; nth++) {
        plan settings = planner->plan;
        planner_release(planner);
        assert_int_equal(heap.live_blocks, 0);
        planner_init(planner, planner->allocator, world->coverage);
        memcpy(&planner->plan, &settings, offsetof(plan, resources));
        planner->plan.position += settings.groups.count;

        heap.fail_at = heap.allocations + nth;
        world->exact = false; // A failed run forgets which barriers came before it.
        const char *fault = world_run(world, final);
        if (heap.allocations < heap.fail_at) {
            return fault;
        }
        assert_int_equal(world->result, TUFF_ERROR_HOST_MEMORY);
        refusals++;
    }
}

TEST(each_allocation_can_fail_and_the_next_plan_is_right) {
    tuff_allocator allocator = test_counting_allocator(&heap);
    world *world = world_create(&allocator);
    // The states of values at rest would be this allocator's too.
    run_seeds(world, (seed_range){.count = 200}, WITH_EVERYTHING & ~WITH_REST, run_out_of_memory);
    world_destroy(world);
    assert_int_equal(heap.live_blocks, 0);
    assert_true(refusals > 5000);
}

TEST(planning_the_same_graphs_again_allocates_nothing) {
    heap.fail_at = 0;
    tuff_allocator allocator = test_counting_allocator(&heap);
    world *world = world_create(&allocator);
    world->never_reuses = true; // A kept plan has arrays of its own, which grow when it is given a larger graph.
    run_seeds(world, (seed_range){.count = 200}, WITH_EVERYTHING & ~WITH_REST, world_run);
    uint64_t before = heap.allocations;
    run_seeds(world, (seed_range){.count = 200}, WITH_EVERYTHING & ~WITH_REST, world_run);
    assert_int_equal(heap.allocations, before);
    world_destroy(world);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_graphs_get_right_plans_with_nothing_to_spare),
        cmocka_unit_test(each_allocation_can_fail_and_the_next_plan_is_right),
        cmocka_unit_test(planning_the_same_graphs_again_allocates_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
