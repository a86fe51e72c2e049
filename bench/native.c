#include "native.h"

enum {
    MOST_BINDINGS = 4
};

/* What a baseline has made. One of its handles is set. */
typedef struct native_object {
    struct native_object *next;
    VkDescriptorSetLayout set_layout;
    VkPipelineLayout layout;
    VkPipeline pipeline;
    VkImageView view;
} native_object;

static native_object *add_object(native *native) {
    native_object *object = allocate(1, sizeof *object);
    object->next = native->objects;
    native->objects = object;
    return object;
}

void native_open(native *native, tuff_device *device, uint32_t set_count) {
    tuff_native_queue queue = tuff_get_native_queue(device, TUFF_QUEUE_GRAPHICS);
    *native = (struct native){.owner = device, .device = tuff_get_native_device(device).device, .queue = queue.queue};
#define LOAD(name) native->name = (PFN_vk##name)vkGetDeviceProcAddr(native->device, "vk" #name);
    NATIVE_FUNCTIONS(LOAD)
#undef LOAD
    for (uint32_t i = 0; i < 2; i++) {
        VkCommandPoolCreateInfo pool = {.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                        .flags = VK_COMMAND_POOL_CREATE_TRANSIENT_BIT,
                                        .queueFamilyIndex = queue.family};
        VK(vkCreateCommandPool(native->device, &pool, NULL, &native->pools[i]));
        VkCommandBufferAllocateInfo commands = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
                                                .commandPool = native->pools[i],
                                                .commandBufferCount = 1};
        VK(vkAllocateCommandBuffers(native->device, &commands, &native->commands[i]));
        VkFenceCreateInfo fence = {.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO, .flags = VK_FENCE_CREATE_SIGNALED_BIT};
        VK(vkCreateFence(native->device, &fence, NULL, &native->fences[i]));
    }
    const VkDescriptorPoolSize sizes[] = {{VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC, MOST_BINDINGS * set_count},
                                          {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC, MOST_BINDINGS * set_count},
                                          {VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, MOST_BINDINGS * set_count}};
    VkDescriptorPoolCreateInfo pool = {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
                                       .maxSets = set_count,
                                       .poolSizeCount = COUNT_OF(sizes),
                                       .pPoolSizes = sizes};
    VK(vkCreateDescriptorPool(native->device, &pool, NULL, &native->descriptor_pool));
}

void native_close(native *native) {
    for (uint32_t i = 0; i < 2; i++) {
        vkDestroyCommandPool(native->device, native->pools[i], NULL);
        vkDestroyFence(native->device, native->fences[i], NULL);
    }
    vkDestroyDescriptorPool(native->device, native->descriptor_pool, NULL);
    while (native->objects) {
        native_object *object = native->objects;
        native->objects = object->next;
        vkDestroyPipeline(native->device, object->pipeline, NULL);
        vkDestroyPipelineLayout(native->device, object->layout, NULL);
        vkDestroyDescriptorSetLayout(native->device, object->set_layout, NULL);
        vkDestroyImageView(native->device, object->view, NULL);
        free(object);
    }
}

VkCommandBuffer native_begin(native *native) {
    uint32_t slot = native->frame % 2;
    VK(vkWaitForFences(native->device, 1, &native->fences[slot], VK_TRUE, UINT64_MAX));
    VK(vkResetFences(native->device, 1, &native->fences[slot]));
    VK(vkResetCommandPool(native->device, native->pools[slot], 0));
    VkCommandBufferBeginInfo begin = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO,
                                      .flags = VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT};
    VK(vkBeginCommandBuffer(native->commands[slot], &begin));
    return native->commands[slot];
}

void native_submit(native *native) {
    uint32_t slot = native->frame++ % 2;
    VK(vkEndCommandBuffer(native->commands[slot]));
    VkCommandBufferSubmitInfo commands = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_SUBMIT_INFO,
                                          .commandBuffer = native->commands[slot]};
    VkSubmitInfo2 submit = {
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO_2, .commandBufferInfoCount = 1, .pCommandBufferInfos = &commands};
    VK(vkQueueSubmit2(native->queue, 1, &submit, native->fences[slot]));
}

static VkDescriptorSetLayout make_set_layout(native *native, const VkDescriptorType *types, uint32_t count,
                                             VkShaderStageFlags stages, VkDescriptorSetLayoutCreateFlags flags) {
    VkDescriptorSetLayoutBinding bindings[MOST_BINDINGS];
    for (uint32_t i = 0; i < count; i++) {
        bindings[i] = (VkDescriptorSetLayoutBinding){
            .binding = i, .descriptorType = types[i], .descriptorCount = 1, .stageFlags = stages};
    }
    VkDescriptorSetLayoutCreateInfo info = {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                                            .flags = flags,
                                            .bindingCount = count,
                                            .pBindings = bindings};
    native_object *object = add_object(native);
    VK(vkCreateDescriptorSetLayout(native->device, &info, NULL, &object->set_layout));
    return object->set_layout;
}

