#include "model/image.h"

enum {
    MIP_SHIFT = 0,
    MIP_COUNT_SHIFT = 5,
    LAYER_SHIFT = 10,
    LAYER_COUNT_SHIFT = 25,
    ASPECT_SHIFT = 40,
    SWIZZLE_SHIFT = 43,
    FORMAT_SHIFT = 55,
    BAD_SHIFT = 63
};

image_part part_unpack(uint64_t bits) {
    uint32_t format = bits >> FORMAT_SHIFT & 0xFF;
    return (image_part){
        .mip = bits >> MIP_SHIFT & MAX_MIPS,
        .mip_count = bits >> MIP_COUNT_SHIFT & MAX_MIPS,
        .layer = bits >> LAYER_SHIFT & MAX_LAYERS,
        .layer_count = bits >> LAYER_COUNT_SHIFT & MAX_LAYERS,
        .aspects = bits >> ASPECT_SHIFT & 7,
        .swizzle = bits >> SWIZZLE_SHIFT & 0xFFF,
        .format = format ? format_at(format) : VK_FORMAT_UNDEFINED,
        .bad = bits >> BAD_SHIFT,
    };
}

uint64_t part_pack(const image_part *part) {
    uint64_t format = part->format ? format_index(part->format) : 0;
    return (uint64_t)part->mip << MIP_SHIFT | (uint64_t)part->mip_count << MIP_COUNT_SHIFT |
           (uint64_t)part->layer << LAYER_SHIFT | (uint64_t)part->layer_count << LAYER_COUNT_SHIFT |
           (uint64_t)part->aspects << ASPECT_SHIFT | (uint64_t)part->swizzle << SWIZZLE_SHIFT | format << FORMAT_SHIFT |
           (uint64_t)part->bad << BAD_SHIFT;
}

static bool resolve_count(uint32_t first, uint32_t *count, uint32_t total) {
    if (first >= total || *count > total - first) {
        return false;
    }
    *count = *count ? *count : total - first;
    return true;
}

bool part_resolve(image_part *part, const image_shape *shape) {
    const format_info *format = format_find(shape->format);
    if (part->bad || !format || (part->aspects & ~(uint32_t)format->aspects)) {
        return false;
    }
    part->aspects = part->aspects ? part->aspects : format->aspects;
    part->format = part->format ? part->format : shape->format;
    return resolve_count(part->mip, &part->mip_count, shape->mips) &&
           resolve_count(part->layer, &part->layer_count, shape->layers);
}

bool part_take_slices(image_part *part, const image_shape *shape, slice_range *slices) {
    *slices = (slice_range){.first = part->layer, .count = part->layer_count};
    part->layer = part->layer_count = 0;
    return resolve_count(slices->first, &slices->count, mip_extent(shape, part->mip).depth);
}

bool part_views_blocks(const image_part *part, const image_shape *shape) {
    return part->format && shape->format && part->format != shape->format &&
           format_views_blocks(format_find(shape->format), format_find(part->format));
}

VkExtent3D part_extent(const image_part *part, const image_shape *shape) {
    VkExtent3D extent = mip_extent(shape, part->mip);
    if (UNLIKELY(part_views_blocks(part, shape))) {
        const format_info *own = format_find(shape->format);
        extent.width = (uint32_t)divide_up(extent.width, own->block_width);
        extent.height = (uint32_t)divide_up(extent.height, own->block_height);
    }
    return extent;
}

VkComponentMapping part_swizzle(const image_part *part) {
    return (VkComponentMapping){.r = (VkComponentSwizzle)(part->swizzle & 7),
                                .g = (VkComponentSwizzle)(part->swizzle >> 3 & 7),
                                .b = (VkComponentSwizzle)(part->swizzle >> 6 & 7),
                                .a = (VkComponentSwizzle)(part->swizzle >> 9 & 7)};
}

uint32_t aspect_bytes(const format_info *format, VkImageAspectFlags aspects) {
    return aspects == VK_IMAGE_ASPECT_STENCIL_BIT ? 1 : format->block_bytes;
}

uint64_t part_bytes(const image_shape *shape, const image_part *part) {
    const format_info *format = format_find(shape->format);
    uint64_t blocks = 0;
    for (uint32_t mip = part->mip; mip < part->mip + part->mip_count; mip++) {
        VkExtent3D extent = mip_extent(shape, mip);
        blocks += divide_up(extent.width, format->block_width) * divide_up(extent.height, format->block_height) *
                  extent.depth;
    }
    return blocks * part->layer_count * aspect_bytes(format, part->aspects);
}

bool part_describe(const image_shape *shape, uint64_t bits, tuff_image_info *info) {
    image_part part = part_unpack(bits);
    if (part.bad || (shape->mips && !resolve_count(part.mip, &part.mip_count, shape->mips)) ||
        (shape->layers && !resolve_count(part.layer, &part.layer_count, shape->layers))) {
        return false;
    }
    VkExtent3D extent = part_extent(&part, shape);
    *info = (tuff_image_info){
        .format = part.format ? part.format : shape->format,
        .width = shape->width ? extent.width : 0,
        .height = shape->height ? extent.height : 0,
        .depth = shape->depth ? extent.depth : 0,
        .mips = part.mip_count,
        .layers = part.layer_count,
        .samples = shape->samples,
        .type = shape->type,
    };
    return true;
}

