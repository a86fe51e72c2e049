/* Depth and stencil state. */
#include "canvas.h"

static tuff_pass *begin_with_depth(tuff_image image, tuff_image depth) {
    return begin_with(.color = {{image, .clear = true}}, .depth = {depth, .clear = true});
}

static float depth_at(tuff_image depth, int x, int y) {
    const float *texels = read_image_bytes(depth, PIXELS * sizeof(float));
    return texels[y * SIDE + x];
}

GPU_TEST(nearer_fragment_wins_by_default) {
    tuff_image image = canvas(), depth = depth_canvas(false);
    tuff_pass *pass = begin_with_depth(image, depth);
    draw_rect(pass, (rect){0, 0, 2, 4, RED, 0.5f});
    draw_rect(pass, (rect){0, 0, 4, 1, GREEN, 0.25f});
    draw_rect(pass, (rect){0, 1, 4, 2, BLUE, 0.75f});
    draw_rect(pass, (rect){0, 2, 1, 3, WHITE, 0.5f});
    tuff_end_pass(pass);
    expect_picture(image, "GGGG RRBB WR.. RR..");
    assert_float_equal(depth_at(depth, 0, 0), 0.25f, 1e-6f);
    assert_float_equal(depth_at(depth, 3, 1), 0.75f, 1e-6f);
    assert_float_equal(depth_at(depth, 3, 3), 1, 0);
}

GPU_TEST(reversed_depth_clears_to_zero_and_keeps_the_greater) {
    tuff_image image = canvas(), depth = depth_canvas(false);
    tuff_pass *pass = begin_with(.color = {{image, .clear = true}}, .depth = {depth, .clear = true, .reversed = true});
    draw_rect(pass, (rect){0, 0, 2, 4, RED, 0.5f});
    draw_rect(pass, (rect){0, 0, 4, 1, GREEN, 0.25f});
    tuff_end_pass(pass);
    expect_picture(image, "RRGG RR.. RR.. RR..");
    assert_float_equal(depth_at(depth, 3, 3), 0, 0);
}

GPU_TEST(depth_test_write_and_compare_are_separate) {
    const tuff_depth_state rows[SIDE] = {
        {.test = true, .write = true, .compare_op = VK_COMPARE_OP_GREATER},
        {.test = true, .write = false, .compare_op = VK_COMPARE_OP_LESS},
        {.test = false, .write = true},
        {.test = true, .write = true, .compare_op = VK_COMPARE_OP_NEVER},
    };
    tuff_image image = canvas(), depth = depth_canvas(false);
    tuff_pass *pass =
        begin_with(.color = {{image, .clear = true}}, .depth = {depth, .clear = true, .clear_depth = 0.5f});
    for (int y = 0; y < SIDE; y++) {
        tuff_set_depth(pass, &rows[y]);
        draw_rect(pass, (rect){0, y, 2, y + 1, RED, 0.25f});
        draw_rect(pass, (rect){2, y, 4, y + 1, GREEN, 0.75f});
    }
    tuff_end_pass(pass);
    expect_picture(image, "..GG RR.. RRGG ....");
    assert_float_equal(depth_at(depth, 3, 0), 0.75f, 1e-6f);
    assert_float_equal(depth_at(depth, 0, 1), 0.5f, 0);
    assert_float_equal(depth_at(depth, 0, 2), 0.5f, 0);
}

GPU_TEST(depth_and_stencil_tests_are_off_without_their_attachments) {
    tuff_image image = canvas();
    tuff_pass *pass = begin_on(image);
    tuff_set_depth(pass, &(tuff_depth_state){.test = true, .write = true, .compare_op = VK_COMPARE_OP_NEVER});
    tuff_set_stencil(pass, &(VkStencilOpState){.compareOp = VK_COMPARE_OP_NEVER}, NULL);
    draw_rect(pass, (rect){WHOLE, RED});
    tuff_end_pass(pass);
    expect_color(image, 255, 0, 0, 255, 0);
}

