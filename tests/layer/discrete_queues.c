/* Several queue families, whose queues all feed the driver's only one. Work therefore starts in the order of its
 * submits: waiting for a signal that another queue has yet to submit hangs. Lavapipe ignores the families in a barrier,
 * so those pass unchanged. */
#include "discrete.h"

#include <pthread.h>

#define MAX_FAMILY_QUEUES 2

enum {
    GRAPHICS_FAMILY,
    COMPUTE_FAMILY,
    TRANSFER_FAMILY,
    DRAWING_FAMILY, /* only with TUFF_LAYER_DRAWING_FAMILY */
    FAMILY_COUNT
};

static const VkQueueFamilyProperties families[FAMILY_COUNT] = {
    [GRAPHICS_FAMILY] = {.queueFlags = VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT,
                         .queueCount = 2,
                         .timestampValidBits = 64,
                         .minImageTransferGranularity = {1, 1, 1}},
    [COMPUTE_FAMILY] = {.queueFlags = VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT,
                        .queueCount = 2,
                        .timestampValidBits = 64,
                        .minImageTransferGranularity = {1, 1, 1}},
    [TRANSFER_FAMILY] = {.queueFlags = VK_QUEUE_TRANSFER_BIT,
                         .queueCount = 1,
                         .timestampValidBits = 0,
                         .minImageTransferGranularity = {16, 16, 8}},
    [DRAWING_FAMILY] = {.queueFlags = VK_QUEUE_GRAPHICS_BIT,
                        .queueCount = 1,
                        .timestampValidBits = 64,
                        .minImageTransferGranularity = {1, 1, 1}},
};

static uint32_t family_count(void) {
    return discrete_setting("TUFF_LAYER_DRAWING_FAMILY", 0) ? FAMILY_COUNT : DRAWING_FAMILY;
}

/* A dispatchable handle points to the loader's dispatch table. */
typedef struct queue_handle {
    void *dispatch_table;
} queue_handle;

typedef struct device_queues {
    VkQueue real;
    pthread_mutex_t lock;
    queue_handle shown[FAMILY_COUNT][MAX_FAMILY_QUEUES];
} device_queues;

static device_queues devices[MAX_CHAINS];

static device_queues *queues_of(const void *handle) {
    return &devices[chain_of(handle)->index];
}

static void VKAPI_CALL get_families(VkPhysicalDevice adapter, uint32_t *count, VkQueueFamilyProperties *properties) {
    (void)adapter;
    give_list(families, family_count(), sizeof *families, count, properties);
}

static void VKAPI_CALL get_families2(VkPhysicalDevice adapter, uint32_t *count, VkQueueFamilyProperties2 *properties) {
    *count = !properties || *count > family_count() ? family_count() : *count;
    for (uint32_t i = 0; properties && i < *count; i++) {
        // The driver fills what is chained.
        NEXT(adapter, vkGetPhysicalDeviceQueueFamilyProperties2)(adapter, &(uint32_t){1}, &properties[i]);
        properties[i].queueFamilyProperties = families[i];
    }
}

static VkResult VKAPI_CALL get_surface_support(VkPhysicalDevice adapter, uint32_t family, VkSurfaceKHR surface,
                                               VkBool32 *supported) {
    VkResult result = NEXT(adapter, vkGetPhysicalDeviceSurfaceSupportKHR)(adapter, 0, surface, supported);
    // The HDR display is on another card, which only the compute family reaches.
    if (family == TRANSFER_FAMILY || (family == GRAPHICS_FAMILY && discrete_setting("TUFF_LAYER_HDR", 0))) {
        *supported = VK_FALSE;
    }
    return result;
}

static VkResult VKAPI_CALL create_device(VkPhysicalDevice adapter, const VkDeviceCreateInfo *info,
                                         const VkAllocationCallbacks *allocator, VkDevice *device) {
    const float priority = 1;
    VkDeviceQueueCreateInfo one_queue = {
        .sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, .queueCount = 1, .pQueuePriorities = &priority};
    VkDeviceCreateInfo real_info = *info;
    real_info.queueCreateInfoCount = 1;
    real_info.pQueueCreateInfos = &one_queue;
    VkResult result = NEXT(adapter, vkCreateDevice)(adapter, &real_info, allocator, device);
    if (result != VK_SUCCESS) {
        return result;
    }
    device_queues *queues = queues_of(*device);
    *queues = (device_queues){.lock = PTHREAD_MUTEX_INITIALIZER};
    NEXT(*device, vkGetDeviceQueue)(*device, 0, 0, &queues->real);
    // The loader never sees the real queue, so it is ours to give that its table too.
    queue_handle handle = {*(void **)*device};
    *(queue_handle *)queues->real = handle;
    for (uint32_t i = 0; i < FAMILY_COUNT * MAX_FAMILY_QUEUES; i++) {
        queues->shown[i / MAX_FAMILY_QUEUES][i % MAX_FAMILY_QUEUES] = handle;
    }
    return VK_SUCCESS;
}

