/* HLSL and Slang have four classes of registers, so b0, t0, u0 and s0 are four slots. Their compilers give each the
 * binding 0. This moves the ones that clash in a program, and leaves all others where they are. */
#include "shader/program/unit.h"
#include "shader/source/tokens.h"

#include <tuff/bindless.h>

#include <stdlib.h>

/* Of those that clash, the first in this order keeps its binding. */
typedef enum register_class {
    CLASS_B,
    CLASS_T,
    CLASS_U,
    CLASS_S
} register_class;

/* A moved register goes up by this for each step in the order of the classes, so t1 becomes 101 and u1 201. */
enum {
    CLASS_STEP = 100
};

/* How the text numbers a variable. */
typedef enum numbering {
    NUMBERED_BY_BINDING, /* as Vulkan does, so that a shared slot is meant */
    NUMBERED_BY_REGISTER,
    NOT_NUMBERED
} numbering;

/* A descriptor of one of the program's shaders. */
typedef struct descriptor {
    const shader_unit *unit;
    const char *name;
    uint32_t *binding; /* the word in the module */
    uint32_t set, original_binding, order;
    register_class class;
    numbering numbering;
    bool is_storage_buffer, is_texture, is_unsized;
} descriptor;

/* The decorations of an id. */
typedef struct id_notes {
    const char *name;
    uint32_t *binding;
    uint32_t set;
    bool read_only, is_storage_block;
} id_notes;

typedef ARRAY(descriptor) descriptor_list;

static bool has_registers(const shader_unit *unit) {
    return unit->language == TUFF_LANGUAGE_HLSL || unit->language == TUFF_LANGUAGE_SLANG;
}

static void take_note(id_notes *ids, uint32_t *note) {
    SpvOp op = spirv_op(note);
    if (op == SpvOpName) {
        ids[note[1]].name = (const char *)(note + 2);
    } else if (op == SpvOpMemberDecorate) {
        ids[note[1]].read_only |= spirv_word(note, 3) == SpvDecorationNonWritable;
    } else if (op == SpvOpDecorate) {
        id_notes *id = &ids[note[1]];
        id->read_only |= note[2] == SpvDecorationNonWritable;
        id->is_storage_block |= note[2] == SpvDecorationBufferBlock;
        if (note[2] == SpvDecorationBinding && spirv_length(note) > 3) {
            id->binding = note + 3;
        } else if (note[2] == SpvDecorationDescriptorSet) {
            id->set = spirv_word(note, 3);
        }
    }
}

static descriptor describe(const shader_unit *unit, const id_notes *ids, const uint32_t *variable) {
    const spirv *module = &unit->module;
    const id_notes *notes = &ids[variable[2]];
    descriptor d = {
        unit, notes->name ? notes->name : "", notes->binding, notes->set, *notes->binding, .class = CLASS_T};
    const uint32_t *type = spirv_definition(module, spirv_word(spirv_definition(module, variable[1]), 3));
    d.is_unsized = spirv_op(type) == SpvOpTypeRuntimeArray;
    if (d.is_unsized || spirv_op(type) == SpvOpTypeArray) {
        type = spirv_definition(module, spirv_word(type, 2));
    }
    if (spirv_op(type) == SpvOpTypeStruct) {
        const id_notes *block = &ids[type[1]];
        d.name = *d.name || !block->name ? d.name : block->name;
        d.is_storage_buffer = block->is_storage_block || spirv_word(variable, 3) == SpvStorageClassStorageBuffer;
        if (!d.is_storage_buffer) {
            d.class = CLASS_B;
        } else if (!notes->read_only && !block->read_only) {
            d.class = CLASS_U;
        }
    } else if (spirv_op(type) == SpvOpTypeSampler) {
        d.class = CLASS_S;
    } else if (spirv_op(type) == SpvOpTypeImage && spirv_word(type, 3) != SpvDimSubpassData) {
        d.class = spirv_word(type, 7) == 2 ? CLASS_U : CLASS_T;
        d.is_texture = d.class == CLASS_T && spirv_word(type, 3) != SpvDimBuffer;
    }
    return d;
}

static tuff_result collect(tuff_loading *loading, const shader_unit *unit, descriptor_list *list) {
    id_notes *ids = arena_allocate_zeroed(&loading->scratch, unit->module.bound * sizeof *ids);
    if (!ids) {
        return FAIL_MEMORY(loading->error);
    }
    SPIRV_EACH(instruction, &unit->module) {
        take_note(ids, (uint32_t *)instruction);
        if (spirv_op(instruction) == SpvOpVariable && ids[instruction[2]].binding) {
            descriptor *added = ARRAY_PUSH(loading->scratch.allocator, list);
            if (!added) {
                return FAIL_MEMORY(loading->error);
            }
            *added = describe(unit, ids, instruction);
            added->order = list->count;
        }
    }
    return TUFF_OK;
}

static bool word_ends_in(token word, const char *ending) {
    uint32_t length = (uint32_t)strlen(ending);
    return word.length >= length && token_is_among((token){word.text + word.length - length, length}, ending);
}

