/* Vulkan's loader, and the functions of an instance. Tuff links no Vulkan library: it opens the loader when a device is
 * made, so that a program starts, and gets an error, on a machine that has none. */
#ifndef TUFF_DEVICE_CREATION_LOADER_H
#define TUFF_DEVICE_CREATION_LOADER_H

#include "base/error.h"

// clang-format off
#define GLOBAL_FUNCTIONS(F) \
    F(CreateInstance) F(EnumerateInstanceExtensionProperties) F(EnumerateInstanceLayerProperties)

#define INSTANCE_CORE_FUNCTIONS(F) \
    F(DestroyInstance) F(EnumeratePhysicalDevices) F(EnumerateDeviceExtensionProperties) F(CreateDevice) \
    F(DestroyDevice) F(GetDeviceProcAddr) F(GetPhysicalDeviceProperties) F(GetPhysicalDeviceProperties2) \
    F(GetPhysicalDeviceFeatures2) F(GetPhysicalDeviceMemoryProperties) F(GetPhysicalDeviceQueueFamilyProperties) \
    F(GetPhysicalDeviceFormatProperties2) F(GetPhysicalDeviceImageFormatProperties) \
    F(GetPhysicalDeviceImageFormatProperties2) F(GetPhysicalDeviceExternalBufferProperties) \
    F(GetPhysicalDeviceExternalSemaphoreProperties)

#define INSTANCE_OPTIONAL_FUNCTIONS(F) \
    F(GetPhysicalDeviceToolProperties) F(CreateDebugUtilsMessengerEXT) F(DestroyDebugUtilsMessengerEXT) \
    F(DestroySurfaceKHR) F(GetPhysicalDeviceSurfaceSupportKHR) F(GetPhysicalDeviceSurfaceFormatsKHR) \
    F(GetPhysicalDeviceSurfacePresentModesKHR) F(GetPhysicalDeviceSurfaceCapabilitiesKHR)
// clang-format on

/* An optional function is null if the instance, or an old loader, lacks it. */
typedef struct instance_functions {
    PFN_vkGetInstanceProcAddr GetInstanceProcAddr;
#define MEMBER(name) PFN_vk##name name;
    GLOBAL_FUNCTIONS(MEMBER)
    INSTANCE_CORE_FUNCTIONS(MEMBER)
    INSTANCE_OPTIONAL_FUNCTIONS(MEMBER)
#undef MEMBER
} instance_functions;

/* Fills in the functions that need no instance. Fails with TUFF_ERROR_NO_DEVICE if the machine has no loader. */
tuff_result vulkan_load_globals(instance_functions *vk, tuff_error *error);

/* Fills in the rest, all that there are even if it fails. */
tuff_result vulkan_load_instance(instance_functions *vk, VkInstance instance, tuff_error *error);

#endif
