/* The access table: what each bit of a tuff_access means. */
#ifndef TUFF_MODEL_ACCESS_H
#define TUFF_MODEL_ACCESS_H

#include "base/base.h"

#include <tuff/access.h>

/* The pipeline stages that Tuff tells apart. The shader stages are in the order of their access bits. */
typedef enum stage {
    STAGE_VERTEX,
    STAGE_TESSELLATION,
    STAGE_GEOMETRY,
    STAGE_MESH,
    STAGE_FRAGMENT,
    STAGE_COMPUTE,
    STAGE_RAY_TRACING,
    STAGE_INDIRECT,
    STAGE_INDEX,
    STAGE_ATTRIBUTE,
    STAGE_DEPTH,
    STAGE_COLOR,
    STAGE_COPY,
    STAGE_BLIT,
    STAGE_RESOLVE,
    STAGE_CLEAR,
    STAGE_ACCEL_BUILD,
    STAGE_CONDITION,
    STAGE_HOST,
    STAGE_ALL,
    STAGE_NONE,
    STAGE_COUNT
} stage;

enum {
    SHADER_STAGE_COUNT = STAGE_RAY_TRACING + 1
};

/* Bits of Tuff's own. TRACE reads an acceleration structure in a shader stage. The ORDER bits touch no memory: they
 * order nodes, and queues, with no barrier. */
#define ACCESS_TRACE(stage) (1ull << (52 + (stage)))
#define ACCESS_ANY_TRACE (0x7Full << 52)
#define ACCESS_ORDER_READ (1ull << 62)
#define ACCESS_ORDER_WRITE (1ull << 63)
#define ACCESS_ORDER (ACCESS_ORDER_READ | ACCESS_ORDER_WRITE)

/* The four public bits of a shader stage. AND it with a TUFF_ACCESS_SHADER_ set to get one. */
#define ACCESS_IN_STAGE(stage) (0xFull << (24 + 4 * (stage)))
#define ACCESS_ANY_SHADER (0xFFFFFFFull << 24)
#define ACCESS_PUBLIC (((1ull << 23) - 1) | ACCESS_ANY_SHADER)

#define ACCESS_WRITES                                                                                               \
    (TUFF_ACCESS_COLOR_WRITE | TUFF_ACCESS_DEPTH_STENCIL_WRITE | TUFF_ACCESS_TRANSFER_WRITE |                       \
     TUFF_ACCESS_ACCEL_BUILD_WRITE | TUFF_ACCESS_HOST_WRITE | TUFF_ACCESS_MEMORY_WRITE | TUFF_ACCESS_SHADER_WRITE | \
     ACCESS_ORDER_WRITE)
#define ACCESS_READS (~ACCESS_WRITES)
/* The accesses that no barrier is needed for. The host's are made visible at the end of each batch. */
#define ACCESS_UNSYNCHRONIZED (ACCESS_ORDER | TUFF_ACCESS_HOST_RW | TUFF_ACCESS_PRESENT)
/* vkCmdFillBuffer is a clear command, but validation 1.3.239 takes it for a copy. Naming both stages suits either. */
#define ACCESS_FILL (TUFF_ACCESS_CLEAR | TUFF_ACCESS_COPY_WRITE)
#define ACCESS_ATTACHMENT (TUFF_ACCESS_COLOR_RW | TUFF_ACCESS_DEPTH_STENCIL_RW)
#define ACCESS_OF_IMAGES_ALONE (ACCESS_ATTACHMENT | TUFF_ACCESS_BLIT_RW | TUFF_ACCESS_RESOLVE_RW | TUFF_ACCESS_PRESENT)
#define ACCESS_OF_NO_IMAGE                                                                                          \
    (TUFF_ACCESS_INDIRECT_READ | TUFF_ACCESS_INDEX_READ | TUFF_ACCESS_ATTRIBUTE_READ | TUFF_ACCESS_ACCEL_BUILD_RW | \
     TUFF_ACCESS_SHADER_TABLE_READ | TUFF_ACCESS_CONDITION_READ | TUFF_ACCESS_SHADER_UNIFORM_READ)

enum {
    WRITE_KINDS = 16
};

typedef struct access_row {
    const char *name;
    VkAccessFlags2 mask;
    tuff_access implies; /* the accesses, in any stage, that `mask` covers */
    VkImageLayout layout;
    VkImageUsageFlags image_usage;
    VkBufferUsageFlags buffer_usage;
    uint8_t stage;
    uint8_t write_kind; /* numbers the writes from 0 */
} access_row;

typedef struct stage_row {
    VkPipelineStageFlags2 flags;
    tuff_access accesses;    /* those made in it */
    uint32_t earlier, later; /* the stages that it takes in as the source, or the destination, of a barrier */
} stage_row;

/* By bit number. A bit with no meaning has no name. */
extern const access_row access_table[64];
extern const stage_row stage_table[STAGE_COUNT];

VkPipelineStageFlags2 access_stages(tuff_access access);
VkAccessFlags2 access_mask(tuff_access access);
VkImageLayout access_layout(tuff_access access);
VkImageUsageFlags access_image_usage(tuff_access access);
VkBufferUsageFlags access_buffer_usage(tuff_access access);

/* All shader accesses that these Vulkan stages can make. */
tuff_access access_of_shader_stages(VkShaderStageFlags stages);

/* The accesses that a queue with these abilities can make, on a device with every feature. */
tuff_access access_of_queue(VkQueueFlags flags);

/* The least that a queue must be able to do: graphics, compute or transfer. A whole TUFF_ACCESS_SHADER_ set asks for
 * compute alone, since it means whichever stages there are. */
VkQueueFlags access_queue_needs(tuff_access access);

/* The same for work that native code submits itself, where a whole TUFF_ACCESS_TRANSFER_ set also means whichever
 * transfers the queue has. */
VkQueueFlags access_native_needs(tuff_access access);

#endif
