/* What the code of a module does with its variables and built-ins. */
#include "shader/program.h"
#include "shader/spirv.h"

enum {
    MAX_POINTER_CHAIN = 256,
    FULL_INTERFACE_VERSION = 0x10400
};

static bool is_access_chain(SpvOp op) {
    return op == SpvOpAccessChain || op == SpvOpInBoundsAccessChain;
}

/* Follows a pointer back for as long as it is plainly derived from another, and returns the last one's id. */
static uint32_t find_origin(const spirv *module, uint32_t pointer) {
    for (uint32_t i = 0; i < MAX_POINTER_CHAIN; i++) {
        const uint32_t *source = spirv_definition(module, pointer);
        SpvOp op = spirv_op(source);
        if (!is_access_chain(op) && op != SpvOpImageTexelPointer && op != SpvOpCopyObject) {
            break;
        }
        pointer = spirv_word(source, 3);
    }
    return pointer;
}

static bool is_variable(const spirv *module, uint32_t id) {
    return spirv_op(spirv_definition(module, id)) == SpvOpVariable;
}

static bool is_reading_atomic(SpvOp op) {
    return (op >= SpvOpAtomicLoad && op <= SpvOpAtomicXor && op != SpvOpAtomicStore) || op == SpvOpAtomicFAddEXT ||
           op == SpvOpAtomicFMinEXT || op == SpvOpAtomicFMaxEXT;
}

/* Gives false if the pointer does not plainly lead to a variable or come from an address. */
static bool mark_atomic(spirv *module, uint32_t pointer) {
    uint32_t origin = find_origin(module, pointer);
    if (is_variable(module, origin)) {
        module->ids[origin].atomic = true;
        return true;
    }
    const uint32_t *type = spirv_definition(module, spirv_word(spirv_definition(module, origin), 1));
    return spirv_word(type, 2) == SpvStorageClassPhysicalStorageBuffer;
}

static void mark_image(spirv *module, uint32_t pointer, uint8_t uses) {
    uint32_t origin = find_origin(module, pointer);
    if (is_variable(module, origin)) {
        module->ids[origin].image_uses |= uses;
    }
}

static void mark_loaded_image(spirv *module, uint32_t id, uint8_t uses) {
    const uint32_t *load = spirv_definition(module, find_origin(module, id));
    if (spirv_op(load) == SpvOpLoad) {
        mark_image(module, spirv_word(load, 3), uses);
    }
}

/* Gives 0 for an instruction that takes no sampler. */
static uint8_t sampling_uses(const uint32_t *instruction) {
    const uint32_t offsets = SpvImageOperandsConstOffsetMask | SpvImageOperandsOffsetMask;
    switch (spirv_op(instruction)) {
    case SpvOpImageGather:
        return IMAGE_USE_SAMPLED;
    case SpvOpImageSampleExplicitLod:
        return IMAGE_USE_SAMPLED | (spirv_word(instruction, 5) & offsets ? IMAGE_USE_NORMALIZED : 0);
    case SpvOpImageSampleImplicitLod:
    case SpvOpImageSampleProjImplicitLod:
    case SpvOpImageSampleProjExplicitLod:
        return IMAGE_USE_SAMPLED | IMAGE_USE_NORMALIZED;
    case SpvOpImageSampleDrefImplicitLod:
    case SpvOpImageSampleDrefExplicitLod:
    case SpvOpImageSampleProjDrefImplicitLod:
    case SpvOpImageSampleProjDrefExplicitLod:
    case SpvOpImageDrefGather:
        return IMAGE_USE_COMPARED | IMAGE_USE_NORMALIZED;
    default:
        return 0;
    }
}

static void mark_sampling(spirv *module, uint32_t sampled_image, uint8_t uses) {
    const uint32_t *pair = spirv_definition(module, find_origin(module, sampled_image));
    if (spirv_op(pair) == SpvOpSampledImage) {
        mark_loaded_image(module, spirv_word(pair, 3), uses);
        mark_loaded_image(module, spirv_word(pair, 4), uses);
    } else {
        mark_loaded_image(module, sampled_image, uses);
    }
}

