/* Decides which nodes run, in one sweep from the last to the first. */
#include "plan/planner.h"

/* What the nodes after this point do with the contents of a span. In order: joining spans takes the greatest. */
enum {
    CONTENTS_DEAD,
    CONTENTS_UNKNOWN,
    CONTENTS_LIVE
};

typedef struct culler {
    planner *planner;
    uint32_t *needed; /* the list, which grows from its end */
    bool heap_read_later, member_written_later;
} culler;

/* Gives the liveliest contents under a use, and whether a node that runs writes there later. */
static cull_state survey(const culler *culler, const plan_use *use) {
    planner *planner = culler->planner;
    cull_state all = {.contents = CONTENTS_DEAD};
    uint32_t count = 0;
    span *first = open_use(planner, use);
    for (const span *s = first; s; s = spans_next(s, use->end), count++) {
        all.contents = MAX(all.contents, s->state.cull.contents);
        all.written_later |= s->state.cull.written_later;
    }
    if (UNLIKELY(count > WIDE_USE)) {
        first->state.cull = all;
        spans_join(&planner->maps.items[use->resource], first, use->end);
    }
    if (culler->heap_read_later && (planner->plan.resources.items[use->resource].flags & RESOURCE_HEAP_MEMBER)) {
        all.contents = CONTENTS_LIVE;
    }
    return all;
}

static node_fate judge(const culler *culler, const plan_node *node) {
    const plan *plan = &culler->planner->plan;
    const bool keep_all = plan->debug & TUFF_DEBUG_NO_CULL;
    uint32_t outputs = CONTENTS_DEAD;
    bool cannot_wait = false;
    for (plan_use *use = plan->uses.items + node->first_use, *end = use + node->use_count; use != end; use++) {
        cull_state after = survey(culler, use);
        cannot_wait |= after.written_later;
        if (orders_as_write(use)) {
            outputs = MAX(outputs, after.contents);
            if (UNLIKELY(after.contents == CONTENTS_DEAD) && !keep_all) {
                use->flags |= USE_UNREAD;
            }
        }
    }
    if (LIKELY(outputs == CONTENTS_LIVE) || (node->flags & NODE_ROOT)) {
        return FATE_RUNS;
    }
    if (keep_all || (node->flags & NODE_FINAL_ROOT)) {
        outputs = plan->final ? CONTENTS_LIVE : CONTENTS_UNKNOWN;
    }
    cannot_wait |= (node->flags & NODE_READS_HEAP) && culler->member_written_later;
    return outputs == CONTENTS_DEAD ? FATE_CULLED : outputs == CONTENTS_LIVE || cannot_wait ? FATE_RUNS : FATE_PENDING;
}

/* Turns the state after a node that runs into that before it. */
static void step_back(culler *culler, const plan_node *node) {
    const plan *plan = &culler->planner->plan;
    for (const plan_use *use = plan->uses.items + node->first_use, *end = use + node->use_count; use != end; use++) {
        plan_resource *resource = &plan->resources.items[use->resource];
        bool writes = orders_as_write(use), reads = (use->access & ACCESS_READS) || (use->flags & USE_RELEASE);
        resource->access |= use->access;
        culler->member_written_later |= writes && (resource->flags & RESOURCE_HEAP_MEMBER);
        for (span *s = open_use(culler->planner, use); s; s = spans_next(s, use->end)) {
            if (use->flags & USE_OVERWRITES) {
                s->state.cull.contents = CONTENTS_DEAD;
            } else if (reads || s->state.cull.contents == CONTENTS_UNKNOWN) {
                s->state.cull.contents = CONTENTS_LIVE;
            }
            s->state.cull.written_later |= writes;
        }
    }
    culler->heap_read_later |= (node->flags & NODE_READS_HEAP) != 0;
}

/* judge() and step_back() for the plain nodes before `end` whose outputs are all live. Returns the first of them, or
 * `end`. */
