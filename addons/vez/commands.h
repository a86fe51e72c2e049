/* A command buffer is a Tuff recording. V-EZ's state and bindings last to the end of a command buffer, and Tuff's only
 * to the end of a pass, so they are kept here, and each draw or dispatch first hands over what its pass has not seen.
 */
#ifndef TUFF_VEZ_COMMANDS_H
#define TUFF_VEZ_COMMANDS_H

#include "objects.h"

enum {
    DIRTY_PIPELINE = 1 << 0,
    DIRTY_BINDINGS = 1 << 1,
    DIRTY_PUSH = 1 << 2,
    DIRTY_VERTICES = 1 << 3,
    DIRTY_INDICES = 1 << 4,
    DIRTY_TOPOLOGY = 1 << 5,
    DIRTY_RASTER = 1 << 6,
    DIRTY_MULTISAMPLE = 1 << 7,
    DIRTY_DEPTH_STENCIL = 1 << 8,
    DIRTY_BLEND = 1 << 9,
    DIRTY_VIEWPORTS = 1 << 10,
    DIRTY_FORMAT = 1 << 11,
    DIRTY_ALL = (1 << 12) - 1
};

typedef enum bound_kind {
    BOUND_NOTHING,
    BOUND_BUFFER,
    BOUND_TEXELS,
    BOUND_IMAGE,
    BOUND_SAMPLER
} bound_kind;

typedef struct bound {
    bound_kind kind;
    VkFormat format;
    tuff_value value;
    tuff_sampler sampler;
    uint64_t pass; /* the serial of the pass that has it */
} bound;

typedef struct bound_array {
    bound *elements;
    uint32_t count;
} bound_array;

typedef struct bound_set {
    bound_array *bindings;
    uint32_t count;
} bound_set;

/* All that vezBeginCommandBuffer() resets, but the sets. Handles may be gone, so each use looks them up. */
typedef struct command_state {
    VezPipeline graphics, compute;
    uint8_t push[TUFF_MAX_PUSH_BYTES];
    VezVertexInputFormat format;
    uint32_t wanted_vertices; /* a bit for each buffer that the pipeline reads */
    tuff_buffer vertices[TUFF_MAX_VERTEX_BUFFERS], indices;
    VkIndexType index_type;

    VezInputAssemblyState assembly;
    VezRasterizationState raster;
    float line_width, bias_constant, bias_clamp, bias_slope;
    uint32_t samples;
    tuff_multisample_state multisample;
    VezDepthStencilState depth;
    float min_bound, max_bound;
    VkStencilOpState faces[2];
    bool logic;
    VkLogicOp logic_op;
    VkPipelineColorBlendAttachmentState blend[TUFF_MAX_COLOR_ATTACHMENTS];
    float blend_constants[4];
    VkViewport viewports[TUFF_MAX_VIEWPORTS];
    VkRect2D scissors[TUFF_MAX_VIEWPORTS];
    uint32_t viewports_used, viewports_set, scissors_set;
} command_state;

typedef enum command_phase {
    PHASE_EMPTY,
    PHASE_RECORDING,
    PHASE_ENDED
} command_phase;

typedef struct vez_commands {
    vez_object object;
    tuff_queue queue;
    tuff_graph *recording;
    command_phase phase;

    tuff_pass *pass; /* the open one, if any */
    uint64_t serial; /* of that pass; never 0 */
    uint32_t dirty;
    bool rendering;
    vez_framebuffer target; /* with only the attachments that the render pass uses */
    uint32_t pass_samples;  /* of a render pass with no attachment */

    command_state state;
    bound_set sets[TUFF_MAX_SETS];
} vez_commands;

/* Returns the command buffer that this thread is recording, or null. */
vez_commands *commands_current(void);

/* Each is the same, but fails the command buffer and returns null if `function` is not allowed where it stands. */
vez_commands *commands_inside_rendering(const char *function);
vez_commands *commands_outside_rendering(const char *function);

/* Gives the command buffer a mistake of `function`. */
void commands_fail(vez_commands *commands, const char *function, const char *mistake);

/* The same, unless `holds`, which it returns. */
static inline bool commands_check(vez_commands *commands, bool holds, const char *function, const char *mistake) {
    if (!holds) {
        commands_fail(commands, function, mistake);
    }
    return holds;
}

/* Returns an object of the command buffer's device, or fails it and returns null. It may be null itself. */
void *commands_find(vez_commands *commands, object_kind kind, uint64_t handle, const char *function);

/* Takes a pass that has just begun. */
void commands_start_pass(vez_commands *commands, tuff_pass *pass);
void commands_end_pass(vez_commands *commands);

/* Outside a render pass: returns the pass of dispatches and transfers, and begins one if need be. */
tuff_pass *commands_plain_pass(vez_commands *commands);

void state_reset(command_state *state);
void bindings_reset(vez_commands *commands);
void bindings_release(vez_commands *commands);

/* Each hands the open pass what has changed. The first returns false if there is no pipeline to use. */
bool bindings_flush(vez_commands *commands, const char *function);
void state_flush(vez_commands *commands);

#endif
