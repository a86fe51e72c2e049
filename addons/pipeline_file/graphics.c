/* The state in a graphics file. Each list of choices is in the order of its Vulkan enum. */
#include "reader.h"

#include <string.h>

#define ALL_CHANNELS 0xFu

typedef struct state_reader {
    reader *reader;
    ron *pipeline;
    tuff_pipeline_state *state;
    tuff_state_parts fixed, dynamic; /* the parts of which something is stated as such */
} state_reader;

/* Returns null for a value that is left out, `None` or `Dynamic`. Serde writes the last as (). */
static ron *static_field(state_reader *s, tuff_state_parts part, ron *parent, const char *name) {
    ron *node = field(s->reader, parent, name);
    if (is_variant(node, "Dynamic") || (node && node->kind == RON_GROUP && !node->count && !*node->text)) {
        s->dynamic |= part;
        return NULL;
    }
    s->fixed |= node ? part : 0;
    return is_variant(node, "None") ? NULL : node;
}

static ron *setting(state_reader *s, tuff_state_parts part, const char *name) {
    return static_field(s, part, s->pipeline, name);
}

static bool flag(state_reader *s, tuff_state_parts part, const char *name) {
    return read_bool(s->reader, setting(s, part, name), false);
}

static VkCompareOp read_compare(reader *r, const ron *node, VkCompareOp fallback) {
    uint32_t index = read_choice(r, node, "false, <, ==, <=, >, !=, >=, true, 0, 1", fallback);
    return index <= VK_COMPARE_OP_ALWAYS ? (VkCompareOp)index : index % 2 ? VK_COMPARE_OP_ALWAYS : VK_COMPARE_OP_NEVER;
}

/* Returns where the last attribute ends. */
static uint32_t read_attributes(reader *r, ron *map, uint32_t binding, tuff_pipeline_state *state) {
    uint32_t end = 0;
    map = as_map(r, map, TUFF_MAX_VERTEX_ATTRIBUTES - state->attribute_count);
    for (ron *entry = first_of(map); entry; entry = entry->next) {
        ron *attribute = as_struct(r, entry, "VertexInputAttributes");
        VkVertexInputAttributeDescription *added = &state->attributes[state->attribute_count++];
        added->location = (uint32_t)read_integer(r, entry->key, 0, TUFF_MAX_VERTEX_ATTRIBUTES - 1, 0);
        added->binding = binding;
        added->format = read_format(r, required(r, attribute, "format"));
        added->offset = (uint32_t)read_integer(r, required(r, attribute, "offset"), 0, INT32_MAX, 0);
        uint32_t last = added->offset + tuff_get_format_info(added->format).block_bytes;
        end = last > end ? last : end;
    }
    return end;
}

static void read_vertices(state_reader *s) {
    reader *r = s->reader;
    tuff_pipeline_state *state = s->state;
    ron *map = as_map(r, setting(s, TUFF_STATE_VERTICES, "vertex_bindings"), TUFF_MAX_VERTEX_BUFFERS);
    for (ron *entry = first_of(map); entry; entry = entry->next) {
        ron *binding = as_struct(r, entry, "VertexInputBinding");
        VkVertexInputBindingDescription *added = &state->bindings[state->binding_count++];
        added->binding = (uint32_t)read_integer(r, entry->key, 0, TUFF_MAX_VERTEX_BUFFERS - 1, 0);
        added->inputRate = (VkVertexInputRate)read_choice(r, field(r, binding, "input_rate"), "Vertex, Instance", 0);
        uint32_t packed = read_attributes(r, required(r, binding, "attributes"), added->binding, state);
        added->stride = read_u32(r, static_field(s, TUFF_STATE_VERTICES, binding, "stride"), packed);
    }
    state->topology = (VkPrimitiveTopology)read_choice(
        r, setting(s, TUFF_STATE_TOPOLOGY, "topology"),
        "PointList, LineList, LineStrip, TriangleList, TriangleStrip, TriangleFan, LineListWithAdjacency, "
        "LineStripWithAdjacency, TriangleListWithAdjacency, TriangleStripWithAdjacency, PatchList",
        VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST);
    state->restart = flag(s, TUFF_STATE_TOPOLOGY, "primitive_restart_enabled");
    state->patch_size = read_u32(r, setting(s, TUFF_STATE_PATCH_SIZE, "tessellation_patch_control_points"), 3);
}

