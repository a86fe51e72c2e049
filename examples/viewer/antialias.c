/* Temporal anti-aliasing: each pixel is averaged with what earlier frames drew of the same point. */
#include "viewer.h"

tuff_image antialias(const frame *frame, tuff_image color, tuff_image depth, tuff_buffer exposure) {
    tuff_history_image history =
        tuff_get_history_image(frame->graph, &(tuff_image_desc){.name = "antialiased", .similar_to = color});
    mat4s to_previous = glms_mat4_mul(frame->viewer->last_camera, glms_mat4_inv(frame->camera.steady));

    tuff_pass *pass = begin_program(frame->graph, "antialias", TUFF_QUEUE_ANY, frame->programs->antialias);
    tuff_bind_image(pass, "color", color);
    tuff_bind_image(pass, "depth", depth);
    tuff_bind_image(pass, "previous", history.previous);
    tuff_bind_buffer(pass, "Exposure", exposure);
    tuff_set_floats(pass, "to_previous", to_previous.raw[0], 16);
    tuff_set_uint(pass, "has_previous", history.valid);
    dispatch_into(pass, history.current);
    tuff_end_pass(pass);
    return history.current;
}
