#include "shader/spirv/structure.h"

#include <tuff/reflect.h>

const uint32_t *spirv_find_annotations(const spirv *module) {
    SPIRV_EACH(instruction, module) {
        switch (spirv_op(instruction)) {
        case SpvOpCapability:
        case SpvOpExtension:
        case SpvOpExtInstImport:
        case SpvOpMemoryModel:
        case SpvOpEntryPoint:
        case SpvOpExecutionMode:
        case SpvOpExecutionModeId:
        case SpvOpString:
        case SpvOpSource:
        case SpvOpSourceContinued:
        case SpvOpSourceExtension:
        case SpvOpName:
        case SpvOpMemberName:
        case SpvOpModuleProcessed:
            break;
        default:
            return instruction;
        }
    }
    return NULL;
}

uint32_t spirv_element_type(const spirv *module, uint32_t variable) {
    uint32_t type = spirv_word(spirv_definition(module, spirv_word(spirv_definition(module, variable), 1)), 3);
    for (uint32_t i = 0; i < TUFF_MAX_ARRAY_DIMENSIONS; i++) {
        const uint32_t *array = spirv_definition(module, type);
        if (spirv_op(array) == SpvOpTypeArray || spirv_op(array) == SpvOpTypeRuntimeArray) {
            type = spirv_word(array, 2);
        }
    }
    return type < module->bound ? type : 0;
}

bool spirv_is_block(const spirv *module, uint32_t variable) {
    uint32_t type = spirv_element_type(module, variable);
    SPIRV_EACH(note, module) {
        if (spirv_op(note) == SpvOpFunction) {
            break;
        }
        if (spirv_op(note) == SpvOpDecorate && note[1] == type && note[2] == SpvDecorationBlock) {
            return true;
        }
    }
    return false;
}
