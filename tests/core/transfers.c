/* Uploads, downloads, copies, blits, resolves and clears. */
#include "kit.h"

static tuff_pass *begin_transfers(void) {
    return tuff_begin_pass(test_graph, &(tuff_pass_desc){.name = "transfers"});
}

static void copy_region(tuff_copy_desc desc) {
    tuff_pass *pass = begin_transfers();
    tuff_record_copy(pass, &desc);
    tuff_end_pass(pass);
}

static tuff_image zeros(uint32_t width, uint32_t height) {
    tuff_image image = declare_image(.format = R32, .width = width, .height = height);
    clear_to(image, 0);
    return image;
}

GPU_TEST(buffers_are_copied_and_updated_at_any_byte) {
    tuff_buffer src = tuff_upload_buffer(test_graph, NULL, "abcdefg", 7), dst = create_buffer_with("dst", "0123456", 7);
    tuff_copy(test_graph, tuff_range(src, 1, 3).value, tuff_range(dst, 3, VK_WHOLE_SIZE).value);
    tuff_update_buffer(test_graph, tuff_range(dst, 1, 5), "X", 1);
    tuff_copy(test_graph, tuff_range(dst, 5, 1).value, tuff_range(dst, 0, 1).value);
    assert_memory_equal(read_buffer_bytes(dst, 7), "dX2bcd6", 7);
}

GPU_TEST(short_update_or_copy_keeps_the_earlier_writes_past_its_end) {
    tuff_buffer buffer = declare_buffer(.size = 12);
    tuff_fill_buffer(test_graph, buffer, 9);
    tuff_copy(test_graph, upload_words("src", 1, 2).value, buffer.value);
    tuff_update_buffer(test_graph, buffer, WORDS(7));
    expect_words(buffer, 7, 2, 9);
    tuff_image image = zeros(3, 1);
    tuff_copy(test_graph, counting_image("small", 2, 1).value, image.value);
    expect_texels(image, 0, 1, 0);
}

GPU_TEST(box_is_copied_between_images) {
    tuff_image dst = zeros(3, 3);
    copy_region((tuff_copy_desc){counting_image("src", 4, 4).value, dst.value, {{2, 1, 0, 2, 2}}, {1, 1, 0}});
    expect_texels(dst, 0, 0, 0, 0, 6, 7, 0, 10, 11);
}

GPU_TEST(box_is_copied_within_one_image_between_layers) {
    tuff_image_desc desc = {.format = R32, .width = 2, .layers = 2};
    tuff_image image = tuff_upload_image(test_graph, &desc, WORDS(1, 2, 3, 4));
    copy_region((tuff_copy_desc){tuff_layer(image, 0).value, tuff_layer(image, 1).value, {{.x = 1}}});
    expect_texels(image, 1, 2, 2, 4);
}

GPU_TEST(pitches_are_in_bytes_and_leave_the_gaps_alone) {
    tuff_image image = zeros(3, 3);
    tuff_region region = {.box = {1, 1, 0, 2, 2}, .row_pitch = 12};
    copy_region((tuff_copy_desc){upload_words("rows", 1, 2, 99, 3, 4).value, image.value, region});
    expect_texels(image, 0, 0, 0, 0, 1, 2, 0, 3, 4);
    tuff_buffer rows = declare_buffer(.size = 24);
    tuff_fill_buffer(test_graph, rows, 8);
    region.row_pitch = 16;
    copy_region((tuff_copy_desc){image.value, rows.value, region});
    expect_words(rows, 1, 2, 8, 8, 3, 4);
}

GPU_TEST(update_takes_a_box_and_a_pitch_that_is_no_multiple_of_a_texel) {
    tuff_image image = create_image(.format = RGBA8, .width = 2, .height = 3);
    tuff_update_image(test_graph, image, NULL, "........................", 24);
    tuff_update_image(test_graph, image, &(tuff_region){.box = {.x = 1, .y = 1}, .row_pitch = 5}, "abcd-efgh", 9);
    assert_memory_equal(read_image_bytes(image, 24), "............abcd....efgh", 24);
}

