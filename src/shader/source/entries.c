/* The entry points that a text declares. Macros are not expanded: what is not found here is left to the compiler. */
#include "shader/source/compile.h"
#include "shader/source/tokens.h"

enum {
    MAX_ENTRIES = 256 /* that are found in one file. Any other can still be asked for by name */
};

/* In the order of shader_stages: the words of [shader("...")], then those of #pragma shader_stage. */
static const char *const stage_words[STAGE_ROWS] = {
    "vertex",
    "hull tesscontrol",
    "domain tesseval",
    "geometry",
    "amplification task",
    "mesh",
    "pixel fragment",
    "compute",
    "raygeneration raygen",
    "anyhit",
    "closesthit closest",
    "miss",
    "intersection intersect",
    "callable",
};

typedef struct entry_point {
    token name;
    const shader_stage *stage;
} entry_point;

/* The functions with a [shader] or [numthreads] attribute. */
typedef struct entry_list {
    entry_point items[MAX_ENTRIES];
    uint32_t count;
    bool has_main; /* a function of that name, with or without an attribute */
} entry_list;

static const shader_stage *stage_of_word(token word) {
    for (uint32_t i = 0; i < STAGE_ROWS; i++) {
        if (token_is_among(word, stage_words[i])) {
            return &shader_stages[i];
        }
    }
    return NULL;
}

const shader_stage *stage_of_pragma(const char *text) {
    TOKEN_EACH(t, text) {
        token word = token_match(t, "# pragma shader_stage (");
        if (word.kind == TOKEN_WORD) {
            return stage_of_word(word);
        }
    }
    return NULL;
}

/* Two branches of an #if may declare the same function. */
static void add_entry(entry_list *list, entry_point entry) {
    for (uint32_t i = 0; i < list->count; i++) {
        if (tokens_equal(list->items[i].name, entry.name) && list->items[i].stage == entry.stage) {
            return;
        }
    }
    if (list->count < MAX_ENTRIES) {
        list->items[list->count++] = entry;
    }
}

static token skip_line(token t) {
    do {
        t = token_next(t);
    } while (t.kind != TOKEN_END && !t.starts_line);
    return t;
}

static void find_entries(const char *text, entry_list *list) {
    list->count = 0;
    list->has_main = false;
    const shader_stage *pending = NULL; // of the attributes since the last function
    int brackets = 0;
    for (token t = token_first(text), next; t.kind != TOKEN_END; t = next) {
        next = t.starts_line && token_is(t, "#") ? skip_line(t) : token_next(t);
        brackets += token_is(t, "[") - token_is(t, "]");
        if (t.kind != TOKEN_WORD || !token_is(next, "(")) {
            continue;
        }
        token argument = token_next(next);
        if (!brackets) {
            list->has_main |= token_is(t, "main");
            if (pending) {
                add_entry(list, (entry_point){t, pending});
            }
            pending = NULL;
        } else if (token_is_among(t, "shader") && argument.kind == TOKEN_STRING) {
            pending = stage_of_word(token_unquote(argument));
        } else if (token_is_among(t, "numthreads") && !pending) {
            pending = stage_of_flag(VK_SHADER_STAGE_COMPUTE_BIT);
        }
    }
}

static char *copy_name(arena *arena, token name) {
    char *copy = arena_duplicate(arena, name.text, name.length + 1);
    if (copy) {
        copy[name.length] = 0;
    }
    return copy;
}

static tuff_result fail_to_choose(const compile_job *job, const entry_list *list) {
    tuff_error *error = job->loading->error;
    error_format(error, TUFF_ERROR_SHADER,
                 "%s: it has more than one entry point; set `entry` or `stage` to choose among ", job->source.name);
    for (uint32_t i = 0; i < list->count; i++) {
        error_append(error, "%s\"%.*s\" (%s)", i ? ", " : "", TOKEN_TEXT(list->items[i].name),
                     list->items[i].stage->name);
    }
    return TUFF_ERROR_SHADER;
}

static tuff_result choose_declared_entry(compile_job *job) {
    entry_list list;
    find_entries(job->source.text.data, &list);
    const entry_point *found = NULL;
    uint32_t matches = 0;
    bool main_has_other_stage = false;
    for (const entry_point *e = list.items; e < list.items + list.count; e++) {
        main_has_other_stage |= token_is(e->name, "main") && job->stage && e->stage != job->stage;
    }
    if (!job->entry && list.has_main && !main_has_other_stage) {
        job->entry = "main";
    }
    for (const entry_point *e = list.items; e < list.items + list.count; e++) {
        if ((!job->entry || token_is(e->name, job->entry)) && (!job->stage || e->stage == job->stage)) {
            found = e;
            matches++;
        }
    }
    if (matches > 1) {
        return fail_to_choose(job, &list);
    }
    if (found) {
        job->stage = found->stage;
        job->entry = copy_name(&job->loading->scratch, found->name);
        return job->entry ? TUFF_OK : FAIL_MEMORY(job->loading->error);
    }
    // slangc finds entry points by their attributes, in includes and macros too.
    if (!job->entry && (job->language == TUFF_LANGUAGE_HLSL || list.has_main)) {
        job->entry = "main";
    }
    return TUFF_OK;
}

