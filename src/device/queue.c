/* Finding queues, submitting to them, and waiting on their timelines. */
#include "device/device.h"

#include "device/printing/printer.h"

#define NAMED_QUEUE 0x80000000u
#define MAX_FAMILY 0x7FFFu
#define MAX_INDEX 0xFFFFu

tuff_queue tuff_queue_at(uint32_t family, uint32_t index) {
    return NAMED_QUEUE | MIN(family, MAX_FAMILY) << 16 | MIN(index, MAX_INDEX);
}

tuff_result device_find_queue(const tuff_device *device, tuff_queue queue, uint32_t *index, tuff_error *error) {
    if (LIKELY(queue < COUNT_OF(device->role_queues))) {
        *index = device->role_queues[queue];
        return TUFF_OK;
    }
    if (!(queue & NAMED_QUEUE)) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "%u is no queue; give a TUFF_QUEUE_ role or a tuff_queue_at()", queue);
    }
    for (uint32_t i = 0; i < device->queue_count; i++) {
        if (tuff_queue_at(device->queues[i].family, device->queues[i].index) == queue) {
            *index = i;
            return TUFF_OK;
        }
    }
    return FAIL(error, TUFF_ERROR_ARGUMENT,
                "the device has not opened queue %u of family %u; if the adapter has it, set `all_queues`",
                queue & MAX_INDEX, queue >> 16 & MAX_FAMILY);
}

static void raise_to(atomic_word *word, uint64_t value) {
    for (uint64_t old = atomic_get(word); old < value && !atomic_replace(word, old, value); old = atomic_get(word)) {
    }
}

tuff_result device_check_call(tuff_device *device, VkResult result, const char *call, tuff_error *error) {
    if (UNLIKELY(result == VK_ERROR_DEVICE_LOST)) {
        atomic_set(&device->lost, true);
    }
    return check_vulkan(error, result, call);
}

tuff_result device_submit(tuff_device *device, uint32_t queue, const VkSubmitInfo2 *batches, uint32_t count,
                          VkFence fence, uint64_t position, const char *names, tuff_error *error) {
    device_queue *target = &device->queues[queue];
    TRY(device_check_alive(device, error));
    TRY(queue_check_not_lent(target, error));
    const queue_submit submit = {
        .queue = queue, .count = count, .batches = batches, .fence = fence, .position = position};
    VkResult result = handover_submit(device, &submit);
    if (result == VK_SUCCESS || result == VK_ERROR_DEVICE_LOST) {
        size_t length = names ? MIN(strlen(names), RECENT_NAMES_SIZE - 1) : 0;
        mutex_lock(&device->lock);
        recent_batch *batch = &target->recent[target->recent_count++ % RECENT_BATCHES];
        batch->position = position;
        memcpy(batch->names, names ? names : "", length);
        batch->names[length] = '\0';
        mutex_unlock(&device->lock);
    }
    if (result == VK_SUCCESS) {
        raise_to(&target->submitted, position);
        raise_to(&device->position, position);
    }
    return device_check_call(device, result, "vkQueueSubmit2", error);
}

/* Returns the signal that ends a wait for a position in the middle of a submit. If that submit is too old to be
 * remembered, it gives the oldest signal that is, and `exact` is false. */
static uint64_t signal_for(tuff_device *device, const device_queue *queue, uint64_t position, bool *exact) {
    uint64_t signal = position;
    mutex_lock(&device->lock);
    uint32_t age = 1, known = MIN(queue->recent_count, RECENT_BATCHES);
    for (; age <= known && queue->recent[(queue->recent_count - age) % RECENT_BATCHES].position >= position; age++) {
        signal = queue->recent[(queue->recent_count - age) % RECENT_BATCHES].position;
    }
    mutex_unlock(&device->lock);
    *exact = age <= RECENT_BATCHES;
    return signal;
}

