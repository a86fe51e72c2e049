/* Gives each node the earliest level at which it can run, so that one barrier call serves a whole level.
 *
 * Left alone, that would start every independent chain at once, and leave aliasing nothing to share. So call order is
 * cut into windows, in each of which all transient memory fits a budget near what call order itself needs, and no
 * resource is born before the levels of its window. */
#include "plan/planner.h"

/* The budget is the peak of call order, and a fifth more or this much more. */
#define LEAST_SLACK (1u << 20)

typedef struct orderer {
    planner *planner;
    uint64_t budget; /* 0: there are no windows */
    uint64_t live_bytes, window_bytes;
    uint32_t floor;      /* the first level of the window */
    uint32_t last_level; /* of the node before */
    /* Windows matter only once a node moves. At the first that could, it gives up with TUFF_NOT_READY. */
    bool must_keep_order;
} orderer;

static uint64_t transient_bytes(const plan_resource *resource) {
    return resource->flags & RESOURCE_TRANSIENT ? resource->bytes : 0;
}

static NOINLINE void load_written(planner *planner, uint32_t index) {
    const plan_resource *resource = &planner->plan.resources.items[index];
    span_map *map = &planner->maps.items[index];
    bool assumed = resource->flags & RESOURCE_ASSUME_WRITTEN;
    uint32_t count = resource->state && !assumed ? resource->state->count : 0;
    bool written = count ? resource->state->entries[0].written : assumed;
    spans_init(map, (span_state){.order = {.last_node = NO_INDEX, .written = written}});
    for (uint32_t i = 1; i < count; i++) {
        const state_entry *entry = &resource->state->entries[i];
        span *rest = entry->written == written
                         ? NULL
                         : spans_split(map, &planner->spans, entry->begin, resource->extent, resource->extent);
        written = entry->written;
        if (rest) {
            rest->state.order.written = written;
        }
    }
}

/* Leaves in `scratch[0]` of each resource the place in `needed` of its last use, or NO_INDEX if it never dies. */
static uint64_t find_budget(planner *planner) {
    const plan *plan = &planner->plan;
    uint64_t live = 0, peak = 0;
    for (uint32_t i = 0; i < plan->resources.count; i++) {
        plan_resource *resource = &plan->resources.items[i];
        bool kept = resource->flags & RESOURCE_REMEMBERED;
        resource->scratch[0] = NO_INDEX;
        resource->scratch[1] = kept;
        live += kept && resource->access ? transient_bytes(resource) : 0;
    }
    // Going backwards, a resource appears at its last use and goes after its first, which `last_level` counts down to.
    for (uint32_t i = plan->needed.count; i-- > 0;) {
        const plan_node *node = &plan->nodes.items[plan->needed.items[i]];
        uint64_t born = 0;
        for (const plan_use *use = plan->uses.items + node->first_use, *end = use + node->use_count; use != end;
             use++) {
            plan_resource *resource = &plan->resources.items[use->resource];
            if (!resource->scratch[1]) {
                resource->scratch[0] = i;
                resource->scratch[1] = 1;
                live += transient_bytes(resource);
            }
            born += --resource->last_level ? 0 : transient_bytes(resource);
        }
        peak = MAX(peak, live);
        live -= born;
    }
    return peak + MAX(peak / 5, LEAST_SLACK);
}

static void count_uses(const plan *plan) {
    for (uint32_t i = 0; i < plan->needed.count; i++) {
        const plan_node *node = &plan->nodes.items[plan->needed.items[i]];
        for (uint32_t j = 0; j < node->use_count; j++) {
            plan->resources.items[plan->uses.items[node->first_use + j].resource].last_level++;
        }
    }
}

/* Returns the first level that the node's transient resources allow. `scratch[1]` of one is that level, plus 2, once it
 * is born. */
static uint32_t enter_window(orderer *orderer, const plan_node *node, uint32_t place) {
    const plan *plan = &orderer->planner->plan;
    const plan_use *first = plan->uses.items + node->first_use, *end = first + node->use_count;
    uint64_t born = 0, dying = 0;
    for (const plan_use *use = first; use != end; use++) {
        plan_resource *resource = &plan->resources.items[use->resource];
        if (resource->scratch[1] == 1) {
            resource->scratch[1] = 0;
            born += transient_bytes(resource);
        }
        if (resource->scratch[0] == place) {
            resource->scratch[0] = NO_INDEX;
            dying += transient_bytes(resource);
        }
    }
    if (born && orderer->window_bytes + born > orderer->budget) {
        orderer->floor = plan->level_count;
        orderer->window_bytes = orderer->live_bytes;
    }
    orderer->window_bytes += born;
    orderer->live_bytes += born - dying;
    uint32_t level = 0;
    for (const plan_use *use = first; use != end; use++) {
        plan_resource *resource = &plan->resources.items[use->resource];
        if (!resource->scratch[1]) {
            resource->scratch[1] = 2 + (resource->flags & RESOURCE_TRANSIENT ? orderer->floor : 0);
        }
        level = MAX(level, resource->scratch[1] - 2);
    }
    return level;
}

