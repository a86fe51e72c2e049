/* Takes the steps in order, and makes their groups. */
#include "plan/sweep.h"

static uint32_t queues_of(const resource_state *state) {
    uint32_t queues = 0;
    for (uint32_t i = 0; state && i < state->count; i++) {
        const state_entry *entry = &state->entries[i];
        queues |= entry->kind != RECORD_NONE && entry->queue < TUFF_MAX_QUEUES ? 1u << entry->queue : 0;
        queues |= entry->owner != NO_QUEUE ? 1u << entry->owner : 0;
    }
    return queues;
}

static uint32_t external_queues(const plan_resource *resource) {
    uint32_t queues = 0;
    for (uint32_t i = 0; resource->state && i < resource->state->count; i++) {
        const state_entry *entry = &resource->state->entries[i];
        queues |= entry->kind == RECORD_EXTERNAL ? 1u << entry->queue : 0;
    }
    return queues;
}

/* Native code may have used a resting image since the last run. That matters unless both sides only read it there. */
static bool meets_native_use(const plan_resource *resource) {
    if (!resource->resting || (resource->flags & RESOURCE_HEAP_MEMBER) || !resource->state || !resource->state->count) {
        return false;
    }
    bool relaid = false;
    for (tuff_access bits = (resource->access | resource->resting) & ~ACCESS_ORDER; bits; bits &= bits - 1) {
        relaid |= access_table[lowest_bit(bits)].layout != access_layout(resource->resting);
    }
    return relaid || ((resource->access | resource->resting) & ACCESS_WRITES) || (resource->flags & RESOURCE_EXCLUSIVE);
}

static void load_resource(sweep *sweep, uint32_t index) {
    planner *planner = sweep->planner;
    const plan_resource *resource = &sweep->plan->resources.items[index];
    bool native = meets_native_use(resource);
    // Native work is submitted before the run, so an empty group at the start of the run comes after it.
    for (uint32_t queues = external_queues(resource) | native; queues; queues &= queues - 1) {
        uint8_t queue = (uint8_t)lowest_bit(queues);
        if (!sweep->external[queue] && sweep_open_group(sweep, queue)) {
            sweep->external[queue] = sweep->position;
        }
    }
    sweep->queues_seen |= queues_of(resource->state) | native;
    span_map *map = &planner->maps.items[index];
    records_load(planner, map, resource->state, resource->extent, sweep->external);
    record rest = {.position = sweep->external[0],
                   .access = resource->resting & sweep->plan->queues[0].accesses,
                   .node = NO_INDEX,
                   .kind = RECORD_ACCESS};
    for (span *s = &map->first; s; s = s->next) {
        s->state.sync.written |= (resource->flags & RESOURCE_ASSUME_WRITTEN) != 0;
        // Native code cannot have used a part of an image that has never been given a layout.
        if (native && (s->state.sync.layout || !(resource->flags & RESOURCE_IMAGE))) {
            s->state.sync.records = records_add(&planner->spans, s->state.sync.records, &rest);
        }
    }
}

