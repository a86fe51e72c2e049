/* DXC's layout of blocks: std140 for uniform buffers and std430 for the rest, but a vector needs only the alignment of
 * its components as long as it does not cross 16 bytes. glslang follows that for some offsets and for no sizes. */
#include "shader/source/hlsl.h"

enum {
    MAX_DEPTH = 128, /* of structs and arrays. Reflection refuses what is deeper */
    ROW = 16
};

/* The decorations of a struct's member. */
typedef struct member_notes {
    const char *name;
    uint32_t *offset;
    uint32_t matrix_stride;
    bool row_major;
} member_notes;

typedef struct extent {
    uint64_t size, alignment;
} extent;

/* What is known of an id. glslang makes a struct anew for each layout, so one extent is enough. */
typedef struct type_notes {
    const char *name;
    member_notes *members;
    uint32_t *array_stride;
    bool is_storage_block;
    extent placed; /* of a struct, once its members have their offsets */
} type_notes;

typedef struct layout {
    const spirv *module;
    const hlsl_translation *translation;
    type_notes *types;
    bool std140;
} layout;

static member_notes *member_of(const layout *l, const uint32_t *note) {
    const uint32_t *type = spirv_definition(l->module, note[1]);
    bool exists = spirv_op(type) == SpvOpTypeStruct && note[2] < spirv_length(type) - 2;
    return exists ? &l->types[note[1]].members[note[2]] : NULL;
}

static void take_note(layout *l, uint32_t *note) {
    SpvOp op = spirv_op(note);
    member_notes *member = op == SpvOpMemberName || op == SpvOpMemberDecorate ? member_of(l, note) : NULL;
    if (op == SpvOpName) {
        l->types[note[1]].name = (const char *)(note + 2);
    } else if (op == SpvOpDecorate && note[2] == SpvDecorationArrayStride) {
        l->types[note[1]].array_stride = note + 3;
    } else if (op == SpvOpDecorate && note[2] == SpvDecorationBufferBlock) {
        l->types[note[1]].is_storage_block = true;
    } else if (member && op == SpvOpMemberName) {
        member->name = (const char *)(note + 3);
    } else if (member && note[3] == SpvDecorationOffset) {
        member->offset = note + 4;
    } else if (member && note[3] == SpvDecorationMatrixStride) {
        member->matrix_stride = note[4];
    } else if (member && note[3] == SpvDecorationRowMajor) {
        member->row_major = true;
    }
}

/* Returns null if the text leaves the member's place open. Loose uniforms are in no struct, and so in no body. */
static const stated_offset *find_stated(const layout *l, const char *struct_name, const char *member) {
    if (!l->translation->offsets || !struct_name || !member) {
        return NULL;
    }
    const char *body = NULL;
    for (const struct struct_name *known = l->translation->names; known && !body; known = known->next) {
        body = token_is(known->name, struct_name) ? known->body : NULL;
    }
    for (const stated_offset *stated = l->translation->offsets; stated; stated = stated->next) {
        if (stated->body == body && token_is(stated->member, member)) {
            return stated;
        }
    }
    return NULL;
}

static extent place_type(layout *l, uint32_t id, const member_notes *member, uint32_t depth);

static uint64_t next_offset(const layout *l, uint64_t end, uint32_t type_id, extent member) {
    const uint32_t *type = spirv_definition(l->module, type_id);
    uint64_t component = spirv_op(type) == SpvOpTypeVector ? member.size / type[3] : 0;
    if (!component || component > sizeof(uint32_t)) {
        return round_up(end, member.alignment);
    }
    uint64_t offset = round_up(end, component);
    return offset % ROW + member.size > ROW ? round_up(offset, ROW) : offset;
}

