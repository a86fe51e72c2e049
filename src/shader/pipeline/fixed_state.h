/* The state of a draw as Vulkan is to get it, and which parts of it a device can set without a new pipeline. */
#ifndef TUFF_SHADER_FIXED_STATE_H
#define TUFF_SHADER_FIXED_STATE_H

#include "shader/program/program.h"

/* The state that needs an extension to be dynamic. */
typedef enum optional_state {
    STATE_VERTEX_INPUT,
    STATE_PATCH_SIZE,
    STATE_POLYGON_MODE,
    STATE_DEPTH_CLAMP,
    STATE_DEPTH_CLIP, /* the opposite of the clamp */
    STATE_SAMPLES,
    STATE_SAMPLE_MASK,
    STATE_ALPHA_TO_COVERAGE,
    STATE_ALPHA_TO_ONE,
    STATE_LOGIC_OP_ENABLE,
    STATE_LOGIC_OP,
    STATE_BLEND_ENABLE,
    STATE_BLEND_EQUATION,
    STATE_WRITE_MASK,
    OPTIONAL_STATE_COUNT
} optional_state;

#define STATE_BIT(state) (1u << (state))

enum {
    MAX_DYNAMIC_STATES = 40
};

typedef struct topology_row {
    const char *name;
    uint8_t list;     /* the plain list of its primitive, which stands for its class */
    uint8_t vertices; /* that a geometry shader gets */
    bool restarts;
} topology_row;

extern const topology_row topology_table[VK_PRIMITIVE_TOPOLOGY_PATCH_LIST + 1];

typedef struct blend_equation {
    uint8_t src_color, dst_color, color_op, src_alpha, dst_alpha, alpha_op;
} blend_equation;

/* What some device has to bake into a pipeline. It has no padding, and what has no effect is zero. */
typedef struct baked_state {
    uint32_t sample_mask;
    float min_sample_shading;
    uint8_t topology_class; /* the list of the topology's primitive */
    uint8_t patch_size, polygon_mode, depth_clamp, samples;
    uint8_t alpha_to_coverage, alpha_to_one, logic_op_enable, logic_op;
    uint8_t color_count;
    uint8_t unused[6];
    uint8_t blend_enable[TUFF_MAX_COLOR_ATTACHMENTS], write_mask[TUFF_MAX_COLOR_ATTACHMENTS];
    blend_equation equations[TUFF_MAX_COLOR_ATTACHMENTS];
} baked_state;

/* A draw_state, fitted to a program and a target. The rest of it holds as it is. */
typedef struct fixed_state {
    baked_state baked;
    uint8_t topology, restart, depth_test, depth_write, bounds_test, stencil_test;
} fixed_state;

void fixed_state_resolve(fixed_state *fixed, const program *program, const draw_state *state,
                         const target_formats *target);

/* The optional states, as bits, that are dynamic in a program's pipelines, or with its shader objects. */
uint32_t dynamic_optional_states(const tuff_device *device, const program *program, bool shader_objects);

/* Lists every dynamic state of a program's pipelines, and returns how many there are. */
uint32_t dynamic_list_states(const program *program, uint32_t optional, VkDynamicState states[MAX_DYNAMIC_STATES]);

/* Gives all ones where a pipeline has to bake the state, and zeros where it is dynamic. */
baked_state dynamic_baked_mask(uint32_t optional);

/* Takes a command buffer from one state to another. With a null `old_state`, it sets everything. */
typedef struct state_change {
    const draw_state *state, *old_state;
    const fixed_state *fixed, *old_fixed;
    uint32_t optional;
    bool mesh;
} state_change;

void dynamic_set_state(const tuff_device *device, VkCommandBuffer commands, const state_change *change);
void dynamic_set_vertex_input(const tuff_device *device, VkCommandBuffer commands, const vertex_layout *layout);

#endif
