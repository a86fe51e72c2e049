/* What Vulkan demands of a shader, checked before it can complain. */
#include "device/device.h"
#include "shader/unit.h"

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

/* One that is not here is core, or belongs to an extension that the application turned on by itself. */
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
    ROW(MeshShadingEXT, features.mesh, meshShader),
    ROW(RayQueryKHR, features.ray_query, rayQuery),
    ROW(RayTracingKHR, features.ray_pipeline, rayTracingPipeline),
};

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
    return TUFF_OK;
}

static tuff_result check_capabilities(const tuff_device *device, const shader_unit *unit, tuff_error *error) {
    SPIRV_EACH(instruction, &unit->module) {
        if (spirv_op(instruction) != SpvOpCapability) {
            break;
        }
        uint32_t capability = spirv_word(instruction, 1);
        if (capability >= SpvCapabilityGroupNonUniform && capability <= SpvCapabilityGroupNonUniformQuad) {
            TRY(check_subgroups(device, unit, capability - SpvCapabilityGroupNonUniform, error));
        }
        for (const capability_row *row = capability_rows; row < capability_rows + COUNT_OF(capability_rows); row++) {
            if ((uint32_t)row->capability == capability && !*(const VkBool32 *)((const char *)device + row->offset)) {
                return fail_feature(error, row->feature);
            }
        }
    }
    return TUFF_OK;
}

static tuff_result check_limit(uint64_t amount, uint32_t limit, const char *what, tuff_error *error) {
    if (amount > limit) {
        return FAIL(error, TUFF_ERROR_LIMIT, "%s is %llu, and this device's limit is %u", what,
                    (unsigned long long)amount, limit);
    }
    return TUFF_OK;
}

static tuff_result check_workgroup(const shader_unit *unit, const uint32_t sizes[3], uint32_t invocations,
                                   uint32_t shared_bytes, tuff_error *error) {
    static const char *const axes[] = {"its workgroup size in x", "its workgroup size in y", "its workgroup size in z"};
    uint64_t product = 1;
    for (uint32_t axis = 0; axis < 3; axis++) {
        TRY(check_limit(unit->workgroup[axis], sizes[axis], axes[axis], error));
        product = MIN(product * unit->workgroup[axis], UINT32_MAX);
    }
    if (!product) {
        return FAIL(error, TUFF_ERROR_SHADER, "it has no workgroup size");
    }
    TRY(check_limit(product, invocations, "the number of invocations in its workgroup", error));
    return check_limit(spirv_storage_size(&unit->module, &unit->specialization, SpvStorageClassWorkgroup), shared_bytes,
                       "its shared memory in bytes", error);
}

static tuff_result check_execution_mode(const tuff_device *device, const shader_unit *unit, uint32_t mode,
                                        uint32_t amount, tuff_error *error) {
    const VkPhysicalDeviceLimits *limits = device_limits(device);
    VkShaderStageFlagBits stage = unit->stage->stage;
    if (mode == SpvExecutionModeOutputVertices) {
        uint32_t limit = stage == VK_SHADER_STAGE_GEOMETRY_BIT   ? limits->maxGeometryOutputVertices
                         : stage == VK_SHADER_STAGE_MESH_BIT_EXT ? device->properties.mesh.maxMeshOutputVertices
                                                                 : limits->maxTessellationPatchSize;
        return check_limit(amount, limit, "its number of output vertices", error);
    }
    if (mode == SpvExecutionModeOutputPrimitivesEXT) {
        return check_limit(amount, device->properties.mesh.maxMeshOutputPrimitives, "its number of primitives", error);
    }
    return mode == SpvExecutionModeInvocations
               ? check_limit(amount, limits->maxGeometryShaderInvocations, "its number of invocations", error)
               : TUFF_OK;
}

static tuff_result check_stage_limits(const tuff_device *device, const shader_unit *unit, tuff_error *error) {
    SPIRV_EACH(mode, &unit->module) {
        if (spirv_op(mode) == SpvOpExecutionMode && spirv_word(mode, 1) == unit->function) {
            TRY(check_execution_mode(device, unit, spirv_word(mode, 2), spirv_word(mode, 3), error));
        }
    }
    const VkPhysicalDeviceLimits *limits = device_limits(device);
    const VkPhysicalDeviceMeshShaderPropertiesEXT *mesh = &device->properties.mesh;
    switch (unit->stage->stage) {
    case VK_SHADER_STAGE_COMPUTE_BIT:
        return check_workgroup(unit, limits->maxComputeWorkGroupSize, limits->maxComputeWorkGroupInvocations,
                               limits->maxComputeSharedMemorySize, error);
    case VK_SHADER_STAGE_MESH_BIT_EXT:
        return check_workgroup(unit, mesh->maxMeshWorkGroupSize, mesh->maxMeshWorkGroupInvocations,
                               mesh->maxMeshSharedMemorySize, error);
    case VK_SHADER_STAGE_TASK_BIT_EXT:
        return device->features.mesh.taskShader
                   ? check_workgroup(unit, mesh->maxTaskWorkGroupSize, mesh->maxTaskWorkGroupInvocations,
                                     mesh->maxTaskSharedMemorySize, error)
                   : fail_feature(error, "taskShader");
    default:
        return TUFF_OK;
    }
}

/* Some stages see an array with an element for each vertex, which takes no more locations than one. */
static bool may_be_per_vertex(const tuff_shader_resource *resource) {
    VkShaderStageFlags stages = VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT;
    stages |= resource->kind == TUFF_RESOURCE_INPUT
                  ? VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT | VK_SHADER_STAGE_GEOMETRY_BIT
                  : VK_SHADER_STAGE_MESH_BIT_EXT;
    return resource->stages & stages;
}

