/* Embedded files, and pictures that are saved. */
#include "private.h"

#include <errno.h>
#include <stb_image_write.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#ifdef __linux__
#include <unistd.h>
#endif

const char *example_path_beside(const char *program, const char *name) {
    static char path[4096];
#ifdef __linux__
    // A program that was found through PATH is not told its folder.
    char own[sizeof path] = {0};
    if (!strchr(program, '/') && readlink("/proc/self/exe", own, sizeof own - 1) > 0) {
        program = own;
    }
#endif
    size_t folder = strlen(program);
    while (folder && program[folder - 1] != '/' && program[folder - 1] != '\\') {
        folder--;
    }
    return snprintf(path, sizeof path, "%.*s%s", (int)folder, program, name) < (int)sizeof path ? path : name;
}

static const example_file *find_file(const char *name) {
    const char *slash = strrchr(name, '/');
    for (const example_file *file = example_files; file->name; file++) {
        if (strcmp(file->name, slash ? slash + 1 : name) == 0) {
            return file;
        }
    }
    return NULL;
}

static bool find_include(void *user, const char *name, const char *from, const void **data, size_t *size) {
    (void)user, (void)from;
    const example_file *file = find_file(name);
    if (file) {
        *data = file->data;
        *size = file->size;
    }
    return file != NULL;
}

tuff_include_hook example_includes(void) {
    return (tuff_include_hook){.find = find_include};
}

static tuff_shader_desc embed(tuff_shader_desc shader) {
    const example_file *file = shader.path ? find_file(shader.path) : NULL;
    if (file) {
        shader.path = NULL;
        shader.name = file->name;
        shader.code = file->data;
        shader.code_size = file->size;
    }
    return shader;
}

tuff_shader_desc example_shader(const char *name) {
    return embed((tuff_shader_desc){.path = name});
}

tuff_program example_create_program(example *app, const tuff_program_desc *desc) {
    tuff_program_desc embedded = *desc;
    embedded.includes = example_includes();
    for (size_t i = 0; i < TUFF_MAX_PROGRAM_SHADERS; i++) {
        embedded.shaders[i] = embed(desc->shaders[i]);
    }
    return tuff_create_program(app->device, &embedded);
}

tuff_program example_program(example *app, const char *first, const char *second) {
    return example_create_program(app, &(tuff_program_desc){.shaders = {{.path = first}, {.path = second}}});
}

static void write_bytes(void *file, void *data, int size) {
    fwrite(data, 1, (size_t)size, file);
}

static bool write_png(const char *path, const unsigned char *rgb, uint32_t width, uint32_t height) {
    FILE *file = fopen(path, "wb");
    if (!file) {
        return false;
    }
    bool written = stbi_write_png_to_func(write_bytes, file, (int)width, (int)height, 3, rgb, 0) && !ferror(file);
    return fclose(file) == 0 && written;
}

void save_picture(example *app, tuff_image image, const char *path) {
    tuff_image_info info = tuff_infer_image_info(app->graph, image);
    bool bgra = info.format == VK_FORMAT_B8G8R8A8_SRGB || info.format == VK_FORMAT_B8G8R8A8_UNORM;
    if (!bgra && info.format != VK_FORMAT_R8G8B8A8_SRGB && info.format != VK_FORMAT_R8G8B8A8_UNORM) {
        example_fail(app, "cannot save %s: the window does not have 8-bit colours; use --headless", path);
        return;
    }
    tuff_bytes bytes = tuff_get(app->graph, tuff_download_image(app->graph, image));
    unsigned char *rgb = bytes.data ? malloc(bytes.size) : NULL;
    if (!rgb) {
        example_fail(app, "cannot save %s: there is no picture", path);
        return;
    }
    const unsigned char *texels = bytes.data;
    for (size_t i = 0; i < bytes.size / 4; i++) {
        for (size_t channel = 0; channel < 3; channel++) {
            rgb[3 * i + channel] = texels[4 * i + (bgra ? 2 - channel : channel)];
        }
    }
    if (!write_png(path, rgb, info.width, info.height)) {
        example_fail(app, "cannot write %s: %s", path, strerror(errno));
    }
    free(rgb);
}
