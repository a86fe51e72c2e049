/* Making a swapchain anew, and letting the old ones go. */
#include "device/swapchain/swapchain.h"

#include "device/resources/image_spec.h"

/* While a window is dragged, every frame has a new generation and none lives to prove the presents of the last done.
 * With this many waiting, the present queue is waited for instead. */
enum {
    MAX_OLD_GENERATIONS = 8
};

static tuff_result create_semaphore(tuff_device *device, const char *name, VkSemaphore *semaphore, tuff_error *error) {
    const VkSemaphoreCreateInfo info = {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO};
    VkSemaphore made;
    TRY(check_vulkan(error, device->vk.CreateSemaphore(device->handle, &info, NULL, &made), "vkCreateSemaphore"));
    device_name_object(device, VK_OBJECT_TYPE_SEMAPHORE, (uint64_t)made, name);
    *semaphore = made;
    return TUFF_OK;
}

/* The images can be viewed in their sRGB or UNORM twin, which costs them no compression. */
static image_spec spec_of_images(tuff_device *device, VkFormat format) {
    image_spec spec = {.shape.format = format};
    if (device->has_mutable_swapchains && format_usage(device, format_twin(format))) {
        spec.view_formats = format_set_add(0, format_twin(format));
        spec.flags = image_flags_for_views(format, spec.view_formats);
    }
    return spec;
}

static tuff_result wrap_image(tuff_device *device, const char *name, const tuff_swapchain_info *info, VkImage handle,
                              swapchain_image *wrapped, tuff_error *error) {
    TRY(resource_create(device, ID_IMAGE, name, &wrapped->image, error));
    TRY(create_semaphore(device, name, &wrapped->present_semaphore, error));
    resource *image = wrapped->image;
    image->shape = (image_shape){{info->width, info->height, 1, 1, 1, 1, info->format.format, TUFF_IMAGE_2D}};
    image->borrowed = true;
    image->image = handle;
    image->usage = info->usage;
    const image_spec spec = spec_of_images(device, info->format.format);
    image->create_flags = spec.flags;
    image->view_formats = spec.view_formats;
    image->present_semaphore = wrapped->present_semaphore;
    device_name_object(device, VK_OBJECT_TYPE_IMAGE, (uint64_t)handle, name);
    // With room for its state made now, nothing can fail between an acquire and the note of it.
    return resource_set_state(device, image, &(state_entry){.owner = NO_QUEUE}, error);
}

static tuff_result wrap_images(tuff_device *device, const char *name, generation *made, VkImage *handles,
                               tuff_error *error) {
    uint32_t count = made->info.image_count;
    TRY(check_vulkan(error, device->vk.GetSwapchainImagesKHR(device->handle, made->handle, &count, handles),
                     "vkGetSwapchainImagesKHR"));
    for (uint32_t i = 0; i < count; i++) {
        TRY(wrap_image(device, name, &made->info, handles[i], &made->images[i], error));
    }
    for (uint32_t i = 0; i <= count; i++) {
        TRY(create_semaphore(device, name, &made->slots[i].semaphore, error));
    }
    return TUFF_OK;
}

static tuff_result make_generation(tuff_device *device, const char *name, const VkSwapchainCreateInfoKHR *info,
                                   generation *made, tuff_error *error) {
    const image_spec spec = spec_of_images(device, info->imageFormat);
    format_list formats;
    VkSwapchainCreateInfoKHR listed = *info;
    if (spec_list_formats(device, &spec, &formats)) {
        formats.info.pNext = info->pNext;
        listed.pNext = &formats.info;
        listed.flags |= VK_SWAPCHAIN_CREATE_MUTABLE_FORMAT_BIT_KHR;
    }
    VkSwapchainKHR handle;
    TRY(device_check_call(device, device->vk.CreateSwapchainKHR(device->handle, &listed, NULL, &handle),
                          "vkCreateSwapchainKHR", error));
    made->handle = handle;
    device_name_object(device, VK_OBJECT_TYPE_SWAPCHAIN_KHR, (uint64_t)handle, name);
    uint32_t count = 0;
    TRY(check_vulkan(error, device->vk.GetSwapchainImagesKHR(device->handle, handle, &count, NULL),
                     "vkGetSwapchainImagesKHR"));
    made->info = (tuff_swapchain_info){.format = {info->imageFormat, info->imageColorSpace},
                                       .width = info->imageExtent.width,
                                       .height = info->imageExtent.height,
                                       .image_count = count,
                                       .present_mode = info->presentMode,
                                       .usage = info->imageUsage};
    made->images = memory_allocate_zeroed(&device->allocator, count * sizeof *made->images);
    made->slots = memory_allocate_zeroed(&device->allocator, (count + 1) * sizeof *made->slots);
    VkImage *handles = memory_allocate(&device->allocator, count * sizeof *handles);
    tuff_result result =
        made->images && made->slots && handles ? wrap_images(device, name, made, handles, error) : FAIL_MEMORY(error);
    memory_release(&device->allocator, (void *)handles);
    return result;
}

