/* KTX 2.0. Each mip is stored whole, and inside it the order is Tuff's own. */
#include "decode.h"

#include <string.h>

#ifdef TUFF_TEXTURE_ZSTD
#include <zstd.h>
#endif

/* Offsets in the header. The index of the mips follows it. */
enum {
    AT_FORMAT = 12,
    AT_WIDTH = 20,
    AT_HEIGHT = 24,
    AT_DEPTH = 28,
    AT_LAYERS = 32,
    AT_FACES = 36,
    AT_MIPS = 40,
    AT_SCHEME = 44,
    AT_DESCRIPTOR = 48,
    AT_METADATA = 56,
    AT_METADATA_SIZE = 60,
    HEADER_BYTES = 80,
    INDEX_ENTRY_BYTES = 24
};

enum {
    SCHEME_NONE = 0,
    SCHEME_BASIS_LZ = 1,
    SCHEME_ZSTANDARD = 2,
    SCHEME_ZLIB = 3
};

/* Where one mip is in the file. */
typedef struct stored_mip {
    uint64_t offset, length, plain_length;
} stored_mip;

static stored_mip find_mip(const decoder *d, uint32_t mip) {
    const uint8_t *entry = d->bytes + HEADER_BYTES + INDEX_ENTRY_BYTES * mip;
    return (stored_mip){little_endian(entry, 8), little_endian(entry + 8, 8), little_endian(entry + 16, 8)};
}

static bool is_basis(const decoder *d) {
    enum {
        AT_COLOR_MODEL = 12,
        MODEL_UASTC = 166,
        MODEL_UASTC_HDR = 167
    };
    uint64_t model = (uint64_t)texture_word(d, AT_DESCRIPTOR) + AT_COLOR_MODEL;
    if (!texture_word(d, AT_FORMAT) && texture_has_range(d, model, 1)) {
        if (d->bytes[model] == MODEL_UASTC || d->bytes[model] == MODEL_UASTC_HDR) {
            return true;
        }
    }
    return texture_word(d, AT_SCHEME) == SCHEME_BASIS_LZ;
}

static bool read_header(decoder *d) {
    if (d->size < HEADER_BYTES) {
        return texture_fail(&d->error, TUFF_ERROR_FILE, "this KTX2 file is cut short in its header");
    }
    if (is_basis(d)) {
        return texture_fail(
            &d->error, TUFF_ERROR_UNSUPPORTED,
            "it holds Basis Universal data, and Tuff has no transcoder; convert it with `ktx transcode`");
    }
    uint32_t scheme = texture_word(d, AT_SCHEME), faces = texture_word(d, AT_FACES);
    if (scheme != SCHEME_NONE && scheme != SCHEME_ZSTANDARD) {
        return texture_fail(&d->error, TUFF_ERROR_UNSUPPORTED,
                            "it has supercompression scheme %u%s, and only Zstandard is supported", scheme,
                            scheme == SCHEME_ZLIB ? " (zlib)" : "");
    }
    uint32_t height = texture_word(d, AT_HEIGHT), depth = texture_word(d, AT_DEPTH);
    if ((faces != 1 && faces != 6) || (faces == 6 && depth)) {
        return texture_fail(&d->error, TUFF_ERROR_FILE, "this KTX2 file is damaged: it has %u faces and a depth of %u",
                            faces, depth);
    }
    uint32_t layers = at_least_one(texture_word(d, AT_LAYERS));
    d->image = (tuff_image_desc){.format = (VkFormat)texture_word(d, AT_FORMAT),
                                 .width = texture_word(d, AT_WIDTH),
                                 .height = at_least_one(height),
                                 .depth = at_least_one(depth),
                                 .mips = at_least_one(texture_word(d, AT_MIPS)),
                                 .layers = layers > TEXTURE_MAX_LAYERS ? layers : layers * faces,
                                 .type = TUFF_IMAGE_2D};
    if (faces == 6) {
        d->image.type = TUFF_IMAGE_CUBE;
    } else if (depth) {
        d->image.type = TUFF_IMAGE_3D;
    } else if (!height) {
        d->image.type = TUFF_IMAGE_1D;
    }
    d->wants_mips = !texture_word(d, AT_MIPS) && tuff_get_format_info(d->image.format).block_width == 1;
    return texture_check_shape(d);
}

