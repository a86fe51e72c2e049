/* Random graphs. One seed gives a device, some values, and a few frames with observations in between. */
#ifndef TUFF_TESTS_PLAN_GENERATE_H
#define TUFF_TESTS_PLAN_GENERATE_H

#include "world.h"

/* What a graph may have, besides plain values and nodes. */
enum {
    WITH_HEAP = 1 << 0,
    WITH_NATIVE = 1 << 1, /* imports, releases and resting images */
    WITH_SWAPCHAIN = 1 << 2,
    WITH_SWITCHES = 1 << 3,
    WITH_WIDE_USES = 1 << 4, /* past the limits at which the planner gives up exactness */
    WITH_REPEATS = 1 << 5,   /* frames that come again, some with one detail changed */
    WITH_REST = 1 << 6,      /* reads of values at rest stay out of the plan */
    WITH_CARDS = 1 << 7,     /* the queues and the memory of a real card */
    WITH_EVERYTHING = (1 << 8) - 1,
    ALWAYS = 1 << 8 /* times one of the above: every graph has it */
};

/* Runs the graph of a seed through `run`, which is world_run() or wraps it. Returns the first fault, or null. */
const char *run_random_graph(world *world, uint32_t seed, uint32_t allowed,
                             const char *(*run)(struct world *, bool final));

#endif
