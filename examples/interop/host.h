/* The application's own Vulkan objects. There is no Tuff in here. Each function ends the program if Vulkan fails. */
#ifndef INTEROP_HOST_H
#define INTEROP_HOST_H

#include <vulkan/vulkan_core.h>

#define HOST_SIDE 64
#define HOST_FORMAT VK_FORMAT_R8G8B8A8_UNORM
#define HOST_USAGE (VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_STORAGE_BIT)

typedef struct host {
    VkInstance instance;
    VkPhysicalDevice adapter;
    VkDevice device;
    VkQueue queue;

    /* How the device was made. */
    VkDeviceCreateInfo device_info;
    VkDeviceQueueCreateInfo queue_info;
    VkPhysicalDeviceVulkan12Features features12;
    VkPhysicalDeviceVulkan13Features features13;

    VkCommandPool pool;
    VkSemaphore timeline;
    VkImage image;
    VkBuffer readback; /* as large as the image */
    VkDeviceMemory image_memory, readback_memory;
} host;

void host_open(host *app);
void host_close(host *app);

VkCommandBuffer host_begin(const host *app);

/* Describes a point on the timeline, to wait for or to signal. */
VkSemaphoreSubmitInfo host_point(const host *app, uint64_t value);

/* Ends and submits commands that run after the timeline reaches `value - 1`, and then bring it to `value`. */
void host_submit(const host *app, VkCommandBuffer commands, uint64_t value);

/* Waits for the timeline to reach `value`, and returns the bytes of `readback`. */
const uint8_t *host_read(const host *app, uint64_t value);

#endif
