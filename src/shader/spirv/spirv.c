#define SPV_ENABLE_UTILITY_CODE
#include "shader/spirv/spirv.h"

// The header has an inline definition alone; this makes the external one.
extern void SpvHasResultAndType(SpvOp opcode, bool *hasResult, bool *hasResultType); // NOLINT(*-redundant-declaration)

enum {
    MAX_BOUND = 0x3FFFFF, /* the specification's universal limit */
    NEWEST_VERSION = 0x10600
};

static uint32_t swap_bytes(uint32_t word) {
    return word << 24 | (word & 0xFF00) << 8 | (word >> 8 & 0xFF00) | word >> 24;
}

bool spirv_recognize(byte_span bytes) {
    uint32_t magic = 0;
    if (bytes.size >= sizeof magic) {
        memcpy(&magic, bytes.data, sizeof magic);
    }
    return magic == SpvMagicNumber || swap_bytes(magic) == SpvMagicNumber;
}

const uint32_t *spirv_definition(const spirv *module, uint32_t id) {
    static const uint32_t nop = 1u << 16 | SpvOpNop; // SpvWordCountShift is no constant to MSVC.
    return id < module->bound && module->ids[id].definition ? module->words + module->ids[id].definition : &nop;
}

bool spirv_has_type(const spirv *module, uint32_t id) {
    bool has_result, has_type;
    SpvHasResultAndType(spirv_op(spirv_definition(module, id)), &has_result, &has_type);
    return has_type;
}

uint32_t spirv_first_operand(const uint32_t *instruction) {
    bool has_result, has_type;
    SpvHasResultAndType(spirv_op(instruction), &has_result, &has_type);
    return 1u + has_result + has_type;
}

bool spirv_has_prefix(const uint32_t *instruction, uint32_t word, const char *prefix) {
    return spirv_length(instruction) >= word + divide_up(strlen(prefix), 4) &&
           !memcmp(instruction + word, prefix, strlen(prefix));
}

bool spirv_is_from_set(const spirv *module, const uint32_t *instruction, const char *prefix) {
    const uint32_t *set = spirv_definition(module, spirv_word(instruction, 3));
    return spirv_op(set) == SpvOpExtInstImport && spirv_has_prefix(set, 2, prefix);
}

static bool ends_a_string(const uint32_t *instruction, uint32_t first) {
    uint32_t length = spirv_length(instruction);
    return length > first && memchr(instruction + first, 0, (length - first) * sizeof(uint32_t));
}

/* Returns what is wrong with the instruction, or null. */
static const char *index_instruction(spirv *module, uint32_t at) {
    const uint32_t *instruction = module->words + at;
    SpvOp op = spirv_op(instruction);
    if (!spirv_length(instruction) || spirv_length(instruction) > module->count - at) {
        return "is cut short";
    }
    bool has_result, has_type;
    SpvHasResultAndType(op, &has_result, &has_type);
    if (has_result) {
        uint32_t id = spirv_word(instruction, has_type ? 2 : 1);
        if (!id || id >= module->bound || module->ids[id].definition) {
            return "defines an id that is out of bounds or taken";
        }
        module->ids[id].definition = at;
    }
    if ((op == SpvOpEntryPoint && !ends_a_string(instruction, 3)) ||
        ((op == SpvOpName || op == SpvOpString || op == SpvOpExtInstImport) && !ends_a_string(instruction, 2)) ||
        (op == SpvOpExtension && !ends_a_string(instruction, 1))) {
        return "has a name with no end";
    }
    if (op == SpvOpName || op == SpvOpMemberName || op == SpvOpDecorate || op == SpvOpMemberDecorate) {
        if (spirv_length(instruction) < 3 || instruction[1] >= module->bound) {
            return "refers to an id that is out of bounds";
        }
        if (op == SpvOpDecorate && instruction[2] == SpvDecorationSpecId) {
            module->ids[instruction[1]].spec_id = spirv_word(instruction, 3);
        }
    }
    return NULL;
}

