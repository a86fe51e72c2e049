/* Mistakes in transfers, which Tuff reports before Vulkan sees them. */
#include "kit.h"

#define BC1 VK_FORMAT_BC1_RGB_UNORM_BLOCK

#define image_of(...) create_image(.assume_written = true, __VA_ARGS__)
#define record(function, type, ...)                                                           \
    do {                                                                                      \
        tuff_pass *pass = tuff_begin_pass(test_graph, &(tuff_pass_desc){.name = "transfer"}); \
        function(pass, &(type){__VA_ARGS__});                                                 \
        tuff_end_pass(pass);                                                                  \
    } while (0)
#define record_copy(...) record(tuff_record_copy, tuff_copy_desc, __VA_ARGS__)

static tuff_image square(const char *name, VkFormat format, uint32_t side) {
    return image_of(.name = name, .format = format, .width = side, .height = side);
}

static tuff_buffer bytes(const char *name, uint64_t size) {
    return create_buffer(.name = name, .size = size, .assume_written = true);
}

GPU_TEST(destination_that_is_too_small_is_refused) {
    tuff_copy(test_graph, bytes("large", 16).value, bytes("small", 8).value);
    expect_run_error(TUFF_ERROR_RANGE, "\"small\"", "16", "8");
    tuff_copy(test_graph, square("large", R32, 4).value, square("small", R32, 2).value);
    expect_run_error(TUFF_ERROR_RANGE, "\"small\"");
    tuff_copy(test_graph, square("image", R32, 4).value, bytes("small", 60).value);
    expect_run_error(TUFF_ERROR_RANGE, "\"small\"", "64");
    tuff_update_buffer(test_graph, bytes("small", 4), WORDS(1, 2));
    expect_run_error(TUFF_ERROR_RANGE, "\"small\"");
    assert_int_equal(tuff_write_buffer(test_device, bytes("small", 4), WORDS(1, 2)), TUFF_ERROR_RANGE);
    expect_error(TUFF_ERROR_RANGE, "\"small\"");
}

GPU_TEST(too_few_bytes_for_the_texels_are_refused) {
    tuff_copy(test_graph, bytes("short", 60).value, square("image", R32, 4).value);
    expect_run_error(TUFF_ERROR_RANGE, "\"short\"", "64");
    tuff_update_image(test_graph, square("image", R32, 4), NULL, counting(), 60);
    expect_run_error(TUFF_ERROR_RANGE, "\"image\"", "64", "60");
    tuff_image late = declare_image(.name = "late", .similar_to = square("image", R32, 4));
    tuff_update_image(test_graph, late, NULL, counting(), 60);
    tuff_submit(test_graph, late.value);
    expect_run_error(TUFF_ERROR_RANGE, "\"late\"", "64", "60");
    uint32_t texels[15];
    assert_int_equal(tuff_read_image(test_device, square("image", R32, 4), NULL, texels, 60), TUFF_ERROR_RANGE);
    expect_error(TUFF_ERROR_RANGE, "\"image\"", "64", "60");
}

GPU_TEST(box_outside_the_image_is_refused) {
    const tuff_box boxes[] = {{.x = 4}, {.y = 2, .height = 3}, {.z = 1}, {.x = 2, .width = UINT32_MAX}};
    tuff_image image = square("image", R32, 4), other = square("other", R32, 64);
    for (uint32_t i = 0; i < COUNT(boxes); i++) {
        record_copy(image.value, bytes("dst", 1024).value, {boxes[i]});
        expect_run_error(TUFF_ERROR_RANGE, "\"transfer\"", "\"image\"");
        record(tuff_record_blit, tuff_blit_desc, other, image, .dst_box = boxes[i]);
        expect_run_error(TUFF_ERROR_RANGE, "\"transfer\"", "\"image\"");
        tuff_update_image(test_graph, image, &(tuff_region){boxes[i]}, counting(), 1024);
        expect_run_error(TUFF_ERROR_RANGE, "\"image\"");
    }
    record_copy(image.value, other.value, .dst_offset = {-1, 0, 0});
    expect_run_error(TUFF_ERROR_RANGE, "\"other\"");
    record_copy(image.value, other.value, .dst_offset = {61, 0, 0});
    expect_run_error(TUFF_ERROR_RANGE, "\"other\"");
}

GPU_TEST(misaligned_offsets_and_pitches_are_refused) {
    tuff_fill_buffer(test_graph, tuff_range(bytes("odd", 16), 2, 4), 0);
    expect_run_error(TUFF_ERROR_RANGE, "\"odd\"", "multiple");
    tuff_copy(test_graph, square("image", R32, 2).value, tuff_range(bytes("odd", 64), 2, 16).value);
    expect_run_error(TUFF_ERROR_RANGE, "\"odd\"", "multiple");
    const tuff_region regions[] = {{.row_pitch = 4}, {.row_pitch = 10}, {.row_pitch = UINT64_MAX - 3}};
    for (uint32_t i = 0; i < COUNT(regions); i++) {
        record_copy(square("image", R32, 2).value, bytes("rows", 64).value, regions[i]);
        expect_run_error(TUFF_ERROR_RANGE, "\"transfer\"", "pitch");
    }
}

GPU_TEST(compressed_images_take_only_whole_blocks_and_no_clear) {
    if (!tuff_supports_format(test_device, BC1, VK_IMAGE_USAGE_SAMPLED_BIT, 1)) {
        skip();
    }
    tuff_update_image(test_graph, square("blocks", BC1, 8), &(tuff_region){.box = {.x = 2}}, counting(), 64);
    expect_run_error(TUFF_ERROR_RANGE, "\"blocks\"", "block");
    clear_to(square("blocks", BC1, 8), 0);
    expect_run_error(TUFF_ERROR_FORMAT, "\"blocks\"");
    tuff_generate_mips(test_graph, image_of(.name = "blocks", .format = BC1, .width = 8, .mips = 2));
    expect_run_error(TUFF_ERROR_FORMAT, "\"blocks\"");
}

