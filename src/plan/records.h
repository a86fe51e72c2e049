/* The accesses that a span has seen and that later ones may have to wait for: its last write, and the reads since.
 * A list is never changed once it is made, so spans share them. */
#ifndef TUFF_PLAN_RECORDS_H
#define TUFF_PLAN_RECORDS_H

#include "plan/planner.h"

typedef struct record {
    struct record *next;
    uint64_t position;
    tuff_access access;
    uint32_t node; /* NO_INDEX for an earlier run */
    uint8_t kind, queue;
    uint8_t column; /* in a coverage row, if it is a command's one access; else NO_COLUMN. records_push() sets it */
    unsigned char origin : 2, followed : 1;
} record;

enum {
    NO_COLUMN = 0xFF
};

static inline uint8_t column_of(const record *item) {
    tuff_access access = item->access;
    if (item->kind != RECORD_ACCESS || !(access & ~ACCESS_UNSYNCHRONIZED) || (access & (access - 1))) {
        return NO_COLUMN;
    }
    return access & ACCESS_WRITES ? (uint8_t)write_column(access) : access_table[lowest_bit(access)].stage;
}

static inline bool record_writes(const record *earlier) {
    return (earlier->access & ACCESS_WRITES) || earlier->kind == RECORD_TRANSITION || earlier->kind == RECORD_ACQUIRE;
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
    added->column = column_of(item);
    return added;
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
