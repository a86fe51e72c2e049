/* Framebuffers, render passes and subpasses. */
#include "suite.h"

#define CLEAR VK_ATTACHMENT_LOAD_OP_CLEAR

static void begin_with(VezFramebuffer framebuffer, const VezAttachmentInfo *attachments, uint32_t count) {
    vezCmdBeginRenderPass(
        &(VezRenderPassBeginInfo){.framebuffer = framebuffer, .attachmentCount = count, .pAttachments = attachments});
}

static void test_depth(VkCompareOp compare) {
    vezCmdSetDepthStencilState(
        &(VezDepthStencilState){.depthTestEnable = VK_TRUE, .depthWriteEnable = VK_TRUE, .depthCompareOp = compare});
}

VEZ_TEST(a_pass_loads_what_the_last_one_stored_and_depth_can_be_cleared_to_zero) {
    const target to = make_target(VK_SAMPLE_COUNT_1_BIT);
    VezPipeline pipeline = box_pipeline();
    begin();
    vezCmdBindPipeline(pipeline);
    test_depth(VK_COMPARE_OP_GREATER);
    begin_with(to.framebuffer,
               (VezAttachmentInfo[]){{.loadOp = CLEAR, .clearValue.color = color_of('B')}, {.loadOp = CLEAR}}, 2);
    draw_box(0, 0, 2, 2, 0.5f, 'R');
    vezCmdEndRenderPass();
    run();
    begin();
    vezCmdBindPipeline(pipeline);
    test_depth(VK_COMPARE_OP_GREATER);
    begin_with(to.framebuffer, (VezAttachmentInfo[]){{0}, {.clearValue.depthStencil.depth = 7}}, 2);
    draw_box(1, 1, 2, 2, 0.25f, 'G');
    end_drawing();
    expect_picture(to.color, "RRBB RRGB BGGB BBBB");
}

VEZ_TEST(a_framebuffer_may_be_smaller_than_a_view_of_one_mip_and_layer) {
    VkImage image = make_image((VezImageCreateInfo){
        .extent = {8, 8}, .mipLevels = 2, .arrayLayers = 2, .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT});
    const VezImageSubresourceRange part = {1, 1, 1, 1};
    VkImageView view;
    VezFramebuffer framebuffer;
    expect_success(vezCreateImageView(
        device,
        &(VezImageViewCreateInfo){
            .image = image, .viewType = VK_IMAGE_VIEW_TYPE_2D, .format = RGBA8, .subresourceRange = part},
        &view));
    expect_success(vezCreateFramebuffer(device, &(VezFramebufferCreateInfo){NULL, 1, &view, 3, 2, 1}, &framebuffer));
    begin();
    vezCmdClearColorImage(image, &(VkClearColorValue){{0, 0, 1, 1}}, 1, &part);
    begin_with(framebuffer, &(VezAttachmentInfo){.loadOp = CLEAR, .clearValue.color = color_of('R')}, 1);
    end_drawing();
    assert_string_equal(letters_of(read_image(image, (VezImageSubresourceLayers){1, 1, 1}, WHOLE_PICTURE), 16),
                        "RRRB RRRB BBBB BBBB");
}

VEZ_TEST(a_slice_of_a_3d_image_is_an_attachment) {
    VkImage image = make_image((VezImageCreateInfo){.flags = VK_IMAGE_CREATE_2D_ARRAY_COMPATIBLE_BIT,
                                                    .extent = {SIDE, SIDE, 3},
                                                    .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT});
    VezImageViewCreateInfo slice = {
        .image = image, .viewType = VK_IMAGE_VIEW_TYPE_2D, .format = RGBA8, .subresourceRange = {0, 1, 1, 1}};
    VkImageView view;
    expect_success(vezCreateImageView(device, &slice, &view));
    VezFramebuffer framebuffer = make_framebuffer(&view, 1);
    VezPipeline pipeline = box_pipeline();
    begin();
    vezCmdClearColorImage(image, &(VkClearColorValue){{0, 0, 1, 1}}, 1, &FIRST_RANGE);
    vezCmdBindPipeline(pipeline);
    begin_with(framebuffer, &(VezAttachmentInfo){0}, 1);
    draw_box(0, 0, 2, 2, 0.5f, 'R');
    end_drawing();
    const uint32_t *texels = read_image(image, FIRST_LAYER, (VkExtent3D){SIDE, SIDE, 3});
    assert_string_equal(letters_of(texels, 16), "BBBB BBBB BBBB BBBB");
    assert_string_equal(letters_of(texels + 16, 16), "RRBB RRBB BBBB BBBB");
    assert_string_equal(letters_of(texels + 32, 16), "BBBB BBBB BBBB BBBB");

    slice.subresourceRange.baseArrayLayer = 3;
    assert_int_not_equal(vezCreateImageView(device, &slice, &view), VK_SUCCESS);
    expect_mistake(TUFF_ERROR_RANGE, "slices");
}

