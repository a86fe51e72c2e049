/* No plan is worse for the GPU than call order: queues overlap, waits come late and signals early. */
#include "build.h"
#include "checker/timing.h"
#include "generate.h"
#include "support/dice.h"
#include "support/harness.h"

#include <stdio.h>

static const plan_batch *batch_of(uint32_t node) {
    const plan *plan = &the_world->planner.plan;
    for (const plan_batch *batch = plan->batches.items;; batch++) {
        for (uint32_t i = batch->first_group; i != NO_INDEX; i = plan->groups.items[i].next) {
            if (&plan->groups.items[i] == group_of(node)) {
                return batch;
            }
        }
    }
}

static uint32_t waits_before(uint32_t node) {
    return the_world->planner.plan.groups.items[batch_of(node)->first_group].wait_count;
}

static void add_chain(uint8_t role, uint32_t result) {
    uint32_t last = declared_image(4 * MIB);
    COMMAND_ON(role, use(last, TUFF_ACCESS_COMPUTE_WRITE));
    for (uint32_t i = 0; i < 3; i++) {
        uint32_t next = declared_image(4 * MIB);
        COMMAND_ON(role, use(last, TUFF_ACCESS_COMPUTE_READ), use(next, TUFF_ACCESS_COMPUTE_WRITE));
        last = next;
    }
    COMMAND_ON(role, use(last, TUFF_ACCESS_COMPUTE_READ), use(result, TUFF_ACCESS_COMPUTE_WRITE));
}

TEST(independent_chains_on_two_queues_never_wait_for_each_other) {
    begin("GC", 0);
    uint32_t results[2] = {created_buffer(1), created_buffer(1)};
    for (uint32_t frame = 0; frame < 4; frame++) {
        add_chain(frame % 2 ? TUFF_QUEUE_COMPUTE : TUFF_QUEUE_ANY, results[frame % 2]);
        add_chain(frame % 2 ? TUFF_QUEUE_ANY : TUFF_QUEUE_COMPUTE, results[1 - frame % 2]);
        assert_int_equal(run()->queue_waits, 0);
        assert_int_equal(heap_bytes(), 16 * MIB);
    }
}

static uint32_t owned_image(void) {
    return add_value((script_value){.flags = RESOURCE_IMAGE | RESOURCE_EXCLUSIVE, .units = 4});
}

TEST(shadows_run_beside_occlusion_and_its_inputs_are_released_in_one_submit) {
    enum {
        GBUFFER,
        OCCLUSION,
        BLUR,
        SHADOWS,
        LIGHTING
    };
    begin("GC", 0);
    uint32_t lit = created_image(1);
    for (uint32_t frame = 0; frame < 3; frame++) {
        uint32_t z = owned_image(), normals = owned_image(), raw = owned_image(), smooth = owned_image();
        uint32_t shadows = owned_image();
        RENDER(1, cleared(color(normals)), cleared(depth(z, TUFF_ACCESS_DEPTH_STENCIL_RW)));
        COMMAND_ON(TUFF_QUEUE_COMPUTE, use(z, TUFF_ACCESS_COMPUTE_SAMPLED), use(raw, TUFF_ACCESS_COMPUTE_WRITE));
        COMMAND_ON(TUFF_QUEUE_COMPUTE, use(normals, TUFF_ACCESS_COMPUTE_SAMPLED), use(raw, TUFF_ACCESS_COMPUTE_SAMPLED),
                   use(smooth, TUFF_ACCESS_COMPUTE_WRITE));
        RENDER(2, cleared(depth(shadows, TUFF_ACCESS_DEPTH_STENCIL_RW)));
        RENDER(3, cleared(color(lit)), use(normals, TUFF_ACCESS_FRAGMENT_SAMPLED),
               use(smooth, TUFF_ACCESS_FRAGMENT_SAMPLED), use(shadows, TUFF_ACCESS_FRAGMENT_SAMPLED));
        const plan *plan = run();
        assert_int_equal(plan->batches.count, 4);
        assert_int_equal(plan->queue_waits, 2);
        assert_ptr_not_equal(batch_of(SHADOWS), batch_of(GBUFFER));
        assert_int_equal(waits_before(SHADOWS), 0);
        assert_ptr_equal(batch_of(BLUR), batch_of(OCCLUSION));
        assert_int_equal(waits_before(LIGHTING), 1);
    }
}

