/* What all types of file share: telling them apart, the limits, and the caller's options. */
#include "decode.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool texture_fail(tuff_error *error, tuff_result code, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    error->code = code;
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    return false;
}

static uint64_t layer_bytes(const tuff_image_desc *image, uint32_t mip) {
    tuff_format_info format = tuff_get_format_info(image->format);
    uint64_t columns = (at_least_one(image->width >> mip) + format.block_width - 1) / format.block_width;
    uint64_t rows = (at_least_one(image->height >> mip) + format.block_height - 1) / format.block_height;
    return columns * rows * at_least_one(image->depth >> mip) * format.block_bytes;
}

size_t texture_layer_bytes(const tuff_image_desc *image, uint32_t mip) {
    return (size_t)layer_bytes(image, mip);
}

static bool check_bytes(decoder *d, uint64_t bytes) {
    uint64_t limit = d->options.max_bytes;
    if (!limit || limit > TEXTURE_MAX_BYTES) {
        limit = TEXTURE_MAX_BYTES;
    }
    if (bytes > limit) {
        return texture_fail(&d->error, TUFF_ERROR_LIMIT, "its texels take %" PRIu64 " bytes, and the limit is %" PRIu64,
                            bytes, limit);
    }
    return true;
}

bool texture_check_shape(decoder *d) {
    tuff_image_desc *image = &d->image;
    tuff_format_info format = tuff_get_format_info(image->format);
    if (!format.name) {
        return texture_fail(&d->error, TUFF_ERROR_FORMAT, "its format is VkFormat %u, which Tuff does not know",
                            (unsigned)image->format);
    }
    if (format.aspects == (VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT)) {
        return texture_fail(&d->error, TUFF_ERROR_FORMAT, "its format %s has both depth and stencil", format.name);
    }
    if (!image->width || !image->height || !image->depth) {
        return texture_fail(&d->error, TUFF_ERROR_FILE, "it is damaged: one of its sides is 0");
    }
    if (image->width > TEXTURE_MAX_SIDE || image->height > TEXTURE_MAX_SIDE || image->depth > TEXTURE_MAX_SIDE) {
        return texture_fail(&d->error, TUFF_ERROR_LIMIT, "it is %u x %u x %u texels, and the limit is %d a side",
                            image->width, image->height, image->depth, TEXTURE_MAX_SIDE);
    }
    if (image->layers > TEXTURE_MAX_LAYERS) {
        return texture_fail(&d->error, TUFF_ERROR_LIMIT, "it has more layers than the limit of %d", TEXTURE_MAX_LAYERS);
    }
    if (image->type == TUFF_IMAGE_3D && image->layers > 1) {
        return texture_fail(&d->error, TUFF_ERROR_UNSUPPORTED,
                            "it is an array of 3D images, which Vulkan does not have");
    }
    if (image->type == TUFF_IMAGE_CUBE && image->width != image->height) {
        return texture_fail(&d->error, TUFF_ERROR_FILE, "it is damaged: the faces of its cube are not square");
    }
    if (image->mips > 32 || !((image->width | image->height | image->depth) >> (image->mips - 1))) {
        return texture_fail(&d->error, TUFF_ERROR_FILE, "it is damaged: %u x %u x %u texels cannot have %u mips",
                            image->width, image->height, image->depth, image->mips);
    }
    uint64_t bytes = 0;
    for (uint32_t mip = 0; mip < image->mips; mip++) {
        bytes += layer_bytes(image, mip) * image->layers;
    }
    image->data_size = (size_t)bytes;
    return check_bytes(d, bytes);
}

bool texture_allocate(decoder *d) {
    d->texels = malloc(d->image.data_size);
    if (!d->texels) {
        return texture_fail(&d->error, TUFF_ERROR_HOST_MEMORY, "there is no memory for its %" PRIu64 " bytes",
                            (uint64_t)d->image.data_size);
    }
    return true;
}

/* Few GPUs sample texels of three bytes, so these get an opaque alpha. */
static bool add_alpha(decoder *d) {
    static const VkFormat wider[][2] = {{VK_FORMAT_R8G8B8_UNORM, VK_FORMAT_R8G8B8A8_UNORM},
                                        {VK_FORMAT_R8G8B8_SRGB, VK_FORMAT_R8G8B8A8_SRGB},
                                        {VK_FORMAT_B8G8R8_UNORM, VK_FORMAT_B8G8R8A8_UNORM},
                                        {VK_FORMAT_B8G8R8_SRGB, VK_FORMAT_B8G8R8A8_SRGB}};
    for (size_t row = 0; row < sizeof wider / sizeof *wider; row++) {
        if (d->image.format != wider[row][0]) {
            continue;
        }
        uint8_t *narrow = d->texels;
        d->channels = 3;
        d->image.format = wider[row][1];
        if (!texture_check_shape(d) || !texture_allocate(d)) {
            d->texels = narrow;
            return false;
        }
        for (size_t i = 0; i < d->image.data_size / 4; i++) {
            memcpy(d->texels + 4 * i, narrow + 3 * i, 3);
            d->texels[4 * i + 3] = 255;
        }
        free(narrow);
    }
    return true;
}

