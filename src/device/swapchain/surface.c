/* What a surface offers, and Tuff's choice from it. */
#include "device/swapchain/swapchain.h"

enum {
    MAX_SURFACE_FORMATS = 256,
    MAX_PRESENT_MODES = 16
};

typedef enum format_group {
    GROUP_HDR,
    GROUP_SRGB,
    GROUP_UNORM
} format_group;

/* The best first. Linear HDR comes before HDR10, since shaders written for sRGB images need no change for it. */
static const struct {
    VkSurfaceFormatKHR format;
    format_group group;
} fallbacks[] = {
    {{VK_FORMAT_R16G16B16A16_SFLOAT, VK_COLOR_SPACE_EXTENDED_SRGB_LINEAR_EXT}, GROUP_HDR},
    {{VK_FORMAT_A2B10G10R10_UNORM_PACK32, VK_COLOR_SPACE_HDR10_ST2084_EXT}, GROUP_HDR},
    {{VK_FORMAT_A2R10G10B10_UNORM_PACK32, VK_COLOR_SPACE_HDR10_ST2084_EXT}, GROUP_HDR},
    {{VK_FORMAT_B8G8R8A8_SRGB}, GROUP_SRGB},
    {{VK_FORMAT_R8G8B8A8_SRGB}, GROUP_SRGB},
    {{VK_FORMAT_A8B8G8R8_SRGB_PACK32}, GROUP_SRGB},
    {{VK_FORMAT_B8G8R8A8_UNORM}, GROUP_UNORM},
    {{VK_FORMAT_R8G8B8A8_UNORM}, GROUP_UNORM},
    {{VK_FORMAT_A8B8G8R8_UNORM_PACK32}, GROUP_UNORM},
};

/* For each tuff_vsync, the best first. FIFO is always there. */
static const VkPresentModeKHR present_modes[][2] = {
    [TUFF_VSYNC_ON] = {VK_PRESENT_MODE_FIFO_KHR, VK_PRESENT_MODE_FIFO_KHR},
    [TUFF_VSYNC_OFF] = {VK_PRESENT_MODE_IMMEDIATE_KHR, VK_PRESENT_MODE_MAILBOX_KHR},
    [TUFF_VSYNC_MAILBOX] = {VK_PRESENT_MODE_MAILBOX_KHR, VK_PRESENT_MODE_FIFO_KHR},
    [TUFF_VSYNC_ADAPTIVE] = {VK_PRESENT_MODE_FIFO_RELAXED_KHR, VK_PRESENT_MODE_FIFO_KHR},
};

tuff_result surface_find_queue(tuff_device *device, VkSurfaceKHR surface, uint32_t *queue, tuff_error *error) {
    *queue = 0;
    if (!device->connection.vk.GetPhysicalDeviceSurfaceSupportKHR) {
        return FAIL(error, TUFF_ERROR_UNSUPPORTED, "the instance was made without VK_KHR_surface");
    }
    for (; *queue < device->queue_count; ++*queue) {
        VkBool32 supported = VK_FALSE;
        TRY(check_vulkan(error,
                         device->connection.vk.GetPhysicalDeviceSurfaceSupportKHR(
                             device->adapter, device->queues[*queue].family, surface, &supported),
                         "vkGetPhysicalDeviceSurfaceSupportKHR"));
        if (supported && (device->queues[*queue].accesses & TUFF_ACCESS_PRESENT)) {
            return TUFF_OK;
        }
    }
    *queue = 0;
    return FAIL(error, TUFF_ERROR_UNSUPPORTED,
                "%s cannot present to this surface; choose another adapter with TUFF_DEVICE",
                device->info.properties.deviceName);
}

/* Lower is better. */
static uint32_t rank_format(const tuff_swapchain_desc *desc, VkSurfaceFormatKHR format) {
    if (format.format == desc->format.format && format.colorSpace == desc->format.colorSpace) {
        return 0;
    }
    for (uint32_t i = 0; i < COUNT_OF(fallbacks); i++) {
        bool wanted = fallbacks[i].group == GROUP_HDR ? desc->hdr : fallbacks[i].group == GROUP_UNORM || !desc->storage;
        if (wanted && format.format == fallbacks[i].format.format &&
            format.colorSpace == fallbacks[i].format.colorSpace) {
            return 1 + i;
        }
    }
    // In any other colour space, a program that has not asked for it would show the wrong colours.
    return 1 + COUNT_OF(fallbacks) + (format.colorSpace != VK_COLOR_SPACE_SRGB_NONLINEAR_KHR);
}

VkSurfaceFormatKHR surface_pick_format(const tuff_swapchain_desc *desc, const VkSurfaceFormatKHR *offered,
                                       uint32_t count) {
    VkSurfaceFormatKHR best = {0};
    for (uint32_t i = 0; i < count; i++) {
        if (format_find(offered[i].format) &&
            (!best.format || rank_format(desc, offered[i]) < rank_format(desc, best))) {
            best = offered[i];
        }
    }
    return best;
}

