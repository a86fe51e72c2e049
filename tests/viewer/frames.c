/* What goes from frame to frame, and what a frame costs. */
#include "tests.h"

#include <string.h>

static const vec3s disc_center = {{0.3f, 0.1f, 0}};

/* A white disc, of radius 0.25, on black. */
static void show_white_disc(void) {
    begin_scene();
    material *white = scene_add_material(&test_scene);
    white->unlit = true;
    mesh sphere = shape_sphere(&test_scene);
    scene_add_part(&test_scene, sphere, white,
                   glms_scale(glms_translate_make(disc_center), (vec3s){{0.25f, 0.25f, 0.001f}}));
    scene_end(&test_scene);
    light_evenly(0);
}

/* The sum of the light on the screen, in z, and its centre. */
static vec3s weigh_pixels(void) {
    vec3s sum = {0};
    for (int y = 0; y < HEIGHT; y++) {
        for (int x = 0; x < WIDTH; x++) {
            sum = glms_vec3_muladds((vec3s){{(float)x + 0.5f, (float)y + 0.5f, 1}}, test_pixels[y][x].x, sum);
        }
    }
    return (vec3s){{sum.x / sum.z, sum.y / sum.z, sum.z}};
}

/* How far the picture is from the disc's true coverage of each pixel, summed over them. */
static float coverage_error(void) {
    vec2s center = place_on_screen(disc_center);
    float radius = HEIGHT / (2 * tanf(FIELD_OF_VIEW / 2)) * 0.25f / 3, error = 0;
    for (int y = 0; y < HEIGHT; y++) {
        for (int x = 0; x < WIDTH; x++) {
            float distance = hypotf((float)x + 0.5f - center.x, (float)y + 0.5f - center.y);
            error += fabsf(test_pixels[y][x].x - glm_clamp_zo(radius + 0.5f - distance));
        }
    }
    return error;
}

GPU_TEST(antialiasing_nears_the_true_coverage_and_follows_the_camera) {
    show_white_disc();
    draw_frames(1);
    float jagged = coverage_error();
    test_settings.effects[EFFECT_ANTIALIASING] = true;
    draw_frames(12);
    assert_true(coverage_error() < jagged / 2);
    // The disc moves by several pixels. Only a history that is read from where it was keeps the edge smooth.
    test_settings.orbit.target = (vec3s){{0.37f, -0.21f, 0}};
    draw_frames(1);
    assert_true(coverage_error() < jagged / 2);
}

GPU_TEST(bloom_spreads_light_and_keeps_its_sum_and_centre) {
    show_white_disc();
    draw_frames(1);
    vec3s sharp = weigh_pixels(), beside = {{0.7f, 0.1f, 0}};
    expect_light(pixel_at(beside), 0, 0, 0, 0);
    test_settings.effects[EFFECT_BLOOM] = true;
    test_settings.bloom = 0.5f;
    draw_frames(1);
    vec3s soft = weigh_pixels();
    assert_true(pixel_at(beside).x > 0.01f);
    assert_float_equal(soft.z / sharp.z, 1, 0.02);
    assert_float_equal(soft.x, sharp.x, 0.1);
    assert_float_equal(soft.y, sharp.y, 0.1);
}

GPU_TEST(exposure_starts_right_and_adapts_with_a_time_constant_of_half_a_second) {
    const float grey = 0.3f;
    show_white_disc();
    test_settings.effects[EFFECT_AUTO_EXPOSURE] = true;
    test_settings.orbit.target.y = 10;
    light_evenly(64);
    draw_frames(1);
    expect_light(glms_vec3(test_pixels[0][0]), grey, grey, grey, 0.003f);
    light_evenly(4);
    draw_frames(1);
    assert_float_equal(test_viewer.exposure_seen, grey / 64, 1e-5);
    draw_frames(5);
    float expected = grey * exp2f(-4 * expf(-0.1f / 0.5f));
    expect_light(glms_vec3(test_pixels[0][0]), expected, expected, expected, 0.001f);
}

static void show_temple(void) {
    begin_scene();
    scene_destroy(&test_scene);
    assert_null(scene_make_temple(&test_scene, test_device));
    test_settings = viewer_defaults;
    test_settings.orbit = test_scene.home;
    viewer_light(&test_viewer, test_graph, &test_settings, (tuff_image){0});
}

/* Poison shows that nothing reads what was not written. */
GPU_TEST(the_temple_is_the_same_without_optimizations_and_has_no_nan) {
    static vec4s usual[HEIGHT][WIDTH];
    show_temple();
    test_viewer.frames = 0;
    draw_frames(2);
    memcpy(usual, test_pixels, sizeof usual);
    assert_float_equal(weigh_pixels().z / (WIDTH * HEIGHT), 0.3, 0.15);

    tuff_destroy_graph(test_graph);
    const tuff_debug_flags debug = TUFF_DEBUG_NO_OPTIMIZE | TUFF_DEBUG_POISON | TUFF_DEBUG_FIND_NAN;
    test_graph = tuff_create_graph(test_device, &(tuff_graph_desc){.debug = debug});
    test_viewer.frames = 0;
    draw_frames(2);
    assert_memory_equal(test_pixels, usual, sizeof usual);
}

GPU_TEST(a_screen_of_any_size_can_follow_any_other) {
    static const uint32_t sizes[][2] = {{1, 1}, {3, 70}, {41, 2}};
    show_white_disc();
    memcpy(test_settings.effects, viewer_defaults.effects, sizeof test_settings.effects);
    for (int i = 0; i < 3; i++) {
        const tuff_image_desc desc = {
            .format = VK_FORMAT_R32G32B32A32_SFLOAT, .width = sizes[i][0], .height = sizes[i][1]};
        viewer_draw(&test_viewer, test_graph, &test_scene, &test_settings, 0, tuff_create_image(test_device, &desc));
        expect_ok(tuff_run(test_graph));
    }
    assert_int_equal(test_count_warnings(NULL), 0);
}

GPU_TEST(a_warm_frame_makes_no_vulkan_object_while_the_camera_turns) {
    show_white_disc();
    memcpy(test_settings.effects, viewer_defaults.effects, sizeof test_settings.effects);
    tuff_image screen = tuff_create_image(
        test_device, &(tuff_image_desc){.format = VK_FORMAT_R32G32B32A32_SFLOAT, .width = 16, .height = 16});
    uint64_t objects = 0;
    for (int frame = 0; frame < 14; frame++) {
        if (frame == 8) {
            objects = tuff_get_device_stats(test_device).vulkan_objects_made;
        }
        test_settings.orbit.yaw += 0.5f;
        viewer_draw(&test_viewer, test_graph, &test_scene, &test_settings, 1.0f / 60, screen);
        expect_ok(tuff_run(test_graph));
    }
    assert_int_equal(tuff_get_device_stats(test_device).vulkan_objects_made, objects);
}
