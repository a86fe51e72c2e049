/* Decides which nodes run, in one sweep from the last to the first. */
#include "plan/planner.h"

/* What the nodes after this point do with the contents of a span. In order: joining spans takes the greatest. */
typedef enum contents_fate {
    CONTENTS_DEAD,
    CONTENTS_UNKNOWN, /* passes that are not recorded yet may read them */
    CONTENTS_LIVE
} contents_fate;

/* The state of the sweep, beside that of each span. The heap's readers name no member, so those are tracked here. */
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
    if (outputs == CONTENTS_DEAD) {
        return FATE_CULLED;
    }
    return outputs == CONTENTS_LIVE || cannot_wait ? FATE_RUNS : FATE_PENDING;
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

static void mark_pending(const plan *plan, const plan_node *node) {
    for (const plan_use *use = plan->uses.items + node->first_use, *end = use + node->use_count; use != end; use++) {
        // A discard needs no memory, unless poison is to follow it.
        if (!(use->flags & USE_DISCARD) || (plan->debug & TUFF_DEBUG_POISON)) {
            plan->resources.items[use->resource].flags |= RESOURCE_PENDING;
        }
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

static contents_fate fate_after_run(const plan *plan, const plan_resource *resource) {
    if (!plan->final) {
        return CONTENTS_UNKNOWN;
    }
    return resource->flags & RESOURCE_LASTING ? CONTENTS_LIVE : CONTENTS_DEAD;
}

tuff_result planner_cull(planner *planner) {
    plan *plan = &planner->plan;
    if (!ARRAY_RESERVE(planner->allocator, &planner->maps, plan->resources.count) ||
        !ARRAY_RESERVE(planner->allocator, &plan->needed, plan->nodes.count + 1)) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    for (uint32_t i = 0; i < plan->resources.count; i++) {
        spans_init(&planner->maps.items[i],
                   (span_state){.cull = {.contents = fate_after_run(plan, &plan->resources.items[i])}});
    }
    uint32_t *list_end = plan->needed.items + plan->nodes.count;
    culler culler = {.planner = planner, .needed = list_end};
    for (uint32_t i = plan->nodes.count; i-- > 0;) {
        cull_node(&culler, i);
    }
    plan->needed.count = (uint32_t)(list_end - culler.needed);
    memmove(plan->needed.items, culler.needed, plan->needed.count * sizeof(uint32_t));
    return planner_status(planner);
}
