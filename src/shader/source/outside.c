/* Finding an outside compiler, running it behind the SPIR-V cache, and telling how it failed. */
#include "shader/source/outside.h"

#include "base/folder.h"
#include "base/process.h"
#include "device/device.h"
#include "shader/source/tokens.h"

enum {
    DEFAULT_TIMEOUT_MS = 120000,
    MAX_ERROR_LINES = 30,
    COMMAND_REVISION = 2 /* in the cache's key: raise it when a command line changes */
};

static const char *const kind_names[] = {
    [COMPILER_GLSLC] = "glslc", [COMPILER_DXC] = "dxc", [COMPILER_SLANGC] = "slangc"};

static compiler_kind kind_of(const char *name, tuff_language language) {
    for (size_t kind = 0; kind < COUNT_OF(kind_names); kind++) {
        if (strstr(name + path_folder_length(name), kind_names[kind])) {
            return (compiler_kind)kind;
        }
    }
    if (language == TUFF_LANGUAGE_GLSL) {
        return COMPILER_GLSLC;
    }
    return language == TUFF_LANGUAGE_HLSL ? COMPILER_DXC : COMPILER_SLANGC;
}

bool outside_find(const char *name, tuff_language language, outside_compiler *compiler) {
    compiler->kind = kind_of(name, language);
    if (path_folder_length(name)) {
        return process_find_at(name, compiler->path);
    }
    environment_buffer buffer;
    return process_find(environment_text("VULKAN_SDK", &buffer), "bin/", name, compiler->path) ||
           process_find(environment_text("PATH", &buffer), "", name, compiler->path);
}

/* glslc's HLSL is the built-in compiler's, without the corrections that Tuff makes to that. */
static tuff_result check_job(compile_job *job, const outside_compiler *compiler) {
    tuff_error *error = job->loading->error;
    const char *name = job->source.name, *kind = kind_names[compiler->kind];
    if (job->language == TUFF_LANGUAGE_GLSL && compiler->kind != COMPILER_GLSLC) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "%s is GLSL by its name, for which Tuff runs glslc and not %s", name,
                    kind);
    }
    if (job->language == TUFF_LANGUAGE_HLSL && compiler->kind == COMPILER_GLSLC) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "%s is HLSL, for which Tuff runs dxc or slangc and not glslc", name);
    }
    if (job->language == TUFF_LANGUAGE_SLANG && compiler->kind != COMPILER_SLANGC) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "%s is Slang, for which Tuff runs slangc and not %s", name, kind);
    }
    // Anything else could be taken for an option.
    if (job->entry && token_first(job->entry).kind != TOKEN_WORD) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "%s: `entry` is \"%s\", which is not the name of a function", name,
                    job->entry);
    }
    const shader_stage *by_pragma = job->stage_is_stated ? NULL : stage_of_pragma(job->source.text.data);
    if (by_pragma) {
        job->stage = by_pragma;
    }
    if (!job->stage && compiler->kind != COMPILER_SLANGC) {
        return compile_fail_for_stage(job);
    }
    return TUFF_OK;
}

/* The compiler goes by its file's stamp: asking it for its version would cost a start. */
static digest key_of(const source_tree *tree, const outside_compiler *compiler) {
    const tuff_compiler_desc *options = compile_options(tree->job);
    file_stamp stamp;
    file_get_stamp(compiler->path, &stamp);
    const uint64_t facts[] = {COMMAND_REVISION, compiler->kind, stamp.identity,
                              stamp.size,       stamp.modified, options->argument_count};
    digest key = digest_add_string(digest_add((digest){0}, facts, sizeof facts), compiler->path);
    for (uint32_t i = 0; i < options->argument_count; i++) {
        key = digest_add_string(key, options->arguments[i]);
    }
    for (const source_copy *copy = tree->first; copy; copy = copy->next) {
        key = digest_add(digest_add_string(key, copy->file.name), copy->file.text.data, copy->file.text.size);
    }
    return compile_add_to_key(key, tree->job);
}

