/* Cascaded shadows. Each cascade covers a sphere around one slice of the view, and moves by whole texels, so that the
 * edges of shadows keep still as the camera turns. */
#include "viewer.h"

static void fit_cascade(const frame *frame, shadows *shadows, int index, float from, float to, uint32_t size) {
    const camera *camera = &frame->camera;
    float spread = hypotf(1 / camera->projection.m00, 1 / camera->projection.m11); // of the corners, at distance 1
    float middle = fminf((from + to) / 2 * (1 + spread * spread), to);
    float radius = 1.05f * hypotf(to - middle, to * spread);
    float texel = 2 * radius / (float)size, reach = frame->scene->radius;

    mat4s view = glms_look_anyup(GLMS_VEC3_ZERO, glms_vec3_negate(frame->viewer->sky.sun_direction));
    vec3s center = glms_mat4_mulv3(view, glms_vec3_muladds(camera->forward, middle, camera->eye), 1);
    float x = texel * roundf(center.x / texel), y = texel * roundf(center.y / texel);
    mat4s projection = glms_ortho(x - radius, x + radius, y + radius, y - radius, -reach, reach);
    shadows->projections[index] = glms_mat4_mul(projection, view);
    shadows->texel_sizes[index] = texel;
}

shadows draw_shadows(const frame *frame) {
    static const char *const names[CASCADES] = {"shadow 0", "shadow 1", "shadow 2", "shadow 3"};
    uint32_t size = (uint32_t)glm_clamp(2 * (float)frame->height, 64, 2048);
    const tuff_image_desc desc = {
        .name = "shadows", .format = VK_FORMAT_D16_UNORM, .width = size, .height = size, .layers = CASCADES};
    shadows made = {tuff_declare_image(frame->graph, &desc)};

    // The slices grow by a constant factor, over the distances at which there can be shadows.
    float away = glms_vec3_norm(frame->camera.eye), radius = frame->scene->radius;
    float nearest = fmaxf(away - radius, frame->settings->orbit.distance / 3), farthest = away + 3 * radius;
    float from = 0;
    for (int i = 0; i < CASCADES; i++) {
        float to = nearest * powf(farthest / nearest, (float)(i + 1) / CASCADES);
        fit_cascade(frame, &made, i, from, to, size);
        from = to;

        const tuff_depth_attachment layer = {tuff_layer(made.maps, (uint32_t)i), .clear = true};
        tuff_pass *pass =
            tuff_begin_render_pass(frame->graph, &(tuff_render_pass_desc){.name = names[i], .depth = layer});
        if (frame->settings->effects[EFFECT_SHADOWS]) {
            draw_parts_depth(frame, pass, made.projections[i], true);
        }
        tuff_end_pass(pass);
    }
    return made;
}
