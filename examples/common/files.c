/* Embedded files, and those beside the program. */
#include "private.h"

#include <stdio.h>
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
