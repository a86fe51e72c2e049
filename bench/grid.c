#include "grid.h"

static const char vertex_source[] = "#version 450\n"
                                    "layout(push_constant) uniform Push { vec4 place; };\n"
                                    "void main() {\n"
                                    "    vec2 corner = 1.4 * vec2(gl_VertexIndex == 1, gl_VertexIndex == 2);\n"
                                    "    gl_Position = vec4((place.xy + corner) * place.zw - 1.0, 0.0, 1.0);\n"
                                    "}\n";

static const char fragment_source[] =
    "#version 450\n"
    "layout(binding = 0) uniform Object { vec4 tint[16]; };\n"
    "layout(binding = 1) uniform sampler2D map;\n"
    "layout(location = 0) out vec4 color;\n"
    "void main() { color = vec4(tint[0].xy, texture(map, vec2(0.5)).r, PROGRAM / 255.0); }\n";

tuff_program_desc grid_program(uint32_t index) {
    static const char *const defines[PROGRAMS] = {"PROGRAM=0", "PROGRAM=1", "PROGRAM=2", "PROGRAM=3"};
    return (tuff_program_desc){.shaders = {{.stage = VK_SHADER_STAGE_VERTEX_BIT, .source = vertex_source},
                                           {.stage = VK_SHADER_STAGE_FRAGMENT_BIT, .source = fragment_source}},
                               .defines = &defines[index],
                               .define_count = 1};
}

void grid_open(grid *grid, tuff_device *device, uint32_t draw_count, uint32_t texture_count) {
    *grid = (struct grid){.device = device,
                          .draw_count = draw_count,
                          .texture_count = texture_count,
                          .textures = calloc(texture_count, sizeof(tuff_image)),
                          .sampler = tuff_get_sampler(device, VK_FILTER_NEAREST, VK_SAMPLER_ADDRESS_MODE_REPEAT)};
    float *tints = calloc(draw_count, UNIFORM_RANGE);
    require(tints && grid->textures, "out of memory");
    for (uint32_t i = 0; i < draw_count; i++) {
        tints[i * (UNIFORM_RANGE / sizeof *tints)] = (float)(i & 255) / 255;
        tints[i * (UNIFORM_RANGE / sizeof *tints) + 1] = (float)(i >> 8 & 255) / 255;
    }
    grid->uniforms = tuff_create_buffer(device, &(tuff_buffer_desc){.name = "objects",
                                                                    .memory = TUFF_MEMORY_UPLOAD,
                                                                    .data = tints,
                                                                    .data_size = (size_t)draw_count * UNIFORM_RANGE});
    free(tints);
    for (uint32_t i = 0; i < texture_count; i++) {
        uint32_t texel = i % 251;
        grid->textures[i] = tuff_create_image(device, &(tuff_image_desc){.name = "map",
                                                                         .format = VK_FORMAT_R8G8B8A8_UNORM,
                                                                         .width = 1,
                                                                         .height = 1,
                                                                         .usage = VK_IMAGE_USAGE_SAMPLED_BIT,
                                                                         .data = &texel,
                                                                         .data_size = sizeof texel});
    }
    for (uint32_t i = 0; i < PROGRAMS; i++) {
        tuff_program_desc desc = grid_program(i);
        grid->programs[i] = tuff_create_program(device, &desc);
    }
}

void grid_close(grid *grid) {
    for (uint32_t i = 0; i < PROGRAMS; i++) {
        tuff_destroy_program(grid->device, grid->programs[i]);
    }
    for (uint32_t i = 0; i < grid->texture_count; i++) {
        tuff_destroy_image(grid->device, grid->textures[i]);
    }
    tuff_destroy_buffer(grid->device, grid->uniforms);
    free(grid->textures);
}

tuff_image grid_make_target(const grid *grid) {
    return tuff_create_image(grid->device, &(tuff_image_desc){.name = "target",
                                                              .format = VK_FORMAT_R8G8B8A8_UNORM,
                                                              .width = TARGET_SIDE,
                                                              .height = TARGET_SIDE,
                                                              .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT});
}

void grid_draw(const grid *grid, tuff_pass *pass, uint32_t first, uint32_t end) {
    for (uint32_t i = first, texture = first % grid->texture_count; i < end;
         i++, texture = texture + 1 < grid->texture_count ? texture + 1 : 0) {
        if (i % DRAWS_A_PROGRAM == 0 || i == first) {
            tuff_bind_program(pass, grid->programs[i / DRAWS_A_PROGRAM % PROGRAMS]);
        }
        float place[4];
        grid_place(i, place);
        tuff_push(pass, place, sizeof place);
        tuff_bind_buffer_at(pass, (tuff_slot){.binding = 0},
                            tuff_range(grid->uniforms, (uint64_t)i * UNIFORM_RANGE, UNIFORM_RANGE));
        tuff_bind_texture_at(pass, (tuff_slot){.binding = 1}, grid->textures[texture], grid->sampler);
        tuff_draw(pass, 3, 1, 0, 0);
    }
}

void grid_draw_by_name(const grid *grid, tuff_pass *pass) {
    for (uint32_t i = 0, texture = 0; i < grid->draw_count;
         i++, texture = texture + 1 < grid->texture_count ? texture + 1 : 0) {
        if (i % DRAWS_A_PROGRAM == 0) {
            tuff_bind_program(pass, grid->programs[i / DRAWS_A_PROGRAM % PROGRAMS]);
        }
        float place[4];
        grid_place(i, place);
        tuff_push(pass, place, sizeof place);
        tuff_bind_buffer(pass, "Object", tuff_range(grid->uniforms, (uint64_t)i * UNIFORM_RANGE, UNIFORM_RANGE));
        tuff_bind_texture(pass, "map", grid->textures[texture], grid->sampler);
        tuff_draw(pass, 3, 1, 0, 0);
    }
}

void grid_check(const grid *grid, tuff_image target) {
    uint32_t expected[TARGET_PIXELS] = {0}, pixels[TARGET_PIXELS];
    for (uint32_t i = 0; i < grid->draw_count; i++) {
        expected[i % TARGET_PIXELS] =
            (i & 0xFFFF) | i % grid->texture_count % 251 << 16 | i / DRAWS_A_PROGRAM % PROGRAMS << 24;
    }
    require(tuff_read_image(grid->device, target, NULL, pixels, sizeof pixels) == TUFF_OK &&
                !memcmp(pixels, expected, sizeof pixels),
            "the draws gave the wrong picture");
    memset(pixels, 0xEE, sizeof pixels);
    require(tuff_write_image(grid->device, target, NULL, pixels, sizeof pixels) == TUFF_OK,
            "the target cannot be written");
}
