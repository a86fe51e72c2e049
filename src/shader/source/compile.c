/* GLSL and HLSL to SPIR-V with shaderc, behind the SPIR-V cache, and validation with SPIRV-Tools. */
#include "shader/context.h"

#if TUFF_HAS_COMPILER

#include <shaderc/shaderc.h>
#include <spirv-tools/libspirv.h>
#include <stdio.h>
#if defined(__has_include)
#if __has_include(<glslang/build_info.h>)
#include <glslang/build_info.h>
#endif
#endif
#ifndef GLSLANG_VERSION_MAJOR
#define GLSLANG_VERSION_MAJOR 0
#define GLSLANG_VERSION_MINOR 0
#define GLSLANG_VERSION_PATCH 0
#endif

/* A cache entry is this header, the code, the log, and for each include its name and that of the file that asked for
 * it. The strings end in zeros. */
typedef struct entry_header {
    digest includes; /* of the names and the text that they led to, in order */
    uint32_t code_size, include_count;
} entry_header;

typedef struct compilation {
    tuff_loading *loading;
    const compile_job *job;
    entry_header header;
    ARRAY(char) include_names;
    uint32_t passes; /* shaderc reads the includes once more if it must look for the stage */
    size_t included_bytes;
    tuff_result include_result;
    shaderc_include_result refusal;
} compilation;

/* In the order of shader_stages: the kind that is forced, and the one that a pragma overrides. */
static const shaderc_shader_kind shader_kinds[STAGE_ROWS][2] = {
    {shaderc_vertex_shader, shaderc_glsl_default_vertex_shader},
    {shaderc_tess_control_shader, shaderc_glsl_default_tess_control_shader},
    {shaderc_tess_evaluation_shader, shaderc_glsl_default_tess_evaluation_shader},
    {shaderc_geometry_shader, shaderc_glsl_default_geometry_shader},
    {shaderc_task_shader, shaderc_glsl_default_task_shader},
    {shaderc_mesh_shader, shaderc_glsl_default_mesh_shader},
    {shaderc_fragment_shader, shaderc_glsl_default_fragment_shader},
    {shaderc_compute_shader, shaderc_glsl_default_compute_shader},
    {shaderc_raygen_shader, shaderc_glsl_default_raygen_shader},
    {shaderc_anyhit_shader, shaderc_glsl_default_anyhit_shader},
    {shaderc_closesthit_shader, shaderc_glsl_default_closesthit_shader},
    {shaderc_miss_shader, shaderc_glsl_default_miss_shader},
    {shaderc_intersection_shader, shaderc_glsl_default_intersection_shader},
    {shaderc_callable_shader, shaderc_glsl_default_callable_shader},
};

static bool allows_scalar_layout(const tuff_device *device) {
    return !device || device->features.v12.scalarBlockLayout;
}

static bool allows_standard_uniform_layout(const tuff_device *device) {
    return !device || device->features.v12.uniformBufferStandardLayout;
}

static tuff_result validate(tuff_loading *loading, const uint32_t *words, size_t count) {
    spv_context context = spvContextCreate(SPV_ENV_VULKAN_1_3);
    spv_validator_options options = spvValidatorOptionsCreate();
    spvValidatorOptionsSetScalarBlockLayout(options, allows_scalar_layout(loading->device));
    spvValidatorOptionsSetUniformBufferStandardLayout(options, allows_standard_uniform_layout(loading->device));
    spvValidatorOptionsSetAllowLocalSizeId(options, true);
    spv_diagnostic diagnostic = NULL;
    tuff_result result = TUFF_OK;
    if (spvValidateWithOptions(context, options, &(spv_const_binary_t){words, count}, &diagnostic) != SPV_SUCCESS) {
        result = FAIL(loading->error, TUFF_ERROR_SHADER, "it is not valid SPIR-V for %s: %s",
                      loading->device ? "this device" : "Vulkan 1.3", diagnostic ? diagnostic->error : "");
    }
    spvDiagnosticDestroy(diagnostic);
    spvValidatorOptionsDestroy(options);
    spvContextDestroy(context);
    return result;
}

tuff_result compile_validate(tuff_loading *loading, const spirv *module) {
    return validate(loading, module->words, module->count);
}

