/* The format table. */
#ifndef TUFF_MODEL_FORMAT_H
#define TUFF_MODEL_FORMAT_H

#include "base/base.h"

/* What a shader sees when it reads a format. */
typedef enum numeric_class {
    NUMERIC_FLOAT,
    NUMERIC_SINT,
    NUMERIC_UINT
} numeric_class;

typedef struct format_info {
    const char *name;
    VkFormat format;
    uint8_t block_bytes; /* of the depth aspect, as copied to a buffer, in a depth format. Stencil is always 1 */
    uint8_t block_width, block_height;
    uint8_t components;
    uint8_t aspects;
    uint8_t numeric;
    bool srgb;
} format_info;

/* Up to this format, a row has the number of its format. */
#define LAST_OLD_ROW VK_FORMAT_ASTC_12x12_SRGB_BLOCK

extern const format_info format_table[];

/* A row of the table as a number from 1 to 255, and back. 0 stands for undefined or unknown. */
uint32_t format_index(VkFormat format);
VkFormat format_at(uint32_t index);

/* Returns null for VK_FORMAT_UNDEFINED and for a format that is not in the table. */
static inline const format_info *format_find(VkFormat format) {
    uint32_t index = LIKELY((uint32_t)format <= LAST_OLD_ROW) ? (uint32_t)format : format_index(format);
    return index ? &format_table[index] : NULL;
}

/* Never null. */
const char *format_name(VkFormat format);

bool format_is_64_bit(VkFormat format);

/* "floats", and so on. */
const char *numeric_name(numeric_class numeric);

/* A clear value has 128 bits, and says nothing of compressed blocks. */
static inline bool format_can_be_cleared(const format_info *format) {
    return format->block_width == 1 && format->block_bytes <= 16;
}

/* Whether a view of an image with one format may have the other. */
bool formats_compatible(const format_info *a, const format_info *b);

/* Whether a view has one texel for each block of a compressed image. */
static inline bool format_views_blocks(const format_info *own, const format_info *viewed) {
    return own->block_width > 1 && viewed->block_width == 1 && viewed->aspects == VK_IMAGE_ASPECT_COLOR_BIT &&
           own->block_bytes == viewed->block_bytes;
}

/* Whether an image of one format can be viewed in another in either of those ways. */
static inline bool format_can_be_viewed_as(const format_info *own, const format_info *viewed) {
    return formats_compatible(own, viewed) || format_views_blocks(own, viewed);
}

/* Returns the UNORM form of an sRGB format, or the reverse, or VK_FORMAT_UNDEFINED if there is no other form. */
VkFormat format_twin(VkFormat format);

/* The formats that an image is viewed in: a row of the table in each byte, from the lowest. It is one word so that it
 * can be part of a key. A ninth format turns it into FORMATS_ALL. */
typedef uint64_t format_set;
#define FORMATS_ALL UINT64_MAX

format_set format_set_add(format_set set, VkFormat format);
format_set format_set_join(format_set a, format_set b);
bool format_set_has(format_set set, VkFormat format);

/* Leaves out `own` itself, and the formats that an image of it cannot be viewed in. */
format_set format_set_views_of(format_set set, VkFormat own);

/* Whether each of R, G, B and A has as many bits in one of two compatible formats as in the other. */
bool formats_match_in_bits(const format_info *a, const format_info *b);

#endif
