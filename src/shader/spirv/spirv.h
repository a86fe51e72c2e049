/* SPIR-V as words: an index of its ids, the values of its constants, and the edits that Tuff makes to it. */
#ifndef TUFF_SHADER_SPIRV_H
#define TUFF_SHADER_SPIRV_H

#include "base/file.h"

#include <spirv_cross_c.h>

enum {
    SPIRV_HEADER_WORDS = 5
};

typedef struct spirv_id {
    uint32_t definition; /* the word at which its instruction starts, or 0 */
    uint32_t spec_id;    /* NO_INDEX unless it has that decoration */
    bool atomic;         /* a variable on which an atomic operation may act */
    uint8_t image_uses;  /* of a variable: the image_use bits that plainly lead to it */
} spirv_id;

typedef struct spirv {
    const uint32_t *words;
    uint32_t count, bound;
    spirv_id *ids;
} spirv;

/* Every instruction of an indexed module. */
#define SPIRV_EACH(instruction, module)                                      \
    for (const uint32_t *instruction = (module)->words + SPIRV_HEADER_WORDS; \
         instruction < (module)->words + (module)->count; instruction += spirv_length(instruction))

static inline SpvOp spirv_op(const uint32_t *instruction) {
    return (SpvOp)(instruction[0] & SpvOpCodeMask);
}

static inline uint32_t spirv_length(const uint32_t *instruction) {
    return instruction[0] >> SpvWordCountShift;
}

/* 0 past the end of the instruction. */
static inline uint32_t spirv_word(const uint32_t *instruction, uint32_t index) {
    return index < spirv_length(instruction) ? instruction[index] : 0;
}

/* Changes a word of one of a module's instructions in place. Parsing has made the words the module's own. */
static inline void spirv_set_word(spirv *module, const uint32_t *instruction, uint32_t index, uint32_t word) {
    if (index < spirv_length(instruction)) {
        ((uint32_t *)module->words)[instruction - module->words + index] = word;
    }
}

/* The word of an OpEntryPoint at which its variables start. */
static inline uint32_t spirv_interface_start(const uint32_t *entry_point) {
    return 3 + (uint32_t)strlen((const char *)(entry_point + 3)) / 4 + 1;
}

/* Whether the bytes start with the magic number, in either byte order. */
bool spirv_recognize(byte_span bytes);

/* Copies the bytes as native words, checks their framing and indexes them. */
tuff_result spirv_parse(arena *arena, byte_span bytes, spirv *module, tuff_error *error);

/* Gives an OpNop for an id with no definition. */
const uint32_t *spirv_definition(const spirv *module, uint32_t id);

/* Whether an id is a value, so that word 1 of its definition is a type. */
bool spirv_has_type(const spirv *module, uint32_t id);

/* The word at which the operands of an instruction start, after its type and its result. */
uint32_t spirv_first_operand(const uint32_t *instruction);

/* Whether the string at a word of an instruction starts with `prefix`. */
bool spirv_has_prefix(const uint32_t *instruction, uint32_t word, const char *prefix);

/* Whether the name of an OpExtInst's instruction set starts with `prefix`. */
bool spirv_is_from_set(const spirv *module, const uint32_t *instruction, const char *prefix);

/* The bits of a scalar constant, or of one component of a vector, after specialization. Signed values are extended. */
bool spirv_evaluate(const spirv *module, const VkSpecializationInfo *constants, uint32_t id, uint32_t component,
                    uint64_t *bits);

/* The least memory that an entry point's variables of one storage class can take. */
uint64_t spirv_storage_size(const spirv *module, const VkSpecializationInfo *constants, uint32_t function,
                            SpvStorageClass storage);

/* The last step of parsing: it sets `atomic` and `image_uses` of each id. */
void spirv_mark_uses(spirv *module);

/* Follows a pointer back for as long as it is plainly derived from another, and returns the last one's id. */
uint32_t spirv_find_origin(const spirv *module, uint32_t pointer);

/* Whether an instruction is an atomic operation with a result. Its pointer is word 3. */
bool spirv_is_reading_atomic(SpvOp op);

enum {
    SPIRV_READ = 1,
    SPIRV_WRITTEN = 2
};

/* Returns what an entry point may do to the storage behind each variable, by id, or null if there is no memory. Where
 * there is doubt, a variable is both read and written. Asking for a size or a length is neither. */
const uint8_t *spirv_trace_access(arena *arena, const spirv *module, uint32_t function);

/* Returns an entry point's OpExecutionMode, or null. */
const uint32_t *spirv_find_mode(const spirv *module, uint32_t function, SpvExecutionMode mode);

/* Whether a global variable is an entry point's. Before SPIR-V 1.4 that is known only of inputs and outputs. */
bool spirv_in_interface(const spirv *module, uint32_t function, uint32_t variable);

/* Whether an entry point has a built-in input or output. A member of a block counts only if the code refers to it. */
bool spirv_uses_built_in(const spirv *module, uint32_t function, SpvStorageClass storage, SpvBuiltIn built_in);

/* The length of a built-in array for one vertex, or 0 if it is not used. */
uint32_t spirv_built_in_length(const spirv *module, const VkSpecializationInfo *constants, uint32_t function,
                               SpvStorageClass storage, SpvBuiltIn built_in);

/* Whether an input or output of tessellation is the whole patch's, and not each vertex's. */
bool spirv_is_per_patch(const spirv *module, uint32_t variable);

/* Writes instructions. Running out of memory sets `failed`. */
typedef struct spirv_writer {
    const tuff_allocator *allocator;
    ARRAY(uint32_t) words;
    bool failed;
} spirv_writer;

void spirv_append(spirv_writer *writer, const uint32_t *words, size_t count);
void spirv_emit(spirv_writer *writer, SpvOp op, const uint32_t *operands, size_t count);

#define SPIRV_EMIT(writer, op, ...) \
    spirv_emit(writer, op, (const uint32_t[]){__VA_ARGS__}, sizeof((const uint32_t[]){__VA_ARGS__}) / sizeof(uint32_t))

/* Parses what was written, and releases the writer. */
tuff_result spirv_finish(spirv_writer *writer, arena *arena, spirv *module, tuff_error *error);

/* A vertex shader whose three vertices cover the viewport. */
tuff_result spirv_make_fullscreen(arena *arena, bool with_uv, spirv *module, tuff_error *error);

/* Turns each input attachment into a sampled image that is fetched at the fragment's position. Unless
 * `layer_capability` is 0, that is an array, fetched in the fragment's layer, which the capability lets it read.
 * With SpvCapabilityMultiView, the layer is that of the view. */
tuff_result spirv_lower_input_attachments(arena *arena, spirv *module, uint32_t layer_capability, tuff_error *error);

/* Takes their index from the input attachments that have one of these, as bits. In a pass that reads locally, an input
 * with no index is the depth or stencil attachment. */
tuff_result spirv_unnumber_inputs(arena *arena, spirv *module, uint32_t indices, tuff_error *error);

/* For a module with one entry point. */
tuff_result spirv_rename_entry(arena *arena, spirv *module, const char *name, tuff_error *error);

/* Removes what is there for source-level debuggers. */
tuff_result spirv_strip_debug_info(arena *arena, spirv *module, tuff_error *error);

/* Takes variables out of the interface of one entry point, where they would count as used. `drop` is indexed by id. */
tuff_result spirv_trim_interface(arena *arena, spirv *module, uint32_t function, const bool *drop, tuff_error *error);

#endif
