/* A thread that runs one job at a time for another. */
#ifndef TUFF_BENCH_PARTNER_H
#define TUFF_BENCH_PARTNER_H

#include "bench.h"

#include <pthread.h>

typedef void partner_job(void *context, uint32_t index);

typedef struct partner {
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    partner_job *job;
    void *context;
    uint32_t index;
    bool leaving;
} partner;

void partner_open(partner *self);
void partner_close(partner *self);

/* Each job that is started must be waited for before the next. */
void partner_start(partner *self, partner_job *job, void *context, uint32_t index);
void partner_wait(partner *self);

/* Keeps the calling thread to one of the process's cores, as a job system does with its workers. Left alone, Linux may
 * run a woken thread on the core of the one that woke it until the next tick, some milliseconds later. */
void stay_on_core(uint32_t index);
void leave_core(void);

#endif
