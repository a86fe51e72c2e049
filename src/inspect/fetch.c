/* The shader is assembled here, so that it needs no compiler:
 *
 *     uvec3 id = gl_GlobalInvocationID;
 *     if (id.x < width && id.y < height) {
 *         gvec4 texel = texelFetch(source, uvec3(id.xy, id.z / samples), id.z % samples); // the sample, or mip 0
 *         for (each channel c) words[((id.z * height + id.y) * width + id.x) * channels + c] = texel[c];
 *     }
 */
#include "inspect/fetch.h"

#include "shader/spirv/spirv.h"

// clang-format off
enum {
    MAIN = 1, GLOBAL_ID, SOURCE, WORDS, PUSHED,
    T_VOID, T_FUNCTION, T_BOOL, T_UINT, T_INT, T_FLOAT, T_UVEC3, T_TEXEL, T_IMAGE, T_WORDS, T_WORDS_BLOCK, T_PUSHED,
    T_ID_POINTER, T_IMAGE_POINTER, T_WORDS_POINTER, T_WORD_POINTER, T_PUSHED_POINTER,
    START, INSIDE, DONE, ID, X, Y, Z, SIZES, WIDTH, HEIGHT, SAMPLES, X_FITS, Y_FITS, FITS, LAYER, SAMPLE, PLACE, IMAGE,
    TEXEL, PLANE_ROW, ROW, ROW_START, INDEX, FIRST_WORD,
    NUMBERS,               /* the constants 0 to 4 */
    PER_CHANNEL = NUMBERS + 5, /* three for each */
    ID_BOUND = PER_CHANNEL + 3 * 4
};
// clang-format on

typedef struct fetch_variant {
    fetch_source source;
    numeric_class numeric;
    uint32_t channels;
} fetch_variant;

static uint32_t component_type(const fetch_variant *variant) {
    static const uint32_t types[] = {[NUMERIC_FLOAT] = T_FLOAT, [NUMERIC_SINT] = T_INT, [NUMERIC_UINT] = T_UINT};
    return types[variant->numeric];
}

static void write_interface(spirv_writer *w) {
    const uint32_t main_as_word = 'm' | 'a' << 8 | 'i' << 16 | 'n' << 24;
    SPIRV_EMIT(w, SpvOpCapability, SpvCapabilityShader);
    SPIRV_EMIT(w, SpvOpMemoryModel, SpvAddressingModelLogical, SpvMemoryModelGLSL450);
    SPIRV_EMIT(w, SpvOpEntryPoint, SpvExecutionModelGLCompute, MAIN, main_as_word, 0, GLOBAL_ID);
    SPIRV_EMIT(w, SpvOpExecutionMode, MAIN, SpvExecutionModeLocalSize, PROBE_FETCH_SIDE, PROBE_FETCH_SIDE, 1);
    SPIRV_EMIT(w, SpvOpDecorate, GLOBAL_ID, SpvDecorationBuiltIn, SpvBuiltInGlobalInvocationId);
    SPIRV_EMIT(w, SpvOpDecorate, SOURCE, SpvDecorationDescriptorSet, 0);
    SPIRV_EMIT(w, SpvOpDecorate, SOURCE, SpvDecorationBinding, 0);
    SPIRV_EMIT(w, SpvOpDecorate, WORDS, SpvDecorationDescriptorSet, 0);
    SPIRV_EMIT(w, SpvOpDecorate, WORDS, SpvDecorationBinding, 1);
    SPIRV_EMIT(w, SpvOpDecorate, T_WORDS, SpvDecorationArrayStride, 4);
    SPIRV_EMIT(w, SpvOpDecorate, T_WORDS_BLOCK, SpvDecorationBlock);
    SPIRV_EMIT(w, SpvOpMemberDecorate, T_WORDS_BLOCK, 0, SpvDecorationOffset, 0);
    SPIRV_EMIT(w, SpvOpDecorate, T_PUSHED, SpvDecorationBlock);
    for (uint32_t member = 0; member < 3; member++) {
        SPIRV_EMIT(w, SpvOpMemberDecorate, T_PUSHED, member, SpvDecorationOffset, 4 * member);
    }
}

