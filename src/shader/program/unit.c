/* From the description of a shader to its SPIR-V and its entry point. */
#include "shader/program/unit.h"

enum {
    MAX_ENTRY_NAME = 1024
};

tuff_result check_recipe_arrays(const tuff_program_desc *desc, tuff_error *error) {
    for (uint32_t i = 0; i < desc->define_count; i++) {
        if (!desc->defines || !desc->defines[i]) {
            return FAIL(error, TUFF_ERROR_ARGUMENT, "`defines` has no string at index %u", i);
        }
        if (!desc->defines[i][0] || desc->defines[i][0] == '=' || strpbrk(desc->defines[i], "\r\n")) {
            return FAIL(error, TUFF_ERROR_ARGUMENT, "define %u must be NAME or NAME=VALUE, on one line", i);
        }
    }
    for (uint32_t i = 0; i < desc->include_path_count; i++) {
        if (!desc->include_paths || !desc->include_paths[i]) {
            return FAIL(error, TUFF_ERROR_ARGUMENT, "`include_paths` has no string at index %u", i);
        }
    }
    if (desc->constant_count && !desc->constants) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "`constants` is null, but its count is %u", desc->constant_count);
    }
    for (uint32_t set = 0; set < TUFF_MAX_SETS; set++) {
        if ((uint32_t)desc->descriptors[set] > TUFF_DESCRIPTORS_PUSH) {
            return FAIL(error, TUFF_ERROR_ARGUMENT, "`descriptors[%u]` is not a tuff_descriptor_mode", set);
        }
    }
    return TUFF_OK;
}

static tuff_result check_shader_desc(const tuff_shader_desc *shader, tuff_error *error) {
    if (!!shader->path + !!shader->source + !!shader->code != 1) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "a shader needs exactly one of `path`, `source` and `code`");
    }
    if (shader->code && !shader->code_size) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "a shader has `code`, but its `code_size` is 0");
    }
    if (shader->entry && (!*shader->entry || strlen(shader->entry) > MAX_ENTRY_NAME)) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "`entry` must have from 1 to %d characters", MAX_ENTRY_NAME);
    }
    if (shader->stage && !stage_of_flag(shader->stage)) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "`stage` is 0x%X, which is not one shader stage", shader->stage);
    }
    if ((uint32_t)shader->language > TUFF_LANGUAGE_SPIRV) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "`language` is not a tuff_language");
    }
    const VkSpecializationInfo *raw = shader->specialization;
    for (uint32_t i = 0; raw && i < raw->mapEntryCount; i++) {
        if (!raw->pMapEntries || !raw->pData || raw->pMapEntries[i].offset > raw->dataSize ||
            raw->pMapEntries[i].size > raw->dataSize - raw->pMapEntries[i].offset) {
            return FAIL(error, TUFF_ERROR_RANGE, "entry %u of `specialization` is not within its data", i);
        }
    }
    return TUFF_OK;
}

tuff_result unit_blame(const shader_unit *unit, tuff_result result, tuff_error *error) {
    if (result != TUFF_OK) {
        error_prefix(error, "%s: ", unit->name);
    }
    return result;
}

static tuff_result fail_entry_point(const shader_unit *unit, const tuff_shader_desc *shader, bool several,
                                    tuff_error *error) {
    error_format(error, TUFF_ERROR_SHADER, "%s", several ? "it has more than one " : "it has no ");
    if (shader->stage) {
        error_append(error, "%s ", tuff_get_stage_name(shader->stage));
    }
    error_append(error, shader->entry ? "entry point \"%s\"" : "entry point", shader->entry);
    const char *separator = "; set `entry` and `stage` to one of ";
    SPIRV_EACH(entry, &unit->module) {
        if (spirv_op(entry) == SpvOpEntryPoint && stage_of_model(entry[1])) {
            error_append(error, "%s\"%s\" (%s)", separator, (const char *)(entry + 3), stage_of_model(entry[1])->name);
            separator = ", ";
        }
    }
    return TUFF_ERROR_SHADER;
}

/* With nothing stated, the file's extension and then the name "main" break a tie. */
static tuff_result choose_entry_point(shader_unit *unit, const tuff_shader_desc *shader, tuff_error *error) {
    uint32_t best = 0, ties = 0;
    SPIRV_EACH(entry, &unit->module) {
        const shader_stage *stage = spirv_op(entry) == SpvOpEntryPoint ? stage_of_model(entry[1]) : NULL;
        const char *name = stage ? (const char *)(entry + 3) : "";
        if (!stage || (shader->stage && stage->stage != shader->stage) ||
            (shader->entry && strcmp(name, shader->entry) != 0)) {
            continue;
        }
        uint32_t score = 1 + !strcmp(name, "main") + 2 * (stage == stage_of_name(unit->name));
        ties += score == best;
        if (score > best) {
            best = score;
            ties = 0;
            unit->stage = stage;
            unit->entry = name;
            unit->function = entry[2];
        }
    }
    return best && !ties ? TUFF_OK : fail_entry_point(unit, shader, ties, error);
}

