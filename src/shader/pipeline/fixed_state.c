#include "shader/pipeline/fixed_state.h"

_Static_assert(sizeof(baked_state) == 24 + 8 * TUFF_MAX_COLOR_ATTACHMENTS, "a pipeline key has no padding");

#define TOPOLOGY(name, list, vertices, restarts) \
    [VK_PRIMITIVE_TOPOLOGY_##name] = {#name, VK_PRIMITIVE_TOPOLOGY_##list, vertices, restarts}

const topology_row topology_table[] = {
    TOPOLOGY(POINT_LIST, POINT_LIST, 1, false),
    TOPOLOGY(LINE_LIST, LINE_LIST, 2, false),
    TOPOLOGY(LINE_STRIP, LINE_LIST, 2, true),
    TOPOLOGY(TRIANGLE_LIST, TRIANGLE_LIST, 3, false),
    TOPOLOGY(TRIANGLE_STRIP, TRIANGLE_LIST, 3, true),
    TOPOLOGY(TRIANGLE_FAN, TRIANGLE_LIST, 3, true),
    TOPOLOGY(LINE_LIST_WITH_ADJACENCY, LINE_LIST, 4, false),
    TOPOLOGY(LINE_STRIP_WITH_ADJACENCY, LINE_LIST, 4, true),
    TOPOLOGY(TRIANGLE_LIST_WITH_ADJACENCY, TRIANGLE_LIST, 6, false),
    TOPOLOGY(TRIANGLE_STRIP_WITH_ADJACENCY, TRIANGLE_LIST, 6, true),
    TOPOLOGY(PATCH_LIST, PATCH_LIST, 0, false),
};

static void resolve_primitives(fixed_state *fixed, const program *program, const draw_state *state) {
    fixed->topology = state->topology;
    fixed->baked.patch_size = 1;
    if (program->stages & VK_SHADER_STAGE_MESH_BIT_EXT) {
        fixed->topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST;
    } else if (program->stages & VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT) {
        fixed->topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST;
        fixed->baked.patch_size = state->patch_size;
    } else {
        fixed->restart = state->restart;
    }
    fixed->baked.topology_class = topology_table[fixed->topology].list;
}

static void resolve_colors(baked_state *baked, const program *program, const draw_state *state,
                           const target_formats *target) {
    baked->color_count = (uint8_t)target->color_count;
    baked->logic_op_enable = state->logic_op_enable;
    baked->logic_op = state->logic_op_enable ? state->logic_op : 0;
    for (uint32_t i = 0; i < target->color_count; i++) {
        const VkPipelineColorBlendAttachmentState *blend = &state->blend[i];
        if (!target->color[i] || !(program->color_outputs >> i & 1)) {
            continue;
        }
        baked->write_mask[i] = (uint8_t)blend->colorWriteMask;
        if (blend->blendEnable && blend->colorWriteMask && !state->logic_op_enable) {
            baked->blend_enable[i] = true;
            baked->equations[i] = (blend_equation){.src_color = (uint8_t)blend->srcColorBlendFactor,
                                                   .dst_color = (uint8_t)blend->dstColorBlendFactor,
                                                   .color_op = (uint8_t)blend->colorBlendOp,
                                                   .src_alpha = (uint8_t)blend->srcAlphaBlendFactor,
                                                   .dst_alpha = (uint8_t)blend->dstAlphaBlendFactor,
                                                   .alpha_op = (uint8_t)blend->alphaBlendOp};
        }
    }
}

void fixed_state_resolve(fixed_state *fixed, const program *program, const draw_state *state,
                         const target_formats *target) {
    bool depth_test = state->depth_test && target->depth;
    bool shades_samples = target->samples > 1 && (program->stages & VK_SHADER_STAGE_FRAGMENT_BIT);
    *fixed = (fixed_state){
        .baked = {.sample_mask = state->sample_mask,
                  .min_sample_shading = shades_samples ? state->min_sample_shading : 0,
                  .polygon_mode = state->polygon_mode,
                  .depth_clamp = state->depth_clamp,
                  .samples = (uint8_t)MAX(target->samples, 1),
                  .alpha_to_coverage = state->alpha_to_coverage,
                  .alpha_to_one = state->alpha_to_one},
        .depth_test = depth_test,
        .depth_write = depth_test && state->depth_write,
        .bounds_test = state->bounds_test && target->depth,
        .stencil_test = state->stencil_test && target->stencil,
    };
    resolve_primitives(fixed, program, state);
    resolve_colors(&fixed->baked, program, state, target);
}
