/* Mips, layers, aspects and byte ranges as values of their own. */
#include "kit.h"

GPU_TEST(ranges_of_ranges_count_from_their_own_start) {
    tuff_buffer buffer = upload_words("words", 0, 1, 2, 3, 4, 5);
    tuff_buffer tail = tuff_range(buffer, 8, VK_WHOLE_SIZE);
    tuff_fill_buffer(test_graph, tuff_range(tail, 4, 8), 9);
    expect_words(tuff_range(tuff_range(tail, 0, 12), 4, VK_WHOLE_SIZE), 9, 9);
    expect_words(buffer, 0, 1, 2, 9, 9, 5);
}

GPU_TEST(mips_and_layers_of_parts_count_from_their_own_start) {
    tuff_image image = create_image(.format = R32, .width = 4, .mips = 3, .layers = 3);
    clear_to(image, 0);
    tuff_image corner = tuff_layers(tuff_mips(image, 1, TUFF_ALL), 1, 2);
    clear_to(tuff_layer(corner, 1), 5);
    clear_to(tuff_layer(tuff_mip(corner, 1), 0), 7);
    expect_texels(tuff_mips(image, 1, 2), 0, 0, 0, 0, 5, 5, 0, 7, 5);
    tuff_image_info info = tuff_get_image_info(test_device, corner);
    assert_true(info.width == 2 && info.mips == 2 && info.layers == 2);
}

GPU_TEST(observing_a_part_leaves_the_writes_to_other_parts_pending) {
    tuff_image image = declare_image(.format = R32, .width = 1, .layers = 2);
    tuff_buffer buffer = declare_buffer(.size = 8);
    for (uint32_t i = 0; i < 2; i++) {
        clear_to(tuff_layer(image, i), i + 1);
        tuff_fill_buffer(test_graph, tuff_range(buffer, i * 4, 4), i + 1);
    }
    expect_texels(tuff_layer(image, 1), 2);
    expect_words(tuff_range(buffer, 4, 4), 2);
    assert_int_equal(vulkan_calls("vkCmdClearColorImage"), 1);
    assert_int_equal(vulkan_calls("vkCmdFillBuffer"), 1);
    expect_texels(image, 1, 2);
    expect_words(buffer, 1, 2);
}

GPU_TEST(each_mip_is_computed_from_the_one_before_in_two_frames) {
    tuff_image image = create_image(.format = R32, .width = 8, .mips = TUFF_ALL);
    for (uint32_t frame = 0; frame < 2; frame++) {
        clear_to(tuff_mip(image, 0), frame * 10);
        for (uint32_t mip = 1; mip < 4; mip++) {
            add_to_image(test_graph, TUFF_QUEUE_ANY, tuff_mip(image, mip - 1), tuff_mip(image, mip), 1);
        }
        expect_ok(tuff_run(test_graph));
    }
    expect_texels(tuff_mips(image, 1, TUFF_ALL), 11, 11, 11, 11, 12, 12, 13);
}

GPU_TEST(many_layers_in_alternating_layouts_are_then_used_as_one) {
    uint32_t expected[66]; // The planner joins the parts under a use of more than 64.
    tuff_image image = create_image(.format = R32, .width = 1, .height = 1, .layers = COUNT(expected));
    for (uint32_t i = 0; i < COUNT(expected); i += 2) {
        clear_to(tuff_layer(image, i), expected[i] = i);
        add_to_image(test_graph, TUFF_QUEUE_ANY, tuff_layer(image, i), tuff_layer(image, i + 1), 100);
        expected[i + 1] = i + 100;
    }
    tuff_buffer before = tuff_download_image(test_graph, image);
    clear_to(tuff_layer(image, 33), 7);
    tuff_buffer after = tuff_download_image(test_graph, image);
    expect_ok(tuff_submit(test_graph, after.value));
    assert_memory_equal(read_buffer_bytes(before, sizeof expected), expected, sizeof expected);
    expected[33] = 7;
    assert_memory_equal(read_buffer_bytes(after, sizeof expected), expected, sizeof expected);
}

