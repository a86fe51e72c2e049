/* The rest shape of the guides: the pose that the simulation starts from, and pulls them back to. */
#include "subject.h"

enum {
    GUIDES_A_LOCK = 12
};

static vec3s point_of(const subject *subject, uint32_t guide, uint32_t point) {
    return glms_vec3(subject->guides[guide * subject->guide_points + point]);
}

static void set_point(subject *subject, uint32_t guide, uint32_t point, vec3s position) {
    subject->guides[guide * subject->guide_points + point] = glms_vec4(position, 0);
}

static float random_signed(uint32_t index, uint32_t stream) {
    return 2 * random_unit(index, stream) - 1;
}

/* `margin` is a share of each collider's size. */
static vec3s keep_outside(const subject *subject, vec3s position, float margin) {
    for (int i = 0; i < COLLIDERS; i++) {
        vec3s center = glms_vec3(subject->colliders[i].center);
        float radius = glms_vec3_norm(glms_mat4_mulv3(subject->colliders[i].to_unit_sphere, position, 1));
        if (radius < 1 + margin) {
            position = glms_vec3_muladds(glms_vec3_sub(position, center), (1 + margin) / radius, center);
        }
    }
    return position;
}

/* The first guide of every few leads a lock, which each guide whose root is nearest to it joins. */
static uint32_t find_leader(const subject *subject, uint32_t guide) {
    uint32_t nearest = 0;
    for (uint32_t leader = 0; leader < subject->guide_count; leader += GUIDES_A_LOCK) {
        vec3s root = point_of(subject, guide, 0);
        if (glms_vec3_distance2(root, point_of(subject, leader, 0)) <
            glms_vec3_distance2(root, point_of(subject, nearest, 0))) {
            nearest = leader;
        }
    }
    return nearest;
}

/* Walks from the root: away from the parting and down over the skull at first, and then with the wind. Hair from
 * nearer the brow and the crown lies on top of the rest. */
static void comb_guide(subject *subject, uint32_t guide, uint32_t lock, mat4s head) {
    vec3s position = point_of(subject, guide, 0), root = glms_mat4_mulv3(glms_mat4_inv(head), position, 1);
    float side = root.x > -1.5f ? 1 : -1, front = glm_smoothstep(-6, 7, root.z), top = glm_smoothstep(-5, 9, root.y);
    vec3s comb = {{side * (0.25f + 0.75f * front * top), 0.75f * front * top * top - 0.6f, -0.6f}};
    comb = glms_vec3_normalize(glms_mat4_mulv3(head, comb, 0));
    float layer = 0.03f + 0.13f * top * (0.4f + 0.6f * front) + 0.035f * random_unit(lock, 4);
    float step = subject->length * (0.74f + 0.26f * random_unit(lock, 5)) / (float)(subject->guide_points - 1);
    for (uint32_t i = 1; i < subject->guide_points; i++) {
        float t = (float)i / (float)(subject->guide_points - 1);
        float rise = -0.62f + 0.22f * top + t * (0.36f + 0.26f * top + 0.3f * random_signed(lock, 6));
        vec3s wind = {{1, rise, 0.05f + 0.25f * t * random_signed(lock, 7)}};
        vec3s heading = glms_vec3_normalize(glms_vec3_lerp(comb, wind, glm_smoothstep(0.02f, 0.42f, t)));
        vec3s next = glms_vec3_muladds(heading, step, position);
        next = keep_outside(subject, next, layer * fminf(sqrtf(t * 7), 1));
        position = glms_vec3_muladds(glms_vec3_normalize(glms_vec3_sub(next, position)), step, position);
        set_point(subject, guide, i, position);
    }
}

/* The phase goes mostly by place, so that neighbouring locks rise together and share a highlight. */
static void wave_guide(subject *subject, uint32_t guide, uint32_t lock) {
    for (uint32_t i = 1; i < subject->guide_points; i++) {
        float t = (float)i / (float)(subject->guide_points - 1);
        vec3s position = point_of(subject, guide, i);
        float phase = 4.1f * position.x - 1.3f * position.y + (0.5f + 1.3f * t) * random_signed(lock, 8);
        float height = glm_smoothstep(0.12f, 0.6f, t) * (0.15f + 0.07f * random_unit(lock, 9));
        position = glms_vec3_muladds((vec3s){{0.2f * sinf(phase), sinf(phase), 0.95f * cosf(phase)}}, height, position);
        set_point(subject, guide, i, keep_outside(subject, position, 0.01f));
    }
}

static void join_lock(subject *subject, uint32_t guide, uint32_t leader) {
    float *shade = &subject->guides[guide * subject->guide_points].w;
    *shade = glm_lerp(*shade, subject->guides[leader * subject->guide_points].w, 0.65f);
    for (uint32_t i = 1; i < subject->guide_points; i++) {
        float pull = glm_smoothstep(0.1f, 1, (float)i / (float)(subject->guide_points - 1));
        set_point(subject, guide, i,
                  glms_vec3_lerp(point_of(subject, guide, i), point_of(subject, leader, i),
                                 pull * (0.35f + 0.5f * random_unit(guide, 10))));
    }
}

void groom_long_hair(subject *subject, mat4s head) {
    for (uint32_t guide = 0; guide < subject->guide_count; guide++) {
        uint32_t leader = find_leader(subject, guide);
        comb_guide(subject, guide, leader, head);
        wave_guide(subject, guide, leader);
    }
    for (uint32_t guide = 0; guide < subject->guide_count; guide++) {
        join_lock(subject, guide, find_leader(subject, guide));
    }
}

void groom_fur(subject *subject) {
    for (uint32_t guide = 0; guide < subject->guide_count; guide++) {
        vec3s position = point_of(subject, guide, 0), normal = glms_vec3(subject->root_normals[guide]);
        vec3s lie = {{0.6f + 0.3f * random_signed(guide, 4), -0.6f + 0.3f * random_signed(guide, 5),
                      0.3f * random_signed(guide, 6)}};
        lie = glms_vec3_muladds(normal, -fminf(glms_vec3_dot(lie, normal), 0), lie);
        float step = subject->length * (0.7f + 0.3f * random_unit(guide, 7)) / (float)(subject->guide_points - 1);
        for (uint32_t i = 1; i < subject->guide_points; i++) {
            vec3s heading = glms_vec3_muladds(lie, 3 * (float)i / (float)subject->guide_points, normal);
            position = glms_vec3_muladds(glms_vec3_normalize(heading), step, position);
            set_point(subject, guide, i, position);
        }
    }
}
