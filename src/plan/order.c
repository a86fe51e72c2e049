/* Gives each node the earliest level at which it can run, so that one barrier call serves a whole level.
 *
 * Three things hold a node back besides its uses, so that no plan is worse for the GPU than call order: the budget of
 * memory, the waits and signals of its queue, and the render passes that follow it and can go on in it. */
#include "plan/schedule.h"

/* What keeps the waits and signals of one queue where call order has them. A node may move ahead of a wait, which
 * gives the queue work in the meantime. It never moves ahead of a signal, and a wait never moves ahead of anything. */
typedef struct queue_order {
    uint32_t end_level;      /* one past its highest level so far */
    uint32_t after_signal;   /* one past the level of its latest signal */
    uint32_t crossing_level; /* of its latest wait, or of its latest node that another queue depends on */
} queue_order;

/* The latest nodes in call order that share a level: one node, or render passes that go on in each other. Nothing else
 * has been placed since, so the whole unit can still move to a later level if the next pass needs that to join it. */
typedef struct unit {
    uint32_t first_place, end_place;
    uint32_t level;
    uint8_t crossing; /* the CROSSING_ bits of its nodes */
    bool raised;      /* the spans that its nodes use still have an earlier level */
} unit;

typedef struct orderer {
    planner *planner;
    const crossings *crossings;
    memory_phases phases;
    queue_order queues[TUFF_MAX_QUEUES];
    uint32_t after_producers; /* one past the highest level that any queue depends on across queues */
    uint32_t latest_level;
    unit open; /* empty unless it ends with a render pass that others may join */
} orderer;

static NOINLINE void load_written(planner *planner, uint32_t index) {
    const plan_resource *resource = &planner->plan.resources.items[index];
    span_map *map = &planner->maps.items[index];
    const resource_state *state = resource->state;
    map->first.state.order.written = state->entries[0].written;
    for (uint32_t i = 1; i < state->count; i++) {
        if (state->entries[i].written == state->entries[i - 1].written) {
            continue;
        }
        span *rest = spans_split(map, &planner->spans, state->entries[i].begin, resource->extent, resource->extent);
        if (rest) {
            rest->state.order.written = state->entries[i].written;
        }
    }
}

static void start_maps(planner *planner) {
    plan *plan = &planner->plan;
    for (uint32_t i = 0; i < plan->resources.count; i++) {
        plan_resource *resource = &plan->resources.items[i];
        bool assumed = resource->flags & RESOURCE_ASSUME_WRITTEN;
        resource->first_level = NO_INDEX;
        resource->last_level = 0;
        spans_init(&planner->maps.items[i], (span_state){.order = {.last_place = NO_INDEX, .written = assumed}});
        if (resource->state && resource->state->count && resource->access && !assumed) {
            load_written(planner, i);
        }
    }
}

static ALWAYS_INLINE uint16_t wanted_arrangement(const plan *plan, const plan_node *node, const plan_use *use) {
    return arrangement_of(plan, &plan->resources.items[use->resource], use->layout, node->queue);
}

static ALWAYS_INLINE bool rearranges(const span *s, uint16_t wanted) {
    return wanted && s->state.order.arrangement && s->state.order.arrangement != wanted;
}

/* Raises `level` to the first at which the use can run, and returns whether anything under it was written. */
static ALWAYS_INLINE bool constrain(planner *planner, const plan_node *node, const plan_use *use, uint32_t *level) {
    uint16_t wanted = wanted_arrangement(&planner->plan, node, use);
    bool writes = orders_as_write(use), written = false;
    for (const span *s = open_use(planner, use); s; s = spans_next(s, use->end)) {
        *level = MAX(*level, writes || rearranges(s, wanted) ? s->state.order.write_level : s->state.order.read_level);
        written |= s->state.order.written;
    }
    return written;
}

