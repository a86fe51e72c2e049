#include "picture.h"

#include "picture_check.h"

#include <math.h>
#include <stb_image.h>
#include <stb_image_write.h>

enum {
    JPEG_QUALITY = 95
};

typedef enum channel_kind {
    UNORM,
    SNORM,
    UINT,
    SINT,
    SFLOAT,
    UFLOAT
} channel_kind;

/* Red comes first, in the lowest bits, in every format here. */
typedef struct texel_layout {
    channel_kind kind;
    uint32_t size, channels, bits[4];
} texel_layout;

static texel_layout layout_of(VkFormat format) {
    static const char *const kinds[] = {"_UNORM", "_SNORM", "_UINT", "_SINT", "_SFLOAT", "_UFLOAT"};
    tuff_format_info info = tuff_get_format_info(format);
    uint32_t bits = 8 * info.block_bytes / info.components;
    texel_layout layout = {UNORM, info.block_bytes, info.components, {bits, bits, bits, bits}};
    while (layout.kind < UFLOAT && !strstr(info.name, kinds[layout.kind])) {
        layout.kind++;
    }
    if (strstr(info.name, "_PACK32")) {
        memcpy(layout.bits, layout.kind == UFLOAT ? (uint32_t[]){11, 11, 10, 0} : (uint32_t[]){10, 10, 10, 2},
               sizeof layout.bits);
    }
    return layout;
}

/* Takes NaN to `least`. */
static double clamp(double value, double least, double most) {
    return value > most ? most : value > least ? value : least;
}

static uint64_t encode_channel(channel_kind kind, uint32_t bits, double value) {
    double most = (double)(UINT64_MAX >> (64 - bits + (kind == SNORM || kind == SINT)));
    uint32_t word;
    float single = (float)value;
    switch (kind) {
    case SFLOAT:
        memcpy(&word, &single, sizeof word);
        return bits == 32 ? word : half_from_float((float)clamp(value, -65504, 65504));
    case UFLOAT:
        return half_from_float((float)clamp(value, 0, 65504)) >> (15 - bits);
    case UNORM:
    case SNORM:
        return (uint64_t)(clamp(value, 0, 1) * most + 0.5);
    default:
        return (uint64_t)(clamp(value, 0, fmin(most, UINT32_MAX)) + 0.5);
    }
}

static double decode_channel(channel_kind kind, uint32_t bits, uint64_t raw) {
    bool is_signed = kind == SNORM || kind == SINT;
    double most = (double)(UINT64_MAX >> (64 - bits + is_signed));
    double whole = is_signed && raw >> (bits - 1) ? (double)raw - 2 * (most + 1) : (double)raw;
    float single;
    switch (kind) {
    case SFLOAT:
        memcpy(&single, &(uint32_t){(uint32_t)raw}, sizeof single);
        return bits == 32 ? single : float_from_half((uint16_t)raw);
    case UFLOAT:
        return float_from_half((uint16_t)(raw << (15 - bits)));
    default:
        return kind == UNORM || kind == SNORM ? whole / most : whole;
    }
}

bool is_picture_path(const char *path) {
    return ends_with(path, ".png") || ends_with(path, ".jpg") || ends_with(path, ".jpeg") || ends_with(path, ".hdr");
}

status read_picture(const char *path, picture *image) {
    text file = {0};
    TRY(read_whole_file(path, &file));
    const stbi_uc *bytes = (const stbi_uc *)file.data;
    int size = (int)file.size, width, height, channels;
    const char *fault = check_picture_file(bytes, file.size);
    if (fault) {
        return FAILURE("cannot decode \"%s\": %s", path, fault);
    }
    if (!stbi_info_from_memory(bytes, size, &width, &height, &channels) || width < 1 || height < 1) {
        return FAILURE("cannot decode \"%s\": its header is damaged, or of a kind that is not supported", path);
    }
    if (width > PICTURE_MAX_SIDE || height > PICTURE_MAX_SIDE || (int64_t)width * height > PICTURE_MAX_PIXELS) {
        return FAILURE("\"%s\" is %dx%d, and the limits are %d a side and %d pixels", path, width, height,
                       PICTURE_MAX_SIDE, PICTURE_MAX_PIXELS);
    }
    image->bits = stbi_is_hdr_from_memory(bytes, size) ? 32 : stbi_is_16_bit_from_memory(bytes, size) ? 16 : 8;
    void *samples = image->bits == 32   ? (void *)stbi_loadf_from_memory(bytes, size, &width, &height, &channels, 4)
                    : image->bits == 16 ? (void *)stbi_load_16_from_memory(bytes, size, &width, &height, &channels, 4)
                                        : (void *)stbi_load_from_memory(bytes, size, &width, &height, &channels, 4);
    if (!samples) {
        return FAILURE("cannot decode \"%s\": %s", path, stbi_failure_reason());
    }
    image->width = (uint32_t)width;
    image->height = (uint32_t)height;
    size_t pixels = (size_t)width * (size_t)height;
    image->samples = memcpy(allocate(pixels, image->bits / 2), samples, pixels * image->bits / 2);
    stbi_image_free(samples);
    return STATUS_OK;
}

