/* Preprocessed HLSL, rewritten for glslang. Lines keep their numbers. */
#include "shader/source/hlsl.h"

#include <stdlib.h>

enum {
    MAX_NESTING = 64
};

/* glslang knows these in lower case alone, and DXC in any case. */
static const char plain_attributes[] =
    "allow_uav_condition branch call domain earlydepthstencil fastopt flatten forcecase instance loop maxtessfactor "
    "maxvertexcount numthreads outputcontrolpoints outputtopology partitioning patchconstantfunc unroll";
static const char vulkan_attributes[] =
    "binding constant_id global_cbuffer_binding input_attachment_index location push_constant";
/* Tuff chooses the entry point itself, and combines a texture and a sampler that share a binding. */
static const char harmless_attributes[] = "combinedImageSampler noinline RootSignature shader";
/* DXC acts on these and on those of `vk`, and ignores any other attribute with a warning, as glslang does. */
static const char dxc_attributes[] = "clipplanes raypayload";
/* These change nothing in a shader that has no wave intrinsic. */
static const char wave_attributes[] = "WaveSize WaveOpsIncludeHelperLanes";
/* glslang takes any other for a value of the user's own. */
static const char system_values[] =
    "SV_Coverage SV_Depth SV_DepthGreaterEqual SV_DepthLessEqual SV_DispatchThreadID SV_DomainLocation SV_GroupID "
    "SV_GroupIndex SV_GroupThreadID SV_GSInstanceID SV_InsideTessFactor SV_InstanceID SV_IsFrontFace "
    "SV_OutputControlPointID SV_Position SV_PrimitiveID SV_RenderTargetArrayIndex SV_SampleIndex SV_StencilRef "
    "SV_TessFactor SV_VertexID SV_ViewportArrayIndex SV_Target SV_ClipDistance SV_CullDistance";
static const char image_formats[] =
    "rgba32f rgba16f r32f rgba8 rgba8snorm rg32f rg16f r16f rgba16 rgb10a2 rg16 rg8 r16 r8 rgba16snorm rg16snorm "
    "rg8snorm r16snorm r8snorm rgba32i rgba16i rgba8i r32i rg32i rg16i rg8i r16i r8i rgba32ui rgba16ui rgba8ui r32ui "
    "rgb10a2ui rg32ui rg16ui rg8ui r16ui r8ui";

typedef struct translator {
    tuff_loading *loading;
    const char *name, *text;
    hlsl_translation *result;
    struct text out;
    const char *copied;              /* the text before this is in `out` */
    const char *bodies[MAX_NESTING]; /* the open braces */
    uint32_t depth;
    bool is_push;        /* the attributes just read had vk::push_constant */
    token closing_angle; /* the name before which a ConstantBuffer of ours ends */
    token obstacle;      /* the first thing that hides which struct a block has */
} translator;

/* The preprocessor has left a #line wherever the file changes. */
static tuff_result refuse(const translator *tr, token where, token what, const char *problem) {
    token file = {tr->name, (uint32_t)strlen(tr->name)};
    unsigned long line = 1;
    for (const char *at = tr->text, *end; (end = strchr(at, '\n')) && end < where.text; at = end + 1) {
        token number = *at == '#' ? token_match(token_first(at), "# line") : token_first("");
        line = number.kind == TOKEN_NUMBER ? strtoul(number.text, NULL, 10) : line + 1;
        token name = token_next(number);
        if (name.kind == TOKEN_STRING && !name.starts_line) {
            file = token_unquote(name);
        }
    }
    return FAIL(tr->loading->error, TUFF_ERROR_SHADER, "%.*s:%lu: error: '%.*s' : %s", TOKEN_TEXT(file), line,
                TOKEN_TEXT(what), problem);
}

/* Drops the text from `start` to `end` except for its line feeds. What is added next goes in its place. */
static void cut(translator *tr, const char *start, const char *end) {
    text_add(&tr->out, tr->copied, (size_t)(start - tr->copied));
    for (const char *at = start; at < end; at++) {
        text_add(&tr->out, "\n", *at == '\n');
    }
    tr->copied = end;
}

