#include "host.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void check(VkResult result, const char *what) {
    if (result < 0) {
        fprintf(stderr, "cannot %s: Vulkan returned %d\n", what, result);
        exit(EXIT_FAILURE);
    }
}

/* Tuff cannot add a layer to an instance that it adopts, so this program honours TUFF_VALIDATION itself. */
static void create_instance(host *app) {
    const char *setting = getenv("TUFF_VALIDATION");
    bool validate = setting && strcmp(setting, "1") == 0;
    VkValidationFeatureEnableEXT checks = VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT;
    VkValidationFeaturesEXT validation = {.sType = VK_STRUCTURE_TYPE_VALIDATION_FEATURES_EXT,
                                          .enabledValidationFeatureCount = 1,
                                          .pEnabledValidationFeatures = &checks};
    VkApplicationInfo application = {.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = VK_API_VERSION_1_3};
    VkInstanceCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
        .pNext = validate ? &validation : NULL,
        .pApplicationInfo = &application,
        .enabledLayerCount = validate,
        .ppEnabledLayerNames = (const char *[]){"VK_LAYER_KHRONOS_validation"},
        .enabledExtensionCount = validate,
        .ppEnabledExtensionNames = (const char *[]){VK_EXT_VALIDATION_FEATURES_EXTENSION_NAME},
    };
    check(vkCreateInstance(&info, NULL, &app->instance), "make an instance (is a Vulkan driver installed?)");
}

/* Takes the first adapter with Vulkan 1.3 and a family for graphics and compute, and returns that family. */
static uint32_t choose_adapter(host *app) {
    const VkQueueFlags wanted = VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT;
    VkPhysicalDevice adapters[16];
    uint32_t adapter_count = 16;
    check(vkEnumeratePhysicalDevices(app->instance, &adapter_count, adapters), "list the adapters");
    for (uint32_t i = 0; i < adapter_count; i++) {
        VkPhysicalDeviceProperties properties;
        VkQueueFamilyProperties families[16];
        uint32_t family_count = 16;
        vkGetPhysicalDeviceProperties(adapters[i], &properties);
        vkGetPhysicalDeviceQueueFamilyProperties(adapters[i], &family_count, families);
        for (uint32_t family = 0; family < family_count; family++) {
            if (properties.apiVersion >= VK_API_VERSION_1_3 && (families[family].queueFlags & wanted) == wanted) {
                app->adapter = adapters[i];
                return family;
            }
        }
    }
    check(VK_ERROR_INCOMPATIBLE_DRIVER, "find an adapter with Vulkan 1.3");
    return 0;
}

static void create_device(host *app, uint32_t family) {
    static const float priority = 1;
    app->features13 = (VkPhysicalDeviceVulkan13Features){.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES,
                                                         .synchronization2 = true,
                                                         .dynamicRendering = true,
                                                         .maintenance4 = true};
    app->features12 = (VkPhysicalDeviceVulkan12Features){.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES,
                                                         .pNext = &app->features13,
                                                         .separateDepthStencilLayouts = true,
                                                         .timelineSemaphore = true};
    app->queue_info = (VkDeviceQueueCreateInfo){.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                                .queueFamilyIndex = family,
                                                .queueCount = 1,
                                                .pQueuePriorities = &priority};
    app->device_info = (VkDeviceCreateInfo){.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                            .pNext = &app->features12,
                                            .queueCreateInfoCount = 1,
                                            .pQueueCreateInfos = &app->queue_info};
    check(vkCreateDevice(app->adapter, &app->device_info, NULL, &app->device), "make a device");
    vkGetDeviceQueue(app->device, family, 0, &app->queue);

    VkCommandPoolCreateInfo pool = {.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, .queueFamilyIndex = family};
    check(vkCreateCommandPool(app->device, &pool, NULL, &app->pool), "make a command pool");
    VkSemaphoreTypeCreateInfo type = {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO,
                                      .semaphoreType = VK_SEMAPHORE_TYPE_TIMELINE};
    VkSemaphoreCreateInfo semaphore = {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, .pNext = &type};
    check(vkCreateSemaphore(app->device, &semaphore, NULL, &app->timeline), "make a semaphore");
}

static VkDeviceMemory allocate(const host *app, VkMemoryRequirements needs, VkMemoryPropertyFlags wanted) {
    VkPhysicalDeviceMemoryProperties kinds;
    vkGetPhysicalDeviceMemoryProperties(app->adapter, &kinds);
    uint32_t type = 0;
    // Vulkan promises a type that is device-local for an image, and one that is host-visible for a buffer.
    while (!(needs.memoryTypeBits >> type & 1) || !(kinds.memoryTypes[type].propertyFlags & wanted)) {
        type++;
    }
    VkMemoryAllocateInfo info = {
        .sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, .allocationSize = needs.size, .memoryTypeIndex = type};
    VkDeviceMemory memory;
    check(vkAllocateMemory(app->device, &info, NULL, &memory), "allocate memory");
    return memory;
}

