/* Several queues. The discrete driver has three families; on the others every role is the one queue. */
#include "kit.h"

static const tuff_queue roles[] = {TUFF_QUEUE_GRAPHICS, TUFF_QUEUE_COMPUTE, TUFF_QUEUE_TRANSFER};

static bool has_families(void) {
    return tuff_get_native_queue(test_device, TUFF_QUEUE_TRANSFER).family !=
           tuff_get_native_queue(test_device, TUFF_QUEUE_GRAPHICS).family;
}

static tuff_pass *begin_on(tuff_graph *graph, tuff_queue queue) {
    return tuff_begin_pass(graph, &(tuff_pass_desc){.name = "on a queue", .queue = queue});
}

static void copy_on(tuff_graph *graph, tuff_queue queue, tuff_value src, tuff_value dst) {
    tuff_pass *pass = begin_on(graph, queue);
    tuff_record_copy(pass, &(tuff_copy_desc){.src = src, .dst = dst});
    tuff_end_pass(pass);
}

GPU_TEST(roles_are_families_of_their_own_on_the_discrete_driver) {
    assert_int_equal(has_families(), test_driver_is("discrete"));
}

GPU_TEST(image_passes_through_every_family_in_one_graph) {
    tuff_image first = declare_image(.format = R32, .width = 2), second = declare_image(.similar_to = first);
    tuff_buffer result = create_buffer(.size = 8);
    tuff_pass *pass = begin_on(test_graph, TUFF_QUEUE_TRANSFER);
    tuff_record_update_image(pass, first, NULL, WORDS(1, 2));
    tuff_end_pass(pass);
    add_to_image(test_graph, TUFF_QUEUE_COMPUTE, first, second, 10);
    add_to_image(test_graph, TUFF_QUEUE_GRAPHICS, second, first, 100);
    copy_on(test_graph, TUFF_QUEUE_TRANSFER, first.value, result.value);
    expect_ok(tuff_run(test_graph));
    tuff_run_stats stats = tuff_get_run_stats(test_graph);
    uint32_t queues = 1u + test_has_own_family(TUFF_QUEUE_COMPUTE) + test_has_own_family(TUFF_QUEUE_TRANSFER);
    assert_int_equal(stats.queues_used, queues);
    assert_true(queues > 1 ? stats.ownership_transfers >= queues && stats.queue_waits >= queues
                           : stats.ownership_transfers == 0 && stats.queue_waits == 0);
    expect_words(result, 111, 112);
}

GPU_TEST(image_changes_owner_between_graphs_for_every_pair_of_roles) {
    tuff_graph *other = tuff_create_graph(test_device, NULL);
    tuff_image image = create_image(.format = R32, .width = 2);
    tuff_buffer result = create_buffer(.size = 8);
    for (uint32_t i = 0; i < 9; i++) {
        tuff_pass *pass = begin_on(other, roles[i / 3]);
        tuff_record_update_image(pass, image, NULL, WORDS(i, i + 1));
        tuff_end_pass(pass);
        expect_ok(tuff_run(other));
        copy_on(test_graph, roles[i % 3], image.value, result.value);
        expect_ok(tuff_run(test_graph));
        assert_int_equal(tuff_get_run_stats(test_graph).ownership_transfers, has_families() && i / 3 != i % 3);
        expect_words(result, i, i + 1);
        expect_ok(tuff_run(test_graph));
    }
    tuff_destroy_graph(other);
}

GPU_TEST(concurrent_image_and_buffers_never_change_owner) {
    tuff_image image = create_image(.format = R32, .width = 2, .concurrent = true);
    tuff_buffer digits = create_words("digits", 1, 2), result = create_buffer(.size = 8);
    append_digit(test_graph, TUFF_QUEUE_COMPUTE, digits, 3);
    copy_on(test_graph, TUFF_QUEUE_TRANSFER, digits.value, image.value);
    copy_on(test_graph, TUFF_QUEUE_GRAPHICS, image.value, result.value);
    expect_ok(tuff_run(test_graph));
    assert_int_equal(tuff_get_run_stats(test_graph).ownership_transfers, 0);
    expect_words(result, 13, 23);
}

GPU_TEST(layers_of_one_image_have_different_owners) {
    tuff_image image = create_image(.format = R32, .width = 1, .layers = 3);
    for (uint32_t i = 0; i < 3; i++) {
        copy_on(test_graph, roles[i], upload_words("word", i + 1).value, tuff_layer(image, i).value);
    }
    expect_ok(tuff_run(test_graph));
    expect_texels(image, 1, 2, 3);
}

