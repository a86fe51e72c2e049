/* An indexed, textured, mip-mapped, instanced quad under a view matrix, with a panel to change it. */
#include "example.h"
#include "ui.h"

#include <cglm/cglm.h>

enum {
    INSTANCES = 3,
    TEXTURE_SIDE = 256
};

typedef struct transform {
    vec2 position;
    float degrees;
    vec2 scale;
} transform;

typedef struct scene {
    tuff_program program;
    tuff_buffer vertices, indices;
    tuff_image texture;
    tuff_sampler sampler;
    bool wireframe;
    float line_width;
    transform view, instances[INSTANCES];
} scene;

/* Four coloured quarters under fine checks, which the smaller mips average out. */
static tuff_image create_texture(tuff_device *device) {
    static const uint8_t colors[4][3] = {{235, 80, 60}, {250, 200, 60}, {60, 130, 235}, {70, 200, 120}};
    static uint8_t texels[TEXTURE_SIDE][TEXTURE_SIDE][4];
    for (int y = 0; y < TEXTURE_SIDE; y++) {
        for (int x = 0; x < TEXTURE_SIDE; x++) {
            const uint8_t *color = colors[2 * (2 * y / TEXTURE_SIDE) + 2 * x / TEXTURE_SIDE];
            for (int channel = 0; channel < 4; channel++) {
                texels[y][x][channel] = channel == 3 ? 255 : color[channel] >> ((x / 4 + y / 4) % 2);
            }
        }
    }
    // Only the first mip is given: Tuff generates the rest.
    return tuff_create_image(device, &(tuff_image_desc){.name = "pattern",
                                                        .format = VK_FORMAT_R8G8B8A8_SRGB,
                                                        .width = TEXTURE_SIDE,
                                                        .height = TEXTURE_SIDE,
                                                        .mips = TUFF_ALL,
                                                        .data = texels,
                                                        .data_size = sizeof texels});
}

static scene create_scene(example *app) {
    static const float vertices[4][4] = {{-1, -1, 0, 1}, {1, -1, 1, 1}, {1, 1, 1, 0}, {-1, 1, 0, 0}};
    static const uint16_t indices[6] = {0, 1, 2, 2, 3, 0};
    tuff_device *device = app->device;
    return (scene){
        .program = example_program(app, "quad.vert", "quad.frag"),
        .vertices = tuff_create_buffer(device, &(tuff_buffer_desc){.data = vertices, .data_size = sizeof vertices}),
        .indices = tuff_create_buffer(device, &(tuff_buffer_desc){.data = indices, .data_size = sizeof indices}),
        .texture = create_texture(device),
        .sampler = tuff_get_sampler(device, VK_FILTER_LINEAR, VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE),
        .line_width = 1,
        .view = {.scale = {1, 1}},
        .instances = {{{0.3f, 0.3f}, 0, {0.5f, 0.5f}},
                      {{0.9f, -0.6f}, 30, {0.25f, 0.25f}},
                      {{0.2f, -0.7f}, -15, {0.06f, 0.06f}}},
    };
}

static void edit_transform(int id, const char *label, transform *edited) {
    ui_push_id(id);
    if (ui_section(label, id == 0)) {
        ui_sliders("position", edited->position, 2, -2, 2);
        ui_slider("rotation", &edited->degrees, -180, 180);
        ui_sliders("scale", edited->scale, 2, 0.01f, 2);
    }
    ui_pop_id();
}

static void edit_scene(example *app, scene *scene) {
    static const char *const labels[INSTANCES] = {"large quad", "medium quad", "small quad"};
    if (ui_begin("Quad")) {
        if (tuff_has_features(app->device, TUFF_FEATURE_WIREFRAME)) {
            ui_checkbox("wireframe", &scene->wireframe);
        }
        ui_slider("line width", &scene->line_width, 1, 10);
        edit_transform(0, "view", &scene->view);
        for (int i = 0; i < INSTANCES; i++) {
            edit_transform(1 + i, labels[i], &scene->instances[i]);
        }
    }
    ui_end();
}

static void make_matrix(const transform *from, mat4 matrix) {
    glm_translate_make(matrix, (vec3){from->position[0], from->position[1], 0});
    glm_rotate_z(matrix, glm_rad(from->degrees), matrix);
    glm_scale(matrix, (vec3){from->scale[0], from->scale[1], 1});
}

static void draw_scene(example *app, const scene *scene) {
    mat4 camera, view_projection, models[INSTANCES];
    make_matrix(&scene->view, camera);
    glm_mat4_inv(camera, camera);
    glm_scale_make(view_projection, (vec3){(float)app->height / (float)app->width, 1, 1});
    glm_mat4_mul(view_projection, camera, view_projection);
    for (int i = 0; i < INSTANCES; i++) {
        make_matrix(&scene->instances[i], models[i]);
    }

    const tuff_render_pass_desc target = {
        .name = "quads",
        .color = {{app->screen, .clear = true, .clear_color = {{0.02f, 0.02f, 0.03f, 1}}}},
        .y_up = true};
    tuff_pass *pass = tuff_begin_render_pass(app->graph, &target);
    tuff_bind_program(pass, scene->program);
    tuff_set_raster(pass,
                    &(tuff_raster_state){.polygon_mode = scene->wireframe ? VK_POLYGON_MODE_LINE : VK_POLYGON_MODE_FILL,
                                         .line_width = scene->line_width});
    tuff_bind_bytes(pass, "View", view_projection, sizeof view_projection);
    tuff_bind_bytes(pass, "Instances", models, sizeof models);
    tuff_bind_texture(pass, "pattern", scene->texture, scene->sampler);
    tuff_bind_vertex_buffer(pass, 0, scene->vertices);
    tuff_bind_index_buffer(pass, scene->indices, VK_INDEX_TYPE_UINT16);
    tuff_draw_indexed(pass, 6, INSTANCES, 0, 0, 0);
    tuff_end_pass(pass);
}

int main(int argc, char **argv) {
    example *app = example_open(argc, argv, &(example_desc){.name = "quad", .ui = true});
    scene scene = create_scene(app);
    while (example_frame(app)) {
        edit_scene(app, &scene);
        draw_scene(app, &scene);
    }
    return example_close(app);
}
