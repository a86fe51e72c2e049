/* Cuts each queue's groups into batches, at its waits and signals and nowhere else, and orders the batches so that as
 * many as can be go to one queue in a row. */
#include "plan/planner.h"

static bool is_idle(const plan_group *group) {
    return !group->step_count && !group_has_barrier(group) && !group->signals;
}

/* Adds a group to the open batch of its queue if nothing has to come between the two. */
static bool extend_batch(plan *plan, plan_batch *batch, uint32_t index) {
    plan_group *last = &plan->groups.items[batch->last_group];
    if (!last->signals && !plan->groups.items[index].wait_count) {
        last->next = index;
    } else if (batch->first_group == batch->last_group && is_idle(last)) {
        // A group that only marks where native work ends needs no batch: the next signal stands for it too.
        batch->first_group = index;
    } else {
        return false;
    }
    batch->last_group = index;
    return true;
}

static tuff_result cut_batches(planner *planner, const tuff_access *host_writes) {
    plan *plan = &planner->plan;
    uint32_t open[TUFF_MAX_QUEUES];
    memset(open, 0xFF, sizeof open);
    for (uint32_t i = 0; i < plan->groups.count; i++) {
        const plan_group *group = &plan->groups.items[i];
        if (group->for_releases && is_idle(group)) {
            continue;
        }
        if (open[group->queue] == NO_INDEX || !extend_batch(plan, &plan->batches.items[open[group->queue]], i)) {
            plan_batch *added = ARRAY_PUSH(planner->allocator, &plan->batches);
            if (!added) {
                return TUFF_ERROR_HOST_MEMORY;
            }
            *added = (plan_batch){.first_group = i, .last_group = i, .queue = group->queue};
            open[group->queue] = plan->batches.count - 1;
        }
        plan_batch *batch = &plan->batches.items[open[group->queue]];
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
    if (planner->plan.batches.count < 2) {
        return TUFF_OK;
    }
    return order_batches(planner);
}
