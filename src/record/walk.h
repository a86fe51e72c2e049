/* Reads the stream of a recorded node back, for the inspector and the lint:
 *
 *     node_walk walk;
 *     for (walk_start(&walk, node); walk_next_command(&walk);) {
 *         for (walk_binding bound; walk_next_binding(&walk, &bound);) { ... }
 *     }
 *
 * The commands of a callback pass are never kept, so its node has none. */
#ifndef TUFF_RECORD_WALK_H
#define TUFF_RECORD_WALK_H

#include "plan/infer.h"
#include "record/stream.h"

/* A descriptor set as a command finds it. */
typedef struct walk_set {
    const descriptor *descriptors;
    const uint32_t *counts;  /* of a set with arrays: how many of the descriptors each binding has */
    const uint32_t *offsets; /* if not null, they replace those of the descriptors that have a dynamic one */
} walk_set;

/* The state that the stream has set when it comes to `command`. */
typedef struct node_walk {
    const command *command; /* a draw, a dispatch, a trace, or the clear of an attachment */
    const program *program;
    const draw_state *state;
    operand vertices[TUFF_MAX_VERTEX_BUFFERS];
    bool conditional;                /* the GPU may skip `command` */
    bool new_pipeline, new_vertices; /* since the command before */

    /* The walk's own. */
    const command *next;
    walk_set sets[TUFF_MAX_SETS];
    const descriptor *notes[SET_NOTES + 1];
    uint32_t unvisited_sets;
    uint32_t binding_index, element, descriptor_index, offset_index; /* in the lowest of those */
} node_walk;

/* One element of one binding. */
typedef struct walk_binding {
    const program_binding *binding;
    uint32_t set;
    descriptor descriptor; /* of a sampler alone, it has no value */
} walk_binding;

void walk_start(node_walk *walk, const node *node);
bool walk_next_command(node_walk *walk);

/* Gives the bindings of the sets that are new for this command. With a new program, all are. */
bool walk_next_binding(node_walk *walk, walk_binding *bound);

static inline bool command_draws(const command *command) {
    return command->op >= COMMAND_DRAW && command->op <= COMMAND_DRAW_INDIRECT;
}

/* Returns where the first draw, dispatch, trace or clear from this command on ends, or null. It takes null. */
const void *command_find_end_of_work(const command *first);

/* Returns the operand, perhaps with no value, that a dispatch or a trace takes its counts from, or null. An image that
 * gives only its extent is in none of the node's uses. */
const operand *node_find_count_source(const node *node);

/* Whether a buffer has its counts. */
bool command_is_indirect(const command *command);

/* Gives the workgroups of the command at hand, and false unless it is a dispatch whose counts the host knows. */
bool walk_count_groups(const node_walk *walk, const inference *numbers, uint32_t groups[3]);

/* Whether an operand is bytes that the host bound, and not a buffer of the user's. */
static inline bool operand_is_bound_bytes(const operand *part) {
    return part->value && !part->value->declared && part->value->backing->is_chunk;
}

/* Returns how a program declares a binding, or null if that is not known. */
const tuff_shader_resource *program_find_declaration(const program *program, uint32_t set, uint32_t binding);

#endif
