/* Samplers. */
#include "device/creation/portability.h"
#include "device/resources/resource.h"

static void destroy_sampler(tuff_device *device, object *object) {
    const sampler *dead = (sampler *)object;
    if (dead->handle) {
        device->vk.DestroySampler(device->handle, dead->handle, NULL);
        atomic_add(&device->sampler_count, -1);
    }
}

static tuff_result check_enums(tuff_device *device, const tuff_sampler_desc *desc, tuff_error *error) {
    const struct {
        const char *name;
        uint32_t given, last, last_supported;
    } fields[] = {
#define ADDRESS(field)                                                  \
    {#field, desc->field, VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE, \
     device->features.v12.samplerMirrorClampToEdge ? UINT32_MAX : VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER}
        {"mag_filter", desc->mag_filter, VK_FILTER_LINEAR, UINT32_MAX},
        {"min_filter", desc->min_filter, VK_FILTER_LINEAR, UINT32_MAX},
        {"mip_filter", desc->mip_filter, VK_SAMPLER_MIPMAP_MODE_LINEAR, UINT32_MAX},
        ADDRESS(address_u),
        ADDRESS(address_v),
        ADDRESS(address_w),
        {"border", desc->border, VK_BORDER_COLOR_INT_OPAQUE_WHITE, UINT32_MAX},
        {"compare_op", desc->compare_op, VK_COMPARE_OP_ALWAYS, UINT32_MAX},
        {"reduction", desc->reduction, VK_SAMPLER_REDUCTION_MODE_MAX,
         device->features.v12.samplerFilterMinmax ? UINT32_MAX : 0},
    };
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        if (fields[i].given > fields[i].last) {
            return FAIL(error, TUFF_ERROR_ARGUMENT, "`%s` is %u, which is not one of its core values", fields[i].name,
                        fields[i].given);
        }
        if (fields[i].given > fields[i].last_supported) {
            return FAIL(error, TUFF_ERROR_UNSUPPORTED, "the device does not support the value %u for `%s`",
                        fields[i].given, fields[i].name);
        }
    }
    return TUFF_OK;
}

static bool clamps(VkSamplerAddressMode mode) {
    return mode == VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE || mode == VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER;
}

static tuff_result check_sampler(tuff_device *device, const tuff_sampler_desc *desc, tuff_error *error) {
    TRY(check_enums(device, desc, error));
    TRY(portability_require(device, PORTABLE_LOD_BIAS, desc->lod_bias != 0, error));
    TRY(portability_require(device, PORTABLE_COMPARISON_SAMPLERS, desc->compare_enable, error));
    float most_bias = device_limits(device)->maxSamplerLodBias;
    if (!(desc->lod_bias >= -most_bias && desc->lod_bias <= most_bias)) {
        return FAIL(error, TUFF_ERROR_LIMIT, "`lod_bias` is %g; the device allows up to %g either way", desc->lod_bias,
                    most_bias);
    }
    if (!desc->limit_lod && desc->max_lod > 0 && desc->max_lod < MAX_MIPS) {
        device_log(device, TUFF_LOG_WARNING, "sampler \"%s\" does not use its `max_lod`; set `limit_lod` too",
                   desc->name ? desc->name : "unnamed");
    }
    if (!(desc->min_lod <= (desc->limit_lod ? desc->max_lod : VK_LOD_CLAMP_NONE))) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "`min_lod` (%g) is above the largest level of detail", desc->min_lod);
    }
    if (desc->compare_enable && desc->reduction) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "it cannot have both `compare_enable` and a `reduction`");
    }
    if (desc->unnormalized &&
        (desc->min_filter != desc->mag_filter || desc->mip_filter || desc->min_lod != 0 || desc->compare_enable ||
         desc->anisotropy > 1 || !clamps(desc->address_u) || !clamps(desc->address_v))) {
        return FAIL(error, TUFF_ERROR_ARGUMENT,
                    "`unnormalized` needs equal filters and clamped u and v, with no mips, anisotropy or comparison");
    }
    return TUFF_OK;
}