static void destroy_generation(tuff_device *device, generation *dead) {
    for (uint32_t i = 0; dead->images && i < dead->info.image_count; i++) {
        object_release(device, (object *)dead->images[i].image);
        device->vk.DestroySemaphore(device->handle, dead->images[i].present_semaphore, NULL);
    }
    for (uint32_t i = 0; dead->slots && i <= dead->info.image_count; i++) {
        device->vk.DestroySemaphore(device->handle, dead->slots[i].semaphore, NULL);
    }
    device->vk.DestroyFence(device->handle, dead->presents_taken, NULL);
    device->vk.DestroySwapchainKHR(device->handle, dead->handle, NULL);
    memory_release(&device->allocator, dead->images);
    memory_release(&device->allocator, dead->slots);
    memory_release(&device->allocator, dead);
}

/* The caller knows their presents to be over. */
static void destroy_old_generations(tuff_device *device, swapchain *swapchain) {
    tuff_error ignored;
    // An image that was drawn and never presented may have work on any queue.
    if (device_wait(device, swapchain->old_work_ends, TUFF_FOREVER, &ignored) != TUFF_OK) {
        device_drain(device);
    }
    while (swapchain->old) {
        generation *dead = swapchain->old;
        swapchain->old = dead->older;
        destroy_generation(device, dead);
    }
    swapchain->old_count = 0;
    swapchain->old_presents_end = 0;
}

static tuff_result wait_for_unused_image(tuff_device *device, uint32_t queue, resource *image, tuff_error *error) {
    if (image->state.entries[0].kind != VISIT_ACQUIRE) {
        return TUFF_OK;
    }
    uint64_t position = atomic_get(&device->position) + 1;
    const VkSemaphoreSubmitInfo wait = {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO,
                                        .semaphore = image->acquire_semaphore,
                                        .stageMask = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT};
    const VkSemaphoreSubmitInfo signal = {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO,
                                          .semaphore = device->queues[queue].timeline,
                                          .value = position,
                                          .stageMask = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT};
    const VkSubmitInfo2 batch = {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO_2,
                                 .waitSemaphoreInfoCount = 1,
                                 .pWaitSemaphoreInfos = &wait,
                                 .signalSemaphoreInfoCount = 1,
                                 .pSignalSemaphoreInfos = &signal};
    return device_submit(device, queue, &batch, 1, VK_NULL_HANDLE, position, NULL, error);
}

/* A semaphore cannot be destroyed before its signal, and only a submit can wait for that of an acquire. */
static tuff_result drop_held_image(tuff_device *device, swapchain *swapchain, tuff_error *error) {
    generation *current = swapchain->current;
    if (!current || current->held == NO_INDEX) {
        return TUFF_OK;
    }
    resource *image = current->images[current->held].image;
    TRY(device_lock_runs(device, error));
    tuff_result result = wait_for_unused_image(device, swapchain->queue, image, error);
    device_unlock_runs(device);
    current->held = result == TUFF_OK ? NO_INDEX : current->held;
    return result;
}

