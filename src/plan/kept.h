/* Plans that are kept for reuse. Most frames have the passes, descriptions and uses of a recent one, and differ only in
 * what the planner does not look at: draws, bytes, and which swapchain or history image is which.
 *
 * A plan is reused in two steps. Its schedule holds if the whole input is equal, compared in full. Its barriers and
 * waits hold too if earlier work stands to this run just as it stood to that one: see kept_barriers.c. */
#ifndef TUFF_PLAN_KEPT_H
#define TUFF_PLAN_KEPT_H

#include "plan/coverage.h"

enum {
    KEPT_PLANS = 8, /* enough for frames that alternate, with a few submits each */
    FORGOTTEN_KEYS = 32
};

typedef ARRAY(uint64_t) word_array;

/* A global barrier of a plan, as the coverage of its queue is told of it. */
typedef struct kept_barrier {
    dependency barrier;
    uint32_t group;
} kept_barrier;

typedef struct kept_plan {
    plan plan; /* while it is the current one, the planner has these arrays, and this has the planner's */
    bool scheduled, synchronized; /* how far it is valid */
    bool proven;                  /* its input has come up more than once */
    uint64_t last_wanted;         /* on the clock of `kept_plans` */

    /* The input, as it was before any stage changed it. */
    word_array key;
    ARRAY(plan_use) uses;
    uint64_t hash;

    /* The earlier work that its barriers were made for, and what they add to the coverage. */
    word_array history, earlier_positions;
    uint64_t position;
    ARRAY(kept_barrier) barriers;
} kept_plan;

/* A frame that never comes back should cost no memory, so a new plan takes the place of the last one that is not
 * proven. The hashes of plans that were dropped so tell a long cycle of frames from that. */
typedef struct kept_plans {
    kept_plan *plans[KEPT_PLANS];
    kept_plan *current; /* that the planner's plan is, or is to become; null if reuse is off */
    uint64_t clock;
    uint64_t forgotten[FORGOTTEN_KEYS];
    uint32_t forgotten_count;
    word_array key, history, earlier_positions; /* of the plan at hand */
} kept_plans;

struct planner;

void kept_release(kept_plans *kept, const tuff_allocator *allocator);
void plan_release(plan *plan, const tuff_allocator *allocator);

/* Ends the plan at hand: if it is worth keeping, it changes places with empty arrays. */
void kept_put_back(kept_plans *kept, plan *plan);

static inline void kept_note_scheduled(kept_plans *kept) {
    if (kept->current) {
        kept->current->scheduled = true;
    }
}

/* Adds all of a state except its positions to a key. Returns false when there is no memory. */
bool kept_add_state(word_array *key, const tuff_allocator *allocator, const resource_state *state);

/* Describes the earlier work that the plan meets. If the current plan's barriers were made for the same, it brings
 * their positions and the coverage up to date, and sets `barriers_reused`. */
tuff_result kept_reuse_barriers(struct planner *planner);

/* While the barriers are made anew, and when they are done. */
bool kept_note_barrier(struct planner *planner, const dependency *barrier, uint32_t group);
void kept_note_synchronized(struct planner *planner);

static inline bool same_words(const word_array *a, const word_array *b) {
    return a->count == b->count && (!a->count || !memcmp(a->items, b->items, a->count * sizeof *a->items));
}

static inline void swap_words(word_array *a, word_array *b) {
    word_array first = *a;
    *a = *b;
    *b = first;
}

#endif