static void add_lower_case(translator *tr, token word) {
    for (uint32_t i = 0; i < word.length; i++) {
        char c = word.text[i] >= 'A' && word.text[i] <= 'Z' ? (char)(word.text[i] - 'A' + 'a') : word.text[i];
        text_add(&tr->out, &c, 1);
    }
}

static const char *current_body(const translator *tr) {
    return tr->depth && tr->depth <= MAX_NESTING ? tr->bodies[tr->depth - 1] : NULL;
}

/* Returns the variable or member that a declaration names first. `t` is at or before its type. */
static token find_declared_name(token t) {
    token name = t;
    int angles = 0;
    while (t.kind != TOKEN_END) {
        token next = token_next(t);
        angles += token_is(t, "<") - token_is(t, ">");
        if (token_is(t, ":") && token_is(next, ":")) {
            next = token_next(next);
        } else if (token_is(t, "[") || token_is(t, "{")) {
            next = token_skip_brackets(t);
        } else if (!angles && t.kind == TOKEN_MARK && strchr(";:,=})", *t.text)) {
            break;
        } else if (t.kind == TOKEN_WORD) {
            name = t;
        }
        t = next;
    }
    return name;
}

static tuff_result note_offset(translator *tr, token member, uint32_t offset) {
    stated_offset note = {tr->result->offsets, current_body(tr), member, offset};
    tr->result->offsets = arena_duplicate(&tr->loading->scratch, &note, sizeof note);
    return tr->result->offsets ? TUFF_OK : FAIL_MEMORY(tr->loading->error);
}

static tuff_result note_name(translator *tr, token name, const char *body) {
    struct_name note = {tr->result->names, body, name};
    tr->result->names = arena_duplicate(&tr->loading->scratch, &note, sizeof note);
    return tr->result->names ? TUFF_OK : FAIL_MEMORY(tr->loading->error);
}

static tuff_result note_block(translator *tr, token type, token variable) {
    for (const struct_name *known = tr->result->names; known; known = known->next) {
        if (tokens_equal(known->name, type)) {
            return note_name(tr, variable, known->body);
        }
    }
    if (!tr->obstacle.text) {
        tr->obstacle = type;
    }
    return TUFF_OK;
}

/* `keyword` is struct, cbuffer or tbuffer. A variable may follow the body. */
static tuff_result note_struct(translator *tr, token keyword) {
    token name = token_next(keyword), brace = name;
    while (brace.kind != TOKEN_END && !token_is(brace, "{") && !token_is(brace, ";")) {
        brace = token_next(brace);
    }
    if (!token_is(brace, "{")) {
        return TUFF_OK;
    }
    token variable = token_skip_brackets(brace);
    if (token_is(keyword, "struct") && variable.kind == TOKEN_WORD) {
        TRY(note_name(tr, variable, brace.text));
    }
    return name.kind == TOKEN_WORD ? note_name(tr, name, brace.text) : TUFF_OK;
}

/* One attribute, as in vk::offset(8). */
typedef struct attribute {
    token start, space, name, argument, after;
} attribute;

static attribute read_attribute(token t) {
    attribute a = {.start = t, .space = token_first(""), .name = t, .argument = token_first("")};
    token scoped = token_match(token_next(t), ": :");
    if (scoped.kind == TOKEN_WORD) {
        a.space = t;
        a.name = scoped;
    }
    a.after = token_next(a.name);
    if (token_is(a.after, "(")) {
        a.argument = token_next(a.after);
        a.after = token_skip_brackets(a.after);
    }
    return a;
}

static tuff_result translate_image_format(translator *tr, const attribute *a) {
    token format = a->argument.kind == TOKEN_STRING ? token_unquote(a->argument) : a->argument;
    if (token_is(format, "r11g11b10f")) {
        format = token_first("r11fg11fb10f");
    } else if (!token_is_among(format, image_formats)) {
        return refuse(tr, a->name, format, "the built-in compiler does not have this image format");
    }
    cut(tr, a->start.text, a->after.text);
    text_put(&tr->out, "spv::format_");
    add_lower_case(tr, format);
    return TUFF_OK;
}

