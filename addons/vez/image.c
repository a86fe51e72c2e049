/* Images, their views, and uploads to them. */
#include "objects.h"

#define TRANSFER_USAGE (VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT)

/* Native code finds an image in the layout of the first of these usages that it has, as it does with V-EZ. */
static const struct {
    VkImageUsageFlags usage;
    tuff_access access;
} resting_accesses[] = {
    {VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT, TUFF_ACCESS_COLOR_RW},
    {VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT, TUFF_ACCESS_DEPTH_STENCIL_RW},
    {VK_IMAGE_USAGE_STORAGE_BIT, TUFF_ACCESS_SHADER_RW},
    {VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT, TUFF_ACCESS_SHADER_SAMPLED},
    {VK_IMAGE_USAGE_TRANSFER_DST_BIT, TUFF_ACCESS_TRANSFER_WRITE},
};

static tuff_access resting_access(VkImageUsageFlags usage) {
    for (size_t i = 0; i < COUNT_OF(resting_accesses); i++) {
        if (usage & resting_accesses[i].usage) {
            return resting_accesses[i].access;
        }
    }
    return TUFF_ACCESS_TRANSFER_READ;
}

static vez_image *find_image(VkDevice device, VkImage image, const char *function) {
    return find_object(find_device(device), KIND_IMAGE, (uint64_t)image, function);
}

void image_release(vez_object *object) {
    const vez_image *image = (vez_image *)object;
    tuff_destroy_image(device_of(image)->tuff, image->tuff);
    vkDestroyImage(device_of(image)->handle, image->own, NULL);
}

static tuff_image_desc describe_image(VezMemoryFlags memory, const VezImageCreateInfo *info) {
    // Tuff reads an input attachment by sampling it, and keeps a transient one in memory like any other.
    VkImageUsageFlags usage = (info->usage & ~(VkFlags)VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT) |
                              (info->usage & VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT ? VK_IMAGE_USAGE_SAMPLED_BIT : 0);
    return (tuff_image_desc){.format = info->format,
                             .width = info->extent.width,
                             .height = MAX(info->extent.height, 1),
                             .depth = MAX(info->extent.depth, 1),
                             .mips = MAX(info->mipLevels, 1),
                             .layers = MAX(info->arrayLayers, 1),
                             .samples = MAX((uint32_t)info->samples, 1),
                             .type = info->imageType == VK_IMAGE_TYPE_1D   ? TUFF_IMAGE_1D
                                     : info->imageType == VK_IMAGE_TYPE_3D ? TUFF_IMAGE_3D
                                                                           : TUFF_IMAGE_2D,
                             .usage = usage ? usage : TRANSFER_USAGE,
                             .resting_access = resting_access(info->usage),
                             .dedicated = memory & VEZ_MEMORY_DEDICATED_ALLOCATION,
                             .concurrent = true,
                             .assume_written = true,
                             .flags = info->flags};
}

/* Tuff first brings it to rest when it is used, by which time it has memory. */
static VkResult make_unbound(vez_image *image, const VezImageCreateInfo *info, const tuff_image_desc *desc,
                             VkImage *handle) {
    const vez_device *device = device_of(image);
    const VkImageCreateInfo native = {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                                      .pNext = info->pNext,
                                      .flags = info->flags,
                                      .imageType = info->imageType,
                                      .format = info->format,
                                      .extent = {.width = desc->width, .height = desc->height, .depth = desc->depth},
                                      .mipLevels = desc->mips,
                                      .arrayLayers = desc->layers,
                                      .samples = (VkSampleCountFlagBits)desc->samples,
                                      .tiling = info->tiling,
                                      .usage = desc->usage,
                                      .sharingMode = device->family_count > 1 ? VK_SHARING_MODE_CONCURRENT
                                                                              : VK_SHARING_MODE_EXCLUSIVE,
                                      .queueFamilyIndexCount = device->family_count,
                                      .pQueueFamilyIndices = device->families};
    TRY(vkCreateImage(device->handle, &native, NULL, handle));
    image->own = *handle;
    image->tuff = tuff_import_image(device->tuff, *handle, desc, NULL);
    return image->tuff.value.id ? VK_SUCCESS : vez_last_failure(device);
}

