/* The accesses that a span has seen and that later ones may have to wait for: its last write, and the reads since.
 * A list is never changed once it is made, so spans share them. */
#ifndef TUFF_PLAN_VISITS_H
#define TUFF_PLAN_VISITS_H

#include "plan/planner.h"

typedef struct visit {
    struct visit *next;
    uint64_t position;
    tuff_access access;
    uint32_t node;    /* NO_INDEX for an earlier run */
    uint32_t barrier; /* of a transition in this run: its image barrier, or for a release its place among those */
    uint8_t kind, queue;
    uint8_t origin;
    bool followed; /* see state_entry */
} visit;

static inline bool visit_is_write(const visit *earlier) {
    return counts_as_write(earlier->kind, earlier->access);
}

/* Puts a copy of `item` before `list`. With no memory, it marks the pool as failed and gives `list`. */
static inline visit *visits_push(span_pool *pool, const visit *item, visit *list) {
    visit *added = ARENA_NEW(&pool->arena, visit, 1);
    if (UNLIKELY(!added)) {
        pool->failed = true;
        return list;
    }
    *added = *item;
    added->next = list;
    return added;
}

/* The one rule of hazards within a queue. It adds to `needed` what is missing for `access` to come after an earlier
 * access or transition, and returns whether anything was.
 *
 * A write waits for the write before it even if reads came between. Those reads may be ones that validation cannot see
 * (through the zone, an address or native code), and it would then report the two writes. */
static ALWAYS_INLINE bool find_hazard(const queue_coverage *coverage, visit_kind kind, tuff_access earlier,
                                      uint64_t position, tuff_access access, dependency *needed) {
    earlier &= ~ACCESS_UNSYNCHRONIZED;
    if (kind == VISIT_TRANSITION) {
        return (access & ~earlier) && coverage_after_transition(coverage, earlier, position, access, needed);
    }
    bool missing =
        (earlier & ACCESS_WRITES) && coverage_after_writes(coverage, earlier & ACCESS_WRITES, position, access, needed);
    if ((access & ACCESS_WRITES) && (earlier & ACCESS_READS)) {
        missing |= coverage_after_reads(coverage, earlier & ACCESS_READS, position, access & ACCESS_WRITES, needed);
    }
    return missing;
}

/* Returns the list after one more access, which is ordered after all in it that conflict with it. */
visit *visits_add(span_pool *pool, visit *list, const visit *access);

/* Returns a list that stands for those of all spans from `first` to `end`. */
visit *visits_of_spans(span_pool *pool, const span *first, uint64_t end);

/* Returns the visits of some memory that an image there must wait for. */
visit *visits_for_image(span_pool *pool, visit *memory);

/* Returns the visits that an image leaves in its memory: its own, and those of the buffers before it. */
visit *visits_after_image(span_pool *pool, visit *own, const visit *memory);

/* Fills a map from a remembered state, which may be null. `external` gives, for each queue, a position that comes
 * after the work that native code has submitted to it. */
void visits_load(planner *planner, span_map *map, const resource_state *state, uint64_t extent,
                 const uint64_t *external);

/* Appends a map to `plan.states`, and returns how many entries that took. */
uint32_t visits_save(planner *planner, span_map *map);

#endif
