/* Reflections as users hold them, and shaders that are compiled with no program. */
#include "shader/context.h"
#include "shader/reflection/adjust.h"
#include "shader/reflection/source_names.h"

#include <stdlib.h>

reflection_store *reflection_create(const tuff_allocator *allocator) {
    reflection_store *store = memory_allocate_zeroed(allocator, sizeof *store);
    if (store) {
        store->allocator = *allocator;
        store->arena.allocator = &store->allocator;
        atomic_set(&store->references, 1);
    }
    return store;
}

void tuff_free_reflection(const tuff_reflection *reflection) {
    reflection_store *store = (reflection_store *)reflection;
    if (store && !atomic_add(&store->references, -1)) {
        tuff_allocator allocator = store->allocator;
        arena_release(&store->arena);
        memory_release(&allocator, store);
    }
}

static uint32_t stage_rank(const tuff_shader_resource *resource) {
    return (uint32_t)(stage_of_flag(1u << lowest_bit(resource->stages)) - shader_stages);
}

/* Zero for resources that can share an entry. */
static int compare_identities(const tuff_shader_resource *a, const tuff_shader_resource *b) {
    bool staged = a->kind >= TUFF_RESOURCE_INPUT;
    bool constant = a->kind == TUFF_RESOURCE_SPECIALIZATION_CONSTANT;
    const uint32_t pairs[][2] = {
        {a->kind, b->kind},
        {a->set, b->set},
        {a->binding, b->binding},
        {a->constant_id, b->constant_id},
        {staged ? stage_rank(a) : 0, staged ? stage_rank(b) : 0},
        {a->location, b->location},
        {a->component, b->component},
        {a->blend_index, b->blend_index},
        {a->range.offset, b->range.offset},
        {a->type.size, b->type.size},
        {a->type.base, b->type.base},
        {a->count, b->count},
        {a->view_type, b->view_type},
        {a->multisampled, b->multisampled},
        {a->input_index, b->input_index},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        if (pairs[i][0] != pairs[i][1]) {
            return pairs[i][0] < pairs[i][1] ? -1 : 1;
        }
    }
    // A workgroup size is declared once more, with no name.
    int order = constant && (!*a->name || !*b->name) ? 0 : strcmp(a->name, b->name);
    return order ? order : strcmp(a->block_name, b->block_name);
}

static int compare_resources(const void *left, const void *right) {
    const tuff_shader_resource *a = left, *b = right;
    int order = compare_identities(a, b);
    order = order ? order : strcmp(a->name, b->name);
    return order ? order : (int)stage_rank(a) - (int)stage_rank(b);
}

static void join(tuff_shader_resource *into, const tuff_shader_resource *other) {
    into->name = into->type.name = other->name;
    into->source_name = other->source_name;
    into->stages |= other->stages;
    into->used_stages |= other->used_stages;
    into->readable |= other->readable;
    into->writable |= other->writable;
    into->is_read |= other->is_read;
    into->is_written |= other->is_written;
    into->range.stageFlags |= other->range.stageFlags;
}

tuff_result reflection_merge(reflection_store *store, const shader_unit *units, uint32_t count, tuff_error *error) {
    tuff_reflection *reflection = &store->reflection;
    size_t total = 0;
    for (uint32_t u = 0; u < count; u++) {
        total += units[u].resource_count;
    }
    tuff_shader_resource *resources = ARENA_NEW(&store->arena, tuff_shader_resource, total), *end = resources;
    if (!resources) {
        return FAIL_MEMORY(error);
    }
    for (const shader_unit *unit = units; unit < units + count; unit++) {
        memcpy(end, unit->resources, unit->resource_count * sizeof *end);
        end += unit->resource_count;
        reflection->stages |= unit->stage->stage;
        if (unit->workgroup[0]) {
            memcpy(reflection->workgroup, unit->workgroup, sizeof unit->workgroup);
        }
    }
    qsort(resources, total, sizeof *resources, compare_resources);
    uint32_t kept = 0;
    for (const tuff_shader_resource *resource = resources; resource < end; resource++) {
        reflection->push_size = MAX(reflection->push_size, resource->range.offset + resource->range.size);
        if (kept && !compare_identities(&resources[kept - 1], resource)) {
            join(&resources[kept - 1], resource);
        } else {
            resources[kept++] = *resource;
        }
    }
    reflection->resources = resources;
    reflection->resource_count = kept;
    return TUFF_OK;
}

const tuff_reflection *tuff_reflect_program(tuff_device *device, tuff_program handle) {
    if (!device) {
        return NULL;
    }
    program *build;
    tuff_error error;
    if (program_acquire(device, handle, &build, &error) != TUFF_OK) {
        device_report(device, &error);
        return NULL;
    }
    reflection_store *store = (reflection_store *)build->reflection;
    atomic_add(&store->references, 1);
    object_release(device, &build->object);
    return &store->reflection;
}

static tuff_result list_files(const watch_list *watches, arena *arena, tuff_compiled_shader *shader,
                              tuff_error *error) {
    uint32_t count = 0;
    for (const watch *w = watches->first; w; w = w->next) {
        count += w->stamp.identity != 0;
    }
    const char **files = ARENA_NEW(arena, const char *, count);
    if (!files) {
        return FAIL_MEMORY(error);
    }
    shader->files = files;
    shader->file_count = count;
    for (const watch *w = watches->first; w; w = w->next) {
        if (w->stamp.identity && !(files[--count] = arena_duplicate_string(arena, w->path))) {
            return FAIL_MEMORY(error);
        }
    }
    return TUFF_OK;
}

