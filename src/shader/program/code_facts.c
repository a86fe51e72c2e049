#include "shader/program/code_facts.h"

#include "shader/spirv/spirv.h"

enum {
    DEEPEST_CALL = 64,
    DEEPEST_BRANCH = 256
};

/* Goes through the instructions of an entry point in their order, and into each function where it is first called. */
typedef struct code_walk {
    spirv module;
    bool *entered; /* by id */
    const uint32_t *stack[DEEPEST_CALL];
    uint32_t depth;
} code_walk;

static void enter_function(code_walk *walk, uint32_t function) {
    const uint32_t *start = spirv_definition(&walk->module, function);
    if (spirv_op(start) == SpvOpFunction && !walk->entered[function] && walk->depth < DEEPEST_CALL) {
        walk->entered[function] = true;
        walk->stack[walk->depth++] = start;
    }
}

static bool start_walk(code_walk *walk, arena *arena, const program_shader *shader) {
    tuff_error error;
    walk->depth = 0;
    if (spirv_parse(arena, (byte_span){.data = shader->code, .size = shader->code_size}, &walk->module, &error) !=
        TUFF_OK) {
        return false;
    }
    walk->entered = arena_allocate_zeroed(arena, walk->module.bound * sizeof *walk->entered);
    SPIRV_EACH(instruction, &walk->module) {
        if (walk->entered && !walk->depth && spirv_op(instruction) == SpvOpEntryPoint &&
            !strcmp((const char *)(instruction + 3), shader->entry)) {
            enter_function(walk, instruction[2]);
        }
    }
    return walk->depth != 0;
}

static const uint32_t *next_instruction(code_walk *walk) {
    while (walk->depth) {
        const uint32_t *instruction = walk->stack[walk->depth - 1];
        if (instruction >= walk->module.words + walk->module.count || spirv_op(instruction) == SpvOpFunctionEnd) {
            walk->depth--;
            continue;
        }
        walk->stack[walk->depth - 1] += spirv_length(instruction);
        if (spirv_op(instruction) == SpvOpFunctionCall) {
            enter_function(walk, spirv_word(instruction, 3));
        }
        return instruction;
    }
    return NULL;
}

/* Returns the struct of a variable that holds push constants, or 0. */
static uint32_t push_block_of(const spirv *module, uint32_t id) {
    const uint32_t *variable = spirv_definition(module, id);
    if (spirv_op(variable) != SpvOpVariable || spirv_word(variable, 3) != SpvStorageClassPushConstant) {
        return 0;
    }
    return spirv_word(spirv_definition(module, spirv_word(variable, 1)), 3);
}

/* Gives the member of the push constants that an instruction selects, by a pointer or from a copy of the block. */
static bool selects_push_member(const spirv *module, const uint32_t *instruction, uint32_t *block, uint64_t *member) {
    SpvOp op = spirv_op(instruction);
    if (op == SpvOpCompositeExtract) {
        const uint32_t *source = spirv_definition(module, spirv_word(instruction, 3));
        *block = spirv_op(source) == SpvOpLoad ? push_block_of(module, spirv_word(source, 3)) : 0;
        *member = spirv_word(instruction, 4);
        return *block != 0;
    }
    if (op != SpvOpAccessChain && op != SpvOpInBoundsAccessChain) {
        return false;
    }
    const uint32_t *index = spirv_definition(module, spirv_word(instruction, 4));
    *block = push_block_of(module, spirv_word(instruction, 3));
    *member = spirv_word(index, 3);
    return *block && spirv_op(index) == SpvOpConstant;
}

static uint64_t find_push_reads(code_walk *walk) {
    uint64_t members = 0, words = 0, member;
    uint32_t block = 0, selected_block;
    for (const uint32_t *instruction; (instruction = next_instruction(walk));) {
        if (selects_push_member(&walk->module, instruction, &selected_block, &member) && member < 64) {
            block = selected_block;
            members |= 1ull << member;
        }
    }
    SPIRV_EACH(instruction, &walk->module) {
        if (spirv_op(instruction) == SpvOpMemberDecorate && spirv_word(instruction, 1) == block &&
            spirv_word(instruction, 3) == SpvDecorationOffset && instruction[2] < 64 &&
            (members >> instruction[2] & 1) && spirv_word(instruction, 4) < TUFF_MAX_PUSH_BYTES) {
            words |= 1ull << (spirv_word(instruction, 4) / 4);
        }
    }
    return words;
}

uint64_t program_find_push_reads(const program *program, const tuff_allocator *allocator) {
    arena scratch = {.allocator = allocator};
    uint64_t words = 0;
    code_walk walk;
    for (uint32_t i = 0; i < program->shader_count; i++) {
        if (start_walk(&walk, &scratch, &program->shaders[i])) {
            words |= find_push_reads(&walk);
        }
    }
    arena_release(&scratch);
    return words;
}

