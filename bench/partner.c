#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier): for processor affinity
#include "partner.h"

#include <sched.h>

static void *serve(void *state) {
    partner *self = state;
    pthread_mutex_lock(&self->lock);
    while (!self->leaving) {
        if (!self->job) {
            pthread_cond_wait(&self->changed, &self->lock);
            continue;
        }
        pthread_mutex_unlock(&self->lock);
        self->job(self->context, self->index);
        pthread_mutex_lock(&self->lock);
        self->job = NULL;
        pthread_cond_broadcast(&self->changed);
    }
    pthread_mutex_unlock(&self->lock);
    return NULL;
}

void partner_open(partner *self) {
    *self = (partner){.lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER};
    require(pthread_create(&self->thread, NULL, serve, self) == 0, "a thread cannot be started");
}

void partner_close(partner *self) {
    pthread_mutex_lock(&self->lock);
    self->leaving = true;
    pthread_cond_broadcast(&self->changed);
    pthread_mutex_unlock(&self->lock);
    pthread_join(self->thread, NULL);
}

void partner_start(partner *self, partner_job *job, void *context, uint32_t index) {
    pthread_mutex_lock(&self->lock);
    self->job = job;
    self->context = context;
    self->index = index;
    pthread_mutex_unlock(&self->lock);
    pthread_cond_broadcast(&self->changed);
}

void partner_wait(partner *self) {
    pthread_mutex_lock(&self->lock);
    while (self->job) {
        pthread_cond_wait(&self->changed, &self->lock);
    }
    pthread_mutex_unlock(&self->lock);
}

#ifdef __linux__
static _Thread_local cpu_set_t allowed; /* before the thread was given a core */

void stay_on_core(uint32_t index) {
    cpu_set_t chosen;
    CPU_ZERO(&chosen);
    require(sched_getaffinity(0, sizeof allowed, &allowed) == 0, "the cores cannot be listed");
    for (int core = 0, found = 0; core < CPU_SETSIZE; core++) {
        if (CPU_ISSET(core, &allowed) && found++ == (int)index % CPU_COUNT(&allowed)) {
            CPU_SET(core, &chosen);
        }
    }
    require(sched_setaffinity(0, sizeof chosen, &chosen) == 0, "a thread cannot be given a core");
}

void leave_core(void) {
    require(sched_setaffinity(0, sizeof allowed, &allowed) == 0, "a thread cannot leave its core");
}
#else
void stay_on_core(uint32_t index) {
    (void)index;
}

void leave_core(void) {
}
#endif
