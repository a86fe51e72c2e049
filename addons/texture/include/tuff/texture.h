/* Loads images from PNG, JPEG, HDR, TGA, BMP, KTX2 and DDS files, and saves PNG and HDR files. Link Tuff::texture.
 *
 *     tuff_image bricks = tuff_load_texture(device, "bricks.jpg", NULL);
 *     tuff_image bumps = tuff_load_texture(device, "bumps.png", &(tuff_texture_desc){.color = TUFF_TEXTURE_LINEAR});
 *     tuff_save_image(graph, tuff_mip(bricks, 2), "small.png");
 *
 * Tuff recognizes a file's type by its content. The result is an ordinary image, which you destroy with
 * tuff_destroy_image().
 */
#ifndef TUFF_TEXTURE_H
#define TUFF_TEXTURE_H

#include <tuff/tuff.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Says what the stored numbers mean. A format with no sRGB form, such as a floating-point one, is always linear. */
typedef enum tuff_texture_color {
    TUFF_TEXTURE_AUTO = 0,   /* KTX2 and DDS: the file's own format. PNG, JPEG, TGA and BMP: sRGB */
    TUFF_TEXTURE_SRGB = 1,   /* colours, which a shader gets as linear light */
    TUFF_TEXTURE_LINEAR = 2, /* data such as normals, which a shader gets as it is stored */
    TUFF_TEXTURE_COLOR_MAX_ENUM = 0x7FFFFFFF
} tuff_texture_color;

typedef struct tuff_texture_desc {
    const char *name; /* of the image, and in messages. Default: the path */
    tuff_texture_color color;
    VkImageUsageFlags usage; /* default: all that the format allows */
    bool no_mips;            /* the image gets only the first mip */
    bool ignore_exif;        /* a photo stays as it is stored, and is not turned upright */
    uint64_t max_bytes;      /* a file whose texels take more is refused. Default and maximum: 2 GiB */
    /* Optional: gets the number of channels in the file, which may be fewer than the image has. A PNG, JPEG, TGA or
     * BMP file has 1 if it is grey, 2 if it is grey with alpha, 3 if it has colour, and 4 if it has colour and alpha.
     */
    uint32_t *file_channels;
    uint64_t reserved[7];
} tuff_texture_desc;

typedef enum tuff_save_format {
    TUFF_SAVE_AUTO = 0, /* chosen by the path's extension */
    TUFF_SAVE_PNG = 1,
    TUFF_SAVE_HDR = 2,
    TUFF_SAVE_FORMAT_MAX_ENUM = 0x7FFFFFFF
} tuff_save_format;

typedef struct tuff_save_desc {
    tuff_save_format format;
    /* The number of channels in the file. 1 saves red as grey, 2 saves that and alpha, 3 saves colour, and 4 saves
     * colour and alpha. The default is the image's own channels, except that red and green are saved as colour. An HDR
     * file cannot have alpha. */
    uint32_t channels;
    uint64_t reserved[7];
} tuff_save_desc;

/* Each makes an image that the caller owns and that is ready to sample, or returns a null handle. `desc` may be null.
 */
TUFF_API tuff_image tuff_load_texture(tuff_device *device, const char *path, const tuff_texture_desc *desc);
TUFF_API tuff_image tuff_load_texture_bytes(tuff_device *device, const void *data, size_t size,
                                            const tuff_texture_desc *desc);

/* Decodes the bytes of a file without a device. The result is a description for tuff_create_image(), with the texels in
 * `data` and no name. The caller frees it. On failure it returns null. `desc` and `error` may be null. */
TUFF_API tuff_image_desc *tuff_decode_texture(const void *data, size_t size, const tuff_texture_desc *desc,
                                              tuff_error *error);
TUFF_API void tuff_free_decoded_texture(tuff_image_desc *decoded);

/* Waits for an image, and writes its first mip and first layer or slice to a path that ends in ".png" or ".hdr". If the
 * file cannot be written, an older file at that path is kept. That error goes to tuff_get_last_error(), and not to the
 * graph. */
TUFF_API tuff_result tuff_save_image(tuff_graph *graph, tuff_image image, const char *path);

/* Like tuff_save_image(), with a choice of format and channels. If you state a format, the path may have any extension.
 * `desc` may be null. */
TUFF_API tuff_result tuff_save_image_as(tuff_graph *graph, tuff_image image, const char *path,
                                        const tuff_save_desc *desc);

#ifdef __cplusplus
}
#endif

#endif
