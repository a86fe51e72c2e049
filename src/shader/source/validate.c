/* Validation of SPIR-V with SPIRV-Tools, which may be older than the compiler that made the module. */
#include "device/device.h"
#include "shader/source/compile.h"

#if TUFF_HAS_COMPILER

// The header defines this constant in each file of C that includes it, and a program may have such a file too.
#define kDefaultMaxIdBound tuff_private_default_max_id_bound
#include <spirv-tools/libspirv.h>
#include <stdlib.h>

enum {
    MAX_EXTENSION_WORDS = 32,
    MAX_UNKNOWN_MODES = 16
};

/* What the validator said of a module. */
typedef struct verdict {
    bool valid;
    char message[TUFF_MAX_MESSAGE]; /* its error or its last warning, or empty */
} verdict;

const char *validator_version(void) {
    return spvSoftwareVersionDetailsString();
}

static void run_validator(const tuff_device *device, const uint32_t *words, size_t count, verdict *verdict) {
    spv_context context = spvContextCreate(SPV_ENV_VULKAN_1_3);
    spv_validator_options options = spvValidatorOptionsCreate();
    spvValidatorOptionsSetScalarBlockLayout(options, !device || device->features.v12.scalarBlockLayout);
    spvValidatorOptionsSetUniformBufferStandardLayout(options,
                                                      !device || device->features.v12.uniformBufferStandardLayout);
    spvValidatorOptionsSetAllowLocalSizeId(options, true);
    spv_diagnostic diagnostic = NULL;
    verdict->valid =
        spvValidateWithOptions(context, options, &(spv_const_binary_t){words, count}, &diagnostic) == SPV_SUCCESS;
    const char *text = diagnostic ? diagnostic->error : "";
    size_t length = MIN(strlen(text), sizeof verdict->message - 1);
    memcpy(verdict->message, text, length);
    verdict->message[length] = 0;
    spvDiagnosticDestroy(diagnostic);
    spvValidatorOptionsDestroy(options);
    spvContextDestroy(context);
}

/* SPIRV-Tools has no list to ask, but it warns of an extension that it does not know in a module that is valid. */
static tuff_result validator_knows(arena *arena, const uint32_t *extension, bool *known, tuff_error *error) {
    enum {
        MAIN = 1,
        VOID_TYPE,
        FUNCTION_TYPE,
        LABEL,
        BOUND
    };
    spirv_writer probe = {.allocator = arena->allocator};
    spirv_append(&probe, (const uint32_t[]){SpvMagicNumber, 0x10600, 0, BOUND, 0}, SPIRV_HEADER_WORDS);
    SPIRV_EMIT(&probe, SpvOpCapability, SpvCapabilityShader);
    spirv_append(&probe, extension, spirv_length(extension));
    SPIRV_EMIT(&probe, SpvOpMemoryModel, SpvAddressingModelLogical, SpvMemoryModelGLSL450);
    SPIRV_EMIT(&probe, SpvOpEntryPoint, SpvExecutionModelVertex, MAIN, 'm');
    SPIRV_EMIT(&probe, SpvOpTypeVoid, VOID_TYPE);
    SPIRV_EMIT(&probe, SpvOpTypeFunction, FUNCTION_TYPE, VOID_TYPE);
    SPIRV_EMIT(&probe, SpvOpFunction, VOID_TYPE, MAIN, SpvFunctionControlMaskNone, FUNCTION_TYPE);
    SPIRV_EMIT(&probe, SpvOpLabel, LABEL);
    spirv_emit(&probe, SpvOpReturn, NULL, 0);
    spirv_emit(&probe, SpvOpFunctionEnd, NULL, 0);
    spirv module;
    TRY(spirv_finish(&probe, arena, &module, error));
    verdict verdict;
    run_validator(NULL, module.words, module.count, &verdict);
    *known = !verdict.valid || !strstr(verdict.message, "unrecognized extension");
    return TUFF_OK;
}

/* Gives the name of the first, or null. */
static tuff_result find_unknown_extension(tuff_loading *loading, const spirv *module, const char **found) {
    *found = NULL;
    SPIRV_EACH(instruction, module) {
        uint32_t length = spirv_length(instruction);
        if (!*found && spirv_op(instruction) == SpvOpExtension && length > 2 && length <= MAX_EXTENSION_WORDS &&
            !memcmp(instruction + 1, "SPV_", 4)) {
            bool known;
            TRY(validator_knows(&loading->scratch, instruction, &known, loading->error));
            *found = known ? NULL : (const char *)(instruction + 1);
        }
    }
    return TUFF_OK;
}

