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

tuff_result unit_lower_inputs(tuff_loading *loading, shader_unit *unit, bool layered) {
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
            }
        }
    }
}
