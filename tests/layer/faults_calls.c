/* A wrapper for every Vulkan function, which counts it and may fail or drop it. */
#include "faults.h"

#include <string.h>

static VkResult VKAPI_CALL create_device(VkPhysicalDevice adapter, const VkDeviceCreateInfo *info,
                                         const VkAllocationCallbacks *allocator, VkDevice *device) {
    VkResult result = NEXT(adapter, vkCreateDevice)(adapter, info, allocator, device);
    if (result == VK_SUCCESS) {
        note_new_device(chain_of(*device));
        memory_note_new_device(adapter, *device);
    }
    return result;
}

static VkResult VKAPI_CALL get_capabilities(VkPhysicalDevice adapter, VkSurfaceKHR surface,
                                            VkSurfaceCapabilitiesKHR *capabilities) {
    VkResult result = NEXT(adapter, vkGetPhysicalDeviceSurfaceCapabilitiesKHR)(adapter, surface, capabilities);
    override_surface_extent(capabilities);
    return result;
}

static VkResult VKAPI_CALL get_capabilities2(VkPhysicalDevice adapter, const VkPhysicalDeviceSurfaceInfo2KHR *info,
                                             VkSurfaceCapabilities2KHR *capabilities) {
    VkResult result = NEXT(adapter, vkGetPhysicalDeviceSurfaceCapabilities2KHR)(adapter, info, capabilities);
    override_surface_extent(&capabilities->surfaceCapabilities);
    return result;
}

/* Returns what a wrapper goes on to call. */
static PFN_vkVoidFunction inner_function(const chain *link, call_id call) {
    static const PFN_vkVoidFunction hooks[CALL_COUNT] = {
        HOOK(vkCreateDevice, create_device),
        HOOK(vkGetPhysicalDeviceSurfaceCapabilitiesKHR, get_capabilities),
        HOOK(vkGetPhysicalDeviceSurfaceCapabilities2KHR, get_capabilities2),
    };
    PFN_vkVoidFunction hook = hooks[call] ? hooks[call] : memory_hook(call);
    return hook ? hook : link->next[call];
}

/* One call that returns a VkResult, on its way through the layer. */
typedef struct attempt {
    PFN_vkVoidFunction function; /* null if the call is not to be made */
    VkResult fault;
    bool uses_queue;
} attempt;

static attempt begin_attempt(call_id call, const void *handle, bool uses_queue) {
    const chain *link = chain_of(handle);
    count_call(call);
    hold_if_asked(call);
    attempt begun = {.fault = choose_fault(call, link), .uses_queue = uses_queue};
    if (fault_has_effect(call, begun.fault)) {
        begun.function = inner_function(link, call);
    }
    if (begun.function && uses_queue) {
        enter_queue();
    }
    return begun;
}

static VkResult refuse_attempt(attempt refused, void *outputs, size_t output_bytes) {
    if (outputs) {
        memset(outputs, 0, output_bytes);
    }
    return refused.fault;
}

static VkResult end_attempt(attempt ended, VkResult result, int64_t objects) {
    if (ended.uses_queue) {
        leave_queue();
    }
    if (result == VK_SUCCESS) {
        count_objects(objects);
    }
    return result == VK_SUCCESS ? ended.fault : result;
}

static PFN_vkVoidFunction begin_call(call_id call, const void *handle, int64_t objects) {
    count_call(call);
    count_objects(objects);
    return inner_function(chain_of(handle), call);
}

#define USES_QUEUE_INSTANCE false
#define USES_QUEUE_DEVICE false
#define USES_QUEUE_QUEUE true

#define BODY_RESULT(level, name, arguments, handle, objects, ...)                              \
    attempt begun = begin_attempt(CALL_##name, handle, USES_QUEUE_##level);                    \
    return begun.function ? end_attempt(begun, ((PFN_##name)begun.function)arguments, objects) \
                          : refuse_attempt(begun, __VA_ARGS__);
#define BODY_VALUE(level, name, arguments, handle, objects, ...) \
    return ((PFN_##name)begin_call(CALL_##name, handle, objects))arguments;
#define BODY_VOID(level, name, arguments, handle, objects, ...) \
    ((PFN_##name)begin_call(CALL_##name, handle, objects)) arguments;
#define BODY_COMMAND(...)                                                  \
    if (!atomic_load_explicit(&dropping_commands, memory_order_relaxed)) { \
        BODY_VOID(__VA_ARGS__)                                             \
    }

#define CALL(kind, level, type, name, parameters, ...) \
    static type VKAPI_CALL wrap_##name parameters {    \
        BODY_##kind(level, name, __VA_ARGS__)          \
    }
#include <calls.inc>
#undef CALL

/* A present also has a result for each swapchain. */
static VkResult VKAPI_CALL present(VkQueue queue, const VkPresentInfoKHR *info) {
    for (uint32_t i = 0; info->pResults && i < info->swapchainCount; i++) {
        info->pResults[i] = VK_SUCCESS;
    }
    VkResult result = wrap_vkQueuePresentKHR(queue, info);
    bool from_driver = false;
    for (uint32_t i = 0; info->pResults && i < info->swapchainCount; i++) {
        from_driver |= info->pResults[i] == result;
    }
    for (uint32_t i = 0; info->pResults && !from_driver && i < info->swapchainCount; i++) {
        info->pResults[i] = result;
    }
    return result;
}

bool layer_adds(call_id call) {
    (void)call;
    return false;
}

PFN_vkVoidFunction layer_hook(call_id call) {
    static const PFN_vkVoidFunction wrappers[CALL_COUNT] = {
#define CALL(kind, level, type, name, ...) (PFN_vkVoidFunction) wrap_##name,
#include <calls.inc> // NOLINT(readability-duplicate-include)
#undef CALL
    };
    return call == CALL_vkQueuePresentKHR ? (PFN_vkVoidFunction)present : wrappers[call];
}
