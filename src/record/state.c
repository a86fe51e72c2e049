/* Graphics state. Each value is checked here, so that what reaches Vulkan is valid. */
#include "record/recorder.h"

#include <math.h>

/* Returns the state of a render pass, to be changed. */
static draw_state *change(tuff_pass *pass, const char *function) {
    recorder *recorder = pass_enter_as(pass, true, function);
    if (!recorder) {
        return NULL;
    }
    recorder->dirty |= DIRTY_PIPELINE;
    return render_change_state(&recorder->render);
}

static bool check(tuff_pass *pass, bool valid, const char *what) {
    return valid || recorder_fail(pass->recorder, TUFF_ERROR_ARGUMENT, "%s is not valid", what);
}

#define NEEDS(pass, wanted, feature) NEEDS_IN(__func__, pass, wanted, feature)
#define NEEDS_IN(function, pass, wanted, feature)                                                                 \
    (!(wanted) || (pass)->script->device->info.vulkan_features.feature ||                                         \
     recorder_fail((pass)->recorder, TUFF_ERROR_UNSUPPORTED, "%s() needs the feature %s, which the device lacks", \
                   function, #feature))

static bool is_fraction(float number) {
    return number >= 0 && number <= 1;
}

void tuff_set_topology(tuff_pass *pass, VkPrimitiveTopology topology, bool restart) {
    draw_state *state = change(pass, __func__);
    bool adjacency =
        topology >= VK_PRIMITIVE_TOPOLOGY_LINE_LIST_WITH_ADJACENCY && topology < VK_PRIMITIVE_TOPOLOGY_PATCH_LIST;
    if (state && check(pass, (uint32_t)topology <= VK_PRIMITIVE_TOPOLOGY_PATCH_LIST, "the topology") &&
        NEEDS(pass, adjacency, geometryShader)) {
        state->topology = (uint8_t)topology;
        state->restart = restart;
    }
}

void tuff_set_patch_size(tuff_pass *pass, uint32_t vertices) {
    draw_state *state = change(pass, __func__);
    if (!state || !NEEDS(pass, true, tessellationShader)) {
        return;
    }
    uint32_t limit = MIN(device_limits(pass->script->device)->maxTessellationPatchSize, UINT8_MAX);
    if (vertices > limit) {
        recorder_fail(pass->recorder, TUFF_ERROR_LIMIT, "a patch has %u vertices, and the device allows %u", vertices,
                      limit);
    } else {
        state->patch_size = (uint8_t)(vertices ? vertices : 3);
    }
}

void tuff_set_raster(tuff_pass *pass, const tuff_raster_state *state) {
    draw_state *to = change(pass, __func__);
    tuff_raster_state from = state ? *state : (tuff_raster_state){0};
    bool valid = (uint32_t)from.polygon_mode <= VK_POLYGON_MODE_POINT &&
                 from.cull_mode <= VK_CULL_MODE_FRONT_AND_BACK &&
                 (uint32_t)from.front_face <= VK_FRONT_FACE_CLOCKWISE && from.line_width >= 0 &&
                 isfinite(from.depth_bias + from.depth_bias_slope + from.depth_bias_clamp);
    if (!to || !check(pass, valid, "the polygon mode, cull mode, front face, line width or depth bias") ||
        !NEEDS(pass, from.polygon_mode != VK_POLYGON_MODE_FILL, fillModeNonSolid) ||
        !NEEDS(pass, from.depth_clamp, depthClamp) || !NEEDS(pass, from.depth_bias_clamp != 0, depthBiasClamp)) {
        return;
    }
    const tuff_device *device = pass->script->device;
    const float *widths = device_limits(device)->lineWidthRange;
    to->line_width = from.line_width > 0 && device->info.vulkan_features.wideLines
                         ? MIN(MAX(from.line_width, widths[0]), widths[1])
                         : 1;
    to->polygon_mode = (uint8_t)from.polygon_mode;
    to->cull_mode = (uint8_t)from.cull_mode;
    to->front_face = (uint8_t)from.front_face;
    to->depth_clamp = from.depth_clamp;
    to->discard = from.discard;
    to->depth_bias = from.depth_bias != 0 || from.depth_bias_slope != 0;
    to->bias_constant = from.depth_bias;
    to->bias_slope = from.depth_bias_slope;
    to->bias_clamp = from.depth_bias_clamp;
}

void tuff_set_depth(tuff_pass *pass, const tuff_depth_state *state) {
    draw_state *to = change(pass, __func__);
    tuff_depth_state from = state ? *state : (tuff_depth_state){0};
    bool valid =
        (uint32_t)from.compare_op <= VK_COMPARE_OP_ALWAYS && is_fraction(from.min_bound) && is_fraction(from.max_bound);
    if (to && check(pass, valid, "the depth compare op, or a depth bound outside 0 to 1,") &&
        check(pass, !from.bounds_test || from.min_bound <= from.max_bound, "a `min_bound` above `max_bound`") &&
        NEEDS(pass, from.bounds_test, depthBounds)) {
        to->depth_test = from.test;
        to->depth_write = from.test && from.write;
        to->depth_compare = (uint8_t)from.compare_op;
        to->bounds_test = from.bounds_test;
        to->min_bound = from.min_bound;
        to->max_bound = from.bounds_test ? from.max_bound : 1;
    }
}

void tuff_set_multisample(tuff_pass *pass, const tuff_multisample_state *state) {
    draw_state *to = change(pass, __func__);
    tuff_multisample_state from = state ? *state : (tuff_multisample_state){0};
    if (to && check(pass, is_fraction(from.min_sample_shading), "a sample shading rate outside 0 to 1") &&
        NEEDS(pass, from.min_sample_shading > 0, sampleRateShading) && NEEDS(pass, from.alpha_to_one, alphaToOne)) {
        to->min_sample_shading = from.min_sample_shading;
        to->sample_mask = ~from.disabled_samples;
        to->alpha_to_coverage = from.alpha_to_coverage;
        to->alpha_to_one = from.alpha_to_one;
    }
}

static bool is_valid_stencil(const VkStencilOpState *face) {
    uint32_t ops = (uint32_t)face->failOp | (uint32_t)face->passOp | (uint32_t)face->depthFailOp;
    return ops <= VK_STENCIL_OP_DECREMENT_AND_WRAP && (uint32_t)face->compareOp <= VK_COMPARE_OP_ALWAYS;
}

void tuff_set_stencil(tuff_pass *pass, const VkStencilOpState *front, const VkStencilOpState *back) {
    draw_state *state = change(pass, __func__);
    VkStencilOpState faces[2] = {{0}};
    if (state && back && !front) {
        recorder_warn(pass->recorder, WARNING_STENCIL,
                      "tuff_set_stencil() has a `back` but no `front`, so the test is off; give both");
    }
    if (front) {
        faces[0] = *front;
        faces[1] = back ? *back : *front;
    }
    if (state &&
        check(pass, is_valid_stencil(&faces[0]) && is_valid_stencil(&faces[1]), "a stencil op or compare op")) {
        state->stencil_test = front != NULL;
        state->front = faces[0];
        state->back = faces[1];
    }
}

/* Gives the colour attachments that an index stands for. */
static bool blend_range(tuff_pass *pass, uint32_t attachment, uint32_t *first, uint32_t *end) {
    *first = attachment == TUFF_ALL ? 0 : attachment;
    *end = attachment == TUFF_ALL ? TUFF_MAX_COLOR_ATTACHMENTS : attachment + 1;
    return *first < TUFF_MAX_COLOR_ATTACHMENTS ||
           recorder_fail(pass->recorder, TUFF_ERROR_RANGE, "there is no colour attachment %u; a pass has at most %d",
                         attachment, TUFF_MAX_COLOR_ATTACHMENTS);
}

void tuff_set_blend(tuff_pass *pass, uint32_t attachment, tuff_blend preset) {
#define FACTORS(a, b, c, d) \
    {VK_TRUE,               \
     VK_BLEND_FACTOR_##a,   \
     VK_BLEND_FACTOR_##b,   \
     VK_BLEND_OP_ADD,       \
     VK_BLEND_FACTOR_##c,   \
     VK_BLEND_FACTOR_##d,   \
     VK_BLEND_OP_ADD,       \
     0}
    static const VkPipelineColorBlendAttachmentState presets[] = {
        [TUFF_BLEND_OFF] = {0},
        [TUFF_BLEND_ALPHA] = FACTORS(SRC_ALPHA, ONE_MINUS_SRC_ALPHA, ONE, ONE_MINUS_SRC_ALPHA),
        [TUFF_BLEND_PREMULTIPLIED] = FACTORS(ONE, ONE_MINUS_SRC_ALPHA, ONE, ONE_MINUS_SRC_ALPHA),
        [TUFF_BLEND_ADD] = FACTORS(ONE, ONE, ONE, ONE),
        [TUFF_BLEND_MULTIPLY] = FACTORS(DST_COLOR, ZERO, DST_ALPHA, ZERO),
    };
#undef FACTORS
    draw_state *state = change(pass, __func__);
    uint32_t i, end;
    if (!state || !check(pass, (uint32_t)preset < COUNT_OF(presets), "the blend preset") ||
        !blend_range(pass, attachment, &i, &end)) {
        return;
    }
    for (; i < end; i++) {
        VkColorComponentFlags mask = state->blend[i].colorWriteMask;
        state->blend[i] = presets[(uint32_t)preset % COUNT_OF(presets)];
        state->blend[i].colorWriteMask = mask;
    }
}

void tuff_set_blend_state(tuff_pass *pass, uint32_t attachment, const VkPipelineColorBlendAttachmentState *state) {
    draw_state *to = change(pass, __func__);
    VkPipelineColorBlendAttachmentState from = state ? *state : (VkPipelineColorBlendAttachmentState){0};
    if (!from.blendEnable) {
        from = (VkPipelineColorBlendAttachmentState){.colorWriteMask = from.colorWriteMask};
    }
    from.blendEnable = from.blendEnable != 0;
    uint32_t factor = MAX(MAX((uint32_t)from.srcColorBlendFactor, (uint32_t)from.dstColorBlendFactor),
                          MAX((uint32_t)from.srcAlphaBlendFactor, (uint32_t)from.dstAlphaBlendFactor));
    bool valid = factor <= VK_BLEND_FACTOR_ONE_MINUS_SRC1_ALPHA && (uint32_t)from.colorBlendOp <= VK_BLEND_OP_MAX &&
                 (uint32_t)from.alphaBlendOp <= VK_BLEND_OP_MAX && from.colorWriteMask <= ALL_CHANNELS;
    uint32_t i, end;
    if (to && check(pass, valid, "a blend factor, blend op or write mask") &&
        NEEDS(pass, factor >= VK_BLEND_FACTOR_SRC1_COLOR, dualSrcBlend) && blend_range(pass, attachment, &i, &end)) {
        while (i < end) {
            to->blend[i++] = from;
        }
    }
}

void tuff_set_write_mask(tuff_pass *pass, uint32_t attachment, VkColorComponentFlags mask) {
    draw_state *state = change(pass, __func__);
    uint32_t i, end;
    if (state && check(pass, mask <= ALL_CHANNELS, "the write mask") && blend_range(pass, attachment, &i, &end)) {
        while (i < end) {
            state->blend[i++].colorWriteMask = mask;
        }
    }
}

void tuff_set_blend_constants(tuff_pass *pass, const float constants[4]) {
    draw_state *state = change(pass, __func__);
    for (uint32_t i = 0; state && i < 4; i++) {
        state->blend_constants[i] = constants ? constants[i] : 0;
    }
}

void tuff_set_logic_op(tuff_pass *pass, bool enable, VkLogicOp op) {
    draw_state *state = change(pass, __func__);
    if (state && check(pass, (uint32_t)op <= VK_LOGIC_OP_SET, "the logic op") && NEEDS(pass, enable, logicOp)) {
        state->logic_op_enable = enable;
        state->logic_op = (uint8_t)(enable ? op : VK_LOGIC_OP_CLEAR);
    }
}

static recorder *enter_viewports(tuff_pass *pass, const void *items, uint32_t count, const char *function) {
    recorder *recorder = pass_enter_as(pass, true, function);
    if (!recorder || !check(pass, items || !count, "a null array of viewports or scissors") ||
        !NEEDS_IN(function, pass, count > 1, multiViewport)) {
        return NULL;
    }
    uint32_t limit = MIN(device_limits(pass->script->device)->maxViewports, TUFF_MAX_VIEWPORTS);
    if (count > limit) {
        recorder_fail(recorder, TUFF_ERROR_LIMIT, "%s() is given %u, and the device allows %u", function, count, limit);
        return NULL;
    }
    recorder->dirty |= DIRTY_VIEWPORTS;
    return recorder;
}

static bool is_valid_viewport(const VkPhysicalDeviceLimits *limits, const VkViewport *viewport) {
    float low = limits->viewportBoundsRange[0], high = limits->viewportBoundsRange[1];
    float bottom = viewport->y + viewport->height;
    return viewport->width >= 0 && viewport->width <= (float)limits->maxViewportDimensions[0] &&
           MAX(viewport->height, -viewport->height) <= (float)limits->maxViewportDimensions[1] && viewport->x >= low &&
           viewport->x + viewport->width <= high && viewport->y >= low && viewport->y <= high && bottom >= low &&
           bottom <= high && is_fraction(viewport->minDepth) && is_fraction(viewport->maxDepth);
}

void tuff_set_viewports(tuff_pass *pass, const VkViewport *viewports, uint32_t count) {
    recorder *recorder = enter_viewports(pass, viewports, count, __func__);
    for (uint32_t i = 0; recorder && viewports && i < count; i++) {
        if (!is_valid_viewport(device_limits(pass->script->device), &viewports[i])) {
            recorder_fail(
                recorder, TUFF_ERROR_RANGE,
                "viewport %u has a negative width, is past the device's bounds, or has a depth outside 0 to 1", i);
            return;
        }
        recorder->render.viewports[i] = viewports[i];
        if (viewports[i].width == 0) {
            // Vulkan lets a viewport be empty only by its height.
            recorder->render.viewports[i] = (VkViewport){.width = 1};
        }
    }
    if (recorder) {
        recorder->render.viewport_count = count;
    }
}

void tuff_set_scissors(tuff_pass *pass, const VkRect2D *scissors, uint32_t count) {
    recorder *recorder = enter_viewports(pass, scissors, count, __func__);
    for (uint32_t i = 0; recorder && scissors && i < count; i++) {
        recorder->render.scissors[i] = scissors[i];
    }
    if (recorder) {
        recorder->render.scissor_count = count;
    }
}
