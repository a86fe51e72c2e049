/* Choosing an adapter, making a device and adopting one. Most use test_device's instance, since a new one is slow. */
#include "layer/control.h"
#include "support/suite.h"

#include "device/device.h"

#include <ctype.h>
#include <stdio.h>

static tuff_device_desc on_shared_instance(void) {
    return (tuff_device_desc){.adopt.instance = tuff_get_native_device(test_device).instance, .log = test_log_hook()};
}

static tuff_adapter_info judge(const tuff_device_desc *desc) {
    tuff_adapter_info adapters[16];
    uint32_t index = tuff_get_device_info(test_device)->adapter_index;
    assert_in_range(tuff_list_adapters(desc, adapters, 16, NULL), index + 1, 16);
    return adapters[index];
}

#define expect_refusal(desc, wanted, ...)                \
    do {                                                 \
        tuff_error refusal;                              \
        assert_null(tuff_create_device(desc, &refusal)); \
        assert_int_equal(refusal.code, wanted);          \
        expect_text(refusal.message, __VA_ARGS__);       \
    } while (0)

GPU_TEST(an_adapter_is_steered_by_index_by_name_and_by_the_environment) {
    const tuff_device_info *info = tuff_get_device_info(test_device);
    char index[16], shouted[8] = {0};
    snprintf(index, sizeof index, "%u", info->adapter_index);
    for (size_t i = 0; i < 6; i++) {
        shouted[i] = (char)toupper(info->properties.deviceName[i + 1]);
    }
    tuff_device_desc desc = on_shared_instance();
    desc.adapter = index;
    assert_true(judge(&desc).chosen);
    desc.adapter = shouted;
    assert_true(judge(&desc).chosen);
    desc.adapter = "63";
    assert_false(judge(&desc).chosen);
    expect_refusal(&desc, TUFF_ERROR_NO_DEVICE, "\"63\"", info->properties.deviceName, "not the one asked for");

    setenv("TUFF_DEVICE", "no such card", 1);
    desc.adapter = index;
    bool overridden = judge(&desc).chosen;
    desc.adapter = NULL;
    tuff_error error;
    tuff_device *device = tuff_create_device(&desc, &error);
    unsetenv("TUFF_DEVICE");
    assert_true(overridden);
    assert_null(device);
    expect_text(error.message, "TUFF_DEVICE=\"no such card\"");
}

GPU_TEST(the_error_says_all_that_an_adapter_lacks) {
    const tuff_device_info *info = tuff_get_device_info(test_device);
    const VkPhysicalDeviceFragmentDensityMapFeaturesEXT density = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FRAGMENT_DENSITY_MAP_FEATURES_EXT, .fragmentDensityMap = VK_TRUE};
    const VkPhysicalDeviceProtectedMemoryFeatures protection = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROTECTED_MEMORY_FEATURES,
        .pNext = (void *)&density,
        .protectedMemory = VK_TRUE};
    tuff_device_desc desc = on_shared_instance();
    desc.device_extensions = (const char *[]){"VK_TUFF_imaginary"};
    desc.device_extension_count = 1;
    desc.feature_chain = &protection;
    desc.required_features = TUFF_FEATURE_SWAPCHAIN; // Tuff cannot know that an adopted instance has surfaces.
    expect_refusal(&desc, TUFF_ERROR_NO_DEVICE, info->properties.deviceName, "VK_TUFF_imaginary",
                   "feature 10 of VkPhysicalDeviceVulkan11Features", "swapchains");
    if (!test_driver_is("adreno")) { // It has density maps.
        expect_text(judge(&desc).lacks, "sType 1000218000");
    }
    expect_text(judge(&desc).lacks, "VK_TUFF_imaginary");
}

