/* Barriers, layouts and queues, on small graphs whose right plan is known. */
#include "build.h"

#define STORAGE_RW (ACCESS_BIT(SHADER_STORAGE_READ) | ACCESS_BIT(SHADER_STORAGE_WRITE))

static const plan_image_barrier *image_barrier_of(uint32_t node) {
    assert_int_equal(group_of(node)->image_barrier_count, 1);
    return &the_world->planner.plan.image_barriers.items[group_of(node)->first_image_barrier];
}

TEST(read_waits_for_the_write_with_exact_masks) {
    begin("G", 0);
    uint32_t a = created_buffer(1), b = created_buffer(1);
    COMMAND(overwrite(a, TUFF_ACCESS_COPY_WRITE));
    COMMAND(use(a, TUFF_ACCESS_COMPUTE_UNIFORM_READ), use(b, TUFF_ACCESS_COMPUTE_WRITE));
    assert_int_equal(run()->barrier_calls, 1);
    expect_masks(group_of(1)->barrier, STAGE_BIT(COPY), ACCESS_BIT(TRANSFER_WRITE), STAGE_BIT(COMPUTE_SHADER),
                 ACCESS_BIT(UNIFORM_READ));
}

TEST(two_writes_of_one_kind_get_a_barrier_in_one_submit_or_two) {
    for (int submits = 1; submits <= 2; submits++) {
        begin("G", 0);
        uint32_t a = created_buffer(1);
        COMMAND(use(a, TUFF_ACCESS_COMPUTE_WRITE));
        if (submits == 2) {
            assert_int_equal(run()->barrier_calls, 0);
        }
        COMMAND(use(a, TUFF_ACCESS_COMPUTE_WRITE));
        assert_int_equal(run()->barrier_calls, 1);
        expect_masks(group_of(2 - submits)->barrier, STAGE_BIT(COMPUTE_SHADER), ACCESS_BIT(SHADER_STORAGE_WRITE),
                     STAGE_BIT(COMPUTE_SHADER), ACCESS_BIT(SHADER_STORAGE_WRITE));
    }
}

TEST(write_after_a_read_alone_needs_no_access_mask) {
    begin("G", 0);
    uint32_t a = add_value((script_value){.flags = RESOURCE_LASTING | RESOURCE_ASSUME_WRITTEN});
    FLAGGED(NODE_FINAL_ROOT, use(a, TUFF_ACCESS_COMPUTE_READ));
    COMMAND(overwrite(a, TUFF_ACCESS_COPY_WRITE));
    run();
    expect_masks(group_of(1)->barrier, STAGE_BIT(COMPUTE_SHADER), 0, STAGE_BIT(COPY), 0);
}

TEST(second_reader_in_another_stage_waits_for_the_write) {
    begin("G", 0);
    uint32_t a = created_buffer(1);
    COMMAND(overwrite(a, TUFF_ACCESS_COPY_WRITE));
    FLAGGED(NODE_FINAL_ROOT, use(a, TUFF_ACCESS_COMPUTE_READ));
    run();
    FLAGGED(NODE_FINAL_ROOT, use(a, TUFF_ACCESS_COMPUTE_READ));
    assert_int_equal(run()->barrier_calls, 0);
    FLAGGED(NODE_FINAL_ROOT, use(a, TUFF_ACCESS_ATTRIBUTE_READ));
    assert_int_equal(run()->barrier_calls, 1);
    assert_int_equal(group_of(0)->barrier.dst_stages, STAGE_BIT(VERTEX_ATTRIBUTE_INPUT));
}

TEST(disjoint_ranges_need_no_barrier) {
    begin("G", 0);
    uint32_t a = created_buffer(4);
    COMMAND(part(use(a, TUFF_ACCESS_COMPUTE_RW), 0, 2));
    COMMAND(part(use(a, TUFF_ACCESS_COMPUTE_RW), 2, 4));
    assert_int_equal(run()->barrier_calls, 0);
}

TEST(barrier_for_one_buffer_serves_another) {
    begin("G", 0);
    uint32_t a = created_buffer(1), b = created_buffer(1);
    COMMAND(use(a, TUFF_ACCESS_COMPUTE_RW), use(b, TUFF_ACCESS_COMPUTE_RW));
    COMMAND(use(a, TUFF_ACCESS_COMPUTE_RW));
    run();
    COMMAND(use(b, TUFF_ACCESS_COMPUTE_RW));
    assert_int_equal(run()->barrier_calls, 0);
}

