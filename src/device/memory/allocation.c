/* Device memory. VMA cannot survive a failed host allocation, so its own bookkeeping does not use the allocator hook.
 */
#include "device/memory/allocation.h"
#include "device/memory/budget.h"
#include "device/memory/vma.h"
#include "device/sharing/shared.h"

static VKAPI_ATTR void VKAPI_CALL count_allocation(VmaAllocator allocator, uint32_t type, VkDeviceMemory memory,
                                                   VkDeviceSize size, void *device) {
    (void)allocator, (void)type, (void)size;
    atomic_add(&((tuff_device *)device)->allocation_count, 1);
    device_name_object(device, VK_OBJECT_TYPE_DEVICE_MEMORY, (uint64_t)memory, NULL);
}

static VKAPI_ATTR void VKAPI_CALL count_free(VmaAllocator allocator, uint32_t type, VkDeviceMemory memory,
                                             VkDeviceSize size, void *device) {
    (void)allocator, (void)type, (void)memory, (void)size;
    atomic_add(&((tuff_device *)device)->allocation_count, -1);
}

tuff_result allocation_open(tuff_device *device, tuff_error *error) {
    const VmaVulkanFunctions functions = {.vkGetInstanceProcAddr = device->connection.vk.GetInstanceProcAddr,
                                          .vkGetDeviceProcAddr = device->connection.vk.GetDeviceProcAddr};
    const VmaDeviceMemoryCallbacks callbacks = {
        .pfnAllocate = count_allocation, .pfnFree = count_free, .pUserData = device};
    const VmaAllocatorCreateInfo info = {
        .flags = (device->features.v12.bufferDeviceAddress ? VMA_ALLOCATOR_CREATE_BUFFER_DEVICE_ADDRESS_BIT : 0) |
                 (device->has_memory_budget ? VMA_ALLOCATOR_CREATE_EXT_MEMORY_BUDGET_BIT : 0),
        .physicalDevice = device->adapter,
        .device = device->handle,
        .pDeviceMemoryCallbacks = &callbacks,
        .pVulkanFunctions = &functions,
        .instance = device->instance,
        .vulkanApiVersion = VK_API_VERSION_1_3,
    };
    return check_vulkan(error, vmaCreateAllocator(&info, &device->vma), "vmaCreateAllocator");
}

void allocation_close(tuff_device *device) {
    if (device->vma) {
        vmaDestroyAllocator(device->vma);
    }
}

/* It is invalid, and not merely futile, to ask a heap for more than its size. */
static uint32_t types_that_can_hold(const VkPhysicalDeviceMemoryProperties *memory, uint64_t size) {
    uint32_t types = UINT32_MAX;
    for (uint32_t i = 0; i < memory->memoryTypeCount; i++) {
        types &= ~((uint32_t)(memory->memoryHeaps[memory->memoryTypes[i].heapIndex].size < size) << i);
    }
    return types;
}

static VmaAllocationCreateInfo memory_request(const tuff_device *device, tuff_memory memory, uint64_t size,
                                              bool dedicated) {
    static const VmaAllocationCreateInfo requests[] = {
        [TUFF_MEMORY_GPU] = {.preferredFlags = VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT},
        [TUFF_MEMORY_UPLOAD] = {.flags = VMA_ALLOCATION_CREATE_MAPPED_BIT,
                                .requiredFlags = VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT},
        [TUFF_MEMORY_READBACK] = {.flags = VMA_ALLOCATION_CREATE_MAPPED_BIT,
                                  .requiredFlags = VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT,
                                  .preferredFlags = VK_MEMORY_PROPERTY_HOST_CACHED_BIT},
    };
    VmaAllocationCreateInfo request = requests[memory];
    request.flags |= dedicated ? VMA_ALLOCATION_CREATE_DEDICATED_MEMORY_BIT : 0;
    request.memoryTypeBits = types_that_can_hold(&device->properties.memory, size);
    return request;
}

/* VMA reports the limit on allocations as a lack of memory, and a lack of heaps that are large enough as of a feature.
 */
static tuff_result check_allocation(tuff_device *device, VkResult result, const char *what, tuff_error *error) {
    if (result == VK_ERROR_OUT_OF_DEVICE_MEMORY) {
        atomic_add(&device->memory_shortages, 1);
    }
    uint32_t most = device_limits(device)->maxMemoryAllocationCount;
    if (result == VK_ERROR_OUT_OF_DEVICE_MEMORY && atomic_get(&device->allocation_count) >= most) {
        return FAIL(error, TUFF_ERROR_LIMIT, "%s: the device allows %u allocations; make fewer resources `dedicated`",
                    what, most);
    }
    return device_check_call(device, result == VK_ERROR_FEATURE_NOT_PRESENT ? VK_ERROR_OUT_OF_DEVICE_MEMORY : result,
                             what, error);
}

static void keep_allocation(tuff_device *device, resource *resource, VmaAllocation allocation) {
    VmaAllocationInfo info;
    VkMemoryPropertyFlags properties;
    vmaGetAllocationInfo(device->vma, allocation, &info);
    vmaGetAllocationMemoryProperties(device->vma, allocation, &properties);
    resource->allocation = allocation;
    resource->allocated_bytes = info.size;
    resource->memory_type = info.memoryType;
    resource->coherent = properties & VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
    resource->mapped = resource->value.memory == TUFF_MEMORY_GPU ? NULL : info.pMappedData;
    atomic_add(&device->memory_bytes, (int64_t)info.size);
    atomic_add(&device->staging_bytes, resource->is_chunk ? (int64_t)info.size : 0);
    budget_note_allocation(device, resource);
}