static VkResult make_allocated(vez_image *image, const VezImageCreateInfo *info, const tuff_image_desc *desc,
                               VkImage *handle) {
    const vez_device *device = device_of(image);
    if (info->pNext) {
        return vez_fail(device, TUFF_ERROR_UNSUPPORTED, "vezCreateImage", "`pNext` needs VEZ_MEMORY_NO_ALLOCATION");
    }
    image->tuff = tuff_create_image(device->tuff, desc);
    *handle = image->tuff.value.id ? tuff_get_native_image(device->tuff, image->tuff).image : VK_NULL_HANDLE;
    return *handle ? VK_SUCCESS : vez_last_failure(device);
}

VkResult VKAPI_CALL vezCreateImage(VkDevice device, VezMemoryFlags memory, const VezImageCreateInfo *info,
                                   VkImage *image) {
    vez_device *owner = find_device(device);
    if (!owner || !info || !image) {
        return BAD_ARGUMENT;
    }
    const tuff_image_desc desc = describe_image(memory, info);
    vez_image *made = object_create(KIND_IMAGE, sizeof *made, owner, image_release);
    VkImage handle = VK_NULL_HANDLE;
    VkResult result = !made                               ? VK_ERROR_OUT_OF_HOST_MEMORY
                      : memory & VEZ_MEMORY_NO_ALLOCATION ? make_unbound(made, info, &desc, &handle)
                                                          : make_allocated(made, info, &desc, &handle);
    if (result != VK_SUCCESS) {
        object_destroy(made);
        return result;
    }
    made->format = info->format;
    made->is_3d = desc.type == TUFF_IMAGE_3D;
    made->resting = desc.resting_access;
    registry_add(made, (uint64_t)handle);
    *image = handle;
    return VK_SUCCESS;
}

void VKAPI_CALL vezDestroyImage(VkDevice device, VkImage image) {
    vez_device *owner = find_device(device);
    vez_image *found = owner ? registry_find(KIND_IMAGE, (uint64_t)image, owner) : NULL;
    if (found && found->imported) {
        found->own = image;
    }
    destroy_handle(device, KIND_IMAGE, (uint64_t)image, __func__);
}

tuff_image VKAPI_CALL tuff_get_vez_image(VkDevice device, VkImage image) {
    const vez_image *found = find_image(device, image, __func__);
    return found ? found->tuff : (tuff_image){0};
}

static uint64_t count_blocks(uint32_t texels, uint32_t block) {
    return ((uint64_t)texels + block - 1) / block;
}

tuff_region image_region(const vez_image *image, VkOffset3D offset, VkExtent3D extent, uint32_t row_length,
                         uint32_t image_height) {
    tuff_format_info format = tuff_get_format_info(image->format);
    uint64_t row_pitch = count_blocks(row_length ? row_length : extent.width, format.block_width) * format.block_bytes;
    return (tuff_region){.box = {.x = (uint32_t)offset.x,
                                 .y = (uint32_t)offset.y,
                                 .z = (uint32_t)offset.z,
                                 .width = extent.width,
                                 .height = extent.height,
                                 .depth = extent.depth},
                         .row_pitch = row_pitch,
                         .slice_pitch = count_blocks(image_height ? image_height : extent.height, format.block_height) *
                                        row_pitch};
}

