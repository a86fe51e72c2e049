/* Cuts each queue's groups into batches, at its waits and signals and nowhere else, and orders the batches so that as
 * many as can be go to one queue in a row. */
#include "plan/planner.h"

static tuff_result cut_batches(planner *planner, const tuff_access *host_writes) {
    plan *plan = &planner->plan;
    uint32_t open[TUFF_MAX_QUEUES];
    memset(open, 0xFF, sizeof open);
    for (uint32_t i = 0; i < plan->groups.count; i++) {
        const plan_group *group = &plan->groups.items[i];
        plan_batch *batch = open[group->queue] == NO_INDEX ? NULL : &plan->batches.items[open[group->queue]];
        plan_group *last = batch ? &plan->groups.items[batch->last_group] : NULL;
        bool empty = last && batch->first_group == batch->last_group && !last->step_count && !group_has_barrier(last);
        if (last && !last->signals && !group->wait_count) {
            last->next = i;
        } else if (empty && !last->signals) {
            // A group that only marks where native work ends needs no batch: the next signal stands for it too.
            batch->first_group = i;
        } else {
            open[group->queue] = plan->batches.count;
            batch = ARRAY_PUSH(planner->allocator, &plan->batches);
            if (!batch) {
                return TUFF_ERROR_HOST_MEMORY;
            }
            *batch = (plan_batch){.first_group = i, .queue = group->queue};
        }
        // The groups that follow on this queue, with nothing to cut at, need only be linked.
        for (plan_group *link = &plan->groups.items[i], *final = &plan->groups.items[plan->groups.count - 1];
             !host_writes && link != final && link[1].queue == link->queue && !link->signals && !link[1].wait_count;
             link++) {
            link->next = ++i;
        }
        batch->last_group = i;
        if (host_writes && group->step_count) {
            plan->barrier_calls += !batch->host_writes && host_writes[group->first_step];
            batch->host_writes |= host_writes[group->first_step];
        }
    }
    return TUFF_OK;
}

static bool is_ready(const plan *plan, const plan_batch *batch, const uint64_t *signalled) {
    const plan_group *group = &plan->groups.items[batch->first_group];
    for (uint32_t i = 0; i < group->wait_count; i++) {
        const plan_wait *wait = &plan->waits.items[group->first_wait + i];
        if (wait->queue != NO_QUEUE && wait->position > MAX(signalled[wait->queue], plan->position)) {
            return false;
        }
    }
    return true;
}

static tuff_result order_batches(planner *planner) {
    plan *plan = &planner->plan;
    uint32_t count = plan->batches.count;
    const plan_batch *cut = arena_duplicate(&planner->spans.arena, plan->batches.items, count * sizeof *cut);
    if (!cut) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    uint32_t next[TUFF_MAX_QUEUES] = {0};
    uint64_t signalled[TUFF_MAX_QUEUES] = {0};
    plan->batches.count = 0;
    for (uint32_t queue = cut[0].queue; plan->batches.count < count;) {
        while (next[queue] < count && cut[next[queue]].queue != queue) {
            next[queue]++;
        }
        if (next[queue] < count && is_ready(plan, &cut[next[queue]], signalled)) {
            signalled[queue] = plan->position + 1 + cut[next[queue]].last_group;
            plan->batches.items[plan->batches.count++] = cut[next[queue]++];
        } else {
            queue = (queue + 1) % plan->queue_count;
        }
    }
    return TUFF_OK;
}

tuff_result planner_make_batches(planner *planner, const tuff_access *host_writes) {
    TRY(cut_batches(planner, host_writes));
    return planner->plan.batches.count > 1 ? order_batches(planner) : TUFF_OK;
}
