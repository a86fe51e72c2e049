/* Graphics state: its defaults, keeping it, and handing it to a render pass. */
#include "commands.h"

#define ALL_CHANNELS \
    (VK_COLOR_COMPONENT_R_BIT | VK_COLOR_COMPONENT_G_BIT | VK_COLOR_COMPONENT_B_BIT | VK_COLOR_COMPONENT_A_BIT)

static const VezInputAssemblyState default_assembly = {.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST};
static const VezDepthStencilState default_depth = {.depthWriteEnable = VK_TRUE,
                                                   .depthCompareOp = VK_COMPARE_OP_LESS_OR_EQUAL};
static const VkPipelineColorBlendAttachmentState default_blend = {.colorWriteMask = ALL_CHANNELS};

void state_reset(command_state *state) {
    const VkStencilOpState face = {.compareMask = 0xFF, .writeMask = 0xFF};
    *state = (command_state){.assembly = default_assembly,
                             .line_width = 1,
                             .samples = 1,
                             .depth = default_depth,
                             .max_bound = 1,
                             .faces = {face, face},
                             .viewports_used = 1};
    for (size_t i = 0; i < COUNT_OF(state->blend); i++) {
        state->blend[i] = default_blend;
    }
}

/* Returns the state of this thread's command buffer, with a part of it marked as changed, or null. */
static command_state *change(uint32_t part) {
    vez_commands *commands = commands_current();
    if (commands) {
        commands->dirty |= part;
    }
    return commands ? &commands->state : NULL;
}

static command_state *change_if(uint32_t part, bool holds, const char *function, const char *mistake) {
    return commands_current() && commands_check(commands_current(), holds, function, mistake) ? change(part) : NULL;
}

void VKAPI_CALL vezCmdSetInputAssemblyState(const VezInputAssemblyState *state) {
    command_state *to = change(DIRTY_TOPOLOGY);
    if (to) {
        to->assembly = state ? *state : default_assembly;
    }
}

void VKAPI_CALL vezCmdSetRasterizationState(const VezRasterizationState *state) {
    command_state *to = change(DIRTY_RASTER);
    if (to) {
        to->raster = state ? *state : (VezRasterizationState){0};
    }
}

void VKAPI_CALL vezCmdSetLineWidth(float width) {
    command_state *to = change(DIRTY_RASTER);
    if (to) {
        to->line_width = width;
    }
}

void VKAPI_CALL vezCmdSetDepthBias(float constant, float clamp, float slope) {
    command_state *to = change(DIRTY_RASTER);
    if (to) {
        to->bias_constant = constant;
        to->bias_clamp = clamp;
        to->bias_slope = slope;
    }
}

void VKAPI_CALL vezCmdSetMultisampleState(const VezMultisampleState *state) {
    command_state *to = change(DIRTY_MULTISAMPLE);
    const VezMultisampleState from = state ? *state : (VezMultisampleState){0};
    if (to) {
        to->samples = MAX((uint32_t)from.rasterizationSamples, 1);
        to->multisample =
            (tuff_multisample_state){.min_sample_shading = from.sampleShadingEnable ? from.minSampleShading : 0,
                                     .disabled_samples = from.pSampleMask ? ~*from.pSampleMask : 0,
                                     .alpha_to_coverage = from.alphaToCoverageEnable,
                                     .alpha_to_one = from.alphaToOneEnable};
    }
}

void VKAPI_CALL vezCmdSetDepthStencilState(const VezDepthStencilState *state) {
    command_state *to = change(DIRTY_DEPTH_STENCIL);
    if (to) {
        to->depth = state ? *state : default_depth;
    }
}

void VKAPI_CALL vezCmdSetDepthBounds(float least, float most) {
    command_state *to = change(DIRTY_DEPTH_STENCIL);
    if (to) {
        to->min_bound = least;
        to->max_bound = most;
    }
}

static void set_faces(VkStencilFaceFlags faces, size_t field, uint32_t value) {
    command_state *to = change(DIRTY_DEPTH_STENCIL);
    for (uint32_t i = 0; to && i < COUNT_OF(to->faces); i++) {
        if (faces & (i ? VK_STENCIL_FACE_BACK_BIT : VK_STENCIL_FACE_FRONT_BIT)) {
            memcpy((char *)&to->faces[i] + field, &value, sizeof value);
        }
    }
}

void VKAPI_CALL vezCmdSetStencilCompareMask(VkStencilFaceFlags faces, uint32_t mask) {
    set_faces(faces, offsetof(VkStencilOpState, compareMask), mask);
}

void VKAPI_CALL vezCmdSetStencilWriteMask(VkStencilFaceFlags faces, uint32_t mask) {
    set_faces(faces, offsetof(VkStencilOpState, writeMask), mask);
}

void VKAPI_CALL vezCmdSetStencilReference(VkStencilFaceFlags faces, uint32_t reference) {
    set_faces(faces, offsetof(VkStencilOpState, reference), reference);
}

void VKAPI_CALL vezCmdSetColorBlendState(const VezColorBlendState *state) {
    _Static_assert(sizeof(VezColorBlendAttachmentState) == sizeof default_blend, "V-EZ's struct is Vulkan's");
    const VezColorBlendState from = state ? *state : (VezColorBlendState){0};
    command_state *to =
        change_if(DIRTY_BLEND, from.pAttachments || !from.attachmentCount, __func__, "the array is null");
    if (!to) {
        return;
    }
    to->logic = from.logicOpEnable;
    to->logic_op = from.logicOpEnable ? from.logicOp : VK_LOGIC_OP_CLEAR;
    for (uint32_t i = 0; i < COUNT_OF(to->blend); i++) {
        to->blend[i] = default_blend;
        if (i < from.attachmentCount) {
            memcpy(&to->blend[i], &from.pAttachments[i], sizeof default_blend);
        }
    }
}