VkDescriptorSetLayout native_make_set_layout(native *native, VkDescriptorType type, uint32_t count,
                                             VkShaderStageFlags stages) {
    const VkDescriptorType types[MOST_BINDINGS] = {type, type, type, type};
    return make_set_layout(native, types, count, stages, 0);
}

VkPipelineLayout native_make_layout(native *native, const VkDescriptorSetLayout *sets, uint32_t set_count,
                                    VkShaderStageFlags push_stages, uint32_t push_bytes) {
    VkPushConstantRange range = {.stageFlags = push_stages, .size = push_bytes};
    VkPipelineLayoutCreateInfo info = {.sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
                                       .setLayoutCount = set_count,
                                       .pSetLayouts = sets,
                                       .pushConstantRangeCount = push_bytes != 0,
                                       .pPushConstantRanges = &range};
    native_object *object = add_object(native);
    VK(vkCreatePipelineLayout(native->device, &info, NULL, &object->layout));
    return object->layout;
}

VkDescriptorSet native_make_set(const native *native, VkDescriptorSetLayout layout, VkWriteDescriptorSet *writes,
                                uint32_t count) {
    VkDescriptorSetAllocateInfo info = {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
                                        .descriptorPool = native->descriptor_pool,
                                        .descriptorSetCount = 1,
                                        .pSetLayouts = &layout};
    VkDescriptorSet set;
    VK(vkAllocateDescriptorSets(native->device, &info, &set));
    for (uint32_t i = 0; i < count; i++) {
        writes[i].dstSet = set;
    }
    vkUpdateDescriptorSets(native->device, count, writes, 0, NULL);
    return set;
}

VkDescriptorSet native_make_texture_set(const native *native, VkDescriptorSetLayout layout, const VkImageView *views,
                                        uint32_t count, tuff_sampler sampler) {
    VkDescriptorImageInfo images[MOST_BINDINGS];
    VkWriteDescriptorSet writes[MOST_BINDINGS];
    for (uint32_t i = 0; i < count; i++) {
        images[i] = (VkDescriptorImageInfo){tuff_get_native_sampler(native->owner, sampler), views[i],
                                            VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL};
        writes[i] = (VkWriteDescriptorSet){.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                           .dstBinding = i,
                                           .descriptorCount = 1,
                                           .descriptorType = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER,
                                           .pImageInfo = &images[i]};
    }
    return native_make_set(native, layout, writes, count);
}

/* Compiles one shader of a program. The caller destroys the module. */
static VkPipelineShaderStageCreateInfo make_stage(const native *native, tuff_program_desc desc, uint32_t index) {
    desc.shaders[0] = desc.shaders[index];
    desc.shaders[1] = (tuff_shader_desc){0};
    const tuff_compiled_shader *shader = tuff_compile_shader(native->owner, &desc, NULL);
    require(shader != NULL, "a shader does not compile");
    VkPipelineShaderStageCreateInfo stage = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, .stage = shader->stage, .pName = "main"};
    VkShaderModuleCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, .codeSize = shader->code_size, .pCode = shader->code};
    VK(vkCreateShaderModule(native->device, &info, NULL, &stage.module));
    tuff_free_shader(shader);
    return stage;
}