/* Looks at the declarations that have the name. A macro such as VK_BINDING(0, 1) counts as what it is named after. */
static numbering find_numbering(const descriptor *d) {
    if (!has_registers(d->unit) || (d->is_unsized && d->set == TUFF_HEAP_SET)) {
        return NUMBERED_BY_BINDING;
    }
    token name = {d->name, (uint32_t)strcspn(d->name, ".@")};
    numbering found = NOT_NUMBERED;
    for (const source_text *text = d->unit->texts; text; text = text->next) {
        numbering in_statement = NOT_NUMBERED;
        bool has_name = false, in_directive = false;
        TOKEN_EACH(t, text->text) {
            in_directive = t.starts_line ? token_is(t, "#") : in_directive;
            if (in_directive) {
                continue;
            }
            has_name |= tokens_equal(t, name);
            if (word_ends_in(t, "binding") && (token_is(token_next(t), "(") || token_is(token_next(t), "="))) {
                in_statement = NUMBERED_BY_BINDING;
            } else if (word_ends_in(t, "register")) {
                in_statement = MIN(in_statement, NUMBERED_BY_REGISTER);
            } else if (token_is(t, ";") || token_is(t, "{") || token_is(t, "}")) {
                found = has_name ? MIN(found, in_statement) : found;
                in_statement = NOT_NUMBERED;
                has_name = false;
            }
        }
    }
    return found;
}

static int compare_descriptors(const void *left, const void *right) {
    const descriptor *a = left, *b = right;
    const uint32_t pairs[][2] = {
        {a->set, b->set},
        {a->original_binding, b->original_binding},
        {a->numbering != NUMBERED_BY_BINDING, b->numbering != NUMBERED_BY_BINDING},
        {a->class, b->class},
        {a->order, b->order},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        if (pairs[i][0] != pairs[i][1]) {
            return pairs[i][0] < pairs[i][1] ? -1 : 1;
        }
    }
    return 0;
}

/* Whether two descriptors with one number are to keep sharing it. `a` comes before `b` in the sorted order. */
static bool belong_together(const descriptor *a, const descriptor *b) {
    bool same_name = !strcmp(a->name, b->name);
    if (a->class == b->class) {
        // slangc numbers the parameters of each entry point from the same start.
        return same_name || b->unit->language != TUFF_LANGUAGE_SLANG ||
               (a->numbering != NOT_NUMBERED && b->numbering != NOT_NUMBERED);
    }
    if (a->is_storage_buffer && b->is_storage_buffer) {
        return same_name || a->numbering == NUMBERED_BY_BINDING;
    }
    // A texture and a sampler make a combined binding.
    return (a->is_texture && b->class == CLASS_S) || (b->is_texture && a->class == CLASS_S);
}

static uint32_t find_free_binding(const descriptor_list *list, const descriptor *d) {
    uint32_t binding = d->original_binding + CLASS_STEP * MAX((uint32_t)d->class, 1);
    for (bool taken = true; taken;) {
        taken = false;
        for (const descriptor *other = list->items; other < list->items + list->count; other++) {
            if (other->set == d->set && *other->binding == binding) {
                taken = true;
                binding++;
            }
        }
    }
    return binding;
}

/* The descriptors from `first` to `end` have one set and binding. */
static void separate(const descriptor_list *list, descriptor *first, descriptor *end) {
    bool all_alike = true;
    for (const descriptor *d = first; d < end; d++) {
        all_alike &=
            d->class == first->class && (d->unit->language != TUFF_LANGUAGE_SLANG || !strcmp(d->name, first->name));
    }
    if (all_alike) {
        return;
    }
    for (descriptor *d = first; d < end; d++) {
        d->numbering = find_numbering(d);
    }
    qsort(first, (size_t)(end - first), sizeof *first, compare_descriptors);
    for (descriptor *d = first + 1; d < end; d++) {
        const descriptor *partner = first;
        while (partner < d && !belong_together(partner, d)) {
            partner++;
        }
        if (d->numbering != NUMBERED_BY_BINDING) {
            *d->binding = partner < d ? *partner->binding : find_free_binding(list, d);
        }
    }
}

tuff_result units_separate_registers(tuff_loading *loading, shader_unit *units, uint32_t count) {
    bool any_registers = false;
    for (uint32_t i = 0; i < count; i++) {
        any_registers |= has_registers(&units[i]);
    }
    descriptor_list list = {0};
    tuff_result result = TUFF_OK;
    for (uint32_t i = 0; any_registers && i < count && result == TUFF_OK; i++) {
        result = collect(loading, &units[i], &list);
    }
    if (result == TUFF_OK && list.count) {
        qsort(list.items, list.count, sizeof *list.items, compare_descriptors);
        for (uint32_t first = 0, end = 0; first < list.count; first = end) {
            const descriptor *slot = &list.items[first];
            while (end < list.count && list.items[end].set == slot->set &&
                   list.items[end].original_binding == slot->original_binding) {
                end++;
            }
            separate(&list, list.items + first, list.items + end);
        }
    }
    ARRAY_RELEASE(loading->scratch.allocator, &list);
    return result;
}
