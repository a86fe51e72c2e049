/* The discrete layer shows what a graphics card does, and validation holds programs to it. */
#include <stdlib.h>
#include <string.h>

#include "support/raw.h"

#define ATOM 256
#define COMPUTE_FAMILY 1
#define TRANSFER_FAMILY 2

static uint32_t *map(raw_buffer buffer) {
    void *data;
    expect_success(vkMapMemory(raw.device, buffer.memory, 0, VK_WHOLE_SIZE, 0, &data));
    return data;
}

static VkMappedMemoryRange range_of(raw_buffer buffer, VkDeviceSize offset, VkDeviceSize size) {
    return (VkMappedMemoryRange){
        .sType = VK_STRUCTURE_TYPE_MAPPED_MEMORY_RANGE, .memory = buffer.memory, .offset = offset, .size = size};
}

static void run(uint32_t family, VkCommandBuffer commands) {
    expect_success(raw_submit(family, commands));
    expect_success(vkQueueWaitIdle(raw.queues[family]));
}

TEST(each_family_has_a_queue_of_its_own_that_works) {
    assert_int_equal(raw.family_count, 3);
    raw_buffer buffer = raw_create_buffer(ATOM, VK_MEMORY_PROPERTY_HOST_COHERENT_BIT, VK_NULL_HANDLE);
    const uint32_t *words = map(buffer);
    for (uint32_t family = 0; family < 3; family++) {
        assert_ptr_not_equal(raw.queues[family], raw.queues[(family + 1) % 3]);
        VkCommandBuffer commands = raw_begin(family);
        vkCmdFillBuffer(commands, buffer.buffer, 0, ATOM, 10 + family);
        run(family, commands);
        assert_int_equal(words[0], 10 + family);
    }
    raw_destroy_buffer(buffer);
}

TEST(queues_take_names_and_labels) {
    VkDebugUtilsObjectNameInfoEXT name = {.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT,
                                          .objectType = VK_OBJECT_TYPE_QUEUE,
                                          .objectHandle = (uint64_t)(uintptr_t)raw.queues[COMPUTE_FAMILY],
                                          .pObjectName = "compute"};
    PFN_vkVoidFunction set_name = vkGetInstanceProcAddr(raw.instance, "vkSetDebugUtilsObjectNameEXT");
    expect_success(((PFN_vkSetDebugUtilsObjectNameEXT)set_name)(raw.device, &name));
    VkDebugUtilsLabelEXT label = {.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT, .pLabelName = "label"};
    PFN_vkVoidFunction begin = vkGetInstanceProcAddr(raw.instance, "vkQueueBeginDebugUtilsLabelEXT");
    PFN_vkVoidFunction end = vkGetInstanceProcAddr(raw.instance, "vkQueueEndDebugUtilsLabelEXT");
    ((PFN_vkQueueBeginDebugUtilsLabelEXT)begin)(raw.queues[COMPUTE_FAMILY], &label);
    ((PFN_vkQueueEndDebugUtilsLabelEXT)end)(raw.queues[COMPUTE_FAMILY]);
}

TEST(compute_family_lacks_the_graphics_stages) {
    vkCmdPipelineBarrier(raw_begin(COMPUTE_FAMILY), VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT,
                         VK_PIPELINE_STAGE_TRANSFER_BIT, 0, 0, NULL, 0, NULL, 0, NULL);
    assert_true(raw_claim_report("VUID-vkCmdPipelineBarrier-srcStageMask"));
}

static void copy_texels(uint32_t family, uint32_t side) {
    raw_buffer buffer = raw_create_buffer(64 * 64 * 4, 0, VK_NULL_HANDLE);
    raw_image image = raw_create_image(64, VK_NULL_HANDLE);
    VkCommandBuffer commands = raw_begin(family);
    raw_make_general(commands, image.image);
    VkBufferImageCopy copy = {.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1}, .imageExtent = {side, side, 1}};
    vkCmdCopyBufferToImage(commands, buffer.buffer, image.image, VK_IMAGE_LAYOUT_GENERAL, 1, &copy);
    raw_destroy_image(image);
    raw_destroy_buffer(buffer);
}

TEST(transfer_family_copies_only_whole_tiles) {
    copy_texels(COMPUTE_FAMILY, 5);
    copy_texels(TRANSFER_FAMILY, 32);
    assert_false(raw_claim_report("VUID"));
    copy_texels(TRANSFER_FAMILY, 5);
    assert_true(raw_claim_report("granularity"));
}

TEST(transfer_family_has_no_timestamps) {
    VkQueryPoolCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, .queryType = VK_QUERY_TYPE_TIMESTAMP, .queryCount = 1};
    VkQueryPool pool;
    expect_success(vkCreateQueryPool(raw.device, &info, NULL, &pool));
    vkCmdWriteTimestamp(raw_begin(TRANSFER_FAMILY), VK_PIPELINE_STAGE_TRANSFER_BIT, pool, 0);
    assert_true(raw_claim_report("timestampValidBits"));
    vkDestroyQueryPool(raw.device, pool, NULL);
}

TEST(device_local_memory_cannot_be_mapped) {
    raw_buffer buffer = raw_create_buffer(ATOM, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT, VK_NULL_HANDLE);
    map(buffer);
    assert_true(raw_claim_report("VUID-vkMapMemory-memory-00682"));
    raw_destroy_buffer(buffer);
}

