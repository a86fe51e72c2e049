#include "plan/coverage.h"

static const stage_row *stage_of(tuff_access bits) {
    return &stage_table[access_table[lowest_bit(bits)].stage];
}

/* A barrier has one mask of stages and one of accesses, so it reaches every pairing of the two. */
static tuff_access pairings(tuff_access stages_of, tuff_access masks_of) {
    tuff_access by_stage = 0, by_mask = 0;
    for (; stages_of; stages_of &= stages_of - 1) {
        by_stage |= stage_of(stages_of)->accesses;
    }
    for (; masks_of; masks_of &= masks_of - 1) {
        by_mask |= access_table[lowest_bit(masks_of)].implies;
    }
    return by_stage & by_mask;
}

static uint32_t later_stages(tuff_access access) {
    uint32_t stages = 0;
    for (; access; access &= access - 1) {
        stages |= stage_of(access)->later;
    }
    return stages;
}

barrier_masks dependency_masks(const dependency *barrier) {
    return (barrier_masks){.src_stages = access_stages(barrier->src),
                           .dst_stages = access_stages(barrier->dst),
                           .src_access = access_mask(barrier->flushed),
                           .dst_access = access_mask(barrier->visible)};
}

void coverage_forget(queue_coverage *coverage) {
    memset(coverage, 0, sizeof *coverage);
}

/* Covers `fresh` up to `position`, and the other columns of `chained` as far as that row does. */
static void extend_row(coverage_row *row, uint64_t fresh, uint64_t position, const coverage_row *chained) {
    row->filled |= fresh | chained->filled;
    for (; fresh; fresh &= fresh - 1) {
        row->before[lowest_bit(fresh)] = position;
    }
    for (uint64_t columns = chained->filled; columns; columns &= columns - 1) {
        uint32_t column = lowest_bit(columns);
        row->before[column] = MAX(row->before[column], chained->before[column]);
    }
}

static NOINLINE void add_new_barrier(queue_coverage *coverage, const dependency *barrier, uint64_t position) {
    uint64_t src_stages = 0;
    for (tuff_access bits = barrier->src; bits; bits &= bits - 1) {
        src_stages |= stage_of(bits)->earlier;
    }
    uint64_t fresh = src_stages;
    for (tuff_access bits = pairings(barrier->src, barrier->flushed) & ACCESS_WRITES; bits; bits &= bits - 1) {
        fresh |= 1ull << write_column(bits);
    }
    // What earlier barriers put ahead of this one's source stages is now ahead of its destination too.
    coverage_row chained;
    chained.filled = 0;
    for (; src_stages; src_stages &= src_stages - 1) {
        const coverage_row *row = &coverage->ordered[lowest_bit(src_stages)];
        for (uint64_t columns = row->filled & ~fresh; columns; columns &= columns - 1) {
            uint32_t column = lowest_bit(columns);
            bool known = chained.filled >> column & 1;
            chained.before[column] = known ? MAX(chained.before[column], row->before[column]) : row->before[column];
            chained.filled |= 1ull << column;
        }
    }
    coverage->latest = (latest_barrier){.asked = *barrier,
                                        .masks = dependency_masks(barrier),
                                        .columns = fresh,
                                        .stages = later_stages(barrier->dst),
                                        .accesses = pairings(barrier->dst, barrier->visible)};
    for (uint32_t stages = coverage->latest.stages; stages; stages &= stages - 1) {
        extend_row(&coverage->ordered[lowest_bit(stages)], fresh, position, &chained);
    }
    for (tuff_access bits = coverage->latest.accesses; bits; bits &= bits - 1) {
        extend_row(&coverage->visible[lowest_bit(bits)], fresh, position, &chained);
    }
}

const barrier_masks *coverage_add_barrier(queue_coverage *coverage, const dependency *barrier, uint64_t position) {
    const latest_barrier *latest = &coverage->latest;
    if (memcmp(barrier, &latest->asked, sizeof *barrier) != 0) {
        add_new_barrier(coverage, barrier, position);
        return &latest->masks;
    }
    // The same barrier again chains with nothing new, and only moves its own columns on.
    for (uint64_t columns = latest->columns; columns; columns &= columns - 1) {
        uint32_t column = lowest_bit(columns);
        for (uint32_t stages = latest->stages; stages; stages &= stages - 1) {
            coverage->ordered[lowest_bit(stages)].before[column] = position;
        }
        for (tuff_access bits = latest->accesses; bits; bits &= bits - 1) {
            coverage->visible[lowest_bit(bits)].before[column] = position;
        }
    }
    return &latest->masks;
}

void coverage_add_signal(queue_coverage *coverage, uint64_t position, const uint64_t *clock, uint32_t queue_count) {
    queue_signal *signal = &coverage->signals[coverage->signal_count++ % REMEMBERED_SIGNALS];
    signal->position = position;
    memcpy(signal->clock, clock, queue_count * sizeof *clock);
}

const queue_signal *coverage_signal_for(const queue_coverage *coverage, uint64_t position) {
    const queue_signal *found = NULL;
    for (uint32_t age = 1; age <= REMEMBERED_SIGNALS; age++) {
        const queue_signal *signal = &coverage->signals[(coverage->signal_count - age) % REMEMBERED_SIGNALS];
        if (signal->position < position) {
            break;
        }
        found = signal;
    }
    return found;
}

bool coverage_after_transition(const queue_coverage *coverage, tuff_access ready, uint64_t position, tuff_access later,
                               dependency *needed) {
    bool missing = false;
    for (later &= ~pairings(ready, ready); later; later &= later - 1) {
        bool covered = false;
        for (uint32_t stages = later_stages(ready); stages && !covered; stages &= stages - 1) {
            covered = coverage->visible[lowest_bit(later)].before[lowest_bit(stages)] > position;
        }
        if (!covered) {
            needed->src |= ready;
            needed->dst |= lowest_access(later);
            needed->visible |= lowest_access(later);
            missing = true;
        }
    }
    return missing;
}
