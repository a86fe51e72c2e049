/* Transfers, other than those between a buffer and an image. */
#include "record/resolve.h"

const char *transfer_label(const transfer *transfer, bool destination) {
    static const char *const labels[][2] = {
        [TRANSFER_COPY] = {"the source of a copy", "the destination of a copy"},
        [TRANSFER_BLIT] = {"the source of a blit", "the destination of a blit"},
        [TRANSFER_RESOLVE] = {"the source of a resolve", "the destination of a resolve"},
        [TRANSFER_CLEAR_COLOR] = {"", "the target of a clear"},
        [TRANSFER_CLEAR_DEPTH] = {"", "the target of a clear"},
        [TRANSFER_FILL] = {"", "the target of a fill"},
        [TRANSFER_MIPS] = {"the generation of mips", "the generation of mips"},
    };
    return transfer->upload ? "the destination of an upload" : labels[transfer->op][destination];
}

static tuff_result resolve_buffer_copy(const transfer *copy, resolved_transfer *resolved, tuff_error *error) {
    byte_range *src = &resolved->src.bytes, *dst = &resolved->dst.bytes;
    if (copy->one_mip) {
        return FAIL(error, TUFF_ERROR_ARGUMENT,
                    "a copy between buffers has a region; choose the bytes with tuff_range()");
    }
    if (src->size > dst->size) {
        return FAIL(error, TUFF_ERROR_RANGE,
                    "%s is out of bounds: it has %llu bytes of buffer \"%s\", and %llu are to be written",
                    transfer_label(copy, true), (unsigned long long)dst->size, copy->dst.value->name,
                    (unsigned long long)src->size);
    }
    dst->size = src->size;
    if (copy->src.value == copy->dst.value && src->offset < dst->offset + dst->size &&
        dst->offset < src->offset + src->size) {
        return FAIL(error, TUFF_ERROR_FEEDBACK,
                    "the source and the destination of a copy overlap in buffer \"%s\"; copy through another",
                    copy->dst.value->name);
    }
    return TUFF_OK;
}

static bool overlap(int32_t a, uint32_t a_size, int32_t b, uint32_t b_size) {
    return a < (int64_t)b + b_size && b < (int64_t)a + a_size;
}

static tuff_result check_apart(const transfer *transfer, const resolved_side *a, const resolved_side *b,
                               tuff_error *error) {
    if (transfer->src.value == transfer->dst.value &&
        overlap((int32_t)a->part.mip, a->part.mip_count, (int32_t)b->part.mip, b->part.mip_count) &&
        overlap((int32_t)a->part.layer, a->part.layer_count, (int32_t)b->part.layer, b->part.layer_count) &&
        (a->part.mip_count > 1 || (overlap(a->origin.x, a->extent.width, b->origin.x, b->extent.width) &&
                                   overlap(a->origin.y, a->extent.height, b->origin.y, b->extent.height) &&
                                   overlap(a->origin.z, a->extent.depth, b->origin.z, b->extent.depth)))) {
        return FAIL(error, TUFF_ERROR_FEEDBACK, "%s overlaps its destination in image \"%s\"; go through another image",
                    transfer_label(transfer, false), transfer->dst.value->name);
    }
    return TUFF_OK;
}

/* The format in which a transfer takes the texels of one of its images. */
static VkFormat side_format(const transfer *transfer, const operand *image) {
    VkFormat viewed = part_unpack(image->part[0]).format;
    return viewed && transfer->op != TRANSFER_COPY ? viewed : image->value->shape->format;
}

static tuff_result fail_pair(const transfer *transfer, const char *cause, tuff_error *error) {
    const value *src = transfer->src.value, *dst = transfer->dst.value;
    return FAIL(error, TUFF_ERROR_FORMAT,
                "%s, image \"%s\" (%s, %u samples), does not fit the destination, image \"%s\" (%s, %u samples): %s",
                transfer_label(transfer, false), src->name, format_name(side_format(transfer, &transfer->src)),
                src->shape->samples, dst->name, format_name(side_format(transfer, &transfer->dst)), dst->shape->samples,
                cause);
}

