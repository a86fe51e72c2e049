#include "jobs.h"

#include <pthread.h>
#include <stdlib.h>

typedef struct worker {
    pthread_t thread;
    void (*job)(void *context, uint32_t index);
    void *context;
    uint32_t index;
} worker;

static void *work(void *argument) {
    const worker *self = argument;
    self->job(self->context, self->index);
    return NULL;
}

void run_on_threads(void (*job)(void *context, uint32_t index), void *context, uint32_t count) {
    worker workers[MOST_JOBS];
    for (uint32_t i = 0; i < count; i++) {
        if (i == MOST_JOBS) {
            abort();
        }
        workers[i] = (worker){.job = job, .context = context, .index = i};
        if (pthread_create(&workers[i].thread, NULL, work, &workers[i])) {
            abort();
        }
    }
    for (uint32_t i = 0; i < count; i++) {
        pthread_join(workers[i].thread, NULL);
    }
}

static void run_jobs(void *total, void (*job)(void *context, uint32_t index), void *context, uint32_t count) {
    atomic_fetch_add_explicit((atomic_uint *)total, count, memory_order_relaxed);
    run_on_threads(job, context, count);
}

tuff_job_hook threaded_jobs(uint32_t threads, atomic_uint *total) {
    return (tuff_job_hook){.run = run_jobs, .user = total, .threads = threads};
}
