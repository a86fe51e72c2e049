/* Windows that change or vanish, frames that fail, and mistakes. */
#include "suite.h"

#include "base/base.h"

#define RED 0xFF0000
#define GREEN 0x00FF00
#define WHITE ((VkClearColorValue){{1, 1, 1, 1}})

GPU_TEST(out_of_date_and_suboptimal_make_one_new_swapchain_and_no_error) {
    const test_layer *layer = test_layer_get();
    const char *const calls[] = {"vkAcquireNextImageKHR", "vkQueuePresentKHR"};
    const VkResult results[] = {VK_ERROR_OUT_OF_DATE_KHR, VK_SUBOPTIMAL_KHR};
    for (int i = 0; i < 4; i++) {
        test_window *window = open_window(NULL);
        layer->reset();
        layer->fail_calls(calls[i % 2], 2, 1, results[i / 2]);
        for (int frame = 0; frame < 4; frame++) {
            expect_ok(draw_frame(window, frame % 2 ? GREEN : RED));
        }
        expect_shown(window, 0, 0, GREEN);
        assert_int_equal(layer->calls("vkCreateSwapchainKHR"), 1);
        assert_int_equal(layer->calls("vkQueuePresentKHR"), 4);
        close_window(window);
    }
}

GPU_TEST(a_surface_that_is_never_right_causes_no_endless_work) {
    const test_layer *layer = test_layer_get();
    test_window *window = open_window(NULL);
    layer->reset();
    layer->fail_calls("vkQueuePresentKHR", 1, TEST_LAYER_ALWAYS, VK_SUBOPTIMAL_KHR);
    for (int frame = 0; frame < 8; frame++) {
        expect_ok(draw_frame(window, RED));
    }
    assert_int_equal(layer->calls("vkCreateSwapchainKHR"), 1);
    const VkResult refusals[] = {VK_ERROR_OUT_OF_DATE_KHR, VK_TIMEOUT};
    for (int i = 0; i < 2; i++) {
        layer->reset();
        layer->fail_calls("vkAcquireNextImageKHR", 1, TEST_LAYER_ALWAYS, refusals[i]);
        assert_true(tuff_is_absent(test_graph, tuff_acquire_next_image(test_graph, window->swapchain)));
        expect_ok(tuff_run(test_graph));
    }
    layer->reset();
    expect_ok(draw_frame(window, GREEN));
    expect_shown(window, 0, 0, GREEN);
}

static void expect_frame_without_screen(const test_window *window, uint32_t mark) {
    tuff_buffer other = tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = 4});
    tuff_image screen = tuff_acquire_next_image(test_graph, window->swapchain);
    tuff_image scene = tuff_declare_image(test_graph, &(tuff_image_desc){.similar_to = screen});
    tuff_image depth = tuff_declare_image(test_graph, &(tuff_image_desc){.format = VK_FORMAT_D16_UNORM});
    assert_true(tuff_is_absent(test_graph, screen));
    tuff_end_pass(
        tuff_begin_render_pass(test_graph, &(tuff_render_pass_desc){.color = {{scene, true}}, .depth = {depth, true}}));
    tuff_blit(test_graph, scene, screen, VK_FILTER_NEAREST);
    tuff_fill_buffer(test_graph, other, mark);
    tuff_present(test_graph, screen);
    assert_int_equal(tuff_get(test_graph, tuff_download_image(test_graph, screen)).result, TUFF_ABSENT);
    expect_ok(tuff_run(test_graph));
    expect_words(other, mark);
    expect_ok(tuff_run(test_graph));
}

GPU_TEST(a_minimized_window_has_no_image_and_the_rest_of_the_frame_runs) {
    const test_layer *layer = test_layer_get();
    test_window *window = open_window(NULL);
    expect_ok(draw_frame(window, RED));
    layer->reset();
    tuff_resize_swapchain(test_device, window->swapchain, 0, 0);
    expect_frame_without_screen(window, 1);
    assert_int_equal(layer->calls("vkAcquireNextImageKHR"), 0);

    // As on Windows: the application says nothing, and the surface has no extent.
    tuff_resize_swapchain(test_device, window->swapchain, WIDTH, HEIGHT);
    expect_ok(draw_frame(window, RED));
    layer->reset();
    layer->set_surface_extent(0, 0);
    layer->fail_calls("vkAcquireNextImageKHR", 1, 1, VK_ERROR_OUT_OF_DATE_KHR);
    expect_frame_without_screen(window, 2);
    test_window *born_minimized = open_window(NULL);
    expect_frame_without_screen(born_minimized, 3);
    assert_int_equal(layer->calls("vkCreateSwapchainKHR") + layer->calls("vkQueuePresentKHR"), 0);

    layer->reset();
    expect_ok(draw_frame(window, GREEN));
    expect_ok(draw_frame(born_minimized, GREEN));
    expect_shown(window, 0, 0, GREEN);
    expect_shown(born_minimized, 0, 0, GREEN);
}

