#include "model/format.h"

#include <stdlib.h>
#include <tuff/resource.h>

/* Vulkan numbers its core formats in three runs, and the table has them in that order. */
enum {
    FIRST_HDR_ROW = LAST_OLD_ROW + 1,
    HDR_ROWS = VK_FORMAT_ASTC_12x12_SFLOAT_BLOCK - VK_FORMAT_ASTC_4x4_SFLOAT_BLOCK + 1,
    FIRST_4444_ROW = FIRST_HDR_ROW + HDR_ROWS,
    ROW_COUNT = FIRST_4444_ROW + 2
};

#define ASPECTS_DEPTH VK_IMAGE_ASPECT_DEPTH_BIT
#define ASPECTS_STENCIL VK_IMAGE_ASPECT_STENCIL_BIT
#define ASPECTS_BOTH (ASPECTS_DEPTH | ASPECTS_STENCIL)
#define KIND_FLOAT NUMERIC_FLOAT, false
#define KIND_SRGB NUMERIC_FLOAT, true
#define KIND_SINT NUMERIC_SINT, false
#define KIND_UINT NUMERIC_UINT, false
#define ROW(name, bytes, width, height, components, aspects, kind) \
    {#name, VK_FORMAT_##name, bytes, width, height, components, aspects, KIND_##kind}
#define BLOCK(name, bytes, width, height, components, kind) \
    ROW(name, bytes, width, height, components, VK_IMAGE_ASPECT_COLOR_BIT, kind)
#define TEXEL(name, bytes, components, kind) BLOCK(name, bytes, 1, 1, components, kind)

const format_info format_table[] = {
    {"UNDEFINED"},
    TEXEL(R4G4_UNORM_PACK8, 1, 2, FLOAT),
    TEXEL(R4G4B4A4_UNORM_PACK16, 2, 4, FLOAT),
    TEXEL(B4G4R4A4_UNORM_PACK16, 2, 4, FLOAT),
    TEXEL(R5G6B5_UNORM_PACK16, 2, 3, FLOAT),
    TEXEL(B5G6R5_UNORM_PACK16, 2, 3, FLOAT),
    TEXEL(R5G5B5A1_UNORM_PACK16, 2, 4, FLOAT),
    TEXEL(B5G5R5A1_UNORM_PACK16, 2, 4, FLOAT),
    TEXEL(A1R5G5B5_UNORM_PACK16, 2, 4, FLOAT),
    TEXEL(R8_UNORM, 1, 1, FLOAT),
    TEXEL(R8_SNORM, 1, 1, FLOAT),
    TEXEL(R8_USCALED, 1, 1, FLOAT),
    TEXEL(R8_SSCALED, 1, 1, FLOAT),
    TEXEL(R8_UINT, 1, 1, UINT),
    TEXEL(R8_SINT, 1, 1, SINT),
    TEXEL(R8_SRGB, 1, 1, SRGB),
    TEXEL(R8G8_UNORM, 2, 2, FLOAT),
    TEXEL(R8G8_SNORM, 2, 2, FLOAT),
    TEXEL(R8G8_USCALED, 2, 2, FLOAT),
    TEXEL(R8G8_SSCALED, 2, 2, FLOAT),
    TEXEL(R8G8_UINT, 2, 2, UINT),
    TEXEL(R8G8_SINT, 2, 2, SINT),
    TEXEL(R8G8_SRGB, 2, 2, SRGB),
    TEXEL(R8G8B8_UNORM, 3, 3, FLOAT),
    TEXEL(R8G8B8_SNORM, 3, 3, FLOAT),
    TEXEL(R8G8B8_USCALED, 3, 3, FLOAT),
    TEXEL(R8G8B8_SSCALED, 3, 3, FLOAT),
    TEXEL(R8G8B8_UINT, 3, 3, UINT),
    TEXEL(R8G8B8_SINT, 3, 3, SINT),
    TEXEL(R8G8B8_SRGB, 3, 3, SRGB),
    TEXEL(B8G8R8_UNORM, 3, 3, FLOAT),
    TEXEL(B8G8R8_SNORM, 3, 3, FLOAT),
    TEXEL(B8G8R8_USCALED, 3, 3, FLOAT),
    TEXEL(B8G8R8_SSCALED, 3, 3, FLOAT),
    TEXEL(B8G8R8_UINT, 3, 3, UINT),
    TEXEL(B8G8R8_SINT, 3, 3, SINT),
    TEXEL(B8G8R8_SRGB, 3, 3, SRGB),
    TEXEL(R8G8B8A8_UNORM, 4, 4, FLOAT),
    TEXEL(R8G8B8A8_SNORM, 4, 4, FLOAT),
    TEXEL(R8G8B8A8_USCALED, 4, 4, FLOAT),
    TEXEL(R8G8B8A8_SSCALED, 4, 4, FLOAT),
    TEXEL(R8G8B8A8_UINT, 4, 4, UINT),
    TEXEL(R8G8B8A8_SINT, 4, 4, SINT),
    TEXEL(R8G8B8A8_SRGB, 4, 4, SRGB),
    TEXEL(B8G8R8A8_UNORM, 4, 4, FLOAT),
    TEXEL(B8G8R8A8_SNORM, 4, 4, FLOAT),
    TEXEL(B8G8R8A8_USCALED, 4, 4, FLOAT),
    TEXEL(B8G8R8A8_SSCALED, 4, 4, FLOAT),
    TEXEL(B8G8R8A8_UINT, 4, 4, UINT),
    TEXEL(B8G8R8A8_SINT, 4, 4, SINT),
    TEXEL(B8G8R8A8_SRGB, 4, 4, SRGB),
    TEXEL(A8B8G8R8_UNORM_PACK32, 4, 4, FLOAT),
    TEXEL(A8B8G8R8_SNORM_PACK32, 4, 4, FLOAT),
    TEXEL(A8B8G8R8_USCALED_PACK32, 4, 4, FLOAT),
    TEXEL(A8B8G8R8_SSCALED_PACK32, 4, 4, FLOAT),
    TEXEL(A8B8G8R8_UINT_PACK32, 4, 4, UINT),
    TEXEL(A8B8G8R8_SINT_PACK32, 4, 4, SINT),
    TEXEL(A8B8G8R8_SRGB_PACK32, 4, 4, SRGB),
    TEXEL(A2R10G10B10_UNORM_PACK32, 4, 4, FLOAT),
    TEXEL(A2R10G10B10_SNORM_PACK32, 4, 4, FLOAT),
    TEXEL(A2R10G10B10_USCALED_PACK32, 4, 4, FLOAT),
    TEXEL(A2R10G10B10_SSCALED_PACK32, 4, 4, FLOAT),
    TEXEL(A2R10G10B10_UINT_PACK32, 4, 4, UINT),
    TEXEL(A2R10G10B10_SINT_PACK32, 4, 4, SINT),
    TEXEL(A2B10G10R10_UNORM_PACK32, 4, 4, FLOAT),
    TEXEL(A2B10G10R10_SNORM_PACK32, 4, 4, FLOAT),
    TEXEL(A2B10G10R10_USCALED_PACK32, 4, 4, FLOAT),
    TEXEL(A2B10G10R10_SSCALED_PACK32, 4, 4, FLOAT),
    TEXEL(A2B10G10R10_UINT_PACK32, 4, 4, UINT),
    TEXEL(A2B10G10R10_SINT_PACK32, 4, 4, SINT),
    TEXEL(R16_UNORM, 2, 1, FLOAT),
    TEXEL(R16_SNORM, 2, 1, FLOAT),
    TEXEL(R16_USCALED, 2, 1, FLOAT),
    TEXEL(R16_SSCALED, 2, 1, FLOAT),
    TEXEL(R16_UINT, 2, 1, UINT),
    TEXEL(R16_SINT, 2, 1, SINT),
    TEXEL(R16_SFLOAT, 2, 1, FLOAT),
    TEXEL(R16G16_UNORM, 4, 2, FLOAT),
    TEXEL(R16G16_SNORM, 4, 2, FLOAT),
    TEXEL(R16G16_USCALED, 4, 2, FLOAT),
    TEXEL(R16G16_SSCALED, 4, 2, FLOAT),
    TEXEL(R16G16_UINT, 4, 2, UINT),
    TEXEL(R16G16_SINT, 4, 2, SINT),
    TEXEL(R16G16_SFLOAT, 4, 2, FLOAT),
    TEXEL(R16G16B16_UNORM, 6, 3, FLOAT),
    TEXEL(R16G16B16_SNORM, 6, 3, FLOAT),
    TEXEL(R16G16B16_USCALED, 6, 3, FLOAT),
    TEXEL(R16G16B16_SSCALED, 6, 3, FLOAT),
    TEXEL(R16G16B16_UINT, 6, 3, UINT),
    TEXEL(R16G16B16_SINT, 6, 3, SINT),
    TEXEL(R16G16B16_SFLOAT, 6, 3, FLOAT),
    TEXEL(R16G16B16A16_UNORM, 8, 4, FLOAT),
    TEXEL(R16G16B16A16_SNORM, 8, 4, FLOAT),
    TEXEL(R16G16B16A16_USCALED, 8, 4, FLOAT),
    TEXEL(R16G16B16A16_SSCALED, 8, 4, FLOAT),
    TEXEL(R16G16B16A16_UINT, 8, 4, UINT),
    TEXEL(R16G16B16A16_SINT, 8, 4, SINT),
    TEXEL(R16G16B16A16_SFLOAT, 8, 4, FLOAT),
    TEXEL(R32_UINT, 4, 1, UINT),
    TEXEL(R32_SINT, 4, 1, SINT),
    TEXEL(R32_SFLOAT, 4, 1, FLOAT),
    TEXEL(R32G32_UINT, 8, 2, UINT),
    TEXEL(R32G32_SINT, 8, 2, SINT),
    TEXEL(R32G32_SFLOAT, 8, 2, FLOAT),
    TEXEL(R32G32B32_UINT, 12, 3, UINT),
    TEXEL(R32G32B32_SINT, 12, 3, SINT),
    TEXEL(R32G32B32_SFLOAT, 12, 3, FLOAT),
    TEXEL(R32G32B32A32_UINT, 16, 4, UINT),
    TEXEL(R32G32B32A32_SINT, 16, 4, SINT),
    TEXEL(R32G32B32A32_SFLOAT, 16, 4, FLOAT),
    TEXEL(R64_UINT, 8, 1, UINT),
    TEXEL(R64_SINT, 8, 1, SINT),
    TEXEL(R64_SFLOAT, 8, 1, FLOAT),
    TEXEL(R64G64_UINT, 16, 2, UINT),
    TEXEL(R64G64_SINT, 16, 2, SINT),
    TEXEL(R64G64_SFLOAT, 16, 2, FLOAT),
    TEXEL(R64G64B64_UINT, 24, 3, UINT),
    TEXEL(R64G64B64_SINT, 24, 3, SINT),
    TEXEL(R64G64B64_SFLOAT, 24, 3, FLOAT),
    TEXEL(R64G64B64A64_UINT, 32, 4, UINT),
    TEXEL(R64G64B64A64_SINT, 32, 4, SINT),
    TEXEL(R64G64B64A64_SFLOAT, 32, 4, FLOAT),
    TEXEL(B10G11R11_UFLOAT_PACK32, 4, 3, FLOAT),
    TEXEL(E5B9G9R9_UFLOAT_PACK32, 4, 3, FLOAT),
    ROW(D16_UNORM, 2, 1, 1, 1, ASPECTS_DEPTH, FLOAT),
    ROW(X8_D24_UNORM_PACK32, 4, 1, 1, 1, ASPECTS_DEPTH, FLOAT),
    ROW(D32_SFLOAT, 4, 1, 1, 1, ASPECTS_DEPTH, FLOAT),
    ROW(S8_UINT, 1, 1, 1, 1, ASPECTS_STENCIL, UINT),
    ROW(D16_UNORM_S8_UINT, 2, 1, 1, 2, ASPECTS_BOTH, FLOAT),
    ROW(D24_UNORM_S8_UINT, 4, 1, 1, 2, ASPECTS_BOTH, FLOAT),
    ROW(D32_SFLOAT_S8_UINT, 4, 1, 1, 2, ASPECTS_BOTH, FLOAT),
    BLOCK(BC1_RGB_UNORM_BLOCK, 8, 4, 4, 3, FLOAT),
    BLOCK(BC1_RGB_SRGB_BLOCK, 8, 4, 4, 3, SRGB),
    BLOCK(BC1_RGBA_UNORM_BLOCK, 8, 4, 4, 4, FLOAT),
    BLOCK(BC1_RGBA_SRGB_BLOCK, 8, 4, 4, 4, SRGB),
    BLOCK(BC2_UNORM_BLOCK, 16, 4, 4, 4, FLOAT),
    BLOCK(BC2_SRGB_BLOCK, 16, 4, 4, 4, SRGB),
    BLOCK(BC3_UNORM_BLOCK, 16, 4, 4, 4, FLOAT),
    BLOCK(BC3_SRGB_BLOCK, 16, 4, 4, 4, SRGB),
    BLOCK(BC4_UNORM_BLOCK, 8, 4, 4, 1, FLOAT),
    BLOCK(BC4_SNORM_BLOCK, 8, 4, 4, 1, FLOAT),
    BLOCK(BC5_UNORM_BLOCK, 16, 4, 4, 2, FLOAT),
    BLOCK(BC5_SNORM_BLOCK, 16, 4, 4, 2, FLOAT),
    BLOCK(BC6H_UFLOAT_BLOCK, 16, 4, 4, 3, FLOAT),
    BLOCK(BC6H_SFLOAT_BLOCK, 16, 4, 4, 3, FLOAT),
    BLOCK(BC7_UNORM_BLOCK, 16, 4, 4, 4, FLOAT),
    BLOCK(BC7_SRGB_BLOCK, 16, 4, 4, 4, SRGB),
    BLOCK(ETC2_R8G8B8_UNORM_BLOCK, 8, 4, 4, 3, FLOAT),
    BLOCK(ETC2_R8G8B8_SRGB_BLOCK, 8, 4, 4, 3, SRGB),
    BLOCK(ETC2_R8G8B8A1_UNORM_BLOCK, 8, 4, 4, 4, FLOAT),
    BLOCK(ETC2_R8G8B8A1_SRGB_BLOCK, 8, 4, 4, 4, SRGB),
    BLOCK(ETC2_R8G8B8A8_UNORM_BLOCK, 16, 4, 4, 4, FLOAT),
    BLOCK(ETC2_R8G8B8A8_SRGB_BLOCK, 16, 4, 4, 4, SRGB),
    BLOCK(EAC_R11_UNORM_BLOCK, 8, 4, 4, 1, FLOAT),
    BLOCK(EAC_R11_SNORM_BLOCK, 8, 4, 4, 1, FLOAT),
    BLOCK(EAC_R11G11_UNORM_BLOCK, 16, 4, 4, 2, FLOAT),
    BLOCK(EAC_R11G11_SNORM_BLOCK, 16, 4, 4, 2, FLOAT),
    BLOCK(ASTC_4x4_UNORM_BLOCK, 16, 4, 4, 4, FLOAT),
    BLOCK(ASTC_4x4_SRGB_BLOCK, 16, 4, 4, 4, SRGB),
    BLOCK(ASTC_5x4_UNORM_BLOCK, 16, 5, 4, 4, FLOAT),
    BLOCK(ASTC_5x4_SRGB_BLOCK, 16, 5, 4, 4, SRGB),
    BLOCK(ASTC_5x5_UNORM_BLOCK, 16, 5, 5, 4, FLOAT),
    BLOCK(ASTC_5x5_SRGB_BLOCK, 16, 5, 5, 4, SRGB),
    BLOCK(ASTC_6x5_UNORM_BLOCK, 16, 6, 5, 4, FLOAT),
    BLOCK(ASTC_6x5_SRGB_BLOCK, 16, 6, 5, 4, SRGB),
    BLOCK(ASTC_6x6_UNORM_BLOCK, 16, 6, 6, 4, FLOAT),
    BLOCK(ASTC_6x6_SRGB_BLOCK, 16, 6, 6, 4, SRGB),
    BLOCK(ASTC_8x5_UNORM_BLOCK, 16, 8, 5, 4, FLOAT),
    BLOCK(ASTC_8x5_SRGB_BLOCK, 16, 8, 5, 4, SRGB),
    BLOCK(ASTC_8x6_UNORM_BLOCK, 16, 8, 6, 4, FLOAT),
    BLOCK(ASTC_8x6_SRGB_BLOCK, 16, 8, 6, 4, SRGB),
    BLOCK(ASTC_8x8_UNORM_BLOCK, 16, 8, 8, 4, FLOAT),
    BLOCK(ASTC_8x8_SRGB_BLOCK, 16, 8, 8, 4, SRGB),
    BLOCK(ASTC_10x5_UNORM_BLOCK, 16, 10, 5, 4, FLOAT),
    BLOCK(ASTC_10x5_SRGB_BLOCK, 16, 10, 5, 4, SRGB),
    BLOCK(ASTC_10x6_UNORM_BLOCK, 16, 10, 6, 4, FLOAT),
    BLOCK(ASTC_10x6_SRGB_BLOCK, 16, 10, 6, 4, SRGB),
    BLOCK(ASTC_10x8_UNORM_BLOCK, 16, 10, 8, 4, FLOAT),
    BLOCK(ASTC_10x8_SRGB_BLOCK, 16, 10, 8, 4, SRGB),
    BLOCK(ASTC_10x10_UNORM_BLOCK, 16, 10, 10, 4, FLOAT),
    BLOCK(ASTC_10x10_SRGB_BLOCK, 16, 10, 10, 4, SRGB),
    BLOCK(ASTC_12x10_UNORM_BLOCK, 16, 12, 10, 4, FLOAT),
    BLOCK(ASTC_12x10_SRGB_BLOCK, 16, 12, 10, 4, SRGB),
    BLOCK(ASTC_12x12_UNORM_BLOCK, 16, 12, 12, 4, FLOAT),
    BLOCK(ASTC_12x12_SRGB_BLOCK, 16, 12, 12, 4, SRGB),
    BLOCK(ASTC_4x4_SFLOAT_BLOCK, 16, 4, 4, 4, FLOAT),
    BLOCK(ASTC_5x4_SFLOAT_BLOCK, 16, 5, 4, 4, FLOAT),
    BLOCK(ASTC_5x5_SFLOAT_BLOCK, 16, 5, 5, 4, FLOAT),
    BLOCK(ASTC_6x5_SFLOAT_BLOCK, 16, 6, 5, 4, FLOAT),
    BLOCK(ASTC_6x6_SFLOAT_BLOCK, 16, 6, 6, 4, FLOAT),
    BLOCK(ASTC_8x5_SFLOAT_BLOCK, 16, 8, 5, 4, FLOAT),
    BLOCK(ASTC_8x6_SFLOAT_BLOCK, 16, 8, 6, 4, FLOAT),
    BLOCK(ASTC_8x8_SFLOAT_BLOCK, 16, 8, 8, 4, FLOAT),
    BLOCK(ASTC_10x5_SFLOAT_BLOCK, 16, 10, 5, 4, FLOAT),
    BLOCK(ASTC_10x6_SFLOAT_BLOCK, 16, 10, 6, 4, FLOAT),
    BLOCK(ASTC_10x8_SFLOAT_BLOCK, 16, 10, 8, 4, FLOAT),
    BLOCK(ASTC_10x10_SFLOAT_BLOCK, 16, 10, 10, 4, FLOAT),
    BLOCK(ASTC_12x10_SFLOAT_BLOCK, 16, 12, 10, 4, FLOAT),
    BLOCK(ASTC_12x12_SFLOAT_BLOCK, 16, 12, 12, 4, FLOAT),
    TEXEL(A4R4G4B4_UNORM_PACK16, 2, 4, FLOAT),
    TEXEL(A4B4G4R4_UNORM_PACK16, 2, 4, FLOAT),
};
_Static_assert(COUNT_OF(format_table) == ROW_COUNT && ROW_COUNT <= 256, "a row for each format, numbered by one byte");

uint32_t format_index(VkFormat format) {
    uint32_t number = (uint32_t)format;
    if (LIKELY(number <= LAST_OLD_ROW)) {
        return number;
    }
    if (number - VK_FORMAT_ASTC_4x4_SFLOAT_BLOCK < HDR_ROWS) {
        return FIRST_HDR_ROW + (number - VK_FORMAT_ASTC_4x4_SFLOAT_BLOCK);
    }
    if (number - VK_FORMAT_A4R4G4B4_UNORM_PACK16 < 2) {
        return FIRST_4444_ROW + (number - VK_FORMAT_A4R4G4B4_UNORM_PACK16);
    }
    return 0;
}

VkFormat format_at(uint32_t index) {
    return index < ROW_COUNT ? format_table[index].format : VK_FORMAT_UNDEFINED;
}

const char *format_name(VkFormat format) {
    uint32_t index = format_index(format);
    return index || format == VK_FORMAT_UNDEFINED ? format_table[index].name : "an unknown format";
}

bool format_is_64_bit(VkFormat format) {
    return format >= VK_FORMAT_R64_UINT && format <= VK_FORMAT_R64G64B64A64_SFLOAT;
}

const char *numeric_name(numeric_class numeric) {
    return numeric == NUMERIC_SINT ? "signed integers" : numeric == NUMERIC_UINT ? "unsigned integers" : "floats";
}

/* Each compression scheme has two formats in a row, but ASTC, whose block size alone tells its schemes apart. */
static uint32_t compression_scheme(const format_info *format) {
    return (MIN((uint32_t)format->format, VK_FORMAT_ASTC_4x4_UNORM_BLOCK) - VK_FORMAT_BC1_RGB_UNORM_BLOCK) / 2;
}

bool formats_compatible(const format_info *a, const format_info *b) {
    if (a->aspects != VK_IMAGE_ASPECT_COLOR_BIT || b->aspects != VK_IMAGE_ASPECT_COLOR_BIT) {
        return a == b;
    }
    if (a->block_bytes != b->block_bytes || a->block_width != b->block_width || a->block_height != b->block_height) {
        return false;
    }
    return a->block_width == 1 || compression_scheme(a) == compression_scheme(b);
}

VkFormat format_twin(VkFormat format) {
    // A UNORM format comes first among those with the same channels or blocks, and the sRGB one last.
    const format_info *own = format_find(format);
    if (!own) {
        return VK_FORMAT_UNDEFINED;
    }
    uint32_t index = format_index(format);
    uint32_t distance = own->block_width > 1 ? 1 : VK_FORMAT_R8_SRGB - VK_FORMAT_R8_UNORM;
    if (own->srgb) {
        return format_at(index - distance);
    }
    const format_info *later = format_find(format_at(index + distance));
    return later && later->srgb && formats_compatible(own, later) ? later->format : VK_FORMAT_UNDEFINED;
}

bool format_set_has(format_set set, VkFormat format) {
    for (format_set rest = set; rest; rest >>= 8) {
        if ((rest & 0xFF) == format_index(format)) {
            return true;
        }
    }
    return set == FORMATS_ALL;
}

format_set format_set_add(format_set set, VkFormat format) {
    if (!format_index(format) || format_set_has(set, format)) {
        return set;
    }
    return set >> 56 ? FORMATS_ALL : set << 8 | format_index(format);
}

format_set format_set_join(format_set a, format_set b) {
    if (b == FORMATS_ALL) {
        return FORMATS_ALL;
    }
    for (; b; b >>= 8) {
        a = format_set_add(a, format_at(b & 0xFF));
    }
    return a;
}

format_set format_set_views_of(format_set set, VkFormat own) {
    const format_info *info = format_find(own);
    if (!info || info->aspects != VK_IMAGE_ASPECT_COLOR_BIT) {
        return 0;
    }
    if (set == FORMATS_ALL) {
        return FORMATS_ALL;
    }
    format_set views = 0;
    for (; set; set >>= 8) {
        const format_info *viewed = &format_table[set & 0xFF];
        if (viewed != info && format_can_be_viewed_as(info, viewed)) {
            views = format_set_add(views, viewed->format);
        }
    }
    return views;
}

/* The name of a format that is not compressed begins with its channels, as in A2B10G10R10_UNORM. */
static unsigned long channel_bits(const format_info *format, char channel) {
    const char *found = memchr(format->name, channel, strcspn(format->name, "_"));
    return found ? strtoul(found + 1, NULL, 10) : 0;
}

bool formats_match_in_bits(const format_info *a, const format_info *b) {
    for (const char *channel = "RGBA"; *channel && a->block_width == 1; channel++) {
        if (channel_bits(a, *channel) != channel_bits(b, *channel)) {
            return false;
        }
    }
    return true;
}

tuff_format_info tuff_get_format_info(VkFormat format) {
    const format_info *row = format_find(format);
    if (!row) {
        return (tuff_format_info){0};
    }
    return (tuff_format_info){
        .name = row->name,
        .block_bytes = row->block_bytes,
        .block_width = row->block_width,
        .block_height = row->block_height,
        .components = row->components,
        .aspects = row->aspects,
        .srgb = row->srgb,
        .integer = row->numeric != NUMERIC_FLOAT,
    };
}
