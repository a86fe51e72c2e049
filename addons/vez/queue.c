/* Queues. Each has a graph: a submit replays command buffers into it and runs it, and Tuff places the barriers. */
#include "queue.h"

#include "commands.h"

static void destroy_spent(vez_queue *queue, uint64_t reached) {
    vez_object **link = &queue->spent;
    while (*link && ((vez_semaphore *)*link)->spent_at > reached) {
        link = &(*link)->next;
    }
    while (*link) {
        vez_object *done = *link;
        *link = done->next;
        object_destroy(done);
    }
}

static void release_queue(vez_object *object) {
    vez_queue *queue = (vez_queue *)object;
    destroy_spent(queue, UINT64_MAX);
    tuff_destroy_graph(queue->graph);
    vkDestroySemaphore(device_of(queue)->handle, queue->timeline, NULL);
    lock_destroy(&queue->lock);
}

static VkResult open_queue(vez_device *device, uint32_t family, uint32_t index) {
    vez_queue *queue = object_create(KIND_QUEUE, sizeof *queue, device, release_queue);
    if (!queue) {
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    lock_init(&queue->lock);
    queue->id = tuff_queue_at(family, index);
    queue->native = tuff_get_native_queue(device->tuff, queue->id);
    registry_add(queue, (uintptr_t)queue->native.queue);
    device->queues[device->queue_count++] = queue;
    // Call order puts an event after the commands before it. Side effects on every pass would tie all queues together.
    queue->graph = tuff_create_graph(
        device->tuff,
        &(tuff_graph_desc){.name = "V-EZ queue", .frames_in_flight = TUFF_ALL, .debug = TUFF_DEBUG_NO_REORDER});
    const VkSemaphoreTypeCreateInfo type = {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO,
                                            .semaphoreType = VK_SEMAPHORE_TYPE_TIMELINE};
    const VkSemaphoreCreateInfo info = {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, .pNext = &type};
    VkSemaphore timeline;
    TRY(queue->graph ? vkCreateSemaphore(device->handle, &info, NULL, &timeline) : VK_ERROR_OUT_OF_HOST_MEMORY);
    queue->timeline = timeline;
    return VK_SUCCESS;
}

VkResult queues_open(vez_device *device) {
    tuff_native_queue opened[TUFF_MAX_QUEUES];
    uint32_t count = tuff_list_queues(device->tuff, opened, TUFF_MAX_QUEUES);
    for (uint32_t i = 0; i < count; i++) {
        TRY(open_queue(device, opened[i].family, opened[i].index));
        if (opened[i].index == 0) {
            device->families[device->family_count++] = opened[i].family;
        }
    }
    return VK_SUCCESS;
}

/* With no family it takes, of those that have one of `flags`, the one with the least flags. */
static void choose_queue(VkDevice device, uint32_t family, VkQueueFlags flags, uint32_t index, VkQueue *queue) {
    const vez_device *owner = find_device(device);
    const tuff_native_queue *best = NULL;
    for (uint32_t i = 0; owner && i < owner->queue_count; i++) {
        const tuff_native_queue *native = &owner->queues[i]->native;
        bool fits = native->index == index && (flags ? (native->flags & flags) != 0 : native->family == family);
        best = fits && (!best || native->flags < best->flags) ? native : best;
    }
    if (queue) {
        *queue = best ? best->queue : VK_NULL_HANDLE;
    }
}

void VKAPI_CALL vezGetDeviceQueue(VkDevice device, uint32_t family, uint32_t index, VkQueue *queue) {
    choose_queue(device, family, 0, index, queue);
}

void VKAPI_CALL vezGetDeviceGraphicsQueue(VkDevice device, uint32_t index, VkQueue *queue) {
    choose_queue(device, 0, VK_QUEUE_GRAPHICS_BIT, index, queue);
}

void VKAPI_CALL vezGetDeviceComputeQueue(VkDevice device, uint32_t index, VkQueue *queue) {
    choose_queue(device, 0, VK_QUEUE_COMPUTE_BIT, index, queue);
}

void VKAPI_CALL vezGetDeviceTransferQueue(VkDevice device, uint32_t index, VkQueue *queue) {
    // A family that draws or computes need not say that it can transfer.
    choose_queue(device, 0, VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT, index, queue);
}

static VkSemaphoreSubmitInfo semaphore_info(VkSemaphore semaphore, uint64_t value) {
    return (VkSemaphoreSubmitInfo){.sType = VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO,
                                   .semaphore = semaphore,
                                   .value = value,
                                   .stageMask = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT};
}

vez_object *queue_add_waits(vez_queue *queue, tuff_queue where, const VkSemaphore *semaphores, uint32_t count) {
    vez_object *taken = NULL;
    for (uint32_t i = 0; i < count; i++) {
        const VkSemaphoreSubmitInfo wait = semaphore_info(semaphores[i], 0);
        tuff_add_sync(queue->graph, &(tuff_sync_desc){.wait_semaphores = &wait, .wait_count = 1, .queue = where});
        vez_object *ours = registry_take(KIND_SEMAPHORE, (uint64_t)semaphores[i], device_of(queue));
        if (ours) {
            ours->next = taken;
            taken = ours;
        }
    }
    return taken;
}

static void add_signal(vez_queue *queue, VkSemaphore semaphore, uint64_t value) {
    const VkSemaphoreSubmitInfo signal = semaphore_info(semaphore, value);
    tuff_add_sync(queue->graph, &(tuff_sync_desc){.signal_semaphores = &signal, .signal_count = 1, .queue = queue->id});
}

/* Counts in `made` the semaphores that it has written. */
static VkResult add_signals(vez_queue *queue, const queue_signals *signals, uint32_t *made, VkFence *fence) {
    for (; *made < signals->count; ++*made) {
        TRY(semaphore_create(device_of(queue), &signals->semaphores[*made]));
        add_signal(queue, signals->semaphores[*made], 0);
    }
    if (signals->timeline) {
        add_signal(queue, queue->timeline, queue->position + 1);
    }
    if (signals->fence) {
        TRY(fence_create(device_of(queue), fence));
        tuff_add_sync(queue->graph, &(tuff_sync_desc){.fence = *fence, .queue = queue->id});
    }
    return VK_SUCCESS;
}

VkResult queue_run(vez_queue *queue, const queue_signals *signals) {
    uint32_t made = 0;
    VkFence fence = VK_NULL_HANDLE;
    VkResult result = add_signals(queue, signals, &made, &fence);
    if (result == VK_SUCCESS) {
        result = vez_result(tuff_run(queue->graph));
    } else {
        tuff_reset_graph(queue->graph);
    }
    if (result == VK_SUCCESS) {
        queue->position += signals->timeline;
        if (signals->fence) {
            *signals->fence = fence;
        }
        return VK_SUCCESS;
    }
    vezDestroyFence(device_of(queue)->handle, fence);
    while (made-- > 0) {
        vezDestroySemaphore(device_of(queue)->handle, signals->semaphores[made]);
        signals->semaphores[made] = VK_NULL_HANDLE;
    }
    return result;
}

void queue_settle_waits(vez_queue *queue, vez_object *taken, bool submitted) {
    uint64_t reached;
    if (queue->spent && vkGetSemaphoreCounterValue(device_of(queue)->handle, queue->timeline, &reached) == VK_SUCCESS) {
        destroy_spent(queue, reached);
    }
    for (vez_object *next; taken; taken = next) {
        next = taken->next;
        if (submitted) {
            ((vez_semaphore *)taken)->spent_at = queue->position;
            taken->next = queue->spent;
            queue->spent = taken;
        } else {
            registry_add(taken, taken->handle);
        }
    }
}

static VkResult replay_commands(vez_queue *queue, const VezSubmitInfo *batch, bool *elsewhere) {
    for (uint32_t i = 0; i < batch->commandBufferCount; i++) {
        const vez_commands *commands =
            find_object(device_of(queue), KIND_COMMANDS, (uintptr_t)batch->pCommandBuffers[i], "vezQueueSubmit");
        if (!commands) {
            return BAD_ARGUMENT;
        }
        if (commands->phase != PHASE_ENDED) {
            return vez_fail(device_of(queue), TUFF_ERROR_STATE, "vezQueueSubmit",
                            "a command buffer is empty or still being recorded; end it with vezEndCommandBuffer()");
        }
        *elsewhere |= commands->queue != queue->id;
        tuff_replay(queue->graph, commands->recording);
    }
    return VK_SUCCESS;
}

static VkResult submit_batch(vez_queue *queue, const VezSubmitInfo *batch, VkFence *fence) {
    if ((batch->waitSemaphoreCount && !batch->pWaitSemaphores) ||
        (batch->commandBufferCount && !batch->pCommandBuffers) ||
        (batch->signalSemaphoreCount && !batch->pSignalSemaphores)) {
        return BAD_ARGUMENT;
    }
    // A command buffer runs on the queue that it was allocated for. A signal makes this queue wait for that one.
    queue_signals signals = {.semaphores = batch->pSignalSemaphores,
                             .count = batch->signalSemaphoreCount,
                             .fence = fence,
                             .timeline = batch->waitSemaphoreCount != 0};
    VkResult result = replay_commands(queue, batch, &signals.timeline);
    if (result != VK_SUCCESS) {
        tuff_reset_graph(queue->graph);
        return result;
    }
    vez_object *taken = queue_add_waits(queue, queue->id, batch->pWaitSemaphores, batch->waitSemaphoreCount);
    result = queue_run(queue, &signals);
    queue_settle_waits(queue, taken, result == VK_SUCCESS);
    return result;
}

VkResult VKAPI_CALL vezQueueSubmit(VkQueue queue, uint32_t count, const VezSubmitInfo *batches, VkFence *fence) {
    vez_queue *found = registry_find(KIND_QUEUE, (uintptr_t)queue, NULL);
    if (!found || (count && !batches)) {
        return BAD_ARGUMENT;
    }
    lock_write(&found->lock);
    VkResult result = count ? VK_SUCCESS : queue_run(found, &(queue_signals){.fence = fence});
    for (uint32_t i = 0; result == VK_SUCCESS && i < count; i++) {
        result = submit_batch(found, &batches[i], i + 1 == count ? fence : NULL);
    }
    unlock_write(&found->lock);
    return result;
}

VkResult VKAPI_CALL vezQueueWaitIdle(VkQueue queue) {
    vez_queue *found = registry_find(KIND_QUEUE, (uintptr_t)queue, NULL);
    if (!found) {
        return BAD_ARGUMENT;
    }
    // vkQueueWaitIdle() would need the queue locked, and hold up every other thread that submits.
    lock_write(&found->lock);
    VkResult result = queue_run(found, &(queue_signals){.timeline = true});
    uint64_t position = found->position;
    unlock_write(&found->lock);
    const VkSemaphoreWaitInfo wait = {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_WAIT_INFO,
                                      .semaphoreCount = 1,
                                      .pSemaphores = &found->timeline,
                                      .pValues = &position};
    return result == VK_SUCCESS ? vkWaitSemaphores(device_of(found)->handle, &wait, UINT64_MAX) : result;
}
