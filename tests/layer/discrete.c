/* The card's limits: for each, the least convenient value that real hardware has. Validation enforces them. */
#include "discrete.h"

#include <stdlib.h>

#define DYNAMIC_UNIFORM_BUFFERS 8
#define DYNAMIC_STORAGE_BUFFERS 4

static void change_properties(VkPhysicalDeviceProperties *properties) {
    VkPhysicalDeviceLimits *limits = &properties->limits;
    properties->deviceType = VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU;
    limits->bufferImageGranularity = 65536;
    limits->nonCoherentAtomSize = DISCRETE_ALIGNMENT;
    limits->minUniformBufferOffsetAlignment = DISCRETE_ALIGNMENT;
    limits->minStorageBufferOffsetAlignment = DISCRETE_ALIGNMENT;
    limits->minTexelBufferOffsetAlignment = DISCRETE_ALIGNMENT;
    limits->maxDescriptorSetUniformBuffersDynamic = DYNAMIC_UNIFORM_BUFFERS;
    limits->maxDescriptorSetStorageBuffersDynamic = DYNAMIC_STORAGE_BUFFERS;
    limits->maxMemoryAllocationCount = 4096;
    limits->maxSamplerAllocationCount = 4000;
}

/* These fields are each in two structures: an extension's, and a core version's. */
#define CHANGE_DYNAMIC_LIMITS(properties)                                                          \
    ((properties)->maxDescriptorSetUpdateAfterBindUniformBuffersDynamic = DYNAMIC_UNIFORM_BUFFERS, \
     (properties)->maxDescriptorSetUpdateAfterBindStorageBuffersDynamic = DYNAMIC_STORAGE_BUFFERS)
#define CHANGE_TEXEL_ALIGNMENT(properties)                                      \
    ((properties)->storageTexelBufferOffsetAlignmentBytes = DISCRETE_ALIGNMENT, \
     (properties)->uniformTexelBufferOffsetAlignmentBytes = DISCRETE_ALIGNMENT, \
     (properties)->storageTexelBufferOffsetSingleTexelAlignment = VK_FALSE,     \
     (properties)->uniformTexelBufferOffsetSingleTexelAlignment = VK_FALSE)

/* No card has less than 2^31, which is more than a test can reach. */
static void shorten_timelines(uint64_t *range) {
    const char *text = getenv("TUFF_LAYER_TIMELINE_RANGE");
    *range = text ? strtoull(text, NULL, 10) : INT32_MAX;
}

static void change_extended_properties(VkBaseOutStructure *structure) {
    switch (structure->sType) {
    case VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_PROPERTIES:
        CHANGE_DYNAMIC_LIMITS((VkPhysicalDeviceVulkan12Properties *)structure);
        shorten_timelines(&((VkPhysicalDeviceVulkan12Properties *)structure)->maxTimelineSemaphoreValueDifference);
        break;
    case VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TIMELINE_SEMAPHORE_PROPERTIES:
        shorten_timelines(
            &((VkPhysicalDeviceTimelineSemaphoreProperties *)structure)->maxTimelineSemaphoreValueDifference);
        break;
    case VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DESCRIPTOR_INDEXING_PROPERTIES:
        CHANGE_DYNAMIC_LIMITS((VkPhysicalDeviceDescriptorIndexingProperties *)structure);
        break;
    case VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_PROPERTIES:
        CHANGE_TEXEL_ALIGNMENT((VkPhysicalDeviceVulkan13Properties *)structure);
        break;
    case VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TEXEL_BUFFER_ALIGNMENT_PROPERTIES:
        CHANGE_TEXEL_ALIGNMENT((VkPhysicalDeviceTexelBufferAlignmentProperties *)structure);
        break;
    case VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ACCELERATION_STRUCTURE_PROPERTIES_KHR:
        ((VkPhysicalDeviceAccelerationStructurePropertiesKHR *)structure)
            ->minAccelerationStructureScratchOffsetAlignment = DISCRETE_ALIGNMENT;
        break;
    default:
        break;
    }
}

static void VKAPI_CALL get_properties(VkPhysicalDevice adapter, VkPhysicalDeviceProperties *properties) {
    NEXT(adapter, vkGetPhysicalDeviceProperties)(adapter, properties);
    change_properties(properties);
}

static void VKAPI_CALL get_properties2(VkPhysicalDevice adapter, VkPhysicalDeviceProperties2 *properties) {
    NEXT(adapter, vkGetPhysicalDeviceProperties2)(adapter, properties);
    change_properties(&properties->properties);
    for (VkBaseOutStructure *structure = properties->pNext; structure; structure = structure->pNext) {
        change_extended_properties(structure);
    }
}

PFN_vkVoidFunction layer_hook(call_id call) {
    static const PFN_vkVoidFunction hooks[CALL_COUNT] = {
        HOOK(vkGetPhysicalDeviceProperties, get_properties),
        HOOK(vkGetPhysicalDeviceProperties2, get_properties2),
    };
    call_id core = core_call(call);
    return hooks[core] ? hooks[core] : queue_hook(core) ? queue_hook(core) : memory_hook(core);
}
