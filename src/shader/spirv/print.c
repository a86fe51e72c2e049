#include "shader/spirv/print.h"

#include "device/printing/print_format.h"
#include "shader/spirv/structure.h"

enum {
    FIRST_ARGUMENT = 6, /* the word of a call, after its format */
    FULL_INTERFACE_VERSION = 0x10400,
    ADDRESS_VERSION = 0x10500,
    WORD_BYTES = sizeof(uint32_t)
};

/* The module is written in two parts, since the code decides which declarations it needs. */
typedef struct print_writer {
    tuff_device *device;
    arena *arena;
    const spirv *module;
    spirv_writer globals; /* new types, constants and variables, which go before the first function */
    spirv_writer code;
    uint32_t bound;
    uint32_t uint, uvec2, boolean;
    uint32_t target_block, target; /* a print_target, and its variable */
    uint32_t words, buffer_block;  /* an unsized array, and the struct of the printer's buffer */
    uint32_t to_buffer, to_word;   /* pointers by address */
    uint32_t to_uvec2, to_uint;    /* pointers into the target */
    uint32_t scope, zero, one, capacity, dump;
} print_writer;

/* The arguments of one call. */
typedef struct record {
    uint32_t words[PRINT_MAX_RECORD]; /* the ids of their values */
    uint32_t count;
    char types[2 * PRINT_MAX_RECORD + 1];
} record;

static bool is_print(const spirv *module, const uint32_t *instruction) {
    return spirv_op(instruction) == SpvOpExtInst && spirv_is_from_set(module, instruction, "NonSemantic.DebugPrintf");
}

bool spirv_prints(const spirv *module) {
    SPIRV_EACH(instruction, module) {
        if (is_print(module, instruction)) {
            return true;
        }
    }
    return false;
}

static uint32_t find_type(const uint32_t *at, const uint32_t *end, const uint32_t *wanted) {
    for (; at < end && spirv_op(at) != SpvOpFunction; at += spirv_length(at)) {
        if (at[0] == wanted[0] && !memcmp(at + 2, wanted + 2, (spirv_length(at) - 2) * sizeof *at)) {
            return at[1];
        }
    }
    return 0;
}

/* Finds a type with `count` operands, or declares it: SPIR-V forbids equal types. */
static uint32_t need_type(print_writer *p, SpvOp op, uint32_t count, uint32_t first, uint32_t second) {
    const uint32_t wanted[] = {(count + 2) << SpvWordCountShift | op, p->bound, first, second};
    uint32_t id = find_type(p->module->words + SPIRV_HEADER_WORDS, p->module->words + p->module->count, wanted);
    if (!id && p->globals.words.count) {
        id = find_type(p->globals.words.items, p->globals.words.items + p->globals.words.count, wanted);
    }
    if (!id) {
        spirv_append(&p->globals, wanted, count + 2);
        id = p->bound++;
    }
    return id;
}

static uint32_t constant(print_writer *p, uint32_t value) {
    SPIRV_EMIT(&p->globals, SpvOpConstant, p->uint, p->bound, value);
    return p->bound++;
}

/* Writes an instruction with a result, and gives that. */
static uint32_t compute(print_writer *p, SpvOp op, uint32_t type, const uint32_t *operands, uint32_t count) {
    spirv_append(&p->code, (const uint32_t[]){(count + 3) << SpvWordCountShift | op, type, p->bound}, 3);
    spirv_append(&p->code, operands, count);
    return p->bound++;
}

#define COMPUTE(p, op, type, ...) \
    compute(p, op, type, (const uint32_t[]){__VA_ARGS__}, sizeof((const uint32_t[]){__VA_ARGS__}) / sizeof(uint32_t))