static tuff_result match_layers(const transfer *transfer, uint32_t count, resolved_side *dst, tuff_error *error) {
    if (count > dst->part.layer_count) {
        return FAIL(error, TUFF_ERROR_RANGE,
                    "%s is out of bounds: it has %u layers of image \"%s\", and %u are to be written",
                    transfer_label(transfer, true), dst->part.layer_count, transfer->dst.value->name, count);
    }
    dst->part.layer_count = count;
    return TUFF_OK;
}

/* The size in the destination of some texels of the source, which may have other blocks. */
static uint32_t convert_size(uint32_t size, uint32_t src_block, uint32_t dst_block, uint32_t dst_origin,
                             uint32_t dst_whole) {
    uint32_t converted = src_block == dst_block ? size : (uint32_t)divide_up(size, src_block) * dst_block;
    bool ends_in_last_block =
        src_block != dst_block && dst_origin < dst_whole && converted == round_up(dst_whole - dst_origin, dst_block);
    return ends_in_last_block ? dst_whole - dst_origin : converted;
}

/* For a copy or a resolve: puts the source's box at the destination's offset. */
static tuff_result place_in_destination(const transfer *transfer, resolved_transfer *resolved, tuff_error *error) {
    resolved_side *src = &resolved->src, *dst = &resolved->dst;
    const image_shape *from = transfer->src.value->shape, *to = transfer->dst.value->shape;
    const format_info *a = format_find(src->part.format), *b = format_find(dst->part.format);
    TRY(resolve_box(transfer->src.value, &transfer->src_box, transfer_label(transfer, false), src, error));
    VkExtent3D mip = part_extent(&dst->part, to);
    uint32_t slices = src->extent.depth * src->part.layer_count;
    tuff_box box = transfer->dst_box;
    box.width = convert_size(src->extent.width, a->block_width, b->block_width, box.x, mip.width);
    box.height = convert_size(src->extent.height, a->block_height, b->block_height, box.y, mip.height);
    box.depth = to->type == TUFF_IMAGE_3D ? slices : 1;
    TRY(resolve_box(transfer->dst.value, &box, transfer_label(transfer, true), dst, error));
    // Smaller mips follow only where they are sure to agree as the first ones do.
    bool all_mips = transfer->op == TRANSFER_COPY && !transfer->one_mip && dst->covered && from->type == to->type &&
                    a->block_width == b->block_width && a->block_height == b->block_height;
    src->part.mip_count = dst->part.mip_count = all_mips ? MIN(src->part.mip_count, dst->part.mip_count) : 1;
    TRY(match_layers(transfer, to->type == TUFF_IMAGE_3D ? 1 : slices, dst, error));
    return check_apart(transfer, src, dst, error);
}

/* Between slices and layers, a queue's granularity holds the 2D side too to the depth of the copy. */
static bool side_suits_transfer_queue(const tuff_device *device, const value *image, resolved_side side,
                                      uint32_t depth) {
    side.covered &= side.extent.depth == depth;
    side.extent.depth = depth;
    return suits_transfer_queue(device, image, &side);
}

static tuff_result resolve_image_copy(const tuff_device *device, const transfer *copy, resolved_transfer *resolved,
                                      tuff_error *error) {
    const image_shape *from = copy->src.value->shape, *to = copy->dst.value->shape;
    const format_info *a = format_find(from->format), *b = format_find(to->format);
    bool color = a->aspects == VK_IMAGE_ASPECT_COLOR_BIT && b->aspects == VK_IMAGE_ASPECT_COLOR_BIT;
    bool both_compressed = a->block_width > 1 && b->block_width > 1;
    if (from->samples != to->samples) {
        return fail_pair(copy, "the sample counts differ; use tuff_resolve()", error);
    }
    if (color ? a->block_bytes != b->block_bytes ||
                    (both_compressed && (a->block_width != b->block_width || a->block_height != b->block_height))
              : a != b) {
        return fail_pair(copy, "the texels differ in size or kind; use tuff_blit()", error);
    }
    resolved->src.part.aspects = resolved->dst.part.aspects &= resolved->src.part.aspects;
    if (!resolved->src.part.aspects || (from->type == TUFF_IMAGE_1D) != (to->type == TUFF_IMAGE_1D)) {
        return fail_pair(copy, "they share no aspect, or only one is 1D", error);
    }
    TRY(place_in_destination(copy, resolved, error));
    uint32_t depth = MAX(resolved->src.extent.depth, resolved->dst.extent.depth);
    bool plain = side_suits_transfer_queue(device, copy->src.value, resolved->src, depth) &&
                 side_suits_transfer_queue(device, copy->dst.value, resolved->dst, depth);
    resolved->needs = !color || from->samples > 1 ? VK_QUEUE_GRAPHICS_BIT
                      : plain                     ? VK_QUEUE_TRANSFER_BIT
                                                  : VK_QUEUE_COMPUTE_BIT;
    return TUFF_OK;
}

