/* The state that the parts of planner_synchronize() share. It takes the steps in order, a group at a time: all uses of
 * the group are checked against what came before it, and then recorded. */
#ifndef TUFF_PLAN_SWEEP_H
#define TUFF_PLAN_SWEEP_H

#include "plan/schedule.h"
#include "plan/visits.h"

typedef struct sweep {
    planner *planner;
    plan *plan;
    queue_coverage *coverage; /* of every queue */

    /* The nodes at hand. */
    uint32_t first_step, end_step;
    uint8_t queue;
    tuff_access possible; /* the accesses that their queue can make */
    uint64_t position;    /* of the latest group */
    dependency needed;    /* its global barrier */
    dependency forced;    /* what every group has, when all is serialized */

    /* Between queues. */
    uint32_t queues_seen;                   /* that have a visit or own anything: with one, nothing crosses queues */
    uint32_t clocks[TUFF_MAX_QUEUES];       /* where in `planner.clocks` each queue's latest clock is, or NO_INDEX */
    uint32_t first_groups[TUFF_MAX_QUEUES]; /* the empty group before all of a queue's work, or NO_INDEX */
    uint64_t external[TUFF_MAX_QUEUES];     /* the position of that group, for visits_load() */
    uint64_t wanted[TUFF_MAX_QUEUES];       /* the waits of the next group */
    uint32_t wanted_queues;                 /* those whose entry counts */
    uint32_t late_owners;                   /* the queues that need a new group for their releases */

    /* Transient memory. */
    span_map *zone_maps;
    lifetimes lives;
    uint32_t next_level; /* the first whose transient resources are not born yet */

    tuff_access *host_writes; /* by the first step of each group, if any resource is mappable */
} sweep;

/* What a barrier or a wait is for, as the inspector is told of it. */
typedef struct sweep_cause {
    uint32_t group, node;
    const plan_use *use;
    const span *cells;
    reason_kind kind;
} sweep_cause;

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

/* Whether semaphores have put a visit before all that comes next on a queue. */
static inline bool sweep_has_waited(const sweep *sweep, uint32_t queue, const visit *earlier) {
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
    plan_group *group = NULL;
    if (LIKELY(same_clock) || sweep_add_waits(sweep, queue)) {
        group = ARRAY_PUSH(sweep->planner->allocator, &plan->groups);
    }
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

/* Calls `take` for each use of the nodes at hand. */
static ALWAYS_INLINE void sweep_each_use(sweep *sweep, void (*take)(struct sweep *, uint32_t, const plan_use *)) {
    const plan *plan = sweep->plan;
    for (uint32_t step = sweep->first_step; step < sweep->end_step; step++) {
        uint32_t node = plan->steps.items[step];
        for (const plan_use *use = first_use(plan, node), *end = end_use(plan, node); use != end; use++) {
            take(sweep, node, use);
        }
    }
}

/* Has other families release the images that the nodes at hand need. The second gives each group its releases, once all
 * groups are made. */
void sweep_release_images(sweep *sweep);
tuff_result sweep_place_releases(sweep *sweep);

/* The first finds the waits for the group of the nodes at hand. The second adds those that `queue` needs for the writes
 * of one span, or for all of its visits. */
void sweep_find_waits(sweep *sweep);
void sweep_want_visits(sweep *sweep, uint32_t queue, uint32_t node, const plan_use *use, const span *s, bool all);

/* Gives a wait the signal that it ends at, and adds what that tells to the clock of the queue that waits. */
void planner_apply_wait(planner *planner, uint8_t queue, plan_wait *wait);

/* Adds a copy of a queue's clock to `planner.clocks`. */
bool planner_save_clock(planner *planner, uint8_t queue);

/* Returns the masks of an image barrier that comes after the visits of a span, and before `access`. */
barrier_masks sweep_transition_masks(sweep *sweep, const sweep_cause *cause, tuff_access access);

/* Whether one barrier can serve the cells of both. */
bool barrier_continues(const plan_image_barrier *last, const plan_image_barrier *next);
void barrier_widen(plan_image_barrier *barrier, barrier_masks more, tuff_access ready);

/* Adds to the barriers of the latest group what the uses of the nodes at hand need. */
void sweep_check_uses(sweep *sweep);

void sweep_add_reason(sweep *sweep, const sweep_cause *cause, const visit *earlier);

static ALWAYS_INLINE void sweep_explain(sweep *sweep, const sweep_cause *cause, const visit *earlier) {
    if (UNLIKELY(sweep->plan->explain)) {
        sweep_add_reason(sweep, cause, earlier);
    }
}

#endif