static tuff_result load_states(sweep *sweep) {
    planner *planner = sweep->planner;
    plan *plan = sweep->plan;
    sweep->heap_maps = ARENA_NEW(&planner->spans.arena, span_map, plan->heaps.count);
    if (!sweep->heap_maps) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    for (uint32_t i = 0; i < plan->heaps.count; i++) {
        sweep->queues_seen |= queues_of(plan->heaps.items[i].state);
        records_load(planner, &sweep->heap_maps[i], plan->heaps.items[i].state, plan->heaps.items[i].extent,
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
    sweep->host_writes =
        mappable ? arena_allocate_zeroed(&planner->spans.arena, plan->steps.count * sizeof(tuff_access)) : NULL;
    return mappable && !sweep->host_writes ? TUFF_ERROR_HOST_MEMORY : planner_status(planner);
}

/* A span whose barrier other uses of the group may yet add to must stay as it is. */
static bool is_in_transition(const sweep *sweep, const span *s) {
    const record *latest = s->state.sync.records;
    return s->state.sync.released ||
           (latest && latest->kind == RECORD_TRANSITION && latest->position == sweep->position);
}

static uint32_t owning_family(const sweep *sweep, const plan_use *use, const span *s) {
    bool owned =
        (sweep->plan->resources.items[use->resource].flags & RESOURCE_EXCLUSIVE) && s->state.sync.owner != NO_QUEUE;
    return owned ? sweep->plan->queues[s->state.sync.owner].family : NO_INDEX;
}

static NOINLINE void join_spans(sweep *sweep, const plan_use *use, span *first, uint64_t end) {
    first->state.sync.records = records_of_spans(&sweep->planner->spans, first, end);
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
    for (span *s = count > WIDE_USE ? first : NULL; s; s = spans_next(s, use->end)) {
        const span *other = spans_next(s, use->end);
        while (other && other->state.sync.layout == s->state.sync.layout && !is_in_transition(sweep, s) &&
               !is_in_transition(sweep, other) && owning_family(sweep, use, other) == owning_family(sweep, use, s)) {
            other = spans_next(other, use->end);
        }
        join_spans(sweep, use, s, other ? other->begin : use->end);
    }
}

void sweep_record_use(sweep *sweep, uint32_t node, const plan_use *use) {
    const plan_resource *resource = &sweep->plan->resources.items[use->resource];
    tuff_access access = use->access & sweep->possible & ~(TUFF_ACCESS_HOST_RW | TUFF_ACCESS_PRESENT);
    // On a resource with memory, ordering leaves no trace: it could not vouch for what came before it.
    access &= resource->flags & RESOURCE_ORDER ? ~0ull : ~ACCESS_ORDER;
    bool leaves_record = access != 0;
    bool fills = (use->access & ACCESS_WRITES) && !(use->flags & USE_NO_CONTENT);
    record made = {.position = sweep->position,
                   .access = access,
                   .node = node,
                   .queue = sweep->queue,
                   .origin = use->layout ? ORIGIN_IMAGE : ORIGIN_BUFFER,
                   .kind = use->flags & USE_RELEASE ? RECORD_EXTERNAL : RECORD_ACCESS};
    uint32_t count = 0;
    record *before = NULL, *after = NULL;
    span *first = open_use(sweep->planner, use);
    for (span *s = first; s; s = spans_next(s, use->end), count++) {
        record *records = s->state.sync.records;
        if (use->layout && records && records->kind == RECORD_TRANSITION && records->position == sweep->position) {
            records->node = node;
        }
        // Neighbours that share a list go on sharing one.
        if (leaves_record && (!count || records != before)) {
            after = records_add(&sweep->planner->spans, records, &made);
            before = records;
        }
        s->state.sync.records = leaves_record ? after : records;
        s->state.sync.written = (s->state.sync.written || fills) && !(use->flags & USE_DISCARD);
    }
    if (UNLIKELY(count > WIDE_USE) && (use->layout || !(resource->flags & RESOURCE_IMAGE))) {
        join_spans(sweep, use, first, use->end);
    }
    if (UNLIKELY(resource->flags & RESOURCE_MAPPABLE) && sweep->host_writes && !(use->flags & USE_RELEASE)) {
        sweep->host_writes[sweep->first_step] |= access & ACCESS_WRITES & ~ACCESS_ORDER;
    }
}

static NOINLINE void visit_node(sweep *sweep, uint32_t node,
                                void (*visit)(struct sweep *, uint32_t, const plan_use *)) {
    for (const plan_use *use = first_use(sweep->plan, node), *end = end_use(sweep->plan, node); use != end; use++) {
        visit(sweep, node, use);
    }
}

static NOINLINE void record_group(sweep *sweep, const plan_group *group) {
    const plan *plan = sweep->plan;
    if (group->image_barrier_count) {
        sweep_settle_transitions(sweep, group);
    }
    for (uint32_t step = sweep->first_step; step < sweep->end_step; step++) {
        if (!(plan->nodes.items[plan->steps.items[step]].flags & sweep->plain)) {
            visit_node(sweep, plan->steps.items[step], sweep_record_use);
        }
    }
}

static tuff_result add_group(sweep *sweep) {
    plan *plan = sweep->plan;
    if (UNLIKELY(sweep->queues_seen != 1u << sweep->queue)) {
        sweep_cross_queues(sweep);
    }
    plan_group *group = sweep_open_group(sweep, sweep->queue);
    if (UNLIKELY(!group)) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    group->first_step = sweep->first_step;
    group->step_count = sweep->end_step - sweep->first_step;
    sweep->needed = sweep->forced;
    bool recorded = true;
    for (const uint32_t *step = plan->steps.items + sweep->first_step, *end = step + group->step_count; step != end;
         step++) {
        if (LIKELY(plan->nodes.items[*step].flags & sweep->plain)) {
            sweep_take_plain_uses(sweep, *step, first_use(plan, *step), end_use(plan, *step));
        } else {
            visit_node(sweep, *step, sweep_check_use);
            recorded = false;
        }
    }
    if (sweep->needed.src) {
        group->barrier = *coverage_add_barrier(sweep->own, &sweep->needed, sweep->position);
    }
    plan->barrier_calls += group_has_barrier(group);
    if (!recorded) {
        record_group(sweep, group);
    }
    return planner_status(sweep->planner);
}

static void choose_queue(sweep *sweep, uint8_t queue) {
    sweep->queue = queue;
    sweep->own = &sweep->coverage[queue];
    sweep->possible = sweep->plan->queues[queue].accesses;
    sweep->queues_seen |= 1u << queue;
}

/* A group for each run of steps that have the same level and queue. */
static NOINLINE tuff_result add_groups(sweep *sweep) {
    const plan_node *nodes = sweep->plan->nodes.items;
    const uint32_t *steps = sweep->plan->steps.items, count = sweep->plan->steps.count;
    for (uint32_t end = 0; end < count;) {
        const plan_node *first = &nodes[steps[end]];
        sweep->first_step = end++;
        while (end < count && nodes[steps[end]].level == first->level && nodes[steps[end]].queue == first->queue) {
            end++;
        }
        sweep->end_step = end;
        sweep_reach_level(sweep, first->level);
        if (UNLIKELY(first->queue != sweep->queue)) {
            choose_queue(sweep, first->queue);
        }
        TRY(add_group(sweep));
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

static void save_states(sweep *sweep) {
    planner *planner = sweep->planner;
    plan *plan = sweep->plan;
    for (uint32_t n = 0; n < plan->notable.count; n++) {
        uint32_t i = plan->notable.items[n];
        plan_resource *resource = &plan->resources.items[i];
        if ((resource->flags & RESOURCE_REMEMBERED) && resource->access) {
            resource->first_state = plan->states.count;
            resource->state_count = records_save(planner, &planner->maps.items[i]);
        }
    }
    for (uint32_t i = 0; i < plan->heaps.count; i++) {
        plan->heaps.items[i].first_state = plan->states.count;
        plan->heaps.items[i].state_count = records_save(planner, &sweep->heap_maps[i]);
    }
}

tuff_result planner_synchronize(planner *planner, queue_coverage *coverage) {
    plan *plan = &planner->plan;
    sweep *sweep = &(struct sweep){.planner = planner,
                                   .plan = plan,
                                   .coverage = coverage,
                                   .queue = NO_QUEUE,
                                   .plain = plan->explain ? 0 : NODE_PLAIN};
    memset(sweep->clocks, 0xFF, sizeof sweep->clocks);
    planner->clocks.count = 0;
    tuff_access forced = plan->debug & TUFF_DEBUG_SERIALIZE ? TUFF_ACCESS_MEMORY_RW : 0;
    sweep->forced = (dependency){.src = forced, .flushed = forced & ACCESS_WRITES, .dst = forced, .visible = forced};
    TRY(load_states(sweep));
    TRY(add_groups(sweep));
    sweep_reach_level(sweep, plan->level_count);
    note_host_writes(planner);
    save_states(sweep);
    TRY(planner_make_batches(planner, sweep->host_writes));
    for (uint32_t i = 0; i < plan->batches.count; i++) {
        const plan_batch *batch = &plan->batches.items[i];
        coverage_add_signal(&coverage[batch->queue], plan->position + 1 + batch->last_group,
                            planner->clocks.items + plan->groups.items[batch->last_group].clock, plan->queue_count);
    }
    return planner_status(planner);
}
