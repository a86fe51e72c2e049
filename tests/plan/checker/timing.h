/* A simple model of time. Each call costs what its id says, queues run side by side, and each wait costs a little on
 * top of the time that it idles. Barriers are free. It compares plans; it does not predict a GPU. */
#ifndef TUFF_TESTS_PLAN_TIMING_H
#define TUFF_TESTS_PLAN_TIMING_H

#include "script.h"

typedef struct plan_timing {
    uint32_t time; /* at which the last queue ends */
    uint32_t queue_waits, render_passes;
} plan_timing;

plan_timing time_plan(const plan *plan, const script *script);

/* The time of the longest chain of calls that run, in which each conflicts with the one before. */
uint32_t critical_path(const plan *plan, const script *script);

#endif
