/* What the inspector puts around the steps of a run: timestamps, clock readings and the application's hooks. */
#ifndef TUFF_EXECUTE_PROBE_H
#define TUFF_EXECUTE_PROBE_H

#include "base/base.h"

#include <tuff/inspect.h>

enum {
    QUERIES_A_POOL = 256
};

typedef struct node_probe {
    uint32_t query;              /* the first of two, counted over the pools; or NO_INDEX */
    uint64_t cpu_begin, cpu_end; /* out */
    uint64_t thread;             /* out */
} node_probe;

typedef struct run_probe {
    tuff_pass_hooks hooks;
    node_probe *nodes;        /* one for each node of the plan; null if nothing is timed */
    const VkQueryPool *pools; /* reset */
} run_probe;

/* Each calls the hook and reads the clock, so that the hooks' own time is left out. `timed` may be null. */
void probe_open(const tuff_pass_hooks *hooks, tuff_pass_event *event, node_probe *timed);
void probe_close(const tuff_pass_hooks *hooks, tuff_pass_event *event, node_probe *timed);

#endif