static digest key_of(const tuff_device *device, const compile_job *job) {
    const uint32_t facts[] = {
        TUFF_VERSION_MAJOR,
        TUFF_VERSION_MINOR,
        TUFF_VERSION_PATCH,
        GLSLANG_VERSION_MAJOR,
        GLSLANG_VERSION_MINOR,
        GLSLANG_VERSION_PATCH,
        job->hlsl,
        job->stage_is_stated,
        job->stage ? job->stage->stage : 0,
        job->desc->define_count,
        allows_scalar_layout(device),
        allows_standard_uniform_layout(device),
    };
    digest key = digest_add((digest){0}, facts, sizeof facts);
    key = digest_add_string(key, spvSoftwareVersionDetailsString());
    key = digest_add_string(digest_add_string(key, job->source.name), job->entry);
    for (uint32_t i = 0; i < job->desc->define_count; i++) {
        key = digest_add_string(key, job->desc->defines[i]);
    }
    for (uint32_t i = 0; i < job->desc->include_path_count; i++) {
        key = digest_add_string(key, job->desc->include_paths[i]);
    }
    return digest_add(key, job->source.text.data, job->source.text.size);
}

static digest add_include(digest before, const source_file *file) {
    return digest_add(digest_add_string(before, file->name), file->text.data, file->text.size);
}

/* Returns the string at the cursor and steps over it, or null at the end. */
static const char *take_string(const char **cursor, const char *end) {
    const char *text = *cursor, *zero = memchr(text, 0, (size_t)(end - text));
    *cursor = zero ? zero + 1 : end;
    return zero ? text : NULL;
}

/* An entry holds if each include still leads to the same text. Gives TUFF_NOT_READY if it does not. */
static tuff_result use_entry(tuff_loading *loading, const compile_job *job, byte_span entry, byte_span *code,
                             const char **log) {
    const entry_header *header = entry.data;
    if (entry.size < sizeof *header || entry.size - sizeof *header < header->code_size) {
        return TUFF_NOT_READY;
    }
    *code = (byte_span){header + 1, header->code_size};
    const char *cursor = (const char *)code->data + code->size, *end = (const char *)entry.data + entry.size;
    *log = take_string(&cursor, end);
    digest includes = {0};
    for (uint32_t i = 0; i < header->include_count; i++) {
        const char *name = take_string(&cursor, end), *from = take_string(&cursor, end);
        source_file file;
        tuff_result result = from ? source_include(loading, job->desc, name, from, &file) : TUFF_NOT_READY;
        if (result != TUFF_OK) {
            return result == TUFF_ERROR_HOST_MEMORY ? result : TUFF_NOT_READY;
        }
        includes = add_include(includes, &file);
    }
    return *log && digests_equal(includes, header->includes) ? TUFF_OK : TUFF_NOT_READY;
}

static tuff_result note_name(compilation *c, const char *name) {
    size_t size = strlen(name) + 1;
    if (!ARRAY_RESERVE(c->loading->scratch.allocator, &c->include_names, c->include_names.count + size)) {
        return FAIL_MEMORY(c->loading->error);
    }
    memcpy(c->include_names.items + c->include_names.count, name, size);
    c->include_names.count += (uint32_t)size;
    return TUFF_OK;
}

static bool has_pragma_once(const char *text) {
    for (const char *line = text; line; line = strchr(line + 1, '\n')) {
        line += strspn(line, " \t\n");
        if (!strncmp(line, "#pragma once", strlen("#pragma once"))) {
            return true;
        }
        if (!*line) {
            break;
        }
    }
    return false;
}

/* glslang does not know the pragma, so the file gets a guard. It may go by many paths, so its text names that. */
static tuff_result apply_pragma_once(compilation *c, source_file *file) {
    if (!has_pragma_once(file->text.data)) {
        return TUFF_OK;
    }
    size_t room = file->text.size + 128;
    char *guarded = arena_allocate(&c->loading->scratch, room);
    if (!guarded) {
        return FAIL_MEMORY(c->loading->error);
    }
    unsigned long long mark = digest_add((digest){0}, file->text.data, file->text.size).low;
    int size = snprintf(guarded, room, "#ifndef TUFF_ONCE_%llX\n#define TUFF_ONCE_%llX\n#line 1\n%s\n#endif\n", mark,
                        mark, (const char *)file->text.data);
    file->text = (byte_span){guarded, (size_t)size};
    return TUFF_OK;
}

