/* The light, against what can be worked out by hand or by plain integration. */
#include "tests.h"

static material *add_grey(float grey, float metallic, float roughness) {
    material *made = scene_add_material(&test_scene);
    made->base_color = (vec4s){{grey, grey, grey, 1}};
    made->metallic = metallic;
    made->roughness = roughness;
    return made;
}

static void add_ball(mesh sphere, const material *material, vec3s center, float radius) {
    scene_add_part(&test_scene, sphere, material, glms_scale_uni(glms_translate_make(center), radius));
}

GPU_TEST(white_things_vanish_in_a_furnace) {
    begin_scene();
    mesh sphere = shape_sphere(&test_scene);
    for (int i = 0; i < 6; i++) {
        int column = i % 3, row = i / 3;
        add_ball(sphere, add_grey(1, (float)row, (float)column / 2), (vec3s){{(float)column - 1, (float)row - 0.5f}},
                 0.45f);
    }
    scene_end(&test_scene);
    light_evenly(2);
    draw_frames(1);
    for (int i = 0; i < WIDTH * HEIGHT; i++) {
        expect_light(glms_vec3(test_pixels[i / WIDTH][i % WIDTH]), 2, 2, 2, 0.02f);
    }
    // They are there: a smooth metal shows its colour where it faces the camera.
    test_scene.materials[3].base_color = (vec4s){{0.9f, 0.5f, 0.1f, 1}};
    draw_frames(1);
    expect_light(pixel_at((vec3s){{-1, 0.5f, 0}}), 1.8f, 1, 0.2f, 0.03f);
}

/* glTF's specular term, from its specification, times the cosine of the light. */
static double mirrored_light(vec3s view, vec3s light, double roughness, double f0) {
    vec3s halfway = glms_normalize(glms_vec3_add(view, light));
    double a2 = pow(roughness, 4), n_l = light.z, n_v = view.z;
    double density = a2 / (GLM_PI * pow(halfway.z * halfway.z * (a2 - 1) + 1, 2));
    double visibility = 0.5 / (n_l * sqrt(n_v * n_v * (1 - a2) + a2) + n_v * sqrt(n_l * n_l * (1 - a2) + a2));
    return (f0 + (1 - f0) * pow(1 - glms_vec3_dot(view, halfway), 5)) * density * visibility * n_l;
}

GPU_TEST(the_table_of_reflectance_is_the_integral_over_the_hemisphere) {
    enum {
        SIDE = 32,
        RINGS = 100
    };
    begin_scene();
    light_evenly(1);
    tuff_image floats = tuff_declare_image(test_graph, &(tuff_image_desc){.format = VK_FORMAT_R32G32B32A32_SFLOAT});
    tuff_blit(test_graph, test_viewer.sky.reflectance, floats, VK_FILTER_NEAREST);
    const float *table = read_image_bytes(floats, sizeof(vec4s) * SIDE * SIDE);
    static const int texels[][2] = {{31, 31}, {8, 16}, {20, 22}, {5, 28}};
    for (int i = 0; i < 4; i++) {
        float n_v = (float)texels[i][0] / (SIDE - 1), roughness = (float)texels[i][1] / (SIDE - 1);
        vec3s view = {{sqrtf(1 - n_v * n_v), 0, n_v}};
        double white = 0, black = 0;
        for (int ray = 0; ray < RINGS * RINGS; ray++) {
            int ring = ray / RINGS;
            float z = ((float)ring + 0.5f) / RINGS, angle = GLM_PIf * ((float)(ray % RINGS) + 0.5f) / RINGS;
            vec3s light = {{sqrtf(1 - z * z) * cosf(angle), sqrtf(1 - z * z) * sinf(angle), z}};
            white += mirrored_light(view, light, roughness, 1) * 2 * GLM_PI / (RINGS * RINGS);
            black += mirrored_light(view, light, roughness, 0) * 2 * GLM_PI / (RINGS * RINGS);
        }
        const float *entry = table + 4 * (texels[i][1] * SIDE + texels[i][0]);
        assert_float_equal(entry[0] + entry[1], white, 0.015);
        assert_float_equal(entry[1], black, 0.003);
    }
}

