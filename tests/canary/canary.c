/* Commits each kind of hazard in raw Vulkan, and expects validation to report it: proof that the silence of the other
 * tests means something. Between them the two versions of the layer see every kind. */
#include <stdio.h>

#include "support/raw.h"

#define BYTES 1024
#define FIRST_VERSION_TO_CHECK_SUBMITS VK_MAKE_API_VERSION(0, 1, 3, 280)
#define LAST_VERSION_KNOWN_TO_CHECK_IMAGE_ALIASES VK_MAKE_API_VERSION(0, 1, 3, 239)

static const char *shader_path;

static raw_buffer create_buffer(void) {
    return raw_create_buffer(BYTES, 0, VK_NULL_HANDLE);
}

static void fill(VkCommandBuffer commands, raw_buffer buffer) {
    vkCmdFillBuffer(commands, buffer.buffer, 0, BYTES, 1);
}

static void fill_in_a_submit(uint32_t family, raw_buffer buffer) {
    VkCommandBuffer commands = raw_begin(family);
    fill(commands, buffer);
    expect_success(raw_submit(family, commands));
}

TEST(wrong_argument_is_reported) {
    raw_buffer buffer = create_buffer();
    vkCmdFillBuffer(raw_begin(0), buffer.buffer, 2, 4, 0);
    assert_true(raw_claim_report("VUID-vkCmdFillBuffer-dstOffset"));
    raw_destroy_buffer(buffer);
}

TEST(two_writes_with_a_barrier_are_not_reported) {
    raw_buffer buffer = create_buffer();
    VkCommandBuffer commands = raw_begin(0);
    fill(commands, buffer);
    VkMemoryBarrier barrier = {.sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER,
                               .srcAccessMask = VK_ACCESS_TRANSFER_WRITE_BIT,
                               .dstAccessMask = VK_ACCESS_TRANSFER_WRITE_BIT};
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_TRANSFER_BIT, VK_PIPELINE_STAGE_TRANSFER_BIT, 0, 1, &barrier, 0,
                         NULL, 0, NULL);
    fill(commands, buffer);
    expect_success(raw_submit(0, commands));
    assert_false(raw_claim_report("SYNC-HAZARD"));
    raw_destroy_buffer(buffer);
}

TEST(two_transfers_with_no_barrier_are_reported) {
    raw_buffer buffer = create_buffer();
    VkCommandBuffer commands = raw_begin(0);
    fill(commands, buffer);
    fill(commands, buffer);
    assert_true(raw_claim_report("SYNC-HAZARD-WRITE-AFTER-WRITE"));
    raw_destroy_buffer(buffer);
}

TEST(writes_to_aliased_buffers_are_reported) {
    raw_buffer first = create_buffer();
    raw_buffer second = raw_create_buffer(BYTES, 0, first.memory);
    VkCommandBuffer commands = raw_begin(0);
    fill(commands, first);
    fill(commands, second);
    assert_true(raw_claim_report("SYNC-HAZARD-WRITE-AFTER-WRITE"));
    raw_destroy_buffer(second);
    raw_destroy_buffer(first);
}

TEST(writes_to_aliased_images_are_reported) {
    if (raw.validation_version > LAST_VERSION_KNOWN_TO_CHECK_IMAGE_ALIASES) {
        skip();
    }
    raw_image images[2] = {raw_create_image(16, VK_NULL_HANDLE)};
    images[1] = raw_create_image(16, images[0].memory);
    VkCommandBuffer commands = raw_begin(0);
    for (size_t i = 0; i < 2; i++) {
        raw_make_general(commands, images[i].image);
        vkCmdClearColorImage(commands, images[i].image, VK_IMAGE_LAYOUT_GENERAL, &(VkClearColorValue){0}, 1,
                             &(VkImageSubresourceRange){VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1});
    }
    assert_true(raw_claim_report("SYNC-HAZARD-WRITE-AFTER-WRITE"));
    raw_destroy_image(images[1]);
    raw_destroy_image(images[0]);
}

TEST(writes_in_two_submits_are_reported) {
    if (raw.validation_version < FIRST_VERSION_TO_CHECK_SUBMITS) {
        skip();
    }
    raw_buffer buffer = create_buffer();
    fill_in_a_submit(0, buffer);
    fill_in_a_submit(0, buffer);
    assert_true(raw_claim_report("SYNC-HAZARD-WRITE-AFTER-WRITE"));
    raw_destroy_buffer(buffer);
}

TEST(writes_on_two_queues_are_reported) {
    if (raw.validation_version < FIRST_VERSION_TO_CHECK_SUBMITS || raw.family_count < 2) {
        skip();
    }
    raw_buffer buffer = create_buffer();
    fill_in_a_submit(0, buffer);
    fill_in_a_submit(1, buffer);
    assert_true(raw_claim_report("SYNC-HAZARD-WRITE-RACING-WRITE"));
    raw_destroy_buffer(buffer);
}

