/* The programs and buffers that last, and the few ways in which the stages begin a pass. */
#include "hair.h"

programs programs_create(example *app) {
    return (programs){
        .integrate = example_program(app, "integrate.comp", NULL),
        .shape = example_program(app, "shape.comp", NULL),
        .length = example_program(app, "length.comp", NULL),
        .grow = example_program(app, "grow.comp", NULL),
        .light_strands = example_program(app, "light_strands.comp", NULL),
        .shadow_mesh = example_program(app, "shadow_mesh.vert", NULL),
        .shadow_hair = example_program(app, "shadow_hair.vert", NULL),
        .backdrop = example_program(app, "backdrop.frag", NULL),
        .forward = example_program(app, "forward.vert", "forward.frag"),
        .linear_depth = example_program(app, "linear_depth.frag", NULL),
        .subsurface = example_program(app, "subsurface.frag", NULL),
        .edges = example_program(app, "edges.frag", NULL),
        .build_lists = example_program(app, "build_lists.vert", "build_lists.frag"),
        .resolve_lists = example_program(app, "resolve_lists.frag", NULL),
        .count_lists = example_program(app, "count_lists.frag", NULL),
        .occlusion = example_program(app, "occlusion.frag", NULL),
        .blur = example_program(app, "blur.frag", NULL),
        .tone_map = example_program(app, "tone_map.frag", NULL),
        .show = example_program(app, "show.frag", NULL),
    };
}

static tuff_buffer make_buffer(tuff_device *device, const char *name, const void *data, size_t size) {
    return tuff_create_buffer(device, &(tuff_buffer_desc){.name = name, .data = data, .data_size = size});
}

renderer renderer_create(tuff_device *device, const programs *programs, const subject *subject) {
    size_t guide_bytes = sizeof(vec4s) * subject->guide_count * subject->guide_points;
    return (renderer){
        .device = device,
        .programs = *programs,
        .nearest = tuff_get_sampler(device, VK_FILTER_NEAREST, VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE),
        .subject = subject,
        .vertices = make_buffer(device, "vertices", subject->vertices, sizeof(vertex) * subject->vertex_count),
        .indices = make_buffer(device, "indices", subject->indices, sizeof(uint32_t) * subject->index_count),
        .groom = make_buffer(device, "groom", subject->guides, guide_bytes),
        .root_normals =
            make_buffer(device, "root normals", subject->root_normals, sizeof(vec4s) * subject->guide_count),
        .positions = {make_buffer(device, "positions 0", subject->guides, guide_bytes),
                      make_buffer(device, "positions 1", subject->guides, guide_bytes),
                      make_buffer(device, "positions 2", subject->guides, guide_bytes)},
    };
}

void renderer_destroy(renderer *renderer) {
    const tuff_buffer buffers[] = {renderer->vertices,     renderer->indices,      renderer->groom,
                                   renderer->root_normals, renderer->positions[0], renderer->positions[1],
                                   renderer->positions[2]};
    for (size_t i = 0; i < sizeof buffers / sizeof *buffers; i++) {
        tuff_destroy_buffer(renderer->device, buffers[i]);
    }
    tuff_destroy_image(renderer->device, renderer->occlusion);
}

tuff_image declare_target(const frame *frame, const char *name, VkFormat format) {
    return tuff_declare_image(
        frame->graph,
        &(tuff_image_desc){.name = name, .format = format, .width = frame->width, .height = frame->height});
}

static tuff_pass *prepare(const frame *frame, tuff_pass *pass, tuff_program program) {
    tuff_bind_program(pass, program);
    tuff_bind_bytes_at(pass, (tuff_slot){.binding = 0}, &frame->uniforms, sizeof frame->uniforms);
    return pass;
}

tuff_pass *begin_compute(const frame *frame, const char *name, tuff_queue queue, tuff_program program) {
    return prepare(frame, tuff_begin_pass(frame->graph, &(tuff_pass_desc){.name = name, .queue = queue}), program);
}

tuff_pass *begin_render(const frame *frame, const tuff_render_pass_desc *desc, tuff_program program) {
    return prepare(frame, tuff_begin_render_pass(frame->graph, desc), program);
}

tuff_pass *begin_filter(const frame *frame, const char *name, tuff_image target, tuff_program program) {
    return begin_render(frame, &(tuff_render_pass_desc){.name = name, .color = {{target, .load = TUFF_LOAD_DONT_CARE}}},
                        program);
}

void end_filter(tuff_pass *pass) {
    tuff_draw_fullscreen(pass);
    tuff_end_pass(pass);
}

void bind_lighting(const frame *frame, tuff_pass *pass, const lighting *lighting) {
    tuff_bind_texture(pass, "key_shadow", lighting->shadows[0], frame->renderer->nearest);
    tuff_bind_texture(pass, "rim_shadow", lighting->shadows[1], frame->renderer->nearest);
    tuff_bind_image(pass, "last_occlusion", lighting->occlusion);
}