TEST(work_on_either_side_of_a_consumer_runs_before_its_wait) {
    begin("GC", 0);
    uint32_t draws = created_buffer(1), shadows = created_image(1), more = created_image(1);
    COMMAND_ON(TUFF_QUEUE_COMPUTE, use(draws, TUFF_ACCESS_COMPUTE_WRITE));
    RENDER(1, cleared(color(shadows)));
    COMMAND(use(shadows, TUFF_ACCESS_COMPUTE_RW));
    RENDER(2, cleared(color(created_image(1))), use(draws, TUFF_ACCESS_INDIRECT_READ));
    RENDER(3, cleared(color(more)));
    run();
    assert_int_equal(waits_before(1) + waits_before(2) + waits_before(4), 0);
    assert_int_equal(waits_before(3), 1);
}

TEST(offscreen_work_does_not_wait_for_the_display_and_the_sky_merges_with_the_scene) {
    begin("G", 0);
    uint32_t screen = created_image(1), last = declared_image(MIB);
    world_acquire(the_world, screen);
    RENDER(1, cleared(color(last)));
    for (uint32_t i = 2; i <= 3; i++) {
        uint32_t next = declared_image(MIB);
        RENDER(i, cleared(color(next)), use(last, TUFF_ACCESS_FRAGMENT_SAMPLED));
        last = next;
    }
    RENDER(4, cleared(color(screen)));
    RENDER(4, color(screen), use(last, TUFF_ACCESS_FRAGMENT_SAMPLED));
    assert_int_equal(run()->merged, 1);
    assert_int_equal(waits_before(2), 0);
    assert_int_equal(waits_before(3), 1);
}

TEST(memory_is_shared_between_queues_where_a_signal_and_a_wait_enclose_its_use) {
    begin("GC", 0);
    uint32_t before = declared_buffer(4 * MIB), input = created_buffer(1), shared = declared_buffer(4 * MIB);
    uint32_t output = created_buffer(1), after = declared_buffer(4 * MIB);
    COMMAND(use(before, TUFF_ACCESS_COMPUTE_WRITE));
    COMMAND(use(before, TUFF_ACCESS_COMPUTE_READ), use(input, TUFF_ACCESS_COMPUTE_WRITE));
    COMMAND_ON(TUFF_QUEUE_COMPUTE, use(input, TUFF_ACCESS_COMPUTE_READ), use(shared, TUFF_ACCESS_COMPUTE_WRITE));
    COMMAND(use(shared, TUFF_ACCESS_COMPUTE_READ), use(output, TUFF_ACCESS_COMPUTE_WRITE));
    COMMAND(use(output, TUFF_ACCESS_COMPUTE_RW), use(after, TUFF_ACCESS_COMPUTE_WRITE));
    assert_int_equal(run()->queue_waits, 2);
    assert_int_equal(heap_bytes(), 4 * MIB);
}

static uint32_t lasting_owned_image(void) {
    return add_value(
        (script_value){.flags = RESOURCE_IMAGE | RESOURCE_EXCLUSIVE | RESOURCE_LASTING | RESOURCE_REMEMBERED});
}

TEST(pass_that_goes_on_in_a_cleared_one_takes_nothing_over_from_another_family) {
    begin("GC", 0);
    uint32_t target = lasting_owned_image();
    COMMAND_ON(TUFF_QUEUE_COMPUTE, use(target, TUFF_ACCESS_COMPUTE_WRITE));
    run();
    RENDER(1, cleared(color(target)));
    RENDER(1, color(target));
    const plan *plan = run();
    assert_int_equal(plan->merged, 1);
    assert_int_equal(plan->ownership_transfers, 0);
}

TEST(second_reader_of_another_queues_image_does_not_bring_the_wait_forward) {
    begin("GG", 0);
    uint32_t shared = created_image(1), chain = created_buffer(1);
    NODE(((plan_node){.flags = NODE_PINNED, .queue = 1}), use(shared, TUFF_ACCESS_COMPUTE_WRITE));
    run();
    COMMAND(use(chain, TUFF_ACCESS_COMPUTE_WRITE));
    COMMAND(use(chain, TUFF_ACCESS_COMPUTE_RW), use(shared, TUFF_ACCESS_COMPUTE_SAMPLED));
    COMMAND(use(created_buffer(1), TUFF_ACCESS_COMPUTE_WRITE), use(shared, TUFF_ACCESS_COMPUTE_SAMPLED));
    assert_int_equal(run()->queue_waits, 1);
    assert_int_equal(waits_before(0), 0);
}

