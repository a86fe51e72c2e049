#include "picture.h"

#include "../../addons/texture/picture_check.h"

#include <errno.h>
#include <limits.h>
#include <stb_image.h>
#include <stb_image_write.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#if defined(_WIN32)
#include <io.h>
#include <process.h>
#include <windows.h>

#define realpath(path, buffer) _fullpath(buffer, path, 0)
#define rename(from, to) (MoveFileExA(from, to, MOVEFILE_REPLACE_EXISTING) ? 0 : (errno = EACCES, -1))
#ifndef S_ISREG
#define S_ISREG(mode) (((mode) & _S_IFMT) == _S_IFREG)
#endif
#ifndef W_OK
#define W_OK 2
#endif
#define WRITE_NEW_FILE "wb" // MinGW's C library refuses the "x".
#else
#include <unistd.h>

#define WRITE_NEW_FILE "wbx"
#endif

/* Returns the bytes, or null with errno set. The file may be a pipe, so its size is not asked for. */
static uint8_t *read_file(const char *path, size_t *size) {
    FILE *file = fopen(path, "rb");
    if (!file) {
        return NULL;
    }
    uint8_t *bytes = NULL;
    int cause = 0;
    *size = 0;
    for (size_t capacity = 1 << 16; !cause && !feof(file); capacity *= 2) {
        uint8_t *grown = capacity <= INT_MAX ? realloc(bytes, capacity) : NULL;
        if (!grown) {
            cause = capacity <= INT_MAX ? ENOMEM : EFBIG;
            break;
        }
        bytes = grown;
        *size += fread(bytes + *size, 1, capacity - *size, file);
        cause = ferror(file) ? errno : 0;
    }
    fclose(file);
    if (cause) {
        free(bytes);
        errno = cause;
        return NULL;
    }
    return bytes;
}

bool load_picture(const char *path, picture *loaded) {
    size_t size = 0;
    uint8_t *bytes = read_file(path, &size);
    const char *fault = bytes ? check_picture_file(bytes, size) : strerror(errno);
    int width = 0, height = 0, channels = 0;
    uint8_t *texels = fault ? NULL : stbi_load_from_memory(bytes, (int)size, &width, &height, &channels, 4);
    free(bytes);
    if (!texels) {
        fprintf(stderr, "cannot read %s: %s\n", path, fault ? fault : stbi_failure_reason());
    }
    *loaded = (picture){texels, (uint32_t)width, (uint32_t)height, (uint32_t)channels};
    return texels != NULL;
}

static void write_bytes(void *file, void *data, int size) {
    fwrite(data, 1, (size_t)size, file);
}

static bool write_png(FILE *file, const picture *image) {
    size_t count = (size_t)image->width * image->height;
    uint32_t channels = image->channels;
    uint8_t *packed = malloc(count * channels);
    for (size_t i = 0; packed && i < count; i++) {
        for (uint32_t c = 0; c < channels; c++) {
            packed[i * channels + c] = image->texels[i * 4 + (channels == 2 && c == 1 ? 3 : c)];
        }
    }
    bool written =
        packed &&
        stbi_write_png_to_func(write_bytes, file, (int)image->width, (int)image->height, (int)channels, packed, 0) &&
        !ferror(file);
    free(packed);
    return fclose(file) == 0 && written;
}

/* Writes beside the file, then moves the result over it. `old` describes the file, if there is one. */
static bool replace_with_png(const char *path, const struct stat *old, const picture *image) {
    size_t size = strlen(path) + 32;
    char *partial = malloc(size);
    if (!partial) {
        return false;
    }
    snprintf(partial, size, "%s.%ld.part", path, (long)getpid());
    FILE *file = fopen(partial, WRITE_NEW_FILE);
    bool saved = file && write_png(file, image) && (!old || chmod(partial, old->st_mode & 0777) == 0) &&
                 rename(partial, path) == 0;
    int cause = errno;
    if (file && !saved) {
        remove(partial);
    }
    free(partial);
    errno = cause;
    return saved;
}

bool save_picture(const char *path, const picture *image) {
    struct stat old;
    bool saved;
    if (stat(path, &old) != 0) {
        saved = replace_with_png(path, NULL, image);
    } else if (S_ISREG(old.st_mode)) {
        char *target = realpath(path, NULL); // A link stays a link.
        saved = target && access(target, W_OK) == 0 && replace_with_png(target, &old, image);
        free(target);
    } else {
        FILE *stream = fopen(path, "wb"); // A pipe or a device cannot be replaced.
        saved = stream && write_png(stream, image);
    }
    if (!saved) {
        fprintf(stderr, "cannot write %s: %s\n", path, strerror(errno));
    }
    return saved;
}