static void declare_globals(print_writer *p) {
    p->uint = need_type(p, SpvOpTypeInt, 2, 32, false);
    p->uvec2 = need_type(p, SpvOpTypeVector, 2, p->uint, 2);
    p->boolean = need_type(p, SpvOpTypeBool, 0, 0, 0);
    p->target_block = p->bound++;
    SPIRV_EMIT(&p->globals, SpvOpTypeStruct, p->target_block, p->uvec2, p->uint);
    uint32_t to_target = need_type(p, SpvOpTypePointer, 2, SpvStorageClassUniform, p->target_block);
    p->target = p->bound++;
    SPIRV_EMIT(&p->globals, SpvOpVariable, to_target, p->target, SpvStorageClassUniform);
    p->words = p->bound++;
    SPIRV_EMIT(&p->globals, SpvOpTypeRuntimeArray, p->words, p->uint);
    p->buffer_block = p->bound++;
    SPIRV_EMIT(&p->globals, SpvOpTypeStruct, p->buffer_block, p->uint, p->words);
    p->to_buffer = need_type(p, SpvOpTypePointer, 2, SpvStorageClassPhysicalStorageBuffer, p->buffer_block);
    p->to_word = need_type(p, SpvOpTypePointer, 2, SpvStorageClassPhysicalStorageBuffer, p->uint);
    p->to_uvec2 = need_type(p, SpvOpTypePointer, 2, SpvStorageClassUniform, p->uvec2);
    p->to_uint = need_type(p, SpvOpTypePointer, 2, SpvStorageClassUniform, p->uint);
    p->zero = constant(p, 0);
    p->one = constant(p, 1);
    p->capacity = constant(p, PRINT_CAPACITY);
    p->dump = constant(p, PRINT_DUMP);
    // With the Vulkan memory model, the device's scope would need a capability of its own.
    SPIRV_EACH(model, p->module) {
        if (spirv_op(model) == SpvOpMemoryModel) {
            p->scope = constant(p, spirv_word(model, 2) == SpvMemoryModelVulkan ? SpvScopeQueueFamily : SpvScopeDevice);
        }
    }
}

static void write_decorations(const print_writer *p, spirv_writer *out) {
    SPIRV_EMIT(out, SpvOpDecorate, p->target, SpvDecorationDescriptorSet, PRINT_SET);
    SPIRV_EMIT(out, SpvOpDecorate, p->target, SpvDecorationBinding, PRINT_BINDING);
    SPIRV_EMIT(out, SpvOpDecorate, p->target_block, SpvDecorationBlock);
    SPIRV_EMIT(out, SpvOpMemberDecorate, p->target_block, 0, SpvDecorationOffset, offsetof(print_target, address));
    SPIRV_EMIT(out, SpvOpMemberDecorate, p->target_block, 1, SpvDecorationOffset, offsetof(print_target, pass));
    SPIRV_EMIT(out, SpvOpDecorate, p->words, SpvDecorationArrayStride, WORD_BYTES);
    SPIRV_EMIT(out, SpvOpDecorate, p->buffer_block, SpvDecorationBlock);
    SPIRV_EMIT(out, SpvOpMemberDecorate, p->buffer_block, 0, SpvDecorationOffset, 0);
    SPIRV_EMIT(out, SpvOpMemberDecorate, p->buffer_block, 1, SpvDecorationOffset, WORD_BYTES);
}

/* Gives the letter for a scalar type, or 0 if it cannot be printed. A float with an encoding is not IEEE's. */
static char letter_of(const uint32_t *type) {
    bool wide = spirv_word(type, 2) == 64;
    if (spirv_op(type) == SpvOpTypeFloat && spirv_length(type) == 3) {
        return wide ? PRINT_DOUBLE : PRINT_FLOAT;
    }
    if (spirv_op(type) == SpvOpTypeInt && spirv_word(type, 3)) {
        return wide ? PRINT_INT64 : PRINT_INT;
    }
    if (spirv_op(type) == SpvOpTypeInt || spirv_op(type) == SpvOpTypeBool) {
        return wide ? PRINT_UINT64 : PRINT_UINT;
    }
    bool is_address = spirv_op(type) == SpvOpTypePointer && spirv_word(type, 2) == SpvStorageClassPhysicalStorageBuffer;
    return is_address ? PRINT_UINT64 : 0;
}

