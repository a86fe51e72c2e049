/* The hair, with order-independent transparency: each pixel gets a linked list of its fragments, sorted afterwards. */
#include "hair.h"

/* As in lists.glsl and ribbon.glsl. */
#define NODE_BYTES 12
#define END_OF_LIST 0xFFFFFFFFu
#define LEAST_RIBBON_PIXELS 1.5f

void draw_strands(const frame *frame, tuff_pass *pass, tuff_buffer strands, uint32_t stride, mat4s projection,
                  vec2s size, float pixels_a_unit) {
    const struct {
        mat4s projection;
        vec2s size;
        float pixels_a_unit;
        uint32_t stride;
    } ribbons = {projection, size, pixels_a_unit, stride};
    tuff_bind_buffer(pass, "Strands", strands);
    tuff_push(pass, &ribbons, sizeof(mat4s) + 16);
    tuff_set_topology(pass, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP, false);
    tuff_draw(pass, (frame->uniforms.strand_count + stride - 1) / stride * frame->uniforms.strand_points * 2, 1, 0, 0);
}

tuff_buffer light_strands(const frame *frame, tuff_buffer strands, const lighting *lighting) {
    uint32_t points = frame->uniforms.strand_count * frame->uniforms.strand_points;
    tuff_buffer colors =
        tuff_declare_buffer(frame->graph, &(tuff_buffer_desc){.name = "strand colors", .size = points * 8ull});
    tuff_pass *pass = begin_compute(frame, "light strands", TUFF_QUEUE_ANY, frame->programs->light_strands);
    bind_lighting(frame, pass, lighting);
    tuff_bind_buffer(pass, "Strands", strands);
    tuff_bind_buffer(pass, "Colors", colors);
    tuff_dispatch_threads(pass, points, 1, 1);
    tuff_end_pass(pass);
    return colors;
}

/* Room for every strand to be seen whole and from the side, in steps large enough that zooming seldom changes it. If
 * the device allows less, the fragments that do not fit are dropped. */
static uint64_t node_bytes(const frame *frame) {
    const uniforms *known = &frame->uniforms;
    const uint64_t step = 1 << 20,
                   limit = tuff_get_device_info(frame->renderer->device)->properties.limits.maxStorageBufferRange;
    float pixels_a_unit = known->focal_length / known->focus;
    float area = frame->renderer->subject->length * pixels_a_unit *
                 fmaxf(2 * known->strand_width * pixels_a_unit, LEAST_RIBBON_PIXELS);
    uint64_t bytes = ((uint64_t)(0.75f * area * (float)known->strand_count) * NODE_BYTES / step + 1) * step;
    return bytes < limit ? bytes : limit / step * step;
}

fragment_lists build_lists(const frame *frame, tuff_buffer strands, tuff_buffer colors, tuff_image depth) {
    // One word counts the nodes, and then each pixel has one.
    const tuff_buffer_desc heads = {.name = "list heads", .size = 4 + 4ull * frame->width * frame->height};
    const fragment_lists lists = {
        .heads = tuff_declare_buffer(frame->graph, &heads),
        .nodes =
            tuff_declare_buffer(frame->graph, &(tuff_buffer_desc){.name = "list nodes", .size = node_bytes(frame)})};
    tuff_fill_buffer(frame->graph, lists.heads, END_OF_LIST);

    tuff_pass *pass =
        begin_render(frame, &(tuff_render_pass_desc){.name = "build lists", .depth = {depth, .read_only = true}},
                     frame->programs->build_lists);
    tuff_bind_buffer(pass, "Colors", colors);
    tuff_bind_buffer(pass, "Heads", lists.heads);
    tuff_bind_buffer(pass, "Nodes", lists.nodes);
    draw_strands(frame, pass, strands, 1, frame->uniforms.view_projection, frame->uniforms.size,
                 frame->uniforms.focal_length);
    tuff_end_pass(pass);
    return lists;
}

layer resolve_lists(const frame *frame, fragment_lists lists, layer behind) {
    const layer made = {
        tuff_declare_image(frame->graph, &(tuff_image_desc){.name = "with hair", .similar_to = behind.color}),
        tuff_declare_image(frame->graph, &(tuff_image_desc){.name = "hair depth", .similar_to = behind.linear_depth})};
    const tuff_render_pass_desc desc = {
        .name = "resolve lists",
        .color = {{made.color, .load = TUFF_LOAD_DONT_CARE}, {made.linear_depth, .load = TUFF_LOAD_DONT_CARE}}};
    tuff_pass *pass = begin_render(frame, &desc, frame->programs->resolve_lists);
    tuff_bind_buffer(pass, "Heads", lists.heads);
    tuff_bind_buffer(pass, "Nodes", lists.nodes);
    tuff_bind_image(pass, "behind", behind.color);
    tuff_bind_image(pass, "linear_depth", behind.linear_depth);
    end_filter(pass);
    return made;
}

tuff_image count_lists(const frame *frame, fragment_lists lists) {
    tuff_image lengths = declare_target(frame, "list lengths", VK_FORMAT_R16_SFLOAT);
    tuff_pass *pass = begin_filter(frame, "count lists", lengths, frame->programs->count_lists);
    tuff_bind_buffer(pass, "Heads", lists.heads);
    tuff_bind_buffer(pass, "Nodes", lists.nodes);
    end_filter(pass);
    return lengths;
}
