/* The faults layer does what layer/control.h says, on every driver, and validation stays silent through it. */
#include "layer/control.h"
#include "support/raw.h"

#define MIB (1u << 20)

static const test_layer *layer;

static int end_test(void **state) {
    layer->reset();
    return raw_end_test(state);
}

static VkResult try_fence(void) {
    VkFence fence = VK_NULL_HANDLE;
    VkFenceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
    VkResult result = vkCreateFence(raw.device, &info, NULL, &fence);
    vkDestroyFence(raw.device, fence, NULL);
    return result;
}

static VkResult submit_fill(raw_buffer buffer, uint32_t word) {
    VkCommandBuffer commands = raw_begin(0);
    vkCmdFillBuffer(commands, buffer.buffer, 0, VK_WHOLE_SIZE, word);
    return raw_submit(0, commands);
}

static uint32_t first_word(raw_buffer buffer) {
    void *data;
    vkDeviceWaitIdle(raw.device);
    expect_success(vkMapMemory(raw.device, buffer.memory, 0, VK_WHOLE_SIZE, 0, &data));
    uint32_t word = *(uint32_t *)data;
    vkUnmapMemory(raw.device, buffer.memory);
    return word;
}

static raw_buffer create_filled_buffer(uint32_t word) {
    raw_buffer buffer = raw_create_buffer(256, VK_MEMORY_PROPERTY_HOST_COHERENT_BIT, VK_NULL_HANDLE);
    expect_success(submit_fill(buffer, word));
    assert_int_equal(first_word(buffer), word);
    return buffer;
}

TEST(named_call_fails_only_at_its_turns) {
    assert_true(layer->fail_calls("vkCreateFence", 2, 2, VK_ERROR_OUT_OF_HOST_MEMORY));
    expect_success(try_fence());
    assert_null(layer->last_failed_call());
    expect_success(vkDeviceWaitIdle(raw.device));
    assert_int_equal(try_fence(), VK_ERROR_OUT_OF_HOST_MEMORY);
    assert_int_equal(try_fence(), VK_ERROR_OUT_OF_HOST_MEMORY);
    expect_success(try_fence());
    assert_string_equal(layer->last_failed_call(), "vkCreateFence");
}

TEST(nth_fallible_call_fails_whatever_it_is) {
    layer->reset();
    assert_true(layer->fail_calls(NULL, 3, 1, VK_ERROR_OUT_OF_DEVICE_MEMORY));
    expect_success(try_fence());
    expect_success(try_fence());
    assert_int_equal(vkQueueWaitIdle(raw.queues[0]), VK_ERROR_OUT_OF_DEVICE_MEMORY);
    assert_int_equal(layer->counts().fallible_calls, 3);
}

TEST(unknown_names_are_refused) {
    assert_false(layer->fail_calls("vkCreateFences", 1, 1, VK_ERROR_UNKNOWN));
    assert_true(layer->calls("vkCreateFenc") == UINT64_MAX);
}

TEST(failed_allocation_zeroes_its_handles) {
    VkCommandBuffer commands[2] = {raw_begin(0), raw_begin(0)};
    VkCommandBufferAllocateInfo info = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, .commandPool = raw.pools[0], .commandBufferCount = 2};
    layer->fail_calls("vkAllocateCommandBuffers", 1, 1, VK_ERROR_OUT_OF_HOST_MEMORY);
    assert_int_equal(vkAllocateCommandBuffers(raw.device, &info, commands), VK_ERROR_OUT_OF_HOST_MEMORY);
    assert_null(commands[1]);
}

TEST(failed_submit_has_no_effect) {
    raw_buffer buffer = create_filled_buffer(1);
    layer->fail_calls("vkQueueSubmit", 1, 1, VK_ERROR_OUT_OF_HOST_MEMORY);
    assert_int_equal(submit_fill(buffer, 2), VK_ERROR_OUT_OF_HOST_MEMORY);
    assert_int_equal(first_word(buffer), 1);
    raw_destroy_buffer(buffer);
}

TEST(dropped_commands_do_nothing) {
    raw_buffer buffer = create_filled_buffer(1);
    layer->drop_commands(true);
    expect_success(submit_fill(buffer, 2));
    assert_int_equal(first_word(buffer), 1);
    raw_destroy_buffer(buffer);
}

