/* The Vulkan objects of shared images and buffers, and their memory. */
#include "base/fd.h"
#include "device/memory/budget.h"
#include "device/sharing/shared.h"

#include <inttypes.h>

/* What the driver asks of the memory of one image or buffer. */
typedef struct memory_needs {
    VkMemoryRequirements plain;
    bool must_be_dedicated;
} memory_needs;

static tuff_result check_features(const resource *resource, VkExternalMemoryFeatureFlags features, tuff_error *error) {
    bool imported = resource->shared->imported;
    if (features & (imported ? VK_EXTERNAL_MEMORY_FEATURE_IMPORTABLE_BIT : VK_EXTERNAL_MEMORY_FEATURE_EXPORTABLE_BIT)) {
        return TUFF_OK;
    }
    return FAIL(error, TUFF_ERROR_UNSUPPORTED,
                "the device cannot %s such memory with usage 0x%x; try a narrower `usage`",
                imported ? "import" : "export", resource->usage);
}

/* Prefers device-local memory. */
static tuff_result choose_type(const tuff_device *device, const VkMemoryRequirements *needs, uint32_t *chosen,
                               tuff_error *error) {
    const VkPhysicalDeviceMemoryProperties *memory = &device->properties.memory;
    uint32_t possible = 0, local = 0;
    for (uint32_t i = 0; i < memory->memoryTypeCount; i++) {
        const VkMemoryType *type = &memory->memoryTypes[i];
        if ((needs->memoryTypeBits >> i & 1) && memory->memoryHeaps[type->heapIndex].size >= needs->size) {
            possible |= 1u << i;
            local |= type->propertyFlags & VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT ? 1u << i : 0;
        }
    }
    if (!possible) {
        return FAIL(error, TUFF_ERROR_DEVICE_MEMORY, "no heap of the device can hold its %" PRIu64 " bytes",
                    (uint64_t)needs->size);
    }
    *chosen = lowest_bit(local ? local : possible);
    return TUFF_OK;
}

static tuff_result check_import(const tuff_device *device, const tuff_exported_memory *record,
                                const memory_needs *needs, tuff_error *error) {
    const VkPhysicalDeviceMemoryProperties *memory = &device->properties.memory;
    if (record->memory_type >= memory->memoryTypeCount || !(needs->plain.memoryTypeBits >> record->memory_type & 1)) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "`memory_type` is %u, which cannot hold it on this device",
                    record->memory_type);
    }
    uint64_t most = memory->memoryHeaps[memory->memoryTypes[record->memory_type].heapIndex].size;
    if (record->allocation_size < needs->plain.size || record->allocation_size > most) {
        return FAIL(error, TUFF_ERROR_RANGE,
                    "`allocation_size` is %" PRIu64 ", but as it is described it needs %" PRIu64
                    " bytes, of a heap that has %" PRIu64,
                    record->allocation_size, (uint64_t)needs->plain.size, most);
    }
    if (needs->must_be_dedicated && !record->dedicated) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "the device needs a dedicated allocation for it, and this is not one");
    }
    return TUFF_OK;
}

static tuff_result allocate(tuff_device *device, resource *resource, tuff_error *error) {
    shared_memory *shared = resource->shared;
    const tuff_exported_memory *record = &shared->record;
    const VkExportMemoryAllocateInfo export_info = {.sType = VK_STRUCTURE_TYPE_EXPORT_MEMORY_ALLOCATE_INFO,
                                                    .handleTypes = SHARED_MEMORY_HANDLE};
    VkImportMemoryFdInfoKHR import_info = {.sType = VK_STRUCTURE_TYPE_IMPORT_MEMORY_FD_INFO_KHR,
                                           .handleType = SHARED_MEMORY_HANDLE};
    VkMemoryAllocateInfo info = {.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO,
                                 .pNext = &export_info,
                                 .allocationSize = record->allocation_size,
                                 .memoryTypeIndex = record->memory_type};
    if (shared->imported) {
        TRY(fd_duplicate(record->fd, &import_info.fd, error));
        info.pNext = &import_info;
    }
    const VkMemoryDedicatedAllocateInfo dedication = {.sType = VK_STRUCTURE_TYPE_MEMORY_DEDICATED_ALLOCATE_INFO,
                                                      .pNext = info.pNext,
                                                      .image = resource->image,
                                                      .buffer = resource->buffer};
    if (record->dedicated) {
        info.pNext = &dedication;
    }
    const VkMemoryAllocateFlagsInfo addresses = {.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO,
                                                 .pNext = info.pNext,
                                                 .flags = VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT};
    if (resource->buffer && (resource->usage & VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT)) {
        info.pNext = &addresses;
    }
    VkDeviceMemory handle;
    VkResult result = device->vk.AllocateMemory(device->handle, &info, NULL, &handle);
    if (result != VK_SUCCESS && shared->imported) {
        fd_close_refused(import_info.fd, record->fd);
    }
    TRY(shared_check_call(device, result, "vkAllocateMemory", error));
    shared->handle = handle;
    resource->allocated_bytes = record->allocation_size;
    resource->memory_type = record->memory_type;
    atomic_add(&device->allocation_count, 1);
    atomic_add(&device->memory_bytes, (int64_t)resource->allocated_bytes);
    device_name_object(device, VK_OBJECT_TYPE_DEVICE_MEMORY, (uint64_t)handle, resource->value.name);
    budget_note_allocation(device, resource);
    return TUFF_OK;
}

