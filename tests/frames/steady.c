/* Frames that repeat. */
#include "suite.h"

enum {
    MESHES = 50,
    FRAMES = 6
};

/* A mesh is one point, and adds its weight to the only texel. */
static tuff_program weighing_program(void) {
    static tuff_program program;
    if (!program.id) {
        program = test_graphics_program("layout(location = 0) in uint weight; layout(location = 0) out float share;\n"
                                        "void main() { share = weight / 255.0; gl_PointSize = 1;\n"
                                        "              gl_Position = vec4(0, 0, 0, 1); }",
                                        "layout(location = 0) in float share; layout(location = 0) out vec4 color;\n"
                                        "void main() { color = vec4(share); }");
    }
    return program;
}

static tuff_buffer create_mesh(uint32_t weight) {
    return tuff_create_buffer(test_device, &(tuff_buffer_desc){.data = &weight, .data_size = sizeof weight});
}

static tuff_image create_texel(void) {
    return tuff_create_image(test_device,
                             &(tuff_image_desc){.format = VK_FORMAT_R8G8B8A8_UNORM, .width = 1, .height = 1});
}

static void weigh(const tuff_buffer *meshes, uint32_t count, tuff_image target) {
    static const VkPipelineColorBlendAttachmentState adding = {.blendEnable = VK_TRUE,
                                                               .srcColorBlendFactor = VK_BLEND_FACTOR_ONE,
                                                               .dstColorBlendFactor = VK_BLEND_FACTOR_ONE,
                                                               .srcAlphaBlendFactor = VK_BLEND_FACTOR_ONE,
                                                               .dstAlphaBlendFactor = VK_BLEND_FACTOR_ONE,
                                                               .colorWriteMask = 0xF};
    tuff_pass *pass = tuff_begin_render_pass(test_graph, &(tuff_render_pass_desc){.color = {{target, .clear = true}}});
    tuff_bind_program(pass, weighing_program());
    tuff_set_topology(pass, VK_PRIMITIVE_TOPOLOGY_POINT_LIST, false);
    tuff_set_blend_state(pass, 0, &adding);
    for (uint32_t i = 0; i < count; i++) {
        tuff_bind_vertex_buffer(pass, 0, meshes[i]);
        tuff_draw(pass, 1, 1, 0, 0);
    }
    tuff_end_pass(pass);
}

GPU_TEST(a_repeated_frame_reuses_its_plan_and_leaves_its_meshes_out) {
    tuff_buffer meshes[MESHES];
    for (uint32_t i = 0; i < MESHES; i++) {
        meshes[i] = create_mesh(2);
    }
    tuff_image target = create_texel();
    tuff_run_stats stats = {0};
    // Each frame draws other meshes than the one before.
    for (uint32_t frame = 0; frame < FRAMES; frame++) {
        weigh(meshes, MESHES - frame, target);
        stats = run_frame();
    }
    assert_int_equal(stats.reused_plans, 1);
    assert_int_equal(stats.planned_values, 1);
    expect_color(target, 2 * (MESHES - FRAMES + 1), 90, 90, 90, 0);

    tuff_destroy_graph(test_graph);
    test_graph = tuff_create_graph(test_device, &(tuff_graph_desc){.debug = TUFF_DEBUG_NO_PLAN_REUSE});
    for (uint32_t frame = 0; frame < FRAMES; frame++) {
        weigh(meshes, MESHES, target);
        stats = run_frame();
    }
    assert_int_equal(stats.reused_plans, 0);
    assert_int_equal(stats.planned_values, 1 + MESHES);
}

GPU_TEST(a_mesh_at_rest_can_be_written_between_two_draws) {
    tuff_buffer mesh = create_mesh(10);
    tuff_image before = create_texel(), after = create_texel();
    for (uint32_t frame = 0; frame < FRAMES; frame++) {
        weigh(&mesh, 1, before);
        run_frame();
    }
    assert_int_equal(tuff_get_run_stats(test_graph).planned_values, 1);
    weigh(&mesh, 1, before);
    tuff_fill_buffer(test_graph, mesh, 20);
    weigh(&mesh, 1, after);
    run_frame();
    expect_color(before, 10, 10, 10, 10, 0);
    expect_color(after, 20, 20, 20, 20, 0);
}

GPU_TEST(a_chain_of_like_passes_sets_its_pipeline_and_viewport_once) {
    enum {
        PASSES = 10
    };
    tuff_program program =
        test_graphics_program(NULL, "layout(binding = 0) uniform sampler2D last; layout(location = 0) out vec4 color;\n"
                                    "void main() { color = texelFetch(last, ivec2(0), 0) + 3 / 255.0; }");
    tuff_image result = create_texel();
    tuff_image last = tuff_declare_image(test_graph, &(tuff_image_desc){.similar_to = result});
    tuff_clear_image(test_graph, last, (VkClearColorValue){{0}});
    for (uint32_t i = 1; i <= PASSES; i++) {
        tuff_image next = i == PASSES ? result : tuff_declare_image(test_graph, &(tuff_image_desc){.similar_to = last});
        tuff_pass *pass =
            tuff_begin_render_pass(test_graph, &(tuff_render_pass_desc){.color = {{next, .clear = true}}});
        tuff_bind_program(pass, program);
        tuff_bind_image(pass, "last", last);
        tuff_draw_fullscreen(pass);
        tuff_end_pass(pass);
        last = next;
    }
    run_frame();
    assert_int_equal(calls("vkCmdBeginRendering"), PASSES);
    assert_int_equal(calls("vkCmdBindPipeline"), 1);
    assert_int_equal(calls("vkCmdSetViewportWithCount"), 1);
    expect_color(result, 3 * PASSES, 3 * PASSES, 3 * PASSES, 3 * PASSES, 0);
}

GPU_TEST(images_that_share_memory_are_silent_under_validation) {
    const tuff_image_desc usual = {.format = VK_FORMAT_R8G8B8A8_UNORM, .width = 256, .height = 256};
    const tuff_image_desc other = {.format = VK_FORMAT_B8G8R8A8_UNORM, .width = 256, .height = 256};
    tuff_image result = tuff_create_image(test_device, &other);
    for (uint32_t frame = 0; frame < FRAMES; frame++) {
        tuff_image a = tuff_declare_image(test_graph, &usual), b = tuff_declare_image(test_graph, &usual);
        tuff_image c = tuff_declare_image(test_graph, &other);
        tuff_clear_image(test_graph, a, (VkClearColorValue){{1, 0, 0, 1}});
        tuff_blit(test_graph, a, b, VK_FILTER_NEAREST);
        tuff_blit(test_graph, b, c, VK_FILTER_NEAREST);
        tuff_copy(test_graph, c.value, result.value);
        tuff_run_stats stats = run_frame();
        assert_true(stats.transient_bytes < stats.unaliased_bytes);
    }
    expect_color(result, 0, 0, 255, 255, 0);
}
