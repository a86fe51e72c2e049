/* What a loader can call. */
#include "shader/context.h"

#include <tuff/loader.h>

tuff_result loader_run(tuff_loading *loading, tuff_loader load, const void *data) {
    tuff_error *error = loading->error;
    *error = (tuff_error){0};
    tuff_result result = load(loading, data, error);
    error->message[sizeof error->message - 1] = 0;
    if (result == TUFF_OK) {
        return loading->built ? TUFF_OK : FAIL(error, TUFF_ERROR_STATE, "a loader returned with no program built");
    }
    error->code = result < TUFF_OK ? result : TUFF_ERROR_CALLBACK;
    if (!error->message[0]) {
        error_append(error, "a loader failed with %s", tuff_get_result_name(result));
    }
    return error->code;
}

bool tuff_probe_file(tuff_loading *loading, const char *path) {
    bool exists = false;
    return loading && path && source_look_for(loading, path, &exists) == TUFF_OK && exists;
}

const char *tuff_load_text(tuff_loading *loading, const char *path) {
    byte_span bytes;
    if (!loading || source_read(loading, path ? path : "", &bytes) != TUFF_OK) {
        return NULL;
    }
    if (text_decode(&loading->scratch, bytes, &bytes, loading->error) != TUFF_OK) {
        error_prefix(loading->error, "%s: ", path);
        return NULL;
    }
    return bytes.data;
}

void *tuff_allocate_scratch(tuff_loading *loading, size_t size) {
    void *block = loading && size < SIZE_MAX / 4 ? arena_allocate_zeroed(&loading->scratch, size) : NULL;
    if (loading && !block) {
        (void)FAIL_MEMORY(loading->error);
    }
    return block;
}

const tuff_reflection *loader_build(tuff_loading *loading, const program_recipe *recipe) {
    if (loading->reads_only) {
        error_format(loading->error, TUFF_ERROR_STATE, "a compile hook cannot build a program");
        return NULL;
    }
    if (loading->build || loading->reflection) {
        error_format(loading->error, TUFF_ERROR_STATE, "a loader builds one program");
        return NULL;
    }
    loading->built = (loading->device ? program_build(loading, recipe) : program_reflect(loading, recipe)) == TUFF_OK;
    if (loading->built) {
        *loading->error = (tuff_error){0}; // A step that found another way has left its error there.
    }
    return !loading->built ? NULL : loading->build ? loading->build->reflection : loading->reflection;
}

const tuff_reflection *tuff_load_shaders(tuff_loading *loading, const tuff_program_desc *desc) {
    tuff_shader_desc shaders[TUFF_MAX_PROGRAM_SHADERS];
    const tuff_program_desc empty = {0};
    program_recipe recipe = recipe_of(desc ? desc : &empty, shaders);
    return loading ? loader_build(loading, &recipe) : NULL;
}

bool tuff_set_program_data(tuff_loading *loading, const void *data, size_t size) {
    if (!loading) {
        return false;
    }
    if (!loading->built || (size && !data)) {
        error_format(loading->error, TUFF_ERROR_ARGUMENT,
                     "tuff_set_program_data() needs bytes, and a program that has been built");
        return false;
    }
    program *build = loading->build;
    if (build) {
        build->attachment = arena_duplicate(&build->arena, data, size);
        build->attachment_size = build->attachment ? size : 0;
    }
    return !build || build->attachment || FAIL_MEMORY(loading->error) == TUFF_OK;
}

size_t tuff_get_program_data(tuff_device *device, tuff_program handle, void *data, size_t capacity) {
    if (!device) {
        return 0;
    }
    program *build;
    tuff_error error;
    if (program_acquire(device, handle, &build, &error) != TUFF_OK) {
        device_report(device, &error);
        return 0;
    }
    size_t size = build->attachment_size;
    if (data && size && size <= capacity) {
        memcpy(data, build->attachment, size);
    }
    object_release(device, &build->object);
    return size;
}

const tuff_reflection *tuff_reflect_loaded_program(tuff_loader load, const void *data, tuff_error *error) {
    tuff_error failure;
    tuff_loading loading;
    loading_begin(&loading, NULL, &failure);
    tuff_result result = load ? loader_run(&loading, load, data)
                              : FAIL(&failure, TUFF_ERROR_ARGUMENT, "the loader of a program is null");
    loading_end(&loading);
    if (error) {
        *error = result == TUFF_OK ? (tuff_error){0} : failure;
    }
    if (result != TUFF_OK) {
        tuff_free_reflection(loading.reflection);
        return NULL;
    }
    return loading.reflection;
}
