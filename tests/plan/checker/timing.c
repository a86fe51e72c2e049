#include "timing.h"

enum {
    MOST_COST = 20,
    WAIT_COST = 2,
    EARLIER_RUNS_END = 15, /* they may still be running when this one starts */
    DISPLAY_READY = 30
};

static uint32_t cost_of(const plan *plan, const script *script, uint32_t node) {
    if (node >= script->call_count || plan->nodes.items[node].kind >= NODE_SYNC) {
        return 0;
    }
    return 1 + (script->calls[node].id * 2654435761u >> 16) % MOST_COST;
}

/* `ends` has the time at which each earlier batch ends. */
static uint32_t signal_time(const plan *plan, const plan_wait *wait, const uint32_t *ends) {
    if (wait->queue == NO_QUEUE) {
        return DISPLAY_READY;
    }
    for (uint32_t i = 0; wait->position > plan->position; i++) {
        const plan_batch *batch = &plan->batches.items[i];
        if (batch->queue == wait->queue && plan->position + 1 + batch->last_group >= wait->position) {
            return ends[i];
        }
    }
    return EARLIER_RUNS_END;
}

plan_timing time_plan(const plan *plan, const script *script) {
    plan_timing timing = {0};
    uint32_t clocks[TEST_QUEUES] = {0}, ends[4 * MAX_CALLS] = {0};
    for (uint32_t i = 0; i < plan->batches.count; i++) {
        const plan_batch *batch = &plan->batches.items[i];
        const plan_group *first = &plan->groups.items[batch->first_group];
        uint32_t *clock = &clocks[batch->queue];
        for (uint32_t j = 0; j < first->wait_count; j++) {
            const plan_wait *wait = &plan->waits.items[first->first_wait + j];
            uint32_t signalled = signal_time(plan, wait, ends);
            *clock = MAX(*clock, signalled);
            timing.queue_waits += wait->queue != NO_QUEUE;
        }
        *clock += first->wait_count * WAIT_COST;
        for (uint32_t j = batch->first_group; j != NO_INDEX; j = plan->groups.items[j].next) {
            for (uint32_t step = 0; step < plan->groups.items[j].step_count; step++) {
                uint32_t node = plan->steps.items[plan->groups.items[j].first_step + step];
                *clock += cost_of(plan, script, node);
                timing.render_passes +=
                    plan->nodes.items[node].kind == NODE_RENDER && !(plan->nodes.items[node].flags & NODE_JOINED);
            }
        }
        ends[i] = *clock;
        timing.time = MAX(timing.time, *clock);
    }
    return timing;
}

static bool calls_conflict(const script_call *a, const script_call *b) {
    for (const plan_use *first = a->uses; first != a->uses + a->node.use_count; first++) {
        for (const plan_use *second = b->uses; second != b->uses + b->node.use_count; second++) {
            if (first->resource == second->resource && first->begin < second->end && second->begin < first->end &&
                (use_writes(first) || use_writes(second))) {
                return true;
            }
        }
    }
    return false;
}

uint32_t critical_path(const plan *plan, const script *script) {
    uint32_t ends[MAX_CALLS] = {0}, longest = 0;
    for (uint32_t later = 0; later < script->call_count; later++) {
        if (plan->nodes.items[later].fate != FATE_RUNS) {
            continue;
        }
        for (uint32_t earlier = 0; earlier < later; earlier++) {
            if (ends[earlier] > ends[later] && calls_conflict(&script->calls[earlier], &script->calls[later])) {
                ends[later] = ends[earlier];
            }
        }
        ends[later] += cost_of(plan, script, later);
        longest = MAX(longest, ends[later]);
    }
    return longest;
}
