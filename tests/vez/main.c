#include "suite.h"

#include <stdio.h>

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>

VkInstance instance;
VkPhysicalDevice adapter;
VkPhysicalDeviceFeatures features;
VkDevice device;
VkQueue queue;
VkCommandBuffer commands;

static VkDebugUtilsMessengerEXT messenger;
static atomic_uint messages;
static int64_t objects_at_start;

static VKAPI_ATTR VkBool32 VKAPI_CALL count_message(VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                                                    VkDebugUtilsMessageTypeFlagsEXT types,
                                                    const VkDebugUtilsMessengerCallbackDataEXT *data, void *user) {
    (void)severity, (void)types, (void)user;
    fprintf(stderr, "validation: %s\n", data->pMessage);
    messages++;
    return VK_FALSE;
}

static void watch_validation(void) {
    const VkDebugUtilsMessengerCreateInfoEXT info = {
        .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
        .messageSeverity =
            VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT | VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
        .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT | VK_DEBUG_UTILS_MESSAGE_TYPE_PERFORMANCE_BIT_EXT,
        .pfnUserCallback = count_message};
    expect_success(((PFN_vkCreateDebugUtilsMessengerEXT)vkGetInstanceProcAddr(
        instance, "vkCreateDebugUtilsMessengerEXT"))(instance, &info, NULL, &messenger));
}

static int open_device(void **state) {
    (void)state;
    objects_at_start = live_objects();
    const VezInstanceCreateInfo info = {.pApplicationInfo = &(VezApplicationInfo){.pApplicationName = "test"},
                                        .enabledLayerCount = 1,
                                        .ppEnabledLayerNames = (const char *[]){"VK_LAYER_LUNARG_standard_validation"},
                                        .enabledExtensionCount = 1,
                                        .ppEnabledExtensionNames = (const char *[]){VK_EXT_DEBUG_UTILS_EXTENSION_NAME}};
    expect_success(vezCreateInstance(&info, &instance));
    watch_validation();
    assert_true(vezEnumeratePhysicalDevices(instance, &(uint32_t){1}, &adapter) >= VK_SUCCESS);
    vezGetPhysicalDeviceFeatures(adapter, &features);
    expect_success(vezCreateDevice(adapter, &(VezDeviceCreateInfo){0}, &device));
    vezGetDeviceGraphicsQueue(device, 0, &queue);
    commands = allocate_commands(queue);
    return 0;
}

/* The layer would name any object that outlived the device. */
static bool close_device(void) {
    vezDestroyDevice(device);
    bool gone = !tuff_get_vez_device(device);
    ((PFN_vkDestroyDebugUtilsMessengerEXT)vkGetInstanceProcAddr(instance, "vkDestroyDebugUtilsMessengerEXT"))(
        instance, messenger, NULL);
    vezDestroyInstance(instance);
    glfwTerminate();
    gone = gone && live_objects() == objects_at_start;
    if (!gone) {
        fprintf(stderr, "the device or some of its objects outlived vezDestroyDevice()\n");
    }
    return gone && !messages && vezEnumeratePhysicalDevices(instance, &(uint32_t){0}, NULL) == VK_INCOMPLETE;
}

int end_test(void **state) {
    (void)state;
    test_layer_get()->reset();
    test_forget_gpu_reads();
    tuff_get_last_error(tuff_get_vez_device(device), NULL);
    return vezDeviceWaitIdle(device) == VK_SUCCESS && !atomic_exchange(&messages, 0) ? 0 : -1;
}

int main(void) {
    bool passed = run_suite(open_device);
    return device && close_device() && passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
