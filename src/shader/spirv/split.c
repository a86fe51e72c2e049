#include "shader/spirv/split.h"

/* The ids that the rewrite finds or adds. One at or above the module's bound is new. */
typedef struct splitter {
    const spirv *module;
    const dispatch_split *split;
    const uint32_t *workgroup;
    spirv_writer out;
    uint32_t next_id;
    uint32_t function;
    uint32_t group_id, invocation_id, group_count; /* the built-in variables */
    uint32_t uint_type, vector_type, pointer_type;
    uint32_t zero, piece_groups, workgroup_size;
} splitter;

static bool is_new(const splitter *s, uint32_t id) {
    return id >= s->module->bound;
}

static uint32_t or_new(splitter *s, uint32_t id) {
    return id ? id : s->next_id++;
}

static void find_ids(splitter *s, const char *entry) {
    SPIRV_EACH(at, s->module) {
        SpvOp op = spirv_op(at);
        if (op == SpvOpEntryPoint && at[1] == SpvExecutionModelGLCompute && !strcmp((const char *)(at + 3), entry)) {
            s->function = at[2];
        } else if (op == SpvOpDecorate && at[2] == SpvDecorationBuiltIn &&
                   spirv_op(spirv_definition(s->module, at[1])) == SpvOpVariable &&
                   spirv_in_interface(s->module, s->function, at[1])) {
            s->group_id = at[3] == SpvBuiltInWorkgroupId ? at[1] : s->group_id;
            s->invocation_id = at[3] == SpvBuiltInGlobalInvocationId ? at[1] : s->invocation_id;
            s->group_count = at[3] == SpvBuiltInNumWorkgroups ? at[1] : s->group_count;
        } else if (op == SpvOpTypeInt && at[2] == 32 && !at[3]) {
            s->uint_type = at[1];
        } else if (op == SpvOpTypeVector && at[2] == s->uint_type && at[3] == 3) {
            s->vector_type = at[1];
        }
    }
}

static bool is_id_variable(const splitter *s, uint32_t id) {
    return id && (id == s->group_id || id == s->invocation_id);
}

static bool is_access_chain(const uint32_t *instruction) {
    return spirv_op(instruction) == SpvOpAccessChain || spirv_op(instruction) == SpvOpInBoundsAccessChain;
}

/* Returns the built-in that a pointer leads into, or 0. `component` gets the id of its index, or 0 for all three. */
static uint32_t follow_pointer(const splitter *s, uint32_t pointer, uint32_t *component) {
    *component = 0;
    for (const uint32_t *chain; is_access_chain(chain = spirv_definition(s->module, pointer)); pointer = chain[3]) {
        *component = *component ? *component : spirv_word(chain, 4);
    }
    return is_id_variable(s, pointer) ? pointer : 0;
}

/* Only loads are corrected, so a pointer to a built-in must go nowhere else. */
static bool passes_pointer_on(const splitter *s) {
    SPIRV_EACH(at, s->module) {
        SpvOp op = spirv_op(at);
        uint32_t first = 0, end = 0, component;
        if (op == SpvOpCopyMemory || op == SpvOpCopyMemorySized) {
            first = 2;
            end = 3;
        } else if (op == SpvOpCopyObject || op == SpvOpFunctionCall) {
            first = 3;
            end = spirv_length(at);
        }
        for (uint32_t i = first; i < end; i++) {
            if (follow_pointer(s, at[i], &component)) {
                return true;
            }
        }
    }
    return false;
}

static void emit_entry_point(splitter *s, const uint32_t *entry_point) {
    uint32_t added = is_new(s, s->group_id) ? 2 : 1, length = spirv_length(entry_point);
    spirv_append(&s->out, &(uint32_t){(length + added) << SpvWordCountShift | SpvOpEntryPoint}, 1);
    spirv_append(&s->out, entry_point + 1, length - 1);
    spirv_append(&s->out, (const uint32_t[]){s->group_count, s->group_id}, added);
}

static void emit_decorations(splitter *s) {
    SPIRV_EMIT(&s->out, SpvOpDecorate, s->group_count, SpvDecorationBuiltIn, SpvBuiltInNumWorkgroups);
    if (is_new(s, s->group_id)) {
        SPIRV_EMIT(&s->out, SpvOpDecorate, s->group_id, SpvDecorationBuiltIn, SpvBuiltInWorkgroupId);
    }
}

static uint32_t emit_constant(splitter *s, uint32_t value) {
    SPIRV_EMIT(&s->out, SpvOpConstant, s->uint_type, s->next_id, value);
    return s->next_id++;
}

static void emit_globals(splitter *s) {
    if (is_new(s, s->uint_type)) {
        SPIRV_EMIT(&s->out, SpvOpTypeInt, s->uint_type, 32, 0);
    }
    if (is_new(s, s->vector_type)) {
        SPIRV_EMIT(&s->out, SpvOpTypeVector, s->vector_type, s->uint_type, 3);
    }
    SPIRV_EMIT(&s->out, SpvOpTypePointer, s->pointer_type, SpvStorageClassInput, s->vector_type);
    SPIRV_EMIT(&s->out, SpvOpVariable, s->pointer_type, s->group_count, SpvStorageClassInput);
    if (is_new(s, s->group_id)) {
        SPIRV_EMIT(&s->out, SpvOpVariable, s->pointer_type, s->group_id, SpvStorageClassInput);
    }
    s->zero = emit_constant(s, 0);
    s->piece_groups = emit_constant(s, s->split->piece_groups);
    uint32_t sizes[3];
    for (uint32_t i = 0; i < 3; i++) {
        sizes[i] = emit_constant(s, s->workgroup[i]);
    }
    s->workgroup_size = s->next_id++;
    SPIRV_EMIT(&s->out, SpvOpConstantComposite, s->vector_type, s->workgroup_size, sizes[0], sizes[1], sizes[2]);
}

