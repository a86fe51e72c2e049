/* Asks the driver for pipelines. */
#include "shader/pipeline/set.h"

VkPipelineShaderStageCreateInfo pipeline_stage_info(const program_shader *shader) {
    return (VkPipelineShaderStageCreateInfo){
        .sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
        .flags = shader->flags,
        .stage = shader->stage,
        .module = shader->module,
        .pName = shader->entry,
        .pSpecializationInfo = shader->specialization.mapEntryCount ? &shader->specialization : NULL,
    };
}

VkPipelineCreateFlags pipeline_flags(const program *program) {
    return program->disable_optimization ? VK_PIPELINE_CREATE_DISABLE_OPTIMIZATION_BIT : 0;
}

tuff_result pipeline_note_made(tuff_device *device, const program *program, VkResult result, const char *call,
                               const VkPipeline *pipeline, tuff_error *error) {
    if (check_vulkan(error, result, call) != TUFF_OK) {
        error_prefix(error, "program \"%s\": ", program->name);
        return error->code;
    }
    atomic_add(&device->pipelines_made, 1);
    device_name_object(device, VK_OBJECT_TYPE_PIPELINE, (uint64_t)*pipeline, program->name);
    return TUFF_OK;
}

tuff_result pipeline_make_compute(tuff_device *device, const program *program, VkPipeline *pipeline,
                                  tuff_error *error) {
    VkComputePipelineCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
        .flags = pipeline_flags(program) | VK_PIPELINE_CREATE_DISPATCH_BASE_BIT,
        .stage = pipeline_stage_info(&program->shaders[0]),
        .layout = program->layout,
    };
    VkResult result =
        device->vk.CreateComputePipelines(device->handle, shader_pipeline_cache(device), 1, &info, NULL, pipeline);
    return pipeline_note_made(device, program, result, "vkCreateComputePipelines", pipeline, error);
}

/* The structs that a VkGraphicsPipelineCreateInfo points to. Drivers ignore what they say of dynamic state. */
typedef struct graphics_parts {
    VkPipelineShaderStageCreateInfo stages[TUFF_MAX_PROGRAM_SHADERS];
    VkPipelineVertexInputStateCreateInfo vertices;
    VkPipelineInputAssemblyStateCreateInfo assembly;
    VkPipelineTessellationStateCreateInfo tessellation;
    VkPipelineRasterizationStateCreateInfo raster;
    VkSampleMask sample_mask[2];
    VkPipelineMultisampleStateCreateInfo multisample;
    VkPipelineColorBlendAttachmentState attachments[TUFF_MAX_COLOR_ATTACHMENTS];
    VkPipelineColorBlendStateCreateInfo blend;
    VkPipelineRenderingCreateInfo rendering;
} graphics_parts;

static void describe_geometry(graphics_parts *parts, const pipeline_request *request) {
    for (uint32_t i = 0; i < request->program->shader_count; i++) {
        parts->stages[i] = pipeline_stage_info(&request->program->shaders[i]);
    }
    parts->vertices = (VkPipelineVertexInputStateCreateInfo){
        .sType = VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO,
        .vertexBindingDescriptionCount = request->vertices->binding_count,
        .pVertexBindingDescriptions = request->vertices->bindings,
        .vertexAttributeDescriptionCount = request->vertices->attribute_count,
        .pVertexAttributeDescriptions = request->vertices->attributes,
    };
    parts->assembly = (VkPipelineInputAssemblyStateCreateInfo){
        .sType = VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
        .topology = (VkPrimitiveTopology)request->fixed->topology,
    };
    parts->tessellation = (VkPipelineTessellationStateCreateInfo){
        .sType = VK_STRUCTURE_TYPE_PIPELINE_TESSELLATION_STATE_CREATE_INFO,
        .patchControlPoints = request->fixed->baked.patch_size,
    };
}

