/* Between queues: timeline waits, and the release halves of ownership transfers. */
#include "plan/sweep.h"

/* Returns what a queue had waited for when it reached a position, or null if that is forgotten. */
static const uint64_t *clock_at(const sweep *sweep, uint32_t queue, uint64_t position) {
    const plan *plan = sweep->plan;
    if (position > plan->position) {
        return sweep->planner->clocks.items + plan->groups.items[position - plan->position - 1].clock;
    }
    const queue_signal *signal = coverage_signal_for(&sweep->coverage[queue], position);
    return signal ? signal->clock : NULL;
}

static bool is_implied(const sweep *sweep, uint32_t queue) {
    for (uint32_t others = sweep->wanted_queues & ~(1u << queue); others; others &= others - 1) {
        const uint64_t *clock = clock_at(sweep, lowest_bit(others), sweep->wanted[lowest_bit(others)]);
        if (clock && clock[queue] >= sweep->wanted[queue]) {
            return true;
        }
    }
    return false;
}

static bool add_waits(sweep *sweep, uint8_t queue) {
    plan *plan = sweep->plan;
    uint64_t *own = sweep->coverage[queue].clock;
    for (uint32_t queues = sweep->wanted_queues; queues; queues &= queues - 1) {
        uint32_t other = lowest_bit(queues);
        uint64_t position = sweep->wanted[other];
        if (is_implied(sweep, other)) {
            continue;
        }
        plan_wait *wait = ARRAY_PUSH(sweep->planner->allocator, &plan->waits);
        if (!wait) {
            return false;
        }
        if (position > plan->position) {
            plan->groups.items[position - plan->position - 1].signals = true;
        } else {
            const queue_signal *signal = coverage_signal_for(&sweep->coverage[other], position);
            position = signal ? signal->position : position;
        }
        *wait = (plan_wait){.position = position,
                            .stages = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT,
                            .resource = NO_INDEX,
                            .queue = (uint8_t)other};
        plan->queue_waits++;
        const uint64_t *theirs = clock_at(sweep, other, position);
        for (uint32_t i = 0; theirs && i < plan->queue_count; i++) {
            own[i] = MAX(own[i], theirs[i]);
        }
        own[other] = MAX(own[other], position);
    }
    sweep->wanted_queues = 0;
    return true;
}

static bool save_clock(sweep *sweep, uint8_t queue) {
    planner *planner = sweep->planner;
    uint32_t count = sweep->plan->queue_count;
    if (!ARRAY_RESERVE(planner->allocator, &planner->clocks, (uint64_t)planner->clocks.count + count)) {
        return false;
    }
    sweep->clocks[queue] = planner->clocks.count;
    memcpy(planner->clocks.items + planner->clocks.count, sweep->coverage[queue].clock, count * sizeof(uint64_t));
    planner->clocks.count += count;
    return true;
}

bool sweep_add_waits(sweep *sweep, uint8_t queue) {
    return add_waits(sweep, queue) && save_clock(sweep, queue);
}

static void visit_uses(sweep *sweep, void (*visit)(struct sweep *sweep, uint32_t node, const plan_use *use)) {
    for (uint32_t step = sweep->first_step; step < sweep->end_step; step++) {
        uint32_t node = sweep->plan->steps.items[step];
        for (const plan_use *use = first_use(sweep->plan, node), *end = end_use(sweep->plan, node); use != end; use++) {
            visit(sweep, node, use);
        }
    }
}

static void want(sweep *sweep, uint32_t queue, uint32_t node, const plan_use *use, const span *s, bool writes) {
    for (const record *earlier = s->state.sync.records; earlier; earlier = earlier->next) {
        if (earlier->kind == RECORD_ACQUIRE || earlier->queue == queue || !(writes || record_writes(earlier)) ||
            sweep_has_waited(sweep, queue, earlier)) {
            continue;
        }
        bool first = !(sweep->wanted_queues >> earlier->queue & 1);
        sweep->wanted[earlier->queue] =
            first ? earlier->position : MAX(sweep->wanted[earlier->queue], earlier->position);
        sweep->wanted_queues |= 1u << earlier->queue;
        sweep_explain(sweep, REASON_WAIT, node, use, s, earlier);
    }
}

static bool needs_release(const sweep *sweep, const plan_use *use, const span *s) {
    return sweep_changes_family(sweep, use, s) && !s->state.sync.released && !sweep_discards(sweep, use, s);
}

static bool releases_now(const sweep *sweep, const plan_use *use, const span *s) {
    return needs_release(sweep, use, s) && s->state.sync.owner == lowest_bit(sweep->releasing_queues);
}

static void find_owners(sweep *sweep, uint32_t node, const plan_use *use) {
    (void)node;
    for (const span *s = use->layout ? sweep_open_use(sweep, use) : NULL; s; s = spans_next(s, use->end)) {
        sweep->releasing_queues |= needs_release(sweep, use, s) ? 1u << s->state.sync.owner : 0;
    }
}

static void find_release_waits(sweep *sweep, uint32_t node, const plan_use *use) {
    for (const span *s = open_use(sweep->planner, use); s; s = spans_next(s, use->end)) {
        if (releases_now(sweep, use, s)) {
            want(sweep, s->state.sync.owner, node, use, s, true);
        }
    }
}

static void release(sweep *sweep, uint32_t node, const plan_use *use) {
    for (span *s = open_use(sweep->planner, use); s; s = spans_next(s, use->end)) {
        if (releases_now(sweep, use, s)) {
            sweep_transition(sweep, node, use, s, REASON_RELEASE);
        }
    }
}

static void find_waits(sweep *sweep, uint32_t node, const plan_use *use) {
    // On a resource with memory, ordering alone need not wait for another queue's reads.
    bool has_memory = !(sweep->plan->resources.items[use->resource].flags & RESOURCE_ORDER);
    bool writes = (use->access & ACCESS_WRITES & ~(has_memory ? ACCESS_ORDER : 0)) || (use->flags & USE_RELEASE);
    for (const span *s = use->flags & USE_DISCARD ? NULL : sweep_open_use(sweep, use); s; s = spans_next(s, use->end)) {
        bool transitions =
            use->layout && (s->state.sync.layout != use_layout(use) || sweep_changes_family(sweep, use, s));
        want(sweep, sweep->queue, node, use, s, transitions || writes);
    }
}

void sweep_cross_queues(sweep *sweep) {
    visit_uses(sweep, find_owners);
    for (; sweep->releasing_queues; sweep->releasing_queues &= sweep->releasing_queues - 1) {
        visit_uses(sweep, find_release_waits);
        if (sweep_open_group(sweep, (uint8_t)lowest_bit(sweep->releasing_queues))) {
            visit_uses(sweep, release);
            sweep->plan->barrier_calls++;
        }
    }
    visit_uses(sweep, find_waits);
}
