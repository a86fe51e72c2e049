#include "shader/program/variant.h"

#include "shader/context.h"
#include "shader/pipeline/set.h"
#include "shader/program/inputs.h"
#include "shader/spirv/print.h"

/* An entry of the list that the original's pipeline set heads. The list only grows, so it is read with no lock. */
typedef struct variant {
    program program;
    struct variant *next;
    const program *whole; /* of one that runs in pieces: the program or the wider variant that it stands in for */
    uint32_t split_axis;
    program_shader split_shader;
    shared_module *fragment_module; /* of one that reads its inputs locally, or by view */
    const program *without_views;   /* of the second kind: the program or the wider variant that it stands in for */
    uint32_t depth_inputs;          /* of the first kind: the indices of those that read depth or stencil, as bits */
} variant;

static variant *first_variant(const program *original) {
    return (variant *)(uintptr_t)atomic_get(&original->pipelines->variants);
}

static variant *copy_program(tuff_device *device, const program *from) {
    variant *made = memory_allocate_zeroed(&device->allocator, sizeof *made);
    if (made) {
        // Other threads count their references in the header, and nobody holds a variant by itself.
        memcpy((char *)&made->program + sizeof(object), (const char *)from + sizeof(object),
               sizeof(program) - sizeof(object));
        made->program.original = from->original ? from->original : from;
        made->program.arena = (arena){.allocator = &device->allocator};
        made->program.pipelines = NULL;
    }
    return made;
}

static void destroy_variant(tuff_device *device, variant *doomed) {
    pipeline_set_destroy(device, &doomed->program);
    if (doomed->split_shader.shared) {
        module_release(device, doomed->split_shader.shared);
    }
    if (doomed->fragment_module) {
        module_release(device, doomed->fragment_module);
    }
    arena_release(&doomed->program.arena);
    memory_release(&device->allocator, doomed);
}

/* Adds a variant to its original's list if `result` is TUFF_OK, and else destroys it. Two threads may add equal ones.
 */
static tuff_result keep_variant(tuff_device *device, variant *made, tuff_result result, const program **kept,
                                tuff_error *error) {
    if (result == TUFF_OK) {
        result = pipeline_set_create(device, &made->program, error);
    }
    if (result != TUFF_OK) {
        destroy_variant(device, made);
        return result;
    }
    const program *original = made->program.original;
    do {
        made->next = first_variant(original);
    } while (!atomic_replace(&original->pipelines->variants, (uintptr_t)made->next, (uintptr_t)made));
    *kept = &made->program;
    return TUFF_OK;
}

void program_destroy_variants(tuff_device *device, program *original) {
    for (variant *next = first_variant(original); next;) {
        variant *doomed = next;
        next = doomed->next;
        destroy_variant(device, doomed);
    }
}

/* A variant that is much longer than needed would make each of its sets cost that much memory. */
static bool suits_lengths(const program *candidate, const uint32_t *lengths) {
    for (uint32_t set = 0; set < candidate->set_count; set++) {
        for (uint32_t i = 0; i < candidate->sets[set].binding_count; i++) {
            const program_binding *binding = &candidate->sets[set].bindings[i];
            if (!binding->unsized) {
                continue;
            }
            uint32_t length = *lengths++;
            if (binding->count < length || binding->count / 2 > MAX(MAX(length, binding->least_count), UNSIZED_COUNT)) {
                return false;
            }
        }
    }
    return true;
}

static tuff_result lengthen(tuff_device *device, program *wider, const uint32_t *lengths, tuff_error *error) {
    for (uint32_t set = 0; set < wider->set_count; set++) {
        const program_set *before = &wider->original->sets[set];
        program_binding *bindings = ARENA_NEW(&wider->arena, program_binding, before->binding_count);
        if (!bindings) {
            return FAIL_MEMORY(error);
        }
        wider->sets[set].bindings = bindings;
        for (uint32_t i = 0; i < before->binding_count; i++) {
            bindings[i] = before->bindings[i];
            if (bindings[i].unsized) {
                uint32_t length = *lengths++;
                bindings[i].least_count = MAX(bindings[i].least_count, length);
            }
        }
    }
    tuff_result result = layout_fit(device, wider, true, error);
    // Only the driver knows how large one set may be, and the room to grow may be what passes that.
    return result == TUFF_ERROR_LIMIT ? layout_fit(device, wider, false, error) : result;
}

tuff_result program_widen(tuff_device *device, const program *from, const uint32_t *lengths, const program **wider,
                          tuff_error *error) {
    const program *original = from->original ? from->original : from;
    for (const variant *known = first_variant(original); known; known = known->next) {
        if (!known->whole && !known->fragment_module && suits_lengths(&known->program, lengths)) {
            *wider = &known->program;
            return TUFF_OK;
        }
    }
    variant *made = copy_program(device, original);
    if (!made) {
        return FAIL_MEMORY(error);
    }
    tuff_result result = lengthen(device, &made->program, lengths, error);
    return keep_variant(device, made, result, wider, error);
}

static tuff_result rewrite_shader(tuff_device *device, variant *made, const dispatch_split *split, arena *scratch,
                                  tuff_error *error) {
    const program *whole = made->whole;
    const program_shader *before = whole->shaders;
    spirv code;
    shared_module *module;
    TRY(spirv_parse(scratch, (byte_span){(const void *)before->code, before->code_size}, &code, error));
    TRY(spirv_split_dispatch(scratch, &code, before->entry, whole->workgroup, split, error));
    TRY(module_acquire(device, &code, whole->name, &module, error));
    made->split_shader = *before;
    made->split_shader.module = module->handle;
    made->split_shader.code = module->code;
    made->split_shader.code_size = module->size;
    made->split_shader.shared = module;
    made->program.shaders = &made->split_shader;
    return TUFF_OK;
}

