/* Shader objects: a program's stages, compiled once, with all state dynamic. Older Vulkan headers lack them. */
#include "shader/pipeline/set.h"
#include "shader/program/stages.h"

#ifdef VK_EXT_shader_object

static VkShaderCreateInfoEXT describe_shader(const program *program, const program_shader *shader) {
    VkShaderCreateFlagsEXT flags = program->shader_count > 1 ? VK_SHADER_CREATE_LINK_STAGE_BIT_EXT : 0;
    if (shader->stage == VK_SHADER_STAGE_COMPUTE_BIT) {
        flags |= VK_SHADER_CREATE_DISPATCH_BASE_BIT_EXT;
    }
    if (shader->stage == VK_SHADER_STAGE_MESH_BIT_EXT && !(program->stages & VK_SHADER_STAGE_TASK_BIT_EXT)) {
        flags |= VK_SHADER_CREATE_NO_TASK_SHADER_BIT_EXT;
    }
    if (shader->flags & VK_PIPELINE_SHADER_STAGE_CREATE_ALLOW_VARYING_SUBGROUP_SIZE_BIT) {
        flags |= VK_SHADER_CREATE_ALLOW_VARYING_SUBGROUP_SIZE_BIT_EXT;
    }
    if (shader->flags & VK_PIPELINE_SHADER_STAGE_CREATE_REQUIRE_FULL_SUBGROUPS_BIT) {
        flags |= VK_SHADER_CREATE_REQUIRE_FULL_SUBGROUPS_BIT_EXT;
    }
    return (VkShaderCreateInfoEXT){
        .sType = VK_STRUCTURE_TYPE_SHADER_CREATE_INFO_EXT,
        .flags = flags,
        .stage = shader->stage,
        .nextStage = shader + 1 < program->shaders + program->shader_count ? shader[1].stage : 0,
        .codeType = VK_SHADER_CODE_TYPE_SPIRV_EXT,
        .codeSize = shader->code_size,
        .pCode = shader->code,
        .pName = shader->entry,
        .setLayoutCount = program->set_count,
        .pSetLayouts = program->set_handles,
        .pushConstantRangeCount = program->push.size ? 1 : 0,
        .pPushConstantRanges = &program->push,
        .pSpecializationInfo = shader->specialization.mapEntryCount ? &shader->specialization : NULL,
    };
}

static tuff_result make_objects(tuff_device *device, const program *program, uint64_t objects[], tuff_error *error) {
    VkShaderCreateInfoEXT infos[TUFF_MAX_PROGRAM_SHADERS];
    VkShaderEXT made[TUFF_MAX_PROGRAM_SHADERS] = {0};
    for (uint32_t i = 0; i < program->shader_count; i++) {
        infos[i] = describe_shader(program, &program->shaders[i]);
    }
    VkResult result = device->vk.CreateShadersEXT(device->handle, program->shader_count, infos, NULL, made);
    for (uint32_t i = 0; i < program->shader_count; i++) {
        objects[i] = (uint64_t)made[i];
        if (made[i]) {
            device_name_object(device, VK_OBJECT_TYPE_SHADER_EXT, objects[i], program->name);
        }
    }
    return check_vulkan(error, result, "vkCreateShadersEXT");
}

tuff_result shader_objects_prepare(tuff_device *device, const program *program, tuff_error *error) {
    pipeline_set *set = program->pipelines;
    if (LIKELY(atomic_get(&set->objects_ready))) {
        return TUFF_OK;
    }
    uint64_t objects[TUFF_MAX_PROGRAM_SHADERS] = {0};
    tuff_result result = make_objects(device, program, objects, error);
    mutex_lock(&set->lock);
    bool kept = result == TUFF_OK && !atomic_get(&set->objects_ready);
    if (kept) {
        memcpy(set->objects, objects, sizeof objects);
        atomic_set(&set->objects_ready, true);
    }
    mutex_unlock(&set->lock);
    if (!kept) {
        shader_objects_destroy(device, objects);
    }
    if (result != TUFF_OK) {
        error_prefix(error, "program \"%s\": ", program->name);
    }
    return result;
}

/* Each stage whose feature is on needs a binding, if only a null one. */
static VkShaderStageFlags enabled_stages(const tuff_device *device) {
    const VkPhysicalDeviceFeatures *features = &device->info.vulkan_features;
    VkShaderStageFlags tessellation =
        VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT | VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT;
    return VK_SHADER_STAGE_VERTEX_BIT | VK_SHADER_STAGE_FRAGMENT_BIT |
           (features->tessellationShader ? tessellation : 0) |
           (features->geometryShader ? VK_SHADER_STAGE_GEOMETRY_BIT : 0) |
           (device->features.mesh.taskShader ? VK_SHADER_STAGE_TASK_BIT_EXT : 0) |
           (device->features.mesh.meshShader ? VK_SHADER_STAGE_MESH_BIT_EXT : 0);
}

void shader_objects_bind(tuff_device *device, VkCommandBuffer commands, const program *program) {
    VkShaderStageFlagBits stages[STAGE_ROWS];
    VkShaderEXT objects[STAGE_ROWS] = {0};
    uint32_t count = 0;
    for (; count < program->shader_count; count++) {
        stages[count] = program->shaders[count].stage;
        objects[count] = (VkShaderEXT)program->pipelines->objects[count];
    }
    if (program->bind_point == VK_PIPELINE_BIND_POINT_GRAPHICS) {
        for (uint32_t unused = enabled_stages(device) & ~program->stages; unused; unused &= unused - 1) {
            stages[count++] = (VkShaderStageFlagBits)(1u << lowest_bit(unused));
        }
    }
    device->vk.CmdBindShadersEXT(commands, count, stages, objects);
    if (program->stages & VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT) {
        device->vk.CmdSetTessellationDomainOriginEXT(commands, VK_TESSELLATION_DOMAIN_ORIGIN_UPPER_LEFT);
    }
}

void shader_objects_destroy(tuff_device *device, const uint64_t objects[TUFF_MAX_PROGRAM_SHADERS]) {
    for (uint32_t i = 0; i < TUFF_MAX_PROGRAM_SHADERS; i++) {
        if (objects[i]) {
            device->vk.DestroyShaderEXT(device->handle, (VkShaderEXT)objects[i], NULL);
        }
    }
}

#else

tuff_result shader_objects_prepare(tuff_device *device, const program *program, tuff_error *error) {
    (void)device;
    return FAIL(error, TUFF_ERROR_UNSUPPORTED, "program \"%s\": this build has no shader objects", program->name);
}

void shader_objects_bind(tuff_device *device, VkCommandBuffer commands, const program *program) {
    (void)device, (void)commands, (void)program;
}

void shader_objects_destroy(tuff_device *device, const uint64_t objects[TUFF_MAX_PROGRAM_SHADERS]) {
    (void)device, (void)objects;
}

#endif
