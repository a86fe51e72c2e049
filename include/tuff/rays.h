/* Ray tracing: acceleration structures, for ray queries in any shader and for ray programs.
 *
 *     tuff_accel mesh = tuff_build_accel(graph, &(tuff_accel_desc){
 *         .geometries = &(tuff_accel_geometry){.vertices = vertices}, .geometry_count = 1});
 *     tuff_accel scene = tuff_build_accel(graph, &(tuff_accel_desc){
 *         .instances = &(tuff_accel_instance){.accel = mesh}, .instance_count = 1});
 *     tuff_pass *pass = tuff_begin_pass(graph, NULL);
 *     tuff_bind_program(pass, program);
 *     tuff_bind_accel(pass, "scene", scene);
 *     tuff_bind_image(pass, "picture", picture);
 *     tuff_trace_over(pass, picture);
 *     tuff_end_pass(pass);
 *
 * Acceleration structures need TUFF_FEATURE_ACCELERATION_STRUCTURES. Ray programs need TUFF_FEATURE_RAY_PIPELINES.
 */
#ifndef TUFF_RAYS_H
#define TUFF_RAYS_H

#include <tuff/loader.h>
#include <tuff/pass.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The most miss shaders, hit groups or callable shaders of one program. */
#define TUFF_MAX_RAY_GROUPS 4096

/* An acceleration structure, which is a created value. A bottom level holds geometries, and a top level holds instances
 * of bottom levels. */
typedef struct tuff_accel {
    tuff_value value;
} tuff_accel;

/* A geometry is made of triangles if it has `vertices`, and otherwise of `boxes`. The size of a declared buffer must be
 * known at the time of the call. */
typedef struct tuff_accel_geometry {
    tuff_buffer vertices;
    VkFormat vertex_format; /* of the position, at the start of a vertex. Default: three floats */
    tuff_buffer indices;    /* optional */
    bool short_indices;     /* 16 bits each, not 32 */
    tuff_buffer transform;  /* optional, for triangles: a VkTransformMatrixKHR */
    tuff_buffer boxes;      /* each a VkAabbPositionsKHR */
    uint32_t stride;        /* of vertices or boxes. Default: packed */
    uint32_t count;         /* of triangles or boxes. Default: as many as the buffers hold */
    bool non_opaque;        /* any-hit shaders run, once a primitive, and ray queries see candidates */
    uint64_t reserved[3];
    uint32_t reserved_word;
    bool real_zero; /* a `count` of 0 means no primitives */
} tuff_accel_geometry;

typedef struct tuff_accel_instance {
    tuff_accel accel;      /* a bottom level */
    float transform[3][4]; /* three rows. All zeros means the identity */
    uint32_t custom_index; /* 24 bits, for shaders */
    uint32_t hit_group;    /* 24 bits: the first hit group of this instance */
    uint8_t mask;          /* rays whose cull mask has none of these bits miss it. Default: every bit */
    VkGeometryInstanceFlagsKHR flags;
    uint64_t reserved[1];
    uint32_t reserved_word;
    bool real_zero; /* a `mask` of 0 hides the instance from every ray */
} tuff_accel_instance;

/* With geometries, this describes a bottom level, and they must be all triangles or all boxes. Without geometries, it
 * describes a top level, which may be empty. */
typedef struct tuff_accel_desc {
    const char *name;
    const tuff_accel_geometry *geometries;
    uint32_t geometry_count;
    const tuff_accel_instance *instances;
    uint32_t instance_count;

    /* Use these instead of `instances` when the instances are in a buffer, which a pass may have written. It holds
     * `instance_count` VkAccelerationStructureInstanceKHR, with references from tuff_get_accel_address(). List every
     * bottom level that they can refer to in `bottom_levels`. */
    tuff_buffer instance_buffer;
    const tuff_accel *bottom_levels;
    uint32_t bottom_level_count;

    tuff_queue queue;

    /* Only tuff_build_accel() reads the fields below. */
    uint32_t max_instances; /* leaves room for rebuilds with more instances */
    bool updatable;
    bool compactable;
    bool fast_build; /* prefers a quick build to quick tracing */
    uint64_t reserved[8];
} tuff_accel_desc;

