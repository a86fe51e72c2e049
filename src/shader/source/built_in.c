/* The built-in compiler: GLSL and HLSL to SPIR-V with shaderc, behind the SPIR-V cache. */
#include "shader/context.h"
#include "shader/source/hlsl.h"
#include "shader/source/unnumbered.h"

#if TUFF_HAS_COMPILER

#include <shaderc/shaderc.h>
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

enum {
    REVISION = 3 /* in the cache's key: raise it when Tuff makes other SPIR-V of the same text */
};

/* A cache entry is this header, the code, the log, and for each include its name and that of the file that asked for
 * it. The strings end in zeros. HLSL that was refused has no code, so that a warm start goes straight to the outside
 * compiler's result. */
typedef struct entry_header {
    digest includes; /* of the names and the text that they led to, in order */
    uint32_t code_size, include_count;
} entry_header;

/* One run of shaderc, and the includes that it asks for. */
typedef struct compilation {
    tuff_loading *loading;
    compile_job *job;
    source_file source; /* the job's, without #pragma once */
    shaderc_compiler_t compiler;
    shaderc_compile_options_t options;
    shaderc_shader_kind kind;
    const char *unnumbered; /* preprocessed GLSL that leaves out bindings or locations, or null */
    entry_header header;
    ARRAY(char) include_names;
    uint32_t passes; /* the includes are read once more to look for the stage, and once more to translate HLSL */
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

static digest key_of(const compile_job *job) {
    const uint32_t facts[] = {REVISION, GLSLANG_VERSION_MAJOR, GLSLANG_VERSION_MINOR, GLSLANG_VERSION_PATCH};
    digest key = digest_add((digest){0}, facts, sizeof facts);
    return compile_add_to_key(digest_add_string(key, validator_version()), job);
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
static tuff_result use_entry(compile_job *job, byte_span entry) {
    tuff_loading *loading = job->loading;
    const entry_header *header = entry.data;
    if (entry.size < sizeof *header || entry.size - sizeof *header < header->code_size) {
        return TUFF_NOT_READY;
    }
    const char *cursor = (const char *)(header + 1) + header->code_size, *end = (const char *)entry.data + entry.size;
    const char *log = take_string(&cursor, end);
    digest includes = {0};
    for (uint32_t i = 0; i < header->include_count; i++) {
        const char *name = take_string(&cursor, end), *from = take_string(&cursor, end);
        source_file file;
        tuff_result result = from ? source_include(loading, job->desc, name, from, &file) : TUFF_NOT_READY;
        if (result != TUFF_OK) {
            return result == TUFF_ERROR_HOST_MEMORY ? result : TUFF_NOT_READY;
        }
        includes = add_include(includes, &file);
        TRY(compile_note_text(job, file.text.data));
    }
    if (!log || !digests_equal(includes, header->includes)) {
        return TUFF_NOT_READY;
    }
    job->code = (byte_span){header + 1, header->code_size};
    job->log = log;
    return header->code_size ? TUFF_OK : FAIL(loading->error, TUFF_ERROR_SHADER, "%s", log);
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
    TRY(compile_note_text(c->job, file.text.data));
    TRY(text_apply_pragma_once(c->loading, &file, true));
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
    if (c->job->language == TUFF_LANGUAGE_HLSL) {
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
        return compile_fail_for_stage(c->job);
    }
    const char *log = shaderc_result_get_error_message(output);
    if (c->include_result == TUFF_OK && strstr(log, "shaderc: internal error")) {
        const char *cause = strstr(log, "optimize: ");
        cause = cause ? cause + strlen("optimize: ") : "";
        return FAIL(error, TUFF_ERROR_SHADER, "%s: the built-in compiler cannot make valid SPIR-V of it%s%.*s",
                    c->job->source.name, *cause ? ": " : "", (int)strcspn(cause, "\n"), cause);
    }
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

static tuff_result take_output(compilation *c, shaderc_compilation_result_t output, const hlsl_translation *hlsl) {
    tuff_loading *loading = c->loading;
    if (shaderc_result_get_compilation_status(output) != shaderc_compilation_status_success) {
        return fail_to_compile(c, output);
    }
    byte_span code = {shaderc_result_get_bytes(output), shaderc_result_get_length(output)};
    if (hlsl) {
        spirv module;
        TRY(spirv_parse(&loading->scratch, code, &module, loading->error));
        TRY(hlsl_lay_out(loading, hlsl, &module));
        code.data = module.words;
    }
    if (c->unnumbered) {
        spirv module;
        TRY(spirv_parse(&loading->scratch, code, &module, loading->error));
        TRY(unnumbered_mark(&loading->scratch, c->unnumbered, &module, loading->error));
        code = (byte_span){module.words, module.count * sizeof *module.words};
    }
    c->job->log = arena_duplicate_string(&loading->scratch, shaderc_result_get_error_message(output));
    return c->job->log ? result_accept(c->job, "the built-in compiler", code) : FAIL_MEMORY(loading->error);
}

/* `hlsl` is null for GLSL. */
static tuff_result compile_text(compilation *c, const hlsl_translation *hlsl) {
    const char *text = hlsl && hlsl->text ? hlsl->text : c->source.text.data;
    shaderc_compilation_result_t output =
        shaderc_compile_into_spv(c->compiler, text, strlen(text), c->kind, c->source.name, c->job->entry, c->options);
    tuff_result result = output ? take_output(c, output, hlsl) : FAIL_MEMORY(c->loading->error);
    shaderc_result_release(output);
    return result;
}

static tuff_result preprocess(compilation *c, const char **text) {
    shaderc_compilation_result_t output = shaderc_compile_into_preprocessed_text(
        c->compiler, c->source.text.data, c->source.text.size, c->kind, c->source.name, c->job->entry, c->options);
    if (!output) {
        return FAIL_MEMORY(c->loading->error);
    }
    struct text builder = {c->loading->scratch.allocator};
    byte_span copy = {0};
    tuff_result result;
    if (shaderc_result_get_compilation_status(output) == shaderc_compilation_status_success) {
        text_add(&builder, shaderc_result_get_bytes(output), shaderc_result_get_length(output));
        result = splice_finish(&builder, &c->loading->scratch, &copy, c->loading->error);
    } else {
        result = fail_to_compile(c, output);
    }
    shaderc_result_release(output);
    *text = copy.data;
    return result;
}

static tuff_result compile_hlsl(compilation *c) {
    const shader_stage *stage = c->job->stage;
    if (stage && (stage->needs & (TUFF_FEATURE_MESH_SHADERS | TUFF_FEATURE_RAY_PIPELINES))) {
        return FAIL(c->loading->error, TUFF_ERROR_SHADER, "%s: the built-in compiler has no %s shaders in HLSL",
                    c->source.name, stage->name);
    }
    const char *text;
    hlsl_translation translation;
    TRY(preprocess(c, &text));
    TRY(hlsl_translate(c->loading, c->source.name, text, &translation));
    return compile_text(c, &translation);
}

/* Text that states all its numbers is compiled once, and as it is. */
static tuff_result compile_glsl(compilation *c) {
    tuff_result result = compile_text(c, NULL);
    if (result != TUFF_ERROR_SHADER || c->include_result != TUFF_OK ||
        !unnumbered_is_cause(c->loading->error->message)) {
        return result;
    }
    c->passes *= 3;
    shaderc_compile_options_set_auto_bind_uniforms(c->options, true);
    shaderc_compile_options_set_auto_map_locations(c->options, true);
    TRY(preprocess(c, &c->unnumbered));
    return compile_text(c, NULL);
}

static tuff_result store_entry(compilation *c, digest key, byte_span code, const char *log) {
    if (!c->loading->device) {
        return TUFF_OK;
    }
    c->header.code_size = (uint32_t)code.size;
    struct text builder = {c->loading->scratch.allocator};
    text_add(&builder, (const char *)&c->header, sizeof c->header);
    text_add(&builder, code.data, code.size);
    text_add(&builder, log, strlen(log) + 1);
    text_add(&builder, c->include_names.items, c->include_names.count);
    byte_span entry;
    TRY(splice_finish(&builder, &c->loading->scratch, &entry, c->loading->error));
    cache_store(c->loading->device, key, entry);
    return TUFF_OK;
}

static tuff_result compile_and_store(compilation *c, digest key) {
    tuff_error *error = c->loading->error;
    bool is_hlsl = c->job->language == TUFF_LANGUAGE_HLSL;
    TRY(text_apply_pragma_once(c->loading, &c->source, false));
    set_options(c, c->options);
    tuff_result result = is_hlsl ? compile_hlsl(c) : compile_glsl(c);
    if (result == TUFF_OK) {
        return store_entry(c, key, c->job->code, c->job->log);
    }
    if (result == TUFF_ERROR_SHADER && is_hlsl && c->job->stage && c->include_result == TUFF_OK) {
        // A long list of errors must leave room for the way out.
        error->message[sizeof error->message / 2] = 0;
        error_append(error, "\nthe built-in compiler takes only a part of HLSL; all of it needs dxc or slangc, "
                            "in VULKAN_SDK, on the PATH or in TUFF_HLSL_COMPILER");
        TRY(store_entry(c, key, (byte_span){0}, error->message));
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

static tuff_result run_compiler(compile_job *job, digest key) {
    tuff_loading *loading = job->loading;
    bool forced = job->stage && (job->stage_is_stated || !strstr(job->source.text.data, "shader_stage"));
    compilation c = {
        .loading = loading,
        .job = job,
        .source = job->source,
        .compiler = get_compiler(loading->device),
        .options = shaderc_compile_options_initialize(),
        .kind = job->stage ? shader_kinds[job->stage - shader_stages][!forced] : shaderc_glsl_infer_from_source,
        .passes = 1 + !forced + (job->language == TUFF_LANGUAGE_HLSL),
    };
    tuff_result result = c.compiler && c.options ? compile_and_store(&c, key) : FAIL_MEMORY(loading->error);
    shaderc_compile_options_release(c.options);
    if (!loading->device) {
        shaderc_compiler_release(c.compiler);
    }
    ARRAY_RELEASE(loading->scratch.allocator, &c.include_names);
    return result;
}

tuff_result built_in_compile(compile_job *job) {
    tuff_loading *loading = job->loading;
    digest key = key_of(job);
    byte_span entry;
    if (loading->device && cache_find(loading->device, key, &loading->scratch, &entry)) {
        tuff_result result = use_entry(job, entry);
        if (result != TUFF_NOT_READY) {
            return result;
        }
    }
    return run_compiler(job, key);
}

void compile_shut_down(tuff_device *device) {
    shaderc_compiler_release(device->shaders->compiler);
}

#else

tuff_result built_in_compile(compile_job *job) {
    return FAIL(job->loading->error, TUFF_ERROR_UNSUPPORTED,
                "%s is not SPIR-V, and this build of Tuff has no compiler; compile it ahead of time, or name an "
                "outside compiler",
                job->source.name);
}

void compile_shut_down(tuff_device *device) {
    (void)device;
}

#endif
