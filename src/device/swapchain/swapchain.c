/* The life of a swapchain, and acquiring and presenting its images. */
#include "device/swapchain/swapchain.h"

/* An image that does not come within this time is absent, so that a window which is never shown hangs nothing. */
#define ACQUIRE_TIMEOUT (5 * 1000000000ull)

/* A window that changes size again each time that its swapchain is made anew gets no image this frame. */
enum {
    ACQUIRE_TRIES = 3
};

static tuff_result name_failure(swapchain *swapchain, tuff_result result, tuff_error *error) {
    swapchain->surface_lost |= result == TUFF_ERROR_SURFACE_LOST;
    if (result < TUFF_OK) {
        error_prefix(error, "swapchain \"%.200s\": ", swapchain->desc.name);
        error_append(error, "%s",
                     result == TUFF_ERROR_SURFACE_LOST ? "; destroy the swapchain, and make one from a new surface"
                                                       : "");
    }
    return result;
}

static tuff_result acquire_image(tuff_device *device, swapchain *swapchain, tuff_error *error) {
    generation *current = swapchain->current;
    const acquire_slot *slot = &current->slots[current->next_slot];
    uint64_t positions[TUFF_MAX_QUEUES] = {0};
    positions[swapchain->queue] = slot->free_at;
    TRY(device_wait(device, positions, TUFF_FOREVER, error));
    uint32_t index = 0;
    VkResult result = device->vk.AcquireNextImageKHR(device->handle, current->handle, ACQUIRE_TIMEOUT, slot->semaphore,
                                                     VK_NULL_HANDLE, &index);
    if (result == VK_SUCCESS || result == VK_SUBOPTIMAL_KHR) {
        // No run can be looking at its state: no graph has the image.
        resource *image = current->images[index].image;
        image->acquire_semaphore = slot->semaphore;
        image->state.entries[0] =
            (state_entry){.kind = VISIT_ACQUIRE, .queue = (uint8_t)swapchain->queue, .owner = NO_QUEUE};
        image->state.count = 1;
        current->held = index;
    }
    return swapchain_note_result(device, swapchain, result, "vkAcquireNextImageKHR", error);
}

static tuff_result hold_image(tuff_device *device, swapchain *swapchain, uint32_t frames_in_flight, resource **image,
                              tuff_error *error) {
    for (int tries = 0; tries < ACQUIRE_TRIES; tries++) {
        TRY(swapchain_refresh(device, swapchain, error));
        if (swapchain->minimized) {
            break;
        }
        generation *current = swapchain->current;
        if (current->held == NO_INDEX) {
            tuff_result waited = swapchain_wait_for_display(device, swapchain, frames_in_flight, error);
            if (waited != TUFF_OK) {
                return waited == TUFF_NOT_READY ? TUFF_OK : waited;
            }
            if (!current->out_of_date) {
                TRY(acquire_image(device, swapchain, error));
            }
        }
        if (current->held != NO_INDEX) {
            *image = current->images[current->held].image;
        }
        if (*image || !current->out_of_date) {
            break;
        }
    }
    return TUFF_OK;
}

static tuff_result check_usable(tuff_device *device, const swapchain *swapchain, tuff_error *error) {
    TRY(device_check_alive(device, error));
    if (atomic_get(&swapchain->closed)) {
        return FAIL(error, TUFF_ERROR_HANDLE, "it was destroyed");
    }
    if (swapchain->surface_lost) {
        return FAIL(error, TUFF_ERROR_SURFACE_LOST, "the surface is lost");
    }
    if (swapchain->borrower) {
        return FAIL(error, TUFF_ERROR_STATE, "another graph has its image; run or reset that graph first");
    }
    return TUFF_OK;
}

static tuff_result lock_swapchain(tuff_device *device, swapchain *swapchain, tuff_error *error) {
    if (atomic_get(&device->run_thread) == os_thread_id()) {
        return FAIL(error, TUFF_ERROR_STATE, "a swapchain cannot be used inside a callback pass");
    }
    mutex_lock(&swapchain->lock);
    return TUFF_OK;
}

