/* The camera, the lights, and all else that the shaders know of a frame. */
#include "hair.h"

#define FIELD_OF_VIEW 0.36f
#define LONGEST_STEP (1.0f / 30)

/* A soft key light on the face, and a warm one from behind that glows through the edges of the hair. */
static const vec3s light_directions[LIGHTS] = {{{-0.48f, 0.64f, 0.6f}}, {{0.42f, 0.56f, -0.72f}}};
static const vec4s light_colors[LIGHTS] = {{{1.6f, 1.42f, 1.22f}}, {{2.6f, 2.0f, 1.45f}}};

/* frame.glsl knows the depth of this box. */
static mat4s light_projection(vec3s direction, vec3s center) {
    return glms_mat4_mul(glms_ortho(-3.6f, 3.6f, 3.6f, -3.6f, -5, 5),
                         glms_look(center, glms_vec3_negate(direction), GLMS_YUP));
}

uniforms describe_frame(const renderer *renderer, const settings *settings, uint32_t width, uint32_t height,
                        float step) {
    const subject *subject = renderer->subject;
    vec3s back = {{sinf(settings->yaw) * cosf(settings->pitch), sinf(settings->pitch),
                   cosf(settings->yaw) * cosf(settings->pitch)}};
    vec3s eye = glms_vec3_muladds(back, settings->distance, subject->center);
    step = glm_clamp(step, 1e-4f, LONGEST_STEP);
    uniforms made = {
        .view = glms_lookat(eye, subject->center, GLMS_YUP),
        .eye = glms_vec4(eye, 1),
        .hair_color = {{settings->hair_color[0], settings->hair_color[1], settings->hair_color[2]}},
        .size = {{(float)width, (float)height}},
        .focal_length = (float)height / 2 / tanf(FIELD_OF_VIEW / 2),
        .focus = settings->distance,
        .near = 1,
        .far = settings->distance + 12,
        .time = renderer->time,
        .step = step,
        .last_step = renderer->steps ? renderer->last_step : step,
        .wind = settings->wind,
        // Fewer strands are wider, so that the hair stays about as thick.
        .strand_width = 0.0036f * powf(368640.0f / (float)(subject->strand_count * subject->strand_points), 0.7f),
        .spread = subject->spread,
        .stiffness = subject->stiffness,
        .exposure = settings->exposure,
        .guide_count = subject->guide_count,
        .guide_points = subject->guide_points,
        .strand_count = subject->strand_count,
        .strand_points = subject->strand_points,
    };
    mat4s projection = glms_perspective(FIELD_OF_VIEW, (float)width / (float)height, made.near, made.far);
    projection.m11 = -projection.m11;
    made.view_projection = glms_mat4_mul(projection, made.view);
    for (int i = 0; i < LIGHTS; i++) {
        vec3s direction = glms_vec3_normalize(light_directions[i]);
        made.light_directions[i] = glms_vec4(direction, 0);
        made.light_colors[i] = light_colors[i];
        made.light_projections[i] = light_projection(direction, subject->center);
    }
    for (int i = 0; i < COLLIDERS; i++) {
        made.colliders[i] = subject->colliders[i];
    }
    return made;
}
