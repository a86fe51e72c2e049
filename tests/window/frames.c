/* What reaches the window, and what a frame costs. */
#include "suite.h"

#include "device/swapchain/swapchain.h"

#include <string.h>

#define RED 0xFF0000
#define GREEN 0x00FF00
#define BLUE 0x0000FF
/* Linear 0.5 and 0.216 are 188 and 128 in sRGB. */
#define LINEAR_COLOR ((VkClearColorValue){{0.5f, 0.216f, 0, 1}})
#define ENCODED_COLOR 0xBC8000

static const tuff_swapchain_desc unorm = {.format = {VK_FORMAT_B8G8R8A8_UNORM}};

static void render_with_depth(const test_window *window) {
    tuff_image screen = tuff_acquire_next_image(test_graph, window->swapchain);
    tuff_image depth = tuff_declare_image(test_graph, &(tuff_image_desc){.format = VK_FORMAT_D16_UNORM});
    tuff_end_pass(tuff_begin_render_pass(
        test_graph, &(tuff_render_pass_desc){.color = {{screen, true, LINEAR_COLOR}}, .depth = {depth, true}}));
    tuff_present(test_graph, screen);
    expect_ok(tuff_run(test_graph));
}

GPU_TEST(rendering_is_encoded_once_by_default_and_a_steady_frame_makes_nothing) {
    test_window *window = open_window(NULL);
    tuff_swapchain_info info = tuff_get_swapchain_info(test_device, window->swapchain);
    assert_true(tuff_get_format_info(info.format.format).srgb && info.width == WIDTH && info.height == HEIGHT);
    assert_int_equal(info.present_mode, VK_PRESENT_MODE_FIFO_KHR);
    uint64_t objects = 0, allocations = 0;
    for (uint32_t frame = 0; frame < 40; frame++) {
        objects = frame == 20 ? test_layer_get()->counts().objects_made : objects;
        allocations = frame == 20 ? test_device_heap.allocations : allocations;
        render_with_depth(window);
    }
    expect_shown(window, WIDTH - 1, HEIGHT - 1, ENCODED_COLOR);
    assert_int_equal(test_layer_get()->counts().objects_made, objects);
    assert_int_equal(test_device_heap.allocations, allocations);
}

GPU_TEST(screen_is_drawn_to_through_the_twin_of_its_format) {
    if (!test_device->has_mutable_swapchains) {
        skip();
    }
    test_window *window = open_window(&unorm);
    tuff_image screen = tuff_acquire_next_image(test_graph, window->swapchain);
    const tuff_color_attachment encoded = {tuff_view_as(screen, VK_FORMAT_B8G8R8A8_SRGB), true, LINEAR_COLOR};
    tuff_end_pass(tuff_begin_render_pass(test_graph, &(tuff_render_pass_desc){.color = {encoded}}));
    tuff_present(test_graph, screen);
    expect_ok(tuff_run(test_graph));
    expect_shown(window, 0, 0, ENCODED_COLOR);

    screen = tuff_acquire_next_image(test_graph, window->swapchain);
    const tuff_color_attachment words = {tuff_view_as(screen, VK_FORMAT_R32_UINT), true};
    tuff_end_pass(tuff_begin_render_pass(test_graph, &(tuff_render_pass_desc){.color = {words}}));
    tuff_present(test_graph, screen);
    expect_run_error(TUFF_ERROR_FORMAT, "swapchain image", "twin");
}

GPU_TEST(presented_view_looks_as_its_own_format_would) {
    test_window *window = open_window(NULL);
    tuff_image image =
        tuff_declare_image(test_graph, &(tuff_image_desc){.format = VK_FORMAT_R8G8B8A8_UNORM, .width = 1, .height = 1});
    tuff_update_image(test_graph, image, NULL, (const uint8_t[]){0, 0x80, 0xBC, 0xFF}, 4);
    tuff_present_image(test_graph, window->swapchain, tuff_view_as(image, VK_FORMAT_B8G8R8A8_SRGB));
    expect_ok(tuff_run(test_graph));
    expect_shown(window, 0, 0, ENCODED_COLOR);
}