static tuff_result find_include(compilation *c, const char *name, const char *from, size_t depth,
                                shaderc_include_result **found) {
    tuff_error *error = c->loading->error;
    if (depth > INCLUDE_MAX_DEPTH) {
        return FAIL(error, TUFF_ERROR_LIMIT,
                    "\"%s\" is in an include cycle, or nested more than %d deep; give it an "
                    "include guard or #pragma once",
                    name, INCLUDE_MAX_DEPTH);
    }
    source_file file;
    TRY(source_include(c->loading, c->job->desc, name, from, &file));
    c->included_bytes += file.text.size;
    if (++c->header.include_count > c->passes * INCLUDE_MAX_COUNT ||
        c->included_bytes > (size_t)c->passes * SOURCE_MAX_BYTES) {
        return FAIL(error, TUFF_ERROR_LIMIT, "a shader may have %d includes, of %d bytes in all", INCLUDE_MAX_COUNT,
                    SOURCE_MAX_BYTES);
    }
    c->header.includes = add_include(c->header.includes, &file);
    TRY(note_name(c, name));
    TRY(note_name(c, from));
    TRY(apply_pragma_once(c, &file));
    shaderc_include_result result = {file.name, strlen(file.name), file.text.data, file.text.size};
    *found = arena_duplicate(&c->loading->scratch, &result, sizeof result);
    return *found ? TUFF_OK : FAIL_MEMORY(error);
}

static shaderc_include_result *resolve_include(void *user, const char *name, int type, const char *from, size_t depth) {
    (void)type;
    compilation *c = user;
    shaderc_include_result *found = NULL;
    if (c->include_result == TUFF_OK) {
        c->include_result = find_include(c, name, from, depth, &found);
    }
    if (c->include_result != TUFF_OK) {
        // An empty name means failure, and the content is then the message.
        c->refusal = (shaderc_include_result){"", 0, c->loading->error->message, strlen(c->loading->error->message)};
        return &c->refusal;
    }
    return found;
}

static void release_include(void *user, shaderc_include_result *result) {
    (void)user;
    (void)result;
}

static void set_options(compilation *c, shaderc_compile_options_t options) {
    shaderc_compile_options_set_target_env(options, shaderc_target_env_vulkan, shaderc_env_version_vulkan_1_3);
    shaderc_compile_options_set_include_callbacks(options, resolve_include, release_include, c);
    if (c->job->hlsl) {
        // glslang's HLSL makes buffer blocks in a form that SPIR-V 1.4 has dropped.
        shaderc_compile_options_set_target_spirv(options, shaderc_spirv_version_1_3);
        shaderc_compile_options_set_source_language(options, shaderc_source_language_hlsl);
        shaderc_compile_options_set_auto_bind_uniforms(options, true);
        shaderc_compile_options_set_auto_map_locations(options, true);
    }
    if (c->job->entry_is_main) {
        shaderc_compile_options_add_macro_definition(options, c->job->entry, strlen(c->job->entry), "main", 4);
    }
    for (uint32_t i = 0; i < c->job->desc->define_count; i++) {
        const char *define = c->job->desc->defines[i];
        size_t length = strcspn(define, "=");
        const char *text = define[length] ? define + length + 1 : "1";
        shaderc_compile_options_add_macro_definition(options, define, length, text, strlen(text));
    }
}

static tuff_result fail_to_compile(const compilation *c, shaderc_compilation_result_t output) {
    tuff_error *error = c->loading->error;
    if (shaderc_result_get_compilation_status(output) == shaderc_compilation_status_invalid_stage && !c->job->stage) {
        return FAIL(error, TUFF_ERROR_SHADER,
                    "%s: its stage is unknown; give it an extension such as .comp or .frag, "
                    "a line such as #pragma shader_stage(compute), or set `stage`",
                    c->job->source.name);
    }
    const char *log = shaderc_result_get_error_message(output);
    size_t length = strlen(log);
    while (length && log[length - 1] == '\n') {
        length--;
    }
    // What follows a failed include is only its echo.
    const char *echo = c->include_result != TUFF_OK ? strstr(log, " for header name") : NULL;
    length = echo ? (size_t)(echo - log) : length;
    tuff_result code =
        c->include_result == TUFF_OK || c->include_result == TUFF_ERROR_FILE ? TUFF_ERROR_SHADER : c->include_result;
    return FAIL(error, code, "%.*s", (int)MIN(length, TUFF_MAX_MESSAGE), length ? log : "");
}

