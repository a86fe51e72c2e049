/* Operands: ranges of buffers, and parts of images and boxes in them. */
#include "record/resolve.h"

tuff_result fail_byte_range(const operand *buffer, const char *label, tuff_error *error) {
    const value *whole = buffer->value;
    if (buffer->part[0] == BAD_OFFSET) {
        return FAIL(error, TUFF_ERROR_RANGE,
                    "%s is a range of buffer \"%s\" that is empty, or outside the range that it was taken from", label,
                    whole->name);
    }
    return FAIL(error, TUFF_ERROR_RANGE,
                "%s is %llu bytes at offset %llu, which is out of the bounds of buffer \"%s\", of %llu bytes", label,
                (unsigned long long)buffer->part[1], (unsigned long long)buffer->part[0], whole->name,
                (unsigned long long)whole->size);
}

tuff_result resolve_part(const operand *image, const char *label, image_part *part, tuff_error *error) {
    const image_shape *shape = image->value->shape;
    image_part asked = *part = part_unpack(image->part[0]);
    if (part_resolve(part, shape)) {
        return TUFF_OK;
    }
    if (asked.bad) {
        return FAIL(error, TUFF_ERROR_RANGE,
                    "%s is a part of image \"%s\" that is empty, has an unknown format or swizzle, or is outside the "
                    "part that it was taken from",
                    label, image->value->name);
    }
    if (shape->type == TUFF_IMAGE_3D && (asked.layer || asked.layer_count > 1)) {
        return FAIL(error, TUFF_ERROR_RANGE,
                    "%s is out of bounds: image \"%s\" is 3D, and has one layer. Only an attachment takes slices as "
                    "layers; in a transfer, choose them with a box",
                    label, image->value->name);
    }
    return FAIL(
        error, TUFF_ERROR_RANGE,
        "%s is out of bounds: it reaches mip %u, layer %u%s%s%s of image \"%s\", which has %u mips and %u layers of %s",
        label, asked.mip + MAX(asked.mip_count, 1) - 1, asked.layer + MAX(asked.layer_count, 1) - 1,
        asked.aspects & VK_IMAGE_ASPECT_COLOR_BIT ? ", the colour aspect" : "",
        asked.aspects & VK_IMAGE_ASPECT_DEPTH_BIT ? ", the depth aspect" : "",
        asked.aspects & VK_IMAGE_ASPECT_STENCIL_BIT ? ", the stencil aspect" : "", image->value->name, shape->mips,
        shape->layers, format_name(shape->format));
}

tuff_result resolve_use_part(const use *use, const image_shape *shape, image_part *part, tuff_error *error) {
    image_shape copy = *shape;
    value image = {.shape = &copy, .name = use->operand.value->name};
    TRY(resolve_part(&(operand){.value = &image, .part = {use->operand.part[0]}}, use->label, part, error));
    if (!(use->flags & USE_DECLARED)) {
        part->aspects = first_aspect(part->aspects);
        if (use->access & TUFF_ACCESS_SHADER_RW) {
            part->mip_count = 1;
        }
    }
    return TUFF_OK;
}

tuff_result resolve_box(const value *image, const tuff_box *box, const char *label, resolved_side *side,
                        tuff_error *error) {
    const format_info *format = format_find(side->part.format);
    VkExtent3D mip = part_extent(&side->part, image->shape);
    const uint32_t whole[3] = {mip.width, mip.height, mip.depth},
                   block[3] = {format->block_width, format->block_height, 1};
    const uint32_t origin[3] = {box->x, box->y, box->z};
    uint32_t size[3] = {box->width, box->height, box->depth};
    side->covered = true;
    for (uint32_t i = 0; i < 3; i++) {
        if (origin[i] >= whole[i] || size[i] > whole[i] - origin[i]) {
            return FAIL(
                error, TUFF_ERROR_RANGE,
                "%s is out of bounds: %u texels from %u along %c, in mip %u of image \"%s\", which is %u x %u x %u",
                label, size[i], origin[i], "xyz"[i], side -> part.mip, image->name, mip.width, mip.height, mip.depth);
        }
        if (!size[i]) {
            size[i] = whole[i] - origin[i];
        }
        if (origin[i] % block[i] || (size[i] % block[i] && origin[i] + size[i] != whole[i])) {
            return FAIL(
                error, TUFF_ERROR_RANGE,
                "%s is misaligned: a box in image \"%s\" must be whole blocks of %u x %u texels, but at the edge",
                label, image->name, block[0], block[1]);
        }
        side->covered &= size[i] == whole[i];
    }
    side->origin = (VkOffset3D){.x = (int32_t)origin[0], .y = (int32_t)origin[1], .z = (int32_t)origin[2]};
    side->extent = (VkExtent3D){.width = size[0], .height = size[1], .depth = size[2]};
    return TUFF_OK;
}

static bool fits_granularity(VkExtent3D grain, const value *image, const resolved_side *side) {
    const format_info *format = format_find(image->shape->format);
    VkExtent3D mip = mip_extent(image->shape, side->part.mip);
    const uint32_t whole[3] = {mip.width, mip.height, mip.depth},
                   size[3] = {side->extent.width, side->extent.height, side->extent.depth};
    const uint32_t origin[3] = {(uint32_t)side->origin.x, (uint32_t)side->origin.y, (uint32_t)side->origin.z};
    const uint32_t step[3] = {grain.width * format->block_width, grain.height * format->block_height, grain.depth};
    for (uint32_t i = 0; i < 3; i++) {
        if (!step[i] || origin[i] % step[i] || (size[i] % step[i] && origin[i] + size[i] != whole[i])) {
            return false;
        }
    }
    return true;
}

/* A pass may name any queue, and not only the one that has the role. The first has no granularity to speak of. */
bool suits_transfer_queue(const tuff_device *device, const value *image, const resolved_side *side) {
    for (uint32_t i = 1; i < device->queue_count && !side->covered; i++) {
        if (!fits_granularity(device->queues[i].transfer_granularity, image, side)) {
            return false;
        }
    }
    return true;
}
