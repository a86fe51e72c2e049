/* The handles of programs, and reloading. */
#include "shader/context.h"

#include <tuff/loader.h>

/* How a program is built again: from a loader and its data, or else from a recipe. */
typedef struct program_origin {
    tuff_loader load;
    const void *data;
    program_recipe recipe;
    tuff_include_hook includes;
    watch_list watches;
    arena arena;
} program_origin;

/* Copies into an arena, and remembers whether it ran out. */
typedef struct copier {
    arena *arena;
    bool failed;
} copier;

static void *copy_bytes(copier *c, const void *data, size_t size) {
    void *copy = data ? arena_duplicate(c->arena, data, size) : NULL;
    c->failed |= data && !copy;
    return copy;
}

static const char *copy_string(copier *c, const char *text) {
    return copy_bytes(c, text, text ? strlen(text) + 1 : 0);
}

static const char *const *copy_strings(copier *c, const char *const *strings, uint32_t count) {
    const char **copy = copy_bytes(c, (const void *)strings, count * sizeof *strings);
    for (uint32_t i = 0; copy && i < count; i++) {
        copy[i] = copy_string(c, copy[i]);
    }
    return copy;
}

static void copy_shader(copier *c, tuff_shader_desc *shader) {
    shader->path = copy_string(c, shader->path);
    shader->source = copy_string(c, shader->source);
    shader->code = copy_bytes(c, shader->code, shader->code_size);
    shader->name = copy_string(c, shader->name);
    shader->entry = copy_string(c, shader->entry);
    VkSpecializationInfo *raw = copy_bytes(c, shader->specialization, sizeof *raw);
    if (raw) {
        raw->pMapEntries = copy_bytes(c, raw->pMapEntries, raw->mapEntryCount * sizeof *raw->pMapEntries);
        raw->pData = copy_bytes(c, raw->pData, raw->dataSize);
    }
    shader->specialization = raw;
}

static const tuff_compiler_desc *copy_compiler(copier *c, const tuff_compiler_desc *compiler) {
    tuff_compiler_desc *copy = copy_bytes(c, compiler, sizeof *compiler);
    if (copy) {
        copy->glsl = copy_string(c, copy->glsl);
        copy->hlsl = copy_string(c, copy->hlsl);
        copy->slang = copy_string(c, copy->slang);
        copy->arguments = copy_strings(c, copy->arguments, copy->argument_count);
        copy->hook.version = copy_string(c, copy->hook.version);
    }
    return copy;
}

static void copy_recipe(copier *c, program_recipe *recipe) {
    tuff_program_desc desc = *recipe->desc;
    memset(desc.shaders, 0, sizeof desc.shaders);
    desc.name = copy_string(c, desc.name);
    desc.defines = copy_strings(c, desc.defines, desc.define_count);
    desc.include_paths = copy_strings(c, desc.include_paths, desc.include_path_count);
    desc.compiler = copy_compiler(c, desc.compiler);
    tuff_specialization *constants = copy_bytes(c, desc.constants, desc.constant_count * sizeof *constants);
    for (uint32_t i = 0; constants && i < desc.constant_count; i++) {
        constants[i].name = copy_string(c, constants[i].name);
    }
    desc.constants = constants;
    tuff_shader_desc *shaders = copy_bytes(c, recipe->shaders, recipe->shader_count * sizeof *shaders);
    for (uint32_t i = 0; shaders && i < recipe->shader_count; i++) {
        copy_shader(c, &shaders[i]);
    }
    recipe->desc = copy_bytes(c, &desc, sizeof desc);
    recipe->shaders = shaders;
    recipe->extra = copy_bytes(c, recipe->extra, recipe->extra_size);
}

static void destroy_handle(tuff_device *device, object *header) {
    program_origin *origin = ((program_handle *)header)->origin;
    if (origin) {
        arena_release(&origin->watches.arena);
        arena_release(&origin->arena);
        memory_release(&device->allocator, origin);
    }
}

/* Ends the build's handle, if the loading has not given it away. */
static void finish_loading(tuff_loading *loading) {
    if (loading->build) {
        object_end_handle(loading->device, loading->build->object.uid, ID_PROGRAM_BUILD);
    }
    loading_end(loading);
}

static tuff_result run_origin(tuff_loading *loading, const program_origin *origin) {
    return origin->load ? loader_run(loading, origin->load, origin->data) : program_build(loading, &origin->recipe);
}

static void take_watches(program_origin *origin, tuff_loading *loading) {
    watch_list old = origin->watches;
    origin->watches = loading->watches;
    origin->includes = loading->includes;
    loading->watches = old;
}

static tuff_result keep_origin(tuff_loading *loading, program_handle *handle, const program_origin *source,
                               size_t data_size) {
    const tuff_allocator *allocator = &loading->device->allocator;
    program_origin *origin = handle->origin = memory_duplicate(allocator, source, sizeof *source);
    if (!origin) {
        return FAIL_MEMORY(loading->error);
    }
    origin->arena.allocator = origin->watches.arena.allocator = allocator;
    take_watches(origin, loading);
    copier c = {&origin->arena};
    origin->data = copy_bytes(&c, origin->data, data_size);
    if (!origin->load) {
        copy_recipe(&c, &origin->recipe);
    }
    return c.failed ? FAIL_MEMORY(loading->error) : TUFF_OK;
}

