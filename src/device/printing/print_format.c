#include "device/printing/print_format.h"

#include <stdio.h>

enum {
    MAX_WIDTH = 100 /* and precision */
};

/* What follows a percent sign. The vector size and the length that it may state are ignored: the argument has its own.
 */
typedef struct conversion {
    char flags[6];
    int width;
    int precision; /* -1 if there is none */
    char letter;   /* 0 if it is malformed */
} conversion;

/* One component of an argument. */
typedef struct number {
    uint64_t bits; /* a signed integer is extended */
    double real;
    bool is_real, is_signed, is_wide;
} number;

static bool is_wide(char type) {
    return type == PRINT_INT64 || type == PRINT_UINT64 || type == PRINT_DOUBLE;
}

uint32_t print_format_count_words(const char *format) {
    uint32_t words = 0;
    for (; *format != ':'; format += 2) {
        if (!*format || !strchr("iufIUF", *format) || format[1] < '1' || format[1] > '4') {
            return NO_INDEX;
        }
        words += (uint32_t)(format[1] - '0') * (is_wide(*format) ? 2 : 1);
    }
    return words;
}

static int take_digits(const char **text) {
    int value = 0;
    for (; **text >= '0' && **text <= '9'; (*text)++) {
        value = MIN(10 * value + (**text - '0'), MAX_WIDTH);
    }
    return value;
}

/* Steps over all of it but its letter. */
static conversion take_conversion(const char **text) {
    conversion c = {.precision = -1};
    for (size_t count = 0; **text && strchr("-+ #0", **text); (*text)++) {
        if (!strchr(c.flags, **text)) {
            c.flags[count++] = **text;
        }
    }
    c.width = take_digits(text);
    if (**text == '.') {
        (*text)++;
        c.precision = take_digits(text);
    }
    *text += strspn(*text, "lh");
    if (**text == 'v') {
        (*text)++;
        take_digits(text);
    }
    *text += strspn(*text, "lh");
    if (**text && strchr("diuoxXpaAeEfFgG", **text)) {
        c.letter = **text;
    }
    return c;
}

static number take_number(char type, const uint32_t **words) {
    number n = {.bits = *(*words)++,
                .is_real = type == PRINT_FLOAT || type == PRINT_DOUBLE,
                .is_signed = type == PRINT_INT || type == PRINT_INT64,
                .is_wide = is_wide(type)};
    if (n.is_wide) {
        n.bits |= (uint64_t)*(*words)++ << 32;
    } else if (n.is_signed) {
        n.bits = (uint64_t)(int64_t)(int32_t)n.bits;
    }
    if (type == PRINT_DOUBLE) {
        memcpy(&n.real, &n.bits, sizeof n.real);
    } else if (type == PRINT_FLOAT) {
        float single;
        memcpy(&single, *words - 1, sizeof single);
        n.real = single;
    } else {
        n.real = n.is_signed ? (double)(int64_t)n.bits : (double)n.bits;
    }
    return n;
}

/* The one format that is not a literal is put together below, from parts that were checked. */
static void append_with(tuff_error *line, const char *format, ...) {
    char text[4 * MAX_WIDTH + 64];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    error_append(line, "%s", text);
}

static void append_number(tuff_error *line, conversion c, number n) {
    if (c.letter == 'p') {
        error_append(line, "0x%llx", (unsigned long long)n.bits);
        return;
    }
    // A float shows its bits in hexadecimal or octal, and its value under any other conversion.
    if (n.is_real && strchr("diu", c.letter)) {
        c.letter = 'g';
    }
    char format[24];
    bool as_real = strchr("aAeEfFgG", c.letter) != NULL;
    (void)snprintf(format, sizeof format, "%%%s*.*%s%c", c.flags, as_real ? "" : "ll", c.letter);
    if (as_real) {
        append_with(line, format, c.width, c.precision, n.real);
    } else if (strchr("di", c.letter)) {
        append_with(line, format, c.width, c.precision, n.is_wide ? (long long)n.bits : (long long)(int32_t)n.bits);
    } else {
        append_with(line, format, c.width, c.precision, (unsigned long long)(n.is_wide ? n.bits : (uint32_t)n.bits));
    }
}

void print_format_append(tuff_error *line, const char *format, const uint32_t *words) {
    const char *type = format, *text = strchr(format, ':') + 1;
    while (*text) {
        size_t plain = strcspn(text, "%");
        error_append(line, "%.*s", (int)MIN(plain, TUFF_MAX_MESSAGE), text);
        text += plain;
        if (!*text) {
            break;
        }
        const char *end = text + 1;
        conversion c = take_conversion(&end);
        if (!c.letter || *type == ':') {
            error_append(line, "%%");
            text += text[1] == '%' ? 2 : 1;
            continue;
        }
        for (int i = 0; i < type[1] - '0'; i++) {
            error_append(line, "%s", i ? ", " : "");
            append_number(line, c, take_number(*type, &words));
        }
        type += 2;
        // The extension's own documentation writes a 64-bit integer as %ul.
        text = end + (c.letter == 'u' && end[1] == 'l' && is_wide(type[-2]) ? 2 : 1);
    }
    for (size_t length = strlen(line->message); length && line->message[length - 1] == '\n'; length--) {
        line->message[length - 1] = 0;
    }
}
