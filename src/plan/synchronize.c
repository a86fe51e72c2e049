/* Takes the steps in order, and makes their groups. */
#include "plan/sweep.h"

/* Gives a queue an empty group before all of its work. Native work is submitted before the run, so the group comes
 * after that, and can stand for it. It can also take releases, and is dropped if it is only for those and gets none. */
static void open_first_group(sweep *sweep, uint8_t queue, bool for_native_work) {
    if (sweep->first_groups[queue] == NO_INDEX) {
        plan_group *group = sweep_open_group(sweep, queue);
        if (!group) {
            return;
        }
        group->for_releases = true;
        sweep->first_groups[queue] = sweep->plan->groups.count - 1;
        sweep->external[queue] = sweep->position;
    }
    if (for_native_work) {
        sweep->plan->groups.items[sweep->first_groups[queue]].for_releases = false;
    }
}

static bool another_family_runs(const sweep *sweep, uint32_t queue) {
    for (uint32_t queues = sweep->planner->queues; queues; queues &= queues - 1) {
        if (sweep->plan->queues[lowest_bit(queues)].family != sweep->plan->queues[queue].family) {
            return true;
        }
    }
    return false;
}

static void open_first_groups(sweep *sweep, const plan_resource *resource) {
    for (uint32_t i = 0; resource->state && i < resource->state->count; i++) {
        const state_entry *entry = &resource->state->entries[i];
        if (entry->kind == VISIT_EXTERNAL) {
            open_first_group(sweep, entry->queue, true);
        }
        if ((resource->flags & RESOURCE_EXCLUSIVE) && entry->owner != NO_QUEUE &&
            another_family_runs(sweep, entry->owner)) {
            open_first_group(sweep, entry->owner, false);
        }
    }
}

static void load_resource(sweep *sweep, uint32_t index) {
    planner *planner = sweep->planner;
    const plan_resource *resource = &sweep->plan->resources.items[index];
    bool native = meets_native_use(resource);
    open_first_groups(sweep, resource);
    if (native) {
        open_first_group(sweep, 0, true);
    }
    sweep->queues_seen |= state_queues(resource->state) | native;
    span_map *map = &planner->maps.items[index];
    visits_load(planner, map, resource->state, resource->extent, sweep->external);
    visit rest = {.position = sweep->external[0],
                  .access = resource->resting & sweep->plan->queues[0].accesses,
                  .node = NO_INDEX,
                  .kind = VISIT_ACCESS};
    for (span *s = &map->first; s; s = s->next) {
        s->state.sync.written |= (resource->flags & RESOURCE_ASSUME_WRITTEN) != 0;
        // Native code cannot have used a part of an image that has never been given a layout.
        if (native && (s->state.sync.layout || !(resource->flags & RESOURCE_IMAGE))) {
            s->state.sync.visits = visits_add(&planner->spans, s->state.sync.visits, &rest);
        }
    }
}

static tuff_result load_states(sweep *sweep) {
    planner *planner = sweep->planner;
    plan *plan = sweep->plan;
    sweep->zone_maps = ARENA_NEW(&planner->spans.arena, span_map, plan->zones.count);
    if (!sweep->zone_maps || !ARRAY_RESERVE(planner->allocator, &planner->maps, plan->resources.count)) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    TRY(lifetimes_list(planner, &sweep->lives));
    for (uint32_t i = 0; i < plan->zones.count; i++) {
        sweep->queues_seen |= state_queues(plan->zones.items[i].state);
        visits_load(planner, &sweep->zone_maps[i], plan->zones.items[i].state, plan->zones.items[i].extent,
                    sweep->external);
    }
    bool mappable = false;
    for (uint32_t i = 0; i < plan->resources.count; i++) {
        plan_resource *resource = &plan->resources.items[i];
        if (resource->flags & RESOURCE_TRANSIENT) {
            spans_init(&planner->maps.items[i], (span_state){.sync = {.owner = NO_QUEUE}});
        } else if (resource->access) {
            load_resource(sweep, i);
            mappable |= (resource->flags & RESOURCE_MAPPABLE) && (resource->access & ACCESS_WRITES);
        }
    }
    if (mappable) {
        sweep->host_writes = arena_allocate_zeroed(&planner->spans.arena, plan->steps.count * sizeof(tuff_access));
        planner->spans.failed |= !sweep->host_writes;
    }
    return planner_status(planner);
}

/* A span whose barrier other uses of the group may yet add to must stay as it is. */
static bool is_in_transition(const sweep *sweep, const span *s) {
    const visit *latest = s->state.sync.visits;
    return s->state.sync.released ||
           (latest && latest->kind == VISIT_TRANSITION && latest->position == sweep->position);
}

