/* DDS, with or without the DX10 header. It stores each layer with all its mips, where Tuff wants each mip whole. */
#include "decode.h"

#include <string.h>

/* Offsets in the file. */
enum {
    AT_HEIGHT = 12,
    AT_WIDTH = 16,
    AT_DEPTH = 24,
    AT_MIPS = 28,
    AT_PIXEL_FLAGS = 80,
    AT_CODE = 84,
    AT_BITS = 88,
    AT_MASKS = 92,
    AT_CAPS2 = 112,
    HEADER_BYTES = 128,
    AT_DXGI_FORMAT = 128,
    AT_DIMENSION = 132,
    AT_MISC_FLAGS = 136,
    AT_LAYERS = 140,
    DX10_HEADER_BYTES = 148
};

enum {
    PIXEL_HAS_ALPHA = 0x1,
    PIXEL_ALPHA_ONLY = 0x2,
    PIXEL_HAS_CODE = 0x4,
    PIXEL_RGB = 0x40,
    PIXEL_LUMINANCE = 0x20000,
    PIXEL_SIGNED = 0x80000,
    CAPS2_CUBE = 0x200,
    CAPS2_ALL_FACES = 0xFC00,
    CAPS2_VOLUME = 0x200000,
    MISC_CUBE = 0x4,
    DIMENSION_1D = 2,
    DIMENSION_3D = 4
};

#define CODE(a, b, c, d) ((uint32_t)(a) | (uint32_t)(b) << 8 | (uint32_t)(c) << 16 | (uint32_t)(d) << 24)
#define F(name) VK_FORMAT_##name

/* By DXGI_FORMAT. Some tools write the typeless form of a format, which is read as UNORM. */
// clang-format off
static const VkFormat dxgi_formats[] = {
    [2] = F(R32G32B32A32_SFLOAT), F(R32G32B32A32_UINT), F(R32G32B32A32_SINT),
    [6] = F(R32G32B32_SFLOAT), F(R32G32B32_UINT), F(R32G32B32_SINT),
    [10] = F(R16G16B16A16_SFLOAT), F(R16G16B16A16_UNORM), F(R16G16B16A16_UINT), F(R16G16B16A16_SNORM),
           F(R16G16B16A16_SINT),
    [16] = F(R32G32_SFLOAT), F(R32G32_UINT), F(R32G32_SINT),
    [24] = F(A2B10G10R10_UNORM_PACK32), F(A2B10G10R10_UINT_PACK32), F(B10G11R11_UFLOAT_PACK32),
    [27] = F(R8G8B8A8_UNORM), F(R8G8B8A8_UNORM), F(R8G8B8A8_SRGB), F(R8G8B8A8_UINT), F(R8G8B8A8_SNORM), F(R8G8B8A8_SINT),
    [34] = F(R16G16_SFLOAT), F(R16G16_UNORM), F(R16G16_UINT), F(R16G16_SNORM), F(R16G16_SINT),
    [40] = F(D32_SFLOAT), F(R32_SFLOAT), F(R32_UINT), F(R32_SINT),
    [49] = F(R8G8_UNORM), F(R8G8_UINT), F(R8G8_SNORM), F(R8G8_SINT),
    [54] = F(R16_SFLOAT), F(D16_UNORM), F(R16_UNORM), F(R16_UINT), F(R16_SNORM), F(R16_SINT),
    [61] = F(R8_UNORM), F(R8_UINT), F(R8_SNORM), F(R8_SINT),
    [67] = F(E5B9G9R9_UFLOAT_PACK32),
    [70] = F(BC1_RGBA_UNORM_BLOCK), F(BC1_RGBA_UNORM_BLOCK), F(BC1_RGBA_SRGB_BLOCK),
    [73] = F(BC2_UNORM_BLOCK), F(BC2_UNORM_BLOCK), F(BC2_SRGB_BLOCK),
    [76] = F(BC3_UNORM_BLOCK), F(BC3_UNORM_BLOCK), F(BC3_SRGB_BLOCK),
    [79] = F(BC4_UNORM_BLOCK), F(BC4_UNORM_BLOCK), F(BC4_SNORM_BLOCK),
    [82] = F(BC5_UNORM_BLOCK), F(BC5_UNORM_BLOCK), F(BC5_SNORM_BLOCK),
    [85] = F(R5G6B5_UNORM_PACK16), F(A1R5G5B5_UNORM_PACK16), F(B8G8R8A8_UNORM),
    [90] = F(B8G8R8A8_UNORM), F(B8G8R8A8_SRGB),
    [95] = F(BC6H_UFLOAT_BLOCK), F(BC6H_SFLOAT_BLOCK),
    [97] = F(BC7_UNORM_BLOCK), F(BC7_UNORM_BLOCK), F(BC7_SRGB_BLOCK),
};
// clang-format on

