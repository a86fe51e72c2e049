/* Dispatches, and bindings of every kind. */
#include "suite.h"

/* Each workgroup appends a digit to its own word. */
static VezPipeline append_pipeline(void) {
    static VezPipeline pipeline;
    if (!pipeline) {
        pipeline = make_compute("layout(set = 1, binding = 3) buffer Words { uint words[4]; };\n"
                                "layout(binding = 7) uniform sampler2D never_read;\n"
                                "layout(push_constant) uniform Push { uint digit; };\n"
                                "void main() { words[gl_WorkGroupID.x] = 10 * words[gl_WorkGroupID.x] + digit; }");
    }
    return pipeline;
}

static void begin_appending(VkBuffer words) {
    VezPipeline pipeline = append_pipeline();
    begin();
    vezCmdBindBuffer(words, 0, VK_WHOLE_SIZE, 1, 3, 0);
    vezCmdBindPipeline(pipeline);
}

static void append(uint32_t digit, uint32_t count) {
    vezCmdPushConstants(0, sizeof digit, &digit);
    vezCmdDispatch(count, 1, 1);
}

VEZ_TEST(dispatches_see_each_other_and_the_transfers_between_them) {
    VkBuffer words = buffer_of(0, 0, 0, 0), arguments = make_buffer(16, NULL);
    begin_appending(words);
    append(1, 4);
    append(9, 0);
    vezCmdFillBuffer(words, 0, 4, 7);
    append(2, 3);
    vezCmdUpdateBuffer(arguments, 4, 12, (uint32_t[]){2, 1, 1});
    vezCmdDispatchIndirect(arguments, 4);
    run();
    expect_buffer(words, 722, 122, 12, 1);
}

VEZ_TEST(bindings_and_constants_outlast_a_render_pass_but_not_the_command_buffer) {
    VkBuffer words = buffer_of(0, 0, 0, 0);
    const target between = make_target(VK_SAMPLE_COUNT_1_BIT);
    begin_appending(words);
    append(5, 1);
    begin_rendering(&between);
    vezCmdEndRenderPass();
    vezCmdDispatch(2, 1, 1);
    run();
    expect_buffer(words, 55, 5, 0, 0);

    begin();
    vezCmdBindPipeline(append_pipeline());
    vezCmdDispatch(1, 1, 1);
    assert_int_equal(vezEndCommandBuffer(), VK_ERROR_VALIDATION_FAILED_EXT);
    expect_mistake(TUFF_ERROR_BINDING, "set 1, binding 3", "not bound");
}

VEZ_TEST(push_bytes_may_be_odd_or_more_than_the_shader_has) {
    VkBuffer words = buffer_of(0, 0, 0, 0);
    begin_appending(words);
    vezCmdPushConstants(0, 128, (uint32_t[32]){0x300});
    vezCmdPushConstants(0, 1, &(uint8_t){4});
    vezCmdDispatch(1, 1, 1);
    run();
    expect_buffer(words, 0x304, 0, 0, 0);
}

VEZ_TEST(a_binding_may_be_a_range_that_is_smaller_than_its_block) {
    VkBuffer words = make_buffer(272, (uint32_t[68]){[64] = 1, 2});
    begin_appending(words);
    vezCmdBindBuffer(words, 256, 4, 1, 3, 0);
    append(3, 1);
    run();
    assert_memory_equal((const uint32_t *)read_buffer(words, 272) + 63, ((uint32_t[]){0, 13, 2}), 12);
}

VEZ_TEST(a_leftover_binding_may_have_been_destroyed) {
    VkBuffer words = buffer_of(0, 0, 0, 0), gone = buffer_of(0);
    begin_appending(words);
    vezCmdBindBuffer(gone, 0, VK_WHOLE_SIZE, 1, 4, 0);
    vezDestroyBuffer(device, gone);
    append(6, 1);
    run();
    expect_buffer(words, 6, 0, 0, 0);
}

VEZ_TEST(buffer_views_and_arrays_of_uniforms_are_bound) {
    VezPipeline pipeline = make_compute("layout(binding = 0) uniform usamplerBuffer src;\n"
                                        "layout(binding = 1, r32ui) writeonly uniform uimageBuffer dst;\n"
                                        "layout(binding = 2) uniform Term { uint value; } terms[2];\n"
                                        "void main() {\n"
                                        "    uint sum = texelFetch(src, 0).g + terms[0].value - terms[1].value;\n"
                                        "    imageStore(dst, 1, uvec4(sum + 1000 * textureSize(src)));\n"
                                        "}");
    VkBuffer src = make_buffer(266, (uint32_t[67]){[64] = 0x0700}), dst = buffer_of(0, 0), plus = buffer_of(30),
             minus = buffer_of(2);
    VkBufferView views[2];
    expect_success(vezCreateBufferView(
        device, &(VezBufferViewCreateInfo){NULL, src, VK_FORMAT_R8G8B8A8_UINT, 256, VK_WHOLE_SIZE}, &views[0]));
    expect_success(
        vezCreateBufferView(device, &(VezBufferViewCreateInfo){NULL, dst, VK_FORMAT_R32_UINT, 0, 8}, &views[1]));
    begin();
    vezCmdBindPipeline(pipeline);
    vezCmdBindBufferView(views[0], 0, 0, 0);
    vezCmdBindBufferView(views[1], 0, 1, 0);
    vezCmdBindBuffer(minus, 0, VK_WHOLE_SIZE, 0, 2, 1);
    vezCmdBindBuffer(plus, 0, VK_WHOLE_SIZE, 0, 2, 0);
    vezCmdDispatch(1, 1, 1);
    run();
    expect_buffer(dst, 0, 2035);
}

