/* Work is lazy and runs once: observation, culling and frames. */
#include "kit.h"

static uint64_t dispatches(void) {
    return vulkan_calls("vkCmdDispatch*");
}

GPU_TEST(nothing_is_submitted_before_a_value_is_observed) {
    tuff_buffer sum = add(add(create_words("start", 1), 1), 1);
    assert_int_equal(vulkan_calls("vkQueueSubmit*"), 0);
    assert_int_equal(vulkan_calls("vkCmd*"), 0);
    expect_words(sum, 3);
    assert_int_equal(dispatches(), 2);
}

GPU_TEST(work_runs_once_however_often_it_is_observed) {
    tuff_buffer digits = create_words("digits", 0);
    append_digit(test_graph, TUFF_QUEUE_ANY, digits, 7);
    expect_ok(tuff_submit(test_graph, digits.value));
    uint64_t submits = vulkan_calls("vkQueueSubmit*");
    expect_ok(tuff_submit(test_graph, digits.value));
    expect_ok(tuff_wait(test_graph, digits.value, TUFF_FOREVER));
    expect_ok(tuff_poll(test_graph, digits.value));
    assert_int_equal(vulkan_calls("vkQueueSubmit*"), submits);
    expect_words(digits, 7);
    expect_ok(tuff_run(test_graph));
    expect_words(digits, 7);
    assert_int_equal(dispatches(), 1);
}

GPU_TEST(unrelated_work_stays_pending) {
    tuff_buffer start = upload_words("start", 1);
    tuff_buffer left = add(add(start, 10), 10), right = add(start, 100);
    expect_words(right, 101);
    assert_int_equal(dispatches(), 1);
    expect_words(left, 21);
    assert_int_equal(dispatches(), 3);
}

GPU_TEST(only_the_needed_dispatches_of_a_pass_run) {
    tuff_buffer first = declare_buffer(.size = 4), second = declare_buffer(.size = 4);
    tuff_pass *pass = begin_compute("two", add_glsl);
    tuff_bind_bytes(pass, "Src", WORDS(5));
    tuff_push(pass, WORDS(1));
    tuff_bind_buffer(pass, "Dst", first);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_bind_buffer(pass, "Dst", second);
    dispatch_and_end(pass);
    expect_words(second, 6);
    assert_int_equal(dispatches(), 1);
    expect_words(first, 6);
}

GPU_TEST(pending_reader_sees_the_old_contents_when_a_later_writer_is_observed_first) {
    tuff_buffer buffers[] = {upload_words("declared", 1), create_words("created", 1)};
    for (uint32_t i = 0; i < COUNT(buffers); i++) {
        tuff_buffer reader = add(buffers[i], 10);
        tuff_fill_buffer(test_graph, buffers[i], 5);
        expect_words(buffers[i], 5);
        expect_words(reader, 11);
    }
    tuff_image image = counting_image("image", 2, 1);
    tuff_buffer before = tuff_download_image(test_graph, image);
    clear_to(image, 9);
    expect_texels(image, 9, 9);
    expect_words(before, 0, 1);
}

GPU_TEST(overwritten_work_never_lands_on_later_contents) {
    tuff_buffer buffer = create_words("buffer", 0, 0);
    tuff_fill_buffer(test_graph, buffer, 1);
    tuff_fill_buffer(test_graph, tuff_range(buffer, 0, 4), 2);
    expect_words(tuff_range(buffer, 0, 4), 2);
    expect_ok(tuff_run(test_graph));
    expect_words(buffer, 2, 1);
}

GPU_TEST(submitted_value_feeds_later_passes) {
    tuff_image image = counting_image("image", 3, 1), result = declare_image(.similar_to = image);
    expect_ok(tuff_submit(test_graph, image.value));
    add_to_image(test_graph, TUFF_QUEUE_ANY, image, result, 4);
    add_to_image(test_graph, TUFF_QUEUE_ANY, result, image, 4);
    expect_texels(image, 8, 9, 10);
}

