#include "native.h"

uint32_t native_count(const bench *bench) {
    return !bench->baseline ? 0 : tuff_has_features(bench->device, TUFF_FEATURE_PUSH_DESCRIPTORS) ? 2 : 1;
}

static VkDescriptorType final_type(const native *native, VkDescriptorType type) {
    return native->push                                ? type
           : type == VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER ? VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC
           : type == VK_DESCRIPTOR_TYPE_STORAGE_BUFFER ? VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC
                                                       : type;
}

static void make_layouts(native *native, const VkDescriptorType types[2], VkShaderStageFlags stages,
                         uint32_t push_bytes, uint32_t set_count) {
    VkDescriptorSetLayoutBinding bindings[2];
    VkDescriptorPoolSize sizes[2];
    for (uint32_t i = 0; i < 2; i++) {
        bindings[i] = (VkDescriptorSetLayoutBinding){
            .binding = i, .descriptorType = final_type(native, types[i]), .descriptorCount = 1, .stageFlags = stages};
        sizes[i] = (VkDescriptorPoolSize){.type = bindings[i].descriptorType, .descriptorCount = set_count};
    }
    VkDescriptorSetLayoutCreateInfo set = {
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
        .flags = native->push ? VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT_KHR : 0,
        .bindingCount = 2,
        .pBindings = bindings};
    VK(vkCreateDescriptorSetLayout(native->device, &set, NULL, &native->set_layout));
    VkDescriptorPoolCreateInfo pool = {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
                                       .maxSets = set_count,
                                       .poolSizeCount = 2,
                                       .pPoolSizes = sizes};
    VK(vkCreateDescriptorPool(native->device, &pool, NULL, &native->descriptor_pool));
    VkPushConstantRange range = {.stageFlags = VK_SHADER_STAGE_VERTEX_BIT, .size = push_bytes};
    VkPipelineLayoutCreateInfo layout = {.sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
                                         .setLayoutCount = 1,
                                         .pSetLayouts = &native->set_layout,
                                         .pushConstantRangeCount = push_bytes != 0,
                                         .pPushConstantRanges = &range};
    VK(vkCreatePipelineLayout(native->device, &layout, NULL, &native->layout));
}

void native_open(native *native, tuff_device *device, bool push, const VkDescriptorType types[2],
                 VkShaderStageFlags stages, uint32_t push_bytes, uint32_t set_count) {
    tuff_native_queue queue = tuff_get_native_queue(device, TUFF_QUEUE_GRAPHICS);
    *native = (struct native){
        .owner = device, .device = tuff_get_native_device(device).device, .queue = queue.queue, .push = push};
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
    make_layouts(native, types, stages, push_bytes, set_count);
}

void native_close(native *native) {
    for (uint32_t i = 0; i < 2; i++) {
        vkDestroyCommandPool(native->device, native->pools[i], NULL);
        vkDestroyFence(native->device, native->fences[i], NULL);
    }
    vkDestroyPipelineLayout(native->device, native->layout, NULL);
    vkDestroyDescriptorPool(native->device, native->descriptor_pool, NULL);
    vkDestroyDescriptorSetLayout(native->device, native->set_layout, NULL);
}

void native_prepare_writes(const native *native, const VkDescriptorType types[2], VkWriteDescriptorSet writes[2]) {
    for (uint32_t i = 0; i < 2; i++) {
        writes[i] = (VkWriteDescriptorSet){.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                           .dstBinding = i,
                                           .descriptorCount = 1,
                                           .descriptorType = final_type(native, types[i])};
    }
}

VkDescriptorSet native_make_set(const native *native, VkWriteDescriptorSet writes[2]) {
    VkDescriptorSetAllocateInfo info = {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
                                        .descriptorPool = native->descriptor_pool,
                                        .descriptorSetCount = 1,
                                        .pSetLayouts = &native->set_layout};
    VK(vkAllocateDescriptorSets(native->device, &info, &writes[0].dstSet));
    writes[1].dstSet = writes[0].dstSet;
    vkUpdateDescriptorSets(native->device, 2, writes, 0, NULL);
    return writes[0].dstSet;
}

VkPipelineShaderStageCreateInfo native_shader(const native *native, const tuff_program_desc *desc) {
    const tuff_compiled_shader *shader = tuff_compile_shader(native->owner, desc, NULL);
    require(shader != NULL, "a shader does not compile");
    VkPipelineShaderStageCreateInfo stage = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, .stage = shader->stage, .pName = "main"};
    VkShaderModuleCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, .codeSize = shader->code_size, .pCode = shader->code};
    VK(vkCreateShaderModule(native->device, &info, NULL, &stage.module));
    tuff_free_shader(shader);
    return stage;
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