/* The older header names a format by four letters, or by its number in Direct3D 9. */
static const struct {
    uint32_t code;
    VkFormat format;
} coded_formats[] = {
    {CODE('D', 'X', 'T', '1'), F(BC1_RGBA_UNORM_BLOCK)},
    {CODE('D', 'X', 'T', '2'), F(BC2_UNORM_BLOCK)},
    {CODE('D', 'X', 'T', '3'), F(BC2_UNORM_BLOCK)},
    {CODE('D', 'X', 'T', '4'), F(BC3_UNORM_BLOCK)},
    {CODE('D', 'X', 'T', '5'), F(BC3_UNORM_BLOCK)},
    {CODE('A', 'T', 'I', '1'), F(BC4_UNORM_BLOCK)},
    {CODE('B', 'C', '4', 'U'), F(BC4_UNORM_BLOCK)},
    {CODE('B', 'C', '4', 'S'), F(BC4_SNORM_BLOCK)},
    {CODE('A', 'T', 'I', '2'), F(BC5_UNORM_BLOCK)},
    {CODE('B', 'C', '5', 'U'), F(BC5_UNORM_BLOCK)},
    {CODE('B', 'C', '5', 'S'), F(BC5_SNORM_BLOCK)},
    {36, F(R16G16B16A16_UNORM)},
    {110, F(R16G16B16A16_SNORM)},
    {111, F(R16_SFLOAT)},
    {112, F(R16G16_SFLOAT)},
    {113, F(R16G16B16A16_SFLOAT)},
    {114, F(R32_SFLOAT)},
    {115, F(R32G32_SFLOAT)},
    {116, F(R32G32B32A32_SFLOAT)},
};

/* Or it gives the bits of each channel. These are the layouts that 8-bit UNORM channels cannot hold. */
static const struct {
    bool is_signed;
    uint32_t bits, red, green;
    VkFormat format;
} masked_formats[] = {
    {false, 16, 0xFFFF, 0, F(R16_UNORM)},
    {false, 32, 0xFFFF, 0xFFFF0000, F(R16G16_UNORM)},
    {false, 32, 0x3FF, 0xFFC00, F(A2B10G10R10_UNORM_PACK32)},
    {false, 32, 0x3FF00000, 0xFFC00, F(A2R10G10B10_UNORM_PACK32)},
    {true, 16, 0xFF, 0xFF00, F(R8G8_SNORM)},
    {true, 32, 0xFF, 0xFF00, F(R8G8B8A8_SNORM)},
    {true, 32, 0xFFFF, 0xFFFF0000, F(R16G16_SNORM)},
};

/* How to turn texels into R8G8B8A8, for layouts such as luminance that Vulkan lacks. With no `bytes` they are copied.
 */
typedef struct unpacking {
    uint32_t bytes;
    uint32_t masks[4];
} unpacking;