static NOINLINE tuff_result report_unwritten(planner *planner, uint32_t node, const plan_use *use) {
    if (!(use->flags & USE_WARN_IF_UNWRITTEN) &&
        !(planner->plan.resources.items[use->resource].flags & RESOURCE_WARN_IF_UNWRITTEN)) {
        planner->fault = (plan_fault){.node = node, .resource = use->resource, .access = use->access};
        return planner->spans.failed ? TUFF_ERROR_HOST_MEMORY : TUFF_ERROR_UNWRITTEN;
    }
    plan_warning *warning = ARRAY_PUSH(planner->allocator, &planner->plan.warnings);
    if (!warning) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    *warning = (plan_warning){.node = node, .resource = use->resource, .access = use->access};
    return TUFF_OK;
}

/* Raises `level` to the first at which all uses of a node can run, and finds those that meet nothing written. */
static tuff_result check_uses(planner *planner, uint32_t index, uint32_t *level) {
    const plan *plan = &planner->plan;
    const plan_node *node = &plan->nodes.items[index];
    bool part_has_contents = false; /* an earlier use of the same part has found something */
    for (plan_use *use = first_use(plan, index), *end = end_use(plan, index); use != end; use++) {
        bool written = constrain(planner, node, use, level);
        if (!written) {
            if (!part_has_contents && !(use->access & ACCESS_WRITES) &&
                !(use->flags & (USE_MAY_BE_UNWRITTEN | USE_GOES_ON))) {
                TRY(report_unwritten(planner, index, use));
            }
            if (!(plan->debug & TUFF_DEBUG_POISON)) {
                use->flags |= USE_UNDEFINED;
            }
        }
        part_has_contents = (part_has_contents || written) && (use->flags & USE_GOES_ON);
    }
    return TUFF_OK;
}

static NOINLINE void join_wide(span_map *map, span *first, uint64_t end) {
    for (const span *s = first; s; s = spans_next(s, end)) {
        first->state.order.read_level = MAX(first->state.order.read_level, s->state.order.read_level);
        first->state.order.write_level = MAX(first->state.order.write_level, s->state.order.write_level);
        first->state.order.written |= s->state.order.written;
        first->state.order.written_in_pass |= s->state.order.written_in_pass;
    }
    spans_join(map, first, end);
}

/* Leaves a node on the spans that it uses. Its render pass, if it has joined one, goes back to `pass_place`. */
static void occupy(planner *planner, uint32_t place, uint32_t pass_place) {
    const plan *plan = &planner->plan;
    const plan_node *node = node_at(plan, place);
    const uint32_t level = node->level;
    for (const plan_use *use = plan->uses.items + node->first_use, *end = use + node->use_count; use != end; use++) {
        uint16_t wanted = wanted_arrangement(plan, node, use);
        bool writes = orders_as_write(use);
        uint32_t count = 0;
        span *first = open_use(planner, use);
        for (span *s = first; s; s = spans_next(s, use->end), count++) {
            order_state *state = &s->state.order;
            if (writes || rearranges(s, wanted)) {
                state->read_level = level + writes;
            }
            if (writes || wanted) {
                state->arrangement = wanted;
            }
            state->write_level = MAX(state->write_level, level + 1);
            state->written_in_pass = writes || (state->written_in_pass && state->last_place >= pass_place);
            state->last_place = place;
            state->written = written_after(use, state->written);
        }
        if (UNLIKELY(count > WIDE_USE) && node->kind != NODE_HOST) {
            join_wide(&planner->maps.items[use->resource], first, use->end);
        }
    }
}

/* The levels of the spans follow a unit that has moved. Any of its reads may have changed a layout, so later readers
 * stay at its level or after. */
