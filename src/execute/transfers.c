/* The commands of transfers. */
#include "execute/transfers.h"

#include "execute/transients.h"
#include "record/cells.h"

#define POISON_WORD 0xDEADBEEFu

static VkImageSubresourceLayers layers_of(const resolved_side *side, uint32_t mip) {
    return (VkImageSubresourceLayers){.aspectMask = side->part.aspects,
                                      .mipLevel = side->part.mip + mip,
                                      .baseArrayLayer = side->part.layer,
                                      .layerCount = side->part.layer_count};
}

/* Only the first mip can have a box. */
static VkExtent3D extent_of(const value *image, const resolved_side *side, uint32_t mip) {
    return mip ? mip_extent(image->shape, side->part.mip + mip) : side->extent;
}

static VkImageLayout source_layout(const translator *translator, const value *image) {
    return translator_layout(translator, image, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL);
}

static VkImageLayout destination_layout(const translator *translator, const value *image) {
    return translator_layout(translator, image, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
}

static void copy_texels(const translator *translator, const transfer *copy, const resolved_transfer *resolved) {
    bool to_image = copy->dst.value->kind == VALUE_IMAGE;
    const value *image = to_image ? copy->dst.value : copy->src.value,
                *buffer = to_image ? copy->src.value : copy->dst.value;
    const resolved_side *texels = to_image ? &resolved->dst : &resolved->src;
    uint64_t offset = buffer->offset + (to_image ? resolved->src.bytes.offset : resolved->dst.bytes.offset);
    VkBufferImageCopy regions[MAX_MIPS];
    image_part one = texels->part;
    one.mip_count = 1;
    for (uint32_t mip = 0; mip < texels->part.mip_count; mip++, one.mip++) {
        regions[mip] = (VkBufferImageCopy){.bufferOffset = offset,
                                           .bufferRowLength = resolved->row_length,
                                           .bufferImageHeight = resolved->image_height,
                                           .imageSubresource = layers_of(texels, mip),
                                           .imageOffset = texels->origin,
                                           .imageExtent = extent_of(image, texels, mip)};
        offset += part_bytes(image->shape, &one);
    }
    if (to_image) {
        translator->vk->CmdCopyBufferToImage(translator->commands, buffer->backing->buffer, image->backing->image,
                                             destination_layout(translator, image), texels->part.mip_count, regions);
    } else {
        translator->vk->CmdCopyImageToBuffer(translator->commands, image->backing->image,
                                             source_layout(translator, image), buffer->backing->buffer,
                                             texels->part.mip_count, regions);
    }
}

static void copy(const translator *translator, const transfer *copy, const resolved_transfer *resolved) {
    const value *src = copy->src.value, *dst = copy->dst.value;
    if (src->kind != dst->kind) {
        copy_texels(translator, copy, resolved);
        return;
    }
    if (src->kind == VALUE_BUFFER) {
        VkBufferCopy region = {.srcOffset = src->offset + resolved->src.bytes.offset,
                               .dstOffset = dst->offset + resolved->dst.bytes.offset,
                               .size = resolved->src.bytes.size};
        translator->vk->CmdCopyBuffer(translator->commands, src->backing->buffer, dst->backing->buffer, 1, &region);
        return;
    }
    VkImageCopy regions[MAX_MIPS];
    for (uint32_t mip = 0; mip < resolved->src.part.mip_count; mip++) {
        regions[mip] = (VkImageCopy){.srcSubresource = layers_of(&resolved->src, mip),
                                     .srcOffset = resolved->src.origin,
                                     .dstSubresource = layers_of(&resolved->dst, mip),
                                     .dstOffset = resolved->dst.origin,
                                     .extent = extent_of(src, &resolved->src, mip)};
        // Layers that become slices count as depth.
        regions[mip].extent.depth = MAX(regions[mip].extent.depth, extent_of(dst, &resolved->dst, mip).depth);
    }
    translator->vk->CmdCopyImage(translator->commands, src->backing->image, source_layout(translator, src),
                                 dst->backing->image, destination_layout(translator, dst), resolved->src.part.mip_count,
                                 regions);
}

static VkOffset3D far_corner(VkOffset3D origin, VkExtent3D extent) {
    return (VkOffset3D){.x = origin.x + (int32_t)extent.width,
                        .y = origin.y + (int32_t)extent.height,
                        .z = origin.z + (int32_t)extent.depth};
}

static void blit(const translator *translator, const transfer *blit, const resolved_transfer *resolved) {
    const value *src = blit->src.value, *dst = blit->dst.value;
    VkOffset3D low = resolved->dst.origin, high = far_corner(low, resolved->dst.extent);
    // Vulkan allows no flip along an axis that the image does not have, where it would change nothing anyway.
    bool x = blit->flips & 1, y = (blit->flips & 2) && dst->shape->type != TUFF_IMAGE_1D,
         z = (blit->flips & 4) && dst->shape->type == TUFF_IMAGE_3D;
    VkImageBlit region = {
        .srcSubresource = layers_of(&resolved->src, 0),
        .srcOffsets = {resolved->src.origin, far_corner(resolved->src.origin, resolved->src.extent)},
        .dstSubresource = layers_of(&resolved->dst, 0),
        .dstOffsets = {{x ? high.x : low.x, y ? high.y : low.y, z ? high.z : low.z},
                       {x ? low.x : high.x, y ? low.y : high.y, z ? low.z : high.z}},
    };
    translator->vk->CmdBlitImage(translator->commands, src->backing->image, source_layout(translator, src),
                                 dst->backing->image, destination_layout(translator, dst), 1, &region,
                                 (VkFilter)blit->filter);
}

static void resolve(const translator *translator, const transfer *resolve, const resolved_transfer *resolved) {
    const value *src = resolve->src.value, *dst = resolve->dst.value;
    VkImageResolve region = {.srcSubresource = layers_of(&resolved->src, 0),
                             .srcOffset = resolved->src.origin,
                             .dstSubresource = layers_of(&resolved->dst, 0),
                             .dstOffset = resolved->dst.origin,
                             .extent = resolved->src.extent};
    translator->vk->CmdResolveImage(translator->commands, src->backing->image, source_layout(translator, src),
                                    dst->backing->image, destination_layout(translator, dst), 1, &region);
}

static void relay_mips(translator *translator, const value *image, const resolved_side *first, uint32_t mip,
                       uint32_t count, VkImageLayout from, VkImageLayout to) {
    VkImageMemoryBarrier2 barrier = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER_2,
        .srcStageMask = VK_PIPELINE_STAGE_2_BLIT_BIT,
        .srcAccessMask = VK_ACCESS_2_TRANSFER_WRITE_BIT,
        .dstStageMask = VK_PIPELINE_STAGE_2_BLIT_BIT,
        .dstAccessMask = VK_ACCESS_2_TRANSFER_READ_BIT | VK_ACCESS_2_TRANSFER_WRITE_BIT,
        .oldLayout = from,
        .newLayout = to,
        .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
        .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
        .image = image->backing->image,
        .subresourceRange = barrier_range(image->shape, part_range(&first->part)),
    };
    barrier.subresourceRange.baseMipLevel += mip;
    barrier.subresourceRange.levelCount = count;
    VkDependencyInfo dependency = {
        .sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO, .imageMemoryBarrierCount = 1, .pImageMemoryBarriers = &barrier};
    translator->vk->CmdPipelineBarrier2(translator->commands, &dependency);
    translator->barrier_calls++;
}

