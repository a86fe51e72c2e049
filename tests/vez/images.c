/* Uploads to images, and transfers between them. */
#include "suite.h"

#define BLACK ".... .... .... ...."

VEZ_TEST(sub_data_writes_a_box_from_rows_with_a_pitch) {
    VkImage image = make_picture(BLACK);
    // It ends with its last texel, so that AddressSanitizer sees any read of a whole last row.
    const uint32_t texels[] = {texel_of('R'), texel_of('G'), texel_of('W'), texel_of('B'), texel_of('Y')};
    const VezImageSubDataInfo info = {
        .dataRowLength = 3, .imageSubresource = FIRST_LAYER, .imageOffset = {1, 2, 0}, .imageExtent = {2, 2, 1}};
    expect_success(vezImageSubData(device, image, &info, texels));
    expect_picture(image, ".... .... .RG. .BY.");
}

VEZ_TEST(sub_data_reaches_a_mip_and_the_remaining_layers) {
    VkImage image = make_image((VezImageCreateInfo){.extent = {2, 2}, .mipLevels = 2, .arrayLayers = 3});
    const VezImageSubresourceLayers last_two = {
        .mipLevel = 1, .baseArrayLayer = 1, .layerCount = VK_REMAINING_ARRAY_LAYERS};
    const VezImageSubDataInfo info = {.dataImageHeight = 2, .imageSubresource = last_two, .imageExtent = {1, 1, 1}};
    begin();
    vezCmdClearColorImage(image, &(VkClearColorValue){{0, 0, 1, 1}}, 1,
                          &(VezImageSubresourceRange){1, VK_REMAINING_MIP_LEVELS, 0, 3});
    run();
    expect_success(vezImageSubData(device, image, &info, (uint32_t[]){texel_of('R'), 0, texel_of('G')}));
    assert_string_equal(letters_of(read_image(image, (VezImageSubresourceLayers){1, 0, 3}, (VkExtent3D){1, 1, 1}), 3),
                        "BRG");

    const VezImageSubDataInfo outside = {.imageSubresource = {.mipLevel = 2, .layerCount = 1},
                                         .imageExtent = {1, 1, 1}};
    assert_int_equal(vezImageSubData(device, image, &outside, "four"), VK_ERROR_VALIDATION_FAILED_EXT);
    expect_mistake(TUFF_ERROR_RANGE, "2 mips");
}

VEZ_TEST(the_pitch_of_compressed_data_counts_texels) {
    if (!features.textureCompressionBC) {
        skip();
    }
    VkImage image = make_image((VezImageCreateInfo){.format = VK_FORMAT_BC1_RGBA_UNORM_BLOCK, .extent = {4, 6}});
    const VezImageSubDataInfo info = {.dataRowLength = 8, .imageSubresource = FIRST_LAYER, .imageExtent = {4, 6, 1}};
    expect_success(vezImageSubData(device, image, &info, (uint64_t[]){11, 0, 22}));
    assert_memory_equal(read_image(image, FIRST_LAYER, info.imageExtent), ((uint64_t[]){11, 22}), 16);
}

VEZ_TEST(copies_with_a_buffer_keep_to_its_offset_and_pitch) {
    VkImage image = make_picture(BLACK);
    VkBuffer src = buffer_of(0, texel_of('R'), 0, texel_of('G')), dst = buffer_of(1, 2, 3, 4);
    VezBufferImageCopy region = {.bufferOffset = 4,
                                 .bufferRowLength = 2,
                                 .imageSubresource = FIRST_LAYER,
                                 .imageOffset = {3, 1, 0},
                                 .imageExtent = {1, 2, 1}};
    begin();
    vezCmdCopyBufferToImage(src, image, 1, &region);
    region.bufferOffset = 0;
    region.bufferRowLength = 3;
    vezCmdCopyImageToBuffer(image, dst, 1, &region);
    run();
    expect_picture(image, ".... ...R ...G ....");
    expect_buffer(dst, texel_of('R'), 2, 3, texel_of('G'));
}

VEZ_TEST(a_copy_moves_a_box_between_images_and_within_one) {
    VkImage src = make_picture(".... .RG. .BY. ...."), dst = make_picture(BLACK);
    begin();
    vezCmdCopyImage(src, dst, 1, &(VezImageCopy){FIRST_LAYER, {1, 1, 0}, FIRST_LAYER, {2, 0, 0}, {2, 2, 1}});
    vezCmdCopyImage(dst, dst, 1, &(VezImageCopy){FIRST_LAYER, {2, 0, 0}, FIRST_LAYER, {0, 3, 0}, {2, 1, 1}});
    run();
    expect_picture(dst, "..RG ..BY .... RG..");
}