TEST(loading_an_attachment_is_a_read) {
    begin("G", 0);
    uint32_t image = created_image(1);
    RENDER(1, cleared(color(image)));
    RENDER(2, color(image));
    run();
    expect_masks(group_of(1)->barrier, STAGE_BIT(COLOR_ATTACHMENT_OUTPUT), ACCESS_BIT(COLOR_ATTACHMENT_WRITE),
                 STAGE_BIT(COLOR_ATTACHMENT_OUTPUT),
                 ACCESS_BIT(COLOR_ATTACHMENT_READ) | ACCESS_BIT(COLOR_ATTACHMENT_WRITE));
}

TEST(depth_is_tested_and_sampled_in_one_pass) {
    begin("G", 0);
    uint32_t z = created_image(1), target = created_image(1);
    RENDER(1, cleared(depth(z, TUFF_ACCESS_DEPTH_STENCIL_RW)));
    RENDER(2, color(target), depth(z, TUFF_ACCESS_DEPTH_STENCIL_READ), use(z, TUFF_ACCESS_FRAGMENT_SAMPLED));
    run();
    assert_int_equal(use_layout(use_of(1, 1)), VK_IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL);
    assert_int_equal(use_layout(use_of(1, 2)), VK_IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL);
}

TEST(sampling_what_the_pass_draws_to_is_feedback) {
    begin("G", 0);
    uint32_t image = created_image(2);
    CLEAR(image);
    RENDER(1, part(color(image), 1, 2), part(use(image, TUFF_ACCESS_FRAGMENT_SAMPLED), 0, 1));
    run();
    RENDER(1, part(color(image), 1, 2), use(image, TUFF_ACCESS_FRAGMENT_SAMPLED));
    assert_non_null(world_run(the_world, true));
    assert_int_equal(the_world->result, TUFF_ERROR_FEEDBACK);
    assert_int_equal(the_world->planner.fault.other_access, TUFF_ACCESS_FRAGMENT_SAMPLED);
}

TEST(reading_what_was_discarded_is_an_error) {
    begin("G", 0);
    uint32_t a = created_buffer(1);
    COMMAND(use(a, TUFF_ACCESS_COMPUTE_WRITE));
    discard(a);
    FLAGGED(NODE_FINAL_ROOT, use(a, TUFF_ACCESS_COMPUTE_READ));
    assert_non_null(world_run(the_world, true));
    assert_int_equal(the_world->result, TUFF_ERROR_UNWRITTEN);
    assert_int_equal(the_world->planner.fault.node, 2);
}

TEST(part_in_several_ranges_is_written_if_one_of_them_is) {
    for (uint32_t written = 0; written < 4; written++) {
        begin("G", 0);
        uint32_t image = created_image(4);
        COMMAND(part(overwrite(image, TUFF_ACCESS_CLEAR), written, written + 1));
        plan_use last = use(image, TUFF_ACCESS_COPY_READ), early = last;
        early.flags = USE_GOES_ON;
        FLAGGED(NODE_FINAL_ROOT, part(early, 0, 1), part(early, 1, 2), part(last, 2, 3));
        assert_int_equal(world_run(the_world, true) == NULL, written < 3);
        assert_int_equal(the_world->result, written < 3 ? TUFF_OK : TUFF_ERROR_UNWRITTEN);
    }
}

TEST(each_mip_has_a_state_of_its_own) {
    begin("G", 0);
    uint32_t image = created_image(4);
    COMMAND(part(overwrite(image, TUFF_ACCESS_COPY_WRITE), 0, 1));
    for (uint32_t mip = 1; mip < 4; mip++) {
        COMMAND(part(use(image, TUFF_ACCESS_BLIT_READ), mip - 1, mip),
                part(overwrite(image, TUFF_ACCESS_BLIT_WRITE), mip, mip + 1));
    }
    const plan *plan = run();
    assert_int_equal(plan->barrier_calls, 4);
    const plan_image_barrier *last = &plan->image_barriers.items[group_of(3)->first_image_barrier];
    assert_true(last[0].begin == 2 && last[0].end == 3 && last[0].new_layout == VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL);
    assert_true(last[1].begin == 3 && last[1].end == 4 && last[1].old_layout == VK_IMAGE_LAYOUT_UNDEFINED);
}

