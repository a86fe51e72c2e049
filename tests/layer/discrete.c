/* The card's limits: for each, the least convenient value that real hardware has. Validation enforces them. */
#include "discrete.h"

#include <stdlib.h>
#include <string.h>

#define DYNAMIC_UNIFORM_BUFFERS 8
#define DYNAMIC_STORAGE_BUFFERS 4
#define CERTAIN_SET_SIZE 1024
#define LARGEST_SET_SIZE 250000

/* The structures of VK_KHR_portability_subset, which only the beta header has. */
#define PORTABILITY_FEATURES ((VkStructureType)1000163000)
#define PORTABILITY_PROPERTIES ((VkStructureType)1000163001)
#define PORTABILITY_FEATURE_COUNT 15
#define NOT_PORTABLE UINT64_MAX

/* An adapter beside lavapipe has settings of its own. */
#define SETTING_OF(properties, name) \
    ((properties)->vendorID == VK_VENDOR_ID_MESA ? "TUFF_LAYER_" name : "TUFF_LAYER_OTHER_" name)

uint64_t discrete_setting(const char *name, uint64_t otherwise) {
    const char *text = getenv(name);
    return text ? strtoull(text, NULL, 0) : otherwise;
}

VkResult give_list(const void *items, uint32_t total, size_t item_size, uint32_t *count, void *room) {
    *count = !room || *count > total ? total : *count;
    if (room) {
        memcpy(room, items, *count * item_size);
    }
    return *count < total ? VK_INCOMPLETE : VK_SUCCESS;
}

static void change_properties(VkPhysicalDeviceProperties *properties) {
    VkPhysicalDeviceLimits *limits = &properties->limits;
    properties->deviceType =
        (VkPhysicalDeviceType)discrete_setting(SETTING_OF(properties, "TYPE"), VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU);
    limits->bufferImageGranularity = 65536;
    limits->nonCoherentAtomSize = DISCRETE_ALIGNMENT;
    limits->minUniformBufferOffsetAlignment = DISCRETE_ALIGNMENT;
    limits->minStorageBufferOffsetAlignment = DISCRETE_ALIGNMENT;
    limits->minTexelBufferOffsetAlignment = DISCRETE_ALIGNMENT;
    limits->maxDescriptorSetUniformBuffersDynamic = DYNAMIC_UNIFORM_BUFFERS;
    limits->maxDescriptorSetStorageBuffersDynamic = DYNAMIC_STORAGE_BUFFERS;
    limits->maxMemoryAllocationCount = (uint32_t)discrete_setting("TUFF_LAYER_ALLOCATIONS", 4096);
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
    *range = discrete_setting("TUFF_LAYER_TIMELINE_RANGE", INT32_MAX);
}

