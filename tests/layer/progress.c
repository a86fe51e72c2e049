/* Tells the program that work has finished only when the model says so.
 *
 * Under a kernel shim, the driver's waits return at once and its counters are garbage, so the model's answer is the
 * only one. A driver that executes its work is asked as well, so that what is reported as finished truly is. */
#include <stdlib.h>
#include <string.h>

#include "progress_model.h"

static bool driver_is_idle[MAX_CHAINS];

static bool executes_nothing(const void *handle) {
    return driver_is_idle[chain_of(handle)->index];
}

static VkResult VKAPI_CALL create_device(VkPhysicalDevice adapter, const VkDeviceCreateInfo *info,
                                         const VkAllocationCallbacks *allocator, VkDevice *device) {
    VkResult result = NEXT(adapter, vkCreateDevice)(adapter, info, allocator, device);
    if (result == VK_SUCCESS) {
        driver_is_idle[chain_of(*device)->index] = getenv("TUFF_TEST_NO_VALUES") != NULL;
    }
    return result;
}

static void VKAPI_CALL destroy_device(VkDevice device, const VkAllocationCallbacks *allocator) {
    if (device) {
        model_remove_device(device);
        NEXT(device, vkDestroyDevice)(device, allocator);
    }
}

static VkResult VKAPI_CALL create_semaphore(VkDevice device, const VkSemaphoreCreateInfo *info,
                                            const VkAllocationCallbacks *allocator, VkSemaphore *semaphore) {
    VkResult result = NEXT(device, vkCreateSemaphore)(device, info, allocator, semaphore);
    if (result != VK_SUCCESS) {
        return result;
    }
    const VkSemaphoreTypeCreateInfo *type = find_structure(info, VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO);
    bool is_timeline = type && type->semaphoreType == VK_SEMAPHORE_TYPE_TIMELINE;
    if (!model_add_semaphore(device, *semaphore, is_timeline, is_timeline ? type->initialValue : 0)) {
        NEXT(device, vkDestroySemaphore)(device, *semaphore, allocator);
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    return VK_SUCCESS;
}

static void VKAPI_CALL destroy_semaphore(VkDevice device, VkSemaphore semaphore,
                                         const VkAllocationCallbacks *allocator) {
    model_remove_semaphore(device, semaphore);
    NEXT(device, vkDestroySemaphore)(device, semaphore, allocator);
}

static VkResult VKAPI_CALL signal_semaphore(VkDevice device, const VkSemaphoreSignalInfo *info) {
    VkResult result = NEXT(device, vkSignalSemaphore)(device, info);
    if (result == VK_SUCCESS) {
        model_signal(device, info->semaphore, info->value);
    }
    return result;
}

static VkResult VKAPI_CALL get_counter(VkDevice device, VkSemaphore semaphore, uint64_t *value) {
    uint64_t real = UINT64_MAX;
    VkResult result = VK_SUCCESS;
    if (!executes_nothing(device)) {
        result = NEXT(device, vkGetSemaphoreCounterValue)(device, semaphore, &real);
    }
    uint64_t modelled = model_counter(device, semaphore);
    *value = real < modelled ? real : modelled;
    return result;
}

static VkResult VKAPI_CALL wait_for_semaphores(VkDevice device, const VkSemaphoreWaitInfo *info, uint64_t timeout) {
    const model_goal goal = {.device = device,
                             .semaphores = info->pSemaphores,
                             .values = info->pValues,
                             .count = info->semaphoreCount,
                             .any_is_enough = info->flags & VK_SEMAPHORE_WAIT_ANY_BIT};
    return model_wait(&goal, timeout) ? NEXT(device, vkWaitSemaphores)(device, info, timeout) : VK_TIMEOUT;
}

/* To the model, a fence is a timeline that reaches 1. Both kinds of handle are addresses in the driver, and so differ.
 */
static VkResult VKAPI_CALL create_fence(VkDevice device, const VkFenceCreateInfo *info,
                                        const VkAllocationCallbacks *allocator, VkFence *fence) {
    VkResult result = NEXT(device, vkCreateFence)(device, info, allocator, fence);
    if (result == VK_SUCCESS &&
        !model_add_semaphore(device, (VkSemaphore)*fence, true, info->flags & VK_FENCE_CREATE_SIGNALED_BIT)) {
        NEXT(device, vkDestroyFence)(device, *fence, allocator);
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    return result;
}

static void VKAPI_CALL destroy_fence(VkDevice device, VkFence fence, const VkAllocationCallbacks *allocator) {
    model_remove_semaphore(device, (VkSemaphore)fence);
    NEXT(device, vkDestroyFence)(device, fence, allocator);
}

static VkResult VKAPI_CALL reset_fences(VkDevice device, uint32_t count, const VkFence *fences) {
    for (uint32_t i = 0; i < count; i++) {
        model_remove_semaphore(device, (VkSemaphore)fences[i]);
        if (!model_add_semaphore(device, (VkSemaphore)fences[i], true, 0)) {
            return VK_ERROR_OUT_OF_HOST_MEMORY;
        }
    }
    return NEXT(device, vkResetFences)(device, count, fences);
}

static VkResult VKAPI_CALL acquire_image(VkDevice device, VkSwapchainKHR swapchain, uint64_t timeout,
                                         VkSemaphore semaphore, VkFence fence, uint32_t *index) {
    VkResult result = NEXT(device, vkAcquireNextImageKHR)(device, swapchain, timeout, semaphore, fence, index);
    if (fence && (result == VK_SUCCESS || result == VK_SUBOPTIMAL_KHR)) {
        model_signal(device, (VkSemaphore)fence, 1);
    }
    return result;
}

static VkResult VKAPI_CALL wait_for_fences(VkDevice device, uint32_t count, const VkFence *fences, VkBool32 all,
                                           uint64_t timeout) {
    const model_goal goal = {
        .device = device, .semaphores = (const VkSemaphore *)fences, .count = count, .any_is_enough = !all};
    return model_wait(&goal, timeout) ? NEXT(device, vkWaitForFences)(device, count, fences, all, timeout) : VK_TIMEOUT;
}

static VkResult VKAPI_CALL get_fence_status(VkDevice device, VkFence fence) {
    const model_goal goal = {.device = device, .semaphores = &(VkSemaphore){(VkSemaphore)fence}, .count = 1};
    return model_wait(&goal, 0) ? NEXT(device, vkGetFenceStatus)(device, fence) : VK_NOT_READY;
}

static VkResult VKAPI_CALL wait_for_queue(VkQueue queue) {
    model_wait(&(model_goal){.device = chain_of(queue)->device, .queue = queue}, UINT64_MAX);
    return NEXT(queue, vkQueueWaitIdle)(queue);
}

static VkResult VKAPI_CALL wait_for_device(VkDevice device) {
    model_wait(&(model_goal){.device = device}, UINT64_MAX);
    return NEXT(device, vkDeviceWaitIdle)(device);
}

static void submit_fence(VkQueue queue, VkFence fence) {
    if (fence) {
        const VkSemaphoreSubmitInfo signal = {.semaphore = (VkSemaphore)fence, .value = 1};
        const VkSubmitInfo2 batch = {.signalSemaphoreInfoCount = 1, .pSignalSemaphoreInfos = &signal};
        model_submit(chain_of(queue)->device, queue, &batch);
    }
}

static VkResult VKAPI_CALL submit2(VkQueue queue, uint32_t count, const VkSubmitInfo2 *batches, VkFence fence) {
    VkResult result = NEXT(queue, vkQueueSubmit2)(queue, count, batches, fence);
    if (result != VK_SUCCESS) {
        return result;
    }
    for (uint32_t i = 0; i < count; i++) {
        model_submit(chain_of(queue)->device, queue, &batches[i]);
    }
    submit_fence(queue, fence);
    return VK_SUCCESS;
}

/* To the model, a batch of the older kind is one batch for each of its waits and signals. */
static void submit_old_batch(VkQueue queue, const VkSubmitInfo *batch) {
    VkDevice device = chain_of(queue)->device;
    const VkTimelineSemaphoreSubmitInfo *values =
        find_structure(batch, VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO);
    model_submit(device, queue, &(VkSubmitInfo2){0});
    for (uint32_t i = 0; i < batch->waitSemaphoreCount; i++) {
        bool has_value = values && i < values->waitSemaphoreValueCount;
        const VkSemaphoreSubmitInfo wait = {.semaphore = batch->pWaitSemaphores[i],
                                            .value = has_value ? values->pWaitSemaphoreValues[i] : 0};
        const VkSubmitInfo2 part = {.waitSemaphoreInfoCount = 1, .pWaitSemaphoreInfos = &wait};
        model_submit(device, queue, &part);
    }
    for (uint32_t i = 0; i < batch->signalSemaphoreCount; i++) {
        bool has_value = values && i < values->signalSemaphoreValueCount;
        const VkSemaphoreSubmitInfo signal = {.semaphore = batch->pSignalSemaphores[i],
                                              .value = has_value ? values->pSignalSemaphoreValues[i] : 0};
        const VkSubmitInfo2 part = {.signalSemaphoreInfoCount = 1, .pSignalSemaphoreInfos = &signal};
        model_submit(device, queue, &part);
    }
}

static VkResult VKAPI_CALL submit(VkQueue queue, uint32_t count, const VkSubmitInfo *batches, VkFence fence) {
    VkResult result = NEXT(queue, vkQueueSubmit)(queue, count, batches, fence);
    if (result != VK_SUCCESS) {
        return result;
    }
    for (uint32_t i = 0; i < count; i++) {
        submit_old_batch(queue, &batches[i]);
    }
    submit_fence(queue, fence);
    return VK_SUCCESS;
}

/* A driver would spin without end on a query that no GPU writes. Every word of a result is 1024 instead, which also
 * reads as "available", and is a size that an acceleration structure can have. */
static VkResult VKAPI_CALL get_query_results(VkDevice device, VkQueryPool pool, uint32_t first, uint32_t count,
                                             size_t size, void *data, VkDeviceSize stride, VkQueryResultFlags flags) {
    if (!executes_nothing(device)) {
        return NEXT(device, vkGetQueryPoolResults)(device, pool, first, count, size, data, stride, flags);
    }
    const uint64_t wide = 1024;
    const uint32_t narrow = 1024;
    bool is_wide = flags & VK_QUERY_RESULT_64_BIT;
    size_t word_size = is_wide ? sizeof wide : sizeof narrow;
    for (size_t at = 0; at + word_size <= size; at += word_size) {
        memcpy((char *)data + at, is_wide ? (const void *)&wide : (const void *)&narrow, word_size);
    }
    return VK_SUCCESS;
}

bool layer_adds(call_id call) {
    (void)call;
    return false;
}

PFN_vkVoidFunction layer_hook(call_id call) {
    static const PFN_vkVoidFunction hooks[CALL_COUNT] = {
        HOOK(vkCreateDevice, create_device),
        HOOK(vkDestroyDevice, destroy_device),
        HOOK(vkCreateSemaphore, create_semaphore),
        HOOK(vkDestroySemaphore, destroy_semaphore),
        HOOK(vkSignalSemaphore, signal_semaphore),
        HOOK(vkGetSemaphoreCounterValue, get_counter),
        HOOK(vkWaitSemaphores, wait_for_semaphores),
        HOOK(vkCreateFence, create_fence),
        HOOK(vkDestroyFence, destroy_fence),
        HOOK(vkResetFences, reset_fences),
        HOOK(vkAcquireNextImageKHR, acquire_image),
        HOOK(vkWaitForFences, wait_for_fences),
        HOOK(vkGetFenceStatus, get_fence_status),
        HOOK(vkQueueWaitIdle, wait_for_queue),
        HOOK(vkDeviceWaitIdle, wait_for_device),
        HOOK(vkQueueSubmit, submit),
        HOOK(vkQueueSubmit2, submit2),
        HOOK(vkGetQueryPoolResults, get_query_results),
    };
    return hooks[core_call(call)];
}
