/* Fields whose zero is a default, and the same with `real_zero`. Those of ray tracing are in tests/modern. */
#include "kit.h"

GPU_TEST(depth_is_cleared_to_a_real_zero) {
    for (int real = 0; real < 2; real++) {
        tuff_image depth = declare_image(.format = VK_FORMAT_D32_SFLOAT, .width = 1);
        tuff_end_pass(tuff_begin_render_pass(
            test_graph, &(tuff_render_pass_desc){.depth = {depth, .clear = true, .real_zero = real}}));
        expect_texels(depth, real ? 0 : 0x3F800000);
    }
}

GPU_TEST(real_count_of_no_draws_draws_nothing) {
    const VkDrawIndirectCommand triangle = {.vertexCount = 3, .instanceCount = 1};
    const struct {
        uint32_t count;
        bool real;
        uint32_t expected;
    } cases[] = {{0, false, 7}, {0, true, 1}, {1, true, 7}};
    for (size_t i = 0; i < 3; i++) {
        tuff_image image = declare_image(.format = R32, .width = 1);
        tuff_buffer commands = tuff_upload_buffer(test_graph, NULL, &triangle, sizeof triangle);
        set_texels(image, 1);
        tuff_pass *pass = begin_covering(image, WRITES_WORD(7));
        tuff_draw_indirect(pass, &(tuff_indirect_desc){commands, cases[i].count, .real_zero = cases[i].real});
        tuff_end_pass(pass);
        expect_texels(image, cases[i].expected);
    }
}

GPU_TEST(box_with_a_real_zero_transfers_nothing) {
    const uint32_t nines[2] = {9, 9};
    const tuff_region none = {.box = {.height = 1}, .real_zero = true};
    tuff_image image = create_image(.format = RGBA8, .width = 2), src = declare_image(.format = RGBA8, .width = 2);
    tuff_image samples = declare_image(.format = RGBA8, .width = 2, .samples = 4);
    set_texels(image, 1, 2);
    set_texels(src, 9, 9);
    tuff_clear_image(test_graph, samples, (VkClearColorValue){0});
    tuff_update_image(test_graph, image, &none, nines, sizeof nines);
    tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
    tuff_record_update_image(pass, image, &none, nines, sizeof nines);
    tuff_record_copy(pass, &(tuff_copy_desc){src.value, image.value, none});
    tuff_record_blit(pass, &(tuff_blit_desc){src, image, {.width = 2, .height = 1}, none.box, .real_zero = true});
    tuff_record_resolve(pass, &(tuff_resolve_desc){samples, image, none.box, .real_zero = true});
    tuff_end_pass(pass);
    expect_texels(image, 1, 2);

    uint32_t read[2] = {5, 5};
    expect_ok(tuff_write_image(test_device, image, &none, nines, sizeof nines));
    expect_ok(tuff_read_image(test_device, image, &none, read, sizeof read));
    assert_true(read[0] == 5 && read[1] == 5);
    tuff_update_image(test_graph, image, &(tuff_region){.box = {.width = 1, .height = 1}, .real_zero = true}, nines, 4);
    expect_texels(image, 9, 2);
}