VEZ_TEST(images_are_bound_with_a_sampler_beside_one_and_for_storage) {
    VezPipeline pipeline =
        make_compute("layout(binding = 0) uniform sampler2D combined;\n"
                     "layout(binding = 1) uniform texture2D separate;\n"
                     "layout(binding = 2) uniform sampler bordered;\n"
                     "layout(binding = 3, rgba8) writeonly uniform image2D dst;\n"
                     "void main() {\n"
                     "    imageStore(dst, ivec2(0, 0), textureLod(combined, vec2(0.25, 0.125), 0));\n"
                     "    imageStore(dst, ivec2(1, 0), textureLod(sampler2D(separate, bordered), vec2(0.1), 0));\n"
                     "    imageStore(dst, ivec2(2, 0), textureLod(sampler2D(separate, bordered), vec2(2, 0), 0));\n"
                     "}");
    VkImage src = make_picture("R... .... .... ...."),
            dst = make_image((VezImageCreateInfo){.usage = VK_IMAGE_USAGE_STORAGE_BIT});
    VkImageView red_as_blue;
    VkSampler bordered;
    expect_success(vezCreateImageView(
        device,
        &(VezImageViewCreateInfo){.image = src,
                                  .viewType = VK_IMAGE_VIEW_TYPE_2D,
                                  .format = RGBA8,
                                  .components = {.r = VK_COMPONENT_SWIZZLE_B, .b = VK_COMPONENT_SWIZZLE_R},
                                  .subresourceRange = {0, VK_REMAINING_MIP_LEVELS, 0, VK_REMAINING_ARRAY_LAYERS}},
        &red_as_blue));
    expect_success(vezCreateSampler(device,
                                    &(VezSamplerCreateInfo){.addressModeU = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER,
                                                            .borderColor = VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE,
                                                            .compareOp = (VkCompareOp)99},
                                    &bordered));
    begin();
    vezCmdClearColorImage(dst, &(VkClearColorValue){0}, 1, &FIRST_RANGE);
    vezCmdBindPipeline(pipeline);
    vezCmdBindImageView(make_view(src, RGBA8), make_sampler(VK_FILTER_LINEAR), 0, 0, 0);
    vezCmdBindImageView(red_as_blue, VK_NULL_HANDLE, 0, 1, 0);
    vezCmdBindSampler(bordered, 0, 2, 0);
    vezCmdBindImageView(make_view(dst, RGBA8), VK_NULL_HANDLE, 0, 3, 0);
    vezCmdDispatch(1, 1, 1);
    run();
    expect_picture(dst, "rBW. .... .... ....");
}

VEZ_TEST(an_rgba8_qualifier_takes_a_bgra_image) {
    const VkFormat format = VK_FORMAT_B8G8R8A8_UNORM;
    if (!tuff_supports_format(tuff_get_vez_device(device), format, VK_IMAGE_USAGE_STORAGE_BIT, 1)) {
        skip();
    }
    VezPipeline pipeline = make_compute("layout(binding = 0, rgba8) writeonly uniform image2D dst;\n"
                                        "void main() { imageStore(dst, ivec2(0), vec4(1, 0.2, 0, 1)); }");
    VkImage dst = make_image((VezImageCreateInfo){.format = format, .usage = VK_IMAGE_USAGE_STORAGE_BIT});
    begin();
    vezCmdBindPipeline(pipeline);
    vezCmdBindImageView(make_view(dst, format), VK_NULL_HANDLE, 0, 0, 0);
    vezCmdDispatch(1, 1, 1);
    run();
    assert_memory_equal(read_image(dst, FIRST_LAYER, (VkExtent3D){1, 1, 1}), ((uint8_t[]){0, 51, 255, 255}), 4);
}

VEZ_TEST(an_rgba8_image_is_read_beside_one_with_no_qualifier) {
    const char *const shaders[] = {
        "layout(binding = 0, rgba8) readonly uniform image2D src; layout(binding = 1, rgba8) uniform image2D dst;\n"
        "void main() { imageStore(dst, ivec2(1, 0), imageLoad(src, ivec2(0))); }",
        "layout(binding = 0, rgba8) readonly uniform image2D src; layout(binding = 1) writeonly uniform image2D dst;\n"
        "void main() { imageStore(dst, ivec2(2, 0), imageLoad(src, ivec2(0))); }"};
    const VezImageCreateInfo storage = {.usage = VK_IMAGE_USAGE_STORAGE_BIT};
    VkImage src = make_image(storage), dst = make_image(storage);
    begin();
    vezCmdClearColorImage(src, &(VkClearColorValue){{1, 1, 0, 1}}, 1, &FIRST_RANGE);
    vezCmdClearColorImage(dst, &(VkClearColorValue){0}, 1, &FIRST_RANGE);
    vezCmdBindImageView(make_view(src, RGBA8), VK_NULL_HANDLE, 0, 0, 0);
    vezCmdBindImageView(make_view(dst, RGBA8), VK_NULL_HANDLE, 0, 1, 0);
    for (int i = 0; i < 2; i++) {
        vezCmdBindPipeline(make_compute(shaders[i]));
        vezCmdDispatch(1, 1, 1);
    }
    run();
    expect_picture(dst, ".YY. .... .... ....");
}