/* Whether making a program will tell if the device has an extension: by its name, or by a capability of the module. */
static bool will_be_checked(const spirv *module, const char *extension) {
    for (const capability_way *way = capability_ways; way < capability_ways + capability_way_count; way++) {
        if (!strcmp(way->name, extension)) {
            return true;
        }
    }
    SPIRV_EACH(instruction, module) {
        bool beyond_core = spirv_op(instruction) == SpvOpCapability;
        for (uint32_t i = 0; beyond_core && i < core_capability_count; i++) {
            beyond_core = core_capabilities[i] != spirv_word(instruction, 1);
        }
        if (beyond_core) {
            return true;
        }
    }
    return false;
}

static tuff_result drop_execution_mode(tuff_loading *loading, spirv *module, uint32_t mode) {
    spirv_writer out = {.allocator = loading->scratch.allocator};
    spirv_append(&out, module->words, SPIRV_HEADER_WORDS);
    SPIRV_EACH(instruction, module) {
        SpvOp op = spirv_op(instruction);
        if ((op != SpvOpExecutionMode && op != SpvOpExecutionModeId) || spirv_word(instruction, 2) != mode) {
            spirv_append(&out, instruction, spirv_length(instruction));
        }
    }
    return spirv_finish(&out, &loading->scratch, module, loading->error);
}

/* For a module with an extension that the validator does not know. Without its unknown execution modes, the rest can
 * still be checked. At any other unknown word the validator stops, and the module gets the benefit of the doubt. */
static tuff_result judge_newer_module(tuff_loading *loading, spirv module, verdict *verdict) {
    static const char unknown_mode[] = "Invalid execution mode operand: ";
    for (uint32_t i = 0; i < MAX_UNKNOWN_MODES && !verdict->valid; i++) {
        if (strncmp(verdict->message, unknown_mode, strlen(unknown_mode)) != 0) {
            break;
        }
        TRY(drop_execution_mode(loading, &module,
                                (uint32_t)strtoul(verdict->message + strlen(unknown_mode), NULL, 10)));
        run_validator(loading->device, module.words, module.count, verdict);
    }
    const char *message = verdict->message;
    bool unknown_word = !strncmp(message, "Invalid ", strlen("Invalid ")) &&
                        (strstr(message, "opcode: ") || strstr(message, " operand: ") ||
                         strstr(message, "extended instruction") || strstr(message, "expected no more operands"));
    // An extension that is promoted to KHR keeps its numbers, which the validator knows by the old extension.
    verdict->valid |= unknown_word || strstr(message, "requires one of these extensions");
    return TUFF_OK;
}

/* SPIRV-Cross, which reflection rests on, cannot read these. */
static bool has_untyped_variable(const spirv *module) {
    const uint32_t untyped_variable = 4418; // an opcode that older headers lack
    SPIRV_EACH(instruction, module) {
        if ((uint32_t)spirv_op(instruction) == untyped_variable) {
            return true;
        }
    }
    return false;
}

static tuff_result validate(tuff_loading *loading, const spirv *module) {
    verdict verdict;
    run_validator(loading->device, module->words, module->count, &verdict);
    const char *extension = NULL;
    if (!verdict.valid) {
        TRY(find_unknown_extension(loading, module, &extension));
    }
    if (extension && has_untyped_variable(module)) {
        return FAIL(loading->error, TUFF_ERROR_UNSUPPORTED,
                    "it has untyped variables (SPV_KHR_untyped_pointers), as for a descriptor heap, and Tuff cannot "
                    "find its bindings in those");
    }
    if (extension) {
        TRY(judge_newer_module(loading, *module, &verdict));
    }
    if (extension && verdict.valid && loading->device && !loading->device->capabilities.has_own_extensions &&
        !will_be_checked(module, extension)) {
        return FAIL(loading->error, TUFF_ERROR_UNSUPPORTED,
                    "it needs %s, which is newer than Tuff; if an extension of the adapter has it, ask for that in "
                    "`device_extensions`",
                    extension);
    }
    if (!verdict.valid) {
        return FAIL(loading->error, TUFF_ERROR_SHADER, "it is not valid SPIR-V for %s: %s",
                    loading->device ? "this device" : "Vulkan 1.3", verdict.message);
    }
    return TUFF_OK;
}

/* The validator may be older than the debugging notes in a module, which runs as well without them. */
tuff_result spirv_load(tuff_loading *loading, byte_span bytes, spirv *module) {
    TRY(spirv_parse(&loading->scratch, bytes, module, loading->error));
    uint32_t count = module->count;
    tuff_result result = validate(loading, module);
    if (result == TUFF_ERROR_SHADER) {
        TRY(spirv_strip_debug_info(&loading->scratch, module, loading->error));
    }
    return module->count == count ? result : validate(loading, module);
}

#else

tuff_result spirv_load(tuff_loading *loading, byte_span bytes, spirv *module) {
    return spirv_parse(&loading->scratch, bytes, module, loading->error);
}

#endif
