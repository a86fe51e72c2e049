/* Which state is dynamic on a device, and the commands that set it. */
#include "shader/pipeline/fixed_state.h"

typedef struct optional_row {
    VkDynamicState state;
    size_t feature;      /* the offset of its VkBool32 in device_features */
    size_t offset, size; /* in baked_state */
} optional_row;

#define FEATURE(name) offsetof(device_features, name)
#define FEATURE3(name) FEATURE(dynamic3.extendedDynamicState3##name)
#define BAKED(field) offsetof(baked_state, field), sizeof((baked_state *)0)->field

static const optional_row optional_table[OPTIONAL_STATE_COUNT] = {
    [STATE_VERTEX_INPUT] = {VK_DYNAMIC_STATE_VERTEX_INPUT_EXT, FEATURE(vertex_input.vertexInputDynamicState), 0, 0},
    [STATE_PATCH_SIZE] = {VK_DYNAMIC_STATE_PATCH_CONTROL_POINTS_EXT,
                          FEATURE(dynamic2.extendedDynamicState2PatchControlPoints), BAKED(patch_size)},
    [STATE_POLYGON_MODE] = {VK_DYNAMIC_STATE_POLYGON_MODE_EXT, FEATURE3(PolygonMode), BAKED(polygon_mode)},
    [STATE_DEPTH_CLAMP] = {VK_DYNAMIC_STATE_DEPTH_CLAMP_ENABLE_EXT, FEATURE3(DepthClampEnable), BAKED(depth_clamp)},
    [STATE_DEPTH_CLIP] = {VK_DYNAMIC_STATE_DEPTH_CLIP_ENABLE_EXT, FEATURE(depth_clip.depthClipEnable),
                          BAKED(depth_clamp)},
    [STATE_SAMPLES] = {VK_DYNAMIC_STATE_RASTERIZATION_SAMPLES_EXT, FEATURE3(RasterizationSamples), BAKED(samples)},
    [STATE_SAMPLE_MASK] = {VK_DYNAMIC_STATE_SAMPLE_MASK_EXT, FEATURE3(SampleMask), BAKED(sample_mask)},
    [STATE_ALPHA_TO_COVERAGE] = {VK_DYNAMIC_STATE_ALPHA_TO_COVERAGE_ENABLE_EXT, FEATURE3(AlphaToCoverageEnable),
                                 BAKED(alpha_to_coverage)},
    [STATE_ALPHA_TO_ONE] = {VK_DYNAMIC_STATE_ALPHA_TO_ONE_ENABLE_EXT, FEATURE3(AlphaToOneEnable), BAKED(alpha_to_one)},
    [STATE_LOGIC_OP_ENABLE] = {VK_DYNAMIC_STATE_LOGIC_OP_ENABLE_EXT, FEATURE3(LogicOpEnable), BAKED(logic_op_enable)},
    [STATE_LOGIC_OP] = {VK_DYNAMIC_STATE_LOGIC_OP_EXT, FEATURE(dynamic2.extendedDynamicState2LogicOp), BAKED(logic_op)},
    [STATE_BLEND_ENABLE] = {VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT, FEATURE3(ColorBlendEnable), BAKED(blend_enable)},
    [STATE_BLEND_EQUATION] = {VK_DYNAMIC_STATE_COLOR_BLEND_EQUATION_EXT, FEATURE3(ColorBlendEquation),
                              BAKED(equations)},
    [STATE_WRITE_MASK] = {VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT, FEATURE3(ColorWriteMask), BAKED(write_mask)},
};

static const VkDynamicState core_states[] = {
    VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT, VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT,
    VK_DYNAMIC_STATE_LINE_WIDTH,          VK_DYNAMIC_STATE_CULL_MODE,
    VK_DYNAMIC_STATE_FRONT_FACE,          VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE,
    VK_DYNAMIC_STATE_DEPTH_BIAS_ENABLE,   VK_DYNAMIC_STATE_DEPTH_BIAS,
    VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE,   VK_DYNAMIC_STATE_DEPTH_WRITE_ENABLE,
    VK_DYNAMIC_STATE_DEPTH_COMPARE_OP,    VK_DYNAMIC_STATE_DEPTH_BOUNDS_TEST_ENABLE,
    VK_DYNAMIC_STATE_DEPTH_BOUNDS,        VK_DYNAMIC_STATE_STENCIL_TEST_ENABLE,
    VK_DYNAMIC_STATE_STENCIL_OP,          VK_DYNAMIC_STATE_STENCIL_COMPARE_MASK,
    VK_DYNAMIC_STATE_STENCIL_WRITE_MASK,  VK_DYNAMIC_STATE_STENCIL_REFERENCE,
    VK_DYNAMIC_STATE_BLEND_CONSTANTS,
};

