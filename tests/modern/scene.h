/* What the ray tests share. Ray i starts at (i + 0.25, 0.25, 0), and goes along z. */
#ifndef TUFF_TESTS_MODERN_SCENE_H
#define TUFF_TESTS_MODERN_SCENE_H

#include "draw/canvas.h"

enum {
    RAYS = 4
};

#define MISS (-1)

/* GLSL: the scene, a float for each ray, and where a ray starts. */
#define SCENE                                                              \
    "layout(binding = 0) uniform accelerationStructureEXT scene;\n"        \
    "layout(binding = 1) writeonly buffer Results { float results[]; };\n" \
    "vec3 origin(uint ray) { return vec3(ray + 0.25, 0.25, 0); }\n"

/* The vertices of a triangle that ray 0 hits at this distance. */
tuff_buffer triangle_at(float distance);

/* Each builds a structure in test_graph. */
#define build_bottom(...)        \
    tuff_build_accel(test_graph, \
                     &(tuff_accel_desc){.geometries = &(tuff_accel_geometry){__VA_ARGS__}, .geometry_count = 1})
#define build_top(...) tuff_build_accel(test_graph, &(tuff_accel_desc){.name = "scene", INSTANCES(__VA_ARGS__)})
#define INSTANCES(...)                                       \
    .instances = (const tuff_accel_instance[]){__VA_ARGS__}, \
    .instance_count = sizeof((const tuff_accel_instance[]){__VA_ARGS__}) / sizeof(tuff_accel_instance)

#define MOVED(x, z) .transform = {{1, 0, 0, x}, {0, 1, 0, 0}, {0, 0, 1, z}}

/* Begins a pass with a program that has SCENE, and declares its results. */
tuff_pass *begin_tracing(tuff_program program, tuff_accel scene, tuff_buffer *results);

#define expect_distances(results, ...) expect_distances_at(TEST_HERE, results, (const float[RAYS]){__VA_ARGS__})
void expect_distances_at(test_place place, tuff_buffer results, const float expected[RAYS]);

#endif