TEST(calls_objects_and_memory_are_counted) {
    layer->reset();
    test_layer_counts before = layer->counts();
    raw_buffer buffer = raw_create_buffer(MIB, 0, VK_NULL_HANDLE);
    test_layer_counts during = layer->counts();
    raw_destroy_buffer(buffer);
    test_layer_counts after = layer->counts();

    assert_int_equal(during.live_objects, before.live_objects + 2);
    assert_int_equal(during.live_allocations, before.live_allocations + 1);
    assert_in_range(during.live_bytes - before.live_bytes, MIB, MIB + 4096);
    assert_int_equal(after.live_objects, before.live_objects);
    assert_int_equal(after.live_bytes, before.live_bytes);
    assert_int_equal(after.peak_bytes, during.live_bytes);
    assert_int_equal(after.objects_made, 2);
    assert_int_equal(layer->calls("vkCreateBuffer"), 1);
    assert_int_equal(layer->calls("vkCreateBufferView"), 0);
    assert_int_equal(layer->calls("vkBind*"), 1);
}

TEST(small_heap_fills_up_and_frees_again) {
    layer->limit_device_heap(3 * MIB);
    VkPhysicalDeviceMemoryProperties properties;
    vkGetPhysicalDeviceMemoryProperties(raw.adapter, &properties);
    VkMemoryAllocateInfo info = {.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, .allocationSize = 2 * MIB};
    while (!(properties.memoryTypes[info.memoryTypeIndex].propertyFlags & VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT)) {
        info.memoryTypeIndex++;
    }
    assert_int_equal(properties.memoryHeaps[properties.memoryTypes[info.memoryTypeIndex].heapIndex].size, 3 * MIB);

    VkDeviceMemory first, second;
    expect_success(vkAllocateMemory(raw.device, &info, NULL, &first));
    assert_int_equal(vkAllocateMemory(raw.device, &info, NULL, &second), VK_ERROR_OUT_OF_DEVICE_MEMORY);
    vkFreeMemory(raw.device, first, NULL);
    expect_success(vkAllocateMemory(raw.device, &info, NULL, &second));
    vkFreeMemory(raw.device, second, NULL);
}

TEST(lost_device_stays_lost_and_can_be_torn_down) {
    raw_buffer buffer = create_filled_buffer(1);
    expect_success(submit_fill(buffer, 2));
    layer->fail_calls(NULL, 1, 1, VK_ERROR_DEVICE_LOST);
    expect_success(try_fence());
    assert_int_equal(submit_fill(buffer, 3), VK_ERROR_DEVICE_LOST);
    layer->reset();
    assert_int_equal(vkQueueWaitIdle(raw.queues[0]), VK_ERROR_DEVICE_LOST);
    raw_destroy_buffer(buffer);
    assert_int_equal(raw_close(NULL), 0);
    assert_int_equal(layer->counts().live_objects, 0);

    raw_open(NULL);
    expect_success(vkDeviceWaitIdle(raw.device));
    layer->lose_devices();
    assert_int_equal(vkDeviceWaitIdle(raw.device), VK_ERROR_DEVICE_LOST);
}

static VkSurfaceKHR create_surface(void) {
    if (!raw.has_headless_surfaces) {
        skip();
    }
    VkHeadlessSurfaceCreateInfoEXT info = {.sType = VK_STRUCTURE_TYPE_HEADLESS_SURFACE_CREATE_INFO_EXT};
    PFN_vkVoidFunction create = vkGetInstanceProcAddr(raw.instance, "vkCreateHeadlessSurfaceEXT");
    VkSurfaceKHR surface;
    expect_success(((PFN_vkCreateHeadlessSurfaceEXT)create)(raw.instance, &info, NULL, &surface));
    return surface;
}

TEST(surface_can_be_minimized_and_lost) {
    VkSurfaceKHR surface = create_surface();
    VkSurfaceCapabilitiesKHR capabilities;
    layer->set_surface_extent(0, 0);
    expect_success(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(raw.adapter, surface, &capabilities));
    assert_int_equal(capabilities.currentExtent.width | capabilities.maxImageExtent.height, 0);
    layer->lose_surfaces(true);
    assert_int_equal(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(raw.adapter, surface, &capabilities),
                     VK_ERROR_SURFACE_LOST_KHR);
    layer->reset();
    expect_success(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(raw.adapter, surface, &capabilities));
    assert_int_not_equal(capabilities.maxImageExtent.height, 0);
    vkDestroySurfaceKHR(raw.instance, surface, NULL);
}

static VkSwapchainKHR create_swapchain(VkSurfaceKHR surface) {
    VkSurfaceCapabilitiesKHR capabilities;
    expect_success(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(raw.adapter, surface, &capabilities));
    VkSwapchainCreateInfoKHR info = {.sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
                                     .surface = surface,
                                     .minImageCount = capabilities.minImageCount,
                                     .imageFormat = VK_FORMAT_B8G8R8A8_UNORM,
                                     .imageExtent = {16, 16},
                                     .imageArrayLayers = 1,
                                     .imageUsage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT,
                                     .preTransform = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
                                     .compositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR,
                                     .presentMode = VK_PRESENT_MODE_FIFO_KHR};
    VkSwapchainKHR swapchain;
    expect_success(vkCreateSwapchainKHR(raw.device, &info, NULL, &swapchain));
    return swapchain;
}