_Static_assert(COUNT_OF(core_states) + 2 + OPTIONAL_STATE_COUNT <= MAX_DYNAMIC_STATES, "the list has room for all");

/* RADV implements these by compiling a prolog or an epilog of the shader when a draw first has some value. That is in
 * the middle of a frame, where tuff_warm_program() cannot reach, so they are better baked into pipelines. */
static uint32_t states_compiled_at_draws(const tuff_device *device) {
    if (device->properties.v12.driverID != VK_DRIVER_ID_MESA_RADV) {
        return 0;
    }
    return STATE_BIT(STATE_BLEND_ENABLE) | STATE_BIT(STATE_BLEND_EQUATION) | STATE_BIT(STATE_WRITE_MASK) |
           STATE_BIT(STATE_ALPHA_TO_COVERAGE) | STATE_BIT(STATE_ALPHA_TO_ONE) | STATE_BIT(STATE_VERTEX_INPUT);
}

uint32_t dynamic_optional_states(const tuff_device *device, const program *program, bool shader_objects) {
    uint32_t states = 0;
    for (uint32_t i = 0; i < OPTIONAL_STATE_COUNT; i++) {
        VkBool32 enabled;
        memcpy(&enabled, (const char *)&device->features + optional_table[i].feature, sizeof enabled);
        states |= enabled || shader_objects ? STATE_BIT(i) : 0;
    }
    // The sample count comes with the formats, which need a pipeline anyway; and validation 1.3.239 checks only that.
    states &= shader_objects ? UINT32_MAX : ~STATE_BIT(STATE_SAMPLES);
    states &= shader_objects ? UINT32_MAX : ~states_compiled_at_draws(device);
    // A pipeline clips whenever it does not clamp. With shader objects, lavapipe never clips unless it is told to.
    states &= shader_objects && device->features.depth_clip.depthClipEnable ? UINT32_MAX : ~STATE_BIT(STATE_DEPTH_CLIP);
    if (program->stages & VK_SHADER_STAGE_MESH_BIT_EXT) {
        states &= ~(STATE_BIT(STATE_VERTEX_INPUT) | STATE_BIT(STATE_PATCH_SIZE));
    }
    return states;
}

uint32_t dynamic_list_states(const program *program, uint32_t optional, VkDynamicState states[MAX_DYNAMIC_STATES]) {
    uint32_t count = COUNT_OF(core_states);
    memcpy(states, core_states, sizeof core_states);
    if (!(program->stages & VK_SHADER_STAGE_MESH_BIT_EXT)) {
        states[count++] = VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY;
        states[count++] = VK_DYNAMIC_STATE_PRIMITIVE_RESTART_ENABLE;
    }
    for (; optional; optional &= optional - 1) {
        states[count++] = optional_table[lowest_bit(optional)].state;
    }
    return count;
}

baked_state dynamic_baked_mask(uint32_t optional) {
    baked_state mask;
    memset(&mask, 0xFF, sizeof mask);
    for (; optional; optional &= optional - 1) {
        const optional_row *row = &optional_table[lowest_bit(optional)];
        memset((char *)&mask + row->offset, 0, row->size);
    }
    return mask;
}

/* Whether a field of the draw state, or of the fixed state, has to be set. */
#define DIFFERS(old, new) (memcmp(&(old), &(new), sizeof(new)) != 0)
#define STATE_CHANGED(field) (!change->old_state || DIFFERS(change->old_state->field, change->state->field))
#define FIXED_CHANGED(field) (!change->old_state || DIFFERS(change->old_fixed->field, change->fixed->field))

static void set_raster(const device_functions *vk, VkCommandBuffer commands, const state_change *change) {
    const draw_state *state = change->state;
    if (!change->mesh && FIXED_CHANGED(topology)) {
        vk->CmdSetPrimitiveTopology(commands, (VkPrimitiveTopology)change->fixed->topology);
    }
    if (!change->mesh && FIXED_CHANGED(restart)) {
        vk->CmdSetPrimitiveRestartEnable(commands, change->fixed->restart);
    }
    if (STATE_CHANGED(cull_mode)) {
        vk->CmdSetCullMode(commands, state->cull_mode);
    }
    if (STATE_CHANGED(front_face)) {
        vk->CmdSetFrontFace(commands, (VkFrontFace)state->front_face);
    }
    if (STATE_CHANGED(discard)) {
        vk->CmdSetRasterizerDiscardEnable(commands, state->discard);
    }
    if (STATE_CHANGED(line_width)) {
        vk->CmdSetLineWidth(commands, state->line_width);
    }
    if (STATE_CHANGED(depth_bias)) {
        vk->CmdSetDepthBiasEnable(commands, state->depth_bias);
    }
    if (STATE_CHANGED(bias_constant) || STATE_CHANGED(bias_clamp) || STATE_CHANGED(bias_slope)) {
        vk->CmdSetDepthBias(commands, state->bias_constant, state->bias_clamp, state->bias_slope);
    }
    if (STATE_CHANGED(blend_constants)) {
        vk->CmdSetBlendConstants(commands, state->blend_constants);
    }
}

