/* Blending, write masks, logic ops and multisampling. */
#include "canvas.h"

#define ALL_CHANNELS 0xFu

static tuff_pass *begin_on_backdrop(tuff_image image) {
    return begin_with(.color = {{image, .clear = true, .clear_color = {{0.2f, 0.4f, 0.8f, 1}}}});
}

GPU_TEST(blend_presets_combine_as_their_names_say) {
    const tuff_blend presets[] = {TUFF_BLEND_ALPHA, TUFF_BLEND_PREMULTIPLIED, TUFF_BLEND_ADD, TUFF_BLEND_MULTIPLY,
                                  TUFF_BLEND_OFF};
    tuff_image image = canvas();
    tuff_pass *pass = begin_on_backdrop(image);
    for (int i = 0; i < 5; i++) {
        int x = i % SIDE, y = i / SIDE;
        tuff_set_blend(pass, TUFF_ALL, presets[i]);
        draw_rect(pass, (rect){x, y, x + 1, y + 1, {0.4f, 0.2f, 0, presets[i] < TUFF_BLEND_ADD ? 0.5f : 1}});
    }
    tuff_end_pass(pass);
    expect_pixel(image, 0, 0, 77, 77, 102, 255);
    expect_pixel(image, 1, 0, 128, 102, 102, 255);
    expect_pixel(image, 2, 0, 153, 153, 204, 255);
    expect_pixel(image, 3, 0, 20, 20, 0, 255);
    expect_pixel(image, 0, 1, 102, 51, 0, 128);
}

GPU_TEST(stated_blending_uses_its_factors_ops_and_constants) {
    tuff_image image = canvas();
    tuff_pass *pass = begin_on_backdrop(image);
    tuff_set_blend_state(pass, 0,
                         &(VkPipelineColorBlendAttachmentState){.blendEnable = true,
                                                                .srcColorBlendFactor = VK_BLEND_FACTOR_CONSTANT_COLOR,
                                                                .dstColorBlendFactor = VK_BLEND_FACTOR_ONE,
                                                                .colorBlendOp = VK_BLEND_OP_REVERSE_SUBTRACT,
                                                                .alphaBlendOp = VK_BLEND_OP_MIN,
                                                                .colorWriteMask = ALL_CHANNELS});
    tuff_set_blend_constants(pass, (const float[]){0, 0.2f, 0.4f, 0});
    draw_rect(pass, (rect){0, 0, 1, 1, {1, 1, 1, 0.2f}});
    tuff_set_blend_constants(pass, (const float[]){0.2f, 0, 0, 0});
    draw_rect(pass, (rect){1, 0, 2, 1, WHITE});
    tuff_end_pass(pass);
    expect_pixel(image, 0, 0, 51, 51, 102, 51);
    expect_pixel(image, 1, 0, 0, 102, 204, 255);
}

GPU_TEST(each_channel_that_is_written_takes_its_own_constant) {
    tuff_image image = canvas();
    tuff_pass *pass = begin_on_backdrop(image);
    tuff_set_blend_state(
        pass, 0,
        &(VkPipelineColorBlendAttachmentState){.blendEnable = true,
                                               .srcColorBlendFactor = VK_BLEND_FACTOR_CONSTANT_COLOR,
                                               .colorWriteMask = VK_COLOR_COMPONENT_R_BIT | VK_COLOR_COMPONENT_B_BIT});
    tuff_set_blend_constants(pass, (const float[]){0.6f, 1, 0.2f, 0});
    draw_rect(pass, (rect){WHOLE, WHITE});
    tuff_end_pass(pass);
    expect_color(image, 153, 102, 51, 255, 1);
}

GPU_TEST(each_attachment_has_its_own_blending_and_mask) {
    require_vulkan(independentBlend);
    tuff_image added = canvas(), masked = canvas();
    tuff_pass *pass = begin_with(.color = {{added, .clear = true, .clear_color = {BLUE}},
                                           {masked, .clear = true, .clear_color = {BLUE}}});
    tuff_bind_program(pass,
                      test_graphics_program(rect_vertex, RECT "layout(location = 0) out vec4 colors[2];"
                                                              "void main() { colors[0] = colors[1] = rect.color; }"));
    tuff_set_blend(pass, 0, TUFF_BLEND_ADD);
    tuff_set_write_mask(pass, 1, VK_COLOR_COMPONENT_G_BIT | VK_COLOR_COMPONENT_B_BIT);
    draw_rect(pass, (rect){WHOLE, {1, 1, 0, 1}});
    tuff_end_pass(pass);
    expect_color(added, 255, 255, 255, 255, 0);
    expect_color(masked, 0, 255, 0, 255, 0);
}

GPU_TEST(blending_reads_what_an_earlier_pass_wrote) {
    tuff_image image = canvas();
    tuff_update_image(test_graph, image, NULL, (const uint32_t[PIXELS]){0xFF0000FF}, PIXELS * 4);
    tuff_pass *pass = begin_with(.color = {{image}});
    tuff_set_blend(pass, 0, TUFF_BLEND_ADD);
    draw_rect(pass, (rect){0, 0, 2, 1, GREEN});
    tuff_end_pass(pass);
    expect_picture(image, "YG.. .... .... ....");
}