GPU_TEST(slices_of_a_volume_and_layers_of_an_array_take_a_slice_pitch) {
    tuff_image volume = create_image(.format = R32, .width = 2, .depth = 3, .mips = 2);
    tuff_image array = create_image(.format = R32, .width = 2, .layers = 3);
    clear_to(volume, 0);
    clear_to(array, 0);
    tuff_update_image(test_graph, volume, &(tuff_region){.box = {.z = 1}, .slice_pitch = 16}, WORDS(1, 2, 9, 9, 3, 4));
    expect_texels(volume, 0, 0, 1, 2, 3, 4, 0);
    copy_region((tuff_copy_desc){
        upload_words("layers", 5, 6, 9, 9, 7, 8).value, tuff_layers(array, 1, 2).value, {.slice_pitch = 16}});
    expect_texels(array, 0, 0, 5, 6, 7, 8);
    tuff_image copy = declare_image(0);
    tuff_copy(test_graph, volume.value, copy.value);
    expect_texels(copy, 0, 0, 1, 2, 3, 4, 0);
}

GPU_TEST(texels_of_every_size_make_the_round_trip_with_their_mips) {
    const VkFormat formats[] = {VK_FORMAT_R8_UNORM,          VK_FORMAT_R8G8_UNORM,       VK_FORMAT_R8G8B8_UNORM,
                                VK_FORMAT_R16G16B16_UNORM,   VK_FORMAT_R32G32B32_SFLOAT, VK_FORMAT_R32G32B32A32_UINT,
                                VK_FORMAT_R16G16B16A16_UINT, VK_FORMAT_D32_SFLOAT};
    uint8_t bytes[(15 + 2 + 1) * 16];
    for (uint32_t i = 0; i < COUNT(bytes); i++) {
        bytes[i] = (uint8_t)(i % 61 + 1);
    }
    for (uint32_t i = 0; i < COUNT(formats); i++) {
        VkImageUsageFlags usage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT;
        if (!tuff_supports_format(test_device, formats[i], usage, 1)) {
            continue;
        }
        size_t size = (size_t)(15 + 2 + 1) * tuff_get_format_info(formats[i]).block_bytes;
        tuff_image_desc desc = {.format = formats[i], .width = 5, .height = 3, .mips = TUFF_ALL};
        // These put the staged texels and the readback at odd places.
        tuff_buffer odd = tuff_download_buffer(test_graph, tuff_upload_buffer(test_graph, NULL, bytes, 7));
        tuff_buffer texels = tuff_download_image(test_graph, tuff_upload_image(test_graph, &desc, bytes, size));
        expect_ok(tuff_submit_values(test_graph, (tuff_value[]){odd.value, texels.value}, 2));
        assert_memory_equal(read_buffer_bytes(texels, size), bytes, size);
    }
}

GPU_TEST(images_with_texels_of_one_size_are_copied_bit_for_bit) {
    tuff_image colors = declare_image(.format = RGBA8);
    tuff_copy(test_graph, counting_image("words", 3, 1).value, colors.value);
    expect_texels(colors, 0, 1, 2);
}

GPU_TEST(depth_and_stencil_are_copied_together_in_every_format_that_the_device_has) {
    const VkFormat formats[] = {VK_FORMAT_D24_UNORM_S8_UINT, VK_FORMAT_D32_SFLOAT_S8_UINT};
    for (uint32_t i = 0; i < COUNT(formats); i++) {
        tuff_image src = declare_image(.name = "depth", .format = formats[i], .width = 4), dst = declare_image(0);
        tuff_clear_depth(test_graph, src, 1, 0x21);
        tuff_copy(test_graph, src.value, dst.value);
        if (!tuff_supports_format(test_device, formats[i], VK_IMAGE_USAGE_TRANSFER_DST_BIT, 1)) {
            tuff_submit(test_graph, dst.value);
            expect_run_error(TUFF_ERROR_FORMAT, "D24_UNORM_S8_UINT");
            continue;
        }
        expect_texels(tuff_aspect(dst, VK_IMAGE_ASPECT_STENCIL_BIT), 0x21212121);
        const uint32_t *depth = read_image_bytes(dst, 16);
        assert_int_equal(i == 0 ? depth[3] & 0xFFFFFF : depth[3], i == 0 ? 0xFFFFFF : 0x3F800000);
    }
}

GPU_TEST(blit_scales_filters_and_converts) {
    tuff_image src = tuff_upload_image(test_graph, &(tuff_image_desc){.format = RGBA8, .width = 2}, WORDS(40, 200));
    tuff_image wide = declare_image(.width = 4), small = declare_image(.format = VK_FORMAT_B8G8R8A8_UNORM, .width = 1);
    tuff_blit(test_graph, src, wide, VK_FILTER_NEAREST);
    tuff_blit(test_graph, src, small, VK_FILTER_LINEAR);
    expect_texels(wide, 40, 40, 200, 200);
    expect_color(small, 0, 0, 120, 0, 1);
}

