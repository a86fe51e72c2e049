/* What a graph keeps from frame to frame under a name: histories and readbacks. Each has some created values. */
#ifndef TUFF_GRAPH_RECURRING_H
#define TUFF_GRAPH_RECURRING_H

#include "base/error.h"
#include "base/map.h"

#include <tuff/graph.h>

enum {
    RECURRING_SLOTS = 17 /* a readback's newest result, and 16 on their way */
};

typedef enum recurring_kind {
    RECURRING_IMAGE,
    RECURRING_BUFFER,
    RECURRING_READBACK
} recurring_kind;

/* A created value, and the latest time that a frame was to write it. */
typedef struct recurring_slot {
    tuff_value value; /* null if it has not been made */
    uint64_t size;    /* of a buffer */
    uint64_t frame;
    uint64_t position; /* the device's, before any work of that frame on it */
    bool asked;        /* of a readback: it has a result, or one may be on its way */
} recurring_slot;

typedef struct recurring {
    struct recurring *next;
    recurring_kind kind;
    uint64_t frame; /* the latest that asked for it */
    bool is_used;   /* false until `frame` is set */

    /* A history has its current value in slot 0, and the previous in slot 1. */
    recurring_slot slots[RECURRING_SLOTS];
    bool valid;
    tuff_image_desc image; /* as it was made, with no name */
    tuff_buffer_desc buffer;
    recurring_slot *newest; /* of a readback: the result that it gives, or null */
    char name[];
} recurring;

/* All zeros is an empty one. */
typedef struct recurring_set {
    recurring *first;
    map by_name;
} recurring_set;

/* Finds or adds one, or fails the graph and returns null. */
recurring *recurring_get(tuff_graph *graph, recurring_kind kind, const char *name, const char *function);

/* Notes that this frame is about to record a write to a slot. */
void recurring_begin_write(tuff_graph *graph, recurring_slot *slot);

/* Whether work that writes the slot has been submitted since then, and with `finished`, whether that is done too.
 * It never waits. If it fails, it gives the graph the error. */
bool recurring_was_written(tuff_graph *graph, const recurring_slot *slot, bool *finished);

/* Gives the graph the error of a creation, and returns whether there was none. */
bool recurring_check_made(tuff_graph *graph, tuff_value made);
void recurring_empty_slot(tuff_graph *graph, recurring_slot *slot);

/* Frees those that have gone unused, or all. */
void recurring_end_frame(tuff_graph *graph);
void recurring_release(tuff_graph *graph);

#endif