static void change_extended_properties(VkBaseOutStructure *structure) {
    if (structure->sType == PORTABILITY_PROPERTIES) {
        *(uint32_t *)(structure + 1) = 4; // The alignment of a vertex stride.
    }
    switch (structure->sType) {
    case VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_1_PROPERTIES:
        ((VkPhysicalDeviceVulkan11Properties *)structure)->maxPerSetDescriptors = CERTAIN_SET_SIZE;
        break;
    case VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_3_PROPERTIES:
        ((VkPhysicalDeviceMaintenance3Properties *)structure)->maxPerSetDescriptors = CERTAIN_SET_SIZE;
        break;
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

/* A bit for each feature of the subset that the adapter is to have, in the order of their structure. */
static uint64_t portable_features(VkPhysicalDevice adapter) {
    VkPhysicalDeviceProperties properties;
    NEXT(adapter, vkGetPhysicalDeviceProperties)(adapter, &properties);
    return discrete_setting(SETTING_OF(&properties, "PORTABILITY"), NOT_PORTABLE);
}

/* The loader keeps an extension that the driver lacks from it when the device is made. */
static VkResult VKAPI_CALL list_extensions(VkPhysicalDevice adapter, const char *layer, uint32_t *count,
                                           VkExtensionProperties *room) {
    PFN_vkEnumerateDeviceExtensionProperties next = NEXT(adapter, vkEnumerateDeviceExtensionProperties);
    if (layer && *layer) {
        return next(adapter, layer, count, room);
    }
    VkExtensionProperties all[512] = {
        {"VK_KHR_present_id", 1}, {"VK_KHR_present_wait", 1}, {"VK_KHR_portability_subset", 1}};
    uint32_t added = portable_features(adapter) == NOT_PORTABLE ? 2 : 3, real = COUNT_OF(all) - added;
    VkResult result = next(adapter, NULL, &real, all + added);
    return result == VK_SUCCESS ? give_list(all, real + added, sizeof *all, count, room) : result;
}

static void VKAPI_CALL get_features2(VkPhysicalDevice adapter, VkPhysicalDeviceFeatures2 *features) {
    NEXT(adapter, vkGetPhysicalDeviceFeatures2)(adapter, features);
    features->features.independentBlend &= (VkBool32)discrete_setting("TUFF_LAYER_INDEPENDENT_BLEND", VK_TRUE);
    VkPhysicalDevicePresentIdFeaturesKHR *ids =
        find_structure(features, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_ID_FEATURES_KHR);
    VkPhysicalDevicePresentWaitFeaturesKHR *waits =
        find_structure(features, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_WAIT_FEATURES_KHR);
    if (ids) {
        ids->presentId = VK_TRUE;
    }
    if (waits) {
        waits->presentWait = VK_TRUE;
    }
    VkBaseOutStructure *subset = find_structure(features, PORTABILITY_FEATURES);
    for (uint32_t i = 0; subset && i < PORTABILITY_FEATURE_COUNT; i++) {
        ((VkBool32 *)(subset + 1))[i] = portable_features(adapter) >> i & 1;
    }
}

static bool set_fits(const VkDescriptorSetLayoutCreateInfo *info) {
    uint64_t total = 0;
    for (uint32_t i = 0; i < info->bindingCount; i++) {
        total += info->pBindings[i].descriptorCount;
    }
    return total <= LARGEST_SET_SIZE;
}

static void VKAPI_CALL get_set_support(VkDevice device, const VkDescriptorSetLayoutCreateInfo *info,
                                       VkDescriptorSetLayoutSupport *support) {
    NEXT(device, vkGetDescriptorSetLayoutSupport)(device, info, support);
    support->supported = support->supported && set_fits(info);
}

static VkResult VKAPI_CALL create_set_layout(VkDevice device, const VkDescriptorSetLayoutCreateInfo *info,
                                             const VkAllocationCallbacks *allocator, VkDescriptorSetLayout *layout) {
    return set_fits(info) ? NEXT(device, vkCreateDescriptorSetLayout)(device, info, allocator, layout)
                          : VK_ERROR_OUT_OF_DEVICE_MEMORY;
}

bool layer_adds(call_id call) {
    return call == CALL_vkWaitForPresentKHR;
}

PFN_vkVoidFunction layer_hook(call_id call) {
    static const PFN_vkVoidFunction hooks[CALL_COUNT] = {
        HOOK(vkGetPhysicalDeviceProperties, get_properties),
        HOOK(vkGetPhysicalDeviceProperties2, get_properties2),
        HOOK(vkEnumerateDeviceExtensionProperties, list_extensions),
        HOOK(vkGetPhysicalDeviceFeatures2, get_features2),
        HOOK(vkGetDescriptorSetLayoutSupport, get_set_support),
        HOOK(vkCreateDescriptorSetLayout, create_set_layout),
    };
    static PFN_vkVoidFunction (*const parts[])(call_id) = {format_hook, memory_hook, queue_hook, surface_hook};
    call_id core = core_call(call);
    PFN_vkVoidFunction hook = hooks[core];
    for (size_t i = 0; !hook && i < COUNT_OF(parts); i++) {
        hook = parts[i](core);
    }
    return hook;
}
