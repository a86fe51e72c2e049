/* Graphics state. Most tests draw one row of the picture for each case. */
#include "suite.h"

#define BOTH_FACES VK_STENCIL_FACE_FRONT_AND_BACK

static void draw_row(float row, float depth, char color) {
    draw_box(0, row, SIDE, 1, depth, color);
}

static void test_depth(VkCompareOp compare, VkBool32 write) {
    vezCmdSetDepthStencilState(&(VezPipelineDepthStencilState){
        .depthTestEnable = VK_TRUE, .depthWriteEnable = write, .depthCompareOp = compare});
}

VEZ_TEST(by_default_both_faces_are_drawn_over_whatever_is_there) {
    begin_drawing();
    vezCmdSetRasterizationState(&(VezRasterizationState){.rasterizerDiscardEnable = VK_TRUE});
    VkImage picture = begin_drawing()->color;
    draw_box(0, 0, 4, 2, 0.1f, 'R');
    draw_box(4, 1, -2, 2, 0.9f, 'G');
    end_drawing();
    expect_picture(picture, "RRRR RRGG ..GG ....");
}

VEZ_TEST(faces_are_culled_by_their_winding) {
    VkImage picture = begin_drawing()->color;
    vezCmdSetRasterizationState(&(VezRasterizationState){.cullMode = VK_CULL_MODE_BACK_BIT});
    draw_row(0, 0, 'R');
    vezCmdSetRasterizationState(
        &(VezRasterizationState){.cullMode = VK_CULL_MODE_BACK_BIT, .frontFace = VK_FRONT_FACE_CLOCKWISE});
    draw_row(1, 0, 'G');
    vezCmdSetRasterizationState(&(VezRasterizationState){.rasterizerDiscardEnable = VK_TRUE});
    draw_row(2, 0, 'B');
    vezCmdSetRasterizationState(NULL);
    draw_row(3, 0, 'W');
    end_drawing();
    expect_picture(picture, ".... GGGG .... WWWW");
}

VEZ_TEST(depth_is_tested_written_and_biased) {
    VkImage picture = begin_drawing()->color;
    test_depth(VK_COMPARE_OP_LESS, VK_TRUE);
    draw_box(0, 0, 2, 4, 0.5f, 'R');
    draw_row(0, 0.75f, 'G');
    test_depth(VK_COMPARE_OP_LESS, VK_FALSE);
    draw_row(1, 0.25f, 'B');
    draw_row(1, 0.4f, 'W');
    vezCmdSetDepthBias(-1000, 0, 0);
    draw_row(2, 0.5f, 'Y');
    vezCmdSetRasterizationState(&(VezRasterizationState){.depthBiasEnable = VK_TRUE});
    draw_row(3, 0.5f, 'C');
    end_drawing();
    expect_picture(picture, "RRGG WWWW RRYY CCCC");
}

/* On a driver that lacks the test, only the refusal shows. */
VEZ_TEST(depth_bounds_pass_only_the_depths_between_them) {
    VkImage picture = begin_drawing()->color;
    test_depth(VK_COMPARE_OP_ALWAYS, VK_TRUE);
    for (int i = 0; i < SIDE; i++) {
        draw_box((float)i, 0, 1, 4, 0.2f * (float)(i + 1), 'R');
    }
    vezCmdSetDepthBounds(0.3f, 0.7f);
    draw_row(0, 0.2f, 'B');
    vezCmdSetDepthStencilState(&(VezDepthStencilState){.depthBoundsTestEnable = VK_TRUE});
    draw_row(1, 0, 'G');
    vezCmdEndRenderPass();
    if (features.depthBounds) {
        run();
        expect_picture(picture, "BBBB RGGR RRRR RRRR");
    } else {
        assert_int_equal(vezEndCommandBuffer(), VK_ERROR_FEATURE_NOT_PRESENT);
        expect_mistake(TUFF_ERROR_UNSUPPORTED, "depthBounds");
    }
}

static void test_stencil(VkCompareOp compare, VkStencilOp op) {
    const VezStencilOpState face = {.passOp = op, .compareOp = compare};
    vezCmdSetDepthStencilState(&(VezDepthStencilState){.stencilTestEnable = VK_TRUE, .front = face, .back = face});
}