/* The sky is a cube that is bright above and has one colour on each other face. */
GPU_TEST(a_mirror_shows_the_face_of_a_cube_that_is_behind_the_camera_and_a_matte_floor_its_share_of_each) {
    static const float colors[6][4] = {{1, 0, 0}, {0, 1, 0}, {1, 1, 1}, {0, 0, 0}, {0, 0, 1}, {1, 1, 0}};
    static vec4s texels[6][32 * 32];
    for (int i = 0; i < 6 * 32 * 32; i++) {
        const float *color = colors[i / 1024];
        texels[i / 1024][i % 1024] = (vec4s){{color[0], color[1], color[2], 1}};
    }
    begin_scene();
    tuff_image cube = tuff_create_image(test_device, &(tuff_image_desc){.format = VK_FORMAT_R32G32B32A32_SFLOAT,
                                                                        .width = 32,
                                                                        .type = TUFF_IMAGE_CUBE,
                                                                        .data = texels,
                                                                        .data_size = sizeof texels});
    add_ball(shape_sphere(&test_scene), add_grey(1, 1, 0), GLMS_VEC3_ZERO, 0.6f);
    scene_add_floor(&test_scene, add_grey(1, 0, 1), -1, 100);
    scene_end(&test_scene);
    viewer_light(&test_viewer, test_graph, &test_settings, cube);
    draw_frames(1);
    expect_light(pixel_at(GLMS_VEC3_ZERO), 0, 0, 1, 0.05f);
    expect_light(pixel_at((vec3s){{0, 1, 0}}), 1, 1, 0, 0.01f);
    // The view factor from the middle of a cube to its top is 0.554, which leaves 0.1115 for each side.
    expect_light(pixel_at((vec3s){{1, -1, 0}}), 0.777f, 0.777f, 0.666f, 0.01f);

    test_settings.sky_yaw = GLM_PI_2f; // This brings -x round to +z.
    viewer_light(&test_viewer, test_graph, &test_settings, cube);
    draw_frames(1);
    expect_light(pixel_at(GLMS_VEC3_ZERO), 0, 1, 0, 0.05f);
}

GPU_TEST(the_sun_of_a_panorama_lights_a_floor_by_its_cosine_and_casts_shadows_near_and_far) {
    const vec3s sun = {{-0.6f, 0.64f, 0.48f}};
    const vec3s balls[] = {{{-0.7f, 0.5f, 1.2f}}, {{-0.6f, 0.8f, -0.8f}}, {{0.5f, 1.5f, -4}}};
    begin_scene();
    mesh sphere = shape_sphere(&test_scene);
    const material *grey = add_grey(0.5f, 0, 1);
    for (int i = 0; i < 3; i++) {
        add_ball(sphere, grey, balls[i], balls[i].y / 2);
    }
    scene_add_floor(&test_scene, grey, 0, 100);
    scene_end(&test_scene);
    test_scene.radius = 6;
    test_settings.orbit = (orbit){.target = {{0, 0, -0.5f}}, .pitch = 0.5f, .distance = 4};
    light_with_sun(0.01f, sun);
    expect_light(test_viewer.sky.sun_direction, sun.x, sun.y, sun.z, 0.01f);
    expect_light(test_viewer.sky.sun_color, GLM_PIf, GLM_PIf, GLM_PIf, 0.25f);

    const float lit = 0.5f * sun.y;
    for (int with_shadows = 0; with_shadows < 2; with_shadows++) {
        test_settings.effects[EFFECT_SHADOWS] = with_shadows;
        draw_frames(1);
        expect_light(pixel_at((vec3s){{1.3f, 0, 0.5f}}), lit, lit, lit, 0.03f);
        for (int i = 0; i < 3; i++) {
            float expected = with_shadows ? 0 : lit;
            expect_light(pixel_at(glms_vec3_muladds(sun, -balls[i].y / sun.y, balls[i])), expected, expected, expected,
                         0.04f);
        }
    }
}

GPU_TEST(occlusion_leaves_a_flat_floor_alone_and_hides_up_to_half_the_sky_in_a_corner) {
    static const outline_point wall[] = {{1, 0}, {1, 2}};
    begin_scene();
    const material *dark = add_grey(0.1f, 0, 1);
    scene_add_part(&test_scene, shape_turned(&test_scene, wall, 2, 64), dark, GLMS_MAT4_IDENTITY);
    scene_add_floor(&test_scene, dark, 0, 100);
    scene_end(&test_scene);
    test_settings.orbit = (orbit){.target = {{0, 0, 1}}, .pitch = 0.7f, .distance = 3};
    light_evenly(1);
    float open[2] = {0}, corner[2] = {0};
    for (int on = 0; on < 2; on++) {
        test_settings.effects[EFFECT_OCCLUSION] = on;
        draw_frames(1);
        open[on] = pixel_at((vec3s){{0, 0, 2}}).x;
        corner[on] = pixel_at((vec3s){{0, 0, 1.02f}}).x;
    }
    assert_float_equal(open[1] / open[0], 1, 0.02);
    assert_float_equal(corner[1] / corner[0], 0.65, 0.15);
}
