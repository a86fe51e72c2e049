/* The command lines of slangc, dxc and glslc. */
#include "base/folder.h"
#include "shader/source/outside.h"
#include "shader/source/tokens.h"

enum {
    MAX_FIXED_ARGUMENTS = 64
};

/* What each compiler calls a stage, in the order of shader_stages. glslc goes by the extension. */
static const struct {
    const char *slangc, *dxc;
} stage_names[STAGE_ROWS] = {
    {"vertex", "vs_6_6"},         {"hull", "hs_6_6"},      {"domain", "ds_6_6"},      {"geometry", "gs_6_6"},
    {"amplification", "as_6_6"},  {"mesh", "ms_6_6"},      {"fragment", "ps_6_6"},    {"compute", "cs_6_6"},
    {"raygeneration", "lib_6_6"}, {"anyhit", "lib_6_6"},   {"closesthit", "lib_6_6"}, {"miss", "lib_6_6"},
    {"intersection", "lib_6_6"},  {"callable", "lib_6_6"},
};

/* A list of arguments with room for all of them. Running out of memory sets `failed`. */
typedef struct command {
    const source_tree *tree;
    const compile_job *job;
    const char **items;
    uint32_t count;
    bool failed;
} command;

static void add(command *c, const char *argument) {
    c->failed |= !argument;
    c->items[c->count++] = argument;
}

static void add_pair(command *c, const char *option, const char *value) {
    add(c, option);
    add(c, value);
}

static const char *join(command *c, const char *first, const char *second, const char *third) {
    return splice_three(&c->job->loading->scratch, first, second, third);
}

static void add_slangc_options(command *c) {
    const compile_job *job = c->job;
    add_pair(c, "-lang", job->language == TUFF_LANGUAGE_HLSL ? "hlsl" : "slang");
    add(c, join(c, c->tree->folder, c->tree->first->place, ""));
    add_pair(c, "-target", "spirv");
    // The driver optimizes, as it does for the built-in compiler.
    add(c, "-O0");
    add(c, "-fvk-use-entrypoint-name");
    // A register's number is its binding. Tuff parts those that clash, so slangc need not warn of them.
    add_pair(c, "-warnings-disable", "39001,39029");
    if (job->language == TUFF_LANGUAGE_HLSL) {
        add(c, "-Dshader_record_ext=shader_record"); // DXC's name for the attribute, and Slang's
    }
    if (job->entry) {
        add_pair(c, "-entry", job->entry);
    }
    if (job->entry && job->stage) {
        add_pair(c, "-stage", stage_names[job->stage - shader_stages].slangc);
    }
    add_pair(c, "-o", join(c, c->tree->folder, OUTSIDE_CODE_FILE, ""));
    add_pair(c, "-depfile", join(c, c->tree->folder, OUTSIDE_LIST_FILE, ""));
}

static void add_dxc_options(command *c) {
    const compile_job *job = c->job;
    add_pair(c, "-spirv", "-fspv-target-env=vulkan1.3");
    add_pair(c, "-T", stage_names[job->stage - shader_stages].dxc);
    // Ray shaders are compiled as a library, which has all the entry points of the file.
    if (job->stage->bind_point != VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR) {
        add_pair(c, "-E", job->entry);
    }
    add_pair(c, "-Fo", join(c, c->tree->folder, OUTSIDE_CODE_FILE, ""));
    add(c, join(c, c->tree->folder, c->tree->first->place, ""));
}

static void add_glslc_options(command *c) {
    const compile_job *job = c->job;
    add_pair(c, "-x", "glsl");
    add(c, "--target-env=vulkan1.3");
    add(c, join(c, "-fshader-stage=", job->stage->extension, ""));
    if (job->entry_is_main) {
        add(c, join(c, "-D", job->entry, "=main"));
    }
    add_pair(c, "-o", join(c, c->tree->folder, OUTSIDE_CODE_FILE, ""));
    add(c, "-MD");
    add_pair(c, "-MF", join(c, c->tree->folder, OUTSIDE_LIST_FILE, ""));
    add(c, join(c, c->tree->folder, c->tree->first->place, ""));
}

static void add_real_folder(command *c, const char *path, size_t length) {
    char folder[FILE_MAX_PATH] = "", absolute[FILE_MAX_PATH];
    if (length < sizeof folder) {
        memcpy(folder, path, length);
    }
    if (length < sizeof folder && path_make_absolute(folder, absolute)) {
        add_pair(c, "-I", join(c, absolute, "/", ""));
    }
}

/* The real folders come last, for what Tuff could not follow, such as a compiled Slang module. */
static tuff_result add_include_paths(command *c) {
    const tuff_program_desc *desc = c->job->desc;
    for (uint32_t i = 0; i < desc->include_path_count; i++) {
        const char *mirrored;
        TRY(tree_mirror_path(c->tree, desc->include_paths[i], &mirrored));
        add_pair(c, "-I", mirrored);
    }
    bool any_unknown = false;
    for (const source_copy *copy = c->tree->first; copy; copy = copy->next) {
        if (copy->has_unknown_include) {
            add_real_folder(c, copy->file.name, path_folder_length(copy->file.name));
            any_unknown = true;
        }
    }
    for (uint32_t i = 0; any_unknown && i < desc->include_path_count; i++) {
        add_real_folder(c, desc->include_paths[i], strlen(desc->include_paths[i]));
    }
    return TUFF_OK;
}

tuff_result command_build(const source_tree *tree, const outside_compiler *compiler, const char *const **arguments) {
    const compile_job *job = tree->job;
    const tuff_program_desc *desc = job->desc;
    const tuff_compiler_desc *options = compile_options(job);
    size_t room = MAX_FIXED_ARGUMENTS + (size_t)desc->define_count + 4 * (size_t)desc->include_path_count +
                  2 * (size_t)tree->count + options->argument_count;
    command c = {.tree = tree, .job = job, .items = ARENA_NEW(&job->loading->scratch, const char *, room)};
    if (!c.items) {
        return FAIL_MEMORY(job->loading->error);
    }
    add(&c, compiler->path);
    if (compiler->kind == COMPILER_SLANGC) {
        add_slangc_options(&c);
    } else if (compiler->kind == COMPILER_DXC) {
        add_dxc_options(&c);
    } else {
        add_glslc_options(&c);
    }
    for (uint32_t i = 0; i < desc->define_count; i++) {
        add(&c, join(&c, "-D", desc->defines[i], strchr(desc->defines[i], '=') ? "" : "=1"));
    }
    TRY(add_include_paths(&c));
    for (uint32_t i = 0; i < options->argument_count; i++) {
        add(&c, options->arguments[i]);
    }
    c.items[c.count] = NULL;
    *arguments = c.items;
    return c.failed ? FAIL_MEMORY(job->loading->error) : TUFF_OK;
}