VEZ_TEST(attachments_are_cleared_by_their_index_or_as_v_ez_does_by_their_place) {
    VkImage picture = begin_drawing()->color;
    const VkClearRect rects[] = {{{{0, 0}, {1, 4}}, 0, 1}, {{{2, 0}, {1, 2}}, 0, 1}, {{{3, 3}, {1, 1}}, 0, 1}};
    vezCmdClearAttachments(2, (VezClearAttachment[]){{.clearValue.color = color_of('R')}, {0}}, 2, rects);
    vezCmdClearAttachments(1, &(VezClearAttachment){.colorAttachment = 1}, 1, &rects[2]);
    test_depth(VK_COMPARE_OP_LESS);
    draw_box(0, 0, 4, 4, 0.5f, 'G');
    end_drawing();
    expect_picture(picture, "RGRG RGRG RGGG RGG.");
}

static VkImage make_attachment(VkFormat format, VkImageUsageFlags usage, VkImageView *view) {
    VkImage image = make_image((VezImageCreateInfo){.format = format, .usage = usage});
    *view = make_view(image, format);
    return image;
}

VEZ_TEST(a_subpass_reads_colour_and_depth_by_their_places_in_the_framebuffer) {
    VezPipeline write = make_graphics(box_vertex_shader, "layout(location = 0) flat in vec4 tint;\n"
                                                         "layout(location = 2) out vec4 color;\n"
                                                         "void main() { color = tint; }");
    VezPipeline read = make_graphics(box_vertex_shader,
                                     "layout(binding = 0, input_attachment_index = 0) uniform subpassInput depth;\n"
                                     "layout(binding = 1, input_attachment_index = 2) uniform subpassInput earlier;\n"
                                     "layout(location = 0) flat in vec4 tint;\n"
                                     "layout(location = 1) out vec4 color;\n"
                                     "void main() { color = subpassLoad(earlier) + tint * subpassLoad(depth).r; }");
    VkImageView views[3], stray;
    make_attachment(VK_FORMAT_D16_UNORM,
                    VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT, &views[0]);
    VkImage picture = make_attachment(RGBA8, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT, &views[1]);
    make_attachment(RGBA8,
                    VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT |
                        VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT,
                    &views[2]);
    make_attachment(RGBA8, VK_IMAGE_USAGE_SAMPLED_BIT, &stray);
    const VezAttachmentInfo attachments[] = {
        {.loadOp = CLEAR, .storeOp = VK_ATTACHMENT_STORE_OP_DONT_CARE, .clearValue.depthStencil.depth = 1},
        {.loadOp = CLEAR, .clearValue.color = color_of('W')},
        {.loadOp = CLEAR, .storeOp = VK_ATTACHMENT_STORE_OP_DONT_CARE}};
    begin();
    begin_with(make_framebuffer(views, 3), attachments, 3);
    vezCmdBindImageView(stray, VK_NULL_HANDLE, 0, 1, 0);
    vezCmdBindPipeline(write);
    test_depth(VK_COMPARE_OP_ALWAYS);
    draw_box(0, 0, 1, 4, 0, 'R');
    draw_box(1, 0, 1, 4, 1, 'G');
    vezCmdNextSubpass();
    vezCmdBindPipeline(read);
    vezCmdSetDepthStencilState(NULL);
    draw_box(0, 0, 4, 3, 0, 'B');
    end_drawing();
    expect_picture(picture, "RCBB RCBB RCBB WWWW");
}

