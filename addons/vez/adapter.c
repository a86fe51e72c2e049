/* Questions about an adapter, which Vulkan answers. */
#include "objects.h"

static bool is_known(VkPhysicalDevice adapter) {
    return registry_find(KIND_ADAPTER, (uintptr_t)adapter, NULL) != NULL;
}

VkResult VKAPI_CALL vezEnumerateDeviceLayerProperties(VkPhysicalDevice adapter, uint32_t *count,
                                                      VkLayerProperties *layers) {
    return is_known(adapter) && count ? vkEnumerateDeviceLayerProperties(adapter, count, layers) : BAD_ARGUMENT;
}

VkResult VKAPI_CALL vezEnumerateDeviceExtensionProperties(VkPhysicalDevice adapter, const char *layer, uint32_t *count,
                                                          VkExtensionProperties *extensions) {
    return is_known(adapter) && count
               ? vkEnumerateDeviceExtensionProperties(adapter, current_layer_name(layer), count, extensions)
               : BAD_ARGUMENT;
}

VkBool32 VKAPI_CALL vezGetPhysicalDeviceExtensionSupport(VkPhysicalDevice adapter, const char *name) {
    uint32_t count = 0;
    if (!name || vezEnumerateDeviceExtensionProperties(adapter, NULL, &count, NULL) != VK_SUCCESS) {
        return VK_FALSE;
    }
    VkExtensionProperties *offered = calloc(count + 1, sizeof *offered);
    VkBool32 found = VK_FALSE;
    if (offered && vkEnumerateDeviceExtensionProperties(adapter, NULL, &count, offered) >= VK_SUCCESS) {
        for (uint32_t i = 0; i < count && !found; i++) {
            found = strcmp(offered[i].extensionName, name) == 0;
        }
    }
    free(offered);
    return found;
}

void VKAPI_CALL vezGetPhysicalDeviceFeatures(VkPhysicalDevice adapter, VkPhysicalDeviceFeatures *features) {
    if (is_known(adapter) && features) {
        vkGetPhysicalDeviceFeatures(adapter, features);
    }
}

void VKAPI_CALL vezGetPhysicalDeviceProperties(VkPhysicalDevice adapter, VkPhysicalDeviceProperties *properties) {
    if (is_known(adapter) && properties) {
        vkGetPhysicalDeviceProperties(adapter, properties);
    }
}

void VKAPI_CALL vezGetPhysicalDeviceQueueFamilyProperties(VkPhysicalDevice adapter, uint32_t *count,
                                                          VkQueueFamilyProperties *families) {
    if (is_known(adapter) && count) {
        vkGetPhysicalDeviceQueueFamilyProperties(adapter, count, families);
    }
}

void VKAPI_CALL vezGetPhysicalDeviceFormatProperties(VkPhysicalDevice adapter, VkFormat format,
                                                     VkFormatProperties *properties) {
    if (is_known(adapter) && properties) {
        vkGetPhysicalDeviceFormatProperties(adapter, format, properties);
    }
}

VkResult VKAPI_CALL vezGetPhysicalDeviceImageFormatProperties(VkPhysicalDevice adapter, VkFormat format,
                                                              VkImageType type, VkImageTiling tiling,
                                                              VkImageUsageFlags usage, VkImageCreateFlags flags,
                                                              VkImageFormatProperties *properties) {
    return is_known(adapter) && properties
               ? vkGetPhysicalDeviceImageFormatProperties(adapter, format, type, tiling, usage, flags, properties)
               : BAD_ARGUMENT;
}

VkResult VKAPI_CALL vezGetPhysicalDeviceSurfaceFormats(VkPhysicalDevice adapter, VkSurfaceKHR surface, uint32_t *count,
                                                       VkSurfaceFormatKHR *formats) {
    return is_known(adapter) && surface && count
               ? vkGetPhysicalDeviceSurfaceFormatsKHR(adapter, surface, count, formats)
               : BAD_ARGUMENT;
}

VkResult VKAPI_CALL vezGetPhysicalDevicePresentSupport(VkPhysicalDevice adapter, uint32_t family, VkSurfaceKHR surface,
                                                       VkBool32 *supported) {
    return is_known(adapter) && surface && supported
               ? vkGetPhysicalDeviceSurfaceSupportKHR(adapter, family, surface, supported)
               : BAD_ARGUMENT;
}