TEST(readers_in_two_layouts_keep_apart) {
    begin("G", 0);
    uint32_t image = created_image(1);
    CLEAR(image);
    FLAGGED(NODE_FINAL_ROOT, use(image, TUFF_ACCESS_COMPUTE_SAMPLED));
    FLAGGED(NODE_FINAL_ROOT, use(image, TUFF_ACCESS_COPY_READ));
    run();
    expect_masks(image_barrier_of(2)->masks, STAGE_BIT(COMPUTE_SHADER), 0, STAGE_BIT(COPY), ACCESS_BIT(TRANSFER_READ));
}

TEST(transition_that_one_mip_widens_is_as_wide_for_the_others) {
    begin("G", 0);
    uint32_t image = created_image(2), buffer = created_buffer(1);
    COMMAND(overwrite(image, TUFF_ACCESS_COPY_WRITE));
    COMMAND(use(image, TUFF_ACCESS_COMPUTE_READ), part(use(image, TUFF_ACCESS_COMPUTE_RW), 1, 2),
            use(buffer, TUFF_ACCESS_COMPUTE_WRITE));
    FLAGGED(NODE_FINAL_ROOT, use(buffer, TUFF_ACCESS_COMPUTE_READ));
    run();
    COMMAND(part(use(image, TUFF_ACCESS_COMPUTE_WRITE), 0, 1));
    assert_int_equal(run()->barrier_calls, 0);
}

TEST(ordering_alone_does_not_wait_for_the_reads_of_another_queue) {
    begin("GC", 0);
    uint32_t buffer = created_buffer(1);
    world_import(the_world, buffer, TUFF_ACCESS_COMPUTE_READ, 1);
    plan_use join = use(buffer, TUFF_ACCESS_SHADER_READ | ACCESS_ORDER_WRITE);
    join.flags = USE_NO_CONTENT;
    NODE((plan_node){.kind = NODE_SYNC}, join);
    assert_int_equal(run()->queue_waits, 0);
}

TEST(write_to_an_image_that_had_the_memory_is_made_available_by_a_global_barrier) {
    begin("G", 0);
    FLAGGED(NODE_FINAL_ROOT, overwrite(declared_image(MIB), TUFF_ACCESS_COMPUTE_WRITE));
    run();
    FLAGGED(NODE_FINAL_ROOT, overwrite(declared_image(MIB), TUFF_ACCESS_COPY_WRITE));
    assert_int_equal(run()->barrier_calls, 1);
    expect_masks(group_of(0)->barrier, STAGE_BIT(COMPUTE_SHADER), ACCESS_BIT(SHADER_STORAGE_WRITE), STAGE_BIT(COPY),
                 ACCESS_BIT(TRANSFER_WRITE));
}

