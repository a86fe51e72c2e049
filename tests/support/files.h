/* Files that a test makes in its own folder. */
#ifndef TUFF_TESTS_SUPPORT_FILES_H
#define TUFF_TESTS_SUPPORT_FILES_H

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "unit.h"

/* Also makes the folders in the path. */
static inline void put_bytes(const char *path, const void *data, size_t size) {
    for (const char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
        char folder[256];
        snprintf(folder, sizeof folder, "%.*s", (int)(slash - path), path);
        mkdir(folder, 0777);
    }
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    assert_int_equal(fwrite(data, 1, size, file), size);
    assert_int_equal(fclose(file), 0);
}

static inline void put_file(const char *path, const char *text) {
    put_bytes(path, text, strlen(text));
}

#endif