static void create_resources(host *app) {
    VkMemoryRequirements needs;
    VkImageCreateInfo image = {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                               .imageType = VK_IMAGE_TYPE_2D,
                               .format = HOST_FORMAT,
                               .extent = {HOST_SIDE, HOST_SIDE, 1},
                               .mipLevels = 1,
                               .arrayLayers = 1,
                               .samples = VK_SAMPLE_COUNT_1_BIT,
                               .usage = HOST_USAGE};
    check(vkCreateImage(app->device, &image, NULL, &app->image), "make an image");
    vkGetImageMemoryRequirements(app->device, app->image, &needs);
    app->image_memory = allocate(app, needs, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT);
    check(vkBindImageMemory(app->device, app->image, app->image_memory, 0), "bind the image");

    VkBufferCreateInfo buffer = {.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
                                 .size = HOST_SIDE * HOST_SIDE * 4,
                                 .usage = VK_BUFFER_USAGE_TRANSFER_DST_BIT};
    check(vkCreateBuffer(app->device, &buffer, NULL, &app->readback), "make a buffer");
    vkGetBufferMemoryRequirements(app->device, app->readback, &needs);
    app->readback_memory = allocate(app, needs, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT);
    check(vkBindBufferMemory(app->device, app->readback, app->readback_memory, 0), "bind the buffer");
}

void host_open(host *app) {
    create_instance(app);
    create_device(app, choose_adapter(app));
    create_resources(app);
}

void host_close(host *app) {
    vkDeviceWaitIdle(app->device);
    vkDestroyBuffer(app->device, app->readback, NULL);
    vkDestroyImage(app->device, app->image, NULL);
    vkFreeMemory(app->device, app->readback_memory, NULL);
    vkFreeMemory(app->device, app->image_memory, NULL);
    vkDestroySemaphore(app->device, app->timeline, NULL);
    vkDestroyCommandPool(app->device, app->pool, NULL);
    vkDestroyDevice(app->device, NULL);
    vkDestroyInstance(app->instance, NULL);
}

VkCommandBuffer host_begin(const host *app) {
    VkCommandBufferAllocateInfo one = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, .commandPool = app->pool, .commandBufferCount = 1};
    VkCommandBuffer commands;
    check(vkAllocateCommandBuffers(app->device, &one, &commands), "make a command buffer");
    VkCommandBufferBeginInfo begin = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    check(vkBeginCommandBuffer(commands, &begin), "begin a command buffer");
    return commands;
}

VkSemaphoreSubmitInfo host_point(const host *app, uint64_t value) {
    return (VkSemaphoreSubmitInfo){.sType = VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO,
                                   .semaphore = app->timeline,
                                   .value = value,
                                   .stageMask = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT};
}

void host_submit(const host *app, VkCommandBuffer commands, uint64_t value) {
    check(vkEndCommandBuffer(commands), "end a command buffer");
    VkSemaphoreSubmitInfo wait = host_point(app, value - 1), signal = host_point(app, value);
    VkCommandBufferSubmitInfo work = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_SUBMIT_INFO, .commandBuffer = commands};
    VkSubmitInfo2 submit = {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO_2,
                            .waitSemaphoreInfoCount = 1,
                            .pWaitSemaphoreInfos = &wait,
                            .commandBufferInfoCount = 1,
                            .pCommandBufferInfos = &work,
                            .signalSemaphoreInfoCount = 1,
                            .pSignalSemaphoreInfos = &signal};
    check(vkQueueSubmit2(app->queue, 1, &submit, VK_NULL_HANDLE), "submit");
}

const uint8_t *host_read(const host *app, uint64_t value) {
    VkSemaphoreWaitInfo wait = {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_WAIT_INFO,
                                .semaphoreCount = 1,
                                .pSemaphores = &app->timeline,
                                .pValues = &value};
    check(vkWaitSemaphores(app->device, &wait, UINT64_MAX), "wait for the device");
    void *bytes;
    check(vkMapMemory(app->device, app->readback_memory, 0, VK_WHOLE_SIZE, 0, &bytes), "map the buffer");
    VkMappedMemoryRange all = {
        .sType = VK_STRUCTURE_TYPE_MAPPED_MEMORY_RANGE, .memory = app->readback_memory, .size = VK_WHOLE_SIZE};
    check(vkInvalidateMappedMemoryRanges(app->device, 1, &all), "invalidate the buffer");
    return bytes;
}
