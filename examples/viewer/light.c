/* The lit scene, in one pass: the sky where there is no depth, the solid surfaces, then the blended ones over them. */
#include "viewer.h"

static void bind_light(const frame *frame, tuff_pass *pass, tuff_image occlusion, const shadows *shadows) {
    const sky *sky = &frame->viewer->sky;
    tuff_bind_image(pass, "reflections", sky->reflections);
    tuff_bind_image(pass, "irradiance", sky->irradiance);
    tuff_bind_image(pass, "reflectance", sky->reflectance);
    tuff_bind_image(pass, "ambient_occlusion", occlusion);
    tuff_bind_texture(pass, "shadow_maps", shadows->maps, frame->viewer->shadow_sampler);
    tuff_set_floats(pass, "shadow_projections", shadows->projections[0].raw[0], 16 * CASCADES);
    tuff_set_floats(pass, "shadow_texel_sizes", shadows->texel_sizes, CASCADES);
    tuff_set_floats(pass, "sun_direction", sky->sun_direction.raw, 3);
    tuff_set_floats(pass, "sun_color", sky->sun_color.raw, 3);
    tuff_set_floats(pass, "eye", frame->camera.eye.raw, 3);
    tuff_set_floats(pass, "pixel_size", (float[]){1 / (float)frame->width, 1 / (float)frame->height}, 2);
    tuff_set_float(pass, "floor_radius", frame->scene->floor_radius);
    tuff_set_uint(pass, "seed", frame->seed);
}

tuff_image light_scene(const frame *frame, tuff_image depth, tuff_image occlusion, const shadows *shadows) {
    tuff_image color = declare_screen_image(frame, "color", HDR_FORMAT);
    const tuff_render_pass_desc desc = {
        .name = "light", .color = {{color, .clear = true}}, .depth = {depth, .read_only = true, .reversed = true}};
    tuff_pass *pass = tuff_begin_render_pass(frame->graph, &desc);
    tuff_set_depth(pass, &(tuff_depth_state){.test = true, .compare_op = VK_COMPARE_OP_EQUAL});

    tuff_bind_program(pass, frame->programs->backdrop);
    tuff_bind_image(pass, "backdrop", frame->viewer->sky.backdrop);
    tuff_set_float(pass, "sky_blur", frame->settings->sky_blur);
    tuff_set_floats(pass, "to_world", glms_mat4_inv(frame->camera.view_projection).raw[0], 16);
    tuff_draw_fullscreen(pass);

    tuff_bind_program(pass, frame->programs->surface);
    bind_light(frame, pass, occlusion, shadows);
    draw_parts_shaded(frame, pass, ALPHA_OPAQUE);
    draw_parts_shaded(frame, pass, ALPHA_MASK);
    tuff_set_depth(pass, &(tuff_depth_state){.test = true, .compare_op = VK_COMPARE_OP_GREATER_OR_EQUAL});
    tuff_set_blend(pass, 0, TUFF_BLEND_PREMULTIPLIED);
    draw_parts_shaded(frame, pass, ALPHA_BLEND);
    tuff_end_pass(pass);
    return color;
}
