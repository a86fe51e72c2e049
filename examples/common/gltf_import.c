/* Opening a model's files for assimp, which by itself knows neither byte-order marks nor all the escapes of a URI. */
#include "gltf_import.h"

#include <assimp/cfileio.h>
#include <assimp/cimport.h>
#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static size_t folder_length(const char *path) {
    size_t length = strlen(path);
    while (length && path[length - 1] != '/' && path[length - 1] != '\\') {
        length--;
    }
    return length;
}

/* A URI is relative to the model's folder, and has escapes such as %20 for a space. */
bool gltf_resolve_uri(char path[MAX_PATH_BYTES], const char *model, const char *uri) {
    size_t length = uri[0] == '/' ? 0 : folder_length(model);
    if (length + strlen(uri) >= MAX_PATH_BYTES) {
        return false;
    }
    memcpy(path, model, length);
    while (*uri) {
        if (uri[0] == '%' && isxdigit((unsigned char)uri[1]) && isxdigit((unsigned char)uri[2])) {
            path[length++] = (char)strtol((char[]){uri[1], uri[2], '\0'}, NULL, 16);
            uri += 3;
        } else {
            path[length++] = *uri++;
        }
    }
    path[length] = '\0';
    return true;
}

/* assimp asks for a buffer by the model's folder and the URI as it is written. */
static FILE *open_stream(const char *model, const char *path) {
    FILE *stream = fopen(path, "rb");
    char resolved[MAX_PATH_BYTES];
    size_t folder = folder_length(model);
    if (!stream && strncmp(path, model, folder) == 0 && gltf_resolve_uri(resolved, model, path + folder)) {
        stream = fopen(resolved, "rb");
    }
    return stream;
}

/* A whole file, and assimp's place in it. */
typedef struct memory_file {
    struct aiFile calls;
    unsigned char *bytes;
    size_t size, at;
} memory_file;

static size_t read_memory(struct aiFile *from, char *to, size_t size, size_t count) {
    memory_file *file = (memory_file *)from;
    size_t left = size ? (file->size - file->at) / size : 0;
    count = count < left ? count : left;
    memcpy(to, file->bytes + file->at, size * count);
    file->at += size * count;
    return count;
}

static size_t tell_place(struct aiFile *file) {
    return ((memory_file *)file)->at;
}

static size_t tell_size(struct aiFile *file) {
    return ((memory_file *)file)->size;
}

static enum aiReturn seek_memory(struct aiFile *in, size_t offset, enum aiOrigin origin) {
    memory_file *file = (memory_file *)in;
    const size_t starts[] = {[aiOrigin_SET] = 0, [aiOrigin_CUR] = file->at, [aiOrigin_END] = file->size};
    if (starts[origin] + offset > file->size) {
        return aiReturn_FAILURE;
    }
    file->at = starts[origin] + offset;
    return aiReturn_SUCCESS;
}

/* Returns the bytes of the mark that the text starts with: 3 for UTF-8, 2 for UTF-16, or 0. */
static size_t mark_length(const unsigned char *text, size_t size) {
    if (size >= 3 && memcmp(text, "\xEF\xBB\xBF", 3) == 0) {
        return 3;
    }
    return size >= 2 && (memcmp(text, "\xFF\xFE", 2) == 0 || memcmp(text, "\xFE\xFF", 2) == 0) ? 2 : 0;
}

/* JSON's escapes are units of UTF-16, so nothing needs decoding. */
static void escape_utf16(memory_file *file) {
    const unsigned char *units = file->bytes;
    size_t big_endian = units[0] == 0xFE, length = 0;
    char *text = malloc(3 * file->size + 1);
    for (size_t i = 2; text && i + 1 < file->size; i += 2) {
        unsigned unit = units[i + big_endian] | (unsigned)units[i + 1 - big_endian] << 8;
        length += (size_t)snprintf(text + length, 7, unit < 128 ? "%c" : "\\u%04X", unit);
    }
    if (text) {
        free(file->bytes);
        file->bytes = (unsigned char *)text;
        file->size = length;
    }
}

static void close_memory(struct aiFileIO *io, struct aiFile *file) {
    (void)io;
    free(((memory_file *)file)->bytes);
    free(file);
}

/* `UserData` is the path of the model. Any other file is a buffer, and stays as it is. */
static struct aiFile *open_memory(struct aiFileIO *io, const char *path, const char *mode) {
    FILE *stream = open_stream(io->UserData, path);
    (void)mode;
    if (!stream) {
        return NULL;
    }
    long size = fgetc(stream) != EOF && fseek(stream, 0, SEEK_END) == 0 ? ftell(stream) : -1;
    memory_file *file = malloc(sizeof *file);
    unsigned char *bytes = size > 0 && fseek(stream, 0, SEEK_SET) == 0 ? malloc((size_t)size) : NULL;
    bool whole = file && bytes && fread(bytes, 1, (size_t)size, stream) == (size_t)size;
    fclose(stream);
    if (!whole) {
        free(file);
        free(bytes);
        return NULL;
    }
    *file = (memory_file){
        {.ReadProc = read_memory, .TellProc = tell_place, .FileSizeProc = tell_size, .SeekProc = seek_memory},
        bytes,
        (size_t)size};
    size_t mark = strcmp(path, io->UserData) == 0 ? mark_length(bytes, file->size) : 0;
    if (mark == 2) {
        escape_utf16(file);
    } else {
        memset(bytes, ' ', mark);
    }
    return &file->calls;
}

static const char *check_nesting(struct aiFileIO *io, const char *path) {
    memory_file *file = (memory_file *)open_memory(io, path, "rb");
    if (!file) {
        return "it cannot be read into memory";
    }
    const char *problem = gltf_check_nesting((const char *)file->bytes, file->size);
    close_memory(io, &file->calls);
    return problem;
}

const char *gltf_import(const char *path, unsigned steps, const struct aiScene **file) {
    unsigned char start[24] = {0};
    FILE *stream = fopen(path, "rb");
    if (!stream) {
        return strerror(errno);
    }
    size_t size = fread(start, 1, sizeof start, stream);
    int cause = ferror(stream) ? errno : 0;
    fclose(stream);
    if (!size) {
        return cause ? strerror(cause) : "it is empty";
    }
    if (memcmp(start, "version https://git-lfs", 23) == 0) {
        return "it is a Git LFS pointer; run `git lfs pull` to get the file";
    }
    struct aiFileIO from_memory = {open_memory, close_memory, (aiUserData)path};
    const char *problem = check_nesting(&from_memory, path);
    if (problem) {
        return problem;
    }
    *file = aiImportFileEx(path, steps, &from_memory);
    if (*file) {
        return NULL;
    }
    problem = aiGetErrorString();
    return strstr(problem, "No suitable reader") ? "it is cut short, damaged, or not glTF" : problem;
}
