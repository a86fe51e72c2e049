#include "progress_model.h"

#include <pthread.h>
#include <stdlib.h>
#include <time.h>

#include "progress.h"

#define BUCKET_COUNT 127
#define MAX_HELD_QUEUES 16
#define NANOSECONDS 1000000000u

/* A binary semaphore is kept as a timeline that counts its signals, and a wait on it is for the latest one. */
typedef struct counter {
    struct counter *next;
    VkDevice device;
    VkSemaphore semaphore;
    bool is_timeline;
    uint64_t reached;
    uint64_t signals_submitted; /* of a binary semaphore */
} counter;

typedef struct point {
    VkSemaphore semaphore;
    uint64_t value;
} point;

/* A batch that has not finished. */
typedef struct pending_batch {
    struct pending_batch *next;
    VkDevice device;
    VkQueue queue;
    uint32_t wait_count, signal_count;
    point points[]; /* the waits, then the signals */
} pending_batch;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static counter *buckets[BUCKET_COUNT];
static pending_batch *pending; /* of all queues, oldest first */
static VkQueue held_queues[MAX_HELD_QUEUES];
static uint32_t waiting_threads;

static counter **find_link(VkDevice device, VkSemaphore semaphore) {
    counter **link = &buckets[(uint64_t)semaphore % BUCKET_COUNT];
    while (*link && ((*link)->device != device || (*link)->semaphore != semaphore)) {
        link = &(*link)->next;
    }
    return link;
}

/* A semaphore that the model does not know holds nothing up. */
static bool has_reached(VkDevice device, point goal) {
    const counter *found = *find_link(device, goal.semaphore);
    return !found || found->reached >= goal.value;
}

static void raise_counter(VkDevice device, point signal) {
    counter *found = *find_link(device, signal.semaphore);
    if (found && found->reached < signal.value) {
        found->reached = signal.value;
    }
}

static VkQueue *find_held(VkQueue queue) {
    for (size_t i = 0; i < MAX_HELD_QUEUES; i++) {
        if (held_queues[i] == queue) {
            return &held_queues[i];
        }
    }
    return NULL;
}

static bool can_finish(const pending_batch *batch) {
    for (const pending_batch *earlier = pending; earlier != batch; earlier = earlier->next) {
        if (earlier->queue == batch->queue) {
            return false;
        }
    }
    for (uint32_t i = 0; i < batch->wait_count; i++) {
        if (!has_reached(batch->device, batch->points[i])) {
            return false;
        }
    }
    return !find_held(batch->queue);
}

/* Finishes every batch that can, and unlocks. */
static void advance_and_unlock(void) {
    pending_batch **link = &pending;
    while (*link) {
        pending_batch *batch = *link;
        if (!can_finish(batch)) {
            link = &batch->next;
            continue;
        }
        for (uint32_t i = 0; i < batch->signal_count; i++) {
            raise_counter(batch->device, batch->points[batch->wait_count + i]);
        }
        *link = batch->next;
        free(batch);
        link = &pending; // An older batch may have waited for this one.
    }
    pthread_cond_broadcast(&changed);
    pthread_mutex_unlock(&lock);
}

bool model_add_semaphore(VkDevice device, VkSemaphore semaphore, bool is_timeline, uint64_t value) {
    counter *added = malloc(sizeof *added);
    if (!added) {
        return false;
    }
    *added = (counter){.device = device, .semaphore = semaphore, .is_timeline = is_timeline, .reached = value};
    pthread_mutex_lock(&lock);
    *find_link(device, semaphore) = added;
    pthread_mutex_unlock(&lock);
    return true;
}

void model_remove_semaphore(VkDevice device, VkSemaphore semaphore) {
    pthread_mutex_lock(&lock);
    counter **link = find_link(device, semaphore);
    counter *found = *link;
    if (found) {
        *link = found->next;
        free(found);
    }
    advance_and_unlock();
}

void model_remove_device(VkDevice device) {
    pthread_mutex_lock(&lock);
    for (pending_batch **link = &pending; *link;) {
        pending_batch *batch = *link;
        if (batch->device == device) {
            *link = batch->next;
            free(batch);
        } else {
            link = &batch->next;
        }
    }
    for (size_t i = 0; i < BUCKET_COUNT; i++) {
        for (counter **link = &buckets[i]; *link;) {
            counter *each = *link;
            if (each->device == device) {
                *link = each->next;
                free(each);
            } else {
                link = &each->next;
            }
        }
    }
    pthread_mutex_unlock(&lock);
}