static bool has_wave_intrinsic(const char *text) {
    for (token t = token_first(text); t.kind != TOKEN_END; t = token_next(t)) {
        const token prefix = {t.text, (uint32_t)MIN(t.length, strlen("Wave"))};
        if (t.kind == TOKEN_WORD && token_is_among(prefix, "Wave Quad") && token_is(token_next(t), "(") &&
            !token_is_among(t, wave_attributes)) {
            return true;
        }
    }
    return false;
}

/* For an attribute that Tuff does not translate: whether the shader would mean something else without it. */
static bool changes_meaning(const translator *tr, const attribute *a) {
    if (token_is(a->space, "vk")) {
        return !token_is(a->name, "builtin") || !token_is(a->argument, "\"PointSize\"");
    }
    if (token_is_among(a->name, wave_attributes)) {
        return has_wave_intrinsic(tr->text);
    }
    return token_is_among(a->name, dxc_attributes);
}

/* `declaration` is what follows the attribute's brackets. An attribute that is cut out leaves them empty. */
static tuff_result translate_attribute(translator *tr, const attribute *a, token declaration) {
    bool vulkan = token_is(a->space, "vk");
    if (a->space.kind == TOKEN_END && token_is_among(a->name, plain_attributes)) {
        bool lower = true;
        for (uint32_t i = 0; i < a->name.length; i++) {
            lower &= a->name.text[i] > 'Z';
        }
        if (!lower) {
            cut(tr, a->name.text, a->name.text + a->name.length);
            add_lower_case(tr, a->name);
        }
    } else if (token_is_among(a->name, harmless_attributes)) {
        cut(tr, a->start.text, a->after.text);
    } else if (vulkan && token_is(a->name, "image_format")) {
        return translate_image_format(tr, a);
    } else if (vulkan && token_is(a->name, "offset")) {
        if (a->argument.kind != TOKEN_NUMBER || !token_is(token_next(a->argument), ")") || !tr->depth) {
            return refuse(tr, a->name, a->name, "the built-in compiler takes only a number here, on a member");
        }
        cut(tr, a->start.text, a->after.text);
        return note_offset(tr, find_declared_name(declaration),
                           (uint32_t)MIN(strtoul(a->argument.text, NULL, 0), INT32_MAX));
    } else if (vulkan && token_is_among(a->name, vulkan_attributes)) {
        tr->is_push |= token_is(a->name, "push_constant");
    } else if (changes_meaning(tr, a)) {
        return refuse(tr, a->name, a->name, "the built-in compiler would ignore this attribute");
    }
    return TUFF_OK;
}

/* glslang takes one attribute in each pair of brackets. */
static tuff_result translate_attributes(translator *tr, token opening) {
    token t = token_next(opening), declaration = token_skip_brackets(opening);
    bool doubled = token_is(t, "[");
    for (t = doubled ? token_next(t) : t; t.kind == TOKEN_WORD;) {
        attribute a = read_attribute(t);
        TRY(translate_attribute(tr, &a, declaration));
        if (!token_is(a.after, ",")) {
            break;
        }
        cut(tr, a.after.text, a.after.text + 1);
        text_put(&tr->out, doubled ? "]] [[" : "] [");
        t = token_next(a.after);
    }
    return TUFF_OK;
}

/* glslang makes push constants only of a block, so `Push p` becomes `ConstantBuffer<Push> p`. */
static tuff_result make_push_block(translator *tr, token type) {
    tr->is_push = false;
    if (token_is(type, "cbuffer") || token_is(type, "ConstantBuffer")) {
        return TUFF_OK;
    }
    tr->closing_angle = find_declared_name(type);
    if (tr->closing_angle.text == type.text) {
        return refuse(tr, type, type, "push constants need a struct and a name");
    }
    cut(tr, type.text, type.text);
    text_put(&tr->out, "ConstantBuffer<");
    return token_is(type, "struct") ? TUFF_OK : note_block(tr, type, tr->closing_angle);
}

/* `name` is the last word of the declaration before the colon. */
static tuff_result check_semantic(translator *tr, token name, token semantic) {
    if (token_is(semantic, "packoffset") ||
        (token_is(semantic, "register") && (*token_next(token_next(semantic)).text | 0x20) == 'c')) {
        return note_offset(tr, name, NO_INDEX);
    }
    token stem = semantic;
    while (stem.length && stem.text[stem.length - 1] >= '0' && stem.text[stem.length - 1] <= '9') {
        stem.length--;
    }
    if (stem.length > 3 && token_is_among((token){stem.text, 3}, "SV_") && !token_is_among(stem, system_values)) {
        return refuse(tr, semantic, semantic, "the built-in compiler does not have this system value");
    }
    return TUFF_OK;
}