static void retire_current(tuff_device *device, swapchain *swapchain) {
    if (swapchain->current) {
        swapchain->current->older = swapchain->old;
        swapchain->old = swapchain->current;
        swapchain->current = NULL;
        swapchain->old_count++;
        swapchain->old_presents_end = 0;
        for (uint32_t i = 0; i < device->queue_count; i++) {
            swapchain->old_work_ends[i] = atomic_get(&device->queues[i].submitted);
        }
    }
}

void swapchain_destroy_generations(tuff_device *device, swapchain *swapchain) {
    tuff_error ignored;
    (void)drop_held_image(device, swapchain, &ignored);
    retire_current(device, swapchain);
    if (swapchain->old) {
        swapchain_drain_presents(device, swapchain);
        destroy_old_generations(device, swapchain);
    }
}

static tuff_result replace_current(tuff_device *device, swapchain *swapchain, VkSwapchainCreateInfoKHR *info,
                                   tuff_error *error) {
    if (swapchain->old_count >= MAX_OLD_GENERATIONS) {
        swapchain_drain_presents(device, swapchain);
        destroy_old_generations(device, swapchain);
    }
    TRY(drop_held_image(device, swapchain, error));
    generation *made = memory_allocate_zeroed(&device->allocator, sizeof *made);
    if (!made) {
        return FAIL_MEMORY(error);
    }
    made->held = made->kept_back = NO_INDEX;
    info->oldSwapchain = swapchain->current ? swapchain->current->handle : VK_NULL_HANDLE;
    if (swapchain->current) {
        swapchain_fence_presents(device, swapchain, swapchain->current);
    }
    retire_current(device, swapchain);
    swapchain->current = made;
    tuff_result result = make_generation(device, swapchain->desc.name, info, made, error);
    if (result != TUFF_OK) {
        // The next try has no swapchain to take over from, so the window must be left with none.
        swapchain_destroy_generations(device, swapchain);
    }
    return result;
}

static bool has_extent(const generation *current, VkExtent2D extent) {
    return current && current->info.width == extent.width && current->info.height == extent.height;
}

static void collect_old_generations(tuff_device *device, swapchain *swapchain) {
    uint64_t ends[TUFF_MAX_QUEUES];
    memcpy(ends, swapchain->old_work_ends, sizeof ends);
    ends[swapchain->queue] = swapchain->old_presents_end;
    tuff_error ignored;
    if (swapchain->old_presents_end && device_wait(device, ends, 0, &ignored) == TUFF_OK &&
        swapchain_old_presents_are_taken(device, swapchain)) {
        destroy_old_generations(device, swapchain);
    }
}

tuff_result swapchain_refresh(tuff_device *device, swapchain *swapchain, tuff_error *error) {
    collect_old_generations(device, swapchain);
    const generation *current = swapchain->current;
    uint64_t size = atomic_get(&swapchain->size);
    tuff_vsync vsync = (tuff_vsync)atomic_get(&swapchain->vsync);
    swapchain->unsure |= size != swapchain->seen_size || vsync != swapchain->seen_vsync;
    swapchain->seen_size = size;
    swapchain->seen_vsync = vsync;
    swapchain->minimized = !(size >> 32) || !(uint32_t)size;
    if (swapchain->minimized || (current && !swapchain->unsure)) {
        return TUFF_OK;
    }
    VkSwapchainCreateInfoKHR info;
    TRY(surface_plan_swapchain(device, swapchain, vsync, &info, error));
    swapchain->minimized = !info.imageExtent.width;
    bool same = has_extent(current, info.imageExtent) && current->info.present_mode == info.presentMode;
    bool suboptimal = same && current->suboptimal;
    if (!swapchain->minimized && (!same || current->out_of_date || (suboptimal && !current->stays_suboptimal))) {
        TRY(replace_current(device, swapchain, &info, error));
        swapchain->current->stays_suboptimal = suboptimal;
    }
    swapchain->unsure = swapchain->minimized;
    const tuff_swapchain_info none = {
        .format = {info.imageFormat, info.imageColorSpace}, .present_mode = info.presentMode, .usage = info.imageUsage};
    mutex_lock(&device->lock);
    swapchain->info = swapchain->current ? swapchain->current->info : none;
    mutex_unlock(&device->lock);
    return TUFF_OK;
}
