/* Saving. The device converts a colour image with a blit, so that any format it can read will do. */
#include "decode.h"
#include "files.h"

#include <ctype.h>
#include <math.h>
#include <stb_image_write.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* stb_image_write counts bytes in an int. */
#define MAX_SAVED_TEXELS (1ull << 28)

enum {
    ALPHA = 3
};

/* The texels of an image on the host, in one of the few formats that sample_at() reads. */
typedef struct download {
    const uint8_t *texels;
    VkFormat format;
    uint32_t width, height;
    uint32_t channels; /* that the file gets */
    bool is_light;     /* the values are linear light, which a PNG file holds as sRGB */
    bool is_color;     /* a texel has four channels. Depth or stencil has one */
    bool is_integer, has_alpha;
} download;

/* The file, as the encoder hands it over in pieces. */
typedef struct encoded {
    uint8_t *bytes;
    size_t size, capacity;
    bool failed;
} encoded;

static void append(void *context, void *data, int size) {
    encoded *file = context;
    if (file->size + (size_t)size > file->capacity) {
        size_t capacity = 2 * (file->size + (size_t)size);
        uint8_t *bytes = realloc(file->bytes, capacity);
        if (!bytes) {
            file->failed = true;
            return;
        }
        file->bytes = bytes;
        file->capacity = capacity;
    }
    memcpy(file->bytes + file->size, data, (size_t)size);
    file->size += (size_t)size;
}

static bool has_extension(const char *path, const char *extension) {
    size_t length = strlen(path), count = strlen(extension);
    for (size_t i = 0; i < count; i++) {
        if (length < count || tolower((unsigned char)path[length - count + i]) != extension[i]) {
            return false;
        }
    }
    return true;
}

static VkFormat format_to_download(VkFormat format, bool hdr) {
    tuff_format_info info = tuff_get_format_info(format);
    if (info.aspects != VK_IMAGE_ASPECT_COLOR_BIT) {
        return format;
    }
    if (info.integer) {
        return strstr(info.name, "_SINT") ? VK_FORMAT_R32G32B32A32_SINT : VK_FORMAT_R32G32B32A32_UINT;
    }
    if (hdr || strstr(info.name, "FLOAT")) {
        return VK_FORMAT_R32G32B32A32_SFLOAT;
    }
    return info.srgb ? VK_FORMAT_R8G8B8A8_SRGB : VK_FORMAT_R8G8B8A8_UNORM;
}

static tuff_result download_image(tuff_graph *graph, tuff_image image, const tuff_image_info *info, bool hdr,
                                  download *result) {
    tuff_format_info format = tuff_get_format_info(info->format);
    bool color = format.aspects == VK_IMAGE_ASPECT_COLOR_BIT;
    *result = (download){.format = format_to_download(info->format, hdr),
                         .width = info->width,
                         .height = info->height,
                         .channels = format.components == 2 ? 3 : format.components,
                         .is_color = color,
                         .has_alpha = format.components == 4,
                         .is_light = color && strstr(format.name, "FLOAT"),
                         .is_integer = color && format.integer};
    if (!color) {
        result->channels = 1;
    }
    image = tuff_mip(image, 0);
    if (info->layers > 1) {
        image = tuff_layer(image, 0);
    }
    tuff_image_desc plain = {.name = "saved image",
                             .format = info->format,
                             .width = info->width,
                             .height = info->height,
                             .depth = 1,
                             .mips = 1,
                             .layers = 1,
                             .samples = 1,
                             .type = TUFF_IMAGE_2D};
    if (info->samples > 1) {
        tuff_image resolved = tuff_declare_image(graph, &plain);
        tuff_resolve(graph, image, resolved);
        image = resolved;
    }
    if (result->format != info->format) {
        plain.format = result->format;
        tuff_image converted = tuff_declare_image(graph, &plain);
        tuff_pass *pass = tuff_begin_pass(graph, &(tuff_pass_desc){.name = "save image"});
        tuff_record_blit(pass, &(tuff_blit_desc){.src = image, .dst = converted, .src_box = {.depth = 1}});
        tuff_end_pass(pass);
        image = converted;
    }
    tuff_bytes bytes = tuff_get(graph, tuff_download_image(graph, image));
    result->texels = bytes.data;
    // Of an image with both depth and stencil, only the size tells which aspect the caller chose.
    if (!color && bytes.size == (size_t)info->width * info->height) {
        result->format = VK_FORMAT_S8_UINT;
        result->is_integer = true;
    }
    return bytes.result;
}

/* Returns a channel of a texel: an integer as it is, and any other value as a shader would see it. */
static float sample_at(const download *from, size_t texel, uint32_t channel) {
    if (!from->has_alpha && channel == ALPHA) {
        return from->is_integer ? 255 : 1;
    }
    size_t index = from->is_color ? 4 * texel + channel : texel;
    float value;
    switch (from->format) {
    case VK_FORMAT_R8G8B8A8_UNORM:
    case VK_FORMAT_R8G8B8A8_SRGB: // for a PNG file alone, which keeps the encoding
        return (float)from->texels[index] / 255;
    case VK_FORMAT_S8_UINT:
        return from->texels[index];
    case VK_FORMAT_D16_UNORM:
    case VK_FORMAT_D16_UNORM_S8_UINT:
        return (float)little_endian(from->texels + 2 * index, 2) / 0xFFFF;
    case VK_FORMAT_X8_D24_UNORM_PACK32:
    case VK_FORMAT_D24_UNORM_S8_UINT:
        return (float)little_endian(from->texels + 4 * index, 3) / 0xFFFFFF;
    case VK_FORMAT_R32G32B32A32_UINT:
        return (float)little_endian(from->texels + 4 * index, 4);
    case VK_FORMAT_R32G32B32A32_SINT:
        return (float)(int32_t)little_endian(from->texels + 4 * index, 4);
    default:
        memcpy(&value, from->texels + 4 * index, sizeof value);
        return value;
    }
}