GPU_TEST(copy_onto_itself_is_a_feedback_loop) {
    tuff_buffer buffer = bytes("self", 16);
    tuff_copy(test_graph, tuff_range(buffer, 0, 8).value, tuff_range(buffer, 4, 8).value);
    expect_run_error(TUFF_ERROR_FEEDBACK, "\"self\"");
    tuff_image image = square("self", R32, 2);
    tuff_blit(test_graph, image, image, VK_FILTER_NEAREST);
    expect_run_error(TUFF_ERROR_FEEDBACK, "\"self\"");
}

GPU_TEST(formats_that_do_not_go_together_are_refused) {
    tuff_copy(test_graph, square("a", R32, 2).value, square("b", VK_FORMAT_R16_UINT, 2).value);
    expect_run_error(TUFF_ERROR_FORMAT, "\"a\"", "\"b\"");
    tuff_copy(test_graph, square("a", R32, 2).value, square("b", VK_FORMAT_D32_SFLOAT, 2).value);
    expect_run_error(TUFF_ERROR_FORMAT, "\"a\"", "\"b\"");
    tuff_blit(test_graph, square("a", R32, 2), square("b", RGBA8, 2), VK_FILTER_NEAREST);
    expect_run_error(TUFF_ERROR_FORMAT, "\"a\"", "\"b\"");
    tuff_blit(test_graph, square("a", R32, 2), square("b", R32, 4), VK_FILTER_LINEAR);
    expect_run_error(TUFF_ERROR_FORMAT, "\"a\"", "filter");
    clear_to(square("depth", VK_FORMAT_D32_SFLOAT, 2), 0);
    expect_run_error(TUFF_ERROR_FORMAT, "\"depth\"", "tuff_clear_depth");
    tuff_clear_depth(test_graph, square("color", RGBA8, 2), 0, 0);
    expect_run_error(TUFF_ERROR_FORMAT, "\"color\"", "tuff_clear_image");
}

GPU_TEST(sample_counts_that_cannot_do_the_job_are_refused) {
    tuff_image samples = image_of(.name = "samples", .format = RGBA8, .width = 2, .height = 2, .samples = 4);
    tuff_image plain = square("plain", RGBA8, 2);
    tuff_copy(test_graph, samples.value, bytes("dst", 64).value);
    expect_run_error(TUFF_ERROR_FORMAT, "\"samples\"", "resolve");
    tuff_copy(test_graph, samples.value, plain.value);
    expect_run_error(TUFF_ERROR_FORMAT, "\"samples\"");
    tuff_blit(test_graph, samples, plain, VK_FILTER_NEAREST);
    expect_run_error(TUFF_ERROR_FORMAT, "\"samples\"");
    tuff_resolve(test_graph, plain, square("other", RGBA8, 2));
    expect_run_error(TUFF_ERROR_FORMAT, "\"plain\"");
    tuff_resolve(test_graph, samples, square("other", VK_FORMAT_B8G8R8A8_UNORM, 2));
    expect_run_error(TUFF_ERROR_FORMAT, "\"other\"");
}

GPU_TEST(transfer_inside_a_render_pass_is_refused) {
    tuff_pass *pass = tuff_begin_render_pass(
        test_graph, &(tuff_render_pass_desc){.name = "drawing", .color = {{square("target", RGBA8, 2)}}});
    tuff_record_fill_buffer(pass, bytes("dst", 4), 0);
    tuff_end_pass(pass);
    expect_run_error(TUFF_ERROR_STATE, "\"drawing\"", "render pass");
}

GPU_TEST(filtered_blit_within_one_image_needs_a_texel_between_its_boxes) {
    tuff_image image = square("image", RGBA8, 8);
    record(tuff_record_blit, tuff_blit_desc, image, image, {.width = 4}, {.x = 4}, VK_FILTER_LINEAR);
    expect_run_error(TUFF_ERROR_FEEDBACK, "\"image\"");
    record(tuff_record_blit, tuff_blit_desc, image, image, {.y = 4}, {.height = 4}, VK_FILTER_LINEAR);
    expect_run_error(TUFF_ERROR_FEEDBACK, "\"image\"");
    record(tuff_record_blit, tuff_blit_desc, image, image, {.width = 4}, {.x = 5}, VK_FILTER_LINEAR);
    record(tuff_record_blit, tuff_blit_desc, image, image, {.width = 4}, {.x = 4}, VK_FILTER_NEAREST);
    expect_ok(tuff_run(test_graph));
}

GPU_TEST(clear_of_more_than_128_bits_a_texel_is_refused) {
    tuff_image wide = declare_image(.name = "wide", .format = VK_FORMAT_R64G64B64A64_UINT, .width = 1);
    clear_to(wide, 1);
    tuff_submit(test_graph, wide.value);
    expect_run_error(TUFF_ERROR_FORMAT, "\"wide\"", "cannot be cleared", "an upload");
}

GPU_TEST(image_flags_that_contradict_the_description_are_refused) {
    const VkImageCreateFlags flags[] = {VK_IMAGE_CREATE_2D_ARRAY_COMPATIBLE_BIT,
                                        VK_IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT |
                                            VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT,
                                        VK_IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT};
    for (uint32_t i = 0; i < COUNT(flags); i++) {
        assert_int_equal(create_image(.format = i < 2 ? RGBA8 : BC1, .width = 4, .flags = flags[i]).value.id, 0);
        expect_error(TUFF_ERROR_ARGUMENT, "`flags`", i ? "compressed" : "3D");
    }
}