/* Returns, by id, whether a variable is at a slot; or null. */
static const bool *find_variables(arena *arena, const spirv *module, uint32_t set, uint32_t binding) {
    bool *in_set = arena_allocate_zeroed(arena, module->bound * sizeof *in_set);
    bool *found = arena_allocate_zeroed(arena, module->bound * sizeof *found);
    for (uint32_t round = 0; in_set && found && round < 2; round++) {
        SPIRV_EACH(instruction, module) {
            uint32_t id = spirv_word(instruction, 1), kind = spirv_word(instruction, 2);
            if (spirv_op(instruction) == SpvOpDecorate && id < module->bound) {
                in_set[id] |= kind == SpvDecorationDescriptorSet && spirv_word(instruction, 3) == set;
                found[id] |= in_set[id] && kind == SpvDecorationBinding && spirv_word(instruction, 3) == binding;
            }
        }
    }
    return found;
}

static bool leads_to(const spirv *module, const bool *variables, uint32_t pointer) {
    uint32_t origin = spirv_find_origin(module, pointer);
    return origin < module->bound && variables[origin];
}

static bool is_image_of(const spirv *module, const bool *variables, uint32_t image) {
    const uint32_t *load = spirv_definition(module, spirv_find_origin(module, image));
    return spirv_op(load) == SpvOpLoad && leads_to(module, variables, spirv_word(load, 3));
}

static bool loads(const spirv *module, const bool *variables, const uint32_t *instruction) {
    if (spirv_op(instruction) == SpvOpImageRead) {
        return is_image_of(module, variables, spirv_word(instruction, 3));
    }
    // Loading an image variable gives the image, and reads none of it.
    return (spirv_op(instruction) == SpvOpLoad || spirv_op(instruction) == SpvOpAtomicLoad) &&
           spirv_op(spirv_definition(module, spirv_word(instruction, 1))) != SpvOpTypeImage &&
           leads_to(module, variables, spirv_word(instruction, 3));
}

static bool stores(const spirv *module, const bool *variables, const uint32_t *instruction) {
    switch (spirv_op(instruction)) {
    case SpvOpImageWrite:
        return is_image_of(module, variables, spirv_word(instruction, 1));
    case SpvOpStore:
    case SpvOpAtomicStore:
    case SpvOpCopyMemory:
        return leads_to(module, variables, spirv_word(instruction, 1));
    default:
        return false;
    }
}

/* The branches and loops that an instruction is in, each by the label at which it ends. */
typedef struct nesting {
    uint32_t ends[DEEPEST_BRANCH];
    uint32_t depth;
} nesting;

/* Returns the depth of a branch that ends at this instruction, or 0. */
static uint32_t follow_nesting(nesting *nesting, const uint32_t *instruction) {
    SpvOp op = spirv_op(instruction);
    uint32_t depth = nesting->depth;
    if ((op == SpvOpSelectionMerge || op == SpvOpLoopMerge) && depth < DEEPEST_BRANCH) {
        nesting->ends[nesting->depth++] = spirv_word(instruction, 1);
    }
    if ((op != SpvOpLabel && op != SpvOpBranch) || !depth || spirv_word(instruction, 1) != nesting->ends[depth - 1]) {
        return 0;
    }
    nesting->depth -= op == SpvOpLabel;
    return depth;
}

static first_access find_first_access(code_walk *walk, const bool *variables) {
    const spirv *module = &walk->module;
    nesting nesting = {0};
    uint32_t load_depth = NO_INDEX; /* of the outermost load whose branch has not ended */
    for (const uint32_t *instruction; (instruction = next_instruction(walk));) {
        uint32_t ended = follow_nesting(&nesting, instruction);
        if (ended && load_depth >= ended) {
            load_depth = NO_INDEX;
        }
        if (loads(module, variables, instruction)) {
            load_depth = MIN(load_depth, nesting.depth);
        } else if (stores(module, variables, instruction)) {
            break;
        } else if (spirv_is_reading_atomic(spirv_op(instruction)) &&
                   leads_to(module, variables, spirv_word(instruction, 3))) {
            return FIRST_ACCESS_ATOMIC;
        }
    }
    return load_depth == NO_INDEX ? FIRST_ACCESS_OTHER : FIRST_ACCESS_LOAD;
}

first_access program_find_first_access(const program *program, uint32_t set, uint32_t binding,
                                       const tuff_allocator *allocator) {
    arena scratch = {.allocator = allocator};
    first_access found = FIRST_ACCESS_OTHER;
    code_walk walk;
    for (uint32_t i = 0; i < program->shader_count && !found; i++) {
        bool started = start_walk(&walk, &scratch, &program->shaders[i]);
        const bool *variables = started ? find_variables(&scratch, &walk.module, set, binding) : NULL;
        if (variables) {
            found = find_first_access(&walk, variables);
        }
    }
    arena_release(&scratch);
    return found;
}