/* Returns the memory types to try before any other, or 0. */
static uint32_t preferred_types(tuff_device *device, const resource *buffer, const VkBufferCreateInfo *info) {
    const VkBufferUsageFlags copies = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT;
    if (buffer->value.memory != TUFF_MEMORY_UPLOAD) {
        return 0;
    }
    return budget_choose_upload_types(device, info->size, buffer->only_copied || !(info->usage & ~copies));
}

tuff_result allocate_buffer(tuff_device *device, resource *buffer, const VkBufferCreateInfo *info, bool dedicated,
                            tuff_error *error) {
    if (buffer->shared) {
        return shared_allocate_buffer(device, buffer, info, dedicated, error);
    }
    VmaAllocationCreateInfo request = memory_request(device, (tuff_memory)buffer->value.memory, info->size, dedicated);
    request.flags |= VMA_ALLOCATION_CREATE_CAN_ALIAS_BIT; // With the twins that its views may need.
    // Scratch memory and shader tables need aligned addresses, which a buffer's own requirements do not promise.
    VkDeviceSize alignment = device->info.features & TUFF_FEATURE_ACCELERATION_STRUCTURES ? 256 : 16;
    VkBuffer handle;
    VmaAllocation allocation;
    VkResult result = VK_ERROR_OUT_OF_DEVICE_MEMORY;
    VmaAllocationCreateInfo first_choice = request;
    first_choice.memoryTypeBits &= preferred_types(device, buffer, info);
    if (first_choice.memoryTypeBits) {
        result = vmaCreateBufferWithAlignment(device->vma, info, &first_choice, alignment, &handle, &allocation, NULL);
    }
    if (result == VK_ERROR_OUT_OF_DEVICE_MEMORY || result == VK_ERROR_FEATURE_NOT_PRESENT) {
        result = vmaCreateBufferWithAlignment(device->vma, info, &request, alignment, &handle, &allocation, NULL);
    }
    TRY(check_allocation(device, result, "allocating the buffer", error));
    buffer->buffer = handle;
    keep_allocation(device, buffer, allocation);
    return TUFF_OK;
}

VkMemoryRequirements image_memory_needs(tuff_device *device, const VkImageCreateInfo *info) {
    const VkDeviceImageMemoryRequirements query = {.sType = VK_STRUCTURE_TYPE_DEVICE_IMAGE_MEMORY_REQUIREMENTS,
                                                   .pCreateInfo = info};
    VkMemoryRequirements2 needs = {.sType = VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};
    device->vk.GetDeviceImageMemoryRequirements(device->handle, &query, &needs);
    return needs.memoryRequirements;
}

tuff_result allocate_image(tuff_device *device, resource *image, const VkImageCreateInfo *info, bool dedicated,
                           tuff_error *error) {
    if (image->shared) {
        return shared_allocate_image(device, image, info, error);
    }
    const VmaAllocationCreateInfo request =
        memory_request(device, TUFF_MEMORY_GPU, image_memory_needs(device, info).size, dedicated);
    VkImage handle;
    VmaAllocation allocation;
    TRY(check_allocation(device, vmaCreateImage(device->vma, info, &request, &handle, &allocation, NULL),
                         "allocating the image", error));
    image->image = handle;
    keep_allocation(device, image, allocation);
    return TUFF_OK;
}

tuff_result allocate_block(tuff_device *device, resource *block, const VkMemoryRequirements *needs, tuff_error *error) {
    // Memory of its own starts at offset 0, so an offset in the block is as aligned as it looks.
    const VmaAllocationCreateInfo request = memory_request(device, TUFF_MEMORY_GPU, needs->size, true);
    VmaAllocation allocation;
    TRY(check_allocation(device, vmaAllocateMemory(device->vma, needs, &request, &allocation, NULL),
                         "allocating memory for declared values", error));
    keep_allocation(device, block, allocation);
    return TUFF_OK;
}

bool allocation_allows_twins(const resource *buffer) {
    return buffer->shared ? !buffer->shared->record.dedicated : buffer->allocation != NULL;
}

tuff_result allocation_bind(tuff_device *device, const resource *block, VkImage image, VkBuffer buffer, uint64_t offset,
                            tuff_error *error) {
    if (image) {
        return device_check_call(device, vmaBindImageMemory2(device->vma, block->allocation, offset, image, NULL),
                                 "vkBindImageMemory", error);
    }
    if (block->shared) {
        return device_check_call(device,
                                 device->vk.BindBufferMemory(device->handle, buffer, block->shared->handle, offset),
                                 "vkBindBufferMemory", error);
    }
    return device_check_call(device, vmaBindBufferMemory2(device->vma, block->allocation, offset, buffer, NULL),
                             "vkBindBufferMemory", error);
}

void allocation_free(tuff_device *device, resource *resource) {
    if (resource->shared) {
        shared_free(device, resource);
    }
    if (resource->allocation) {
        vmaFreeMemory(device->vma, resource->allocation);
        budget_note_free(device, resource);
        atomic_add(&device->memory_bytes, -(int64_t)resource->allocated_bytes);
        atomic_add(&device->staging_bytes, resource->is_chunk ? -(int64_t)resource->allocated_bytes : 0);
    }
}

tuff_result allocation_flush(tuff_device *device, const resource *buffer, byte_range range, tuff_error *error) {
    return device_check_call(device, vmaFlushAllocation(device->vma, buffer->allocation, range.offset, range.size),
                             "vkFlushMappedMemoryRanges", error);
}

tuff_result allocation_invalidate(tuff_device *device, const resource *buffer, byte_range range, tuff_error *error) {
    return device_check_call(device, vmaInvalidateAllocation(device->vma, buffer->allocation, range.offset, range.size),
                             "vkInvalidateMappedMemoryRanges", error);
}
