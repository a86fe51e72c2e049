/* Native images, and the layouts that native code finds images in. */
#include "objects.h"

/* V-EZ is not told how an import was made. Tuff makes each view for one usage, so claiming more does no harm. */
#define ANY_USAGE                                                                                     \
    (VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_SAMPLED_BIT | \
     VK_IMAGE_USAGE_STORAGE_BIT | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT)

/* One for each layout that Tuff can leave an image in. The first, GENERAL, also serves those that it cannot. */
static const tuff_access layout_accesses[] = {
    TUFF_ACCESS_MEMORY_RW,      TUFF_ACCESS_COLOR_RW,      TUFF_ACCESS_DEPTH_STENCIL_RW, TUFF_ACCESS_DEPTH_STENCIL_READ,
    TUFF_ACCESS_SHADER_SAMPLED, TUFF_ACCESS_TRANSFER_READ, TUFF_ACCESS_TRANSFER_WRITE,   TUFF_ACCESS_PRESENT,
};

static tuff_access access_of_layout(VkImageLayout layout) {
    for (size_t i = 0; i < COUNT_OF(layout_accesses); i++) {
        if (tuff_get_access_info(layout_accesses[i]).layout == layout) {
            return layout_accesses[i];
        }
    }
    return layout_accesses[0];
}

VkResult VKAPI_CALL vezImportVkImage(VkDevice device, VkImage image, VkFormat format, VkExtent3D extent,
                                     VkSampleCountFlagBits samples, VkImageLayout layout) {
    vez_device *owner = find_device(device);
    if (!owner || !image) {
        return BAD_ARGUMENT;
    }
    const vez_image *known = registry_find(KIND_IMAGE, (uint64_t)image, owner);
    TRY(known ? vezRemoveImportedVkImage(device, image) : VK_SUCCESS);
    vez_image *made = object_create(KIND_IMAGE, sizeof *made, owner, image_release);
    if (!made) {
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    made->format = format;
    made->is_3d = extent.depth > 1;
    made->imported = true;
    made->resting = access_of_layout(layout);
    made->at_rest = tuff_get_access_info(made->resting).layout == layout;
    // V-EZ never moves an image from one queue family to another, so it counts as concurrent.
    const tuff_image_desc desc = {.name = "imported",
                                  .format = format,
                                  .width = extent.width,
                                  .height = extent.height,
                                  .depth = extent.depth,
                                  .samples = (uint32_t)samples,
                                  .usage = ANY_USAGE,
                                  .resting_access = made->resting,
                                  .mutable_format = true,
                                  .concurrent = true,
                                  .assume_written = true};
    const tuff_import_desc last = {.access = layout ? TUFF_ACCESS_MEMORY_RW : TUFF_ACCESS_NONE, .layout = layout};
    made->tuff = tuff_import_image(owner->tuff, image, &desc, &last);
    if (!made->tuff.value.id) {
        object_destroy(made);
        return vez_last_failure(owner);
    }
    registry_add(made, (uint64_t)image);
    return VK_SUCCESS;
}

VkResult VKAPI_CALL vezRemoveImportedVkImage(VkDevice device, VkImage image) {
    const vez_image *found = find_object(find_device(device), KIND_IMAGE, (uint64_t)image, __func__);
    if (!found) {
        return BAD_ARGUMENT;
    }
    if (!found->imported) {
        return vez_fail(device_of(found), TUFF_ERROR_HANDLE, __func__,
                        "the image is from vezCreateImage(), and not an import");
    }
    destroy_handle(device, KIND_IMAGE, (uint64_t)image, __func__);
    return VK_SUCCESS;
}

VkResult VKAPI_CALL vezGetImageLayout(VkDevice device, VkImage image, VkImageLayout *layout) {
    vez_image *found = find_object(find_device(device), KIND_IMAGE, (uint64_t)image, __func__);
    if (!found || !layout) {
        return BAD_ARGUMENT;
    }
    vez_device *owner = device_of(found);
    lock_read(&owner->lock);
    bool at_rest = found->at_rest;
    unlock_read(&owner->lock);
    // Native code may use it next on any queue.
    if (!at_rest) {
        TRY(vez_result(tuff_set_resting_access(owner->tuff, found->tuff, found->resting)));
        TRY(vez_result(tuff_wait_idle(owner->tuff)));
        lock_write(&owner->lock);
        found->at_rest = true;
        unlock_write(&owner->lock);
    }
    *layout = tuff_get_access_info(found->resting).layout;
    return VK_SUCCESS;
}
