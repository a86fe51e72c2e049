/* The accesses that a span has seen and that later ones may have to wait for: its last write, and the reads since.
 * A list is never changed once it is made, so spans share them. */
#ifndef TUFF_PLAN_RECORDS_H
#define TUFF_PLAN_RECORDS_H

#include "plan/planner.h"

typedef struct record {
    struct record *next;
    uint64_t position;
    tuff_access access;
    uint32_t node;    /* NO_INDEX for an earlier run */
    uint32_t barrier; /* of a transition in this run: its image barrier, or for a release its place among those */
    uint8_t kind, queue;
    uint8_t origin;
    bool followed; /* see state_entry */
} record;

static inline bool record_writes(const record *earlier) {
    return counts_as_write(earlier->kind, earlier->access);
}

/* Puts a copy of `item` before `list`. With no memory, it marks the pool as failed and gives `list`. */
static inline record *records_push(span_pool *pool, const record *item, record *list) {
    record *added = ARENA_NEW(&pool->arena, record, 1);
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
 * (through the heap, an address or native code), and it would then report the two writes. */
static ALWAYS_INLINE bool find_hazard(const queue_coverage *coverage, record_kind kind, tuff_access earlier,
                                      uint64_t position, tuff_access access, dependency *needed) {
    earlier &= ~ACCESS_UNSYNCHRONIZED;
    if (kind == RECORD_TRANSITION) {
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
record *records_add(span_pool *pool, record *list, const record *access);

/* Returns a list that stands for those of all spans from `first` to `end`. */
record *records_of_spans(span_pool *pool, const span *first, uint64_t end);

/* Returns the records of some memory that an image there must wait for. */
record *records_for_image(span_pool *pool, record *memory);

/* Returns the records that an image leaves in its memory: its own, and those of the buffers before it. */
record *records_after_image(span_pool *pool, record *own, const record *memory);

/* Fills a map from a remembered state, which may be null. `external` gives, for each queue, a position that comes
 * after the work that native code has submitted to it. */
void records_load(planner *planner, span_map *map, const resource_state *state, uint64_t extent,
                  const uint64_t *external);

/* Appends a map to `plan.states`, and returns how many entries that took. */
uint32_t records_save(planner *planner, span_map *map);

#endif
