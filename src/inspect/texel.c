/* Vulkan's name for a format spells out its layout, so that is where the layout is read from. */
#include "inspect/texel.h"

#include <math.h>
#include <stdlib.h>

static texel_kind kind_of(const char *name) {
    if (name[0] == 'E') {
        return TEXEL_SHARED_EXPONENT;
    }
    if (strstr(name, "FLOAT")) {
        return TEXEL_FLOAT;
    }
    if (strstr(name, "_UNORM") || strstr(name, "_SRGB")) {
        return TEXEL_UNORM;
    }
    if (strstr(name, "_SNORM")) {
        return TEXEL_SNORM;
    }
    return strstr(name, "_SINT") || strstr(name, "_SSCALED") ? TEXEL_SINT : TEXEL_UINT;
}

/* A packed format names its channels from the highest bit down, and any other from the first byte up. */
static void read_channels(const format_info *format, texel_layout *layout) {
    bool packed = strstr(format->name, "_PACK") != NULL;
    for (const char *wanted = "RGBA"; *wanted; wanted++) {
        uint32_t passed = 0;
        for (const char *field = format->name; *field && *field != '_';) {
            char *end;
            uint32_t bits = (uint32_t)strtoul(field + 1, &end, 10);
            if (*field == *wanted) {
                uint32_t shift = packed ? 8u * format->block_bytes - passed - bits : passed;
                layout->channels[layout->channel_count++] =
                    (texel_channel){.shift = (uint8_t)shift, .bits = (uint8_t)bits, .name = *wanted};
            }
            passed += bits;
            field = end;
        }
    }
}

bool texel_describe(const format_info *format, VkImageAspectFlags aspect, texel_layout *layout) {
    *layout = (texel_layout){.bytes = format->block_bytes, .kind = (uint8_t)kind_of(format->name)};
    if (aspect == VK_IMAGE_ASPECT_STENCIL_BIT) {
        *layout =
            (texel_layout){.channels = {{.bits = 8, .name = 'S'}}, .channel_count = 1, .bytes = 1, .kind = TEXEL_UINT};
    } else if (aspect == VK_IMAGE_ASPECT_DEPTH_BIT) {
        uint8_t bits = strstr(format->name, "D24") ? 24 : 8 * format->block_bytes;
        layout->channels[layout->channel_count++] = (texel_channel){.bits = bits, .name = 'D'};
    } else if (format->block_width == 1 && format->block_height == 1) {
        read_channels(format, layout);
    }
    return layout->channel_count != 0;
}

void texel_describe_fetched(const format_info *format, VkImageAspectFlags aspect, texel_layout *layout) {
    static const uint8_t kinds[] = {
        [NUMERIC_FLOAT] = TEXEL_FLOAT, [NUMERIC_SINT] = TEXEL_SINT, [NUMERIC_UINT] = TEXEL_UINT};
    const char *names = "RGBA";
    *layout = (texel_layout){.channel_count = format->components, .kind = kinds[format->numeric]};
    if (aspect != VK_IMAGE_ASPECT_COLOR_BIT) {
        bool depth = aspect == VK_IMAGE_ASPECT_DEPTH_BIT;
        names = depth ? "D" : "S";
        *layout = (texel_layout){.channel_count = 1, .kind = depth ? TEXEL_FLOAT : TEXEL_UINT};
    }
    layout->bytes = 4 * layout->channel_count;
    for (uint32_t i = 0; i < layout->channel_count; i++) {
        layout->channels[i] = (texel_channel){.shift = (uint8_t)(32 * i), .bits = 32, .name = names[i]};
    }
}

uint64_t texel_bits(const texel_channel *channel, const unsigned char *texel) {
    uint64_t word = 0;
    for (uint32_t byte = (channel->shift + channel->bits + 7u) / 8; byte-- > channel->shift / 8u;) {
        word = word << 8 | texel[byte];
    }
    word >>= channel->shift % 8;
    return channel->bits < 64 ? word & ((1ull << channel->bits) - 1) : word;
}