tuff_result program_split(tuff_device *device, const program *from, const dispatch_split *split,
                          const program **in_pieces, tuff_error *error) {
    for (const variant *known = first_variant(from->original ? from->original : from); known; known = known->next) {
        if (known->whole == from && known->split_axis == split->axis) {
            *in_pieces = &known->program;
            return TUFF_OK;
        }
    }
    variant *made = copy_program(device, from);
    if (!made) {
        return FAIL_MEMORY(error);
    }
    made->whole = from;
    made->split_axis = split->axis;
    arena scratch = {.allocator = &device->allocator};
    tuff_result result = rewrite_shader(device, made, split, &scratch, error);
    arena_release(&scratch);
    return keep_variant(device, made, result, in_pieces, error);
}

static tuff_result parse_unlowered(const program *from, arena *scratch, spirv *code, tuff_error *error) {
    return spirv_parse(scratch,
                       (byte_span){(const void *)from->unlowered_code, from->unlowered_words * sizeof(uint32_t)}, code,
                       error);
}

static tuff_result replace_fragment_shader(tuff_device *device, variant *made, const spirv *code, tuff_error *error) {
    program *changed = &made->program;
    program_shader *shaders =
        arena_duplicate(&changed->arena, changed->shaders, changed->shader_count * sizeof *shaders);
    if (!shaders) {
        return FAIL_MEMORY(error);
    }
    TRY(module_acquire(device, code, changed->name, &made->fragment_module, error));
    program_shader *fragment = &shaders[changed->shader_count - 1];
    fragment->module = made->fragment_module->handle;
    fragment->code = made->fragment_module->code;
    fragment->code_size = made->fragment_module->size;
    fragment->shared = made->fragment_module;
    changed->shaders = shaders;
    return TUFF_OK;
}

/* Gives a variant bindings of its own to change. */
static tuff_result copy_bindings(program *changed, tuff_error *error) {
    for (uint32_t i = 0; i < changed->set_count; i++) {
        program_set *set = &changed->sets[i];
        program_binding *bindings = ARENA_NEW(&changed->arena, program_binding, set->binding_count);
        if (!bindings) {
            return FAIL_MEMORY(error);
        }
        for (uint32_t j = 0; j < set->binding_count; j++) {
            bindings[j] = set->bindings[j];
        }
        set->bindings = bindings;
    }
    return TUFF_OK;
}

static tuff_result restore_fragment_shader(tuff_device *device, variant *made, arena *scratch, tuff_error *error) {
    spirv code;
    TRY(parse_unlowered(&made->program, scratch, &code, error));
    TRY(spirv_unnumber_inputs(scratch, &code, made->depth_inputs, error));
    return replace_fragment_shader(device, made, &code, error);
}

/* All else of the layout stays as it is, so commands that were recorded for the original suit the variant. */
static tuff_result retype_inputs(tuff_device *device, program *local, tuff_error *error) {
    TRY(copy_bindings(local, error));
    for (uint32_t set = 0; set < local->set_count; set++) {
        program_binding *bindings = (program_binding *)local->sets[set].bindings;
        for (uint32_t i = 0; i < local->sets[set].binding_count; i++) {
            if (bindings[i].kind == BINDING_INPUT_ATTACHMENT) {
                bindings[i].type = VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT;
            }
        }
    }
    return layout_fit(device, local, true, error);
}

tuff_result program_read_locally(tuff_device *device, const program *from, uint32_t color_slots, const program **local,
                                 tuff_error *error) {
    uint32_t depth_inputs = program_input_indices(from) & ~color_slots;
    for (const variant *known = first_variant(from); known; known = known->next) {
        if (known->fragment_module && !known->without_views && known->depth_inputs == depth_inputs) {
            *local = &known->program;
            return TUFF_OK;
        }
    }
    variant *made = copy_program(device, from);
    if (!made) {
        return FAIL_MEMORY(error);
    }
    made->depth_inputs = depth_inputs;
    arena scratch = {.allocator = &device->allocator};
    tuff_result result = restore_fragment_shader(device, made, &scratch, error);
    arena_release(&scratch);
    if (result == TUFF_OK) {
        result = retype_inputs(device, &made->program, error);
    }
    return keep_variant(device, made, result, local, error);
}

static tuff_result lower_by_view(tuff_device *device, variant *made, arena *scratch, tuff_error *error) {
    program *of_views = &made->program;
    spirv code;
    TRY(parse_unlowered(of_views, scratch, &code, error));
    TRY(spirv_lower_input_attachments(scratch, &code, SpvCapabilityMultiView, error));
    if (of_views->prints && device->info.vulkan_features.fragmentStoresAndAtomics && spirv_prints(&code)) {
        uint32_t print_target;
        TRY(spirv_lower_prints(device, scratch, &code, &print_target, error));
    }
    TRY(replace_fragment_shader(device, made, &code, error));
    TRY(copy_bindings(of_views, error));
    // The descriptors keep their types, so the layout stays. A set with an input is never bound again by its signature.
    program_make_inputs_layered(of_views);
    of_views->unlowered_code = NULL;
    return TUFF_OK;
}

tuff_result program_read_views(tuff_device *device, const program *from, const program **of_views, tuff_error *error) {
    for (const variant *known = first_variant(from->original ? from->original : from); known; known = known->next) {
        if (known->without_views == from) {
            *of_views = &known->program;
            return TUFF_OK;
        }
    }
    variant *made = copy_program(device, from);
    if (!made) {
        return FAIL_MEMORY(error);
    }
    made->without_views = from;
    arena scratch = {.allocator = &device->allocator};
    tuff_result result = lower_by_view(device, made, &scratch, error);
    arena_release(&scratch);
    return keep_variant(device, made, result, of_views, error);
}
