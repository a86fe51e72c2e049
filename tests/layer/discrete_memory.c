/* The card's memory: two heaps and four types, all made of the driver's only one. */
#include "discrete.h"

#include <string.h>
#include <sys/mman.h>

#include "records.h"

#define HEAP_BYTES (4ull << 30)
#define IMAGE_ALIGNMENT 4096

enum {
    DEVICE_HEAP,
    HOST_HEAP,
    HEAP_COUNT
};

enum {
    OVERFLOW_TYPE, /* where images go when the device's heap is full */
    DEVICE_TYPE,
    SHADOWED_TYPE, /* the host sees a copy, which only a flush or an invalidate brings into step */
    COHERENT_TYPE,
    TYPE_COUNT,
    LAZY_TYPE = TYPE_COUNT /* one more, for transient attachments, with TUFF_LAYER_LAZY_MEMORY */
};

static VkDeviceSize heap_size(uint32_t heap) {
    return heap == DEVICE_HEAP ? discrete_setting("TUFF_LAYER_DEVICE_HEAP", HEAP_BYTES) : HEAP_BYTES;
}

/* With TUFF_LAYER_UNCACHED set, no type is cached. All mappable memory is then coherent, as Vulkan requires. */
static bool is_uncached(void) {
    return discrete_setting("TUFF_LAYER_UNCACHED", 0);
}

static bool has_lazy_memory(void) {
    return discrete_setting("TUFF_LAYER_LAZY_MEMORY", 0);
}

static void VKAPI_CALL get_memory(VkPhysicalDevice adapter, VkPhysicalDeviceMemoryProperties *memory) {
    (void)adapter;
    // The two mappable types differ in coherence alone, so a program that does not insist on it takes the first.
    VkMemoryPropertyFlags mappable =
        VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT |
        (is_uncached() ? VK_MEMORY_PROPERTY_HOST_COHERENT_BIT : VK_MEMORY_PROPERTY_HOST_CACHED_BIT);
    *memory = (VkPhysicalDeviceMemoryProperties){
        .memoryTypeCount = TYPE_COUNT + has_lazy_memory(),
        .memoryTypes[OVERFLOW_TYPE] = {0, HOST_HEAP},
        .memoryTypes[DEVICE_TYPE] = {VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT, DEVICE_HEAP},
        .memoryTypes[SHADOWED_TYPE] = {mappable, HOST_HEAP},
        .memoryTypes[COHERENT_TYPE] = {mappable | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT, HOST_HEAP},
        .memoryTypes[LAZY_TYPE] = {VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT | VK_MEMORY_PROPERTY_LAZILY_ALLOCATED_BIT,
                                   DEVICE_HEAP},
        .memoryHeapCount = HEAP_COUNT,
        .memoryHeaps[DEVICE_HEAP] = {heap_size(DEVICE_HEAP), VK_MEMORY_HEAP_DEVICE_LOCAL_BIT},
        .memoryHeaps[HOST_HEAP] = {heap_size(HOST_HEAP), 0},
    };
}

static void VKAPI_CALL get_memory2(VkPhysicalDevice adapter, VkPhysicalDeviceMemoryProperties2 *memory) {
    get_memory(adapter, &memory->memoryProperties);
    VkPhysicalDeviceMemoryBudgetPropertiesEXT *budget =
        find_structure(memory, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MEMORY_BUDGET_PROPERTIES_EXT);
    for (uint32_t i = 0; budget && i < VK_MAX_MEMORY_HEAPS; i++) {
        budget->heapBudget[i] = i < HEAP_COUNT ? heap_size(i) : 0;
        budget->heapUsage[i] = 0;
    }
}

