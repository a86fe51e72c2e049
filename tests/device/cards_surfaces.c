/* HDR displays and meagre ones, on headless surfaces. */
#include "cards.h"

#include <string.h>

#define TEN_BITS VK_FORMAT_A2B10G10R10_UNORM_PACK32

static tuff_swapchain create_headless(tuff_swapchain_desc desc) {
    VkInstance instance = tuff_get_native_device(test_device).instance;
    PFN_vkCreateHeadlessSurfaceEXT create =
        (PFN_vkCreateHeadlessSurfaceEXT)vkGetInstanceProcAddr(instance, "vkCreateHeadlessSurfaceEXT");
    const VkHeadlessSurfaceCreateInfoEXT info = {.sType = VK_STRUCTURE_TYPE_HEADLESS_SURFACE_CREATE_INFO_EXT};
    assert_int_equal(create(instance, &info, NULL, &desc.surface), VK_SUCCESS);
    desc.owns_surface = true;
    desc.width = 1;
    desc.height = 100;
    tuff_swapchain swapchain = tuff_create_swapchain(test_device, &desc);
    assert_int_not_equal(swapchain.id, 0);
    return swapchain;
}

static void expect_format(tuff_swapchain swapchain, VkFormat format, VkColorSpaceKHR space) {
    tuff_swapchain_info info = tuff_get_swapchain_info(test_device, swapchain);
    assert_int_equal(info.format.format, format);
    assert_int_equal(info.format.colorSpace, space);
    assert_true(info.width == 2 && info.height == 8);
}

/* Presents one colour, and returns the first eight bytes that the swapchain's image got. */
static uint64_t present_color(tuff_swapchain swapchain, VkFormat format, VkClearColorValue color) {
    tuff_image picture = tuff_declare_image(test_graph, &(tuff_image_desc){.format = format, .width = 3});
    tuff_clear_image(test_graph, picture, color);
    tuff_present_image(test_graph, swapchain, picture);
    tuff_bytes shown =
        tuff_get(test_graph, tuff_download_image(test_graph, tuff_acquire_next_image(test_graph, swapchain)));
    expect_ok(shown.result);
    uint64_t first;
    memcpy(&first, shown.data, sizeof first);
    expect_ok(tuff_run(test_graph));
    return first;
}

GPU_TEST(an_hdr_display_gets_linear_light_beyond_white_only_when_it_is_asked_for) {
    open_card("TUFF_LAYER_HDR", "4");
    expect_format(create_headless((tuff_swapchain_desc){0}), VK_FORMAT_B8G8R8A8_SRGB,
                  VK_COLOR_SPACE_SRGB_NONLINEAR_KHR);
    tuff_swapchain hdr = create_headless((tuff_swapchain_desc){.hdr = true, .image_count = 100});
    expect_format(hdr, VK_FORMAT_R16G16B16A16_SFLOAT, VK_COLOR_SPACE_EXTENDED_SRGB_LINEAR_EXT);
    for (int frame = 0; frame < 8; frame++) {
        assert_int_equal(present_color(hdr, VK_FORMAT_R32G32B32A32_SFLOAT, (VkClearColorValue){{4, 0.5f, 0, 1}}),
                         0x3C00000038004400);
    }
    // What a display shows as 188 is half of the light, which is 0x3800 in 16 bits.
    uint64_t decoded = present_color(hdr, VK_FORMAT_R8G8B8A8_UNORM, (VkClearColorValue){{188 / 255.0f, 0, 0, 1}});
    assert_in_range(decoded & 0xFFFF, 0x37F0, 0x3810);
}

GPU_TEST(a_ten_bit_display_keeps_its_bits_and_is_hdr10_only_when_that_is_asked_for) {
    open_card("TUFF_LAYER_HDR", "2");
    expect_format(create_headless((tuff_swapchain_desc){0}), TEN_BITS, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR);
    const VkClearColorValue odd = {{513 / 1023.0f, 0, 0, 0}};
    tuff_swapchain hdr = create_headless((tuff_swapchain_desc){.hdr = true});
    expect_format(hdr, TEN_BITS, VK_COLOR_SPACE_HDR10_ST2084_EXT);
    assert_int_equal((uint32_t)present_color(hdr, VK_FORMAT_R32G32B32A32_SFLOAT, odd), 513);

    // This card cannot store to the screen, so another image stands in.
    tuff_swapchain stored = create_headless((tuff_swapchain_desc){.hdr = true, .storage = true});
    assert_false(tuff_get_swapchain_info(test_device, stored).usage & VK_IMAGE_USAGE_STORAGE_BIT);
    assert_int_equal((present_color(stored, VK_FORMAT_R32G32B32A32_SFLOAT, odd) & 0xFFFF) >> 6, 513);
}

GPU_TEST(a_surface_that_allows_only_attachments_is_drawn_to_and_refuses_transfers) {
    open_card("TUFF_LAYER_SURFACE_USAGE", "0x10");
    tuff_swapchain swapchain = create_headless((tuff_swapchain_desc){0});
    assert_int_equal(tuff_get_swapchain_info(test_device, swapchain).usage, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT);
    tuff_image picture = tuff_declare_image(test_graph, &(tuff_image_desc){.format = TEN_BITS, .width = 3});
    tuff_clear_image(test_graph, picture, (VkClearColorValue){0});
    tuff_present_image(test_graph, swapchain, picture);
    expect_run_error(TUFF_ERROR_FORMAT, "\"screen\"", "its surface does not allow");

    tuff_image screen = tuff_acquire_next_image(test_graph, swapchain);
    tuff_end_pass(tuff_begin_render_pass(test_graph, &(tuff_render_pass_desc){.color = {{screen, .clear = true}}}));
    tuff_present(test_graph, screen);
    expect_ok(tuff_run(test_graph));
}