/* Gives the output as text, with the real names of files, and ending in a line feed unless it is empty. */
static tuff_result read_messages(const source_tree *tree, process_outcome *outcome, const char **messages) {
    size_t size = 0;
    for (size_t i = 0; i < outcome->output_size; i++) {
        char c = outcome->output[i];
        if ((unsigned char)c >= ' ' || c == '\n' || c == '\t') {
            outcome->output[size++] = c;
        }
    }
    while (size && (unsigned char)outcome->output[size - 1] <= ' ') {
        size--;
    }
    outcome->output[size] = 0;
    TRY(tree_restore_names(tree, outcome->output, messages));
    *messages = splice_three(&tree->job->loading->scratch, *messages, size ? "\n" : "", "");
    return *messages ? TUFF_OK : FAIL_MEMORY(tree->job->loading->error);
}

/* Warnings may fill a message before its first error. */
static const char *find_first_error(const char *messages) {
    static const char *const forms[] = {"error:", "error[", ": error ", "fatal error"};
    const char *first = NULL;
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        const char *found = strstr(messages, forms[i]);
        if (found && (!first || found < first)) {
            first = found;
        }
    }
    while (first && first > messages && first[-1] != '\n') {
        first--;
    }
    return first ? first : messages;
}

static uint32_t timeout_of(const compile_job *job) {
    return compile_options(job)->timeout_ms ? compile_options(job)->timeout_ms : DEFAULT_TIMEOUT_MS;
}

static tuff_result fail_to_compile(const compile_job *job, const char *compiler, const process_outcome *outcome) {
    tuff_error *error = job->loading->error;
    error_format(error, TUFF_ERROR_SHADER, "%s: the compiler %s ", job->source.name, compiler);
    if (outcome->end == PROCESS_NOT_STARTED) {
        error->code = TUFF_ERROR_UNSUPPORTED;
        error_append(error, "cannot be started (system error %u)", outcome->status);
    } else if (outcome->end == PROCESS_TIMED_OUT) {
        error_append(error, "was stopped after %u ms; `timeout_ms` gives it longer", timeout_of(job));
    } else if (outcome->end == PROCESS_CRASHED) {
        error_append(error, outcome->status < 256 ? "crashed with signal %u" : "crashed with exception 0x%X",
                     outcome->status);
    } else if (!outcome->status) {
        error_append(error, "wrote no SPIR-V");
    } else if (*job->log) {
        error_append(error, "failed");
    } else {
        error_append(error, "failed with status %u and no message", outcome->status);
    }
    const char *messages = find_first_error(job->log);
    const char *end = messages;
    for (uint32_t line = 0; line < MAX_ERROR_LINES && *end; line++) {
        end = strchr(end, '\n') + 1;
    }
    if (end > messages) {
        error_append(error, ":\n%.*s", (int)(end - messages) - 1, messages);
    }
    return error->code;
}

/* Takes the next word from a list in make's syntax, and adds it to `path`. Returns false at the end. */
static bool take_word(const char **cursor, char path[FILE_MAX_PATH]) {
    const char *at = *cursor;
    while (*at && ((unsigned char)*at <= ' ' || (at[0] == '\\' && (at[1] == '\n' || at[1] == '\r')))) {
        at++;
    }
    size_t start = strlen(path), length = start;
    for (; (unsigned char)*at > ' ' && length + 2 < FILE_MAX_PATH; at++) {
        if ((at[0] == '\\' && at[1] && strchr(" \\#:[]", at[1])) || (at[0] == '$' && at[1] == '$')) {
            at++;
        }
        path[length++] = *at;
    }
    path[length - (length > start && path[length - 1] == ':')] = 0;
    *cursor = at;
    return length > start;
}

/* glslc does not escape the spaces in a path, so words are joined until they name a file. Gives TUFF_NOT_READY at the
 * end of the list, and TUFF_ERROR_FILE if they never do. */
static tuff_result take_path(const char **cursor, char path[FILE_MAX_PATH]) {
    path[0] = 0;
    while (take_word(cursor, path)) {
        file_stamp stamp;
        if (file_get_stamp(path, &stamp)) {
            return TUFF_OK;
        }
        memcpy(path + strlen(path), " ", 2);
    }
    return path[0] ? TUFF_ERROR_FILE : TUFF_NOT_READY;
}