/* Done before any memory is taken, so that a bad file is refused quickly. */
static bool check_index(decoder *d) {
    if (!texture_has_range(d, HEADER_BYTES, INDEX_ENTRY_BYTES * d->image.mips)) {
        return texture_fail(&d->error, TUFF_ERROR_FILE, "this KTX2 file is cut short in its index");
    }
    for (uint32_t mip = 0; mip < d->image.mips; mip++) {
        stored_mip stored = find_mip(d, mip);
        if (!texture_has_range(d, stored.offset, stored.length)) {
            return texture_fail(&d->error, TUFF_ERROR_FILE, "this KTX2 file is cut short in mip %u", mip);
        }
        uint64_t length = texture_word(d, AT_SCHEME) == SCHEME_NONE ? stored.length : stored.plain_length;
        if (length != texture_layer_bytes(&d->image, mip) * d->image.layers) {
            return texture_fail(&d->error, TUFF_ERROR_FILE,
                                "this KTX2 file is damaged: the length of mip %u does not fit its size and format",
                                mip);
        }
    }
    return true;
}

/* Whether an entry of the metadata has this key, and a value that does not begin as `usual` does. */
static bool is_unusual(const uint8_t *entry, size_t length, const char *key, const char *usual) {
    size_t at = strlen(key) + 1;
    if (length < at || memcmp(entry, key, at) != 0) {
        return false;
    }
    for (; at < length && entry[at] && *usual; at++, usual++) {
        if (entry[at] != (uint8_t)*usual) {
            return true;
        }
    }
    return false;
}

/* Each entry is a length, a key with a zero after it, a value, and padding to four bytes. */
static void read_metadata(decoder *d) {
    uint64_t at = texture_word(d, AT_METADATA), end = at + texture_word(d, AT_METADATA_SIZE);
    while (end <= d->size && at + 4 <= end) {
        uint32_t length = texture_word(d, (size_t)at);
        at += 4;
        if (length > end - at) {
            return;
        }
        if (is_unusual(d->bytes + at, length, "KTXswizzle", "rgba")) {
            d->warning = "its KTXswizzle is not applied; sample it through tuff_swizzle()";
        } else if (is_unusual(d->bytes + at, length, "KTXorientation", "rd")) {
            d->warning = "its KTXorientation is not applied, so it is mirrored or upside down";
        }
        at += (length + 3ull) / 4 * 4;
    }
}

#ifdef TUFF_TEXTURE_ZSTD
static bool decompress(decoder *d, uint32_t mip, uint8_t *to, size_t size) {
    stored_mip stored = find_mip(d, mip);
    size_t made = ZSTD_decompress(to, size, d->bytes + stored.offset, (size_t)stored.length);
    if (made != size) {
        return texture_fail(&d->error, TUFF_ERROR_FILE, "the Zstandard data of mip %u is damaged: %s", mip,
                            ZSTD_isError(made) ? ZSTD_getErrorName(made) : "it ends early");
    }
    return true;
}
#else
static bool decompress(decoder *d, uint32_t mip, uint8_t *to, size_t size) {
    (void)mip;
    (void)to;
    (void)size;
    return texture_fail(&d->error, TUFF_ERROR_UNSUPPORTED, "it needs Zstandard, and Tuff was built without it");
}
#endif

bool texture_read_ktx2(decoder *d) {
    if (!read_header(d) || !check_index(d) || !texture_allocate(d)) {
        return false;
    }
    read_metadata(d);
    uint8_t *to = d->texels;
    for (uint32_t mip = 0; mip < d->image.mips; mip++) {
        stored_mip stored = find_mip(d, mip);
        size_t size = texture_layer_bytes(&d->image, mip) * d->image.layers;
        if (texture_word(d, AT_SCHEME) == SCHEME_NONE) {
            memcpy(to, d->bytes + stored.offset, size);
        } else if (!decompress(d, mip, to, size)) {
            return false;
        }
        to += size;
    }
    return true;
}
