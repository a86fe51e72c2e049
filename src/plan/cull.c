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
    bool heap_read_later, member_written_later;
} culler;

/* Gives the liveliest contents under a use, and whether a node that runs writes there later. */
static NOINLINE cull_state survey(const culler *culler, const plan_use *use) {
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

static ALWAYS_INLINE node_fate judge(const culler *culler, const plan_node *node) {
    const plan *plan = &culler->planner->plan;
    span_map *maps = culler->planner->maps.items;
    const bool keep_all = plan->debug & TUFF_DEBUG_NO_CULL;
    uint32_t outputs = CONTENTS_DEAD;
    bool cannot_wait = false;
    for (plan_use *use = plan->uses.items + node->first_use, *end = use + node->use_count; use != end; use++) {
        const span *only = plain_span(maps, use);
        cull_state after = only ? only->state.cull : survey(culler, use);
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
static ALWAYS_INLINE void step_back_span(span *s, bool overwrites, bool reads, bool writes) {
    if (overwrites) {
        s->state.cull.contents = CONTENTS_DEAD;
    } else if (reads || s->state.cull.contents == CONTENTS_UNKNOWN) {
        s->state.cull.contents = CONTENTS_LIVE;
    }
    s->state.cull.written_later |= writes;
}

static NOINLINE void step_back_use(culler *culler, const plan_use *use) {
    bool writes = orders_as_write(use), reads = (use->access & ACCESS_READS) || (use->flags & USE_RELEASE);
    culler->member_written_later |=
        writes && (culler->planner->plan.resources.items[use->resource].flags & RESOURCE_HEAP_MEMBER);
    for (span *s = open_use(culler->planner, use); s; s = spans_next(s, use->end)) {
        step_back_span(s, use->flags & USE_OVERWRITES, reads, writes);
    }
}

static void step_back(culler *culler, const plan_node *node) {
    const plan *plan = &culler->planner->plan;
    span_map *maps = culler->planner->maps.items;
    plan_resource *resources = plan->resources.items;
    for (const plan_use *use = plan->uses.items + node->first_use, *end = use + node->use_count; use != end; use++) {
        resources[use->resource].access |= use->access;
        span *only = plain_span(maps, use);
        if (only) {
            step_back_span(only, false, use->access & ACCESS_READS, use->access & ACCESS_WRITES);
        } else {
            step_back_use(culler, use);
        }
    }
    culler->heap_read_later |= (node->flags & NODE_READS_HEAP) != 0;
}

static void mark_pending(const plan *plan, const plan_node *node) {
    for (const plan_use *use = plan->uses.items + node->first_use, *end = use + node->use_count; use != end; use++) {
        // A discard needs no memory, unless poison is to follow it.
        bool idle = (use->flags & USE_DISCARD) && !(plan->debug & TUFF_DEBUG_POISON);
        plan->resources.items[use->resource].flags |= idle ? 0 : RESOURCE_PENDING;
    }
}

tuff_result planner_cull(planner *planner) {
    plan *plan = &planner->plan;
    if (!ARRAY_RESERVE(planner->allocator, &planner->maps, plan->resources.count) ||
        !ARRAY_RESERVE(planner->allocator, &plan->notable, plan->resources.count) ||
        !ARRAY_RESERVE(planner->allocator, &plan->needed, plan->nodes.count + 1)) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    for (uint32_t i = 0; i < plan->resources.count; i++) {
        const plan_resource *resource = &plan->resources.items[i];
        uint32_t contents = !plan->final                         ? CONTENTS_UNKNOWN
                            : resource->flags & RESOURCE_LASTING ? CONTENTS_LIVE
                                                                 : CONTENTS_DEAD;
        spans_init(&planner->maps.items[i], (span_state){.cull = {.contents = contents}});
        if (resource->flags != RESOURCE_TRANSIENT || !plan->final) {
            plan->notable.items[plan->notable.count++] = i;
            planner->traits |= resource->resting ? TRAIT_RESTING : 0;
        }
    }

    culler culler = {.planner = planner};
    uint32_t first_needed = plan->nodes.count;
    for (uint32_t i = plan->nodes.count; i-- > 0;) {
        plan_node *node = &plan->nodes.items[i];
        node->fate = (uint8_t)judge(&culler, node);
        if (node->fate == FATE_RUNS) {
            step_back(&culler, node);
            plan->needed.items[--first_needed] = i;
        } else if (node->fate == FATE_PENDING) {
            mark_pending(plan, node);
        } else {
            plan->culled++;
        }
    }
    plan->needed.count = plan->nodes.count - first_needed;
    if (first_needed) {
        memmove(plan->needed.items, plan->needed.items + first_needed, plan->needed.count * sizeof(uint32_t));
    }
    return planner_status(planner);
}
