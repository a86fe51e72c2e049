/* Handing submits to the driver, while another thread may occupy their queue.
 *
 * Vulkan lets one thread use a queue at a time, and a present may keep it for as long as the display likes. A run must
 * not wait for that, since it has the run lock. So its submit is copied to a list, and the occupant makes it on
 * leaving. A submit that depends on a listed one is listed too: the driver never sees a wait before its signal. */
#include "device/device.h"

typedef struct listed_submit {
    struct listed_submit *next;
    uint64_t serial;
    queue_submit submit; /* its arrays follow this struct */
} listed_submit;

/* Returns the queue whose timeline this is, or NO_INDEX. */
static uint32_t find_timeline(const tuff_device *device, VkSemaphore semaphore) {
    for (uint32_t i = 0; i < device->queue_count; i++) {
        if (device->queues[i].timeline == semaphore) {
            return i;
        }
    }
    return NO_INDEX;
}

/* `behind` has a bit for each queue with an earlier submit in the list. */
static bool must_be_listed(const tuff_device *device, const queue_submit *submit, uint32_t behind) {
    if (device->queues[submit->queue].occupant || (behind >> submit->queue & 1)) {
        return true;
    }
    for (const VkSubmitInfo2 *batch = submit->batches; behind && batch < submit->batches + submit->count; batch++) {
        for (uint32_t i = 0; i < batch->waitSemaphoreInfoCount; i++) {
            const VkSemaphoreSubmitInfo *wait = &batch->pWaitSemaphoreInfos[i];
            uint32_t other = find_timeline(device, wait->semaphore);
            if (other != NO_INDEX && (behind >> other & 1) &&
                wait->value > atomic_get(&device->queues[other].handed_over)) {
                return true;
            }
        }
    }
    return false;
}

static bool has_foreign_semaphore(const tuff_device *device, const VkSemaphoreSubmitInfo *infos, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        if (find_timeline(device, infos[i].semaphore) == NO_INDEX) {
            return true;
        }
    }
    return false;
}

/* Whether a submit has a fence or a semaphore that its thread may go on to use with Vulkan. */
static bool is_seen_outside(const tuff_device *device, const queue_submit *submit) {
    bool seen = submit->fence != VK_NULL_HANDLE;
    for (const VkSubmitInfo2 *batch = submit->batches; batch < submit->batches + submit->count; batch++) {
        seen |= has_foreign_semaphore(device, batch->pWaitSemaphoreInfos, batch->waitSemaphoreInfoCount) ||
                has_foreign_semaphore(device, batch->pSignalSemaphoreInfos, batch->signalSemaphoreInfoCount);
    }
    return seen;
}

/* Copies bytes to `*room`, and moves that past them. */
static void *copy_into(char **room, const void *bytes, size_t size) {
    void *copy = *room;
    if (size) {
        memcpy(copy, bytes, size);
    }
    *room += size;
    return copy;
}

static listed_submit *copy_submit(tuff_device *device, const queue_submit *submit) {
    size_t size = sizeof(listed_submit) + submit->count * sizeof(VkSubmitInfo2);
    for (const VkSubmitInfo2 *batch = submit->batches; batch < submit->batches + submit->count; batch++) {
        size += batch->waitSemaphoreInfoCount * sizeof(VkSemaphoreSubmitInfo) +
                batch->signalSemaphoreInfoCount * sizeof(VkSemaphoreSubmitInfo) +
                batch->commandBufferInfoCount * sizeof(VkCommandBufferSubmitInfo);
    }
    listed_submit *copy = memory_allocate(&device->allocator, size);
    if (!copy) {
        return NULL;
    }
    char *room = (char *)(copy + 1);
    VkSubmitInfo2 *batches = copy_into(&room, submit->batches, submit->count * sizeof *batches);
    for (VkSubmitInfo2 *batch = batches; batch < batches + submit->count; batch++) {
        batch->pWaitSemaphoreInfos =
            copy_into(&room, batch->pWaitSemaphoreInfos, batch->waitSemaphoreInfoCount * sizeof(VkSemaphoreSubmitInfo));
        batch->pSignalSemaphoreInfos = copy_into(&room, batch->pSignalSemaphoreInfos,
                                                 batch->signalSemaphoreInfoCount * sizeof(VkSemaphoreSubmitInfo));
        batch->pCommandBufferInfos = copy_into(&room, batch->pCommandBufferInfos,
                                               batch->commandBufferInfoCount * sizeof(VkCommandBufferSubmitInfo));
    }
    *copy = (listed_submit){.submit = *submit};
    copy->submit.batches = batches;
    return copy;
}