VkFormat natural_format(uint32_t bits, tuff_base_type base) {
    if (base == TUFF_TYPE_INT || base == TUFF_TYPE_UINT) {
        return base == TUFF_TYPE_INT ? VK_FORMAT_R32G32B32A32_SINT : VK_FORMAT_R32G32B32A32_UINT;
    }
    return bits == 8 ? VK_FORMAT_R8G8B8A8_UNORM : VK_FORMAT_R32G32B32A32_SFLOAT;
}

static double sample_of(const picture *image, size_t index, bool as_integer) {
    if (image->bits == 32) {
        return ((const float *)image->samples)[index];
    }
    double stored =
        image->bits == 8 ? ((const uint8_t *)image->samples)[index] : ((const uint16_t *)image->samples)[index];
    return as_integer ? stored : stored / ((1 << image->bits) - 1);
}

text texels_of(const picture *image, VkFormat format) {
    texel_layout layout = layout_of(format);
    size_t count = (size_t)image->width * image->height;
    if (image->bits != 16 && format == natural_format(image->bits, TUFF_TYPE_FLOAT)) {
        return (text){image->samples, count * layout.size};
    }
    text texels = {allocate(count, layout.size), count * layout.size};
    for (size_t i = 0; i < count; i++) {
        uint64_t words[2] = {0};
        for (uint32_t c = 0, shift = 0; c < layout.channels; shift += layout.bits[c++]) {
            double value = sample_of(image, 4 * i + c, layout.kind == UINT || layout.kind == SINT);
            words[shift / 64] |= encode_channel(layout.kind, layout.bits[c], value) << shift % 64;
        }
        memcpy(texels.data + i * layout.size, words, layout.size);
    }
    return texels;
}

/* One channel stays one, as grey; two get a blue of zero. */
static void *samples_of(const char *texels, const texel_layout *layout, size_t count, uint32_t channels, bool floats) {
    void *samples = allocate(count, channels * (floats ? sizeof(float) : 1));
    double scale = layout->kind == UINT || layout->kind == SINT ? 1 : 255;
    for (size_t i = 0; i < count; i++) {
        uint64_t words[2] = {0};
        memcpy(words, texels + i * layout->size, layout->size);
        for (uint32_t c = 0, shift = 0; c < layout->channels; shift += layout->bits[c++]) {
            uint64_t raw = words[shift / 64] >> shift % 64 & UINT64_MAX >> (64 - layout->bits[c]);
            double value = decode_channel(layout->kind, layout->bits[c], raw);
            if (floats) {
                ((float *)samples)[i * channels + c] = (float)clamp(value, 0, 1e38);
            } else {
                ((uint8_t *)samples)[i * channels + c] = (uint8_t)(clamp(value * scale, 0, 255) + 0.5);
            }
        }
    }
    return samples;
}

static void append_encoded(void *content, void *data, int size) {
    text_append(content, data, (size_t)size);
}

status encode_picture(const void *texels, VkFormat format, uint32_t width, uint32_t height, output_file *file) {
    texel_layout layout = layout_of(format);
    int w = (int)width, h = (int)height, channels = layout.channels == 2 ? 3 : (int)layout.channels;
    bool hdr = ends_with(file->path, ".hdr");
    const void *samples = format == VK_FORMAT_R8G8B8A8_UNORM && !hdr
                              ? texels
                              : samples_of(texels, &layout, (size_t)width * height, (uint32_t)channels, hdr);
    bool encoded = hdr ? stbi_write_hdr_to_func(append_encoded, &file->content, w, h, channels, samples)
                   : ends_with(file->path, ".png")
                       ? stbi_write_png_to_func(append_encoded, &file->content, w, h, channels, samples, 0)
                       : stbi_write_jpg_to_func(append_encoded, &file->content, w, h, channels, samples, JPEG_QUALITY);
    return encoded ? STATUS_OK : FAILURE("cannot encode \"%s\"", file->path);
}
