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
    for (uint32_t i = 0; desc->compiler && i < desc->compiler->argument_count; i++) {
        if (!desc->compiler->arguments || !desc->compiler->arguments[i]) {
            return FAIL(error, TUFF_ERROR_ARGUMENT, "the compiler's `arguments` has no string at index %u", i);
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
    if ((uint32_t)shader->language > TUFF_LANGUAGE_SLANG) {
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

/* Some compilers call any entry point "main". */
static bool has_only_main(const spirv *module) {
    uint32_t mains = 0, others = 0;
    SPIRV_EACH(entry, module) {
        if (spirv_op(entry) == SpvOpEntryPoint) {
            bool is_main = !strcmp((const char *)(entry + 3), "main");
            mains += is_main;
            others += !is_main;
        }
    }
    return mains == 1 && !others;
}

/* `shader` gets the entry point that the text has led to. */
static tuff_result load_text(tuff_loading *loading, const tuff_program_desc *desc, tuff_shader_desc *shader,
                             byte_span bytes, shader_unit *unit) {
    compile_job job = {
        .loading = loading,
        .desc = desc,
        .source.name = unit->name,
        .language = unit->language,
        .stage = shader->stage ? stage_of_flag(shader->stage) : stage_of_name(unit->name),
        .stage_is_stated = shader->stage,
        .entry = shader->entry,
    };
    tuff_result result = text_decode(&loading->scratch, bytes, &job.source.text, loading->error);
    if (result == TUFF_ERROR_SHADER) {
        error_prefix(loading->error, "it is not SPIR-V, and ");
    }
    TRY(unit_blame(unit, result, loading->error));
    TRY(compile_source(&job));
    unit->log = job.log;
    unit->texts = job.texts;
    shader->entry = job.entry;
    TRY(unit_blame(unit, spirv_parse(&loading->scratch, job.code, &unit->module, loading->error), loading->error));
    if (job.entry && strcmp(job.entry, "main") != 0 && has_only_main(&unit->module)) {
        return spirv_rename_entry(&loading->scratch, &unit->module, job.entry, loading->error);
    }
    return TUFF_OK;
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
    tuff_shader_desc chosen = *shader;
    unit->language = spirv_recognize(bytes) ? TUFF_LANGUAGE_SPIRV : language_of(shader);
    if (unit->language == TUFF_LANGUAGE_SPIRV) {
        TRY(unit_blame(unit, spirv_load(loading, bytes, &unit->module), error));
    } else {
        TRY(load_text(loading, desc, &chosen, bytes, unit));
    }
    return unit_blame(unit, choose_entry_point(unit, &chosen, error), error);
}

tuff_result unit_load_fullscreen(tuff_loading *loading, bool with_uv, shader_unit *unit) {
    *unit = (shader_unit){.name = "the built-in vertex shader", .log = ""};
    TRY(spirv_make_fullscreen(&loading->scratch, with_uv, &unit->module, loading->error));
    return choose_entry_point(unit, &(tuff_shader_desc){0}, loading->error);
}