tuff_result swapchain_borrow(tuff_device *device, swapchain *swapchain, const void *borrower, uint32_t frames_in_flight,
                             resource **image, tuff_error *error) {
    *image = NULL;
    TRY(lock_swapchain(device, swapchain, error));
    tuff_result result = check_usable(device, swapchain, error);
    result = name_failure(
        swapchain, result == TUFF_OK ? hold_image(device, swapchain, frames_in_flight, image, error) : result, error);
    if (*image) {
        object_retain(&(*image)->object);
        swapchain->borrower = borrower;
    }
    mutex_unlock(&swapchain->lock);
    return result;
}

void swapchain_give_back(swapchain *swapchain, const void *borrower) {
    mutex_lock(&swapchain->lock);
    swapchain->borrower = swapchain->borrower == borrower ? NULL : swapchain->borrower;
    mutex_unlock(&swapchain->lock);
}

static tuff_result present_held(tuff_device *device, swapchain *swapchain, tuff_error *error) {
    generation *current = swapchain->current;
    device_queue *queue = &device->queues[swapchain->queue];
    uint32_t index = current->held;
    swapchain_image *image = &current->images[index];
    uint64_t position = atomic_get(&queue->submitted);
    current->held = NO_INDEX;
    current->slots[current->next_slot].free_at = position;
    current->next_slot = (current->next_slot + 1) % (current->info.image_count + 1);
    // This work waited for an image to come back from a present, which came after all those of older generations.
    if (image->was_presented && swapchain->old && !swapchain->old_presents_end) {
        swapchain->old_presents_end = position;
    }
    image->was_presented = true;
    return swapchain_send_present(device, swapchain, index, position, error);
}

tuff_result swapchain_present(tuff_device *device, swapchain *swapchain, tuff_error *error) {
    mutex_lock(&swapchain->lock);
    tuff_result result = atomic_get(&swapchain->closed)
                             ? TUFF_OK
                             : name_failure(swapchain, present_held(device, swapchain, error), error);
    swapchain->borrower = NULL;
    mutex_unlock(&swapchain->lock);
    return result;
}

static void close_swapchain(tuff_device *device, swapchain *swapchain) {
    if (atomic_get(&swapchain->closed)) {
        return;
    }
    // A run that has the image is either submitted by now, or will find the swapchain closed.
    tuff_error ignored;
    bool locked = device_lock_runs(device, &ignored) == TUFF_OK;
    atomic_set(&swapchain->closed, true);
    if (locked) {
        device_unlock_runs(device);
    }
    swapchain_destroy_generations(device, swapchain);
    if (swapchain->desc.owns_surface) {
        instance_destroy_surface(&device->connection, swapchain->desc.surface);
    }
}

static void destroy_swapchain(tuff_device *device, object *object) {
    swapchain *dead = (swapchain *)object;
    close_swapchain(device, dead);
    mutex_destroy(&dead->lock);
    memory_release(&device->allocator, (void *)dead->desc.name);
}

static uint64_t pack_size(uint32_t width, uint32_t height) {
    return (uint64_t)MIN(width, INT32_MAX) << 32 | MIN(height, INT32_MAX);
}

static tuff_result check_vsync(tuff_vsync vsync, tuff_error *error) {
    if ((uint32_t)vsync > TUFF_VSYNC_ADAPTIVE) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "`vsync` is %d, which is no tuff_vsync", (int)vsync);
    }
    return TUFF_OK;
}

static tuff_result create_swapchain(tuff_device *device, const tuff_swapchain_desc *desc, swapchain **made,
                                    tuff_error *error) {
    TRY(device_require(device, TUFF_FEATURE_SWAPCHAIN, "it", error));
    TRY(device_check_alive(device, error));
    TRY(check_vsync(desc->vsync, error));
    if (!desc->surface) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "it has no `surface`");
    }
    swapchain *chain = *made = object_create(device, ID_SWAPCHAIN, sizeof(swapchain), destroy_swapchain);
    if (!chain) {
        return FAIL_MEMORY(error);
    }
    mutex_init(&chain->lock);
    chain->desc = *desc;
    chain->desc.name = memory_duplicate_string(&device->allocator, desc->name);
    if (!chain->desc.name) {
        return FAIL_MEMORY(error);
    }
    atomic_set(&chain->size, desc->width && desc->height ? pack_size(desc->width, desc->height) : SIZE_UNSTATED);
    atomic_set(&chain->vsync, desc->vsync);
    TRY(surface_find_queue(device, desc->surface, &chain->queue, error));
    return swapchain_refresh(device, chain, error);
}