void VKAPI_CALL vezCmdSetBlendConstants(const float constants[4]) {
    command_state *to = change(DIRTY_BLEND);
    for (size_t i = 0; to && i < COUNT_OF(to->blend_constants); i++) {
        to->blend_constants[i] = constants ? constants[i] : 0;
    }
}

static command_state *change_viewports(uint32_t first, uint32_t count, bool given, const char *function) {
    return change_if(DIRTY_VIEWPORTS, given && (uint64_t)first + count <= TUFF_MAX_VIEWPORTS, function,
                     "the array is null, or there are more than 16 viewports");
}

void VKAPI_CALL vezCmdSetViewportState(uint32_t count) {
    command_state *to = change_viewports(0, count, true, __func__);
    if (to) {
        to->viewports_used = count;
    }
}

void VKAPI_CALL vezCmdSetViewport(uint32_t first, uint32_t count, const VkViewport *viewports) {
    command_state *to = change_viewports(first, count, viewports != NULL, __func__);
    if (to) {
        memcpy(to->viewports + first, viewports, count * sizeof *viewports);
        to->viewports_set = MAX(to->viewports_set, first + count);
    }
}

void VKAPI_CALL vezCmdSetScissor(uint32_t first, uint32_t count, const VkRect2D *scissors) {
    command_state *to = change_viewports(first, count, scissors != NULL, __func__);
    if (to) {
        memcpy(to->scissors + first, scissors, count * sizeof *scissors);
        to->scissors_set = MAX(to->scissors_set, first + count);
    }
}

static void flush_raster(tuff_pass *pass, const command_state *state) {
    bool biased = state->raster.depthBiasEnable;
    tuff_set_raster(pass, &(tuff_raster_state){.polygon_mode = state->raster.polygonMode,
                                               .cull_mode = state->raster.cullMode,
                                               .front_face = state->raster.frontFace,
                                               .line_width = state->line_width,
                                               .depth_clamp = state->raster.depthClampEnable,
                                               .discard = state->raster.rasterizerDiscardEnable,
                                               .depth_bias = biased ? state->bias_constant : 0,
                                               .depth_bias_slope = biased ? state->bias_slope : 0,
                                               .depth_bias_clamp = biased ? state->bias_clamp : 0});
}

static VkStencilOpState with_ops(VkStencilOpState face, const VezStencilOpState *ops) {
    face.failOp = ops->failOp;
    face.passOp = ops->passOp;
    face.depthFailOp = ops->depthFailOp;
    face.compareOp = ops->compareOp;
    return face;
}

/* As in Vulkan, the tests of an aspect that the render pass lacks are off. */
static void flush_depth_stencil(tuff_pass *pass, const command_state *state, VkImageAspectFlags aspects) {
    const VezDepthStencilState *depth = &state->depth;
    bool test = depth->depthTestEnable && (aspects & VK_IMAGE_ASPECT_DEPTH_BIT);
    bool bounded = depth->depthBoundsTestEnable && (aspects & VK_IMAGE_ASPECT_DEPTH_BIT);
    tuff_set_depth(pass, &(tuff_depth_state){.test = test,
                                             .write = depth->depthWriteEnable,
                                             .compare_op = test ? depth->depthCompareOp : VK_COMPARE_OP_ALWAYS,
                                             .bounds_test = bounded,
                                             .min_bound = bounded ? state->min_bound : 0,
                                             .max_bound = bounded ? state->max_bound : 1});
    const VkStencilOpState front = with_ops(state->faces[0], &depth->front),
                           back = with_ops(state->faces[1], &depth->back);
    if (depth->stencilTestEnable && (aspects & VK_IMAGE_ASPECT_STENCIL_BIT)) {
        tuff_set_stencil(pass, &front, &back);
    } else {
        tuff_set_stencil(pass, NULL, NULL);
    }
}

static void flush_blend(tuff_pass *pass, const command_state *state, uint32_t attachments) {
    for (uint32_t i = 0; i < MIN(attachments, TUFF_MAX_COLOR_ATTACHMENTS); i++) {
        tuff_set_blend_state(pass, i, &state->blend[i]);
    }
    tuff_set_blend_constants(pass, state->blend_constants);
    tuff_set_logic_op(pass, state->logic, state->logic_op);
}

void state_flush(vez_commands *commands) {
    const command_state *state = &commands->state;
    tuff_pass *pass = commands->pass;
    if (commands->dirty & DIRTY_TOPOLOGY) {
        tuff_set_topology(pass, state->assembly.topology, state->assembly.primitiveRestartEnable);
    }
    if (commands->dirty & DIRTY_RASTER) {
        flush_raster(pass, state);
    }
    if (commands->dirty & DIRTY_MULTISAMPLE) {
        tuff_set_multisample(pass, &state->multisample);
    }
    if (commands->dirty & DIRTY_DEPTH_STENCIL) {
        flush_depth_stencil(pass, state, commands->target.depth_aspects);
    }
    if (commands->dirty & DIRTY_BLEND) {
        flush_blend(pass, state, commands->target.count);
    }
    if (commands->dirty & DIRTY_VIEWPORTS) {
        tuff_set_viewports(pass, state->viewports, MIN(state->viewports_used, state->viewports_set));
        tuff_set_scissors(pass, state->scissors, MIN(state->viewports_used, state->scissors_set));
    }
    commands->dirty &= ~(uint32_t)(DIRTY_TOPOLOGY | DIRTY_RASTER | DIRTY_MULTISAMPLE | DIRTY_DEPTH_STENCIL |
                                   DIRTY_BLEND | DIRTY_VIEWPORTS);
}