static void describe_raster(graphics_parts *parts, const baked_state *baked) {
    parts->raster = (VkPipelineRasterizationStateCreateInfo){
        .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO,
        .depthClampEnable = baked->depth_clamp,
        .polygonMode = (VkPolygonMode)baked->polygon_mode,
        .lineWidth = 1,
    };
    parts->sample_mask[0] = baked->sample_mask;
    parts->sample_mask[1] = UINT32_MAX;
    parts->multisample = (VkPipelineMultisampleStateCreateInfo){
        .sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
        .rasterizationSamples = (VkSampleCountFlagBits)baked->samples,
        .sampleShadingEnable = baked->min_sample_shading > 0,
        .minSampleShading = baked->min_sample_shading,
        .pSampleMask = parts->sample_mask,
        .alphaToCoverageEnable = baked->alpha_to_coverage,
        .alphaToOneEnable = baked->alpha_to_one,
    };
}

static void describe_output(graphics_parts *parts, const baked_state *baked, const target_formats *target) {
    for (uint32_t i = 0; i < target->color_count; i++) {
        const blend_equation *equation = &baked->equations[i];
        parts->attachments[i] = (VkPipelineColorBlendAttachmentState){
            .blendEnable = baked->blend_enable[i],
            .srcColorBlendFactor = (VkBlendFactor)equation->src_color,
            .dstColorBlendFactor = (VkBlendFactor)equation->dst_color,
            .colorBlendOp = (VkBlendOp)equation->color_op,
            .srcAlphaBlendFactor = (VkBlendFactor)equation->src_alpha,
            .dstAlphaBlendFactor = (VkBlendFactor)equation->dst_alpha,
            .alphaBlendOp = (VkBlendOp)equation->alpha_op,
            .colorWriteMask = baked->write_mask[i],
        };
    }
    parts->blend = (VkPipelineColorBlendStateCreateInfo){
        .sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
        .logicOpEnable = baked->logic_op_enable,
        .logicOp = (VkLogicOp)baked->logic_op,
        .attachmentCount = target->color_count,
        .pAttachments = parts->attachments,
    };
    parts->rendering = (VkPipelineRenderingCreateInfo){
        .sType = VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO,
        .viewMask = target->view_mask,
        .colorAttachmentCount = target->color_count,
        .pColorAttachmentFormats = target->color,
        .depthAttachmentFormat = target->depth,
        .stencilAttachmentFormat = target->stencil,
    };
}

tuff_result pipeline_make_graphics(tuff_device *device, const pipeline_request *request, VkPipeline *pipeline,
                                   tuff_error *error) {
    const program *program = request->program;
    uint32_t optional = program->pipelines->optional;
    bool mesh = program->stages & VK_SHADER_STAGE_MESH_BIT_EXT;
    graphics_parts parts;
    describe_geometry(&parts, request);
    describe_raster(&parts, &request->fixed->baked);
    describe_output(&parts, &request->fixed->baked, request->target);
    VkDynamicState states[MAX_DYNAMIC_STATES];
    VkPipelineDynamicStateCreateInfo dynamic = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO,
        .dynamicStateCount = dynamic_list_states(program, optional, states),
        .pDynamicStates = states,
    };
    VkPipelineViewportStateCreateInfo viewports = {.sType = VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO};
    VkPipelineDepthStencilStateCreateInfo depth = {.sType = VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO};
    VkGraphicsPipelineCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
        .pNext = &parts.rendering,
        .flags = pipeline_flags(program),
        .stageCount = program->shader_count,
        .pStages = parts.stages,
        .pVertexInputState = mesh || (optional & STATE_BIT(STATE_VERTEX_INPUT)) ? NULL : &parts.vertices,
        .pInputAssemblyState = mesh ? NULL : &parts.assembly,
        .pTessellationState = program->stages & VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT ? &parts.tessellation : NULL,
        .pViewportState = &viewports,
        .pRasterizationState = &parts.raster,
        .pMultisampleState = &parts.multisample,
        .pDepthStencilState = &depth,
        .pColorBlendState = &parts.blend,
        .pDynamicState = &dynamic,
        .layout = program->layout,
    };
    VkResult result =
        device->vk.CreateGraphicsPipelines(device->handle, shader_pipeline_cache(device), 1, &info, NULL, pipeline);
    return pipeline_note_made(device, program, result, "vkCreateGraphicsPipelines", pipeline, error);
}
