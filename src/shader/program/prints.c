#include "shader/program/prints.h"

#include "shader/spirv/print.h"

static tuff_result check_can_print(const tuff_device *device, const program *program, const shader_unit *unit,
                                   tuff_error *error) {
    const VkPhysicalDeviceFeatures *features = &device->info.vulkan_features;
    VkShaderStageFlags stage = unit->stage->stage;
    if (stage == VK_SHADER_STAGE_FRAGMENT_BIT
            ? !features->fragmentStoresAndAtomics
            : (stage & VK_SHADER_STAGE_ALL_GRAPHICS) && !features->vertexPipelineStoresAndAtomics) {
        return FAIL(error, TUFF_ERROR_UNSUPPORTED, "this device cannot write storage in its stage");
    }
    for (uint32_t i = 0; i < program->reflection->resource_count; i++) {
        const tuff_shader_resource *resource = &program->reflection->resources[i];
        if (resource_is_descriptor(resource) && resource->set == PRINT_SET && resource->binding == PRINT_BINDING) {
            return FAIL(error, TUFF_ERROR_UNSUPPORTED, "printing needs set %d, binding %d", PRINT_SET, PRINT_BINDING);
        }
    }
    return TUFF_OK;
}

static tuff_result lower_unit(tuff_loading *loading, const program *program, shader_unit *unit) {
    uint32_t target;
    TRY(check_can_print(loading->device, program, unit, loading->error));
    TRY(spirv_lower_prints(loading->device, &loading->scratch, &unit->module, &target, loading->error));
    tuff_shader_resource *resources = ARENA_NEW(&loading->scratch, tuff_shader_resource, unit->resource_count + 1);
    if (!resources) {
        return FAIL_MEMORY(loading->error);
    }
    memcpy(resources, unit->resources, unit->resource_count * sizeof *resources);
    resources[unit->resource_count] = (tuff_shader_resource){.name = "debugPrintfEXT",
                                                             .block_name = "",
                                                             .kind = TUFF_RESOURCE_UNIFORM_BUFFER,
                                                             .stages = unit->stage->stage,
                                                             .used_stages = unit->stage->stage,
                                                             .readable = true,
                                                             .is_read = true,
                                                             .set = PRINT_SET,
                                                             .binding = PRINT_BINDING,
                                                             .count = 1,
                                                             .type.size = sizeof(print_target)};
    unit->resources = resources;
    // There is room for every id of the module, and not all of those are resources.
    unit->variables[unit->resource_count++] = target;
    return TUFF_OK;
}

tuff_result units_lower_prints(tuff_loading *loading, program *program, shader_unit *units, uint32_t count) {
    for (shader_unit *unit = units; loading->device->printer && unit < units + count; unit++) {
        if (!spirv_prints(&unit->module)) {
            continue;
        }
        tuff_result result = lower_unit(loading, program, unit);
        if (result == TUFF_ERROR_UNSUPPORTED) {
            device_log(loading->device, TUFF_LOG_WARNING, "%s cannot print: %s", unit->name, loading->error->message);
            continue;
        }
        TRY(result);
        program->prints = true;
        program->declared_slots |= slot_bit(PRINT_SET, PRINT_BINDING);
    }
    return TUFF_OK;
}
