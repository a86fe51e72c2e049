#include "tests.h"

viewer test_viewer;
scene test_scene;
settings test_settings;
vec4s test_pixels[HEIGHT][WIDTH];

static tuff_image screen;

void begin_scene(void) {
    if (!test_viewer.device) {
        test_viewer = viewer_create(&(example){.device = test_device}, 32);
        screen = tuff_create_image(test_device, &(tuff_image_desc){.name = "screen",
                                                                   .format = VK_FORMAT_R32G32B32A32_SFLOAT,
                                                                   .width = WIDTH,
                                                                   .height = HEIGHT});
    }
    scene_destroy(&test_scene);
    assert_true(scene_begin(&test_scene, test_device, (scene_counts){4000, 24000, 16, 16}));
    test_scene.radius = 3;
    test_scene.floor_radius = 100;
    test_settings = (settings){.effects[EFFECT_FLOOR] = true, .orbit.distance = 3};
}

static void light_with(const tuff_image_desc *desc) {
    tuff_image picture = tuff_create_image(test_device, desc);
    viewer_light(&test_viewer, test_graph, &test_settings, picture);
    tuff_destroy_image(test_device, picture);
}

void light_evenly(float brightness) {
    const vec4s texel = glms_vec4_broadcast(brightness);
    light_with(&(tuff_image_desc){
        .format = VK_FORMAT_R32G32B32A32_SFLOAT, .width = 1, .data = &texel, .data_size = sizeof texel});
}

void light_with_sun(float brightness, vec3s direction) {
    enum {
        ROWS = 64,
        COLUMNS = 2 * ROWS
    };
    const float radius = 0.08f; // A bell of this radius covers a solid angle of pi times its square.
    static vec4s texels[ROWS][COLUMNS];
    for (int row = 0; row < ROWS; row++) {
        for (int column = 0; column < COLUMNS; column++) {
            float down = GLM_PIf * ((float)row + 0.5f) / ROWS, around = GLM_PIf * (((float)column + 0.5f) / ROWS - 1);
            vec3s here = {{sinf(down) * cosf(around), cosf(down), sinf(down) * sinf(around)}};
            float off = glms_vec3_distance(here, direction) / radius;
            texels[row][column] = glms_vec4_broadcast(brightness + expf(-off * off) / (radius * radius));
        }
    }
    light_with(&(tuff_image_desc){.format = VK_FORMAT_R32G32B32A32_SFLOAT,
                                  .width = COLUMNS,
                                  .height = ROWS,
                                  .data = texels,
                                  .data_size = sizeof texels});
}

void draw_frames(int count) {
    for (int i = 0; i < count; i++) {
        viewer_draw(&test_viewer, test_graph, &test_scene, &test_settings, 1.0f / 60, screen);
        expect_ok(tuff_run(test_graph));
    }
    expect_ok(tuff_read_image(test_device, screen, NULL, test_pixels, sizeof test_pixels));
    assert_int_equal(test_count_warnings(NULL), 0);
}

vec2s place_on_screen(vec3s point) {
    const orbit *orbit = &test_settings.orbit;
    vec3s seen = glms_vec3_rotate(glms_vec3_sub(point, orbit->target), -orbit->yaw, GLMS_YUP);
    seen = glms_vec3_rotate(seen, orbit->pitch, GLMS_XUP);
    float scale = HEIGHT / (2 * tanf(FIELD_OF_VIEW / 2) * (orbit->distance - seen.z));
    return (vec2s){{WIDTH / 2.0f + scale * seen.x, HEIGHT / 2.0f - scale * seen.y}};
}

vec3s pixel_at(vec3s point) {
    vec2s place = place_on_screen(point);
    assert_true(place.x >= 0 && place.x < WIDTH && place.y >= 0 && place.y < HEIGHT);
    return glms_vec3(test_pixels[(int)place.y][(int)place.x]);
}

void test_expect_light(test_place place, vec3s actual, vec3s expected, float tolerance) {
    for (int i = 0; i < 3; i++) {
        if (!(fabsf(actual.raw[i] - expected.raw[i]) <= tolerance)) {
            fail_msg("%s:%d: (%g, %g, %g) is not within %g of (%g, %g, %g)", place.file, place.line, actual.x, actual.y,
                     actual.z, tolerance, expected.x, expected.y, expected.z);
        }
    }
}

int main(void) {
    int status = run_gpu_suite(NULL);
    test_scene.count = (scene_counts){0}; // The device is gone, with all that it had.
    test_scene.vertex_buffer = test_scene.index_buffer = (tuff_buffer){0};
    scene_destroy(&test_scene);
    return status;
}