/* Makes a structure, which the caller owns, and adds the pass that builds it. The scratch memory is a declared buffer.
 * On failure the handle is null. A top level keeps its bottom levels alive, and a pass that traces it depends on them
 * too. */
TUFF_API tuff_accel tuff_build_accel(tuff_graph *graph, const tuff_accel_desc *desc);

/* Adds a pass that builds a structure again, from any description that fits in it. After a bottom level has changed,
 * rebuild or update the top levels that contain it. */
TUFF_API void tuff_rebuild_accel(tuff_graph *graph, tuff_accel accel, const tuff_accel_desc *desc);

/* Like tuff_rebuild_accel(), but quicker, and only for an `updatable` structure. Positions, transforms and the fields
 * of instances may differ from its latest build. Counts, formats, flags and the values of indices must not. */
TUFF_API void tuff_update_accel(tuff_graph *graph, tuff_accel accel, const tuff_accel_desc *desc);

/* Makes the smallest copy of a `compactable` structure, and adds the pass that fills it. The caller owns the copy. To
 * learn the size, it first waits, as tuff_wait() does. You can destroy the old structure at once. */
TUFF_API tuff_accel tuff_compact_accel(tuff_graph *graph, tuff_accel accel);

/* The handle becomes invalid at once. The structure is freed after its last use, once no top level contains it. */
TUFF_API void tuff_destroy_accel(tuff_device *device, tuff_accel accel);

/* Each returns something that stays the same as long as the structure exists, or zero for a bad handle. */
TUFF_API uint64_t tuff_get_accel_size(tuff_device *device, tuff_accel accel);
TUFF_API VkDeviceAddress tuff_get_accel_address(tuff_device *device, tuff_accel accel);
TUFF_API VkAccelerationStructureKHR tuff_get_native_accel(tuff_device *device, tuff_accel accel);

/* Each binds a top level, in the way that tuff_bind_buffer() and tuff_bind_buffer_at() bind a buffer. */
TUFF_API void tuff_bind_accel(tuff_pass *pass, const char *name, tuff_accel accel);
TUFF_API void tuff_bind_accel_at(tuff_pass *pass, tuff_slot slot, tuff_accel accel);

/* You may leave out any of these shaders. A group with an intersection shader is for boxes, and one without is for
 * triangles. */
typedef struct tuff_hit_group {
    tuff_shader_desc closest_hit, any_hit, intersection;
    const void *data; /* optional: what its shaders see in their `shaderRecordEXT` block */
    size_t data_size;
    uint64_t reserved[2];
} tuff_hit_group;

/* The field that holds a shader decides its stage. In shader code, miss shaders, hit groups and callables are each
 * numbered from 0, in the order of these arrays. */
typedef struct tuff_ray_program_desc {
    tuff_shader_desc generation;
    const tuff_shader_desc *misses;
    uint32_t miss_count;
    const tuff_hit_group *hit_groups;
    uint32_t hit_group_count;
    const tuff_shader_desc *callables;
    uint32_t callable_count;
    uint32_t max_recursion;           /* default 1: only the generation shader traces */
    const tuff_program_desc *options; /* optional: the name, defines, includes and constants. Its shaders are ignored */
    uint64_t reserved[8];
} tuff_ray_program_desc;

/* Like tuff_create_program(). Tuff builds the pipeline and its shader binding table. */
TUFF_API tuff_program tuff_create_ray_program(tuff_device *device, const tuff_ray_program_desc *desc);

/* Like tuff_load_shaders(), for a loader of ray programs. */
TUFF_API const tuff_reflection *tuff_load_ray_shaders(tuff_loading *loading, const tuff_ray_program_desc *desc);

/* Each runs the generation shader of the bound ray program, once for each cell of a grid or for each texel of an
 * image's first mip. */
TUFF_API void tuff_trace_rays(tuff_pass *pass, uint32_t width, uint32_t height, uint32_t depth);
TUFF_API void tuff_trace_over(tuff_pass *pass, tuff_image image);

#ifdef __cplusplus
}
#endif

#endif
