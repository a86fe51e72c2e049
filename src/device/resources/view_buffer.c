/* The views of buffers: texel views, and twins. */
#include "device/memory/allocation.h"
#include "device/resources/view.h"
#include "device/sharing/shared.h"

#include <inttypes.h>

static tuff_result make_twin(tuff_device *device, resource *buffer, uint64_t offset, VkBufferUsageFlags usage,
                             cached_view *made, tuff_error *error) {
    const VkExternalMemoryBufferCreateInfo external = {.sType = VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_BUFFER_CREATE_INFO,
                                                       .handleTypes = SHARED_MEMORY_HANDLE};
    VkBufferCreateInfo info = buffer_create_info(device, buffer->value.size - offset, usage);
    if (buffer->shared) {
        info.pNext = &external;
    }
    TRY(check_vulkan(error, device->vk.CreateBuffer(device->handle, &info, NULL, &made->twin), "vkCreateBuffer"));
    device_name_object(device, VK_OBJECT_TYPE_BUFFER, (uint64_t)made->twin, buffer->value.name);
    tuff_result result = allocation_bind(device, buffer, VK_NULL_HANDLE, made->twin, offset, error);
    if (result != TUFF_OK) {
        device->vk.DestroyBuffer(device->handle, made->twin, NULL);
        return result;
    }
    return views_keep(device, buffer, made, error);
}

/* Gives a cached buffer with only this usage, over the memory of another from `offset` on. */
static tuff_result get_twin(tuff_device *device, resource *buffer, uint64_t offset, VkBufferUsageFlags usage,
                            VkBuffer *twin, tuff_error *error) {
    cached_view wanted = {.key = {offset, usage, KEY_OF_TWIN}};
    const cached_view *found = views_find(device, &buffer->views, &wanted);
    TRY(found ? TUFF_OK : make_twin(device, buffer, offset, usage, &wanted, error));
    *twin = found ? found->twin : wanted.twin;
    return TUFF_OK;
}

tuff_result buffer_get_index_tail(tuff_device *device, resource *buffer, uint64_t offset, VkBuffer *tail,
                                  tuff_error *error) {
    if (!allocation_allows_twins(buffer) || offset % TAIL_ALIGNMENT) {
        return FAIL(error, TUFF_ERROR_UNSUPPORTED,
                    "on this driver the indices of an indirect draw must start at a multiple of %d bytes, or at byte 0 "
                    "of an imported buffer",
                    TAIL_ALIGNMENT);
    }
    return get_twin(device, buffer, offset, VK_BUFFER_USAGE_INDEX_BUFFER_BIT, tail, error);
}

/* By whether the view is for storage. */
static const struct {
    const char *name;
    VkBufferUsageFlags usage;
    VkFormatFeatureFlags2 feature;
} texel_kinds[2] = {
    {"uniform", VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT, VK_FORMAT_FEATURE_UNIFORM_TEXEL_BUFFER_BIT},
    {"storage", VK_BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT, VK_FORMAT_FEATURE_STORAGE_TEXEL_BUFFER_BIT},
};

static tuff_result check_texel_range(tuff_device *device, const resource *buffer, const VkBufferViewCreateInfo *info,
                                     bool storage, tuff_error *error) {
    const format_info *format = format_find(info->format);
    const char *kind = texel_kinds[storage].name;
    const VkPhysicalDeviceLimits *limits = device_limits(device);
    if (!format || !(device_format_features(device, info->format)->bufferFeatures & texel_kinds[storage].feature)) {
        return FAIL(error, TUFF_ERROR_FORMAT, "the device has no %s texel buffers of the format %s", kind,
                    format_name(info->format));
    }
    if (!(buffer->usage & texel_kinds[storage].usage)) {
        return FAIL(error, TUFF_ERROR_FORMAT, "its usage does not allow use as a %s texel buffer", kind);
    }
    if (info->offset % limits->minTexelBufferOffsetAlignment) {
        return FAIL(error, TUFF_ERROR_RANGE,
                    "the offset of a texel buffer must be a multiple of %" PRIu64 " on this device",
                    limits->minTexelBufferOffsetAlignment);
    }
    if (!info->range || info->offset >= buffer->value.size || info->range > buffer->value.size - info->offset) {
        return FAIL(error, TUFF_ERROR_RANGE, "the range is empty, or outside the buffer");
    }
    if (info->range % format->block_bytes) {
        return FAIL(error, TUFF_ERROR_RANGE, "%" PRIu64 " bytes are not a whole number of %s texels", info->range,
                    format->name);
    }
    if (info->range / format->block_bytes > limits->maxTexelBufferElements) {
        return FAIL(error, TUFF_ERROR_LIMIT, "a texel buffer has at most %u texels on this device",
                    limits->maxTexelBufferElements);
    }
    return TUFF_OK;
}

/* Vulkan 1.3 asks a view's format for the features of every texel usage that its buffer has, and most buffers have
 * both. So the view of a format that lacks one is made on a twin with the other alone. */
static tuff_result choose_view_buffer(tuff_device *device, resource *buffer, VkFormat format, bool storage,
                                      VkBuffer *handle, tuff_error *error) {
    *handle = buffer->buffer;
    if (!(buffer->usage & texel_kinds[!storage].usage) ||
        (device_format_features(device, format)->bufferFeatures & texel_kinds[!storage].feature)) {
        return TUFF_OK;
    }
    if (!allocation_allows_twins(buffer)) {
        return FAIL(
            error, TUFF_ERROR_FORMAT,
            "the format %s is not one for %s texel buffers, so an imported buffer must be made without that usage",
            format_name(format), texel_kinds[!storage].name);
    }
    return get_twin(device, buffer, 0, texel_kinds[storage].usage, handle, error);
}

tuff_result buffer_get_view(tuff_device *device, resource *buffer, uint64_t offset, uint64_t size, VkFormat format,
                            bool storage, VkBufferView *view, tuff_error *error) {
    cached_view wanted = {.key = {offset, size, (uint64_t)(uint32_t)format << 1 | storage}};
    const cached_view *found = views_find(device, &buffer->views, &wanted);
    if (UNLIKELY(!found)) {
        VkBufferViewCreateInfo info = {
            .sType = VK_STRUCTURE_TYPE_BUFFER_VIEW_CREATE_INFO, .format = format, .offset = offset, .range = size};
        TRY(check_texel_range(device, buffer, &info, storage, error));
        TRY(choose_view_buffer(device, buffer, format, storage, &info.buffer, error));
        TRY(check_vulkan(error, device->vk.CreateBufferView(device->handle, &info, NULL, &wanted.buffer),
                         "vkCreateBufferView"));
        device_name_object(device, VK_OBJECT_TYPE_BUFFER_VIEW, (uint64_t)wanted.buffer, buffer->value.name);
        TRY(views_keep(device, buffer, &wanted, error));
        found = &wanted;
    }
    *view = found->buffer;
    return TUFF_OK;
}

bool buffer_has_too_many_views(resource *buffer) {
    enum {
        ALWAYS_TOLERATED = 256,
        TOLERATED_GROWTH = 4
    };
    view_cache *cache = &buffer->views;
    cache->tolerated = cache->tolerated ? cache->tolerated : ALWAYS_TOLERATED + TOLERATED_GROWTH * cache->rest.count;
    return cache->rest.count > cache->tolerated;
}
