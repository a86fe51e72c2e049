#include "shader/reflection/adjust.h"

#include <tuff/bindless.h>

static void set_decoration(shader_unit *unit, const tuff_shader_resource *resource, SpvDecoration which,
                           uint32_t value) {
    uint32_t variable = unit->variables[resource - unit->resources];
    SPIRV_EACH(note, &unit->module) {
        if (spirv_op(note) == SpvOpFunction) {
            break;
        }
        if (spirv_op(note) == SpvOpDecorate && note[1] == variable && note[2] == (uint32_t)which) {
            spirv_set_word(&unit->module, note, 3, value);
        }
    }
}

void unit_set_slot(shader_unit *unit, tuff_shader_resource *resource, uint32_t set, uint32_t binding) {
    resource->set = set;
    resource->binding = binding;
    set_decoration(unit, resource, SpvDecorationDescriptorSet, set);
    set_decoration(unit, resource, SpvDecorationBinding, binding);
}

void unit_set_location(shader_unit *unit, tuff_shader_resource *resource, uint32_t location) {
    resource->location = location;
    set_decoration(unit, resource, SpvDecorationLocation, location);
}

/* Gives the heap's binding for a kind of resource, or NO_INDEX. */
static uint32_t heap_binding_of(tuff_resource_kind kind) {
    switch (kind) {
    case TUFF_RESOURCE_SAMPLED_IMAGE:
        return TUFF_HEAP_SAMPLED_IMAGE;
    case TUFF_RESOURCE_STORAGE_IMAGE:
        return TUFF_HEAP_STORAGE_IMAGE;
    case TUFF_RESOURCE_STORAGE_BUFFER:
        return TUFF_HEAP_BUFFER;
    case TUFF_RESOURCE_SAMPLER:
        return TUFF_HEAP_SAMPLER;
    default:
        return NO_INDEX;
    }
}

/* Every convention for a heap has unsized arrays, one for each type that the code looks up. Where they lie differs. */
static tuff_result map_heap(shader_unit *unit, tuff_error *error) {
    for (uint32_t i = 0; i < unit->resource_count; i++) {
        tuff_shader_resource *resource = &unit->resources[i];
        if (!resource_is_descriptor(resource)) {
            continue;
        }
        uint32_t binding = heap_binding_of(resource->kind);
        if (!resource->count && binding != NO_INDEX) {
            unit_set_slot(unit, resource, TUFF_HEAP_SET, binding);
        } else if (!resource->count && resource->used_stages) {
            return FAIL(error, TUFF_ERROR_BINDING,
                        "the unsized array \"%s\" is to be mapped onto the bindless heap, which has no %s; it has "
                        "sampled images, samplers, storage images and storage buffers",
                        resource->name, tuff_get_resource_kind_name(resource->kind));
        } else if (resource->set == TUFF_HEAP_SET && resource->used_stages &&
                   !(resource->type.dimension_count && resource->binding == binding)) {
            return FAIL(error, TUFF_ERROR_BINDING,
                        "\"%s\" is in set %d, which the bindless heap needs; give it another", resource->name,
                        TUFF_HEAP_SET);
        }
    }
    return TUFF_OK;
}

tuff_result units_adjust(const tuff_program_desc *desc, shader_unit *units, uint32_t count, tuff_error *error) {
    TRY(units_number(units, count, error));
    if (!(desc->flags & TUFF_PROGRAM_HEAP_IN_ALL_SETS)) {
        return TUFF_OK;
    }
    if (desc->flags & TUFF_PROGRAM_DISABLE_HEAP) {
        return FAIL(error, TUFF_ERROR_ARGUMENT,
                    "`flags` has both TUFF_PROGRAM_HEAP_IN_ALL_SETS and TUFF_PROGRAM_DISABLE_HEAP");
    }
    for (shader_unit *unit = units; unit < units + count; unit++) {
        TRY(unit_blame(unit, map_heap(unit, error), error));
    }
    return TUFF_OK;
}
