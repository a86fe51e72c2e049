/* Memory and strings for a command that runs once. */
#include "cli.h"

#include <ctype.h>
#include <stdarg.h>

typedef union block {
    union block *next;
    long double alignment;
} block;

static block *blocks;

void complain(const char *format, ...) {
    va_list list;
    va_start(list, format);
    fputs("tuff: ", stderr);
    vfprintf(stderr, format, list);
    fputc('\n', stderr);
    va_end(list);
}

void *allocate(size_t count, size_t size) {
    block *made = size && count > (SIZE_MAX - sizeof *made) / size ? NULL : calloc(1, sizeof *made + count * size);
    if (!made) {
        complain("out of memory");
        exit(STATUS_FAILURE);
    }
    made->next = blocks;
    blocks = made;
    return made + 1;
}

void release_all(void) {
    while (blocks) {
        block *next = blocks->next;
        free(blocks);
        blocks = next;
    }
}

/* Null `data` appends zeros. */
void text_append(text *out, const void *data, size_t size) {
    if (!out->data || size >= out->capacity - out->size) {
        out->capacity = 2 * out->size + size + 64;
        char *grown = allocate(out->capacity, 1);
        out->data = out->data ? memcpy(grown, out->data, out->size) : grown;
    }
    if (data) {
        memcpy(out->data + out->size, data, size);
    }
    out->size += size;
}

static void print_list(text *out, const char *format, va_list list) {
    va_list again;
    va_copy(again, list);
    int length = vsnprintf(NULL, 0, format, again);
    va_end(again);
    size_t start = out->size;
    text_append(out, NULL, length > 0 ? (size_t)length : 0);
    vsnprintf(out->data + start, out->size - start + 1, format, list);
}

void text_print(text *out, const char *format, ...) {
    va_list list;
    va_start(list, format);
    print_list(out, format, list);
    va_end(list);
}

char *format_string(const char *format, ...) {
    text out = {0};
    va_list list;
    va_start(list, format);
    print_list(&out, format, list);
    va_end(list);
    return out.data;
}

bool ends_with(const char *path, const char *lower_case_ending) {
    size_t length = strlen(path), count = strlen(lower_case_ending);
    for (size_t i = 0; i < count; i++) {
        if (count > length || tolower((unsigned char)path[length - count + i]) != lower_case_ending[i]) {
            return false;
        }
    }
    return true;
}