VEZ_TEST(stencil_masks_and_references_belong_to_a_face) {
    VkImage picture = begin_drawing()->color;
    test_stencil(VK_COMPARE_OP_ALWAYS, VK_STENCIL_OP_REPLACE);
    vezCmdSetStencilReference(BOTH_FACES, 3);
    draw_box(0, 0, 1, 4, 0, '.');
    vezCmdSetStencilWriteMask(VK_STENCIL_FACE_BACK_BIT, 1);
    vezCmdSetStencilWriteMask(VK_STENCIL_FACE_FRONT_BIT, 2);
    draw_box(1, 0, 1, 4, 0, '.');
    draw_box(3, 0, -1, 4, 0, '.');
    // The columns now hold 3, 1, 2 and 0.
    test_stencil(VK_COMPARE_OP_EQUAL, VK_STENCIL_OP_KEEP);
    draw_row(0, 0, 'R');
    vezCmdSetStencilCompareMask(VK_STENCIL_FACE_BACK_BIT, 1);
    draw_row(1, 0, 'G');
    vezCmdSetStencilReference(VK_STENCIL_FACE_FRONT_BIT, 2);
    draw_row(2, 0, 'B');
    draw_box(4, 3, -4, 1, 0, 'W');
    end_drawing();
    expect_picture(picture, "R... GG.. BB.. ..W.");
}

static void blend(VezColorBlendAttachmentState state) {
    vezCmdSetColorBlendState(&(VezColorBlendState){.attachmentCount = 1, .pAttachments = &state});
}

VEZ_TEST(colours_are_blended_masked_and_combined) {
    VkImage picture = begin_drawing()->color;
    draw_box(0, 0, 2, 4, 0, 'G');
    vezCmdSetBlendConstants((float[]){1, 0, 0, 0});
    blend((VezColorBlendAttachmentState){.blendEnable = VK_TRUE,
                                         .srcColorBlendFactor = VK_BLEND_FACTOR_CONSTANT_COLOR,
                                         .dstColorBlendFactor = VK_BLEND_FACTOR_ONE,
                                         .colorWriteMask = 15});
    draw_row(0, 0, 'W');
    blend((VezColorBlendAttachmentState){.colorWriteMask = VK_COLOR_COMPONENT_B_BIT});
    draw_row(1, 0, 'W');
    vezCmdSetColorBlendState(&(VezColorBlendState){.logicOpEnable = features.logicOp, .logicOp = VK_LOGIC_OP_XOR});
    draw_row(2, 0, 'W');
    end_drawing();
    expect_picture(picture, features.logicOp ? "YYRR CCBB MMWW GG.." : "YYRR CCBB WWWW GG..");
}

VEZ_TEST(viewports_and_scissors_are_set_by_index) {
    VkImage picture = begin_drawing()->color;
    vezCmdSetViewportState(1);
    vezCmdSetViewport(0, 1, &(VkViewport){.x = 2, .width = 2, .height = 2, .maxDepth = 1});
    vezCmdSetViewport(1, 1, &(VkViewport){.width = 4, .height = 4, .maxDepth = 1});
    draw_box(0, 0, 4, 4, 0, 'R');
    vezCmdSetViewport(0, 1, &(VkViewport){.width = 4, .height = 4, .maxDepth = 1});
    vezCmdSetScissor(0, 1, &(VkRect2D){{0, 3}, {3, 100}});
    draw_box(0, 0, 4, 4, 0, 'G');
    end_drawing();
    expect_picture(picture, "..RR ..RR .... GGG.");
}