TEST(dropped_work_leaves_the_layout_as_it_was) {
    begin("G", 0);
    uint32_t image = created_image(1), unused = declared_buffer(MIB);
    CLEAR(image);
    COMMAND(use(image, TUFF_ACCESS_COMPUTE_SAMPLED), use(unused, TUFF_ACCESS_COMPUTE_WRITE));
    assert_int_equal(run()->culled, 1);
    FLAGGED(NODE_FINAL_ROOT, use(image, TUFF_ACCESS_COPY_READ));
    run();
    assert_int_equal(image_barrier_of(0)->old_layout, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
}

TEST(large_upload_goes_to_the_transfer_queue_and_changes_owner) {
    begin("GCT", 0);
    uint32_t image = created_image(1), small = created_buffer(1);
    FLAGGED(NODE_LARGE_UPLOAD, overwrite(image, TUFF_ACCESS_COPY_WRITE));
    COMMAND(overwrite(small, TUFF_ACCESS_COPY_WRITE));
    COMMAND(use(image, TUFF_ACCESS_COMPUTE_SAMPLED), use(small, TUFF_ACCESS_COMPUTE_RW));
    const plan *plan = run();
    assert_int_equal(group_of(0)->queue, 2);
    assert_int_equal(group_of(1)->queue, 0);
    assert_int_equal(plan->queue_waits, 1);
    assert_int_equal(plan->ownership_transfers, 1);
    assert_true(image_barrier_of(2)->src_family == 2 && image_barrier_of(2)->dst_family == 0);
}

TEST(image_that_is_overwritten_changes_family_with_no_transfer) {
    begin("GC", 0);
    uint32_t image = created_image(1);
    COMMAND(use(image, TUFF_ACCESS_COMPUTE_WRITE));
    run();
    COMMAND_ON(TUFF_QUEUE_COMPUTE, overwrite(image, TUFF_ACCESS_COPY_WRITE));
    const plan *plan = run();
    assert_int_equal(plan->ownership_transfers, 0);
    assert_int_equal(plan->batches.count, 1);
}

TEST(change_of_owner_between_runs_takes_a_submit_that_only_releases) {
    begin("GC", 0);
    uint32_t image = created_image(1);
    COMMAND(use(image, TUFF_ACCESS_COMPUTE_WRITE));
    run();
    COMMAND_ON(TUFF_QUEUE_COMPUTE, use(image, TUFF_ACCESS_COMPUTE_RW));
    const plan *plan = run();
    assert_int_equal(plan->batches.count, 2);
    assert_int_equal(plan->batches.items[0].queue, 0);
    assert_int_equal(plan->groups.items[plan->batches.items[0].first_group].step_count, 0);
}

TEST(role_falls_back_when_its_queue_cannot_do_the_work) {
    begin("GCT", 0);
    COMMAND_ON(TUFF_QUEUE_TRANSFER, use(created_buffer(1), TUFF_ACCESS_COMPUTE_WRITE));
    run();
    assert_int_equal(group_of(0)->queue, 0);
    plan_node pinned = {.flags = NODE_PINNED, .queue = 2};
    NODE(pinned, use(created_buffer(1), TUFF_ACCESS_COMPUTE_WRITE));
    assert_non_null(world_run(the_world, true));
    assert_int_equal(the_world->result, TUFF_ERROR_UNSUPPORTED);
}

TEST(wait_that_another_implies_is_left_out_in_one_run_or_two) {
    for (int runs = 1; runs <= 2; runs++) {
        begin("GCT", 0);
        uint32_t a = created_buffer(1), b = created_buffer(1);
        COMMAND_ON(TUFF_QUEUE_TRANSFER, overwrite(a, TUFF_ACCESS_COPY_WRITE));
        COMMAND_ON(TUFF_QUEUE_COMPUTE, use(a, TUFF_ACCESS_COMPUTE_READ), use(b, TUFF_ACCESS_COMPUTE_WRITE));
        if (runs == 2) {
            run();
        }
        FLAGGED(NODE_FINAL_ROOT, use(a, TUFF_ACCESS_COMPUTE_READ), use(b, TUFF_ACCESS_COMPUTE_READ));
        assert_int_equal(run()->batches.count, runs == 1 ? 3 : 1);
        assert_int_equal(group_of(runs == 1 ? 2 : 0)->wait_count, 1);
    }
}

TEST(independent_queues_take_one_submit_each) {
    begin("GC", 0);
    uint32_t a = created_buffer(1), b = created_buffer(1);
    for (int i = 0; i < 5; i++) {
        COMMAND(use(a, TUFF_ACCESS_COMPUTE_RW));
        COMMAND_ON(TUFF_QUEUE_COMPUTE, use(b, TUFF_ACCESS_COMPUTE_RW));
    }
    const plan *plan = run();
    assert_int_equal(plan->batches.count, 2);
    assert_int_equal(plan->queue_waits, 0);
}

TEST(swapchain_image_is_waited_for_in_the_stage_of_its_first_use) {
    begin("G", 0);
    uint32_t screen = created_image(1);
    world_acquire(the_world, screen);
    RENDER(1, cleared(color(screen)));
    release(screen, TUFF_ACCESS_PRESENT, 0);
    assert_int_equal(run()->waits.items[0].stages, STAGE_BIT(COLOR_ATTACHMENT_OUTPUT));
    assert_int_equal(image_barrier_of(1)->new_layout, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
}

TEST(imported_value_waits_for_native_work_and_a_release_readies_it_for_more) {
    begin("G", 0);
    uint32_t buffer = created_buffer(1);
    world_import(the_world, buffer, TUFF_ACCESS_COPY_WRITE, 0);
    COMMAND(use(buffer, TUFF_ACCESS_COMPUTE_RW));
    release(buffer, TUFF_ACCESS_INDEX_READ, 0);
    run();
    expect_masks(group_of(0)->barrier, STAGE_BIT(COPY), ACCESS_BIT(TRANSFER_WRITE), STAGE_BIT(COMPUTE_SHADER),
                 STORAGE_RW);
    assert_int_equal(group_of(1)->barrier.dst_access, ACCESS_BIT(INDEX_READ));
}

TEST(leaving_rest_waits_for_native_reads) {
    begin("G", 0);
    uint32_t image =
        add_value((script_value){.flags = RESOURCE_LASTING | RESOURCE_IMAGE, .resting = TUFF_ACCESS_COMPUTE_READ});
    CLEAR(image);
    run();
    FLAGGED(NODE_FINAL_ROOT, use(image, TUFF_ACCESS_FRAGMENT_SAMPLED));
    const plan *plan = run();
    assert_int_equal(image_barrier_of(0)->masks.src_stages, STAGE_BIT(COMPUTE_SHADER));
    assert_int_equal(plan->image_barriers.items[plan->image_barriers.count - 1].new_layout, VK_IMAGE_LAYOUT_GENERAL);
}

TEST(heap_readers_cost_nothing_while_no_member_changes) {
    begin("G", 0);
    uint32_t texture = add_value((script_value){.flags = RESOURCE_LASTING | RESOURCE_IMAGE | RESOURCE_HEAP_MEMBER,
                                                .resting = TUFF_ACCESS_SHADER_SAMPLED});
    CLEAR(texture);
    FLAGGED(NODE_READS_HEAP, use(created_buffer(1), TUFF_ACCESS_COMPUTE_WRITE));
    assert_int_equal(run()->barrier_calls, 2);
    FLAGGED(NODE_READS_HEAP, use(created_buffer(1), TUFF_ACCESS_COMPUTE_WRITE));
    const plan *plan = run();
    assert_int_equal(plan->barrier_calls, 0);
    assert_int_equal(plan->nodes.count, 1);
}

TEST(writes_to_mappable_memory_are_made_visible_to_the_host) {
    begin("G", 0);
    COMMAND(
        overwrite(add_value((script_value){.flags = RESOURCE_LASTING | RESOURCE_MAPPABLE}), TUFF_ACCESS_COPY_WRITE));
    COMMAND(use(created_buffer(1), TUFF_ACCESS_COMPUTE_WRITE));
    assert_int_equal(run()->batches.items[0].host_writes, TUFF_ACCESS_COPY_WRITE);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(read_waits_for_the_write_with_exact_masks),
        cmocka_unit_test(two_writes_of_one_kind_get_a_barrier_in_one_submit_or_two),
        cmocka_unit_test(write_after_a_read_alone_needs_no_access_mask),
        cmocka_unit_test(second_reader_in_another_stage_waits_for_the_write),
        cmocka_unit_test(disjoint_ranges_need_no_barrier),
        cmocka_unit_test(barrier_for_one_buffer_serves_another),
        cmocka_unit_test(loading_an_attachment_is_a_read),
        cmocka_unit_test(depth_is_tested_and_sampled_in_one_pass),
        cmocka_unit_test(sampling_what_the_pass_draws_to_is_feedback),
        cmocka_unit_test(reading_what_was_discarded_is_an_error),
        cmocka_unit_test(part_in_several_ranges_is_written_if_one_of_them_is),
        cmocka_unit_test(each_mip_has_a_state_of_its_own),
        cmocka_unit_test(readers_in_two_layouts_keep_apart),
        cmocka_unit_test(transition_that_one_mip_widens_is_as_wide_for_the_others),
        cmocka_unit_test(ordering_alone_does_not_wait_for_the_reads_of_another_queue),
        cmocka_unit_test(write_to_an_image_that_had_the_memory_is_made_available_by_a_global_barrier),
        cmocka_unit_test(dropped_work_leaves_the_layout_as_it_was),
        cmocka_unit_test(large_upload_goes_to_the_transfer_queue_and_changes_owner),
        cmocka_unit_test(image_that_is_overwritten_changes_family_with_no_transfer),
        cmocka_unit_test(change_of_owner_between_runs_takes_a_submit_that_only_releases),
        cmocka_unit_test(role_falls_back_when_its_queue_cannot_do_the_work),
        cmocka_unit_test(wait_that_another_implies_is_left_out_in_one_run_or_two),
        cmocka_unit_test(independent_queues_take_one_submit_each),
        cmocka_unit_test(swapchain_image_is_waited_for_in_the_stage_of_its_first_use),
        cmocka_unit_test(imported_value_waits_for_native_work_and_a_release_readies_it_for_more),
        cmocka_unit_test(leaving_rest_waits_for_native_reads),
        cmocka_unit_test(heap_readers_cost_nothing_while_no_member_changes),
        cmocka_unit_test(writes_to_mappable_memory_are_made_visible_to_the_host),
    };
    return cmocka_run_group_tests(tests, make_world, end_world);
}