/* Returns the sRGB or the UNORM form of a format, or the format itself if it has no other. */
static VkFormat with_color(VkFormat format, bool srgb) {
    // Vulkan numbers an sRGB format 1 after its UNORM form if it has blocks, and otherwise 6 after it.
    tuff_format_info info = tuff_get_format_info(format);
    int distance = info.block_width > 1 ? 1 : 6;
    if (info.srgb && !srgb) {
        return (VkFormat)(format - distance);
    }
    if (!info.srgb && srgb && tuff_get_format_info((VkFormat)(format + distance)).srgb) {
        return (VkFormat)(format + distance);
    }
    return format;
}

static bool read_any(decoder *d) {
    if (!d->size) {
        return texture_fail(&d->error, TUFF_ERROR_FILE, "it is empty");
    }
    if (!d->bytes) {
        return texture_fail(&d->error, TUFF_ERROR_ARGUMENT, "`data` is null");
    }
    if ((uint32_t)d->options.color > TUFF_TEXTURE_LINEAR) {
        return texture_fail(&d->error, TUFF_ERROR_ARGUMENT, "`color` is no tuff_texture_color");
    }
    if (d->size >= TEXTURE_MAX_BYTES) {
        return texture_fail(&d->error, TUFF_ERROR_LIMIT, "it is not below the limit of 2 GiB");
    }
    if (texture_starts_with(d, "\xABKTX 20\xBB\r\n\x1A\n")) {
        return texture_read_ktx2(d);
    }
    if (texture_starts_with(d, "\xABKTX 11")) {
        return texture_fail(&d->error, TUFF_ERROR_UNSUPPORTED, "it is a KTX 1 file; convert it to KTX2");
    }
    if (texture_starts_with(d, "DDS ")) {
        return texture_read_dds(d);
    }
    if (texture_starts_with(d, "version https://git-lfs")) {
        return texture_fail(&d->error, TUFF_ERROR_FILE, "it is a Git LFS pointer; run `git lfs pull` to get the file");
    }
    return texture_read_picture(d);
}

bool texture_decode(decoder *d) {
    tuff_image_desc *image = &d->image;
    if (!read_any(d) || !add_alpha(d)) {
        free(d->texels);
        d->texels = NULL;
        return false;
    }
    if (d->options.color != TUFF_TEXTURE_AUTO) {
        image->format = with_color(image->format, d->options.color == TUFF_TEXTURE_SRGB);
    }
    if (d->options.no_mips) {
        image->mips = 1;
        image->data_size = texture_layer_bytes(image, 0) * image->layers;
    } else if (d->wants_mips) {
        image->mips = TUFF_ALL;
    }
    if (d->options.file_channels) {
        *d->options.file_channels = d->channels ? d->channels : tuff_get_format_info(image->format).components;
    }
    image->usage = d->options.usage;
    image->data = d->texels;
    return true;
}

/* What tuff_decode_texture() hands out. The texels are kept apart from `image`, which the caller may change. */
typedef struct decoded_texture {
    tuff_image_desc image;
    void *texels;
} decoded_texture;

tuff_image_desc *tuff_decode_texture(const void *data, size_t size, const tuff_texture_desc *desc, tuff_error *error) {
    decoder d = {.bytes = data, .size = size};
    if (desc) {
        d.options = *desc;
    }
    decoded_texture *decoded = NULL;
    if (texture_decode(&d)) {
        decoded = malloc(sizeof *decoded);
        if (decoded) {
            *decoded = (decoded_texture){d.image, d.texels};
        } else {
            free(d.texels);
            texture_fail(&d.error, TUFF_ERROR_HOST_MEMORY, "there is no memory for its description");
        }
    }
    if (error) {
        *error = d.error;
    }
    return (tuff_image_desc *)decoded;
}

void tuff_free_decoded_texture(tuff_image_desc *decoded) {
    if (decoded) {
        free(((decoded_texture *)decoded)->texels);
        free(decoded);
    }
}