VEZ_TEST(a_depth_only_pass_is_sampled_by_the_next) {
    VezPipeline shadow = make_graphics(box_vertex_shader, NULL);
    VezPipeline lit = make_graphics(box_vertex_shader,
                                    "layout(binding = 0) uniform sampler2DShadow map;\n"
                                    "layout(location = 0) flat in vec4 tint;\n"
                                    "layout(location = 0) out vec4 color;\n"
                                    "void main() { color = tint * texture(map, vec3(gl_FragCoord.xy / 4, 0.5)); }");
    const target to = make_target(VK_SAMPLE_COUNT_1_BIT);
    VkImageView map;
    VkSampler compare;
    make_attachment(depth_stencil_format(), VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT | VK_IMAGE_USAGE_SAMPLED_BIT,
                    &map);
    expect_success(vezCreateSampler(
        device, &(VezSamplerCreateInfo){.compareEnable = VK_TRUE, .compareOp = VK_COMPARE_OP_LESS}, &compare));
    begin();
    begin_with(make_framebuffer(&map, 1), &(VezAttachmentInfo){.loadOp = CLEAR, .clearValue.depthStencil.depth = 1}, 1);
    vezCmdBindPipeline(shadow);
    test_depth(VK_COMPARE_OP_LESS);
    draw_box(1, 1, 2, 1, 0.25f, '.');
    vezCmdEndRenderPass();
    begin_rendering(&to);
    vezCmdBindPipeline(lit);
    vezCmdBindImageView(map, compare, 0, 0, 0);
    draw_box(0, 0, 4, 4, 0, 'Y');
    end_drawing();
    expect_picture(to.color, "YYYY Y..Y YYYY YYYY");
}

VEZ_TEST(a_framebuffer_with_no_attachment_takes_its_samples_from_the_state) {
    VezPipeline count = make_graphics(
        box_vertex_shader, "layout(binding = 0) buffer Count { uint samples; };\n"
                           "layout(location = 0) flat in vec4 tint;\n"
                           "void main() { atomicAdd(samples, bitCount(gl_SampleMaskIn[0]) * uint(tint.r)); }");
    VkBuffer counts[] = {buffer_of(0), buffer_of(0)};
    VezFramebuffer empty = make_framebuffer(NULL, 0);
    begin();
    begin_with(empty, NULL, 0);
    vezCmdBindPipeline(count);
    for (uint32_t i = 0; i < 2; i++) {
        vezCmdBindBuffer(counts[i], 0, VK_WHOLE_SIZE, 0, 0, 0);
        draw_box(0, 0, 3, 2, 0, 'R');
        vezCmdSetMultisampleState(&(VezMultisampleState){.rasterizationSamples = VK_SAMPLE_COUNT_4_BIT});
    }
    end_drawing();
    expect_buffer(counts[0], 6);
    expect_buffer(counts[1], 24);

    vezDestroyFramebuffer(device, empty);
    begin();
    begin_with(empty, NULL, 0);
    assert_int_equal(vezEndCommandBuffer(), VK_INCOMPLETE);
    expect_mistake(TUFF_ERROR_HANDLE, "vezCmdBeginRenderPass()", "framebuffer");
}

static void expect_refused(const char *function, const char *hint) {
    assert_int_equal(vezEndCommandBuffer(), VK_ERROR_VALIDATION_FAILED_EXT);
    expect_mistake(TUFF_ERROR_ARGUMENT, function, hint);
    assert_int_equal(
        vezQueueSubmit(queue, 1, &(VezSubmitInfo){.commandBufferCount = 1, .pCommandBuffers = &commands}, NULL),
        VK_ERROR_VALIDATION_FAILED_EXT);
}

VEZ_TEST(a_command_in_the_wrong_place_fails_its_command_buffer) {
    begin();
    vezCmdDraw(3, 1, 0, 0);
    expect_refused("vezCmdDraw()", "vezCmdBeginRenderPass()");
    begin();
    vezCmdDispatch(1, 1, 1);
    expect_refused("vezCmdDispatch()", "vezCmdBindPipeline()");
    begin_drawing();
    vezCmdDispatch(1, 1, 1);
    expect_refused("vezCmdDispatch()", "vezCmdEndRenderPass()");
    begin_drawing();
    expect_refused("vezEndCommandBuffer()", "vezCmdEndRenderPass()");
    begin();
    vezCmdBindBuffer(buffer_of(0), 0, 4, 8, 0, 0);
    expect_refused("vezCmdBindBuffer()", "sets go up to 7");
    begin();
    vezCmdPushConstants(UINT32_MAX, 4, "four");
    expect_refused("vezCmdPushConstants()", "256");
}
