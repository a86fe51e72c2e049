/* Deferred destruction, and memory that is shared, grown, reused and refused. */
#include "kit.h"

static int64_t live_objects(void) {
    return test_layer_get()->counts().live_objects;
}

GPU_TEST(objects_destroyed_after_recording_last_until_their_pass_has_run) {
    tuff_image src = create_image(.format = R32, .width = 2, .data = counting(), .data_size = 8);
    tuff_image dst = declare_image(.similar_to = src);
    tuff_buffer words = create_words("words", 7);
    tuff_sampler sampler = tuff_create_sampler(test_device, &(tuff_sampler_desc){.max_lod = 3, .limit_lod = true});
    tuff_program program = test_compute_program(add_image_glsl);
    tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
    tuff_bind_program(pass, program);
    tuff_bind_texture(pass, "src", src, sampler);
    tuff_bind_image(pass, "dst", dst);
    tuff_push(pass, WORDS(5));
    dispatch_and_end(pass);
    tuff_buffer sum = add(words, 1);

    tuff_destroy_image(test_device, src);
    tuff_destroy_buffer(test_device, words);
    tuff_destroy_sampler(test_device, sampler);
    tuff_destroy_program(test_device, program);
    expect_ok(tuff_wait_idle(test_device));
    expect_texels(dst, 5, 6);
    expect_words(sum, 8);
}

GPU_TEST(object_destroyed_while_its_work_runs_goes_afterwards) {
    tuff_image image = create_image(.format = R32, .width = 64, .height = 64);
    clear_to(image, 3);
    VkSemaphore gate = close_gate();
    tuff_result ran = tuff_run(test_graph);
    uint64_t before = vulkan_calls("vkDestroyImage");
    tuff_destroy_image(test_device, image);
    uint64_t early = vulkan_calls("vkDestroyImage");
    open_gate(gate);
    expect_ok(ran);
    assert_int_equal(early, before);
    assert_int_equal(vulkan_calls("vkDestroyImage"), before + 1);
}

GPU_TEST(graph_destroyed_while_its_work_runs_lets_it_finish) {
    tuff_buffer result = create_buffer(.size = 4);
    tuff_graph *graph = tuff_create_graph(test_device, NULL);
    add_into(graph, TUFF_QUEUE_ANY, tuff_upload_buffer(graph, NULL, WORDS(20)), result, 1);
    expect_ok(tuff_submit(graph, result.value));
    tuff_fill_buffer(graph, result, 0);
    tuff_destroy_graph(graph);
    expect_words(result, 21);
}

GPU_TEST(dropped_and_failed_work_keeps_nothing_alive) {
    for (uint32_t way = 0; way < 3; way++) {
        tuff_graph *graph = tuff_create_graph(test_device, NULL);
        tuff_image image = create_image(.format = R32, .width = 4);
        tuff_clear_image(graph, image, (VkClearColorValue){0});
        tuff_destroy_image(test_device, image);
        uint64_t destroyed = vulkan_calls("vkDestroyImage");
        if (way == 0) {
            tuff_reset_graph(graph);
        } else if (way == 1) {
            tuff_fail_graph(graph, TUFF_ERROR_CALLBACK, "on purpose");
            assert_int_equal(tuff_run(graph), TUFF_ERROR_CALLBACK);
        } else {
            tuff_destroy_graph(graph);
            graph = NULL;
        }
        expect_ok(tuff_wait_idle(test_device));
        assert_int_equal(vulkan_calls("vkDestroyImage"), destroyed + 1);
        tuff_destroy_graph(graph);
    }
}

GPU_TEST(resources_made_and_destroyed_each_frame_do_not_pile_up) {
    tuff_image result = create_image(.format = R32, .width = 2);
    int64_t early = 0;
    for (uint32_t frame = 0; frame < 60; frame++) {
        tuff_image image = create_image(.format = R32, .width = 2, .data = counting() + frame, .data_size = 8);
        add_to_image(test_graph, TUFF_QUEUE_ANY, image, result, 100);
        tuff_destroy_image(test_device, image);
        expect_ok(tuff_run(test_graph));
        early = frame == 10 ? live_objects() : early;
    }
    assert_true(live_objects() <= early + 8);
    expect_texels(result, 159, 160);
}

