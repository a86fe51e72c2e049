/* A knot made of meshlets, each in its own colour. A task shader drops those that face away, and a mesh shader draws
 * the rest. */
#include "example.h"

#define CGLM_FORCE_DEPTH_ZERO_TO_ONE
#include <cglm/cglm.h>

enum {
    SIDE = 5, /* of a meshlet, in vertices */
    VERTICES = SIDE * SIDE,
    ALONG = 96,
    AROUND = 8,
    MESHLETS = ALONG * AROUND,
    MESHLETS_PER_TASK = 32
};

typedef struct vertex {
    vec4 position, normal;
} vertex;

typedef struct bounds {
    vec3 center;
    float radius;
    vec3 axis;
    float cone_sine;
} bounds;

typedef struct camera {
    mat4 view_projection;
    vec3 eye;
    uint32_t meshlet_count;
} camera;

static void trefoil(float t, vec3 point) {
    glm_vec3_copy((vec3){sinf(t) + 2 * sinf(2 * t), cosf(t) - 2 * cosf(2 * t), -sinf(3 * t)}, point);
}

/* A point of the tube around the knot; both arguments go from 0 to 1. */
static vertex tube_vertex(float along, float around) {
    float t = 2 * GLM_PIf * along, angle = 2 * GLM_PIf * around;
    vec3 center, tangent, side, up;
    trefoil(t, center);
    trefoil(t + 0.01f, tangent);
    glm_vec3_sub(tangent, center, tangent);
    glm_vec3_crossn(tangent, (vec3){0, 0, 1}, side);
    glm_vec3_crossn(side, tangent, up);
    vertex result = {.position[3] = 1};
    for (int i = 0; i < 3; i++) {
        result.normal[i] = cosf(angle) * side[i] + sinf(angle) * up[i];
        result.position[i] = center[i] + 0.55f * result.normal[i];
    }
    return result;
}

static bounds build_meshlet(uint32_t meshlet, vertex vertices[VERTICES]) {
    for (uint32_t i = 0; i < VERTICES; i++) {
        uint32_t along = meshlet / AROUND * (SIDE - 1) + i / SIDE, around = meshlet % AROUND * (SIDE - 1) + i % SIDE;
        vertices[i] = tube_vertex((float)along / (ALONG * (SIDE - 1)), (float)around / (AROUND * (SIDE - 1)));
    }
    bounds result = {0};
    glm_vec3(vertices[VERTICES / 2].position, result.center);
    glm_vec3(vertices[VERTICES / 2].normal, result.axis);
    float cosine = 1;
    for (uint32_t i = 0; i < VERTICES; i++) {
        result.radius = fmaxf(result.radius, glm_vec3_distance(result.center, vertices[i].position));
        cosine = fminf(cosine, glm_vec3_dot(result.axis, vertices[i].normal));
    }
    result.cone_sine = sqrtf(1 - cosine * cosine);
    return result;
}

static camera aim_camera(const example *app) {
    float angle = 0.35f + 0.5f * (float)app->time;
    camera result = {.eye = {9 * sinf(angle), 1.5f, 9 * cosf(angle)}, .meshlet_count = MESHLETS};
    mat4 view, projection;
    glm_lookat(result.eye, (vec3){0, -0.3f, 0}, (vec3){0, 1, 0}, view);
    glm_perspective(glm_rad(45), (float)app->width / (float)app->height, 1, 20, projection);
    glm_mat4_mul(projection, view, result.view_projection);
    return result;
}

int main(int argc, char **argv) {
    example *app = example_open(argc, argv,
                                &(example_desc){.name = "meshlets",
                                                .about = "Meshlets, culled by a task shader and drawn by a mesh shader",
                                                .device.required_features = TUFF_FEATURE_MESH_SHADERS});
    tuff_program program = example_create_program(
        app, &(tuff_program_desc){
                 .shaders = {{.path = "meshlet.task"}, {.path = "meshlet.mesh"}, {.path = "meshlet.frag"}}});
    static vertex vertices[MESHLETS][VERTICES];
    static bounds meshlets[MESHLETS];
    for (uint32_t i = 0; i < MESHLETS; i++) {
        meshlets[i] = build_meshlet(i, vertices[i]);
    }
    tuff_buffer vertex_buffer = tuff_create_buffer(
        app->device, &(tuff_buffer_desc){.name = "vertices", .data = vertices, .data_size = sizeof vertices});
    tuff_buffer meshlet_buffer = tuff_create_buffer(
        app->device, &(tuff_buffer_desc){.name = "meshlets", .data = meshlets, .data_size = sizeof meshlets});

    while (example_frame(app)) {
        const camera view = aim_camera(app);
        tuff_image depth = tuff_declare_image(
            app->graph, &(tuff_image_desc){.name = "depth", .format = tuff_get_depth_format(app->device, false)});
        const tuff_render_pass_desc target = {
            .name = "knot",
            .color = {{app->screen, .clear = true, .clear_color = {{0.01f, 0.012f, 0.02f, 1}}}},
            .depth = {depth, .clear = true},
            .y_up = true};
        tuff_pass *pass = tuff_begin_render_pass(app->graph, &target);
        tuff_bind_program(pass, program);
        tuff_bind_buffer(pass, "Meshlets", meshlet_buffer);
        tuff_bind_buffer(pass, "Vertices", vertex_buffer);
        tuff_push(pass, &view, sizeof view);
        tuff_draw_mesh_tasks(pass, (MESHLETS + MESHLETS_PER_TASK - 1) / MESHLETS_PER_TASK, 1, 1);
        tuff_end_pass(pass);
    }
    return example_close(app);
}
