/* Picture files. A function that fails has said why on stderr. */
#ifndef BLUR_PICTURE_H
#define BLUR_PICTURE_H

#include <stdbool.h>
#include <stdint.h>

typedef struct picture {
    uint8_t *texels; /* always RGBA, with 8 bits a channel */
    uint32_t width, height;
    uint32_t channels; /* of the file: 1 for grey, 2 for grey with alpha, 3 for RGB, 4 for RGBA */
} picture;

/* Reads a PNG or JPEG as it is stored, with no colour profile or rotation applied. Free `texels` with free(). */
bool load_picture(const char *path, picture *loaded);

/* Writes a PNG with the picture's `channels`. A file that is there stays as it is until the new one is whole. */
bool save_picture(const char *path, const picture *image);

#endif
