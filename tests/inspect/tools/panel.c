/* The live inspector of the ImGui add-on, off screen, with a mouse. */
#include "kit.h"

#include "panel_window.h"

#include <tuff/imgui.h>

enum {
    SCREEN = 400
};

#define ORANGE 0xFF0080FFu
#define MAGENTA 0xFFFF00FFu

static tuff_imgui *renderer;

/* What a frame's screen shows of the image "scene". */
typedef struct sighting {
    uint32_t orange, magenta;
} sighting;

/* The scene is orange after its first pass, except for a NaN, and black after its second. */
static sighting run_frame(const tuff_program programs[2], float mouse_y, bool is_pressed) {
    tuff_image scene = declare_square("scene ## not an id", VK_FORMAT_R32G32B32A32_SFLOAT);
    for (int i = 0; i < 2; i++) {
        tuff_pass *pass =
            begin_drawing((tuff_render_pass_desc){.name = i ? "%s" : "first", .color = {{scene}}}, programs[i]);
        tuff_draw_fullscreen(pass);
        tuff_end_pass(pass);
    }
    tuff_image screen = tuff_declare_image(
        test_graph, &(tuff_image_desc){
                        .name = "screen", .format = VK_FORMAT_R8G8B8A8_UNORM, .width = SCREEN, .height = 2 * SCREEN});
    tuff_clear_image(test_graph, screen, (VkClearColorValue){0});
    window_begin(SCREEN, 2 * SCREEN, 60, mouse_y, is_pressed);
    tuff_show_imgui_inspector(renderer, test_graph);
    window_end();
    tuff_draw_imgui(renderer, test_graph, screen, NULL);
    const uint32_t *pixels = read_image_bytes(screen, (size_t)SCREEN * 2 * SCREEN * 4);
    sighting seen = {0};
    for (int i = 0; i < SCREEN * 2 * SCREEN; i++) {
        seen.orange += pixels[i] == ORANGE;
        seen.magenta += pixels[i] == MAGENTA;
    }
    expect_ok(tuff_run(test_graph));
    expect_ok(tuff_wait_idle(test_device));
    return seen;
}

static sighting click(const tuff_program programs[2], float y) {
    run_frame(programs, y, false);
    run_frame(programs, y, true);
    run_frame(programs, y, false);
    return run_frame(programs, y, false);
}

GPU_TEST(a_click_in_the_panel_shows_an_image_as_it_was_after_its_pass) {
    const tuff_program programs[] = {paint_program("at == ivec2(3) ? vec4(NAN) : vec4(1, 0.2159, 0, 1)"),
                                     paint_program("vec4(0)")};
    window_create_context();
    renderer = tuff_create_imgui(test_device);
    run_frame(programs, 0, false);
    assert_int_equal(run_frame(programs, 0, false).orange, 0);
    assert_int_equal(tuff_get_frame_times(test_graph).frame, 2);

    // The list starts with the screen, which is read first. The picture is 338 pixels a side, so a texel covers 21 or
    // 22 of them each way.
    const sighting first = click(programs, window_entry_y(1));
    assert_int_equal(first.orange + first.magenta, 338 * 338);
    assert_in_range(first.magenta, 21 * 21, 22 * 22);
    assert_int_equal(click(programs, window_entry_y(2)).orange, 0);
    assert_int_equal(click(programs, window_entry_y(1)).orange, first.orange);
    tuff_destroy_imgui(renderer);
    window_destroy_context();
}