VEZ_TEST(layers_are_copied_to_the_slices_of_a_3d_image) {
    VkImage layers = make_image((VezImageCreateInfo){.extent = {1, 1}, .arrayLayers = 2});
    VkImage solid = make_image((VezImageCreateInfo){.extent = {1, 1, 3}});
    const VezImageSubresourceLayers both = {.layerCount = 2};
    const uint32_t texels[] = {texel_of('R'), texel_of('G'), texel_of('B')};
    expect_success(vezImageSubData(device, layers,
                                   &(VezImageSubDataInfo){.imageSubresource = both, .imageExtent = {1, 1, 1}}, texels));
    expect_success(vezImageSubData(
        device, solid, &(VezImageSubDataInfo){.imageSubresource = FIRST_LAYER, .imageExtent = {1, 1, 3}}, texels));
    begin();
    vezCmdCopyImage(layers, solid, 1, &(VezImageCopy){both, {0}, FIRST_LAYER, {0, 0, 1}, {1, 1, 2}});
    run();
    assert_string_equal(letters_of(read_image(solid, FIRST_LAYER, (VkExtent3D){1, 1, 3}), 3), "RRG");
}

VEZ_TEST(a_blit_scales_and_flips_by_the_order_of_its_corners) {
    VkImage src = make_picture("RG.. BY.. .... ...."), dst = make_picture(BLACK);
    begin();
    vezCmdBlitImage(src, dst, 2,
                    (VezImageBlit[]){{FIRST_LAYER, {{2, 0, 0}, {0, 2, 1}}, FIRST_LAYER, {{0, 0, 0}, {4, 2, 1}}},
                                     {FIRST_LAYER, {{2, 0, 0}, {0, 2, 1}}, FIRST_LAYER, {{2, 4, 0}, {0, 2, 1}}}},
                    VK_FILTER_NEAREST);
    run();
    expect_picture(dst, "GGRR YYBB BY.. RG..");
}

VEZ_TEST(each_mip_is_blitted_from_the_one_before) {
    VkImage image = make_image((VezImageCreateInfo){.mipLevels = 3}), src = make_picture("RR.. RR.. RR.. RR..");
    begin();
    vezCmdCopyImage(src, image, 1, &(VezImageCopy){FIRST_LAYER, {0}, FIRST_LAYER, {0}, WHOLE_PICTURE});
    for (uint32_t mip = 1; mip < 3; mip++) {
        int32_t side = SIDE >> mip;
        const VezImageBlit blit = {
            {mip - 1, 0, 1}, {{0}, {2 * side, 2 * side, 1}}, {mip, 0, 1}, {{0}, {side, side, 1}}};
        vezCmdBlitImage(image, image, 1, &blit, VK_FILTER_LINEAR);
    }
    run();
    assert_string_equal(letters_of(read_image(image, (VezImageSubresourceLayers){2, 0, 1}, (VkExtent3D){1, 1, 1}), 1),
                        "r");
}

VEZ_TEST(a_resolve_moves_a_box) {
    VkImage src = make_image(
        (VezImageCreateInfo){.samples = VK_SAMPLE_COUNT_4_BIT, .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT});
    VkImage dst = make_picture(BLACK);
    begin();
    vezCmdClearColorImage(src, &(VkClearColorValue){{0, 1, 1, 1}}, 1, &FIRST_RANGE);
    vezCmdResolveImage(src, dst, 1, &(VezImageResolve){FIRST_LAYER, {1, 0, 0}, FIRST_LAYER, {1, 0, 0}, {2, 3, 1}});
    run();
    expect_picture(dst, ".CC. .CC. .CC. ....");
}

VEZ_TEST(depth_is_cleared_and_read) {
    VkImage depth = make_image(
        (VezImageCreateInfo){.format = VK_FORMAT_D16_UNORM, .usage = VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT});
    begin();
    vezCmdClearDepthStencilImage(depth, &(VkClearDepthStencilValue){.depth = 0.2f}, 1, &FIRST_RANGE);
    run();
    assert_int_equal(((const uint16_t *)read_image(depth, FIRST_LAYER, WHOLE_PICTURE))[15], 65535 / 5);
}

VEZ_TEST(an_image_that_cannot_be_made_gives_an_error) {
    VezImageCreateInfo info = {.imageType = VK_IMAGE_TYPE_2D,
                               .format = VK_FORMAT_D16_UNORM,
                               .extent = WHOLE_PICTURE,
                               .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT};
    VkImage image = VK_NULL_HANDLE;
    assert_int_equal(vezCreateImage(device, 0, &info, &image), VK_ERROR_FORMAT_NOT_SUPPORTED);
    info.pNext = &info;
    assert_int_equal(vezCreateImage(device, 0, &info, &image), VK_ERROR_FEATURE_NOT_PRESENT);
    expect_mistake(TUFF_ERROR_UNSUPPORTED, "pNext", "VEZ_MEMORY_NO_ALLOCATION");
    assert_null(image);
}