GPU_TEST(a_bad_description_is_refused_by_name) {
    const char *const none[] = {NULL}, *const imaginary[] = {"VK_TUFF_imaginary"};
    const tuff_allocator half = {.allocate = test_counting_allocator(NULL).allocate};
    const tuff_native_device native = tuff_get_native_device(test_device);
    const struct {
        tuff_device_desc desc;
        tuff_result code;
        const char *text;
    } cases[] = {
        {{.allocator = half}, TUFF_ERROR_ARGUMENT, "`release`"},
        {{.layers = none, .layer_count = 1}, TUFF_ERROR_ARGUMENT, "`layers`"},
        {{.device_extension_count = 1}, TUFF_ERROR_ARGUMENT, "`device_extensions`"},
        {{.layers = imaginary, .layer_count = 1}, TUFF_ERROR_UNSUPPORTED, "layer VK_TUFF_imaginary"},
        {{.instance_extensions = imaginary, .instance_extension_count = 1},
         TUFF_ERROR_UNSUPPORTED,
         "extension VK_TUFF_imaginary"},
        {{.required_features = 4, .disabled_features = 4}, TUFF_ERROR_ARGUMENT, "`disabled_features`"},
        {{.adopt = {.device = native.device}}, TUFF_ERROR_ARGUMENT, "`instance`"},
        {{.adopt = {native.instance, native.adapter, native.device}}, TUFF_ERROR_ARGUMENT, "`device_info`"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        expect_refusal(&cases[i].desc, cases[i].code, cases[i].text);
    }
}

GPU_TEST(a_feature_chain_is_merged_and_disabled_features_stay_off) {
    // Read-only memory shows that the chain is not relinked. Validation refuses the last struct beside Tuff's own.
    static const VkPhysicalDeviceImageRobustnessFeatures images = {
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_IMAGE_ROBUSTNESS_FEATURES, NULL, VK_TRUE};
    static const VkPhysicalDeviceCustomBorderColorFeaturesEXT borders = {
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_CUSTOM_BORDER_COLOR_FEATURES_EXT, (void *)&images, VK_TRUE};
    static const VkPhysicalDeviceFeatures2 core = {
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, (void *)&borders, {.robustBufferAccess = VK_TRUE}};
    tuff_device_desc desc = on_shared_instance();
    desc.feature_chain = &core;
    desc.device_extensions = (const char *[]){VK_EXT_CUSTOM_BORDER_COLOR_EXTENSION_NAME};
    desc.device_extension_count = 1;
    desc.disabled_features = TUFF_FEATURE_DEVICE_ADDRESS | TUFF_FEATURE_WIREFRAME | TUFF_FEATURE_PUSH_DESCRIPTORS;
    tuff_device *device = test_create_device(&desc);
    assert_false(test_device->info.vulkan_features.robustBufferAccess || test_device->features.v13.robustImageAccess);
    assert_true(device->info.vulkan_features.robustBufferAccess && device->features.v13.robustImageAccess);
    assert_false(device->info.features &
                 (desc.disabled_features | TUFF_FEATURE_ACCELERATION_STRUCTURES | TUFF_FEATURE_RAY_QUERIES));
    assert_false(device->info.vulkan_features.fillModeNonSolid || device->vk.CmdPushDescriptorSetKHR);
    assert_false(device->queues[0].accesses & (TUFF_ACCESS_ACCEL_BUILD_RW | TUFF_ACCESS_RAY_TRACING_READ));

    // Validation takes this sampler only if the struct that Tuff does not know reached the driver.
    const VkSamplerCustomBorderColorCreateInfoEXT color = {
        .sType = VK_STRUCTURE_TYPE_SAMPLER_CUSTOM_BORDER_COLOR_CREATE_INFO_EXT, .format = VK_FORMAT_R8G8B8A8_UNORM};
    const VkSamplerCreateInfo info = {.sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
                                      .pNext = &color,
                                      .borderColor = VK_BORDER_COLOR_FLOAT_CUSTOM_EXT};
    VkSampler sampler;
    assert_int_equal(vkCreateSampler(device->handle, &info, NULL, &sampler), VK_SUCCESS);
    vkDestroySampler(device->handle, sampler, NULL);

    tuff_create_buffer(device, &(tuff_buffer_desc){.size = 4, .usage = VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT});
    expect_device_error(device, TUFF_ERROR_UNSUPPORTED, "device addresses");
    tuff_destroy_device(device);
}

GPU_TEST(debug_switches_come_from_the_environment_and_an_unknown_one_warns) {
    const char *before = getenv("TUFF_DEBUG");
    char kept[256];
    snprintf(kept, sizeof kept, "%s", before ? before : "");
    setenv("TUFF_DEBUG", "No_Alias, poison,,no_ailas one_queue", 1);
    tuff_device_desc desc = on_shared_instance();
    desc.debug = TUFF_DEBUG_NO_CULL;
    desc.all_queues = true;
    tuff_device *device = test_create_device(&desc);
    setenv("TUFF_DEBUG", kept, 1);
    assert_int_equal(device->info.debug,
                     TUFF_DEBUG_NO_CULL | TUFF_DEBUG_NO_ALIAS | TUFF_DEBUG_POISON | TUFF_DEBUG_ONE_QUEUE);
    assert_int_equal(test_count_warnings(NULL), 1);
    assert_int_equal(test_count_warnings("\"no_ailas\""), 1);
    assert_int_equal(tuff_get_native_queue(device, TUFF_QUEUE_TRANSFER).family,
                     tuff_get_native_queue(device, TUFF_QUEUE_ANY).family);
    if (test_driver_is("discrete")) {
        assert_int_equal(device->queue_count, 5);
        assert_int_equal(tuff_get_native_queue(device, tuff_queue_at(1, 1)).index, 1);
    }
    tuff_destroy_device(device);
}

GPU_TEST(each_role_has_its_family_or_falls_back) {
    bool apart = test_driver_is("discrete");
    assert_true(tuff_get_native_queue(test_device, TUFF_QUEUE_GRAPHICS).flags & VK_QUEUE_GRAPHICS_BIT);
    assert_true(tuff_get_native_queue(test_device, TUFF_QUEUE_COMPUTE).flags & VK_QUEUE_COMPUTE_BIT);
    if (apart) {
        assert_int_equal(tuff_get_native_queue(test_device, TUFF_QUEUE_COMPUTE).family, 1);
        assert_int_equal(tuff_get_native_queue(test_device, TUFF_QUEUE_TRANSFER).family, 2);
    }
    assert_null(tuff_get_native_queue(test_device, tuff_queue_at(0, 1)).queue);
    expect_error(TUFF_ERROR_ARGUMENT, "queue 1 of family 0", "all_queues");
    assert_null(tuff_get_native_queue(test_device, tuff_queue_at(1u << 16, 1u << 16)).queue);
    assert_int_equal(tuff_lock_queue(test_device, 9), TUFF_ERROR_ARGUMENT);
    expect_error(TUFF_ERROR_ARGUMENT, "9 is no queue");
}

GPU_TEST(the_queues_that_are_listed_are_those_that_were_opened) {
    tuff_native_queue queues[TUFF_MAX_QUEUES] = {0};
    uint32_t count = tuff_list_queues(test_device, queues, 1);
    assert_null(queues[1].queue);
    assert_int_equal(tuff_list_queues(test_device, queues, TUFF_MAX_QUEUES), count);
    assert_ptr_equal(queues[0].queue, tuff_get_native_queue(test_device, TUFF_QUEUE_GRAPHICS).queue);
    if (test_driver_is("discrete")) {
        assert_int_equal(count, 3);
        assert_ptr_equal(queues[2].queue, tuff_get_native_queue(test_device, TUFF_QUEUE_TRANSFER).queue);
    }
    assert_int_equal(tuff_list_queues(NULL, queues, 1), 0);
}

GPU_TEST(misusing_a_queue_lock_is_an_error_and_no_deadlock) {
    assert_int_equal(tuff_unlock_queue(test_device, TUFF_QUEUE_GRAPHICS), TUFF_ERROR_STATE);
    expect_error(TUFF_ERROR_STATE, "has not locked");
    expect_ok(tuff_lock_queue(test_device, TUFF_QUEUE_GRAPHICS));
    tuff_result again = tuff_lock_queue(test_device, TUFF_QUEUE_GRAPHICS);
    tuff_unlock_queue(test_device, TUFF_QUEUE_GRAPHICS);
    assert_int_equal(again, TUFF_ERROR_STATE);
    expect_error(TUFF_ERROR_STATE, "tuff_unlock_queue()");
}

GPU_TEST(an_adopted_device_has_only_what_it_was_made_with_and_outlives_tuff) {
    VkPhysicalDeviceVulkan13Features v13 = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES,
                                            .synchronization2 = VK_TRUE,
                                            .dynamicRendering = VK_TRUE,
                                            .maintenance4 = VK_TRUE};
    VkPhysicalDeviceSeparateDepthStencilLayoutsFeatures layouts = {
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SEPARATE_DEPTH_STENCIL_LAYOUTS_FEATURES, &v13, VK_TRUE};
    VkPhysicalDeviceTimelineSemaphoreFeatures timelines = {
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TIMELINE_SEMAPHORE_FEATURES, &layouts, VK_TRUE};
    const VkDeviceQueueCreateInfo queue = {.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                           .queueFamilyIndex = test_device->queues[0].family,
                                           .queueCount = 1,
                                           .pQueuePriorities = &(float){1}};
    const VkDeviceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                     .pNext = &timelines,
                                     .queueCreateInfoCount = 1,
                                     .pQueueCreateInfos = &queue,
                                     .pEnabledFeatures = &(VkPhysicalDeviceFeatures){.fillModeNonSolid = VK_TRUE}};
    tuff_device_desc desc = on_shared_instance();
    desc.adopt.adapter = test_device->adapter;
    desc.adopt.device_info = &info;
    assert_int_equal(vkCreateDevice(desc.adopt.adapter, &info, NULL, &desc.adopt.device), VK_SUCCESS);

    tuff_device *device = test_create_device(&desc);
    assert_ptr_equal(tuff_get_native_device(device).device, desc.adopt.device);
    assert_int_equal(device->info.features & ~(TUFF_FEATURE_COMPILER | TUFF_FEATURE_TIMESTAMPS),
                     TUFF_FEATURE_WIREFRAME);
    assert_int_equal(device->queue_count, 1);
    uint32_t words[2] = {0};
    tuff_buffer buffer = tuff_create_buffer(device, &(tuff_buffer_desc){.data = (uint32_t[]){7, 8}, .data_size = 8});
    assert_int_equal(tuff_read_buffer(device, buffer, words, sizeof words), TUFF_OK);
    assert_int_equal(words[1], 8);
    assert_int_equal(tuff_get_buffer_size(test_device, buffer), 0);
    expect_error(TUFF_ERROR_HANDLE, "another device");
    tuff_destroy_device(device);

    v13.maintenance4 = timelines.timelineSemaphore = VK_FALSE;
    expect_refusal(&desc, TUFF_ERROR_NO_DEVICE, "adopted", "timelineSemaphore", "maintenance4");
    assert_int_equal(vkDeviceWaitIdle(desc.adopt.device), VK_SUCCESS);
    vkDestroyDevice(desc.adopt.device, NULL);
}