static tuff_result make_handle(tuff_loading *loading, const program_origin *source, size_t data_size,
                               tuff_program *made) {
    TRY(run_origin(loading, source));
    program_handle *handle = object_create(loading->device, ID_PROGRAM, sizeof *handle, destroy_handle);
    if (!handle) {
        return FAIL_MEMORY(loading->error);
    }
    tuff_result result = loading->watches.first ? keep_origin(loading, handle, source, data_size) : TUFF_OK;
    if (result != TUFF_OK) {
        object_end_handle(loading->device, handle->object.uid, ID_PROGRAM);
        return result;
    }
    // Reloading looks at a handle only once it has a build.
    made->id = handle->object.uid;
    atomic_set(&handle->build_id, loading->build->object.uid);
    loading->build = NULL;
    return TUFF_OK;
}

static tuff_result create(tuff_device *device, const program_origin *source, size_t data_size, tuff_program *handle,
                          tuff_error *error) {
    tuff_loading loading;
    loading_begin(&loading, device, error);
    *handle = (tuff_program){0};
    tuff_result result = make_handle(&loading, source, data_size, handle);
    finish_loading(&loading);
    return result;
}

tuff_result program_create(tuff_device *device, const program_recipe *recipe, tuff_program *handle, tuff_error *error) {
    return create(device, &(program_origin){.recipe = *recipe}, 0, handle, error);
}

program_recipe recipe_of(const tuff_program_desc *desc, tuff_shader_desc shaders[TUFF_MAX_PROGRAM_SHADERS]) {
    program_recipe recipe = {.desc = desc, .shaders = shaders};
    for (uint32_t i = 0; i < TUFF_MAX_PROGRAM_SHADERS; i++) {
        const tuff_shader_desc *shader = &desc->shaders[i];
        if (shader->path || shader->source || shader->code || shader->code_size) {
            shaders[recipe.shader_count++] = *shader;
        }
    }
    return recipe;
}

tuff_program tuff_create_program(tuff_device *device, const tuff_program_desc *desc) {
    tuff_shader_desc shaders[TUFF_MAX_PROGRAM_SHADERS];
    const tuff_program_desc empty = {0};
    program_recipe recipe = recipe_of(desc ? desc : &empty, shaders);
    tuff_program handle = {0};
    tuff_error error;
    if (device && program_create(device, &recipe, &handle, &error) != TUFF_OK) {
        device_report(device, &error);
    }
    return handle;
}

tuff_program tuff_load_program(tuff_device *device, const char *first, const char *second) {
    return tuff_create_program(device, &(tuff_program_desc){.shaders = {{.path = first}, {.path = second}}});
}

tuff_program tuff_create_loaded_program(tuff_device *device, tuff_loader load, const void *data, size_t size) {
    tuff_program handle = {0};
    tuff_error error;
    if (device &&
        (load && (data || !size)
             ? create(device, &(program_origin){.load = load, .data = data}, size, &handle, &error)
             : FAIL(&error, TUFF_ERROR_ARGUMENT, "the loader of a program, or its data, is null")) != TUFF_OK) {
        device_report(device, &error);
    }
    return handle;
}

tuff_result program_acquire(tuff_device *device, tuff_program id, program **build, tuff_error *error) {
    program_handle *handle = object_acquire(device, id.id, ID_PROGRAM);
    *build = NULL;
    for (uint64_t tried = 0; handle && !*build && atomic_get(&handle->build_id) != tried;) {
        tried = atomic_get(&handle->build_id);
        *build = object_acquire(device, tried, ID_PROGRAM_BUILD);
    }
    object_release(device, (object *)handle);
    if (!*build) {
        fail_handle(error, id.id, ID_PROGRAM);
        return TUFF_ERROR_HANDLE;
    }
    return TUFF_OK;
}

void tuff_destroy_program(tuff_device *device, tuff_program id) {
    if (!device) {
        return;
    }
    program_handle *handle = object_acquire(device, id.id, ID_PROGRAM);
    object_end_handle(device, id.id, ID_PROGRAM);
    if (handle) {
        uint64_t build_id;
        do {
            build_id = atomic_get(&handle->build_id);
        } while (!atomic_replace(&handle->build_id, build_id, 0));
        object_release(device, &handle->object);
        object_end_handle(device, build_id, ID_PROGRAM_BUILD);
    }
}

static bool reload(tuff_device *device, program_handle *handle, uint64_t build_id) {
    tuff_error error;
    tuff_loading loading;
    loading_begin(&loading, device, &error);
    tuff_result result = run_origin(&loading, handle->origin);
    // A failed build depends on just the files that it read. One that lacked memory is tried again.
    if (result != TUFF_ERROR_HOST_MEMORY && result != TUFF_ERROR_DEVICE_MEMORY && loading.watches.first) {
        take_watches(handle->origin, &loading);
    }
    bool replaced = result == TUFF_OK && atomic_replace(&handle->build_id, build_id, loading.build->object.uid);
    if (replaced) {
        loading.build = NULL;
        object_end_handle(device, build_id, ID_PROGRAM_BUILD);
    } else if (result != TUFF_OK) {
        error_append(&error, "\nthe program stays as it was");
        device_report(device, &error);
    }
    finish_loading(&loading);
    return replaced;
}

uint32_t tuff_reload_programs(tuff_device *device) {
    if (!device || atomic_get(&device->lost) || !atomic_replace(&device->shaders->reloading, 0, 1)) {
        return 0;
    }
    const object_pool *handles = &device->pools[ID_PROGRAM];
    uint32_t reloaded = 0;
    for (uint32_t i = 0; i < pool_count(&handles->slots); i++) {
        program_handle *handle = object_acquire(device, atomic_get(&object_slot(handles, i)->id), ID_PROGRAM);
        uint64_t build_id = handle ? atomic_get(&handle->build_id) : 0;
        if (build_id && handle->origin && watches_changed(&handle->origin->watches, &handle->origin->includes)) {
            reloaded += reload(device, handle, build_id);
        }
        object_release(device, (object *)handle);
    }
    atomic_set(&device->shaders->reloading, 0);
    return reloaded;
}
