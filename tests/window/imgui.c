/* The Dear ImGui add-on, off screen. */
#include "support/harness.h"

#include "imgui_scenes.h"

#include <tuff/imgui.h>

enum {
    SIDE = 32
};

#define BLACK 0xFF000000u
#define WHITE 0xFFFFFFFFu

static tuff_imgui *renderer;

static int set_up(void **state) {
    scene_create_context();
    renderer = tuff_create_imgui(test_device);
    return renderer ? test_set_up(state) : -1;
}

static int tear_down(void **state) {
    tuff_destroy_imgui(renderer);
    scene_destroy_context();
    return test_tear_down(state);
}

static tuff_image draw(VkFormat format) {
    scene_end();
    tuff_image target =
        tuff_declare_image(test_graph, &(tuff_image_desc){.format = format, .width = SIDE, .height = SIDE});
    tuff_clear_image(test_graph, target, (VkClearColorValue){{0, 0, 0, 1}});
    tuff_draw_imgui(renderer, test_graph, target, NULL);
    return target;
}

static const uint32_t *draw_and_read(VkFormat format) {
    return read_image_bytes(draw(format), SIDE * SIDE * 4);
}

static uintptr_t show_cleared(VkFormat format, VkClearColorValue color) {
    tuff_image image =
        tuff_declare_image(test_graph, &(tuff_image_desc){.format = format, .width = 4, .height = 4, .mips = 2});
    if (format == VK_FORMAT_D32_SFLOAT) {
        tuff_clear_depth(test_graph, image, color.float32[0], 0);
    } else {
        tuff_clear_image(test_graph, image, color);
    }
    // Nothing but the copy says what format this has.
    tuff_image copy = tuff_declare_image(test_graph, &(tuff_image_desc){0});
    tuff_copy(test_graph, image.value, copy.value);
    return tuff_get_imgui_texture(renderer, tuff_mip(copy, 1), (tuff_sampler){0});
}

TEST(colours_and_declared_images_look_the_same_on_srgb_and_unorm_targets) {
    // Linear 0.5 and 0.216 are 188 and 128 in sRGB.
    const VkClearColorValue color = {{0.5f, 0.216f, 0, 1}};
    const VkFormat sources[] = {VK_FORMAT_R8G8B8A8_SRGB, VK_FORMAT_R16G16B16A16_SFLOAT, VK_FORMAT_R8G8B8A8_UNORM,
                                VK_FORMAT_R8_UNORM, VK_FORMAT_D32_SFLOAT};
    const uint32_t expected[] = {0xFF0080BC, 0xFF0080BC, 0xFF003780, 0xFF808080, 0xFF808080, 0xFFC08020, BLACK};
    for (int srgb = 0; srgb < 2; srgb++) {
        scene_begin(SIDE, 1);
        for (int i = 0; i < 5; i++) {
            scene_image(show_cleared(sources[i], color), (float)i, 0, (float)i + 1, 1);
        }
        scene_fill(5, 0, 6, 1, 0xFFC08020);
        expect_near_bytes(draw_and_read(srgb ? VK_FORMAT_R8G8B8A8_SRGB : VK_FORMAT_R8G8B8A8_UNORM), expected,
                          sizeof expected, 1);
        expect_ok(tuff_run(test_graph));
    }
}

TEST(clip_rectangles_may_lie_off_screen_and_follow_the_framebuffer_scale) {
    const float clips[][4] = {{-50, -9, 3, 2}, {13, 14, 1e9f, 99}, {-9, 4, -1, 9}, {20, 0, 30, 9}};
    scene_begin(SIDE / 2.0f, 2);
    for (int i = 0; i < 4; i++) {
        scene_clip(clips[i][0], clips[i][1], clips[i][2], clips[i][3]);
        scene_fill(-100, -100, 100, 100, WHITE);
        scene_unclip();
    }
    const uint32_t *pixels = draw_and_read(VK_FORMAT_R8G8B8A8_UNORM);
    for (int i = 0; i < SIDE * SIDE; i++) {
        int x = i % SIDE, y = i / SIDE;
        assert_int_equal(pixels[i], (x < 6 && y < 4) || (x >= 26 && y >= 28) ? WHITE : BLACK);
    }
}

TEST(a_mesh_with_more_vertices_than_its_indices_can_count_is_drawn_whole) {
    const uint32_t rectangles = 20 * SIDE * SIDE;
    scene_begin(SIDE, 1);
    for (uint32_t i = 0; i < rectangles; i++) {
        uint32_t x = i % SIDE, y = i / SIDE % SIDE;
        scene_fill((float)x, (float)y, (float)x + 1, (float)y + 1, BLACK | i);
    }
    const uint32_t *pixels = draw_and_read(VK_FORMAT_R8G8B8A8_UNORM);
    for (uint32_t i = 0; i < SIDE * SIDE; i++) {
        assert_int_equal(pixels[i], BLACK | (rectangles - SIDE * SIDE + i));
    }
}

TEST(text_is_blended_and_callbacks_are_called) {
    int calls = 0, lit = 0;
    scene_begin(SIDE, 1);
    scene_count_callback(&calls);
    scene_text("H");
    scene_fill(20, 20, 21, 21, 0x80FFFFFF);
    const uint32_t *pixels = draw_and_read(VK_FORMAT_R8G8B8A8_UNORM);
    for (int i = 0; i < SIDE * SIDE; i++) {
        lit += pixels[i] == WHITE;
    }
    // Two strokes of eight pixels, and four between them.
    assert_int_equal(lit, 20);
    expect_near_bytes(&pixels[20 * SIDE + 20], &(uint32_t){0xFF808080}, 4, 1);
    assert_int_equal(calls, 1);
}

TEST(a_texture_id_of_an_earlier_frame_and_missing_draw_data_are_errors) {
    scene_begin(SIDE, 1);
    uintptr_t id = show_cleared(VK_FORMAT_R8_UNORM, (VkClearColorValue){0});
    tuff_draw_imgui(renderer, test_graph, (tuff_image){0}, NULL);
    expect_run_error(TUFF_ERROR_STATE, "ImGui::Render()");
    scene_image(id, 0, 0, 4, 4);
    draw(VK_FORMAT_R8G8B8A8_UNORM);
    expect_run_error(TUFF_ERROR_HANDLE, "tuff_get_imgui_texture()");
}

#define imgui_test(function) cmocka_unit_test_setup_teardown(function, set_up, tear_down)

int main(void) {
    const struct CMUnitTest tests[] = {
        imgui_test(colours_and_declared_images_look_the_same_on_srgb_and_unorm_targets),
        imgui_test(clip_rectangles_may_lie_off_screen_and_follow_the_framebuffer_scale),
        imgui_test(a_mesh_with_more_vertices_than_its_indices_can_count_is_drawn_whole),
        imgui_test(text_is_blended_and_callbacks_are_called),
        imgui_test(a_texture_id_of_an_earlier_frame_and_missing_draw_data_are_errors),
    };
    return run_gpu_tests(tests, NULL);
}
