/* Ambient occlusion at half size, for the next frame to light with. */
#include "hair.h"

tuff_image find_occlusion(const frame *frame, tuff_image linear_depth, tuff_image normals) {
    tuff_image occlusion =
        tuff_declare_image(frame->graph, &(tuff_image_desc){.name = "raw occlusion", .format = VK_FORMAT_R8_UNORM});
    tuff_set_scaled_extent(frame->graph, occlusion, linear_depth, 1, 2);
    tuff_pass *pass = begin_filter(frame, "occlusion", occlusion, frame->programs->occlusion);
    tuff_bind_image(pass, "linear_depth", linear_depth);
    tuff_bind_image(pass, "normals", normals);
    end_filter(pass);
    return occlusion;
}

static tuff_image blur(const frame *frame, const char *name, tuff_image src, tuff_image linear_depth, int x, int y) {
    tuff_image dst = tuff_declare_image(frame->graph, &(tuff_image_desc){.name = name, .similar_to = src});
    tuff_pass *pass = begin_filter(frame, name, dst, frame->programs->blur);
    tuff_bind_image(pass, "src", src);
    tuff_bind_image(pass, "linear_depth", linear_depth);
    tuff_push(pass, (int[]){x, y}, 2 * sizeof(int));
    end_filter(pass);
    return dst;
}

blurred blur_occlusion(const frame *frame, tuff_image occlusion, tuff_image linear_depth) {
    tuff_image halfway = blur(frame, "occlusion x", occlusion, linear_depth, 1, 0);
    return (blurred){halfway, blur(frame, "occlusion y", halfway, linear_depth, 0, 1)};
}