static NOINLINE void raise_spans(planner *planner, const unit *raised) {
    const plan *plan = &planner->plan;
    for (uint32_t place = raised->first_place; place < raised->end_place; place++) {
        plan_node *node = node_at(plan, place);
        node->level = raised->level;
        for (const plan_use *use = plan->uses.items + node->first_use, *end = use + node->use_count; use != end;
             use++) {
            for (span *s = open_use(planner, use); s; s = spans_next(s, use->end)) {
                order_state *state = &s->state.order;
                state->write_level = MAX(state->write_level, raised->level + 1);
                if (orders_as_write(use) || use->layout) {
                    state->read_level = MAX(state->read_level, raised->level + orders_as_write(use));
                }
            }
        }
    }
}

/* Makes the level of the open unit final. */
static void close_unit(orderer *orderer) {
    plan *plan = &orderer->planner->plan;
    unit *open = &orderer->open;
    if (open->first_place == open->end_place) {
        return;
    }
    if (UNLIKELY(open->raised)) {
        raise_spans(orderer->planner, open);
    }
    queue_order *queue = &orderer->queues[node_at(plan, open->first_place)->queue];
    queue->end_level = MAX(queue->end_level, open->level + 1);
    if (UNLIKELY(open->crossing)) {
        if (open->crossing & CROSSING_SIGNALS) {
            queue->after_signal = open->level + 1;
        }
        // Such a release is a wait and a signal of its own, on whichever queue has the image.
        for (uint32_t i = 0; (open->crossing & CROSSING_LATE_RELEASE) && i < plan->queue_count; i++) {
            orderer->queues[i].after_signal = MAX(orderer->queues[i].after_signal, open->level + 1);
        }
        if (open->crossing & CROSSING_PRODUCES) {
            orderer->after_producers = MAX(orderer->after_producers, open->level + 1);
        }
        if (open->crossing & (CROSSING_WAITS | CROSSING_PRODUCES)) {
            queue->crossing_level = open->level;
        }
    }
    orderer->latest_level = open->level;
    open->first_place = open->end_place;
}

/* Returns the level of the last node to use anything that this one does. */
static NOINLINE uint32_t level_of_earlier_uses(planner *planner, const plan_node *node) {
    uint32_t end_level = 1;
    for (const plan_use *use = planner->plan.uses.items + node->first_use, *end = use + node->use_count; use != end;
         use++) {
        for (const span *s = open_use(planner, use); s; s = spans_next(s, use->end)) {
            end_level = MAX(end_level, s->state.order.write_level);
        }
    }
    return end_level - 1;
}

/* Returns the first level that a node's queue and the debug switches allow. */
static uint32_t first_level_on_queue(const orderer *orderer, const plan_node *node, uint8_t crossing) {
    const plan *plan = &orderer->planner->plan;
    const queue_order *queue = &orderer->queues[node->queue];
    uint32_t level = queue->after_signal;
    if (UNLIKELY(crossing)) {
        level = MAX(level, crossing & CROSSING_WAITS ? queue->end_level : queue->crossing_level);
        if (crossing & CROSSING_CONSUMES) {
            level = MAX(level, orderer->after_producers);
        }
        if (crossing & CROSSING_LAST_READ) {
            level = MAX(level, level_of_earlier_uses(orderer->planner, node));
        }
    }
    if (UNLIKELY(plan->debug & (TUFF_DEBUG_NO_REORDER | TUFF_DEBUG_SERIALIZE))) {
        level = MAX(level, plan->debug & TUFF_DEBUG_SERIALIZE ? plan->level_count : orderer->latest_level);
    }
    return level;
}

/* Whether the nodes from one place to another were the last to use all cells of a use. */
static bool last_used_by(planner *planner, const plan_use *use, uint32_t first_place, uint32_t last_place) {
    for (const span *s = open_use(planner, use); s; s = spans_next(s, use->end)) {
        if (s->state.order.last_place < first_place || s->state.order.last_place > last_place) {
            return false;
        }
    }
    return true;
}