GPU_TEST(a_surface_with_no_size_of_its_own_takes_the_applications) {
    test_layer_get()->set_surface_extent(UINT32_MAX, UINT32_MAX);
    test_window *window = open_window(NULL);
    assert_int_equal(window->swapchain.id, 0);
    expect_error(TUFF_ERROR_ARGUMENT, "Wayland", "`width`");
    close_window(window);
    window = open_window(&(tuff_swapchain_desc){.width = WIDTH, .height = HEIGHT});
    expect_ok(draw_frame(window, RED));
    resize_window(window, 90, 80);
    expect_ok(draw_frame(window, GREEN));
    assert_int_equal(tuff_get_swapchain_info(test_device, window->swapchain).height, 80);
    expect_shown(window, 89, 79, GREEN);
}

GPU_TEST(a_lost_surface_is_an_error_until_a_new_swapchain_is_made) {
    const test_layer *layer = test_layer_get();
    for (int in_present = 0; in_present < 2; in_present++) {
        test_window *window = open_window(&(tuff_swapchain_desc){.name = "main"}), *other = open_window(NULL);
        expect_ok(draw_frame(window, RED));
        layer->fail_calls(in_present ? "vkQueuePresentKHR" : "vkAcquireNextImageKHR", 1, 1, VK_ERROR_SURFACE_LOST_KHR);
        for (int frame = 0; frame < 2; frame++) {
            assert_int_equal(draw_frame(window, RED), TUFF_ERROR_SURFACE_LOST);
            expect_error(TUFF_ERROR_SURFACE_LOST, "swapchain \"main\"", "new surface");
            expect_ok(draw_frame(other, RED));
        }
        tuff_destroy_swapchain(test_device, window->swapchain);
        window->swapchain = tuff_create_swapchain(
            test_device, &(tuff_swapchain_desc){.surface = create_surface(window), .owns_surface = true});
        expect_ok(draw_frame(window, GREEN));
        expect_shown(window, 0, 0, GREEN);
        close_window(window);
        close_window(other);
    }
}

GPU_TEST(an_image_that_was_not_presented_comes_back_and_wedges_nothing) {
    const test_layer *layer = test_layer_get();
    test_window *window = open_window(NULL);
    for (int round = 0; round < 12; round++) {
        tuff_image screen = tuff_acquire_next_image(test_graph, window->swapchain);
        if (round % 3 == 0) {
            expect_ok(tuff_run(test_graph));
        } else if (round % 3 == 1) {
            tuff_clear_image(test_graph, screen, WHITE);
            tuff_present(test_graph, screen);
            tuff_fail_graph(test_graph, TUFF_ERROR_CALLBACK, "on purpose");
            expect_run_error(TUFF_ERROR_CALLBACK, "on purpose");
        } else {
            tuff_clear_image(test_graph, screen, WHITE);
            expect_ok(tuff_submit(test_graph, screen.value));
            tuff_reset_graph(test_graph);
        }
    }
    expect_ok(draw_frame(window, GREEN));
    expect_shown(window, 0, 0, GREEN);
    assert_int_equal(layer->calls("vkAcquireNextImageKHR"), 1);

    // Now one is held across a resize, first unused and then drawn to, and the last at the swapchain's end.
    for (uint32_t round = 0; round < 3; round++) {
        tuff_image screen = tuff_acquire_next_image(test_graph, window->swapchain);
        assert_int_equal(tuff_infer_image_info(test_graph, screen).width, WIDTH + round);
        if (round == 1) {
            tuff_clear_image(test_graph, screen, WHITE);
            expect_ok(tuff_submit(test_graph, screen.value));
        }
        tuff_reset_graph(test_graph);
        resize_window(window, WIDTH + round + 1, HEIGHT);
    }
}

GPU_TEST(a_window_may_go_while_a_graph_has_its_image) {
    for (int submitted = 0; submitted < 2; submitted++) {
        test_window *window = open_window(NULL);
        tuff_image screen = tuff_acquire_next_image(test_graph, window->swapchain);
        tuff_clear_image(test_graph, screen, WHITE);
        expect_ok(submitted ? tuff_submit(test_graph, screen.value) : TUFF_OK);
        tuff_end_pass(tuff_begin_render_pass(test_graph, &(tuff_render_pass_desc){.color = {{screen, true}}}));
        tuff_present(test_graph, screen);
        test_layer_get()->reset();
        close_window(window);
        assert_int_equal(test_layer_get()->calls("vkDestroySurfaceKHR"), 1);
        expect_ok(tuff_run(test_graph));
        assert_int_equal(test_layer_get()->calls("vkQueuePresentKHR"), 0);
    }
}