static void count_hazards(void *count, const tuff_log_message *message) {
    *(unsigned *)count +=
        message->from_validation && message->level == TUFF_LOG_ERROR && strstr(message->text, "WRITE-AFTER-WRITE");
}

GPU_TEST(validation_brings_synchronization_hazards_to_the_log_hook) {
    unsigned hazards = 0;
    tuff_device *device =
        tuff_create_device(&(tuff_device_desc){.validation = true, .log = {count_hazards, &hazards}}, NULL);
    assert_non_null(device);
    VkBuffer buffer =
        tuff_get_native_buffer(device, tuff_create_buffer(device, &(tuff_buffer_desc){.size = 16})).buffer;
    VkCommandPool pool;
    VkCommandBuffer commands;
    const VkCommandPoolCreateInfo pool_info = {.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                               .queueFamilyIndex = device->queues[0].family};
    assert_int_equal(vkCreateCommandPool(device->handle, &pool_info, NULL, &pool), VK_SUCCESS);
    const VkCommandBufferAllocateInfo info = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, .commandPool = pool, .commandBufferCount = 1};
    assert_int_equal(vkAllocateCommandBuffers(device->handle, &info, &commands), VK_SUCCESS);
    vkBeginCommandBuffer(commands, &(VkCommandBufferBeginInfo){.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO});
    vkCmdFillBuffer(commands, buffer, 0, 16, 1);
    assert_int_equal(hazards, 0);
    vkCmdFillBuffer(commands, buffer, 0, 16, 2);
    assert_int_equal(hazards, 1);
    vkDestroyCommandPool(device->handle, pool, NULL);
    tuff_destroy_device(device);
}

GPU_TEST(a_failure_at_any_step_of_creation_leaks_nothing) {
    const test_layer *layer = test_layer_get();
    const int64_t objects = layer->counts().live_objects;
    for (int vulkan = 0; vulkan < 2; vulkan++) {
        uint64_t step = 1;
        for (bool failed = true; failed; step++) {
            test_heap heap = {.fail_at = vulkan ? 0 : step};
            tuff_device_desc desc = on_shared_instance();
            desc.allocator = test_counting_allocator(&heap);
            layer->reset();
            layer->fail_calls(NULL, step, vulkan, VK_ERROR_OUT_OF_HOST_MEMORY);
            tuff_error error;
            tuff_device *device = tuff_create_device(&desc, &error);
            failed = vulkan ? layer->last_failed_call() != NULL : heap.allocations >= step;
            layer->reset();
            assert_true(device || (failed && error.code == TUFF_ERROR_HOST_MEMORY));
            tuff_destroy_device(device);
            assert_int_equal(heap.live_blocks, 0);
            assert_int_equal(layer->counts().live_objects, objects);
        }
        assert_true(step > 4);
    }
}
