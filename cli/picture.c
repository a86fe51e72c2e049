#include "picture.h"

#include <math.h>
#include <stb_image_write.h>
#include <tuff/texture.h>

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

bool has_picture_signature(text file) {
    static const char *const signatures[] = {"\x89PNG\r\n", "\xFF\xD8\xFF", "#?RADIANCE",
                                             "#?RGBE",      "\xABKTX 20",   "DDS |"};
    for (size_t i = 0; i < sizeof signatures / sizeof *signatures; i++) {
        if (file.size >= strlen(signatures[i]) && !memcmp(file.data, signatures[i], strlen(signatures[i]))) {
            return true;
        }
    }
    return false;
}

static status take_samples(const char *path, const tuff_image_desc *decoded, picture *image) {
    tuff_format_info format = tuff_get_format_info(decoded->format);
    if (decoded->format != VK_FORMAT_R8G8B8A8_UNORM && decoded->format != VK_FORMAT_R16G16B16A16_UNORM &&
        decoded->format != VK_FORMAT_R32G32B32A32_SFLOAT) {
        return FAILURE("\"%s\" has the format %s, and an input needs RGBA of 8 or 16 bits or of 32-bit floats", path,
                       format.name);
    }
    if (decoded->layers > 1 || decoded->depth > 1) {
        return FAILURE("\"%s\" has several layers or slices, and an input is one picture", path);
    }
    *image = (picture){decoded->width, decoded->height, 2 * format.block_bytes, allocate(decoded->data_size, 1)};
    memcpy(image->samples, decoded->data, decoded->data_size);
    return STATUS_OK;
}

status read_picture(const char *path, bool upright, picture *image) {
    text file = {0};
    TRY(read_whole_file(path, &file));
    const tuff_texture_desc as_stored = {.color = TUFF_TEXTURE_LINEAR, .no_mips = true, .ignore_exif = !upright};
    tuff_error error;
    tuff_image_desc *decoded = tuff_decode_texture(file.data, file.size, &as_stored, &error);
    if (!decoded) {
        return FAILURE("cannot decode \"%s\": %s", path, error.message);
    }
    status result;
    if ((uint64_t)decoded->width * decoded->height > PICTURE_MAX_PIXELS) {
        result = FAILURE("\"%s\" is %ux%u, and the limit is %d pixels", path, decoded->width, decoded->height,
                         PICTURE_MAX_PIXELS);
    } else {
        result = take_samples(path, decoded, image);
    }
    tuff_free_decoded_texture(decoded);
    return result;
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
