/* Transfers that go through scratch memory.
 *
 * Vulkan clears, blits and resolves images, and never views. So for a view in another format, the command works on a
 * scratch image of that format, and a copy moves the bytes between the two. A copy between formats with different
 * blocks goes through a buffer if the compressed image ends inside a block, which vkCmdCopyImage cannot express. */
#include "execute/transfers.h"

/* One side of a transfer, with the image or buffer that it is in. */
typedef struct place {
    value *value;
    resolved_side side;
} place;

static bool is_viewed(const operand *image, const resolved_side *side) {
    return image->value && image->value->kind == VALUE_IMAGE && side->part.format != image->value->shape->format;
}

static bool ends_inside_block(const resolved_side *side) {
    const format_info *format = format_find(side->part.format);
    return side->extent.width % format->block_width || side->extent.height % format->block_height;
}

static bool is_ragged_copy(const resolved_side *src, const resolved_side *dst) {
    return src->part.format != dst->part.format && ends_inside_block(src) != ends_inside_block(dst);
}

bool transfer_needs_detour(const transfer *transfer, const resolved_transfer *resolved) {
    if (transfer->op != TRANSFER_COPY) {
        return is_viewed(&transfer->src, &resolved->src) || is_viewed(&transfer->dst, &resolved->dst);
    }
    return transfer->src.value->kind == VALUE_IMAGE && transfer->dst.value->kind == VALUE_IMAGE &&
           is_ragged_copy(&resolved->src, &resolved->dst);
}

/* Orders all transfers before it against all after it, and may change the layout of a scratch image. One at each end of
 * a detour chains its commands to the planner's barriers, which name only the stage of the transfer that was asked for.
 */
static void separate(translator *translator, const value *scratch, VkImageLayout from, VkImageLayout to) {
    const VkPipelineStageFlags2 stages = VK_PIPELINE_STAGE_2_ALL_TRANSFER_BIT;
    const VkAccessFlags2 writes = VK_ACCESS_2_TRANSFER_WRITE_BIT, all = writes | VK_ACCESS_2_TRANSFER_READ_BIT;
    const VkMemoryBarrier2 global = {VK_STRUCTURE_TYPE_MEMORY_BARRIER_2, NULL, stages, writes, stages, all};
    const VkImageMemoryBarrier2 transition = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER_2,
        .srcStageMask = stages,
        .srcAccessMask = writes,
        .dstStageMask = stages,
        .dstAccessMask = all,
        .oldLayout = from,
        .newLayout = to,
        .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
        .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
        .image = scratch ? scratch->backing->image : VK_NULL_HANDLE,
        .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, VK_REMAINING_ARRAY_LAYERS},
    };
    const VkDependencyInfo dependency = {.sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO,
                                         .memoryBarrierCount = 1,
                                         .pMemoryBarriers = &global,
                                         .imageMemoryBarrierCount = scratch != NULL,
                                         .pImageMemoryBarriers = &transition};
    translator->vk->CmdPipelineBarrier2(translator->commands, &dependency);
    translator->barrier_calls++;
}

static void separate_all(translator *translator) {
    separate(translator, NULL, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_UNDEFINED);
}

static void make_readable(translator *translator, const place *scratch) {
    separate(translator, scratch->value, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL);
}

/* Records a transfer like `model` between two other places. */
static void transfer_between(const translator *translator, transfer model, const place *src, const place *dst) {
    model.src.value = src->value;
    model.dst.value = dst->value;
    transfer_directly(translator, &model, &(resolved_transfer){.src = src->side, .dst = dst->side});
}

static tuff_result take_scratch(translator *translator, scratch_key key, value **scratch) {
    key.queue = translator->step->queue;
    return scratch_take(&translator->scratch_pool, translator->device, &key, &translator->cache.clock, scratch,
                        &translator->error);
}

/* Copies one mip between two images in their own formats. */
static tuff_result copy_bytes(translator *translator, const place *src, const place *dst) {
    const transfer copy = {.op = TRANSFER_COPY};
    if (!is_ragged_copy(&src->side, &dst->side)) {
        transfer_between(translator, copy, src, dst);
        return TUFF_OK;
    }
    const format_info *format = format_find(src->side.part.format);
    const VkExtent3D extent = src->side.extent;
    uint64_t bytes = divide_up(extent.width, format->block_width) * divide_up(extent.height, format->block_height) *
                     extent.depth * src->side.part.layer_count * format->block_bytes;
    // Few sizes, so that the small mips of a chain share one buffer.
    place buffer = {0};
    TRY(take_scratch(translator, (scratch_key){.bytes = MAX(2ull << highest_bit(bytes - 1), 64u << 10)},
                     &buffer.value));
    separate_all(translator);
    transfer_between(translator, copy, src, &buffer);
    separate_all(translator);
    transfer_between(translator, copy, &buffer, dst);
    return TUFF_OK;
}

