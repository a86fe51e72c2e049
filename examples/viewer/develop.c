/* From light to the colours of the screen: bloom, exposure and the tone curve. */
#include "viewer.h"

void develop(const frame *frame, tuff_image color, tuff_image bloom, tuff_buffer exposure, tuff_image screen) {
    const settings *settings = frame->settings;
    tuff_pass *pass = tuff_begin_render_pass(
        frame->graph, &(tuff_render_pass_desc){.name = "develop", .color = {{screen, .load = TUFF_LOAD_DONT_CARE}}});
    tuff_bind_program(pass, frame->programs->develop);
    tuff_bind_image(pass, "color", color);
    tuff_bind_image(pass, "bloom", bloom);
    tuff_bind_buffer(pass, "Exposure", exposure);
    tuff_set_float(pass, "bloom_share", settings->bloom);
    tuff_set_float(pass, "gain", exp2f(settings->exposure));
    tuff_set_uint(pass, "with_curve", settings->effects[EFFECT_TONE_CURVE]);
    tuff_draw_fullscreen(pass);
    tuff_end_pass(pass);
}
