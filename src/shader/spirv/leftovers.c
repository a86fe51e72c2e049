#include "shader/spirv/leftovers.h"

bool spirv_declares_extension(const spirv *module, const char *prefix) {
    SPIRV_EACH(instruction, module) {
        if (spirv_op(instruction) == SpvOpMemoryModel) {
            break;
        }
        if (spirv_op(instruction) == SpvOpExtension && spirv_has_prefix(instruction, 1, prefix)) {
            return true;
        }
    }
    return false;
}

static bool is_note_extension(const uint32_t *instruction) {
    return spirv_op(instruction) == SpvOpExtension && spirv_has_prefix(instruction, 1, "SPV_GOOGLE_");
}

static bool is_note(const uint32_t *instruction) {
    SpvOp op = spirv_op(instruction);
    return is_note_extension(instruction) || op == SpvOpDecorateString || op == SpvOpMemberDecorateString ||
           (op == SpvOpDecorateId && spirv_word(instruction, 2) == SpvDecorationCounterBuffer);
}

tuff_result spirv_strip_hlsl_notes(arena *arena, spirv *module, tuff_error *error) {
    if (!spirv_declares_extension(module, "SPV_GOOGLE_")) {
        return TUFF_OK;
    }
    spirv_writer out = {.allocator = arena->allocator};
    spirv_append(&out, module->words, SPIRV_HEADER_WORDS);
    SPIRV_EACH(instruction, module) {
        if (!is_note(instruction)) {
            spirv_append(&out, instruction, spirv_length(instruction));
        }
    }
    return spirv_finish(&out, arena, module, error);
}

static bool any_entry_point_uses(const spirv *module, SpvStorageClass storage, SpvBuiltIn built_in) {
    SPIRV_EACH(entry, module) {
        if (spirv_op(entry) == SpvOpEntryPoint && spirv_uses_built_in(module, entry[2], storage, built_in)) {
            return true;
        }
    }
    return false;
}

/* Returns the OpMemberDecorate that makes the last member of a block the shading rate, if nothing uses any rate. */
static const uint32_t *find_unused_shading_rate(const spirv *module) {
    const uint32_t *found = NULL;
    SPIRV_EACH(note, module) {
        uint32_t at = spirv_op(note) == SpvOpMemberDecorate ? 3 : 2;
        bool decorates = spirv_op(note) == SpvOpMemberDecorate || spirv_op(note) == SpvOpDecorate;
        uint32_t built_in = decorates && spirv_word(note, at) == SpvDecorationBuiltIn ? spirv_word(note, at + 1) : 0;
        if (built_in != SpvBuiltInPrimitiveShadingRateKHR && built_in != SpvBuiltInShadingRateKHR) {
            continue;
        }
        bool is_last_member = at == 3 && note[2] && note[2] + 3 == spirv_length(spirv_definition(module, note[1]));
        if (found || !is_last_member) {
            return NULL;
        }
        found = note;
    }
    return found && !any_entry_point_uses(module, SpvStorageClassOutput, SpvBuiltInPrimitiveShadingRateKHR) ? found
                                                                                                            : NULL;
}

tuff_result spirv_strip_unused_shading_rate(arena *arena, spirv *module, tuff_error *error) {
    const uint32_t *rate = find_unused_shading_rate(module);
    if (!rate) {
        return TUFF_OK;
    }
    spirv_writer out = {.allocator = arena->allocator};
    spirv_append(&out, module->words, SPIRV_HEADER_WORDS);
    SPIRV_EACH(instruction, module) {
        SpvOp op = spirv_op(instruction);
        bool is_of_member = (op == SpvOpMemberDecorate || op == SpvOpMemberName) && instruction[1] == rate[1] &&
                            instruction[2] == rate[2];
        bool declares = (op == SpvOpCapability && spirv_word(instruction, 1) == SpvCapabilityFragmentShadingRateKHR) ||
                        (op == SpvOpExtension && spirv_has_prefix(instruction, 1, "SPV_KHR_fragment_shading_rate"));
        if (op == SpvOpTypeStruct && instruction[1] == rate[1]) {
            spirv_emit(&out, op, instruction + 1, spirv_length(instruction) - 2);
        } else if (!is_of_member && !declares) {
            spirv_append(&out, instruction, spirv_length(instruction));
        }
    }
    return spirv_finish(&out, arena, module, error);
}