static uint64_t count_locations(const tuff_member *type, uint32_t first_dimension) {
    uint64_t count = (uint64_t)type->columns * (type->bits == 64 && type->rows > 2 ? 2 : 1);
    for (uint32_t i = 0; i < type->member_count; i++) {
        count += count_locations(&type->members[i], 0);
    }
    for (uint32_t i = first_dimension; i < type->dimension_count; i++) {
        count = MIN(count, UINT32_MAX) * type->dimensions[i];
    }
    return MIN(count, UINT32_MAX);
}

static tuff_result check_locations(const tuff_device *device, const tuff_shader_resource *resource, tuff_error *error) {
    const VkPhysicalDeviceLimits *l = device_limits(device);
    const struct {
        VkShaderStageFlags stage;
        uint32_t inputs, outputs;
    } rows[] = {
        {VK_SHADER_STAGE_VERTEX_BIT, MIN(l->maxVertexInputAttributes, TUFF_MAX_VERTEX_ATTRIBUTES),
         l->maxVertexOutputComponents / 4},
        {VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, l->maxTessellationControlPerVertexInputComponents / 4,
         l->maxTessellationControlPerVertexOutputComponents / 4},
        {VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, l->maxTessellationEvaluationInputComponents / 4,
         l->maxTessellationEvaluationOutputComponents / 4},
        {VK_SHADER_STAGE_GEOMETRY_BIT, l->maxGeometryInputComponents / 4, l->maxGeometryOutputComponents / 4},
        {VK_SHADER_STAGE_MESH_BIT_EXT, 0, device->properties.mesh.maxMeshOutputComponents / 4},
        {VK_SHADER_STAGE_FRAGMENT_BIT, l->maxFragmentInputComponents / 4,
         MIN(l->maxFragmentOutputAttachments, TUFF_MAX_COLOR_ATTACHMENTS)},
    };
    uint64_t end = resource->location + count_locations(&resource->type, may_be_per_vertex(resource));
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        uint32_t limit = resource->kind == TUFF_RESOURCE_INPUT ? rows[i].inputs : rows[i].outputs;
        if (rows[i].stage == resource->stages && end > limit) {
            return FAIL(error, TUFF_ERROR_LIMIT, "%s \"%s\" reaches location %llu, and there are only %u",
                        tuff_get_resource_kind_name(resource->kind), resource->name, (unsigned long long)end - 1,
                        limit);
        }
    }
    return resource->blend_index && !device->info.vulkan_features.dualSrcBlend ? fail_feature(error, "dualSrcBlend")
                                                                               : TUFF_OK;
}

static tuff_result check_resource(const tuff_device *device, const shader_unit *unit,
                                  const tuff_shader_resource *resource, tuff_error *error) {
    if (resource->kind >= TUFF_RESOURCE_INPUT) {
        return check_locations(device, resource, error);
    }
    if (resource->kind == TUFF_RESOURCE_PUSH_CONSTANTS) {
        return check_limit(resource->type.size, MIN(device_limits(device)->maxPushConstantsSize, TUFF_MAX_PUSH_BYTES),
                           "the size of its push constants in bytes", error);
    }
    const VkPhysicalDeviceFeatures *features = &device->info.vulkan_features;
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

static tuff_result check_unit(const tuff_device *device, const shader_unit *unit, tuff_error *error) {
    TRY(device_require(device, unit->stage->needs, "its stage", error));
    TRY(check_capabilities(device, unit, error));
    TRY(check_stage_limits(device, unit, error));
    TRY(check_flags(device, unit, error));
    for (uint32_t i = 0; i < unit->resource_count; i++) {
        TRY(check_resource(device, unit, &unit->resources[i], error));
    }
    return TUFF_OK;
}

tuff_result unit_check_device(const tuff_device *device, const shader_unit *unit, tuff_error *error) {
    tuff_result result = check_unit(device, unit, error);
    if (result != TUFF_OK) {
        error_prefix(error, "%s: ", unit->name);
    }
    return result;
}

/* Blocks may place their members anywhere, so they are taken to fit. */
static bool output_feeds(const tuff_shader_resource *output, const tuff_shader_resource *input, bool *fits) {
    const tuff_member *from = &output->type, *to = &input->type;
    if (output->kind != TUFF_RESOURCE_OUTPUT || input->location < output->location ||
        input->location - output->location >= count_locations(from, 0)) {
        return false;
    }
    *fits |= from->base == TUFF_TYPE_STRUCT || to->base == TUFF_TYPE_STRUCT || output->component != input->component ||
             (from->base == to->base && from->bits == to->bits && from->rows >= to->rows);
    return true;
}

tuff_result unit_check_inputs(const shader_unit *unit, const shader_unit *before, tuff_error *error) {
    for (uint32_t i = 0; before && i < unit->resource_count; i++) {
        const tuff_shader_resource *input = &unit->resources[i];
        bool fed = false, fits = input->kind != TUFF_RESOURCE_INPUT;
        for (uint32_t j = 0; j < before->resource_count && !fits; j++) {
            fed |= output_feeds(&before->resources[j], input, &fits);
        }
        if (!fits) {
            return FAIL(error, TUFF_ERROR_SHADER, "%s: input \"%s\" is at location %u, where %s has %s", unit->name,
                        input->name, input->location, before->name, fed ? "an output of another type" : "no output");
        }
    }
    return TUFF_OK;
}
