/* What draws use, as the rest of the graph sees it. tests/draw has what they draw. */
#include "kit.h"

static tuff_pass *begin_drawing(tuff_image target, tuff_program program) {
    tuff_pass *pass =
        tuff_begin_render_pass(test_graph, &(tuff_render_pass_desc){.name = "draws", .color = {{target}}});
    tuff_bind_program(pass, program);
    return pass;
}

/* Each range has a fill of its own, which would stay pending if its draw were not seen to use it. */
GPU_TEST(draws_that_differ_only_in_an_offset_use_each_of_their_ranges) {
    tuff_program program = test_graphics_program(NULL, "layout(binding = 0) uniform Word { uint word; };\n"
                                                       "layout(location = 0) out uint texel;\n"
                                                       "void main() { texel = word; }\n");
    static const uint32_t places[] = {4, 6, 0, 2};
    tuff_buffer words = create_buffer(.size = 8 * 256);
    for (uint32_t i = 0; i < 8; i++) {
        tuff_fill_buffer(test_graph, tuff_range(words, i * 256, 16), 10 + i);
    }
    tuff_image target = declare_image(.format = R32, .width = COUNT(places));
    tuff_pass *pass = begin_drawing(target, program);
    for (uint32_t i = 0; i < COUNT(places); i++) {
        tuff_bind_buffer(pass, "Word", tuff_range(words, places[i] * 256, 16));
        tuff_set_scissors(pass, &(VkRect2D){{(int32_t)i, 0}, {1, 1}}, 1);
        tuff_draw_fullscreen(pass);
    }
    tuff_end_pass(pass);
    expect_texels(target, 14, 16, 10, 12);
    assert_int_equal(vulkan_calls("vkCmdFillBuffer"), COUNT(places));
}

GPU_TEST(warming_with_stated_topology_and_blending_leaves_the_draw_nothing_to_make) {
    tuff_program program = test_graphics_program(NULL, "layout(location = 0) out vec4 color;\n"
                                                       "void main() { color = vec4(0.2, 0.4, 0.6, 0.8); }\n");
    const VkPipelineColorBlendAttachmentState green = {.colorWriteMask = VK_COLOR_COMPONENT_G_BIT};
    const VkPrimitiveTopology strip = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP;
    expect_ok(tuff_warm_program(test_device, program,
                                &(tuff_warm_desc){.color = {RGBA8}, .blend_states = &green, .topology = &strip}));
    uint64_t made = tuff_get_device_stats(test_device).pipelines_made;
    tuff_image target = declare_image(.format = RGBA8, .width = 2);
    clear_to(target, 0);
    tuff_pass *pass = begin_drawing(target, program);
    tuff_set_blend_state(pass, 0, &green);
    tuff_set_topology(pass, strip, false);
    tuff_draw(pass, 3, 1, 0, 0);
    tuff_end_pass(pass);
    expect_color(target, 0, 102, 0, 0, 1);
    assert_int_equal(tuff_get_device_stats(test_device).pipelines_made, made);
}

GPU_TEST(resolve_target_needs_an_image_to_resolve) {
    const tuff_render_pass_desc desc = {.color = {{.resolve = create_image(.format = RGBA8, .width = 1)}}};
    tuff_end_pass(tuff_begin_render_pass(test_graph, &desc));
    expect_run_error(TUFF_ERROR_ARGUMENT, "resolve target but no image");
}

GPU_TEST(input_attachment_that_the_pass_lacks_is_named) {
    tuff_program program =
        test_graphics_program(NULL, "layout(binding = 0, input_attachment_index = 3) uniform subpassInput earlier;\n"
                                    "layout(location = 0) out vec4 color;\n"
                                    "void main() { color = subpassLoad(earlier); }\n");
    tuff_pass *pass = begin_drawing(create_image(.format = RGBA8, .width = 1), program);
    tuff_draw_fullscreen(pass);
    tuff_end_pass(pass);
    expect_run_error(TUFF_ERROR_BINDING, "\"earlier\"", "input attachment 3");
}