static void write_globals(spirv_writer *w, const fetch_variant *variant) {
    uint32_t component = component_type(variant);
    bool volume = variant->source == FETCH_VOLUME;
    SPIRV_EMIT(w, SpvOpTypeVoid, T_VOID);
    SPIRV_EMIT(w, SpvOpTypeFunction, T_FUNCTION, T_VOID);
    SPIRV_EMIT(w, SpvOpTypeBool, T_BOOL);
    SPIRV_EMIT(w, SpvOpTypeInt, T_UINT, 32, false);
    SPIRV_EMIT(w, SpvOpTypeInt, T_INT, 32, true);
    SPIRV_EMIT(w, SpvOpTypeFloat, T_FLOAT, 32);
    SPIRV_EMIT(w, SpvOpTypeVector, T_UVEC3, T_UINT, 3);
    SPIRV_EMIT(w, SpvOpTypeVector, T_TEXEL, component, 4);
    SPIRV_EMIT(w, SpvOpTypeImage, T_IMAGE, component, volume ? SpvDim3D : SpvDim2D, 0, !volume,
               variant->source == FETCH_MULTISAMPLED_ARRAY, 1, SpvImageFormatUnknown);
    SPIRV_EMIT(w, SpvOpTypeRuntimeArray, T_WORDS, component);
    SPIRV_EMIT(w, SpvOpTypeStruct, T_WORDS_BLOCK, T_WORDS);
    SPIRV_EMIT(w, SpvOpTypeStruct, T_PUSHED, T_UINT, T_UINT, T_UINT);
    SPIRV_EMIT(w, SpvOpTypePointer, T_ID_POINTER, SpvStorageClassInput, T_UVEC3);
    SPIRV_EMIT(w, SpvOpTypePointer, T_IMAGE_POINTER, SpvStorageClassUniformConstant, T_IMAGE);
    SPIRV_EMIT(w, SpvOpTypePointer, T_WORDS_POINTER, SpvStorageClassStorageBuffer, T_WORDS_BLOCK);
    SPIRV_EMIT(w, SpvOpTypePointer, T_WORD_POINTER, SpvStorageClassStorageBuffer, component);
    SPIRV_EMIT(w, SpvOpTypePointer, T_PUSHED_POINTER, SpvStorageClassPushConstant, T_PUSHED);
    for (uint32_t number = 0; number <= 4; number++) {
        SPIRV_EMIT(w, SpvOpConstant, T_UINT, NUMBERS + number, number);
    }
    SPIRV_EMIT(w, SpvOpVariable, T_ID_POINTER, GLOBAL_ID, SpvStorageClassInput);
    SPIRV_EMIT(w, SpvOpVariable, T_IMAGE_POINTER, SOURCE, SpvStorageClassUniformConstant);
    SPIRV_EMIT(w, SpvOpVariable, T_WORDS_POINTER, WORDS, SpvStorageClassStorageBuffer);
    SPIRV_EMIT(w, SpvOpVariable, T_PUSHED_POINTER, PUSHED, SpvStorageClassPushConstant);
}

static void write_fetch(spirv_writer *w, const fetch_variant *variant) {
    bool multisampled = variant->source == FETCH_MULTISAMPLED_ARRAY;
    SPIRV_EMIT(w, SpvOpUDiv, T_UINT, LAYER, Z, SAMPLES);
    SPIRV_EMIT(w, SpvOpUMod, T_UINT, SAMPLE, Z, SAMPLES);
    SPIRV_EMIT(w, SpvOpCompositeConstruct, T_UVEC3, PLACE, X, Y, LAYER);
    SPIRV_EMIT(w, SpvOpLoad, T_IMAGE, IMAGE, SOURCE);
    SPIRV_EMIT(w, SpvOpImageFetch, T_TEXEL, TEXEL, IMAGE, PLACE,
               multisampled ? SpvImageOperandsSampleMask : SpvImageOperandsLodMask, multisampled ? SAMPLE : NUMBERS);
    SPIRV_EMIT(w, SpvOpIMul, T_UINT, PLANE_ROW, Z, HEIGHT);
    SPIRV_EMIT(w, SpvOpIAdd, T_UINT, ROW, PLANE_ROW, Y);
    SPIRV_EMIT(w, SpvOpIMul, T_UINT, ROW_START, ROW, WIDTH);
    SPIRV_EMIT(w, SpvOpIAdd, T_UINT, INDEX, ROW_START, X);
    SPIRV_EMIT(w, SpvOpIMul, T_UINT, FIRST_WORD, INDEX, NUMBERS + variant->channels);
    for (uint32_t channel = 0; channel < variant->channels; channel++) {
        uint32_t word = PER_CHANNEL + 3 * channel, pointer = word + 1, component = word + 2;
        SPIRV_EMIT(w, SpvOpIAdd, T_UINT, word, FIRST_WORD, NUMBERS + channel);
        SPIRV_EMIT(w, SpvOpAccessChain, T_WORD_POINTER, pointer, WORDS, NUMBERS, word);
        SPIRV_EMIT(w, SpvOpCompositeExtract, component_type(variant), component, TEXEL, channel);
        SPIRV_EMIT(w, SpvOpStore, pointer, component);
    }
}

