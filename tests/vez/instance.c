/* Instances, adapters and devices. */
#include "suite.h"

static const char retired[] = "VK_LAYER_LUNARG_standard_validation";

static bool has_layer(const VkLayerProperties *layers, uint32_t count, const char *name) {
    while (count > 0 && strcmp(layers[count - 1].layerName, name) != 0) {
        count--;
    }
    return count > 0;
}

VEZ_TEST(the_retired_validation_layer_is_listed_and_means_todays) {
    VkLayerProperties layers[64];
    uint32_t count = 0, native = 0;
    expect_success(vkEnumerateInstanceLayerProperties(&native, NULL));
    expect_success(vezEnumerateInstanceLayerProperties(&count, NULL));
    assert_int_equal(count, native + 1);
    assert_int_equal(vezEnumerateInstanceLayerProperties(&native, layers), VK_INCOMPLETE);
    expect_success(vezEnumerateInstanceLayerProperties(&count, layers));
    assert_true(has_layer(layers, count, retired));

    expect_success(vkEnumerateInstanceExtensionProperties("VK_LAYER_KHRONOS_validation", &native, NULL));
    expect_success(vezEnumerateInstanceExtensionProperties(retired, &count, NULL));
    assert_true(count > 0 && count == native);

    count = 64;
    expect_success(vezEnumerateDeviceLayerProperties(adapter, &count, layers));
    assert_true(has_layer(layers, count, "VK_LAYER_KHRONOS_validation"));
}

VEZ_TEST(a_missing_layer_or_extension_fails_as_in_vulkan) {
    const char *missing = "VK_TUFF_missing";
    VkInstance no_instance = VK_NULL_HANDLE;
    VkDevice no_device = VK_NULL_HANDLE;
    assert_int_equal(
        vezCreateInstance(&(VezInstanceCreateInfo){.enabledLayerCount = 1, .ppEnabledLayerNames = &missing},
                          &no_instance),
        VK_ERROR_LAYER_NOT_PRESENT);
    assert_int_equal(
        vezCreateDevice(adapter,
                        &(VezDeviceCreateInfo){.enabledExtensionCount = 1, .ppEnabledExtensionNames = &missing},
                        &no_device),
        VK_ERROR_EXTENSION_NOT_PRESENT);
    assert_true(!no_instance && !no_device);
}

VEZ_TEST(an_adapter_says_what_it_says_to_vulkan) {
    VkPhysicalDeviceProperties ours = {0}, theirs = {0};
    vezGetPhysicalDeviceProperties(adapter, &ours);
    vkGetPhysicalDeviceProperties(adapter, &theirs);
    assert_string_equal(ours.deviceName, theirs.deviceName);

    VkFormatProperties format = {0};
    vezGetPhysicalDeviceFormatProperties(adapter, RGBA8, &format);
    assert_true(format.optimalTilingFeatures & VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BIT);

    VkImageFormatProperties image = {0};
    expect_success(vezGetPhysicalDeviceImageFormatProperties(adapter, RGBA8, VK_IMAGE_TYPE_1D, VK_IMAGE_TILING_OPTIMAL,
                                                             VK_IMAGE_USAGE_SAMPLED_BIT, 0, &image));
    assert_true(image.maxExtent.width >= 4096 && image.maxExtent.height == 1);

    VkExtensionProperties first;
    assert_int_equal(vezEnumerateDeviceExtensionProperties(adapter, NULL, &(uint32_t){1}, &first), VK_INCOMPLETE);
    assert_true(vezGetPhysicalDeviceExtensionSupport(adapter, first.extensionName));
    assert_false(vezGetPhysicalDeviceExtensionSupport(adapter, "VK_TUFF_missing"));
}

VEZ_TEST(a_device_has_every_feature_of_its_adapter) {
    assert_true(features.robustBufferAccess);
    assert_memory_equal(&features, &tuff_get_device_info(tuff_get_vez_device(device))->vulkan_features,
                        sizeof features);
}

static VkQueue native_queue(uint32_t family, uint32_t index) {
    VkQueue native;
    vkGetDeviceQueue(device, family, index, &native);
    return native;
}

VEZ_TEST(every_queue_is_the_native_one_and_each_role_takes_the_narrowest_family) {
    VkQueueFamilyProperties families[16];
    uint32_t count = 0;
    VkQueue found;
    vezGetPhysicalDeviceQueueFamilyProperties(adapter, &count, NULL);
    assert_in_range(count, 1, 16);
    vezGetPhysicalDeviceQueueFamilyProperties(adapter, &count, families);
    for (uint32_t family = 0; family < count; family++) {
        // A family that only binds sparse memory or codes video takes no V-EZ command, and is not opened.
        bool is_open =
            families[family].queueFlags & (VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT);
        for (uint32_t i = 0; i <= families[family].queueCount; i++) {
            vezGetDeviceQueue(device, family, i, &found);
            assert_ptr_equal(found, is_open && i < families[family].queueCount ? native_queue(family, i) : NULL);
        }
    }
    // AMD's cards have a family for compute, and none for transfers alone.
    bool apart = test_driver_is("discrete"), has_compute = apart || test_driver_is("radeon");
    assert_ptr_equal(queue, native_queue(0, 0));
    vezGetDeviceComputeQueue(device, 0, &found);
    assert_ptr_equal(found, native_queue(has_compute ? 1 : 0, 0));
    vezGetDeviceTransferQueue(device, 0, &found);
    assert_ptr_equal(found, native_queue(apart ? 2 : has_compute, 0));
    vezGetDeviceTransferQueue(device, 1, &found);
    assert_ptr_equal(found, has_compute ? native_queue(1, 1) : NULL);
}