static VkResult add_shadow(VkDevice device, VkDeviceMemory memory, VkDeviceSize size) {
    void *mapped;
    VkResult result = NEXT(device, vkMapMemory)(device, memory, 0, VK_WHOLE_SIZE, 0, &mapped);
    if (result != VK_SUCCESS) {
        return result;
    }
    // Pages from mmap are aligned, and cost nothing until they are touched.
    void *shadow = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (shadow == MAP_FAILED) {
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    if (!record_add(device, (uint64_t)memory, (record){.size = size, .device_bytes = mapped, .host_bytes = shadow})) {
        munmap(shadow, size);
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    return VK_SUCCESS;
}

static VkResult VKAPI_CALL allocate_memory(VkDevice device, const VkMemoryAllocateInfo *info,
                                           const VkAllocationCallbacks *allocator, VkDeviceMemory *memory) {
    VkMemoryAllocateInfo real_info = *info;
    real_info.memoryTypeIndex = 0;
    VkResult result = NEXT(device, vkAllocateMemory)(device, &real_info, allocator, memory);
    if (result != VK_SUCCESS || info->memoryTypeIndex != SHADOWED_TYPE || is_uncached()) {
        return result;
    }
    result = add_shadow(device, *memory, info->allocationSize);
    if (result != VK_SUCCESS) {
        NEXT(device, vkFreeMemory)(device, *memory, allocator);
    }
    return result;
}

static void VKAPI_CALL free_memory(VkDevice device, VkDeviceMemory memory, const VkAllocationCallbacks *allocator) {
    record shadow;
    if (record_remove(device, (uint64_t)memory, &shadow)) {
        munmap(shadow.host_bytes, shadow.size);
    }
    NEXT(device, vkFreeMemory)(device, memory, allocator);
}

static VkResult VKAPI_CALL map_memory(VkDevice device, VkDeviceMemory memory, VkDeviceSize offset, VkDeviceSize size,
                                      VkMemoryMapFlags flags, void **data) {
    record shadow;
    if (!record_find(device, (uint64_t)memory, &shadow)) {
        return NEXT(device, vkMapMemory)(device, memory, offset, size, flags, data);
    }
    *data = shadow.host_bytes + offset;
    return VK_SUCCESS;
}

static void VKAPI_CALL unmap_memory(VkDevice device, VkDeviceMemory memory) {
    if (!record_find(device, (uint64_t)memory, &(record){0})) {
        NEXT(device, vkUnmapMemory)(device, memory);
    }
}

#ifdef VK_VERSION_1_4
static VkResult VKAPI_CALL map_memory2(VkDevice device, const VkMemoryMapInfo *info, void **data) {
    return map_memory(device, info->memory, info->offset, info->size, info->flags, data);
}

static VkResult VKAPI_CALL unmap_memory2(VkDevice device, const VkMemoryUnmapInfo *info) {
    unmap_memory(device, info->memory);
    return VK_SUCCESS;
}
#endif

/* A flush moves its whole range, whether or not the host wrote it: stricter than a cache, which moves dirty lines. */
static VkResult move_ranges(VkDevice device, uint32_t count, const VkMappedMemoryRange *ranges, bool to_device) {
    for (const VkMappedMemoryRange *range = ranges; range < ranges + count; range++) {
        record shadow;
        if (!record_find(device, (uint64_t)range->memory, &shadow) || range->offset >= shadow.size) {
            continue;
        }
        VkDeviceSize rest = shadow.size - range->offset;
        char *to = to_device ? shadow.device_bytes : shadow.host_bytes;
        const char *from = to_device ? shadow.host_bytes : shadow.device_bytes;
        memcpy(to + range->offset, from + range->offset, range->size < rest ? range->size : rest);
    }
    return VK_SUCCESS;
}

static VkResult VKAPI_CALL flush_ranges(VkDevice device, uint32_t count, const VkMappedMemoryRange *ranges) {
    return move_ranges(device, count, ranges, true);
}

static VkResult VKAPI_CALL invalidate_ranges(VkDevice device, uint32_t count, const VkMappedMemoryRange *ranges) {
    return move_ranges(device, count, ranges, false);
}

static VkResult VKAPI_CALL create_buffer(VkDevice device, const VkBufferCreateInfo *info,
                                         const VkAllocationCallbacks *allocator, VkBuffer *buffer) {
    VkBufferCreateInfo real_info = *info;
    MAKE_EXCLUSIVE(real_info, sharingMode);
    return NEXT(device, vkCreateBuffer)(device, &real_info, allocator, buffer);
}

static record describe_image(const VkImageCreateInfo *info) {
    return (record){.linear = info->tiling == VK_IMAGE_TILING_LINEAR,
                    .transient = (info->usage & VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT) != 0};
}

/* An image has a record if it is linear or transient. */
static VkResult VKAPI_CALL create_image(VkDevice device, const VkImageCreateInfo *info,
                                        const VkAllocationCallbacks *allocator, VkImage *image) {
    VkImageCreateInfo real_info = *info;
    MAKE_EXCLUSIVE(real_info, sharingMode);
    VkResult result = NEXT(device, vkCreateImage)(device, &real_info, allocator, image);
    const record kind = describe_image(info);
    if (result == VK_SUCCESS && (kind.linear || kind.transient) && !record_add(device, (uint64_t)*image, kind)) {
        NEXT(device, vkDestroyImage)(device, *image, allocator);
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    return result;
}

static void VKAPI_CALL destroy_image(VkDevice device, VkImage image, const VkAllocationCallbacks *allocator) {
    record_remove(device, (uint64_t)image, &(record){0});
    NEXT(device, vkDestroyImage)(device, image, allocator);
}

/* Buffers and linear images may go anywhere; optimal images, only where the host cannot see them. */
static void change_needs(VkMemoryRequirements *needs, bool is_linear) {
    VkDeviceSize alignment = is_linear ? DISCRETE_ALIGNMENT : IMAGE_ALIGNMENT;
    needs->alignment = needs->alignment > alignment ? needs->alignment : alignment;
    needs->size = (needs->size + alignment - 1) / alignment * alignment;
    needs->memoryTypeBits = is_linear ? (1u << TYPE_COUNT) - 1 : 1u << OVERFLOW_TYPE | 1u << DEVICE_TYPE;
}

static void change_image_needs(VkMemoryRequirements *needs, record kind) {
    change_needs(needs, kind.linear);
    needs->memoryTypeBits |= kind.transient && has_lazy_memory() ? 1u << LAZY_TYPE : 0;
}

static record find_image(VkDevice device, VkImage image) {
    record kind;
    return record_find(device, (uint64_t)image, &kind) ? kind : (record){0};
}

static void VKAPI_CALL get_buffer_needs(VkDevice device, VkBuffer buffer, VkMemoryRequirements *needs) {
    NEXT(device, vkGetBufferMemoryRequirements)(device, buffer, needs);
    change_needs(needs, true);
}

static void VKAPI_CALL get_buffer_needs2(VkDevice device, const VkBufferMemoryRequirementsInfo2 *info,
                                         VkMemoryRequirements2 *needs) {
    NEXT(device, vkGetBufferMemoryRequirements2)(device, info, needs);
    change_needs(&needs->memoryRequirements, true);
}

static void VKAPI_CALL foresee_buffer_needs(VkDevice device, const VkDeviceBufferMemoryRequirements *info,
                                            VkMemoryRequirements2 *needs) {
    NEXT(device, vkGetDeviceBufferMemoryRequirements)(device, info, needs);
    change_needs(&needs->memoryRequirements, true);
}

static void VKAPI_CALL get_image_needs(VkDevice device, VkImage image, VkMemoryRequirements *needs) {
    NEXT(device, vkGetImageMemoryRequirements)(device, image, needs);
    change_image_needs(needs, find_image(device, image));
}

static void VKAPI_CALL get_image_needs2(VkDevice device, const VkImageMemoryRequirementsInfo2 *info,
                                        VkMemoryRequirements2 *needs) {
    NEXT(device, vkGetImageMemoryRequirements2)(device, info, needs);
    change_image_needs(&needs->memoryRequirements, find_image(device, info->image));
}

static void VKAPI_CALL foresee_image_needs(VkDevice device, const VkDeviceImageMemoryRequirements *info,
                                           VkMemoryRequirements2 *needs) {
    NEXT(device, vkGetDeviceImageMemoryRequirements)(device, info, needs);
    change_image_needs(&needs->memoryRequirements, describe_image(info->pCreateInfo));
}

PFN_vkVoidFunction memory_hook(call_id call) {
    static const PFN_vkVoidFunction hooks[CALL_COUNT] = {
        HOOK(vkGetPhysicalDeviceMemoryProperties, get_memory),
        HOOK(vkGetPhysicalDeviceMemoryProperties2, get_memory2),
        HOOK(vkAllocateMemory, allocate_memory),
        HOOK(vkFreeMemory, free_memory),
        HOOK(vkMapMemory, map_memory),
        HOOK(vkUnmapMemory, unmap_memory),
#ifdef VK_VERSION_1_4
        HOOK(vkMapMemory2, map_memory2),
        HOOK(vkUnmapMemory2, unmap_memory2),
#endif
        HOOK(vkFlushMappedMemoryRanges, flush_ranges),
        HOOK(vkInvalidateMappedMemoryRanges, invalidate_ranges),
        HOOK(vkCreateBuffer, create_buffer),
        HOOK(vkCreateImage, create_image),
        HOOK(vkDestroyImage, destroy_image),
        HOOK(vkGetBufferMemoryRequirements, get_buffer_needs),
        HOOK(vkGetBufferMemoryRequirements2, get_buffer_needs2),
        HOOK(vkGetDeviceBufferMemoryRequirements, foresee_buffer_needs),
        HOOK(vkGetImageMemoryRequirements, get_image_needs),
        HOOK(vkGetImageMemoryRequirements2, get_image_needs2),
        HOOK(vkGetDeviceImageMemoryRequirements, foresee_image_needs),
    };
    return hooks[call];
}