static void add_scalar(print_writer *p, record *r, const uint32_t *type, uint32_t value) {
    char letter = letter_of(type);
    uint32_t bits = spirv_word(type, 2);
    if (letter == PRINT_INT64 || letter == PRINT_UINT64 || letter == PRINT_DOUBLE) {
        uint32_t pair = COMPUTE(p, SpvOpBitcast, p->uvec2, value);
        r->words[r->count++] = COMPUTE(p, SpvOpCompositeExtract, p->uint, pair, 0);
        value = COMPUTE(p, SpvOpCompositeExtract, p->uint, pair, 1);
    } else if (spirv_op(type) == SpvOpTypeBool) {
        value = COMPUTE(p, SpvOpSelect, p->uint, value, p->one, p->zero);
    } else if (letter == PRINT_FLOAT) {
        if (bits < 32) {
            uint32_t single = need_type(p, SpvOpTypeFloat, 1, 32, 0);
            value = COMPUTE(p, SpvOpFConvert, single, value);
        }
        value = COMPUTE(p, SpvOpBitcast, p->uint, value);
    } else if (bits < 32) {
        value = COMPUTE(p, letter == PRINT_INT ? SpvOpSConvert : SpvOpUConvert, p->uint, value);
    } else if (letter == PRINT_INT) {
        value = COMPUTE(p, SpvOpBitcast, p->uint, value);
    }
    r->words[r->count++] = value;
}

static tuff_result add_argument(print_writer *p, record *r, uint32_t value, tuff_error *error) {
    const uint32_t *type = spirv_definition(p->module, spirv_word(spirv_definition(p->module, value), 1));
    bool is_vector = spirv_op(type) == SpvOpTypeVector;
    const uint32_t *scalar = is_vector ? spirv_definition(p->module, spirv_word(type, 2)) : type;
    uint32_t components = is_vector ? spirv_word(type, 3) : 1;
    if (!letter_of(scalar) || !components || components > 4) {
        return FAIL(error, TUFF_ERROR_UNSUPPORTED, "it prints something that is not a number or a vector");
    }
    if (r->count + 2 * components > PRINT_MAX_RECORD) {
        return FAIL(error, TUFF_ERROR_UNSUPPORTED, "it prints more than about %d numbers at once", PRINT_MAX_RECORD);
    }
    for (uint32_t i = 0; i < components; i++) {
        add_scalar(p, r, scalar, is_vector ? COMPUTE(p, SpvOpCompositeExtract, scalar[1], value, i) : value);
    }
    size_t length = strlen(r->types);
    r->types[length] = letter_of(scalar);
    r->types[length + 1] = (char)('0' + components);
    return TUFF_OK;
}

static tuff_result intern_format(print_writer *p, const uint32_t *call, const record *r, uint32_t *id,
                                 tuff_error *error) {
    const uint32_t *string = spirv_definition(p->module, spirv_word(call, FIRST_ARGUMENT - 1));
    if (spirv_op(string) != SpvOpString) {
        return FAIL(error, TUFF_ERROR_UNSUPPORTED, "it prints with a format that is not a string");
    }
    size_t types = strlen(r->types), size = strlen((const char *)(string + 2)) + 1;
    char *format = arena_allocate(p->arena, types + 1 + size);
    if (!format) {
        return FAIL_MEMORY(error);
    }
    memcpy(format, r->types, types);
    format[types] = ':';
    memcpy(format + types + 1, string + 2, size);
    return printer_intern(p->device, format, id, error);
}

/* The new code has no branch, so the blocks of the function stay as they are. */
static tuff_result lower_call(print_writer *p, const uint32_t *call, tuff_error *error) {
    record r = {.count = PRINT_RECORD_HEAD};
    for (uint32_t i = FIRST_ARGUMENT; i < spirv_length(call); i++) {
        TRY(add_argument(p, &r, call[i], error));
    }
    uint32_t format;
    TRY(intern_format(p, call, &r, &format, error));
    r.words[0] = constant(p, format);
    uint32_t pass = COMPUTE(p, SpvOpAccessChain, p->to_uint, p->target, p->one);
    r.words[1] = COMPUTE(p, SpvOpLoad, p->uint, pass);

    uint32_t address = COMPUTE(p, SpvOpAccessChain, p->to_uvec2, p->target, p->zero);
    address = COMPUTE(p, SpvOpLoad, p->uvec2, address);
    uint32_t buffer = COMPUTE(p, SpvOpBitcast, p->to_buffer, address);
    uint32_t counter = COMPUTE(p, SpvOpAccessChain, p->to_word, buffer, p->zero);
    uint32_t length = constant(p, r.count);
    uint32_t place = COMPUTE(p, SpvOpAtomicIAdd, p->uint, counter, p->scope, p->zero, length);
    // The counter of a full buffer must not wrap around to an empty one.
    COMPUTE(p, SpvOpAtomicUMin, p->uint, counter, p->scope, p->zero, p->capacity);
    uint32_t fits = COMPUTE(p, SpvOpULessThan, p->boolean, place, p->capacity);
    place = COMPUTE(p, SpvOpSelect, p->uint, fits, place, p->dump);
    for (uint32_t i = 0; i < r.count; i++) {
        uint32_t word = COMPUTE(p, SpvOpAccessChain, p->to_word, buffer, p->one, place);
        SPIRV_EMIT(&p->code, SpvOpStore, word, r.words[i], SpvMemoryAccessAlignedMask, WORD_BYTES);
        place = COMPUTE(p, SpvOpIAdd, p->uint, place, p->one);
    }
    return TUFF_OK;
}