/* The items of a static list of viewports or scissors. A mere count leaves them to the pass. */
static ron *first_static_item(state_reader *s, tuff_state_parts part, const char *name) {
    ron *node = setting(s, 0, name);
    node = is_variant(node, "Count") ? NULL : first_of(as_list(s->reader, node, TUFF_MAX_VIEWPORTS));
    s->dynamic |= node ? 0 : part;
    return node;
}

static void read_viewports(state_reader *s) {
    reader *r = s->reader;
    for (ron *item = first_static_item(s, TUFF_STATE_VIEWPORTS, "viewports"); item; item = item->next) {
        ron *node = as_struct(r, item, "Viewport");
        VkViewport *viewport = &s->state->viewports[s->state->viewport_count++];
        viewport->x = read_float(r, field(r, node, "x"), 0);
        viewport->y = read_float(r, field(r, node, "y"), 0);
        viewport->width = read_float(r, required(r, node, "width"), 0);
        viewport->height = read_float(r, required(r, node, "height"), 0);
        viewport->minDepth = read_float(r, field(r, node, "min_depth"), 0);
        viewport->maxDepth = read_float(r, field(r, node, "max_depth"), 1);
    }
    for (ron *item = first_static_item(s, TUFF_STATE_SCISSORS, "scissors"); item; item = item->next) {
        ron *node = as_struct(r, item, "Rect2D");
        ron *offset = as_tuple(r, field(r, node, "offset"), 2);
        ron *extent = as_tuple(r, required(r, node, "extent"), 2);
        VkRect2D *scissor = &s->state->scissors[s->state->scissor_count++];
        scissor->offset.x = (int32_t)read_integer(r, item_of(offset, 0), INT32_MIN, INT32_MAX, 0);
        scissor->offset.y = (int32_t)read_integer(r, item_of(offset, 1), INT32_MIN, INT32_MAX, 0);
        scissor->extent.width = read_u32(r, item_of(extent, 0), 0);
        scissor->extent.height = read_u32(r, item_of(extent, 1), 0);
    }
}

static void read_raster(state_reader *s) {
    const tuff_state_parts part = TUFF_STATE_RASTER;
    reader *r = s->reader;
    tuff_raster_state *raster = &s->state->raster;
    raster->depth_clamp = flag(s, part, "depth_clamp_enable");
    raster->discard = flag(s, part, "rasterizer_discard_enable");
    raster->polygon_mode = (VkPolygonMode)read_choice(r, setting(s, part, "polygon_mode"), "Fill, Line, Point", 0);
    raster->cull_mode = read_choice(r, setting(s, part, "cull_mode"), "None, Front, Back, FrontAndBack", 0);
    raster->front_face = (VkFrontFace)read_choice(r, setting(s, part, "front_face"), "CounterClockwise, Clockwise", 0);
    raster->line_width = read_float(r, setting(s, part, "line_width"), 1);
    float scale = flag(s, part, "depth_bias_enable") ? 1 : 0;
    ron *bias = as_struct(r, setting(s, part, "depth_bias"), "DepthBias");
    raster->depth_bias = scale * read_float(r, field(r, bias, "constant_factor"), 0);
    raster->depth_bias_slope = scale * read_float(r, field(r, bias, "slope_factor"), 0);
    raster->depth_bias_clamp = scale * read_float(r, field(r, bias, "clamp"), 0);
}

