/* Reads that need no planning. Most of a frame's resources are meshes and textures that were written long ago. Such a
 * resource is at rest for a read if all of it is written, it has the layout and the owner for that read, and every
 * write is already visible to it. The read then needs no barrier and no wait, and stays out of the plan. It leaves only
 * a stamp, which becomes a visit when the resource is next in a plan, so that a write can wait for it.
 *
 *     rest_begin_run();
 *     for each read:             unless rest_read() or rest_begin(), it goes in the plan
 *     for each planned resource: rest_end(); if that says so, gather again from the start
 *     after the submit:          rest_note_submitted();  rest_note_planned() for each remembered resource */
#ifndef TUFF_PLAN_REST_H
#define TUFF_PLAN_REST_H

#include "plan/planner.h"

enum {
    REMEMBERED_RUNS = 64
};

/* Where the latest runs of a device ended on each rest lane, so that a stamp need only name its run. */
typedef struct rest_log {
    uint64_t run; /* the one being gathered */
    uint64_t ends[REMEMBERED_RUNS][REST_LANES];
} rest_log;

/* Returns the queue of a lane. */
static inline uint8_t rest_queue(const plan *plan, uint32_t lane) {
    return lane ? plan->role_queues[TUFF_QUEUE_COMPUTE] : 0;
}

/* Returns the lane of a queue, or REST_LANES if reads on it are always planned. */
static inline uint32_t rest_lane(const plan *plan, uint8_t queue) {
    if (!queue) {
        return 0;
    }
    return queue == rest_queue(plan, 1) ? 1 : REST_LANES;
}

/* `submitted` is, for each lane, the latest position that its queue has been given. */
void rest_begin_run(rest_log *log, const uint64_t submitted[REST_LANES]);
void rest_note_submitted(rest_log *log, const uint64_t submitted[REST_LANES]);

static inline bool rest_has_reads(const rest_state *rest) {
    return (rest->lanes[0].reads | rest->lanes[1].reads) != 0;
}

/* Stamps a resource if it is already known to be at rest for these accesses, and returns whether it is. */
static ALWAYS_INLINE bool rest_read(rest_state *rest, const rest_log *log, tuff_access access, uint32_t lane) {
    if (access & ~rest->lanes[lane].reads) {
        return false;
    }
    rest->lanes[lane].run = log->run;
    return true;
}

/* The same for a lasting resource that is not in the plan, and may have come to rest since it last was. */
bool rest_begin(rest_state *rest, const rest_log *log, const planner *planner, const plan_resource *resource,
                tuff_access access, uint32_t lane);

/* Takes a resource out of rest as it enters a plan, and adds visits for its reads to `state`, whose entries are heap
 * memory. `group`, which may be null, has the stamps of reads that reached it as one of many. Sets `gather_again` if
 * this very run has left a read of it out. */
tuff_result rest_end(rest_state *rest, const rest_state *group, const rest_log *log, const planner *planner,
                     resource_state *state, bool *gather_again);

/* Counts a run that had the resource in its plan, with these accesses. */
static inline void rest_note_planned(rest_state *rest, tuff_access access) {
    if (access & ACCESS_WRITES) {
        rest->runs_to_wait = rest->patience;
    } else if (rest->runs_to_wait) {
        rest->runs_to_wait--;
    }
}

#endif
