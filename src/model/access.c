#include "model/access.h"

#include "model/constant_flags.h"

#define BIT(stage) (1u << STAGE_##stage)
#define SHADER_ACCESSES(stage) (ACCESS_IN_STAGE(STAGE_##stage) | ACCESS_TRACE(STAGE_##stage))
#define DEVICE_STAGES ((1u << STAGE_HOST) - 1 + BIT(ALL))
#define DEVICE_ACCESSES (~(TUFF_ACCESS_HOST_RW | ACCESS_ORDER | TUFF_ACCESS_PRESENT))
#define INPUT (BIT(INDIRECT) | BIT(INDEX) | BIT(ATTRIBUTE))
#define SHAPES (INPUT | BIT(VERTEX) | BIT(TESSELLATION) | BIT(GEOMETRY) | BIT(MESH))
#define PIXELS (BIT(DEPTH) | BIT(FRAGMENT) | BIT(COLOR))
#define FROM_VERTEX (BIT(VERTEX) | BIT(TESSELLATION) | BIT(GEOMETRY) | PIXELS)
#define ALONE(stage) BIT(stage), BIT(stage)

// Depth is tested both before and after the fragment shader, so that stage takes in neither test as a whole.
const stage_row stage_table[STAGE_COUNT] = {
    [STAGE_INDIRECT] = {VK_PIPELINE_STAGE_2_DRAW_INDIRECT_BIT, TUFF_ACCESS_INDIRECT_READ, BIT(INDIRECT),
                        SHAPES | PIXELS | BIT(COMPUTE) | BIT(RAY_TRACING)},
    [STAGE_INDEX] = {VK_PIPELINE_STAGE_2_INDEX_INPUT_BIT, TUFF_ACCESS_INDEX_READ, BIT(INDIRECT) | BIT(INDEX),
                     BIT(INDEX) | BIT(ATTRIBUTE) | FROM_VERTEX},
    [STAGE_ATTRIBUTE] = {VK_PIPELINE_STAGE_2_VERTEX_ATTRIBUTE_INPUT_BIT, TUFF_ACCESS_ATTRIBUTE_READ, INPUT,
                         BIT(ATTRIBUTE) | FROM_VERTEX},
    [STAGE_VERTEX] = {VK_PIPELINE_STAGE_2_VERTEX_SHADER_BIT, SHADER_ACCESSES(VERTEX), INPUT | BIT(VERTEX), FROM_VERTEX},
    [STAGE_TESSELLATION] = {VK_PIPELINE_STAGE_2_TESSELLATION_CONTROL_SHADER_BIT |
                                VK_PIPELINE_STAGE_2_TESSELLATION_EVALUATION_SHADER_BIT,
                            SHADER_ACCESSES(TESSELLATION), INPUT | BIT(VERTEX) | BIT(TESSELLATION),
                            BIT(TESSELLATION) | BIT(GEOMETRY) | PIXELS},
    [STAGE_GEOMETRY] = {VK_PIPELINE_STAGE_2_GEOMETRY_SHADER_BIT, SHADER_ACCESSES(GEOMETRY), SHAPES & ~BIT(MESH),
                        BIT(GEOMETRY) | PIXELS},
    [STAGE_MESH] = {VK_PIPELINE_STAGE_2_TASK_SHADER_BIT_EXT | VK_PIPELINE_STAGE_2_MESH_SHADER_BIT_EXT,
                    SHADER_ACCESSES(MESH), BIT(INDIRECT) | BIT(MESH), BIT(MESH) | PIXELS},
    [STAGE_DEPTH] = {VK_PIPELINE_STAGE_2_EARLY_FRAGMENT_TESTS_BIT | VK_PIPELINE_STAGE_2_LATE_FRAGMENT_TESTS_BIT,
                     TUFF_ACCESS_DEPTH_STENCIL_RW, SHAPES | BIT(DEPTH) | BIT(FRAGMENT), PIXELS},
    [STAGE_FRAGMENT] = {VK_PIPELINE_STAGE_2_FRAGMENT_SHADER_BIT, SHADER_ACCESSES(FRAGMENT), SHAPES | BIT(FRAGMENT),
                        BIT(FRAGMENT) | BIT(COLOR)},
    [STAGE_COLOR] = {VK_PIPELINE_STAGE_2_COLOR_ATTACHMENT_OUTPUT_BIT, TUFF_ACCESS_COLOR_RW, SHAPES | PIXELS,
                     BIT(COLOR)},
    [STAGE_COMPUTE] = {VK_PIPELINE_STAGE_2_COMPUTE_SHADER_BIT, SHADER_ACCESSES(COMPUTE), BIT(INDIRECT) | BIT(COMPUTE),
                       BIT(COMPUTE)},
    [STAGE_RAY_TRACING] = {VK_PIPELINE_STAGE_2_RAY_TRACING_SHADER_BIT_KHR,
                           SHADER_ACCESSES(RAY_TRACING) | TUFF_ACCESS_SHADER_TABLE_READ,
                           BIT(INDIRECT) | BIT(RAY_TRACING), BIT(RAY_TRACING)},
    [STAGE_COPY] = {VK_PIPELINE_STAGE_2_COPY_BIT, TUFF_ACCESS_COPY_RW, ALONE(COPY)},
    [STAGE_BLIT] = {VK_PIPELINE_STAGE_2_BLIT_BIT, TUFF_ACCESS_BLIT_RW, ALONE(BLIT)},
    [STAGE_RESOLVE] = {VK_PIPELINE_STAGE_2_RESOLVE_BIT, TUFF_ACCESS_RESOLVE_RW, ALONE(RESOLVE)},
    [STAGE_CLEAR] = {VK_PIPELINE_STAGE_2_CLEAR_BIT, TUFF_ACCESS_CLEAR, ALONE(CLEAR)},
    [STAGE_ACCEL_BUILD] = {VK_PIPELINE_STAGE_2_ACCELERATION_STRUCTURE_BUILD_BIT_KHR, TUFF_ACCESS_ACCEL_BUILD_RW,
                           ALONE(ACCEL_BUILD)},
    // It is part of the graphics and the compute pipeline, but has no place in the order of their stages.
    [STAGE_CONDITION] = {VK_PIPELINE_STAGE_2_CONDITIONAL_RENDERING_BIT_EXT, TUFF_ACCESS_CONDITION_READ,
                         ALONE(CONDITION)},
    [STAGE_HOST] = {VK_PIPELINE_STAGE_2_HOST_BIT, TUFF_ACCESS_HOST_RW, ALONE(HOST)},
    [STAGE_ALL] = {VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT, DEVICE_ACCESSES, DEVICE_STAGES, DEVICE_STAGES},
    [STAGE_NONE] = {VK_PIPELINE_STAGE_2_NONE, 0, 0, 0},
};