/* Asks of each signal in turn whether it has come, and so names no value to the layer twice. */
static tuff_result try_signals(tuff_device *device, device_queue *queue, tuff_error *error) {
    for (uint64_t completed; (completed = atomic_get(&queue->completed)) < atomic_get(&queue->handed_over);) {
        bool exact;
        uint64_t signal = signal_for(device, queue, completed + 1, &exact);
        const VkSemaphoreWaitInfo info = {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_WAIT_INFO,
                                          .semaphoreCount = 1,
                                          .pSemaphores = &queue->timeline,
                                          .pValues = &signal};
        VkResult result = device->vk.WaitSemaphores(device->handle, &info, 0);
        if (result != VK_SUCCESS) {
            return device_check_call(device, result, "vkWaitSemaphores", error);
        }
        raise_to(&queue->completed, signal);
    }
    return TUFF_OK;
}

static tuff_result read_timeline(tuff_device *device, device_queue *queue, tuff_error *error) {
    if (device->tools.misread_timelines) {
        return try_signals(device, queue, error);
    }
    uint64_t reached = 0;
    TRY(device_check_call(device, device->vk.GetSemaphoreCounterValue(device->handle, queue->timeline, &reached),
                          "vkGetSemaphoreCounterValue", error));
    raise_to(&queue->completed, reached);
    return TUFF_OK;
}

/* Work that is seen to be done may have waited for other queues, so theirs is done too. Synchronization validation
 * (1.4.309) does not follow that: it forgets the one queue's accesses, and reports a hazard against the older ones of
 * the others, unless it sees their timelines read as well. */
static tuff_result catch_up(tuff_device *device, const device_queue *advanced, tuff_error *error) {
    while (advanced) {
        const device_queue *known = advanced;
        advanced = NULL;
        for (device_queue *queue = device->queues; queue != device->queues + device->queue_count; queue++) {
            uint64_t before = atomic_get(&queue->completed);
            TRY(queue != known && before < atomic_get(&queue->submitted) ? read_timeline(device, queue, error)
                                                                         : TUFF_OK);
            advanced = atomic_get(&queue->completed) > before ? queue : advanced;
        }
    }
    return TUFF_OK;
}

tuff_result queue_poll(tuff_device *device, device_queue *queue, tuff_error *error) {
    uint64_t before = atomic_get(&queue->completed);
    TRY(read_timeline(device, queue, error));
    return catch_up(device, atomic_get(&queue->completed) > before ? queue : NULL, error);
}

tuff_result device_wait(tuff_device *device, const uint64_t positions[TUFF_MAX_QUEUES], uint64_t timeout,
                        tuff_error *error) {
    TRY(device_check_alive(device, error));
    VkSemaphore semaphores[TUFF_MAX_QUEUES];
    uint64_t values[TUFF_MAX_QUEUES];
    uint32_t count = 0;
    device_queue *queues[TUFF_MAX_QUEUES];
    for (uint32_t i = 0; i < device->queue_count; i++) {
        device_queue *queue = &device->queues[i];
        if (positions[i] <= atomic_get(&queue->completed)) {
            continue;
        }
        // A listed submit may yet fail, and its signal would then never come.
        if (UNLIKELY(timeout == TUFF_FOREVER && positions[i] > atomic_get(&queue->handed_over))) {
            TRY(handover_wait(device, 1u << i, error));
            TRY(device_check_alive(device, error));
        }
        // Validation 1.3.239 stalls and then reports a time-out on a wait for a value that is never itself signalled.
        bool exact = false;
        uint64_t signal = timeout ? signal_for(device, queue, positions[i], &exact) : 0;
        TRY(exact ? TUFF_OK : queue_poll(device, queue, error));
        if (positions[i] > atomic_get(&queue->completed)) {
            queues[count] = queue;
            semaphores[count] = queue->timeline;
            values[count++] = exact ? signal : positions[i];
        }
    }
    if (!count || !timeout) {
        return count ? TUFF_NOT_READY : TUFF_OK;
    }
    const VkSemaphoreWaitInfo info = {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_WAIT_INFO,
                                      .semaphoreCount = count,
                                      .pSemaphores = semaphores,
                                      .pValues = values};
    VkResult result = device->vk.WaitSemaphores(device->handle, &info, timeout);
    if (result == VK_TIMEOUT) {
        return TUFF_NOT_READY;
    }
    TRY(device_check_call(device, result, "vkWaitSemaphores", error));
    for (uint32_t i = 0; i < count; i++) {
        raise_to(&queues[i]->completed, values[i]);
    }
    // With several, each may have advanced another, so the one that is passed over is none of them.
    return catch_up(device, count == 1 ? queues[0] : device->queues + device->queue_count, error);
}

