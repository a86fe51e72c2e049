/* Stands in for the graph and the device: keeps values, pending calls and remembered states, and has each run planned
 * and then checked. */
#ifndef TUFF_TESTS_PLAN_WORLD_H
#define TUFF_TESTS_PLAN_WORLD_H

#include "checker/checker.h"
#include "plan/rest.h"

enum {
    MAX_BLOCKS = 256
};

typedef struct world_value {
    resource_state state;
    rest_state rest;
    bool placed;  /* it is declared, and an earlier run gave it memory */
    bool retired; /* it is declared, and was discarded for good */
} world_value;

typedef struct world_block {
    uint32_t memory_class, home;
    uint64_t base;
    resource_state state;
} world_block;

typedef struct world {
    script script;
    checker *checker;
    planner planner;
    queue_coverage coverage[TEST_QUEUES];
    rest_log rest_log;
    uint64_t submitted[TEST_QUEUES];
    world_value values[MAX_VALUES];
    world_block blocks[MAX_BLOCKS];
    uint32_t block_count, calls_made;
    bool exact;         /* see checker_check() */
    bool lets_rest;     /* reads of values at rest stay out of the plan */
    bool never_reuses;  /* whatever the switches that it is begun with */
    bool verbose;       /* prints each plan */
    tuff_result result; /* of the planner, in the latest run */

    /* Optional: changes each plan before it is checked. */
    void (*tamper)(struct world *world, plan *plan);
    void *user;
} world;

world *world_create(const tuff_allocator *allocator);
void world_destroy(world *world);

/* Starts afresh. `queues` has a letter for each: G, C or T. Those with one letter are of one family. */
void world_begin(world *world, const char *queues, tuff_debug_flags debug);

/* `slot` may be NO_INDEX for a new one. Returns the value. */
uint32_t world_add_value(world *world, uint32_t slot, script_value value);
void world_import(world *world, uint32_t value, tuff_access access, uint8_t queue);
void world_acquire(world *world, uint32_t value);

/* Records a call. Uses with no access are its end, and an `end` of 0 is that of the value. It adds what a recorder
 * would: the queue's abilities, and the use of the heap. */
void world_add_call(world *world, script_call call);

/* Plans the pending calls and checks the plan. Returns null, or what is wrong. The plan stays in `planner.plan`. */
const char *world_run(world *world, bool final);

/* Plans the pending calls with another planner and other switches, in memory that nothing has used. It changes nothing
 * of the world's. The planner must have been given a coverage of its own. */
tuff_result world_plan_aside(world *world, planner *aside, tuff_debug_flags debug, bool final);

void world_print(const world *world);

#endif
