/* Created buffers. */
#include "device/memory/allocation.h"
#include "device/memory/frame_memory.h"

#include <inttypes.h>

#define TRANSFER_USAGE (VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT)

static const struct {
    tuff_features feature;
    VkBufferUsageFlags usage;
} usages[] = {
    {0, TRANSFER_USAGE | VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT | VK_BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT |
            VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_INDEX_BUFFER_BIT |
            VK_BUFFER_USAGE_VERTEX_BUFFER_BIT | VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT},
    {TUFF_FEATURE_DEVICE_ADDRESS, VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT},
    {TUFF_FEATURE_ACCELERATION_STRUCTURES, VK_BUFFER_USAGE_ACCELERATION_STRUCTURE_BUILD_INPUT_READ_ONLY_BIT_KHR |
                                               VK_BUFFER_USAGE_ACCELERATION_STRUCTURE_STORAGE_BIT_KHR},
    {TUFF_FEATURE_RAY_PIPELINES, VK_BUFFER_USAGE_SHADER_BINDING_TABLE_BIT_KHR},
    {TUFF_FEATURE_CONDITIONAL_RENDERING, VK_BUFFER_USAGE_CONDITIONAL_RENDERING_BIT_EXT},
};

VkBufferUsageFlags buffer_full_usage(const tuff_device *device) {
    VkBufferUsageFlags usage = 0;
    for (size_t i = 0; i < COUNT_OF(usages); i++) {
        usage |= tuff_has_features(device, usages[i].feature) ? usages[i].usage : 0;
    }
    return usage;
}

VkBufferCreateInfo buffer_create_info(const tuff_device *device, uint64_t size, VkBufferUsageFlags usage) {
    bool shared = device->family_count > 1;
    return (VkBufferCreateInfo){.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
                                .size = size,
                                .usage = usage,
                                .sharingMode = shared ? VK_SHARING_MODE_CONCURRENT : VK_SHARING_MODE_EXCLUSIVE,
                                .queueFamilyIndexCount = shared ? device->family_count : 0,
                                .pQueueFamilyIndices = device->families};
}

void buffer_find_address(tuff_device *device, resource *buffer) {
    if ((buffer->usage & VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT) && device->features.v12.bufferDeviceAddress) {
        const VkBufferDeviceAddressInfo info = {.sType = VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO,
                                                .buffer = buffer->buffer};
        buffer->address = device->vk.GetBufferDeviceAddress(device->handle, &info);
    }
}

tuff_result buffer_make(tuff_device *device, resource *buffer, bool dedicated, tuff_error *error) {
    if (buffer->value.size > block_size_limit(device)) {
        return FAIL(error, TUFF_ERROR_LIMIT,
                    "%" PRIu64 " bytes are more than the device allows in one buffer (%" PRIu64 ")", buffer->value.size,
                    block_size_limit(device));
    }
    const VkBufferCreateInfo info = buffer_create_info(device, buffer->value.size, buffer->usage);
    TRY(allocate_buffer(device, buffer, &info, dedicated, error));
    device_name_object(device, VK_OBJECT_TYPE_BUFFER, (uint64_t)buffer->buffer, buffer->value.name);
    buffer_find_address(device, buffer);
    return TUFF_OK;
}

/* A buffer with a reference, and the bytes of it that a handle names. */
typedef struct buffer_range {
    resource *buffer;
    uint64_t offset, size;
} buffer_range;

/* On success the caller releases the buffer. */
static tuff_result acquire_range(tuff_device *device, tuff_buffer handle, bool mappable, buffer_range *range,
                                 tuff_error *error) {
    resource *buffer;
    TRY(resource_acquire(device, handle.value, ID_BUFFER, &buffer, error));
    uint64_t offset = handle.value.part[0], size = handle.value.part[1], total = buffer->value.size;
    tuff_result result = TUFF_OK;
    if (offset >= total || size > total - offset) {
        result = FAIL(error, TUFF_ERROR_RANGE, "the range is empty, or outside the %" PRIu64 " bytes of buffer \"%s\"",
                      total, buffer->value.name);
    } else if (mappable && !buffer->mapped) {
        result = FAIL(error, TUFF_ERROR_ARGUMENT,
                      "buffer \"%s\" cannot be mapped; create it with TUFF_MEMORY_UPLOAD or TUFF_MEMORY_READBACK",
                      buffer->value.name);
    }
    *range = (buffer_range){buffer, offset, size ? size : total - offset};
    if (result != TUFF_OK) {
        object_release(device, &buffer->object);
    }
    return result;
}