GPU_TEST(compute_and_copies_write_the_image_from_any_queue) {
    test_window *window = open_window(&(tuff_swapchain_desc){.storage = true});
    tuff_program program = test_compute_program(
        "layout(local_size_x = 8, local_size_y = 8) in; layout(binding = 0) uniform writeonly image2D screen;"
        "void main() { uvec2 p = gl_GlobalInvocationID.xy; imageStore(screen, ivec2(p), vec4(p, 128, 255) / 255); }");
    static uint32_t grey[WIDTH * HEIGHT];
    memset(grey, 0x40, sizeof grey);
    for (uint32_t frame = 0; frame < 12; frame++) {
        tuff_image screen = tuff_acquire_next_image(test_graph, window->swapchain);
        tuff_pass *pass = tuff_begin_pass(test_graph, &(tuff_pass_desc){.queue = 1 + frame % 3});
        if (frame % 2) {
            tuff_bind_program(pass, program);
            tuff_bind_image(pass, "screen", screen);
            tuff_dispatch_over(pass, screen);
        } else {
            tuff_record_update_image(pass, screen, NULL, grey, sizeof grey);
        }
        tuff_end_pass(pass);
        tuff_present(test_graph, screen);
        expect_ok(tuff_run(test_graph));
        expect_shown(window, 50, 20, frame % 2 ? 0x321480 : 0x404040);
    }
}

GPU_TEST(where_the_surface_allows_no_storage_another_image_stands_in) {
    test_window *window = open_window(&(tuff_swapchain_desc){.storage = true});
    swapchain *inside = object_acquire(test_device, window->swapchain.id, ID_SWAPCHAIN);
    assert_non_null(inside);
    inside->info.usage &= ~(VkImageUsageFlags)VK_IMAGE_USAGE_STORAGE_BIT;
    object_release(test_device, &inside->object);
    tuff_image screen = tuff_acquire_next_image(test_graph, window->swapchain);
    assert_int_equal(tuff_infer_image_info(test_graph, screen).format, VK_FORMAT_R8G8B8A8_UNORM);
    tuff_clear_image(test_graph, screen, LINEAR_COLOR);
    tuff_present(test_graph, screen);
    expect_ok(tuff_run(test_graph));
    expect_shown(window, 0, 0, 0x803700);
}

GPU_TEST(any_colour_image_is_shown_as_it_looks_on_both_kinds_of_swapchain) {
    test_window *windows[2] = {open_window(NULL), open_window(&unorm)};
    const struct {
        VkFormat format;
        uint32_t samples, shown;
    } sources[] = {
        {VK_FORMAT_R8G8B8A8_SRGB, 1, ENCODED_COLOR},       {VK_FORMAT_R8G8B8A8_UNORM, 1, 0x803700},
        {VK_FORMAT_R16G16B16A16_SFLOAT, 1, ENCODED_COLOR}, {VK_FORMAT_R8G8B8A8_UNORM, 4, 0x803700},
        {VK_FORMAT_R32G32B32A32_SFLOAT, 1, ENCODED_COLOR},
    };
    for (size_t i = 0; i < COUNT_OF(sources); i++) {
        tuff_image image = tuff_declare_image(
            test_graph,
            &(tuff_image_desc){.format = sources[i].format, .width = 20, .height = 100, .samples = sources[i].samples});
        tuff_pass *pass =
            tuff_begin_render_pass(test_graph, &(tuff_render_pass_desc){.color = {{image, true, LINEAR_COLOR}}});
        tuff_clear_attachment(pass, &(VkClearAttachment){VK_IMAGE_ASPECT_COLOR_BIT, 0, {{{0, 0, 1, 1}}}},
                              &(VkClearRect){{{10, 50}, {10, 50}}, 0, 1});
        tuff_end_pass(pass);
        tuff_present_image(test_graph, windows[0]->swapchain, image);
        // Nothing but the copy says what format and how many samples this has.
        tuff_image copy = tuff_declare_image(test_graph, &(tuff_image_desc){0});
        tuff_copy(test_graph, image.value, copy.value);
        tuff_present_image(test_graph, windows[1]->swapchain, copy);
        expect_ok(tuff_run(test_graph));
        for (int w = 0; w < 2; w++) {
            expect_shown(windows[w], WIDTH / 2 - 4, HEIGHT / 2 + 3, sources[i].shown);
            expect_shown(windows[w], WIDTH / 2 + 4, HEIGHT / 2 + 3, BLUE);
        }
    }
}