GPU_TEST(depth_bias_adds_its_constant_and_slope) {
    tuff_image depth = depth_canvas(false);
    tuff_pass *pass = begin_with_depth(canvas(), depth);
    // At 0.5 a float's unit is 2^-24, so this constant is 1/16.
    tuff_set_raster(pass, &(tuff_raster_state){.depth_bias = 1 << 20});
    draw_rect(pass, (rect){0, 0, 4, 1, RED, 0.5f});
    tuff_set_raster(pass, &(tuff_raster_state){.depth_bias_slope = 2});
    draw_rect(pass, (rect){0, 1, 4, 2, RED, 0.25f, 0.25f});
    tuff_set_raster(pass, NULL);
    draw_rect(pass, (rect){0, 2, 4, 3, RED, 0.25f, 0.25f});
    if (has_vulkan(depthBiasClamp)) {
        tuff_set_raster(pass, &(tuff_raster_state){.depth_bias_slope = 2, .depth_bias_clamp = 0.01f});
        draw_rect(pass, (rect){0, 3, 4, 4, RED, 0.25f, 0.25f});
    }
    tuff_end_pass(pass);
    float unbiased = 0.25f + 0.25f / 8;
    assert_float_equal(depth_at(depth, 0, 0), 0.5625f, 1e-4f);
    assert_float_equal(depth_at(depth, 0, 1), unbiased + 2 * 0.25f / 4, 1e-4f);
    assert_float_equal(depth_at(depth, 0, 2), unbiased, 1e-4f);
    assert_float_equal(depth_at(depth, 0, 3), has_vulkan(depthBiasClamp) ? unbiased + 0.01f : 1, 1e-4f);
}

GPU_TEST(depth_clamp_keeps_what_clipping_cuts) {
    require_vulkan(depthClamp);
    tuff_image image = canvas();
    tuff_pass *pass = begin_with_depth(image, depth_canvas(false));
    draw_rect(pass, (rect){0, 0, 4, 2, RED, 0.5f, 1});
    tuff_set_raster(pass, &(tuff_raster_state){.depth_clamp = true});
    draw_rect(pass, (rect){0, 2, 4, 4, GREEN, 0.5f, 1});
    tuff_end_pass(pass);
    expect_picture(image, "RR.. RR.. GGGG GGGG");
}

GPU_TEST(depth_bounds_test_the_stored_depth) {
    require_vulkan(depthBounds);
    tuff_image image = canvas();
    tuff_pass *pass = begin_with_depth(image, depth_canvas(false));
    draw_rect(pass, (rect){WHOLE, RED, 0, 1});
    tuff_set_depth(pass, &(tuff_depth_state){.bounds_test = true, .min_bound = 0.25f, .max_bound = 0.75f});
    draw_rect(pass, (rect){WHOLE, GREEN});
    tuff_end_pass(pass);
    expect_picture(image, "RGGR RGGR RGGR RGGR");
}

static VkStencilOpState stencil_writing(uint32_t reference, uint32_t mask) {
    return (VkStencilOpState){
        .passOp = VK_STENCIL_OP_REPLACE, .compareOp = VK_COMPARE_OP_ALWAYS, .writeMask = mask, .reference = reference};
}

GPU_TEST(stencil_masks_later_draws) {
    tuff_image image = canvas();
    tuff_pass *pass = begin_with_depth(image, depth_canvas(true));
    VkStencilOpState mark = stencil_writing(0x35, 0xFF);
    tuff_set_stencil(pass, &mark, NULL);
    draw_rect(pass, (rect){1, 1, 3, 3, RED});
    tuff_set_stencil(pass, &(VkStencilOpState){.compareOp = VK_COMPARE_OP_EQUAL, .compareMask = 0xF, .reference = 5},
                     NULL);
    draw_rect(pass, (rect){0, 0, 4, 2, GREEN});
    tuff_set_stencil(pass, NULL, NULL);
    draw_rect(pass, (rect){0, 3, 4, 4, BLUE});
    tuff_end_pass(pass);
    expect_picture(image, ".... .GG. .RR. BBBB");
}

GPU_TEST(each_face_has_its_own_stencil_state) {
    tuff_image depth = depth_canvas(true);
    tuff_pass *pass =
        begin_with(.color = {{canvas(), .clear = true}}, .depth = {depth, .clear = true, .clear_stencil = 0x40});
    VkStencilOpState front = stencil_writing(7, 0xFF), back = stencil_writing(0xFF, 0x03);
    tuff_set_stencil(pass, &front, &back);
    draw_rect(pass, (rect){1, 0, 0, 1, RED, 0.5f});
    draw_rect(pass, (rect){1, 0, 2, 1, RED, 0.5f});
    draw_rect(pass, (rect){2, 0, 3, 1, RED, 0.5f});
    back.depthFailOp = VK_STENCIL_OP_DECREMENT_AND_WRAP;
    tuff_set_stencil(pass, &front, &back);
    draw_rect(pass, (rect){2, 0, 3, 1, RED, 0.75f});
    tuff_end_pass(pass);
    const uint8_t *stencil = read_image_bytes(tuff_aspect(depth, VK_IMAGE_ASPECT_STENCIL_BIT), PIXELS);
    assert_memory_equal(stencil, ((const uint8_t[]){7, 0x43, 0x42, 0x40}), 4);
}

