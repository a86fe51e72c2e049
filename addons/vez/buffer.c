/* Buffers, their views, and the host's access to them. */
#include "objects.h"

/* Added to what a program states, since drivers let a missing one pass. Texel usage would narrow the view formats. */
#define COMMON_USAGE                                                                                             \
    (VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT | VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT |  \
     VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_INDEX_BUFFER_BIT | VK_BUFFER_USAGE_VERTEX_BUFFER_BIT | \
     VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT)

static vez_buffer *find_buffer(VkDevice device, VkBuffer buffer, const char *function) {
    return find_object(find_device(device), KIND_BUFFER, (uint64_t)buffer, function);
}

static void release_buffer(vez_object *object) {
    const vez_buffer *buffer = (vez_buffer *)object;
    tuff_destroy_buffer(device_of(buffer)->tuff, buffer->tuff);
    vkDestroyBuffer(device_of(buffer)->handle, buffer->own, NULL);
}

static VkResult make_unbound(vez_buffer *buffer, const VezBufferCreateInfo *info) {
    const vez_device *device = device_of(buffer);
    const VkBufferCreateInfo native = {
        .sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
        .pNext = info->pNext,
        .size = info->size,
        .usage = info->usage | VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT,
        .sharingMode = device->family_count > 1 ? VK_SHARING_MODE_CONCURRENT : VK_SHARING_MODE_EXCLUSIVE,
        .queueFamilyIndexCount = device->family_count,
        .pQueueFamilyIndices = device->families};
    VkBuffer made;
    TRY(vkCreateBuffer(device->handle, &native, NULL, &made));
    buffer->own = made;
    // Tuff would ask for the address now, and there is none until memory is bound.
    const tuff_buffer_desc desc = {.size = info->size,
                                   .usage = native.usage & ~(VkFlags)VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT,
                                   .assume_written = true};
    buffer->tuff = tuff_import_buffer(device->tuff, made, &desc, NULL);
    return buffer->tuff.value.id ? VK_SUCCESS : vez_last_failure(device);
}

static VkResult make_allocated(vez_buffer *buffer, VezMemoryFlags memory, const VezBufferCreateInfo *info) {
    const vez_device *device = device_of(buffer);
    if (info->pNext) {
        return vez_fail(device, TUFF_ERROR_UNSUPPORTED, "vezCreateBuffer", "`pNext` needs VEZ_MEMORY_NO_ALLOCATION");
    }
    const tuff_buffer_desc desc = {.size = info->size,
                                   .memory = memory & VEZ_MEMORY_GPU_TO_CPU ? TUFF_MEMORY_READBACK
                                             : memory & (VEZ_MEMORY_CPU_ONLY | VEZ_MEMORY_CPU_TO_GPU)
                                                 ? TUFF_MEMORY_UPLOAD
                                                 : TUFF_MEMORY_GPU,
                                   .usage = info->usage | COMMON_USAGE,
                                   .dedicated = memory & VEZ_MEMORY_DEDICATED_ALLOCATION,
                                   .assume_written = true};
    buffer->mappable = desc.memory != TUFF_MEMORY_GPU;
    buffer->tuff = tuff_create_buffer(device->tuff, &desc);
    return buffer->tuff.value.id ? VK_SUCCESS : vez_last_failure(device);
}

VkResult VKAPI_CALL vezCreateBuffer(VkDevice device, VezMemoryFlags memory, const VezBufferCreateInfo *info,
                                    VkBuffer *buffer) {
    vez_device *owner = find_device(device);
    if (!owner || !info || !buffer) {
        return BAD_ARGUMENT;
    }
    if (!info->size) {
        return vez_fail(owner, TUFF_ERROR_ARGUMENT, __func__, "the size is 0");
    }
    vez_buffer *made = object_create(KIND_BUFFER, sizeof *made, owner, release_buffer);
    VkResult result = !made                               ? VK_ERROR_OUT_OF_HOST_MEMORY
                      : memory & VEZ_MEMORY_NO_ALLOCATION ? make_unbound(made, info)
                                                          : make_allocated(made, memory, info);
    if (result != VK_SUCCESS) {
        object_destroy(made);
        return result;
    }
    made->size = info->size;
    *buffer = tuff_get_native_buffer(owner->tuff, made->tuff).buffer;
    registry_add(made, (uint64_t)*buffer);
    return VK_SUCCESS;
}

void VKAPI_CALL vezDestroyBuffer(VkDevice device, VkBuffer buffer) {
    destroy_handle(device, KIND_BUFFER, (uint64_t)buffer, __func__);
}

tuff_buffer VKAPI_CALL tuff_get_vez_buffer(VkDevice device, VkBuffer buffer) {
    const vez_buffer *found = find_buffer(device, buffer, __func__);
    return found ? found->tuff : (tuff_buffer){0};
}

VkResult VKAPI_CALL vezBufferSubData(VkDevice device, VkBuffer buffer, VkDeviceSize offset, VkDeviceSize size,
                                     const void *data) {
    const vez_buffer *found = find_buffer(device, buffer, __func__);
    if (!found || !size) {
        return found ? VK_SUCCESS : BAD_ARGUMENT;
    }
    size = size == VK_WHOLE_SIZE && offset < found->size ? found->size - offset : size;
    if (offset > found->size || size > found->size - offset) {
        return vez_fail(device_of(found), TUFF_ERROR_RANGE, __func__, "the bytes reach past the end of the buffer");
    }
    return vez_result(
        tuff_write_buffer(device_of(found)->tuff, tuff_range(found->tuff, offset, size), data, (size_t)size));
}

