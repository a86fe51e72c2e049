/* Descriptor sets: found in the cache by a key that is cheap to make, and checked in full only when they are written.
 */
#include "device/accel.h"
#include "execute/translator.h"

/* With robust access, a buffer may be smaller than its block. */
static uint64_t least_size(const translator *translator, const program_binding *binding) {
    return translator->device->info.vulkan_features.robustBufferAccess ? 0 : binding->block_size;
}

static NOINLINE tuff_result fail_buffer(translator *translator, const program_binding *binding, const operand *buffer,
                                        uint64_t alignment) {
    byte_range range;
    TRY(locate_buffer(buffer, binding->label, alignment, least_size(translator, binding), &range, &translator->error));
    return FAIL(&translator->error, TUFF_ERROR_LIMIT,
                "%s is %llu bytes of buffer \"%s\", and the device can bind %u; bind a part with tuff_range()",
                binding->label, (unsigned long long)range.size, buffer->value->name,
                device_limits(translator->device)->maxStorageBufferRange);
}

static ALWAYS_INLINE tuff_result key_buffer(translator *translator, const program_binding *binding,
                                            const operand *buffer, descriptor_key *key, uint32_t **offsets) {
    const VkPhysicalDeviceLimits *limits = device_limits(translator->device);
    const value *whole = buffer->value;
    bool uniform = binding->kind == BINDING_UNIFORM_BUFFER;
    uint64_t alignment = uniform ? limits->minUniformBufferOffsetAlignment : limits->minStorageBufferOffsetAlignment;
    // The planner has checked the bounds of every buffer but bound bytes, which are in bounds by making.
    uint64_t size = buffer->part[1] ? buffer->part[1] : whole->size - buffer->part[0];
    uint64_t range = uniform ? MIN(size, align_up(MAX(binding->block_size, 1), 16)) : size;
    if (UNLIKELY((buffer->part[0] & (alignment - 1)) ||
                 (size < binding->block_size && least_size(translator, binding)) ||
                 range > limits->maxStorageBufferRange)) {
        return fail_buffer(translator, binding, buffer, alignment);
    }
    uint64_t offset = whole->offset + buffer->part[0];
    if (binding->dynamic) {
        *(*offsets)++ = (uint32_t)(offset & DYNAMIC_OFFSET_MASK);
        offset &= ~DYNAMIC_OFFSET_MASK;
    }
    *key = (descriptor_key){{whole->backing->object.uid, offset, range, 0}};
    return TUFF_OK;
}

/* What a program asks of an image or of texels, beyond what the set's layout says. */
static ALWAYS_INLINE uint64_t demands(const program_binding *binding) {
    return (uint64_t)binding->format << 32 | (uint64_t)binding->view_type << 16 | (uint64_t)binding->numeric << 12 |
           (uint64_t)binding->multisampled << 8;
}

static ALWAYS_INLINE void key_other(const translator *translator, const program_binding *binding,
                                    const descriptor *from, descriptor_key *key) {
    const value *bound = from->operand.value;
    if (LIKELY(binding->kind >= BINDING_COMBINED_IMAGE && binding->kind <= BINDING_INPUT_ATTACHMENT)) {
        VkImageLayout usual =
            binding->kind == BINDING_STORAGE_IMAGE ? VK_IMAGE_LAYOUT_GENERAL : VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL;
        uint64_t with = binding->kind == BINDING_COMBINED_IMAGE && from->sampler ? from->sampler->object.uid : 0;
        *key = (descriptor_key){{bound->backing->object.uid, from->operand.part[0], with,
                                 demands(binding) | (uint8_t)translator_layout(translator, bound, usual)}};
    } else if (binding->kind == BINDING_SAMPLER) {
        *key = (descriptor_key){{from->sampler->object.uid}};
    } else {
        uint64_t size = from->operand.part[1] ? from->operand.part[1] : bound->size - from->operand.part[0];
        uint64_t kind = hash_word(demands(binding), from->texel_format);
        *key = (descriptor_key){{bound->backing->object.uid, bound->offset + from->operand.part[0], size, kind}};
    }
}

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

/* Pushes the descriptors, or writes them to a set of the cache. */
static NOINLINE tuff_result write_set(translator *translator, const set_command *command, uint64_t hash,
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

static NOINLINE bool make_room(translator *translator, uint32_t count) {
    const tuff_allocator *allocator = &translator->device->allocator;
    return ARRAY_RESERVE(allocator, &translator->offsets, count) && ARRAY_RESERVE(allocator, &translator->keys, count);
}

tuff_result translate_set(translator *translator, const set_command *command) {
    const program *program = translator->program;
    uint32_t index = command->head.detail % TUFF_MAX_SETS;
    const program_set *set = &program->sets[index];
    const set_layout *layout = set->layout;
    if (UNLIKELY(layout->descriptor_count > MIN(translator->keys.capacity, translator->offsets.capacity)) &&
        !make_room(translator, layout->descriptor_count)) {
        return FAIL_MEMORY(&translator->error);
    }
    descriptor_key *key = translator->keys.items;
    uint32_t *offsets = translator->offsets.items;
    const descriptor *from = command->descriptors;
    uint64_t hash = 0;
    for (const program_binding *binding = set->bindings, *end = binding + set->binding_count; binding != end;
         binding++) {
        for (const descriptor *last = from + binding->count; from != last; from++, key++) {
            if (binding->kind <= BINDING_STORAGE_BUFFER) {
                TRY(key_buffer(translator, binding, &from->operand, key, &offsets));
            } else {
                key_other(translator, binding, from, key);
            }
            hash = hash_word(hash, key->words[0] + key->words[1] * 0x9FB21C651E98DF25ull +
                                       key->words[2] * 0xC2B2AE3D27D4EB4Full + key->words[3]);
        }
    }
    const cached_set *found =
        layout->push ? NULL : set_cache_find(&translator->cache, layout, hash, translator->keys.items);
    VkDescriptorSet handle = found ? found->handle : VK_NULL_HANDLE;
    if (UNLIKELY(!found)) {
        TRY(write_set(translator, command, hash, &handle));
    }
    translator->noted_sets[command->head.detail / TUFF_MAX_SETS] = handle;
    if (handle && (layout->dynamic_count || translator->sets->sets[index] != handle)) {
        translator->sets->sets[index] = handle;
        translator->vk->CmdBindDescriptorSets(translator->commands, program->bind_point, program->layout, index, 1,
                                              &translator->sets->sets[index], layout->dynamic_count,
                                              translator->offsets.items);
    }
    return TUFF_OK;
}
