/* Pipelines, which are Tuff's programs, and vertex formats. */
#include "objects.h"

static void release_pipeline(vez_object *object) {
    vez_pipeline *pipeline = (vez_pipeline *)object;
    tuff_destroy_program(device_of(pipeline)->tuff, pipeline->program);
    tuff_free_reflection(pipeline->reflection);
    free(pipeline->resources);
    free(pipeline->members);
}

static VkResult describe_stage(vez_device *device, const VezPipelineShaderStageCreateInfo *stage, bool compute,
                               const char *function, tuff_shader_desc *desc) {
    const vez_shader *shader = find_object(device, KIND_SHADER, (uint64_t)stage->module, function);
    if (!shader) {
        return BAD_ARGUMENT;
    }
    if (!shader->native) {
        return vez_fail(device, TUFF_ERROR_SHADER, function, "a shader module did not compile; see its info log");
    }
    if ((shader->stage == VK_SHADER_STAGE_COMPUTE_BIT) != compute) {
        return vez_fail(device, TUFF_ERROR_ARGUMENT, function,
                        "a shader module has a stage of the other kind of pipeline");
    }
    *desc = (tuff_shader_desc){.code = shader->loose_code ? shader->loose_code : shader->code,
                               .code_size = shader->loose_code ? shader->loose_size : shader->code_size,
                               .stage = shader->stage,
                               .entry = stage->pEntryPoint && !shader->from_glsl ? stage->pEntryPoint : shader->entry,
                               .language = TUFF_LANGUAGE_SPIRV,
                               .specialization = stage->pSpecializationInfo};
    return VK_SUCCESS;
}

static uint32_t find_vertex_inputs(const tuff_reflection *reflection) {
    uint32_t locations = 0;
    for (uint32_t i = 0; i < reflection->resource_count; i++) {
        const tuff_shader_resource *input = &reflection->resources[i];
        if (input->kind != TUFF_RESOURCE_INPUT || !(input->stages & VK_SHADER_STAGE_VERTEX_BIT)) {
            continue;
        }
        uint64_t columns = (uint64_t)input->count * MAX(input->type.columns, 1);
        uint64_t end = input->location + columns * (input->type.bits * input->type.rows > 128 ? 2 : 1);
        for (uint32_t at = input->location; at < end && at < TUFF_MAX_VERTEX_ATTRIBUTES; at++) {
            locations |= 1u << at;
        }
    }
    return locations;
}

static VkResult open_pipeline(vez_pipeline *pipeline, const tuff_program_desc *desc) {
    const vez_device *device = device_of(pipeline);
    pipeline->program = tuff_create_program(device->tuff, desc);
    pipeline->reflection = pipeline->program.id ? tuff_reflect_program(device->tuff, pipeline->program) : NULL;
    if (!pipeline->reflection) {
        return vez_last_failure(device);
    }
    pipeline->vertex_inputs = find_vertex_inputs(pipeline->reflection);
    return pipeline_reflect(pipeline);
}

static VkResult create_pipeline(VkDevice device, const VezPipelineShaderStageCreateInfo *stages, uint32_t count,
                                bool compute, const char *function, VezPipeline *pipeline) {
    vez_device *owner = find_device(device);
    if (!owner || !stages || !pipeline) {
        return BAD_ARGUMENT;
    }
    if (!count || count > TUFF_MAX_PROGRAM_SHADERS) {
        return vez_fail(owner, TUFF_ERROR_ARGUMENT, function, "a pipeline has 1 to 5 stages");
    }
    tuff_program_desc desc = {.name = compute ? "compute pipeline" : "graphics pipeline"};
    for (uint32_t i = 0; i < count; i++) {
        TRY(describe_stage(owner, &stages[i], compute, function, &desc.shaders[i]));
    }
    vez_pipeline *made = object_create(KIND_PIPELINE, sizeof *made, owner, release_pipeline);
    VkResult result = made ? open_pipeline(made, &desc) : VK_ERROR_OUT_OF_HOST_MEMORY;
    if (result != VK_SUCCESS) {
        object_destroy(made);
        return result;
    }
    *pipeline = (VezPipeline)register_by_address(made);
    return VK_SUCCESS;
}

VkResult VKAPI_CALL vezCreateGraphicsPipeline(VkDevice device, const VezGraphicsPipelineCreateInfo *info,
                                              VezPipeline *pipeline) {
    return info ? create_pipeline(device, info->pStages, info->stageCount, false, __func__, pipeline) : BAD_ARGUMENT;
}

VkResult VKAPI_CALL vezCreateComputePipeline(VkDevice device, const VezComputePipelineCreateInfo *info,
                                             VezPipeline *pipeline) {
    return info ? create_pipeline(device, info->pStage, 1, true, __func__, pipeline) : BAD_ARGUMENT;
}

void VKAPI_CALL vezDestroyPipeline(VkDevice device, VezPipeline pipeline) {
    destroy_handle(device, KIND_PIPELINE, (uint64_t)pipeline, __func__);
}

tuff_program VKAPI_CALL tuff_get_vez_program(VkDevice device, VezPipeline pipeline) {
    const vez_pipeline *found = find_object(find_device(device), KIND_PIPELINE, (uint64_t)pipeline, __func__);
    return found ? found->program : (tuff_program){0};
}

VkResult VKAPI_CALL vezCreateVertexInputFormat(VkDevice device, const VezVertexInputFormatCreateInfo *info,
                                               VezVertexInputFormat *format) {
    vez_device *owner = find_device(device);
    if (!owner || !info || !format || (info->vertexBindingDescriptionCount && !info->pVertexBindingDescriptions) ||
        (info->vertexAttributeDescriptionCount && !info->pVertexAttributeDescriptions)) {
        return BAD_ARGUMENT;
    }
    if (info->vertexBindingDescriptionCount > TUFF_MAX_VERTEX_BUFFERS ||
        info->vertexAttributeDescriptionCount > TUFF_MAX_VERTEX_ATTRIBUTES) {
        return vez_fail(owner, TUFF_ERROR_LIMIT, __func__, "a vertex format has at most 16 bindings and 32 attributes");
    }
    vez_vertex_format *made = object_create(KIND_VERTEX_FORMAT, sizeof *made, owner, NULL);
    if (!made) {
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    for (; made->binding_count < info->vertexBindingDescriptionCount; made->binding_count++) {
        made->bindings[made->binding_count] = info->pVertexBindingDescriptions[made->binding_count];
    }
    for (; made->attribute_count < info->vertexAttributeDescriptionCount; made->attribute_count++) {
        made->attributes[made->attribute_count] = info->pVertexAttributeDescriptions[made->attribute_count];
    }
    *format = (VezVertexInputFormat)register_by_address(made);
    return VK_SUCCESS;
}

void VKAPI_CALL vezDestroyVertexInputFormat(VkDevice device, VezVertexInputFormat format) {
    destroy_handle(device, KIND_VERTEX_FORMAT, (uint64_t)format, __func__);
}
