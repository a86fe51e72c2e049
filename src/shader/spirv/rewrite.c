/* Edits to a module before the driver sees it. */
#include "shader/spirv/spirv.h"

/* The words of an OpTypeImage. */
enum {
    IMAGE_TEXEL = 2,
    IMAGE_DIM,
    IMAGE_DEPTH,
    IMAGE_ARRAYED,
    IMAGE_MULTISAMPLED,
    IMAGE_SAMPLED,
    IMAGE_FORMAT
};

typedef struct lowering {
    const spirv *module;
    spirv_writer out;
    spirv_writer globals; /* new declarations, which go before the first function */
    uint32_t bound;
    uint32_t vec2, vec4, ivec2, zero, frag_coord;
    bool needs_decoration;

    /* For inputs with layers. */
    uint32_t layer_capability; /* 0 if they have none */
    SpvBuiltIn layer_built_in; /* Layer or ViewIndex */
    uint32_t integer, ivec3, boolean, layer, layer_type;
    bool layer_needs_decoration;
} lowering;

static bool is_subpass_type(const uint32_t *type) {
    return spirv_op(type) == SpvOpTypeImage && spirv_word(type, IMAGE_DIM) == SpvDimSubpassData;
}

/* Finds a type with these operands, or declares it: SPIR-V forbids equal types. `count` is at most 2. */
static uint32_t need_type(lowering *l, SpvOp op, uint32_t first, uint32_t second, uint32_t count) {
    SPIRV_EACH(type, l->module) {
        if (spirv_op(type) == op && spirv_length(type) == count + 2 && spirv_word(type, 2) == first &&
            spirv_word(type, 3) == second) {
            return type[1];
        }
    }
    spirv_emit(&l->globals, op, (const uint32_t[]){l->bound, first, second}, count + 1);
    return l->bound++;
}

/* Returns the input variable that is this built-in, or 0. */
static uint32_t find_input(const lowering *l, SpvBuiltIn built_in) {
    SPIRV_EACH(note, l->module) {
        if (spirv_op(note) == SpvOpDecorate && note[2] == SpvDecorationBuiltIn && spirv_word(note, 3) == built_in &&
            spirv_word(spirv_definition(l->module, note[1]), 3) == SpvStorageClassInput) {
            return note[1];
        }
    }
    return 0;
}

static uint32_t declare_input(lowering *l, uint32_t type) {
    uint32_t pointer = need_type(l, SpvOpTypePointer, SpvStorageClassInput, type, 2), variable = l->bound++;
    SPIRV_EMIT(&l->globals, SpvOpVariable, pointer, variable, SpvStorageClassInput);
    return variable;
}

static void declare_layer(lowering *l) {
    l->ivec3 = need_type(l, SpvOpTypeVector, l->integer, 3, 2);
    l->boolean = need_type(l, SpvOpTypeBool, 0, 0, 0);
    l->layer = find_input(l, l->layer_built_in);
    if (l->layer) {
        // HLSL declares it unsigned.
        l->layer_type =
            spirv_word(spirv_definition(l->module, spirv_word(spirv_definition(l->module, l->layer), 1)), 3);
    } else {
        l->layer_type = l->integer;
        l->layer = declare_input(l, l->integer);
        l->layer_needs_decoration = true;
    }
}

static void declare_globals(lowering *l) {
    uint32_t real = need_type(l, SpvOpTypeFloat, 32, 0, 1);
    l->integer = need_type(l, SpvOpTypeInt, 32, true, 2);
    l->vec2 = need_type(l, SpvOpTypeVector, real, 2, 2);
    l->vec4 = need_type(l, SpvOpTypeVector, real, 4, 2);
    l->ivec2 = need_type(l, SpvOpTypeVector, l->integer, 2, 2);
    l->zero = l->bound++;
    SPIRV_EMIT(&l->globals, SpvOpConstant, l->integer, l->zero, 0);
    l->frag_coord = find_input(l, SpvBuiltInFragCoord);
    if (!l->frag_coord) {
        l->frag_coord = declare_input(l, l->vec4);
        l->needs_decoration = true;
    }
    if (l->layer_capability) {
        declare_layer(l);
    }
}

