/* An access says how a value is used. You state one only in the few places where Tuff cannot see the use.
 *
 *     tuff_use(pass, particles.value, TUFF_ACCESS_COMPUTE_RW); // reached through a device address
 *     tuff_release(graph, image.value, TUFF_ACCESS_FRAGMENT_SAMPLED, TUFF_QUEUE_GRAPHICS);
 */
#ifndef TUFF_ACCESS_H
#define TUFF_ACCESS_H

#include <tuff/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A set of ways to use a value. Each bit stands for a pipeline stage, an access mask and an image layout. */
typedef uint64_t tuff_access;

#define TUFF_ACCESS_NONE 0ull
#define TUFF_ACCESS_COLOR_READ (1ull << 0)
#define TUFF_ACCESS_COLOR_WRITE (1ull << 1)
#define TUFF_ACCESS_DEPTH_STENCIL_READ (1ull << 2)
#define TUFF_ACCESS_DEPTH_STENCIL_WRITE (1ull << 3)
#define TUFF_ACCESS_INDIRECT_READ (1ull << 4)
#define TUFF_ACCESS_INDEX_READ (1ull << 5)
#define TUFF_ACCESS_ATTRIBUTE_READ (1ull << 6)
#define TUFF_ACCESS_COPY_READ (1ull << 7)
#define TUFF_ACCESS_COPY_WRITE (1ull << 8)
#define TUFF_ACCESS_BLIT_READ (1ull << 9)
#define TUFF_ACCESS_BLIT_WRITE (1ull << 10)
#define TUFF_ACCESS_RESOLVE_READ (1ull << 11)
#define TUFF_ACCESS_RESOLVE_WRITE (1ull << 12)
#define TUFF_ACCESS_CLEAR (1ull << 13)
#define TUFF_ACCESS_ACCEL_BUILD_READ (1ull << 14)
#define TUFF_ACCESS_ACCEL_BUILD_WRITE (1ull << 15)
#define TUFF_ACCESS_HOST_READ (1ull << 16)
#define TUFF_ACCESS_HOST_WRITE (1ull << 17)
#define TUFF_ACCESS_MEMORY_READ (1ull << 18)
#define TUFF_ACCESS_MEMORY_WRITE (1ull << 19)
#define TUFF_ACCESS_PRESENT (1ull << 20)
#define TUFF_ACCESS_SHADER_TABLE_READ (1ull << 21)
#define TUFF_ACCESS_CONDITION_READ (1ull << 22) /* the read that tuff_begin_condition() makes */

/* These are accesses by shaders. READ and WRITE are for storage buffers and storage images. READ also covers tracing an
 * acceleration structure, SAMPLED also covers uniform texel buffers, and MESH also covers task shaders. */
#define TUFF_ACCESS_VERTEX_UNIFORM_READ (1ull << 24)
#define TUFF_ACCESS_VERTEX_SAMPLED (1ull << 25)
#define TUFF_ACCESS_VERTEX_READ (1ull << 26)
#define TUFF_ACCESS_VERTEX_WRITE (1ull << 27)
#define TUFF_ACCESS_TESSELLATION_UNIFORM_READ (1ull << 28)
#define TUFF_ACCESS_TESSELLATION_SAMPLED (1ull << 29)
#define TUFF_ACCESS_TESSELLATION_READ (1ull << 30)
#define TUFF_ACCESS_TESSELLATION_WRITE (1ull << 31)
#define TUFF_ACCESS_GEOMETRY_UNIFORM_READ (1ull << 32)
#define TUFF_ACCESS_GEOMETRY_SAMPLED (1ull << 33)
#define TUFF_ACCESS_GEOMETRY_READ (1ull << 34)
#define TUFF_ACCESS_GEOMETRY_WRITE (1ull << 35)
#define TUFF_ACCESS_MESH_UNIFORM_READ (1ull << 36)
#define TUFF_ACCESS_MESH_SAMPLED (1ull << 37)
#define TUFF_ACCESS_MESH_READ (1ull << 38)
#define TUFF_ACCESS_MESH_WRITE (1ull << 39)
#define TUFF_ACCESS_FRAGMENT_UNIFORM_READ (1ull << 40)
#define TUFF_ACCESS_FRAGMENT_SAMPLED (1ull << 41)
#define TUFF_ACCESS_FRAGMENT_READ (1ull << 42)
#define TUFF_ACCESS_FRAGMENT_WRITE (1ull << 43)
#define TUFF_ACCESS_COMPUTE_UNIFORM_READ (1ull << 44)
#define TUFF_ACCESS_COMPUTE_SAMPLED (1ull << 45)
#define TUFF_ACCESS_COMPUTE_READ (1ull << 46)
#define TUFF_ACCESS_COMPUTE_WRITE (1ull << 47)
#define TUFF_ACCESS_RAY_TRACING_UNIFORM_READ (1ull << 48)
#define TUFF_ACCESS_RAY_TRACING_SAMPLED (1ull << 49)
#define TUFF_ACCESS_RAY_TRACING_READ (1ull << 50)
#define TUFF_ACCESS_RAY_TRACING_WRITE (1ull << 51)

