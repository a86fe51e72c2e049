/* Presents that block, and waits for the display. A test that would wait for a held present hangs. */
#include "suite.h"

#include "device/device.h"

#include <pthread.h>

#define RED 0xFF0000
#define GREEN 0x00FF00

static void *draw_red(void *window) {
    return draw_frame(window, RED) == TUFF_OK ? window : NULL;
}

static void fill_on(tuff_graph *graph, tuff_queue queue, tuff_buffer buffer, uint32_t word) {
    tuff_pass *pass = tuff_begin_pass(graph, &(tuff_pass_desc){.queue = queue});
    tuff_record_fill_buffer(pass, buffer, word);
    tuff_end_pass(pass);
}

GPU_TEST(a_blocked_present_holds_up_no_other_graph) {
    const test_layer *layer = test_layer_get();
    test_window *window = open_window(NULL);
    tuff_graph *other = tuff_create_graph(test_device, NULL), *third = tuff_create_graph(test_device, NULL);
    tuff_buffer same = tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = 4});
    tuff_buffer apart = tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = 4});
    pthread_t presenter;
    layer->hold_calls("vkQueuePresentKHR", 1);
    assert_int_equal(pthread_create(&presenter, NULL, draw_red, window), 0);
    assert_true(layer->await_blocked(1));

    fill_on(other, TUFF_QUEUE_GRAPHICS, same, 7);
    expect_ok(tuff_run(other));
    // Only with a second queue in the graphics family can that work also end before the present does.
    assert_int_equal(test_device->present_queue != NULL, test_driver_is("discrete"));
    if (test_device->present_queue) {
        expect_ok(tuff_wait(other, same.value, TUFF_FOREVER));
    }
    if (test_has_own_family(TUFF_QUEUE_COMPUTE)) {
        fill_on(third, TUFF_QUEUE_COMPUTE, apart, 9);
        expect_ok(tuff_wait(third, apart.value, TUFF_FOREVER));
    }

    void *drawn;
    layer->release_calls();
    pthread_join(presenter, &drawn);
    assert_non_null(drawn);
    expect_shown(window, 0, 0, RED);
    expect_words(same, 7);
    tuff_destroy_graph(other);
    tuff_destroy_graph(third);
}

/* The drivers of real cards have them too, but finish no present without a real display. */
static void require_present_waits(void) {
    if (!test_driver_is("discrete")) {
        skip();
    }
    assert_true(test_device->features.present_wait.presentWait);
}

static uint64_t count_waits(test_window *window, uint32_t frames_in_flight) {
    tuff_destroy_graph(test_graph);
    test_graph = tuff_create_graph(test_device, &(tuff_graph_desc){.frames_in_flight = frames_in_flight});
    test_layer_get()->reset();
    for (int frame = 0; frame < 6; frame++) {
        expect_ok(draw_frame(window, RED));
    }
    close_window(window);
    return test_layer_get()->calls("vkWaitForPresentKHR");
}

GPU_TEST(with_vsync_a_frame_starts_when_fewer_than_frames_in_flight_are_yet_to_be_shown) {
    require_present_waits();
    assert_int_equal(count_waits(open_window(NULL), 1), 5);
    assert_int_equal(count_waits(open_window(NULL), 2), 4);
    assert_int_equal(count_waits(open_window(NULL), 3), 3);
    assert_int_equal(count_waits(open_window(NULL), TUFF_ALL), 0);
    assert_int_equal(count_waits(open_window(&(tuff_swapchain_desc){.vsync = TUFF_VSYNC_OFF}), 2), 0);
}

GPU_TEST(a_display_that_never_answers_stops_no_frame) {
    require_present_waits();
    const test_layer *layer = test_layer_get();
    test_window *window = open_window(NULL);
    layer->fail_calls("vkWaitForPresentKHR", 1, TEST_LAYER_ALWAYS, VK_TIMEOUT);
    for (int frame = 0; frame < 6; frame++) {
        expect_ok(draw_frame(window, RED));
    }
    assert_int_equal(layer->calls("vkQueuePresentKHR"), 6);
}

static void play_wayland(bool hidden) {
    const test_layer *layer = test_layer_get();
    layer->reset();
    layer->set_surface_extent(UINT32_MAX, UINT32_MAX);
    if (hidden) {
        layer->fail_calls("vkWaitForPresentKHR", 1, TEST_LAYER_ALWAYS, VK_TIMEOUT);
    }
}

static test_window *open_hidden_wayland_window(void) {
    require_present_waits();
    play_wayland(false);
    test_window *window = open_window(&(tuff_swapchain_desc){.width = WIDTH, .height = HEIGHT, .is_window = true});
    expect_ok(draw_frame(window, RED));
    play_wayland(true);
    expect_ok(draw_frame(window, GREEN));
    return window;
}

GPU_TEST(a_hidden_wayland_window_gets_no_present_and_has_no_image_until_it_shows_again) {
    test_window *window = open_hidden_wayland_window();
    for (int frame = 0; frame < 3; frame++) {
        assert_true(tuff_is_absent(test_graph, tuff_acquire_next_image(test_graph, window->swapchain)));
        expect_ok(draw_frame(window, RED));
    }
    assert_int_equal(test_layer_get()->calls("vkQueuePresentKHR"), 0);

    play_wayland(false);
    assert_false(tuff_is_absent(test_graph, tuff_acquire_next_image(test_graph, window->swapchain)));
    expect_shown(window, 0, 0, GREEN);
    expect_ok(draw_frame(window, RED));
    expect_shown(window, 0, 0, RED);
    assert_int_equal(test_layer_get()->calls("vkQueuePresentKHR"), 2);
}

GPU_TEST(a_surface_that_may_be_headless_is_not_waited_for) {
    require_present_waits();
    play_wayland(false);
    test_window *window = open_window(&(tuff_swapchain_desc){.width = WIDTH, .height = HEIGHT});
    for (int frame = 0; frame < 4; frame++) {
        expect_ok(draw_frame(window, RED));
    }
    assert_int_equal(test_layer_get()->calls("vkWaitForPresentKHR"), 0);
}

GPU_TEST(a_hidden_wayland_window_can_be_resized_and_closed) {
    test_window *window = open_hidden_wayland_window();
    resize_window(window, 90, 80);
    for (int frame = 0; frame < 4; frame++) {
        expect_ok(draw_frame(window, RED));
    }
    // The first present of a new swapchain has none before it to wait for.
    assert_int_equal(test_layer_get()->calls("vkQueuePresentKHR"), 1);
    close_window(window);
}

GPU_TEST(an_error_from_a_wait_for_the_display_is_treated_as_from_an_acquire) {
    require_present_waits();
    const test_layer *layer = test_layer_get();
    test_window *window = open_window(NULL);
    layer->reset();
    layer->fail_calls("vkWaitForPresentKHR", 1, 1, VK_ERROR_OUT_OF_DATE_KHR);
    for (int frame = 0; frame < 4; frame++) {
        expect_ok(draw_frame(window, RED));
    }
    assert_int_equal(layer->calls("vkCreateSwapchainKHR"), 1);
    assert_int_equal(layer->calls("vkQueuePresentKHR"), 4);
    layer->fail_calls("vkWaitForPresentKHR", 1, 1, VK_ERROR_SURFACE_LOST_KHR);
    assert_int_equal(draw_frame(window, RED), TUFF_ERROR_SURFACE_LOST);
}