TEST(pass_that_waits_alone_joins_only_when_it_has_no_wait) {
    for (uint32_t waits = 0; waits < 2; waits++) {
        begin("GC", 0);
        uint32_t sparks = created_buffer(1), target = created_image(1);
        plan_node blended = render_node(1);
        blended.flags |= NODE_WAITS_ALONE;
        COMMAND_ON(waits ? TUFF_QUEUE_COMPUTE : TUFF_QUEUE_ANY, use(sparks, TUFF_ACCESS_COMPUTE_WRITE));
        RENDER(1, cleared(color(target)));
        NODE(blended, color(target), use(sparks, TUFF_ACCESS_VERTEX_READ));
        assert_int_equal(run()->merged, !waits);
        assert_int_equal(waits_before(1), 0);
    }
}

static struct {
    planner planners[2]; /* with every optimization, and in call order without aliasing */
    queue_coverage coverage[2][TEST_QUEUES];
    uint64_t plans, quicker;
    double ratios[2];
    char fault[200];
} race;

static const char *run_against_call_order(world *world, bool final) {
    plan_timing timings[2];
    for (uint32_t i = 0; i < 2; i++) {
        tuff_debug_flags debug = i ? TUFF_DEBUG_NO_REORDER | TUFF_DEBUG_NO_ALIAS : 0;
        assert_int_equal(world_plan_aside(world, &race.planners[i], debug, final), TUFF_OK);
        timings[i] = time_plan(&race.planners[i].plan, &world->script);
    }
    uint32_t shortest = critical_path(&race.planners[0].plan, &world->script);
    for (uint32_t i = 0; i < 2 && shortest; i++) {
        race.ratios[i] += (double)timings[i].time / shortest;
    }
    race.plans += shortest != 0;
    race.quicker += timings[0].time < timings[1].time;
    const char *fault = world_run(world, final);
    if (fault || (timings[0].time <= timings[1].time && timings[0].queue_waits <= timings[1].queue_waits &&
                  timings[0].render_passes <= timings[1].render_passes)) {
        return fault;
    }
    snprintf(race.fault, sizeof race.fault,
             "a time of %u, %u waits and %u render passes, where call order has %u, %u and %u", timings[0].time,
             timings[0].queue_waits, timings[0].render_passes, timings[1].time, timings[1].queue_waits,
             timings[1].render_passes);
    return race.fault;
}

TEST(no_random_plan_takes_longer_or_has_more_waits_or_render_passes_than_call_order) {
    static const tuff_allocator allocator = {0};
    const uint32_t allowed = WITH_HEAP | WITH_NATIVE | WITH_SWAPCHAIN | WITH_CARDS;
    seed_range seeds = test_seeds(5000);
    the_world->verbose = seeds.alone;
    for (uint32_t i = 0; i < 2; i++) {
        planner_init(&race.planners[i], &allocator, race.coverage[i]);
    }
    uint32_t failures = 0;
    for (uint32_t seed = seeds.first; seed - seeds.first < seeds.count; seed++) {
        const char *fault = run_random_graph(the_world, seed, allowed, run_against_call_order);
        if (fault && failures++ < 10) {
            printf("TUFF_TEST_SEED=%u: %s\n", seed, fault);
        }
    }
    printf("%llu plans, %llu quicker than call order; mean time over the critical path %.3f, and in call order %.3f\n",
           (unsigned long long)race.plans, (unsigned long long)race.quicker, race.ratios[0] / (double)race.plans,
           race.ratios[1] / (double)race.plans);
    for (uint32_t i = 0; i < 2; i++) {
        planner_release(&race.planners[i]);
    }
    assert_int_equal(failures, 0);
    assert_true(seeds.count < 1000 || race.quicker >= seeds.count / 50);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(independent_chains_on_two_queues_never_wait_for_each_other),
        cmocka_unit_test(shadows_run_beside_occlusion_and_its_inputs_are_released_in_one_submit),
        cmocka_unit_test(work_on_either_side_of_a_consumer_runs_before_its_wait),
        cmocka_unit_test(offscreen_work_does_not_wait_for_the_display_and_the_sky_merges_with_the_scene),
        cmocka_unit_test(memory_is_shared_between_queues_where_a_signal_and_a_wait_enclose_its_use),
        cmocka_unit_test(pass_that_goes_on_in_a_cleared_one_takes_nothing_over_from_another_family),
        cmocka_unit_test(second_reader_of_another_queues_image_does_not_bring_the_wait_forward),
        cmocka_unit_test(pass_that_waits_alone_joins_only_when_it_has_no_wait),
        cmocka_unit_test(no_random_plan_takes_longer_or_has_more_waits_or_render_passes_than_call_order),
    };
    return cmocka_run_group_tests(tests, make_world, end_world);
}