static void set_stencil_face(const device_functions *vk, VkCommandBuffer commands, VkStencilFaceFlags faces,
                             const VkStencilOpState *face) {
    vk->CmdSetStencilOp(commands, faces, face->failOp, face->passOp, face->depthFailOp, face->compareOp);
    vk->CmdSetStencilCompareMask(commands, faces, face->compareMask);
    vk->CmdSetStencilWriteMask(commands, faces, face->writeMask);
    vk->CmdSetStencilReference(commands, faces, face->reference);
}

static void set_depth_stencil(const device_functions *vk, VkCommandBuffer commands, const state_change *change) {
    const draw_state *state = change->state;
    if (FIXED_CHANGED(depth_test)) {
        vk->CmdSetDepthTestEnable(commands, change->fixed->depth_test);
    }
    if (FIXED_CHANGED(depth_write)) {
        vk->CmdSetDepthWriteEnable(commands, change->fixed->depth_write);
    }
    if (STATE_CHANGED(depth_compare)) {
        vk->CmdSetDepthCompareOp(commands, (VkCompareOp)state->depth_compare);
    }
    if (FIXED_CHANGED(bounds_test)) {
        vk->CmdSetDepthBoundsTestEnable(commands, change->fixed->bounds_test);
    }
    if (STATE_CHANGED(min_bound) || STATE_CHANGED(max_bound)) {
        vk->CmdSetDepthBounds(commands, state->min_bound, state->max_bound);
    }
    if (FIXED_CHANGED(stencil_test)) {
        vk->CmdSetStencilTestEnable(commands, change->fixed->stencil_test);
    }
    if (!STATE_CHANGED(front) && !STATE_CHANGED(back)) {
        return;
    }
    if (DIFFERS(state->front, state->back)) {
        set_stencil_face(vk, commands, VK_STENCIL_FACE_FRONT_BIT, &state->front);
        set_stencil_face(vk, commands, VK_STENCIL_FACE_BACK_BIT, &state->back);
    } else {
        set_stencil_face(vk, commands, VK_STENCIL_FACE_FRONT_AND_BACK, &state->front);
    }
}

static void set_blending(const device_functions *vk, VkCommandBuffer commands, optional_state which,
                         const baked_state *baked) {
    uint32_t words[TUFF_MAX_COLOR_ATTACHMENTS];
    VkColorBlendEquationEXT equations[TUFF_MAX_COLOR_ATTACHMENTS];
    // Vulkan wants each of these set even for a draw with no colour attachment.
    uint32_t count = MAX(baked->color_count, 1);
    for (uint32_t i = 0; i < count; i++) {
        const blend_equation *equation = &baked->equations[i];
        words[i] = which == STATE_BLEND_ENABLE ? baked->blend_enable[i] : baked->write_mask[i];
        equations[i] = (VkColorBlendEquationEXT){.srcColorBlendFactor = (VkBlendFactor)equation->src_color,
                                                 .dstColorBlendFactor = (VkBlendFactor)equation->dst_color,
                                                 .colorBlendOp = (VkBlendOp)equation->color_op,
                                                 .srcAlphaBlendFactor = (VkBlendFactor)equation->src_alpha,
                                                 .dstAlphaBlendFactor = (VkBlendFactor)equation->dst_alpha,
                                                 .alphaBlendOp = (VkBlendOp)equation->alpha_op};
    }
    if (which == STATE_BLEND_ENABLE) {
        vk->CmdSetColorBlendEnableEXT(commands, 0, count, words);
    } else if (which == STATE_WRITE_MASK) {
        vk->CmdSetColorWriteMaskEXT(commands, 0, count, words);
    } else {
        vk->CmdSetColorBlendEquationEXT(commands, 0, count, equations);
    }
}

