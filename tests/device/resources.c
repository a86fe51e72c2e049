/* Descriptions of images, buffers and samplers, and the views of them. */
#include "layer/control.h"
#include "support/suite.h"

#include "device/resources/resource.h"

#define RGBA VK_FORMAT_R8G8B8A8_UNORM

static const char zeros[1024];

GPU_TEST(an_image_gets_defaults_and_takes_the_rest_from_a_similar_one) {
    tuff_image image = tuff_create_image(
        test_device, &(tuff_image_desc){.format = RGBA, .width = 20, .height = 9, .mips = TUFF_ALL, .layers = 3});
    tuff_image_info info = tuff_get_image_info(test_device, image);
    assert_true(info.mips == 5 && info.depth == 1 && info.samples == 1 && info.type == TUFF_IMAGE_2D);
    assert_int_equal(info.usage, 0x1F | (test_device->has_local_read ? VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT : 0));
    tuff_image similar =
        tuff_create_image(test_device, &(tuff_image_desc){.similar_to = tuff_layer(tuff_mips(image, 2, 2), 1),
                                                          .format = VK_FORMAT_R32_UINT,
                                                          .usage = VK_IMAGE_USAGE_STORAGE_BIT});
    info = tuff_get_image_info(test_device, similar);
    assert_true(info.width == 5 && info.height == 2 && info.mips == 2 && info.layers == 1 &&
                info.format == VK_FORMAT_R32_UINT);
    assert_int_equal(info.usage,
                     VK_IMAGE_USAGE_STORAGE_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT);
    tuff_image cube = tuff_create_image(
        test_device, &(tuff_image_desc){.format = RGBA, .width = 4, .height = 4, .type = TUFF_IMAGE_CUBE});
    assert_int_equal(tuff_get_image_info(test_device, cube).layers, 6);
    assert_int_equal(tuff_get_image_info(test_device, tuff_mip(image, 5)).width, 0);
    expect_error(TUFF_ERROR_RANGE, "5 mips");
}

