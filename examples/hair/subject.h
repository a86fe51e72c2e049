/* What is drawn, on the CPU: a mesh, and the guide strands that grow on it. A unit is about 10 cm, and y is up. */
#ifndef HAIR_SUBJECT_H
#define HAIR_SUBJECT_H

#define CGLM_FORCE_DEPTH_ZERO_TO_ONE
#include <cglm/struct.h>
#include <stdbool.h>
#include <stdint.h>

enum {
    COLLIDERS = 4,
    MOST_TRIANGLES = 4000000
};

typedef struct vertex {
    vec3s position, normal, color;
    float growth; /* how densely hair grows here, from 0 to 1 */
} vertex;

/* An ellipsoid. All zeros is none. */
typedef struct collider {
    mat4s to_unit_sphere;
    vec4s center; /* w is 1 */
} collider;

typedef struct subject {
    vertex *vertices;
    uint32_t *indices;
    uint32_t vertex_count, index_count;
    uint32_t skin_index_count; /* the skin comes first */

    /* `guide_points` for each guide, from root to tip. At the root, w is the guide's shade, from 0 to 1. */
    vec4s *guides;
    vec4s *root_normals;
    uint32_t guide_count, guide_points;
    uint32_t strand_count, strand_points; /* that are drawn around the guides */
    float length, spread;                 /* of a strand, and of the strands around one guide */
    float stiffness;                      /* the share of the way back to the groom that a tip goes in 1/60 s */
    collider colliders[COLLIDERS];
    vec3s center; /* of the picture */
} subject;

/* Each makes a subject with `density` times the usual number of strands. It gives null, or why it could not. */
const char *subject_make_bust(subject *subject, float density);
const char *subject_load_model(subject *subject, const char *path, float density);
void subject_free(subject *subject);

/* The rest is for those two. */

#define NO_MEMORY "out of memory"

/* A number from 0 to 1 that depends on nothing but its arguments. */
float random_unit(uint32_t index, uint32_t stream);

/* Gives each vertex the mean normal of its triangles. */
void mesh_find_normals(subject *subject);

/* Allocates the guides, and spreads their roots over the mesh. */
const char *plant_roots(subject *subject, uint32_t guide_count, uint32_t guide_points);

/* Each grows the guides from their roots. `head` takes a head that looks along z to the world. */
void groom_long_hair(subject *subject, mat4s head);
void groom_fur(subject *subject);

#endif
