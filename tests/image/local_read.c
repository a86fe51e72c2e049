/* Subpasses that stay in one Vulkan render pass, on a device that can read attachments locally. */
#include "kit.h"

#include <tuff/warm.h>

#define INPUT(index, type) \
    "layout(input_attachment_index = " #index ", binding = " #index ") uniform " #type " input" #index ";"

static const char at_a_quarter[] =
    "void main() { gl_Position = vec4(gl_VertexIndex == 1 ? 3 : -1, gl_VertexIndex == 2 ? 3 : -1, 0.25, 1); }";
static const char lighting[] = INPUT(0, usubpassInput)
    INPUT(2, subpassInput) "layout(location = 1) out uint word;"
                           "void main() { word = subpassLoad(input0).x * 100 + uint(subpassLoad(input2).x * 100); }";

/* Of the drivers that the tests run on, only lavapipe 22.3 lacks the extension. */
static uint64_t passes_if_local(uint64_t otherwise) {
    bool lacks_it = test_driver_is("system");
    return lacks_it || tuff_get_device_info(test_device)->shader_objects ? otherwise : 1;
}

/* Draws 7 at a depth of 0.25, and lights that in a second subpass. Returns how many render passes that took. */
static uint64_t draw_deferred(tuff_image material, tuff_program light) {
    tuff_image lit = create_image(.format = R32, .width = 2), depth = declare_image(.format = VK_FORMAT_D32_SFLOAT);
    tuff_pass *pass =
        tuff_begin_render_pass(test_graph, &(tuff_render_pass_desc){.color = {{material, .clear = true}, {lit}},
                                                                    .depth = {depth, .clear = true}});
    tuff_bind_program(pass, test_graphics_program(at_a_quarter, WRITES_WORD(7)));
    tuff_set_scissors(pass, &(VkRect2D){{1, 0}, {1, 1}}, 1);
    tuff_draw(pass, 3, 1, 0, 0);
    tuff_next_subpass(pass);
    tuff_set_scissors(pass, NULL, 0);
    tuff_set_depth(pass, NULL);
    tuff_bind_program(pass, light);
    tuff_draw_fullscreen(pass);
    tuff_end_pass(pass);
    test_layer_get()->reset();
    expect_ok(tuff_run(test_graph));
    uint64_t passes = test_layer_get()->calls("vkCmdBeginRendering");
    expect_texels(lit, 100, 725);
    expect_ok(tuff_run(test_graph));
    return passes;
}

GPU_TEST(subpasses_that_read_colour_and_depth_are_one_render_pass) {
    tuff_program light = test_graphics_program(NULL, lighting);
    for (int frame = 0; frame < 3; frame++) {
        assert_int_equal(draw_deferred(declare_image(.format = R32), light), passes_if_local(2));
    }
    assert_int_equal(draw_deferred(create_image(.format = R32, .width = 2), light), passes_if_local(2));
}

GPU_TEST(input_without_the_usage_for_local_reads_is_sampled) {
    const VkImageUsageFlags usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_SAMPLED_BIT;
    tuff_program light = test_graphics_program(NULL, lighting);
    assert_int_equal(draw_deferred(create_image(.format = R32, .width = 2, .usage = usage), light), 2);
    assert_int_equal(
        draw_deferred(create_image(.format = R32, .width = 2, .usage = usage | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT),
                      light),
        passes_if_local(2));
}

GPU_TEST(subpasses_read_the_same_when_they_are_kept_apart) {
    tuff_graph *usual = test_graph;
    test_graph = tuff_create_graph(test_device, &(tuff_graph_desc){.debug = TUFF_DEBUG_NO_MERGE});
    uint64_t passes = draw_deferred(declare_image(.format = R32), test_graphics_program(NULL, lighting));
    tuff_destroy_graph(test_graph);
    test_graph = usual;
    assert_int_equal(passes, 2);
}

GPU_TEST(warming_covers_a_subpass_whichever_way_it_reads) {
    const VkImageUsageFlags usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_SAMPLED_BIT;
    tuff_program light = test_graphics_program(NULL, lighting);
    expect_ok(
        tuff_warm_program(test_device, light, &(tuff_warm_desc){.color = {R32, R32}, .depth = VK_FORMAT_D32_SFLOAT}));
    uint64_t before = tuff_get_device_stats(test_device).pipelines_made;
    draw_deferred(declare_image(.format = R32), light);
    draw_deferred(create_image(.format = R32, .width = 2, .usage = usage), light);
    // Each frame has a new program for its first subpass.
    assert_int_equal(tuff_get_device_stats(test_device).pipelines_made, before + 2);
}