static void read_multisample(state_reader *s) {
    const tuff_state_parts part = TUFF_STATE_MULTISAMPLE;
    reader *r = s->reader;
    tuff_multisample_state *multisample = &s->state->multisample;
    s->state->samples = (uint32_t)read_integer(r, setting(s, 0, "sample_count"), 1, 64, 1);
    multisample->min_sample_shading = read_float(r, setting(s, part, "sample_shading"), 0);
    multisample->disabled_samples = ~read_u32(r, first_of(as_list(r, setting(s, part, "sample_mask"), 2)), UINT32_MAX);
    multisample->alpha_to_coverage = flag(s, part, "alpha_to_coverage_enable");
    multisample->alpha_to_one = flag(s, part, "alpha_to_one_enable");
}

static VkStencilOp read_stencil_op(reader *r, ron *ops, const char *name) {
    return (VkStencilOp)read_choice(
        r, field(r, ops, name),
        "Keep, Zero, Replace, IncrementAndClamp, DecrementAndClamp, Invert, IncrementAndWrap, DecrementAndWrap", 0);
}

static void read_stencil_face(state_reader *s, const char *name, VkStencilOpState *face) {
    const tuff_state_parts part = TUFF_STATE_STENCIL;
    reader *r = s->reader;
    ron *node = as_struct(r, setting(s, 0, name), "StencilState");
    ron *ops = as_struct(r, static_field(s, part, node, "ops"), "StencilStateOps");
    face->failOp = read_stencil_op(r, ops, "fail");
    face->passOp = read_stencil_op(r, ops, "pass");
    face->depthFailOp = read_stencil_op(r, ops, "depth_fail");
    face->compareOp = read_compare(r, field(r, ops, "compare"), VK_COMPARE_OP_ALWAYS);
    face->compareMask = read_u32(r, static_field(s, part, node, "compare_mask"), UINT8_MAX);
    face->writeMask = read_u32(r, static_field(s, part, node, "write_mask"), UINT8_MAX);
    face->reference = read_u32(r, static_field(s, part, node, "reference"), 0);
}

static void read_depth_stencil(state_reader *s) {
    const tuff_state_parts part = TUFF_STATE_DEPTH;
    reader *r = s->reader;
    tuff_depth_state *depth = &s->state->depth;
    depth->test = flag(s, part, "depth_test_enable");
    depth->write = flag(s, part, "depth_write_enable");
    depth->compare_op = read_compare(r, setting(s, part, "depth_compare_op"), VK_COMPARE_OP_LESS_OR_EQUAL);
    depth->bounds_test = flag(s, part, "depth_bounds_test_enable");
    ron *bounds = as_tuple(r, setting(s, part, "depth_bounds"), 2);
    depth->min_bound = read_float(r, item_of(bounds, 0), 0);
    depth->max_bound = read_float(r, item_of(bounds, 1), 1);
    s->state->stencil_test = flag(s, TUFF_STATE_STENCIL, "stencil_test_enable");
    read_stencil_face(s, "front_stencil", &s->state->front);
    read_stencil_face(s, "back_stencil", &s->state->back);
    s->state->depth_format = read_format(r, setting(s, 0, "depth_format"));
    s->state->stencil_format = read_format(r, setting(s, 0, "stencil_format"));
}

static VkBlendFactor read_blend_factor(reader *r, const ron *node, VkBlendFactor fallback) {
    // So the schema spells it.
    if (is_variant(node, "OneMiusSrc1Alpha")) {
        return VK_BLEND_FACTOR_ONE_MINUS_SRC1_ALPHA;
    }
    return (VkBlendFactor)read_choice(
        r, node,
        "Zero, One, SrcColor, OneMinusSrcColor, DstColor, OneMinusDstColor, SrcAlpha, OneMinusSrcAlpha, DstAlpha, "
        "OneMinusDstAlpha, ConstantColor, OneMinusConstantColor, ConstantAlpha, OneMinusConstantAlpha, "
        "SrcAlphaSaturate, Src1Color, OneMinusSrc1Color, Src1Alpha, OneMinusSrc1Alpha",
        fallback);
}

