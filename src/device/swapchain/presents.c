/* Making presents, and waiting for the display to show them. No lock that another graph needs is held meanwhile. */
#include "device/swapchain/swapchain.h"

#define MILLISECONDS 1000000ull

/* A window that is covered may show nothing for long, and its frames must go on. */
#define LATENCY_TIMEOUT (100 * MILLISECONDS)

/* A present that is not shown within so many waits of this length, after its work is done, shows the window to be
 * hidden. The waits are short, since a driver may give up on a long one and report success. */
#define VISIBILITY_TIMEOUT (50 * MILLISECONDS)
enum {
    WAITS_UNTIL_HIDDEN = 10
};

tuff_result swapchain_note_result(tuff_device *device, swapchain *swapchain, VkResult result, const char *call,
                                  tuff_error *error) {
    bool out_of_date = result == VK_ERROR_OUT_OF_DATE_KHR || result == VK_ERROR_FULL_SCREEN_EXCLUSIVE_MODE_LOST_EXT;
    swapchain->current->out_of_date |= out_of_date;
    swapchain->current->suboptimal |= result == VK_SUBOPTIMAL_KHR;
    swapchain->unsure |= out_of_date || result == VK_SUBOPTIMAL_KHR;
    return out_of_date ? TUFF_OK : device_check_call(device, result, call, error);
}

static bool has_present_wait(const tuff_device *device) {
    return device->features.present_id.presentId && device->features.present_wait.presentWait;
}

/* Only the FIFO modes queue their presents. Mesa 25.0 offers present waits and has none for a headless surface, which
 * nothing but the application can tell from Wayland's. */
static bool can_wait_for_presents(const tuff_device *device, const swapchain *swapchain) {
    const generation *current = swapchain->current;
    if (swapchain->has_no_own_size && !swapchain->desc.is_window) {
        return false;
    }
    VkPresentModeKHR mode = current->info.present_mode;
    return has_present_wait(device) && !current->out_of_date &&
           (mode == VK_PRESENT_MODE_FIFO_KHR || mode == VK_PRESENT_MODE_FIFO_RELAXED_KHR);
}

/* Gives TUFF_NOT_READY if the time runs out. */
static tuff_result wait_until_shown(tuff_device *device, swapchain *swapchain, uint64_t present, uint64_t timeout,
                                    tuff_error *error) {
    generation *current = swapchain->current;
    if (present <= current->presents_shown) {
        return TUFF_OK;
    }
    VkResult result = device->vk.WaitForPresentKHR(device->handle, current->handle, present, timeout);
    // On X11, Mesa 25.0 reports a time-out as a lost device. A true loss shows at the acquire or the submit that
    // follows.
    if (result == VK_TIMEOUT || (result == VK_ERROR_DEVICE_LOST && !swapchain->has_no_own_size)) {
        return TUFF_NOT_READY;
    }
    current->presents_shown = present;
    return swapchain_note_result(device, swapchain, result, "vkWaitForPresentKHR", error);
}

static bool has_spare_queue(const tuff_device *device, const swapchain *swapchain) {
    return device->present_queue && swapchain->queue == 0;
}

static tuff_result queue_present(tuff_device *device, swapchain *swapchain, const VkPresentInfoKHR *info,
                                 tuff_error *error) {
    device_queue *queue = &device->queues[swapchain->queue];
    VkResult result;
    if (has_spare_queue(device, swapchain)) {
        mutex_lock(&device->present_lock);
        result = device->vk.QueuePresentKHR(device->present_queue, info);
        mutex_unlock(&device->present_lock);
    } else {
        TRY(queue_occupy(device, queue, error));
        result = device->vk.QueuePresentKHR(queue->handle, info);
        queue_vacate(device, queue);
    }
    return swapchain_note_result(device, swapchain, result, "vkQueuePresentKHR", error);
}

static tuff_result make_present(tuff_device *device, swapchain *swapchain, uint32_t index, tuff_error *error) {
    generation *current = swapchain->current;
    current->presents_made++;
    const VkPresentIdKHR id = {
        .sType = VK_STRUCTURE_TYPE_PRESENT_ID_KHR, .swapchainCount = 1, .pPresentIds = &current->presents_made};
    const VkPresentInfoKHR info = {.sType = VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
                                   .pNext = has_present_wait(device) ? &id : NULL,
                                   .waitSemaphoreCount = 1,
                                   .pWaitSemaphores = &current->images[index].present_semaphore,
                                   .swapchainCount = 1,
                                   .pSwapchains = &current->handle,
                                   .pImageIndices = &index};
    // The submit that signals the semaphore was listed if its queue was occupied, and that may have failed since.
    TRY(device_check_alive(device, error));
    return queue_present(device, swapchain, &info, error);
}

