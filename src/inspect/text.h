/* Formatted text, and the quoting that keeps a user's names from being anything but text. */
#ifndef TUFF_INSPECT_TEXT_H
#define TUFF_INSPECT_TEXT_H

#include "base/text.h"

/* For our own words and whole numbers, up to a line of them. A name needs one of the two below. */
void text_print(text *out, const char *format, ...) PRINTF_LIKE(2);

/* Adds a JSON string, with its quotes, that is also safe inside an HTML script element. */
void text_json_string(text *out, const char *name);

/* Adds the inside of a quoted Graphviz label. A long name is cut, since Graphviz refuses long strings. */
void text_dot_label(text *out, const char *name);

#endif