static tuff_result need_features(tuff_device *device, const transfer *transfer, bool destination,
                                 VkFormatFeatureFlags2 features, const char *job, tuff_error *error) {
    const operand *image = destination ? &transfer->dst : &transfer->src;
    VkFormat format = side_format(transfer, image);
    if ((device_format_features(device, format)->optimalTilingFeatures & features) != features) {
        return FAIL(error, TUFF_ERROR_FORMAT, "%s is image \"%s\", whose format %s cannot be %s on this device",
                    transfer_label(transfer, destination), image->value->name, format_name(format), job);
    }
    return TUFF_OK;
}

static tuff_result resolve_blit(tuff_device *device, const transfer *blit, resolved_transfer *resolved,
                                tuff_error *error) {
    const value *src = blit->src.value, *dst = blit->dst.value;
    const format_info *a = format_find(resolved->src.part.format), *b = format_find(resolved->dst.part.format);
    bool color = a->aspects == VK_IMAGE_ASPECT_COLOR_BIT && b->aspects == VK_IMAGE_ASPECT_COLOR_BIT;
    if (src->shape->samples > 1 || dst->shape->samples > 1) {
        return fail_pair(blit, "a blit takes no multisampled image; use tuff_resolve() first", error);
    }
    resolved->src.part.aspects = resolved->dst.part.aspects &= resolved->src.part.aspects;
    if (color ? a->numeric != b->numeric : a != b || blit->filter != VK_FILTER_NEAREST || !resolved->src.part.aspects) {
        return fail_pair(blit, "a blit cannot convert between integers and floats, nor convert or filter depth", error);
    }
    TRY(need_features(device, blit, false, VK_FORMAT_FEATURE_2_BLIT_SRC_BIT, "blitted from", error));
    TRY(need_features(device, blit, true, VK_FORMAT_FEATURE_2_BLIT_DST_BIT, "blitted to", error));
    TRY(need_features(device, blit, false, blit->filter ? VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_LINEAR_BIT : 0,
                      "filtered", error));
    resolved->src.part.mip_count = resolved->dst.part.mip_count = 1;
    if (dst->shape->type == TUFF_IMAGE_3D || src->shape->type == TUFF_IMAGE_3D) {
        if (resolved->src.part.layer || resolved->dst.part.layer) {
            return fail_pair(blit, "a blit to or from a 3D image takes only the first layer of the other", error);
        }
    }
    TRY(match_layers(blit, resolved->src.part.layer_count, &resolved->dst, error));
    TRY(resolve_box(src, &blit->src_box, transfer_label(blit, false), &resolved->src, error));
    TRY(resolve_box(dst, &blit->dst_box, transfer_label(blit, true), &resolved->dst, error));
    resolved_side sampled = resolved->src;
    if (blit->filter == VK_FILTER_LINEAR) {
        // The filter may reach one texel out of the box.
        sampled.origin = (VkOffset3D){sampled.origin.x - 1, sampled.origin.y - 1, sampled.origin.z - 1};
        sampled.extent = (VkExtent3D){sampled.extent.width + 2, sampled.extent.height + 2, sampled.extent.depth + 2};
    }
    return check_apart(blit, &sampled, &resolved->dst, error);
}