/* These stand for every shader stage that the device has. */
#define TUFF_ACCESS_SHADER_UNIFORM_READ (0x1111111ull << 24)
#define TUFF_ACCESS_SHADER_SAMPLED (0x1111111ull << 25)
#define TUFF_ACCESS_SHADER_READ (0x1111111ull << 26)
#define TUFF_ACCESS_SHADER_WRITE (0x1111111ull << 27)

#define TUFF_ACCESS_TRANSFER_READ (TUFF_ACCESS_COPY_READ | TUFF_ACCESS_BLIT_READ | TUFF_ACCESS_RESOLVE_READ)
#define TUFF_ACCESS_TRANSFER_WRITE \
    (TUFF_ACCESS_COPY_WRITE | TUFF_ACCESS_BLIT_WRITE | TUFF_ACCESS_RESOLVE_WRITE | TUFF_ACCESS_CLEAR)
#define TUFF_ACCESS_COLOR_RW (TUFF_ACCESS_COLOR_READ | TUFF_ACCESS_COLOR_WRITE)
#define TUFF_ACCESS_DEPTH_STENCIL_RW (TUFF_ACCESS_DEPTH_STENCIL_READ | TUFF_ACCESS_DEPTH_STENCIL_WRITE)
#define TUFF_ACCESS_COPY_RW (TUFF_ACCESS_COPY_READ | TUFF_ACCESS_COPY_WRITE)
#define TUFF_ACCESS_BLIT_RW (TUFF_ACCESS_BLIT_READ | TUFF_ACCESS_BLIT_WRITE)
#define TUFF_ACCESS_RESOLVE_RW (TUFF_ACCESS_RESOLVE_READ | TUFF_ACCESS_RESOLVE_WRITE)
#define TUFF_ACCESS_TRANSFER_RW (TUFF_ACCESS_TRANSFER_READ | TUFF_ACCESS_TRANSFER_WRITE)
#define TUFF_ACCESS_ACCEL_BUILD_RW (TUFF_ACCESS_ACCEL_BUILD_READ | TUFF_ACCESS_ACCEL_BUILD_WRITE)
#define TUFF_ACCESS_HOST_RW (TUFF_ACCESS_HOST_READ | TUFF_ACCESS_HOST_WRITE)
#define TUFF_ACCESS_MEMORY_RW (TUFF_ACCESS_MEMORY_READ | TUFF_ACCESS_MEMORY_WRITE)
#define TUFF_ACCESS_VERTEX_RW (TUFF_ACCESS_VERTEX_READ | TUFF_ACCESS_VERTEX_WRITE)
#define TUFF_ACCESS_TESSELLATION_RW (TUFF_ACCESS_TESSELLATION_READ | TUFF_ACCESS_TESSELLATION_WRITE)
#define TUFF_ACCESS_GEOMETRY_RW (TUFF_ACCESS_GEOMETRY_READ | TUFF_ACCESS_GEOMETRY_WRITE)
#define TUFF_ACCESS_MESH_RW (TUFF_ACCESS_MESH_READ | TUFF_ACCESS_MESH_WRITE)
#define TUFF_ACCESS_FRAGMENT_RW (TUFF_ACCESS_FRAGMENT_READ | TUFF_ACCESS_FRAGMENT_WRITE)
#define TUFF_ACCESS_COMPUTE_RW (TUFF_ACCESS_COMPUTE_READ | TUFF_ACCESS_COMPUTE_WRITE)
#define TUFF_ACCESS_RAY_TRACING_RW (TUFF_ACCESS_RAY_TRACING_READ | TUFF_ACCESS_RAY_TRACING_WRITE)
#define TUFF_ACCESS_SHADER_RW (TUFF_ACCESS_SHADER_READ | TUFF_ACCESS_SHADER_WRITE)

typedef struct tuff_access_info {
    VkPipelineStageFlags2 stages;
    VkAccessFlags2 mask;
    VkImageLayout layout; /* GENERAL when the accesses need different layouts */
    uint64_t reserved[2];
} tuff_access_info;

/* Returns what an access means in Vulkan's terms. Unknown bits are ignored. Any thread may call it. */
TUFF_API tuff_access_info tuff_get_access_info(tuff_access access);

#ifdef __cplusplus
}
#endif

#endif
