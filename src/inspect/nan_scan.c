/* The search of one snapshot for numbers that are not finite, and the words for where one is. */
#include "inspect/find_nan.h"

#include <inttypes.h>

/* The worst class among the channels that differ from those of `before`, which may be null. */
static float_class classify_new(const texel_layout *layout, const unsigned char *texel, const unsigned char *before) {
    float_class worst = texel_classify(layout, texel);
    if (!worst || !before) {
        return worst;
    }
    worst = FLOAT_FINITE;
    for (const texel_channel *channel = layout->channels; channel < layout->channels + layout->channel_count;
         channel++) {
        uint64_t number = texel_bits(channel, texel);
        if (number != texel_bits(channel, before)) {
            worst = MAX(worst, float_classify(number, channel->bits));
        }
    }
    return worst;
}

static void name_texel(const snapshot *image, uint64_t index, tuff_error *place) {
    uint64_t row = index / image->extent.width;
    uint32_t plane = (uint32_t)(row / image->extent.height), layer_or_slice = plane / image->shape.samples;
    error_format(place, TUFF_OK, "(%u, %u", (uint32_t)(index % image->extent.width),
                 (uint32_t)(row % image->extent.height));
    if (image->shape.type == TUFF_IMAGE_3D) {
        error_append(place, ", %u", layer_or_slice);
    }
    error_append(place, ")");
    if (image->shape.mips > 1) {
        error_append(place, ", mip %u", image->layers.mipLevel);
    }
    if (image->shape.layers > 1) {
        error_append(place, ", layer %u", image->layers.baseArrayLayer + layer_or_slice);
    }
    if (image->shape.samples > 1) {
        error_append(place, ", sample %u", plane % image->shape.samples);
    }
}

/* Looks at the texels in `size` bytes from `begin`. Gives the index of one that is worse than the finding so far. */
static bool scan_texels(const snapshot *taken, const nan_suspect *suspect, const texel_layout *layout, uint64_t begin,
                        uint64_t size, nan_finding *finding, uint64_t *index) {
    bool found = false;
    uint64_t count = size / layout->bytes;
    for (uint64_t i = texel_skip_finite(layout, taken->bytes + begin, 0, count); i < count;
         i = texel_skip_finite(layout, taken->bytes + begin, i + 1, count)) {
        uint64_t at = begin + i * layout->bytes;
        float_class severity = classify_new(layout, taken->bytes + at, suspect->before ? suspect->before + at : NULL);
        if (severity > finding->severity) {
            finding->severity = severity;
            *index = i;
            found = true;
        }
        if (finding->severity == FLOAT_NAN) {
            break;
        }
    }
    return found;
}

/* A search through a block. Each function below returns whether it found something worse than the finding so far, and
 * then puts its own part of the path before the place. Offsets count from the start of the buffer. */
typedef struct block_scan {
    const snapshot *taken;
    const nan_suspect *suspect;
    uint64_t end; /* of what both the binding and the snapshot have */
    nan_finding *finding;
} block_scan;

static bool scan_number(const block_scan *scan, uint32_t bits, uint64_t offset) {
    if (offset < scan->taken->offset || offset + bits / 8 > scan->end) {
        return false;
    }
    const texel_layout number = {.channels = {{.bits = (uint8_t)bits}}, .channel_count = 1};
    uint64_t at = offset - scan->taken->offset;
    const unsigned char *before = scan->suspect->before;
    float_class severity = classify_new(&number, scan->taken->bytes + at, before ? before + at : NULL);
    if (severity <= scan->finding->severity) {
        return false;
    }
    scan->finding->severity = severity;
    error_format(&scan->finding->place, TUFF_OK, " (byte %" PRIu64 ")", offset);
    return true;
}

static bool scan_matrix(const block_scan *scan, const tuff_member *type, uint64_t offset) {
    uint64_t bytes = type->bits / 8;
    bool by_rows = type->columns > 1 && type->row_major, found = false;
    for (uint32_t column = 0; column < type->columns; column++) {
        for (uint32_t row = 0; row < type->rows; row++) {
            uint64_t line = by_rows ? row : column, within = by_rows ? column : row;
            if (!scan_number(scan, type->bits, offset + line * type->matrix_stride + within * bytes)) {
                continue;
            }
            found = true;
            if (type->columns > 1) {
                error_prefix(&scan->finding->place, "[%u][%u]", column, row);
            } else if (type->rows > 1) {
                error_prefix(&scan->finding->place, ".%c", "xyzw"[row % 4]);
            }
        }
    }
    return found;
}

static bool scan_member(const block_scan *scan, const tuff_member *type, uint64_t offset, uint32_t dimension);

static bool scan_struct(const block_scan *scan, const tuff_member *type, uint64_t offset, const char *separator) {
    bool found = false;
    for (uint32_t i = 0; i < type->member_count; i++) {
        const tuff_member *member = &type->members[i];
        if (!scan_member(scan, member, offset + member->offset, 0)) {
            continue;
        }
        found = true;
        if (*member->name) {
            error_prefix(&scan->finding->place, "%s%s", separator, member->name);
        } else {
            error_prefix(&scan->finding->place, "%smember%u", separator, i);
        }
    }
    return found;
}

static bool scan_member(const block_scan *scan, const tuff_member *type, uint64_t offset, uint32_t dimension) {
    if (type->base != TUFF_TYPE_STRUCT && type->base != TUFF_TYPE_FLOAT) {
        return false;
    }
    if (dimension == type->dimension_count) {
        return type->base == TUFF_TYPE_STRUCT ? scan_struct(scan, type, offset, ".") : scan_matrix(scan, type, offset);
    }
    uint64_t stride = MAX(type->array_strides[dimension], 1);
    uint64_t count = type->dimensions[dimension] ? type->dimensions[dimension] : UINT64_MAX;
    bool found = false;
    for (uint64_t i = 0; i < count && offset + i * stride < scan->end && scan->finding->severity != FLOAT_NAN; i++) {
        if (scan_member(scan, type, offset + i * stride, dimension + 1)) {
            found = true;
            error_prefix(&scan->finding->place, "[%" PRIu64 "]", i);
        }
    }
    return found;
}

void nan_scan(const snapshot *taken, const nan_suspect *suspect, nan_finding *finding) {
    uint64_t index = 0;
    finding->severity = FLOAT_FINITE;
    if (taken->format && scan_texels(taken, suspect, &taken->texels, 0, taken->size, finding, &index)) {
        name_texel(taken, index, &finding->place);
    }
    for (const buffer_layout *layout = suspect->layouts; layout; layout = layout->next) {
        uint64_t end = MIN(layout->offset + layout->size, taken->offset + taken->size);
        uint64_t begin = MAX(layout->offset, taken->offset);
        if (layout->block) {
            scan_struct(&(block_scan){taken, suspect, end, finding}, layout->block, layout->offset, "");
        } else if (scan_texels(taken, suspect, &layout->texels, begin - taken->offset, end - begin, finding, &index)) {
            error_format(&finding->place, TUFF_OK, "texel %" PRIu64 " (byte %" PRIu64 ")",
                         (begin - layout->offset) / layout->texels.bytes + index, begin + index * layout->texels.bytes);
        }
    }
}