static tuff_result check_header(const spirv *module, tuff_error *error) {
    uint32_t version = module->words[1];
    if (version > NEWEST_VERSION) {
        return FAIL(error, TUFF_ERROR_SHADER, "it is SPIR-V %u.%u, and Vulkan 1.3 takes up to 1.6", version >> 16,
                    version >> 8 & 0xFF);
    }
    if (!module->bound || module->bound > MAX_BOUND) {
        return FAIL(error, TUFF_ERROR_SHADER, "it is not valid SPIR-V: its id bound is %u", module->bound);
    }
    return TUFF_OK;
}

tuff_result spirv_parse(arena *arena, byte_span bytes, spirv *module, tuff_error *error) {
    if (!spirv_recognize(bytes)) {
        return FAIL(error, TUFF_ERROR_SHADER, "it is not SPIR-V: it does not start with the magic number");
    }
    if (bytes.size % 4 || bytes.size <= SPIRV_HEADER_WORDS * sizeof(uint32_t)) {
        return FAIL(error, TUFF_ERROR_SHADER, "it is not valid SPIR-V: it is cut short at %zu bytes", bytes.size);
    }
    uint32_t *words = arena_duplicate(arena, bytes.data, bytes.size);
    if (!words) {
        return FAIL_MEMORY(error);
    }
    *module = (spirv){.words = words, .count = (uint32_t)(bytes.size / 4)};
    for (uint32_t i = module->count; words[0] != SpvMagicNumber && i--;) {
        words[i] = swap_bytes(words[i]);
    }
    module->bound = words[3];
    TRY(check_header(module, error));
    module->ids = ARENA_NEW(arena, spirv_id, module->bound);
    if (!module->ids) {
        return FAIL_MEMORY(error);
    }
    for (uint32_t id = 0; id < module->bound; id++) {
        module->ids[id] = (spirv_id){.spec_id = NO_INDEX};
    }
    SpvOp last = SpvOpNop;
    for (uint32_t at = SPIRV_HEADER_WORDS; at < module->count; at += spirv_length(words + at)) {
        const char *fault = index_instruction(module, at);
        if (fault) {
            return FAIL(error, TUFF_ERROR_SHADER, "it is not valid SPIR-V: the instruction at word %u %s", at, fault);
        }
        SpvOp op = spirv_op(words + at);
        // The language is only a note, but an older validator or driver refuses one that it does not know, as Slang.
        if (op == SpvOpSource && spirv_word(words + at, 1) > SpvSourceLanguageHLSL) {
            words[at + 1] = SpvSourceLanguageUnknown;
        }
        last = op == SpvOpFunction || op == SpvOpFunctionEnd ? op : last;
    }
    if (last != SpvOpFunctionEnd) {
        return FAIL(error, TUFF_ERROR_SHADER, "it is not valid SPIR-V: it is cut short before the end of a function");
    }
    spirv_mark_uses(module);
    return TUFF_OK;
}

void spirv_append(spirv_writer *writer, const uint32_t *words, size_t count) {
    if (writer->failed || !ARRAY_RESERVE(writer->allocator, &writer->words, writer->words.count + count)) {
        writer->failed = true;
    } else if (count) {
        memcpy(writer->words.items + writer->words.count, words, count * sizeof *words);
        writer->words.count += (uint32_t)count;
    }
}

void spirv_emit(spirv_writer *writer, SpvOp op, const uint32_t *operands, size_t count) {
    uint32_t first = (uint32_t)(count + 1) << SpvWordCountShift | op;
    spirv_append(writer, &first, 1);
    spirv_append(writer, operands, count);
}

tuff_result spirv_finish(spirv_writer *writer, arena *arena, spirv *module, tuff_error *error) {
    byte_span bytes = {writer->words.items, writer->words.count * sizeof(uint32_t)};
    tuff_result result = writer->failed ? FAIL_MEMORY(error) : spirv_parse(arena, bytes, module, error);
    ARRAY_RELEASE(writer->allocator, &writer->words);
    return result;
}
