/* What a recorder knows of a render pass while it is open. */
#ifndef TUFF_RECORD_RENDER_STATE_H
#define TUFF_RECORD_RENDER_STATE_H

#include "record/bound.h"

enum {
    MOST_REPEATED_BINDINGS = 16,
    RECENT_STATES = 4
};

/* A set that an earlier draw of the node has bound: see SET_NOTES. */
typedef struct set_note {
    uint64_t tag; /* of the `set_repeater` that made it */
    const descriptor *descriptors;
} set_note;

/* One binding of a `set_repeater`. */
typedef struct repeated_binding {
    const bound *entry;
    const program_binding *binding;
    uint64_t wrong_offsets; /* the bits that a dynamic offset cannot have; 0 if it has none */
} repeated_binding;

/* What it takes to tell that a set has been bound before in this node. */
typedef struct set_repeater {
    uint64_t signature; /* of the set that it is ready for, or 0 */
    uint64_t tag;       /* stands for that set in this node */
    uint32_t count;
    command again; /* the head of the command that binds it again */

    const uint64_t *offsets[MOST_REPEATED_BINDINGS + 1]; /* where its dynamic offsets are kept, up to a null */
    repeated_binding bindings[MOST_REPEATED_BINDINGS];
} set_repeater;

/* A vertex or an index buffer. */
typedef struct bound_geometry {
    operand buffer; /* with no value if none is bound */
    uint32_t hint;  /* where `recent_uses` may have its use; NO_INDEX for bound bytes, which need none */
} bound_geometry;

/* The state of a render pass. */
typedef struct render_state {
    render_target *target;      /* in the recorder's data; the last subpass keeps this very one */
    const draw_state *state;    /* one that passes start with, until the pass changes it into `own_state` */
    const draw_state *recorded; /* `state` as the stream can name it, or null if it has changed since */
    draw_state own_state;
    const draw_state *recent_states[RECENT_STATES]; /* the latest that this pass has recorded, newest first */
    uint32_t recent_state_count;
    VkViewport viewports[TUFF_MAX_VIEWPORTS];
    VkRect2D scissors[TUFF_MAX_VIEWPORTS];
    uint32_t viewport_count, scissor_count;
    bound_geometry vertices[TUFF_MAX_VERTEX_BUFFERS], indices;
    uint32_t bound_vertices, dirty_vertices, read_vertices; /* a bit for each buffer */
    uint16_t index_bytes;
    struct vertex_recipe *recipe; /* from tuff_set_vertex_format(); only while `recipe_pass` is this pass */
    uint64_t recipe_pass;
    uint32_t inputs, outputs; /* the colour attachments that this subpass reads, and writes */
    uint32_t input_slots;     /* the attachments that its inputs name, with SLOT_DEPTH for depth and stencil */
    uint32_t local_slots;     /* those that any subpass so far has read locally */
    bool samples_inputs;      /* this subpass has an input that cannot be read locally */
    bool read_only_depth;
    uint64_t node_serial;
    uint32_t movable_sets; /* a bit for each set of the program whose latest command was its repeater's `again` */
    uint32_t moved_sets;   /* those of them in which bound bytes have since moved to another offset */
    set_repeater repeaters[TUFF_MAX_SETS];
    set_note notes[SET_NOTES];
} render_state;

/* Returns the draw state, for the caller to change. */
static inline draw_state *render_change_state(render_state *render) {
    if (render->state != &render->own_state) {
        render->own_state = *render->state;
        render->state = &render->own_state;
    }
    render->recorded = NULL;
    return &render->own_state;
}

#endif
