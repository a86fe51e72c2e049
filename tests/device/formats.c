/* The format table, against the driver and validation. */
#include "layer/control.h"
#include "support/suite.h"

#include "device/resources/resource.h"

GPU_TEST(each_row_is_found_by_its_format) {
    uint32_t count = 0;
    for (uint32_t index = 1; format_at(index); index++, count++) {
        assert_int_equal(format_index(format_at(index)), index);
    }
    assert_int_equal(count, 200);
    assert_null(tuff_get_format_info(VK_FORMAT_UNDEFINED).name);
    assert_null(tuff_get_format_info(VK_FORMAT_G8_B8R8_2PLANE_420_UNORM).name);
    assert_null(tuff_get_format_info((VkFormat)185).name);
    tuff_format_info astc = tuff_get_format_info(VK_FORMAT_ASTC_10x6_SRGB_BLOCK);
    assert_true(astc.block_width == 10 && astc.block_height == 6 && astc.block_bytes == 16 && astc.srgb);
    assert_string_equal(tuff_get_format_info(VK_FORMAT_A4B4G4R4_UNORM_PACK16).name, "A4B4G4R4_UNORM_PACK16");
    assert_true(formats_compatible(format_find(VK_FORMAT_BC3_UNORM_BLOCK), format_find(VK_FORMAT_BC3_SRGB_BLOCK)));
    assert_false(formats_compatible(format_find(VK_FORMAT_BC3_UNORM_BLOCK), format_find(VK_FORMAT_BC2_SRGB_BLOCK)));
    assert_false(formats_compatible(format_find(VK_FORMAT_D32_SFLOAT), format_find(VK_FORMAT_R32_SFLOAT)));
}

/* A size that is too small makes validation complain of the copy; one that is too large leaves bytes uncopied. */
static void expect_round_trip(const format_info *format) {
    uint8_t bytes[6 * 32];
    size_t size = 6 * format->block_bytes;
    for (size_t i = 0; i < size; i++) {
        bytes[i] = (uint8_t)(1 + (i + format->format) % 61);
    }
    const tuff_image_desc desc = {.name = format->name,
                                  .format = format->format,
                                  .width = 3 * format->block_width,
                                  .height = 2 * format->block_height};
    tuff_image image = tuff_create_image(test_device, &desc);
    tuff_buffer source = tuff_create_buffer(
        test_device, &(tuff_buffer_desc){.memory = TUFF_MEMORY_UPLOAD, .data = bytes, .data_size = size});
    tuff_copy(test_graph, source.value, image.value);
    if (memcmp(read_image_bytes(image, size), bytes, size) != 0) {
        fail_msg("%s does not come back as it went", format->name);
    }
    tuff_destroy_buffer(test_device, source);
    tuff_destroy_image(test_device, image);
    expect_ok(tuff_run(test_graph));
}

GPU_TEST(every_colour_format_of_the_driver_takes_the_bytes_that_the_table_says) {
    uint32_t tried = 0;
    for (uint32_t index = 1; format_at(index); index++) {
        const format_info *format = format_find(format_at(index));
        if (format->aspects == VK_IMAGE_ASPECT_COLOR_BIT &&
            tuff_supports_format(test_device, format->format,
                                 VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT, 1)) {
            expect_round_trip(format);
            tried++;
        }
    }
    assert_true(tried > 60);
}

GPU_TEST(the_table_agrees_with_the_driver_on_depth_and_on_integers) {
    for (uint32_t index = 1; format_at(index); index++) {
        const tuff_format_info info = tuff_get_format_info(format_at(index));
        VkFormatFeatureFlags2 features = device_format_features(test_device, format_at(index))->optimalTilingFeatures;
        assert_false((format_usage(test_device, format_at(index)) & VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT) &&
                     info.aspects != VK_IMAGE_ASPECT_COLOR_BIT);
        assert_false((features & VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT) &&
                     info.aspects == VK_IMAGE_ASPECT_COLOR_BIT);
        assert_false((features & VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BLEND_BIT) && info.integer &&
                     !test_driver_is("system") && !test_driver_is("apple"));
    }
    assert_int_equal(tuff_get_depth_format(test_device, false), VK_FORMAT_D32_SFLOAT);
    assert_int_equal(tuff_get_format_info(tuff_get_depth_format(test_device, true)).aspects,
                     VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT);
    assert_true(tuff_supports_format(test_device, VK_FORMAT_R8G8B8A8_UNORM, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT, 4));
    assert_false(tuff_supports_format(test_device, VK_FORMAT_D16_UNORM, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT, 1));
}