static tuff_result make_entry(compilation *c, shaderc_compilation_result_t output, byte_span *entry) {
    if (shaderc_result_get_compilation_status(output) != shaderc_compilation_status_success) {
        return fail_to_compile(c, output);
    }
    const char *log = shaderc_result_get_error_message(output);
    c->header.code_size = (uint32_t)shaderc_result_get_length(output);
    const byte_span parts[] = {{&c->header, sizeof c->header},
                               {shaderc_result_get_bytes(output), c->header.code_size},
                               {log, strlen(log) + 1},
                               {c->include_names.items, c->include_names.count}};
    char *bytes = arena_allocate(&c->loading->scratch, parts[0].size + parts[1].size + parts[2].size + parts[3].size);
    if (!bytes) {
        return FAIL_MEMORY(c->loading->error);
    }
    *entry = (byte_span){bytes, 0};
    for (size_t i = 0; i < COUNT_OF(parts) && parts[i].size; i++) {
        memcpy(bytes + entry->size, parts[i].data, parts[i].size);
        entry->size += parts[i].size;
    }
    tuff_result result = validate(c->loading, (const void *)(bytes + sizeof c->header), c->header.code_size / 4);
    if (result != TUFF_OK) {
        error_prefix(c->loading->error, "%s compiles, but ", c->job->source.name);
    }
    return result;
}

static shaderc_compiler_t get_compiler(tuff_device *device) {
    if (!device) {
        return shaderc_compiler_initialize();
    }
    mutex_lock(&device->shaders->lock);
    if (!device->shaders->compiler) {
        device->shaders->compiler = shaderc_compiler_initialize();
    }
    shaderc_compiler_t compiler = device->shaders->compiler;
    mutex_unlock(&device->shaders->lock);
    atomic_add(&device->shaders_compiled, 1);
    return compiler;
}

static tuff_result run_compiler(tuff_loading *loading, const compile_job *job, byte_span *entry) {
    bool forced = job->stage && (job->stage_is_stated || !strstr(job->source.text.data, "shader_stage"));
    compilation c = {.loading = loading, .job = job, .passes = forced ? 1 : 2};
    shaderc_compiler_t compiler = get_compiler(loading->device);
    shaderc_compile_options_t options = shaderc_compile_options_initialize();
    shaderc_compilation_result_t output = NULL;
    if (compiler && options) {
        set_options(&c, options);
        shaderc_shader_kind kind =
            job->stage ? shader_kinds[job->stage - shader_stages][!forced] : shaderc_glsl_infer_from_source;
        output = shaderc_compile_into_spv(compiler, job->source.text.data, job->source.text.size, kind,
                                          job->source.name, job->entry, options);
    }
    tuff_result result = output ? make_entry(&c, output, entry) : FAIL_MEMORY(loading->error);
    shaderc_result_release(output);
    shaderc_compile_options_release(options);
    if (!loading->device) {
        shaderc_compiler_release(compiler);
    }
    ARRAY_RELEASE(loading->scratch.allocator, &c.include_names);
    return result;
}

tuff_result compile_source(tuff_loading *loading, const compile_job *job, byte_span *code, const char **log) {
    digest key = key_of(loading->device, job);
    byte_span entry;
    if (loading->device && cache_find(loading->device, key, &loading->scratch, &entry)) {
        tuff_result result = use_entry(loading, job, entry, code, log);
        if (result != TUFF_NOT_READY) {
            return result;
        }
    }
    TRY(run_compiler(loading, job, &entry));
    if (loading->device) {
        cache_store(loading->device, key, entry);
    }
    const entry_header *header = entry.data;
    *code = (byte_span){header + 1, header->code_size};
    *log = (const char *)code->data + code->size;
    return TUFF_OK;
}

void compile_shut_down(tuff_device *device) {
    shaderc_compiler_release(device->shaders->compiler);
}

#else

tuff_result compile_source(tuff_loading *loading, const compile_job *job, byte_span *code, const char **log) {
    *code = (byte_span){0};
    *log = "";
    return FAIL(loading->error, TUFF_ERROR_UNSUPPORTED,
                "%s is not SPIR-V, and this build of Tuff has no compiler; compile it ahead of time", job->source.name);
}

tuff_result compile_validate(tuff_loading *loading, const spirv *module) {
    (void)loading;
    (void)module;
    return TUFF_OK;
}

void compile_shut_down(tuff_device *device) {
    (void)device;
}

#endif