GPU_TEST(several_values_go_in_one_submit) {
    tuff_buffer start = upload_words("start", 1);
    tuff_buffer left = add(start, 1), right = add(start, 2);
    expect_ok(tuff_wait_values(test_graph, (tuff_value[]){left.value, right.value}, 2, TUFF_FOREVER));
    assert_int_equal(vulkan_calls("vkQueueSubmit*"), 1);
    expect_words(left, 2);
    expect_words(right, 3);
}

GPU_TEST(poll_and_a_short_wait_say_not_ready_while_work_is_held_up) {
    tuff_buffer sum = add(upload_words("start", 1), 1);
    VkSemaphore gate = close_gate();
    tuff_result polled = tuff_poll(test_graph, sum.value), waited = tuff_wait(test_graph, sum.value, 1000000);
    open_gate(gate);
    assert_int_equal(polled, TUFF_NOT_READY);
    assert_int_equal(waited, TUFF_NOT_READY);
    expect_ok(tuff_poll(test_graph, sum.value));
    expect_words(sum, 2);
}

GPU_TEST(readback_is_started_in_one_frame_and_picked_up_in_a_later_one) {
    tuff_buffer readback = create_buffer(.size = 8, .memory = TUFF_MEMORY_READBACK);
    tuff_copy(test_graph, add(upload_words("start", 1, 2), 5).value, readback.value);
    VkSemaphore gate = close_gate();
    tuff_result ran = tuff_run(test_graph), polled = tuff_poll(test_graph, readback.value);
    open_gate(gate);
    expect_ok(ran);
    assert_int_equal(polled, TUFF_NOT_READY);
    expect_ok(tuff_run(test_graph));
    expect_ok(tuff_poll(test_graph, readback.value));
    expect_words(readback, 6, 7);
}

GPU_TEST(run_drops_what_nothing_needs) {
    tuff_buffer kept = create_buffer(.size = 4), start = upload_words("start", 1);
    add(add(start, 1), 1);
    add_into(test_graph, TUFF_QUEUE_ANY, add(start, 2), kept, 3);
    expect_ok(tuff_run(test_graph));
    assert_int_equal(dispatches(), 2);
    assert_int_equal(tuff_get_run_stats(test_graph).culled, 2);
    expect_words(kept, 6);
}

GPU_TEST(write_that_a_fill_or_discard_ends_is_culled) {
    tuff_buffer start = upload_words("start", 1);
    tuff_buffer filled = add(start, 1), discarded = add(start, 2);
    tuff_fill_buffer(test_graph, filled, 8);
    tuff_discard(test_graph, discarded.value);
    add_into(test_graph, TUFF_QUEUE_ANY, filled, discarded, 1);
    expect_words(discarded, 9);
    assert_int_equal(dispatches(), 1);
}

GPU_TEST(shader_write_keeps_the_earlier_contents_that_it_skips) {
    tuff_buffer buffer = declare_buffer(.size = 40);
    tuff_fill_buffer(test_graph, buffer, 3);
    tuff_pass *pass = begin_compute("first eight", echo_glsl);
    tuff_bind_buffer(pass, "Dst", buffer);
    dispatch_and_end(pass);
    expect_words(buffer, 0, 0, 0, 0, 0, 0, 0, 0, 3, 3);
}

GPU_TEST(no_cull_switch_runs_every_pass) {
    tuff_graph *graph = tuff_create_graph(test_device, &(tuff_graph_desc){.debug = TUFF_DEBUG_NO_CULL});
    append_digit(graph, TUFF_QUEUE_ANY, tuff_upload_buffer(graph, NULL, WORDS(1)), 1);
    expect_ok(tuff_run(graph));
    assert_int_equal(dispatches(), 1);
    tuff_destroy_graph(graph);
}

