/* A thousand cubes, each with a texture of its own, culled by a compute pass and drawn by one indirect draw. No texture
 * is ever bound or declared: the shaders find them in the bindless heap. */
#include "example.h"

#define CGLM_FORCE_DEPTH_ZERO_TO_ONE
#include <cglm/cglm.h>
#include <stdio.h>

enum {
    CUBES = 1000,
    TEXTURE_SIDE = 16
};

typedef struct cube {
    float center[3];
    uint32_t texture_index;
} cube;

typedef struct scene {
    mat4 view_projection;
    vec4 planes[6];
    uint32_t cube_list, cube_count, sampler_index;
} scene;

/* Shows the texture's number as a mirrored pattern of bits, in a colour of its own. */
static tuff_image create_texture(tuff_device *device, uint32_t number) {
    uint32_t texels[TEXTURE_SIDE][TEXTURE_SIDE], hash = (number + 1) * 2654435761u;
    for (uint32_t y = 0; y < TEXTURE_SIDE; y++) {
        for (uint32_t x = 0; x < TEXTURE_SIDE; x++) {
            uint32_t column = (x < TEXTURE_SIDE / 2 ? x : TEXTURE_SIDE - 1 - x) / 2;
            texels[y][x] = hash >> (y / 2 * 4 + column) & 1 ? 0xFF404040u | hash >> 5 : 0xFF302828u;
        }
    }
    const tuff_image_desc desc = {.name = "pattern",
                                  .format = VK_FORMAT_R8G8B8A8_SRGB,
                                  .width = TEXTURE_SIDE,
                                  .height = TEXTURE_SIDE,
                                  .data = texels,
                                  .data_size = sizeof texels};
    return tuff_create_image(device, &desc);
}

static void create_cubes(tuff_device *device, cube cubes[CUBES], scene *scene) {
    for (uint32_t i = 0; i < CUBES; i++) {
        const uint32_t cell[3] = {i % 10, i / 10 % 10, i / 100};
        for (int axis = 0; axis < 3; axis++) {
            cubes[i].center[axis] = 3 * ((float)cell[axis] - 4.5f);
        }
        cubes[i].texture_index = tuff_get_heap_index(device, create_texture(device, i).value, TUFF_HEAP_SAMPLED_IMAGE);
    }
    tuff_buffer list = tuff_create_buffer(
        device, &(tuff_buffer_desc){.name = "cubes", .data = cubes, .data_size = CUBES * sizeof *cubes});
    scene->cube_list = tuff_get_heap_index(device, list.value, TUFF_HEAP_BUFFER);
    scene->cube_count = CUBES;
    scene->sampler_index =
        tuff_get_sampler_index(device, tuff_get_sampler(device, VK_FILTER_NEAREST, VK_SAMPLER_ADDRESS_MODE_REPEAT));
}

static void aim_camera(const example *app, scene *scene) {
    float angle = 0.4f + 0.2f * (float)app->time;
    mat4 view, projection;
    glm_lookat((vec3){0, 0, 0}, (vec3){sinf(angle), -0.25f, cosf(angle)}, (vec3){0, 1, 0}, view);
    glm_perspective(glm_rad(60), (float)app->width / (float)app->height, 0.1f, 50, projection);
    glm_mat4_mul(projection, view, scene->view_projection);
    glm_frustum_planes(scene->view_projection, scene->planes);
}

/* Fills `visible`, and returns the command that draws it. */
static tuff_buffer cull(tuff_graph *graph, tuff_program program, const scene *scene, tuff_buffer visible) {
    const VkDrawIndirectCommand nothing = {.vertexCount = 36};
    tuff_buffer command = tuff_upload_buffer(graph, "draw", &nothing, sizeof nothing);
    tuff_pass *pass = tuff_begin_pass(graph, &(tuff_pass_desc){.name = "cull"});
    tuff_bind_program(pass, program);
    tuff_bind_bytes(pass, "Scene", scene, sizeof *scene);
    tuff_bind_buffer(pass, "Visible", visible);
    tuff_bind_buffer(pass, "Draw", command);
    tuff_dispatch_threads(pass, CUBES, 1, 1);
    tuff_end_pass(pass);
    return command;
}

static void draw(example *app, tuff_program program, const scene *scene, tuff_buffer visible, tuff_buffer command) {
    tuff_image depth = tuff_declare_image(
        app->graph, &(tuff_image_desc){.name = "depth", .format = tuff_get_depth_format(app->device, false)});
    const tuff_render_pass_desc target = {
        .name = "cubes",
        .color = {{app->screen, .clear = true, .clear_color = {{0.01f, 0.012f, 0.02f, 1}}}},
        .depth = {depth, .clear = true},
        .y_up = true};
    tuff_pass *pass = tuff_begin_render_pass(app->graph, &target);
    tuff_bind_program(pass, program);
    tuff_bind_bytes(pass, "Scene", scene, sizeof *scene);
    tuff_bind_buffer(pass, "Visible", visible);
    tuff_draw_indirect(pass, &(tuff_indirect_desc){.commands = command});
    tuff_end_pass(pass);
}

/* Counts on the CPU the cubes whose bounding sphere, of this radius, is in view. */
static uint32_t count_in_view(cube cubes[CUBES], scene *scene, float radius) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < CUBES; i++) {
        bool inside = true;
        for (int plane = 0; plane < 6; plane++) {
            inside = inside && glm_vec3_dot(scene->planes[plane], cubes[i].center) + scene->planes[plane][3] >= -radius;
        }
        count += inside;
    }
    return count;
}

static void check_culling(example *app, cube cubes[CUBES], scene *scene, tuff_buffer command) {
    const VkDrawIndirectCommand *drawn = tuff_get(app->graph, command).data;
    if (!drawn) {
        return;
    }
    printf("drew %u of %u cubes\n", drawn->instanceCount, CUBES);
    if (drawn->instanceCount < count_in_view(cubes, scene, 0.86f) ||
        drawn->instanceCount > count_in_view(cubes, scene, 0.88f)) {
        example_fail(app, "the CPU counts %u cubes in view", count_in_view(cubes, scene, 0.87f));
    }
}

int main(int argc, char **argv) {
    example *app = example_open(argc, argv,
                                &(example_desc){.name = "bindless",
                                                .about = "1,000 textures, culled by compute, in one indirect draw",
                                                .device.required_features = TUFF_FEATURE_BINDLESS});
    tuff_program cull_program = example_program(app, "cull.comp", NULL);
    tuff_program cube_program = example_program(app, "cube.vert", "cube.frag");
    static cube cubes[CUBES];
    scene scene = {0};
    create_cubes(app->device, cubes, &scene);

    while (example_frame(app)) {
        aim_camera(app, &scene);
        tuff_buffer visible =
            tuff_declare_buffer(app->graph, &(tuff_buffer_desc){.name = "visible", .size = CUBES * sizeof(uint32_t)});
        tuff_buffer command = cull(app->graph, cull_program, &scene, visible);
        draw(app, cube_program, &scene, visible, command);
        if (app->last) {
            check_culling(app, cubes, &scene, command);
        }
    }
    return example_close(app);
}