static tuff_result allocate_and_bind(tuff_device *device, resource *resource, const memory_needs *needs, bool dedicated,
                                     tuff_error *error) {
    shared_memory *shared = resource->shared;
    uint32_t most = device_limits(device)->maxMemoryAllocationCount;
    if (atomic_get(&device->allocation_count) >= most) {
        return FAIL(error, TUFF_ERROR_LIMIT, "the device allows %u allocations, and each shared value takes one", most);
    }
    if (shared->imported) {
        TRY(check_import(device, &shared->record, needs, error));
    } else {
        TRY(choose_type(device, &needs->plain, &shared->record.memory_type, error));
        shared->record.allocation_size = needs->plain.size;
        shared->record.dedicated = dedicated || needs->must_be_dedicated;
    }
    TRY(allocate(device, resource, error));
    if (resource->image) {
        return device_check_call(device, device->vk.BindImageMemory(device->handle, resource->image, shared->handle, 0),
                                 "vkBindImageMemory", error);
    }
    return device_check_call(device, device->vk.BindBufferMemory(device->handle, resource->buffer, shared->handle, 0),
                             "vkBindBufferMemory", error);
}

/* For a resource that has its Vulkan object. */
static memory_needs find_needs(tuff_device *device, const resource *resource, VkExternalMemoryFeatureFlags features) {
    VkMemoryDedicatedRequirements dedication = {.sType = VK_STRUCTURE_TYPE_MEMORY_DEDICATED_REQUIREMENTS};
    VkMemoryRequirements2 needs = {.sType = VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2, .pNext = &dedication};
    if (resource->image) {
        const VkImageMemoryRequirementsInfo2 info = {.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_REQUIREMENTS_INFO_2,
                                                     .image = resource->image};
        device->vk.GetImageMemoryRequirements2(device->handle, &info, &needs);
    } else {
        const VkBufferMemoryRequirementsInfo2 info = {.sType = VK_STRUCTURE_TYPE_BUFFER_MEMORY_REQUIREMENTS_INFO_2,
                                                      .buffer = resource->buffer};
        device->vk.GetBufferMemoryRequirements2(device->handle, &info, &needs);
    }
    return (memory_needs){.plain = needs.memoryRequirements,
                          .must_be_dedicated = dedication.requiresDedicatedAllocation ||
                                               (features & VK_EXTERNAL_MEMORY_FEATURE_DEDICATED_ONLY_BIT)};
}

tuff_result shared_allocate_buffer(tuff_device *device, resource *buffer, const VkBufferCreateInfo *info,
                                   bool dedicated, tuff_error *error) {
    const VkPhysicalDeviceExternalBufferInfo query = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTERNAL_BUFFER_INFO,
                                                      .usage = info->usage,
                                                      .handleType = SHARED_MEMORY_HANDLE};
    VkExternalBufferProperties answer = {.sType = VK_STRUCTURE_TYPE_EXTERNAL_BUFFER_PROPERTIES};
    device->connection.vk.GetPhysicalDeviceExternalBufferProperties(device->adapter, &query, &answer);
    const VkExternalMemoryFeatureFlags features = answer.externalMemoryProperties.externalMemoryFeatures;
    TRY(check_features(buffer, features, error));

    const VkExternalMemoryBufferCreateInfo external = {.sType = VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_BUFFER_CREATE_INFO,
                                                       .handleTypes = SHARED_MEMORY_HANDLE};
    VkBufferCreateInfo whole = *info;
    whole.pNext = &external;
    VkBuffer handle;
    TRY(device_check_call(device, device->vk.CreateBuffer(device->handle, &whole, NULL, &handle), "vkCreateBuffer",
                          error));
    buffer->buffer = handle;
    const memory_needs needs = find_needs(device, buffer, features);
    return allocate_and_bind(device, buffer, &needs, dedicated, error);
}