/* DXC and Slang leave these in a module even when its input attachments are gone. */
static void lower_capabilities(spirv *module) {
    SPIRV_EACH(instruction, module) {
        uint32_t capability = spirv_op(instruction) == SpvOpCapability ? spirv_word(instruction, 1) : 0;
        if (capability == SpvCapabilityInputAttachment) {
            spirv_set_word(module, instruction, 1, SpvCapabilityShader);
        } else if (capability == SpvCapabilityInputAttachmentArrayDynamicIndexing) {
            spirv_set_word(module, instruction, 1, SpvCapabilitySampledImageArrayDynamicIndexing);
        } else if (capability == SpvCapabilityInputAttachmentArrayNonUniformIndexing) {
            spirv_set_word(module, instruction, 1, SpvCapabilitySampledImageArrayNonUniformIndexing);
        }
    }
}

static bool lacks_input(const uint32_t *entry, uint32_t variable) {
    for (uint32_t i = spirv_interface_start(entry); i < spirv_length(entry); i++) {
        if (entry[i] == variable) {
            return false;
        }
    }
    return variable && entry[1] == SpvExecutionModelFragment;
}

static void lower_entry_point(lowering *l, const uint32_t *entry) {
    uint32_t length = spirv_length(entry);
    bool add_position = lacks_input(entry, l->frag_coord), add_layer = lacks_input(entry, l->layer);
    spirv_append(&l->out, &(uint32_t){(length + add_position + add_layer) << SpvWordCountShift | SpvOpEntryPoint}, 1);
    spirv_append(&l->out, entry + 1, length - 1);
    spirv_append(&l->out, &l->frag_coord, add_position);
    spirv_append(&l->out, &l->layer, add_layer);
}

/* Vulkan ignores the Depth operand, so a value of it that is not in use keeps the new type apart from the others. */
static void lower_type(lowering *l, const uint32_t *subpass) {
    uint32_t texel = subpass[IMAGE_TEXEL], multisampled = spirv_word(subpass, IMAGE_MULTISAMPLED), taken = 0;
    uint32_t arrayed = l->layer_capability != 0;
    SPIRV_EACH(type, l->module) {
        if (spirv_op(type) == SpvOpTypeImage && spirv_word(type, IMAGE_TEXEL) == texel &&
            spirv_word(type, IMAGE_DIM) == SpvDim2D && spirv_word(type, IMAGE_ARRAYED) == arrayed &&
            spirv_word(type, IMAGE_MULTISAMPLED) == multisampled && spirv_word(type, IMAGE_SAMPLED) == 1) {
            taken |= 1u << (type[IMAGE_DEPTH] & 3);
        }
    }
    uint32_t depth = !(taken & 1) ? 0 : !(taken & 4) ? 2 : 1;
    SPIRV_EMIT(&l->out, SpvOpTypeImage, subpass[1], texel, SpvDim2D, depth, arrayed, multisampled, 1,
               SpvImageFormatUnknown);
}

/* Returns the texel at `xy` in the fragment's layer. An image that is bound to the input may lack that layer, and then
 * serves with its first. */
static uint32_t add_layer(lowering *l, uint32_t image, bool multisampled, uint32_t xy) {
    uint32_t size = l->bound++, layers = l->bound++, layer = l->bound++;
    if (multisampled) {
        SPIRV_EMIT(&l->out, SpvOpImageQuerySize, l->ivec3, size, image);
    } else {
        SPIRV_EMIT(&l->out, SpvOpImageQuerySizeLod, l->ivec3, size, image, l->zero);
    }
    SPIRV_EMIT(&l->out, SpvOpCompositeExtract, l->integer, layers, size, 2);
    SPIRV_EMIT(&l->out, SpvOpLoad, l->layer_type, layer, l->layer);
    if (l->layer_type != l->integer) {
        SPIRV_EMIT(&l->out, SpvOpBitcast, l->integer, l->bound, layer);
        layer = l->bound++;
    }
    uint32_t inside = l->bound++, chosen = l->bound++, texel = l->bound++;
    SPIRV_EMIT(&l->out, SpvOpSLessThan, l->boolean, inside, layer, layers);
    SPIRV_EMIT(&l->out, SpvOpSelect, l->integer, chosen, inside, layer, l->zero);
    SPIRV_EMIT(&l->out, SpvOpCompositeConstruct, l->ivec3, texel, xy, chosen);
    return texel;
}

