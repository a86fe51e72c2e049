/* Whole files, by UTF-8 paths on every system. */
#ifndef TUFF_TEXTURE_FILES_H
#define TUFF_TEXTURE_FILES_H

#include <tuff/core.h>

/* Returns the bytes of a file or a pipe, which the caller frees, or null. */
uint8_t *texture_read_file(const char *path, size_t *size, tuff_error *error);

/* Writes beside the file and then renames, so that a failure leaves an older file as it was. What cannot be replaced,
 * such as a pipe, is written in place. */
bool texture_write_file(const char *path, const void *data, size_t size, tuff_error *error);

#endif
