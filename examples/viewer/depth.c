/* The depth comes first, so that the occlusion can start early and each pixel is lit once. */
#include "viewer.h"

tuff_image draw_depth(const frame *frame) {
    tuff_image depth = declare_screen_image(frame, "depth", tuff_get_depth_format(frame->viewer->device, false));
    tuff_pass *pass = tuff_begin_render_pass(
        frame->graph, &(tuff_render_pass_desc){.name = "depth", .depth = {depth, .clear = true, .reversed = true}});
    draw_parts_depth(frame, pass, frame->camera.view_projection, false);
    tuff_end_pass(pass);
    return depth;
}
