/* The features that a shader needs of the device. */
#include "device/creation/portability.h"
#include "shader/program/unit.h"

#include <stdio.h>

/* A capability needs a VkBool32 of the device to be true. */
typedef struct capability_row {
    SpvCapability capability;
    uint32_t offset;
    const char *feature;
} capability_row;

#define ROW(capability, path, feature) {SpvCapability##capability, offsetof(tuff_device, path.feature), #feature}
#define V10(capability, feature) ROW(capability, info.vulkan_features, feature)
#define V11(capability, feature) ROW(capability, features.v11, feature)
#define V12(capability, feature) ROW(capability, features.v12, feature)
#define V13(capability, feature) ROW(capability, features.v13, feature)

/* The features that Tuff keeps for itself. Other capabilities are looked up in the registry's table. */
static const capability_row capability_rows[] = {
    V10(Geometry, geometryShader),
    V10(Tessellation, tessellationShader),
    V10(Float64, shaderFloat64),
    V10(Int64, shaderInt64),
    V10(Int16, shaderInt16),
    V10(TessellationPointSize, shaderTessellationAndGeometryPointSize),
    V10(GeometryPointSize, shaderTessellationAndGeometryPointSize),
    V10(ImageGatherExtended, shaderImageGatherExtended),
    V10(StorageImageMultisample, shaderStorageImageMultisample),
    V10(ImageMSArray, shaderStorageImageMultisample),
    V10(UniformBufferArrayDynamicIndexing, shaderUniformBufferArrayDynamicIndexing),
    V10(SampledImageArrayDynamicIndexing, shaderSampledImageArrayDynamicIndexing),
    V10(StorageBufferArrayDynamicIndexing, shaderStorageBufferArrayDynamicIndexing),
    V10(StorageImageArrayDynamicIndexing, shaderStorageImageArrayDynamicIndexing),
    V10(ClipDistance, shaderClipDistance),
    V10(CullDistance, shaderCullDistance),
    V10(ImageCubeArray, imageCubeArray),
    V10(SampledCubeArray, imageCubeArray),
    V10(SampleRateShading, sampleRateShading),
    V10(InterpolationFunction, sampleRateShading),
    V10(SparseResidency, shaderResourceResidency),
    V10(MinLod, shaderResourceMinLod),
    V10(MultiViewport, multiViewport),
    V11(DrawParameters, shaderDrawParameters),
    V11(MultiView, multiview),
    V11(VariablePointersStorageBuffer, variablePointersStorageBuffer),
    V11(VariablePointers, variablePointers),
    V11(StorageBuffer16BitAccess, storageBuffer16BitAccess),
    V11(UniformAndStorageBuffer16BitAccess, uniformAndStorageBuffer16BitAccess),
    V11(StoragePushConstant16, storagePushConstant16),
    V11(StorageInputOutput16, storageInputOutput16),
    V12(Float16, shaderFloat16),
    V12(Int8, shaderInt8),
    V12(Int64Atomics, shaderBufferInt64Atomics),
    V12(StorageBuffer8BitAccess, storageBuffer8BitAccess),
    V12(UniformAndStorageBuffer8BitAccess, uniformAndStorageBuffer8BitAccess),
    V12(StoragePushConstant8, storagePushConstant8),
    V12(ShaderViewportIndex, shaderOutputViewportIndex),
    V12(ShaderLayer, shaderOutputLayer),
    V12(ShaderViewportIndexLayerEXT, shaderOutputViewportIndex),
    V12(ShaderViewportIndexLayerEXT, shaderOutputLayer),
    V12(RuntimeDescriptorArray, runtimeDescriptorArray),
    V12(UniformTexelBufferArrayDynamicIndexing, shaderUniformTexelBufferArrayDynamicIndexing),
    V12(StorageTexelBufferArrayDynamicIndexing, shaderStorageTexelBufferArrayDynamicIndexing),
    V12(UniformBufferArrayNonUniformIndexing, shaderUniformBufferArrayNonUniformIndexing),
    V12(SampledImageArrayNonUniformIndexing, shaderSampledImageArrayNonUniformIndexing),
    V12(StorageBufferArrayNonUniformIndexing, shaderStorageBufferArrayNonUniformIndexing),
    V12(StorageImageArrayNonUniformIndexing, shaderStorageImageArrayNonUniformIndexing),
    V12(UniformTexelBufferArrayNonUniformIndexing, shaderUniformTexelBufferArrayNonUniformIndexing),
    V12(StorageTexelBufferArrayNonUniformIndexing, shaderStorageTexelBufferArrayNonUniformIndexing),
    V12(VulkanMemoryModel, vulkanMemoryModel),
    V12(VulkanMemoryModelDeviceScope, vulkanMemoryModelDeviceScope),
    V12(PhysicalStorageBufferAddresses, bufferDeviceAddress),
    V13(DemoteToHelperInvocation, shaderDemoteToHelperInvocation),
    V13(DotProduct, shaderIntegerDotProduct),
    V13(DotProductInputAll, shaderIntegerDotProduct),
    V13(DotProductInput4x8Bit, shaderIntegerDotProduct),
    V13(DotProductInput4x8BitPacked, shaderIntegerDotProduct),
    ROW(MeshShadingEXT, features.mesh, meshShader),
    ROW(RayQueryKHR, features.ray_query, rayQuery),
    ROW(RayTracingKHR, features.ray_pipeline, rayTracingPipeline),
};

