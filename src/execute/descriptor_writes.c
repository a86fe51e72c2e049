/* Descriptors that the cache does not have: each is checked in full against its binding, then written or pushed. */
#include "device/accel.h"
#include "execute/translator.h"

static tuff_result check_format(translator *translator, const program_binding *binding, VkFormat format, bool stencil,
                                VkFormatFeatureFlags2 features) {
    static const char *const classes[] = {"floats", "signed integers", "unsigned integers"};
    uint32_t numeric = stencil ? NUMERIC_UINT : format_find(format)->numeric;
    if (numeric != binding->numeric) {
        return FAIL(&translator->error, TUFF_ERROR_FORMAT, "its format %s holds %s, and the shader expects %s",
                    format_name(format), classes[numeric], classes[binding->numeric]);
    }
    if (binding->format && binding->format != format) {
        return FAIL(
            &translator->error, TUFF_ERROR_FORMAT,
            "its format is %s, and the shader's layout qualifier says %s; make them agree, or use tuff_view_as()",
            format_name(format), format_name(binding->format));
    }
    VkFormatFeatureFlags2 needed =
        (binding->access & TUFF_ACCESS_SHADER_READ ? VK_FORMAT_FEATURE_2_STORAGE_READ_WITHOUT_FORMAT_BIT : 0) |
        (binding->access & TUFF_ACCESS_SHADER_WRITE ? VK_FORMAT_FEATURE_2_STORAGE_WRITE_WITHOUT_FORMAT_BIT : 0);
    if (!binding->format && (features & needed) != needed) {
        return FAIL(&translator->error, TUFF_ERROR_FORMAT,
                    "the device cannot use its format %s for storage unless the shader has a layout qualifier for it",
                    format_name(format));
    }
    return TUFF_OK;
}

static tuff_result describe_image(translator *translator, const program_binding *binding, const descriptor *from,
                                  const descriptor_key *key, VkDescriptorImageInfo *info) {
    tuff_device *device = translator->device;
    const value *image = from->operand.value;
    image_part part;
    TRY(resolve_part(&from->operand, "it", &part, &translator->error));
    if (binding->multisampled != (image->shape->samples > 1)) {
        return FAIL(&translator->error, TUFF_ERROR_FORMAT, "it has %u samples, and the shader expects %s",
                    image->shape->samples, binding->multisampled ? "a multisampled image" : "one; resolve it first");
    }
    *info = (VkDescriptorImageInfo){.imageLayout = (VkImageLayout)(uint8_t)key->words[3]};
    VkImageUsageFlagBits usage =
        binding->kind == BINDING_STORAGE_IMAGE ? VK_IMAGE_USAGE_STORAGE_BIT : VK_IMAGE_USAGE_SAMPLED_BIT;
    TRY(image_get_view(device, image->backing, from->operand.part[0], binding->view_type, usage, &info->imageView,
                       &translator->error));
    VkFormatFeatureFlags2 features = device_format_features(device, part.format)->optimalTilingFeatures;
    bool stencil = part.aspects == VK_IMAGE_ASPECT_STENCIL_BIT,
         filterable = (features & VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_LINEAR_BIT) && !stencil;
    TRY(check_format(translator, binding, part.format, stencil, features));
    if (binding->kind != BINDING_COMBINED_IMAGE) {
        return TUFF_OK;
    }
    sampler *with = from->sampler;
    if (!with) {
        TRY(sampler_get_common(device, filterable ? VK_FILTER_LINEAR : VK_FILTER_NEAREST,
                               VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE, &with, &translator->error));
    }
    if (with->compare ? !(features & VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_DEPTH_COMPARISON_BIT)
                      : with->linear && !filterable) {
        return FAIL(&translator->error, TUFF_ERROR_FORMAT, "its format %s cannot be %s; use another sampler",
                    format_name(part.format), with->compare ? "compared" : "filtered linearly");
    }
    info->sampler = with->handle;
    return TUFF_OK;
}

static tuff_result describe_buffer(translator *translator, const program_binding *binding, const descriptor *from,
                                   const descriptor_key *key, void *info) {
    resource *buffer = from->operand.value->backing;
    if (binding->kind >= BINDING_UNIFORM_TEXELS) {
        VkFormat format = (VkFormat)from->texel_format;
        TRY(buffer_get_view(translator->device, buffer, key->words[1], key->words[2], format,
                            binding->kind == BINDING_STORAGE_TEXELS, info, &translator->error));
        return check_format(translator, binding, format, false,
                            device_format_features(translator->device, format)->bufferFeatures);
    }
    bool uniform = binding->kind == BINDING_UNIFORM_BUFFER;
    if (!(buffer->usage & (uniform ? VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT : VK_BUFFER_USAGE_STORAGE_BUFFER_BIT))) {
        return FAIL(&translator->error, TUFF_ERROR_FORMAT, "it was made without the usage of a %s buffer",
                    uniform ? "uniform" : "storage");
    }
    *(VkDescriptorBufferInfo *)info =
        (VkDescriptorBufferInfo){.buffer = buffer->buffer, .offset = key->words[1], .range = key->words[2]};
    return TUFF_OK;
}

