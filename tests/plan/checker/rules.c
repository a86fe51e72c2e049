#include "rules.h"

#define S(name) VK_PIPELINE_STAGE_2_##name
#define A(name) VK_ACCESS_2_##name
#define SHADER(kind, stage)                                                     \
    {TUFF_ACCESS_##kind##_UNIFORM_READ, S(stage), A(UNIFORM_READ_BIT)},         \
        {TUFF_ACCESS_##kind##_SAMPLED, S(stage), A(SHADER_SAMPLED_READ_BIT)},   \
        {TUFF_ACCESS_##kind##_READ, S(stage), A(SHADER_STORAGE_READ_BIT)}, {    \
        TUFF_ACCESS_##kind##_WRITE, S(stage), A(SHADER_STORAGE_WRITE_BIT), true \
    }

/* The host's atom is the first. */
static const atom atoms[] = {
    {TUFF_ACCESS_HOST_READ, S(HOST_BIT), A(HOST_READ_BIT)},
    {TUFF_ACCESS_COLOR_READ, S(COLOR_ATTACHMENT_OUTPUT_BIT), A(COLOR_ATTACHMENT_READ_BIT)},
    {TUFF_ACCESS_COLOR_WRITE, S(COLOR_ATTACHMENT_OUTPUT_BIT), A(COLOR_ATTACHMENT_WRITE_BIT), true},
    {TUFF_ACCESS_DEPTH_STENCIL_READ, S(EARLY_FRAGMENT_TESTS_BIT), A(DEPTH_STENCIL_ATTACHMENT_READ_BIT)},
    {TUFF_ACCESS_DEPTH_STENCIL_READ, S(LATE_FRAGMENT_TESTS_BIT), A(DEPTH_STENCIL_ATTACHMENT_READ_BIT)},
    {TUFF_ACCESS_DEPTH_STENCIL_WRITE, S(EARLY_FRAGMENT_TESTS_BIT), A(DEPTH_STENCIL_ATTACHMENT_WRITE_BIT), true},
    {TUFF_ACCESS_DEPTH_STENCIL_WRITE, S(LATE_FRAGMENT_TESTS_BIT), A(DEPTH_STENCIL_ATTACHMENT_WRITE_BIT), true},
    {TUFF_ACCESS_INDIRECT_READ, S(DRAW_INDIRECT_BIT), A(INDIRECT_COMMAND_READ_BIT)},
    {TUFF_ACCESS_INDEX_READ, S(INDEX_INPUT_BIT), A(INDEX_READ_BIT)},
    {TUFF_ACCESS_ATTRIBUTE_READ, S(VERTEX_ATTRIBUTE_INPUT_BIT), A(VERTEX_ATTRIBUTE_READ_BIT)},
    {TUFF_ACCESS_COPY_READ, S(COPY_BIT), A(TRANSFER_READ_BIT)},
    {TUFF_ACCESS_COPY_WRITE, S(COPY_BIT), A(TRANSFER_WRITE_BIT), true},
    {TUFF_ACCESS_BLIT_READ, S(BLIT_BIT), A(TRANSFER_READ_BIT)},
    {TUFF_ACCESS_BLIT_WRITE, S(BLIT_BIT), A(TRANSFER_WRITE_BIT), true},
    {TUFF_ACCESS_RESOLVE_READ, S(RESOLVE_BIT), A(TRANSFER_READ_BIT)},
    {TUFF_ACCESS_RESOLVE_WRITE, S(RESOLVE_BIT), A(TRANSFER_WRITE_BIT), true},
    {TUFF_ACCESS_CLEAR, S(CLEAR_BIT), A(TRANSFER_WRITE_BIT), true},
    {TUFF_ACCESS_ACCEL_BUILD_READ, S(ACCELERATION_STRUCTURE_BUILD_BIT_KHR), A(ACCELERATION_STRUCTURE_READ_BIT_KHR)},
    {TUFF_ACCESS_ACCEL_BUILD_READ, S(ACCELERATION_STRUCTURE_BUILD_BIT_KHR), A(SHADER_READ_BIT)},
    {TUFF_ACCESS_ACCEL_BUILD_WRITE, S(ACCELERATION_STRUCTURE_BUILD_BIT_KHR), A(ACCELERATION_STRUCTURE_WRITE_BIT_KHR),
     true},
    {TUFF_ACCESS_SHADER_TABLE_READ, S(RAY_TRACING_SHADER_BIT_KHR), A(SHADER_READ_BIT)},
    {TUFF_ACCESS_CONDITION_READ, S(CONDITIONAL_RENDERING_BIT_EXT), A(CONDITIONAL_RENDERING_READ_BIT_EXT)},
    {ACCESS_TRACE(STAGE_FRAGMENT), S(FRAGMENT_SHADER_BIT), A(ACCELERATION_STRUCTURE_READ_BIT_KHR)},
    {ACCESS_TRACE(STAGE_COMPUTE), S(COMPUTE_SHADER_BIT), A(ACCELERATION_STRUCTURE_READ_BIT_KHR)},
    {ACCESS_TRACE(STAGE_RAY_TRACING), S(RAY_TRACING_SHADER_BIT_KHR), A(ACCELERATION_STRUCTURE_READ_BIT_KHR)},
    // "Any access" takes in the stages of extensions too, which only a barrier on all commands reaches.
    {TUFF_ACCESS_MEMORY_READ, S(ALL_COMMANDS_BIT), A(MEMORY_READ_BIT)},
    {TUFF_ACCESS_MEMORY_WRITE, S(ALL_COMMANDS_BIT), A(MEMORY_WRITE_BIT), true},
    SHADER(VERTEX, VERTEX_SHADER_BIT),
    SHADER(TESSELLATION, TESSELLATION_CONTROL_SHADER_BIT),
    SHADER(TESSELLATION, TESSELLATION_EVALUATION_SHADER_BIT),
    SHADER(GEOMETRY, GEOMETRY_SHADER_BIT),
    SHADER(MESH, TASK_SHADER_BIT_EXT),
    SHADER(MESH, MESH_SHADER_BIT_EXT),
    SHADER(FRAGMENT, FRAGMENT_SHADER_BIT),
    SHADER(COMPUTE, COMPUTE_SHADER_BIT),
    SHADER(RAY_TRACING, RAY_TRACING_SHADER_BIT_KHR),
};

#define PIXEL_STAGES \
    S(EARLY_FRAGMENT_TESTS_BIT), S(FRAGMENT_SHADER_BIT), S(LATE_FRAGMENT_TESTS_BIT), S(COLOR_ATTACHMENT_OUTPUT_BIT)

/* The logical order of each pipeline's stages. */
static const stage_set pipelines[][12] = {
    {S(DRAW_INDIRECT_BIT), S(INDEX_INPUT_BIT), S(VERTEX_ATTRIBUTE_INPUT_BIT), S(VERTEX_SHADER_BIT),
     S(TESSELLATION_CONTROL_SHADER_BIT), S(TESSELLATION_EVALUATION_SHADER_BIT), S(GEOMETRY_SHADER_BIT), PIXEL_STAGES},
    {S(DRAW_INDIRECT_BIT), S(TASK_SHADER_BIT_EXT), S(MESH_SHADER_BIT_EXT), PIXEL_STAGES},
    {S(DRAW_INDIRECT_BIT), S(COMPUTE_SHADER_BIT)},
    {S(DRAW_INDIRECT_BIT), S(RAY_TRACING_SHADER_BIT_KHR)},
};

#define DEVICE_STAGES (~(stage_set)S(HOST_BIT))
#define TRANSFER_STAGES (S(COPY_BIT) | S(CLEAR_BIT) | S(BLIT_BIT) | S(RESOLVE_BIT) | S(ALL_COMMANDS_BIT))
#define COMPUTE_STAGES                                                                                \
    (TRANSFER_STAGES | S(DRAW_INDIRECT_BIT) | S(COMPUTE_SHADER_BIT) | S(RAY_TRACING_SHADER_BIT_KHR) | \
     S(ACCELERATION_STRUCTURE_BUILD_BIT_KHR) | S(CONDITIONAL_RENDERING_BIT_EXT))

static stage_set queue_stages(VkQueueFlags queue) {
    return queue & VK_QUEUE_GRAPHICS_BIT  ? DEVICE_STAGES
           : queue & VK_QUEUE_COMPUTE_BIT ? COMPUTE_STAGES
                                          : TRANSFER_STAGES;
}

const atom *first_atom(atom_set set) {
    return &atoms[lowest_bit(set)];
}

atom_set atoms_of(tuff_access access, VkQueueFlags queue) {
    // Blits and resolves are commands of graphics queues alone, though any queue may name their stages.
    stage_set stages = queue_stages(queue) & ~(queue & VK_QUEUE_GRAPHICS_BIT ? 0 : S(BLIT_BIT) | S(RESOLVE_BIT));
    atom_set set = 0;
    for (uint32_t i = 0; i < COUNT_OF(atoms); i++) {
        tuff_access any = atoms[i].writes ? TUFF_ACCESS_MEMORY_WRITE : TUFF_ACCESS_MEMORY_READ;
        set |= (access & (atoms[i].bit | any)) && (atoms[i].stage & stages) ? 1ull << i : 0;
    }
    return set;
}

atom_set write_atoms(atom_set set) {
    atom_set writes = 0;
    for (; set; set &= set - 1) {
        writes |= first_atom(set)->writes ? set & (0 - set) : 0;
    }
    return writes;
}

atom_set host_atom(void) {
    return 1;
}

stage_set stages_of(atom_set set) {
    stage_set stages = 0;
    for (; set; set &= set - 1) {
        stages |= first_atom(set)->stage;
    }
    return stages;
}

static stage_set named_stages(stage_set mask) {
    return mask & S(ALL_COMMANDS_BIT) ? mask | DEVICE_STAGES : mask;
}

/* A synchronization scope takes in the logically earlier, or later, stages. An access scope does not. */
static stage_set widen(stage_set mask, bool later) {
    stage_set scope = named_stages(mask);
    for (size_t p = 0; p < COUNT_OF(pipelines); p++) {
        bool reached = false;
        for (size_t i = 0; i < COUNT_OF(pipelines[p]); i++) {
            stage_set stage = pipelines[p][later ? i : COUNT_OF(pipelines[p]) - 1 - i];
            reached |= (stage & mask) != 0;
            scope |= reached ? stage : 0;
        }
    }
    return scope;
}

static atom_set access_scope(stage_set stages, VkAccessFlags2 mask) {
    mask |= mask & A(SHADER_READ_BIT) ? A(SHADER_SAMPLED_READ_BIT) | A(SHADER_STORAGE_READ_BIT) : 0;
    stages = named_stages(stages);
    atom_set set = 0;
    for (uint32_t i = 0; mask && i < COUNT_OF(atoms); i++) {
        VkAccessFlags2 any = atoms[i].writes ? A(MEMORY_WRITE_BIT) : A(MEMORY_READ_BIT);
        set |= (atoms[i].stage & stages) && (mask & (atoms[i].access | any)) ? 1ull << i : 0;
    }
    return set;
}

scopes scopes_of(const barrier_masks *masks) {
    return (scopes){.first = widen(masks->src_stages & ~S(TOP_OF_PIPE_BIT), false),
                    .second = widen(masks->dst_stages & ~S(BOTTOM_OF_PIPE_BIT), true),
                    .flushed = access_scope(masks->src_stages, masks->src_access),
                    .visible = access_scope(masks->dst_stages, masks->dst_access)};
}

barrier_masks host_barrier(tuff_access writes, VkQueueFlags queue) {
    barrier_masks masks = {.dst_stages = S(HOST_BIT), .dst_access = A(HOST_READ_BIT)};
    for (atom_set set = atoms_of(writes, queue); set; set &= set - 1) {
        masks.src_stages |= first_atom(set)->stage;
        masks.src_access |= first_atom(set)->access;
    }
    return masks;
}

static bool side_is_valid(stage_set stages, VkAccessFlags2 mask, VkQueueFlags queue) {
    VkAccessFlags2 possible = A(MEMORY_READ_BIT) | A(MEMORY_WRITE_BIT);
    for (uint32_t i = 0; i < COUNT_OF(atoms); i++) {
        possible |= atoms[i].stage & named_stages(stages) ? atoms[i].access : 0;
    }
    return !(stages & ~queue_stages(queue)) && !(mask & ~possible);
}

bool masks_are_valid(const barrier_masks *masks, VkQueueFlags queue) {
    return side_is_valid(masks->src_stages, masks->src_access, queue) &&
           side_is_valid(masks->dst_stages, masks->dst_access, queue);
}

/* In the order in which stated_layout() prefers them. */
static const struct {
    VkImageLayout layout;
    tuff_access allows;
} layouts[] = {
    {VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL, TUFF_ACCESS_SHADER_SAMPLED},
    {VK_IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL, TUFF_ACCESS_SHADER_SAMPLED | TUFF_ACCESS_DEPTH_STENCIL_READ},
    {VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL, TUFF_ACCESS_DEPTH_STENCIL_RW},
    {VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL, TUFF_ACCESS_COLOR_RW},
    {VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, TUFF_ACCESS_TRANSFER_READ},
    {VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, TUFF_ACCESS_TRANSFER_WRITE},
    {VK_IMAGE_LAYOUT_PRESENT_SRC_KHR, TUFF_ACCESS_PRESENT},
    {VK_IMAGE_LAYOUT_GENERAL, ~TUFF_ACCESS_PRESENT},
};

bool layout_allows(VkImageLayout layout, tuff_access access) {
    for (size_t i = 0; i < COUNT_OF(layouts); i++) {
        if (layouts[i].layout == layout) {
            return !(access & ~layouts[i].allows);
        }
    }
    return false;
}

VkImageLayout stated_layout(tuff_access access) {
    for (size_t i = 0; i < COUNT_OF(layouts); i++) {
        if (!(access & ~layouts[i].allows)) {
            return layouts[i].layout;
        }
    }
    return VK_IMAGE_LAYOUT_UNDEFINED;
}