GPU_TEST(two_windows_share_a_submit_and_one_outlives_the_other) {
    test_window *windows[2] = {open_window(NULL), open_window(NULL)};
    for (int i = 0; i < 2; i++) {
        tuff_image screen = tuff_acquire_next_image(test_graph, windows[i]->swapchain);
        tuff_clear_image(test_graph, screen, (VkClearColorValue){{i, !i, 0, 1}});
        tuff_present(test_graph, screen);
    }
    test_layer_get()->reset();
    expect_ok(tuff_run(test_graph));
    assert_int_equal(test_layer_get()->calls("vkQueueSubmit2"), 1);
    expect_shown(windows[0], 0, 0, GREEN);
    expect_shown(windows[1], 0, 0, RED);
    close_window(windows[0]);
    expect_ok(draw_frame(windows[1], BLUE));
    expect_shown(windows[1], 0, 0, BLUE);
}

GPU_TEST(a_resize_waits_for_no_queue_and_the_old_swapchain_goes_later) {
    const test_layer *layer = test_layer_get();
    test_window *window = open_window(NULL);
    expect_ok(draw_frame(window, RED));
    layer->reset();
    resize_window(window, 100, 70);
    expect_ok(draw_frame(window, GREEN));
    assert_int_equal(layer->calls("vkDestroySwapchainKHR"), 0);
    expect_shown(window, 99, 69, GREEN);
    for (int frame = 0; frame < 16; frame++) {
        tuff_resize_swapchain(test_device, window->swapchain, 100, 70);
        expect_ok(draw_frame(window, BLUE));
    }
    assert_int_equal(tuff_get_swapchain_info(test_device, window->swapchain).width, 100);
    assert_int_equal(layer->calls("vkCreateSwapchainKHR"), 1);
    assert_int_equal(layer->calls("vkDestroySwapchainKHR"), 1);
    assert_int_equal(layer->calls("vkQueueWaitIdle") + layer->calls("vkDeviceWaitIdle"), 0);
}

GPU_TEST(two_hundred_resizes_leave_nothing_behind) {
    const test_layer *layer = test_layer_get();
    test_window *window = open_window(NULL);
    int64_t objects[2] = {0}, bytes[2] = {0};
    uint64_t memory[2] = {0};
    for (uint32_t i = 0; i < 200; i++) {
        // A graph keeps its unused images for some seconds, so their number would depend on the time.
        if (i % 10 == 0) {
            tuff_destroy_graph(test_graph);
            test_graph = tuff_create_graph(test_device, NULL);
        }
        resize_window(window, 20 + i * 37 % 100, 20 + i * 53 % 100);
        render_with_depth(window);
        expect_ok(tuff_wait_idle(test_device));
        objects[i / 100] = MAX(objects[i / 100], layer->counts().live_objects);
        bytes[i / 100] = MAX(bytes[i / 100], test_device_heap.live_bytes);
        memory[i / 100] = MAX(memory[i / 100], tuff_get_device_stats(test_device).memory_bytes);
    }
    expect_shown(window, 20 + 199 * 37 % 100 - 1, 20 + 199 * 53 % 100 - 1, ENCODED_COLOR);
    // Some list may still find its full length, but one block left by each resize would come to more than this.
    assert_true(objects[1] <= objects[0] && bytes[1] <= bytes[0] + 512 && memory[1] <= memory[0]);
    assert_int_equal(layer->calls("vkDeviceWaitIdle"), 0);
}

GPU_TEST(vsync_changes_at_the_next_acquire) {
    test_window *window = open_window(NULL);
    expect_ok(draw_frame(window, RED));
    tuff_set_vsync(test_device, window->swapchain, TUFF_VSYNC_OFF);
    expect_ok(draw_frame(window, GREEN));
    assert_int_equal(tuff_get_swapchain_info(test_device, window->swapchain).present_mode,
                     test_driver_is("swiftshader") ? VK_PRESENT_MODE_MAILBOX_KHR : VK_PRESENT_MODE_IMMEDIATE_KHR);
    expect_shown(window, 0, 0, GREEN);
    tuff_set_vsync(test_device, window->swapchain, (tuff_vsync)9);
    expect_error(TUFF_ERROR_ARGUMENT, "`vsync` is 9");
}