static void lower_read(lowering *l, const uint32_t *read, bool multisampled) {
    uint32_t position = l->bound++, xy = l->bound++, texel = l->bound++;
    SPIRV_EMIT(&l->out, SpvOpLoad, l->vec4, position, l->frag_coord);
    SPIRV_EMIT(&l->out, SpvOpVectorShuffle, l->vec2, xy, position, position, 0, 1);
    SPIRV_EMIT(&l->out, SpvOpConvertFToS, l->ivec2, texel, xy);
    if (l->layer_capability) {
        texel = add_layer(l, read[3], multisampled, texel);
    }
    // Of the operands that a subpass load can have, the sample alone has an argument.
    uint32_t mask = spirv_word(read, 5) & (SpvImageOperandsSignExtendMask | SpvImageOperandsZeroExtendMask);
    mask |= multisampled ? SpvImageOperandsSampleMask : SpvImageOperandsLodMask;
    SPIRV_EMIT(&l->out, SpvOpImageFetch, read[1], read[2], read[3], texel, mask,
               multisampled ? spirv_word(read, 6) : l->zero);
}

static void decorate_new_inputs(lowering *l) {
    if (l->needs_decoration) {
        SPIRV_EMIT(&l->out, SpvOpDecorate, l->frag_coord, SpvDecorationBuiltIn, SpvBuiltInFragCoord);
    }
    if (l->layer_needs_decoration) {
        SPIRV_EMIT(&l->out, SpvOpDecorate, l->layer, SpvDecorationBuiltIn, l->layer_built_in);
        SPIRV_EMIT(&l->out, SpvOpDecorate, l->layer, SpvDecorationFlat);
    }
    l->needs_decoration = l->layer_needs_decoration = false;
}

static void lower_instruction(lowering *l, const uint32_t *instruction) {
    SpvOp op = spirv_op(instruction);
    const uint32_t *image = spirv_definition(l->module, op == SpvOpImageRead ? spirv_word(instruction, 3) : 0);
    const uint32_t *image_type = spirv_definition(l->module, spirv_word(image, 1));
    if (op == SpvOpDecorate) {
        decorate_new_inputs(l);
    } else if (op == SpvOpFunction) {
        spirv_append(&l->out, l->globals.words.items, l->globals.words.count);
        l->globals.words.count = 0;
    }
    if (op == SpvOpEntryPoint) {
        lower_entry_point(l, instruction);
    } else if (is_subpass_type(instruction)) {
        lower_type(l, instruction);
    } else if (is_subpass_type(image_type)) {
        lower_read(l, instruction, spirv_word(image_type, IMAGE_MULTISAMPLED));
    } else if (op != SpvOpDecorate || instruction[2] != SpvDecorationInputAttachmentIndex) {
        spirv_append(&l->out, instruction, spirv_length(instruction));
    }
}

static void declare_layer_extension(spirv_writer *out, uint32_t capability) {
    const char *name =
        capability == SpvCapabilityMultiView ? "SPV_KHR_multiview" : "SPV_EXT_shader_viewport_index_layer";
    uint32_t words[16] = {0};
    const size_t size = strlen(name) + 1;
    memcpy(words, name, size);
    spirv_emit(out, SpvOpExtension, words, divide_up(size, 4));
}

tuff_result spirv_lower_input_attachments(arena *arena, spirv *module, uint32_t layer_capability, tuff_error *error) {
    lower_capabilities(module);
    bool found = false;
    SPIRV_EACH(instruction, module) {
        found |= is_subpass_type(instruction);
    }
    if (!found) {
        return TUFF_OK;
    }
    lowering l = {.module = module,
                  .out = {arena->allocator},
                  .globals = {arena->allocator},
                  .bound = module->bound,
                  .layer_capability = layer_capability,
                  .layer_built_in = layer_capability == SpvCapabilityMultiView ? SpvBuiltInViewIndex : SpvBuiltInLayer};
    bool needs_extension =
        layer_capability == SpvCapabilityShaderViewportIndexLayerEXT || layer_capability == SpvCapabilityMultiView;
    declare_globals(&l);
    spirv_append(&l.out, module->words, SPIRV_HEADER_WORDS);
    if (layer_capability) {
        SPIRV_EMIT(&l.out, SpvOpCapability, SpvCapabilityImageQuery);
        SPIRV_EMIT(&l.out, SpvOpCapability, layer_capability);
    }
    SPIRV_EACH(instruction, module) {
        if (spirv_op(instruction) != SpvOpCapability && needs_extension) {
            declare_layer_extension(&l.out, layer_capability);
            needs_extension = false;
        }
        lower_instruction(&l, instruction);
    }
    l.out.failed |= l.globals.failed;
    if (!l.out.failed) {
        l.out.words.items[3] = l.bound;
    }
    ARRAY_RELEASE(arena->allocator, &l.globals.words);
    return spirv_finish(&l.out, arena, module, error);
}

