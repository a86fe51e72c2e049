/* What the barriers and waits that a queue was given, in this run and earlier ones, have already ordered. A hazard that
 * they cover gets no barrier. Only global barriers count: an image barrier vouches for its own image alone. */
#ifndef TUFF_PLAN_COVERAGE_H
#define TUFF_PLAN_COVERAGE_H

#include "model/state.h"

/* A column is work in a stage, or one kind of write. */
enum {
    COVERAGE_COLUMNS = STAGE_COUNT + WRITE_KINDS,
    REMEMBERED_SIGNALS = 16
};

/* For each column, a position: what the queue did before it is covered. */
typedef struct coverage_row {
    uint64_t filled; /* the columns that are not 0 */
    uint64_t before[COVERAGE_COLUMNS];
} coverage_row;

/* A position that a queue signalled, and its clock by then. */
typedef struct queue_signal {
    uint64_t position;
    uint64_t clock[TUFF_MAX_QUEUES];
} queue_signal;

/* All zeros: nothing is covered. */
typedef struct queue_coverage {
    coverage_row ordered[STAGE_COUNT]; /* ahead of this stage; for a write, made available ahead of it */
    coverage_row visible[64];          /* to this access bit */
    uint64_t clock[TUFF_MAX_QUEUES];   /* each queue's work up to here is done and visible, by way of semaphores */
    queue_signal signals[REMEMBERED_SIGNALS]; /* its latest, in a ring */
    uint32_t signal_count;
} queue_coverage;

/* A barrier in terms of access bits. `src` and `dst` give its stages; `flushed` and `visible`, which are parts of
 * them, its access masks. */
typedef struct dependency {
    tuff_access src, flushed;
    tuff_access dst, visible;
} dependency;

void coverage_forget(queue_coverage *coverage);
void coverage_add_barrier(queue_coverage *coverage, const dependency *barrier, uint64_t position);
void coverage_add_signal(queue_coverage *coverage, uint64_t position, const uint64_t *clock, uint32_t queue_count);

/* Returns a signal that will do for a wait for this position of an earlier run, or null if none is remembered. */
const queue_signal *coverage_signal_for(const queue_coverage *coverage, uint64_t position);

/* Each adds to `needed` what is missing for `later` to come after something at `position`: reads, writes, or a layout
 * transition that was made visible to `ready`. Each returns whether anything was missing. */
bool coverage_after_reads(const queue_coverage *coverage, tuff_access reads, uint64_t position, tuff_access later,
                          dependency *needed);
bool coverage_after_writes(const queue_coverage *coverage, tuff_access writes, uint64_t position, tuff_access later,
                           dependency *needed);
bool coverage_after_transition(const queue_coverage *coverage, tuff_access ready, uint64_t position, tuff_access later,
                               dependency *needed);

#endif