static bool read_dxgi_format(decoder *d, unpacking *unpack) {
    static const struct {
        uint32_t number;
        VkFormat format;
        unpacking unpack;
    } unpacked[] = {
        {65, F(R8G8B8A8_UNORM), {1, {0, 0, 0, 0xFF}}},             // A8
        {88, F(R8G8B8A8_UNORM), {4, {0xFF0000, 0xFF00, 0xFF, 0}}}, // B8G8R8X8
        {93, F(R8G8B8A8_SRGB), {4, {0xFF0000, 0xFF00, 0xFF, 0}}},  // B8G8R8X8
        {115, F(R8G8B8A8_UNORM), {2, {0xF00, 0xF0, 0xF, 0xF000}}}, // B4G4R4A4
    };
    uint32_t number = texture_word(d, AT_DXGI_FORMAT);
    if (number < sizeof dxgi_formats / sizeof *dxgi_formats) {
        d->image.format = dxgi_formats[number];
    }
    for (size_t i = 0; i < sizeof unpacked / sizeof *unpacked; i++) {
        if (unpacked[i].number == number) {
            d->image.format = unpacked[i].format;
            *unpack = unpacked[i].unpack;
        }
    }
    if (!d->image.format) {
        return texture_fail(&d->error, TUFF_ERROR_FORMAT, "its format is DXGI_FORMAT %u, which is not supported",
                            number);
    }
    return true;
}

static bool read_coded_format(decoder *d) {
    uint32_t code = texture_word(d, AT_CODE);
    for (size_t i = 0; i < sizeof coded_formats / sizeof *coded_formats; i++) {
        if (coded_formats[i].code == code) {
            d->image.format = coded_formats[i].format;
            return true;
        }
    }
    char letters[5] = {0};
    for (size_t i = 0; i < 4; i++) {
        uint8_t letter = d->bytes[AT_CODE + i];
        letters[i] = letter >= ' ' && letter <= '~' ? (char)letter : '?';
    }
    return texture_fail(&d->error, TUFF_ERROR_FORMAT, "its format has the code \"%s\" (%u), which is not supported",
                        letters, code);
}

static bool read_masked_format(decoder *d, unpacking *unpack) {
    uint32_t flags = texture_word(d, AT_PIXEL_FLAGS), bits = texture_word(d, AT_BITS);
    uint32_t red = texture_word(d, AT_MASKS), green = texture_word(d, AT_MASKS + 4);
    bool is_signed = (flags & PIXEL_SIGNED) != 0;
    for (size_t i = 0; i < sizeof masked_formats / sizeof *masked_formats; i++) {
        if (masked_formats[i].is_signed == is_signed && masked_formats[i].bits == bits &&
            masked_formats[i].red == red && masked_formats[i].green == green) {
            d->image.format = masked_formats[i].format;
            return true;
        }
    }
    if (!(flags & (PIXEL_RGB | PIXEL_LUMINANCE | PIXEL_ALPHA_ONLY)) || !bits || bits > 32 || bits % 8) {
        return texture_fail(&d->error, TUFF_ERROR_FORMAT,
                            "its format, of %u bits with the flags 0x%X, is not supported", bits, flags);
    }
    *unpack = (unpacking){bits / 8, {red, green, texture_word(d, AT_MASKS + 8), 0}};
    if (flags & (PIXEL_HAS_ALPHA | PIXEL_ALPHA_ONLY)) {
        unpack->masks[3] = texture_word(d, AT_MASKS + 12);
    }
    if (flags & PIXEL_LUMINANCE) {
        // Some writers state masks that lie outside the texel. They mean a byte of luminance, then one of alpha.
        if ((uint64_t)(red | unpack->masks[3]) >> bits) {
            unpack->masks[0] = 0xFF;
            unpack->masks[3] = bits == 16 ? 0xFF00 : 0;
        }
        unpack->masks[1] = unpack->masks[2] = unpack->masks[0];
    }
    d->image.format = F(R8G8B8A8_UNORM);
    return true;
}

