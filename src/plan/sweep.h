/* The state that the parts of planner_synchronize() share. It takes the steps in order, a group at a time: all uses of
 * the group are checked against what came before it, and then recorded. */
#ifndef TUFF_PLAN_SWEEP_H
#define TUFF_PLAN_SWEEP_H

#include "plan/records.h"

typedef struct sweep {
    planner *planner;
    plan *plan;
    queue_coverage *coverage;           /* of every queue */
    uint64_t external[TUFF_MAX_QUEUES]; /* see records_load() */
    uint32_t clocks[TUFF_MAX_QUEUES];   /* where in `planner.clocks` each queue's latest clock is, or NO_INDEX */
    span_map *heap_maps;
    tuff_access *host_writes;         /* by the first step of each group, if any resource is mappable */
    uint32_t first_step, end_step;    /* of the nodes at hand */
    uint8_t queue;                    /* theirs */
    queue_coverage *own;              /* that queue's */
    uint32_t plain;                   /* NODE_PLAIN, or 0 if no node is to take the short way */
    tuff_access possible;             /* the accesses that it can make */
    uint64_t position;                /* of the latest group */
    uint64_t wanted[TUFF_MAX_QUEUES]; /* the waits of the next group */
    uint32_t wanted_queues, releasing_queues;
    dependency forced;    /* what every group has, when all is serialized */
    dependency needed;    /* the global barrier of the group */
    uint32_t queues_seen; /* that have a record or own anything: with one, nothing crosses queues */
    uint32_t next_level;  /* the first whose transient resources are not born yet */
} sweep;

/* If a use covers too many spans, joins the neighbours among them that need the same change of layout and owner. */
void sweep_narrow(sweep *sweep, const plan_use *use, span *first);

/* As open_use(), for the checks that come before a group is recorded: a group may have any number of wide uses. */
static inline span *sweep_open_use(sweep *sweep, const plan_use *use) {
    span *first = open_use(sweep->planner, use);
    if (UNLIKELY(first && spans_next(first, use->end))) {
        sweep_narrow(sweep, use, first);
    }
    return first;
}

/* Whether semaphores have put a record before all that comes next on a queue. */
static inline bool sweep_has_waited(const sweep *sweep, uint32_t queue, const record *earlier) {
    return earlier->position <= sweep->coverage[queue].clock[earlier->queue];
}

/* Whether a use can do without the contents that a span has. */
static inline bool sweep_discards(const sweep *sweep, const plan_use *use, const span *s) {
    return (use->flags & USE_OVERWRITES) || (!s->state.sync.written && !(sweep->plan->debug & TUFF_DEBUG_POISON));
}

static inline bool sweep_changes_family(const sweep *sweep, const plan_use *use, const span *s) {
    const plan *plan = sweep->plan;
    return use->layout && (plan->resources.items[use->resource].flags & RESOURCE_EXCLUSIVE) &&
           s->state.sync.owner != NO_QUEUE &&
           plan->queues[s->state.sync.owner].family != plan->queues[sweep->queue].family;
}

/* Lets the transient resources of the levels before this one die, and those up to it be born. */
void sweep_reach_level(sweep *sweep, uint32_t level);

/* Adds the wanted waits that no other implies, and saves the clock that they give the queue. */
bool sweep_add_waits(sweep *sweep, uint8_t queue);

/* Adds a group with those waits. Returns null when there is no memory. */
static ALWAYS_INLINE plan_group *sweep_open_group(sweep *sweep, uint8_t queue) {
    plan *plan = sweep->plan;
    uint32_t first_wait = plan->waits.count;
    bool same_clock = !sweep->wanted_queues && sweep->clocks[queue] != NO_INDEX;
    plan_group *group = LIKELY(same_clock) || sweep_add_waits(sweep, queue)
                            ? ARRAY_PUSH(sweep->planner->allocator, &plan->groups)
                            : NULL;
    if (UNLIKELY(!group)) {
        sweep->planner->spans.failed = true;
        return NULL;
    }
    *group = (plan_group){.first_image_barrier = plan->image_barriers.count,
                          .first_wait = first_wait,
                          .wait_count = (uint16_t)(plan->waits.count - first_wait),
                          .clock = sweep->clocks[queue],
                          .next = NO_INDEX,
                          .queue = queue};
    sweep->position = plan->position + plan->groups.count;
    return group;
}

/* Has other families release the images that the nodes at hand need, and finds the waits for their group. */
void sweep_cross_queues(sweep *sweep);

/* Adds an image barrier to the latest group, for a span, on that group's queue. It comes after the span's records,
 * and takes their place. */
void sweep_transition(sweep *sweep, uint32_t node, const plan_use *use, span *s, reason_kind kind);

/* The first adds to the group's barriers what a use needs. The second leaves the use on record for later groups. */
void sweep_check_use(sweep *sweep, uint32_t node, const plan_use *use);
void sweep_record_use(sweep *sweep, uint32_t node, const plan_use *use);

/* Does both for the uses of a plain node. Only reads share its buffers within the group, and recording one read does
 * not change what another needs, so it need not wait until the whole group is checked. */
void sweep_take_plain_uses(sweep *sweep, uint32_t node, const plan_use *use, const plan_use *end);

/* Once every use is checked: a barrier that one use has widened is as wide for all of its cells, so their records say
 * so. */
void sweep_settle_transitions(sweep *sweep, const plan_group *group);

void sweep_explain(sweep *sweep, reason_kind kind, uint32_t node, const plan_use *use, const span *s,
                   const record *earlier);

#endif