GPU_TEST(second_source_colour_is_a_blend_factor) {
    require_vulkan(dualSrcBlend);
    tuff_image image = canvas();
    tuff_pass *pass = begin_on_backdrop(image);
    tuff_bind_program(pass, test_graphics_program(NULL, OUT_COLOR
                                                  "layout(location = 0, index = 1) out vec4 keep;"
                                                  "void main() { color = vec4(0); keep = vec4(1, 0, 0.5, 1); }"));
    tuff_set_blend_state(pass, 0,
                         &(VkPipelineColorBlendAttachmentState){.blendEnable = true,
                                                                .dstColorBlendFactor = VK_BLEND_FACTOR_SRC1_COLOR,
                                                                .dstAlphaBlendFactor = VK_BLEND_FACTOR_SRC1_ALPHA,
                                                                .colorWriteMask = ALL_CHANNELS});
    tuff_draw_fullscreen(pass);
    tuff_end_pass(pass);
    expect_color(image, 51, 0, 102, 255, 2);
}

GPU_TEST(logic_op_combines_bits) {
    require_vulkan(logicOp);
    tuff_image image = canvas();
    tuff_pass *pass = begin_with(.color = {{image, .clear = true, .clear_color = {{1, 1, 0, 1}}}});
    tuff_set_logic_op(pass, true, VK_LOGIC_OP_XOR);
    draw_rect(pass, (rect){0, 0, 4, 1, {1, 0, 1, 0}});
    tuff_set_logic_op(pass, true, VK_LOGIC_OP_AND);
    draw_rect(pass, (rect){0, 1, 4, 2, {1, 0, 1, 1}});
    tuff_set_logic_op(pass, false, VK_LOGIC_OP_AND);
    draw_rect(pass, (rect){0, 2, 4, 3, BLUE});
    tuff_end_pass(pass);
    expect_picture(image, "CCCC RRRR BBBB YYYY");
}

static tuff_pass *begin_multisampled(tuff_image resolved) {
    tuff_image samples =
        tuff_declare_image(test_graph, &(tuff_image_desc){.name = "samples", .similar_to = resolved, .samples = 4});
    return begin_with(.color = {{samples, .clear = true, .resolve = resolved}});
}

GPU_TEST(resolve_averages_the_covered_samples) {
    tuff_image image = canvas();
    tuff_pass *pass = begin_multisampled(image);
    draw_rect(pass, (rect){0, 0, 1.5f, 4, WHITE});
    tuff_end_pass(pass);
    expect_picture(image, "W~.. W~.. W~.. W~..");
    expect_pixel(image, 1, 0, 128, 128, 128, 128);
}

GPU_TEST(disabled_samples_are_left_alone) {
    tuff_image image = canvas();
    tuff_pass *pass = begin_multisampled(image);
    tuff_set_multisample(pass, &(tuff_multisample_state){.disabled_samples = 0xE});
    draw_rect(pass, (rect){0, 0, 1, 1, WHITE});
    tuff_set_multisample(pass, NULL);
    draw_rect(pass, (rect){1, 0, 2, 1, WHITE});
    tuff_end_pass(pass);
    expect_pixel(image, 0, 0, 64, 64, 64, 64);
    expect_pixel(image, 1, 0, 255, 255, 255, 255);
}

GPU_TEST(alpha_becomes_coverage) {
    tuff_image image = canvas();
    tuff_pass *pass = begin_multisampled(image);
    tuff_set_multisample(pass, &(tuff_multisample_state){.alpha_to_coverage = true});
    draw_rect(pass, (rect){0, 0, 4, 1, {1, 0, 0, 0}});
    draw_rect(pass, (rect){0, 1, 4, 2, GREEN});
    draw_rect(pass, (rect){0, 2, 4, 3, {0, 0, 1, 0.5f}});
    tuff_end_pass(pass);
    expect_picture(image, ".... GGGG ~~~~ ....");
    assert_in_range(((const uint8_t *)read_image_bytes(image, PIXELS * 4))[2 * SIDE * 4 + 2], 60, 195);
}

GPU_TEST(alpha_to_one_makes_fragments_opaque) {
    require_vulkan(alphaToOne);
    tuff_image image = canvas();
    tuff_pass *pass = begin_multisampled(image);
    tuff_set_multisample(pass, &(tuff_multisample_state){.alpha_to_one = true});
    draw_rect(pass, (rect){WHOLE, {1, 0, 0, 0.25f}});
    tuff_end_pass(pass);
    expect_color(image, 255, 0, 0, 255, 0);
}

GPU_TEST(sample_shading_runs_the_shader_for_each_sample) {
    require_vulkan(sampleRateShading);
    tuff_image image = canvas();
    tuff_pass *pass = begin_multisampled(image);
    // The centre of a pixel passes this test, and none of the standard sample positions does.
    tuff_bind_program(pass, test_graphics_program(rect_vertex, OUT_COLOR
                                                  "void main() { bool centre = abs(fract(gl_FragCoord.x) - 0.5) < 0.1;"
                                                  "color = vec4(centre, !centre, 0, 1); }"));
    for (int y = 0; y < SIDE; y++) {
        tuff_set_multisample(pass, &(tuff_multisample_state){.min_sample_shading = y % 2});
        draw_rect(pass, (rect){0, y, 4, y + 1});
    }
    tuff_end_pass(pass);
    expect_picture(image, "RRRR GGGG RRRR GGGG");
}
