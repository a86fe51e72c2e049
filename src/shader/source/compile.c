/* Which compiler gets a text. */
#include "shader/source/compile.h"

#include "device/device.h"
#include "shader/source/outside.h"

tuff_language language_of(const tuff_shader_desc *shader) {
    const char *name = shader->path ? shader->path : shader->name;
    if (shader->language) {
        return shader->language;
    }
    // Text in a .spv file is a mistake that a compiler would only make harder to see.
    if (name && name_has_extension(name, "spv")) {
        return TUFF_LANGUAGE_SPIRV;
    }
    if (name && name_has_extension(name, "hlsl")) {
        return TUFF_LANGUAGE_HLSL;
    }
    return name && name_has_extension(name, "slang") ? TUFF_LANGUAGE_SLANG : TUFF_LANGUAGE_GLSL;
}

const tuff_compiler_desc *compile_options(const compile_job *job) {
    static const tuff_compiler_desc defaults = {0};
    return job->desc->compiler ? job->desc->compiler : &defaults;
}

tuff_result compile_note_text(compile_job *job, const char *text) {
    source_text note = {job->texts, text};
    job->texts = arena_duplicate(&job->loading->scratch, &note, sizeof note);
    return job->texts ? TUFF_OK : FAIL_MEMORY(job->loading->error);
}

digest compile_add_to_key(digest key, const compile_job *job) {
    const tuff_device *device = job->loading->device;
    const uint32_t facts[] = {
        TUFF_VERSION_MAJOR,
        TUFF_VERSION_MINOR,
        TUFF_VERSION_PATCH,
        TUFF_HAS_COMPILER,
        job->language,
        job->stage_is_stated,
        job->stage ? job->stage->stage : 0,
        job->desc->define_count,
        job->desc->include_path_count,
        !device || device->features.v12.scalarBlockLayout,
        !device || device->features.v12.uniformBufferStandardLayout,
    };
    key = digest_add(key, facts, sizeof facts);
    key = digest_add_string(digest_add_string(key, job->source.name), job->entry);
    for (uint32_t i = 0; i < job->desc->define_count; i++) {
        key = digest_add_string(key, job->desc->defines[i]);
    }
    for (uint32_t i = 0; i < job->desc->include_path_count; i++) {
        key = digest_add_string(key, job->desc->include_paths[i]);
    }
    return digest_add(key, job->source.text.data, job->source.text.size);
}

tuff_result compile_fail_for_stage(const compile_job *job) {
    return FAIL(job->loading->error, TUFF_ERROR_SHADER,
                "%s: its stage is unknown; give it an extension such as .comp or .frag, "
                "a line such as #pragma shader_stage(compute), or set `stage`",
                job->source.name);
}

/* The compiler that the program or the environment names for the job's language, or null. */
static const char *chosen_compiler(const compile_job *job, environment_buffer *buffer) {
    const tuff_compiler_desc *options = compile_options(job);
    const char *stated = options->glsl, *variable = "TUFF_GLSL_COMPILER";
    if (job->language == TUFF_LANGUAGE_HLSL) {
        stated = options->hlsl;
        variable = "TUFF_HLSL_COMPILER";
    } else if (job->language == TUFF_LANGUAGE_SLANG) {
        stated = options->slang;
        variable = "TUFF_SLANG_COMPILER";
    }
    return stated && *stated ? stated : environment_text(variable, buffer);
}

static bool find_hlsl_compiler(outside_compiler *compiler) {
    return outside_find("dxc", TUFF_LANGUAGE_HLSL, compiler) || outside_find("slangc", TUFF_LANGUAGE_HLSL, compiler);
}

static tuff_result compile_with(compile_job *job, const char *name) {
    tuff_error *error = job->loading->error;
    if (!strcmp(name, "built-in")) {
        if (job->language == TUFF_LANGUAGE_SLANG) {
            return FAIL(error, TUFF_ERROR_ARGUMENT, "%s is Slang, which needs slangc and not the built-in compiler",
                        job->source.name);
        }
        return built_in_compile(job);
    }
    outside_compiler compiler;
    if (outside_find(name, job->language, &compiler)) {
        return outside_compile(job, &compiler);
    }
    if (path_folder_length(name)) {
        return FAIL(error, TUFF_ERROR_UNSUPPORTED, "%s needs the compiler \"%s\", and no program is at that path",
                    job->source.name, name);
    }
    return FAIL(error, TUFF_ERROR_UNSUPPORTED,
                "%s needs the compiler %s, which is neither in VULKAN_SDK nor on the PATH; install it, give its path "
                "in TUFF_%s_COMPILER or the program's `compiler`, or compile the shader to SPIR-V first",
                job->source.name, name,
                job->language == TUFF_LANGUAGE_SLANG  ? "SLANG"
                : job->language == TUFF_LANGUAGE_HLSL ? "HLSL"
                                                      : "GLSL");
}

static tuff_result compile_hlsl_by_default(compile_job *job) {
    outside_compiler compiler;
    if (compile_options(job)->argument_count) {
        return find_hlsl_compiler(&compiler) ? outside_compile(job, &compiler) : compile_with(job, "dxc");
    }
    tuff_result result = built_in_compile(job);
    if (result == TUFF_ERROR_SHADER && find_hlsl_compiler(&compiler)) {
        return outside_compile(job, &compiler);
    }
    return result;
}

/* An installed glslc may be newer than the built-in compiler. Any other error would be the same there. */
static tuff_result compile_glsl_by_default(compile_job *job) {
    tuff_result result = built_in_compile(job);
    if (result != TUFF_ERROR_SHADER || !strstr(job->loading->error->message, "extension not supported")) {
        return result;
    }
    outside_compiler compiler;
    if (outside_find("glslc", TUFF_LANGUAGE_GLSL, &compiler)) {
        result = outside_compile(job, &compiler);
    }
    if (result == TUFF_ERROR_SHADER && strstr(job->loading->error->message, "extension not supported")) {
        error_append(job->loading->error, "\nif the extension is new, put a newer glslc in VULKAN_SDK or on the PATH");
    }
    return result;
}

tuff_result compile_source(compile_job *job) {
    job->log = "";
    TRY(compile_note_text(job, job->source.text.data));
    tuff_result result = hook_compile(job);
    if (result != TUFF_NOT_READY) {
        return result;
    }
    TRY(entry_choose(job));
    environment_buffer buffer;
    const char *chosen = chosen_compiler(job, &buffer);
    if (chosen) {
        return compile_with(job, chosen);
    }
    switch (job->language) {
    case TUFF_LANGUAGE_SLANG:
        return compile_with(job, "slangc");
    case TUFF_LANGUAGE_HLSL:
        return compile_hlsl_by_default(job);
    default:
        return compile_glsl_by_default(job);
    }
}