/* Reads the files that the compiler found by itself. `complete` tells whether those are sure to be all. */
static tuff_result read_other_files(const source_tree *tree, tuff_loading *reader, bool *complete) {
    *complete = true;
    for (const source_copy *copy = tree->first; copy; copy = copy->next) {
        *complete &= !copy->has_unknown_include;
    }
    if (*complete) {
        return TUFF_OK;
    }
    const char *list_path = splice_three(&reader->scratch, tree->folder, OUTSIDE_LIST_FILE, "");
    byte_span list;
    tuff_result result = list_path ? file_read(&reader->scratch, list_path, SOURCE_MAX_BYTES, &list, reader->error)
                                   : FAIL_MEMORY(reader->error);
    const char *cursor = result == TUFF_OK ? list.data : "";
    while (result == TUFF_OK) {
        char path[FILE_MAX_PATH];
        result = take_path(&cursor, path);
        if (result == TUFF_OK && !strstr(path, tree->folder + path_folder_length(tree->folder))) {
            result = source_read(reader, path, &list);
        }
    }
    *complete = result == TUFF_NOT_READY;
    return result == TUFF_ERROR_HOST_MEMORY ? result : TUFF_OK;
}

static tuff_result keep_result(const source_tree *tree, digest key) {
    tuff_loading *loading = tree->job->loading, reader;
    loading_begin(&reader, loading->device, loading->error);
    bool complete;
    tuff_result result = read_other_files(tree, &reader, &complete);
    if (result == TUFF_OK && complete) {
        result = result_store(tree->job, key, reader.watches.first);
    }
    if (result == TUFF_OK) {
        result = loading_adopt_watches(loading, &reader.watches);
    }
    loading_end(&reader);
    return result;
}

/* slangc only warns of an attribute of DXC's that it does not have, and goes on without it. */
static tuff_result check_attributes(const compile_job *job, const outside_compiler *compiler) {
    const char *prefix = "unknown attribute 'vk_", *found = strstr(job->log, prefix);
    if (!found || compiler->kind != COMPILER_SLANGC || job->language != TUFF_LANGUAGE_HLSL) {
        return TUFF_OK;
    }
    const char *name = found + strlen(prefix);
    return FAIL(job->loading->error, TUFF_ERROR_SHADER, "%s: the compiler %s would ignore vk::%.*s, which needs dxc",
                job->source.name, compiler->path, (int)strcspn(name, "'\n"), name);
}

static tuff_result run_compiler(const source_tree *tree, const outside_compiler *compiler) {
    compile_job *job = tree->job;
    tuff_loading *loading = job->loading;
    const char *const *arguments;
    TRY(tree_write(tree));
    TRY(command_build(tree, compiler, &arguments));
    process_outcome *outcome = ARENA_NEW(&loading->scratch, process_outcome, 1);
    const char *code_path = splice_three(&loading->scratch, tree->folder, OUTSIDE_CODE_FILE, "");
    if (!outcome || !code_path) {
        return FAIL_MEMORY(loading->error);
    }
    if (loading->device) {
        atomic_add(&loading->device->shaders_compiled, 1);
    }
    process_run(arguments, timeout_of(job), outcome);
    TRY(read_messages(tree, outcome, &job->log));
    file_stamp stamp;
    if (outcome->end != PROCESS_EXITED || outcome->status || !file_get_stamp(code_path, &stamp)) {
        return fail_to_compile(job, compiler->path, outcome);
    }
    TRY(check_attributes(job, compiler));
    byte_span code;
    TRY(file_read(&loading->scratch, code_path, SOURCE_MAX_BYTES, &code, loading->error));
    return result_accept(job, compiler->path, code);
}

tuff_result outside_compile(compile_job *job, const outside_compiler *compiler) {
    TRY(check_job(job, compiler));
    source_tree tree = {.job = job, .kind = compiler->kind};
    TRY(tree_collect(&tree));
    digest key = key_of(&tree, compiler);
    tuff_result result = result_find(job, key);
    if (result != TUFF_NOT_READY) {
        return result;
    }
    TRY(folder_make_temporary(tree.folder, job->loading->error));
    result = run_compiler(&tree, compiler);
    if (result == TUFF_OK) {
        result = keep_result(&tree, key);
    }
    folder_remove(tree.folder);
    return result;
}
