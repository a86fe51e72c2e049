/* The frame. A toggle only chooses which value goes on, and Tuff culls the passes whose results nothing uses. There is
 * no barrier, layout or semaphore anywhere. */
#include "viewer.h"

const char *const viewer_effect_names[EFFECT_COUNT] = {"shadows",       "occlusion",  "antialiasing", "bloom",
                                                       "auto-exposure", "tone-curve", "floor"};

const settings viewer_defaults = {
    .effects = {true, true, true, true, true, true, true}, .bloom = 0.05f, .sun_height = 0.17f, .clouds = 0.6f};

void viewer_draw(viewer *viewer, tuff_graph *graph, scene *scene, const settings *settings, float step,
                 tuff_image screen) {
    const bool *on = settings->effects;
    tuff_image_info size = tuff_infer_image_info(graph, screen);
    frame frame = {graph, viewer, &viewer->programs, scene, settings, size.width, size.height};
    frame.seed = on[EFFECT_ANTIALIASING] ? viewer->frames % 64 : 0;
    frame.camera = place_camera(&frame);

    // The occlusion is on the compute queue and needs only the depth, so it runs beside the shadows.
    tuff_image depth = draw_depth(&frame);
    tuff_image occlusion = find_ambient_occlusion(&frame, depth);
    shadows shadows = draw_shadows(&frame);
    tuff_image white = scene->images[0];
    tuff_image color = light_scene(&frame, depth, on[EFFECT_OCCLUSION] ? occlusion : white, &shadows);

    // A history outlasts the frame, so nothing would cull these two.
    tuff_buffer exposure = on[EFFECT_AUTO_EXPOSURE] ? adapt_exposure(&frame, color, step)
                                                    : tuff_upload_buffer(graph, "exposure", &(float){1}, sizeof(float));
    if (on[EFFECT_ANTIALIASING]) {
        color = antialias(&frame, color, depth, exposure);
    }
    tuff_image bloom = spread_bloom(&frame, color, exposure);
    develop(&frame, color, on[EFFECT_BLOOM] ? bloom : color, exposure, screen);

    viewer->last_camera = frame.camera.steady;
    viewer->frames++;
}

tuff_image declare_screen_image(const frame *frame, const char *name, VkFormat format) {
    const tuff_image_desc desc = {.name = name, .format = format, .width = frame->width, .height = frame->height};
    return tuff_declare_image(frame->graph, &desc);
}

tuff_pass *begin_program(tuff_graph *graph, const char *name, tuff_queue queue, tuff_program program) {
    tuff_pass *pass = tuff_begin_pass(graph, &(tuff_pass_desc){.name = name, .queue = queue});
    tuff_bind_program(pass, program);
    return pass;
}

void dispatch_into(tuff_pass *pass, tuff_image result) {
    tuff_bind_image(pass, "result", result);
    tuff_dispatch_over(pass, result);
}
