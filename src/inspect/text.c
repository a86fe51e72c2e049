#include "inspect/text.h"

#include <stdarg.h>
#include <stdio.h>

#define REPLACEMENT 0xFFFDu

void text_print(text *out, const char *format, ...) {
    char line[512];
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    assert(length >= 0 && (size_t)length < sizeof line);
    text_add(out, line, MIN((size_t)length, sizeof line - 1));
}

/* Decodes one character, and returns its length. A byte that does not begin well-formed UTF-8 is a replacement. */
static uint32_t decode(const char *text, uint32_t *character) {
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;
    uint32_t length = bytes[0] < 0x80 ? 1 : bytes[0] < 0xC0 ? 0 : bytes[0] < 0xE0 ? 2 : bytes[0] < 0xF0 ? 3 : 4;
    uint32_t code = length == 1 ? bytes[0] : bytes[0] & (0xFFu >> length), read = 1;
    for (; read < length && (bytes[read] & 0xC0) == 0x80; read++) {
        code = code << 6 | (bytes[read] & 0x3F);
    }
    bool valid = read == length && code >= least[length] && code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF);
    *character = valid ? code : REPLACEMENT;
    return valid ? length : 1;
}

void text_json_string(text *out, const char *name) {
    text_put(out, "\"");
    for (uint32_t length, character; *name; name += length) {
        length = decode(name, &character);
        if (character < 0x20 || character == REPLACEMENT || (character < 0x80 && strchr("\"\\<>&", (int)character))) {
            text_print(out, "\\u%04x", character);
        } else {
            text_add(out, name, length);
        }
    }
    text_put(out, "\"");
}

void text_dot_label(text *out, const char *name) {
    enum {
        LONGEST = 200
    };
    for (uint32_t count = 0, length, character; *name && count < LONGEST; name += length, count++) {
        length = decode(name, &character);
        if (character == '"' || character == '\\') {
            text_print(out, "\\%c", *name);
        } else if (character == '&' || character == '\n') {
            text_put(out, character == '&' ? "&amp;" : "\\n");
        } else if (character < 0x20 || (character >= REPLACEMENT && character <= 0xFFFF)) {
            text_put(out, "\xEF\xBF\xBD"); // The rest would make an SVG of the graph ill-formed.
        } else {
            text_add(out, name, length);
        }
    }
    text_put(out, *name ? "..." : "");
}
