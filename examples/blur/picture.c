#include "picture.h"

#include <errno.h>
#include <stb_image.h>
#include <stb_image_write.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Newer versions of stb_image make up the rest of a JPEG that is cut short, so its end marker is looked for here. */
static bool is_cut_jpeg(FILE *file) {
    enum {
        MARK = 0xFF,
        START = 0xD8,
        END = 0xD9,
        SCAN = 0xDA
    };
    unsigned char head[4];
    if (fseek(file, 0, SEEK_SET) != 0 || fread(head, 1, 2, file) != 2 || head[0] != MARK || head[1] != START) {
        return false;
    }
    // The segments before the first scan may hold a thumbnail, with an end of its own.
    while (fread(head, 1, 4, file) == 4 && head[0] == MARK && head[1] != MARK && head[1] != SCAN) {
        if (fseek(file, (head[2] << 8 | head[3]) - 2, SEEK_CUR) != 0) {
            return true;
        }
    }
    for (int before = 0, byte = getc(file); byte != EOF; before = byte, byte = getc(file)) {
        if (before == MARK && byte == END) {
            return false;
        }
    }
    return true;
}

bool load_picture(const char *path, picture *loaded) {
    FILE *file = fopen(path, "rb");
    if (!file) {
        fprintf(stderr, "cannot read %s: %s\n", path, strerror(errno));
        return false;
    }
    int width = 0, height = 0, channels = 0;
    uint8_t *texels = stbi_load_from_file(file, &width, &height, &channels, 4);
    if (!texels && ferror(file)) {
        fprintf(stderr, "cannot read %s: %s\n", path, strerror(errno));
    } else if (!texels) {
        fprintf(stderr, "cannot read %s: it is not a whole PNG or JPEG file (%s)\n", path, stbi_failure_reason());
    } else if (is_cut_jpeg(file)) {
        fprintf(stderr, "cannot read %s: it is not a whole PNG or JPEG file (it has no end)\n", path);
        stbi_image_free(texels);
        texels = NULL;
    }
    fclose(file);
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
    FILE *file = fopen(partial, "wbx");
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