void model_signal(VkDevice device, VkSemaphore semaphore, uint64_t value) {
    pthread_mutex_lock(&lock);
    raise_counter(device, (point){semaphore, value});
    advance_and_unlock();
}

uint64_t model_counter(VkDevice device, VkSemaphore semaphore) {
    pthread_mutex_lock(&lock);
    const counter *found = *find_link(device, semaphore);
    uint64_t value = found ? found->reached : UINT64_MAX;
    pthread_mutex_unlock(&lock);
    return value;
}

static point point_of(VkDevice device, const VkSemaphoreSubmitInfo *info, bool is_signal) {
    counter *found = *find_link(device, info->semaphore);
    if (!found || found->is_timeline) {
        return (point){info->semaphore, info->value};
    }
    found->signals_submitted += is_signal;
    return (point){info->semaphore, found->signals_submitted};
}

void model_submit(VkDevice device, VkQueue queue, const VkSubmitInfo2 *batch) {
    uint32_t waits = batch->waitSemaphoreInfoCount, signals = batch->signalSemaphoreInfoCount;
    pending_batch *added = malloc(sizeof *added + (waits + signals) * sizeof(point));
    if (!added) {
        abort(); // The driver has the batch already.
    }
    *added = (pending_batch){.device = device, .queue = queue, .wait_count = waits, .signal_count = signals};
    pthread_mutex_lock(&lock);
    for (uint32_t i = 0; i < waits; i++) {
        added->points[i] = point_of(device, &batch->pWaitSemaphoreInfos[i], false);
    }
    for (uint32_t i = 0; i < signals; i++) {
        added->points[waits + i] = point_of(device, &batch->pSignalSemaphoreInfos[i], true);
    }
    pending_batch **end = &pending;
    while (*end) {
        end = &(*end)->next;
    }
    *end = added;
    advance_and_unlock();
}

/* A null queue stands for any. */
static bool has_pending(VkDevice device, VkQueue queue) {
    for (const pending_batch *batch = pending; batch; batch = batch->next) {
        if (batch->device == device && (!queue || batch->queue == queue)) {
            return true;
        }
    }
    return false;
}

static bool is_met(const model_goal *goal) {
    if (!goal->semaphores) {
        return !has_pending(goal->device, goal->queue);
    }
    uint32_t met = 0;
    for (uint32_t i = 0; i < goal->count; i++) {
        met += has_reached(goal->device, (point){goal->semaphores[i], goal->values ? goal->values[i] : 1});
    }
    return met == goal->count || (goal->any_is_enough && met);
}

static struct timespec time_after(uint64_t nanoseconds) {
    struct timespec when;
    timespec_get(&when, TIME_UTC);
    uint64_t fraction = (uint64_t)when.tv_nsec + nanoseconds % NANOSECONDS;
    when.tv_sec += (time_t)(nanoseconds / NANOSECONDS + fraction / NANOSECONDS);
    when.tv_nsec = (long)(fraction % NANOSECONDS);
    return when;
}

bool model_wait(const model_goal *goal, uint64_t timeout) {
    pthread_mutex_lock(&lock);
    bool met = is_met(goal);
    if (!met && timeout) {
        struct timespec deadline = time_after(timeout);
        waiting_threads++;
        for (int status = 0; !met && status == 0; met = is_met(goal)) {
            status = pthread_cond_timedwait(&changed, &lock, &deadline);
        }
        waiting_threads--;
    }
    pthread_mutex_unlock(&lock);
    return met;
}

void progress_hold_queue(VkQueue queue, bool held) {
    pthread_mutex_lock(&lock);
    VkQueue *slot = find_held(queue);
    if (!slot) {
        slot = find_held(NULL);
    }
    if (!slot) {
        abort();
    }
    *slot = held ? queue : NULL;
    advance_and_unlock();
}

void progress_release_queues(void) {
    pthread_mutex_lock(&lock);
    for (size_t i = 0; i < MAX_HELD_QUEUES; i++) {
        held_queues[i] = NULL;
    }
    advance_and_unlock();
}

uint32_t progress_waiting_threads(void) {
    pthread_mutex_lock(&lock);
    uint32_t count = waiting_threads;
    pthread_mutex_unlock(&lock);
    return count;
}
