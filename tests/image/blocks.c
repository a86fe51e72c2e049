/* Writing the blocks of compressed images: by a copy from an uncompressed image, and through a view. */
#include "kit.h"

#define BC1 VK_FORMAT_BC1_RGBA_UNORM_BLOCK
#define BLOCK VK_FORMAT_R32G32_UINT

static void require_bc1(void) {
    if (!tuff_supports_format(test_device, BC1, VK_IMAGE_USAGE_SAMPLED_BIT, 1)) {
        skip();
    }
}

/* SwiftShader gives a compressed image no usage beyond those of its own format. */
static void require_writable_blocks(void) {
    require_bc1();
    if (test_driver_is("swiftshader")) {
        skip();
    }
}

/* Gives each block its x and y, counted from 1, as its two words. */
static void number_blocks(tuff_image blocks) {
    tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
    tuff_bind_program(pass, test_compute_program("layout(binding = 0, rg32ui) writeonly uniform uimage2D blocks;"
                                                 "void main() { imageStore(blocks, ivec2(gl_GlobalInvocationID),"
                                                 "                         uvec4(gl_GlobalInvocationID + 1, 0)); }"));
    tuff_bind_image(pass, "blocks", blocks);
    tuff_dispatch_over(pass, blocks);
    tuff_end_pass(pass);
}

GPU_TEST(blocks_are_copied_to_and_from_an_image_that_ends_inside_a_block) {
    require_bc1();
    tuff_image image = create_image(.format = BC1, .width = 6, .height = 5, .mips = 3);
    tuff_image blocks = declare_image(.format = BLOCK, .width = 2, .height = 2),
               back = declare_image(.similar_to = blocks);
    number_blocks(blocks);
    tuff_copy(test_graph, blocks.value, image.value);
    expect_texels(tuff_mip(image, 0), 1, 1, 2, 1, 1, 2, 2, 2);
    tuff_copy(test_graph, image.value, back.value);
    expect_texels(back, 1, 1, 2, 1, 1, 2, 2, 2);

    tuff_pass *pass = tuff_begin_pass(test_graph, &(tuff_pass_desc){.queue = TUFF_QUEUE_TRANSFER});
    for (uint32_t mip = 1; mip < 3; mip++) {
        tuff_record_copy(pass, &(tuff_copy_desc){.src = blocks.value,
                                                 .dst = tuff_mip(image, mip).value,
                                                 .region.box = {.x = mip - 1, .y = 1, .width = 1}});
    }
    tuff_end_pass(pass);
    expect_texels(tuff_mips(image, 1, 2), 1, 2, 2, 2);
}

GPU_TEST(view_of_blocks_has_a_texel_for_each) {
    require_writable_blocks();
    const VkImageCreateFlags flags = VK_IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT;
    const tuff_image images[] = {
        create_image(.format = BC1, .width = 8, .height = 6, .mutable_format = true, .flags = flags),
        create_image(.format = BC1, .width = 8, .height = 6, .view_formats = {BLOCK}),
        declare_image(.format = BC1, .width = 8, .height = 6),
    };
    for (size_t i = 0; i < 3; i++) {
        tuff_image view = tuff_view_as(images[i], BLOCK);
        assert_int_equal(tuff_infer_image_info(test_graph, view).width, 2);
        assert_int_equal(tuff_infer_number(test_graph, tuff_height(test_graph, view)), 2);
        number_blocks(view);
        expect_texels(images[i], 1, 1, 2, 1, 1, 2, 2, 2);
    }
}

GPU_TEST(blocks_are_cleared_and_drawn_to_through_a_view) {
    require_writable_blocks();
    tuff_image image = declare_image(.format = BC1, .width = 7, .height = 4, .mips = 2),
               view = tuff_view_as(image, BLOCK);
    tuff_clear_image(test_graph, view, (VkClearColorValue){.uint32 = {5, 6}});
    cover_column(tuff_mip(view, 0), 1, "layout(location = 0) out uvec2 block; void main() { block = uvec2(7, 8); }");
    expect_texels(image, 5, 6, 7, 8, 5, 6);
}

GPU_TEST(view_of_blocks_needs_an_image_that_was_made_for_it) {
    require_bc1();
    number_blocks(tuff_view_as(create_image(.name = "plain", .format = BC1, .width = 4, .height = 4), BLOCK));
    expect_run_error(TUFF_ERROR_FORMAT, "plain");
}
