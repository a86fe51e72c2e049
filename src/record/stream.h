/* What recording makes: nodes, their uses, and their commands.
 *
 * Nodes are reordered and culled one by one, so the commands of each set all the state that it needs. Nothing here
 * depends on a size or format that may still be inferred, and nothing changes once its pass has ended. */
#ifndef TUFF_RECORD_STREAM_H
#define TUFF_RECORD_STREAM_H

#include "model/plan.h"
#include "shader/program/program.h"

#include <tuff/callback.h>
#include <tuff/transfer.h>

/* A part of a value. See model/image.h. It and a node are aligned as an arena's blocks are, on any host, so that they
 * can be laid end to end in one. */
typedef struct operand {
    _Alignas(8) value *value;
    uint64_t part[2];
} operand;

/* An assignment would load two words at once, and stall if they were just stored: see cmake/Library.cmake. */
static ALWAYS_INLINE void copy_operand(operand *to, const operand *from) {
    to->value = from->value;
    to->part[0] = from->part[0];
    to->part[1] = from->part[1];
}

typedef struct use {
    operand operand; /* of a query, the part is a first piece and a count: one for each view */
    tuff_access access;
    const char *label; /* how the pass came to it, for messages */
    uint32_t flags;    /* the planner's USE_ flags, and these */
} use;

enum {
    USE_AS_TEXELS = 1 << 16,
    USE_DECLARED = 1 << 17, /* it is all of its part; a binding takes only the aspect and mip that its view has */
    USE_AS_INPUT = 1 << 18, /* a `subpassInput` reads it */
    USE_PLANNER_FLAGS = 0xFFFF
};

typedef struct attachment {
    operand image, resolve; /* without a value if there is none */
    VkClearValue clear;
    uint8_t load, store; /* a tuff_load_op and a tuff_store_op */
    bool written;        /* of depth and stencil: else it is read-only */
    bool tested;
    bool local; /* it is in the layout for local reads: see record/local_read.h */
} attachment;

/* One subpass. Depth and stencil name the same image, whichever aspects it turns out to have. */
typedef struct render_target {
    attachment slots[SLOT_RESOLVE];
    operand detached;   /* a colour attachment that this subpass only reads: it still gives the extent */
    uint32_t slot_mask; /* a bit for each slot, up to SLOT_COUNT, that has an image */
    uint32_t color_count;
    VkRect2D area; /* empty: all of the attachments */
    uint32_t layers, samples;
    uint32_t view_mask; /* unless 0, `layers` reaches just to its highest bit */
    bool y_up;
    bool has_local; /* some slot is `local` */
} render_target;

/* "colour attachment 0", and so on. */
const char *attachment_label(uint32_t slot);

typedef enum transfer_op {
    TRANSFER_COPY,
    TRANSFER_BLIT,
    TRANSFER_RESOLVE,
    TRANSFER_CLEAR_COLOR,
    TRANSFER_CLEAR_DEPTH,
    TRANSFER_FILL,
    TRANSFER_MIPS
} transfer_op;

typedef struct transfer {
    operand src, dst;
    tuff_box src_box, dst_box; /* a copy with a buffer has only the box of its image */
    union {
        struct {
            uint64_t row_pitch, slice_pitch;
        };
        VkClearValue clear;
    };
    uint8_t op;
    uint8_t filter, flips; /* of a blit; a bit for each axis */
    bool one_mip;          /* a copy has a region */
    bool upload;           /* `src` is the host's bytes in a chunk, which the planner need not know of */
    bool from_unwritten;   /* it is no error if nothing has written `src` */
} transfer;

enum {
    TRAIT_HAS_SIDE_EFFECTS = 1 << 0,
    TRAIT_HAS_QUERIES = 1 << 1,
    TRAIT_HAS_NUMBERS = 1 << 2,
    TRAIT_IS_STAGED = 1 << 3,  /* an upload from the graph's staging memory */
    TRAIT_IS_PRESENT = 1 << 4, /* its batch signals the present semaphore of the image in its one use */
    TRAIT_IS_TRANSFER = 1 << 5,
    TRAIT_IS_BUILD = 1 << 6, /* of an acceleration structure */
};

