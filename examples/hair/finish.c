/* Smooth edges, tone mapping, and the view of an intermediate image. */
#include "hair.h"

tuff_image smooth_edges(const frame *frame, tuff_image color) {
    tuff_image smooth = tuff_declare_image(frame->graph, &(tuff_image_desc){.name = "smooth", .similar_to = color});
    tuff_pass *pass = begin_filter(frame, "smooth edges", smooth, frame->programs->edges);
    tuff_bind_image(pass, "src", color);
    end_filter(pass);
    return smooth;
}

void tone_map(const frame *frame, tuff_image color, bool curve, tuff_image screen) {
    tuff_pass *pass = begin_filter(frame, "tone map", screen, frame->programs->tone_map);
    tuff_bind_image(pass, "src", color);
    tuff_push(pass, &(uint32_t){curve}, sizeof(uint32_t));
    end_filter(pass);
}

/* It replaces all of the screen, so what only the tone map needed is culled with it. */
void show_image(const frame *frame, tuff_image image, float scale, float bias, tuff_image screen) {
    VkFormat format = tuff_infer_image_info(frame->graph, image).format;
    const struct {
        float scale, bias;
        uint32_t gray;
    } range = {scale, bias, tuff_get_format_info(format).components < 3};
    tuff_pass *pass = begin_filter(frame, "show image", screen, frame->programs->show);
    tuff_bind_texture(pass, "src", image, frame->renderer->nearest);
    tuff_push(pass, &range, sizeof range);
    end_filter(pass);
}
