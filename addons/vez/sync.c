/* Fences, semaphores, events and query pools: native objects, which are in the map so that none outlives its device.
 * All but the destroy functions take objects of the application's own making too. */
#include "commands.h"
#include "queue.h"

static void release_native(vez_object *object) {
    VkDevice device = device_of(object)->handle;
    if (object->kind == KIND_FENCE) {
        vkDestroyFence(device, (VkFence)object->handle, NULL);
    } else if (object->kind == KIND_SEMAPHORE) {
        vkDestroySemaphore(device, (VkSemaphore)object->handle, NULL);
    } else if (object->kind == KIND_EVENT) {
        vkDestroyEvent(device, (VkEvent)object->handle, NULL);
    } else {
        vkDestroyQueryPool(device, (VkQueryPool)object->handle, NULL);
    }
}

/* Adds a native object to the map, or destroys it. */
static VkResult keep_native(vez_device *device, object_kind kind, size_t size, uint64_t handle) {
    vez_object *made = object_create(kind, size, device, release_native);
    if (!made) {
        release_native(&(vez_object){.kind = kind, .handle = handle, .owner = device});
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    registry_add(made, handle);
    return VK_SUCCESS;
}

VkResult semaphore_create(vez_device *device, VkSemaphore *semaphore) {
    VkSemaphore made;
    TRY(vkCreateSemaphore(device->handle, &(VkSemaphoreCreateInfo){.sType = VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO},
                          NULL, &made));
    TRY(keep_native(device, KIND_SEMAPHORE, sizeof(vez_semaphore), (uint64_t)made));
    *semaphore = made;
    return VK_SUCCESS;
}

void VKAPI_CALL vezDestroySemaphore(VkDevice device, VkSemaphore semaphore) {
    destroy_handle(device, KIND_SEMAPHORE, (uint64_t)semaphore, __func__);
}

VkResult fence_create(vez_device *device, VkFence *fence) {
    VkFence made;
    TRY(vkCreateFence(device->handle, &(VkFenceCreateInfo){.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO}, NULL, &made));
    TRY(keep_native(device, KIND_FENCE, sizeof(vez_object), (uint64_t)made));
    *fence = made;
    return VK_SUCCESS;
}

void VKAPI_CALL vezDestroyFence(VkDevice device, VkFence fence) {
    destroy_handle(device, KIND_FENCE, (uint64_t)fence, __func__);
}

VkResult VKAPI_CALL vezGetFenceStatus(VkDevice device, VkFence fence) {
    return find_device(device) && fence ? vkGetFenceStatus(device, fence) : BAD_ARGUMENT;
}

VkResult VKAPI_CALL vezWaitForFences(VkDevice device, uint32_t count, const VkFence *fences, VkBool32 all,
                                     uint64_t timeout) {
    for (uint32_t i = 0; i < count; i++) {
        TRY(fences && fences[i] ? VK_SUCCESS : BAD_ARGUMENT);
    }
    return find_device(device) && count ? vkWaitForFences(device, count, fences, all, timeout) : BAD_ARGUMENT;
}

VkResult VKAPI_CALL vezCreateEvent(VkDevice device, VkEvent *event) {
    vez_device *owner = find_device(device);
    VkEvent made;
    if (!owner || !event) {
        return BAD_ARGUMENT;
    }
    TRY(vkCreateEvent(device, &(VkEventCreateInfo){.sType = VK_STRUCTURE_TYPE_EVENT_CREATE_INFO}, NULL, &made));
    TRY(keep_native(owner, KIND_EVENT, sizeof(vez_object), (uint64_t)made));
    *event = made;
    return VK_SUCCESS;
}

void VKAPI_CALL vezDestroyEvent(VkDevice device, VkEvent event) {
    destroy_handle(device, KIND_EVENT, (uint64_t)event, __func__);
}

VkResult VKAPI_CALL vezSetEvent(VkDevice device, VkEvent event) {
    return find_device(device) && event ? vkSetEvent(device, event) : BAD_ARGUMENT;
}

VkResult VKAPI_CALL vezResetEvent(VkDevice device, VkEvent event) {
    return find_device(device) && event ? vkResetEvent(device, event) : BAD_ARGUMENT;
}

VkResult VKAPI_CALL vezGetEventStatus(VkDevice device, VkEvent event) {
    return find_device(device) && event ? vkGetEventStatus(device, event) : BAD_ARGUMENT;
}

typedef struct event_change {
    VkEvent event;
    VkPipelineStageFlags stages;
    bool set;
} event_change;

static void record_change(tuff_pass *pass, void *data) {
    const event_change *change = data;
    (change->set ? vkCmdSetEvent : vkCmdResetEvent)(tuff_get_command_buffer(pass), change->event, change->stages);
}

static void add_change(event_change change, const char *function) {
    vez_commands *commands = commands_outside_rendering(function);
    if (!commands || !commands_check(commands, change.event != VK_NULL_HANDLE, function, "the event is null")) {
        return;
    }
    commands_end_pass(commands);
    tuff_add_callback_pass(commands->recording, &(tuff_callback_pass_desc){.name = function,
                                                                           .queue = commands->queue,
                                                                           .side_effects = true,
                                                                           .record = record_change,
                                                                           .data = &change,
                                                                           .data_size = sizeof change});
}

void VKAPI_CALL vezCmdSetEvent(VkEvent event, VkPipelineStageFlags stages) {
    add_change((event_change){.event = event, .stages = stages, .set = true}, __func__);
}

void VKAPI_CALL vezCmdResetEvent(VkEvent event, VkPipelineStageFlags stages) {
    add_change((event_change){.event = event, .stages = stages}, __func__);
}

VkResult VKAPI_CALL vezCreateQueryPool(VkDevice device, const VezQueryPoolCreateInfo *info, VkQueryPool *pool) {
    vez_device *owner = find_device(device);
    if (!owner || !info || !pool) {
        return BAD_ARGUMENT;
    }
    const VkQueryPoolCreateInfo native = {.sType = VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO,
                                          .pNext = info->pNext,
                                          .queryType = info->queryType,
                                          .queryCount = info->queryCount,
                                          .pipelineStatistics = info->pipelineStatistics};
    VkQueryPool made;
    TRY(vkCreateQueryPool(device, &native, NULL, &made));
    TRY(keep_native(owner, KIND_QUERY_POOL, sizeof(vez_object), (uint64_t)made));
    *pool = made;
    return VK_SUCCESS;
}

void VKAPI_CALL vezDestroyQueryPool(VkDevice device, VkQueryPool pool) {
    destroy_handle(device, KIND_QUERY_POOL, (uint64_t)pool, __func__);
}

VkResult VKAPI_CALL vezGetQueryPoolResults(VkDevice device, VkQueryPool pool, uint32_t first, uint32_t count,
                                           size_t size, void *data, VkDeviceSize stride, VkQueryResultFlags flags) {
    return find_device(device) && pool && data
               ? vkGetQueryPoolResults(device, pool, first, count, size, data, stride, flags)
               : BAD_ARGUMENT;
}