GPU_TEST(a_bad_image_is_refused_with_its_name_and_the_cause) {
    const struct {
        tuff_image_desc desc;
        tuff_result code;
        const char *text;
    } cases[] = {
        {{.width = 4}, TUFF_ERROR_ARGUMENT, "no format"},
        {{.format = RGBA}, TUFF_ERROR_ARGUMENT, "no size"},
        {{.format = (VkFormat)999, .width = 4}, TUFF_ERROR_FORMAT, "999"},
        {{.format = RGBA, .width = 4, .mips = 4}, TUFF_ERROR_RANGE, "at most 3 mips"},
        {{.format = RGBA, .width = 4, .samples = 3}, TUFF_ERROR_ARGUMENT, "power of two"},
        {{.format = RGBA, .width = 4, .samples = 64}, TUFF_ERROR_FORMAT, "64 samples"},
        {{.format = RGBA, .width = 4, .samples = 4, .mips = 2}, TUFF_ERROR_ARGUMENT, "one mip"},
        {{.format = RGBA, .width = 4, .depth = 4, .layers = 2}, TUFF_ERROR_ARGUMENT, "one layer"},
        {{.format = RGBA, .width = 4, .height = 2, .type = TUFF_IMAGE_1D}, TUFF_ERROR_ARGUMENT, "1D"},
        {{.format = RGBA, .width = 4, .height = 2, .type = TUFF_IMAGE_CUBE}, TUFF_ERROR_ARGUMENT, "square"},
        {{.format = RGBA, .width = 4, .type = (tuff_image_type)7}, TUFF_ERROR_ARGUMENT, "`type`"},
        {{.format = RGBA, .width = UINT32_MAX, .height = UINT32_MAX}, TUFF_ERROR_LIMIT, "larger than"},
        {{.format = RGBA, .width = 4, .layers = 30000}, TUFF_ERROR_LIMIT, "30000 layers"},
        {{.format = VK_FORMAT_R32G32B32A32_UINT, .width = 4096, .height = 4096, .layers = 256},
         TUFF_ERROR_LIMIT,
         "bytes"},
        {{.format = RGBA, .width = 4, .usage = VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT},
         TUFF_ERROR_FORMAT,
         "depth or stencil"},
        {{.format = RGBA, .width = 4, .resting_access = 1ull << 60}, TUFF_ERROR_ARGUMENT, "resting_access"},
        {{.format = RGBA, .width = 4, .flags = VK_IMAGE_CREATE_SPARSE_BINDING_BIT}, TUFF_ERROR_UNSUPPORTED, "sparse"},
        {{.format = RGBA, .width = 4, .data = zeros}, TUFF_ERROR_ARGUMENT, "`data_size`"},
        {{.format = RGBA, .width = 4, .mips = 3, .data = zeros, .data_size = 24}, TUFF_ERROR_RANGE, "16 bytes, or 28"},
        {{.format = RGBA, .width = 4, .samples = 4, .data = zeros, .data_size = 16}, TUFF_ERROR_FORMAT, "multisampled"},
        {{.format = VK_FORMAT_BC1_RGB_UNORM_BLOCK, .width = 8, .height = 8, .mips = 4, .data = zeros, .data_size = 32},
         TUFF_ERROR_FORMAT,
         "all 56 bytes"},
        {{.similar_to = {FAILED_VALUE}, .format = RGBA, .width = 4}, TUFF_ERROR_HANDLE, "`similar_to`"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        tuff_image_desc desc = cases[i].desc;
        desc.name = "odd %s";
        tuff_image image = tuff_create_image(test_device, &desc);
        assert_true(!image.value.id && value_given(image.value));
        expect_error(cases[i].code, "image \"odd %s\"", cases[i].text);
    }
    tuff_create_image(test_device, NULL);
    expect_error(TUFF_ERROR_ARGUMENT, "null");
}

GPU_TEST(a_bad_buffer_or_range_is_refused_with_the_cause) {
    const struct {
        tuff_buffer_desc desc;
        tuff_result code;
        const char *text;
    } cases[] = {
        {{0}, TUFF_ERROR_ARGUMENT, "no size"},
        {{.size = UINT64_MAX}, TUFF_ERROR_LIMIT, "more than the device allows"},
        {{.size = 4, .memory = (tuff_memory)3}, TUFF_ERROR_ARGUMENT, "`memory`"},
        {{.size = 4, .data = zeros, .data_size = 5}, TUFF_ERROR_RANGE, "5 bytes"},
        {{.data_size = 5}, TUFF_ERROR_ARGUMENT, "`data`"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_int_equal(tuff_create_buffer(test_device, &cases[i].desc).value.id, 0);
        expect_error(cases[i].code, cases[i].text);
    }
    tuff_buffer buffer = tuff_create_buffer(test_device, &(tuff_buffer_desc){.name = "hundred", .size = 100});
    tuff_buffer similar =
        tuff_create_buffer(test_device, &(tuff_buffer_desc){.similar_to = tuff_range(buffer, 30, VK_WHOLE_SIZE)});
    assert_int_equal(tuff_get_buffer_size(test_device, similar), 70);
    assert_int_equal(tuff_get_buffer_size(test_device, tuff_range(buffer, 30, 71)), 0);
    expect_error(TUFF_ERROR_RANGE, "100 bytes", "hundred");
    assert_null(tuff_map_unsynchronized(test_device, buffer).data);
    expect_error(TUFF_ERROR_ARGUMENT, "TUFF_MEMORY_UPLOAD");
}

GPU_TEST(samplers_are_checked_and_the_common_ones_are_shared) {
    const struct {
        tuff_sampler_desc desc;
        tuff_result code;
        const char *text;
    } cases[] = {
        {{.address_w = (VkSamplerAddressMode)9}, TUFF_ERROR_ARGUMENT, "`address_w` is 9"},
        {{.lod_bias = 1e6f}, TUFF_ERROR_LIMIT, "`lod_bias`"},
        {{.min_lod = 2, .limit_lod = true, .max_lod = 1}, TUFF_ERROR_ARGUMENT, "`min_lod`"},
        {{.unnormalized = true}, TUFF_ERROR_ARGUMENT, "clamped"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_int_equal(tuff_create_sampler(test_device, &cases[i].desc).id, 0);
        expect_error(cases[i].code, cases[i].text);
    }
    assert_non_null(tuff_get_native_sampler(
        test_device, tuff_create_sampler(test_device, &(tuff_sampler_desc){.anisotropy = 1e6f})));
    tuff_sampler linear = tuff_get_sampler(test_device, VK_FILTER_LINEAR, VK_SAMPLER_ADDRESS_MODE_REPEAT);
    assert_int_not_equal(linear.id,
                         tuff_get_sampler(test_device, VK_FILTER_NEAREST, VK_SAMPLER_ADDRESS_MODE_REPEAT).id);
    tuff_destroy_sampler(test_device, linear);
    expect_error(TUFF_ERROR_ARGUMENT, "the device's");
    assert_int_equal(linear.id, tuff_get_sampler(test_device, VK_FILTER_LINEAR, VK_SAMPLER_ADDRESS_MODE_REPEAT).id);
}

static tuff_result get_view(tuff_image image, VkImageViewType type, VkImageUsageFlagBits usage, VkImageView *view) {
    tuff_error error;
    resource *found = object_acquire(test_device, image.value.id, ID_IMAGE);
    assert_non_null(found);
    tuff_result result = image_get_view(test_device, found, image.value.part[0], type, usage, view, &error);
    object_release(test_device, &found->object);
    return result == TUFF_OK ? result : device_report(test_device, &error);
}

GPU_TEST(each_view_is_made_once_and_one_that_cannot_be_says_why) {
    const VkImageUsageFlagBits sampled = VK_IMAGE_USAGE_SAMPLED_BIT, storage = VK_IMAGE_USAGE_STORAGE_BIT;
    tuff_image image = tuff_create_image(
        test_device, &(tuff_image_desc){.format = RGBA, .width = 4, .height = 4, .layers = 12, .mutable_format = true});
    tuff_image fixed = tuff_create_image(test_device, &(tuff_image_desc){.format = RGBA, .width = 4, .usage = sampled});
    VkImageView views[12], view;
    uint64_t made = tuff_get_device_stats(test_device).vulkan_objects_made;
    for (uint32_t i = 0; i < 24; i++) {
        expect_ok(get_view(tuff_layer(image, i % 12), VK_IMAGE_VIEW_TYPE_2D, sampled, i < 12 ? &views[i] : &view));
        assert_true(i < 12 || view == views[i - 12]);
    }
    assert_int_equal(tuff_get_device_stats(test_device).vulkan_objects_made - made, 12);
    expect_ok(get_view(tuff_layers(image, 6, 6), VK_IMAGE_VIEW_TYPE_CUBE, sampled, &view));
    expect_ok(get_view(tuff_view_as(image, VK_FORMAT_R32_UINT), VK_IMAGE_VIEW_TYPE_2D_ARRAY, storage, &view));
    expect_ok(get_view(tuff_view_as(image, VK_FORMAT_R8G8B8A8_SRGB), VK_IMAGE_VIEW_TYPE_2D_ARRAY, sampled, &view));
    const struct {
        tuff_image image;
        VkImageViewType type;
        VkImageUsageFlagBits usage;
        tuff_result code;
        const char *text;
    } cases[] = {
        {image, VK_IMAGE_VIEW_TYPE_2D, sampled, TUFF_ERROR_BINDING, "tuff_layer()"},
        {image, VK_IMAGE_VIEW_TYPE_CUBE, sampled, TUFF_ERROR_BINDING, "not 12"},
        {image, VK_IMAGE_VIEW_TYPE_3D, sampled, TUFF_ERROR_BINDING, "a 3D image is needed, but this is 2D"},
        {tuff_layer(image, 12), VK_IMAGE_VIEW_TYPE_2D, sampled, TUFF_ERROR_RANGE, "12 layers"},
        {tuff_view_as(image, VK_FORMAT_R16_UINT), VK_IMAGE_VIEW_TYPE_2D_ARRAY, sampled, TUFF_ERROR_FORMAT,
         "differ in size"},
        {tuff_swizzle(image, (VkComponentMapping){.r = VK_COMPONENT_SWIZZLE_ONE}), VK_IMAGE_VIEW_TYPE_2D_ARRAY, storage,
         TUFF_ERROR_ARGUMENT, "swizzled"},
        {tuff_view_as(fixed, VK_FORMAT_R32_UINT), VK_IMAGE_VIEW_TYPE_2D, sampled, TUFF_ERROR_FORMAT,
         "`mutable_format`"},
        {fixed, VK_IMAGE_VIEW_TYPE_2D, storage, TUFF_ERROR_FORMAT, "its usage"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        get_view(cases[i].image, cases[i].type, cases[i].usage, &view);
        expect_error(cases[i].code, cases[i].text);
    }
}

GPU_TEST(every_texel_buffer_format_has_a_view_on_a_buffer_with_every_usage) {
    tuff_error error;
    VkBufferView view;
    resource *buffer = object_acquire(
        test_device, tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = 1024}).value.id, ID_BUFFER);
    uint32_t viewed = 0;
    for (uint32_t index = 1; format_at(index); index++) {
        const format_info *format = format_find(format_at(index));
        bool allowed = device_format_features(test_device, format->format)->bufferFeatures &
                       VK_FORMAT_FEATURE_UNIFORM_TEXEL_BUFFER_BIT;
        assert_int_equal(
            buffer_get_view(test_device, buffer, 256, 8 * format->block_bytes, format->format, false, &view, &error),
            allowed ? TUFF_OK : TUFF_ERROR_FORMAT);
        viewed += allowed;
    }
    assert_true(viewed > 30);
    assert_int_equal(buffer_get_view(test_device, buffer, 1, 4, RGBA, true, &view, &error), TUFF_ERROR_RANGE);
    assert_int_equal(buffer_get_view(test_device, buffer, 0, 6, RGBA, true, &view, &error), TUFF_ERROR_RANGE);
    assert_int_equal(buffer_get_view(test_device, buffer, 1024, 4, RGBA, true, &view, &error), TUFF_ERROR_RANGE);
    object_release(test_device, &buffer->object);
}

GPU_TEST(an_import_keeps_its_contents_and_stays_the_applications) {
    tuff_buffer owner =
        tuff_create_buffer(test_device, &(tuff_buffer_desc){.data = (uint32_t[]){5, 6}, .data_size = 8});
    VkBuffer native = tuff_get_native_buffer(test_device, owner).buffer;
    const tuff_buffer_desc desc = {.size = 8, .usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT};
    tuff_buffer imported =
        tuff_import_buffer(test_device, native, &desc, &(tuff_import_desc){.access = TUFF_ACCESS_COPY_WRITE});
    expect_words(imported, 5, 6);
    expect_ok(tuff_run(test_graph));
    expect_ok(tuff_reimport(test_device, imported.value, NULL));
    assert_int_equal(tuff_get(test_graph, imported).result, TUFF_ERROR_UNWRITTEN);
    tuff_reset_graph(test_graph);
    tuff_reimport(test_device, tuff_range(imported, 4, 4).value, NULL);
    expect_error(TUFF_ERROR_ARGUMENT, "whole");
    tuff_destroy_buffer(test_device, imported);
    expect_ok(tuff_wait_idle(test_device));
    expect_words(owner, 5, 6);

    tuff_import_buffer(test_device, native, &(tuff_buffer_desc){.size = 8}, NULL);
    expect_error(TUFF_ERROR_ARGUMENT, "`usage`");
    tuff_import_buffer(test_device, VK_NULL_HANDLE, &desc, NULL);
    expect_error(TUFF_ERROR_ARGUMENT, "null");
    if (test_driver_is("discrete")) {
        tuff_import_buffer(test_device, native, &desc,
                           &(tuff_import_desc){TUFF_ACCESS_INDEX_READ, TUFF_QUEUE_TRANSFER});
        expect_error(TUFF_ERROR_ARGUMENT, "index read", "family 2");
    }
}