static uint32_t emit_binary(splitter *s, SpvOp op, uint32_t type, uint32_t left, uint32_t right) {
    SPIRV_EMIT(&s->out, op, type, s->next_id, left, right);
    return s->next_id++;
}

/* Loads the carrier's component of a built-in, which a shader may have declared as signed. */
static uint32_t emit_carrier(splitter *s, uint32_t variable) {
    uint32_t type = s->vector_type, loaded = s->next_id++;
    if (!is_new(s, variable)) {
        type = spirv_word(spirv_definition(s->module, spirv_definition(s->module, variable)[1]), 3);
    }
    SPIRV_EMIT(&s->out, SpvOpLoad, type, loaded, variable);
    if (type != s->vector_type) {
        SPIRV_EMIT(&s->out, SpvOpBitcast, s->vector_type, s->next_id, loaded);
        loaded = s->next_id++;
    }
    return emit_binary(s, SpvOpCompositeExtract, s->uint_type, loaded, s->split->carrier);
}

/* Gives what must be added to gl_WorkGroupID. */
static uint32_t emit_correction(splitter *s) {
    uint32_t stacked = emit_carrier(s, s->group_id), count = emit_carrier(s, s->group_count);
    uint32_t piece = emit_binary(s, SpvOpUDiv, s->uint_type, stacked, count);
    uint32_t base = emit_binary(s, SpvOpIMul, s->uint_type, piece, count);
    uint32_t parts[3] = {s->zero, s->zero, s->zero};
    parts[s->split->axis] = emit_binary(s, SpvOpIMul, s->uint_type, piece, s->piece_groups);
    parts[s->split->carrier] = emit_binary(s, SpvOpISub, s->uint_type, s->zero, base);
    SPIRV_EMIT(&s->out, SpvOpCompositeConstruct, s->vector_type, s->next_id, parts[0], parts[1], parts[2]);
    return s->next_id++;
}

static void emit_load(splitter *s, const uint32_t *load) {
    uint32_t component, variable = follow_pointer(s, load[3], &component);
    if (!variable) {
        spirv_append(&s->out, load, spirv_length(load));
        return;
    }
    uint32_t correction = emit_correction(s), loaded = s->next_id++;
    if (variable == s->invocation_id) {
        correction = emit_binary(s, SpvOpIMul, s->vector_type, correction, s->workgroup_size);
    }
    if (component) {
        correction = emit_binary(s, SpvOpVectorExtractDynamic, s->uint_type, correction, component);
    }
    SPIRV_EMIT(&s->out, SpvOpLoad, load[1], loaded, load[3]);
    SPIRV_EMIT(&s->out, SpvOpIAdd, load[1], load[2], loaded, correction);
}

/* Other entry points are left out, since code that they share would use variables that they do not list. */
static void emit_module(splitter *s) {
    bool decorated = false, declared = false;
    spirv_append(&s->out, s->module->words, SPIRV_HEADER_WORDS);
    SPIRV_EACH(at, s->module) {
        SpvOp op = spirv_op(at);
        if (op == SpvOpDecorate && !decorated) {
            emit_decorations(s);
            decorated = true;
        }
        if (op == SpvOpFunction && !declared) {
            emit_globals(s);
            declared = true;
        }
        bool is_mode = op == SpvOpExecutionMode || op == SpvOpExecutionModeId;
        if (op == SpvOpEntryPoint && at[2] == s->function) {
            emit_entry_point(s, at);
        } else if (op == SpvOpLoad) {
            emit_load(s, at);
        } else if (op != SpvOpEntryPoint && (!is_mode || at[1] == s->function)) {
            spirv_append(&s->out, at, spirv_length(at));
        }
    }
    if (!s->out.failed) {
        s->out.words.items[3] = s->next_id;
    }
}

tuff_result spirv_split_dispatch(arena *arena, spirv *module, const char *entry, const uint32_t workgroup[3],
                                 const dispatch_split *split, tuff_error *error) {
    splitter s = {.module = module,
                  .split = split,
                  .workgroup = workgroup,
                  .out = {.allocator = arena->allocator},
                  .next_id = module->bound};
    find_ids(&s, entry);
    if (s.group_count) {
        return FAIL(error, TUFF_ERROR_LIMIT, "it reads gl_NumWorkGroups; push that count instead");
    }
    if (passes_pointer_on(&s)) {
        return FAIL(error, TUFF_ERROR_LIMIT,
                    "it passes on a pointer to a built-in id; read that into a variable first");
    }
    if (!s.group_id && !s.invocation_id) {
        return TUFF_OK;
    }
    s.group_id = or_new(&s, s.group_id);
    s.uint_type = or_new(&s, s.uint_type);
    s.vector_type = or_new(&s, s.vector_type);
    s.group_count = s.next_id++;
    s.pointer_type = s.next_id++;
    emit_module(&s);
    return spirv_finish(&s.out, arena, module, error);
}
