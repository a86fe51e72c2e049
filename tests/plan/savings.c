/* Culling, reordering, aliasing, merging and folding, and the switches that turn them off. */
#include "build.h"

static uint8_t fate_of(uint32_t node) {
    return the_world->planner.plan.nodes.items[node].fate;
}

TEST(write_that_is_wholly_overwritten_is_culled) {
    begin("G", 0);
    uint32_t a = created_buffer(4), b = created_buffer(4);
    COMMAND(use(a, TUFF_ACCESS_COMPUTE_WRITE));
    COMMAND(use(b, TUFF_ACCESS_COMPUTE_WRITE));
    COMMAND(part(overwrite(a, TUFF_ACCESS_CLEAR), 0, 3), part(overwrite(b, TUFF_ACCESS_CLEAR), 0, 3));
    COMMAND(part(overwrite(a, TUFF_ACCESS_CLEAR), 3, 4));
    assert_int_equal(run()->culled, 1);
    assert_int_equal(fate_of(0), FATE_CULLED);
}

TEST(shader_write_ends_no_contents) {
    begin("G", 0);
    uint32_t a = created_buffer(1);
    COMMAND(overwrite(a, TUFF_ACCESS_CLEAR));
    COMMAND(use(a, TUFF_ACCESS_COMPUTE_WRITE));
    assert_int_equal(run()->culled, 0);
}

TEST(observing_runs_what_it_needs_and_what_cannot_wait) {
    begin("G", 0);
    uint32_t a = created_buffer(1), copy = declared_buffer(MIB), other = created_buffer(1);
    COMMAND(overwrite(a, TUFF_ACCESS_CLEAR));
    COMMAND(use(a, TUFF_ACCESS_COPY_READ), overwrite(copy, TUFF_ACCESS_COPY_WRITE));
    COMMAND(overwrite(other, TUFF_ACCESS_CLEAR));
    COMMAND(overwrite(a, TUFF_ACCESS_CLEAR));
    submit(a);
    assert_int_equal(fate_of(1), FATE_RUNS);
    assert_int_equal(fate_of(2), FATE_PENDING);
    assert_int_equal(run()->steps.count, 1);
}

static const plan *run_wide(tuff_debug_flags debug) {
    begin("G", debug);
    for (uint32_t chain = 0; chain < 32; chain++) {
        uint32_t buffer = created_buffer(1);
        for (uint32_t step = 0; step < 4; step++) {
            COMMAND(use(buffer, TUFF_ACCESS_COMPUTE_RW));
        }
    }
    return run();
}

TEST(independent_chains_share_their_barriers) {
    assert_int_equal(run_wide(0)->barrier_calls, 3);
    assert_int_equal(run_wide(TUFF_DEBUG_NO_REORDER)->barrier_calls, 32 * 3);
    assert_int_equal(run_wide(TUFF_DEBUG_SERIALIZE)->barrier_calls, 32 * 4);
}

static void add_chain(uint32_t length, uint32_t bytes, uint32_t result) {
    uint32_t last = declared_image(bytes);
    COMMAND(use(last, TUFF_ACCESS_COMPUTE_WRITE));
    for (uint32_t i = 1; i < length; i++) {
        uint32_t next = i % 3 ? declared_image(bytes) : declared_buffer(bytes);
        COMMAND(use(last, TUFF_ACCESS_COMPUTE_READ), use(next, TUFF_ACCESS_COMPUTE_WRITE));
        last = next;
    }
    COMMAND(use(last, TUFF_ACCESS_COMPUTE_READ), use(result, TUFF_ACCESS_COMPUTE_WRITE));
}

TEST(chain_of_images_and_buffers_takes_the_memory_of_two) {
    for (tuff_debug_flags debug = 0; debug <= TUFF_DEBUG_NO_ALIAS; debug += TUFF_DEBUG_NO_ALIAS) {
        begin("G", debug);
        add_chain(20, 8 * MIB, created_buffer(1));
        assert_int_equal(run()->unaliased_bytes, 160 * MIB);
        assert_int_equal(heap_bytes(), (debug ? 160 : 16) * MIB);
    }
}

