/* tuff header */
#include "header.h"

static const char preamble[] =
    "/* Made by `tuff header`. Edit the shaders, not this file. */\n"
    "#include <stddef.h>\n"
    "#include <stdint.h>\n"
    "\n"
    "#ifndef TUFF_LAYOUT_CHECK\n"
    "#if defined(__cplusplus)\n"
    "#define TUFF_LAYOUT_CHECK(name, condition) static_assert(condition, #name)\n"
    "#elif defined(__STDC_VERSION__) && __STDC_VERSION__ >= 201112L\n"
    "#define TUFF_LAYOUT_CHECK(name, condition) _Static_assert(condition, #name)\n"
    "#else\n"
    "#define TUFF_LAYOUT_CHECK(name, condition) extern char tuff_layout_check[(condition) ? 1 : -1]\n"
    "#endif\n"
    "#endif\n";

static const char *file_name_of(const char *path) {
    for (const char *c = path; *c; c++) {
        path = *c == '/' || *c == '\\' ? c + 1 : path;
    }
    return path;
}

static void write_code(header_writer *writer, const tuff_compiled_shader *shader) {
    text *out = &writer->out;
    text_print(out, "static const uint32_t %s[] = {",
               claim_name(&writer->names, format_string("%s_spirv", writer->prefix)));
    for (size_t i = 0; i < shader->code_size / sizeof(uint32_t); i++) {
        text_print(out, "%s0x%08x,", i % 8 ? " " : "\n    ", shader->code[i]);
    }
    text_print(out, "\n};\n");
}

/* Each shader has a guard of its own, so that two headers may share one. Two shaders of one name still clash aloud. */
static uint32_t guard_number(const tuff_compiled_shader *shader) {
    uint32_t hash = 0;
    for (size_t i = 0; i < shader->code_size / sizeof(uint32_t); i++) {
        hash = (hash ^ shader->code[i]) * 16777619u;
    }
    return hash;
}

static status write_shader(header_writer *writer, const char *path, const char *suffix,
                           const tuff_compiled_shader *shader) {
    const char *name = file_name_of(path);
    size_t length = strlen(name) - (ends_with(name, ".spv") ? 4 : 0);
    writer->path = path;
    writer->prefix = claim_name(&writer->names, identifier(format_string("%.*s%s", (int)length, name, suffix)));
    const char *guard = format_string("TUFF_SHADER_%s_%08X", writer->prefix, guard_number(shader));
    text_print(&writer->out, "\n#ifndef %s\n#define %s\n\n/* A %s shader */\n", guard, guard,
               tuff_get_stage_name(shader->stage));
    write_code(writer, shader);
    for (uint32_t i = 0; i < shader->reflection->resource_count; i++) {
        const tuff_shader_resource *resource = &shader->reflection->resources[i];
        if (is_block(resource)) {
            TRY(write_block(writer, resource));
        }
    }
    text_print(&writer->out, "\n#endif\n");
    return STATUS_OK;
}

static void write_make_word(text *out, const char *path) {
    for (; *path; path++) {
        text_print(out, "%s%c", *path == ' ' || *path == '#' ? "\\" : *path == '$' ? "$" : "", *path);
    }
}

/* `suffix` ends the prefix of the shader's names. It frees the shader. */
static status add_shader(const char *path, const char *suffix, const tuff_compiled_shader *shader,
                         header_writer *writer, text *dependencies) {
    fputs(shader->log, stderr);
    for (uint32_t i = 0; i < shader->file_count; i++) {
        text_print(dependencies, " \\\n  ");
        write_make_word(dependencies, shader->files[i]);
    }
    status result = write_shader(writer, path, suffix, shader);
    tuff_free_shader(shader);
    return result;
}

static status add_each_stage(tuff_program_desc desc, header_writer *writer, text *dependencies) {
    tuff_error error;
    const tuff_reflection *reflection = reflect_all_stages(&desc, &error);
    if (!reflection) {
        return FAILURE("%s", error.message);
    }
    VkShaderStageFlags stages = reflection->stages;
    tuff_free_reflection(reflection);
    for (; stages; stages &= stages - 1) {
        desc.shaders[0].stage = (VkShaderStageFlagBits)(stages & ~(stages - 1));
        const tuff_compiled_shader *shader = tuff_compile_shader(NULL, &desc, &error);
        if (!shader) {
            return FAILURE("%s", error.message);
        }
        TRY(add_shader(desc.shaders[0].path, format_string("_%s", stage_word(shader->stage)), shader, writer,
                       dependencies));
    }
    return STATUS_OK;
}

static status add_file(const arguments *args, const char *path, header_writer *writer, text *dependencies) {
    if (is_pipeline_file(path)) {
        return WRONG_USAGE("`header` takes shaders, and \"%s\" is a pipeline file", path);
    }
    tuff_program_desc desc = program_desc_of(args, path);
    tuff_error error;
    const tuff_compiled_shader *shader = tuff_compile_shader(NULL, &desc, &error);
    if (shader) {
        return add_shader(path, "", shader, writer, dependencies);
    }
    return has_several_entry_points(&error) ? add_each_stage(desc, writer, dependencies) : FAILURE("%s", error.message);
}

status command_header(const arguments *args) {
    output_file files[] = {{argument(args, OPTION_OUT)}, {argument(args, OPTION_DEPFILE)}};
    if (files[1].path && !files[0].path) {
        return WRONG_USAGE("--depfile needs --out");
    }
    header_writer writer = {0};
    text *dependencies = &files[1].content;
    text_print(&writer.out, "%s", preamble);
    write_make_word(dependencies, files[0].path ? files[0].path : "");
    text_print(dependencies, ":");
    for (uint32_t i = 0; i < args->values[OPTION_FILE].count; i++) {
        TRY(add_file(args, args->values[OPTION_FILE].items[i], &writer, dependencies));
    }
    text_print(dependencies, "\n");
    if (!files[0].path) {
        fputs(writer.out.data, stdout);
        return STATUS_OK;
    }
    files[0].content = writer.out;
    return write_files(files, files[1].path ? 2 : 1);
}