/* An execution mode needs a property for its width. Those for 16, 32 and 64 bits lie in a row. */
typedef struct float_row {
    SpvExecutionMode mode;
    uint32_t offset;
    const char *name;
} float_row;

#define FLOAT_ROW(mode) {SpvExecutionMode##mode, offsetof(tuff_device, properties.v12.shader##mode##Float16), #mode}

static const float_row float_rows[] = {
    FLOAT_ROW(SignedZeroInfNanPreserve), FLOAT_ROW(DenormPreserve),  FLOAT_ROW(DenormFlushToZero),
    FLOAT_ROW(RoundingModeRTE),          FLOAT_ROW(RoundingModeRTZ),
};

static bool is_true(const tuff_device *device, size_t offset) {
    return *(const VkBool32 *)((const char *)device + offset);
}

static tuff_result fail_feature(tuff_error *error, const char *feature) {
    return FAIL(error, TUFF_ERROR_UNSUPPORTED, "it needs the feature %s, which this device lacks", feature);
}

/* The subgroup capabilities are numbered in the order of their feature bits. */
static tuff_result check_subgroups(const tuff_device *device, const shader_unit *unit, uint32_t bit,
                                   tuff_error *error) {
    static const char *const names[] = {"basic",     "vote", "arithmetic", "ballot", "shuffle", "relative shuffle",
                                        "clustered", "quad"};
    const VkPhysicalDeviceVulkan11Properties *limits = &device->properties.v11;
    if (!(limits->subgroupSupportedOperations >> bit & 1) || !(limits->subgroupSupportedStages & unit->stage->stage)) {
        return FAIL(error, TUFF_ERROR_UNSUPPORTED, "this device has no %s subgroup operations in %s shaders",
                    names[bit], unit->stage->name);
    }
    bool has_quads = unit->stage->stage & (VK_SHADER_STAGE_FRAGMENT_BIT | VK_SHADER_STAGE_COMPUTE_BIT);
    if (1u << bit == VK_SUBGROUP_FEATURE_QUAD_BIT && !has_quads && !limits->subgroupQuadOperationsInAllStages) {
        return FAIL(error, TUFF_ERROR_UNSUPPORTED,
                    "this device has quad subgroup operations only in fragment and compute shaders");
    }
    return TUFF_OK;
}

static tuff_result check_capability(const tuff_device *device, const shader_unit *unit, uint32_t capability,
                                    tuff_error *error) {
    if (capability >= SpvCapabilityGroupNonUniform && capability <= SpvCapabilityGroupNonUniformQuad) {
        return check_subgroups(device, unit, capability - SpvCapabilityGroupNonUniform, error);
    }
    if (capability == SpvCapabilityRayTraversalPrimitiveCullingKHR && !device->features.ray_query.rayQuery &&
        !device->features.ray_pipeline.rayTraversalPrimitiveCulling) {
        return fail_feature(error, "rayTraversalPrimitiveCulling");
    }
    TRY(portability_require(device, PORTABLE_SAMPLE_INTERPOLATION, capability == SpvCapabilityInterpolationFunction,
                            error));
    bool has_row = false;
    for (const capability_row *row = capability_rows; row < capability_rows + COUNT_OF(capability_rows); row++) {
        if ((uint32_t)row->capability == capability && !is_true(device, row->offset)) {
            return fail_feature(error, row->feature);
        }
        has_row |= (uint32_t)row->capability == capability;
    }
    return has_row ? TUFF_OK : capabilities_require(&device->capabilities, capability, error);
}

/* One capability covers buffers, shared memory and images, but each of them has a feature of its own. */
static tuff_result check_float_atomic(const tuff_device *device, const spirv *module, const uint32_t *atomic,
                                      tuff_error *error) {
    const uint32_t *type = spirv_definition(module, spirv_word(atomic, 1));
    const uint32_t *pointer = spirv_definition(module, spirv_word(atomic, 3));
    uint32_t storage = spirv_word(spirv_definition(module, spirv_word(pointer, 1)), 2);
    const char *memory = "Buffer";
    if (storage == SpvStorageClassWorkgroup) {
        memory = "Shared";
    } else if (storage == SpvStorageClassImage) {
        memory = "Image";
    }
    char feature[64];
    (void)snprintf(feature, sizeof feature, "shader%sFloat%uAtomic%s", memory, spirv_word(type, 2),
                   spirv_op(atomic) == SpvOpAtomicFAddEXT ? "Add" : "MinMax");
    return spirv_op(type) == SpvOpTypeFloat ? capabilities_require_name(&device->capabilities, feature, error)
                                            : TUFF_OK;
}

