/* With TUFF_LAYER_HDR set, surfaces are those of an HDR display on an awkward window system. The driver is not told,
 * so this suits a headless surface alone. TUFF_LAYER_SURFACE_USAGE masks the usages of any surface. */
#include "discrete.h"

/* Those that are hardest to use come first. The variable says how many are offered. */
static const VkSurfaceFormatKHR hdr_formats[] = {
    {VK_FORMAT_A2B10G10R10_UNORM_PACK32, VK_COLOR_SPACE_HDR10_ST2084_EXT},
    {VK_FORMAT_A2B10G10R10_UNORM_PACK32, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR},
    {VK_FORMAT_R16G16B16A16_SFLOAT, VK_COLOR_SPACE_EXTENDED_SRGB_LINEAR_EXT},
    {VK_FORMAT_B8G8R8A8_SRGB, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR},
};

static uint32_t hdr_format_count(void) {
    uint64_t count = discrete_setting("TUFF_LAYER_HDR", 0);
    return (uint32_t)(count < COUNT_OF(hdr_formats) ? count : COUNT_OF(hdr_formats));
}

static VkResult VKAPI_CALL list_formats(VkPhysicalDevice adapter, VkSurfaceKHR surface, uint32_t *count,
                                        VkSurfaceFormatKHR *room) {
    return hdr_format_count() ? give_list(hdr_formats, hdr_format_count(), sizeof *hdr_formats, count, room)
                              : NEXT(adapter, vkGetPhysicalDeviceSurfaceFormatsKHR)(adapter, surface, count, room);
}

static VkResult VKAPI_CALL get_capabilities(VkPhysicalDevice adapter, VkSurfaceKHR surface,
                                            VkSurfaceCapabilitiesKHR *capabilities) {
    VkResult result = NEXT(adapter, vkGetPhysicalDeviceSurfaceCapabilitiesKHR)(adapter, surface, capabilities);
    capabilities->supportedUsageFlags &= (VkImageUsageFlags)discrete_setting("TUFF_LAYER_SURFACE_USAGE", UINT32_MAX);
    if (hdr_format_count()) {
        capabilities->maxImageCount = capabilities->minImageCount;
        capabilities->minImageExtent = (VkExtent2D){2, 2};
        capabilities->maxImageExtent = (VkExtent2D){8, 8};
        capabilities->currentTransform = VK_SURFACE_TRANSFORM_ROTATE_90_BIT_KHR;
        capabilities->supportedTransforms = capabilities->currentTransform;
        capabilities->supportedCompositeAlpha = VK_COMPOSITE_ALPHA_INHERIT_BIT_KHR;
    }
    return result;
}

/* Lavapipe has no present waits, and shows an image before its present returns. */
static VkResult VKAPI_CALL wait_for_present(VkDevice device, VkSwapchainKHR swapchain, uint64_t id, uint64_t timeout) {
    (void)device, (void)swapchain, (void)id, (void)timeout;
    return VK_SUCCESS;
}

PFN_vkVoidFunction surface_hook(call_id call) {
    static const PFN_vkVoidFunction hooks[CALL_COUNT] = {
        HOOK(vkGetPhysicalDeviceSurfaceFormatsKHR, list_formats),
        HOOK(vkGetPhysicalDeviceSurfaceCapabilitiesKHR, get_capabilities),
        HOOK(vkWaitForPresentKHR, wait_for_present),
    };
    return hooks[call];
}