/* Readers can share a level only if they agree in this, since a change of layout or of owner is a write. */
static uint16_t arrangement(const plan *plan, const plan_node *node, const plan_use *use) {
    if (!use->layout) {
        return 0;
    }
    bool owned = plan->resources.items[use->resource].flags & RESOURCE_EXCLUSIVE;
    return (uint16_t)(use->layout | (owned ? plan->queues[node->queue].family << 8 : 0));
}

static bool rearranges(const span *s, uint16_t wanted) {
    return wanted && s->state.order.arrangement && s->state.order.arrangement != wanted;
}

/* Raises `level` to the first at which the use can run, and returns whether anything under it was written. */
static bool constrain(planner *planner, const plan_node *node, const plan_use *use, uint32_t *level) {
    uint16_t wanted = arrangement(&planner->plan, node, use);
    bool writes = orders_as_write(use), written = false;
    for (const span *s = open_use(planner, use); s; s = spans_next(s, use->end)) {
        *level = MAX(*level, writes || rearranges(s, wanted) ? s->state.order.write_level : s->state.order.read_level);
        written |= s->state.order.written;
    }
    return written;
}

static bool last_used_by(planner *planner, const plan_use *use, uint32_t node) {
    for (const span *s = open_use(planner, use); s; s = spans_next(s, use->end)) {
        if (s->state.order.last_node != node) {
            return false;
        }
    }
    return true;
}

/* A pass with read-only depth may also read it in a shader. In the general layout, only this tells the two apart. */
static bool starts_writing(const plan_use *leader, const plan_use *follower) {
    return (follower->access & ACCESS_WRITES) && !(leader->access & ACCESS_WRITES);
}

/* Returns the render pass that this one can go on in: the last to use its attachments, if they are the same ones and
 * all else that it needs is ready by then. */
static NOINLINE uint32_t find_leader(planner *planner, const plan_node *node, uint32_t least_level) {
    const plan *plan = &planner->plan;
    const plan_use *uses = plan->uses.items + node->first_use;
    const span *first = node->use_count && (uses->flags & USE_ATTACHMENT) ? open_use(planner, uses) : NULL;
    if (!first || first->state.order.last_node == NO_INDEX || (node->flags & NODE_CANNOT_JOIN)) {
        return NO_INDEX;
    }
    uint32_t index = first->state.order.last_node;
    const plan_node *leader = &plan->nodes.items[index];
    if (leader->target != node->target || leader->queue != node->queue || leader->follower != NO_INDEX) {
        return NO_INDEX;
    }
    const plan_use *theirs = plan->uses.items + leader->first_use;
    uint32_t shared = 0;
    for (uint32_t i = 0; i < node->use_count; i++) {
        const plan_use *use = &uses[i];
        if ((use->flags & USE_ATTACHMENT) && use->slot < SLOT_RESOLVE) {
            if (i >= leader->use_count || !(theirs[i].flags & USE_ATTACHMENT) || theirs[i].slot != use->slot ||
                theirs[i].layout != use->layout || starts_writing(&theirs[i], use) || (use->flags & USE_OVERWRITES) ||
                !last_used_by(planner, use, index)) {
                return NO_INDEX;
            }
            shared++;
        } else if ((use->access & ~ACCESS_ORDER) || !last_used_by(planner, use, index)) {
            (void)constrain(planner, node, use, &least_level);
        }
    }
    bool leader_has_more = shared < leader->use_count && (theirs[shared].flags & USE_ATTACHMENT);
    return least_level <= leader->level && !leader_has_more ? index : NO_INDEX;
}

static NOINLINE void join_wide(span_map *map, span *first, uint64_t end) {
    for (const span *s = first; s; s = spans_next(s, end)) {
        first->state.order.read_level = MAX(first->state.order.read_level, s->state.order.read_level);
        first->state.order.write_level = MAX(first->state.order.write_level, s->state.order.write_level);
        first->state.order.written |= s->state.order.written;
    }
    spans_join(map, first, end);
}