static tuff_result describe_binding(translator *translator, const program_binding *binding, const descriptor *from,
                                    const descriptor_key *keys, descriptor_info *infos, VkWriteDescriptorSet *write) {
    *write = (VkWriteDescriptorSet){.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                    .dstBinding = binding->binding,
                                    .descriptorCount = binding->count,
                                    .descriptorType = binding->type};
    for (uint32_t i = 0; i < binding->count && binding->kind != BINDING_ACCEL; i++) {
        tuff_result result = TUFF_OK;
        if (binding->kind <= BINDING_STORAGE_BUFFER) {
            write->pBufferInfo = &infos->buffer;
            result = describe_buffer(translator, binding, &from[i], &keys[i], (VkDescriptorBufferInfo *)infos + i);
        } else if (binding->kind <= BINDING_STORAGE_TEXELS) {
            write->pTexelBufferView = &infos->texels;
            result = describe_buffer(translator, binding, &from[i], &keys[i], (VkBufferView *)infos + i);
        } else if (binding->kind == BINDING_SAMPLER) {
            write->pImageInfo = &infos->image;
            ((VkDescriptorImageInfo *)infos)[i] = (VkDescriptorImageInfo){.sampler = from[i].sampler->handle};
        } else {
            write->pImageInfo = &infos->image;
            result = describe_image(translator, binding, &from[i], &keys[i], (VkDescriptorImageInfo *)infos + i);
        }
        if (result != TUFF_OK) {
            error_prefix(&translator->error, "%s is %s \"%s\": ", binding->label, value_noun(from[i].operand.value),
                         from[i].operand.value->name);
            return result;
        }
    }
    return TUFF_OK;
}

static void describe_structures(const program_binding *binding, const descriptor *from, descriptor_info *infos,
                                VkWriteDescriptorSetAccelerationStructureKHR *list, VkWriteDescriptorSet *write) {
    VkAccelerationStructureKHR *handles = (void *)infos;
    for (uint32_t i = 0; i < binding->count; i++) {
        handles[i] = accel_of(from[i].operand.value)->handle;
    }
    *list = (VkWriteDescriptorSetAccelerationStructureKHR){
        .sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET_ACCELERATION_STRUCTURE_KHR,
        .accelerationStructureCount = binding->count,
        .pAccelerationStructures = handles};
    write->pNext = list;
}

tuff_result translate_new_set(translator *translator, const set_command *command, uint64_t hash,
                              VkDescriptorSet *handle) {
    const program *program = translator->program;
    const program_set *set = &program->sets[command->head.detail % TUFF_MAX_SETS];
    VkWriteDescriptorSetAccelerationStructureKHR *lists;
    VkWriteDescriptorSet *writes =
        translator_scratch(translator, set->binding_count * (sizeof *writes + sizeof *lists) +
                                           set->layout->descriptor_count * sizeof(descriptor_info));
    if (!writes) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    lists = (void *)(writes + set->binding_count);
    descriptor_info *infos = (void *)(lists + set->binding_count);
    for (uint32_t i = 0, first = 0; i < set->binding_count; first += set->bindings[i++].count) {
        TRY(describe_binding(translator, &set->bindings[i], command->descriptors + first,
                             translator->keys.items + first, infos + first, &writes[i]));
        if (UNLIKELY(set->bindings[i].kind == BINDING_ACCEL)) {
            describe_structures(&set->bindings[i], command->descriptors + first, infos + first, &lists[i], &writes[i]);
        }
    }
    if (set->layout->push) {
        translator->vk->CmdPushDescriptorSetKHR(translator->commands, program->bind_point, program->layout,
                                                command->head.detail % TUFF_MAX_SETS, set->binding_count, writes);
        return TUFF_OK;
    }
    TRY(set_cache_add(&translator->cache, set->layout, hash, translator->keys.items, handle, &translator->error));
    for (uint32_t i = 0; i < set->binding_count; i++) {
        writes[i].dstSet = *handle;
    }
    translator->vk->UpdateDescriptorSets(translator->device->handle, set->binding_count, writes, 0, NULL);
    return TUFF_OK;
}