static VkResult make_submit(tuff_device *device, const queue_submit *submit) {
    device_queue *queue = &device->queues[submit->queue];
    VkResult result = device->vk.QueueSubmit2(queue->handle, submit->count, submit->batches, submit->fence);
    if (result == VK_SUCCESS) {
        atomic_set(&queue->handed_over, MAX(submit->position, atomic_get(&queue->handed_over)));
    }
    return result;
}

VkResult handover_submit(tuff_device *device, const queue_submit *submit) {
    handover *state = &device->handover;
    mutex_lock(&state->lock);
    uint32_t behind = 0;
    listed_submit **end = &state->first;
    for (; *end; end = &(*end)->next) {
        behind |= 1u << (*end)->submit.queue;
    }
    VkResult result = VK_SUCCESS;
    if (LIKELY(!must_be_listed(device, submit, behind))) {
        result = make_submit(device, submit);
    } else if ((*end = copy_submit(device, submit))) {
        (*end)->serial = ++state->serial;
        state->owed_queues |= (uint32_t)is_seen_outside(device, submit) << submit->queue;
    } else {
        result = VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    mutex_unlock(&state->lock);
    return result;
}

/* Makes the listed submits that nothing keeps back any more. The caller has the list's lock. */
static void make_listed_submits(tuff_device *device) {
    uint32_t behind = 0;
    for (listed_submit **link = &device->handover.first; *link;) {
        listed_submit *listed = *link;
        if (must_be_listed(device, &listed->submit, behind)) {
            behind |= 1u << listed->submit.queue;
            link = &listed->next;
            continue;
        }
        // Its run has committed the resources' states already, so nothing can be known of them after a failure.
        if (!atomic_get(&device->lost) && make_submit(device, &listed->submit) != VK_SUCCESS) {
            atomic_set(&device->lost, true);
        }
        *link = listed->next;
        memory_release(&device->allocator, listed);
    }
}

/* Returns whether a submit up to `serial` is listed for one of `queues`. If so, gives a queue that another thread
 * occupies, or null. */
static bool find_obstacle(tuff_device *device, uint32_t queues, uint64_t serial, device_queue **obstacle) {
    bool listed = false;
    *obstacle = NULL;
    for (const listed_submit *each = device->handover.first; each && each->serial <= serial; each = each->next) {
        device_queue *queue = &device->queues[each->submit.queue];
        if (queue->occupant && queue->occupant != os_thread_id()) {
            *obstacle = queue;
        }
        if (queues >> each->submit.queue & 1) {
            listed = true;
            break;
        }
    }
    return listed;
}

tuff_result handover_wait(tuff_device *device, uint32_t queues, tuff_error *error) {
    handover *state = &device->handover;
    device_queue *obstacle;
    mutex_lock(&state->lock);
    uint64_t serial = state->serial;
    while (find_obstacle(device, queues, serial, &obstacle)) {
        mutex_unlock(&state->lock);
        if (!obstacle) {
            return FAIL(error, TUFF_ERROR_STATE,
                        "this waits for work on a queue that the thread has locked; call tuff_unlock_queue() first");
        }
        mutex_lock(&obstacle->lock);
        mutex_unlock(&obstacle->lock);
        mutex_lock(&state->lock);
    }
    mutex_unlock(&state->lock);
    return TUFF_OK;
}

tuff_result queue_check_not_lent(const device_queue *queue, tuff_error *error) {
    if (UNLIKELY(atomic_get(&queue->lent_to) == os_thread_id())) {
        return FAIL(error, TUFF_ERROR_STATE, "this thread has locked the queue; call tuff_unlock_queue() first");
    }
    return TUFF_OK;
}

tuff_result queue_occupy(tuff_device *device, device_queue *queue, tuff_error *error) {
    TRY(queue_check_not_lent(queue, error));
    TRY(handover_wait(device, 1u << (queue - device->queues), error));
    mutex_lock(&queue->lock);
    mutex_lock(&device->handover.lock);
    queue->occupant = os_thread_id();
    mutex_unlock(&device->handover.lock);
    return TUFF_OK;
}

void queue_vacate(tuff_device *device, device_queue *queue) {
    mutex_lock(&device->handover.lock);
    queue->occupant = 0;
    make_listed_submits(device);
    mutex_unlock(&device->handover.lock);
    mutex_unlock(&queue->lock);
}