/* Gives no features if the device cannot share such an image. */
static tuff_result find_image_features(tuff_device *device, const VkImageCreateInfo *info,
                                       VkExternalMemoryFeatureFlags *features, tuff_error *error) {
    const VkPhysicalDeviceExternalImageFormatInfo external = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTERNAL_IMAGE_FORMAT_INFO,
        .pNext = info->pNext,
        .handleType = SHARED_MEMORY_HANDLE};
    const VkPhysicalDeviceImageFormatInfo2 query = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_IMAGE_FORMAT_INFO_2,
                                                    .pNext = &external,
                                                    .format = info->format,
                                                    .type = info->imageType,
                                                    .tiling = info->tiling,
                                                    .usage = info->usage,
                                                    .flags = info->flags};
    VkExternalImageFormatProperties sharing = {.sType = VK_STRUCTURE_TYPE_EXTERNAL_IMAGE_FORMAT_PROPERTIES};
    VkImageFormatProperties2 answer = {.sType = VK_STRUCTURE_TYPE_IMAGE_FORMAT_PROPERTIES_2, .pNext = &sharing};
    VkResult result = device->connection.vk.GetPhysicalDeviceImageFormatProperties2(device->adapter, &query, &answer);
    *features = 0;
    if (result == VK_ERROR_FORMAT_NOT_SUPPORTED) {
        return TUFF_OK;
    }
    TRY(check_vulkan(error, result, "vkGetPhysicalDeviceImageFormatProperties2"));
    const VkImageFormatProperties *most = &answer.imageFormatProperties;
    if (info->extent.width > most->maxExtent.width || info->extent.height > most->maxExtent.height ||
        info->extent.depth > most->maxExtent.depth || info->mipLevels > most->maxMipLevels ||
        info->arrayLayers > most->maxArrayLayers || !(info->samples & most->sampleCounts)) {
        return FAIL(error, TUFF_ERROR_LIMIT,
                    "the device shares such images up to %u x %u x %u, with %u mips, %u layers and sample counts 0x%x",
                    most->maxExtent.width, most->maxExtent.height, most->maxExtent.depth, most->maxMipLevels,
                    most->maxArrayLayers, most->sampleCounts);
    }
    *features = sharing.externalMemoryProperties.externalMemoryFeatures;
    return TUFF_OK;
}

tuff_result shared_allocate_image(tuff_device *device, resource *image, const VkImageCreateInfo *info,
                                  tuff_error *error) {
    VkExternalMemoryFeatureFlags features;
    TRY(find_image_features(device, info, &features, error));
    TRY(check_features(image, features, error));

    const VkExternalMemoryImageCreateInfo external = {.sType = VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_IMAGE_CREATE_INFO,
                                                      .pNext = info->pNext,
                                                      .handleTypes = SHARED_MEMORY_HANDLE};
    VkImageCreateInfo whole = *info;
    whole.pNext = &external;
    VkImage handle;
    TRY(device_check_call(device, device->vk.CreateImage(device->handle, &whole, NULL, &handle), "vkCreateImage",
                          error));
    image->image = handle;
    // A dedicated allocation lets the driver pass the image's tiling on with the memory.
    const memory_needs needs = find_needs(device, image, features);
    return allocate_and_bind(device, image, &needs, true, error);
}

void shared_free(tuff_device *device, resource *resource) {
    if (resource->shared->handle) {
        device->vk.FreeMemory(device->handle, resource->shared->handle, NULL);
        atomic_add(&device->allocation_count, -1);
        atomic_add(&device->memory_bytes, -(int64_t)resource->allocated_bytes);
    }
    memory_release(&device->allocator, resource->shared);
}
