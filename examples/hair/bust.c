/* The default mesh: a head, a neck and a garment, each lofted through a table of cross-sections, with the face as a
 * relief. In centimetres, from between the ears; the face looks along z. */
#include "subject.h"

#include <stdlib.h>

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* Height, front, back and half the width. */
static const vec4s head_sections[] = {
    {{11.2f, -0.6f, -0.6f, 0}},   {{10.6f, 2.8f, -4.0f, 2.6f}}, {{9.1f, 5.6f, -6.7f, 4.7f}},
    {{7.0f, 7.6f, -8.5f, 6.1f}},  {{4.5f, 8.7f, -9.5f, 6.9f}},  {{2.0f, 9.1f, -9.7f, 7.05f}},
    {{0, 8.9f, -9.4f, 7.0f}},     {{-2, 8.95f, -8.6f, 6.85f}},  {{-4, 9.1f, -7.2f, 6.4f}},
    {{-6, 9.2f, -4.9f, 5.7f}},    {{-8, 8.8f, -2.2f, 4.7f}},    {{-9.5f, 8.7f, 0.9f, 3.4f}},
    {{-10.5f, 8.3f, 4.0f, 2.0f}}, {{-10.9f, 6.6f, 6.6f, 0}},
};

static const vec4s body_sections[] = {
    {{-3, 3.4f, -6.2f, 4.7f}},      {{-8, 4.2f, -5.5f, 4.6f}},    {{-12, 3.2f, -5.7f, 4.4f}},
    {{-15, 2.7f, -6.6f, 4.8f}},     {{-17, 2.8f, -7.7f, 6.4f}},   {{-18.7f, 3.4f, -8.7f, 9.8f}},
    {{-20.3f, 4.3f, -9.5f, 14.0f}}, {{-22, 5.3f, -10.1f, 16.8f}}, {{-25, 6.9f, -10.7f, 18.4f}},
    {{-30, 8.8f, -11, 19.0f}},      {{-40, 9.6f, -10.4f, 18.6f}}, {{-41, 0, 0, 0}},
};

/* How far the nose stands out, at each centimetre down from the brow. */
static const vec4s nose_profile[] = {{{0}},     {{0.02f}}, {{0.2f}}, {{0.68f}}, {{1.3f}},
                                     {{1.85f}}, {{1.35f}}, {{0}},    {{0}}};

static const vec3s skin_color = {{0.66f, 0.38f, 0.265f}}, lip_color = {{0.46f, 0.085f, 0.075f}},
                   blush_color = {{0.68f, 0.26f, 0.2f}}, lid_color = {{0.42f, 0.22f, 0.16f}},
                   lash_color = {{0.03f, 0.012f, 0.008f}}, scalp_color = {{0.13f, 0.04f, 0.015f}},
                   cloth_color = {{0.008f, 0.035f, 0.042f}};

/* A Catmull-Rom curve through the rows, at a row number that need not be whole. */
static vec4s interpolate(const vec4s *rows, size_t count, float at) {
    at = glm_clamp(at, 0, (float)count - 1);
    size_t row = (size_t)fminf(at, (float)count - 2);
    float t = at - (float)row, s = 1 - t;
    vec4s sum = glms_vec4_scale(rows[row ? row - 1 : 0], -0.5f * t * s * s);
    sum = glms_vec4_muladds(rows[row], 1 + t * t * (1.5f * t - 2.5f), sum);
    sum = glms_vec4_muladds(rows[row + 1], 1 + s * s * (1.5f * s - 2.5f), sum);
    return glms_vec4_muladds(rows[row + 2 < count ? row + 2 : row + 1], -0.5f * t * t * s, sum);
}

static vec3s section_point(vec4s section, float angle) {
    float middle = (section.y + section.z) / 2, depth = (section.y - section.z) / 2;
    return (vec3s){{section.w * sinf(angle), section.x, middle + depth * cosf(angle)}};
}

static float bell(float x, float width) {
    return expf(-x * x / (width * width));
}

static float spot(float x, float y, float width, float height) {
    return bell(x, width) * bell(y, height);
}

/* The face is symmetric: `x` is the distance from its middle in all of these. */

static float mouth_line(float x) {
    return -6.55f + 0.045f * x * x - 0.06f * bell(x, 0.5f);
}

static float lash_line(float x) {
    return -0.85f + 0.19f * (x - 3.05f) * (x - 3.05f);
}