/* Makes way for a GLSL function that is to be main(). With no such function, main() itself takes the name. */
static bool displace_main(char *text, const char *entry) {
    bool has_entry = false, has_main = false;
    TOKEN_EACH(t, text) {
        has_entry |= token_is(t, entry) && token_is(token_next(t), "(");
        has_main |= token_is(t, "main") && token_is(token_next(t), "(");
    }
    if (!has_entry && has_main) {
        return false;
    }
    TOKEN_EACH(t, text) {
        if (token_is(t, "main") && token_is(token_next(t), "(")) {
            text[t.text - text] = 'M';
            text[t.text - text + 3] = 'N';
        }
    }
    return true;
}

tuff_result entry_choose(compile_job *job) {
    if (job->language == TUFF_LANGUAGE_GLSL) {
        job->entry = job->entry ? job->entry : "main";
        job->entry_is_main =
            strcmp(job->entry, "main") != 0 && displace_main((char *)job->source.text.data, job->entry);
        return TUFF_OK;
    }
    const shader_stage *by_pragma = job->stage_is_stated ? NULL : stage_of_pragma(job->source.text.data);
    if (by_pragma) {
        job->stage = by_pragma;
    }
    return choose_declared_entry(job);
}

/* Whether the entry points are the stages of one graphics program. */
static bool make_one_program(const entry_list *list) {
    VkShaderStageFlags stages = 0;
    for (const entry_point *e = list->items; e < list->items + list->count; e++) {
        if (e->stage->bind_point != VK_PIPELINE_BIND_POINT_GRAPHICS || (stages & e->stage->stage)) {
            return false;
        }
        stages |= e->stage->stage;
    }
    return list->count > 1;
}

static bool leaves_stage_open(const tuff_shader_desc *shader) {
    const char *name = shader->path ? shader->path : shader->name;
    tuff_language language = language_of(shader);
    return (language == TUFF_LANGUAGE_HLSL || language == TUFF_LANGUAGE_SLANG) && !shader->stage && !shader->entry &&
           !(name && stage_of_name(name));
}

/* Finds none if the text cannot be had. Loading the shader then says why. */
static tuff_result read_entries(tuff_loading *loading, const tuff_shader_desc *shader, entry_list *list) {
    list->count = 0;
    byte_span bytes = {shader->code, shader->code ? shader->code_size : 0};
    tuff_result result = TUFF_OK;
    if (shader->path) {
        result = source_read(loading, shader->path, &bytes);
    } else if (shader->source) {
        bytes = (byte_span){shader->source, strlen(shader->source)};
    }
    if (result != TUFF_OK || bytes.size > SOURCE_MAX_BYTES) {
        return result == TUFF_ERROR_HOST_MEMORY ? result : TUFF_OK;
    }
    result = text_decode(&loading->scratch, bytes, &bytes, loading->error);
    if (result == TUFF_OK && !stage_of_pragma(bytes.data)) {
        find_entries(bytes.data, list);
    }
    return result == TUFF_ERROR_HOST_MEMORY ? result : TUFF_OK;
}

/* The stages that a program's descriptions state, or have in their names. */
static VkShaderStageFlags chosen_stages(const tuff_shader_desc *shaders, uint32_t count) {
    VkShaderStageFlags stages = 0;
    for (const tuff_shader_desc *shader = shaders; shader < shaders + count; shader++) {
        const char *name = shader->path ? shader->path : shader->name;
        const shader_stage *named = name && !shader->stage ? stage_of_name(name) : NULL;
        stages |= named ? named->stage : shader->stage;
    }
    return stages;
}

tuff_result entries_expand(tuff_loading *loading, const tuff_shader_desc **shaders, uint32_t *count) {
    if (*count > TUFF_MAX_PROGRAM_SHADERS) {
        return TUFF_OK;
    }
    tuff_shader_desc *expanded = ARENA_NEW(&loading->scratch, tuff_shader_desc, *count + STAGE_ROWS);
    if (!expanded) {
        return FAIL_MEMORY(loading->error);
    }
    uint32_t total = 0;
    VkShaderStageFlags taken = chosen_stages(*shaders, *count);
    const char *last_path = NULL; // A file may be named twice, as if once for each stage.
    for (const tuff_shader_desc *shader = *shaders; shader < *shaders + *count; shader++) {
        entry_list list;
        list.count = 0;
        if (leaves_stage_open(shader)) {
            TRY(read_entries(loading, shader, &list));
        }
        uint32_t before = total, wanted = make_one_program(&list) ? list.count : 0;
        for (uint32_t i = 0; i < wanted; i++) {
            if (!(taken & list.items[i].stage->stage)) {
                taken |= list.items[i].stage->stage;
                expanded[total] = *shader;
                expanded[total++].stage = list.items[i].stage->stage;
            }
        }
        if (total > before) {
            last_path = shader->path;
        } else if (!wanted || !last_path || !shader->path || strcmp(last_path, shader->path) != 0) {
            expanded[total++] = *shader;
        }
    }
    *shaders = expanded;
    *count = total;
    return TUFF_OK;
}
