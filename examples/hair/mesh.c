/* What any subject needs of its mesh: normals, and roots for the hair. */
#include "subject.h"

#include <stdlib.h>

float random_unit(uint32_t index, uint32_t stream) {
    uint32_t bits = index * 0x9E3779B9u + stream * 0x85EBCA6Bu + 1;
    bits = (bits ^ bits >> 16) * 0x7FEB352Du;
    bits = (bits ^ bits >> 15) * 0x846CA68Bu;
    return (float)((bits ^ bits >> 16) >> 8) / (1 << 24);
}

static const vertex *corner(const subject *subject, uint32_t index) {
    return &subject->vertices[subject->indices[index]];
}

/* Its length is twice the triangle's area. */
static vec3s face_normal(const subject *subject, uint32_t first) {
    vec3s a = corner(subject, first)->position;
    return glms_vec3_cross(glms_vec3_sub(corner(subject, first + 1)->position, a),
                           glms_vec3_sub(corner(subject, first + 2)->position, a));
}

void mesh_find_normals(subject *subject) {
    for (uint32_t first = 0; first < subject->index_count; first += 3) {
        vec3s normal = face_normal(subject, first);
        for (uint32_t i = first; i < first + 3; i++) {
            vertex *shared = &subject->vertices[subject->indices[i]];
            shared->normal = glms_vec3_add(shared->normal, normal);
        }
    }
    for (uint32_t i = 0; i < subject->vertex_count; i++) {
        vec3s *normal = &subject->vertices[i].normal;
        float length = glms_vec3_norm(*normal);
        *normal = length > 0 ? glms_vec3_divs(*normal, length) : (vec3s){{0, 1, 0}};
    }
}

static double growing_area(const subject *subject, uint32_t first) {
    float growth = corner(subject, first)->growth;
    return growth > 0 ? growth * glms_vec3_norm(face_normal(subject, first)) : 0;
}

static void plant_root(subject *subject, uint32_t guide, uint32_t first) {
    float along = sqrtf(random_unit(guide, 1)), across = random_unit(guide, 2);
    const float weights[3] = {1 - along, along * across, along * (1 - across)};
    vec3s position = {{0}}, normal = {{0}};
    for (uint32_t i = 0; i < 3; i++) {
        position = glms_vec3_muladds(corner(subject, first + i)->position, weights[i], position);
        normal = glms_vec3_muladds(corner(subject, first + i)->normal, weights[i], normal);
    }
    normal = glms_vec3_norm(normal) > 0.1f ? normal : corner(subject, first)->normal;
    subject->guides[guide * subject->guide_points] = glms_vec4(position, random_unit(guide, 3));
    subject->root_normals[guide] = glms_vec4(glms_vec3_normalize(normal), 0);
}

/* One root goes in each equal share of the area, so there are no bald patches. */
const char *plant_roots(subject *subject, uint32_t guide_count, uint32_t guide_points) {
    double total = 0, passed = 0;
    for (uint32_t first = 0; first < subject->index_count; first += 3) {
        total += growing_area(subject, first);
    }
    if (total <= 0) {
        return "its triangles have no area to grow fur on";
    }
    subject->guide_count = guide_count;
    subject->guide_points = guide_points;
    subject->guides = calloc((size_t)guide_count * guide_points, sizeof *subject->guides);
    subject->root_normals = calloc(guide_count, sizeof *subject->root_normals);
    if (!subject->guides || !subject->root_normals) {
        return NO_MEMORY;
    }
    for (uint32_t first = 0, guide = 0; first < subject->index_count; first += 3) {
        passed += growing_area(subject, first);
        for (; guide < guide_count && (guide + (double)random_unit(guide, 0)) / guide_count * total < passed; guide++) {
            plant_root(subject, guide, first);
        }
    }
    return NULL;
}

void subject_free(subject *subject) {
    free(subject->vertices);
    free(subject->indices);
    free(subject->guides);
    free(subject->root_normals);
    *subject = (struct subject){0};
}
