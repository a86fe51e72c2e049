/* Images that are viewed in another format. In sRGB, 0.2 is the byte 124; in UNORM it is 51. */
#include "kit.h"

#define GREY ((VkClearColorValue){.float32 = {0.2f, 0.2f, 0.2f, 0.2f}})

static uint64_t clears_folded(void) {
    expect_ok(tuff_run(test_graph));
    return tuff_get_run_stats(test_graph).folded_clears;
}

GPU_TEST(clear_keeps_its_bytes_when_a_pass_draws_in_another_format) {
    tuff_image image = create_image(.format = RGBA8, .width = 2, .mutable_format = true);
    tuff_clear_image(test_graph, image, (VkClearColorValue){.float32 = {0.2f, 0, 1, 0}});
    cover_column(tuff_view_as(image, SRGB8), 1, WRITES_COLOR(1));
    expect_texels(image, 0x00FF0033, 0xFFFFFFFF);

    tuff_clear_image(test_graph, image, (VkClearColorValue){.float32 = {0, 0.2f, 0, 1}});
    cover_column(tuff_view_as(image, R32), 0, WRITES_WORD(7));
    expect_texels(image, 7, 0xFF003300);

    tuff_clear_image(test_graph, tuff_view_as(image, R32), (VkClearColorValue){.uint32 = {0x01020304}});
    cover_column(image, 0, WRITES_COLOR(0));
    expect_texels(image, 0, 0x01020304);
    assert_int_equal(clears_folded(), 0);
}

GPU_TEST(clear_folds_into_a_pass_on_the_same_srgb_view) {
    tuff_image image = declare_image(.format = RGBA8, .width = 2), view = tuff_view_as(image, SRGB8);
    tuff_clear_image(test_graph, view, GREY);
    cover_column(view, 1, WRITES_COLOR(1));
    expect_near_bytes(read_image_bytes(image, 8), ((const uint8_t[]){124, 124, 124, 51, 255, 255, 255, 255}), 8, 1);
    assert_int_equal(clears_folded(), 1);
}

GPU_TEST(clear_uses_the_format_of_its_view_in_every_mip_and_layer) {
    tuff_image image = create_image(.format = RGBA8, .width = 3, .height = 2, .mips = 2, .layers = 3);
    tuff_clear_image(test_graph, image, (VkClearColorValue){0});
    tuff_clear_image(test_graph, tuff_layers(tuff_view_as(image, R32), 1, 2), (VkClearColorValue){.uint32 = {9}});
    expect_texels(image, 0, 0, 0, 0, 0, 0, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 0, 9, 9);
    tuff_clear_image(test_graph, tuff_view_as(image, SRGB8), GREY);
    expect_color(tuff_mip(image, 1), 124, 124, 124, 51, 1);
}

GPU_TEST(clear_through_a_view_gives_bytes_that_the_own_format_could_not) {
    const uint32_t not_a_number = 0x7FA00001;
    tuff_image volume = declare_image(.format = VK_FORMAT_R32_SFLOAT, .width = 1, .height = 1, .depth = 2);
    tuff_pass *pass = tuff_begin_pass(test_graph, &(tuff_pass_desc){.queue = TUFF_QUEUE_COMPUTE});
    tuff_record_clear_image(pass, tuff_view_as(volume, R32), (VkClearColorValue){.uint32 = {not_a_number}});
    tuff_end_pass(pass);
    expect_texels(volume, not_a_number, not_a_number);
}

GPU_TEST(blit_reads_and_writes_in_the_formats_of_its_views) {
    tuff_image src = declare_image(.format = RGBA8, .width = 1), dst = declare_image(.format = RGBA8, .width = 2);
    set_texels(src, 0xFF7C7C7C);
    tuff_blit(test_graph, tuff_view_as(src, SRGB8), dst, VK_FILTER_NEAREST);
    expect_color(dst, 51, 51, 51, 255, 1);
    set_texels(src, 0xFF333333);
    tuff_blit(test_graph, src, tuff_view_as(dst, SRGB8), VK_FILTER_NEAREST);
    expect_color(dst, 124, 124, 124, 255, 1);
    set_texels(src, 0x11223344);
    tuff_blit(test_graph, tuff_view_as(src, VK_FORMAT_B8G8R8A8_UNORM), dst, VK_FILTER_NEAREST);
    expect_texels(dst, 0x11443322, 0x11443322);
}

GPU_TEST(blit_between_views_keeps_its_boxes_and_flips) {
    tuff_image image = declare_image(.format = RGBA8, .width = 4, .height = 2),
               src = declare_image(.similar_to = image);
    set_texels(src, 1, 2, 3, 4, 5, 6, 7, 8);
    tuff_copy(test_graph, src.value, image.value);
    tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
    tuff_record_blit(pass, &(tuff_blit_desc){.src = tuff_view_as(src, R32),
                                             .dst = tuff_view_as(image, R32),
                                             .src_box = {.x = 1, .width = 2, .height = 1},
                                             .dst_box = {.x = 2, .y = 1},
                                             .flip_x = true});
    tuff_end_pass(pass);
    expect_texels(image, 1, 2, 3, 4, 5, 6, 3, 2);
}

/* Half of white is 188 in sRGB, where the bytes alone would average to 128. */
GPU_TEST(mips_are_filtered_in_the_format_of_the_view) {
    tuff_image image = declare_image(.format = RGBA8, .width = 4, .height = 1, .mips = 3);
    set_texels(tuff_mip(image, 0), 0xFFFFFFFF, 0xFFFFFFFF, 0, 0);
    tuff_generate_mips(test_graph, tuff_view_as(image, SRGB8));
    expect_texels(tuff_mip(image, 1), 0xFFFFFFFF, 0);
    expect_color(tuff_mip(image, 2), 188, 188, 188, 128, 1);
}