GPU_TEST(vertex_only_program_writes_depth) {
    tuff_image depth = depth_canvas(false);
    tuff_pass *pass = begin_with(.depth = {depth, .clear = true});
    tuff_bind_program(pass,
                      make_program(.shaders = {GLSL(VERTEX, "void main() { gl_Position = vec4("
                                                            "gl_VertexIndex & 1, gl_VertexIndex >> 1, 0.25, 1); }")}));
    tuff_draw(pass, 3, 1, 0, 0);
    tuff_end_pass(pass);
    assert_float_equal(depth_at(depth, 2, 2), 0.25f, 1e-6f);
    assert_float_equal(depth_at(depth, 1, 1), 1, 0);
}

GPU_TEST(read_only_depth_is_tested_and_sampled_in_one_pass) {
    tuff_image image = canvas(), depth = depth_canvas(false);
    tuff_pass *pass = begin_with_depth(image, depth);
    draw_rect(pass, (rect){WHOLE, WHITE, 0, 1});
    tuff_end_pass(pass);
    pass = begin_with(.color = {{image, .clear = true}}, .depth = {depth, .read_only = true});
    tuff_bind_program(pass, test_graphics_program(rect_vertex,
                                                  OUT_COLOR "layout(binding = 0) uniform sampler2D depth; void main() {"
                                                            "float z = texelFetch(depth, ivec2(gl_FragCoord.xy), 0).x;"
                                                            "color = vec4(z < 0.75, z > 0.75, 0, 1); }"));
    tuff_bind_image(pass, "depth", depth);
    draw_rect(pass, (rect){WHOLE, WHITE, 0.5f});
    tuff_end_pass(pass);
    expect_picture(image, "..RG ..RG ..RG ..RG");
    assert_float_equal(depth_at(depth, 3, 0), 0.875f, 1e-5f);
}

GPU_TEST(pass_that_only_tests_depth_merges_with_the_one_that_wrote_it) {
    tuff_image image = canvas(), depth = depth_canvas(true);
    tuff_pass *pass = begin_with_depth(image, depth);
    draw_rect(pass, (rect){0, 0, 2, SIDE, RED, 0.25f});
    tuff_end_pass(pass);
    pass = begin_with(.color = {{image}}, .depth = {depth, .read_only = true});
    draw_rect(pass, (rect){WHOLE, GREEN, 0.5f});
    tuff_end_pass(pass);
    pass = begin_with(.color = {{image}}, .depth = {depth});
    draw_rect(pass, (rect){0, 0, SIDE, 1, BLUE, 0.75f});
    tuff_end_pass(pass);
    expect_picture(image, "RRBB RRGG RRGG RRGG");
    assert_float_equal(depth_at(depth, 3, 3), 1, 0);
    assert_float_equal(depth_at(depth, 3, 0), 0.75f, 1e-6f);
    expect_ok(tuff_run(test_graph));
    assert_int_equal(tuff_get_run_stats(test_graph).merged, 2);
}

GPU_TEST(stencil_is_written_while_depth_is_sampled) {
    tuff_image image = canvas(), depth = depth_canvas(true);
    tuff_pass *pass = begin_with_depth(image, depth);
    draw_rect(pass, (rect){WHOLE, WHITE, 0, 1});
    tuff_end_pass(pass);
    pass = begin_with(.color = {{image, .clear = true}}, .depth = {depth});
    tuff_bind_program(pass, test_graphics_program(rect_vertex, OUT_COLOR
                                                  "layout(binding = 0) uniform sampler2D depth; void main() {"
                                                  "if (texelFetch(depth, ivec2(gl_FragCoord.xy), 0).x < 0.5) discard;"
                                                  "color = vec4(1); }"));
    VkStencilOpState mark = stencil_writing(9, 0xFF);
    tuff_set_stencil(pass, &mark, NULL);
    tuff_set_depth(pass, NULL);
    tuff_bind_image(pass, "depth", depth);
    draw_rect(pass, (rect){WHOLE});
    tuff_end_pass(pass);
    const uint8_t *stencil = read_image_bytes(tuff_aspect(depth, VK_IMAGE_ASPECT_STENCIL_BIT), PIXELS);
    assert_memory_equal(stencil, ((const uint8_t[]){0, 0, 9, 9}), 4);
}
