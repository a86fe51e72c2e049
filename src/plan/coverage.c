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

static_assert(offsetof(queue_coverage, clock) <= UINT16_MAX, "every entry has a 16-bit offset");

static void list_entries(const queue_coverage *coverage, known_barrier *barrier, const coverage_row *row) {
    for (uint64_t columns = barrier->columns; columns; columns &= columns - 1, barrier->entry_count++) {
        barrier->entries[barrier->entry_count] =
            (uint16_t)((const char *)&row->before[lowest_bit(columns)] - (const char *)coverage);
    }
}

static void learn_barrier(queue_coverage *coverage, uint32_t index, const dependency *barrier) {
    uint32_t sources = 0;
    for (tuff_access bits = barrier->src; bits; bits &= bits - 1) {
        sources |= stage_of(bits)->earlier;
    }
    uint64_t columns = sources;
    for (tuff_access bits = pairings(barrier->src, barrier->flushed) & ACCESS_WRITES; bits; bits &= bits - 1) {
        columns |= 1ull << write_column(bits);
    }
    coverage->barriers[index] = (known_barrier){.asked = *barrier,
                                                .masks = dependency_masks(barrier),
                                                .columns = columns,
                                                .sources = sources,
                                                .stages = later_stages(barrier->dst),
                                                .accesses = pairings(barrier->dst, barrier->visible)};
    coverage->chained &= ~(1u << index);
    known_barrier *known = &coverage->barriers[index];
    if (count_bits(columns) * (count_bits(known->stages) + count_bits(known->accesses)) > LISTED_ENTRIES) {
        return;
    }
    for (uint32_t stages = known->stages; stages; stages &= stages - 1) {
        list_entries(coverage, known, &coverage->ordered[lowest_bit(stages)]);
    }
    for (tuff_access bits = known->accesses; bits; bits &= bits - 1) {
        list_entries(coverage, known, &coverage->visible[lowest_bit(bits)]);
    }
    for (; known->entry_count % ENTRIES_A_STEP; known->entry_count++) {
        known->entries[known->entry_count] = known->entries[0];
    }
}

/* Covers the columns of `chained` as far as that row does, and returns whether that is further. */
static bool extend_row(coverage_row *row, uint64_t own_columns, const coverage_row *chained) {
    bool further = false;
    row->filled |= own_columns | chained->filled;
    for (uint64_t columns = chained->filled; columns; columns &= columns - 1) {
        uint32_t column = lowest_bit(columns);
        further |= chained->before[column] > row->before[column];
        row->before[column] = MAX(row->before[column], chained->before[column]);
    }
    return further;
}

/* What earlier barriers put ahead of this one's source stages is now ahead of its destination too. */
static void chain_barrier(queue_coverage *coverage, uint32_t index) {
    const known_barrier *barrier = &coverage->barriers[index];
    coverage_row chained;
    chained.filled = 0;
    for (uint32_t sources = barrier->sources; sources; sources &= sources - 1) {
        const coverage_row *row = &coverage->ordered[lowest_bit(sources)];
        for (uint64_t columns = row->filled & ~barrier->columns; columns; columns &= columns - 1) {
            uint32_t column = lowest_bit(columns);
            bool known = chained.filled >> column & 1;
            chained.before[column] = known ? MAX(chained.before[column], row->before[column]) : row->before[column];
            chained.filled |= 1ull << column;
        }
    }
    bool changes_others = barrier->columns != coverage->chained_columns;
    for (uint32_t stages = barrier->stages; stages; stages &= stages - 1) {
        changes_others |= extend_row(&coverage->ordered[lowest_bit(stages)], barrier->columns, &chained);
    }
    for (tuff_access bits = barrier->accesses; bits; bits &= bits - 1) {
        (void)extend_row(&coverage->visible[lowest_bit(bits)], barrier->columns, &chained);
    }
    if (changes_others) {
        coverage->chained = 0;
    }
    coverage->chained |= 1u << index;
    coverage->chained_columns = barrier->columns;
}

static void cover(coverage_row *row, uint64_t columns, uint64_t position) {
    for (; columns; columns &= columns - 1) {
        row->before[lowest_bit(columns)] = position;
    }
}

static NOINLINE const barrier_masks *add_any_barrier(queue_coverage *coverage, uint32_t index,
                                                     const dependency *barrier, uint64_t position) {
    const known_barrier *known = &coverage->barriers[index];
    if (!same_dependency(&known->asked, barrier)) {
        learn_barrier(coverage, index, barrier);
    }
    if (!(coverage->chained >> index & 1)) {
        chain_barrier(coverage, index);
    }
    for (uint32_t stages = known->stages; stages; stages &= stages - 1) {
        cover(&coverage->ordered[lowest_bit(stages)], known->columns, position);
    }
    for (tuff_access bits = known->accesses; bits; bits &= bits - 1) {
        cover(&coverage->visible[lowest_bit(bits)], known->columns, position);
    }
    return &known->masks;
}

static ALWAYS_INLINE uint64_t *entry_at(queue_coverage *coverage, uint16_t offset) {
    return (uint64_t *)(void *)((char *)coverage + offset);
}

const barrier_masks *coverage_add_barrier(queue_coverage *coverage, const dependency *barrier, uint64_t position) {
    uint64_t hash = hash_word(barrier->src + 3 * barrier->flushed, 9 * barrier->dst + 2 * barrier->visible);
    uint32_t index = (uint32_t)(hash >> 59) % REMEMBERED_BARRIERS;
    const known_barrier *known = &coverage->barriers[index];
    if (!same_dependency(&known->asked, barrier) || !(coverage->chained >> index & 1) || !known->entry_count) {
        return add_any_barrier(coverage, index, barrier, position);
    }
    for (const uint16_t *entry = known->entries, *end = entry + known->entry_count; entry != end;
         entry += ENTRIES_A_STEP) {
        *entry_at(coverage, entry[0]) = *entry_at(coverage, entry[1]) = *entry_at(coverage, entry[2]) = position;
    }
    return &known->masks;
}

void coverage_add_signal(queue_coverage *coverage, uint64_t position, const uint64_t *clock, uint32_t queue_count) {
    queue_signal *signal = &coverage->signals[coverage->signal_count++ % REMEMBERED_SIGNALS];
    signal->position = position;
    memcpy(signal->clock, clock, queue_count * sizeof *clock);
}

uint32_t coverage_signals_since(const queue_coverage *coverage, uint64_t position) {
    uint32_t count = 0;
    while (count < REMEMBERED_SIGNALS &&
           coverage->signals[(coverage->signal_count - count - 1) % REMEMBERED_SIGNALS].position >= position) {
        count++;
    }
    return count;
}

const queue_signal *coverage_signal_for(const queue_coverage *coverage, uint64_t position) {
    uint32_t count = coverage_signals_since(coverage, position);
    return count ? &coverage->signals[(coverage->signal_count - count) % REMEMBERED_SIGNALS] : NULL;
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

uint64_t coverage_columns(tuff_access access, bool is_transition) {
    access &= ~ACCESS_UNSYNCHRONIZED;
    if (is_transition) {
        return later_stages(access);
    }
    uint64_t columns = 0;
    for (; access; access &= access - 1) {
        bool writes = lowest_access(access) & ACCESS_WRITES;
        columns |= 1ull << (writes ? write_column(access) : access_table[lowest_bit(access)].stage);
    }
    return columns;
}
