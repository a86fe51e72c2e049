#include "files.h"

#include "decode.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_PATH_LENGTH = 4096
};

#if defined(_WIN32)
#include <windows.h>

/* A path that does not fit becomes empty, which names no file. */
static const wchar_t *widen(const char *path, wchar_t wide[MAX_PATH_LENGTH]) {
    if (!MultiByteToWideChar(CP_UTF8, 0, path, -1, wide, MAX_PATH_LENGTH)) {
        wide[0] = 0;
    }
    return wide;
}

static FILE *open_file(const char *path, bool write) {
    wchar_t wide[MAX_PATH_LENGTH];
    return _wfopen(widen(path, wide), write ? L"wb" : L"rb");
}

static void remove_file(const char *path) {
    wchar_t wide[MAX_PATH_LENGTH];
    _wremove(widen(path, wide));
}

static bool move_file(const char *from, const char *to) {
    wchar_t wide_from[MAX_PATH_LENGTH], wide_to[MAX_PATH_LENGTH];
    errno = EACCES;
    return MoveFileExW(widen(from, wide_from), widen(to, wide_to), MOVEFILE_REPLACE_EXISTING);
}
#else
static FILE *open_file(const char *path, bool write) {
    return fopen(path, write ? "wb" : "rb");
}

static void remove_file(const char *path) {
    remove(path);
}

static bool move_file(const char *from, const char *to) {
    return rename(from, to) == 0;
}
#endif

static uint8_t *read_open_file(FILE *file, size_t *size, tuff_error *error) {
    // A folder opens, and has a length, but cannot be read.
    bool readable = fgetc(file) != EOF || !ferror(file);
    long length = readable && fseek(file, 0, SEEK_END) == 0 ? ftell(file) : -1;
    if (length < 0 || fseek(file, 0, SEEK_SET) != 0) {
        texture_fail(error, TUFF_ERROR_FILE, "%s", strerror(errno));
        return NULL;
    }
    if ((uint64_t)length >= TEXTURE_MAX_BYTES) {
        texture_fail(error, TUFF_ERROR_LIMIT, "it is not below the limit of 2 GiB");
        return NULL;
    }
    uint8_t *bytes = malloc((size_t)length + 1);
    if (!bytes) {
        texture_fail(error, TUFF_ERROR_HOST_MEMORY, "there is no memory for its %ld bytes", length);
        return NULL;
    }
    *size = fread(bytes, 1, (size_t)length, file);
    if (ferror(file)) {
        texture_fail(error, TUFF_ERROR_FILE, "%s", strerror(errno));
        free(bytes);
        return NULL;
    }
    return bytes;
}

uint8_t *texture_read_file(const char *path, size_t *size, tuff_error *error) {
    FILE *file = open_file(path, false);
    if (!file) {
        texture_fail(error, TUFF_ERROR_FILE, "%s", strerror(errno));
        return NULL;
    }
    uint8_t *bytes = read_open_file(file, size, error);
    fclose(file);
    return bytes;
}

bool texture_write_file(const char *path, const void *data, size_t size, tuff_error *error) {
    char temporary[MAX_PATH_LENGTH];
    if (snprintf(temporary, sizeof temporary, "%s.tuff-part", path) >= MAX_PATH_LENGTH) {
        return texture_fail(error, TUFF_ERROR_FILE, "the path is too long");
    }
    FILE *file = open_file(temporary, true);
    if (!file) {
        return texture_fail(error, TUFF_ERROR_FILE, "%s", strerror(errno));
    }
    bool written = fwrite(data, 1, size, file) == size;
    if (fclose(file) != 0 || !written || !move_file(temporary, path)) {
        texture_fail(error, TUFF_ERROR_FILE, "%s", strerror(errno));
        remove_file(temporary);
        return false;
    }
    return true;
}