static void clear(const translator *translator, const value *image, VkImageSubresourceRange range,
                  const VkClearValue *to) {
    VkImageLayout layout = destination_layout(translator, image);
    if (range.aspectMask == VK_IMAGE_ASPECT_COLOR_BIT) {
        translator->vk->CmdClearColorImage(translator->commands, image->backing->image, layout, &to->color, 1, &range);
    } else {
        translator->vk->CmdClearDepthStencilImage(translator->commands, image->backing->image, layout,
                                                  &to->depthStencil, 1, &range);
    }
}

void transfer_directly(const translator *translator, const transfer *transfer, const resolved_transfer *resolved) {
    const value *dst = transfer->dst.value;
    switch ((transfer_op)transfer->op) {
    case TRANSFER_COPY:
        copy(translator, transfer, resolved);
        break;
    case TRANSFER_BLIT:
        blit(translator, transfer, resolved);
        break;
    case TRANSFER_RESOLVE:
        resolve(translator, transfer, resolved);
        break;
    case TRANSFER_CLEAR_COLOR:
    case TRANSFER_CLEAR_DEPTH:
        clear(translator, dst, part_range(&resolved->dst.part), &transfer->clear);
        break;
    case TRANSFER_FILL:
        translator->vk->CmdFillBuffer(translator->commands, dst->backing->buffer,
                                      dst->offset + resolved->dst.bytes.offset, resolved->dst.bytes.size,
                                      transfer->clear.color.uint32[0]);
        break;
    case TRANSFER_MIPS:
        assert(!"mips are made of blits");
        break;
    }
}