VEZ_TEST(a_second_device_has_its_own_objects_and_takes_them_with_it) {
    int64_t before = live_objects();
    VkDevice other;
    VkBuffer buffer;
    VkEvent event;
    expect_success(vezCreateDevice(adapter, &(VezDeviceCreateInfo){0}, &other));
    expect_success(vezCreateBuffer(other, VEZ_MEMORY_NO_ALLOCATION, &(VezBufferCreateInfo){.size = 4}, &buffer));
    expect_success(vezCreateEvent(other, &event));
    assert_int_equal(vezBufferSubData(device, buffer, 0, 4, "four"), VK_INCOMPLETE);
    expect_mistake(TUFF_ERROR_HANDLE, "vezBufferSubData()", "buffer", "this device");
    vezDestroyDevice(other);
    assert_int_equal(live_objects(), before);
    assert_int_equal(vezDeviceWaitIdle(other), VK_INCOMPLETE);
}

VEZ_TEST(null_handles_and_pointers_are_refused) {
    assert_int_equal(vezCreateInstance(NULL, NULL), VK_INCOMPLETE);
    assert_int_equal(vezCreateDevice(NULL, &(VezDeviceCreateInfo){0}, &(VkDevice){0}), VK_INCOMPLETE);
    assert_int_equal(vezCreateBuffer(device, 0, NULL, &(VkBuffer){0}), VK_INCOMPLETE);
    assert_int_equal(vezCreateImage(NULL, 0, &(VezImageCreateInfo){0}, &(VkImage){0}), VK_INCOMPLETE);
    assert_int_equal(vezCreateImageView(device, &(VezImageViewCreateInfo){0}, &(VkImageView){0}), VK_INCOMPLETE);
    assert_int_equal(vezCreateShaderModule(device, &(VezShaderModuleCreateInfo){0}, &(VkShaderModule){0}),
                     VK_INCOMPLETE);
    assert_int_equal(vezQueueSubmit(NULL, 0, NULL, NULL), VK_INCOMPLETE);
    assert_int_equal(vezQueueSubmit(queue, 1, &(VezSubmitInfo){.commandBufferCount = 1}, NULL), VK_INCOMPLETE);
    assert_int_equal(vezQueuePresent(queue, &(VezPresentInfo){.swapchainCount = 1}), VK_INCOMPLETE);
    assert_int_equal(vezWaitForFences(device, 1, &(VkFence){0}, VK_TRUE, 0), VK_INCOMPLETE);
    assert_int_equal(vezBeginCommandBuffer(NULL, 0), VK_INCOMPLETE);
    tuff_get_last_error(tuff_get_vez_device(device), NULL);

    vezCmdDraw(3, 1, 0, 0);
    vezCmdSetLineWidth(2);
    vezCmdFillBuffer(VK_NULL_HANDLE, 0, 4, 0);
    vezDestroyBuffer(device, VK_NULL_HANDLE);
    assert_int_equal(vezEndCommandBuffer(), VK_INCOMPLETE);
    assert_int_equal(tuff_get_last_error(tuff_get_vez_device(device), NULL), TUFF_OK);
}

VEZ_TEST(destroying_an_object_ends_its_native_one_and_its_handle) {
    VkImage image = make_image((VezImageCreateInfo){0});
    VkBuffer buffer = make_buffer(4, NULL);
    expect_success(vezDeviceWaitIdle(device));
    int64_t before = live_objects();
    VkImageView view = make_view(image, RGBA8);
    VkSampler sampler = make_sampler(VK_FILTER_LINEAR);
    VkShaderModule shader = make_shader(VK_SHADER_STAGE_COMPUTE_BIT, "void main() {}");
    VkBufferView texels;
    expect_success(vezCreateBufferView(
        device, &(VezBufferViewCreateInfo){.buffer = buffer, .format = RGBA8, .range = 4}, &texels));
    assert_int_equal(live_objects(), before + 4);
    assert_ptr_equal(tuff_get_native_sampler(tuff_get_vez_device(device), tuff_get_vez_sampler(device, sampler)),
                     sampler);
    vezDestroyImageView(device, view);
    vezDestroySampler(device, sampler);
    vezDestroyShaderModule(device, shader);
    vezDestroyBufferView(device, texels);
    assert_int_equal(live_objects(), before);
    vezDestroyBuffer(device, buffer);
    assert_int_equal(live_objects(), before - 1);
    vezDestroyImage(device, image);
    assert_true(live_objects() < before - 1);
    vezDestroyImage(device, image);
    expect_mistake(TUFF_ERROR_HANDLE, "vezDestroyImage()", "destroyed");
}