GPU_TEST(new_resource_is_not_taken_for_a_destroyed_one_by_any_cache) {
    for (uint32_t round = 0; round < 6; round++) {
        tuff_buffer buffer = create_words("short-lived", round);
        expect_words(add(buffer, 1), round + 1);
        tuff_destroy_buffer(test_device, buffer);
        expect_ok(tuff_run(test_graph));
        expect_ok(tuff_wait_idle(test_device));
    }
}

GPU_TEST(ring_grows_for_more_bound_bytes_than_it_holds) {
    enum {
        BINDS = 96,
        BYTES = 65536
    };
    tuff_buffer results = create_buffer(.size = (uint64_t)BINDS * 256);
    tuff_pass *pass = begin_compute("many bytes", add_glsl);
    for (uint32_t i = 0; i < BINDS; i++) {
        tuff_bind_bytes(pass, "Src", counting() + i, BYTES);
        tuff_bind_buffer(pass, "Dst", tuff_range(results, (uint64_t)i * 256, 256));
        tuff_dispatch(pass, 1, 1, 1);
    }
    tuff_end_pass(pass);
    const uint32_t *words = read_buffer_bytes(results, (size_t)BINDS * 256);
    for (uint32_t i = 0; i < BINDS; i++) {
        assert_memory_equal(words + i * 64, counting() + i, 256);
    }
}

GPU_TEST(bytes_of_a_frame_in_flight_are_not_overwritten_by_the_next) {
    tuff_destroy_graph(test_graph);
    test_graph = tuff_create_graph(test_device, &(tuff_graph_desc){.frames_in_flight = 5});
    tuff_buffer results = create_buffer(.size = 16);
    VkSemaphore gate = close_gate();
    for (uint32_t frame = 0; frame < 4; frame++) {
        tuff_buffer word = declare_buffer(.size = 4);
        tuff_pass *pass = begin_compute("frame", add_glsl);
        tuff_bind_bytes(pass, "Src", WORDS(frame + 1));
        tuff_bind_buffer(pass, "Dst", word);
        dispatch_and_end(pass);
        tuff_copy(test_graph, word.value, tuff_range(results, frame * 4, 4).value);
        tuff_run(test_graph);
    }
    open_gate(gate);
    expect_words(results, 1, 2, 3, 4);
}

static void record_steady_frame(tuff_image result, tuff_buffer total, uint32_t frame) {
    tuff_image first = counting_image("first", 8, 8), second = declare_image(.similar_to = first);
    add_to_image(test_graph, TUFF_QUEUE_COMPUTE, first, second, frame);
    add_to_image(test_graph, TUFF_QUEUE_ANY, second, result, 1);
    tuff_buffer word = declare_buffer(.size = 4);
    tuff_pass *pass = begin_compute("bytes", add_glsl);
    tuff_bind_bytes(pass, "Src", &frame, 4);
    tuff_bind_buffer(pass, "Dst", word);
    dispatch_and_end(pass);
    add_into(test_graph, TUFF_QUEUE_ANY, word, total, 1);
    expect_words(word, frame);
    expect_ok(tuff_run(test_graph));
}

GPU_TEST(steady_frame_makes_no_heap_call_and_no_vulkan_object) {
    tuff_image result = create_image(.format = R32, .width = 8, .height = 8);
    tuff_buffer total = create_buffer(.size = 4);
    for (uint32_t frame = 0; frame < 8; frame++) {
        record_steady_frame(result, total, frame);
    }
    uint64_t allocations = test_device_heap.allocations, objects = test_layer_get()->counts().objects_made;
    uint64_t sets = vulkan_calls("vkAllocateDescriptorSets");
    for (uint32_t frame = 8; frame < 24; frame++) {
        record_steady_frame(result, total, frame);
    }
    assert_int_equal(test_device_heap.allocations, allocations);
    assert_int_equal(test_layer_get()->counts().objects_made, objects);
    assert_int_equal(vulkan_calls("vkAllocateDescriptorSets"), sets);
    expect_words(total, 24);
}