typedef struct node {
    _Alignas(8) struct node *next; /* in its pass */
    const tuff_pass *pass;
    const use *uses; /* beside those that its transfer or its attachments make */
    const struct command *commands;
    const struct program_command *last_program; /* of its commands, or null */
    union {
        const render_target *target; /* of NODE_RENDER */
        const transfer *transfer;
        const struct accel_build *build;
    };
    uint32_t use_count;
    uint32_t cost;  /* about how many draws it is worth; a dispatch is worth one for each of its sets */
    uint16_t flags; /* the planner's NODE_ flags */
    uint8_t kind;   /* a node_kind */
    uint8_t traits;
    uint8_t needs; /* of its queue, beyond what its accesses show */
} node;

typedef enum command_op {
    COMMAND_END,
    COMMAND_JUMP,
    COMMAND_COMPUTE,
    COMMAND_GRAPHICS,
    COMMAND_SET,
    COMMAND_SET_AGAIN,
    COMMAND_TABLE_SET,
    COMMAND_PUSH,
    COMMAND_LATE,
    COMMAND_VIEWPORTS,
    COMMAND_VERTICES,
    COMMAND_INDICES,
    COMMAND_DRAW,
    COMMAND_DRAW_INDEXED,
    COMMAND_DRAW_MESH,
    COMMAND_DRAW_INDIRECT,
    COMMAND_CLEAR_ATTACHMENT,
    COMMAND_DISPATCH,
    COMMAND_DISPATCH_BASE,
    COMMAND_DISPATCH_LATE,
    COMMAND_TRACE,
    COMMAND_BEGIN_QUERY,
    COMMAND_END_QUERY,
    COMMAND_BEGIN_CONDITION,
    COMMAND_END_CONDITION,
} command_op;

typedef struct command {
    uint16_t op;
    uint16_t detail; /* each command says what */
    uint32_t size;   /* to the next command */
} command;

typedef struct jump_command {
    command head;
    const command *to;
} jump_command;

/* COMMAND_COMPUTE, which has no state, or COMMAND_GRAPHICS. Those of a node are linked, so that its pipelines can be
 * made without a walk over its draws. */
typedef struct program_command {
    command head;
    const program *program;
    const draw_state *state;
    const struct program_command *earlier;
} program_command;

typedef struct descriptor {
    operand operand;
    union {
        sampler *sampler; /* null: a default one */
        uint64_t texel_format;
    };
} descriptor;

/* Draws mostly bind a set that an earlier draw of their node had, except for its dynamic offsets. So a set command
 * leaves its set in one of these many notes, and a later command only names the note. */
enum {
    SET_NOTES = 1024
};

/* Dynamic offsets have 32 bits, so what is above these goes into the descriptor. */
#define DYNAMIC_OFFSET_MASK 0x3FFFFFFFull

/* The `detail` of both commands: a set of the bound program, and a note, which is SET_NOTES for none. */
static inline uint32_t set_detail(uint32_t set, uint32_t note) {
    return note * TUFF_MAX_SETS + set;
}

/* The offsets are the dynamic ones, as Vulkan takes them. */
typedef struct set_again_command {
    command head;
    uint32_t offsets[];
} set_again_command;

/* For a set that has no arrays: one descriptor for each of its bindings, in their order. */
typedef struct set_command {
    command head;
    descriptor descriptors[];
} set_command;

/* For a set that has arrays; `detail` is the set. Each binding has its elements up to the last that is bound, and one
 * that is not bound is all zeros. In a table of several types, an image's `part[1]` is its `named_view`. */
typedef struct table_set_command {
    command head;
    const uint32_t *counts; /* of each binding's descriptors */
    descriptor descriptors[];
} table_set_command;

