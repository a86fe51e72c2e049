#include "raw.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define VALIDATION_LAYER "VK_LAYER_KHRONOS_validation"
#define MAX_LISTED 64

raw_context raw;

static pthread_mutex_t report_lock = PTHREAD_MUTEX_INITIALIZER;
static char reports[16384];

/* Reports are kept, not printed: CTest fails a test that prints one. */
static VkBool32 VKAPI_CALL keep_report(VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                                       VkDebugUtilsMessageTypeFlagsEXT types,
                                       const VkDebugUtilsMessengerCallbackDataEXT *data, void *user) {
    (void)severity, (void)types, (void)user;
    pthread_mutex_lock(&report_lock);
    size_t used = strlen(reports);
    snprintf(reports + used, sizeof reports - used, "%s: %.500s\n", data->pMessageIdName, data->pMessage);
    pthread_mutex_unlock(&report_lock);
    return VK_FALSE;
}

bool raw_claim_report(const char *text) {
    pthread_mutex_lock(&report_lock);
    bool found = strstr(reports, text) != NULL;
    if (found) {
        reports[0] = 0;
    }
    pthread_mutex_unlock(&report_lock);
    return found;
}

int raw_end_test(void **state) {
    (void)state;
    if (raw.device) {
        vkDeviceWaitIdle(raw.device);
    }
    if (!reports[0]) {
        return 0;
    }
    fprintf(stderr, "Validation Error that the test did not expect:\n%s", reports);
    reports[0] = 0;
    return -1;
}

static void survey_loader(void) {
    static VkExtensionProperties extensions[MAX_LISTED];
    static VkLayerProperties layers[MAX_LISTED];
    uint32_t count = MAX_LISTED;
    expect_success(vkEnumerateInstanceExtensionProperties(NULL, &count, extensions));
    for (uint32_t i = 0; i < count; i++) {
        raw.has_headless_surfaces |= strcmp(extensions[i].extensionName, VK_EXT_HEADLESS_SURFACE_EXTENSION_NAME) == 0;
    }
    count = MAX_LISTED;
    expect_success(vkEnumerateInstanceLayerProperties(&count, layers));
    for (uint32_t i = 0; i < count; i++) {
        if (strcmp(layers[i].layerName, VALIDATION_LAYER) == 0) {
            raw.validation_version = layers[i].specVersion;
        }
    }
}

static void open_instance(void) {
    VkValidationFeaturesEXT checks = {.sType = VK_STRUCTURE_TYPE_VALIDATION_FEATURES_EXT,
                                      .enabledValidationFeatureCount = 1,
                                      .pEnabledValidationFeatures = (VkValidationFeatureEnableEXT[]){
                                          VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT}};
    const char *extensions[] = {VK_EXT_DEBUG_UTILS_EXTENSION_NAME, VK_KHR_SURFACE_EXTENSION_NAME,
                                VK_EXT_HEADLESS_SURFACE_EXTENSION_NAME};
    VkApplicationInfo application = {.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = VK_API_VERSION_1_3};
    VkInstanceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                 .pNext = &checks,
                                 .pApplicationInfo = &application,
                                 .enabledLayerCount = 1,
                                 .ppEnabledLayerNames = (const char *[]){VALIDATION_LAYER},
                                 .enabledExtensionCount = raw.has_headless_surfaces ? 3 : 1,
                                 .ppEnabledExtensionNames = extensions};
    expect_success(vkCreateInstance(&info, NULL, &raw.instance));

    VkDebugUtilsMessengerCreateInfoEXT messenger = {.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
                                                    .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT |
                                                                       VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
                                                    .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT,
                                                    .pfnUserCallback = keep_report};
    PFN_vkVoidFunction create = vkGetInstanceProcAddr(raw.instance, "vkCreateDebugUtilsMessengerEXT");
    expect_success(((PFN_vkCreateDebugUtilsMessengerEXT)create)(raw.instance, &messenger, NULL, &raw.messenger));
}

static void open_device(void) {
    assert_true(vkEnumeratePhysicalDevices(raw.instance, &(uint32_t){1}, &raw.adapter) >= VK_SUCCESS);
    VkQueueFamilyProperties families[RAW_MAX_FAMILIES];
    vkGetPhysicalDeviceQueueFamilyProperties(raw.adapter, &raw.family_count, NULL);
    raw.family_count = raw.family_count < RAW_MAX_FAMILIES ? raw.family_count : RAW_MAX_FAMILIES;
    vkGetPhysicalDeviceQueueFamilyProperties(raw.adapter, &raw.family_count, families);

    const float priority = 1;
    VkDeviceQueueCreateInfo queues[RAW_MAX_FAMILIES];
    for (uint32_t i = 0; i < raw.family_count; i++) {
        queues[i] = (VkDeviceQueueCreateInfo){.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                              .queueFamilyIndex = i,
                                              .queueCount = 1,
                                              .pQueuePriorities = &priority};
    }
    VkDeviceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                               .queueCreateInfoCount = raw.family_count,
                               .pQueueCreateInfos = queues,
                               .enabledExtensionCount = raw.has_headless_surfaces,
                               .ppEnabledExtensionNames = (const char *[]){VK_KHR_SWAPCHAIN_EXTENSION_NAME}};
    expect_success(vkCreateDevice(raw.adapter, &info, NULL, &raw.device));
    for (uint32_t i = 0; i < raw.family_count; i++) {
        vkGetDeviceQueue(raw.device, i, 0, &raw.queues[i]);
        VkCommandPoolCreateInfo pool = {.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, .queueFamilyIndex = i};
        expect_success(vkCreateCommandPool(raw.device, &pool, NULL, &raw.pools[i]));
    }
}

