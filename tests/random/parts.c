#include "program.h"

uint32_t part_side(part part) {
    return part.value->side >> part.first;
}

static uint32_t mip_texels(const value *value, uint32_t mip) {
    return (value->side >> mip) * (value->side >> mip);
}

uint32_t part_size(part part) {
    if (part.value->kind == BUFFER) {
        return part.count;
    }
    uint32_t size = 0;
    for (uint32_t mip = part.first; mip < part.first + part.count; mip++) {
        size += mip_texels(part.value, mip) * part.layers;
    }
    return size;
}

uint32_t part_index(part part, uint32_t word) {
    if (part.value->kind == BUFFER) {
        return part.first + word;
    }
    uint32_t start = 0;
    for (uint32_t mip = 0;; mip++) {
        uint32_t texels = mip_texels(part.value, mip);
        if (mip >= part.first && word < texels * part.layers) {
            return start + part.layer * texels + word;
        }
        word -= mip >= part.first ? texels * part.layers : 0;
        start += texels * part.value->layers;
    }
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
    image = part.count == value->mips ? image : tuff_mips(image, part.first, part.count);
    return (part.layers == value->layers ? image : tuff_layers(image, part.layer, part.layers)).value;
}

bool parts_overlap(part a, part b) {
    return a.value && a.value == b.value && a.first < b.first + b.count && b.first < a.first + a.count &&
           a.layer < b.layer + b.layers && b.layer < a.layer + a.layers;
}

uint32_t count_defined(part part) {
    uint32_t count = 0;
    for (uint32_t i = 0, size = part_size(part); i < size; i++) {
        count += part.value->defined[part_index(part, i)];
    }
    return count;
}
