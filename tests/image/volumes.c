/* Drawing to the slices of 3D images. */
#include "kit.h"

#define WRITES_LAYER \
    "layout(location = 0) flat in int layer; layout(location = 0) out uint word; void main() { word = 10 + layer; }"

static tuff_image zeroed(tuff_image image) {
    tuff_clear_image(test_graph, image, (VkClearColorValue){0});
    return image;
}

static void draw_layers(tuff_render_pass_desc desc, uint32_t count) {
    tuff_pass *pass = tuff_begin_render_pass(test_graph, &desc);
    tuff_bind_program(pass, test_graphics_program(layered_vertex, WRITES_LAYER));
    tuff_draw(pass, 3, count, 0, 0);
    tuff_end_pass(pass);
}

GPU_TEST(pass_on_one_slice_leaves_the_others_alone) {
    const tuff_image volumes[] = {create_image(.format = R32, .width = 1, .depth = 4),
                                  declare_image(.format = R32, .width = 1, .depth = 4)};
    for (size_t i = 0; i < 2; i++) {
        tuff_clear_image(test_graph, volumes[i], (VkClearColorValue){.uint32 = {3}});
        cover(tuff_layer(volumes[i], 2), WRITES_WORD(7));
        tuff_end_pass(tuff_begin_render_pass(
            test_graph, &(tuff_render_pass_desc){
                            .color = {{tuff_layer(volumes[i], 0), .clear = true, .clear_color.uint32 = {5}}}}));
        expect_texels(volumes[i], 5, 3, 7, 3);
    }
}

GPU_TEST(slices_that_are_each_cleared_by_a_pass_all_last) {
    tuff_image volume = declare_image(.format = R32, .width = 1, .height = 1, .depth = 6, .mips = 2);
    for (uint32_t z = 3; z-- > 0;) {
        tuff_image depth = declare_image(.format = tuff_get_depth_format(test_device, false));
        tuff_end_pass(tuff_begin_render_pass(
            test_graph, &(tuff_render_pass_desc){.color = {{tuff_layer(tuff_mip(volume, 1), z), .clear = true,
                                                            .clear_color.uint32 = {z + 1}}},
                                                 .depth = {depth, .clear = true}}));
    }
    expect_texels(tuff_mip(volume, 1), 1, 2, 3);
}

GPU_TEST(layered_pass_draws_to_a_range_of_slices) {
    require_layered_drawing();
    tuff_image volume = zeroed(declare_image(.format = R32, .width = 1, .depth = 5));
    tuff_image depth = declare_image(.format = tuff_get_depth_format(test_device, false));
    draw_layers((tuff_render_pass_desc){.color = {{tuff_layers(volume, 1, 2)}}, .depth = {depth, .clear = true}}, 2);
    expect_texels(volume, 0, 10, 11, 0, 0);
    assert_int_equal(tuff_infer_image_info(test_graph, depth).layers, 2);
    draw_layers((tuff_render_pass_desc){.color = {{tuff_layers(volume, 3, TUFF_ALL)}}}, 2);
    expect_texels(volume, 0, 10, 11, 10, 11);
    draw_layers((tuff_render_pass_desc){.color = {{volume}}}, 5);
    expect_texels(volume, 10, 11, 12, 13, 14);
}

GPU_TEST(samples_are_resolved_to_a_slice) {
    if (test_driver_is("system")) {
        skip(); // Lavapipe 22.3 resolves to the first slice, whichever the view has.
    }
    tuff_image volume = zeroed(create_image(.format = RGBA8, .width = 1, .depth = 3));
    const tuff_color_attachment color = {declare_image(.samples = 4), .clear = true, .clear_color.float32 = {1},
                                         .resolve = tuff_layer(volume, 1)};
    tuff_end_pass(tuff_begin_render_pass(test_graph, &(tuff_render_pass_desc){.color = {color}}));
    expect_texels(volume, 0, 255, 0);
}

GPU_TEST(slice_outside_the_mip_or_outside_an_attachment_is_an_error) {
    tuff_image volume = create_image(.name = "fog", .format = R32, .width = 1, .depth = 4, .mips = 2);
    cover(tuff_layer(tuff_mip(volume, 1), 2), WRITES_WORD(1));
    expect_run_error(TUFF_ERROR_RANGE, "fog", "slice 2", "has 2");
    zeroed(tuff_layer(volume, 1));
    expect_run_error(TUFF_ERROR_RANGE, "fog", "3D", "box");
}