static uint32_t exponent_bits(uint32_t bits) {
    if (bits <= 16) {
        return 5;
    }
    return bits == 32 ? 8 : 11;
}

static uint32_t mantissa_bits(uint32_t bits) {
    return bits - exponent_bits(bits) - (bits >= 16);
}

float_class float_classify(uint64_t number, uint32_t bits) {
    uint64_t highest_exponent = (1ull << exponent_bits(bits)) - 1;
    if ((number >> mantissa_bits(bits) & highest_exponent) != highest_exponent) {
        return FLOAT_FINITE;
    }
    return number & ((1ull << mantissa_bits(bits)) - 1) ? FLOAT_NAN : FLOAT_INFINITE;
}

float_class texel_classify(const texel_layout *layout, const unsigned char *texel) {
    float_class worst = FLOAT_FINITE;
    for (uint32_t i = 0; i < layout->channel_count; i++) {
        float_class severity = float_classify(texel_bits(&layout->channels[i], texel), layout->channels[i].bits);
        worst = MAX(worst, severity);
    }
    return worst;
}

/* Nearly all floats are halves or singles, and nearly all are finite, so those get a loop of their own. */
uint64_t texel_skip_finite(const texel_layout *layout, const unsigned char *texels, uint64_t first, uint64_t count) {
    uint32_t bits = layout->channels[0].bits;
    if (bits != 16 && bits != 32) {
        while (first < count && !texel_classify(layout, texels + first * layout->bytes)) {
            first++;
        }
        return first;
    }
    // The exponent lies in the last two bytes of either.
    uint32_t exponent = bits == 16 ? 0x7C00 : 0x7F80;
    for (uint64_t top = first * layout->bytes + bits / 8 - 2; top < count * layout->bytes; top += bits / 8) {
        if (((texels[top] | (uint32_t)texels[top + 1] << 8) & exponent) == exponent) {
            return top / layout->bytes;
        }
    }
    return count;
}

/* For a float of at most 16 bits, whose exponent has five. */
static double decode_small_float(uint64_t number, uint32_t bits) {
    uint32_t places = mantissa_bits(bits), exponent = (uint32_t)(number >> places & 31);
    uint64_t mantissa = number & ((1u << places) - 1);
    double size = (double)((exponent ? mantissa | 1u << places : mantissa) << MAX(exponent, 1)) / (1 << (15 + places));
    if (exponent == 31) {
        size = mantissa ? (double)NAN : (double)INFINITY;
    }
    return number >> 15 ? -size : size;
}

static double decode_float(uint64_t number, uint32_t bits) {
    if (bits == 64) {
        double wide;
        memcpy(&wide, &number, sizeof wide);
        return wide;
    }
    if (bits == 32) {
        float single;
        memcpy(&single, &(uint32_t){(uint32_t)number}, sizeof single);
        return single;
    }
    return decode_small_float(number, bits);
}

double texel_decode(const texel_layout *layout, uint32_t channel, const unsigned char *texel) {
    uint32_t bits = layout->channels[channel].bits;
    uint64_t number = texel_bits(&layout->channels[channel], texel), sign = 1ull << (bits - 1);
    double with_sign = (double)(int64_t)((number ^ sign) - sign);
    switch ((texel_kind)layout->kind) {
    case TEXEL_UNORM:
        return (double)number / (double)(2 * sign - 1);
    case TEXEL_SNORM:
        return MAX(with_sign / (double)(sign - 1), -1.0);
    case TEXEL_SINT:
        return with_sign;
    case TEXEL_FLOAT:
        return decode_float(number, bits);
    case TEXEL_SHARED_EXPONENT:
        return (double)(number << (texel[3] >> 3)) / (1 << 24);
    default:
        return (double)number;
    }
}