static tuff_result translate_word(translator *tr, token word) {
    if (tr->is_push && !token_is(word, "const") && !token_is(word, "uniform")) {
        TRY(make_push_block(tr, word));
    }
    if (word.text == tr->closing_angle.text) {
        cut(tr, word.text, word.text);
        text_put(&tr->out, "> ");
    }
    if (token_is(word, "struct") || token_is(word, "cbuffer") || token_is(word, "tbuffer")) {
        return note_struct(tr, word);
    }
    if (token_is(word, "ConstantBuffer") || token_is(word, "TextureBuffer")) {
        return note_block(tr, token_next(token_next(word)), find_declared_name(word));
    }
    if (token_is(word, "namespace") && !tr->obstacle.text) {
        tr->obstacle = word;
    }
    return TUFF_OK;
}

/* A bracket is a subscript if it follows a name or a value, and else holds attributes. After a parenthesis it may be
 * either, as in `f()[0]` and `if (x) [unroll] for`: no subscript is followed by a word. */
static bool starts_attributes(token previous, bool after_attributes, token bracket) {
    if (after_attributes || previous.kind == TOKEN_END || token_is(token_next(bracket), "[")) {
        return true;
    }
    if (token_is(previous, ")") || token_is(previous, "else") || token_is(previous, "do")) {
        return token_skip_brackets(bracket).kind == TOKEN_WORD;
    }
    return previous.kind == TOKEN_MARK && strchr(";{}(,:", *previous.text);
}

static tuff_result translate(translator *tr) {
    token previous = token_first(""), last_name = previous;
    bool after_attributes = false, in_directive = false;
    uint32_t subscripts = 0;
    for (token t = token_first(tr->text), next; t.kind != TOKEN_END; t = next) {
        next = token_next(t);
        in_directive = t.starts_line ? token_is(t, "#") : in_directive;
        if (in_directive) {
            continue;
        }
        if (token_is(t, "[") && starts_attributes(previous, after_attributes, t)) {
            TRY(translate_attributes(tr, t));
            next = token_skip_brackets(t);
            after_attributes = true;
            continue;
        }
        if (t.kind == TOKEN_WORD) {
            TRY(token_is(previous, ":") ? check_semantic(tr, last_name, t) : translate_word(tr, t));
            last_name = subscripts ? last_name : t;
        } else if (token_is(t, "{") && tr->depth++ < MAX_NESTING) {
            tr->bodies[tr->depth - 1] = t.text;
        }
        tr->depth -= token_is(t, "}") && tr->depth;
        subscripts += token_is(t, "[");
        subscripts -= token_is(t, "]") && subscripts;
        after_attributes = false;
        previous = t;
    }
    for (const stated_offset *stated = tr->result->offsets; stated && tr->obstacle.text; stated = stated->next) {
        if (stated->offset != NO_INDEX) {
            return refuse(tr, tr->obstacle, tr->obstacle,
                          "the built-in compiler cannot follow vk::offset through a typedef or a namespace");
        }
    }
    return TUFF_OK;
}

tuff_result hlsl_translate(tuff_loading *loading, const char *name, const char *preprocessed,
                           hlsl_translation *translation) {
    *translation = (hlsl_translation){0};
    translator tr = {.loading = loading,
                     .name = name,
                     .text = preprocessed,
                     .result = translation,
                     .out = {loading->scratch.allocator},
                     .copied = preprocessed};
    tuff_result result = translate(&tr);
    if (result != TUFF_OK || (tr.copied == preprocessed && !tr.out.bytes.count && !tr.out.failed)) {
        ARRAY_RELEASE(loading->scratch.allocator, &tr.out.bytes);
        return result;
    }
    text_put(&tr.out, tr.copied);
    byte_span text;
    result = splice_finish(&tr.out, &loading->scratch, &text, loading->error);
    translation->text = text.data;
    return result;
}