static float relief(float x, float y) {
    float nose = fmaxf(interpolate(nose_profile, COUNT_OF(nose_profile), (1.6f - y) * 1.08f).x, 0) *
                 bell(x, 0.78f + 0.26f * bell(y + 3.4f, 1.1f));
    float nostrils = 0.6f * spot(x - 1.15f, y + 3.75f, 0.55f, 0.55f);
    float eyes = -0.8f * spot(x - 2.7f, y - 0.1f, 1.8f, 1.25f) + 0.72f * spot(x - 3.1f, y + 0.25f, 1.25f, 0.72f);
    float above = y - mouth_line(x), mouth = bell(x, 2.1f) * bell(x * x, 6);
    float lips = mouth * (0.5f * bell(above - 0.42f, 0.5f) + 0.56f * bell(above + 0.58f, 0.5f) -
                          0.34f * spot(x * x, above, 4, 0.2f));
    float cheeks = 0.65f * spot(x - 4.1f, y + 2.9f, 2.0f, 2.0f) + 0.3f * spot(x - 3.3f, y - 1.9f, 2.2f, 1.1f);
    float chin = 0.4f * spot(x, y + 9.4f, 1.7f, 0.95f) - 0.16f * spot(x, y + 8.1f, 1.6f, 0.5f);
    return nose + nostrils + eyes + lips + cheeks + chin - 0.08f * spot(x, y + 5.4f, 0.3f, 0.5f);
}

static vec3s paint_face(float x, float y) {
    float above = y - mouth_line(x), fullness = fmaxf(1 - x * x / 5.1f, 0);
    float lip_height = above > 0 ? 0.74f * fullness - 0.12f * bell(x, 0.3f) : 1.02f * powf(fullness, 0.8f);
    float eye = fmaxf(1 - (x - 3.15f) * (x - 3.15f) / 2.7f, 0), brow = fmaxf(1 - (x - 3.2f) * (x - 3.2f) / 5.2f, 0);
    float brow_line = 1.95f - (x < 3.9f ? 0.06f : 0.24f) * (x - 3.9f) * (x - 3.9f);
    const struct {
        vec3s color;
        float amount;
    } layers[] = {
        {blush_color, 0.6f * spot(x - 4.2f, y + 3.1f, 2.0f, 1.7f) + 0.3f * spot(x, y + 3.3f, 1.2f, 1.0f)},
        {lid_color, 0.7f * spot(x - 3.4f, y + 0.05f, 1.6f, 0.75f)},
        {lip_color, 0.9f * glm_smoothstep(-0.06f, 0.14f, lip_height - fabsf(above))},
        {scalp_color, 0.85f * bell(above, 0.09f) * bell(x * x, 5.5f) + 0.7f * spot(x - 0.75f, y + 4.2f, 0.36f, 0.15f)},
        {scalp_color, 0.85f * sqrtf(brow) * bell(y - brow_line, 0.36f - 0.04f * fminf(x, 6))},
        {lash_color, fminf(2.5f * eye, 1) * bell(y - lash_line(x), 0.07f + 0.12f * eye)},
    };
    vec3s color = skin_color;
    for (size_t i = 0; i < COUNT_OF(layers); i++) {
        color = glms_vec3_lerp(color, layers[i].color, fminf(layers[i].amount, 1));
    }
    return color;
}

/* The height at which hair starts, for each 22.5 degrees around from the face. */
static float hairline(float angle) {
    static const vec4s heights[] = {{{6.3f}},  {{5.9f}}, {{4.1f}},  {{0.2f}}, {{-2.6f}},
                                    {{-4.2f}}, {{-5}},   {{-5.4f}}, {{-5.5f}}};
    return interpolate(heights, COUNT_OF(heights), fabsf(angle) * 8 / GLM_PIf).x;
}

/* Each gives a vertex, with `down` from 0 to 1 and `around` from -1 to 1. */

static vertex head_vertex(float down, float around) {
    size_t rows = COUNT_OF(head_sections);
    float angle = GLM_PIf * around * (0.4f + 0.6f * around * around); // The face gets most of the vertices.
    vec3s point = section_point(interpolate(head_sections, rows, down * (float)(rows - 1)), angle);
    float facing = glm_smoothstep(0, 0.45f, cosf(angle)), above_hairline = point.y - hairline(angle);
    vec3s color = facing > 0 ? paint_face(fabsf(point.x), point.y) : skin_color;
    color = glms_vec3_lerp(skin_color, color, facing);
    point.z += facing > 0 ? facing * glm_smoothstep(1, 0.93f, down) * relief(fabsf(point.x), point.y) : 0;
    return (vertex){.position = point,
                    .color = glms_vec3_lerp(color, scalp_color, glm_smoothstep(-0.6f, 0.9f, above_hairline)),
                    .growth = above_hairline > 0 ? 0.5f + 0.5f * bell(above_hairline, 2) : 0};
}