static tuff_result choose_format(tuff_device *device, const tuff_swapchain_desc *desc, VkImageUsageFlags offered_usage,
                                 VkSwapchainCreateInfoKHR *info, tuff_error *error) {
    VkSurfaceFormatKHR offered[MAX_SURFACE_FORMATS];
    uint32_t count = 0;
    for (int fill = 0; fill < 2; fill++) {
        count = MIN(count, MAX_SURFACE_FORMATS);
        TRY(check_vulkan(error,
                         device->connection.vk.GetPhysicalDeviceSurfaceFormatsKHR(device->adapter, desc->surface,
                                                                                  &count, fill ? offered : NULL),
                         "vkGetPhysicalDeviceSurfaceFormatsKHR"));
    }
    VkSurfaceFormatKHR format = surface_pick_format(desc, offered, count);
    if (!format.format) {
        return FAIL(error, TUFF_ERROR_FORMAT, "the surface offers no format that Tuff knows");
    }
    info->imageFormat = format.format;
    info->imageColorSpace = format.colorSpace;
    const image_shape shape = {
        {MAX(info->imageExtent.width, 1), MAX(info->imageExtent.height, 1), 1, 1, 1, 1, format.format, TUFF_IMAGE_2D}};
    info->imageUsage = offered_usage & image_full_usage(device, &shape, false);
    // On many GPUs, allowing storage costs an image its compression.
    info->imageUsage &= desc->storage ? ~0u : ~(VkImageUsageFlags)VK_IMAGE_USAGE_STORAGE_BIT;
    return TUFF_OK;
}

static tuff_result choose_present_mode(tuff_device *device, VkSurfaceKHR surface, tuff_vsync vsync,
                                       VkPresentModeKHR *mode, tuff_error *error) {
    VkPresentModeKHR offered[MAX_PRESENT_MODES];
    uint32_t count = 0;
    for (int fill = 0; fill < 2; fill++) {
        count = MIN(count, MAX_PRESENT_MODES);
        TRY(check_vulkan(error,
                         device->connection.vk.GetPhysicalDeviceSurfacePresentModesKHR(device->adapter, surface, &count,
                                                                                       fill ? offered : NULL),
                         "vkGetPhysicalDeviceSurfacePresentModesKHR"));
    }
    *mode = VK_PRESENT_MODE_FIFO_KHR;
    for (int choice = 1; choice >= 0; choice--) {
        for (uint32_t i = 0; i < count; i++) {
            *mode = offered[i] == present_modes[vsync][choice] ? offered[i] : *mode;
        }
    }
    return TUFF_OK;
}

static uint32_t clamp(uint32_t value, uint32_t least, uint32_t most) {
    return MIN(MAX(value, least), most);
}

static tuff_result choose_extent(const VkSurfaceCapabilitiesKHR *surface, uint64_t size, VkExtent2D *extent,
                                 tuff_error *error) {
    *extent = surface->currentExtent;
    if (extent->width == UINT32_MAX) {
        if (size == SIZE_UNSTATED) {
            return FAIL(error, TUFF_ERROR_ARGUMENT,
                        "the surface has no size of its own, as on Wayland; give `width` and `height`");
        }
        extent->width = clamp((uint32_t)(size >> 32), surface->minImageExtent.width, surface->maxImageExtent.width);
        extent->height = clamp((uint32_t)size, surface->minImageExtent.height, surface->maxImageExtent.height);
    }
    if (!extent->width || !extent->height) {
        *extent = (VkExtent2D){0};
    }
    return TUFF_OK;
}

tuff_result surface_plan_swapchain(tuff_device *device, swapchain *swapchain, tuff_vsync vsync,
                                   VkSwapchainCreateInfoKHR *info, tuff_error *error) {
    const tuff_swapchain_desc *desc = &swapchain->desc;
    VkSurfaceCapabilitiesKHR surface;
    TRY(check_vulkan(
        error, device->connection.vk.GetPhysicalDeviceSurfaceCapabilitiesKHR(device->adapter, desc->surface, &surface),
        "vkGetPhysicalDeviceSurfaceCapabilitiesKHR"));
    swapchain->has_no_own_size = surface.currentExtent.width == UINT32_MAX;
    bool upright = surface.supportedTransforms & VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR;
    *info = (VkSwapchainCreateInfoKHR){
        .sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
        .surface = desc->surface,
        .minImageCount = clamp(desc->image_count ? desc->image_count : surface.minImageCount + 1, surface.minImageCount,
                               surface.maxImageCount ? surface.maxImageCount : MAX(surface.minImageCount, 16)),
        .imageArrayLayers = 1,
        .preTransform = upright ? VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR : surface.currentTransform,
        // The lowest bit is the opaque one.
        .compositeAlpha =
            (VkCompositeAlphaFlagBitsKHR)(surface.supportedCompositeAlpha & (0u - surface.supportedCompositeAlpha)),
        // An acquired image is an ordinary value, whose texels do not vanish behind another window.
        .clipped = VK_FALSE,
    };
    TRY(choose_extent(&surface, swapchain->seen_size, &info->imageExtent, error));
    TRY(choose_format(device, desc, surface.supportedUsageFlags, info, error));
    return choose_present_mode(device, desc->surface, vsync, &info->presentMode, error);
}