static void occupy(planner *planner, uint32_t index, const plan_node *node, const plan_use *use) {
    uint16_t wanted = arrangement(&planner->plan, node, use);
    uint32_t level = node->level, count = 0;
    bool writes = orders_as_write(use);
    bool fills = (use->access & ACCESS_WRITES) && !(use->flags & USE_NO_CONTENT);
    span *first = open_use(planner, use);
    for (span *s = first; s; s = spans_next(s, use->end), count++) {
        if (writes || rearranges(s, wanted)) {
            s->state.order.read_level = level + writes;
        }
        s->state.order.write_level = MAX(s->state.order.write_level, level + 1);
        s->state.order.arrangement = wanted || writes ? wanted : s->state.order.arrangement;
        s->state.order.last_node = index;
        s->state.order.written = (s->state.order.written || fills) && !(use->flags & USE_DISCARD);
    }
    if (UNLIKELY(count > WIDE_USE) && node->kind != NODE_HOST) {
        join_wide(&planner->maps.items[use->resource], first, use->end);
    }
    plan_resource *resource = &planner->plan.resources.items[use->resource];
    if (use->access & ~(ACCESS_ORDER | TUFF_ACCESS_HOST_RW)) {
        resource->first_level = MIN(resource->first_level, level);
        resource->last_level = MAX(resource->last_level, level);
    }
}

/* place_node() for the plain nodes from `place` on that have what they read. Returns the place of the first other, of
 * which it has changed nothing that place_node() would not. */
static NOINLINE uint32_t place_plain_nodes(const orderer *orderer, uint32_t place) {
    plan *plan = &orderer->planner->plan;
    span_map *maps = orderer->planner->maps.items;
    plan_resource *resources = plan->resources.items;
    for (; place < plan->needed.count; place++) {
        const uint32_t index = plan->needed.items[place];
        plan_node *node = &plan->nodes.items[index];
        plan_use *first = plan->uses.items + node->first_use, *end = first + node->use_count;
        if (!(node->flags & NODE_PLAIN)) {
            return place;
        }
        uint32_t level = 0;
        for (plan_use *use = first; use != end; use++) {
            const span *only = &maps[use->resource].first;
            if (only->next) {
                return place;
            }
            if (use->access & ACCESS_WRITES) {
                level = MAX(level, only->state.order.write_level);
                use->flags |= only->state.order.written ? 0 : USE_UNDEFINED;
            } else if (only->state.order.written) {
                level = MAX(level, only->state.order.read_level);
            } else {
                return place;
            }
        }
        if (level >= plan->level_count) {
            plan->level_count = level + 1;
        } else if (orderer->must_keep_order) {
            return place;
        }
        node->level = level;
        for (const plan_use *use = first; use != end; use++) {
            span *only = &maps[use->resource].first;
            plan_resource *resource = &resources[use->resource];
            resource->first_level = MIN(resource->first_level, level);
            resource->last_level = MAX(resource->last_level, level);
            only->state.order.last_node = index;
            only->state.order.write_level = MAX(only->state.order.write_level, level + 1);
            if (use->access & ACCESS_WRITES) {
                only->state.order.read_level = level + 1;
                only->state.order.written = true;
            }
        }
    }
    return place;
}

static NOINLINE tuff_result place_node(orderer *orderer, uint32_t place) {
    planner *planner = orderer->planner;
    plan *plan = &planner->plan;
    uint32_t index = plan->needed.items[place];
    plan_node *node = &plan->nodes.items[index];
    plan_use *first = plan->uses.items + node->first_use, *end = first + node->use_count;

    uint32_t least_level = orderer->budget ? enter_window(orderer, node, place) : 0;
    if (UNLIKELY(plan->debug & (TUFF_DEBUG_NO_REORDER | TUFF_DEBUG_SERIALIZE))) {
        least_level = plan->debug & TUFF_DEBUG_SERIALIZE ? plan->level_count : orderer->last_level;
    }
    uint32_t level = least_level;
    const plan_use *written = NULL; /* the latest that finds something, or that continues a part which has */
    for (plan_use *use = first; use != end; use++) {
        if (constrain(planner, node, use, &level)) {
            written = use;
            continue;
        }
        written = written && written + 1 == use && (written->flags & USE_GOES_ON) ? use : NULL;
        if (!written && !(use->access & ACCESS_WRITES) && !(use->flags & (USE_MAY_BE_UNWRITTEN | USE_GOES_ON)) &&
            !planner->spans.failed) {
            planner->fault = (plan_fault){.node = index, .resource = use->resource, .access = use->access};
            return TUFF_ERROR_UNWRITTEN;
        }
        use->flags |= plan->debug & TUFF_DEBUG_POISON ? 0 : USE_UNDEFINED;
    }
    if (orderer->must_keep_order && (level < plan->level_count || node->target)) {
        return TUFF_NOT_READY;
    }
    uint32_t leader =
        node->target && !(plan->debug & TUFF_DEBUG_NO_MERGE) ? find_leader(planner, node, least_level) : NO_INDEX;
    if (leader != NO_INDEX && (!(plan->debug & TUFF_DEBUG_NO_REORDER) || leader == plan->needed.items[place - 1])) {
        level = plan->nodes.items[leader].level;
        plan->nodes.items[leader].follower = index;
        node->flags |= NODE_JOINED;
        plan->merged++;
    }
    node->level = orderer->last_level = level;
    plan->level_count = MAX(plan->level_count, level + 1);
    for (const plan_use *use = first; use != end; use++) {
        occupy(planner, index, node, use);
    }
    return TUFF_OK;
}