static tuff_result lower_functions(print_writer *p, tuff_error *error) {
    bool in_code = false;
    SPIRV_EACH(instruction, p->module) {
        in_code |= spirv_op(instruction) == SpvOpFunction;
        if (in_code && is_print(p->module, instruction)) {
            TRY(lower_call(p, instruction, error));
        } else if (in_code) {
            spirv_append(&p->code, instruction, spirv_length(instruction));
        }
    }
    return TUFF_OK;
}

static void write_address_extension(spirv_writer *out) {
    const char name[] = "SPV_KHR_physical_storage_buffer";
    uint32_t words[(sizeof name + WORD_BYTES - 1) / WORD_BYTES] = {0};
    memcpy(words, name, sizeof name);
    spirv_emit(out, SpvOpExtension, words, COUNT_OF(words));
}

/* Whether a name or a decoration is of a call, which is gone. */
static bool refers_to_print(const spirv *module, const uint32_t *note) {
    return (spirv_op(note) == SpvOpName || spirv_op(note) == SpvOpDecorate) &&
           is_print(module, spirv_definition(module, note[1]));
}

static void write_declarations(const print_writer *p, spirv_writer *out) {
    const spirv *module = p->module;
    const uint32_t *annotations = spirv_find_annotations(module);
    bool needs_extension = module->words[1] < ADDRESS_VERSION;
    SPIRV_EMIT(out, SpvOpCapability, SpvCapabilityPhysicalStorageBufferAddresses);
    SPIRV_EACH(instruction, module) {
        SpvOp op = spirv_op(instruction);
        if (op == SpvOpFunction) {
            break;
        }
        if (needs_extension && op != SpvOpCapability) {
            write_address_extension(out);
            needs_extension = false;
        }
        if (instruction == annotations) {
            write_decorations(p, out);
        }
        if (op == SpvOpMemoryModel) {
            SPIRV_EMIT(out, op, SpvAddressingModelPhysicalStorageBuffer64, spirv_word(instruction, 2));
        } else if (op == SpvOpEntryPoint && module->words[1] >= FULL_INTERFACE_VERSION) {
            spirv_append(out, &(uint32_t){instruction[0] + (1u << SpvWordCountShift)}, 1);
            spirv_append(out, instruction + 1, spirv_length(instruction) - 1);
            spirv_append(out, &p->target, 1);
        } else if (!refers_to_print(module, instruction)) {
            spirv_append(out, instruction, spirv_length(instruction));
        }
    }
    spirv_append(out, p->globals.words.items, p->globals.words.count);
}

static tuff_result write_module(print_writer *p, spirv *module, tuff_error *error) {
    declare_globals(p);
    TRY(lower_functions(p, error));
    spirv_writer out = {.allocator = p->arena->allocator, .failed = p->globals.failed || p->code.failed};
    spirv_append(&out, (const uint32_t[]){module->words[0], module->words[1], module->words[2], p->bound, 0},
                 SPIRV_HEADER_WORDS);
    write_declarations(p, &out);
    spirv_append(&out, p->code.words.items, p->code.words.count);
    return spirv_finish(&out, p->arena, module, error);
}

tuff_result spirv_lower_prints(tuff_device *device, arena *arena, spirv *module, uint32_t *target, tuff_error *error) {
    print_writer p = {.device = device,
                      .arena = arena,
                      .module = module,
                      .globals = {arena->allocator},
                      .code = {arena->allocator},
                      .bound = module->bound};
    tuff_result result = write_module(&p, module, error);
    *target = p.target;
    ARRAY_RELEASE(arena->allocator, &p.globals.words);
    ARRAY_RELEASE(arena->allocator, &p.code.words);
    return result;
}
