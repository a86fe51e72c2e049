/* What native code can do with the view of an image. Validation checks each use against the view's usage. */
#include "kit.h"

typedef struct native_target {
    tuff_image image;
    bool depth;
} native_target;

static void clear_by_rendering(tuff_pass *pass, void *data) {
    const native_target *target = data;
    const tuff_native_image native = tuff_get_pass_image(pass, target->image);
    const VkRenderingAttachmentInfo attachment = {
        .sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
        .imageView = native.view,
        .imageLayout = native.layout,
        .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
        .clearValue.color.float32 = {0.25f, 0, 0, 0}, // The depth too.
    };
    const VkRenderingInfo info = {.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                                  .renderArea.extent = {1, 1},
                                  .layerCount = 1,
                                  .colorAttachmentCount = !target->depth,
                                  .pColorAttachments = &attachment,
                                  .pDepthAttachment = target->depth ? &attachment : NULL};
    vkCmdBeginRendering(tuff_get_command_buffer(pass), &info);
    vkCmdEndRendering(tuff_get_command_buffer(pass));
}

static void render_natively(tuff_image image, bool depth) {
    const native_target target = {image, depth};
    const tuff_use_desc use = {image.value, depth ? TUFF_ACCESS_DEPTH_STENCIL_RW : TUFF_ACCESS_COLOR_RW,
                               .overwrites = true};
    tuff_add_callback_pass(
        test_graph,
        &(tuff_callback_pass_desc){
            .uses = &use, .use_count = 1, .record = clear_by_rendering, .data = &target, .data_size = sizeof target});
}

GPU_TEST(native_code_renders_to_the_view_of_an_image_that_can_also_be_sampled) {
    tuff_image color = create_image(.format = RGBA8, .width = 1, .view_formats = {SRGB8});
    render_natively(color, false);
    expect_color(color, 64, 0, 0, 0, 1);
    // The image has storage usage, which an sRGB view cannot have.
    render_natively(tuff_view_as(color, SRGB8), false);
    expect_color(color, 137, 0, 0, 0, 1);

    tuff_image depth = create_image(.format = VK_FORMAT_D32_SFLOAT, .width = 1);
    render_natively(depth, true);
    expect_texels(depth, 0x3E800000);
}

GPU_TEST(native_view_serves_a_storage_descriptor) {
    VkDevice device = tuff_get_native_device(test_device).device;
    const VkDescriptorSetLayoutBinding binding = {0, VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, 1, VK_SHADER_STAGE_COMPUTE_BIT};
    const VkDescriptorSetLayoutCreateInfo layout_info = {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                                                         .bindingCount = 1, .pBindings = &binding};
    const VkDescriptorPoolCreateInfo pool_info = {VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, .maxSets = 1,
                                                  .poolSizeCount = 1,
                                                  .pPoolSizes = &(VkDescriptorPoolSize){binding.descriptorType, 1}};
    VkDescriptorSetLayout layout;
    VkDescriptorSetAllocateInfo set_info = {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, .descriptorSetCount = 1,
                                            .pSetLayouts = &layout};
    const VkDescriptorImageInfo image = {
        .imageView = tuff_get_native_image(test_device, create_image(.format = R32, .width = 1)).view,
        .imageLayout = VK_IMAGE_LAYOUT_GENERAL};
    VkWriteDescriptorSet write = {VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, .descriptorCount = 1,
                                  .descriptorType = binding.descriptorType, .pImageInfo = &image};
    assert_int_equal(vkCreateDescriptorSetLayout(device, &layout_info, NULL, &layout), VK_SUCCESS);
    assert_int_equal(vkCreateDescriptorPool(device, &pool_info, NULL, &set_info.descriptorPool), VK_SUCCESS);
    assert_int_equal(vkAllocateDescriptorSets(device, &set_info, &write.dstSet), VK_SUCCESS);
    vkUpdateDescriptorSets(device, 1, &write, 0, NULL);
    vkDestroyDescriptorPool(device, set_info.descriptorPool, NULL);
    vkDestroyDescriptorSetLayout(device, layout, NULL);
    test_expect_no_validation();
}