/* Whether a use would need a barrier after those same nodes. */
static bool conflicts_with(planner *planner, const plan_node *node, const plan_use *use, uint32_t first_place,
                           uint32_t last_place) {
    uint16_t wanted = wanted_arrangement(&planner->plan, node, use);
    for (const span *s = open_use(planner, use); s; s = spans_next(s, use->end)) {
        const order_state *state = &s->state.order;
        if (state->last_place >= first_place && state->last_place <= last_place &&
            (state->written_in_pass || orders_as_write(use) || rearranges(s, wanted))) {
            return true;
        }
    }
    return false;
}

/* A pass with read-only depth may also read it in a shader. In the general layout, only the accesses tell a follower
 * that writes it from one that does not. */
static bool continues_attachment(const plan_use *leader, const plan_use *follower) {
    bool starts_writing = (follower->access & ACCESS_WRITES) && !(leader->access & ACCESS_WRITES);
    return (leader->flags & USE_ATTACHMENT) && leader->slot == follower->slot && leader->layout == follower->layout &&
           !starts_writing && !(follower->flags & USE_OVERWRITES);
}

/* Whether a render pass can go on in the one that has the places from `first_place` to `leader_place`. If so, it
 * raises `level` to the first at which all that it needs besides the attachments is ready. */
static bool can_join(planner *planner, const plan_node *node, uint32_t first_place, uint32_t leader_place,
                     uint32_t *level) {
    const plan *plan = &planner->plan;
    const plan_node *leader = node_at(plan, leader_place);
    if (leader->target != node->target || leader->queue != node->queue || leader->follower != NO_INDEX) {
        return false;
    }
    const plan_use *uses = plan->uses.items + node->first_use, *theirs = plan->uses.items + leader->first_use;
    uint32_t shared = 0;
    for (uint32_t i = 0; i < node->use_count; i++) {
        const plan_use *use = &uses[i];
        if ((use->flags & USE_ATTACHMENT) && use->slot < SLOT_RESOLVE) {
            if (i >= leader->use_count || !continues_attachment(&theirs[i], use) ||
                !last_used_by(planner, use, leader_place, leader_place)) {
                return false;
            }
            shared++;
        } else if ((use->access & ~ACCESS_ORDER) || !last_used_by(planner, use, first_place, leader_place)) {
            if (conflicts_with(planner, node, use, first_place, leader_place)) {
                return false;
            }
            (void)constrain(planner, node, use, level);
        }
    }
    bool leader_has_more = shared < leader->use_count && (theirs[shared].flags & USE_ATTACHMENT);
    return shared && !leader_has_more;
}

static void join(plan *plan, uint32_t leader_place, uint32_t place) {
    node_at(plan, leader_place)->follower = plan->needed.items[place];
    node_at(plan, place)->flags |= NODE_JOINED;
    plan->merged++;
}

/* Has a render pass go on in the open unit, which moves to a later level if the pass needs that. */
static NOINLINE bool join_open_unit(orderer *orderer, uint32_t place, uint8_t crossing, uint32_t level) {
    plan *plan = &orderer->planner->plan;
    plan_node *node = node_at(plan, place);
    unit *open = &orderer->open;
    if (!can_join(orderer->planner, node, open->first_place, place - 1, &level)) {
        return false;
    }
    level = MAX(level, first_level_on_queue(orderer, node, crossing));
    join(plan, place - 1, place);
    open->raised |= level > open->level;
    open->level = node->level = MAX(open->level, level);
    open->crossing |= crossing;
    open->end_place++;
    return true;
}

/* Has a render pass go on in the last to use its attachments, across other work, if all that it needs is ready by then.
 */
static NOINLINE bool join_earlier_pass(planner *planner, uint32_t place, uint32_t level) {
    plan *plan = &planner->plan;
    plan_node *node = node_at(plan, place);
    const span *first = open_use(planner, &plan->uses.items[node->first_use]);
    uint32_t leader_place = first ? first->state.order.last_place : NO_INDEX;
    if (leader_place == NO_INDEX || !can_join(planner, node, leader_place, leader_place, &level) ||
        level > node_at(plan, leader_place)->level) {
        return false;
    }
    join(plan, leader_place, place);
    node->level = node_at(plan, leader_place)->level;
    return true;
}

