/* Writes the files that the tests load. */
#ifndef TUFF_TESTS_TEXTURE_WRITERS_H
#define TUFF_TESTS_TEXTURE_WRITERS_H

#include <stb_image_write.h>
#include <string.h>
#include <tuff/texture.h>
#include <zstd.h>

#include "support/unit.h"

/* A small file in memory. */
typedef struct file {
    uint8_t bytes[8192];
    size_t size;
} file;

static inline void add_bytes(void *to, void *data, int size) {
    file *f = to;
    assert_true(f->size + (size_t)size <= sizeof f->bytes);
    memcpy(f->bytes + f->size, data, (size_t)size);
    f->size += (size_t)size;
}

static inline void set_word(file *f, size_t at, size_t value) {
    for (size_t i = 0; i < 4; i++) {
        f->bytes[at + i] = (uint8_t)(value >> 8 * i);
    }
}

static inline void insert_bytes(file *f, size_t at, const void *data, size_t size) {
    memmove(f->bytes + at + size, f->bytes + at, f->size - at);
    memcpy(f->bytes + at, data, size);
    f->size += size;
}

/* Bytes that count up, so that each tells where it came from. */
static inline uint8_t *counting(void) {
    static uint8_t bytes[4096];
    for (size_t i = 0; i < sizeof bytes; i++) {
        bytes[i] = (uint8_t)(i % 251);
    }
    return bytes;
}

/* The fields of a KTX2 header, and the bytes in each mip. */
typedef struct ktx2_shape {
    VkFormat format;
    uint32_t width, height, depth, layers, faces, mips;
    size_t sizes[4];
} ktx2_shape;

/* The mips hold counting() from the largest on, and are stored from the smallest on. */
static inline file ktx2_file(ktx2_shape shape, bool zstandard) {
    file f = {"\xABKTX 20\xBB\r\n\x1A\n", 80 + 4 * 24};
    const uint32_t words[] = {shape.format, 1,           shape.width, shape.height,     shape.depth,
                              shape.layers, shape.faces, shape.mips,  zstandard ? 2 : 0};
    for (size_t i = 0; i < 9; i++) {
        set_word(&f, 12 + 4 * i, words[i]);
    }
    size_t from = shape.sizes[0] + shape.sizes[1] + shape.sizes[2] + shape.sizes[3];
    for (size_t mip = shape.mips ? shape.mips : 1; mip--;) {
        size_t start = f.size, size = shape.sizes[mip];
        from -= size;
        if (zstandard) {
            f.size += ZSTD_compress(f.bytes + start, sizeof f.bytes - start, counting() + from, size, 3);
        } else {
            add_bytes(&f, counting() + from, (int)size);
        }
        set_word(&f, 80 + 24 * mip, start);
        set_word(&f, 88 + 24 * mip, f.size - start);
        set_word(&f, 96 + 24 * mip, size);
    }
    return f;
}

/* A DDS header, with a code of four letters unless that is null. */
static inline file dds_header(uint32_t width, uint32_t height, uint32_t mips, const char *code) {
    file f = {"DDS |", 128};
    set_word(&f, 12, height);
    set_word(&f, 16, width);
    set_word(&f, 28, mips);
    set_word(&f, 76, 32);
    if (code) {
        set_word(&f, 80, 4);
        memcpy(f.bytes + 84, code, 4);
    }
    return f;
}

/* A 2D array whose `size` bytes are counting(). */
static inline file dx10_file(uint32_t dxgi_format, uint32_t side, uint32_t mips, uint32_t layers, int size) {
    file f = dds_header(side, side, mips, "DX10");
    set_word(&f, 128, dxgi_format);
    set_word(&f, 132, 3);
    set_word(&f, 140, layers);
    f.size = 148;
    add_bytes(&f, counting(), size);
    return f;
}

typedef enum picture_kind {
    PNG,
    BMP,
    TGA,
    JPEG,
    HDR,
    PICTURE_KINDS
} picture_kind;

/* 4 x 2 texels of counting(), with three channels. */
static inline file picture_file(picture_kind kind) {
    static const float light[24] = {0.25f, 0.5f, 1, 1000, 500, 250};
    file f = {0};
    switch (kind) {
    case PNG:
        stbi_write_png_to_func(add_bytes, &f, 4, 2, 3, counting(), 0);
        break;
    case BMP:
        stbi_write_bmp_to_func(add_bytes, &f, 4, 2, 3, counting());
        break;
    case TGA:
        stbi_write_tga_to_func(add_bytes, &f, 4, 2, 3, counting());
        break;
    case JPEG:
        stbi_write_jpg_to_func(add_bytes, &f, 4, 2, 3, counting(), 100);
        break;
    default:
        stbi_write_hdr_to_func(add_bytes, &f, 4, 2, 3, light);
    }
    return f;
}

#endif
