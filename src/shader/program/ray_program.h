/* Ray programs: their groups, their pipeline and its shader binding table. */
#ifndef TUFF_SHADER_RAY_PROGRAM_H
#define TUFF_SHADER_RAY_PROGRAM_H

#include "shader/program/program.h"

/* In the order of a program's groups, and of the arguments of vkCmdTraceRaysKHR. */
typedef enum ray_region {
    RAY_GENERATION,
    RAY_MISS,
    RAY_HIT,
    RAY_CALLABLE,
    RAY_REGIONS
} ray_region;

/* Each shader is an index among the program's, or VK_SHADER_UNUSED_KHR. */
typedef struct ray_group {
    uint32_t general, closest_hit, any_hit, intersection;
    uint32_t data_offset, data_size; /* from the start of the ray_groups */
} ray_group;

/* The `extra` of a ray program. The groups' data follows them. */
typedef struct ray_groups {
    uint32_t max_recursion;
    uint32_t counts[RAY_REGIONS];
    ray_group groups[];
} ray_groups;

typedef struct ray_pipeline {
    VkPipeline handle;
    resource *table; /* the host writes it once, before any submit can use it, so no graph tracks it */
    VkStridedDeviceAddressRegionKHR regions[RAY_REGIONS];
} ray_pipeline;

/* Gives a ray program's pipeline, which lasts as long as the program, and makes it if there is none. Any thread. */
tuff_result ray_pipeline_get(tuff_device *device, const program *program, const ray_pipeline **pipeline,
                             tuff_error *error);

/* Takes null. */
void ray_pipeline_destroy(tuff_device *device, ray_pipeline *pipeline);

#endif
