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
#include "../../src/base/wide_path.h"

static bool find_replaceable(const char *path, char target[MAX_PATH_LENGTH]) {
    if (strncmp(path, "\\\\.\\", 4) == 0) { // a pipe or a device
        return false;
    }
    wide_path room;
    DWORD attributes = GetFileAttributesW(widen(path, &room));
    bool is_link = attributes != INVALID_FILE_ATTRIBUTES && (attributes & FILE_ATTRIBUTE_REPARSE_POINT);
    return !is_link && snprintf(target, MAX_PATH_LENGTH, "%s", path) < MAX_PATH_LENGTH;
}
#else
#include <sys/stat.h>
#include <unistd.h>

static FILE *open_file(const char *path, bool write) {
    return fopen(path, write ? "wb" : "rb");
}

static void remove_file(const char *path) {
    remove(path);
}

/* The file at `to` keeps its permissions. */
static bool move_file(const char *from, const char *to) {
    struct stat old;
    return (stat(to, &old) != 0 || chmod(from, old.st_mode & 0777) == 0) && rename(from, to) == 0;
}

/* Gives the file that a path leads to through any links, if another file may take its place. */
static bool find_replaceable(const char *path, char target[MAX_PATH_LENGTH]) {
    struct stat old;
    if (lstat(path, &old) != 0) {
        return snprintf(target, MAX_PATH_LENGTH, "%s", path) < MAX_PATH_LENGTH;
    }
    char *real = realpath(path, NULL);
    bool found = real && stat(real, &old) == 0 && S_ISREG(old.st_mode) && old.st_nlink == 1 &&
                 access(real, W_OK) == 0 && snprintf(target, MAX_PATH_LENGTH, "%s", real) < MAX_PATH_LENGTH;
    free(real);
    return found;
}
#endif

/* Returns the length of a file that is at its start, or 0 if it has none to tell, as a pipe has not. */
static size_t expected_length(FILE *file) {
    long length = fseek(file, 0, SEEK_END) == 0 ? ftell(file) : 0;
    rewind(file);
    // A folder opens, and has a length, but cannot be read.
    int first = length > 0 ? fgetc(file) : EOF;
    return ungetc(first, file) == EOF ? 0 : (size_t)length;
}

static uint8_t *read_open_file(FILE *file, size_t *size, tuff_error *error) {
    uint8_t *bytes = NULL;
    *size = 0;
    // There is room for one more byte than is expected, so that one read finds the end.
    for (uint64_t room = (uint64_t)expected_length(file) + 1; room <= TEXTURE_MAX_BYTES; room *= 2) {
        uint8_t *grown = realloc(bytes, (size_t)room);
        if (!grown) {
            free(bytes);
            texture_fail(error, TUFF_ERROR_HOST_MEMORY, "there is no memory for its bytes");
            return NULL;
        }
        bytes = grown;
        *size += fread(bytes + *size, 1, (size_t)room - *size, file);
        if (ferror(file)) {
            texture_fail(error, TUFF_ERROR_FILE, "%s", strerror(errno));
            free(bytes);
            return NULL;
        }
        if (*size < room) {
            return bytes;
        }
    }
    free(bytes);
    texture_fail(error, TUFF_ERROR_LIMIT, "it is not below the limit of 2 GiB");
    return NULL;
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

static bool write_and_close(FILE *file, const void *data, size_t size, tuff_error *error) {
    bool written = file && fwrite(data, 1, size, file) == size;
    if (!file || fclose(file) != 0 || !written) {
        return texture_fail(error, TUFF_ERROR_FILE, "%s", strerror(errno));
    }
    return true;
}

bool texture_write_file(const char *path, const void *data, size_t size, tuff_error *error) {
    char target[MAX_PATH_LENGTH], temporary[MAX_PATH_LENGTH + sizeof ".tuff-part"];
    if (find_replaceable(path, target)) {
        snprintf(temporary, sizeof temporary, "%s.tuff-part", target);
        remove_file(temporary);
        FILE *file = open_file(temporary, true);
        // A folder may take no new file though the old one can be written. Any other failure would recur in place.
        if (file || (errno != EACCES && errno != EPERM && errno != EROFS && errno != ENAMETOOLONG)) {
            bool written = write_and_close(file, data, size, error);
            if (written && move_file(temporary, target)) {
                return true;
            }
            remove_file(temporary);
            if (!written) {
                return false;
            }
        }
    }
    return write_and_close(open_file(path, true), data, size, error);
}