/* Programs round a size up to the atom, past the end of the buffer. */
static tuff_buffer clipped(const vez_buffer *buffer, uint64_t offset, uint64_t size) {
    return tuff_range(buffer->tuff, offset, offset < buffer->size ? MIN(size, buffer->size - offset) : size);
}

VkResult VKAPI_CALL vezMapBuffer(VkDevice device, VkBuffer buffer, VkDeviceSize offset, VkDeviceSize size,
                                 void **data) {
    vez_buffer *found = find_buffer(device, buffer, __func__);
    if (!found || !data) {
        return BAD_ARGUMENT;
    }
    vez_device *owner = device_of(found);
    if (!found->mappable || offset >= found->size) {
        vez_fail(owner, TUFF_ERROR_ARGUMENT, __func__,
                 found->mappable ? "the offset is past the end of the buffer"
                                 : "the buffer needs VEZ_MEMORY_CPU_ONLY, _CPU_TO_GPU or _GPU_TO_CPU");
        return VK_ERROR_MEMORY_MAP_FAILED;
    }
    tuff_buffer range = clipped(found, offset, size ? size : VK_WHOLE_SIZE);
    tuff_bytes bytes = tuff_map_unsynchronized(owner->tuff, range);
    TRY(vez_result(bytes.result));
    // Programs that have only met coherent memory neither invalidate nor flush.
    lock_write(&owner->lock);
    tuff_result result = found->maps ? TUFF_OK : tuff_invalidate_buffer(owner->tuff, range);
    if (result == TUFF_OK) {
        found->mapped_begin = found->maps ? MIN(found->mapped_begin, offset) : offset;
        found->mapped_end = MAX(found->maps ? found->mapped_end : 0, offset + bytes.size);
        found->maps++;
        *data = bytes.data;
    }
    unlock_write(&owner->lock);
    return vez_result(result);
}

void VKAPI_CALL vezUnmapBuffer(VkDevice device, VkBuffer buffer) {
    vez_buffer *found = find_buffer(device, buffer, __func__);
    if (!found) {
        return;
    }
    vez_device *owner = device_of(found);
    lock_write(&owner->lock);
    if (found->maps) {
        found->maps--;
        tuff_flush_buffer(owner->tuff, clipped(found, found->mapped_begin, found->mapped_end - found->mapped_begin));
    }
    unlock_write(&owner->lock);
}

static VkResult visit_ranges(VkDevice device, uint32_t count, const VezMappedBufferRange *ranges,
                             tuff_result (*action)(tuff_device *, tuff_buffer), const char *function) {
    for (uint32_t i = 0; i < count; i++) {
        const vez_buffer *found = ranges ? find_buffer(device, ranges[i].buffer, function) : NULL;
        if (!found) {
            return BAD_ARGUMENT;
        }
        if (ranges[i].size) {
            TRY(vez_result(action(device_of(found)->tuff, clipped(found, ranges[i].offset, ranges[i].size))));
        }
    }
    return VK_SUCCESS;
}

VkResult VKAPI_CALL vezFlushMappedBufferRanges(VkDevice device, uint32_t count, const VezMappedBufferRange *ranges) {
    return visit_ranges(device, count, ranges, tuff_flush_buffer, __func__);
}

VkResult VKAPI_CALL vezInvalidateMappedBufferRanges(VkDevice device, uint32_t count,
                                                    const VezMappedBufferRange *ranges) {
    return visit_ranges(device, count, ranges, tuff_invalidate_buffer, __func__);
}

static void release_view(vez_object *object) {
    vkDestroyBufferView(device_of(object)->handle, (VkBufferView)object->handle, NULL);
}

/* The native view is for the application alone: Tuff makes its own when the range is bound. */
VkResult VKAPI_CALL vezCreateBufferView(VkDevice device, const VezBufferViewCreateInfo *info, VkBufferView *view) {
    const vez_buffer *buffer = info && view ? find_buffer(device, info->buffer, __func__) : NULL;
    if (!buffer) {
        return BAD_ARGUMENT;
    }
    vez_device *owner = device_of(buffer);
    uint32_t texel = tuff_get_format_info(info->format).block_bytes;
    if (!texel) {
        return vez_fail(owner, TUFF_ERROR_FORMAT, __func__, "the format is unknown");
    }
    uint64_t size =
        info->range == VK_WHOLE_SIZE ? (buffer->size - MIN(info->offset, buffer->size)) / texel * texel : info->range;
    tuff_buffer range = tuff_range(buffer->tuff, info->offset, size);
    if (!tuff_get_buffer_size(owner->tuff, range)) {
        return vez_result(TUFF_ERROR_RANGE);
    }
    const VkBufferViewCreateInfo native = {.sType = VK_STRUCTURE_TYPE_BUFFER_VIEW_CREATE_INFO,
                                           .pNext = info->pNext,
                                           .buffer = info->buffer,
                                           .format = info->format,
                                           .offset = info->offset,
                                           .range = size};
    vez_buffer_view *made = object_create(KIND_BUFFER_VIEW, sizeof *made, owner, release_view);
    VkResult result = made ? vkCreateBufferView(device, &native, NULL, view) : VK_ERROR_OUT_OF_HOST_MEMORY;
    if (result != VK_SUCCESS) {
        object_destroy(made);
        return result;
    }
    made->range = range;
    made->format = info->format;
    registry_add(made, (uint64_t)*view);
    return VK_SUCCESS;
}

void VKAPI_CALL vezDestroyBufferView(VkDevice device, VkBufferView view) {
    destroy_handle(device, KIND_BUFFER_VIEW, (uint64_t)view, __func__);
}
