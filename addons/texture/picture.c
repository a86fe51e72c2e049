/* PNG, JPEG, HDR, BMP and TGA, through stb_image. It makes up the rest of a file that is cut short, so each file is
 * first followed to its end. */
#include "decode.h"
#include "picture_check.h"

#include <math.h>
#include <stb_image.h>
#include <stdlib.h>
#include <string.h>

enum {
    TGA_HEADER_BYTES = 18,
    TGA_PALETTE = 1,
    TGA_GREY = 3,
    TGA_HAS_RUNS = 8,
    TGA_RIGHT_TO_LEFT = 0x10,
    TGA_TOP_TO_BOTTOM = 0x20,
    EXIF_MIRRORED = 2,
    EXIF_UPSIDE_DOWN = 4
};

/* A TGA file has no signature, so it is known by a header that makes sense. */
static bool is_tga(const decoder *d) {
    if (d->size < TGA_HEADER_BYTES) {
        return false;
    }
    int kind = d->bytes[2] & ~TGA_HAS_RUNS, bits = d->bytes[16];
    return d->bytes[1] <= 1 && kind >= TGA_PALETTE && kind <= TGA_GREY &&
           (bits == 15 || (bits && bits <= 32 && bits % 8 == 0));
}

static bool tga_is_whole(const decoder *d) {
    const uint8_t *header = d->bytes;
    uint64_t texel_bytes = (header[16] + 7u) / 8, left = little_endian(header + 12, 2) * little_endian(header + 14, 2);
    uint64_t palette_bytes = header[1] * little_endian(header + 5, 2) * ((header[7] + 7u) / 8);
    uint64_t at = TGA_HEADER_BYTES + header[0] + palette_bytes;
    if (!(header[2] & TGA_HAS_RUNS)) {
        return texture_has_range(d, at, left * texel_bytes);
    }
    // A packet has a count, and then one texel to repeat if the top bit is set, or else that many texels.
    while (left && at < d->size) {
        uint8_t packet = d->bytes[at];
        uint64_t count = (packet & 127u) + 1;
        at += 1 + texel_bytes * (packet & 128 ? 1 : count);
        left -= count < left ? count : left;
    }
    return !left && at <= d->size;
}

static bool bmp_is_whole(const decoder *d) {
    enum {
        AT_START = 10,
        AT_HEADER_SIZE = 14,
        OLD_HEADER_SIZE = 12
    };
    size_t at_bits = d->size >= 18 && texture_word(d, AT_HEADER_SIZE) == OLD_HEADER_SIZE ? 24 : 28;
    if (!texture_has_range(d, at_bits, 2)) {
        return false;
    }
    uint64_t row = (d->image.width * little_endian(d->bytes + at_bits, 2) + 7) / 8, pitch = (row + 3) / 4 * 4;
    return texture_has_range(d, texture_word(d, AT_START), pitch * (d->image.height - 1) + row);
}

static bool read_header(decoder *d) {
    bool bmp = texture_starts_with(d, "BM"), tga = is_tga(d);
    if (texture_starts_with(d, "\x89PNG") || texture_starts_with(d, "\xFF\xD8") || texture_starts_with(d, "#?R")) {
        const char *fault = check_picture_file(d->bytes, d->size);
        if (fault) {
            return texture_fail(&d->error, TUFF_ERROR_FILE, "%s", fault);
        }
    } else if (!bmp && !tga) {
        return texture_fail(&d->error, TUFF_ERROR_FILE, "it is not a PNG, JPEG, HDR, TGA, BMP, KTX2 or DDS file");
    }
    int size = (int)d->size, width, height, channels;
    if (!stbi_info_from_memory(d->bytes, size, &width, &height, &channels)) {
        return texture_fail(&d->error, TUFF_ERROR_FILE,
                            "its header is damaged, states too large a size, or is of a kind that is not supported");
    }
    // A BMP file whose first row is the top one has a negative height.
    d->image = (tuff_image_desc){.format = VK_FORMAT_R8G8B8A8_SRGB,
                                 .width = (uint32_t)width,
                                 .height = (uint32_t)llabs(height),
                                 .depth = 1,
                                 .mips = 1,
                                 .layers = 1,
                                 .type = TUFF_IMAGE_2D};
    if (stbi_is_hdr_from_memory(d->bytes, size)) {
        d->image.format = VK_FORMAT_R32G32B32A32_SFLOAT;
    } else if (stbi_is_16_bit_from_memory(d->bytes, size)) {
        d->image.format = VK_FORMAT_R16G16B16A16_UNORM;
    }
    if (!texture_check_shape(d)) {
        return false;
    }
    if ((bmp && !bmp_is_whole(d)) || (tga && !tga_is_whole(d))) {
        return texture_fail(&d->error, TUFF_ERROR_FILE, "this %s file is cut short", bmp ? "BMP" : "TGA");
    }
    return true;
}

