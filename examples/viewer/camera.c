/* The camera's matrices. Depth is reversed, and the far plane is at infinity, so one camera suits any scene. */
#include "viewer.h"

/* From 0 to 1. Any run of indices spreads evenly. */
static float halton(uint32_t index, uint32_t base) {
    float sum = 0;
    for (float digit = 1; index; index /= base) {
        digit /= (float)base;
        sum += digit * (float)(index % base);
    }
    return sum;
}

camera place_camera(const frame *frame) {
    const orbit *orbit = &frame->settings->orbit;
    float width = (float)frame->width, height = (float)frame->height, zoom = 1 / tanf(FIELD_OF_VIEW / 2);
    vec3s back = {{sinf(orbit->yaw) * cosf(orbit->pitch), sinf(orbit->pitch), cosf(orbit->yaw) * cosf(orbit->pitch)}};
    camera made = {
        .eye = glms_vec3_muladds(back, orbit->distance, orbit->target),
        .forward = glms_vec3_negate(back),
        .projection = {
            .col = {{{zoom * height / width}}, {{0, -zoom}}, {{0, 0, 0, -1}}, {{0, 0, orbit->distance / 50}}}}};
    mat4s view = glms_look(made.eye, made.forward, GLMS_YUP);
    made.steady = glms_mat4_mul(made.projection, view);
    if (frame->settings->effects[EFFECT_ANTIALIASING]) {
        made.projection.m20 = (2 * halton(frame->seed % 16 + 1, 2) - 1) / width;
        made.projection.m21 = (2 * halton(frame->seed % 16 + 1, 3) - 1) / height;
    }
    made.view_projection = glms_mat4_mul(made.projection, view);
    return made;
}
