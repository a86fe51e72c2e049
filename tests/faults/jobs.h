#ifndef TUFF_TESTS_FAULTS_JOBS_H
#define TUFF_TESTS_FAULTS_JOBS_H

#include <stdatomic.h>
#include <tuff/tuff.h>

#define MOST_JOBS 8

/* Calls `job` for each index below `count`, each on a thread of its own. */
void run_on_threads(void (*job)(void *context, uint32_t index), void *context, uint32_t count);

/* Returns a hook that does so, and adds the number of its jobs to `total`. */
tuff_job_hook threaded_jobs(uint32_t threads, atomic_uint *total);

#endif