static vertex neck_vertex(float down, float around) {
    vec3s point = section_point(interpolate(body_sections, COUNT_OF(body_sections), down * 9), GLM_PIf * around);
    float x = fabsf(point.x), collarbone = spot(x - 6, point.y + 20.2f - 0.04f * x, 5, 0.6f);
    point.z += fabsf(around) < 0.5f ? 0.3f * collarbone - 0.5f * spot(x, point.y + 18.6f, 1.3f, 1.4f) : 0;
    return (vertex){.position = point, .color = skin_color};
}

static vertex garment_vertex(float down, float around) {
    size_t rows = COUNT_OF(body_sections);
    float angle = GLM_PIf * around, neckline = 5.6f + cosf(angle) * cosf(angle) * (1.5f + 0.6f * cosf(angle));
    vec4s section = interpolate(body_sections, rows, glm_lerp(neckline, (float)rows - 1, down * down));
    float folds = 0.2f * down * sinf(angle * 19 + 9 * down + 2 * sinf(angle * 5));
    float lift = down > 0 && down < 1 ? 0.4f + folds : 0;
    section = glms_vec4_add(section, (vec4s){{0.5f * lift, lift, -lift, lift}});
    return (vertex){.position = section_point(section, angle), .color = cloth_color};
}

typedef struct surface {
    vertex (*at)(float down, float around);
    uint32_t rings, sides;
    mat4s pose;
} surface;

static void add_surface(subject *subject, const surface *surface) {
    uint32_t base = subject->vertex_count, sides = surface->sides;
    for (uint32_t ring = 0; ring <= surface->rings; ring++) {
        for (uint32_t side = 0; side < sides; side++) {
            vertex made = surface->at((float)ring / (float)surface->rings, 2 * (float)side / (float)sides - 1);
            made.position = glms_mat4_mulv3(surface->pose, made.position, 1);
            subject->vertices[subject->vertex_count++] = made;

            uint32_t here = base + ring * sides + side, next = base + ring * sides + (side + 1) % sides;
            const uint32_t quad[] = {here, here + sides, next, next, here + sides, next + sides};
            for (size_t i = 0; i < COUNT_OF(quad) && ring < surface->rings; i++) {
                subject->indices[subject->index_count++] = quad[i];
            }
        }
    }
}

static collider make_collider(mat4s pose, vec3s center, vec3s radii) {
    mat4s from_unit_sphere = glms_scale(glms_translate(pose, center), radii);
    return (collider){.to_unit_sphere = glms_mat4_inv(from_unit_sphere), .center = from_unit_sphere.col[3]};
}

const char *subject_make_bust(subject *subject, float density) {
    mat4s to_units = glms_scale_make((vec3s){{0.1f, 0.1f, 0.1f}});
    mat4s body = glms_rotate_y(to_units, glm_rad(-32));
    mat4s head = glms_rotate_x(glms_rotate_y(to_units, glm_rad(-48)), glm_rad(-7));
    const surface surfaces[] = {
        {head_vertex, 208, 176, head}, {neck_vertex, 64, 80, body}, {garment_vertex, 32, 144, body}};
    size_t count = 0;
    for (size_t i = 0; i < COUNT_OF(surfaces); i++) {
        count += (surfaces[i].rings + 1) * surfaces[i].sides;
    }
    *subject = (struct subject){
        .vertices = calloc(count, sizeof *subject->vertices),
        .indices = calloc(count * 6, sizeof *subject->indices),
        .strand_count = (uint32_t)ceilf(10752 * density),
        .strand_points = 40,
        .length = 4.6f,
        .spread = 0.065f,
        .stiffness = 0.008f,
        .colliders = {make_collider(head, (vec3s){{0, 1.7f, -0.4f}}, (vec3s){{7.2f, 9.6f, 9.4f}}),
                      make_collider(head, (vec3s){{0, -3, 2}}, (vec3s){{6.6f, 7.5f, 7.2f}}),
                      make_collider(body, (vec3s){{0, -11, -1.2f}}, (vec3s){{5.1f, 13, 5.4f}}),
                      make_collider(body, (vec3s){{0, -29, -1.8f}}, (vec3s){{22, 13, 11.5f}})},
        .center = {{1.2f, -0.55f, 0}},
    };
    if (!subject->vertices || !subject->indices) {
        return NO_MEMORY;
    }
    for (size_t i = 0; i < COUNT_OF(surfaces); i++) {
        subject->skin_index_count = subject->index_count; // All but the last surface.
        add_surface(subject, &surfaces[i]);
    }
    mesh_find_normals(subject);
    const char *problem = plant_roots(subject, subject->strand_count < 768 ? subject->strand_count : 768, 32);
    if (!problem) {
        groom_long_hair(subject, head);
    }
    return problem;
}