static tuff_image with_part(tuff_image image, const image_part *part) {
    image.value.part[0] = image.value.id ? part_pack(part) : 0;
    return image;
}

static bool narrow(uint32_t *start, uint32_t *length, uint32_t first, uint32_t count, uint32_t limit) {
    uint32_t available = *length ? *length : limit - *start;
    if (first >= available || count == 0 || (count != TUFF_ALL && count > available - first)) {
        return false;
    }
    *start += first;
    if (count != TUFF_ALL) {
        *length = count;
    } else if (*length) {
        *length -= first;
    }
    return true;
}

/* Whether `count` from `first` are none, at a place that is not known to be past the end. A `length` of 0 is unknown.
 */
static bool takes_nothing(uint64_t length, uint64_t first, uint64_t count, uint64_t all) {
    if (length && first > length) {
        return false;
    }
    return count == 0 || (count == all && length && first == length);
}

tuff_image tuff_mips(tuff_image image, uint32_t first, uint32_t count) {
    image_part part = part_unpack(image.value.part[0]);
    if (image.value.id && !part.bad && takes_nothing(part.mip_count, first, count, TUFF_ALL)) {
        return (tuff_image){{.id = EMPTY_IMAGE}};
    }
    part.bad |= !narrow(&part.mip, &part.mip_count, first, count, MAX_MIPS);
    return with_part(image, &part);
}

tuff_image tuff_mip(tuff_image image, uint32_t mip) {
    return tuff_mips(image, mip, 1);
}

tuff_image tuff_layers(tuff_image image, uint32_t first, uint32_t count) {
    image_part part = part_unpack(image.value.part[0]);
    if (image.value.id && !part.bad && takes_nothing(part.layer_count, first, count, TUFF_ALL)) {
        return (tuff_image){{.id = EMPTY_IMAGE}};
    }
    part.bad |= !narrow(&part.layer, &part.layer_count, first, count, MAX_LAYERS);
    return with_part(image, &part);
}

tuff_image tuff_layer(tuff_image image, uint32_t layer) {
    return tuff_layers(image, layer, 1);
}

tuff_image tuff_aspect(tuff_image image, VkImageAspectFlags aspects) {
    image_part part = part_unpack(image.value.part[0]);
    part.bad |= !aspects || (aspects & ~(part.aspects ? part.aspects : 7u));
    part.aspects = aspects & 7;
    return with_part(image, &part);
}

tuff_image tuff_view_as(tuff_image image, VkFormat format) {
    image_part part = part_unpack(image.value.part[0]);
    part.bad |= !format_find(format);
    part.format = format;
    return with_part(image, &part);
}

tuff_image tuff_swizzle(tuff_image image, VkComponentMapping swizzle) {
    image_part part = part_unpack(image.value.part[0]);
    const uint32_t channels[4] = {swizzle.r, swizzle.g, swizzle.b, swizzle.a};
    uint32_t before = part.swizzle;
    part.swizzle = 0;
    for (uint32_t i = 0; i < 4; i++) {
        uint32_t channel = channels[i] ? channels[i] : VK_COMPONENT_SWIZZLE_R + i;
        if (channel > VK_COMPONENT_SWIZZLE_A) {
            part.bad = true;
            break;
        }
        // A swizzle of a swizzled view picks among the channels that the view shows.
        uint32_t earlier = channel >= VK_COMPONENT_SWIZZLE_R ? before >> 3 * (channel - VK_COMPONENT_SWIZZLE_R) & 7 : 0;
        channel = earlier ? earlier : channel;
        part.swizzle |= (channel == VK_COMPONENT_SWIZZLE_R + i ? 0 : channel) << 3 * i;
    }
    return with_part(image, &part);
}

tuff_buffer tuff_range(tuff_buffer buffer, uint64_t offset, uint64_t size) {
    uint64_t start = buffer.value.part[0], length = buffer.value.part[1];
    if (!buffer.value.id) {
        return buffer;
    }
    uint64_t available = length ? length : BAD_OFFSET - start;
    if (UNLIKELY(offset >= available || size == 0 || (size != VK_WHOLE_SIZE && size > available - offset))) {
        if (start != BAD_OFFSET && takes_nothing(length, offset, size, VK_WHOLE_SIZE)) {
            return (tuff_buffer){{.id = EMPTY_BUFFER}};
        }
        return (tuff_buffer){{buffer.value.id, {BAD_OFFSET, 0}}};
    }
    if (size == VK_WHOLE_SIZE) {
        size = length ? length - offset : 0;
    }
    return (tuff_buffer){{buffer.value.id, {start + offset, size}}};
}
