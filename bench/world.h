/* The objects, meshes and materials of `scene` and `scene-bindless`. Object i covers pixel i of the target, and its
 * colour says which bytes, mesh and textures it had. It shows only where the depth pass has left its exact depth. */
#ifndef TUFF_BENCH_WORLD_H
#define TUFF_BENCH_WORLD_H

#include "bench.h"

enum {
    WORLD_SIDE = 256, /* of the target */
    MATERIAL_MAPS = 3,
    MAP_MIPS = 3,
    MESH_INDICES = 3
};

#define WORLD_COLOR_FORMAT VK_FORMAT_R8G8B8A8_UNORM
#define WORLD_DEPTH_FORMAT VK_FORMAT_D32_SFLOAT

/* The 64 bytes that shaders get for each draw. */
typedef struct object_bytes {
    float place[4]; /* the pixel, the depth, and the size of a pixel in clip space */
    uint32_t id, frame;
    uint32_t unused[10];
} object_bytes;

typedef struct world_object {
    object_bytes bytes;
    uint32_t mesh, material;
} world_object;

typedef struct world_mesh {
    tuff_buffer vertices, indices;
} world_mesh;

typedef struct world_material {
    tuff_image maps[MATERIAL_MAPS];
} world_material;

/* Each contender has a world of its own, so that none finds what another has readied or left in the CPU's caches. */
typedef struct world {
    tuff_device *device;
    uint32_t object_count, mesh_count, material_count;
    world_object *objects; /* sorted by material, with their meshes in a scattered order */
    world_mesh *meshes;
    world_material *materials;
    tuff_sampler sampler;
    tuff_image target;
    uint32_t frame; /* the number of the latest frame */
} world;

void world_open(world *self, tuff_device *device, uint32_t object_count);
void world_close(world *self);

/* The program of the depth pass, or of the lit pass. */
tuff_program_desc world_program(bool lit, bool bindless);

/* Checks that the target has the picture of the latest frame. */
void world_check(const world *self);

/* The hand-written contender, in scene_by_hand.c. */
contender open_scene_by_hand(tuff_device *device, uint32_t object_count);
void close_scene_by_hand(const contender *by_hand);

#endif
