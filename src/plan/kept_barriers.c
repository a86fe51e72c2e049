/* Whether the barriers and waits of a kept plan hold again.
 *
 * They depend on earlier work: the visits of the resources and zones, and what each queue's coverage says of those.
 * Positions are new in every frame, but synchronization only ever asks which of two comes first, and one of the two is
 * always a visit's. So the visits' positions are sorted, and every position is written down as its rank among them.
 * Two runs whose histories are equal in those terms get the same barriers. */
#include "plan/sweep.h"

#include "base/sort.h"

/* Writes the history of one run. */
typedef struct historian {
    planner *planner;
    word_array *words;
    const word_array *positions;       /* of the visits, sorted, each once */
    uint32_t queues;                   /* that the plan or any visit has */
    uint64_t columns[TUFF_MAX_QUEUES]; /* by queue: those of its coverage that its visits can be asked about */
    bool failed;
} historian;

/* Returns how many of the positions come before this one. */
static uint64_t rank_of(const word_array *positions, uint64_t position) {
    uint32_t low = 0;
    for (uint32_t high = positions->count; low < high;) {
        uint32_t middle = (low + high) / 2;
        if (positions->items[middle] < position) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

static ALWAYS_INLINE void add_word(historian *historian, uint64_t word) {
    uint64_t *added = ARRAY_PUSH(historian->planner->allocator, historian->words);
    if (added) {
        *added = word;
    }
    historian->failed |= !added;
}

/* Calls `take` for each state that synchronization loads. */
static void each_state(historian *historian, void (*take)(struct historian *, const resource_state *)) {
    const plan *plan = &historian->planner->plan;
    for (const plan_resource *item = plan->resources.items, *end = item + plan->resources.count; item != end; item++) {
        if (item->state && item->access) {
            take(historian, item->state);
        }
    }
    for (uint32_t i = 0; i < plan->zones.count; i++) {
        take(historian, plan->zones.items[i].state);
    }
}

static void survey_state(historian *historian, const resource_state *state) {
    word_array *positions = &historian->planner->kept.earlier_positions;
    if (!ARRAY_RESERVE(historian->planner->allocator, positions, (uint64_t)positions->count + state->count)) {
        historian->failed = true;
        return;
    }
    historian->queues |= state_queues(state);
    for (const state_entry *entry = state->entries; entry != state->entries + state->count; entry++) {
        if (entry->kind == VISIT_NONE) {
            continue;
        }
        historian->columns[entry->queue] |= coverage_columns(entry->access, entry->kind == VISIT_TRANSITION);
        if (!positions->count || positions->items[positions->count - 1] != entry->position) {
            positions->items[positions->count++] = entry->position;
        }
    }
}

static void write_clock(historian *historian, const uint64_t *clock) {
    for (uint32_t queues = historian->queues; queues; queues &= queues - 1) {
        add_word(historian, rank_of(historian->positions, clock[lowest_bit(queues)] + 1));
    }
}

/* A queue that waits for a visit waits for the signal after it, and learns what that signal's queue had waited for. */
static void write_signal(historian *historian, const state_entry *entry) {
    const queue_coverage *coverage = historian->planner->coverage;
    bool awaited = true;
    for (uint32_t queues = historian->queues & ~(1u << entry->queue); queues; queues &= queues - 1) {
        awaited &= entry->position <= coverage[lowest_bit(queues)].clock[entry->queue];
    }
    const queue_signal *signal = awaited ? NULL : coverage_signal_for(&coverage[entry->queue], entry->position);
    add_word(historian, signal ? 1 + rank_of(historian->positions, signal->position + 1) : 0);
    if (signal) {
        write_clock(historian, signal->clock);
    }
}

static void write_ranks(historian *historian, const resource_state *state) {
    for (const state_entry *entry = state->entries; entry != state->entries + state->count; entry++) {
        if (entry->kind == VISIT_NONE) {
            continue;
        }
        add_word(historian, rank_of(historian->positions, entry->position));
        if (historian->queues != 1) {
            write_signal(historian, entry);
        }
    }
}

static void write_rows(historian *historian, const coverage_row *rows, uint32_t count, uint64_t columns) {
    for (uint32_t row = 0; row < count; row++) {
        for (uint64_t filled = rows[row].filled & columns; filled; filled &= filled - 1) {
            uint64_t before = rows[row].before[lowest_bit(filled)];
            if (before > historian->positions->items[0]) {
                add_word(historian, rank_of(historian->positions, before) << 16 | row << 8 | lowest_bit(filled));
            }
        }
    }
    add_word(historian, 0);
}

static bool write_history(planner *planner) {
    const plan *plan = &planner->plan;
    kept_plans *kept = &planner->kept;
    historian historian = {
        .planner = planner, .words = &kept->history, .positions = &kept->earlier_positions, .queues = planner->queues};
    kept->history.count = kept->earlier_positions.count = 0;
    add_word(&historian, plan->explain);
    // The states of the resources are in the key of the schedule already, and those of the zones are not.
    for (uint32_t i = 0; i < plan->zones.count; i++) {
        add_word(&historian, plan->zones.items[i].base);
        add_word(&historian, plan->zones.items[i].extent);
        historian.failed |= !kept_add_state(&kept->history, planner->allocator, plan->zones.items[i].state);
    }
    each_state(&historian, survey_state);
    kept->earlier_positions.count = sort_distinct_words(kept->earlier_positions.items, kept->earlier_positions.count);
    if (historian.failed) {
        return false;
    }
    each_state(&historian, write_ranks);
    for (uint32_t queues = historian.queues; queues; queues &= queues - 1) {
        const queue_coverage *coverage = &planner->coverage[lowest_bit(queues)];
        uint64_t columns = historian.columns[lowest_bit(queues)];
        write_clock(&historian, coverage->clock);
        if (columns) {
            write_rows(&historian, coverage->ordered, COUNT_OF(coverage->ordered), columns);
            write_rows(&historian, coverage->visible, COUNT_OF(coverage->visible), columns);
        }
    }
    return !historian.failed;
}

/* Returns what a position of the kept plan's last run stands for in this one. */
static uint64_t move_position(const planner *planner, uint64_t position) {
    const kept_plan *current = planner->kept.current;
    if (position > current->position) {
        return position - current->position + planner->plan.position;
    }
    return planner->kept.earlier_positions.items[rank_of(&current->earlier_positions, position)];
}

/* Tells the coverage of the plan's waits, and gives each group its clock again. */
static bool replay_waits(planner *planner) {
    plan *plan = &planner->plan;
    planner->clocks.count = 0;
    for (const plan_group *group = plan->groups.items, *end = group + plan->groups.count; group != end; group++) {
        // Clocks were saved in this order, whenever a queue had a wait or its first group.
        if (group->clock != planner->clocks.count) {
            continue;
        }
        for (uint32_t i = group->first_wait; i < group->first_wait + group->wait_count; i++) {
            plan_wait *wait = &plan->waits.items[i];
            if (wait->queue != NO_QUEUE) {
                wait->needed = move_position(planner, wait->needed);
                planner_apply_wait(planner, group->queue, wait);
            }
        }
        if (!planner_save_clock(planner, group->queue)) {
            return false;
        }
    }
    return true;
}

tuff_result kept_reuse_barriers(planner *planner) {
    plan *plan = &planner->plan;
    kept_plan *current = planner->kept.current;
    if (!current) {
        return TUFF_OK;
    }
    bool was_synchronized = current->synchronized;
    current->synchronized = false;
    if (!write_history(planner)) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    if (!was_synchronized || !same_words(&current->history, &planner->kept.history)) {
        current->barriers.count = 0;
        return TUFF_OK;
    }
    if (!replay_waits(planner)) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    for (state_entry *entry = plan->states.items, *end = entry + plan->states.count; entry != end; entry++) {
        if (entry->kind != VISIT_NONE) {
            entry->position = move_position(planner, entry->position);
        }
    }
    for (const kept_barrier *item = current->barriers.items, *end = item + current->barriers.count; item != end;
         item++) {
        queue_coverage *coverage = &planner->coverage[plan->groups.items[item->group].queue];
        (void)coverage_add_barrier(coverage, &item->barrier, plan->position + 1 + item->group);
    }
    planner->barriers_reused = true;
    return TUFF_OK;
}

bool kept_note_barrier(planner *planner, const dependency *barrier, uint32_t group) {
    kept_plan *current = planner->kept.current;
    if (!current) {
        return true;
    }
    // Of equal barriers in a row, the last covers all that the others do.
    const plan_group *groups = planner->plan.groups.items;
    kept_barrier *last = current->barriers.count ? &current->barriers.items[current->barriers.count - 1] : NULL;
    if (!last || !same_dependency(&last->barrier, barrier) || groups[last->group].queue != groups[group].queue) {
        last = ARRAY_PUSH(planner->allocator, &current->barriers);
    }
    if (last) {
        *last = (kept_barrier){.barrier = *barrier, .group = group};
    }
    return last != NULL;
}

void kept_note_synchronized(planner *planner) {
    kept_plan *current = planner->kept.current;
    if (current) {
        swap_words(&current->history, &planner->kept.history);
        swap_words(&current->earlier_positions, &planner->kept.earlier_positions);
        current->position = planner->plan.position;
        current->synchronized = true;
    }
}