static void write_main(spirv_writer *w, const fetch_variant *variant) {
    SPIRV_EMIT(w, SpvOpFunction, T_VOID, MAIN, SpvFunctionControlMaskNone, T_FUNCTION);
    SPIRV_EMIT(w, SpvOpLabel, START);
    SPIRV_EMIT(w, SpvOpLoad, T_UVEC3, ID, GLOBAL_ID);
    SPIRV_EMIT(w, SpvOpLoad, T_PUSHED, SIZES, PUSHED);
    for (uint32_t i = 0; i < 3; i++) {
        SPIRV_EMIT(w, SpvOpCompositeExtract, T_UINT, X + i, ID, i);
        SPIRV_EMIT(w, SpvOpCompositeExtract, T_UINT, WIDTH + i, SIZES, i);
    }
    SPIRV_EMIT(w, SpvOpULessThan, T_BOOL, X_FITS, X, WIDTH);
    SPIRV_EMIT(w, SpvOpULessThan, T_BOOL, Y_FITS, Y, HEIGHT);
    SPIRV_EMIT(w, SpvOpLogicalAnd, T_BOOL, FITS, X_FITS, Y_FITS);
    SPIRV_EMIT(w, SpvOpSelectionMerge, DONE, SpvSelectionControlMaskNone);
    SPIRV_EMIT(w, SpvOpBranchConditional, FITS, INSIDE, DONE);
    SPIRV_EMIT(w, SpvOpLabel, INSIDE);
    write_fetch(w, variant);
    SPIRV_EMIT(w, SpvOpBranch, DONE);
    SPIRV_EMIT(w, SpvOpLabel, DONE);
    spirv_emit(w, SpvOpReturn, NULL, 0);
    spirv_emit(w, SpvOpFunctionEnd, NULL, 0);
}

static tuff_result make_module(tuff_device *device, const fetch_variant *variant, VkShaderModule *module,
                               tuff_error *error) {
    const uint32_t header[SPIRV_HEADER_WORDS] = {SpvMagicNumber, 0x10300, 0, ID_BOUND, 0};
    spirv_writer writer = {.allocator = &device->allocator};
    spirv_append(&writer, header, COUNT_OF(header));
    write_interface(&writer);
    write_globals(&writer, variant);
    write_main(&writer, variant);
    if (writer.failed) {
        ARRAY_RELEASE(&device->allocator, &writer.words);
        return FAIL_MEMORY(error);
    }
    const VkShaderModuleCreateInfo info = {.sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
                                           .codeSize = writer.words.count * sizeof(uint32_t),
                                           .pCode = writer.words.items};
    VkResult result = device->vk.CreateShaderModule(device->handle, &info, NULL, module);
    ARRAY_RELEASE(&device->allocator, &writer.words);
    return check_vulkan(error, result, "vkCreateShaderModule");
}

static tuff_result make_layouts(fetcher *fetcher, tuff_device *device, tuff_error *error) {
    const VkDescriptorSetLayoutBinding bindings[] = {
        {0, VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, 1, VK_SHADER_STAGE_COMPUTE_BIT, NULL},
        {1, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, VK_SHADER_STAGE_COMPUTE_BIT, NULL}};
    const VkDescriptorSetLayoutCreateInfo set_info = {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                                                      .bindingCount = COUNT_OF(bindings),
                                                      .pBindings = bindings};
    if (!fetcher->set_layout) {
        VkDescriptorSetLayout made;
        TRY(check_vulkan(error, device->vk.CreateDescriptorSetLayout(device->handle, &set_info, NULL, &made),
                         "vkCreateDescriptorSetLayout"));
        fetcher->set_layout = made;
    }
    const VkPushConstantRange push = {.stageFlags = VK_SHADER_STAGE_COMPUTE_BIT, .size = 3 * sizeof(uint32_t)};
    const VkPipelineLayoutCreateInfo info = {.sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
                                             .setLayoutCount = 1,
                                             .pSetLayouts = &fetcher->set_layout,
                                             .pushConstantRangeCount = 1,
                                             .pPushConstantRanges = &push};
    if (!fetcher->layout) {
        VkPipelineLayout made;
        TRY(check_vulkan(error, device->vk.CreatePipelineLayout(device->handle, &info, NULL, &made),
                         "vkCreatePipelineLayout"));
        fetcher->layout = made;
    }
    return TUFF_OK;
}

static tuff_result get_pipeline(fetcher *fetcher, tuff_device *device, const fetch_variant *variant,
                                VkPipeline *pipeline, tuff_error *error) {
    VkPipeline *kept = &fetcher->pipelines[variant->source][variant->numeric][variant->channels - 1];
    *pipeline = *kept;
    if (*kept) {
        return TUFF_OK;
    }
    TRY(make_layouts(fetcher, device, error));
    VkComputePipelineCreateInfo info = {.sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
                                        .stage = {.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
                                                  .stage = VK_SHADER_STAGE_COMPUTE_BIT,
                                                  .pName = "main"},
                                        .layout = fetcher->layout};
    TRY(make_module(device, variant, &info.stage.module, error));
    VkResult result = device->vk.CreateComputePipelines(device->handle, VK_NULL_HANDLE, 1, &info, NULL, pipeline);
    device->vk.DestroyShaderModule(device->handle, info.stage.module, NULL);
    TRY(check_vulkan(error, result, "vkCreateComputePipelines"));
    *kept = *pipeline;
    return TUFF_OK;
}