VEZ_TEST(a_geometry_shader_picks_among_the_viewports_in_use) {
    if (!features.geometryShader || !features.multiViewport) {
        skip();
    }
    const VezPipelineShaderStageCreateInfo stages[] = {
        {.module = make_shader(
             VK_SHADER_STAGE_VERTEX_BIT,
             "void main() { gl_Position = vec4(gl_VertexIndex % 2 * 4 - 1, gl_VertexIndex / 2 * 4 - 1, 0, 1); }")},
        {.module = make_shader(VK_SHADER_STAGE_GEOMETRY_BIT, "layout(triangles) in;\n"
                                                             "layout(triangle_strip, max_vertices = 3) out;\n"
                                                             "void main() {\n"
                                                             "    for (int i = 0; i < 3; i++) {\n"
                                                             "        gl_Position = gl_in[i].gl_Position;\n"
                                                             "        gl_ViewportIndex = 1;\n"
                                                             "        EmitVertex();\n"
                                                             "    }\n"
                                                             "}")},
        {.module = make_shader(VK_SHADER_STAGE_FRAGMENT_BIT,
                               "layout(location = 0) out vec4 color; void main() { color = vec4(1); }")}};
    VezPipeline pipeline;
    expect_success(vezCreateGraphicsPipeline(
        device, &(VezGraphicsPipelineCreateInfo){.stageCount = 3, .pStages = stages}, &pipeline));
    VkImage picture = begin_drawing()->color;
    vezCmdBindPipeline(pipeline);
    vezCmdSetViewport(0, 2, (VkViewport[]){{0, 0, 4, 1, 0, 1}, {0, 2, 4, 2, 0, 1}});
    vezCmdSetScissor(0, 2, (VkRect2D[]){{.extent = {4, 4}}, {.extent = {2, 4}}});
    vezCmdSetViewportState(2);
    vezCmdDraw(3, 1, 0, 0);
    end_drawing();
    expect_picture(picture, ".... .... WW.. WW..");
}

VEZ_TEST(lines_have_a_width) {
    VkImage picture = begin_drawing()->color;
    vezCmdSetInputAssemblyState(&(VezInputAssemblyState){.topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST});
    vezCmdSetLineWidth(3);
    push_box(-1, 1.5f, 6, 0, 0, 'R');
    vezCmdDraw(2, 1, 0, 0);
    end_drawing();
    VkPhysicalDeviceProperties properties;
    vezGetPhysicalDeviceProperties(adapter, &properties);
    expect_picture(picture, properties.limits.lineWidthRange[1] >= 3 ? "RRRR RRRR RRRR ...." : ".... RRRR .... ....");
}

VEZ_TEST(the_sample_mask_leaves_samples_out) {
    const target many = make_target(VK_SAMPLE_COUNT_4_BIT);
    VkImage picture = make_image((VezImageCreateInfo){0});
    VezPipeline pipeline = box_pipeline();
    VkSampleMask mask = 5;
    begin();
    vezCmdSetMultisampleState(
        &(VezMultisampleStateCreateInfo){.rasterizationSamples = VK_SAMPLE_COUNT_4_BIT, .pSampleMask = &mask});
    mask = 0;
    begin_rendering(&many);
    vezCmdBindPipeline(pipeline);
    draw_row(0, 0, 'R');
    vezCmdSetMultisampleState(&(VezMultisampleState){.rasterizationSamples = VK_SAMPLE_COUNT_4_BIT});
    draw_row(1, 0, 'R');
    vezCmdEndRenderPass();
    vezCmdResolveImage(many.color, picture, 1, &(VezImageResolve){FIRST_LAYER, {0}, FIRST_LAYER, {0}, WHOLE_PICTURE});
    run();
    expect_picture(picture, "rrrr RRRR .... ....");
}

VEZ_TEST(state_and_bindings_outlast_a_render_pass) {
    const target first = make_target(VK_SAMPLE_COUNT_1_BIT), second = make_target(VK_SAMPLE_COUNT_1_BIT);
    VkBuffer indices = buffer_of(0, 1, 2, 4);
    VezPipeline pipeline = box_pipeline();
    begin();
    vezCmdBindPipeline(pipeline);
    vezCmdBindIndexBuffer(indices, 0, VK_INDEX_TYPE_UINT32);
    vezCmdSetInputAssemblyState(&(VezInputAssemblyState){.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP});
    vezCmdSetScissor(0, 1, &(VkRect2D){.extent = {2, 4}});
    blend((VezColorBlendAttachmentState){.colorWriteMask = VK_COLOR_COMPONENT_G_BIT});
    push_box(0, 1, 4, 2, 0, 'W');
    for (int i = 0; i < 2; i++) {
        begin_rendering(i ? &second : &first);
        vezCmdDrawIndexed(4, 1, 0, 0, 0);
        vezCmdEndRenderPass();
    }
    run();
    expect_picture(first.color, ".... GG.. GG.. ....");
    expect_picture(second.color, ".... GG.. GG.. ....");
}
