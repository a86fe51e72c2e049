/* Linear depth, and with it the blur that stands for light scattering under the skin. */
#include "hair.h"

tuff_image linearize_depth(const frame *frame, tuff_image depth) {
    tuff_image linear = declare_target(frame, "linear depth", VK_FORMAT_R16_SFLOAT);
    tuff_pass *pass = begin_filter(frame, "linear depth", linear, frame->programs->linear_depth);
    tuff_bind_texture(pass, "depth", depth, frame->renderer->nearest);
    end_filter(pass);
    return linear;
}

/* Draws only where the stencil says that there is skin. */
static void blur_skin(const frame *frame, const surfaces *surfaces, tuff_image linear_depth, tuff_image src,
                      tuff_image dst, uint32_t vertical) {
    const VkStencilOpState is_skin = {.compareOp = VK_COMPARE_OP_EQUAL, .compareMask = 1, .reference = 1};
    const tuff_render_pass_desc desc = {.name = vertical ? "subsurface y" : "subsurface x",
                                        .color = {{dst, .clear = !vertical}},
                                        .depth = {surfaces->depth, .read_only = true}};
    tuff_pass *pass = begin_render(frame, &desc, frame->programs->subsurface);
    tuff_set_depth(pass, NULL);
    tuff_set_stencil(pass, &is_skin, NULL);
    tuff_bind_image(pass, "src", src);
    tuff_bind_image(pass, "unblurred", surfaces->color);
    tuff_bind_image(pass, "linear_depth", linear_depth);
    tuff_push(pass, &vertical, sizeof vertical);
    end_filter(pass);
}

blurred scatter_in_skin(const frame *frame, const surfaces *surfaces, tuff_image linear_depth) {
    const blurred skin = {
        tuff_declare_image(frame->graph, &(tuff_image_desc){.name = "skin x", .similar_to = surfaces->color}),
        tuff_declare_image(frame->graph, &(tuff_image_desc){.name = "soft skin", .similar_to = surfaces->color})};
    tuff_copy(frame->graph, surfaces->color.value, skin.result.value);
    blur_skin(frame, surfaces, linear_depth, surfaces->color, skin.halfway, false);
    blur_skin(frame, surfaces, linear_depth, skin.halfway, skin.result, true);
    return skin;
}