static tuff_result compile_into(tuff_loading *loading, const tuff_program_desc *desc, reflection_store *store,
                                const tuff_compiled_shader **compiled) {
    if (!desc) {
        return FAIL(loading->error, TUFF_ERROR_ARGUMENT, "tuff_compile_shader() needs a description");
    }
    shader_unit unit;
    TRY(check_recipe_arrays(desc, loading->error));
    TRY(unit_load(loading, desc, desc->shaders, &unit));
    TRY(units_separate_registers(loading, &unit, 1));
    TRY(units_specialize(loading, desc, desc->shaders, &unit, 1));
    TRY(unit_reflect(loading, store, &unit));
    TRY(units_adjust(desc, &unit, 1, loading->error));
    TRY(reflection_merge(store, &unit, 1, loading->error));
    tuff_compiled_shader shader = {
        .code = arena_duplicate(&store->arena, unit.module.words, unit.module.count * sizeof(uint32_t)),
        .code_size = unit.module.count * sizeof(uint32_t),
        .stage = unit.stage->stage,
        .entry = arena_duplicate_string(&store->arena, unit.entry),
        .log = arena_duplicate_string(&store->arena, unit.log),
        .reflection = &store->reflection,
    };
    TRY(list_files(&loading->watches, &store->arena, &shader, loading->error));
    *compiled =
        shader.code && shader.entry && shader.log ? arena_duplicate(&store->arena, &shader, sizeof shader) : NULL;
    return *compiled ? TUFF_OK : FAIL_MEMORY(loading->error);
}

const tuff_compiled_shader *tuff_compile_shader(tuff_device *device, const tuff_program_desc *desc, tuff_error *error) {
    tuff_error failure = {0};
    tuff_loading loading;
    loading_begin(&loading, device, &failure);
    const tuff_compiled_shader *shader = NULL;
    reflection_store *store = reflection_create(loading.scratch.allocator);
    tuff_result result = store ? compile_into(&loading, desc, store, &shader) : FAIL_MEMORY(&failure);
    loading_end(&loading);
    if (result != TUFF_OK) {
        tuff_free_reflection((const tuff_reflection *)store);
    }
    if (error) {
        *error = result == TUFF_OK ? (tuff_error){0} : failure;
    }
    return shader;
}

void tuff_free_shader(const tuff_compiled_shader *shader) {
    tuff_free_reflection(shader ? shader->reflection : NULL);
}

const tuff_reflection *tuff_reflect_file(const char *path, tuff_error *error) {
    const tuff_compiled_shader *shader = tuff_compile_shader(NULL, &(tuff_program_desc){.shaders = {{path}}}, error);
    return shader ? shader->reflection : NULL;
}

const tuff_shader_resource *tuff_find_resource(const tuff_reflection *reflection, const char *name) {
    for (uint32_t i = 0; reflection && name && *name && i < reflection->resource_count; i++) {
        const tuff_shader_resource *resource = &reflection->resources[i];
        if (!strcmp(resource->name, name) || !strcmp(resource->block_name, name)) {
            return resource;
        }
    }
    for (uint32_t i = 0; reflection && name && *name && i < reflection->resource_count; i++) {
        const tuff_shader_resource *resource = &reflection->resources[i];
        if (!strcmp(resource->source_name, name) || !strcmp(resource->source_block_name, name)) {
            return resource;
        }
    }
    return NULL;
}

static const tuff_member *find_child(const tuff_member *type, const char *name, size_t length) {
    for (uint32_t i = 0; length && i < type->member_count; i++) {
        if (!strncmp(type->members[i].name, name, length) && !type->members[i].name[length]) {
            return &type->members[i];
        }
    }
    return NULL;
}

/* Steps over the subscripts at `path`. Returns null if one is malformed or out of bounds. */
static const char *follow_subscripts(const tuff_member *member, const char *path, uint64_t *offset) {
    for (uint32_t axis = 0; *path == '['; axis++) {
        char *end;
        unsigned long long index = strtoull(path + 1, &end, 10);
        if (path[1] < '0' || path[1] > '9' || *end != ']' || axis >= member->dimension_count || index > UINT32_MAX ||
            (member->dimensions[axis] && index >= member->dimensions[axis])) {
            return NULL;
        }
        *offset += index * member->array_strides[axis];
        path = end + 1;
    }
    return *offset <= UINT32_MAX ? path : NULL;
}

const tuff_member *tuff_find_member(const tuff_member *type, const char *path, uint32_t *offset) {
    uint64_t place = 0;
    while (type && path) {
        size_t length = strcspn(path, ".[");
        type = find_child(type, path, length);
        type = type ? member_for_path(type, path + length) : NULL;
        place += type ? type->offset : 0;
        path = type ? follow_subscripts(type, path + length, &place) : NULL;
        if (path && !*path) {
            if (offset) {
                *offset = (uint32_t)place;
            }
            return type;
        }
        path = path && *path == '.' ? path + 1 : NULL;
    }
    return NULL;
}

const char *tuff_get_resource_kind_name(tuff_resource_kind kind) {
    static const char *const names[] = {"uniform buffer",
                                        "storage buffer",
                                        "uniform texel buffer",
                                        "storage texel buffer",
                                        "sampler",
                                        "combined image sampler",
                                        "sampled image",
                                        "storage image",
                                        "input attachment",
                                        "acceleration structure",
                                        "push constants",
                                        "specialization constant",
                                        "input",
                                        "output"};
    return (uint32_t)kind < COUNT_OF(names) ? names[kind] : "unknown";
}