static tuff_result resolve_resolve(tuff_device *device, const transfer *resolve, resolved_transfer *resolved,
                                   tuff_error *error) {
    const image_shape *from = resolve->src.value->shape, *to = resolve->dst.value->shape;
    if (from->samples == 1 || to->samples > 1 || resolved->src.part.format != resolved->dst.part.format ||
        to->type != TUFF_IMAGE_2D || resolved->src.part.aspects != VK_IMAGE_ASPECT_COLOR_BIT) {
        return fail_pair(
            resolve, "a resolve goes from a multisampled colour image to a 2D one of the same format with one sample",
            error);
    }
    TRY(need_features(device, resolve, true, VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BIT, "resolved to", error));
    return place_in_destination(resolve, resolved, error);
}

static tuff_result resolve_clear(const transfer *clear, resolved_transfer *resolved, tuff_error *error) {
    const value *image = clear->dst.value;
    const format_info *format = format_find(resolved->dst.part.format);
    bool color = clear->op == TRANSFER_CLEAR_COLOR;
    if (color != (format->aspects == VK_IMAGE_ASPECT_COLOR_BIT) || !format_can_be_cleared(format)) {
        return FAIL(error, TUFF_ERROR_FORMAT,
                    "image \"%s\" has the format %s, which cannot be cleared this way; use %s", image->name,
                    format->name,
                    !format_can_be_cleared(format) ? "an upload"
                    : color                        ? "tuff_clear_depth()"
                                                   : "tuff_clear_image()");
    }
    if (!color && !(clear->clear.depthStencil.depth >= 0 && clear->clear.depthStencil.depth <= 1)) {
        return FAIL(error, TUFF_ERROR_RANGE, "image \"%s\" is cleared to a depth that is not from 0 to 1", image->name);
    }
    // A clear through a view ends in a copy, and only a graphics queue is sure to copy samples.
    bool copies_samples = image->shape->samples > 1 && format->format != image->shape->format;
    resolved->needs = color && !copies_samples ? VK_QUEUE_COMPUTE_BIT : VK_QUEUE_GRAPHICS_BIT;
    return TUFF_OK;
}

static tuff_result resolve_mips(tuff_device *device, const transfer *mips, resolved_transfer *resolved,
                                tuff_error *error) {
    resolved->src.part = resolved->dst.part;
    resolved->src.part.mip_count = 1;
    resolved->dst.part.mip++;
    if (--resolved->dst.part.mip_count == 0) {
        resolved->src.access = resolved->dst.access = 0;
        return TUFF_OK;
    }
    return need_features(device, mips, true, VK_FORMAT_FEATURE_2_BLIT_SRC_BIT | VK_FORMAT_FEATURE_2_BLIT_DST_BIT,
                         "blitted", error);
}

static tuff_result resolve_side(const transfer *transfer, bool destination, resolved_side *side, tuff_error *error) {
    const operand *given = destination ? &transfer->dst : &transfer->src;
    const char *label = transfer_label(transfer, destination);
    *side = (resolved_side){.access = transfer_access(transfer, destination), .covered = true};
    if (!given->value) {
        return TUFF_OK;
    }
    if (given->value->kind != VALUE_IMAGE) {
        return resolve_bytes(given, label, &side->bytes, error);
    }
    TRY(resolve_part(given, label, &side->part, error));
    VkFormat own = given->value->shape->format;
    if (transfer->op == TRANSFER_COPY) {
        side->part.format = own;
    }
    if (side->part.format != own && !format_can_be_viewed_as(format_find(own), format_find(side->part.format))) {
        return FAIL(error, TUFF_ERROR_FORMAT,
                    "%s is image \"%s\", whose format %s cannot be viewed as %s: their texels differ in size or kind",
                    label, given->value->name, format_name(own), format_name(side->part.format));
    }
    return TUFF_OK;
}

tuff_access transfer_access(const transfer *transfer, bool destination) {
    static const tuff_access accesses[][2] = {
        [TRANSFER_COPY] = {TUFF_ACCESS_COPY_READ, TUFF_ACCESS_COPY_WRITE},
        [TRANSFER_BLIT] = {TUFF_ACCESS_BLIT_READ, TUFF_ACCESS_BLIT_WRITE},
        [TRANSFER_RESOLVE] = {TUFF_ACCESS_RESOLVE_READ, TUFF_ACCESS_RESOLVE_WRITE},
        [TRANSFER_CLEAR_COLOR] = {0, TUFF_ACCESS_CLEAR},
        [TRANSFER_CLEAR_DEPTH] = {0, TUFF_ACCESS_CLEAR},
        [TRANSFER_FILL] = {0, ACCESS_FILL},
        [TRANSFER_MIPS] = {TUFF_ACCESS_BLIT_READ, TUFF_ACCESS_BLIT_RW},
    };
    return transfer->upload && !destination ? 0 : accesses[transfer->op][destination];
}