static void read_equation(reader *r, ron *node, VkBlendFactor *source, VkBlendOp *op, VkBlendFactor *destination) {
    node = as_tuple(r, node, 3);
    *source = read_blend_factor(r, item_of(node, 0), VK_BLEND_FACTOR_ONE);
    *op = (VkBlendOp)read_choice(r, item_of(node, 1), "Add, Subtract, ReverseSubtract, Min, Max", 0);
    *destination = read_blend_factor(r, item_of(node, 2), VK_BLEND_FACTOR_ZERO);
}

static VkColorComponentFlags read_write_mask(reader *r, const ron *node) {
    const char *letters = read_string(r, node, "rgba");
    VkColorComponentFlags mask = 0;
    for (uint32_t channel = 0; channel < 4; channel++) {
        mask |= strchr(letters, "rgba"[channel]) ? 1u << channel : 0;
    }
    if (node && letters[strspn(letters, "rgba")]) {
        REJECT(r, node, "a write mask has only the letters r, g, b and a");
    }
    return mask;
}

static void read_blending(state_reader *s) {
    const tuff_state_parts part = TUFF_STATE_BLEND;
    reader *r = s->reader;
    tuff_pipeline_state *state = s->state;
    for (uint32_t i = 0; i < TUFF_MAX_COLOR_ATTACHMENTS; i++) {
        state->blend[i].colorWriteMask = ALL_CHANNELS;
    }
    ron *list = as_list(r, field(r, s->pipeline, "attachments"), TUFF_MAX_COLOR_ATTACHMENTS);
    for (ron *item = first_of(list); item; item = item->next) {
        ron *attachment = as_struct(r, item, "Attachment");
        ron *equation = as_struct(r, static_field(s, part, attachment, "blend_equation"), "BlendEquation");
        VkPipelineColorBlendAttachmentState *blend = &state->blend[state->color_count];
        blend->blendEnable = read_bool(r, static_field(s, part, attachment, "blend_enable"), false);
        read_equation(r, required(r, equation, "color"), &blend->srcColorBlendFactor, &blend->colorBlendOp,
                      &blend->dstColorBlendFactor);
        read_equation(r, required(r, equation, "alpha"), &blend->srcAlphaBlendFactor, &blend->alphaBlendOp,
                      &blend->dstAlphaBlendFactor);
        blend->colorWriteMask = read_write_mask(r, static_field(s, part, attachment, "color_write_mask"));
        state->color_formats[state->color_count++] = read_format(r, field(r, attachment, "format"));
    }
    ron *constants = as_tuple(r, setting(s, TUFF_STATE_BLEND_CONSTANTS, "blend_constants"), 4);
    for (uint32_t i = 0; i < 4; i++) {
        state->blend_constants[i] = read_float(r, item_of(constants, i), 0);
    }
    state->logic_op_enable = flag(s, TUFF_STATE_LOGIC_OP, "blend_logic_op_enable");
    state->logic_op = (VkLogicOp)read_choice(r, setting(s, TUFF_STATE_LOGIC_OP, "blend_logic_op"),
                                             "0, s & t, s & !t, s, !s & t, d, s ^ t, s | t, !(s | t), !(s ^ t), !d, "
                                             "s | !t, !s, !s | t, !(s & t), 1",
                                             VK_LOGIC_OP_COPY);
}

void read_graphics_state(reader *r, ron *pipeline, tuff_pipeline_state *state) {
    state_reader s = {.reader = r, .pipeline = pipeline, .state = state};
    read_vertices(&s);
    read_viewports(&s);
    read_raster(&s);
    read_multisample(&s);
    read_depth_stencil(&s);
    read_blending(&s);
    // A patch size needs tessellation, so it is set only where it is stated.
    s.dynamic |= TUFF_STATE_PATCH_SIZE;
    state->parts = (s.fixed | ~s.dynamic) & (2 * TUFF_STATE_SCISSORS - 1);
}
