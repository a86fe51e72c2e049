/* Where the channels of a texel lie in a buffer, and what they mean. The page decodes texels from the same layout. */
#ifndef TUFF_INSPECT_TEXEL_H
#define TUFF_INSPECT_TEXEL_H

#include "model/image.h"

/* Scaled formats are integers here, and an sRGB one gives its stored value. */
typedef enum texel_kind {
    TEXEL_UNORM,
    TEXEL_SNORM,
    TEXEL_UINT,
    TEXEL_SINT,
    TEXEL_FLOAT,          /* of 16, 32 or 64 bits; or of 10 or 11, with no sign */
    TEXEL_SHARED_EXPONENT /* the top five bits are the exponent of all channels */
} texel_kind;

typedef struct texel_channel {
    uint8_t shift, bits; /* counted from the lowest bit of the first byte */
    char name;           /* R, G, B, A, D or S */
} texel_channel;

typedef struct texel_layout {
    texel_channel channels[4]; /* in the order R, G, B, A */
    uint8_t channel_count, bytes, kind;
} texel_layout;

/* Describes one aspect of a format. Gives false for a compressed one. */
bool texel_describe(const format_info *format, VkImageAspectFlags aspect, texel_layout *layout);

/* Describes what a shader reads from one aspect: a 32-bit word for each channel. */
void texel_describe_fetched(const format_info *format, VkImageAspectFlags aspect, texel_layout *layout);

double texel_decode(const texel_layout *layout, uint32_t channel, const unsigned char *texel);

typedef enum float_class {
    FLOAT_FINITE,
    FLOAT_INFINITE,
    FLOAT_NAN
} float_class;

/* For a float of 10, 11, 16, 32 or 64 bits. */
float_class float_classify(uint64_t number, uint32_t bits);

/* The bits of one channel. */
uint64_t texel_bits(const texel_channel *channel, const unsigned char *texel);

/* The worst class among the channels of a TEXEL_FLOAT texel. */
float_class texel_classify(const texel_layout *layout, const unsigned char *texel);

/* Returns the first of `count` packed TEXEL_FLOAT texels, from `first` on, that is not finite; or `count`. */
uint64_t texel_skip_finite(const texel_layout *layout, const unsigned char *texels, uint64_t first, uint64_t count);

#endif
