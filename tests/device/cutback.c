/* A driver that offers features and then fails to make a device with them. */
#include "layer/control.h"
#include "support/suite.h"

#define RAYS (TUFF_FEATURE_ACCELERATION_STRUCTURES | TUFF_FEATURE_RAY_QUERIES | TUFF_FEATURE_RAY_PIPELINES)

/* Returns the features of a device that is made while so many calls of vkCreateDevice fail, once it has worked. */
static tuff_features features_after_failures(uint64_t failures, tuff_device_desc desc) {
    assert_true(test_layer_get()->fail_calls("vkCreateDevice", 1, failures, VK_ERROR_INITIALIZATION_FAILED));
    tuff_device *device = test_create_device(&desc);
    test_layer_get()->reset();
    uint32_t word = 0;
    tuff_buffer buffer = tuff_create_buffer(device, &(tuff_buffer_desc){.data = &(uint32_t){7}, .data_size = 4});
    expect_ok(tuff_read_buffer(device, buffer, &word, sizeof word));
    assert_true(word == 7 || !test_checks_values());
    tuff_features features = tuff_get_device_info(device)->features;
    tuff_destroy_device(device);
    return features;
}

GPU_TEST(device_that_cannot_be_made_gives_up_ray_tracing_first) {
    require_features(RAYS);
    tuff_features offered = tuff_get_device_info(test_device)->features;
    assert_int_equal(features_after_failures(1, (tuff_device_desc){0}), offered & ~RAYS);
    assert_int_equal(test_count_warnings("made without acceleration structures, ray queries, ray tracing pipelines."),
                     1);
}

GPU_TEST(device_then_gives_up_all_that_is_not_required_or_named) {
    require_features(RAYS | TUFF_FEATURE_PUSH_DESCRIPTORS);
    const tuff_features always =
        TUFF_FEATURE_SWAPCHAIN | TUFF_FEATURE_TIMESTAMPS | TUFF_FEATURE_COMPILER | TUFF_FEATURE_MULTIVIEW;
    const tuff_features kept = TUFF_FEATURE_RAY_QUERIES | TUFF_FEATURE_ACCELERATION_STRUCTURES |
                               TUFF_FEATURE_DEVICE_ADDRESS | TUFF_FEATURE_PUSH_DESCRIPTORS;
    const tuff_device_desc desc = {.required_features = TUFF_FEATURE_RAY_QUERIES,
                                   .device_extensions = &(const char *){"VK_KHR_push_descriptor"},
                                   .device_extension_count = 1};
    assert_int_equal(features_after_failures(2, desc) & ~always, kept);
    assert_int_equal(test_count_warnings("mesh shaders"), 1);
}

GPU_TEST(device_that_fails_with_nothing_optional_is_an_error) {
    assert_true(test_layer_get()->fail_calls("vkCreateDevice", 1, TEST_LAYER_ALWAYS, VK_ERROR_INITIALIZATION_FAILED));
    tuff_error error;
    tuff_device *device = tuff_create_device(&(tuff_device_desc){.log = test_log_hook()}, &error);
    test_layer_get()->reset();
    assert_null(device);
    assert_int_equal(error.vulkan, VK_ERROR_INITIALIZATION_FAILED);
    expect_text(error.message, "vkCreateDevice");
}
