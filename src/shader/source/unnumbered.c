#include "shader/source/unnumbered.h"

#include "shader/source/tokens.h"
#include "shader/spirv/structure.h"

enum {
    MAX_UNNUMBERED = 4096,
    /* Until a program is made, locations only have to be valid, so they are far from the stated ones and each other. */
    FIRST_SPARE_LOCATION = 1024,
    SPARE_LOCATION_STEP = 64
};

static const char *const mark_texts[UNNUMBERED_KINDS] = {"Tuff numbers the binding ", "Tuff numbers the input ",
                                                         "Tuff numbers the output "};

typedef struct unnumbered {
    token name;
    unnumbered_kind kind;
    uint32_t variable; /* 0 if the SPIR-V does not have it */
} unnumbered;

/* What has been seen of a declaration at the top level of the text. */
typedef struct declaration {
    unnumbered_kind kind; /* UNNUMBERED_KINDS until a storage qualifier comes */
    bool needs_no_number;
    token block_name;
    bool has_name;
} declaration;

typedef struct scan {
    unnumbered *found;
    uint32_t count; /* it may pass MAX_UNNUMBERED, which `found` has room for */
    declaration current;
} scan;

bool unnumbered_is_cause(const char *messages) {
    return strstr(messages, "layout(binding=X)") || strstr(messages, "requires location");
}

const char *unnumbered_read_mark(const uint32_t *instruction, unnumbered_kind kind) {
    if (spirv_op(instruction) != SpvOpModuleProcessed || !spirv_has_prefix(instruction, 1, mark_texts[kind]) ||
        !memchr(instruction + 1, 0, (spirv_length(instruction) - 1) * sizeof *instruction)) {
        return NULL;
    }
    return (const char *)(instruction + 1) + strlen(mark_texts[kind]);
}

static void add_name(scan *s, token name) {
    s->current.has_name = true;
    if (s->current.kind == UNNUMBERED_KINDS || s->current.needs_no_number || !strncmp(name.text, "gl_", 3)) {
        return;
    }
    if (s->count < MAX_UNNUMBERED) {
        s->found[s->count] = (unnumbered){name, s->current.kind};
    }
    s->count++;
}

static void end_declaration(scan *s) {
    if (!s->current.has_name && s->current.block_name.length) {
        add_name(s, s->current.block_name);
    }
    s->current = (declaration){.kind = UNNUMBERED_KINDS};
}

/* Each of the scan_ functions returns the token to go on with. */
static token scan_layout(scan *s, token opening) {
    token end = token_skip_brackets(opening);
    for (token t = opening; t.text < end.text; t = token_next(t)) {
        if ((token_is(t, "(") || token_is(t, ",")) &&
            token_is_among(token_next(t), "binding location push_constant shaderRecordEXT buffer_reference")) {
            s->current.needs_no_number = true;
        }
    }
    return end;
}

static token scan_word(scan *s, token word) {
    token next = token_next(word);
    if (token_is(word, "layout") && token_is(next, "(")) {
        return scan_layout(s, next);
    }
    if (token_is(word, "uniform") || token_is(word, "buffer")) {
        s->current.kind = UNNUMBERED_BINDING;
        return next;
    }
    if (token_is(word, "in") || token_is(word, "out")) {
        s->current.kind = token_is(word, "in") ? UNNUMBERED_INPUT : UNNUMBERED_OUTPUT;
        return next;
    }
    if (token_is(next, "{")) {
        s->current.block_name = word;
        return token_skip_brackets(next);
    }
    // Brackets may follow a type as well as a name.
    while (token_is(next, "[")) {
        next = token_skip_brackets(next);
    }
    if (token_is(next, ";") || token_is(next, ",")) {
        add_name(s, word);
    }
    return next;
}

static token scan_token(scan *s, token t) {
    if (t.starts_line && token_is(t, "#")) {
        do {
            t = token_next(t);
        } while (t.kind != TOKEN_END && !t.starts_line);
        return t;
    }
    if (t.kind == TOKEN_WORD) {
        return scan_word(s, t);
    }
    // A brace that follows no name opens the body of a function, or an initializer.
    if (token_is(t, ";") || token_is(t, "{")) {
        end_declaration(s);
    }
    return token_is(t, "(") || token_is(t, "[") || token_is(t, "{") ? token_skip_brackets(t) : token_next(t);
}

