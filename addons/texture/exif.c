/* A camera stores a photo as its sensor lay, and notes in the EXIF data how to turn it. */
#include "decode.h"

#include <stdlib.h>
#include <string.h>

enum {
    ORIENTATION_TAG = 0x112,
    UPRIGHT = 1,
    LAST_ORIENTATION = 8
};

static uint32_t number_at(const uint8_t *bytes, size_t count, bool big_endian) {
    uint32_t value = 0;
    for (size_t i = 0; i < count; i++) {
        value = value << 8 | bytes[big_endian ? i : count - 1 - i];
    }
    return value;
}

/* EXIF data is a TIFF header, which points to a count and that many entries of 12 bytes. */
static uint32_t orientation_in_tiff(const uint8_t *tiff, size_t size) {
    if (size < 8) {
        return UPRIGHT;
    }
    bool big = tiff[0] == 'M';
    uint64_t at = number_at(tiff + 4, 4, big);
    if (at + 2 > size) {
        return UPRIGHT;
    }
    uint32_t count = number_at(tiff + at, 2, big);
    for (at += 2; count && at + 12 <= size; at += 12, count--) {
        if (number_at(tiff + at, 2, big) == ORIENTATION_TAG) {
            return number_at(tiff + at + 8, 2, big);
        }
    }
    return UPRIGHT;
}

static uint32_t orientation_in_jpeg(const decoder *d) {
    enum {
        MARK = 0xFF,
        APP1 = 0xE1,
        START_OF_SCAN = 0xDA
    };
    size_t at = 2;
    while (texture_has_range(d, at, 4) && d->bytes[at] == MARK && d->bytes[at + 1] != START_OF_SCAN) {
        const uint8_t *segment = d->bytes + at;
        if (segment[1] == MARK) { // padding
            at++;
            continue;
        }
        size_t length = number_at(segment + 2, 2, true);
        if (segment[1] == APP1 && length >= 8 && texture_has_range(d, at + 2, length) &&
            !memcmp(segment + 4, "Exif", 5)) {
            return orientation_in_tiff(segment + 10, length - 8);
        }
        at += 2 + length;
    }
    return UPRIGHT;
}

static uint32_t orientation_in_png(const decoder *d) {
    uint64_t at = 8;
    while (texture_has_range(d, at, 8)) {
        uint32_t length = number_at(d->bytes + at, 4, true);
        if (!memcmp(d->bytes + at + 4, "eXIf", 4) && texture_has_range(d, at + 8, length)) {
            return orientation_in_tiff(d->bytes + at + 8, length);
        }
        at += 12ull + length;
    }
    return UPRIGHT;
}

bool texture_turn(decoder *d, uint32_t orientation) {
    // For each orientation: whether rows become columns, and then which of the stored axes are read backwards.
    static const struct {
        bool transpose, flip_x, flip_y;
    } turns[LAST_ORIENTATION + 1] = {
        [2] = {false, true, false}, [3] = {false, true, true}, [4] = {false, false, true}, [5] = {true, false, false},
        [6] = {true, false, true},  [7] = {true, true, true},  [8] = {true, true, false},
    };
    if (orientation <= UPRIGHT || orientation > LAST_ORIENTATION) {
        return true;
    }
    uint8_t *stored = d->texels;
    if (!texture_allocate(d)) {
        free(stored);
        return false;
    }
    uint32_t width = d->image.width, height = d->image.height;
    size_t texel_bytes = tuff_get_format_info(d->image.format).block_bytes;
    for (size_t y = 0; y < height; y++) {
        for (size_t x = 0; x < width; x++) {
            size_t u = turns[orientation].flip_x ? width - 1 - x : x;
            size_t v = turns[orientation].flip_y ? height - 1 - y : y;
            size_t to = turns[orientation].transpose ? u * height + v : v * width + u;
            memcpy(d->texels + to * texel_bytes, stored + (y * width + x) * texel_bytes, texel_bytes);
        }
    }
    if (turns[orientation].transpose) {
        d->image.width = height;
        d->image.height = width;
    }
    free(stored);
    return true;
}

bool texture_apply_exif(decoder *d) {
    if (texture_starts_with(d, "\xFF\xD8")) {
        return texture_turn(d, orientation_in_jpeg(d));
    }
    if (texture_starts_with(d, "\x89PNG")) {
        return texture_turn(d, orientation_in_png(d));
    }
    return true;
}
