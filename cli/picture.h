/* Image files, and their pixels as the texels of any format that a shader can name. Values stay as they are stored. */
#ifndef TUFF_CLI_PICTURE_H
#define TUFF_CLI_PICTURE_H

#include "cli.h"

enum {
    PICTURE_MAX_SIDE = 1 << 15,
    PICTURE_MAX_PIXELS = 1 << 28
};

/* Four channels of 8 or 16 bits, or of floats. */
typedef struct picture {
    uint32_t width, height, bits;
    void *samples;
} picture;

/* Whether the name of an output says how to encode it. */
bool is_picture_path(const char *path);

/* Whether a file begins as a picture does. BMP and TGA are left out, since raw numbers may begin as they do. */
bool has_picture_signature(text file);

/* With `upright`, a photo is turned as its EXIF data says. */
status read_picture(const char *path, bool upright, picture *image);

/* The format with four channels of this many bits that a shader sees as `base`. */
VkFormat natural_format(uint32_t bits, tuff_base_type base);

text texels_of(const picture *image, VkFormat format);

/* Encodes by the extension of `file->path`. */
status encode_picture(const void *texels, VkFormat format, uint32_t width, uint32_t height, output_file *file);

#endif