static bool is_word_character(char c) {
    return c == '_' || (c >= '0' && c <= '9') || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z');
}

static char *find_function(char *text, const char *name) {
    size_t length = strlen(name);
    for (char *at = length ? strstr(text, name) : NULL; at; at = strstr(at + 1, name)) {
        if ((at == text || !is_word_character(at[-1])) && at[length + strspn(at + length, " \t\n")] == '(') {
            return at;
        }
    }
    return NULL;
}

/* Makes way for a GLSL function that is to be main(). With no such function, main() itself takes the name. */
static bool displace_main(char *text, const char *entry) {
    if (!strcmp(entry, "main") || (!find_function(text, entry) && find_function(text, "main"))) {
        return false;
    }
    for (char *at = find_function(text, "main"); at; at = find_function(at, "main")) {
        memcpy(at, "mAiN", 4);
    }
    return true;
}

static tuff_result load_text(tuff_loading *loading, const tuff_program_desc *desc, const tuff_shader_desc *shader,
                             byte_span bytes, shader_unit *unit) {
    compile_job job = {
        .desc = desc,
        .source.name = unit->name,
        .stage = shader->stage ? stage_of_flag(shader->stage) : stage_of_name(unit->name),
        .stage_is_stated = shader->stage,
        .hlsl = shader->language ? shader->language == TUFF_LANGUAGE_HLSL : name_has_extension(unit->name, "hlsl"),
        .entry = shader->entry ? shader->entry : "main",
    };
    tuff_result result = text_decode(&loading->scratch, bytes, &job.source.text, loading->error);
    if (result == TUFF_ERROR_SHADER) {
        error_prefix(loading->error, "it is not SPIR-V, and ");
    }
    TRY(unit_blame(unit, result, loading->error));
    job.entry_is_main = !job.hlsl && displace_main((char *)job.source.text.data, job.entry);
    TRY(compile_source(loading, &job, &bytes, &unit->log));
    TRY(unit_blame(unit, spirv_parse(&loading->scratch, bytes, &unit->module, loading->error), loading->error));
    return shader->entry ? spirv_rename_entry(&loading->scratch, &unit->module, job.entry, loading->error) : TUFF_OK;
}

/* A validator may be older than the debugging notes in a module, which runs as well without them. */
static tuff_result load_spirv(tuff_loading *loading, byte_span bytes, spirv *module) {
    TRY(spirv_parse(&loading->scratch, bytes, module, loading->error));
    uint32_t count = module->count;
    tuff_result result = compile_validate(loading, module);
    if (result != TUFF_OK) {
        TRY(spirv_strip_debug_info(&loading->scratch, module, loading->error));
    }
    return module->count == count ? result : compile_validate(loading, module);
}

tuff_result unit_load(tuff_loading *loading, const tuff_program_desc *desc, const tuff_shader_desc *shader,
                      shader_unit *unit) {
    tuff_error *error = loading->error;
    TRY(check_shader_desc(shader, error));
    *unit = (shader_unit){.name = shader->path   ? shader->path
                                  : shader->name ? shader->name
                                                 : "unnamed shader",
                          .log = ""};
    unit->flags = shader->flags;
    byte_span bytes = {shader->code, shader->code_size};
    if (shader->path) {
        TRY(source_read(loading, shader->path, &bytes));
    } else if (shader->source) {
        bytes = (byte_span){shader->source, strlen(shader->source)};
    }
    if (bytes.size > SOURCE_MAX_BYTES) {
        return FAIL(error, TUFF_ERROR_LIMIT, "%s has %zu bytes, and the limit is %d", unit->name, bytes.size,
                    SOURCE_MAX_BYTES);
    }
    if (!bytes.size) {
        return FAIL(error, TUFF_ERROR_SHADER, "%s is empty", unit->name);
    }
    // Text in a .spv file is a mistake that the compiler would only make harder to see.
    bool claims_spirv =
        shader->language ? shader->language == TUFF_LANGUAGE_SPIRV : name_has_extension(unit->name, "spv");
    if (claims_spirv || spirv_recognize(bytes)) {
        TRY(unit_blame(unit, load_spirv(loading, bytes, &unit->module), error));
    } else {
        TRY(load_text(loading, desc, shader, bytes, unit));
    }
    return unit_blame(unit, choose_entry_point(unit, shader, error), error);
}

tuff_result unit_load_fullscreen(tuff_loading *loading, bool with_uv, shader_unit *unit) {
    *unit = (shader_unit){.name = "the built-in vertex shader", .log = ""};
    TRY(spirv_make_fullscreen(&loading->scratch, with_uv, &unit->module, loading->error));
    return choose_entry_point(unit, &(tuff_shader_desc){0}, loading->error);
}
