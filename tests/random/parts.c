#include "program.h"

uint32_t part_side(part part) {
    return part.value->side >> part.first;
}

uint32_t count_slices(const value *value, uint32_t mip) {
    return value->slices >> mip ? value->slices >> mip : 1;
}

static uint32_t layer_words(const value *value, uint32_t mip) {
    return (value->side >> mip) * (value->side >> mip) * count_slices(value, mip) * value->samples;
}

uint32_t part_size(part part) {
    if (part.value->kind == BUFFER) {
        return part.count;
    }
    if (part.sliced) {
        return part_side(part) * part_side(part) * part.layers;
    }
    uint32_t size = 0;
    for (uint32_t mip = part.first; mip < part.first + part.count; mip++) {
        size += layer_words(part.value, mip) * part.layers;
    }
    return size;
}

uint32_t box_size(part part, VkRect2D box) {
    if (!box.extent.width) {
        return part_size(part);
    }
    return part_size(part) / part_side(part) / part_side(part) * box.extent.width * box.extent.height;
}

word *part_word(part part, uint32_t index) {
    value *value = part.value;
    if (value->kind == BUFFER) {
        return &value->words[part.first + index];
    }
    word *start = value->words + (part.view == FORMAT_STENCIL ? value->size : 0);
    for (uint32_t mip = 0;; mip++) {
        if (mip >= part.first) {
            uint32_t words = part.sliced ? part_side(part) * part_side(part) : layer_words(value, mip);
            if (index < words * part.layers) {
                return &start[part.layer * words + index];
            }
            index -= words * part.layers;
        }
        start += layer_words(value, mip) * value->layers;
    }
}

format part_format(part part) {
    return part.view ? part.view : part.value->format;
}

part whole_part(value *value) {
    return (part){value, 0, value->kind == BUFFER ? value->size : value->mips, 0, value->layers};
}

tuff_value part_handle(part part) {
    const value *value = part.value;
    if (!value) {
        return (tuff_value){0};
    }
    if (value->kind == BUFFER) {
        return part.count == value->size
                   ? value->handle
                   : tuff_range((tuff_buffer){value->handle}, 4 * part.first, 4 * part.count).value;
    }
    tuff_image image = {value->handle};
    if (part.count != value->mips) {
        image = tuff_mips(image, part.first, part.count);
    }
    if (part.sliced || part.layers != value->layers) {
        image = tuff_layers(image, part.layer, part.layers);
    }
    if (part.view && value->kind == COLOR_IMAGE) {
        image = tuff_view_as(image, vulkan_format(part.view));
    } else if (part.view) {
        image = tuff_aspect(image, part.view == FORMAT_DEPTH ? VK_IMAGE_ASPECT_DEPTH_BIT : VK_IMAGE_ASPECT_STENCIL_BIT);
    }
    return image.value;
}

/* The slices of a mip share a layout, and so do the aspects of an attachment, so neither keeps two parts apart. */
bool parts_overlap(part a, part b) {
    if (!a.value || a.value != b.value || a.first >= b.first + b.count || b.first >= a.first + a.count) {
        return false;
    }
    return a.value->slices || (a.layer < b.layer + b.layers && b.layer < a.layer + a.layers);
}

uint32_t split_aspects(part whole, part aspects[2]) {
    aspects[0] = aspects[1] = whole;
    if (part_format(whole) != FORMAT_DEPTH_STENCIL) {
        return 1;
    }
    aspects[0].view = FORMAT_DEPTH;
    aspects[1].view = FORMAT_STENCIL;
    return 2;
}

uint32_t count_words(part whole, certainty least) {
    part aspects[2];
    uint32_t size = part_size(whole), fewest = size;
    for (uint32_t aspect = split_aspects(whole, aspects); aspect-- > 0;) {
        uint32_t count = 0;
        for (uint32_t i = 0; i < size; i++) {
            count += part_word(aspects[aspect], i)->certainty >= least;
        }
        fewest = count < fewest ? count : fewest;
    }
    return fewest;
}
