/* Descriptors that the cache does not have: each is checked in full against its binding, then written or pushed. */
#include "device/resources/accel.h"
#include "execute/translator.h"

static numeric_class numeric_of(VkFormat format, bool stencil) {
    return stencil ? NUMERIC_UINT : (numeric_class)format_find(format)->numeric;
}

static tuff_result check_format(translator *translator, const program_binding *binding, VkFormat format, bool stencil,
                                VkFormatFeatureFlags2 features) {
    numeric_class numeric = numeric_of(format, stencil);
    bool expects_64 = binding->image_uses & IMAGE_USE_64_BIT;
    if (numeric != binding->numeric || format_is_64_bit(format) != expects_64) {
        return FAIL(&translator->error, TUFF_ERROR_FORMAT, "its format %s holds %s%s, and the shader expects %s%s",
                    format_name(format), format_is_64_bit(format) ? "64-bit " : "", numeric_name(numeric),
                    expects_64 ? "64-bit " : "", numeric_name(binding->numeric));
    }
    VkFormatFeatureFlags2 atomics = binding->kind == BINDING_STORAGE_TEXELS
                                        ? VK_FORMAT_FEATURE_2_STORAGE_TEXEL_BUFFER_ATOMIC_BIT
                                        : VK_FORMAT_FEATURE_2_STORAGE_IMAGE_ATOMIC_BIT;
    if ((binding->image_uses & IMAGE_USE_ATOMIC) && !(features & atomics)) {
        return FAIL(&translator->error, TUFF_ERROR_FORMAT,
                    "the device has no atomic operations on its format %s; use R32_UINT or R32_SINT",
                    format_name(format));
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

/* An array that the shader both compares and samples may mix its samplers. */
static tuff_result check_sampler_use(const program_binding *binding, const sampler *with, tuff_error *error) {
    uint32_t sampling = binding->image_uses & (IMAGE_USE_SAMPLED | IMAGE_USE_COMPARED);
    if (sampling == (with->compare ? IMAGE_USE_SAMPLED : IMAGE_USE_COMPARED)) {
        return FAIL(
            error, TUFF_ERROR_BINDING,
            with->compare
                ? "its sampler has `compare_enable`, and the shader gives no depth reference; use another sampler"
                : "the shader compares depths, which needs a sampler with `compare_enable`; bind one");
    }
    if (with->unnormalized && (binding->image_uses & IMAGE_USE_NORMALIZED)) {
        return FAIL(error, TUFF_ERROR_BINDING,
                    "its sampler is `unnormalized`, so the shader must state the level, as textureLod() does, with no "
                    "offset or projection");
    }
    return TUFF_OK;
}

static bool is_filterable(const image_part *part, VkFormatFeatureFlags2 features) {
    return (features & VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_LINEAR_BIT) &&
           part->aspects != VK_IMAGE_ASPECT_STENCIL_BIT;
}

static tuff_result check_filter(const tuff_device *device, const sampler *with, const image_part *part,
                                VkFormatFeatureFlags2 features, tuff_error *error) {
    bool can_filter = with->min_max ? (features & VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_MINMAX_BIT) != 0
                                    : with->compare || is_filterable(part, features);
    if (with->linear && !can_filter) {
        return FAIL(error, TUFF_ERROR_FORMAT, "its format %s cannot be filtered %s; use another sampler",
                    format_name(part->format), with->min_max ? "by minimum or maximum" : "linearly");
    }
    VkComponentSwizzle red = part_swizzle(part).r;
    if (with->min_max && red != VK_COMPONENT_SWIZZLE_IDENTITY && red != VK_COMPONENT_SWIZZLE_R &&
        !device->properties.v12.filterMinmaxImageComponentMapping) {
        return FAIL(error, TUFF_ERROR_UNSUPPORTED,
                    "the device cannot take the minimum or maximum of a swizzled red channel; swizzle in the shader");
    }
    return TUFF_OK;
}

static tuff_result check_border(const sampler *with, const image_part *part, numeric_class numeric, tuff_error *error) {
    bool integer = with->border == VK_BORDER_COLOR_INT_TRANSPARENT_BLACK ||
                   with->border == VK_BORDER_COLOR_INT_OPAQUE_BLACK || with->border == VK_BORDER_COLOR_INT_OPAQUE_WHITE;
    if (integer != (numeric != NUMERIC_FLOAT)) {
        return FAIL(error, TUFF_ERROR_FORMAT, "it holds %s, so its sampler needs a VK_BORDER_COLOR_%s_ `border`",
                    numeric_name(numeric), integer ? "FLOAT" : "INT");
    }
    if (part->swizzle &&
        (with->border == VK_BORDER_COLOR_FLOAT_OPAQUE_BLACK || with->border == VK_BORDER_COLOR_INT_OPAQUE_BLACK)) {
        return FAIL(error, TUFF_ERROR_BINDING, "a swizzled image cannot have an opaque black `border`; choose another");
    }
    return TUFF_OK;
}

static tuff_result check_unnormalized(const program_binding *binding, const image_part *part, tuff_error *error) {
    if (binding->view_type != VK_IMAGE_VIEW_TYPE_1D && binding->view_type != VK_IMAGE_VIEW_TYPE_2D) {
        return FAIL(error, TUFF_ERROR_BINDING,
                    "an `unnormalized` sampler cannot sample an array, a cube or a 3D image");
    }
    if (part->mip_count > 1) {
        return FAIL(error, TUFF_ERROR_BINDING,
                    "an `unnormalized` sampler needs one mip, and it has %u; choose one with tuff_mip()",
                    part->mip_count);
    }
    return TUFF_OK;
}

/* Gives the sampler of a combined binding: the one that is bound, or else a default that suits the format. */
static tuff_result choose_sampler(translator *translator, const program_binding *binding, sampler *with,
                                  const image_part *part, VkFormatFeatureFlags2 features, VkSampler *handle) {
    tuff_error *error = &translator->error;
    if (!with) {
        TRY(sampler_get_common(translator->device, is_filterable(part, features) ? VK_FILTER_LINEAR : VK_FILTER_NEAREST,
                               VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE, &with, error));
    }
    TRY(check_sampler_use(binding, with, error));
    TRY(check_filter(translator->device, with, part, features, error));
    if (with->has_border) {
        TRY(check_border(with, part, binding->numeric, error));
    }
    if (with->unnormalized) {
        TRY(check_unnormalized(binding, part, error));
    }
    *handle = with->handle;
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
    if (binding->type == VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT) {
        usage = VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT;
        info->imageLayout = LOCAL_READ_LAYOUT;
    }
    TRY(image_get_view(device, image->backing, from->operand.part[0], binding->view_type, usage, &info->imageView,
                       &translator->error));
    VkFormatFeatureFlags2 features = device_format_features(device, part.format)->optimalTilingFeatures;
    TRY(check_format(translator, binding, part.format, part.aspects == VK_IMAGE_ASPECT_STENCIL_BIT, features));
    bool combined = binding->kind == BINDING_COMBINED_IMAGE;
    bool compared = combined ? from->sampler && from->sampler->compare
                             : (binding->image_uses & (IMAGE_USE_SAMPLED | IMAGE_USE_COMPARED)) == IMAGE_USE_COMPARED;
    if (compared && !(features & VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_DEPTH_COMPARISON_BIT)) {
        return FAIL(&translator->error, TUFF_ERROR_FORMAT, "its format %s cannot be compared; use a depth format",
                    format_name(part.format));
    }
    if (combined) {
        return choose_sampler(translator, binding, from->sampler, &part, features, &info->sampler);
    }
    return TUFF_OK;
}

static tuff_result describe_buffer(translator *translator, const program_binding *binding, const descriptor *from,
                                   const descriptor_key *key, void *info) {
    resource *buffer = from->operand.value->backing;
    if (binding->kind >= BINDING_UNIFORM_TEXELS) {
        VkFormat format = (VkFormat)from->texel_format;
        VkFormatFeatureFlags2 features = device_format_features(translator->device, format)->bufferFeatures;
        if (features) {
            TRY(check_format(translator, binding, format, false, features));
        }
        return buffer_get_view(translator->device, buffer, key->words[1], key->words[2], format,
                               binding->kind == BINDING_STORAGE_TEXELS, info, &translator->error);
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

/* `bound` is null for a sampler. */
static void name_descriptor(tuff_error *error, const program_binding *binding, const value *bound) {
    if (bound) {
        error_prefix(error, "%s is %s \"%s\": ", binding->label, value_noun(bound), bound->name);
    } else {
        error_prefix(error, "%s: ", binding->label);
    }
}

static tuff_result describe_by_kind(translator *translator, const program_binding *binding, const descriptor *from,
                                    const descriptor_key *key, void *info) {
    if (binding->kind <= BINDING_STORAGE_TEXELS) {
        return describe_buffer(translator, binding, from, key, info);
    }
    if (binding->kind == BINDING_SAMPLER) {
        *(VkDescriptorImageInfo *)info = (VkDescriptorImageInfo){.sampler = from->sampler->handle};
        return check_sampler_use(binding, from->sampler, &translator->error);
    }
    if (binding->kind == BINDING_ACCEL) {
        *(VkAccelerationStructureKHR *)info = accel_of(from->operand.value)->handle;
        return TUFF_OK;
    }
    return describe_image(translator, binding, from, key, info);
}

tuff_result describe_descriptor(translator *translator, const program_binding *binding, const descriptor *from,
                                const descriptor_key *key, void *info) {
    tuff_result result = describe_by_kind(translator, binding, from, key, info);
    if (result != TUFF_OK) {
        name_descriptor(&translator->error, binding, from->operand.value);
    }
    return result;
}

size_t descriptor_info_size(const program_binding *binding) {
    if (binding->kind <= BINDING_STORAGE_BUFFER) {
        return sizeof(VkDescriptorBufferInfo);
    }
    bool is_handle = binding->kind <= BINDING_STORAGE_TEXELS || binding->kind == BINDING_ACCEL;
    return is_handle ? sizeof(uint64_t) : sizeof(VkDescriptorImageInfo);
}

void describe_write(const program_binding *binding, const void *infos, uint32_t count, const set_write *to) {
    *to->write = (VkWriteDescriptorSet){.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                        .dstBinding = binding->binding,
                                        .descriptorCount = count,
                                        .descriptorType = binding->type};
    if (binding->kind <= BINDING_STORAGE_BUFFER) {
        to->write->pBufferInfo = infos;
    } else if (binding->kind <= BINDING_STORAGE_TEXELS) {
        to->write->pTexelBufferView = infos;
    } else if (binding->kind == BINDING_ACCEL) {
        *to->structures = (VkWriteDescriptorSetAccelerationStructureKHR){
            .sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET_ACCELERATION_STRUCTURE_KHR,
            .accelerationStructureCount = count,
            .pAccelerationStructures = infos};
        to->write->pNext = to->structures;
    } else {
        to->write->pImageInfo = infos;
    }
}

descriptor_info *translator_write_room(translator *translator, uint32_t write_count, size_t info_count,
                                       set_write *first) {
    first->write = translator_scratch(translator, write_count * (sizeof *first->write + sizeof *first->structures) +
                                                      info_count * sizeof(descriptor_info));
    if (!first->write) {
        return NULL;
    }
    first->structures = (void *)(first->write + write_count);
    return (void *)(first->structures + write_count);
}

tuff_result translate_writes(translator *translator, uint32_t index, const set_contents *contents,
                             VkWriteDescriptorSet *writes, uint32_t count, VkDescriptorSet *handle) {
    const program *program = translator->program;
    const set_layout *layout = program->sets[index].layout;
    if (layout->push) {
        translator->vk->CmdPushDescriptorSetKHR(translator->commands, program->bind_point, program->layout, index,
                                                count, writes);
        return TUFF_OK;
    }
    TRY(set_cache_add(&translator->cache, layout, contents, handle, &translator->error));
    for (uint32_t i = 0; i < count; i++) {
        writes[i].dstSet = *handle;
    }
    translator->vk->UpdateDescriptorSets(translator->device->handle, count, writes, 0, NULL);
    return TUFF_OK;
}

tuff_result translate_new_set(translator *translator, const set_command *command, uint64_t hash,
                              VkDescriptorSet *handle) {
    uint32_t index = command->head.detail % TUFF_MAX_SETS;
    const program_set *set = &translator->program->sets[index];
    const set_contents contents = {.hash = hash, .keys = translator->keys.items, .count = set->binding_count};
    set_write first;
    descriptor_info *infos = translator_write_room(translator, set->binding_count, set->binding_count, &first);
    if (!infos) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    for (uint32_t i = 0; i < set->binding_count; i++) {
        TRY(describe_descriptor(translator, &set->bindings[i], &command->descriptors[i], &contents.keys[i], &infos[i]));
        describe_write(&set->bindings[i], &infos[i], 1, &(set_write){first.write + i, first.structures + i});
    }
    return translate_writes(translator, index, &contents, first.write, set->binding_count, handle);
}
