/* The progress layer's own account of which submits have finished.
 *
 * A batch finishes as soon as those before it on its queue have, its waits are met, and its queue is not held.
 * Every function is safe on any thread. */
#ifndef TUFF_TESTS_LAYER_PROGRESS_MODEL_H
#define TUFF_TESTS_LAYER_PROGRESS_MODEL_H

#include "chain.h"

/* Returns false if the host is out of memory. */
bool model_add_semaphore(VkDevice device, VkSemaphore semaphore, bool is_timeline, uint64_t value);
void model_remove_semaphore(VkDevice device, VkSemaphore semaphore);
void model_remove_device(VkDevice device);

void model_signal(VkDevice device, VkSemaphore semaphore, uint64_t value);
uint64_t model_counter(VkDevice device, VkSemaphore semaphore);

/* Reads only the semaphores of `batch`. */
void model_submit(VkDevice device, VkQueue queue, const VkSubmitInfo2 *batch);

/* What a thread waits for: the semaphores if there are any, else the queue, else the whole device. */
typedef struct model_goal {
    VkDevice device;
    const VkSemaphore *semaphores;
    const uint64_t *values; /* null for 1 each */
    uint32_t count;
    bool any_is_enough;
    VkQueue queue;
} model_goal;

/* Returns false if `timeout` nanoseconds pass first. */
bool model_wait(const model_goal *goal, uint64_t timeout);

#endif