static tuff_result wait_for_all(tuff_device *device, tuff_error *error) {
    uint64_t positions[TUFF_MAX_QUEUES] = {0};
    for (uint32_t i = 0; i < device->queue_count; i++) {
        positions[i] = atomic_get(&device->queues[i].submitted);
    }
    return device_wait(device, positions, TUFF_FOREVER, error);
}

void device_wait_for_queue(tuff_device *device, VkQueue queue) {
    tuff_error ignored;
    // Nothing can be done about a failure here, but a shortage of memory may pass.
    for (int tries = 0; tries < 3; tries++) {
        tuff_result result = device_check_call(device, device->vk.QueueWaitIdle(queue), "vkQueueWaitIdle", &ignored);
        if (result == TUFF_OK || result == TUFF_ERROR_DEVICE_LOST) {
            break;
        }
    }
}

void queue_drain(tuff_device *device, device_queue *queue) {
    tuff_error ignored;
    if (queue_check_not_lent(queue, &ignored) != TUFF_OK) {
        device_wait_for_queue(device, queue->handle);
    } else if (queue_occupy(device, queue, &ignored) == TUFF_OK) {
        device_wait_for_queue(device, queue->handle);
        queue_vacate(device, queue);
    }
}

void device_drain(tuff_device *device) {
    tuff_error ignored;
    // The application may be using the queues of a device that it lent us, so those are waited for only as a last
    // resort.
    if (wait_for_all(device, &ignored) != TUFF_OK || device->owned) {
        for (uint32_t i = 0; i < device->queue_count && device->queues[i].handle; i++) {
            queue_drain(device, &device->queues[i]);
        }
    }
}

tuff_result tuff_wait_idle(tuff_device *device) {
    tuff_error error;
    if (!device) {
        return TUFF_ERROR_ARGUMENT;
    }
    if (wait_for_all(device, &error) < TUFF_OK) {
        return device_report(device, &error);
    }
    printer_catch_up(device);
    device_collect(device);
    return TUFF_OK;
}

/* Reports a queue that is not there, and gives null for it. */
static device_queue *find_public_queue(tuff_device *device, tuff_queue queue) {
    tuff_error error;
    uint32_t index = 0;
    if (device && device_find_queue(device, queue, &index, &error) != TUFF_OK) {
        device_report(device, &error);
        return NULL;
    }
    return device ? &device->queues[index] : NULL;
}

tuff_native_queue tuff_get_native_queue(tuff_device *device, tuff_queue queue) {
    const device_queue *found = find_public_queue(device, queue);
    if (!found) {
        return (tuff_native_queue){0};
    }
    return (tuff_native_queue){
        .queue = found->handle, .family = found->family, .index = found->index, .flags = found->flags};
}

uint32_t tuff_list_queues(tuff_device *device, tuff_native_queue *queues, uint32_t capacity) {
    uint32_t count = device ? device->queue_count : 0;
    for (uint32_t i = 0; queues && i < MIN(count, capacity); i++) {
        queues[i] = tuff_get_native_queue(device, tuff_queue_at(device->queues[i].family, device->queues[i].index));
    }
    return count;
}

tuff_result tuff_lock_queue(tuff_device *device, tuff_queue queue) {
    tuff_error error;
    device_queue *found = find_public_queue(device, queue);
    if (!found) {
        return TUFF_ERROR_ARGUMENT;
    }
    if (queue_occupy(device, found, &error) != TUFF_OK) {
        return device_report(device, &error);
    }
    atomic_set(&found->lent_to, os_thread_id());
    return TUFF_OK;
}

tuff_result tuff_unlock_queue(tuff_device *device, tuff_queue queue) {
    device_queue *found = find_public_queue(device, queue);
    if (!found) {
        return TUFF_ERROR_ARGUMENT;
    }
    if (!atomic_replace(&found->lent_to, os_thread_id(), 0)) {
        return tuff_report(device, TUFF_ERROR_STATE, "tuff_unlock_queue: this thread has not locked the queue");
    }
    queue_vacate(device, found);
    return TUFF_OK;
}
