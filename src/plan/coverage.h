/* What the barriers and waits that a queue was given, in this run and earlier ones, have already ordered. A hazard that
 * they cover gets no barrier. Only global barriers count: an image barrier vouches for its own image alone. */
#ifndef TUFF_PLAN_COVERAGE_H
#define TUFF_PLAN_COVERAGE_H

#include "model/plan.h"

/* A column is work in a stage, or one kind of write. */
enum {
    COVERAGE_COLUMNS = STAGE_COUNT + WRITE_KINDS,
    REMEMBERED_SIGNALS = 16,
    REMEMBERED_BARRIERS = 32,
    ENTRIES_A_STEP = 3,
    LISTED_ENTRIES = 5 * ENTRIES_A_STEP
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

/* A barrier in terms of access bits. `src` and `dst` give its stages; `flushed` and `visible`, which are parts of
 * them, its access masks. */
typedef struct dependency {
    tuff_access src, flushed;
    tuff_access dst, visible;
} dependency;

barrier_masks dependency_masks(const dependency *barrier);

/* One of a queue's recent barriers, and what it comes to. A frame has few different ones, and they recur. */
typedef struct known_barrier {
    dependency asked;
    barrier_masks masks;
    uint64_t columns;     /* that it covers by itself */
    uint32_t sources;     /* the stages that it waits for */
    uint32_t stages;      /* that it holds back */
    tuff_access accesses; /* that it makes writes visible to */
    /* The entries that it moves on, by their bytes from the start of the coverage, if they are few enough to list.
     * The first is repeated to fill the last step. */
    uint16_t entry_count, entries[LISTED_ENTRIES];
} known_barrier;

/* All zeros: nothing is covered. */
typedef struct queue_coverage {
    coverage_row ordered[STAGE_COUNT]; /* ahead of this stage; for a write, made available ahead of it */
    coverage_row visible[64];          /* to this access bit */
    uint64_t clock[TUFF_MAX_QUEUES];   /* each queue's work up to here is done and visible, by way of semaphores */
    queue_signal signals[REMEMBERED_SIGNALS]; /* its latest, in a ring */
    uint32_t signal_count;
    known_barrier barriers[REMEMBERED_BARRIERS]; /* by a hash of what was asked */
    /* A barrier also passes on what earlier barriers ordered ahead of its source stages, which is costly to work out.
     * When one is repeated and no barrier with other columns came between, there is nothing new to pass on. This has a
     * bit for each remembered barrier of which that holds; all of those cover `chained_columns`. */
    uint32_t chained;
    uint64_t chained_columns;
} queue_coverage;

void coverage_forget(queue_coverage *coverage);

/* Returns its masks, which last until the next call. */
const barrier_masks *coverage_add_barrier(queue_coverage *coverage, const dependency *barrier, uint64_t position);
void coverage_add_signal(queue_coverage *coverage, uint64_t position, const uint64_t *clock, uint32_t queue_count);

/* Returns a signal that will do for a wait for this position of an earlier run, or null if none is remembered. */
const queue_signal *coverage_signal_for(const queue_coverage *coverage, uint64_t position);

/* How many of the remembered signals come at or after a position. */
uint32_t coverage_signals_since(const queue_coverage *coverage, uint64_t position);

static inline uint32_t write_column(tuff_access bits) {
    return STAGE_COUNT + access_table[lowest_bit(bits)].write_kind;
}

static inline tuff_access lowest_access(tuff_access bits) {
    return bits & (0 - bits);
}

/* Each adds to `needed` what is missing for `later` to come after something at `position`: reads, writes, or a layout
 * transition that was made visible to `ready`. Each returns whether anything was missing. */
static ALWAYS_INLINE bool coverage_after_reads(const queue_coverage *coverage, tuff_access reads, uint64_t position,
                                               tuff_access later, dependency *needed) {
    bool missing = false;
    for (; later; later &= later - 1) {
        const coverage_row *row = &coverage->ordered[access_table[lowest_bit(later)].stage];
        for (tuff_access bits = reads; bits; bits &= bits - 1) {
            if (row->before[access_table[lowest_bit(bits)].stage] <= position) {
                needed->src |= lowest_access(bits);
                needed->dst |= lowest_access(later);
                missing = true;
            }
        }
    }
    return missing;
}

static ALWAYS_INLINE bool coverage_after_writes(const queue_coverage *coverage, tuff_access writes, uint64_t position,
                                                tuff_access later, dependency *needed) {
    bool missing = false;
    for (; later; later &= later - 1) {
        const coverage_row *row = &coverage->visible[lowest_bit(later)];
        for (tuff_access bits = writes; bits; bits &= bits - 1) {
            if (row->before[write_column(bits)] <= position) {
                needed->src |= lowest_access(bits);
                needed->flushed |= lowest_access(bits);
                needed->dst |= lowest_access(later);
                needed->visible |= lowest_access(later);
                missing = true;
            }
        }
    }
    return missing;
}

bool coverage_after_transition(const queue_coverage *coverage, tuff_access ready, uint64_t position, tuff_access later,
                               dependency *needed);

/* The columns that those three can look at, for an access or a transition that was made visible to it. */
uint64_t coverage_columns(tuff_access access, bool is_transition);

static inline bool same_dependency(const dependency *a, const dependency *b) {
    return a->src == b->src && a->dst == b->dst && a->flushed == b->flushed && a->visible == b->visible;
}

#endif