static unnumbered_kind kind_of_storage(uint32_t storage) {
    switch (storage) {
    case SpvStorageClassUniformConstant:
    case SpvStorageClassUniform:
    case SpvStorageClassStorageBuffer:
        return UNNUMBERED_BINDING;
    case SpvStorageClassInput:
        return UNNUMBERED_INPUT;
    case SpvStorageClassOutput:
        return UNNUMBERED_OUTPUT;
    default:
        return UNNUMBERED_KINDS;
    }
}

/* `names` is by id. */
static void find_variables(scan *s, const spirv *module, const char **names) {
    SPIRV_EACH(instruction, module) {
        if (spirv_op(instruction) == SpvOpName) {
            names[instruction[1]] = (const char *)(instruction + 2);
        }
        unnumbered_kind kind = kind_of_storage(spirv_word(instruction, 3));
        if (spirv_op(instruction) != SpvOpVariable || kind == UNNUMBERED_KINDS) {
            continue;
        }
        const char *name = names[instruction[2]];
        name = name && *name ? name : names[spirv_element_type(module, instruction[2])];
        for (unnumbered *item = s->found; name && item < s->found + s->count; item++) {
            if (item->kind == kind && token_is(item->name, name)) {
                item->variable = instruction[2];
            }
        }
    }
}

static bool members_have_locations(const spirv *module, uint32_t variable) {
    uint32_t block = spirv_element_type(module, variable);
    SPIRV_EACH(note, module) {
        if (spirv_op(note) == SpvOpMemberDecorate && note[1] == block && spirv_word(note, 3) == SpvDecorationLocation) {
            return true;
        }
    }
    return false;
}

/* A block whose members state their locations needs none, though glslang gives it one. */
static bool needs_number(const spirv *module, const unnumbered *item) {
    return item->variable && (item->kind == UNNUMBERED_BINDING || !members_have_locations(module, item->variable));
}

static void write_marks(spirv_writer *out, arena *arena, const spirv *module, const scan *s) {
    for (const unnumbered *item = s->found; item < s->found + s->count; item++) {
        size_t start = strlen(mark_texts[item->kind]), word_count = (start + item->name.length) / 4 + 1;
        uint32_t *words = arena_allocate_zeroed(arena, word_count * sizeof *words);
        out->failed |= !words;
        if (words && needs_number(module, item)) {
            memcpy(words, mark_texts[item->kind], start);
            memcpy((char *)words + start, item->name.text, item->name.length);
            spirv_emit(out, SpvOpModuleProcessed, words, word_count);
        }
    }
    uint32_t spare = FIRST_SPARE_LOCATION;
    for (const unnumbered *item = s->found; item < s->found + s->count; item++) {
        if (item->kind != UNNUMBERED_BINDING && needs_number(module, item)) {
            SPIRV_EMIT(out, SpvOpDecorate, item->variable, SpvDecorationLocation, spare);
            spare += SPARE_LOCATION_STEP;
        }
    }
}

static bool is_chosen_location(const scan *s, const uint32_t *note) {
    if (spirv_op(note) != SpvOpDecorate || note[2] != SpvDecorationLocation) {
        return false;
    }
    for (const unnumbered *item = s->found; item < s->found + s->count; item++) {
        if (item->variable == note[1]) {
            return true;
        }
    }
    return false;
}

tuff_result unnumbered_mark(arena *arena, const char *text, spirv *module, tuff_error *error) {
    scan s = {.found = ARENA_NEW(arena, unnumbered, MAX_UNNUMBERED), .current.kind = UNNUMBERED_KINDS};
    const char **names = (const char **)arena_allocate_zeroed(arena, module->bound * sizeof *names);
    if (!s.found || !names) {
        return FAIL_MEMORY(error);
    }
    for (token t = token_first(text); t.kind != TOKEN_END;) {
        t = scan_token(&s, t);
    }
    if (s.count > MAX_UNNUMBERED) {
        return FAIL(error, TUFF_ERROR_LIMIT, "%u declarations have no binding or location, and the limit is %d",
                    s.count, MAX_UNNUMBERED);
    }
    find_variables(&s, module, names);
    spirv_writer out = {.allocator = arena->allocator};
    spirv_append(&out, module->words, SPIRV_HEADER_WORDS);
    const uint32_t *annotations = spirv_find_annotations(module);
    SPIRV_EACH(instruction, module) {
        if (instruction == annotations) {
            write_marks(&out, arena, module, &s);
        }
        if (!is_chosen_location(&s, instruction)) {
            spirv_append(&out, instruction, spirv_length(instruction));
        }
    }
    return spirv_finish(&out, arena, module, error);
}
