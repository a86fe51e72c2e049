/* The entry points, and the loader that the core calls at first and at each reload. */
#include "reader.h"

#include <stdio.h>
#include <string.h>

enum {
    MAX_REQUEST_CONSTANTS = 128,
    MAX_REQUEST_TEXT = 16384,
    STATE_TAG = 0x58464752
};

/* The caller's arguments with no pointers in them, so that the core can keep a copy. */
typedef struct request {
    tuff_device *device;
    tuff_log_hook warnings;
    bool has_root;
    uint32_t define_count, include_path_count, constant_count;
    tuff_specialization constants[MAX_REQUEST_CONSTANTS];
    size_t text_size;
    char text[MAX_REQUEST_TEXT]; /* the path, the root, the defines, the include paths and the constants' names */
} request;

/* The tag tells this from what another loader attached. */
typedef struct attached_state {
    uint32_t tag;
    tuff_pipeline_state state;
} attached_state;

static bool pack_strings(request *packed, const char *const *strings, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        if (!strings || !strings[i] || strlen(strings[i]) >= MAX_REQUEST_TEXT - packed->text_size) {
            return false;
        }
        size_t size = strlen(strings[i]) + 1;
        memcpy(packed->text + packed->text_size, strings[i], size);
        packed->text_size += size;
    }
    return true;
}

static bool pack(request *packed, const char *path, const tuff_pipeline_file_desc *given, tuff_error *error) {
    tuff_pipeline_file_desc desc = given ? *given : (tuff_pipeline_file_desc){0};
    packed->has_root = desc.asset_root;
    packed->define_count = desc.define_count;
    packed->include_path_count = desc.include_path_count;
    packed->constant_count = desc.constant_count;
    bool fits = pack_strings(packed, &path, 1) && pack_strings(packed, &desc.asset_root, packed->has_root) &&
                pack_strings(packed, desc.defines, desc.define_count) &&
                pack_strings(packed, desc.include_paths, desc.include_path_count) &&
                desc.constant_count <= (desc.constants ? MAX_REQUEST_CONSTANTS : 0);
    for (uint32_t i = 0; fits && i < desc.constant_count; i++) {
        packed->constants[i] = (tuff_specialization){.id = desc.constants[i].id, .value = desc.constants[i].value};
        fits = pack_strings(packed, &(const char *){desc.constants[i].name ? desc.constants[i].name : ""}, 1);
    }
    if (!fits) {
        *error = (tuff_error){.code = TUFF_ERROR_ARGUMENT};
        snprintf(error->message, sizeof error->message,
                 "a pipeline file needs a path, and a description with no null entry, at most %d constants and at most "
                 "%d bytes of text",
                 MAX_REQUEST_CONSTANTS, MAX_REQUEST_TEXT);
    }
    return fits;
}

static const char *unpack_string(const char **cursor) {
    const char *text = *cursor;
    *cursor += strlen(text) + 1;
    return text;
}

static const char *const *unpack_strings(reader *r, const char **cursor, uint32_t count) {
    const char **strings = reader_allocate(r, count, sizeof *strings);
    for (uint32_t i = 0; strings && i < count; i++) {
        strings[i] = unpack_string(cursor);
    }
    return strings;
}

static void unpack(reader *r, const request *packed, tuff_program_desc *options) {
    const char *cursor = packed->text;
    options->name = unpack_string(&cursor);
    r->asset_root = packed->has_root ? unpack_string(&cursor) : NULL;
    options->defines = unpack_strings(r, &cursor, packed->define_count);
    options->define_count = packed->define_count;
    options->include_paths = unpack_strings(r, &cursor, packed->include_path_count);
    options->include_path_count = packed->include_path_count;
    tuff_specialization *constants = reader_allocate(r, packed->constant_count, sizeof *constants);
    for (uint32_t i = 0; constants && i < packed->constant_count; i++) {
        const char *name = unpack_string(&cursor);
        constants[i] = packed->constants[i];
        constants[i].name = *name ? name : NULL;
    }
    options->constants = constants;
    options->constant_count = packed->constant_count;
}

/* RON lets a struct leave out its name; the keys then tell. */
static const char *kind_of(reader *r, ron *root) {
    if (root->kind == RON_GROUP && !*root->text) {
        return field(r, root, "shader")   ? "ComputePipeline"
               : field(r, root, "stages") ? "RayTracingPipeline"
                                          : "GraphicsPipeline";
    }
    return root->text;
}

static const tuff_reflection *load_kind(reader *r, ron *root, tuff_program_desc *options) {
    const char *kind = kind_of(r, root);
    if (!strcmp(kind, "ComputePipeline")) {
        return load_compute(r, as_struct(r, root, kind), options);
    }
    if (!strcmp(kind, "RayTracingPipeline")) {
        return load_rays(r, as_struct(r, root, kind), options);
    }
    if (strcmp(kind, "GraphicsPipeline") != 0) {
        REJECT(r, root, "expected ComputePipeline( ), GraphicsPipeline( ) or RayTracingPipeline( )");
    }
    attached_state attached = {.tag = STATE_TAG};
    read_graphics_state(r, as_struct(r, root, kind), &attached.state);
    const tuff_reflection *reflection = load_graphics(r, root, options);
    return reflection && tuff_set_program_data(r->loading, &attached, sizeof attached) ? reflection : NULL;
}

static tuff_result load(tuff_loading *loading, const void *data, tuff_error *error) {
    const request *packed = data;
    reader r = {.loading = loading, .error = error, .device = packed->device, .warnings = packed->warnings};
    tuff_program_desc options = {0};
    unpack(&r, packed, &options);
    ron *root = read_file(&r, options.name);
    if (!root) {
        return error->code;
    }
    stated_layout layout;
    read_layout(&r, field(&r, root, "layout"), &layout, &options);
    const tuff_reflection *reflection = load_kind(&r, root, &options);
    reader_warn_of_unknown_keys(&r);
    check_layout(&r, &layout, reflection);
    check_constants(&r, reflection);
    return error->code;
}

tuff_program tuff_load_pipeline_file(tuff_device *device, const char *path, const tuff_pipeline_file_desc *desc) {
    request packed = {.device = device};
    tuff_error error;
    if (!pack(&packed, path, desc, &error)) {
        tuff_report(device, error.code, error.message);
        return (tuff_program){0};
    }
    return tuff_create_loaded_program(device, load, &packed, sizeof packed);
}

const tuff_reflection *tuff_reflect_pipeline_file(const char *path, const tuff_pipeline_file_desc *desc,
                                                  const tuff_log_hook *warnings, tuff_error *error) {
    request packed = {.warnings = warnings ? *warnings : (tuff_log_hook){0}};
    tuff_error unwanted;
    return pack(&packed, path, desc, error ? error : &unwanted) ? tuff_reflect_loaded_program(load, &packed, error)
                                                                : NULL;
}

bool tuff_get_pipeline_state(tuff_device *device, tuff_program program, tuff_pipeline_state *state) {
    attached_state attached;
    bool found = program.id && tuff_get_program_data(device, program, &attached, sizeof attached) == sizeof attached &&
                 attached.tag == STATE_TAG;
    if (state) {
        *state = found ? attached.state : (tuff_pipeline_state){0};
    }
    return found;
}
