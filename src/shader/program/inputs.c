#include "shader/program/inputs.h"

enum {
    SPIRV_1_5 = 0x10500
};

bool units_choose_layer(const shader_unit *units, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        if (spirv_uses_built_in(&units[i].module, units[i].function, SpvStorageClassOutput, SpvBuiltInLayer)) {
            return true;
        }
    }
    return false;
}

/* A device whose shaders can write the layer has one of the capabilities that let a fragment shader read it. */
static uint32_t layer_capability(const tuff_device *device, const spirv *module) {
    if (device->info.vulkan_features.geometryShader) {
        return SpvCapabilityGeometry;
    }
    return module->words[1] >= SPIRV_1_5 ? SpvCapabilityShaderLayer : SpvCapabilityShaderViewportIndexLayerEXT;
}

static bool reads_inputs(const shader_unit *unit) {
    for (uint32_t i = 0; i < unit->resource_count; i++) {
        if (unit->resources[i].kind == TUFF_RESOURCE_INPUT_ATTACHMENT && unit->resources[i].used_stages) {
            return true;
        }
    }
    return false;
}

tuff_result unit_lower_inputs(tuff_loading *loading, program *program, shader_unit *unit, bool layered) {
    // Lavapipe 25.0 reads the first layer of a local input whichever is drawn, and a fetch is right on every driver.
    if (!layered && reads_inputs(unit)) {
        program->unlowered_words = unit->module.count;
        program->unlowered_code =
            arena_duplicate(&program->arena, unit->module.words, unit->module.count * sizeof(uint32_t));
        if (!program->unlowered_code) {
            return FAIL_MEMORY(loading->error);
        }
    }
    uint32_t capability = layered ? layer_capability(loading->device, &unit->module) : 0;
    return spirv_lower_input_attachments(&loading->scratch, &unit->module, capability, loading->error);
}

void program_make_inputs_layered(program *program) {
    for (uint32_t set = 0; set < TUFF_MAX_SETS; set++) {
        // The bindings are the program's own memory, and nothing else has seen them yet.
        program_binding *bindings = (program_binding *)program->sets[set].bindings;
        for (uint32_t i = 0; i < program->sets[set].binding_count; i++) {
            if (bindings[i].kind == BINDING_INPUT_ATTACHMENT) {
                bindings[i].view_type = VK_IMAGE_VIEW_TYPE_2D_ARRAY;
                bindings[i].demands = binding_demands(&bindings[i]);
            }
        }
    }
}

uint32_t program_input_indices(const program *program) {
    uint32_t indices = 0;
    for (uint32_t set = 0; set < program->set_count; set++) {
        for (uint32_t i = 0; i < program->sets[set].binding_count; i++) {
            const program_binding *binding = &program->sets[set].bindings[i];
            if (binding->kind == BINDING_INPUT_ATTACHMENT) {
                indices |= 1u << MIN(binding->input_index, 31);
            }
        }
    }
    return indices;
}

bool program_can_read_locally(const tuff_device *device, const program *program) {
    // Lavapipe 25.0 fails to make the shader objects of such a variant.
    if (!device->has_local_read || device->info.shader_objects) {
        return false;
    }
    if (!program->unlowered_code || program->unsized_count || program->has_large_sets) {
        return false;
    }
    uint32_t count = 0;
    for (uint32_t set = 0; set < program->set_count; set++) {
        for (uint32_t i = 0; i < program->sets[set].binding_count; i++) {
            const program_binding *binding = &program->sets[set].bindings[i];
            // The elements of an array could be colour and depth alike, which one variable cannot say.
            if (binding->kind == BINDING_INPUT_ATTACHMENT && (binding->is_table || binding->input_index >= 32)) {
                return false;
            }
            count += binding->kind == BINDING_INPUT_ATTACHMENT;
        }
    }
    const VkPhysicalDeviceLimits *limits = device_limits(device);
    return count <= MIN(limits->maxPerStageDescriptorInputAttachments, limits->maxDescriptorSetInputAttachments);
}