TEST(reordering_does_not_eat_what_aliasing_saves) {
    begin("G", 0);
    for (uint32_t chain = 0; chain < 16; chain++) {
        add_chain(2 + chain % 2, 8 * MIB, created_buffer(1));
    }
    run();
    assert_true(heap_bytes() <= 16 * MIB * 5 / 4);
}

TEST(memory_classes_alignments_and_the_zone_limit_are_kept) {
    begin("G", 0);
    the_world->planner.plan.zone_limit = 8 * MEMORY_UNIT;
    COMMAND(use(add_value((script_value){.units = 1}), TUFF_ACCESS_COMPUTE_WRITE),
            use(add_value((script_value){.units = 4, .alignment = 4}), TUFF_ACCESS_COMPUTE_WRITE),
            use(add_value((script_value){.units = 1, .memory_class = 1}), TUFF_ACCESS_COMPUTE_WRITE),
            use(add_value((script_value){.units = 3}), TUFF_ACCESS_COMPUTE_WRITE),
            use(add_value((script_value){.units = 2}), TUFF_ACCESS_COMPUTE_WRITE),
            use(created_buffer(1), TUFF_ACCESS_COMPUTE_WRITE));
    assert_int_equal(run()->zones.count, 3);
    assert_int_equal(heap_bytes(), 11 * MEMORY_UNIT);
    FLAGGED(NODE_FINAL_ROOT, use(add_value((script_value){.units = 9}), TUFF_ACCESS_COMPUTE_WRITE));
    assert_non_null(world_run(the_world, true));
    assert_int_equal(the_world->result, TUFF_ERROR_LIMIT);
}

TEST(memory_that_two_queues_shared_in_the_last_frame_is_waited_for) {
    begin("GC", 0);
    uint32_t result = created_buffer(1);
    for (uint32_t frame = 0; frame < 2; frame++) {
        uint32_t handed_on = declared_buffer(MIB);
        COMMAND_ON(TUFF_QUEUE_COMPUTE, use(handed_on, TUFF_ACCESS_COMPUTE_WRITE));
        COMMAND(use(handed_on, TUFF_ACCESS_COMPUTE_READ), use(result, TUFF_ACCESS_COMPUTE_WRITE));
        assert_int_equal(run()->queue_waits, 1 + frame);
    }
}

TEST(observed_value_keeps_its_memory) {
    begin("G", 0);
    uint32_t result = created_buffer(1);
    add_chain(4, MIB, result);
    assert_int_equal(submit(result)->zones.items[0].kept_size, 4 * MIB);
}

static const plan *run_passes(tuff_debug_flags debug) {
    begin("G", debug);
    uint32_t target = created_image(1), z = declared_image(MIB);
    CLEAR(target);
    for (int i = 0; i < 3; i++) {
        RENDER(1, color(target), depth(z, TUFF_ACCESS_DEPTH_STENCIL_RW));
    }
    return run();
}

TEST(passes_on_one_target_merge_and_take_over_its_clear) {
    const plan *plan = run_passes(0);
    assert_int_equal(plan->merged, 2);
    assert_int_equal(plan->folded, 1);
    assert_int_equal(plan->barrier_calls, 1);
    assert_true(use_of(1, 0)->flags & USE_FOLDED);
    assert_int_equal(run_passes(TUFF_DEBUG_NO_MERGE)->merged, 0);
    assert_int_equal(run_passes(TUFF_DEBUG_NO_FOLD)->folded, 0);
}

TEST(attachment_is_loaded_and_stored_only_if_that_can_show) {
    run_passes(TUFF_DEBUG_NO_MERGE);
    assert_int_equal(use_of(1, 1)->flags & (USE_UNDEFINED | USE_UNREAD), USE_UNDEFINED);
    assert_int_equal(use_of(3, 1)->flags & (USE_UNDEFINED | USE_UNREAD), USE_UNREAD);
    assert_int_equal(use_of(3, 0)->flags & (USE_UNDEFINED | USE_UNREAD), 0);
}

TEST(pass_that_reads_a_storage_write_of_the_one_before_does_not_merge) {
    begin("G", 0);
    uint32_t target = created_image(1), buffer = created_buffer(1);
    RENDER(1, color(target), use(buffer, TUFF_ACCESS_FRAGMENT_WRITE));
    RENDER(1, color(target), use(buffer, TUFF_ACCESS_VERTEX_READ));
    assert_int_equal(run()->merged, 0);
}

