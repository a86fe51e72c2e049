/* The steps that submitting and presenting share. The caller has the queue's lock. */
#ifndef TUFF_VEZ_QUEUE_H
#define TUFF_VEZ_QUEUE_H

#include "objects.h"

typedef struct vez_semaphore {
    vez_object object;
    uint64_t spent_at; /* the position of its queue's timeline that comes after the wait for it */
} vez_semaphore;

typedef struct queue_signals {
    VkSemaphore *semaphores; /* gets new ones */
    uint32_t count;
    VkFence *fence; /* optional: gets a new one */
    bool timeline;  /* the queue's own, too */
} queue_signals;

/* Each makes a native object that its device will destroy, unless the application does. */
VkResult semaphore_create(vez_device *device, VkSemaphore *semaphore);
VkResult fence_create(vez_device *device, VkFence *fence);

/* Has the next run wait for semaphores, on the queue `where`. Returns a list of those that were handed out here. */
vez_object *queue_add_waits(vez_queue *queue, tuff_queue where, const VkSemaphore *semaphores, uint32_t count);

/* Runs the graph, with signals after it. On failure nothing is handed out. */
VkResult queue_run(vez_queue *queue, const queue_signals *signals);

/* Ends that list. If the waits were submitted, with the timeline after them, each is destroyed once they are over.
 * If not, they are the application's again. */
void queue_settle_waits(vez_queue *queue, vez_object *taken, bool submitted);

#endif
