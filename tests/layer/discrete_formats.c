/* Gaps in format support that Vulkan allows and lavapipe does not have. */
#include "discrete.h"

/* It can be stored to in a texel buffer, but not fetched from a uniform one. */
#define STORE_ONLY_FORMAT VK_FORMAT_R16G16B16A16_UNORM

/* Its images cannot be viewed as cubes, nor its 3D ones as layers. */
#define PLAIN_FORMAT VK_FORMAT_R16G16_UNORM

static void VKAPI_CALL get_format(VkPhysicalDevice adapter, VkFormat format, VkFormatProperties *properties) {
    NEXT(adapter, vkGetPhysicalDeviceFormatProperties)(adapter, format, properties);
    if (format == STORE_ONLY_FORMAT) {
        properties->bufferFeatures &= ~(VkFormatFeatureFlags)VK_FORMAT_FEATURE_UNIFORM_TEXEL_BUFFER_BIT;
    }
}

static void VKAPI_CALL get_format2(VkPhysicalDevice adapter, VkFormat format, VkFormatProperties2 *properties) {
    NEXT(adapter, vkGetPhysicalDeviceFormatProperties2)(adapter, format, properties);
    get_format(adapter, format, &properties->formatProperties);
    VkFormatProperties3 *wide = find_structure(properties, VK_STRUCTURE_TYPE_FORMAT_PROPERTIES_3);
    if (wide && format == STORE_ONLY_FORMAT) {
        wide->bufferFeatures &= ~VK_FORMAT_FEATURE_2_UNIFORM_TEXEL_BUFFER_BIT;
    }
}

static bool is_refused(VkFormat format, VkImageUsageFlags usage, VkImageCreateFlags flags) {
    const VkImageUsageFlags clash = VK_IMAGE_USAGE_STORAGE_BIT | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT;
    // The HDR10 format has both features, but no image of it can have both usages.
    if (format == VK_FORMAT_A2B10G10R10_UNORM_PACK32 && discrete_setting("TUFF_LAYER_HDR", 0)) {
        return (usage & clash) == clash;
    }
    return format == PLAIN_FORMAT &&
           (flags & (VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT | VK_IMAGE_CREATE_2D_ARRAY_COMPATIBLE_BIT));
}

static VkResult VKAPI_CALL get_image_limits(VkPhysicalDevice adapter, VkFormat format, VkImageType type,
                                            VkImageTiling tiling, VkImageUsageFlags usage, VkImageCreateFlags flags,
                                            VkImageFormatProperties *limits) {
    return is_refused(format, usage, flags) ? VK_ERROR_FORMAT_NOT_SUPPORTED
                                            : NEXT(adapter, vkGetPhysicalDeviceImageFormatProperties)(
                                                  adapter, format, type, tiling, usage, flags, limits);
}

static VkResult VKAPI_CALL get_image_limits2(VkPhysicalDevice adapter, const VkPhysicalDeviceImageFormatInfo2 *info,
                                             VkImageFormatProperties2 *limits) {
    return is_refused(info->format, info->usage, info->flags)
               ? VK_ERROR_FORMAT_NOT_SUPPORTED
               : NEXT(adapter, vkGetPhysicalDeviceImageFormatProperties2)(adapter, info, limits);
}

PFN_vkVoidFunction format_hook(call_id call) {
    static const PFN_vkVoidFunction hooks[CALL_COUNT] = {
        HOOK(vkGetPhysicalDeviceFormatProperties, get_format),
        HOOK(vkGetPhysicalDeviceFormatProperties2, get_format2),
        HOOK(vkGetPhysicalDeviceImageFormatProperties, get_image_limits),
        HOOK(vkGetPhysicalDeviceImageFormatProperties2, get_image_limits2),
    };
    return hooks[call];
}
