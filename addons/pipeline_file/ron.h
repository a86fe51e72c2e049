/* RON, the Rusty Object Notation, as a tree. */
#ifndef TUFF_PIPELINE_FILE_RON_H
#define TUFF_PIPELINE_FILE_RON_H

#include <stdarg.h>
#include <tuff/core.h>

#if defined(__GNUC__) && !defined(_WIN32)
#define RON_PRINTF(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))
#else
#define RON_PRINTF(format_index)
#endif

enum {
    RON_MAX_BYTES = 1 << 20,
    RON_MAX_DEPTH = 64
};

typedef enum ron_kind {
    RON_NUMBER,
    RON_STRING,
    RON_NAME,  /* true, None, Vertex */
    RON_GROUP, /* (1, 2), Some(1), Shader(path: "a") */
    RON_LIST,
    RON_MAP
} ron_kind;

typedef struct ron_place {
    const char *file;
    uint32_t line, column;
} ron_place;

typedef struct ron {
    ron_kind kind;
    ron_place place;
    const char *text; /* of a string or a name, or the name before a group; else empty */
    double number;
    struct ron *key; /* if it is a field of a group, or a value of a map */
    struct ron *first, *next;
    uint32_t count; /* of children */
    bool read;      /* for the reader, to find the fields that it does not know */
} ron;

/* `allocate` gives zeroed memory that the caller frees all at once, or null. */
typedef struct ron_memory {
    void *(*allocate)(void *user, size_t size);
    void *user;
} ron_memory;

/* Parses UTF-8 text. On failure it returns null, and the error has the file, line and column. */
ron *ron_parse(const char *file, const char *text, ron_memory memory, tuff_error *error);

/* Writes a message that starts with its place. */
void ron_describe(char text[TUFF_MAX_MESSAGE], ron_place place, const char *format, va_list arguments);

/* Fills the error, unless it is filled already. */
void ron_fail(tuff_error *error, tuff_result code, ron_place place, const char *format, ...) RON_PRINTF(4);

#endif
