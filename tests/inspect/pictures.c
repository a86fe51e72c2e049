/* Usage: test-inspect-pictures FRAMES [crash]
 * A program that knows nothing of the inspector, and whose every texel can be worked out. See page_contents.py. */
#include "scene.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tuff/lines.h>

enum {
    WIDTH = 160,
    HEIGHT = 120,
    TEXTURES = 12
};

typedef struct renderer {
    tuff_graph *graph;
    tuff_program light, noise, textured, simulate;
    tuff_image target, textures[TEXTURES];
} renderer;

static const char light_glsl[] =
    "#version 460\n"
    "layout(push_constant) uniform C { float frame, nan, infinity; }; layout(location = 0) out vec4 o;\n"
    "void main() {\n"
    "    ivec2 at = ivec2(gl_FragCoord.xy);\n"
    "    o = vec4(vec2(at) / 128, frame, 0.25);\n"
    "    if (at == ivec2(81, 61)) o.g = nan;\n"
    "    if (at == ivec2(10, 20)) o.r = infinity;\n"
    "}";

static const char noise_glsl[] = "#version 460\n"
                                 "layout(binding = 0, r32ui) uniform writeonly uimage2D dst; layout(local_size_x = 8, "
                                 "local_size_y = 8) in;\n"
                                 "void main() { uvec2 at = gl_GlobalInvocationID.xy; imageStore(dst, ivec2(at), "
                                 "uvec4(at.y * 10000 + at.x)); }";

static const char textured_glsl[] = "#version 460\n"
                                    "layout(binding = 0) uniform sampler2D albedo; layout(location = 0) out vec4 o;\n"
                                    "void main() { o = texture(albedo, vec2(0.5)); }";

static const char simulate_glsl[] =
    "#version 460\n"
    "struct Particle { vec3 position; int age; mat2 spin; float history[10]; };\n"
    "layout(binding = 0) buffer Particles { uint count; Particle items[]; } particles; layout(local_size_x = 50) in;\n"
    "void main() {\n"
    "    uint i = gl_GlobalInvocationID.x;\n"
    "    particles.count = 150;\n"
    "    particles.items[i].position = vec3(i, 0.1, -2);\n"
    "    particles.items[i].age = -int(i);\n"
    "    particles.items[i].spin = mat2(1, 2, 3, 4);\n"
    "    for (int j = 0; j < 10; j++) particles.items[i].history[j] = i + j / 4.0;\n"
    "}";

static tuff_program make_program(tuff_device *device, const char *name, const char *glsl) {
    return tuff_create_program(device, &(tuff_program_desc){.name = name, .shaders = {{.name = name, .source = glsl}}});
}

static tuff_image declare(const renderer *renderer, const char *name, VkFormat format, uint32_t samples) {
    return tuff_declare_image(
        renderer->graph,
        &(tuff_image_desc){.name = name, .format = format, .width = WIDTH, .height = HEIGHT, .samples = samples});
}

static void draw_light(const renderer *renderer, uint32_t frame) {
    struct {
        float frame;
        uint32_t nan, infinity;
    } constants = {(float)frame / 8, 0x7FC00000, 0x7F800000};
    tuff_image hdr = declare(renderer, "hdr", VK_FORMAT_R16G16B16A16_SFLOAT, 1);
    tuff_image depth = declare(renderer, "depth", VK_FORMAT_D32_SFLOAT_S8_UINT, 1);
    tuff_pass *pass = tuff_begin_render_pass(
        renderer->graph,
        &(tuff_render_pass_desc){.name = "light",
                                 .color = {{hdr}},
                                 .depth = {depth, .clear = true, .clear_depth = 0.1f, .clear_stencil = 7},
                                 .side_effects = true});
    tuff_bind_program(pass, renderer->light);
    tuff_push(pass, &constants, sizeof constants);
    tuff_set_depth(pass, &(tuff_depth_state){0});
    tuff_draw_fullscreen(pass);
    tuff_end_pass(pass);
}

static void draw_textures(const renderer *renderer, tuff_render_pass_desc desc, uint32_t disabled_samples) {
    desc.side_effects = true;
    tuff_pass *pass = tuff_begin_render_pass(renderer->graph, &desc);
    tuff_bind_program(pass, renderer->textured);
    tuff_set_multisample(pass, &(tuff_multisample_state){.disabled_samples = disabled_samples});
    for (int i = 0; i < TEXTURES; i++) {
        tuff_bind_image(pass, "albedo", renderer->textures[i]);
        tuff_set_scissors(pass, &(VkRect2D){{10 * i, 0}, {10, 100}}, 1);
        tuff_draw_fullscreen(pass);
    }
    tuff_end_pass(pass);
}

static void compute(const renderer *renderer) {
    tuff_image noise = tuff_declare_image(
        renderer->graph,
        &(tuff_image_desc){.name = "noise", .format = VK_FORMAT_R32_UINT, .width = 1024, .height = 512});
    tuff_buffer particles =
        tuff_declare_buffer(renderer->graph, &(tuff_buffer_desc){.name = "swarm", .size = 16 + 150 * 80});
    tuff_pass *pass = tuff_begin_pass(renderer->graph, &(tuff_pass_desc){.name = "count", .side_effects = true});
    tuff_bind_program(pass, renderer->noise);
    tuff_bind_image(pass, "dst", noise);
    tuff_dispatch_over(pass, noise);
    tuff_end_pass(pass);
    pass = tuff_begin_pass(renderer->graph, &(tuff_pass_desc){.name = "simulate", .side_effects = true});
    tuff_bind_program(pass, renderer->simulate);
    tuff_bind_buffer(pass, "particles", particles);
    tuff_dispatch(pass, 3, 1, 1);
    tuff_end_pass(pass);
}

