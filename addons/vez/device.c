/* Devices, finding their objects, and Tuff's errors as Vulkan results. */
#include "objects.h"

#include <stdio.h>

static const struct {
    tuff_result code;
    VkResult result;
} results[] = {
    {TUFF_OK, VK_SUCCESS},
    {TUFF_ERROR_HANDLE, BAD_ARGUMENT},
    {TUFF_ERROR_FORMAT, VK_ERROR_FORMAT_NOT_SUPPORTED},
    {TUFF_ERROR_UNSUPPORTED, VK_ERROR_FEATURE_NOT_PRESENT},
    {TUFF_ERROR_SHADER, VK_ERROR_INITIALIZATION_FAILED},
    {TUFF_ERROR_NO_DEVICE, VK_ERROR_INCOMPATIBLE_DRIVER},
    {TUFF_ERROR_HOST_MEMORY, VK_ERROR_OUT_OF_HOST_MEMORY},
    {TUFF_ERROR_DEVICE_MEMORY, VK_ERROR_OUT_OF_DEVICE_MEMORY},
    {TUFF_ERROR_DEVICE_LOST, VK_ERROR_DEVICE_LOST},
    {TUFF_ERROR_SURFACE_LOST, VK_ERROR_SURFACE_LOST_KHR},
    {TUFF_ERROR_VULKAN, VK_ERROR_UNKNOWN},
};

static const char *const nouns[KIND_COUNT] = {
    [KIND_COMMANDS] = "command buffer",
    [KIND_SWAPCHAIN] = "swapchain",
    [KIND_FRAMEBUFFER] = "framebuffer",
    [KIND_IMAGE_VIEW] = "image view",
    [KIND_BUFFER_VIEW] = "buffer view",
    [KIND_IMAGE] = "image",
    [KIND_BUFFER] = "buffer",
    [KIND_SAMPLER] = "sampler",
    [KIND_VERTEX_FORMAT] = "vertex format",
    [KIND_PIPELINE] = "pipeline",
    [KIND_SHADER] = "shader module",
    [KIND_FENCE] = "fence",
    [KIND_SEMAPHORE] = "semaphore",
    [KIND_EVENT] = "event",
    [KIND_QUERY_POOL] = "query pool",
    [KIND_QUEUE] = "queue",
    [KIND_DEVICE] = "device",
    [KIND_ADAPTER] = "physical device",
    [KIND_INSTANCE] = "instance",
};

VkResult vez_result(tuff_result code) {
    for (size_t i = 0; i < COUNT_OF(results); i++) {
        if (results[i].code == code) {
            return results[i].result;
        }
    }
    return VK_ERROR_VALIDATION_FAILED_EXT;
}

static VkResult result_of(const tuff_error *error) {
    return error->code == TUFF_ERROR_VULKAN && error->vulkan < VK_SUCCESS ? error->vulkan : vez_result(error->code);
}

VkResult vez_last_failure(const vez_device *device) {
    tuff_error error;
    return tuff_get_last_error(device->tuff, &error) == TUFF_OK ? VK_ERROR_UNKNOWN : result_of(&error);
}

VkResult vez_fail(const vez_device *device, tuff_result code, const char *function, const char *mistake) {
    char message[256];
    (void)snprintf(message, sizeof message, "%s(): %s", function, mistake);
    return vez_result(tuff_report(device->tuff, code, message));
}

void describe_unknown_handle(char *message, size_t size, object_kind kind, const char *function) {
    (void)snprintf(message, size, "%s(): the %s is null, destroyed, or not one that V-EZ made on this device", function,
                   nouns[kind]);
}

static void report_unknown(const vez_device *device, object_kind kind, const char *function) {
    char message[256];
    describe_unknown_handle(message, sizeof message, kind, function);
    tuff_report(device->tuff, TUFF_ERROR_HANDLE, message);
}

void *find_object(vez_device *device, object_kind kind, uint64_t handle, const char *function) {
    void *found = device ? registry_find(kind, handle, device) : NULL;
    if (device && !found) {
        report_unknown(device, kind, function);
    }
    return found;
}