static extent place_struct(layout *l, const uint32_t *type, uint32_t depth) {
    type_notes *notes = &l->types[type[1]];
    if (notes->placed.alignment) {
        return notes->placed;
    }
    extent whole = {.alignment = l->std140 ? ROW : 1};
    uint64_t end = 0;
    for (uint32_t i = 0; i + 2 < spirv_length(type); i++) {
        const member_notes *member = &notes->members[i];
        extent part = place_type(l, type[i + 2], member, depth + 1);
        uint64_t offset = next_offset(l, end, type[i + 2], part);
        const stated_offset *stated = find_stated(l, notes->name, member->name);
        if (stated && member->offset) {
            offset = stated->offset == NO_INDEX ? *member->offset : stated->offset;
        }
        if (member->offset) {
            *member->offset = (uint32_t)MIN(offset, UINT32_MAX);
        }
        end = offset + part.size;
        whole.size = MAX(whole.size, end);
        whole.alignment = MAX(whole.alignment, part.alignment);
    }
    whole.size = round_up(whole.size, whole.alignment);
    return notes->placed = whole;
}

static extent place_array(layout *l, const uint32_t *type, const member_notes *member, uint32_t depth) {
    extent element = place_type(l, type[2], member, depth + 1);
    uint64_t alignment = l->std140 ? MAX(element.alignment, ROW) : element.alignment;
    uint64_t stride = MIN(round_up(element.size, alignment), UINT32_MAX), length = 0;
    if (l->types[type[1]].array_stride) {
        *l->types[type[1]].array_stride = (uint32_t)stride;
    }
    if (spirv_op(type) == SpvOpTypeArray) {
        spirv_evaluate(l->module, &(VkSpecializationInfo){0}, type[3], 0, &length);
    }
    return (extent){MIN(stride * (uint32_t)length, UINT32_MAX), alignment};
}

/* `member` is the innermost one that holds the type, which has the layout of a matrix. */
static extent place_type(layout *l, uint32_t id, const member_notes *member, uint32_t depth) {
    const uint32_t *type = spirv_definition(l->module, depth < MAX_DEPTH ? id : 0);
    switch (spirv_op(type)) {
    case SpvOpTypeInt:
    case SpvOpTypeFloat:
        return (extent){type[2] / 8, type[2] / 8};
    case SpvOpTypeVector: {
        uint64_t component = place_type(l, type[2], member, depth + 1).size;
        return (extent){component * type[3], component * (type[3] == 3 ? 4 : type[3])};
    }
    case SpvOpTypeMatrix: {
        uint64_t vectors = member->row_major ? spirv_word(spirv_definition(l->module, type[2]), 3) : type[3];
        return (extent){vectors * member->matrix_stride, MAX(member->matrix_stride, 1)};
    }
    case SpvOpTypeArray:
    case SpvOpTypeRuntimeArray:
        return place_array(l, type, member, depth);
    case SpvOpTypeStruct:
        return place_struct(l, type, depth);
    default:
        return (extent){sizeof(uint32_t), sizeof(uint32_t)};
    }
}

static void place_variable(layout *l, const uint32_t *variable) {
    const uint32_t *type = spirv_definition(l->module, spirv_word(spirv_definition(l->module, variable[1]), 3));
    while (spirv_op(type) == SpvOpTypeArray || spirv_op(type) == SpvOpTypeRuntimeArray) {
        type = spirv_definition(l->module, type[2]);
    }
    uint32_t storage = variable[3];
    if (spirv_op(type) == SpvOpTypeStruct &&
        (storage == SpvStorageClassUniform || storage == SpvStorageClassStorageBuffer ||
         storage == SpvStorageClassPushConstant)) {
        l->std140 = storage == SpvStorageClassUniform && !l->types[type[1]].is_storage_block;
        place_struct(l, type, 0);
    }
}

tuff_result hlsl_lay_out(tuff_loading *loading, const hlsl_translation *translation, spirv *module) {
    layout l = {module, translation, arena_allocate_zeroed(&loading->scratch, module->bound * sizeof *l.types)};
    if (!l.types) {
        return FAIL_MEMORY(loading->error);
    }
    SPIRV_EACH(type, module) {
        if (spirv_op(type) == SpvOpTypeStruct) {
            l.types[type[1]].members =
                arena_allocate_zeroed(&loading->scratch, spirv_length(type) * sizeof(member_notes));
            if (!l.types[type[1]].members) {
                return FAIL_MEMORY(loading->error);
            }
        }
    }
    SPIRV_EACH(note, module) {
        take_note(&l, (uint32_t *)note);
    }
    SPIRV_EACH(variable, module) {
        if (spirv_op(variable) == SpvOpVariable) {
            place_variable(&l, variable);
        }
    }
    return TUFF_OK;
}
