/* Swapchains and presentation. */
#include "queue.h"

typedef struct vez_swapchain {
    vez_object object;
    tuff_swapchain tuff;
} vez_swapchain;

static void release_swapchain(vez_object *object) {
    tuff_destroy_swapchain(device_of(object)->tuff, ((vez_swapchain *)object)->tuff);
}

static bool surface_offers(const vez_device *device, VkSurfaceKHR surface, VkSurfaceFormatKHR format) {
    VkPhysicalDevice adapter = tuff_get_native_device(device->tuff).adapter;
    uint32_t count = 0;
    if (vkGetPhysicalDeviceSurfaceFormatsKHR(adapter, surface, &count, NULL) != VK_SUCCESS) {
        return false;
    }
    VkSurfaceFormatKHR *offered = calloc(count + 1, sizeof *offered);
    bool found = false;
    if (offered && vkGetPhysicalDeviceSurfaceFormatsKHR(adapter, surface, &count, offered) >= VK_SUCCESS) {
        for (uint32_t i = 0; i < count; i++) {
            found |= offered[i].format == format.format && offered[i].colorSpace == format.colorSpace;
        }
    }
    free(offered);
    return found;
}

VkResult VKAPI_CALL vezCreateSwapchain(VkDevice device, const VezSwapchainCreateInfo *info, VezSwapchain *swapchain) {
    vez_device *owner = find_device(device);
    if (!owner || !info || !swapchain) {
        return BAD_ARGUMENT;
    }
    vez_swapchain *made = object_create(KIND_SWAPCHAIN, sizeof *made, owner, release_swapchain);
    if (!made) {
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    // Tuff's own default is sRGB, which would brighten what a V-EZ program draws.
    const VkSurfaceFormatKHR plain = {.format = VK_FORMAT_B8G8R8A8_UNORM,
                                      .colorSpace = VK_COLOR_SPACE_SRGB_NONLINEAR_KHR};
    // The size is for a surface that has none of its own, and lasts only until the first present.
    const tuff_swapchain_desc desc = {
        .surface = info->surface,
        .width = 1,
        .height = 1,
        .format = info->surface && surface_offers(owner, info->surface, info->format) ? info->format : plain,
        .vsync = TUFF_VSYNC_OFF,
        .image_count = info->tripleBuffer ? 3 : 2};
    made->tuff = tuff_create_swapchain(owner->tuff, &desc);
    if (!made->tuff.id) {
        object_destroy(made);
        return vez_last_failure(owner);
    }
    *swapchain = (VezSwapchain)register_by_address(made);
    return VK_SUCCESS;
}

void VKAPI_CALL vezDestroySwapchain(VkDevice device, VezSwapchain swapchain) {
    destroy_handle(device, KIND_SWAPCHAIN, (uint64_t)swapchain, __func__);
}

void VKAPI_CALL vezGetSwapchainSurfaceFormat(VezSwapchain swapchain, VkSurfaceFormatKHR *format) {
    const vez_swapchain *found = registry_find(KIND_SWAPCHAIN, (uint64_t)swapchain, NULL);
    if (found && format) {
        *format = tuff_get_swapchain_info(device_of(found)->tuff, found->tuff).format;
    }
}

VkResult VKAPI_CALL vezSwapchainSetVSync(VezSwapchain swapchain, VkBool32 enabled) {
    const vez_swapchain *found = registry_find(KIND_SWAPCHAIN, (uint64_t)swapchain, NULL);
    if (found) {
        tuff_set_vsync(device_of(found)->tuff, found->tuff, enabled ? TUFF_VSYNC_ON : TUFF_VSYNC_OFF);
    }
    return found ? VK_SUCCESS : BAD_ARGUMENT;
}

tuff_swapchain VKAPI_CALL tuff_get_vez_swapchain(VkDevice device, VezSwapchain swapchain) {
    const vez_swapchain *found = find_object(find_device(device), KIND_SWAPCHAIN, (uint64_t)swapchain, __func__);
    return found ? found->tuff : (tuff_swapchain){0};
}

static VkResult present_one(vez_queue *queue, VezSwapchain swapchain, VkImage image) {
    vez_device *device = device_of(queue);
    const vez_swapchain *screen = find_object(device, KIND_SWAPCHAIN, (uint64_t)swapchain, "vezQueuePresent");
    const vez_image *source = screen ? find_object(device, KIND_IMAGE, (uint64_t)image, "vezQueuePresent") : NULL;
    if (!source) {
        return BAD_ARGUMENT;
    }
    // V-EZ is never told the size of a window. Where the surface does not say, as on Wayland, the image does.
    tuff_image_info size = tuff_get_image_info(device->tuff, source->tuff);
    tuff_resize_swapchain(device->tuff, screen->tuff, size.width, size.height);
    tuff_present_image(queue->graph, screen->tuff, tuff_layer(tuff_mip(source->tuff, 0), 0));
    return queue_run(queue, &(queue_signals){0});
}

/* Each swapchain has a run of its own, so that each has its own result. */
static VkResult present_all(vez_queue *queue, const VezPresentInfo *info) {
    // The images are read on the graphics queue, whichever queue is named.
    vez_object *taken = queue_add_waits(queue, TUFF_QUEUE_GRAPHICS, info->pWaitSemaphores, info->waitSemaphoreCount);
    VkResult waited = info->waitSemaphoreCount ? queue_run(queue, &(queue_signals){0}) : VK_SUCCESS, first = waited;
    for (uint32_t i = 0; i < info->swapchainCount; i++) {
        VkResult result = waited == VK_SUCCESS ? present_one(queue, info->pSwapchains[i], info->pImages[i]) : waited;
        first = first == VK_SUCCESS ? result : first;
        if (info->pResults) {
            info->pResults[i] = result;
        }
    }
    const queue_signals signals = {
        .semaphores = info->pSignalSemaphores,
        .count = info->signalSemaphoreCount,
        .timeline =
            taken || queue->native.queue != tuff_get_native_queue(device_of(queue)->tuff, TUFF_QUEUE_GRAPHICS).queue};
    VkResult signalled =
        waited == VK_SUCCESS && (signals.count || signals.timeline) ? queue_run(queue, &signals) : waited;
    queue_settle_waits(queue, taken, signalled == VK_SUCCESS);
    return first == VK_SUCCESS ? signalled : first;
}

VkResult VKAPI_CALL vezQueuePresent(VkQueue queue, const VezPresentInfo *info) {
    vez_queue *found = registry_find(KIND_QUEUE, (uintptr_t)queue, NULL);
    if (!found || !info || (info->swapchainCount && (!info->pSwapchains || !info->pImages)) ||
        (info->waitSemaphoreCount && !info->pWaitSemaphores) ||
        (info->signalSemaphoreCount && !info->pSignalSemaphores)) {
        return BAD_ARGUMENT;
    }
    lock_write(&found->lock);
    VkResult result = present_all(found, info);
    unlock_write(&found->lock);
    return result;
}