TEST(host_writes_reach_the_device_only_where_flushed) {
    raw_buffer source = raw_create_buffer(2 * ATOM, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT, VK_NULL_HANDLE);
    raw_buffer seen = raw_create_buffer(2 * ATOM, VK_MEMORY_PROPERTY_HOST_COHERENT_BIT, VK_NULL_HANDLE);
    VkCommandBuffer commands = raw_begin(0);
    vkCmdFillBuffer(commands, source.buffer, 0, 2 * ATOM, 1);
    run(0, commands);

    memset(map(source), 0x22, 2 * ATOM);
    VkMappedMemoryRange second_atom = range_of(source, ATOM, VK_WHOLE_SIZE);
    expect_success(vkFlushMappedMemoryRanges(raw.device, 1, &second_atom));
    commands = raw_begin(0);
    vkCmdCopyBuffer(commands, source.buffer, seen.buffer, 1, &(VkBufferCopy){.size = 2 * ATOM});
    run(0, commands);

    const uint32_t *words = map(seen);
    assert_int_equal(words[ATOM / 4 - 1], 1);
    assert_int_equal(words[ATOM / 4], 0x22222222);
    raw_destroy_buffer(seen);
    raw_destroy_buffer(source);
}

TEST(device_writes_reach_the_host_only_where_invalidated) {
    raw_buffer buffer = raw_create_buffer(2 * ATOM, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT, VK_NULL_HANDLE);
    const uint32_t *words = map(buffer);
    VkCommandBuffer commands = raw_begin(0);
    vkCmdFillBuffer(commands, buffer.buffer, 0, 2 * ATOM, 7);
    run(0, commands);
    assert_int_not_equal(words[0], 7);

    VkMappedMemoryRange first_atom = range_of(buffer, 0, ATOM);
    expect_success(vkInvalidateMappedMemoryRanges(raw.device, 1, &first_atom));
    assert_int_equal(words[ATOM / 4 - 1], 7);
    assert_int_not_equal(words[ATOM / 4], 7);
    raw_destroy_buffer(buffer);
}

TEST(flush_must_be_aligned_to_the_atom) {
    raw_buffer buffer = raw_create_buffer(2 * ATOM, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT, VK_NULL_HANDLE);
    map(buffer);
    VkMappedMemoryRange range = range_of(buffer, ATOM / 2, ATOM);
    vkFlushMappedMemoryRanges(raw.device, 1, &range);
    assert_true(raw_claim_report("VUID-VkMappedMemoryRange-offset"));
    raw_destroy_buffer(buffer);
}

TEST(optimal_images_go_only_in_unmappable_memory) {
    raw_image image = raw_create_image(3, VK_NULL_HANDLE);
    VkMemoryRequirements needs;
    vkGetImageMemoryRequirements(raw.device, image.image, &needs);
    VkPhysicalDeviceMemoryProperties memory;
    vkGetPhysicalDeviceMemoryProperties(raw.adapter, &memory);
    uint32_t heaps = 0;
    for (uint32_t i = 0; i < memory.memoryTypeCount; i++) {
        if (needs.memoryTypeBits >> i & 1) {
            assert_false(memory.memoryTypes[i].propertyFlags & VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT);
            heaps |= 1u << memory.memoryTypes[i].heapIndex;
        }
    }
    assert_int_equal(heaps, 3);
    raw_destroy_image(image);
}

TEST(no_type_is_cached_on_request) {
    VkPhysicalDeviceMemoryProperties memory;
    setenv("TUFF_LAYER_UNCACHED", "1", 1);
    vkGetPhysicalDeviceMemoryProperties(raw.adapter, &memory);
    unsetenv("TUFF_LAYER_UNCACHED");
    for (uint32_t i = 0; i < memory.memoryTypeCount; i++) {
        assert_false(memory.memoryTypes[i].propertyFlags & VK_MEMORY_PROPERTY_HOST_CACHED_BIT);
    }
}

TEST(only_four_storage_buffers_may_be_dynamic) {
    VkDescriptorSetLayoutBinding binding = {.descriptorType = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC,
                                            .descriptorCount = 5,
                                            .stageFlags = VK_SHADER_STAGE_COMPUTE_BIT};
    VkDescriptorSetLayoutCreateInfo set_info = {
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, .bindingCount = 1, .pBindings = &binding};
    VkDescriptorSetLayout set_layout;
    expect_success(vkCreateDescriptorSetLayout(raw.device, &set_info, NULL, &set_layout));
    VkPipelineLayoutCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, .setLayoutCount = 1, .pSetLayouts = &set_layout};
    VkPipelineLayout layout;
    expect_success(vkCreatePipelineLayout(raw.device, &info, NULL, &layout));
    assert_true(raw_claim_report("maxDescriptorSetStorageBuffersDynamic"));
    vkDestroyPipelineLayout(raw.device, layout, NULL);
    vkDestroyDescriptorSetLayout(raw.device, set_layout, NULL);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        raw_test(each_family_has_a_queue_of_its_own_that_works),
        raw_test(queues_take_names_and_labels),
        raw_test(compute_family_lacks_the_graphics_stages),
        raw_test(transfer_family_copies_only_whole_tiles),
        raw_test(transfer_family_has_no_timestamps),
        raw_test(device_local_memory_cannot_be_mapped),
        raw_test(host_writes_reach_the_device_only_where_flushed),
        raw_test(device_writes_reach_the_host_only_where_invalidated),
        raw_test(flush_must_be_aligned_to_the_atom),
        raw_test(optimal_images_go_only_in_unmappable_memory),
        raw_test(no_type_is_cached_on_request),
        raw_test(only_four_storage_buffers_may_be_dynamic),
    };
    return cmocka_run_group_tests(tests, raw_open, raw_close);
}