static tuff_result transfer_once(translator *translator, const transfer *transfer, const resolved_transfer *resolved) {
    if (UNLIKELY(transfer_needs_detour(transfer, resolved))) {
        return transfer_by_detour(translator, transfer, resolved);
    }
    transfer_directly(translator, transfer, resolved);
    return TUFF_OK;
}

static resolved_side mip_after(const value *image, resolved_side first, uint32_t mip) {
    first.part.mip += mip;
    first.extent = part_extent(&first.part, image->shape);
    return first;
}

/* The number of mips may be inferred, so they are one node with barriers of its own. To the planner, every mip stays a
 * transfer source. */
static tuff_result generate_mips(translator *translator, const operand *mips, const resolved_side *first,
                                 uint32_t count) {
    const value *image = mips->value;
    VkFormatFeatureFlags2 features =
        device_format_features(translator->device, first->part.format)->optimalTilingFeatures;
    bool linear = (features & VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_LINEAR_BIT) &&
                  first->part.aspects == VK_IMAGE_ASPECT_COLOR_BIT;
    const transfer halve = {
        .op = TRANSFER_BLIT, .src = *mips, .dst = *mips, .filter = linear ? VK_FILTER_LINEAR : VK_FILTER_NEAREST};
    VkImageLayout read = source_layout(translator, image), written = destination_layout(translator, image);
    if (count) {
        relay_mips(translator, image, first, 1, count, VK_IMAGE_LAYOUT_UNDEFINED, written);
    }
    for (uint32_t mip = 0; mip < count; mip++) {
        const resolved_transfer step = {.src = mip_after(image, *first, mip), .dst = mip_after(image, *first, mip + 1)};
        TRY(transfer_once(translator, &halve, &step));
        relay_mips(translator, image, first, mip + 1, 1, written, read);
    }
    return TUFF_OK;
}

/* It says so once, and not in every frame. */
static NOINLINE void warn_of_swizzle(translator *translator, const transfer *transfer, bool destination) {
    if (!translator->warned_of_swizzle) {
        device_log(translator->device, TUFF_LOG_WARNING,
                   "pass \"%s\": %s is image \"%s\" with a swizzle, which has no effect: only sampling swizzles",
                   step_node(translator->step)->pass->name, transfer_label(transfer, destination),
                   (destination ? transfer->dst : transfer->src).value->name);
    }
    translator->warned_of_swizzle = true;
}

tuff_result translate_transfer(translator *translator, const transfer *transfer) {
    resolved_transfer resolved;
    TRY(resolve_transfer(translator->device, transfer, &resolved, &translator->error));
    if (UNLIKELY(resolved.src.part.swizzle || resolved.dst.part.swizzle)) {
        warn_of_swizzle(translator, transfer, resolved.dst.part.swizzle != 0);
    }
    if (transfer->op == TRANSFER_MIPS) {
        return generate_mips(translator, &transfer->dst, &resolved.src, resolved.dst.part.mip_count);
    }
    return transfer_once(translator, transfer, &resolved);
}

tuff_result translate_poison(translator *translator, const plan_use *use) {
    const value *target = resource_value(&translator->run->plan->resources.items[use->resource]);
    if (target->kind == VALUE_BUFFER) {
        uint64_t begin = align_up(use->begin, 4), end = use->end & ~3ull;
        if (begin < end) {
            translator->vk->CmdFillBuffer(translator->commands, target->backing->buffer, target->offset + begin,
                                          end - begin, POISON_WORD);
        }
        return TUFF_OK;
    }
    const format_info *format = format_find(target->shape->format);
    VkClearValue pattern = {.color = {.float32 = {1, 0, 1, 1}}};
    if (format->aspects != VK_IMAGE_ASPECT_COLOR_BIT) {
        pattern.depthStencil = (VkClearDepthStencilValue){.depth = 0.5F, .stencil = POISON_WORD & 0xFF};
    } else if (format->numeric != NUMERIC_FLOAT) {
        pattern.color = (VkClearColorValue){.uint32 = {POISON_WORD, POISON_WORD, POISON_WORD, POISON_WORD}};
    }
    for (uint64_t begin = use->begin; format_can_be_cleared(format) && begin < use->end;) {
        clear(translator, target, take_subresources(target->shape, &begin, use->end), &pattern);
    }
    return TUFF_OK;
}