void destroy_handle(VkDevice device, object_kind kind, uint64_t handle, const char *function) {
    vez_device *owner = handle ? find_device(device) : NULL;
    void *found = owner ? registry_take(kind, handle, owner) : NULL;
    if (owner && !found) {
        report_unknown(owner, kind, function);
    }
    object_destroy(found);
}

static void release_device(vez_object *object) {
    vez_device *device = (vez_device *)object;
    if (device->tuff) {
        vkDeviceWaitIdle(device->handle);
        registry_sweep(device);
        tuff_destroy_device(device->tuff);
    }
    lock_destroy(&device->lock);
}

static VkResult open_device(vez_device *device, VkPhysicalDevice adapter, const VezDeviceCreateInfo *info) {
    const vez_instance *instance = device->object.owner;
    const VkApplicationInfo application = {.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO,
                                           .apiVersion = VK_API_VERSION_1_3};
    const VkInstanceCreateInfo instance_info = {.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                                .pApplicationInfo = &application,
                                                .enabledLayerCount = instance->layers.count,
                                                .ppEnabledLayerNames = (const char *const *)instance->layers.items,
                                                .enabledExtensionCount = instance->extensions.count,
                                                .ppEnabledExtensionNames =
                                                    (const char *const *)instance->extensions.items};
    // V-EZ turns on all of these, and so its programs may lean on robust buffer access, which Tuff would leave off.
    VkPhysicalDeviceFeatures2 features = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2};
    vkGetPhysicalDeviceFeatures(adapter, &features.features);
    memcpy((void *)&features.pNext, (const void *)&info->pNext, sizeof info->pNext);
    tuff_error error;
    device->tuff = tuff_create_device(
        &(tuff_device_desc){
            .all_queues = true,
            .device_extensions = info->ppEnabledExtensionNames,
            .device_extension_count = info->enabledExtensionCount,
            .feature_chain = &features,
            .adopt = {.instance = instance->handle, .adapter = adapter, .instance_info = &instance_info}},
        &error);
    for (uint32_t i = 0; !device->tuff && i < info->enabledExtensionCount; i++) {
        if (!vezGetPhysicalDeviceExtensionSupport(adapter, info->ppEnabledExtensionNames[i])) {
            return VK_ERROR_EXTENSION_NOT_PRESENT;
        }
    }
    if (!device->tuff) {
        return result_of(&error);
    }
    device->handle = tuff_get_native_device(device->tuff).device;
    return queues_open(device);
}

VkResult VKAPI_CALL vezCreateDevice(VkPhysicalDevice adapter, const VezDeviceCreateInfo *info, VkDevice *device) {
    const vez_object *known = registry_find(KIND_ADAPTER, (uintptr_t)adapter, NULL);
    if (!known || !info || !device || (info->enabledExtensionCount && !info->ppEnabledExtensionNames)) {
        return BAD_ARGUMENT;
    }
    vez_device *made = object_create(KIND_DEVICE, sizeof *made, known->owner, release_device);
    if (!made) {
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    lock_init(&made->lock);
    VkResult result = open_device(made, adapter, info);
    if (result != VK_SUCCESS) {
        object_destroy(made);
        return result;
    }
    registry_add(made, (uintptr_t)made->handle);
    *device = made->handle;
    return VK_SUCCESS;
}

void VKAPI_CALL vezDestroyDevice(VkDevice device) {
    object_destroy(registry_take(KIND_DEVICE, (uintptr_t)device, NULL));
}

VkResult VKAPI_CALL vezDeviceWaitIdle(VkDevice device) {
    const vez_device *found = find_device(device);
    if (!found) {
        return BAD_ARGUMENT;
    }
    // Tuff alone would not wait for native work.
    for (uint32_t i = 0; i < found->queue_count; i++) {
        TRY(vezQueueWaitIdle(found->queues[i]->native.queue));
    }
    return vez_result(tuff_wait_idle(found->tuff));
}

tuff_device *VKAPI_CALL tuff_get_vez_device(VkDevice device) {
    const vez_device *found = find_device(device);
    return found ? found->tuff : NULL;
}
