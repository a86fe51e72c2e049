/* Texels as bytes: copies between a buffer and an image, and the host's rows. */
#include "record/resolve.h"

#include "record/script.h"

/* Above any real pitch, and low enough that no product of a pitch and a count overflows. */
#define MAX_PITCH (1ull << 38)

static tuff_result lay_out_rows(const value *image, const image_shape *shape, const resolved_side *side,
                                uint64_t row_pitch, uint64_t slice_pitch, host_rows *rows, tuff_error *error) {
    const format_info *format = format_find(shape->format);
    rows->row_bytes = divide_up(side->extent.width, format->block_width) * aspect_bytes(format, side->part.aspects);
    rows->rows = divide_up(side->extent.height, format->block_height);
    rows->slices = (uint64_t)side->extent.depth * side->part.layer_count;
    rows->row_pitch = row_pitch ? row_pitch : rows->row_bytes;
    rows->slice_pitch = slice_pitch ? slice_pitch : rows->row_pitch * rows->rows;
    if (rows->row_pitch < rows->row_bytes || rows->row_pitch > MAX_PITCH || rows->slice_pitch > MAX_PITCH ||
        rows->slice_pitch < rows->row_pitch * (rows->rows - 1) + rows->row_bytes) {
        return FAIL(error, TUFF_ERROR_RANGE,
                    "a row pitch of %llu and a slice pitch of %llu do not fit %llu rows of %llu bytes of image \"%s\"; "
                    "pitches count bytes",
                    (unsigned long long)rows->row_pitch, (unsigned long long)rows->slice_pitch,
                    (unsigned long long)rows->rows, (unsigned long long)rows->row_bytes, image->name);
    }
    return TUFF_OK;
}

tuff_result resolve_host_rows(const operand *image, const tuff_region *region, uint64_t size, host_rows *rows,
                              tuff_error *error) {
    if (!image->value->stated) {
        return FAIL(error, TUFF_ERROR_INFERENCE,
                    "a pitch is given for image \"%s\", whose format and extent were not stated when it was declared",
                    image->value->name);
    }
    image_shape shape =
        image->value->declared ? ((const declared_image *)image->value->shape)->stated : *image->value->shape;
    image_part asked = part_unpack(image->part[0]);
    shape.depth = MAX(shape.depth, 1);
    if (!shape.mips) {
        shape.mips = asked.mip + MAX(asked.mip_count, 1);
    }
    if (!shape.layers) {
        shape.layers = asked.layer + MAX(asked.layer_count, 1);
    }
    value stated = {.shape = &shape, .name = image->value->name};
    resolved_side side;
    TRY(resolve_part(&(operand){.value = &stated, .part = {image->part[0]}}, "the region", &side.part, error));
    side.part.aspects = first_aspect(side.part.aspects);
    side.part.format = shape.format;
    TRY(resolve_box(&stated, &region->box, "the region", &side, error));
    TRY(lay_out_rows(&stated, &shape, &side, region->row_pitch, region->slice_pitch, rows, error));
    if (size < host_rows_size(rows)) {
        return FAIL(error, TUFF_ERROR_RANGE, "the region of image \"%s\" takes %llu bytes, and %llu are given",
                    stated.name, (unsigned long long)host_rows_size(rows), (unsigned long long)size);
    }
    return TUFF_OK;
}

static tuff_result resolve_region(const transfer *copy, const value *image, const resolved_side *texels,
                                  resolved_side *bytes, resolved_transfer *resolved, uint64_t *needed,
                                  tuff_error *error) {
    const format_info *format = format_find(image->shape->format);
    uint32_t unit = aspect_bytes(format, texels->part.aspects);
    host_rows rows;
    TRY(lay_out_rows(image, image->shape, texels, copy->row_pitch, copy->slice_pitch, &rows, error));
    if (rows.row_pitch % unit || rows.slice_pitch % rows.row_pitch || rows.row_pitch > INT32_MAX ||
        rows.slice_pitch / rows.row_pitch > (1u << 24)) {
        return FAIL(error, TUFF_ERROR_RANGE,
                    "a row pitch of %llu is misaligned: in a buffer it must be a multiple of the %u bytes of a texel "
                    "or block of image \"%s\", and the slice pitch a multiple of it",
                    (unsigned long long)rows.row_pitch, unit, image->name);
    }
    resolved->row_length = (uint32_t)(rows.row_pitch / unit) * format->block_width;
    resolved->image_height = (uint32_t)(rows.slice_pitch / rows.row_pitch) * format->block_height;
    *needed = host_rows_size(&rows);
    bytes->covered = *needed == host_rows_packed_size(&rows);
    return TUFF_OK;
}