static tuff_result make_set(const fetcher *fetcher, tuff_device *device, VkImageView view, probe_copy *copy,
                            VkDescriptorPool *pool, tuff_error *error) {
    const VkDescriptorPoolSize sizes[] = {{VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, 1},
                                          {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1}};
    const VkDescriptorPoolCreateInfo pool_info = {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
                                                  .maxSets = 1,
                                                  .poolSizeCount = COUNT_OF(sizes),
                                                  .pPoolSizes = sizes};
    VkDescriptorSetAllocateInfo set_info = {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
                                            .descriptorSetCount = 1,
                                            .pSetLayouts = &fetcher->set_layout};
    TRY(check_vulkan(error, device->vk.CreateDescriptorPool(device->handle, &pool_info, NULL, &set_info.descriptorPool),
                     "vkCreateDescriptorPool"));
    *pool = set_info.descriptorPool;
    TRY(check_vulkan(error, device->vk.AllocateDescriptorSets(device->handle, &set_info, &copy->set),
                     "vkAllocateDescriptorSets"));
    const VkDescriptorImageInfo source = {.imageView = view, .imageLayout = VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL};
    const VkDescriptorBufferInfo destination = {copy->destination, copy->destination_offset, copy->size};
    VkWriteDescriptorSet writes[2] = {{.pImageInfo = &source}, {.pBufferInfo = &destination}};
    for (uint32_t i = 0; i < COUNT_OF(writes); i++) {
        writes[i].sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET;
        writes[i].dstSet = copy->set;
        writes[i].dstBinding = i;
        writes[i].descriptorCount = 1;
        writes[i].descriptorType = sizes[i].type;
    }
    device->vk.UpdateDescriptorSets(device->handle, COUNT_OF(writes), writes, 0, NULL);
    return TUFF_OK;
}

tuff_result fetcher_prepare(fetcher *fetcher, tuff_device *device, resource *image, const texel_layout *texels,
                            probe_copy *copy, VkDescriptorPool *pool, tuff_error *error) {
    static const numeric_class numerics[] = {
        [TEXEL_FLOAT] = NUMERIC_FLOAT, [TEXEL_SINT] = NUMERIC_SINT, [TEXEL_UINT] = NUMERIC_UINT};
    const image_shape *shape = image->value.shape;
    fetch_variant variant = {.source = shape->samples > 1 ? FETCH_MULTISAMPLED_ARRAY : FETCH_ARRAY,
                             .numeric = numerics[texels->kind],
                             .channels = texels->channel_count};
    VkImageViewType type = VK_IMAGE_VIEW_TYPE_2D_ARRAY;
    if (shape->type == TUFF_IMAGE_3D) {
        variant.source = FETCH_VOLUME;
        type = VK_IMAGE_VIEW_TYPE_3D;
    }
    const image_part part = {.mip = copy->layers.mipLevel,
                             .mip_count = 1,
                             .layer = copy->layers.baseArrayLayer,
                             .layer_count = copy->layers.layerCount,
                             .aspects = copy->layers.aspectMask};
    VkImageView view;
    *pool = VK_NULL_HANDLE;
    TRY(image_get_view(device, image, part_pack(&part), type, VK_IMAGE_USAGE_SAMPLED_BIT, &view, error));
    TRY(get_pipeline(fetcher, device, &variant, &copy->pipeline, error));
    copy->op = PROBE_FETCH;
    copy->pipeline_layout = fetcher->layout;
    copy->samples = shape->samples;
    copy->extent.depth *= copy->layers.layerCount * shape->samples;
    return make_set(fetcher, device, view, copy, pool, error);
}

void fetcher_release(fetcher *fetcher, tuff_device *device) {
    for (uint32_t source = 0; source < FETCH_SOURCES; source++) {
        for (uint32_t numeric = 0; numeric < COUNT_OF(fetcher->pipelines[0]); numeric++) {
            for (uint32_t i = 0; i < COUNT_OF(fetcher->pipelines[0][0]); i++) {
                device->vk.DestroyPipeline(device->handle, fetcher->pipelines[source][numeric][i], NULL);
            }
        }
    }
    device->vk.DestroyPipelineLayout(device->handle, fetcher->layout, NULL);
    device->vk.DestroyDescriptorSetLayout(device->handle, fetcher->set_layout, NULL);
}