tuff_swapchain tuff_create_swapchain(tuff_device *device, const tuff_swapchain_desc *desc) {
    if (!device) {
        return (tuff_swapchain){0};
    }
    tuff_swapchain_desc named = desc ? *desc : (tuff_swapchain_desc){0};
    named.name = named.name ? named.name : "screen";
    tuff_error error;
    swapchain *made = NULL;
    if (create_swapchain(device, &named, &made, &error) == TUFF_OK) {
        return (tuff_swapchain){made->object.uid};
    }
    if (made) {
        close_swapchain(device, made);
        object_release(device, &made->object);
    } else if (named.owns_surface && named.surface) {
        instance_destroy_surface(&device->connection, named.surface);
    }
    error_prefix(&error, "swapchain \"%.200s\": ", named.name);
    device_report(device, &error);
    return (tuff_swapchain){0};
}

/* Returns it with a reference, or reports a bad handle. */
static swapchain *find_swapchain(tuff_device *device, tuff_swapchain handle) {
    swapchain *found = device ? object_acquire(device, handle.id, ID_SWAPCHAIN) : NULL;
    if (device && !found) {
        tuff_error error;
        fail_handle(&error, handle.id, ID_SWAPCHAIN);
        device_report(device, &error);
    }
    return found;
}

void tuff_destroy_swapchain(tuff_device *device, tuff_swapchain swapchain) {
    tuff_error error;
    struct swapchain *found = swapchain.id ? find_swapchain(device, swapchain) : NULL;
    if (found && lock_swapchain(device, found, &error) == TUFF_OK) {
        close_swapchain(device, found);
        mutex_unlock(&found->lock);
        object_release(device, &found->object);
        object_end_handle(device, swapchain.id, ID_SWAPCHAIN);
    } else if (found) {
        object_release(device, &found->object);
        device_report(device, &error);
    }
}

tuff_result tuff_resize_swapchain(tuff_device *device, tuff_swapchain swapchain, uint32_t width, uint32_t height) {
    struct swapchain *found = find_swapchain(device, swapchain);
    if (!found) {
        return device ? TUFF_ERROR_HANDLE : TUFF_ERROR_ARGUMENT;
    }
    atomic_set(&found->size, pack_size(width, height));
    object_release(device, &found->object);
    return TUFF_OK;
}

tuff_result tuff_set_vsync(tuff_device *device, tuff_swapchain swapchain, tuff_vsync vsync) {
    tuff_error error;
    struct swapchain *found = find_swapchain(device, swapchain);
    if (!found) {
        return device ? TUFF_ERROR_HANDLE : TUFF_ERROR_ARGUMENT;
    }
    tuff_result result = check_vsync(vsync, &error);
    if (result == TUFF_OK) {
        atomic_set(&found->vsync, vsync);
    }
    object_release(device, &found->object);
    return result == TUFF_OK ? result : device_report(device, &error);
}

tuff_swapchain_info swapchain_describe(tuff_device *device, const swapchain *swapchain) {
    mutex_lock(&device->lock);
    tuff_swapchain_info info = swapchain->info;
    mutex_unlock(&device->lock);
    return info;
}

tuff_swapchain_info tuff_get_swapchain_info(tuff_device *device, tuff_swapchain swapchain) {
    struct swapchain *found = find_swapchain(device, swapchain);
    tuff_swapchain_info info = found ? swapchain_describe(device, found) : (tuff_swapchain_info){0};
    object_release(device, (object *)found);
    return info;
}
