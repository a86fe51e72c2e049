/* Ambient occlusion, on the compute queue: how much of the sky each pixel can see. */
#include "viewer.h"

tuff_image find_ambient_occlusion(const frame *frame, tuff_image depth) {
    tuff_image noisy = declare_screen_image(frame, "noisy occlusion", VK_FORMAT_R8G8B8A8_UNORM);
    tuff_pass *pass = begin_program(frame->graph, "occlusion", TUFF_QUEUE_COMPUTE, frame->programs->horizons);
    tuff_bind_image(pass, "depth", depth);
    tuff_set_floats(pass, "projection", frame->camera.projection.raw[0], 16);
    tuff_set_float(pass, "radius", frame->settings->orbit.distance / 8);
    tuff_set_uint(pass, "seed", frame->seed);
    dispatch_into(pass, noisy);
    tuff_end_pass(pass);

    tuff_image smooth = declare_screen_image(frame, "occlusion", VK_FORMAT_R8G8B8A8_UNORM);
    pass = begin_program(frame->graph, "denoise occlusion", TUFF_QUEUE_COMPUTE, frame->programs->denoise);
    tuff_bind_image(pass, "depth", depth);
    tuff_bind_image(pass, "noisy", noisy);
    dispatch_into(pass, smooth);
    tuff_end_pass(pass);
    return smooth;
}
