/* The graphics state of a draw, and the attachments that it draws to. */
#ifndef TUFF_MODEL_DRAW_STATE_H
#define TUFF_MODEL_DRAW_STATE_H

#include "model/format.h"

#define ALL_CHANNELS 0xFu /* as a colour write mask */

/* Attributes are in order of location. */
typedef struct vertex_layout {
    uint32_t binding_count, attribute_count;
    VkVertexInputBindingDescription bindings[TUFF_MAX_VERTEX_BUFFERS];
    VkVertexInputAttributeDescription attributes[TUFF_MAX_VERTEX_ATTRIBUTES];
} vertex_layout;

/* Everything but viewports and scissors. The recorder has checked each value against its enum and the device's
 * features; whether it fits the program and the attachments is left to the pipeline. */
typedef struct draw_state {
    const vertex_layout *vertices; /* null: the program's packed layout */
    uint64_t pipeline_key;         /* once it is recorded: see draw_state_pipeline_key() */
    uint8_t topology, restart, patch_size;
    uint8_t polygon_mode, cull_mode, front_face, depth_clamp, discard, depth_bias;
    uint8_t depth_test, depth_write, depth_compare, bounds_test, stencil_test;
    uint8_t logic_op_enable, logic_op, alpha_to_coverage, alpha_to_one;
    uint32_t sample_mask;
    float min_sample_shading, line_width;
    float bias_constant, bias_slope, bias_clamp, min_bound, max_bound;
    float blend_constants[4];
    VkStencilOpState front, back;
    VkPipelineColorBlendAttachmentState blend[TUFF_MAX_COLOR_ATTACHMENTS];
} draw_state;

/* An undefined format is an attachment that is not there. */
typedef struct target_formats {
    VkFormat color[TUFF_MAX_COLOR_ATTACHMENTS];
    VkFormat depth, stencil;
    uint32_t color_count;
    uint32_t samples;
    uint32_t view_mask; /* 0 without multiview */
} target_formats;

/* Returns what a render pass starts with. Its key is 0. */
const draw_state *draw_state_initial(bool has_depth, bool read_only_depth, bool reversed_depth);

/* A hash of the fields that some device bakes into pipelines, so a program has few different ones. It only says
 * whether a pipeline may be new: none is ever chosen by it. */
uint64_t draw_state_pipeline_key(const draw_state *state, uint32_t color_count);

/* What the address of a vertex attribute must be a multiple of. */
uint32_t attribute_alignment(const format_info *format);

#endif