VkResult VKAPI_CALL vezImageSubData(VkDevice device, VkImage image, const VezImageSubDataInfo *info, const void *data) {
    const vez_image *found = info ? find_image(device, image, __func__) : NULL;
    if (!found || extent_is_empty(info->imageExtent)) {
        return found ? VK_SUCCESS : BAD_ARGUMENT;
    }
    tuff_device *tuff = device_of(found)->tuff;
    tuff_image part = image_layers(found, &info->imageSubresource);
    uint64_t slices = (uint64_t)tuff_get_image_info(tuff, part).layers * info->imageExtent.depth;
    if (!slices) {
        return vez_result(TUFF_ERROR_RANGE);
    }
    // V-EZ is not told the size of the data. It ends with the last texel, not with the last row's padding.
    tuff_region region =
        image_region(found, info->imageOffset, info->imageExtent, info->dataRowLength, info->dataImageHeight);
    tuff_region packed = image_region(found, info->imageOffset, info->imageExtent, 0, 0);
    uint64_t rows = packed.slice_pitch / packed.row_pitch;
    uint64_t size = (slices - 1) * region.slice_pitch + (rows - 1) * region.row_pitch + packed.row_pitch;
    return vez_result(tuff_write_image(tuff, part, &region, data, (size_t)size));
}

static void release_view(vez_object *object) {
    vkDestroyImageView(device_of(object)->handle, (VkImageView)object->handle, NULL);
}

/* In a 2D view of a 3D image the layers are slices, which Tuff counts as layers only in an attachment. */
static VkResult check_view_range(const vez_image *image, const VezImageViewCreateInfo *info, tuff_image part) {
    const vez_device *device = device_of(image);
    const VezImageSubresourceRange *range = &info->subresourceRange;
    if (!image->is_3d || info->viewType == VK_IMAGE_VIEW_TYPE_3D) {
        return tuff_get_image_info(device->tuff, part).width ? VK_SUCCESS : vez_result(TUFF_ERROR_RANGE);
    }
    uint32_t slices = tuff_get_image_info(device->tuff, tuff_mip(image->tuff, range->baseMipLevel)).depth;
    uint32_t count = range->layerCount == VK_REMAINING_ARRAY_LAYERS ? 1 : range->layerCount;
    if (!count || (uint64_t)range->baseArrayLayer + count > slices) {
        return vez_fail(device, TUFF_ERROR_RANGE, "vezCreateImageView", "the slices are not all in the 3D image");
    }
    return VK_SUCCESS;
}

/* The native view is for the application alone: Tuff makes its own, of the type that each shader asks for. */
VkResult VKAPI_CALL vezCreateImageView(VkDevice device, const VezImageViewCreateInfo *info, VkImageView *view) {
    const vez_image *image = info && view ? find_image(device, info->image, __func__) : NULL;
    if (!image) {
        return BAD_ARGUMENT;
    }
    vez_device *owner = device_of(image);
    const VezImageSubresourceRange *range = &info->subresourceRange;
    tuff_image part = tuff_swizzle(image_range(image, range), info->components);
    part = info->format == image->format ? part : tuff_view_as(part, info->format);
    TRY(check_view_range(image, info, part));
    const VkImageViewCreateInfo native = {.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                          .pNext = info->pNext,
                                          .image = info->image,
                                          .viewType = info->viewType,
                                          .format = info->format,
                                          .components = info->components,
                                          .subresourceRange = {.aspectMask = tuff_get_format_info(info->format).aspects,
                                                               .baseMipLevel = range->baseMipLevel,
                                                               .levelCount = range->levelCount,
                                                               .baseArrayLayer = range->baseArrayLayer,
                                                               .layerCount = range->layerCount}};
    vez_image_view *made = object_create(KIND_IMAGE_VIEW, sizeof *made, owner, release_view);
    VkResult result = made ? vkCreateImageView(device, &native, NULL, view) : VK_ERROR_OUT_OF_HOST_MEMORY;
    if (result != VK_SUCCESS) {
        object_destroy(made);
        return result;
    }
    made->part = part;
    made->aspects = native.subresourceRange.aspectMask;
    registry_add(made, (uint64_t)*view);
    return VK_SUCCESS;
}

void VKAPI_CALL vezDestroyImageView(VkDevice device, VkImageView view) {
    destroy_handle(device, KIND_IMAGE_VIEW, (uint64_t)view, __func__);
}
