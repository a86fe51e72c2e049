#include "execute/probe_copies.h"

#define ALL_ACCESS (VK_ACCESS_2_MEMORY_READ_BIT | VK_ACCESS_2_MEMORY_WRITE_BIT)

static VkImageSubresourceRange range_of(const probe_copy *copy) {
    return (VkImageSubresourceRange){.aspectMask = copy->layers.aspectMask,
                                     .baseMipLevel = copy->layers.mipLevel,
                                     .levelCount = 1,
                                     .baseArrayLayer = copy->layers.baseArrayLayer,
                                     .layerCount = copy->layers.layerCount};
}

/* Orders all that came before against all that follows, and against the host. `copy` may be null. */
static void full_barrier(const translator *translator, const probe_copy *copy, VkImageLayout from, VkImageLayout to) {
    const VkMemoryBarrier2 memory = {.sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER_2,
                                     .srcStageMask = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT,
                                     .srcAccessMask = ALL_ACCESS,
                                     .dstStageMask =
                                         VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT | VK_PIPELINE_STAGE_2_HOST_BIT,
                                     .dstAccessMask = ALL_ACCESS};
    VkImageMemoryBarrier2 image = {.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER_2,
                                   .srcStageMask = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT,
                                   .srcAccessMask = ALL_ACCESS,
                                   .dstStageMask = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT,
                                   .dstAccessMask = ALL_ACCESS,
                                   .oldLayout = from,
                                   .newLayout = to,
                                   .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                   .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED};
    VkDependencyInfo dependency = {
        .sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO, .memoryBarrierCount = 1, .pMemoryBarriers = &memory};
    if (copy && copy->image && from != to) {
        image.image = copy->image;
        image.subresourceRange = range_of(copy);
        if (copy->is_volume) {
            image.subresourceRange.layerCount = VK_REMAINING_ARRAY_LAYERS; // See barrier_range().
        }
        dependency.imageMemoryBarrierCount = 1;
        dependency.pImageMemoryBarriers = &image;
    }
    translator->vk->CmdPipelineBarrier2(translator->commands, &dependency);
}

static void fetch(translator *translator, const probe_copy *copy) {
    const device_functions *vk = translator->vk;
    const uint32_t constants[] = {copy->extent.width, copy->extent.height, copy->samples};
    vk->CmdBindPipeline(translator->commands, VK_PIPELINE_BIND_POINT_COMPUTE, copy->pipeline);
    vk->CmdBindDescriptorSets(translator->commands, VK_PIPELINE_BIND_POINT_COMPUTE, copy->pipeline_layout, 0, 1,
                              &copy->set, 0, NULL);
    vk->CmdPushConstants(translator->commands, copy->pipeline_layout, VK_SHADER_STAGE_COMPUTE_BIT, 0, sizeof constants,
                         constants);
    vk->CmdDispatch(translator->commands, (uint32_t)divide_up(copy->extent.width, PROBE_FETCH_SIDE),
                    (uint32_t)divide_up(copy->extent.height, PROBE_FETCH_SIDE), copy->extent.depth);
    translator_forget(translator);
}

static void copy_out(const translator *translator, const probe_copy *copy, VkImageLayout layout) {
    if (copy->image) {
        const VkBufferImageCopy region = {
            .bufferOffset = copy->destination_offset, .imageSubresource = copy->layers, .imageExtent = copy->extent};
        translator->vk->CmdCopyImageToBuffer(translator->commands, copy->image, layout, copy->destination, 1, &region);
    } else {
        const VkBufferCopy region = {
            .srcOffset = copy->offset, .dstOffset = copy->destination_offset, .size = copy->size};
        translator->vk->CmdCopyBuffer(translator->commands, copy->buffer, copy->destination, 1, &region);
    }
}

static void zero(const translator *translator, const probe_copy *copy, VkImageLayout layout) {
    if (copy->image) {
        const VkImageSubresourceRange range = range_of(copy);
        translator->vk->CmdClearColorImage(translator->commands, copy->image, layout, &(VkClearColorValue){0}, 1,
                                           &range);
    } else {
        translator->vk->CmdFillBuffer(translator->commands, copy->buffer, copy->offset, copy->size, 0);
    }
}

void translate_probe_copies(translator *translator, uint32_t first, uint32_t count) {
    static const VkImageLayout layouts[] = {[PROBE_COPY] = VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL,
                                            [PROBE_FETCH] = VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL,
                                            [PROBE_ZERO] = VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL};
    if (!count) {
        full_barrier(translator, NULL, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_UNDEFINED);
    }
    for (uint32_t i = first; i < first + count; i++) {
        const probe_copy *copy = &translator->run->probe->copies[i];
        VkImageLayout layout = layouts[copy->op];
        full_barrier(translator, copy, copy->layout, layout);
        if (copy->op == PROBE_FETCH) {
            fetch(translator, copy);
        } else if (copy->op == PROBE_ZERO) {
            zero(translator, copy, layout);
        } else {
            copy_out(translator, copy, layout);
        }
        full_barrier(translator, copy, layout, copy->layout);
    }
}