void spirv_mark_uses(spirv *module) {
    bool atomics_traced = true;
    SPIRV_EACH(instruction, module) {
        uint32_t operand = spirv_word(instruction, 3);
        uint8_t sampling = sampling_uses(instruction);
        if (sampling) {
            mark_sampling(module, operand, sampling);
        } else if (spirv_op(instruction) == SpvOpImageTexelPointer) {
            mark_image(module, operand, IMAGE_USE_ATOMIC);
        } else if (is_reading_atomic(spirv_op(instruction))) {
            atomics_traced &= mark_atomic(module, operand);
        }
    }
    for (uint32_t id = 0; !atomics_traced && id < module->bound; id++) {
        module->ids[id].atomic = true;
    }
}

const uint32_t *spirv_find_mode(const spirv *module, uint32_t function, SpvExecutionMode mode) {
    SPIRV_EACH(note, module) {
        if (spirv_op(note) == SpvOpFunction) {
            break;
        }
        if (spirv_op(note) == SpvOpExecutionMode && spirv_word(note, 1) == function &&
            spirv_word(note, 2) == (uint32_t)mode) {
            return note;
        }
    }
    return NULL;
}

bool spirv_in_interface(const spirv *module, uint32_t function, uint32_t variable) {
    uint32_t storage = spirv_word(spirv_definition(module, variable), 3);
    if (module->words[1] < FULL_INTERFACE_VERSION && storage != SpvStorageClassInput &&
        storage != SpvStorageClassOutput) {
        return true;
    }
    SPIRV_EACH(entry, module) {
        if (spirv_op(entry) == SpvOpEntryPoint && entry[2] == function) {
            uint32_t i = spirv_interface_start(entry);
            while (i < spirv_length(entry) && entry[i] != variable) {
                i++;
            }
            return i < spirv_length(entry);
        }
    }
    return false;
}

/* `place` is the word of an access chain that chooses the member. Taking a whole block counts for all its members. */
static bool refers_to_member(const spirv *module, uint32_t variable, uint32_t place, uint32_t member) {
    SPIRV_EACH(use, module) {
        uint64_t index;
        if ((spirv_op(use) == SpvOpStore || spirv_op(use) == SpvOpCopyMemory) && spirv_word(use, 1) == variable) {
            return true;
        }
        if (is_access_chain(spirv_op(use)) && spirv_word(use, 3) == variable &&
            (spirv_length(use) <= place || (spirv_evaluate(module, NULL, use[place], 0, &index) && index == member))) {
            return true;
        }
    }
    return false;
}

static bool variable_has_built_in(const spirv *module, const uint32_t *variable, SpvBuiltIn built_in) {
    uint32_t type = spirv_word(spirv_definition(module, variable[1]), 3);
    bool arrayed = spirv_op(spirv_definition(module, type)) == SpvOpTypeArray;
    uint32_t block = arrayed ? spirv_word(spirv_definition(module, type), 2) : type;
    SPIRV_EACH(note, module) {
        if (spirv_op(note) == SpvOpDecorate && note[1] == variable[2] && note[2] == SpvDecorationBuiltIn) {
            return spirv_word(note, 3) == (uint32_t)built_in;
        }
        if (spirv_op(note) == SpvOpMemberDecorate && note[1] == block && spirv_word(note, 3) == SpvDecorationBuiltIn &&
            spirv_word(note, 4) == (uint32_t)built_in) {
            return refers_to_member(module, variable[2], arrayed ? 5 : 4, note[2]);
        }
    }
    return false;
}

bool spirv_uses_built_in(const spirv *module, uint32_t function, SpvStorageClass storage, SpvBuiltIn built_in) {
    SPIRV_EACH(variable, module) {
        if (spirv_op(variable) == SpvOpVariable && spirv_word(variable, 3) == (uint32_t)storage &&
            spirv_in_interface(module, function, variable[2]) && variable_has_built_in(module, variable, built_in)) {
            return true;
        }
    }
    return false;
}