tuff_result spirv_unnumber_inputs(arena *arena, spirv *module, uint32_t indices, tuff_error *error) {
    spirv_writer out = {.allocator = arena->allocator};
    spirv_append(&out, module->words, SPIRV_HEADER_WORDS);
    SPIRV_EACH(instruction, module) {
        bool numbers = spirv_op(instruction) == SpvOpDecorate && instruction[2] == SpvDecorationInputAttachmentIndex;
        uint32_t index = spirv_word(instruction, 3);
        if (!numbers || index >= 32 || !(indices >> index & 1)) {
            spirv_append(&out, instruction, spirv_length(instruction));
        }
    }
    return spirv_finish(&out, arena, module, error);
}

tuff_result spirv_trim_interface(arena *arena, spirv *module, uint32_t function, const bool *drop, tuff_error *error) {
    spirv_writer out = {.allocator = arena->allocator};
    spirv_append(&out, module->words, SPIRV_HEADER_WORDS);
    SPIRV_EACH(instruction, module) {
        bool trim = spirv_op(instruction) == SpvOpEntryPoint && instruction[2] == function;
        uint32_t start = out.words.count, length = spirv_length(instruction);
        uint32_t kept = trim ? spirv_interface_start(instruction) : length;
        spirv_append(&out, instruction, kept);
        for (uint32_t i = kept; i < length; i++) {
            spirv_append(&out, &instruction[i], instruction[i] >= module->bound || !drop[instruction[i]]);
        }
        if (!out.failed) {
            out.words.items[start] = (out.words.count - start) << SpvWordCountShift | spirv_op(instruction);
        }
    }
    return spirv_finish(&out, arena, module, error);
}

tuff_result spirv_rename_entry(arena *arena, spirv *module, const char *name, tuff_error *error) {
    uint32_t size = (uint32_t)strlen(name), name_words = size / 4 + 1;
    spirv_writer out = {.allocator = arena->allocator};
    spirv_append(&out, module->words, SPIRV_HEADER_WORDS);
    SPIRV_EACH(instruction, module) {
        uint32_t kept = spirv_op(instruction) == SpvOpEntryPoint ? spirv_interface_start(instruction) : 0;
        uint32_t rest = spirv_length(instruction) - kept;
        if (kept) {
            uint32_t first = (3 + name_words + rest) << SpvWordCountShift | SpvOpEntryPoint;
            spirv_append(&out, (const uint32_t[]){first, instruction[1], instruction[2]}, 3);
        }
        for (uint32_t i = 0; kept && i < name_words; i++) {
            uint32_t word = 0;
            memcpy(&word, name + 4 * i, MIN(size - 4 * i, 4));
            spirv_append(&out, &word, 1);
        }
        spirv_append(&out, instruction + kept, rest);
    }
    return spirv_finish(&out, arena, module, error);
}

static bool is_debug_info(const spirv *module, const uint32_t *instruction) {
    const uint32_t with_forward_references = 4433; // an OpExtInst that older headers lack
    if (spirv_op(instruction) == SpvOpName) {
        instruction = spirv_definition(module, instruction[1]);
    }
    uint32_t op = spirv_op(instruction);
    if (op == SpvOpExtInst || op == with_forward_references) {
        instruction = spirv_definition(module, spirv_word(instruction, 3));
    }
    return op == SpvOpExtension ? spirv_has_prefix(instruction, 1, "SPV_KHR_relaxed_extended_instruction")
                                : spirv_op(instruction) == SpvOpExtInstImport &&
                                      spirv_has_prefix(instruction, 2, "NonSemantic.Shader.DebugInfo");
}

tuff_result spirv_strip_debug_info(arena *arena, spirv *module, tuff_error *error) {
    spirv_writer out = {.allocator = arena->allocator};
    spirv_append(&out, module->words, SPIRV_HEADER_WORDS);
    SPIRV_EACH(instruction, module) {
        spirv_append(&out, instruction, is_debug_info(module, instruction) ? 0 : spirv_length(instruction));
    }
    return spirv_finish(&out, arena, module, error);
}
