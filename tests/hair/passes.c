/* Which passes run, and what a frame costs once it is warm. */
#include "tests.h"

#include <stdio.h>
#include <string.h>

static void run_frame(renderer *renderer, const settings *settings, tuff_image screen) {
    hair_draw(renderer, test_graph, settings, STEP, screen);
    expect_ok(tuff_run(test_graph));
}

/* Gives the names of the passes that the latest frame recorded and did not run. */
static const char *skipped_passes(void) {
    static char names[1024];
    expect_ok(tuff_wait_idle(test_device));
    tuff_frame_times times = tuff_get_frame_times(test_graph);
    names[0] = '\0';
    for (uint32_t i = 0; i < times.pass_count; i++) {
        if (!times.passes[i].ran) {
            (void)snprintf(names + strlen(names), sizeof names - strlen(names), "%s; ", times.passes[i].name);
        }
    }
    return names;
}

GPU_TEST(a_toggle_culls_the_passes_of_its_effect) {
    // The clear is that of the empty shadow map, and the lists are counted only to be viewed.
    static const char *const skipped[EFFECT_COUNT] = {
        [EFFECT_SIMULATION] = "clear; count lists; ",
        [EFFECT_SHADOWS] = "key shadow; rim shadow; count lists; ",
        [EFFECT_SUBSURFACE] = "clear; copy; subsurface x; subsurface y; count lists; ",
        [EFFECT_EDGES] = "clear; smooth edges; count lists; ",
        [EFFECT_HAIR] = "grow strands; clear; light strands; fill; build lists; resolve lists; count lists; ",
        [EFFECT_OCCLUSION] = "clear; occlusion; occlusion x; occlusion y; count lists; ",
        [EFFECT_TONE_CURVE] = "clear; count lists; ",
    };
    renderer renderer = renderer_create(test_device, test_programs(), test_box());
    tuff_image screen = test_screen(33, 19);
    tuff_inspect(test_graph, &(tuff_inspect_desc){.timing = true});
    for (int effect = 0; effect < EFFECT_COUNT; effect++) {
        settings settings = default_settings;
        settings.effects[effect] = false;
        run_frame(&renderer, &settings, screen);
        assert_string_equal(skipped_passes(), skipped[effect]);
    }
    assert_int_equal(renderer.steps, EFFECT_COUNT - 1);
    renderer_destroy(&renderer);
}

GPU_TEST(each_view_shows_an_image_in_place_of_the_tone_map) {
    enum {
        WIDTH = 48,
        HEIGHT = 27
    };
    static uint32_t pixels[WIDTH * HEIGHT];
    renderer renderer = renderer_create(test_device, test_programs(), test_box());
    tuff_image screen = test_screen(WIDTH, HEIGHT);
    tuff_inspect(test_graph, &(tuff_inspect_desc){.timing = true});
    settings settings = default_settings;
    for (settings.view = VIEW_FINAL + 1; settings.view < VIEW_COUNT; settings.view++) {
        run_frame(&renderer, &settings, screen);
        expect_text(skipped_passes(), "tone map; ");
        expect_ok(tuff_read_image(test_device, screen, NULL, pixels, sizeof pixels));
        assert_memory_not_equal(pixels, pixels + 1, sizeof pixels - sizeof *pixels);
    }
    renderer_destroy(&renderer);
}

/* Three sets of positions and two frames in flight come round together every six frames. */
GPU_TEST(a_warm_frame_makes_no_vulkan_object_and_no_heap_call) {
    renderer renderer = renderer_create(test_device, test_programs(), test_box());
    tuff_image screen = test_screen(32, 18);
    tuff_inspect(test_graph, &(tuff_inspect_desc){.timing = true});
    uint64_t objects = 0, heap_calls = 0;
    for (int frame = 0; frame < 14; frame++) {
        if (frame == 8) {
            objects = tuff_get_device_stats(test_device).vulkan_objects_made;
            heap_calls = test_device_heap.allocations;
        }
        run_frame(&renderer, &default_settings, screen);
    }
    assert_int_equal(tuff_get_device_stats(test_device).vulkan_objects_made, objects);
    assert_int_equal(test_device_heap.allocations, heap_calls);
    renderer_destroy(&renderer);
}