int raw_open(void **state) {
    (void)state;
    survey_loader();
    open_instance();
    open_device();
    return 0;
}

int raw_close(void **state) {
    for (uint32_t i = 0; raw.device && i < raw.family_count; i++) {
        vkDestroyCommandPool(raw.device, raw.pools[i], NULL);
    }
    vkDestroyDevice(raw.device, NULL);
    if (raw.messenger) {
        PFN_vkVoidFunction destroy = vkGetInstanceProcAddr(raw.instance, "vkDestroyDebugUtilsMessengerEXT");
        ((PFN_vkDestroyDebugUtilsMessengerEXT)destroy)(raw.instance, raw.messenger, NULL);
    }
    vkDestroyInstance(raw.instance, NULL);
    raw = (raw_context){0};
    return raw_end_test(state);
}

static VkDeviceMemory allocate(VkMemoryRequirements needs, VkMemoryPropertyFlags wanted) {
    VkPhysicalDeviceMemoryProperties properties;
    vkGetPhysicalDeviceMemoryProperties(raw.adapter, &properties);
    uint32_t type = 0;
    while (!(needs.memoryTypeBits >> type & 1) || (properties.memoryTypes[type].propertyFlags & wanted) != wanted) {
        assert_true(++type < properties.memoryTypeCount);
    }
    VkMemoryAllocateInfo info = {
        .sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, .allocationSize = needs.size, .memoryTypeIndex = type};
    VkDeviceMemory memory;
    expect_success(vkAllocateMemory(raw.device, &info, NULL, &memory));
    return memory;
}

raw_buffer raw_create_buffer(VkDeviceSize size, VkMemoryPropertyFlags wanted, VkDeviceMemory alias) {
    VkBufferCreateInfo info = {.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
                               .size = size,
                               .usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT |
                                        VK_BUFFER_USAGE_STORAGE_BUFFER_BIT,
                               .sharingMode = raw.family_count > 1 ? VK_SHARING_MODE_CONCURRENT : 0,
                               .queueFamilyIndexCount = raw.family_count,
                               .pQueueFamilyIndices = (uint32_t[RAW_MAX_FAMILIES]){0, 1, 2}};
    raw_buffer made = {0};
    expect_success(vkCreateBuffer(raw.device, &info, NULL, &made.buffer));
    VkMemoryRequirements needs;
    vkGetBufferMemoryRequirements(raw.device, made.buffer, &needs);
    made.memory = alias ? VK_NULL_HANDLE : allocate(needs, wanted);
    expect_success(vkBindBufferMemory(raw.device, made.buffer, alias ? alias : made.memory, 0));
    return made;
}

raw_image raw_create_image(uint32_t side, VkDeviceMemory alias) {
    VkImageCreateInfo info = {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                              .imageType = VK_IMAGE_TYPE_2D,
                              .format = VK_FORMAT_R8G8B8A8_UNORM,
                              .extent = {side, side, 1},
                              .mipLevels = 1,
                              .arrayLayers = 1,
                              .samples = VK_SAMPLE_COUNT_1_BIT,
                              .usage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT};
    raw_image made = {0};
    expect_success(vkCreateImage(raw.device, &info, NULL, &made.image));
    VkMemoryRequirements needs;
    vkGetImageMemoryRequirements(raw.device, made.image, &needs);
    made.memory = alias ? VK_NULL_HANDLE : allocate(needs, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT);
    expect_success(vkBindImageMemory(raw.device, made.image, alias ? alias : made.memory, 0));
    return made;
}

void raw_destroy_buffer(raw_buffer buffer) {
    vkDeviceWaitIdle(raw.device);
    vkDestroyBuffer(raw.device, buffer.buffer, NULL);
    vkFreeMemory(raw.device, buffer.memory, NULL);
}

void raw_destroy_image(raw_image image) {
    vkDeviceWaitIdle(raw.device);
    vkDestroyImage(raw.device, image.image, NULL);
    vkFreeMemory(raw.device, image.memory, NULL);
}

VkCommandBuffer raw_begin(uint32_t family) {
    VkCommandBufferAllocateInfo info = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
                                        .commandPool = raw.pools[family],
                                        .commandBufferCount = 1};
    VkCommandBuffer commands;
    expect_success(vkAllocateCommandBuffers(raw.device, &info, &commands));
    VkCommandBufferBeginInfo begin = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    expect_success(vkBeginCommandBuffer(commands, &begin));
    return commands;
}

VkResult raw_submit(uint32_t family, VkCommandBuffer commands) {
    expect_success(vkEndCommandBuffer(commands));
    VkSubmitInfo info = {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &commands};
    return vkQueueSubmit(raw.queues[family], 1, &info, VK_NULL_HANDLE);
}

void raw_make_general(VkCommandBuffer commands, VkImage image) {
    VkImageMemoryBarrier barrier = {.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                    .dstAccessMask = VK_ACCESS_TRANSFER_READ_BIT | VK_ACCESS_TRANSFER_WRITE_BIT,
                                    .newLayout = VK_IMAGE_LAYOUT_GENERAL,
                                    .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                    .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                    .image = image,
                                    .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_TRANSFER_BIT, VK_PIPELINE_STAGE_TRANSFER_BIT, 0, 0, NULL, 0, NULL,
                         1, &barrier);
}
