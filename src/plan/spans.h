/* A map from the cells of a resource to a small state, kept as spans of cells that have the same one. */
#ifndef TUFF_PLAN_SPANS_H
#define TUFF_PLAN_SPANS_H

#include "base/arena.h"

/* A use that covers more spans than this joins them into one, erring on the safe side. That keeps the planner at
 * n log n when many uses of a whole resource follow many uses of its parts. */
enum {
    WIDE_USE = 64
};

/* While culling, which goes backwards: what the nodes after this point do with a span. */
typedef struct cull_state {
    uint32_t contents; /* a contents_fate */
    uint32_t written_later;
} cull_state;

/* While looking for dependencies between queues: who has used a span last. */
typedef struct crossing_state {
    struct queue_use *uses;
    uint16_t arrangement; /* as in order_state */
    uint8_t owner;        /* the queue that gave it that */
    bool written;
} crossing_state;

/* While ordering: how early the next use of a span can run. */
typedef struct order_state {
    uint32_t read_level, write_level; /* the first levels at which a read, and a write, may run */
    uint32_t last_place;              /* in `plan.needed`, of the last node that used it; or NO_INDEX */
    uint16_t arrangement;             /* the layout and queue family that the readers share; 0 before the first use */
    bool written;
    bool written_in_pass; /* by that node, or by one whose render pass it has joined */
} order_state;

/* While synchronizing: what the next use of a span may have to wait for, or to change. */
typedef struct sync_state {
    struct visit *visits;
    VkImageLayout layout;
    uint8_t owner;
    bool written;
    bool released; /* the owner has given it up, and the acquire is still to come */
} sync_state;

/* The stages run one after another, and each starts the maps afresh with its own member. */
typedef union span_state {
    cull_state cull;
    crossing_state crossing;
    order_state order;
    sync_state sync;
} span_state;

/* A run of cells in one state. It reaches to the beginning of the next. */
typedef struct span {
    uint64_t begin;
    struct span *next;
    span_state state;
} span;

/* The first span lies in the map itself, so a resource that is only used whole costs no allocation. */
typedef struct span_map {
    span first;
    struct span_branch *tree; /* null while the spans are few enough to search one by one */
} span_map;

/* Where spans and all else that lasts for one plan come from. */
typedef struct span_pool {
    arena arena;
    bool failed; /* an allocation failed, and some range was skipped */
} span_pool;

static inline void spans_init(span_map *map, span_state state) {
    map->first.begin = 0;
    map->first.next = NULL;
    map->first.state = state;
    map->tree = NULL;
}

span *spans_split(span_map *map, span_pool *pool, uint64_t begin, uint64_t end, uint64_t extent);

/* Makes spans begin at `begin` and at `end`, and returns the first of those between. Null if there is no memory. */
static inline span *spans_open(span_map *map, span_pool *pool, uint64_t begin, uint64_t end, uint64_t extent) {
    return LIKELY(begin == 0 && end >= extent) ? &map->first : spans_split(map, pool, begin, end, extent);
}

static inline span *spans_next(const span *current, uint64_t end) {
    return current->next && current->next->begin < end ? current->next : NULL;
}

static inline uint64_t span_end(const span *current, uint64_t extent) {
    return current->next ? current->next->begin : extent;
}

/* Makes `first` take in the spans after it, up to `end`. Their states are lost. */
void spans_join(span_map *map, span *first, uint64_t end);

#endif