static uint32_t owning_family(const sweep *sweep, const plan_use *use, const span *s) {
    bool owned =
        (sweep->plan->resources.items[use->resource].flags & RESOURCE_EXCLUSIVE) && s->state.sync.owner != NO_QUEUE;
    return owned ? sweep->plan->queues[s->state.sync.owner].family : NO_INDEX;
}

static NOINLINE void join_spans(sweep *sweep, const plan_use *use, span *first, uint64_t end) {
    first->state.sync.visits = visits_of_spans(&sweep->planner->spans, first, end);
    for (const span *s = first; s; s = spans_next(s, end)) {
        first->state.sync.written |= s->state.sync.written;
    }
    spans_join(&sweep->planner->maps.items[use->resource], first, end);
}

void sweep_narrow(sweep *sweep, const plan_use *use, span *first) {
    uint32_t count = 0;
    for (const span *s = first; s && count <= WIDE_USE; s = spans_next(s, use->end)) {
        count++;
    }
    if (count <= WIDE_USE) {
        return;
    }
    for (span *s = first; s; s = spans_next(s, use->end)) {
        const span *other = spans_next(s, use->end);
        while (other && other->state.sync.layout == s->state.sync.layout && !is_in_transition(sweep, s) &&
               !is_in_transition(sweep, other) && owning_family(sweep, use, other) == owning_family(sweep, use, s)) {
            other = spans_next(other, use->end);
        }
        join_spans(sweep, use, s, other ? other->begin : use->end);
    }
}

/* Leaves a visit of a use for later groups. */
static void leave_visit(sweep *sweep, uint32_t node, const plan_use *use) {
    const plan_resource *resource = &sweep->plan->resources.items[use->resource];
    tuff_access access = use->access & sweep->possible & ~(TUFF_ACCESS_HOST_RW | TUFF_ACCESS_PRESENT);
    // On a resource with memory, ordering leaves no trace: it could not vouch for what came before it.
    if (!(resource->flags & RESOURCE_ORDER)) {
        access &= ~ACCESS_ORDER;
    }
    visit made = {.position = sweep->position,
                  .access = access,
                  .node = node,
                  .queue = sweep->queue,
                  .origin = use->layout ? ORIGIN_IMAGE : ORIGIN_BUFFER,
                  .kind = use->flags & USE_RELEASE ? VISIT_EXTERNAL : VISIT_ACCESS};
    uint32_t count = 0;
    visit *before = NULL, *after = NULL;
    span *first = open_use(sweep->planner, use);
    for (span *s = first; s; s = spans_next(s, use->end), count++) {
        s->state.sync.written = written_after(use, s->state.sync.written);
        if (!access) {
            continue;
        }
        // Neighbours that share a list go on sharing one.
        if (!count || s->state.sync.visits != before) {
            before = s->state.sync.visits;
            after = visits_add(&sweep->planner->spans, before, &made);
        }
        s->state.sync.visits = after;
    }
    if (UNLIKELY(count > WIDE_USE) && (use->layout || !(resource->flags & RESOURCE_IMAGE))) {
        join_spans(sweep, use, first, use->end);
    }
    if (UNLIKELY(resource->flags & RESOURCE_MAPPABLE) && sweep->host_writes && !(use->flags & USE_RELEASE)) {
        sweep->host_writes[sweep->first_step] |= access & ACCESS_WRITES & ~ACCESS_ORDER;
    }
}

static tuff_result add_group(sweep *sweep, bool hands_over) {
    plan *plan = sweep->plan;
    if (UNLIKELY(sweep->queues_seen != 1u << sweep->queue)) {
        sweep_release_images(sweep);
        sweep_find_waits(sweep);
    }
    plan_group *group = sweep_open_group(sweep, sweep->queue);
    if (UNLIKELY(!group)) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    group->first_step = sweep->first_step;
    group->step_count = sweep->end_step - sweep->first_step;
    sweep->needed = sweep->forced;
    sweep_check_uses(sweep);
    if (sweep->needed.src) {
        group->barrier = *coverage_add_barrier(&sweep->coverage[sweep->queue], &sweep->needed, sweep->position);
        sweep->planner->spans.failed |= !kept_note_barrier(sweep->planner, &sweep->needed, plan->groups.count - 1);
    }
    plan->barrier_calls += group_has_barrier(group);
    sweep_each_use(sweep, leave_visit);
    if (UNLIKELY(hands_over) && (group = sweep_open_group(sweep, sweep->queue))) {
        group->for_releases = true;
    }
    return planner_status(sweep->planner);
}