/* Returns the same texels of the first mip as a copy names them: in the image's own format, and by its texels. */
static place in_own_format(place viewed) {
    const image_shape *shape = viewed.value->shape;
    resolved_side *side = &viewed.side;
    if (part_views_blocks(&side->part, shape)) {
        const format_info *own = format_find(shape->format);
        const VkExtent3D mip = mip_extent(shape, side->part.mip);
        side->origin.x *= own->block_width;
        side->origin.y *= own->block_height;
        side->extent.width = MIN(side->extent.width * own->block_width, mip.width - (uint32_t)side->origin.x);
        side->extent.height = MIN(side->extent.height * own->block_height, mip.height - (uint32_t)side->origin.y);
    }
    side->part.format = shape->format;
    side->part.mip_count = 1;
    return viewed;
}

static place whole_mip(place viewed, uint32_t mip) {
    viewed.side.part.mip += mip;
    viewed.side.origin = (VkOffset3D){0};
    viewed.side.extent = part_extent(&viewed.side.part, viewed.value->shape);
    return viewed;
}

/* Gives a scratch image with the format and extent of a viewed place, ready to be written. */
static tuff_result take_stand_in(translator *translator, const place *viewed, bool destination, place *scratch) {
    const image_part *part = &viewed->side.part;
    const VkExtent3D extent = viewed->side.extent;
    const image_shape shape = {{extent.width, extent.height, extent.depth, 1, part->layer_count,
                                viewed->value->shape->samples, part->format, viewed->value->shape->type}};
    scratch->side = (resolved_side){
        .part = {.mip_count = 1, .layer_count = part->layer_count, .aspects = part->aspects, .format = part->format},
        .extent = extent};
    tuff_result result =
        take_scratch(translator, (scratch_key){.shape = shape, .destination = destination}, &scratch->value);
    if (result != TUFF_OK) {
        error_prefix(&translator->error, "image \"%s\", viewed as %s: ", viewed->value->name,
                     format_name(part->format));
        return result;
    }
    separate(translator, scratch->value, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    return TUFF_OK;
}

/* Replaces a viewed source by a copy of it. A filter reaches out of the box, so that has the whole mip. */
static tuff_result copy_source(translator *translator, place *src) {
    const place whole = whole_mip(*src, 0), bytes = in_own_format(whole);
    place scratch;
    TRY(take_stand_in(translator, &whole, false, &scratch));
    TRY(copy_bytes(translator, &bytes, &scratch));
    make_readable(translator, &scratch);
    scratch.side.origin = src->side.origin;
    scratch.side.extent = src->side.extent;
    *src = scratch;
    return TUFF_OK;
}

static tuff_result write_through_view(translator *translator, const transfer *transfer, const place *src,
                                      const place *dst) {
    // A clear has no box, and may have many mips: the smaller ones take a corner of the first.
    const bool clears = transfer->op == TRANSFER_CLEAR_COLOR;
    const place first = clears ? whole_mip(*dst, 0) : *dst;
    place scratch;
    TRY(take_stand_in(translator, &first, true, &scratch));
    transfer_between(translator, *transfer, src, &scratch);
    make_readable(translator, &scratch);
    for (uint32_t mip = 0; mip < dst->side.part.mip_count; mip++) {
        const place viewed = mip ? whole_mip(*dst, mip) : first, bytes = in_own_format(viewed);
        scratch.side.extent = viewed.side.extent;
        TRY(copy_bytes(translator, &scratch, &bytes));
    }
    return TUFF_OK;
}

tuff_result transfer_by_detour(translator *translator, const transfer *transfer, const resolved_transfer *resolved) {
    place src = {transfer->src.value, resolved->src};
    const place dst = {transfer->dst.value, resolved->dst};
    if (transfer->op == TRANSFER_COPY) {
        return copy_bytes(translator, &src, &dst);
    }
    if (is_viewed(&transfer->src, &resolved->src)) {
        TRY(copy_source(translator, &src));
    }
    if (is_viewed(&transfer->dst, &resolved->dst)) {
        TRY(write_through_view(translator, transfer, &src, &dst));
    } else {
        transfer_between(translator, *transfer, &src, &dst);
    }
    separate_all(translator);
    return TUFF_OK;
}