static void make_presentable(VkSwapchainKHR swapchain, uint32_t index) {
    VkImage images[16];
    uint32_t count;
    expect_success(vkGetSwapchainImagesKHR(raw.device, swapchain, &count, NULL));
    assert_in_range(count, 1, 16);
    expect_success(vkGetSwapchainImagesKHR(raw.device, swapchain, &count, images));
    VkImageMemoryBarrier barrier = {.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                    .newLayout = VK_IMAGE_LAYOUT_PRESENT_SRC_KHR,
                                    .image = images[index],
                                    .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
    VkCommandBuffer commands = raw_begin(0);
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0, NULL,
                         0, NULL, 1, &barrier);
    expect_success(raw_submit(0, commands));
    expect_success(vkDeviceWaitIdle(raw.device));
}

/* More rounds than there are images: were the rejected presents not made, the acquires would run dry. */
TEST(suboptimal_acquire_and_out_of_date_present_still_do_their_work) {
    VkSurfaceKHR surface = create_surface();
    VkSwapchainKHR swapchain = create_swapchain(surface);
    VkFence fence;
    VkFenceCreateInfo fence_info = {.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
    expect_success(vkCreateFence(raw.device, &fence_info, NULL, &fence));
    uint32_t index;
    layer->fail_calls("vkAcquireNextImageKHR", 1, 1, VK_ERROR_OUT_OF_DATE_KHR);
    assert_int_equal(vkAcquireNextImageKHR(raw.device, swapchain, 0, NULL, fence, &index), VK_ERROR_OUT_OF_DATE_KHR);
    assert_int_equal(vkGetFenceStatus(raw.device, fence), VK_NOT_READY);

    layer->fail_calls("vkAcquireNextImageKHR", 1, TEST_LAYER_ALWAYS, VK_SUBOPTIMAL_KHR);
    layer->fail_calls("vkQueuePresentKHR", 1, TEST_LAYER_ALWAYS, VK_ERROR_OUT_OF_DATE_KHR);
    for (int round = 0; round < 10; round++) {
        assert_int_equal(vkAcquireNextImageKHR(raw.device, swapchain, UINT64_MAX, NULL, fence, &index),
                         VK_SUBOPTIMAL_KHR);
        expect_success(vkWaitForFences(raw.device, 1, &fence, VK_TRUE, UINT64_MAX));
        expect_success(vkResetFences(raw.device, 1, &fence));
        make_presentable(swapchain, index);
        VkResult each;
        VkPresentInfoKHR present = {.sType = VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
                                    .swapchainCount = 1,
                                    .pSwapchains = &swapchain,
                                    .pImageIndices = &index,
                                    .pResults = &each};
        assert_int_equal(vkQueuePresentKHR(raw.queues[0], &present), VK_ERROR_OUT_OF_DATE_KHR);
        assert_int_equal(each, VK_ERROR_OUT_OF_DATE_KHR);
    }
    vkDeviceWaitIdle(raw.device);
    vkDestroyFence(raw.device, fence, NULL);
    vkDestroySwapchainKHR(raw.device, swapchain, NULL);
    vkDestroySurfaceKHR(raw.instance, surface, NULL);
}

int main(void) {
    layer = test_layer_get();
    if (!layer) {
        print_error("start this with ./dev on --layer\n");
        return 1;
    }
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(named_call_fails_only_at_its_turns, end_test),
        cmocka_unit_test_teardown(nth_fallible_call_fails_whatever_it_is, end_test),
        cmocka_unit_test_teardown(unknown_names_are_refused, end_test),
        cmocka_unit_test_teardown(failed_allocation_zeroes_its_handles, end_test),
        cmocka_unit_test_teardown(failed_submit_has_no_effect, end_test),
        cmocka_unit_test_teardown(dropped_commands_do_nothing, end_test),
        cmocka_unit_test_teardown(calls_objects_and_memory_are_counted, end_test),
        cmocka_unit_test_teardown(small_heap_fills_up_and_frees_again, end_test),
        cmocka_unit_test_teardown(surface_can_be_minimized_and_lost, end_test),
        cmocka_unit_test_teardown(suboptimal_acquire_and_out_of_date_present_still_do_their_work, end_test),
        cmocka_unit_test_teardown(lost_device_stays_lost_and_can_be_torn_down, end_test),
    };
    return cmocka_run_group_tests(tests, raw_open, raw_close);
}