/* On Wayland, a FIFO present blocks until the one before it is shown, which in a minimized window is never. So the
 * present is made only once that has happened, and is otherwise kept back. Gives TUFF_NOT_READY then. */
static tuff_result present_if_visible(tuff_device *device, swapchain *swapchain, uint32_t waits, tuff_error *error) {
    generation *current = swapchain->current;
    tuff_result result = TUFF_OK;
    if (swapchain->has_no_own_size && can_wait_for_presents(device, swapchain)) {
        uint64_t positions[TUFF_MAX_QUEUES] = {0};
        positions[swapchain->queue] = current->presented_work_end;
        TRY(device_wait(device, positions, TUFF_FOREVER, error));
        do {
            result = wait_until_shown(device, swapchain, current->presents_made, VISIBILITY_TIMEOUT, error);
        } while (result == TUFF_NOT_READY && --waits);
        TRY(result);
    }
    uint32_t index = current->kept_back;
    current->kept_back = NO_INDEX;
    current->presented_work_end = current->kept_work_end;
    return make_present(device, swapchain, index, error);
}

/* A present that failed leaves the image acquired and its semaphore signalled: neither can be used again. */
static tuff_result try_present(tuff_device *device, swapchain *swapchain, uint32_t waits, tuff_error *error) {
    tuff_result result = present_if_visible(device, swapchain, waits, error);
    if (result < TUFF_OK) {
        swapchain->current->kept_back = NO_INDEX;
        swapchain->current->out_of_date = swapchain->unsure = true;
    }
    return result;
}

tuff_result swapchain_send_present(tuff_device *device, swapchain *swapchain, uint32_t index, uint64_t work_end,
                                   tuff_error *error) {
    swapchain->current->kept_back = index;
    swapchain->current->kept_work_end = work_end;
    tuff_result result = try_present(device, swapchain, WAITS_UNTIL_HIDDEN, error);
    return result == TUFF_NOT_READY ? TUFF_OK : result;
}

tuff_result swapchain_wait_for_display(tuff_device *device, swapchain *swapchain, uint32_t frames_in_flight,
                                       tuff_error *error) {
    generation *current = swapchain->current;
    if (current->kept_back != NO_INDEX) {
        TRY(try_present(device, swapchain, 1, error));
    }
    if (!can_wait_for_presents(device, swapchain) || current->presents_made < frames_in_flight) {
        return TUFF_OK;
    }
    uint64_t oldest = current->presents_made + 1 - frames_in_flight;
    tuff_result result = wait_until_shown(device, swapchain, oldest, swapchain->lagging ? 0 : LATENCY_TIMEOUT, error);
    swapchain->lagging = result == TUFF_NOT_READY;
    return swapchain->lagging ? TUFF_OK : result;
}

void swapchain_fence_presents(tuff_device *device, const swapchain *swapchain, generation *retired) {
    const VkFenceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
    VkFence fence;
    if (!has_spare_queue(device, swapchain) ||
        device->vk.CreateFence(device->handle, &info, NULL, &fence) != VK_SUCCESS) {
        return;
    }
    device_name_object(device, VK_OBJECT_TYPE_FENCE, (uint64_t)fence, swapchain->desc.name);
    tuff_error ignored;
    mutex_lock(&device->present_lock);
    VkResult result = device->vk.QueueSubmit2(device->present_queue, 0, NULL, fence);
    mutex_unlock(&device->present_lock);
    if (device_check_call(device, result, "vkQueueSubmit2", &ignored) == TUFF_OK) {
        retired->presents_taken = fence;
    } else {
        device->vk.DestroyFence(device->handle, fence, NULL);
    }
}

bool swapchain_old_presents_are_taken(tuff_device *device, const swapchain *swapchain) {
    for (const generation *old = swapchain->old; old && has_spare_queue(device, swapchain); old = old->older) {
        if (!old->presents_taken) {
            swapchain_drain_presents(device, swapchain);
            return true;
        }
        tuff_error ignored;
        VkResult result = device->vk.GetFenceStatus(device->handle, old->presents_taken);
        if (device_check_call(device, result, "vkGetFenceStatus", &ignored) != TUFF_OK || result != VK_SUCCESS) {
            return false;
        }
    }
    return true;
}

void swapchain_drain_presents(tuff_device *device, const swapchain *swapchain) {
    if (has_spare_queue(device, swapchain)) {
        mutex_lock(&device->present_lock);
        device_wait_for_queue(device, device->present_queue);
        mutex_unlock(&device->present_lock);
    } else {
        queue_drain(device, &device->queues[swapchain->queue]);
    }
}