GPU_TEST(declared_values_share_memory_in_a_run) {
    tuff_image result = create_image(.format = R32, .width = 64, .height = 64);
    tuff_image image = counting_image("start", 64, 64);
    for (uint32_t i = 0; i < 8; i++) {
        tuff_image next = declare_image(.similar_to = image);
        add_to_image(test_graph, TUFF_QUEUE_ANY, image, next, 1);
        image = next;
    }
    tuff_copy(test_graph, image.value, result.value);
    expect_ok(tuff_run(test_graph));
    tuff_run_stats stats = tuff_get_run_stats(test_graph);
    assert_true(stats.transient_bytes > 0 && stats.transient_bytes * 3 <= stats.unaliased_bytes);
    assert_memory_equal(read_image_bytes(result, 64 * 64 * 4), counting() + 8, 64 * 64 * 4);
}

GPU_TEST(dedicated_resources_have_allocations_of_their_own) {
    uint64_t before = vulkan_calls("vkAllocateMemory");
    tuff_buffer buffer = create_buffer(.size = 8, .dedicated = true);
    tuff_image image = create_image(.format = R32, .width = 2, .dedicated = true);
    assert_int_equal(vulkan_calls("vkAllocateMemory"), before + 2);
    clear_to(image, 6);
    tuff_copy(test_graph, image.value, buffer.value);
    expect_words(buffer, 6, 6);
}

GPU_TEST(full_device_heap_falls_back_to_another) {
    if (!test_driver_is("discrete")) {
        skip(); // The others have one heap.
    }
    test_layer_get()->limit_device_heap(1);
    tuff_buffer created = create_buffer(.size = 1024, .dedicated = true), declared = declare_buffer(.size = 1 << 20);
    tuff_fill_buffer(test_graph, declared, 4);
    tuff_copy(test_graph, tuff_range(declared, 0, 1024).value, created.value);
    expect_filled(created, 4);
}

GPU_TEST(run_with_no_memory_fails_and_leaves_contents_and_layouts_intact) {
    tuff_image image = create_image(.format = R32, .width = 2, .data = counting() + 5, .data_size = 8);
    tuff_image large = declare_image(.name = "large", .format = R32, .width = 4096, .height = 4096);
    clear_to(large, 1);
    add_to_image(test_graph, TUFF_QUEUE_ANY, large, image, 1);
    test_layer_get()->fail_calls("vkAllocateMemory", 1, TEST_LAYER_ALWAYS, VK_ERROR_OUT_OF_DEVICE_MEMORY);
    expect_run_error(TUFF_ERROR_DEVICE_MEMORY, "memory");
    test_layer_get()->reset();
    expect_texels(image, 5, 6);
}

GPU_TEST(initial_data_outlasts_a_failed_submit) {
    tuff_buffer digits = create_words("digits", 3);
    append_digit(test_graph, TUFF_QUEUE_ANY, digits, 1);
    test_layer_get()->fail_calls("vkQueueSubmit2", 1, 1, VK_ERROR_OUT_OF_DEVICE_MEMORY);
    assert_int_equal(tuff_run(test_graph), TUFF_ERROR_DEVICE_MEMORY);
    append_digit(test_graph, TUFF_QUEUE_ANY, digits, 2);
    expect_words(digits, 32);
}

GPU_TEST(discarded_value_gives_up_its_memory_to_a_later_submit) {
    uint64_t bytes[2];
    for (uint32_t discards = 0; discards < 2; discards++) {
        tuff_destroy_graph(test_graph);
        test_graph = tuff_create_graph(test_device, NULL);
        for (uint32_t i = 0; i < 4; i++) {
            tuff_buffer large = declare_buffer(.size = 1 << 18), word = declare_buffer(.size = 4);
            tuff_fill_buffer(test_graph, large, i);
            tuff_copy(test_graph, tuff_range(large, 4, 4).value, word.value);
            if (discards) {
                tuff_discard(test_graph, large.value);
            }
            expect_words(word, i);
        }
        expect_ok(tuff_run(test_graph));
        bytes[discards] = tuff_get_run_stats(test_graph).transient_bytes;
    }
    assert_in_range(bytes[0], 4 << 18, 5 << 18);
    assert_in_range(bytes[1], 1 << 18, (2 << 18) - 1);
}
