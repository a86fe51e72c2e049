/* Samplers. */
#include "objects.h"

static void release_sampler(vez_object *object) {
    tuff_destroy_sampler(device_of(object)->tuff, ((vez_sampler *)object)->tuff);
}

/* Vulkan ignores a field that is not in use, so it may hold anything. */
static tuff_sampler_desc describe_sampler(const VezSamplerCreateInfo *info) {
    const VkSamplerAddressMode border = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER;
    bool has_border = info->addressModeU == border || info->addressModeV == border || info->addressModeW == border;
    return (tuff_sampler_desc){.mag_filter = info->magFilter,
                               .min_filter = info->minFilter,
                               .mip_filter = info->mipmapMode,
                               .address_u = info->addressModeU,
                               .address_v = info->addressModeV,
                               .address_w = info->addressModeW,
                               .border = has_border ? info->borderColor : VK_BORDER_COLOR_FLOAT_TRANSPARENT_BLACK,
                               .anisotropy = info->anisotropyEnable ? info->maxAnisotropy : 0,
                               .compare_enable = info->compareEnable,
                               .compare_op = info->compareEnable ? info->compareOp : VK_COMPARE_OP_NEVER,
                               .lod_bias = info->mipLodBias,
                               .min_lod = info->minLod,
                               .limit_lod = true,
                               .max_lod = info->maxLod,
                               .unnormalized = info->unnormalizedCoordinates};
}

VkResult VKAPI_CALL vezCreateSampler(VkDevice device, const VezSamplerCreateInfo *info, VkSampler *sampler) {
    vez_device *owner = find_device(device);
    if (!owner || !info || !sampler) {
        return BAD_ARGUMENT;
    }
    tuff_sampler_desc desc = describe_sampler(info);
    for (const VkSamplerReductionModeCreateInfo *next = info->pNext; next; next = next->pNext) {
        if (next->sType != VK_STRUCTURE_TYPE_SAMPLER_REDUCTION_MODE_CREATE_INFO) {
            return vez_fail(owner, TUFF_ERROR_UNSUPPORTED, __func__, "`pNext` can only have a reduction mode");
        }
        desc.reduction = next->reductionMode;
    }
    vez_sampler *made = object_create(KIND_SAMPLER, sizeof *made, owner, release_sampler);
    if (!made) {
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    made->tuff = tuff_create_sampler(owner->tuff, &desc);
    if (!made->tuff.id) {
        object_destroy(made);
        return vez_last_failure(owner);
    }
    *sampler = tuff_get_native_sampler(owner->tuff, made->tuff);
    registry_add(made, (uint64_t)*sampler);
    return VK_SUCCESS;
}

void VKAPI_CALL vezDestroySampler(VkDevice device, VkSampler sampler) {
    destroy_handle(device, KIND_SAMPLER, (uint64_t)sampler, __func__);
}

tuff_sampler VKAPI_CALL tuff_get_vez_sampler(VkDevice device, VkSampler sampler) {
    const vez_sampler *found = find_object(find_device(device), KIND_SAMPLER, (uint64_t)sampler, __func__);
    return found ? found->tuff : (tuff_sampler){0};
}