VkPipeline native_make_pipeline(native *native, const native_pipeline_desc *desc) {
    uint32_t stage_count = desc->program.shaders[1].source ? 2 : 1;
    uint32_t color_count = desc->color_format != VK_FORMAT_UNDEFINED;
    VkPipelineShaderStageCreateInfo stages[2] = {0};
    for (uint32_t i = 0; i < stage_count; i++) {
        stages[i] = make_stage(native, desc->program, i);
    }
    VkGraphicsPipelineCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
        .pNext = &(VkPipelineRenderingCreateInfo){.sType = VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO,
                                                  .colorAttachmentCount = color_count,
                                                  .pColorAttachmentFormats = &desc->color_format,
                                                  .depthAttachmentFormat = desc->depth_format},
        .stageCount = stage_count,
        .pStages = stages,
        .pVertexInputState =
            &(VkPipelineVertexInputStateCreateInfo){
                .sType = VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO,
                .vertexBindingDescriptionCount = desc->has_vertices,
                .pVertexBindingDescriptions = &(VkVertexInputBindingDescription){.stride = 4 * sizeof(float)},
                .vertexAttributeDescriptionCount = desc->has_vertices,
                .pVertexAttributeDescriptions =
                    &(VkVertexInputAttributeDescription){.format = VK_FORMAT_R32G32B32A32_SFLOAT}},
        .pInputAssemblyState =
            &(VkPipelineInputAssemblyStateCreateInfo){.sType =
                                                          VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
                                                      .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST},
        .pViewportState =
            &(VkPipelineViewportStateCreateInfo){
                .sType = VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO,
                .viewportCount = 1,
                .pViewports = &(VkViewport){.width = (float)desc->side, .height = (float)desc->side, .maxDepth = 1},
                .scissorCount = 1,
                .pScissors = &(VkRect2D){.extent = {desc->side, desc->side}}},
        .pRasterizationState =
            &(VkPipelineRasterizationStateCreateInfo){
                .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO, .lineWidth = 1},
        .pMultisampleState =
            &(VkPipelineMultisampleStateCreateInfo){.sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
                                                    .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT},
        .pDepthStencilState = &(
            VkPipelineDepthStencilStateCreateInfo){.sType = VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO,
                                                   .depthTestEnable = desc->depth_format != VK_FORMAT_UNDEFINED,
                                                   .depthWriteEnable = desc->writes_depth,
                                                   .depthCompareOp = desc->depth_test},
        .pColorBlendState =
            &(VkPipelineColorBlendStateCreateInfo){.sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
                                                   .attachmentCount = color_count,
                                                   .pAttachments =
                                                       &(VkPipelineColorBlendAttachmentState){.colorWriteMask = 0xF}},
        .layout = desc->layout,
    };
    native_object *object = add_object(native);
    VK(vkCreateGraphicsPipelines(native->device, VK_NULL_HANDLE, 1, &info, NULL, &object->pipeline));
    vkDestroyShaderModule(native->device, stages[0].module, NULL);
    vkDestroyShaderModule(native->device, stages[1].module, NULL);
    return object->pipeline;
}

VkPipeline native_make_compute_pipeline(native *native, const char *source, VkPipelineLayout layout) {
    tuff_program_desc desc = {.shaders = {{.stage = VK_SHADER_STAGE_COMPUTE_BIT, .source = source}}};
    VkComputePipelineCreateInfo info = {.sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
                                        .stage = make_stage(native, desc, 0),
                                        .layout = layout};
    native_object *object = add_object(native);
    VK(vkCreateComputePipelines(native->device, VK_NULL_HANDLE, 1, &info, NULL, &object->pipeline));
    vkDestroyShaderModule(native->device, info.stage.module, NULL);
    return object->pipeline;
}

native_image native_make_image(native *native, tuff_image image) {
    tuff_native_image borrowed = tuff_get_native_image(native->owner, image);
    VkImageViewCreateInfo info = {.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                  .image = borrowed.image,
                                  .viewType = VK_IMAGE_VIEW_TYPE_2D,
                                  .format = tuff_get_image_info(native->owner, image).format,
                                  .subresourceRange = borrowed.range};
    native_object *object = add_object(native);
    VK(vkCreateImageView(native->device, &info, NULL, &object->view));
    return (native_image){borrowed.image, object->view, borrowed.range};
}

void native_begin_rendering(const native *native, VkCommandBuffer commands, const VkImageMemoryBarrier2 *barriers,
                            uint32_t barrier_count, uint32_t side, const VkRenderingAttachmentInfo *color,
                            const VkRenderingAttachmentInfo *depth) {
    native->CmdPipelineBarrier2(commands, &(VkDependencyInfo){.sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO,
                                                              .imageMemoryBarrierCount = barrier_count,
                                                              .pImageMemoryBarriers = barriers});
    native->CmdBeginRendering(commands, &(VkRenderingInfo){.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                                                           .renderArea = {.extent = {side, side}},
                                                           .layerCount = 1,
                                                           .colorAttachmentCount = color != NULL,
                                                           .pColorAttachments = color,
                                                           .pDepthAttachment = depth});
}

uint32_t native_pair_ways(const bench *bench) {
    if (!bench->baseline) {
        return 0;
    }
    return tuff_has_features(bench->device, TUFF_FEATURE_PUSH_DESCRIPTORS) ? 2 : 1;
}

static VkDescriptorType dynamic_type(VkDescriptorType type) {
    switch (type) {
    case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER:
        return VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC;
    case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER:
        return VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC;
    default:
        return type;
    }
}

native_pair native_make_pair(native *native, bool push, const VkDescriptorType types[2], VkShaderStageFlags stages,
                             uint32_t push_bytes) {
    native_pair pair = {.push = push};
    VkDescriptorType final_types[2];
    for (uint32_t i = 0; i < 2; i++) {
        final_types[i] = push ? types[i] : dynamic_type(types[i]);
        pair.writes[i] = (VkWriteDescriptorSet){.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                                .dstBinding = i,
                                                .descriptorCount = 1,
                                                .descriptorType = final_types[i]};
    }
    pair.set_layout = make_set_layout(native, final_types, 2, stages,
                                      push ? VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT_KHR : 0);
    pair.layout = native_make_layout(native, &pair.set_layout, 1, VK_SHADER_STAGE_VERTEX_BIT, push_bytes);
    return pair;
}
