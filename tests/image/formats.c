/* Images that are viewed in another format. */
#include "kit.h"

GPU_TEST(clear_keeps_its_bytes_when_a_pass_draws_in_another_format) {
    tuff_image image = create_image(.format = RGBA8, .width = 2, .mutable_format = true);
    tuff_clear_image(test_graph, image, (VkClearColorValue){.float32 = {0.2f, 0, 1, 0}});
    cover_column(tuff_view_as(image, SRGB8), 1, WRITES_COLOR(1));
    expect_texels(image, 0x00FF0033, 0xFFFFFFFF);

    tuff_clear_image(test_graph, image, (VkClearColorValue){.float32 = {0, 0.2f, 0, 1}});
    cover_column(tuff_view_as(image, R32), 0, WRITES_WORD(7));
    expect_texels(image, 7, 0xFF003300);
}
