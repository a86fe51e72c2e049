/* What keeps the cost of a submit level in a graph that never ends.
 *
 * The end of a frame frees everything at once. A solver that only submits and waits has no such moment, so now and then
 * an observation is followed by a collection, which finds what is still needed and lets go of the rest. A collection
 * never fails: without memory it leaves things as they are. None of it shows in a result. */
#ifndef TUFF_GRAPH_UPKEEP_H
#define TUFF_GRAPH_UPKEEP_H

#include "record/script.h"

/* How far inference had come. */
typedef struct inference_mark {
    uint32_t variables, rules, watches;
} inference_mark;

typedef struct upkeep {
    uint64_t observations;    /* since the graph began */
    uint64_t pass_limit;      /* a collection is due when the script has more passes than this, */
    uint64_t byte_limit;      /* or the graph keeps more device memory */
    uint64_t passes_in_arena; /* collected since the values were last made a generation */

    ARRAY(script *) shelves;    /* each has a reference, and owns the memory of some pending nodes */
    ARRAY(value *) downloads;   /* of tuff_get(), whose bytes the application may still read */
    ARRAY(value *) temporaries; /* declared values that no handle names: only pending nodes can need them */
    bool ends_pointers;         /* see tuff_discard_downloads() */

    inference_mark kept;   /* what lies below this stays until the graph ends */
    bool gave_number;      /* the application has a handle to a variable above that */
    uint32_t heap_entries; /* that the graph had when the values were last made a generation */

    /* Scratch: sets of addresses. */
    map dead, used, in_use;
} upkeep;

static inline bool set_has(const map *set, const void *item) {
    return map_find(set, hash_word(0, (uintptr_t)item), NULL, NULL) != NULL;
}

/* Returns false when there is no memory. */
static inline bool set_add(map *set, const tuff_allocator *allocator, void *item) {
    return set_has(set, item) || map_insert(set, allocator, hash_word(0, (uintptr_t)item), item);
}

/* After an observation, with no pass open: collects if that is due. */
void upkeep_collect(tuff_graph *graph);

/* Each notes a declared value that Tuff has made for itself. Without memory, it merely lasts until the graph ends. */
void upkeep_add_temporary(tuff_graph *graph, tuff_value handle);
void upkeep_add_download(tuff_graph *graph, tuff_value handle);

/* For when the graph ends, and when it is destroyed. */
void upkeep_end_frame(tuff_graph *graph);
void upkeep_release(tuff_graph *graph);

/* The steps of a collection. */

/* Drops the pending nodes that can no longer matter, carries out the discards that need no submit, and leaves in
 * `upkeep.used` the values that the other nodes use. Returns false when there is no memory. */
bool upkeep_prune_pending(tuff_graph *graph);

/* Moves what the pending nodes need to scripts of their own, then empties the graph's script of nodes and passes.
 * Returns false, with those still there, when there is no memory. */
bool upkeep_shelve_pending(tuff_graph *graph);
void upkeep_drop_shelves(tuff_graph *graph);

#endif