static NOINLINE uint32_t keep_plain_nodes(culler *culler, uint32_t end) {
    const plan *plan = &culler->planner->plan;
    span_map *maps = culler->planner->maps.items;
    plan_resource *resources = plan->resources.items;
    const plan_use *uses = plan->uses.items;
    for (plan_node *node = plan->nodes.items + end; end && ((--node)->flags & NODE_PLAIN); end--) {
        const plan_use *first = uses + node->first_use, *last = first + node->use_count;
        tuff_access all = 0;
        for (const plan_use *use = first; use != last; use++) {
            const span *only = &maps[use->resource].first;
            if (only->next || ((use->access & ACCESS_WRITES) && only->state.cull.contents != CONTENTS_LIVE)) {
                return end;
            }
            all |= use->access;
        }
        if (!(all & ACCESS_WRITES)) {
            return end;
        }
        for (const plan_use *use = first; use != last; use++) {
            cull_state *state = &maps[use->resource].first.state.cull;
            resources[use->resource].access |= use->access;
            state->contents = CONTENTS_LIVE;
            state->written_later |= (use->access & ACCESS_WRITES) != 0;
        }
        node->fate = FATE_RUNS;
        *--culler->needed = end - 1;
    }
    return end;
}

static void mark_pending(const plan *plan, const plan_node *node) {
    for (const plan_use *use = plan->uses.items + node->first_use, *end = use + node->use_count; use != end; use++) {
        // A discard needs no memory, unless poison is to follow it.
        bool idle = (use->flags & USE_DISCARD) && !(plan->debug & TUFF_DEBUG_POISON);
        plan->resources.items[use->resource].flags |= idle ? 0 : RESOURCE_PENDING;
    }
}

static void cull_node(culler *culler, uint32_t index) {
    plan *plan = &culler->planner->plan;
    plan_node *node = &plan->nodes.items[index];
    node->fate = (uint8_t)judge(culler, node);
    if (node->fate == FATE_RUNS) {
        step_back(culler, node);
        *--culler->needed = index;
    } else if (node->fate == FATE_PENDING) {
        mark_pending(plan, node);
    } else {
        plan->culled++;
    }
}

static void start_culling(planner *planner) {
    plan *plan = &planner->plan;
    const plan_resource *resource = plan->resources.items;
    span_map *map = planner->maps.items;
    const bool final = plan->final;
    for (uint32_t i = 0, count = plan->resources.count; i < count; i++, resource++, map++) {
        spans_init(map, (span_state){.cull = {.contents = CONTENTS_DEAD}});
        if (resource->flags != RESOURCE_TRANSIENT || !final) {
            map->first.state.cull.contents = !final                               ? CONTENTS_UNKNOWN
                                             : resource->flags & RESOURCE_LASTING ? CONTENTS_LIVE
                                                                                  : CONTENTS_DEAD;
            plan->notable.items[plan->notable.count++] = i;
            planner->traits |= resource->resting ? TRAIT_RESTING : 0;
        }
    }
}

tuff_result planner_cull(planner *planner) {
    plan *plan = &planner->plan;
    if (!ARRAY_RESERVE(planner->allocator, &planner->maps, plan->resources.count) ||
        !ARRAY_RESERVE(planner->allocator, &plan->notable, plan->resources.count) ||
        !ARRAY_RESERVE(planner->allocator, &plan->needed, plan->nodes.count + 1)) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    start_culling(planner);
    uint32_t *list_end = plan->needed.items + plan->nodes.count;
    culler culler = {.planner = planner, .needed = list_end};
    for (uint32_t left = plan->nodes.count; left;) {
        left = plan->nodes.items[left - 1].flags & NODE_PLAIN ? keep_plain_nodes(&culler, left) : left;
        if (left) {
            cull_node(&culler, --left);
        }
    }
    plan->needed.count = (uint32_t)(list_end - culler.needed);
    if (culler.needed != plan->needed.items) {
        memmove(plan->needed.items, culler.needed, plan->needed.count * sizeof(uint32_t));
    }
    return planner_status(planner);
}