static bool may_join(const plan *plan, const plan_node *node, uint8_t crossing) {
    if ((node->flags & NODE_WAITS_ALONE) && (crossing & CROSSING_WAITS)) {
        return false;
    }
    return node->target && node->use_count && !(node->flags & NODE_CANNOT_JOIN) &&
           !(plan->debug & (TUFF_DEBUG_NO_MERGE | TUFF_DEBUG_SERIALIZE));
}

static tuff_result place_node(orderer *orderer, uint32_t place) {
    planner *planner = orderer->planner;
    plan *plan = &planner->plan;
    plan_node *node = node_at(plan, place);
    unit *open = &orderer->open;
    const uint8_t crossing = orderer->crossings->flags ? orderer->crossings->flags[place] : 0;
    const bool joins = may_join(plan, node, crossing);
    uint32_t least_level = phases_enter(&orderer->phases, plan, place), level = 0;

    bool follows_its_target = open->first_place != open->end_place && node_at(plan, place - 1)->target == node->target;
    if (joins && follows_its_target && join_open_unit(orderer, place, crossing, least_level)) {
        TRY(check_uses(planner, plan->needed.items[place], &level));
    } else {
        close_unit(orderer);
        level = least_level = MAX(least_level, first_level_on_queue(orderer, node, crossing));
        TRY(check_uses(planner, plan->needed.items[place], &level));
        if (joins && !crossing && !(plan->debug & TUFF_DEBUG_NO_REORDER) &&
            join_earlier_pass(planner, place, least_level)) {
            occupy(planner, place, place);
            return TUFF_OK;
        }
        node->level = level;
        *open = (unit){.first_place = place, .end_place = place + 1, .level = level, .crossing = crossing};
    }
    plan->level_count = MAX(plan->level_count, node->level + 1);
    occupy(planner, place, open->first_place);
    return TUFF_OK;
}

/* A counting sort by level and queue, which keeps call order within each. */
static tuff_result list_steps(planner *planner) {
    plan *plan = &planner->plan;
    const uint32_t queues = highest_bit(planner->queues) + 1;
    const size_t keys = (size_t)plan->level_count * queues + 1;
    uint32_t *starts = arena_allocate_zeroed(&planner->spans.arena, keys * sizeof *starts);
    if (!starts || !ARRAY_RESERVE(planner->allocator, &plan->steps, plan->needed.count)) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    for (uint32_t i = 0; i < plan->needed.count; i++) {
        const plan_node *node = node_at(plan, i);
        starts[(size_t)node->level * queues + node->queue + 1] += node->kind != NODE_HOST;
    }
    for (size_t key = 1; key < keys; key++) {
        starts[key] += starts[key - 1];
    }
    plan->steps.count = starts[keys - 1];
    for (uint32_t i = 0; i < plan->needed.count; i++) {
        const plan_node *node = node_at(plan, i);
        if (node->kind != NODE_HOST && !(node->flags & NODE_JOINED)) {
            uint32_t *next = &starts[(size_t)node->level * queues + node->queue];
            for (uint32_t j = plan->needed.items[i]; j != NO_INDEX; j = plan->nodes.items[j].follower) {
                plan->steps.items[(*next)++] = j;
            }
        }
    }
    return TUFF_OK;
}

tuff_result schedule_order(planner *planner, const crossings *crossings) {
    orderer orderer = {.planner = planner, .crossings = crossings};
    TRY(phases_start(planner, &orderer.phases));
    start_maps(planner);
    for (uint32_t place = 0; place < planner->plan.needed.count; place++) {
        TRY(place_node(&orderer, place));
    }
    close_unit(&orderer);
    TRY(planner_status(planner));
    return list_steps(planner);
}