GPU_TEST(a_window_that_goes_while_another_is_minimized_takes_only_its_own_passes) {
    test_window *minimized = open_window(NULL), *closed = open_window(NULL);
    tuff_resize_swapchain(test_device, minimized->swapchain, 0, 0);
    tuff_image absent = tuff_acquire_next_image(test_graph, minimized->swapchain);
    tuff_image doomed = tuff_acquire_next_image(test_graph, closed->swapchain);
    const tuff_image_desc desc = {.format = VK_FORMAT_R8G8B8A8_UNORM, .width = 1};
    tuff_image shared = tuff_declare_image(test_graph, &desc), lost = tuff_declare_image(test_graph, &desc);
    tuff_image kept = tuff_create_image(test_device, &desc);
    tuff_clear_image(test_graph, kept, (VkClearColorValue){{0}});
    expect_ok(tuff_submit(test_graph, kept.value));
    tuff_clear_image(test_graph, shared, WHITE);
    tuff_copy(test_graph, shared.value, kept.value);
    // From here on `shared` is absent, but the copy above came first.
    tuff_blit(test_graph, absent, shared, VK_FILTER_NEAREST);
    tuff_clear_image(test_graph, doomed, WHITE);
    tuff_blit(test_graph, doomed, lost, VK_FILTER_NEAREST);
    expect_words(tuff_upload_buffer(test_graph, "observed", &(uint32_t){1}, 4), 1);

    close_window(closed);
    assert_int_equal(tuff_submit(test_graph, shared.value), TUFF_ABSENT);
    assert_int_equal(tuff_submit(test_graph, lost.value), TUFF_ABSENT);
    expect_ok(tuff_run(test_graph));
    expect_color(kept, 255, 255, 255, 255, 0);
}

GPU_TEST(mistakes_are_named_and_the_next_frame_works) {
    test_window *window = open_window(NULL);
    tuff_image old = tuff_acquire_next_image(test_graph, window->swapchain);
    tuff_graph *other = tuff_create_graph(test_device, NULL);
    tuff_acquire_next_image(other, window->swapchain);
    assert_int_equal(tuff_run(other), TUFF_ERROR_STATE);
    expect_error(TUFF_ERROR_STATE, "another graph");
    tuff_destroy_graph(other);
    tuff_present(test_graph, old);
    expect_run_error(TUFF_ERROR_UNWRITTEN, "\"screen\"");
    tuff_clear_image(test_graph, old, WHITE);
    expect_run_error(TUFF_ERROR_HANDLE, "stale");

    const tuff_image_desc desc = {.name = "plain", .format = VK_FORMAT_D16_UNORM, .width = 4};
    tuff_present(test_graph, tuff_declare_image(test_graph, &desc));
    expect_run_error(TUFF_ERROR_ARGUMENT, "\"plain\"", "tuff_present_image()");
    tuff_present_image(test_graph, window->swapchain, tuff_declare_image(test_graph, &desc));
    expect_run_error(TUFF_ERROR_FORMAT, "D16_UNORM");
    tuff_acquire_next_image(test_graph, (tuff_swapchain){0});
    expect_run_error(TUFF_ERROR_HANDLE, "swapchain", "null");
    tuff_graph *recording = tuff_create_recording(test_device, NULL);
    tuff_acquire_next_image(recording, window->swapchain);
    assert_int_equal(tuff_get_graph_error(recording, NULL), TUFF_ERROR_STATE);
    tuff_destroy_graph(recording);
    assert_int_equal(tuff_create_swapchain(test_device, NULL).id, 0);
    expect_error(TUFF_ERROR_ARGUMENT, "`surface`");

    expect_ok(draw_frame(window, GREEN));
    expect_shown(window, 0, 0, GREEN);
}

GPU_TEST(a_failure_at_any_step_of_a_resized_frame_costs_only_that_frame) {
    const test_layer *layer = test_layer_get();
    test_window *window = open_window(NULL);
    expect_ok(draw_frame(window, RED));
    for (int vulkan = 0; vulkan < 2; vulkan++) {
        unsigned failures = 0;
        for (uint32_t step = 1, injected = true; injected; step++) {
            resize_window(window, WIDTH + 1 + step % 2, HEIGHT + vulkan);
            layer->fail_calls(NULL, step, vulkan, VK_ERROR_OUT_OF_HOST_MEMORY);
            test_device_heap.fail_at = vulkan ? 0 : test_device_heap.allocations + step;
            tuff_result result = draw_frame(window, RED);
            injected =
                vulkan ? layer->last_failed_call() != NULL : test_device_heap.allocations >= test_device_heap.fail_at;
            layer->reset();
            test_device_heap.fail_at = 0;
            assert_true(result == TUFF_OK || (injected && result == TUFF_ERROR_HOST_MEMORY));
            failures += result != TUFF_OK;
            expect_ok(draw_frame(window, GREEN));
            expect_shown(window, WIDTH, 0, GREEN);
        }
        assert_true(failures >= 8);
    }
}
