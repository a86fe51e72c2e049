/* What the code of a module does with its variables and built-ins. */
#include "shader/program/program.h"
#include "shader/spirv/spirv.h"

enum {
    MAX_POINTER_CHAIN = 256,
    FULL_INTERFACE_VERSION = 0x10400
};

static bool is_access_chain(SpvOp op) {
    return op == SpvOpAccessChain || op == SpvOpInBoundsAccessChain;
}

uint32_t spirv_find_origin(const spirv *module, uint32_t pointer) {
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

bool spirv_is_reading_atomic(SpvOp op) {
    return (op >= SpvOpAtomicLoad && op <= SpvOpAtomicXor && op != SpvOpAtomicStore) || op == SpvOpAtomicFAddEXT ||
           op == SpvOpAtomicFMinEXT || op == SpvOpAtomicFMaxEXT;
}

/* Gives false if the pointer does not plainly lead to a variable or come from an address. */
static bool mark_atomic(spirv *module, uint32_t pointer) {
    uint32_t origin = spirv_find_origin(module, pointer);
    if (is_variable(module, origin)) {
        module->ids[origin].atomic = true;
        return true;
    }
    const uint32_t *type = spirv_definition(module, spirv_word(spirv_definition(module, origin), 1));
    return spirv_word(type, 2) == SpvStorageClassPhysicalStorageBuffer;
}

static void mark_image(spirv *module, uint32_t pointer, uint8_t uses) {
    uint32_t origin = spirv_find_origin(module, pointer);
    if (is_variable(module, origin)) {
        module->ids[origin].image_uses |= uses;
    }
}

static void mark_loaded_image(spirv *module, uint32_t id, uint8_t uses) {
    const uint32_t *load = spirv_definition(module, spirv_find_origin(module, id));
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
    const uint32_t *pair = spirv_definition(module, spirv_find_origin(module, sampled_image));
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
        } else if (spirv_is_reading_atomic(spirv_op(instruction))) {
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

/* Gives the element of an array type, and any other type as it is. */
static uint32_t without_array(const spirv *module, uint32_t type) {
    const uint32_t *definition = spirv_definition(module, type);
    return spirv_op(definition) == SpvOpTypeArray ? spirv_word(definition, 2) : type;
}

/* Gives the id of the type of a variable's built-in, or 0 if it has no such one in use. */
static uint32_t built_in_type(const spirv *module, const uint32_t *variable, SpvBuiltIn built_in) {
    uint32_t type = spirv_word(spirv_definition(module, variable[1]), 3);
    uint32_t block = without_array(module, type);
    SPIRV_EACH(note, module) {
        if (spirv_op(note) == SpvOpDecorate && note[1] == variable[2] && note[2] == SpvDecorationBuiltIn) {
            return spirv_word(note, 3) == (uint32_t)built_in ? type : 0;
        }
        if (spirv_op(note) == SpvOpMemberDecorate && note[1] == block && spirv_word(note, 3) == SpvDecorationBuiltIn &&
            spirv_word(note, 4) == (uint32_t)built_in) {
            bool used = refers_to_member(module, variable[2], block != type ? 5 : 4, note[2]);
            return used ? spirv_word(spirv_definition(module, block), 2 + note[2]) : 0;
        }
    }
    return 0;
}

static uint32_t find_built_in(const spirv *module, uint32_t function, SpvStorageClass storage, SpvBuiltIn built_in) {
    SPIRV_EACH(variable, module) {
        if (spirv_op(variable) == SpvOpVariable && spirv_word(variable, 3) == (uint32_t)storage &&
            spirv_in_interface(module, function, variable[2])) {
            uint32_t type = built_in_type(module, variable, built_in);
            if (type) {
                return type;
            }
        }
    }
    return 0;
}

bool spirv_uses_built_in(const spirv *module, uint32_t function, SpvStorageClass storage, SpvBuiltIn built_in) {
    return find_built_in(module, function, storage, built_in) != 0;
}

uint32_t spirv_built_in_length(const spirv *module, const VkSpecializationInfo *constants, uint32_t function,
                               SpvStorageClass storage, SpvBuiltIn built_in) {
    uint32_t type = find_built_in(module, function, storage, built_in);
    // Outside a block, the array for each vertex is in an array over the vertices.
    uint32_t element = without_array(module, type);
    const uint32_t *array = spirv_definition(module, without_array(module, element) != element ? element : type);
    uint64_t length;
    bool known =
        spirv_op(array) == SpvOpTypeArray && spirv_evaluate(module, constants, spirv_word(array, 3), 0, &length);
    return known ? (uint32_t)MIN(length, UINT32_MAX) : 0;
}

bool spirv_is_per_patch(const spirv *module, uint32_t variable) {
    uint32_t pointer = spirv_word(spirv_definition(module, variable), 1);
    uint32_t block = without_array(module, spirv_word(spirv_definition(module, pointer), 3));
    SPIRV_EACH(note, module) {
        if ((spirv_op(note) == SpvOpDecorate && note[1] == variable && note[2] == SpvDecorationPatch) ||
            (spirv_op(note) == SpvOpMemberDecorate && note[1] == block && spirv_word(note, 3) == SpvDecorationPatch)) {
            return true;
        }
    }
    return false;
}
