/* The text of a shader's debugPrintfEXT().
 *
 * A format here is the types of the arguments, a colon, and the shader's own string, as in "u1f3:cell %u is at %v3f".
 * Each type is one of the letters below and the number of components. Each component takes one word, or two for a
 * capital letter; narrower ones have been widened. */
#ifndef TUFF_DEVICE_PRINT_FORMAT_H
#define TUFF_DEVICE_PRINT_FORMAT_H

#include "base/error.h"

enum {
    PRINT_INT = 'i',
    PRINT_UINT = 'u',
    PRINT_FLOAT = 'f',
    PRINT_INT64 = 'I',
    PRINT_UINT64 = 'U',
    PRINT_DOUBLE = 'F'
};

/* Gives the number of words that the arguments take, or NO_INDEX if the text is no format. */
uint32_t print_format_count_words(const char *format);

/* Adds the text to a message, without a line feed at its end. The shader's string never reaches C's printf(), and a
 * conversion that does not suit its argument, or has none, is harmless. */
void print_format_append(tuff_error *line, const char *format, const uint32_t *words);

#endif