/* Bytes that are exactly the first few mips of an image fill those. */
static void fit_mips(const value *image, uint64_t available, image_part *part) {
    for (image_part fewer = *part; --fewer.mip_count > 0;) {
        if (part_bytes(image->shape, &fewer) == available) {
            part->mip_count = fewer.mip_count;
        }
    }
}

static tuff_result check_offsets(const value *image, const value *buffer, const image_part *part, uint64_t offset,
                                 bool *whole_words, tuff_error *error) {
    const format_info *format = format_find(image->shape->format);
    uint32_t unit = part->aspects == VK_IMAGE_ASPECT_COLOR_BIT ? format->block_bytes : 4;
    image_part mip = *part;
    for (mip.mip_count = 1; mip.mip < part->mip + part->mip_count; mip.mip++) {
        if (offset % unit) {
            return FAIL(error, TUFF_ERROR_RANGE,
                        "mip %u of image \"%s\" is at offset %llu of buffer \"%s\", which is misaligned: it must be a "
                        "multiple of %u%s",
                        mip.mip, image->name, (unsigned long long)offset, buffer->name, unit,
                        mip.mip > part->mip ? "; take one mip at a time" : "");
        }
        *whole_words &= offset % 4 == 0;
        offset += part_bytes(image->shape, &mip);
    }
    return TUFF_OK;
}

tuff_result resolve_buffer_image_copy(const tuff_device *device, const transfer *copy, resolved_transfer *resolved,
                                      tuff_error *error) {
    bool to_image = copy->dst.value->kind == VALUE_IMAGE;
    const value *image = to_image ? copy->dst.value : copy->src.value,
                *buffer = to_image ? copy->src.value : copy->dst.value;
    resolved_side *texels = to_image ? &resolved->dst : &resolved->src,
                  *bytes = to_image ? &resolved->src : &resolved->dst;
    const char *label = transfer_label(copy, to_image);
    if (image->shape->samples > 1) {
        return FAIL(error, TUFF_ERROR_FORMAT,
                    "%s is image \"%s\", which is multisampled and has no bytes to copy; use tuff_resolve()", label,
                    image->name);
    }
    texels->part.aspects = first_aspect(texels->part.aspects);
    TRY(resolve_box(image, to_image ? &copy->dst_box : &copy->src_box, label, texels, error));
    uint64_t needed;
    if (copy->one_mip) {
        texels->part.mip_count = 1;
        TRY(resolve_region(copy, image, texels, bytes, resolved, &needed, error));
    } else {
        fit_mips(image, bytes->bytes.size, &texels->part);
        needed = part_bytes(image->shape, &texels->part);
    }
    if (copy->upload ? needed != bytes->bytes.size : needed > bytes->bytes.size) {
        return FAIL(error, TUFF_ERROR_RANGE,
                    "%s is %llu bytes of image \"%s\" (%u x %u x %u, %u mips, %u layers, %s), but %s%s%s has %llu",
                    label, (unsigned long long)needed, image->name, texels->extent.width, texels->extent.height,
                    texels->extent.depth, texels->part.mip_count, texels->part.layer_count,
                    format_name(image->shape->format), copy->upload ? "the data" : "buffer \"",
                    copy->upload ? "" : buffer->name, copy->upload ? "" : "\"", (unsigned long long)bytes->bytes.size);
    }
    bytes->bytes.size = needed;
    bool plain = suits_transfer_queue(device, image, texels);
    TRY(check_offsets(image, buffer, &texels->part, bytes->bytes.offset, &plain, error));
    resolved->needs = texels->part.aspects != VK_IMAGE_ASPECT_COLOR_BIT ? VK_QUEUE_GRAPHICS_BIT
                      : plain                                           ? VK_QUEUE_TRANSFER_BIT
                                                                        : VK_QUEUE_COMPUTE_BIT;
    return TUFF_OK;
}