/* Takes NaN to 0. */
static float clamp(float value, float most) {
    return fminf(fmaxf(value, 0), most);
}

static uint8_t byte_at(const download *from, size_t texel, uint32_t channel) {
    float value = sample_at(from, texel, channel);
    if (from->is_integer) {
        return (uint8_t)clamp(value, 255);
    }
    value = clamp(value, 1);
    if (from->is_light && channel != ALPHA) {
        value = value <= 0.0031308f ? value * 12.92f : 1.055f * powf(value, 1 / 2.4f) - 0.055f;
    }
    return (uint8_t)lrintf(value * 255);
}

static void keep_last_byte(void *last, void *data, int size) {
    if (size > 0) {
        *(uint8_t *)last = ((const uint8_t *)data)[size - 1];
    }
}

/* The program may share this copy of stb, and have told it to flip what it writes. That setting cannot be read, so a
 * picture of two rows is written to find it out. A TGA file ends with its top row. */
static bool stb_flips_writes(void) {
    static const uint8_t black_over_white[] = {0, 255};
    uint8_t top = 0;
    return stbi_write_tga_to_func(keep_last_byte, &top, 1, 2, 1, black_over_white) && top;
}

static bool encode(const download *from, bool hdr, encoded *file) {
    size_t count = (size_t)from->width * from->height;
    void *samples = calloc(count, from->channels * (hdr ? sizeof(float) : 1));
    if (!samples) {
        return false;
    }
    const bool flips = stb_flips_writes();
    for (size_t texel = 0; texel < count; texel++) {
        size_t row = flips ? from->height - 1 - texel / from->width : texel / from->width;
        for (uint32_t place = 0; place < from->channels; place++) {
            size_t index = (row * from->width + texel % from->width) * from->channels + place;
            uint32_t channel = from->channels == 2 && place == 1 ? ALPHA : place;
            if (hdr) {
                ((float *)samples)[index] = clamp(sample_at(from, texel, channel), 1e38f);
            } else {
                ((uint8_t *)samples)[index] = byte_at(from, texel, channel);
            }
        }
    }
    int width = (int)from->width, height = (int)from->height, channels = (int)from->channels;
    int written = hdr ? stbi_write_hdr_to_func(append, file, width, height, channels, samples)
                      : stbi_write_png_to_func(append, file, width, height, channels, samples, 0);
    free(samples);
    return written && !file->failed;
}

static tuff_result refuse(tuff_graph *graph, tuff_result code, const char *path, const char *cause) {
    char message[TUFF_MAX_MESSAGE];
    snprintf(message, sizeof message, "cannot save \"%.1000s\": %.1000s", path ? path : "", cause);
    tuff_report(tuff_get_graph_device(graph), code, message);
    return code;
}

/* Settles the format. Returns what is wrong with the arguments, or null. */
static const char *choose_format(const char *path, tuff_save_desc *options) {
    if (!path) {
        return "`path` is null";
    }
    if (options->format == TUFF_SAVE_AUTO) {
        if (!has_extension(path, ".png") && !has_extension(path, ".hdr")) {
            return "the path must end in .png or .hdr, unless tuff_save_image_as() is given a `format`";
        }
        options->format = has_extension(path, ".hdr") ? TUFF_SAVE_HDR : TUFF_SAVE_PNG;
    }
    if ((uint32_t)options->format > TUFF_SAVE_HDR) {
        return "`format` is no tuff_save_format";
    }
    if (options->channels > 4) {
        return "`channels` is more than 4";
    }
    if (options->format == TUFF_SAVE_HDR && (options->channels == 2 || options->channels == 4)) {
        return "an HDR file has no alpha, so `channels` must be 1 or 3";
    }
    return NULL;
}

tuff_result tuff_save_image(tuff_graph *graph, tuff_image image, const char *path) {
    return tuff_save_image_as(graph, image, path, NULL);
}

tuff_result tuff_save_image_as(tuff_graph *graph, tuff_image image, const char *path, const tuff_save_desc *desc) {
    if (!graph) {
        return TUFF_ERROR_ARGUMENT;
    }
    tuff_save_desc options = desc ? *desc : (tuff_save_desc){0};
    const char *fault = choose_format(path, &options);
    if (fault) {
        return refuse(graph, TUFF_ERROR_ARGUMENT, path, fault);
    }
    bool hdr = options.format == TUFF_SAVE_HDR;
    tuff_image_info info = tuff_infer_image_info(graph, image);
    if (!info.format || !info.width) {
        tuff_result result = tuff_get_graph_error(graph, NULL);
        return result ? result
                      : refuse(graph, TUFF_ERROR_INFERENCE, path, "the format or size of the image is not known");
    }
    info.height = at_least_one(info.height);
    if ((uint64_t)info.width * info.height > MAX_SAVED_TEXELS) {
        return refuse(graph, TUFF_ERROR_LIMIT, path, "the image has more texels than the limit of 16384 x 16384");
    }
    download from;
    tuff_result result = download_image(graph, image, &info, hdr, &from);
    if (result != TUFF_OK) {
        return result;
    }
    if (options.channels) {
        from.channels = options.channels;
    }
    encoded file = {0};
    tuff_error error = {0};
    if (!encode(&from, hdr, &file)) {
        result = refuse(graph, TUFF_ERROR_HOST_MEMORY, path, "there is no memory to encode it");
    } else if (!texture_write_file(path, file.bytes, file.size, &error)) {
        result = refuse(graph, error.code, path, error.message);
    }
    free(file.bytes);
    return result;
}
