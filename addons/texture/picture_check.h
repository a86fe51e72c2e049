/* stb_image makes up the rest of a JPEG or HDR file that is cut short, or never returns; which, depends on its version.
 * Whatever gives it a user's file asks here first: the texture add-on, and example-blur. */
#ifndef TUFF_TEXTURE_PICTURE_CHECK_H
#define TUFF_TEXTURE_PICTURE_CHECK_H

#include <stddef.h>

/* Returns null for a PNG, JPEG or HDR file that reaches its end, or else what is wrong. What follows the end is
 * ignored, such as the video in a phone's photo. */
const char *check_picture_file(const void *bytes, size_t size);

#endif