/* A counting sort by level and queue, which keeps call order within each. */
static tuff_result list_steps(planner *planner) {
    plan *plan = &planner->plan;
    uint32_t queues = planner->traits & TRAIT_QUEUE_CHOICE ? plan->queue_count : 1;
    uint64_t keys = (uint64_t)plan->level_count * queues + 1;
    if (!ARRAY_RESERVE(planner->allocator, &planner->indices, keys) ||
        !ARRAY_RESERVE(planner->allocator, &plan->steps, plan->needed.count)) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    // No node skips a level, so with as many levels as nodes each is one past the node before it.
    if (plan->level_count && plan->level_count == plan->needed.count && !(planner->traits & TRAIT_HOST)) {
        plan->steps.count = plan->needed.count;
        memcpy(plan->steps.items, plan->needed.items, plan->needed.count * sizeof *plan->steps.items);
        return TUFF_OK;
    }
    uint32_t *starts = memset(planner->indices.items, 0, (size_t)keys * sizeof(uint32_t));
    for (uint32_t i = 0; i < plan->needed.count; i++) {
        const plan_node *node = &plan->nodes.items[plan->needed.items[i]];
        starts[(size_t)node->level * queues + node->queue + 1] += node->kind != NODE_HOST;
    }
    for (uint64_t key = 1; key < keys; key++) {
        starts[key] += starts[key - 1];
    }
    plan->steps.count = starts[keys - 1];
    for (uint32_t i = 0; i < plan->needed.count; i++) {
        const plan_node *node = &plan->nodes.items[plan->needed.items[i]];
        if (node->kind != NODE_HOST && !(node->flags & NODE_JOINED)) {
            uint32_t *next = &starts[(size_t)node->level * queues + node->queue];
            for (uint32_t j = plan->needed.items[i]; j != NO_INDEX; j = plan->nodes.items[j].follower) {
                plan->steps.items[(*next)++] = j;
            }
        }
    }
    return TUFF_OK;
}

/* Returns the bytes of all transient resources. */
static uint64_t start_ordering(planner *planner) {
    plan *plan = &planner->plan;
    uint64_t all_bytes = 0;
    plan->level_count = 0;
    plan_resource *resource = plan->resources.items;
    span_map *map = planner->maps.items;
    for (uint32_t i = 0, count = plan->resources.count; i < count; i++, resource++, map++) {
        resource->first_level = NO_INDEX;
        resource->last_level = 0;
        if (UNLIKELY(!resource->access)) {
            continue;
        }
        if (LIKELY(resource->flags == RESOURCE_TRANSIENT && !resource->state)) {
            all_bytes += resource->bytes;
            spans_init(map, (span_state){.order = {.last_node = NO_INDEX}});
        } else {
            all_bytes += transient_bytes(resource);
            load_written(planner, i);
        }
    }
    return all_bytes;
}

static tuff_result place_nodes(orderer *orderer) {
    const plan *plan = &orderer->planner->plan;
    bool plainly =
        !orderer->budget && !(plan->debug & (TUFF_DEBUG_NO_REORDER | TUFF_DEBUG_SERIALIZE | TUFF_DEBUG_POISON));
    for (uint32_t i = 0; i < plan->needed.count; i++) {
        i = plainly && (plan->nodes.items[plan->needed.items[i]].flags & NODE_PLAIN) ? place_plain_nodes(orderer, i)
                                                                                     : i;
        TRY(i < plan->needed.count ? place_node(orderer, i) : TUFF_OK);
    }
    return TUFF_OK;
}

tuff_result planner_order(planner *planner) {
    plan *plan = &planner->plan;
    bool may_need_windows = start_ordering(planner) > LEAST_SLACK && !(plan->debug & TUFF_DEBUG_NO_ALIAS);
    tuff_result result = place_nodes(&(orderer){.planner = planner, .must_keep_order = may_need_windows});
    if (result == TUFF_NOT_READY) {
        start_ordering(planner);
        count_uses(plan);
        result = place_nodes(&(orderer){.planner = planner, .budget = find_budget(planner)});
    }
    TRY(result);
    TRY(planner_status(planner));
    return list_steps(planner);
}