GPU_TEST(the_format_is_the_preferred_one_or_the_stated_fallback) {
    const VkSurfaceFormatKHR offered[] = {
        {(VkFormat)999},
        {VK_FORMAT_R5G6B5_UNORM_PACK16},
        {VK_FORMAT_R8G8B8A8_UNORM},
        {VK_FORMAT_R8G8B8A8_SRGB},
        {VK_FORMAT_A2B10G10R10_UNORM_PACK32},
        {VK_FORMAT_A2B10G10R10_UNORM_PACK32, VK_COLOR_SPACE_HDR10_ST2084_EXT},
        {VK_FORMAT_R16G16B16A16_SFLOAT, VK_COLOR_SPACE_EXTENDED_SRGB_LINEAR_EXT},
    };
    const struct {
        tuff_swapchain_desc desc;
        uint32_t count, chosen;
    } cases[] = {
        {{0}, 7, 3},
        {{.storage = true}, 7, 2},
        {{.hdr = true}, 7, 6},
        {{.hdr = true}, 6, 5},
        {{.hdr = true}, 5, 3},
        {{.format = offered[4], .hdr = true}, 7, 4},
        {{.format = offered[5]}, 5, 3},
        {{0}, 3, 2},
        {{0}, 2, 1},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        VkSurfaceFormatKHR chosen = surface_pick_format(&cases[i].desc, offered, cases[i].count);
        assert_memory_equal(&chosen, &offered[cases[i].chosen], sizeof chosen);
    }
}

GPU_TEST(an_image_can_be_read_back_and_drawn_to_after_it_is_marked) {
    test_window *window = open_window(NULL);
    tuff_image screen = tuff_acquire_next_image(test_graph, window->swapchain);
    tuff_clear_image(test_graph, screen, (VkClearColorValue){{0, 1, 0, 1}});
    tuff_present(test_graph, screen);
    expect_color(screen, 0, 255, 0, 255, 0);
    tuff_clear_image(test_graph, tuff_acquire_next_image(test_graph, window->swapchain), LINEAR_COLOR);
    tuff_present(test_graph, screen);
    expect_ok(tuff_run(test_graph));
    expect_shown(window, 0, 0, ENCODED_COLOR);
    assert_int_equal(test_layer_get()->calls("vkQueuePresentKHR"), 1);
}

/* Draws to the window, fills a buffer and presents. Returns the capture of that frame, in which the window may close.
 */
static const char *capture_frame(test_window *window, bool closes) {
    tuff_image screen = tuff_acquire_next_image(test_graph, window->swapchain);
    tuff_end_pass(tuff_begin_render_pass(
        test_graph, &(tuff_render_pass_desc){.name = "scene", .color = {{screen, true, LINEAR_COLOR}}}));
    tuff_pass *pass = tuff_begin_pass(test_graph, &(tuff_pass_desc){.name = "other"});
    tuff_record_fill_buffer(pass, tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = 4}), 1);
    tuff_end_pass(pass);
    tuff_present(test_graph, screen);
    if (closes) {
        expect_words(tuff_upload_buffer(test_graph, "observed", &(uint32_t){1}, 4), 1);
        close_window(window);
    }
    expect_ok(tuff_run(test_graph));
    tuff_bytes capture = tuff_get_capture(test_graph, TUFF_CAPTURE_JSON);
    expect_ok(capture.result);
    return capture.data;
}

GPU_TEST(a_capture_has_the_present_and_what_a_minimized_window_left_out) {
    test_window *window = open_window(NULL);
    tuff_inspect(test_graph, &(tuff_inspect_desc){.timing = true, .capture = true});
    expect_text(capture_frame(window, false), "\"scene\",\"pass\":0,\"kind\":\"render\",\"fate\":\"ran\"",
                "\"kind\":\"present\",\"fate\":\"ran\"");
    expect_shown(window, 0, 0, ENCODED_COLOR);

    tuff_resize_swapchain(test_device, window->swapchain, 0, 0);
    const char *capture = capture_frame(window, false);
    expect_text(capture, "\"scene\",\"pass\":0,\"kind\":\"render\",\"fate\":\"absent\"",
                "\"other\",\"pass\":1,\"kind\":\"transfer\",\"fate\":\"ran\"");
    assert_null(strstr(capture, "\"kind\":\"present\",\"fate\":\"ran\""));
    expect_ok(tuff_wait_idle(test_device));
    tuff_frame_times times = tuff_get_frame_times(test_graph);
    assert_true(times.frame == 2 && times.pass_count >= 2);
    assert_true(!times.passes[0].ran && times.passes[1].ran);
}

GPU_TEST(a_capture_has_the_right_fates_when_the_window_closes_after_an_observation) {
    tuff_inspect(test_graph, &(tuff_inspect_desc){.capture = true});
    expect_text(capture_frame(open_window(NULL), true), "\"scene\",\"pass\":0,\"kind\":\"render\",\"fate\":\"absent\"",
                "\"other\",\"pass\":1,\"kind\":\"transfer\",\"fate\":\"ran\"");
}