/* Each image is filled with bytes that count up from 0. */
static void upload_parts(const renderer *renderer) {
    const tuff_image_desc descs[] = {
        {.name = "cube", .format = VK_FORMAT_R8_UINT, .width = 4, .mips = 2, .type = TUFF_IMAGE_CUBE},
        {.name = "volume", .format = VK_FORMAT_R8_SNORM, .width = 8, .height = 8, .depth = 4},
        {.name = "packed", .format = VK_FORMAT_A2B10G10R10_UNORM_PACK32, .width = 8, .height = 8},
        {.name = "small floats", .format = VK_FORMAT_B10G11R11_UFLOAT_PACK32, .width = 2, .height = 2},
        {.name = "shared", .format = VK_FORMAT_E5B9G9R9_UFLOAT_PACK32, .width = 8, .height = 8},
        {.name = HOSTILE_NAME, .format = VK_FORMAT_B8G8R8A8_SRGB, .width = 8, .height = 8}};
    const size_t sizes[] = {(size_t)6 * (16 + 4), 256, 256, 16, 256, 256};
    uint8_t bytes[256];
    for (size_t i = 0; i < sizeof bytes; i++) {
        bytes[i] = (uint8_t)i;
    }
    tuff_image images[sizeof sizes / sizeof *sizes];
    tuff_pass *pass = tuff_begin_pass(renderer->graph, &(tuff_pass_desc){.name = "load", .side_effects = true});
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        images[i] = tuff_declare_image(renderer->graph, &descs[i]);
        tuff_record_update_image(pass, images[i], NULL, bytes, sizes[i]);
    }
    tuff_end_pass(pass);
    pass = tuff_begin_pass(renderer->graph, &(tuff_pass_desc){.name = "one face", .side_effects = true});
    tuff_record_clear_image(pass, tuff_layer(tuff_mip(images[0], 1), 4), (VkClearColorValue){.uint32 = {9}});
    tuff_end_pass(pass);
}

static void draw_frame(const renderer *renderer, uint32_t frame) {
    draw_light(renderer, frame);
    compute(renderer);
    upload_parts(renderer);
    tuff_image samples = declare(renderer, "samples", VK_FORMAT_R8G8B8A8_UNORM, 4);
    draw_textures(renderer, (tuff_render_pass_desc){.name = "edges", .color = {{samples, .clear = true}}}, ~2u);
    draw_textures(renderer, (tuff_render_pass_desc){.name = "stripes", .color = {{renderer->target, .clear = true}}},
                  0);
    tuff_image depth = declare(renderer, "late depth", VK_FORMAT_D32_SFLOAT, 1);
    draw_textures(
        renderer,
        (tuff_render_pass_desc){.name = "overlay", .color = {{renderer->target}}, .depth = {depth, .clear = true}}, 0);
}

static void log_message(void *user, const tuff_log_message *message) {
    *(bool *)user |= message->from_validation || message->level == TUFF_LOG_ERROR;
    if (message->level != TUFF_LOG_INFO) {
        fprintf(stderr, "%s\n", message->text);
    }
}

int main(int argc, char **argv) {
    bool failed = argc < 2;
    tuff_device *device = tuff_create_device(&(tuff_device_desc){.log = {.write = log_message, .user = &failed}}, NULL);
    renderer renderer = {
        .graph = tuff_create_graph(device, &(tuff_graph_desc){.name = "pictures"}),
        .light = make_program(device, "light.frag", light_glsl),
        .noise = make_program(device, "noise.comp", noise_glsl),
        .textured = make_program(device, "textured.frag", textured_glsl),
        .simulate = make_program(device, "simulate.comp", simulate_glsl),
        .target = tuff_create_image(
            device,
            &(tuff_image_desc){.name = "target", .format = VK_FORMAT_R8G8B8A8_UNORM, .width = WIDTH, .height = HEIGHT}),
    };
    for (int i = 0; i < TEXTURES; i++) {
        char name[32];
        (void)snprintf(name, sizeof name, "material %d", i);
        const uint8_t texel[] = {(uint8_t)(20 * i), 51, 255, 255};
        renderer.textures[i] = tuff_create_image(
            device, &(tuff_image_desc){
                        .name = name, .format = VK_FORMAT_R8G8B8A8_UNORM, .width = 1, .data = texel, .data_size = 4});
    }
    for (uint32_t frame = 1; !failed && frame <= strtoul(argv[1], NULL, 10); frame++) {
        draw_frame(&renderer, frame);
        failed |= tuff_run(renderer.graph) != TUFF_OK;
    }
    if (argc > 2 && !strcmp(argv[2], "crash")) {
        _Exit(failed);
    }
    tuff_destroy_device(device);
    return failed;
}
