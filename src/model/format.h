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

/* Returns null for VK_FORMAT_UNDEFINED and for a format that is not in the table. */
const format_info *format_find(VkFormat format);

/* A row of the table as a number from 1 to 255, and back. 0 stands for undefined or unknown. */
uint32_t format_index(VkFormat format);
VkFormat format_at(uint32_t index);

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

/* Whether each of R, G, B and A has as many bits in one of two compatible formats as in the other. */
bool formats_match_in_bits(const format_info *a, const format_info *b);

#endif