GPU_TEST(poison_switch_fills_what_was_never_written) {
    tuff_graph *graph = tuff_create_graph(test_device, &(tuff_graph_desc){.debug = TUFF_DEBUG_POISON});
    tuff_buffer buffer = tuff_declare_buffer(graph, &(tuff_buffer_desc){.size = 8});
    tuff_fill_buffer(graph, tuff_range(buffer, 0, 4), 1);
    tuff_bytes bytes = tuff_get(graph, buffer);
    expect_ok(bytes.result);
    assert_memory_equal(bytes.data, ((uint32_t[]){1, 0xDEADBEEF}), 8);
    tuff_destroy_graph(graph);
}

GPU_TEST(reset_drops_pending_work_and_keeps_initial_data) {
    tuff_buffer digits = create_words("digits", 4);
    tuff_image image = create_image(.format = R32, .width = 2, .data = counting(), .data_size = 8);
    append_digit(test_graph, TUFF_QUEUE_ANY, digits, 1);
    clear_to(image, 9);
    tuff_reset_graph(test_graph);
    expect_words(digits, 4);
    expect_texels(image, 0, 1);
}

GPU_TEST(graphs_take_effect_in_the_order_of_their_submits) {
    tuff_buffer digits = create_words("digits", 9);
    tuff_graph *other = tuff_create_graph(test_device, NULL);
    append_digit(test_graph, TUFF_QUEUE_ANY, digits, 2);
    append_digit(other, TUFF_QUEUE_ANY, digits, 1);
    expect_ok(tuff_run(other));
    tuff_destroy_graph(other);
    expect_ok(tuff_run(test_graph));
    expect_words(digits, 912);
}

GPU_TEST(same_kind_of_write_in_two_submits_is_ordered) {
    tuff_buffer buffer = create_buffer(.size = 64);
    tuff_image image = create_image(.format = R32, .width = 2);
    for (uint32_t frame = 1; frame <= 4; frame++) {
        tuff_fill_buffer(test_graph, buffer, frame);
        clear_to(image, frame);
        expect_ok(tuff_run(test_graph));
    }
    expect_filled(buffer, 4);
    expect_texels(image, 4, 4);
}

GPU_TEST(one_frame_in_flight_makes_run_wait_for_its_own_work) {
    tuff_graph *graph = tuff_create_graph(test_device, &(tuff_graph_desc){.frames_in_flight = 1});
    tuff_buffer buffer = create_buffer(.size = 1 << 20);
    tuff_fill_buffer(graph, buffer, 1);
    expect_ok(tuff_run(graph));
    expect_ok(tuff_poll(graph, buffer.value));
    tuff_destroy_graph(graph);
}

GPU_TEST(unlimited_frames_in_flight_never_wait) {
    tuff_destroy_graph(test_graph);
    test_graph = tuff_create_graph(test_device, &(tuff_graph_desc){.frames_in_flight = TUFF_ALL});
    tuff_buffer digits = create_words("digits", 0);
    VkSemaphore gate = close_gate();
    for (uint32_t frame = 1; frame <= 6; frame++) {
        append_digit(test_graph, TUFF_QUEUE_ANY, digits, frame);
        tuff_run(test_graph);
    }
    open_gate(gate);
    expect_words(digits, 123456);
}

GPU_TEST(bytes_from_get_last_while_the_graph_goes_on) {
    const uint32_t *early = read_buffer_bytes(add(upload_words("start", 1, 2), 1), 8);
    for (uint32_t i = 0; i < 8; i++) {
        tuff_buffer large = declare_buffer(.size = 1 << 16);
        tuff_fill_buffer(test_graph, large, i);
        expect_filled(large, i);
    }
    assert_memory_equal(early, ((uint32_t[]){2, 3}), 8);
}

GPU_TEST(readback_in_mid_frame_leaves_every_declared_value_usable) {
    tuff_image first = counting_image("first", 2, 1);
    tuff_image second = declare_image(.similar_to = first), third = declare_image(.similar_to = first);
    add_to_image(test_graph, TUFF_QUEUE_ANY, first, second, 1);
    add_to_image(test_graph, TUFF_QUEUE_ANY, second, third, 1);
    expect_texels(third, 2, 3);
    expect_texels(first, 0, 1);
    expect_texels(second, 1, 2);
}