static tuff_result check_capabilities(const tuff_device *device, const shader_unit *unit, tuff_error *error) {
    SPIRV_EACH(instruction, &unit->module) {
        SpvOp op = spirv_op(instruction);
        if (op == SpvOpCapability) {
            TRY(check_capability(device, unit, spirv_word(instruction, 1), error));
        } else if (op == SpvOpExtension) {
            TRY(capabilities_require_name(&device->capabilities, (const char *)(instruction + 1), error));
        } else if (op == SpvOpExtInstImport) {
            // glslang 15 imports some of AMD's instructions without declaring their extension, which has the same name.
            TRY(capabilities_require_name(&device->capabilities, (const char *)(instruction + 2), error));
        } else if (op == SpvOpAtomicFAddEXT || op == SpvOpAtomicFMinEXT || op == SpvOpAtomicFMaxEXT) {
            TRY(check_float_atomic(device, &unit->module, instruction, error));
        }
    }
    return TUFF_OK;
}

static tuff_result check_float_controls(const tuff_device *device, const shader_unit *unit, tuff_error *error) {
    SPIRV_EACH(note, &unit->module) {
        if (spirv_op(note) != SpvOpExecutionMode || spirv_word(note, 1) != unit->function) {
            continue;
        }
        uint32_t width = spirv_word(note, 3);
        for (const float_row *row = float_rows; row < float_rows + COUNT_OF(float_rows); row++) {
            if ((uint32_t)row->mode == spirv_word(note, 2) &&
                !is_true(device, row->offset + MIN(width / 32, 2) * sizeof(VkBool32))) {
                return FAIL(error, TUFF_ERROR_UNSUPPORTED, "it needs shader%sFloat%u, which this device lacks",
                            row->name, width);
            }
        }
    }
    return TUFF_OK;
}

static tuff_result check_resource(const tuff_device *device, const shader_unit *unit,
                                  const tuff_shader_resource *resource, tuff_error *error) {
    const VkPhysicalDeviceFeatures *features = &device->info.vulkan_features;
    if (!resource_is_descriptor(resource)) {
        return resource->blend_index && !features->dualSrcBlend ? fail_feature(error, "dualSrcBlend") : TUFF_OK;
    }
    bool may_store =
        unit->stage->stage == VK_SHADER_STAGE_FRAGMENT_BIT
            ? features->fragmentStoresAndAtomics
            : features->vertexPipelineStoresAndAtomics || !(unit->stage->stage & VK_SHADER_STAGE_ALL_GRAPHICS);
    if (resource->used_stages && resource->writable && !may_store) {
        return FAIL(error, TUFF_ERROR_UNSUPPORTED,
                    "this device cannot write storage in a %s shader; declare \"%s\" readonly", unit->stage->name,
                    resource->name);
    }
    if (resource->used_stages && resource->kind == TUFF_RESOURCE_ACCELERATION_STRUCTURE) {
        return device_require(device, TUFF_FEATURE_ACCELERATION_STRUCTURES, "tracing rays", error);
    }
    return TUFF_OK;
}

static tuff_result check_flags(const tuff_device *device, const shader_unit *unit, tuff_error *error) {
    const uint32_t varying = VK_PIPELINE_SHADER_STAGE_CREATE_ALLOW_VARYING_SUBGROUP_SIZE_BIT;
    const uint32_t full = VK_PIPELINE_SHADER_STAGE_CREATE_REQUIRE_FULL_SUBGROUPS_BIT;
    if (unit->flags & ~(varying | full)) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "`flags` has bits other than those for varying and full subgroups");
    }
    if ((unit->flags & varying) && !device->features.v13.subgroupSizeControl) {
        return fail_feature(error, "subgroupSizeControl");
    }
    if (!(unit->flags & full)) {
        return TUFF_OK;
    }
    uint32_t size =
        unit->flags & varying ? device->properties.v13.maxSubgroupSize : device->properties.v11.subgroupSize;
    if (!unit->workgroup[0] || unit->workgroup[0] % MAX(size, 1)) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "full subgroups need a workgroup whose width is a multiple of %u",
                    size);
    }
    return device->features.v13.computeFullSubgroups ? TUFF_OK : fail_feature(error, "computeFullSubgroups");
}

tuff_result unit_check_features(const tuff_device *device, const shader_unit *unit, tuff_error *error) {
    TRY(device_require(device, unit->stage->needs, "its stage", error));
    TRY(check_capabilities(device, unit, error));
    TRY(check_float_controls(device, unit, error));
    TRY(portability_require(device, PORTABLE_ISOLINES, unit_find_mode(unit, SpvExecutionModeIsolines), error));
    TRY(portability_require(device, PORTABLE_TESSELLATION_POINTS, unit_find_mode(unit, SpvExecutionModePointMode),
                            error));
    TRY(check_flags(device, unit, error));
    for (uint32_t i = 0; i < unit->resource_count; i++) {
        TRY(check_resource(device, unit, &unit->resources[i], error));
    }
    return TUFF_OK;
}