TEST(pass_that_writes_depth_does_not_join_one_whose_shader_reads_it) {
    begin("G", 0);
    uint32_t target = created_image(1),
             z = add_value((script_value){.cells = 2, .flags = RESOURCE_LASTING | RESOURCE_IMAGE});
    CLEAR(z);
    plan_use other = part(use(z, TUFF_ACCESS_FRAGMENT_READ | TUFF_ACCESS_FRAGMENT_SAMPLED), 1, 2);
    RENDER(1, color(target), part(depth(z, TUFF_ACCESS_DEPTH_STENCIL_READ), 0, 1),
           part(use(z, TUFF_ACCESS_FRAGMENT_READ), 0, 1));
    RENDER(1, color(target), part(depth(z, TUFF_ACCESS_DEPTH_STENCIL_RW), 0, 1), other);
    assert_int_equal(run()->merged, 0);
}

TEST(passes_merge_across_independent_work) {
    begin("G", 0);
    uint32_t target = created_image(1);
    RENDER(1, color(target));
    COMMAND(use(created_buffer(1), TUFF_ACCESS_COMPUTE_WRITE));
    RENDER(1, color(target));
    assert_int_equal(run()->merged, 1);
}

TEST(clear_that_something_else_reads_first_is_not_folded) {
    begin("G", 0);
    uint32_t target = created_image(1);
    CLEAR(target);
    FLAGGED(NODE_FINAL_ROOT, use(target, TUFF_ACCESS_COPY_READ));
    RENDER(1, color(target));
    assert_int_equal(run()->folded, 0);
}

TEST(switches_keep_every_node_and_use_one_queue) {
    begin("GC", TUFF_DEBUG_NO_CULL | TUFF_DEBUG_ONE_QUEUE);
    COMMAND_ON(TUFF_QUEUE_COMPUTE, use(declared_buffer(MIB), TUFF_ACCESS_COMPUTE_WRITE));
    assert_int_equal(run()->culled, 0);
    assert_int_equal(group_of(0)->queue, 0);
}

TEST(poison_comes_before_the_first_use_and_after_a_discard) {
    begin("G", TUFF_DEBUG_POISON);
    uint32_t a = declared_buffer(MIB);
    FLAGGED(NODE_FINAL_ROOT, use(a, TUFF_ACCESS_COMPUTE_RW));
    discard(a);
    FLAGGED(NODE_FINAL_ROOT, use(a, TUFF_ACCESS_COMPUTE_RW));
    const plan *plan = run();
    assert_int_equal(plan->steps.count, 5);
    assert_int_equal(plan->nodes.items[plan->steps.items[0]].kind, NODE_POISON);
    assert_int_equal(plan->nodes.items[plan->steps.items[3]].kind, NODE_POISON);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(write_that_is_wholly_overwritten_is_culled),
        cmocka_unit_test(shader_write_ends_no_contents),
        cmocka_unit_test(observing_runs_what_it_needs_and_what_cannot_wait),
        cmocka_unit_test(independent_chains_share_their_barriers),
        cmocka_unit_test(chain_of_images_and_buffers_takes_the_memory_of_two),
        cmocka_unit_test(reordering_does_not_eat_what_aliasing_saves),
        cmocka_unit_test(memory_classes_alignments_and_the_zone_limit_are_kept),
        cmocka_unit_test(memory_that_two_queues_shared_in_the_last_frame_is_waited_for),
        cmocka_unit_test(observed_value_keeps_its_memory),
        cmocka_unit_test(passes_on_one_target_merge_and_take_over_its_clear),
        cmocka_unit_test(attachment_is_loaded_and_stored_only_if_that_can_show),
        cmocka_unit_test(pass_that_reads_a_storage_write_of_the_one_before_does_not_merge),
        cmocka_unit_test(pass_that_writes_depth_does_not_join_one_whose_shader_reads_it),
        cmocka_unit_test(passes_merge_across_independent_work),
        cmocka_unit_test(clear_that_something_else_reads_first_is_not_folded),
        cmocka_unit_test(switches_keep_every_node_and_use_one_queue),
        cmocka_unit_test(poison_comes_before_the_first_use_and_after_a_discard),
    };
    return cmocka_run_group_tests(tests, make_world, end_world);
}