GPU_TEST(one_dispatch_reads_and_writes_disjoint_parts_of_a_value) {
    tuff_image image = declare_image(.format = R32, .width = 1, .layers = 2);
    clear_to(tuff_layer(image, 1), 4);
    add_to_image(test_graph, TUFF_QUEUE_ANY, tuff_layer(image, 1), tuff_layer(image, 0), 1);
    expect_texels(image, 5, 4);
    tuff_buffer buffer = tuff_upload_buffer(test_graph, NULL, counting(), 512);
    add_into(test_graph, TUFF_QUEUE_ANY, tuff_range(buffer, 256, 8), tuff_range(buffer, 0, 8), 100);
    expect_words(tuff_range(buffer, 0, 12), 164, 165, 2);
}

GPU_TEST(depth_and_stencil_are_written_and_read_apart) {
    tuff_image image = create_image(.format = VK_FORMAT_D32_SFLOAT_S8_UINT, .width = 4);
    tuff_image stencil = tuff_aspect(image, VK_IMAGE_ASPECT_STENCIL_BIT);
    tuff_clear_depth(test_graph, image, 1, 3);
    tuff_clear_depth(test_graph, tuff_aspect(image, VK_IMAGE_ASPECT_DEPTH_BIT), 0.5f, 99);
    expect_texels(stencil, 0x03030303);
    tuff_update_image(test_graph, stencil, NULL, WORDS(0x04030201));
    tuff_image copy = declare_image(.format = R32, .width = 4);
    add_to_image(test_graph, TUFF_QUEUE_ANY, stencil, copy, 10);
    expect_texels(copy, 11, 12, 13, 14);
    expect_texels(image, 0x3F000000, 0x3F000000, 0x3F000000, 0x3F000000);
}

GPU_TEST(discard_of_a_part_keeps_the_rest) {
    tuff_image image = create_image(.name = "half", .format = R32, .width = 1, .layers = 2);
    clear_to(image, 6);
    tuff_discard(test_graph, tuff_layer(image, 0).value);
    expect_ok(tuff_run(test_graph));
    expect_texels(tuff_layer(image, 1), 6);
    tuff_get(test_graph, tuff_download_image(test_graph, tuff_layer(image, 0)));
    expect_run_error(TUFF_ERROR_UNWRITTEN, "\"half\"");
}

GPU_TEST(image_part_that_is_out_of_bounds_is_an_error_where_it_is_used) {
    for (uint32_t i = 0; i < 16; i++) {
        tuff_image_desc desc = {.name = "whole", .format = R32, .width = 4, .mips = 2, .layers = 2};
        tuff_image image = tuff_create_image(test_device, &desc);
        image = i % 2 ? declare_image(.name = "whole", .similar_to = image) : image;
        const tuff_image parts[] = {tuff_mip(image, 2),
                                    tuff_layers(image, 1, 2),
                                    tuff_mips(tuff_mip(image, 0), 2, 0),
                                    tuff_layers(image, 2, TUFF_ALL),
                                    tuff_mip(tuff_mip(image, 0), 1),
                                    tuff_layer(tuff_layer(image, 1), UINT32_MAX),
                                    tuff_mip(image, 256),
                                    tuff_aspect(image, VK_IMAGE_ASPECT_DEPTH_BIT)};
        clear_to(parts[i / 2], 0);
        tuff_submit(test_graph, image.value);
        expect_run_error(TUFF_ERROR_RANGE, "\"whole\"");
    }
}

GPU_TEST(byte_range_that_is_out_of_bounds_is_an_error_where_it_is_used) {
    for (uint32_t i = 0; i < 12; i++) {
        tuff_buffer buffer = create_buffer(.name = "whole", .size = 16);
        buffer = i % 2 ? declare_buffer(.name = "whole", .similar_to = buffer) : buffer;
        const tuff_buffer parts[] = {tuff_range(buffer, 8, 12),
                                     tuff_range(buffer, 16, VK_WHOLE_SIZE),
                                     tuff_range(tuff_range(buffer, 0, 8), 12, 0),
                                     tuff_range(tuff_range(buffer, 0, 8), 4, 8),
                                     tuff_range(buffer, UINT64_MAX - 3, 8),
                                     tuff_range(tuff_range(buffer, 8, VK_WHOLE_SIZE), UINT64_MAX - 7, 4)};
        tuff_fill_buffer(test_graph, parts[i / 2], 0);
        tuff_submit(test_graph, buffer.value);
        expect_run_error(TUFF_ERROR_RANGE, "\"whole\"");
    }
}