static inline bool descriptor_is_gap(const descriptor *element) {
    return !element->operand.value && !element->sampler;
}

/* `detail` bytes, from offset 0. */
typedef struct push_command {
    command head;
    uint32_t words[];
} push_command;

/* A number, or with a value an address, for the push constants or for bound bytes. */
typedef struct late_value {
    operand buffer;
    uint32_t number; /* an inference variable */
    resource *chunk; /* null: the push constants */
    uint64_t offset;
} late_value;

typedef struct late_command {
    command head;
    late_value late;
} late_command;

/* A count of 0 is the whole render area. The scissors follow the viewports. */
typedef struct viewports_command {
    command head;
    uint32_t viewport_count, scissor_count;
    VkViewport viewports[];
} viewports_command;

/* A VkIndexType may not fit the `detail` of a command, so that has the bytes of one index. */
static inline uint32_t index_bytes(VkIndexType type) {
    return type == VK_INDEX_TYPE_UINT8_EXT ? 1 : 2u << type;
}

static inline VkIndexType index_type_of(uint32_t bytes) {
    return bytes == 1 ? VK_INDEX_TYPE_UINT8_EXT : (VkIndexType)(bytes / 4);
}

/* `detail` is the binding of vertices, the bytes of an index, or whether a condition is inverted. */
typedef struct buffer_command {
    command head;
    operand buffer;
} buffer_command;

typedef struct draw_command {
    command head;
    VkDrawIndirectCommand draw;
} draw_command;

typedef struct draw_indexed_command {
    command head;
    VkDrawIndexedIndirectCommand draw;
} draw_indexed_command;

/* Counts of workgroups, for a dispatch or a mesh draw. Only COMMAND_DISPATCH_BASE has `base`. */
typedef struct groups_command {
    command head;
    uint32_t groups[3], base[3];
} groups_command;

typedef enum indirect_kind {
    INDIRECT_DRAW,
    INDIRECT_INDEXED,
    INDIRECT_MESH
} indirect_kind;

static inline uint32_t indirect_size(indirect_kind kind) {
    return kind == INDIRECT_DRAW      ? sizeof(VkDrawIndirectCommand)
           : kind == INDIRECT_INDEXED ? sizeof(VkDrawIndexedIndirectCommand)
                                      : sizeof(VkDrawMeshTasksIndirectCommandEXT);
}

/* `detail` is an indirect_kind. */
typedef struct indirect_command {
    command head;
    operand commands, count;
    uint32_t draw_count, stride;
} indirect_command;

/* `detail` says whether there is a rectangle. */
typedef struct clear_attachment_command {
    command head;
    VkClearAttachment clear;
    VkClearRect rect;
} clear_attachment_command;

/* Invocations over an image, or as numbers (0 is none) or else as `threads`; or workgroups from a buffer. */
typedef struct late_dispatch_command {
    command head;
    operand source;
    uint32_t numbers[3], threads[3];
} late_dispatch_command;

/* Rays over an image, or else as counted. */
typedef struct trace_command {
    command head;
    operand image;
    uint32_t counts[3];
} trace_command;

/* `detail` is the piece. */
typedef struct query_command {
    command head;
    resource *query;
} query_command;

/* What a callback pass or a host pass calls. */
typedef struct pass_callback {
    void (*record)(tuff_pass *pass, void *data);
    tuff_result (*run)(const tuff_bytes *buffers, void *data);
    void *data;
    const draw_state *state; /* that a callback in a render pass starts with */
} pass_callback;

struct tuff_pass {
    struct recorder *recorder; /* null once it has ended */
    struct script *script;
    const char *name;
    node *nodes;
    union {
        const pass_callback *callback;
        struct script *replayed; /* with `is_replay` */
    };
    atomic_word ended;
    uint8_t queue; /* a role, or if pinned an index of the device's queues */
    bool pinned, side_effects, is_replay;
};

static inline const pass_callback *node_callback(const node *node) {
    return node->pass->callback;
}

#endif