static void VKAPI_CALL get_queue(VkDevice device, uint32_t family, uint32_t index, VkQueue *queue) {
    bool exists = family < family_count() && index < families[family].queueCount;
    *queue = exists ? (VkQueue)&queues_of(device)->shown[family][index] : VK_NULL_HANDLE;
}

static void VKAPI_CALL get_queue2(VkDevice device, const VkDeviceQueueInfo2 *info, VkQueue *queue) {
    get_queue(device, info->queueFamilyIndex, info->queueIndex, queue);
}

static VkResult VKAPI_CALL create_command_pool(VkDevice device, const VkCommandPoolCreateInfo *info,
                                               const VkAllocationCallbacks *allocator, VkCommandPool *pool) {
    VkCommandPoolCreateInfo real_info = *info;
    real_info.queueFamilyIndex = 0;
    return NEXT(device, vkCreateCommandPool)(device, &real_info, allocator, pool);
}

static VkResult VKAPI_CALL create_swapchain(VkDevice device, const VkSwapchainCreateInfoKHR *info,
                                            const VkAllocationCallbacks *allocator, VkSwapchainKHR *swapchain) {
    VkSwapchainCreateInfoKHR real_info = *info;
    MAKE_EXCLUSIVE(real_info, imageSharingMode);
    return NEXT(device, vkCreateSwapchainKHR)(device, &real_info, allocator, swapchain);
}

/* Validation has kept the name of a queue by now, and the driver would not know the handle. */
static VkResult VKAPI_CALL set_name(VkDevice device, const VkDebugUtilsObjectNameInfoEXT *info) {
    return info->objectType == VK_OBJECT_TYPE_QUEUE ? VK_SUCCESS
                                                    : NEXT(device, vkSetDebugUtilsObjectNameEXT)(device, info);
}

static VkResult VKAPI_CALL set_tag(VkDevice device, const VkDebugUtilsObjectTagInfoEXT *info) {
    return info->objectType == VK_OBJECT_TYPE_QUEUE ? VK_SUCCESS
                                                    : NEXT(device, vkSetDebugUtilsObjectTagEXT)(device, info);
}

/* Each function on a queue runs on the real one, under its lock. */
#define KEEP_RESULT VkResult result =
#define KEEP_VOID
#define RETURN_RESULT return result;
#define RETURN_VOID
#define FORWARD_INSTANCE(...)
#define FORWARD_DEVICE(...)
#define FORWARD_QUEUE(kind, type, name, parameters, arguments, handle, ...) \
    static type VKAPI_CALL forward_##name parameters {                      \
        device_queues *queues = queues_of(handle);                          \
        handle = queues->real;                                              \
        pthread_mutex_lock(&queues->lock);                                  \
        KEEP_##kind NEXT(handle, name) arguments;                           \
        pthread_mutex_unlock(&queues->lock);                                \
        RETURN_##kind                                                       \
    }
#define CALL(kind, level, ...) FORWARD_##level(kind, __VA_ARGS__)
#include <calls.inc>
#undef CALL

/* The layer plays present waits, and lavapipe crashes on a present id. Tuff chains that first. */
static VkResult VKAPI_CALL present(VkQueue queue, const VkPresentInfoKHR *info) {
    VkPresentInfoKHR real_info = *info;
    const VkPresentIdKHR *id = find_structure(info, VK_STRUCTURE_TYPE_PRESENT_ID_KHR);
    if (id) {
        real_info.pNext = id->pNext;
    }
    return forward_vkQueuePresentKHR(queue, &real_info);
}

#define ENTRY_INSTANCE(name)
#define ENTRY_DEVICE(name)
#define ENTRY_QUEUE(name) HOOK(name, forward_##name),

PFN_vkVoidFunction queue_hook(call_id call) {
    static const PFN_vkVoidFunction hooks[CALL_COUNT] = {
        HOOK(vkGetPhysicalDeviceQueueFamilyProperties, get_families),
        HOOK(vkGetPhysicalDeviceQueueFamilyProperties2, get_families2),
        HOOK(vkGetPhysicalDeviceSurfaceSupportKHR, get_surface_support),
        HOOK(vkCreateDevice, create_device),
        HOOK(vkGetDeviceQueue, get_queue),
        HOOK(vkGetDeviceQueue2, get_queue2),
        HOOK(vkCreateCommandPool, create_command_pool),
        HOOK(vkCreateSwapchainKHR, create_swapchain),
        HOOK(vkSetDebugUtilsObjectNameEXT, set_name),
        HOOK(vkSetDebugUtilsObjectTagEXT, set_tag),
#define CALL(kind, level, type, name, ...) ENTRY_##level(name)
#include <calls.inc> // NOLINT(readability-duplicate-include)
#undef CALL
    };
    return call == CALL_vkQueuePresentKHR ? (PFN_vkVoidFunction)present : hooks[call];
}