GPU_TEST(writer_waits_for_the_readers_on_all_other_queues_in_earlier_frames) {
    tuff_buffer source = create_words("source", 0), copies = create_buffer(.size = 36);
    for (uint32_t frame = 0; frame < 3; frame++) {
        tuff_pass *pass = begin_on(test_graph, roles[frame]);
        tuff_record_fill_buffer(pass, source, frame + 1);
        tuff_end_pass(pass);
        for (uint32_t i = 0; i < 3; i++) {
            copy_on(test_graph, roles[i], source.value, tuff_range(copies, (frame * 3 + i) * 4, 4).value);
        }
        expect_ok(tuff_run(test_graph));
    }
    expect_words(copies, 1, 1, 1, 2, 2, 2, 3, 3, 3);
}

GPU_TEST(submitted_declared_image_moves_to_another_queue) {
    tuff_image first = counting_image("first", 2, 1), second = declare_image(.similar_to = first);
    add_to_image(test_graph, TUFF_QUEUE_COMPUTE, first, second, 1);
    expect_ok(tuff_submit(test_graph, second.value));
    tuff_buffer result = declare_buffer(0);
    copy_on(test_graph, TUFF_QUEUE_TRANSFER, second.value, result.value);
    expect_words(result, 1, 2);
}

GPU_TEST(role_that_cannot_do_the_work_falls_back) {
    tuff_buffer digits = upload_words("digits", 1);
    append_digit(test_graph, TUFF_QUEUE_TRANSFER, digits, 2);
    expect_words(digits, 12);

    tuff_image image = declare_image(.format = R32, .width = 40, .height = 2), small = declare_image(.width = 1);
    tuff_image depth = declare_image(.format = VK_FORMAT_D32_SFLOAT, .width = 1),
               one = declare_image(.format = R32, .width = 1);
    tuff_pass *pass = begin_on(test_graph, TUFF_QUEUE_TRANSFER);
    tuff_record_clear_image(pass, image, (VkClearColorValue){.uint32 = {7}});
    // The transfer family moves only whole tiles of 16 by 16.
    tuff_record_update_image(pass, image, &(tuff_region){.box = {3, 1, 0, 1, 1}}, WORDS(8));
    tuff_record_copy(pass, &(tuff_copy_desc){image.value, one.value, {{3, 1, 0, 1, 1}}});
    tuff_record_update_image(pass, depth, NULL, WORDS(0));
    tuff_end_pass(pass);
    pass = begin_on(test_graph, TUFF_QUEUE_COMPUTE);
    tuff_record_blit(pass, &(tuff_blit_desc){one, small});
    tuff_end_pass(pass);
    expect_texels(depth, 0);
    pass = begin_on(test_graph, TUFF_QUEUE_COMPUTE);
    tuff_record_clear_depth(pass, depth, 1, 0);
    tuff_end_pass(pass);
    expect_texels(depth, 0x3F800000);
    expect_texels(small, 8);
}

GPU_TEST(mips_at_offsets_that_a_transfer_queue_refuses_are_still_copied) {
    tuff_image image = declare_image(.format = VK_FORMAT_R8_UINT, .width = 5, .mips = 3);
    tuff_buffer result = declare_buffer(0);
    copy_on(test_graph, TUFF_QUEUE_TRANSFER, tuff_upload_buffer(test_graph, NULL, "abcdefgh", 8).value, image.value);
    copy_on(test_graph, TUFF_QUEUE_TRANSFER, image.value, result.value);
    assert_memory_equal(read_buffer_bytes(result, 8), "abcdefgh", 8);
}

GPU_TEST(pass_runs_on_a_queue_named_by_family_and_index) {
    if (!has_families()) {
        skip();
    }
    tuff_buffer digits = create_words("digits", 0);
    for (uint32_t i = 0; i < 4; i++) {
        append_digit(test_graph, tuff_queue_at(i / 2, i % 2), digits, i + 1);
    }
    expect_ok(tuff_run(test_graph));
    assert_int_equal(tuff_get_run_stats(test_graph).queues_used, 4);
    expect_words(digits, 1234);
    append_digit(test_graph, tuff_queue_at(2, 0), digits, 1);
    expect_run_error(TUFF_ERROR_UNSUPPORTED, "\"append\"", "queue");
}

GPU_TEST(queue_that_is_not_there_is_an_error) {
    append_digit(test_graph, tuff_queue_at(0, 9), create_words("digits", 0), 1);
    expect_run_error(TUFF_ERROR_ARGUMENT, "\"append\"", "queue");
}

GPU_TEST(one_queue_switch_keeps_every_role_on_the_graphics_queue) {
    tuff_graph *graph = tuff_create_graph(test_device, &(tuff_graph_desc){.debug = TUFF_DEBUG_ONE_QUEUE});
    tuff_buffer digits = create_words("digits", 0);
    append_digit(graph, TUFF_QUEUE_COMPUTE, digits, 1);
    append_digit(graph, TUFF_QUEUE_GRAPHICS, digits, 2);
    expect_ok(tuff_run(graph));
    assert_int_equal(tuff_get_run_stats(graph).queues_used, 1);
    tuff_destroy_graph(graph);
    expect_words(digits, 12);
}
