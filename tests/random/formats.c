/* What a plain word becomes in each format. The shaders do the same, and every such conversion is exact. */
#include "program.h"

#include <math.h>
#include <string.h>

VkFormat vulkan_format(format format) {
    static const VkFormat formats[FORMAT_COUNT] = {
        [FORMAT_UINT] = VK_FORMAT_R32_UINT,
        [FORMAT_BYTES] = VK_FORMAT_R8G8B8A8_UINT,
        [FORMAT_SHORTS] = VK_FORMAT_R16G16_SINT,
        [FORMAT_UNORM] = VK_FORMAT_R8G8B8A8_UNORM,
        [FORMAT_BGRA] = VK_FORMAT_B8G8R8A8_UNORM,
        [FORMAT_SRGB] = VK_FORMAT_R8G8B8A8_SRGB,
        [FORMAT_FLOAT] = VK_FORMAT_R32_SFLOAT,
        [FORMAT_DEPTH] = VK_FORMAT_D32_SFLOAT,
        [FORMAT_DEPTH_STENCIL] = VK_FORMAT_D32_SFLOAT_S8_UINT,
        [FORMAT_STENCIL] = VK_FORMAT_S8_UINT,
    };
    return formats[format];
}

const char *format_name(format format) {
    return tuff_get_format_info(vulkan_format(format)).name;
}

bool format_is_integer(format format) {
    return format == FORMAT_UINT || format == FORMAT_BYTES || format == FORMAT_SHORTS || format == FORMAT_STENCIL;
}

/* Every such depth is exact in a float, and for those the order of the bits is that of the numbers. */
float depth_of(uint32_t plain) {
    return (float)(plain % 255 + 1) / 256;
}

static uint32_t bits_of(float number) {
    uint32_t bits;
    memcpy(&bits, &number, sizeof bits);
    return bits;
}

static uint32_t exchange_red_and_blue(uint32_t bits) {
    return (bits & 0xFF00FF00) | (bits & 0xFF) << 16 | (bits >> 16 & 0xFF);
}

uint32_t encode(format format, uint32_t plain) {
    switch (format) {
    case FORMAT_BGRA:
        return exchange_red_and_blue(plain);
    case FORMAT_FLOAT:
        return bits_of((float)(plain & 0xFFFF));
    case FORMAT_DEPTH:
        return bits_of(depth_of(plain));
    case FORMAT_STENCIL:
        return plain & 0xFF;
    default:
        return plain;
    }
}

/* A shader takes a float's bits. Vulkan lets it lose those of a NaN, an infinity, a denormal or a negative zero. */
word decode(format format, word texel) {
    uint32_t exponent = texel.bits >> 23 & 0xFF;
    bool is_special = exponent == 0xFF || (exponent == 0 && texel.bits != 0);
    if (format == FORMAT_FLOAT && is_special && texel.certainty == KNOWN) {
        texel.certainty = UNFORESEEN;
    }
    if (format == FORMAT_BGRA) {
        texel.bits = exchange_red_and_blue(texel.bits);
    }
    return texel;
}

static float linear_of(float srgb) {
    return srgb <= 0.04045F ? srgb / 12.92F : powf((srgb + 0.055F) / 1.055F, 2.4F);
}

VkClearColorValue clear_color(format format, uint32_t plain) {
    switch (format) {
    case FORMAT_UINT:
        return (VkClearColorValue){.uint32 = {plain}};
    case FORMAT_BYTES:
        return (VkClearColorValue){.uint32 = {plain & 0xFF, plain >> 8 & 0xFF, plain >> 16 & 0xFF, plain >> 24}};
    case FORMAT_SHORTS:
        return (VkClearColorValue){.int32 = {(int16_t)(plain & 0xFFFF), (int16_t)(plain >> 16)}};
    case FORMAT_FLOAT:
        return (VkClearColorValue){.float32 = {(float)(plain & 0xFFFF)}};
    default:
        break;
    }
    VkClearColorValue color;
    for (uint32_t i = 0; i < 4; i++) {
        float channel = (float)(plain >> 8 * i & 0xFF) / 255;
        color.float32[i] = format == FORMAT_SRGB && i < 3 ? linear_of(channel) : channel;
    }
    return color;
}

uint32_t pattern_word(format format, uint32_t key, uint32_t index) {
    return encode(format, key + index * 0x01000193u);
}