static bool read_shape(decoder *d, bool dx10) {
    tuff_image_desc *image = &d->image;
    uint32_t caps = texture_word(d, AT_CAPS2), dimension = dx10 ? texture_word(d, AT_DIMENSION) : 0;
    image->width = texture_word(d, AT_WIDTH);
    image->height = texture_word(d, AT_HEIGHT);
    image->depth = 1;
    image->mips = at_least_one(texture_word(d, AT_MIPS));
    image->layers = dx10 ? at_least_one(texture_word(d, AT_LAYERS)) : 1;
    image->type = TUFF_IMAGE_2D;
    if (dx10 ? texture_word(d, AT_MISC_FLAGS) & MISC_CUBE : caps & CAPS2_CUBE) {
        if (!dx10 && (caps & CAPS2_ALL_FACES) != CAPS2_ALL_FACES) {
            return texture_fail(&d->error, TUFF_ERROR_UNSUPPORTED, "its cube lacks some of the six faces");
        }
        image->type = TUFF_IMAGE_CUBE;
        if (image->layers <= TEXTURE_MAX_LAYERS) {
            image->layers *= 6;
        }
    } else if (dimension == DIMENSION_3D || (!dx10 && (caps & CAPS2_VOLUME))) {
        image->type = TUFF_IMAGE_3D;
        image->depth = texture_word(d, AT_DEPTH);
    } else if (dimension == DIMENSION_1D && image->height <= 1) {
        image->type = TUFF_IMAGE_1D;
        image->height = 1;
    }
    return texture_check_shape(d);
}

static void unpack_texels(const unpacking *unpack, const uint8_t *from, uint8_t *to, size_t count) {
    for (size_t i = 0; i < count; i++) {
        uint64_t texel = little_endian(from + i * unpack->bytes, unpack->bytes);
        for (size_t channel = 0; channel < 4; channel++) {
            uint64_t mask = unpack->masks[channel];
            if (mask) {
                to[4 * i + channel] = (uint8_t)(((texel & mask) * 255 + mask / 2) / mask);
            } else {
                to[4 * i + channel] = channel == 3 ? 255 : 0;
            }
        }
    }
}

static void copy_texels(decoder *d, const unpacking *unpack, const uint8_t *from) {
    for (uint32_t layer = 0; layer < d->image.layers; layer++) {
        uint8_t *mip_start = d->texels;
        for (uint32_t mip = 0; mip < d->image.mips; mip++) {
            size_t size = texture_layer_bytes(&d->image, mip);
            if (unpack->bytes) {
                unpack_texels(unpack, from, mip_start + layer * size, size / 4);
                from += size / 4 * unpack->bytes;
            } else {
                memcpy(mip_start + layer * size, from, size);
                from += size;
            }
            mip_start += size * d->image.layers;
        }
    }
}

bool texture_read_dds(decoder *d) {
    bool has_code = d->size >= HEADER_BYTES && (texture_word(d, AT_PIXEL_FLAGS) & PIXEL_HAS_CODE);
    bool dx10 = has_code && texture_word(d, AT_CODE) == CODE('D', 'X', '1', '0');
    size_t start = dx10 ? DX10_HEADER_BYTES : HEADER_BYTES;
    if (d->size < start) {
        return texture_fail(&d->error, TUFF_ERROR_FILE, "this DDS file is cut short in its header");
    }
    unpacking unpack = {0};
    bool known;
    if (dx10) {
        known = read_dxgi_format(d, &unpack);
    } else if (has_code) {
        known = read_coded_format(d);
    } else {
        known = read_masked_format(d, &unpack);
    }
    if (!known || !read_shape(d, dx10)) {
        return false;
    }
    size_t stored = unpack.bytes ? d->image.data_size / 4 * unpack.bytes : d->image.data_size;
    if (!texture_has_range(d, start, stored)) {
        return texture_fail(&d->error, TUFF_ERROR_FILE, "this DDS file is cut short: it has %u of its %u bytes",
                            (unsigned)d->size, (unsigned)(start + stored));
    }
    if (!texture_allocate(d)) {
        return false;
    }
    copy_texels(d, &unpack, d->bytes + start);
    return true;
}
