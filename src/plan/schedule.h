/* What the parts of planner_schedule() hand on to each other. */
#ifndef TUFF_PLAN_SCHEDULE_H
#define TUFF_PLAN_SCHEDULE_H

#include "plan/planner.h"

/* How a node stands to the other queues and to the display, if the nodes ran in call order. */
enum {
    CROSSING_CONSUMES = 1 << 0,  /* it depends on work of another queue */
    CROSSING_WAITS = 1 << 1,     /* and no earlier node of its queue has waited for that; or it waits for the display */
    CROSSING_PRODUCES = 1 << 2,  /* another queue depends on it */
    CROSSING_SIGNALS = 1 << 3,   /* and waits for this very node */
    CROSSING_LAST_READ = 1 << 4, /* another queue depends on a read of it, which stands for the reads before that */
    CROSSING_LATE_RELEASE = 1 << 5, /* it takes over an image whose owner must first wait for other queues */
};

/* One wait of call order. */
typedef struct crossing_wait {
    uint32_t place;
    const uint32_t *clock; /* by queue: the latest time that the waiting queue has waited for, with this wait */
} crossing_wait;

/* Times order the work that a queue can wait for: the recent signals of earlier runs, then the start of this run, then
 * its places. A time of 0 is nothing. */
enum {
    TIME_OF_START = REMEMBERED_SIGNALS + 2,
    TIME_OF_FIRST_PLACE
};

/* All that the schedule knows of when a remembered visit was made: its time, and the queues of the plan that have yet
 * to wait for it. Both are 0 if there is no such queue. */
typedef struct visit_age {
    uint32_t time, unaware_queues;
} visit_age;

visit_age crossings_age_of(const planner *planner, const state_entry *entry);

/* The dependencies between queues. Ordering keeps the waits and signals that they give in call order, so that a plan
 * never idles more than call order would; aliasing shares memory between queues only along them. */
typedef struct crossings {
    uint32_t queue_count;      /* that run nodes */
    uint8_t *flags;            /* CROSSING_ bits by place; null if nothing crosses */
    uint32_t *resource_queues; /* by resource: the queues that touch its memory in this run; null if there is one */
    struct {
        crossing_wait *items;
        uint32_t count;
    } waits[TUFF_MAX_QUEUES]; /* of each queue, by place */
} crossings;

tuff_result crossings_find(planner *planner, crossings *crossings);

/* Returns the latest place on `other` that `queue` has waited for when it comes to `place`, or NO_INDEX. */
uint32_t crossings_last_awaited(const crossings *crossings, uint32_t queue, uint32_t place, uint32_t other);

/* Returns the first place on `queue` that has waited for `place` on `other`, or NO_INDEX. */
uint32_t crossings_first_waiter(const crossings *crossings, uint32_t queue, uint32_t place, uint32_t other);

/* Starting every independent chain at once would leave aliasing nothing to share. So call order is cut into phases,
 * in each of which all transient memory fits a budget near what call order itself needs, and no resource is born
 * before the levels of its phase. */
typedef struct memory_phases {
    uint64_t budget;              /* 0: memory does not hold anything back */
    const uint64_t *born, *dying; /* by place: the bytes that its node is the first, and the last, to use */
    uint32_t *birth_levels;       /* by resource: the first level of the phase that it was born in, or NO_INDEX */
    uint64_t live_bytes;          /* in call order, at the latest place */
    uint64_t phase_bytes;         /* all that has lived since the phase began */
    uint32_t first_level;         /* of the phase */
} memory_phases;

tuff_result phases_start(planner *planner, memory_phases *phases);

/* Moves on to a place, and returns the first level that the transient resources of its node allow. */
uint32_t phases_enter(memory_phases *phases, const plan *plan, uint32_t place);

/* Gives each node its level, merges render passes, and lists the steps. */
tuff_result schedule_order(planner *planner, const crossings *crossings);

/* Gives each transient resource its home, a queue whose order alone decides when its memory is free; or NO_QUEUE. The
 * levels of its life are stretched to those at which that queue knows it to be born and dead. `homes` is by resource.
 */
void schedule_find_homes(const plan *plan, const crossings *crossings, uint8_t *homes);

/* Places the transient resources in zones. */
tuff_result schedule_alias(planner *planner, const crossings *crossings);

/* The transient resources that are born, and that die, at each level: linked lists of their indices. */
typedef struct lifetimes {
    uint32_t *births, *deaths;         /* by level: the first of each list, or NO_INDEX */
    uint32_t *next_birth, *next_death; /* by resource */
} lifetimes;

tuff_result lifetimes_list(planner *planner, lifetimes *lifetimes);

#endif