/* Vulkan has no sRGB format of 16 bits, so such colours are made linear here. */
static void make_linear(uint16_t *samples, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (i % 4 != 3) {
            float stored = (float)samples[i] / 65535;
            float linear = stored <= 0.04045f ? stored / 12.92f : powf((stored + 0.055f) / 1.055f, 2.4f);
            samples[i] = (uint16_t)lrintf(linear * 65535);
        }
    }
}

/* The program may share this copy of stb_image, and have told it to flip what it loads. That setting cannot be read, so
 * a picture of two rows is loaded to find it out. */
static bool stb_flips_loads(void) {
    static const uint8_t black_over_white[] = {
        [2] = TGA_GREY, [12] = 1, [14] = 2, [16] = 8, [17] = TGA_TOP_TO_BOTTOM, [TGA_HEADER_BYTES + 1] = 255};
    int width, height, channels;
    uint8_t *rows = stbi_load_from_memory(black_over_white, sizeof black_over_white, &width, &height, &channels, 1);
    bool flips = rows && rows[0];
    stbi_image_free(rows);
    return flips;
}

bool texture_read_picture(decoder *d) {
    if (!read_header(d)) {
        return false;
    }
    int size = (int)d->size, width, height, channels;
    void *samples;
    if (d->image.format == VK_FORMAT_R32G32B32A32_SFLOAT) {
        samples = stbi_loadf_from_memory(d->bytes, size, &width, &height, &channels, 4);
    } else if (d->image.format == VK_FORMAT_R16G16B16A16_UNORM) {
        samples = stbi_load_16_from_memory(d->bytes, size, &width, &height, &channels, 4);
    } else {
        samples = stbi_load_from_memory(d->bytes, size, &width, &height, &channels, 4);
    }
    if (!samples) {
        const char *reason = stbi_failure_reason();
        return texture_fail(&d->error, TUFF_ERROR_FILE, "it cannot be decoded: %s", reason ? reason : "it is damaged");
    }
    if ((uint32_t)width != d->image.width || (uint32_t)height != d->image.height) {
        texture_fail(&d->error, TUFF_ERROR_FILE, "it is damaged: it states two sizes");
    } else if (texture_allocate(d)) {
        if (d->image.format == VK_FORMAT_R16G16B16A16_UNORM && d->options.color != TUFF_TEXTURE_LINEAR) {
            make_linear(samples, d->image.data_size / 2);
        }
        memcpy(d->texels, samples, d->image.data_size);
    }
    stbi_image_free(samples);
    d->channels = (uint32_t)channels;
    d->wants_mips = true;
    if (!d->texels || (stb_flips_loads() && !texture_turn(d, EXIF_UPSIDE_DOWN))) {
        return false;
    }
    if (is_tga(d) && (d->bytes[17] & TGA_RIGHT_TO_LEFT)) { // stb_image heeds only the order of the rows
        return texture_turn(d, EXIF_MIRRORED);
    }
    return d->options.ignore_exif || texture_apply_exif(d);
}