tuff_result buffer_describe(tuff_device *device, resource *buffer, const tuff_buffer_desc *desc, tuff_error *error) {
    uint64_t size = desc->size ? desc->size : desc->data_size;
    if (value_given(desc->similar_to.value) && desc->similar_to.value.id != EMPTY_BUFFER) {
        buffer_range similar;
        if (acquire_range(device, desc->similar_to, false, &similar, error) != TUFF_OK) {
            error_prefix(error, "`similar_to`: ");
            return error->code;
        }
        object_release(device, &similar.buffer->object);
        size = size ? size : similar.size;
    }
    if (!size) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "it has no size; give `size`, `data_size` or `similar_to`");
    }
    if ((uint32_t)desc->memory > TUFF_MEMORY_READBACK) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "`memory` is %d, which is no tuff_memory", (int)desc->memory);
    }
    if (!desc->data && desc->data_size) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "it has a `data_size` but no `data`");
    }
    if (desc->data && !desc->data_size) {
        device_log(device, TUFF_LOG_WARNING,
                   "buffer \"%s\" has `data`, but its `data_size` is 0, so nothing is uploaded", buffer->value.name);
    }
    if (desc->data_size > size) {
        return FAIL(error, TUFF_ERROR_RANGE, "%zu bytes of data do not fit its %" PRIu64, desc->data_size, size);
    }
    buffer->value.size = size;
    buffer->value.memory = (uint8_t)desc->memory;
    buffer->assume_written = desc->assume_written || desc->memory != TUFF_MEMORY_GPU;
    return TUFF_OK;
}

tuff_result buffer_create(tuff_device *device, resource *buffer, const tuff_buffer_desc *desc, tuff_error *error) {
    TRY(buffer_describe(device, buffer, desc, error));
    for (size_t i = 0; i < COUNT_OF(usages); i++) {
        TRY(device_require(device, desc->usage & usages[i].usage ? usages[i].feature : 0, "its usage", error));
    }
    buffer->usage = desc->usage ? desc->usage | TRANSFER_USAGE : buffer_full_usage(device);
    TRY(buffer_make(device, buffer, desc->dedicated, error));
    if (!desc->data_size) {
        return TUFF_OK;
    }
    if (!buffer->mapped) {
        return resource_keep_data(device, buffer, desc->data, desc->data_size, error);
    }
    memcpy(buffer->mapped, desc->data, desc->data_size);
    return buffer_flush(device, buffer, 0, desc->data_size, error);
}

static tuff_result create_buffer(tuff_device *device, const tuff_buffer_desc *desc, resource **made,
                                 tuff_error *error) {
    TRY(resource_begin(device, ID_BUFFER, desc, desc ? desc->name : NULL, made, error));
    assert(desc); // A null one has just been refused.
    return buffer_create(device, *made, desc, error);
}

tuff_buffer tuff_create_buffer(tuff_device *device, const tuff_buffer_desc *desc) {
    if (device && desc && describes_empty_buffer(desc)) {
        return (tuff_buffer){{.id = EMPTY_BUFFER}};
    }
    tuff_error error;
    resource *buffer;
    tuff_result result = create_buffer(device, desc, &buffer, &error);
    return (tuff_buffer){resource_finish(device, ID_BUFFER, desc ? desc->name : NULL, buffer, result, &error)};
}

void tuff_destroy_buffer(tuff_device *device, tuff_buffer buffer) {
    object_end_handle(device, buffer.value.id, ID_BUFFER);
}

typedef tuff_result range_action(tuff_device *device, resource *buffer, uint64_t offset, uint64_t size,
                                 tuff_error *error);

/* Does `action`, which may be null, to the bytes that a handle names, describes them, and reports any error. */
static tuff_result visit_range(tuff_device *device, tuff_buffer handle, bool mappable, range_action *action,
                               tuff_bytes *bytes, uint64_t *size) {
    tuff_error error;
    buffer_range range;
    if (!device) {
        return TUFF_ERROR_ARGUMENT;
    }
    if (handle.value.id == EMPTY_BUFFER) {
        if (bytes) {
            bytes->data = device; // Any pointer that is not null will do for no bytes.
        }
        return TUFF_OK;
    }
    if (acquire_range(device, handle, mappable, &range, &error) != TUFF_OK) {
        return device_report(device, &error);
    }
    tuff_result result = action ? action(device, range.buffer, range.offset, range.size, &error) : TUFF_OK;
    if (bytes) {
        *bytes = (tuff_bytes){.data = range.buffer->mapped + range.offset, .size = (size_t)range.size};
    }
    if (size) {
        *size = range.size;
    }
    object_release(device, &range.buffer->object);
    return result == TUFF_OK ? TUFF_OK : device_report(device, &error);
}

uint64_t tuff_get_buffer_size(tuff_device *device, tuff_buffer buffer) {
    uint64_t size = 0;
    (void)visit_range(device, buffer, false, NULL, NULL, &size);
    return size;
}

tuff_bytes tuff_map_unsynchronized(tuff_device *device, tuff_buffer buffer) {
    tuff_bytes bytes = {0};
    tuff_result result = visit_range(device, buffer, true, NULL, &bytes, NULL);
    bytes.result = result;
    return bytes;
}

tuff_result tuff_flush_buffer(tuff_device *device, tuff_buffer buffer) {
    return visit_range(device, buffer, true, buffer_flush, NULL, NULL);
}

tuff_result tuff_invalidate_buffer(tuff_device *device, tuff_buffer buffer) {
    return visit_range(device, buffer, true, buffer_invalidate, NULL, NULL);
}