static tuff_result make_sampler(tuff_device *device, const tuff_sampler_desc *desc, sampler *made, tuff_error *error) {
    const VkPhysicalDeviceLimits *limits = device_limits(device);
    bool anisotropic = desc->anisotropy > 1 && tuff_has_features(device, TUFF_FEATURE_ANISOTROPY);
    const VkSamplerReductionModeCreateInfo reduction = {.sType = VK_STRUCTURE_TYPE_SAMPLER_REDUCTION_MODE_CREATE_INFO,
                                                        .reductionMode = desc->reduction};
    const VkSamplerCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
        .pNext = desc->reduction ? &reduction : NULL,
        .magFilter = desc->mag_filter,
        .minFilter = desc->min_filter,
        .mipmapMode = desc->mip_filter,
        .addressModeU = desc->address_u,
        .addressModeV = desc->address_v,
        .addressModeW = desc->address_w,
        .mipLodBias = desc->lod_bias,
        .anisotropyEnable = anisotropic,
        .maxAnisotropy = anisotropic ? MIN(desc->anisotropy, limits->maxSamplerAnisotropy) : 1,
        .compareEnable = desc->compare_enable,
        .compareOp = desc->compare_op,
        .minLod = desc->min_lod,
        .maxLod = desc->unnormalized ? 0
                  : desc->limit_lod  ? desc->max_lod
                                     : VK_LOD_CLAMP_NONE,
        .borderColor = desc->border,
        .unnormalizedCoordinates = desc->unnormalized,
    };
    VkSampler handle = VK_NULL_HANDLE;
    tuff_result result =
        atomic_add(&device->sampler_count, 1) > limits->maxSamplerAllocationCount
            ? FAIL(error, TUFF_ERROR_LIMIT, "the device allows %u samplers; share them",
                   limits->maxSamplerAllocationCount)
            : check_vulkan(error, device->vk.CreateSampler(device->handle, &info, NULL, &handle), "vkCreateSampler");
    if (result != TUFF_OK) {
        atomic_add(&device->sampler_count, -1);
        return result;
    }
    device_name_object(device, VK_OBJECT_TYPE_SAMPLER, (uint64_t)handle, desc->name ? desc->name : "unnamed");
    made->handle = handle;
    made->linear = desc->mag_filter || desc->min_filter || desc->mip_filter;
    made->compare = desc->compare_enable;
    made->min_max = desc->reduction != VK_SAMPLER_REDUCTION_MODE_WEIGHTED_AVERAGE;
    made->unnormalized = desc->unnormalized;
    made->has_border = desc->address_u == VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER ||
                       desc->address_v == VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER ||
                       desc->address_w == VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER;
    made->border = desc->border;
    return TUFF_OK;
}

static tuff_result create_sampler(tuff_device *device, const tuff_sampler_desc *desc, sampler **made,
                                  tuff_error *error) {
    TRY(device_check_alive(device, error));
    TRY(check_sampler(device, desc, error));
    *made = object_create(device, ID_SAMPLER, sizeof(sampler), destroy_sampler);
    tuff_result result = *made ? make_sampler(device, desc, *made, error) : FAIL_MEMORY(error);
    if (result != TUFF_OK) {
        object_release(device, (object *)*made);
    }
    return result;
}

tuff_sampler tuff_create_sampler(tuff_device *device, const tuff_sampler_desc *desc) {
    const tuff_sampler_desc defaults = {0};
    desc = desc ? desc : &defaults;
    tuff_error error;
    sampler *made = NULL;
    if (!device) {
        return (tuff_sampler){0};
    }
    if (create_sampler(device, desc, &made, &error) != TUFF_OK) {
        error_prefix(&error, "sampler \"%.200s\": ", desc->name ? desc->name : "unnamed");
        device_report(device, &error);
        return (tuff_sampler){0};
    }
    return (tuff_sampler){made->object.uid};
}

void tuff_destroy_sampler(tuff_device *device, tuff_sampler sampler) {
    for (size_t i = 0; device && sampler.id && i < COUNT_OF(device->common_samplers); i++) {
        if (atomic_get(&device->common_samplers[i]) == sampler.id) {
            tuff_report(device, TUFF_ERROR_ARGUMENT,
                        "cannot destroy: a sampler from tuff_get_sampler() is the device's");
            return;
        }
    }
    object_end_handle(device, sampler.id, ID_SAMPLER);
}

tuff_result sampler_get_common(tuff_device *device, VkFilter filter, VkSamplerAddressMode address, sampler **sampler,
                               tuff_error *error) {
    if ((uint32_t)filter > VK_FILTER_LINEAR || (uint32_t)address > VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "there is no sampler with the filter %d and the address mode %d",
                    (int)filter, (int)address);
    }
    atomic_word *id = &device->common_samplers[2 * address + filter];
    if (UNLIKELY(!atomic_get(id))) {
        const tuff_sampler_desc desc = {.name = filter ? "linear" : "nearest",
                                        .mag_filter = filter,
                                        .min_filter = filter,
                                        .mip_filter =
                                            filter ? VK_SAMPLER_MIPMAP_MODE_LINEAR : VK_SAMPLER_MIPMAP_MODE_NEAREST,
                                        .address_u = address,
                                        .address_v = address,
                                        .address_w = address};
        struct sampler *made = NULL;
        TRY(create_sampler(device, &desc, &made, error));
        if (!atomic_replace(id, 0, made->object.uid)) {
            object_release(device, &made->object);
        }
    }
    *sampler = (struct sampler *)object_slot(&device->pools[ID_SAMPLER], atomic_get(id));
    return TUFF_OK;
}

tuff_sampler tuff_get_sampler(tuff_device *device, VkFilter filter, VkSamplerAddressMode address) {
    tuff_error error;
    sampler *common = NULL;
    if (device && sampler_get_common(device, filter, address, &common, &error) != TUFF_OK) {
        device_report(device, &error);
    }
    return (tuff_sampler){common ? common->object.uid : 0};
}

VkSampler tuff_get_native_sampler(tuff_device *device, tuff_sampler sampler) {
    struct sampler *found = device ? object_acquire(device, sampler.id, ID_SAMPLER) : NULL;
    if (device && !found) {
        tuff_error error;
        fail_handle(&error, sampler.id, ID_SAMPLER);
        device_report(device, &error);
    }
    VkSampler handle = found ? found->handle : VK_NULL_HANDLE;
    object_release(device, (object *)found);
    return handle;
}
