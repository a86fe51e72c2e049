/* From the bytes of a file to packed texels. Nothing here needs a device. */
#ifndef TUFF_TEXTURE_DECODE_H
#define TUFF_TEXTURE_DECODE_H

#include <tuff/texture.h>

#define TEXTURE_MAX_BYTES (1ull << 31)

enum {
    TEXTURE_MAX_SIDE = 32768,
    TEXTURE_MAX_LAYERS = 16384
};

/* One file on its way to an image. The reader of its type fills `image` and `texels`; what holds for every type, such
 * as the limits and the caller's options, is applied around it. */
typedef struct decoder {
    const uint8_t *bytes;
    size_t size;
    tuff_texture_desc options;
    tuff_image_desc image; /* `mips` counts those in `texels`, and `data_size` their bytes */
    uint8_t *texels;       /* from malloc(), in the order of tuff_image_desc.data */
    uint32_t channels;     /* of the file, if they are not those of the format that its reader gives */
    bool wants_mips;       /* the file has one mip, and the rest are to be generated */
    const char *warning;   /* what the file asks for and does not get */
    tuff_error error;
} decoder;

/* Decodes `bytes` as `options` say. After a success the caller frees `texels`. */
bool texture_decode(decoder *d);

/* Sets the error, and returns false. */
#ifdef __GNUC__
__attribute__((format(printf, 3, 4)))
#endif
bool texture_fail(tuff_error *error, tuff_result code, const char *format, ...);

/* Checks the format and shape in `image` against each other and the limits, and sets its `data_size`. */
bool texture_check_shape(decoder *d);

/* Allocates `data_size` bytes of texels. */
bool texture_allocate(decoder *d);

/* The bytes of one layer of a mip, for a shape that was checked. */
size_t texture_layer_bytes(const tuff_image_desc *image, uint32_t mip);

bool texture_read_ktx2(decoder *d);
bool texture_read_dds(decoder *d);
bool texture_read_picture(decoder *d);

/* Undoes an orientation, as EXIF numbers them from 1 to 8. Any other number does nothing. */
bool texture_turn(decoder *d, uint32_t orientation);

/* Turns a picture upright, if it is a JPEG or PNG file whose EXIF data says that it is not. */
bool texture_apply_exif(decoder *d);

static inline bool texture_starts_with(const decoder *d, const char *signature) {
    for (size_t i = 0; signature[i]; i++) {
        if (i == d->size || d->bytes[i] != (uint8_t)signature[i]) {
            return false;
        }
    }
    return true;
}

/* Whether a range that the file itself states lies inside it. */
static inline bool texture_has_range(const decoder *d, uint64_t offset, uint64_t length) {
    return offset <= d->size && length <= d->size - offset;
}

static inline uint64_t little_endian(const uint8_t *bytes, size_t count) {
    uint64_t value = 0;
    while (count--) {
        value = value << 8 | bytes[count];
    }
    return value;
}

/* The 32-bit field at an offset that is known to be inside the file. */
static inline uint32_t texture_word(const decoder *d, size_t offset) {
    return (uint32_t)little_endian(d->bytes + offset, 4);
}

static inline uint32_t at_least_one(uint32_t count) {
    return count ? count : 1;
}

#endif