#define ROW(name, stage, mask, implies, layout, image_usage, buffer_usage, write_kind) \
    {name, mask, implies, VK_IMAGE_LAYOUT_##layout, image_usage, buffer_usage, STAGE_##stage, write_kind}
#define ATTACHMENT(name, stage, kind, verb, implies, layout, write_kind)            \
    ROW(name, stage, VK_ACCESS_2_##kind##_ATTACHMENT_##verb##_BIT, implies, layout, \
        VK_IMAGE_USAGE_##kind##_ATTACHMENT_BIT, 0, write_kind)
#define TRANSFER_READ(name, stage)                                                                   \
    ROW(name, stage, VK_ACCESS_2_TRANSFER_READ_BIT, TUFF_ACCESS_TRANSFER_READ, TRANSFER_SRC_OPTIMAL, \
        VK_IMAGE_USAGE_TRANSFER_SRC_BIT, VK_BUFFER_USAGE_TRANSFER_SRC_BIT, 0)
#define TRANSFER_WRITE(name, stage, write_kind)                                                        \
    ROW(name, stage, VK_ACCESS_2_TRANSFER_WRITE_BIT, TUFF_ACCESS_TRANSFER_WRITE, TRANSFER_DST_OPTIMAL, \
        VK_IMAGE_USAGE_TRANSFER_DST_BIT, VK_BUFFER_USAGE_TRANSFER_DST_BIT, write_kind)
#define SHADER_READS (TUFF_ACCESS_SHADER_SAMPLED | TUFF_ACCESS_SHADER_READ | TUFF_ACCESS_SHADER_TABLE_READ)
#define SHADER(name, stage)                                                                                          \
    [24 + 4 * STAGE_##stage] =                                                                                       \
        ROW(name " uniform read", stage, VK_ACCESS_2_UNIFORM_READ_BIT, TUFF_ACCESS_SHADER_UNIFORM_READ, GENERAL, 0,  \
            VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT, 0),                                                                  \
              [25 + 4 * STAGE_##stage] =                                                                             \
                  ROW(name " sampled", stage, VK_ACCESS_2_SHADER_SAMPLED_READ_BIT, TUFF_ACCESS_SHADER_SAMPLED,       \
                      SHADER_READ_ONLY_OPTIMAL, VK_IMAGE_USAGE_SAMPLED_BIT, 0, 0),                                   \
              [26 + 4 * STAGE_##stage] = ROW(name " read", stage, VK_ACCESS_2_SHADER_STORAGE_READ_BIT,               \
                                             TUFF_ACCESS_SHADER_READ, GENERAL, VK_IMAGE_USAGE_STORAGE_BIT, 0, 0),    \
              [27 + 4 * STAGE_##stage] =                                                                             \
                  ROW(name " write", stage, VK_ACCESS_2_SHADER_STORAGE_WRITE_BIT, TUFF_ACCESS_SHADER_WRITE, GENERAL, \
                      VK_IMAGE_USAGE_STORAGE_BIT, 0, 9 + STAGE_##stage),                                             \
              [52 + STAGE_##stage] = ROW(name " trace", stage, VK_ACCESS_2_ACCELERATION_STRUCTURE_READ_BIT_KHR,      \
                                         ACCESS_ANY_TRACE, GENERAL, 0, 0, 0)

const access_row access_table[64] = {
    ATTACHMENT("colour read", COLOR, COLOR, READ, TUFF_ACCESS_COLOR_READ, COLOR_ATTACHMENT_OPTIMAL, 0),
    ATTACHMENT("colour write", COLOR, COLOR, WRITE, TUFF_ACCESS_COLOR_WRITE, COLOR_ATTACHMENT_OPTIMAL, 0),
    ATTACHMENT("depth-stencil read", DEPTH, DEPTH_STENCIL, READ, TUFF_ACCESS_DEPTH_STENCIL_READ,
               DEPTH_STENCIL_READ_ONLY_OPTIMAL, 0),
    ATTACHMENT("depth-stencil write", DEPTH, DEPTH_STENCIL, WRITE, TUFF_ACCESS_DEPTH_STENCIL_WRITE,
               DEPTH_STENCIL_ATTACHMENT_OPTIMAL, 1),
    ROW("indirect read", INDIRECT, VK_ACCESS_2_INDIRECT_COMMAND_READ_BIT, TUFF_ACCESS_INDIRECT_READ, GENERAL, 0,
        VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT, 0),
    ROW("index read", INDEX, VK_ACCESS_2_INDEX_READ_BIT, TUFF_ACCESS_INDEX_READ, GENERAL, 0,
        VK_BUFFER_USAGE_INDEX_BUFFER_BIT, 0),
    ROW("attribute read", ATTRIBUTE, VK_ACCESS_2_VERTEX_ATTRIBUTE_READ_BIT, TUFF_ACCESS_ATTRIBUTE_READ, GENERAL, 0,
        VK_BUFFER_USAGE_VERTEX_BUFFER_BIT, 0),
    TRANSFER_READ("copy read", COPY),
    TRANSFER_WRITE("copy write", COPY, 2),
    TRANSFER_READ("blit read", BLIT),
    TRANSFER_WRITE("blit write", BLIT, 3),
    TRANSFER_READ("resolve read", RESOLVE),
    TRANSFER_WRITE("resolve write", RESOLVE, 4),
    TRANSFER_WRITE("clear", CLEAR, 5),
    ROW("structure build read", ACCEL_BUILD,
        VK_ACCESS_2_ACCELERATION_STRUCTURE_READ_BIT_KHR | VK_ACCESS_2_SHADER_READ_BIT,
        TUFF_ACCESS_ACCEL_BUILD_READ | ACCESS_ANY_TRACE | SHADER_READS, GENERAL, 0, 0, 0),
    ROW("structure build write", ACCEL_BUILD, VK_ACCESS_2_ACCELERATION_STRUCTURE_WRITE_BIT_KHR,
        TUFF_ACCESS_ACCEL_BUILD_WRITE, GENERAL, 0, 0, 6),
    ROW("host read", HOST, VK_ACCESS_2_HOST_READ_BIT, TUFF_ACCESS_HOST_READ, GENERAL, 0, 0, 0),
    ROW("host write", HOST, VK_ACCESS_2_HOST_WRITE_BIT, TUFF_ACCESS_HOST_WRITE, GENERAL, 0, 0, 7),
    ROW("memory read", ALL, VK_ACCESS_2_MEMORY_READ_BIT, ACCESS_READS, GENERAL, 0, 0, 0),
    ROW("memory write", ALL, VK_ACCESS_2_MEMORY_WRITE_BIT, ACCESS_WRITES, GENERAL, 0, 0, 8),
    ROW("present", NONE, VK_ACCESS_2_NONE, 0, PRESENT_SRC_KHR, 0, 0, 0),
    ROW("shader table read", RAY_TRACING, VK_ACCESS_2_SHADER_READ_BIT, SHADER_READS, GENERAL, 0,
        VK_BUFFER_USAGE_SHADER_BINDING_TABLE_BIT_KHR, 0),
    ROW("condition read", CONDITION, VK_ACCESS_2_CONDITIONAL_RENDERING_READ_BIT_EXT, TUFF_ACCESS_CONDITION_READ,
        GENERAL, 0, VK_BUFFER_USAGE_CONDITIONAL_RENDERING_BIT_EXT, 0),
    SHADER("vertex", VERTEX),
    SHADER("tessellation", TESSELLATION),
    SHADER("geometry", GEOMETRY),
    SHADER("mesh", MESH),
    SHADER("fragment", FRAGMENT),
    SHADER("compute", COMPUTE),
    SHADER("ray tracing", RAY_TRACING),
    [62] = ROW("order", NONE, VK_ACCESS_2_NONE, 0, UNDEFINED, 0, 0, 0),
    [63] = ROW("order", NONE, VK_ACCESS_2_NONE, 0, UNDEFINED, 0, 0, 0),
};

VkPipelineStageFlags2 access_stages(tuff_access access) {
    VkPipelineStageFlags2 stages = 0;
    for (; access; access &= access - 1) {
        stages |= stage_table[access_table[lowest_bit(access)].stage].flags;
    }
    return stages;
}

VkAccessFlags2 access_mask(tuff_access access) {
    VkAccessFlags2 mask = 0;
    for (; access; access &= access - 1) {
        mask |= access_table[lowest_bit(access)].mask;
    }
    return mask;
}

VkImageLayout access_layout(tuff_access access) {
    access &= ~ACCESS_ORDER;
    if (!access) {
        return VK_IMAGE_LAYOUT_UNDEFINED;
    }
    if (!(access & ~TUFF_ACCESS_SHADER_SAMPLED)) {
        return VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL;
    }
    if (!(access & ~(TUFF_ACCESS_SHADER_SAMPLED | TUFF_ACCESS_DEPTH_STENCIL_READ))) {
        return VK_IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL;
    }
    if (!(access & ~TUFF_ACCESS_DEPTH_STENCIL_RW)) {
        return VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL;
    }
    VkImageLayout layout = access_table[lowest_bit(access)].layout;
    for (access &= access - 1; access; access &= access - 1) {
        if (access_table[lowest_bit(access)].layout != layout) {
            return VK_IMAGE_LAYOUT_GENERAL;
        }
    }
    return layout;
}

VkImageUsageFlags access_image_usage(tuff_access access) {
    VkImageUsageFlags usage = 0;
    for (; access; access &= access - 1) {
        usage |= access_table[lowest_bit(access)].image_usage;
    }
    return usage;
}

VkBufferUsageFlags access_buffer_usage(tuff_access access) {
    VkBufferUsageFlags usage = 0;
    for (; access; access &= access - 1) {
        usage |= access_table[lowest_bit(access)].buffer_usage;
    }
    return usage;
}

tuff_access access_of_shader_stages(VkShaderStageFlags stages) {
    static const VkShaderStageFlags vulkan_stages[SHADER_STAGE_COUNT] = {
        [STAGE_VERTEX] = VK_SHADER_STAGE_VERTEX_BIT,
        [STAGE_TESSELLATION] = VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT | VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT,
        [STAGE_GEOMETRY] = VK_SHADER_STAGE_GEOMETRY_BIT,
        [STAGE_MESH] = VK_SHADER_STAGE_TASK_BIT_EXT | VK_SHADER_STAGE_MESH_BIT_EXT,
        [STAGE_FRAGMENT] = VK_SHADER_STAGE_FRAGMENT_BIT,
        [STAGE_COMPUTE] = VK_SHADER_STAGE_COMPUTE_BIT,
        [STAGE_RAY_TRACING] = VK_SHADER_STAGE_RAYGEN_BIT_KHR | VK_SHADER_STAGE_ANY_HIT_BIT_KHR |
                              VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR | VK_SHADER_STAGE_MISS_BIT_KHR |
                              VK_SHADER_STAGE_INTERSECTION_BIT_KHR | VK_SHADER_STAGE_CALLABLE_BIT_KHR,
    };
    tuff_access access = 0;
    for (uint32_t i = 0; i < SHADER_STAGE_COUNT; i++) {
        access |= stages & vulkan_stages[i] ? ACCESS_IN_STAGE(i) | ACCESS_TRACE(i) : 0;
    }
    return access;
}

#define TRANSFER_QUEUE \
    (TUFF_ACCESS_COPY_RW | TUFF_ACCESS_CLEAR | TUFF_ACCESS_HOST_RW | TUFF_ACCESS_MEMORY_RW | ACCESS_ORDER)
#define COMPUTE_ALONE                                                                          \
    (SHADER_ACCESSES(COMPUTE) | SHADER_ACCESSES(RAY_TRACING) | TUFF_ACCESS_SHADER_TABLE_READ | \
     TUFF_ACCESS_ACCEL_BUILD_RW)
#define COMPUTE_QUEUE \
    (TRANSFER_QUEUE | COMPUTE_ALONE | TUFF_ACCESS_INDIRECT_READ | TUFF_ACCESS_CONDITION_READ | TUFF_ACCESS_PRESENT)

tuff_access access_of_queue(VkQueueFlags flags) {
    if (flags & VK_QUEUE_GRAPHICS_BIT) {
        return flags & VK_QUEUE_COMPUTE_BIT ? ~0ull : ~COMPUTE_ALONE;
    }
    return flags & VK_QUEUE_COMPUTE_BIT ? COMPUTE_QUEUE : TRANSFER_QUEUE;
}

VkQueueFlags access_queue_needs(tuff_access access) {
    for (uint32_t kind = 0; kind < 4; kind++) {
        tuff_access every_stage = TUFF_ACCESS_SHADER_UNIFORM_READ << kind;
        if ((access & every_stage) == every_stage) {
            access &= ~every_stage | ACCESS_IN_STAGE(STAGE_COMPUTE);
        }
    }
    if (access & ~COMPUTE_QUEUE) {
        return VK_QUEUE_GRAPHICS_BIT;
    }
    return access & ~TRANSFER_QUEUE ? VK_QUEUE_COMPUTE_BIT : VK_QUEUE_TRANSFER_BIT;
}

VkQueueFlags access_native_needs(tuff_access access) {
    static const tuff_access sets[] = {TUFF_ACCESS_TRANSFER_READ, TUFF_ACCESS_TRANSFER_WRITE};
    for (size_t i = 0; i < COUNT_OF(sets); i++) {
        access &= (access & sets[i]) == sets[i] ? ~sets[i] : ~0ull;
    }
    return access_queue_needs(access);
}

tuff_access_info tuff_get_access_info(tuff_access access) {
    access &= ACCESS_PUBLIC;
    return (tuff_access_info){
        .stages = access_stages(access), .mask = access_mask(access), .layout = access_layout(access)};
}