/* A group for each run of steps that have the same level and queue. */
static tuff_result add_groups(sweep *sweep) {
    const plan_node *nodes = sweep->plan->nodes.items;
    const uint32_t *steps = sweep->plan->steps.items, count = sweep->plan->steps.count;
    for (uint32_t end = 0; end < count;) {
        const plan_node *first = &nodes[steps[end]];
        uint32_t flags = 0;
        sweep->first_step = end;
        while (end < count && nodes[steps[end]].level == first->level && nodes[steps[end]].queue == first->queue) {
            flags |= nodes[steps[end++]].flags;
        }
        sweep->end_step = end;
        sweep->queue = first->queue;
        sweep->possible = sweep->plan->queues[first->queue].accesses;
        sweep->queues_seen |= 1u << first->queue;
        sweep_reach_level(sweep, first->level);
        TRY(add_group(sweep, flags & NODE_HANDS_OVER));
    }
    return TUFF_OK;
}

static void note_host_writes(planner *planner) {
    const plan *plan = &planner->plan;
    for (uint32_t i = 0; plan->steps.count < plan->needed.count && i < plan->needed.count; i++) {
        const plan_node *node = &plan->nodes.items[plan->needed.items[i]];
        for (uint32_t j = 0; node->kind == NODE_HOST && j < node->use_count; j++) {
            const plan_use *use = &plan->uses.items[node->first_use + j];
            for (span *s = open_use(planner, use); s; s = spans_next(s, use->end)) {
                s->state.sync.written |= (use->access & TUFF_ACCESS_HOST_WRITE) != 0;
            }
        }
    }
}

static tuff_result save_states(sweep *sweep) {
    planner *planner = sweep->planner;
    plan *plan = sweep->plan;
    for (uint32_t i = 0; i < plan->resources.count; i++) {
        plan_resource *resource = &plan->resources.items[i];
        if (!(resource->flags & RESOURCE_REMEMBERED) || !resource->access) {
            continue;
        }
        uint32_t *listed = ARRAY_PUSH(planner->allocator, &plan->remembered);
        if (!listed) {
            return TUFF_ERROR_HOST_MEMORY;
        }
        *listed = i;
        resource->first_state = plan->states.count;
        resource->state_count = visits_save(planner, &planner->maps.items[i]);
    }
    for (uint32_t i = 0; i < plan->zones.count; i++) {
        plan->zones.items[i].first_state = plan->states.count;
        plan->zones.items[i].state_count = visits_save(planner, &sweep->zone_maps[i]);
    }
    return planner_status(planner);
}

/* A kept plan may come with the barriers of another run. */
static void drop_barriers(planner *planner) {
    plan *plan = &planner->plan;
    plan->groups.count = plan->image_barriers.count = plan->waits.count = plan->batches.count = 0;
    plan->states.count = plan->remembered.count = plan->reasons.count = 0;
    plan->barrier_calls = plan->queue_waits = plan->ownership_transfers = 0;
    planner->clocks.count = planner->releases.count = 0;
}

static tuff_result make_barriers(planner *planner) {
    plan *plan = &planner->plan;
    sweep sweep = {.planner = planner, .plan = plan, .coverage = planner->coverage};
    memset(sweep.clocks, 0xFF, sizeof sweep.clocks);
    memset(sweep.first_groups, 0xFF, sizeof sweep.first_groups);
    if (plan->debug & TUFF_DEBUG_SERIALIZE) {
        const tuff_access all = TUFF_ACCESS_MEMORY_RW;
        sweep.forced = (dependency){.src = all, .flushed = all & ACCESS_WRITES, .dst = all, .visible = all};
    }
    drop_barriers(planner);
    TRY(load_states(&sweep));
    TRY(add_groups(&sweep));
    TRY(sweep_place_releases(&sweep));
    sweep_reach_level(&sweep, plan->level_count);
    note_host_writes(planner);
    TRY(save_states(&sweep));
    return planner_make_batches(planner, sweep.host_writes);
}

tuff_result planner_synchronize(planner *planner) {
    const plan *plan = &planner->plan;
    TRY(kept_reuse_barriers(planner));
    if (!planner->barriers_reused) {
        TRY(make_barriers(planner));
    }
    kept_note_synchronized(planner);
    for (uint32_t i = 0; i < plan->batches.count; i++) {
        const plan_batch *batch = &plan->batches.items[i];
        coverage_add_signal(&planner->coverage[batch->queue], plan->position + 1 + batch->last_group,
                            planner->clocks.items + plan->groups.items[batch->last_group].clock, plan->queue_count);
    }
    return TUFF_OK;
}