GPU_TEST(blit_takes_boxes_and_flips) {
    tuff_image src = counting_image("src", 3, 2), flipped = declare_image(.similar_to = src), corner = zeros(3, 2);
    tuff_pass *pass = begin_transfers();
    tuff_record_blit(pass, &(tuff_blit_desc){src, flipped, .flip_x = true, .flip_y = true});
    tuff_record_blit(pass, &(tuff_blit_desc){src, corner, .src_box = {2, 1}, .dst_box = {1, 0, 0, 2, 1}});
    tuff_end_pass(pass);
    expect_texels(flipped, 5, 4, 3, 2, 1, 0);
    expect_texels(corner, 0, 5, 5, 0, 0, 0);
}

GPU_TEST(resolve_takes_a_box) {
    tuff_image samples = declare_image(.format = RGBA8, .width = 4, .samples = 4);
    tuff_image dst = declare_image(.format = RGBA8, .width = 4);
    tuff_pass *pass = begin_transfers();
    tuff_record_clear_image(pass, samples, (VkClearColorValue){{1, 0, 0, 0}});
    tuff_record_clear_image(pass, dst, (VkClearColorValue){0});
    tuff_record_resolve(pass, &(tuff_resolve_desc){samples, dst, {.x = 1, .width = 2}, {1, 0, 0}});
    tuff_end_pass(pass);
    expect_texels(dst, 0, 255, 255, 0);
}

GPU_TEST(mips_are_generated_for_odd_sizes_volumes_and_formats_with_no_linear_filter) {
    const tuff_image_desc descs[] = {{.format = RGBA8, .width = 7, .height = 3, .layers = 2},
                                     {.format = RGBA8, .width = 2, .height = 2, .depth = 8},
                                     {.format = R32, .width = 1, .height = 9}};
    for (uint32_t i = 0; i < COUNT(descs); i++) {
        tuff_image_desc desc = descs[i];
        desc.mips = TUFF_ALL;
        tuff_image image = tuff_declare_image(test_graph, &desc);
        VkClearColorValue color = desc.format == R32 ? (VkClearColorValue){.uint32 = {255}} : (VkClearColorValue){{1}};
        tuff_clear_image(test_graph, tuff_mip(image, 0), color);
        tuff_generate_mips(test_graph, image);
        expect_filled(tuff_download_image(test_graph, image), 255);
    }
}

GPU_TEST(generated_mips_average_the_one_before_from_the_first_of_the_part) {
    tuff_image image = create_image(.format = RGBA8, .width = 8, .mips = TUFF_ALL);
    tuff_pass *pass = begin_transfers();
    tuff_record_update_image(pass, tuff_mip(image, 1), NULL, WORDS(0, 40, 100, 220));
    tuff_record_generate_mips(pass, tuff_mips(image, 1, TUFF_ALL));
    tuff_end_pass(pass);
    expect_near_bytes(read_image_bytes(tuff_mips(image, 2, 2), 12), ((uint32_t[]){20, 160, 90}), 12, 1);
}

GPU_TEST(blocking_helpers_come_after_submitted_work_and_before_pending_passes) {
    tuff_buffer digits = create_words("digits", 1, 1);
    append_digit(test_graph, TUFF_QUEUE_COMPUTE, digits, 2);
    expect_ok(tuff_submit(test_graph, digits.value));
    append_digit(test_graph, TUFF_QUEUE_ANY, digits, 3);
    expect_ok(tuff_write_buffer(test_device, tuff_range(digits, 4, 4), WORDS(7)));
    uint32_t words[2];
    expect_ok(tuff_read_buffer(test_device, digits, words, sizeof words));
    assert_true(words[0] == 12 && words[1] == 7);
    expect_words(digits, 123, 73);
}

GPU_TEST(blocking_image_helpers_take_any_pitch) {
    tuff_image image =
        create_image(.format = RGBA8, .width = 2, .height = 2, .data = "................", .data_size = 16);
    expect_ok(tuff_write_image(test_device, image, &(tuff_region){.box = {.x = 1}, .row_pitch = 7}, "abcd---efgh", 11));
    char rows[] = "_________________";
    expect_ok(tuff_read_image(test_device, image, &(tuff_region){.row_pitch = 9}, rows, 17));
    assert_string_equal(rows, "....abcd_....efgh");
}