static void set_optional(const device_functions *vk, VkCommandBuffer commands, optional_state which,
                         const baked_state *baked) {
    VkSampleCountFlagBits samples = (VkSampleCountFlagBits)baked->samples;
    switch (which) {
    case STATE_PATCH_SIZE:
        vk->CmdSetPatchControlPointsEXT(commands, baked->patch_size);
        break;
    case STATE_POLYGON_MODE:
        vk->CmdSetPolygonModeEXT(commands, (VkPolygonMode)baked->polygon_mode);
        break;
    case STATE_DEPTH_CLAMP:
        vk->CmdSetDepthClampEnableEXT(commands, baked->depth_clamp);
        break;
    case STATE_DEPTH_CLIP:
        vk->CmdSetDepthClipEnableEXT(commands, !baked->depth_clamp);
        break;
    case STATE_SAMPLES:
        vk->CmdSetRasterizationSamplesEXT(commands, samples);
        break;
    case STATE_SAMPLE_MASK:
        vk->CmdSetSampleMaskEXT(commands, samples, (VkSampleMask[]){baked->sample_mask, UINT32_MAX});
        break;
    case STATE_ALPHA_TO_COVERAGE:
        vk->CmdSetAlphaToCoverageEnableEXT(commands, baked->alpha_to_coverage);
        break;
    case STATE_ALPHA_TO_ONE:
        vk->CmdSetAlphaToOneEnableEXT(commands, baked->alpha_to_one);
        break;
    case STATE_LOGIC_OP_ENABLE:
        vk->CmdSetLogicOpEnableEXT(commands, baked->logic_op_enable);
        break;
    case STATE_LOGIC_OP:
        vk->CmdSetLogicOpEXT(commands, (VkLogicOp)baked->logic_op);
        break;
    default:
        set_blending(vk, commands, which, baked);
        break;
    }
}

static uint32_t changed_optional_states(const baked_state *old, const baked_state *baked) {
    uint32_t changed = 0;
    if (!DIFFERS(*old, *baked)) {
        return 0;
    }
    for (uint32_t i = 0; i < OPTIONAL_STATE_COUNT; i++) {
        const optional_row *row = &optional_table[i];
        if (memcmp((const char *)old + row->offset, (const char *)baked + row->offset, row->size) != 0) {
            changed |= STATE_BIT(i);
        }
    }
    // These commands set as many samples, or attachments, as there were at the time.
    if (old->samples != baked->samples) {
        changed |= STATE_BIT(STATE_SAMPLE_MASK);
    }
    if (old->color_count != baked->color_count) {
        changed |= STATE_BIT(STATE_BLEND_ENABLE) | STATE_BIT(STATE_BLEND_EQUATION) | STATE_BIT(STATE_WRITE_MASK);
    }
    return changed;
}

void dynamic_set_state(const tuff_device *device, VkCommandBuffer commands, const state_change *change) {
    const baked_state *baked = &change->fixed->baked;
    set_raster(&device->vk, commands, change);
    set_depth_stencil(&device->vk, commands, change);
    uint32_t changed = change->old_state ? changed_optional_states(&change->old_fixed->baked, baked) : UINT32_MAX;
    if (device->quirks.misses_logic_op_change && baked->logic_op_enable &&
        (changed & change->optional & STATE_BIT(STATE_LOGIC_OP)) &&
        (change->optional & STATE_BIT(STATE_LOGIC_OP_ENABLE))) {
        device->vk.CmdSetLogicOpEnableEXT(commands, false);
        changed |= STATE_BIT(STATE_LOGIC_OP_ENABLE);
    }
    for (changed &= change->optional & ~STATE_BIT(STATE_VERTEX_INPUT); changed; changed &= changed - 1) {
        set_optional(&device->vk, commands, (optional_state)lowest_bit(changed), baked);
    }
}

void dynamic_set_vertex_input(const tuff_device *device, VkCommandBuffer commands, const vertex_layout *layout) {
    VkVertexInputBindingDescription2EXT bindings[TUFF_MAX_VERTEX_BUFFERS];
    VkVertexInputAttributeDescription2EXT attributes[TUFF_MAX_VERTEX_ATTRIBUTES];
    for (uint32_t i = 0; i < layout->binding_count; i++) {
        bindings[i] = (VkVertexInputBindingDescription2EXT){
            .sType = VK_STRUCTURE_TYPE_VERTEX_INPUT_BINDING_DESCRIPTION_2_EXT,
            .binding = layout->bindings[i].binding,
            .stride = layout->bindings[i].stride,
            .inputRate = layout->bindings[i].inputRate,
            .divisor = 1,
        };
    }
    for (uint32_t i = 0; i < layout->attribute_count; i++) {
        attributes[i] = (VkVertexInputAttributeDescription2EXT){
            .sType = VK_STRUCTURE_TYPE_VERTEX_INPUT_ATTRIBUTE_DESCRIPTION_2_EXT,
            .location = layout->attributes[i].location,
            .binding = layout->attributes[i].binding,
            .format = layout->attributes[i].format,
            .offset = layout->attributes[i].offset,
        };
    }
    device->vk.CmdSetVertexInputEXT(commands, layout->binding_count, layout->binding_count ? bindings : NULL,
                                    layout->attribute_count, layout->attribute_count ? attributes : NULL);
}
