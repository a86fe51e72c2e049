/* The backdrop and the mesh, lit. The stencil is 1 on skin. */
#include "hair.h"

#include <stddef.h>

void draw_mesh(const frame *frame, tuff_pass *pass, uint32_t first_index, uint32_t end_index) {
    static const VkVertexInputBindingDescription binding = {.stride = sizeof(vertex)};
    static const VkVertexInputAttributeDescription attributes[] = {
        {.location = 0, .format = VK_FORMAT_R32G32B32_SFLOAT, .offset = offsetof(vertex, position)},
        {.location = 1, .format = VK_FORMAT_R32G32B32_SFLOAT, .offset = offsetof(vertex, normal)},
        {.location = 2, .format = VK_FORMAT_R32G32B32_SFLOAT, .offset = offsetof(vertex, color)},
    };
    tuff_set_vertex_layout(pass, &(tuff_vertex_layout){&binding, 1, attributes, 3});
    tuff_bind_vertex_buffer(pass, 0, frame->renderer->vertices);
    tuff_bind_index_buffer(pass, frame->renderer->indices, VK_INDEX_TYPE_UINT32);
    tuff_draw_indexed(pass, end_index - first_index, 1, first_index, 0, 0);
    tuff_set_vertex_layout(pass, NULL);
}

static void draw_material(const frame *frame, tuff_pass *pass, uint32_t is_skin, uint32_t first_index,
                          uint32_t end_index) {
    const VkStencilOpState mark = {
        .passOp = VK_STENCIL_OP_REPLACE, .compareOp = VK_COMPARE_OP_ALWAYS, .writeMask = 1, .reference = is_skin};
    tuff_set_stencil(pass, &mark, NULL);
    tuff_push(pass, &is_skin, sizeof is_skin);
    draw_mesh(frame, pass, first_index, end_index);
}

surfaces draw_surfaces(const frame *frame, const lighting *lighting) {
    const subject *subject = frame->renderer->subject;
    const surfaces made = {.color = declare_target(frame, "color", VK_FORMAT_R16G16B16A16_SFLOAT),
                           .normals = declare_target(frame, "normals", VK_FORMAT_A2B10G10R10_UNORM_PACK32),
                           .depth =
                               declare_target(frame, "depth", tuff_get_depth_format(frame->renderer->device, true))};
    const tuff_render_pass_desc desc = {
        .name = "forward",
        .color = {{made.color, .load = TUFF_LOAD_DONT_CARE}, {made.normals, .load = TUFF_LOAD_DONT_CARE}},
        .depth = {made.depth, .clear = true}};
    tuff_pass *pass = begin_render(frame, &desc, frame->programs->backdrop);
    tuff_set_depth(pass, NULL);
    tuff_draw_fullscreen(pass);

    tuff_bind_program(pass, frame->programs->forward);
    bind_lighting(frame, pass, lighting);
    tuff_set_depth(pass, &(tuff_depth_state){.test = true, .write = true, .compare_op = VK_COMPARE_OP_LESS});
    draw_material(frame, pass, true, 0, subject->skin_index_count);
    draw_material(frame, pass, false, subject->skin_index_count, subject->index_count);
    tuff_end_pass(pass);
    return made;
}
