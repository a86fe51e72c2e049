/* A validated Vulkan device with no Tuff in it, for tests of the layers. A Vulkan failure fails the test. */
#ifndef TUFF_TESTS_SUPPORT_RAW_H
#define TUFF_TESTS_SUPPORT_RAW_H

#include <stdbool.h>
#include <vulkan/vulkan_core.h>

#include "unit.h"

#define RAW_MAX_FAMILIES 3

#define expect_success(result) assert_int_equal(result, VK_SUCCESS)

/* It has one queue and one command pool in each of the first families. */
typedef struct raw_context {
    VkInstance instance;
    VkDebugUtilsMessengerEXT messenger;
    VkPhysicalDevice adapter;
    VkDevice device;
    uint32_t family_count;
    VkQueue queues[RAW_MAX_FAMILIES];
    VkCommandPool pools[RAW_MAX_FAMILIES];
    bool has_headless_surfaces;
    uint32_t validation_version;
} raw_context;

typedef struct raw_buffer {
    VkBuffer buffer;
    VkDeviceMemory memory;
} raw_buffer;

typedef struct raw_image {
    VkImage image;
    VkDeviceMemory memory;
} raw_image;

extern raw_context raw;

/* cmocka fixtures: the first two for a group, the last after each test. It fails if a report went unclaimed. */
int raw_open(void **state);
int raw_close(void **state);
int raw_end_test(void **state);

#define raw_test(function) cmocka_unit_test_teardown(function, raw_end_test)

/* Returns whether validation has reported a message whose id has `text`, and forgets every message if so. */
bool raw_claim_report(const char *text);

/* Each is bound to `alias`, which it does not own, or else to new memory. An image is a square of RGBA8. */
raw_buffer raw_create_buffer(VkDeviceSize size, VkMemoryPropertyFlags wanted, VkDeviceMemory alias);
raw_image raw_create_image(uint32_t side, VkDeviceMemory alias);

/* Each first waits for the device. */
void raw_destroy_buffer(raw_buffer buffer);
void raw_destroy_image(raw_image image);

VkCommandBuffer raw_begin(uint32_t family);

/* Ends and submits, and does not wait. */
VkResult raw_submit(uint32_t family, VkCommandBuffer commands);

/* Records a barrier for transfers that discards the image and makes its layout GENERAL. */
void raw_make_general(VkCommandBuffer commands, VkImage image);

#endif