static tuff_result resolve_as_given(tuff_device *device, const transfer *transfer, resolved_transfer *resolved,
                                    tuff_error *error) {
    TRY(resolve_side(transfer, false, &resolved->src, error));
    TRY(resolve_side(transfer, true, &resolved->dst, error));
    resolved->row_length = resolved->image_height = 0;
    resolved->needs =
        transfer->op == TRANSFER_COPY || transfer->op == TRANSFER_FILL ? VK_QUEUE_TRANSFER_BIT : VK_QUEUE_GRAPHICS_BIT;
    switch ((transfer_op)transfer->op) {
    case TRANSFER_COPY:
        if (transfer->src.value->kind != transfer->dst.value->kind) {
            return resolve_buffer_image_copy(device, transfer, resolved, error);
        }
        if (transfer->dst.value->kind == VALUE_IMAGE) {
            return resolve_image_copy(device, transfer, resolved, error);
        }
        return resolve_buffer_copy(transfer, resolved, error);
    case TRANSFER_BLIT:
        return resolve_blit(device, transfer, resolved, error);
    case TRANSFER_RESOLVE:
        return resolve_resolve(device, transfer, resolved, error);
    case TRANSFER_CLEAR_COLOR:
    case TRANSFER_CLEAR_DEPTH:
        return resolve_clear(transfer, resolved, error);
    case TRANSFER_MIPS:
        return resolve_mips(device, transfer, resolved, error);
    case TRANSFER_FILL:
        break;
    }
    if ((resolved->dst.bytes.offset | resolved->dst.bytes.size) & 3) {
        return FAIL(error, TUFF_ERROR_RANGE,
                    "a fill of %llu bytes at offset %llu of buffer \"%s\" is misaligned: both must be multiples of 4",
                    (unsigned long long)resolved->dst.bytes.size, (unsigned long long)resolved->dst.bytes.offset,
                    transfer->dst.value->name);
    }
    return TUFF_OK;
}

/* Returns whether the operand was a view in another format. */
static bool drop_view(operand *side) {
    if (!side->value || side->value->kind != VALUE_IMAGE) {
        return false;
    }
    image_part part = part_unpack(side->part[0]);
    if (!part.format || part.format == side->value->shape->format) {
        return false;
    }
    part.format = VK_FORMAT_UNDEFINED;
    side->part[0] = part_pack(&part);
    return true;
}

/* A program may keep one handle, viewed for its shaders, and give that to a transfer too. If the view's format cannot
 * do the transfer and the images' own formats can, those do it. `error` says what is wrong with the view. */
static NOINLINE tuff_result resolve_without_views(tuff_device *device, const transfer *given,
                                                  resolved_transfer *resolved, tuff_error *error) {
    transfer plain = *given;
    const bool src_was_view = drop_view(&plain.src), dst_was_view = drop_view(&plain.dst);
    tuff_error unwanted;
    if (!(src_was_view || dst_was_view) || resolve_as_given(device, &plain, resolved, &unwanted) != TUFF_OK) {
        return TUFF_ERROR_FORMAT;
    }
    if (device_first_remark(device, remark_key(0, error->message))) {
        device_log(device, TUFF_LOG_WARNING, "%s. So the view is left out, and the image's own format is used",
                   error->message);
    }
    return TUFF_OK;
}

tuff_result resolve_transfer(tuff_device *device, const transfer *transfer, resolved_transfer *resolved,
                             tuff_error *error) {
    tuff_result result = resolve_as_given(device, transfer, resolved, error);
    if (UNLIKELY(result == TUFF_ERROR_FORMAT)) {
        return resolve_without_views(device, transfer, resolved, error);
    }
    return result;
}
