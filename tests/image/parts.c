/* What is known of an image while it is recorded, and parts that can never be right. */
#include "kit.h"

static void expect_refused_at_once(const char *text) {
    assert_int_equal(tuff_get_graph_error(test_graph, NULL), TUFF_ERROR_RANGE);
    expect_run_error(TUFF_ERROR_RANGE, "chain", text);
}

GPU_TEST(all_mips_are_counted_once_the_width_and_height_are_known) {
    tuff_image chain = declare_image(.format = RGBA8, .width = 480, .height = 270, .mips = TUFF_ALL);
    assert_int_equal(tuff_infer_image_info(test_graph, chain).mips, 9);
    assert_int_equal(tuff_infer_image_info(test_graph, tuff_mips(chain, 2, TUFF_ALL)).mips, 7);
    assert_int_equal(tuff_infer_number(test_graph, tuff_mip_count(test_graph, chain)), 9);

    tuff_image half = declare_image(.mips = TUFF_ALL);
    assert_int_equal(tuff_infer_image_info(test_graph, half).mips, 0);
    tuff_set_scaled_extent(test_graph, half, chain, 1, 2);
    assert_int_equal(tuff_infer_image_info(test_graph, half).mips, 8);
    tuff_set_image_properties(test_graph, half, TUFF_PROPERTY_DEPTH, tuff_constant(test_graph, 512));
    assert_int_equal(tuff_infer_image_info(test_graph, half).mips, 10);
}

GPU_TEST(part_that_no_image_has_is_refused_by_the_call) {
    tuff_clear_image(test_graph, tuff_mip(declare_image(.name = "chain"), 4000000000), (VkClearColorValue){0});
    expect_refused_at_once("any image");
    cover(tuff_layer(declare_image(.name = "chain"), 100000), WRITES_WORD(1));
    expect_refused_at_once("any image");

    tuff_sampler sampler = tuff_get_sampler(test_device, VK_FILTER_NEAREST, VK_SAMPLER_ADDRESS_MODE_REPEAT);
    tuff_image chain = declare_image(.name = "chain");
    tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
    tuff_bind_texture_at(pass, (tuff_slot){0}, chain, sampler);
    tuff_bind_texture_at(pass, (tuff_slot){0}, tuff_mip(chain, 4000000000), sampler);
    tuff_end_pass(pass);
    expect_refused_at_once("any image");

    tuff_buffer buffer = tuff_declare_buffer(test_graph, &(tuff_buffer_desc){.name = "chain"});
    pass = tuff_begin_pass(test_graph, NULL);
    tuff_bind_buffer_at(pass, (tuff_slot){0}, buffer);
    tuff_bind_buffer_at(pass, (tuff_slot){0}, tuff_range(tuff_range(buffer, 0, 16), 32, 4));
    tuff_end_pass(pass);
    expect_refused_at_once("outside the range");
}

GPU_TEST(part_past_what_was_stated_is_refused_by_the_call) {
    tuff_image created = create_image(.name = "chain", .format = R32, .width = 8, .mips = 3);
    tuff_generate_mips(test_graph, tuff_mips(created, 2, 2));
    expect_refused_at_once("mip 3");
    cover(tuff_layer(declare_image(.name = "chain", .layers = 6), 6), WRITES_WORD(1));
    expect_refused_at_once("layer 6");
    tuff_buffer buffer = tuff_declare_buffer(test_graph, &(tuff_buffer_desc){.name = "chain", .size = 64});
    tuff_fill_buffer(test_graph, tuff_range(buffer, 128, 4), 0);
    expect_refused_at_once("offset 128");
}
