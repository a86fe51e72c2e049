/* The depth of the mesh and the hair, as a light sees them. */
#include "hair.h"

enum {
    SHADOW_SIZE = 768,
    STRANDS_A_CASTER = 5 /* a strand is far thinner than a texel, so one stands for several */
};

static tuff_image declare_shadow_map(const frame *frame, const char *name, uint32_t size) {
    return tuff_declare_image(
        frame->graph, &(tuff_image_desc){.name = name, .format = VK_FORMAT_D16_UNORM, .width = size, .height = size});
}

/* `strands` may be null. */
tuff_image draw_shadow_map(const frame *frame, uint32_t light, const tuff_buffer *strands) {
    const char *name = light ? "rim shadow" : "key shadow";
    const mat4s *projection = &frame->uniforms.light_projections[light];
    tuff_image map = declare_shadow_map(frame, name, SHADOW_SIZE);
    tuff_pass *pass = begin_render(frame, &(tuff_render_pass_desc){.name = name, .depth = {map, .clear = true}},
                                   frame->programs->shadow_mesh);
    tuff_push(pass, projection, sizeof *projection);
    draw_mesh(frame, pass, 0, frame->renderer->subject->index_count);
    if (strands) {
        tuff_bind_program(pass, frame->programs->shadow_hair);
        draw_strands(frame, pass, *strands, STRANDS_A_CASTER, *projection, (vec2s){{SHADOW_SIZE, SHADOW_SIZE}}, 0);
    }
    tuff_end_pass(pass);
    return map;
}

tuff_image empty_shadow_map(const frame *frame) {
    tuff_image map = declare_shadow_map(frame, "no shadow", 1);
    tuff_clear_depth(frame->graph, map, 1, 0);
    return map;
}
