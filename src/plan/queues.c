/* Between queues: timeline waits. */
#include "plan/sweep.h"

/* Returns what a queue had waited for when it reached a position, or null if that is forgotten. */
static const uint64_t *clock_at(const planner *planner, uint32_t queue, uint64_t position) {
    const plan *plan = &planner->plan;
    if (position > plan->position) {
        return planner->clocks.items + plan->groups.items[position - plan->position - 1].clock;
    }
    const queue_signal *signal = coverage_signal_for(&planner->coverage[queue], position);
    return signal ? signal->clock : NULL;
}

static bool is_implied(const sweep *sweep, uint32_t queue) {
    for (uint32_t others = sweep->wanted_queues & ~(1u << queue); others; others &= others - 1) {
        const uint64_t *clock = clock_at(sweep->planner, lowest_bit(others), sweep->wanted[lowest_bit(others)]);
        if (clock && clock[queue] >= sweep->wanted[queue]) {
            return true;
        }
    }
    return false;
}

void planner_apply_wait(planner *planner, uint8_t queue, plan_wait *wait) {
    plan *plan = &planner->plan;
    wait->position = wait->needed;
    if (wait->needed > plan->position) {
        // The images that go with this work are released right after it, and one signal serves both.
        uint32_t next = (uint32_t)(wait->needed - plan->position);
        bool has_releases = next < plan->groups.count && plan->groups.items[next].for_releases &&
                            plan->groups.items[next - 1].step_count;
        wait->position += has_releases;
        plan->groups.items[wait->position - plan->position - 1].signals = true;
    } else {
        const queue_signal *signal = coverage_signal_for(&planner->coverage[wait->queue], wait->needed);
        if (signal) {
            wait->position = signal->position;
        }
    }
    uint64_t *own = planner->coverage[queue].clock;
    const uint64_t *theirs = clock_at(planner, wait->queue, wait->position);
    for (uint32_t i = 0; theirs && i < plan->queue_count; i++) {
        own[i] = MAX(own[i], theirs[i]);
    }
    own[wait->queue] = MAX(own[wait->queue], wait->position);
}

bool planner_save_clock(planner *planner, uint8_t queue) {
    uint32_t count = planner->plan.queue_count;
    if (!ARRAY_RESERVE(planner->allocator, &planner->clocks, (uint64_t)planner->clocks.count + count)) {
        return false;
    }
    memcpy(planner->clocks.items + planner->clocks.count, planner->coverage[queue].clock, count * sizeof(uint64_t));
    planner->clocks.count += count;
    return true;
}

static bool add_wait(sweep *sweep, uint8_t queue, uint32_t other) {
    plan_wait *wait = ARRAY_PUSH(sweep->planner->allocator, &sweep->plan->waits);
    if (!wait) {
        return false;
    }
    *wait = (plan_wait){.needed = sweep->wanted[other],
                        .stages = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT,
                        .resource = NO_INDEX,
                        .queue = (uint8_t)other};
    planner_apply_wait(sweep->planner, queue, wait);
    sweep->plan->queue_waits++;
    return true;
}

bool sweep_add_waits(sweep *sweep, uint8_t queue) {
    for (uint32_t queues = sweep->wanted_queues; queues; queues &= queues - 1) {
        if (!is_implied(sweep, lowest_bit(queues)) && !add_wait(sweep, queue, lowest_bit(queues))) {
            return false;
        }
    }
    // A later signal stands in for one that is forgotten, so two waits can each seem to follow from the other.
    for (uint32_t queues = sweep->wanted_queues; queues; queues &= queues - 1) {
        uint32_t other = lowest_bit(queues);
        if (sweep->coverage[queue].clock[other] < sweep->wanted[other] && !add_wait(sweep, queue, other)) {
            return false;
        }
    }
    sweep->wanted_queues = 0;
    sweep->clocks[queue] = sweep->planner->clocks.count;
    return planner_save_clock(sweep->planner, queue);
}

void sweep_want_visits(sweep *sweep, uint32_t queue, uint32_t node, const plan_use *use, const span *s, bool all) {
    for (const visit *earlier = s->state.sync.visits; earlier; earlier = earlier->next) {
        if (earlier->kind == VISIT_ACQUIRE || earlier->queue == queue || !(all || visit_is_write(earlier)) ||
            sweep_has_waited(sweep, queue, earlier)) {
            continue;
        }
        if (!(sweep->wanted_queues >> earlier->queue & 1) || earlier->position > sweep->wanted[earlier->queue]) {
            sweep->wanted[earlier->queue] = earlier->position;
        }
        sweep->wanted_queues |= 1u << earlier->queue;
        // Waits are found before their group is made.
        sweep_explain(sweep, &(sweep_cause){sweep->plan->groups.count, node, use, s, REASON_WAIT}, earlier);
    }
}

static void find_waits(sweep *sweep, uint32_t node, const plan_use *use) {
    if (use->flags & USE_DISCARD) {
        return;
    }
    bool writes = waits_for_reads(&sweep->plan->resources.items[use->resource], use);
    for (const span *s = sweep_open_use(sweep, use); s; s = spans_next(s, use->end)) {
        bool transitions =
            use->layout && (s->state.sync.layout != use_layout(use) || sweep_changes_family(sweep, use, s));
        sweep_want_visits(sweep, sweep->queue, node, use, s, transitions || writes);
    }
}

void sweep_find_waits(sweep *sweep) {
    sweep_each_use(sweep, find_waits);
}
