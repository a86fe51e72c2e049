/* A ray-traced scene with shadows and reflections: cubes of triangles, spheres in boxes, and one cube that moves. */
#include "example.h"

#include <math.h>

enum {
    CUBE_GROUP,
    SPHERE_GROUP
};

static tuff_accel build_cube(tuff_graph *graph) {
    const float corners[8][3] = {{-1, -1, -1}, {1, -1, -1}, {-1, 1, -1}, {1, 1, -1},
                                 {-1, -1, 1},  {1, -1, 1},  {-1, 1, 1},  {1, 1, 1}};
    const uint32_t indices[6][6] = {{0, 4, 2, 2, 4, 6}, {1, 3, 5, 5, 3, 7}, {0, 1, 4, 4, 1, 5},
                                    {2, 6, 3, 3, 6, 7}, {0, 2, 1, 1, 2, 3}, {4, 5, 6, 6, 5, 7}};
    const tuff_accel_geometry geometry = {.vertices = tuff_upload_buffer(graph, "corners", corners, sizeof corners),
                                          .indices = tuff_upload_buffer(graph, "indices", indices, sizeof indices)};
    return tuff_build_accel(graph, &(tuff_accel_desc){.name = "cube", .geometries = &geometry, .geometry_count = 1});
}

static tuff_accel build_sphere(tuff_graph *graph) {
    const VkAabbPositionsKHR box = {-1, -1, -1, 1, 1, 1};
    const tuff_accel_geometry geometry = {.boxes = tuff_upload_buffer(graph, "box", &box, sizeof box)};
    return tuff_build_accel(graph, &(tuff_accel_desc){.name = "sphere", .geometries = &geometry, .geometry_count = 1});
}

static tuff_program create_program(example *app) {
    const tuff_shader_desc sky = example_shader("sky.rmiss");
    const tuff_hit_group groups[] = {
        [CUBE_GROUP] = {.closest_hit = example_shader("cube.rchit")},
        [SPHERE_GROUP] = {.closest_hit = example_shader("sphere.rchit"), .intersection = example_shader("sphere.rint")},
    };
    const tuff_ray_program_desc desc = {.generation = example_shader("camera.rgen"),
                                        .misses = &sky,
                                        .miss_count = 1,
                                        .hit_groups = groups,
                                        .hit_group_count = 2,
                                        .options = &(tuff_program_desc){.includes = example_includes()}};
    return tuff_create_ray_program(app->device, &desc);
}

/* Builds the top level in the first frame, and updates it in the others. */
static void place_instances(example *app, tuff_accel *scene, tuff_accel cube, tuff_accel sphere) {
    float angle = 0.9f + (float)app->time, c = 0.5f * cosf(angle), s = 0.5f * sinf(angle);
    const tuff_accel_instance instances[] = {
        {cube, {{7, 0, 0, 0}, {0, 0.1f, 0, -0.1f}, {0, 0, 5, 0}}, 0xD8D4CC, CUBE_GROUP},
        {cube, {{0.5f, 0, 0.3f, -3.6f}, {0, 1.4f, 0, 1.4f}, {-0.3f, 0, 0.5f, -1.5f}}, 0x50A070, CUBE_GROUP},
        {sphere, {{1.2f, 0, 0, 0}, {0, 1.2f, 0, 1.2f}, {0, 0, 1.2f, 0}}, 0x6088E0, SPHERE_GROUP},
        {sphere, {{0.5f, 0, 0, -2.6f}, {0, 0.5f, 0, 0.5f}, {0, 0, 0.5f, 2.8f}}, 0xF0C040, SPHERE_GROUP},
        {cube, {{c, 0, s, 5 * s}, {0, 0.5f, 0, 0.9f}, {-s, 0, c, 5 * c}}, 0xE05040, CUBE_GROUP},
    };
    const tuff_accel_desc desc = {.name = "scene", .instances = instances, .instance_count = 5, .updatable = true};
    if (app->frame == 0) {
        *scene = tuff_build_accel(app->graph, &desc);
    } else {
        tuff_update_accel(app->graph, *scene, &desc);
    }
}

int main(int argc, char **argv) {
    example *app = example_open(argc, argv,
                                &(example_desc){.name = "rays",
                                                .about = "A ray-traced scene with shadows and a moving instance",
                                                .device.required_features = TUFF_FEATURE_RAY_PIPELINES});
    tuff_program program = create_program(app);
    tuff_accel cube = build_cube(app->graph), sphere = build_sphere(app->graph), scene = {0};

    while (example_frame(app)) {
        place_instances(app, &scene, cube, sphere);
        tuff_image picture = tuff_declare_image(
            app->graph,
            &(tuff_image_desc){.name = "picture", .format = VK_FORMAT_R16G16B16A16_SFLOAT, .similar_to = app->screen});
        tuff_pass *pass = tuff_begin_pass(app->graph, &(tuff_pass_desc){.name = "trace"});
        tuff_bind_program(pass, program);
        tuff_bind_accel(pass, "scene", scene);
        tuff_bind_image(pass, "picture", picture);
        tuff_trace_over(pass, picture);
        tuff_end_pass(pass);
        tuff_blit(app->graph, picture, app->screen, VK_FILTER_NEAREST);
    }
    return example_close(app);
}
