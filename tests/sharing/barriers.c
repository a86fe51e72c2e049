/* The barriers of a handover, as the driver gets them. A CPU driver gives the right values with none. */
#include "suite.h"

#include "device/device.h"

typedef struct seen_barrier {
    uint32_t src_family, dst_family;
    VkImageLayout old_layout, new_layout;
} seen_barrier;

static PFN_vkCmdPipelineBarrier2 real_barrier;
static seen_barrier seen[32];
static uint32_t seen_count;

static VKAPI_ATTR void VKAPI_CALL watch_barrier(VkCommandBuffer commands, const VkDependencyInfo *info) {
    for (uint32_t i = 0; i < info->imageMemoryBarrierCount && seen_count < COUNT_OF(seen); i++) {
        const VkImageMemoryBarrier2 *of = &info->pImageMemoryBarriers[i];
        seen[seen_count++] =
            (seen_barrier){of->srcQueueFamilyIndex, of->dstQueueFamilyIndex, of->oldLayout, of->newLayout};
    }
    for (uint32_t i = 0; i < info->bufferMemoryBarrierCount && seen_count < COUNT_OF(seen); i++) {
        const VkBufferMemoryBarrier2 *of = &info->pBufferMemoryBarriers[i];
        seen[seen_count++] =
            (seen_barrier){.src_family = of->srcQueueFamilyIndex, .dst_family = of->dstQueueFamilyIndex};
    }
    real_barrier(commands, info);
}

/* The release is the last barrier of a value, and the acquire its first. `family` is what they must name as ours. */
static void expect_both_halves(tuff_value value, VkImageLayout asked, VkImageLayout layout, uint32_t family) {
    real_barrier = test_device->vk.CmdPipelineBarrier2;
    test_device->vk.CmdPipelineBarrier2 = watch_barrier;
    seen_count = 0;
    expect_ok(tuff_release_shared(test_graph, HANDOVER(value, .layout = asked)));
    expect_ok(tuff_run(test_graph));
    assert_in_range(seen_count, 1, COUNT_OF(seen) - 1);
    const seen_barrier release = {family, VK_QUEUE_FAMILY_EXTERNAL, layout, layout};
    assert_memory_equal(&seen[seen_count - 1], &release, sizeof release);

    seen_count = 0;
    expect_ok(tuff_acquire_shared(test_device, HANDOVER(value, .layout = asked)));
    assert_true(seen_count > 0);
    // Under the old validation layer, the acquire has to change the layout.
    const VkImageLayout acquired = test_device->tools.ignore_dynamic_offsets ? seen[0].new_layout : layout;
    const seen_barrier acquire = {VK_QUEUE_FAMILY_EXTERNAL, family, layout, acquired};
    assert_memory_equal(&seen[0], &acquire, sizeof acquire);
    test_device->vk.CmdPipelineBarrier2 = real_barrier;
}

static uint32_t our_family(bool concurrent) {
    return concurrent && test_device->family_count > 1 ? VK_QUEUE_FAMILY_IGNORED : test_device->queues[0].family;
}

SHARING_TEST(an_image_of_any_queue_passes_in_the_layout_that_is_asked_for) {
    const tuff_image image = tuff_create_shared_image(test_device, &small_image);
    const VkImageLayout layouts[] = {0, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL};
    for (uint32_t i = 0; i < COUNT_OF(layouts); i++) {
        tuff_pass *pass = tuff_begin_pass(test_graph, &(tuff_pass_desc){.queue = TUFF_QUEUE_COMPUTE});
        tuff_record_clear_image(pass, image, (VkClearColorValue){.uint32 = {i}});
        tuff_end_pass(pass);
        expect_both_halves(image.value, layouts[i], i ? layouts[i] : VK_IMAGE_LAYOUT_GENERAL, our_family(false));
    }
    expect_every_word(test_graph, image.value, 2);
}

SHARING_TEST(a_resting_image_rests_again_only_after_its_acquire) {
    tuff_image_desc desc = small_image;
    desc.resting_access = TUFF_ACCESS_FRAGMENT_SAMPLED;
    const tuff_image image = tuff_create_shared_image(test_device, &desc);
    fill_words(test_graph, image.value, 4);
    expect_both_halves(image.value, 0, VK_IMAGE_LAYOUT_GENERAL, our_family(true));
    assert_int_equal(tuff_get_native_image(test_device, image).layout, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);
}

SHARING_TEST(a_buffer_and_a_depth_stencil_image_change_owner_too) {
    const tuff_buffer buffer = tuff_create_shared_buffer(test_device, &(tuff_buffer_desc){.size = 64});
    expect_both_halves(buffer.value, 0, VK_IMAGE_LAYOUT_UNDEFINED, our_family(true));
    const tuff_image depth = tuff_create_shared_image(
        test_device, &(tuff_image_desc){.format = tuff_get_depth_format(test_device, true), .width = 8, .height = 8});
    const VkImageLayout attached = VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL;
    expect_both_halves(depth.value, attached, attached, our_family(false));
}