GPU_TEST(resolve_uses_the_formats_of_its_views) {
    tuff_image samples = declare_image(.format = R32, .width = 2, .height = 2, .samples = 4);
    tuff_image out = declare_image(.format = SRGB8);
    tuff_clear_image(test_graph, tuff_view_as(samples, RGBA8), (VkClearColorValue){0});
    tuff_pass *pass = begin_covering(tuff_view_as(samples, RGBA8), WRITES_COLOR(1));
    tuff_set_multisample(pass, &(tuff_multisample_state){.disabled_samples = 3});
    tuff_draw_fullscreen(pass);
    tuff_end_pass(pass);
    tuff_resolve(test_graph, tuff_view_as(samples, RGBA8), tuff_view_as(out, RGBA8));
    expect_color(out, 128, 128, 128, 128, 1);
}

static void clear_view_of(tuff_pass *pass, void *image) {
    tuff_record_clear_image(pass, tuff_view_as(*(tuff_image *)image, R32), (VkClearColorValue){.uint32 = {0xABCD}});
}

GPU_TEST(transfer_in_a_callback_uses_its_view_and_steady_frames_make_nothing) {
    tuff_image image = create_image(.format = RGBA8, .width = 1);
    const tuff_use_desc use = {image.value, TUFF_ACCESS_CLEAR, .overwrites = true};
    for (int frame = 0; frame < 12; frame++) {
        if (frame == 6) {
            test_layer_get()->reset();
        }
        tuff_add_callback_pass(test_graph, &(tuff_callback_pass_desc){
                                               .uses = &use, .use_count = 1, .record = clear_view_of, .data = &image});
        expect_ok(tuff_run(test_graph));
    }
    assert_int_equal(test_layer_get()->calls("vkCreateImage"), 0);
    expect_texels(image, 0xABCD);
}

GPU_TEST(transfer_that_its_view_cannot_do_uses_the_own_format_with_a_warning) {
    const tuff_image src = declare_image(.name = "viewed", .format = RGBA8, .width = 1);
    const tuff_image dst = declare_image(.format = VK_FORMAT_B8G8R8A8_UNORM, .width = 1);
    tuff_clear_image(test_graph, tuff_view_as(src, VK_FORMAT_R8_UNORM), (VkClearColorValue){{1, 0, 0.2F, 1}});
    tuff_blit(test_graph, tuff_view_as(src, R32), dst, VK_FILTER_NEAREST);
    expect_texels(dst, 0xFFFF0033);
    assert_int_equal(test_count_warnings("the image's own format is used"), 2);
}

GPU_TEST(transfer_that_neither_format_can_do_is_an_error_that_names_the_view) {
    tuff_image image = create_image(.name = "small", .format = R32, .width = 1, .assume_written = true);
    tuff_blit(test_graph, tuff_view_as(image, VK_FORMAT_R8G8B8A8_SINT), create_image(.format = RGBA8, .width = 1),
              VK_FILTER_NEAREST);
    expect_run_error(TUFF_ERROR_FORMAT, "small", "R8G8B8A8_SINT", "integers");
}

GPU_TEST(swizzle_on_a_transfer_warns_once) {
    tuff_image src = declare_image(.name = "mixed", .format = RGBA8, .width = 1), dst = declare_image(.width = 1);
    set_texels(src, 0x11223344);
    for (int i = 0; i < 2; i++) {
        tuff_blit(test_graph, tuff_swizzle(src, (VkComponentMapping){VK_COMPONENT_SWIZZLE_B}), dst, VK_FILTER_NEAREST);
        expect_texels(dst, 0x11223344);
    }
    assert_int_equal(test_count_warnings("\"mixed\" with a swizzle"), 1);
}

GPU_TEST(view_formats_allow_those_views_alone) {
    tuff_image image = create_image(.name = "listed", .format = RGBA8, .width = 1, .view_formats = {SRGB8});
    cover(tuff_view_as(image, SRGB8), WRITES_COLOR(0.2));
    expect_color(image, 124, 124, 124, 51, 1);
    cover(tuff_view_as(image, R32), WRITES_WORD(1));
    expect_run_error(TUFF_ERROR_FORMAT, "listed", "R32_UINT", "view_formats");
    assert_int_equal(create_image(.format = RGBA8, .width = 1, .view_formats = {VK_FORMAT_R8_UNORM}).value.id, 0);
    expect_error(TUFF_ERROR_FORMAT, "view_formats", "R8_UNORM");
}

GPU_TEST(declared_image_takes_its_twin_format_after_a_submit_with_no_copy) {
    static const VkFormat twins[][2] = {{RGBA8, SRGB8}, {VK_FORMAT_B8G8R8A8_SRGB, VK_FORMAT_B8G8R8A8_UNORM}};
    for (size_t i = 0; i < 2; i++) {
        tuff_image image = declare_image(.format = twins[i][0], .width = 2);
        cover(image, WRITES_COLOR(1));
        expect_ok(tuff_submit(test_graph, image.value));
        test_layer_get()->reset();
        cover_column(tuff_view_as(image, twins[i][1]), 0, WRITES_COLOR(0));
        expect_texels(image, 0, 0xFFFFFFFF);
        assert_int_equal(test_layer_get()->calls("vkCmdCopyImage"), 0);
    }
}
