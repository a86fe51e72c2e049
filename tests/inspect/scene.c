#include "scene.h"

static const char increment_glsl[] = "#version 460\n"
                                     "layout(binding = 0) readonly buffer Src { uint src; };\n"
                                     "layout(binding = 1) writeonly buffer Dst { uint dst; };\n"
                                     "void main() { dst = src + 1; }";

static const char shade_glsl[] = "#version 460\n"
                                 "layout(binding = 0) readonly buffer Counter { uint count; };\n"
                                 "layout(location = 0) out vec4 color;\n"
                                 "void main() { color = vec4(count / 255.0, 0, 0, 1); }";

static tuff_image_desc image_desc(const char *name) {
    return (tuff_image_desc){.name = name, .format = VK_FORMAT_R8G8B8A8_UNORM, .width = 32, .height = 32};
}

static tuff_program make_program(tuff_device *device, VkShaderStageFlagBits stage, const char *source) {
    return tuff_create_program(device, &(tuff_program_desc){.shaders = {{.stage = stage, .source = source}}});
}

scene scene_create(tuff_device *device) {
    const uint32_t zeros[128] = {0};
    const tuff_image_desc target = image_desc(HOSTILE_NAME);
    return (scene){.increment = make_program(device, VK_SHADER_STAGE_COMPUTE_BIT, increment_glsl),
                   .shade = make_program(device, VK_SHADER_STAGE_FRAGMENT_BIT, shade_glsl),
                   .counter = tuff_create_buffer(
                       device, &(tuff_buffer_desc){.name = "counter", .data = zeros, .data_size = sizeof zeros}),
                   .target = tuff_create_image(device, &target)};
}

void scene_increment(tuff_graph *graph, const scene *scene, const tuff_pass_desc *desc, tuff_buffer src,
                     tuff_buffer dst) {
    tuff_pass *pass = tuff_begin_pass(graph, desc);
    tuff_bind_program(pass, scene->increment);
    tuff_bind_buffer(pass, "Src", src);
    tuff_bind_buffer(pass, "Dst", dst);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_end_pass(pass);
}

void scene_shade(tuff_graph *graph, const scene *scene, const char *name, tuff_image target, uint32_t draws) {
    tuff_pass *pass = tuff_begin_render_pass(graph, &(tuff_render_pass_desc){.name = name, .color = {{target}}});
    tuff_bind_program(pass, scene->shade);
    tuff_bind_buffer(pass, "Counter", tuff_range(scene->counter, 0, 4));
    tuff_set_scissors(pass, &(VkRect2D){.extent = {2, 2}}, 1);
    for (uint32_t i = 0; i < draws; i++) {
        tuff_draw_fullscreen(pass);
    }
    tuff_end_pass(pass);
}

static tuff_image declare(tuff_graph *graph, const char *name) {
    const tuff_image_desc desc = image_desc(name);
    return tuff_declare_image(graph, &desc);
}

static tuff_image blit(tuff_graph *graph, const char *name, tuff_image src, tuff_image dst) {
    tuff_pass *pass = tuff_begin_pass(graph, &(tuff_pass_desc){.name = name});
    tuff_record_blit(pass, &(tuff_blit_desc){.src = src, .dst = dst});
    tuff_end_pass(pass);
    return dst;
}

void scene_record(tuff_graph *graph, const scene *scene) {
    scene_increment(graph, scene, &(tuff_pass_desc){.name = "simulate", .queue = TUFF_QUEUE_COMPUTE},
                    tuff_range(scene->counter, 256, 4), tuff_range(scene->counter, 0, 4));
    tuff_image color = declare(graph, "color");
    tuff_clear_image(graph, color, (VkClearColorValue){{0, 0, 1, 1}});
    scene_shade(graph, scene, "sky", color, 1);
    scene_shade(graph, scene, "ground", color, 1);
    blit(graph, "unused", color, declare(graph, "debug view"));
    tuff_image first = blit(graph, "blur x", color, declare(graph, "half blurred"));
    tuff_image second = blit(graph, "blur y", first, declare(graph, "blurred"));
    blit(graph, HOSTILE_NAME, second, scene->target);
}