static VkPipeline create_pipeline(VkPipelineLayout layout) {
    uint32_t code[1024];
    FILE *file = fopen(shader_path, "rb");
    assert_non_null(file);
    VkShaderModuleCreateInfo module = {.sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
                                       .codeSize = fread(code, 1, sizeof code, file),
                                       .pCode = code};
    fclose(file);
    VkComputePipelineCreateInfo info = {.sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
                                        .stage = {.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
                                                  .stage = VK_SHADER_STAGE_COMPUTE_BIT,
                                                  .pName = "main"},
                                        .layout = layout};
    VkPipeline pipeline;
    expect_success(vkCreateShaderModule(raw.device, &module, NULL, &info.stage.module));
    expect_success(vkCreateComputePipelines(raw.device, VK_NULL_HANDLE, 1, &info, NULL, &pipeline));
    vkDestroyShaderModule(raw.device, info.stage.module, NULL);
    return pipeline;
}

static VkDescriptorSet create_set(VkDescriptorSetLayout layout, raw_buffer buffer, VkDescriptorPool *pool) {
    VkDescriptorPoolCreateInfo pool_info = {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
                                            .maxSets = 1,
                                            .poolSizeCount = 1,
                                            .pPoolSizes =
                                                &(VkDescriptorPoolSize){VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1}};
    expect_success(vkCreateDescriptorPool(raw.device, &pool_info, NULL, pool));
    VkDescriptorSetAllocateInfo info = {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
                                        .descriptorPool = *pool,
                                        .descriptorSetCount = 1,
                                        .pSetLayouts = &layout};
    VkWriteDescriptorSet write = {.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                  .descriptorCount = 1,
                                  .descriptorType = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                                  .pBufferInfo = &(VkDescriptorBufferInfo){buffer.buffer, 0, BYTES}};
    expect_success(vkAllocateDescriptorSets(raw.device, &info, &write.dstSet));
    vkUpdateDescriptorSets(raw.device, 1, &write, 0, NULL);
    return write.dstSet;
}

TEST(shader_access_through_a_descriptor_is_reported) {
    VkDescriptorSetLayoutBinding binding = {.descriptorType = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                                            .descriptorCount = 1,
                                            .stageFlags = VK_SHADER_STAGE_COMPUTE_BIT};
    VkDescriptorSetLayoutCreateInfo set_info = {
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, .bindingCount = 1, .pBindings = &binding};
    VkDescriptorSetLayout set_layout;
    expect_success(vkCreateDescriptorSetLayout(raw.device, &set_info, NULL, &set_layout));
    VkPipelineLayoutCreateInfo layout_info = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, .setLayoutCount = 1, .pSetLayouts = &set_layout};
    VkPipelineLayout layout;
    expect_success(vkCreatePipelineLayout(raw.device, &layout_info, NULL, &layout));
    VkPipeline pipeline = create_pipeline(layout);
    raw_buffer buffer = create_buffer();
    VkDescriptorPool pool;
    VkDescriptorSet set = create_set(set_layout, buffer, &pool);

    VkCommandBuffer commands = raw_begin(0);
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
    vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout, 0, 1, &set, 0, NULL);
    vkCmdDispatch(commands, 1, 1, 1);
    assert_false(raw_claim_report("SYNC-HAZARD"));
    // A second dispatch would not do: the layer lets one descriptor's write pass over another's.
    fill(commands, buffer);
    assert_true(raw_claim_report("SYNC-HAZARD"));

    vkDestroyDescriptorPool(raw.device, pool, NULL);
    raw_destroy_buffer(buffer);
    vkDestroyPipeline(raw.device, pipeline, NULL);
    vkDestroyPipelineLayout(raw.device, layout, NULL);
    vkDestroyDescriptorSetLayout(raw.device, set_layout, NULL);
}

int main(int argc, char **argv) {
    shader_path = argc > 1 ? argv[1] : "count.spv";
    const struct CMUnitTest tests[] = {
        raw_test(wrong_argument_is_reported),
        raw_test(two_writes_with_a_barrier_are_not_reported),
        raw_test(two_transfers_with_no_barrier_are_reported),
        raw_test(writes_to_aliased_buffers_are_reported),
        raw_test(writes_to_aliased_images_are_reported),
        raw_test(writes_in_two_submits_are_reported),
        raw_test(writes_on_two_queues_are_reported),
        raw_test(shader_access_through_a_descriptor_is_reported),
    };
    return cmocka_run_group_tests(tests, raw_open, raw_close);
}
