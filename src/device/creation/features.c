#include "device/creation/features.h"

#include "device/creation/portability.h"

#include <stdio.h>

const char *const extension_names[EXTENSION_COUNT] = {
    [EXTENSION_SWAPCHAIN] = "VK_KHR_swapchain",
    [EXTENSION_MUTABLE_SWAPCHAIN] = "VK_KHR_swapchain_mutable_format",
    [EXTENSION_PUSH_DESCRIPTOR] = "VK_KHR_push_descriptor",
    [EXTENSION_DYNAMIC_STATE_2] = "VK_EXT_extended_dynamic_state2",
    [EXTENSION_DYNAMIC_STATE_3] = "VK_EXT_extended_dynamic_state3",
    [EXTENSION_VERTEX_INPUT] = "VK_EXT_vertex_input_dynamic_state",
    [EXTENSION_DEPTH_CLIP] = "VK_EXT_depth_clip_enable",
    [EXTENSION_SHADER_OBJECT] = "VK_EXT_shader_object",
    [EXTENSION_MESH] = "VK_EXT_mesh_shader",
    [EXTENSION_DEFERRED_OPERATIONS] = "VK_KHR_deferred_host_operations",
    [EXTENSION_ACCEL] = "VK_KHR_acceleration_structure",
    [EXTENSION_RAY_QUERY] = "VK_KHR_ray_query",
    [EXTENSION_RAY_PIPELINE] = "VK_KHR_ray_tracing_pipeline",
    [EXTENSION_BYTE_INDICES] = "VK_EXT_index_type_uint8",
    [EXTENSION_CONDITIONS] = "VK_EXT_conditional_rendering",
    [EXTENSION_MEMORY_FD] = "VK_KHR_external_memory_fd",
    [EXTENSION_SEMAPHORE_FD] = "VK_KHR_external_semaphore_fd",
    [EXTENSION_MEMORY_BUDGET] = "VK_EXT_memory_budget",
    [EXTENSION_PRESENT_ID] = "VK_KHR_present_id",
    [EXTENSION_PRESENT_WAIT] = "VK_KHR_present_wait",
    [EXTENSION_LOCAL_READ] = "VK_KHR_dynamic_rendering_local_read",
    [EXTENSION_PORTABILITY] = "VK_KHR_portability_subset",
};

#define AT(member) offsetof(feature_set, member)
#define CORE(member) AT(core.features.member)
#define V11(member) AT(rest.v11.member)
#define V12(member) AT(rest.v12.member)
#define V13(member) AT(rest.v13.member)
#define WITH(name) (1u << EXTENSION_##name)
#define TYPE(name) VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_##name
#define HEADER_SIZE offsetof(any_features, bits)

/* Where the booleans of a Vulkan struct lie in a feature_set. */
typedef struct struct_row {
    VkStructureType type;
    uint16_t first, last;
    uint32_t extension; /* as a bit; 0 for core */
    const char *name;
} struct_row;

#define WHOLE(type, member, last, extension, name) {type, AT(member) + HEADER_SIZE, AT(member.last), extension, name}
static const struct_row structs[] = {
    WHOLE(TYPE(FEATURES_2), core, features.inheritedQueries, 0, "VkPhysicalDeviceFeatures"),
    WHOLE(TYPE(VULKAN_1_1_FEATURES), rest.v11, shaderDrawParameters, 0, "VkPhysicalDeviceVulkan11Features"),
    WHOLE(TYPE(VULKAN_1_2_FEATURES), rest.v12, subgroupBroadcastDynamicId, 0, "VkPhysicalDeviceVulkan12Features"),
    WHOLE(TYPE(VULKAN_1_3_FEATURES), rest.v13, maintenance4, 0, "VkPhysicalDeviceVulkan13Features"),
    WHOLE(TYPE(EXTENDED_DYNAMIC_STATE_2_FEATURES_EXT), rest.dynamic2, extendedDynamicState2PatchControlPoints,
          WITH(DYNAMIC_STATE_2), NULL),
    WHOLE(TYPE(EXTENDED_DYNAMIC_STATE_3_FEATURES_EXT), rest.dynamic3, extendedDynamicState3ShadingRateImageEnable,
          WITH(DYNAMIC_STATE_3), NULL),
    WHOLE(TYPE(VERTEX_INPUT_DYNAMIC_STATE_FEATURES_EXT), rest.vertex_input, vertexInputDynamicState, WITH(VERTEX_INPUT),
          NULL),
    WHOLE(TYPE(DEPTH_CLIP_ENABLE_FEATURES_EXT), rest.depth_clip, depthClipEnable, WITH(DEPTH_CLIP), NULL),
    WHOLE(TYPE(MESH_SHADER_FEATURES_EXT), rest.mesh, meshShaderQueries, WITH(MESH), NULL),
    WHOLE(TYPE(ACCELERATION_STRUCTURE_FEATURES_KHR), rest.accel, descriptorBindingAccelerationStructureUpdateAfterBind,
          WITH(ACCEL), NULL),
    WHOLE(TYPE(RAY_QUERY_FEATURES_KHR), rest.ray_query, rayQuery, WITH(RAY_QUERY), NULL),
    WHOLE(TYPE(RAY_TRACING_PIPELINE_FEATURES_KHR), rest.ray_pipeline, rayTraversalPrimitiveCulling, WITH(RAY_PIPELINE),
          NULL),
    WHOLE(TYPE(INDEX_TYPE_UINT8_FEATURES_EXT), byte_indices, indexTypeUint8, WITH(BYTE_INDICES), NULL),
    WHOLE(TYPE(CONDITIONAL_RENDERING_FEATURES_EXT), conditions, inheritedConditionalRendering, WITH(CONDITIONS), NULL),
    WHOLE(TYPE(PRESENT_ID_FEATURES_KHR), rest.present_id, presentId, WITH(PRESENT_ID), NULL),
    WHOLE(TYPE(PRESENT_WAIT_FEATURES_KHR), rest.present_wait, presentWait, WITH(PRESENT_WAIT), NULL),
#ifdef VK_EXT_shader_object
    WHOLE(TYPE(SHADER_OBJECT_FEATURES_EXT), shader_object, bits[0], WITH(SHADER_OBJECT), NULL),
#endif
    WHOLE((VkStructureType)1000232000, local_read, bits[0], WITH(LOCAL_READ), NULL),
    WHOLE((VkStructureType)1000163000, portability, bits[PORTABLE_FEATURE_COUNT - 1], WITH(PORTABILITY), NULL),
};

/* These may not be chained beside the struct of their Vulkan version, which has their members in the same order. */
static const struct_row promoted[] = {
    {TYPE(16BIT_STORAGE_FEATURES), V11(storageBuffer16BitAccess), V11(storageInputOutput16)},
    {TYPE(MULTIVIEW_FEATURES), V11(multiview), V11(multiviewTessellationShader)},
    {TYPE(VARIABLE_POINTERS_FEATURES), V11(variablePointersStorageBuffer), V11(variablePointers)},
    {TYPE(PROTECTED_MEMORY_FEATURES), V11(protectedMemory), V11(protectedMemory)},
    {TYPE(SAMPLER_YCBCR_CONVERSION_FEATURES), V11(samplerYcbcrConversion), V11(samplerYcbcrConversion)},
    {TYPE(SHADER_DRAW_PARAMETERS_FEATURES), V11(shaderDrawParameters), V11(shaderDrawParameters)},
    {TYPE(8BIT_STORAGE_FEATURES), V12(storageBuffer8BitAccess), V12(storagePushConstant8)},
    {TYPE(SHADER_ATOMIC_INT64_FEATURES), V12(shaderBufferInt64Atomics), V12(shaderSharedInt64Atomics)},
    {TYPE(SHADER_FLOAT16_INT8_FEATURES), V12(shaderFloat16), V12(shaderInt8)},
    {TYPE(DESCRIPTOR_INDEXING_FEATURES), V12(shaderInputAttachmentArrayDynamicIndexing), V12(runtimeDescriptorArray)},
    {TYPE(SCALAR_BLOCK_LAYOUT_FEATURES), V12(scalarBlockLayout), V12(scalarBlockLayout)},
    {TYPE(IMAGELESS_FRAMEBUFFER_FEATURES), V12(imagelessFramebuffer), V12(imagelessFramebuffer)},
    {TYPE(UNIFORM_BUFFER_STANDARD_LAYOUT_FEATURES), V12(uniformBufferStandardLayout), V12(uniformBufferStandardLayout)},
    {TYPE(SHADER_SUBGROUP_EXTENDED_TYPES_FEATURES), V12(shaderSubgroupExtendedTypes), V12(shaderSubgroupExtendedTypes)},
    {TYPE(SEPARATE_DEPTH_STENCIL_LAYOUTS_FEATURES), V12(separateDepthStencilLayouts), V12(separateDepthStencilLayouts)},
    {TYPE(HOST_QUERY_RESET_FEATURES), V12(hostQueryReset), V12(hostQueryReset)},
    {TYPE(TIMELINE_SEMAPHORE_FEATURES), V12(timelineSemaphore), V12(timelineSemaphore)},
    {TYPE(BUFFER_DEVICE_ADDRESS_FEATURES), V12(bufferDeviceAddress), V12(bufferDeviceAddressMultiDevice)},
    {TYPE(VULKAN_MEMORY_MODEL_FEATURES), V12(vulkanMemoryModel), V12(vulkanMemoryModelAvailabilityVisibilityChains)},
    {TYPE(IMAGE_ROBUSTNESS_FEATURES), V13(robustImageAccess), V13(robustImageAccess)},
    {TYPE(INLINE_UNIFORM_BLOCK_FEATURES), V13(inlineUniformBlock),
     V13(descriptorBindingInlineUniformBlockUpdateAfterBind)},
    {TYPE(PIPELINE_CREATION_CACHE_CONTROL_FEATURES), V13(pipelineCreationCacheControl),
     V13(pipelineCreationCacheControl)},
    {TYPE(PRIVATE_DATA_FEATURES), V13(privateData), V13(privateData)},
    {TYPE(SHADER_DEMOTE_TO_HELPER_INVOCATION_FEATURES), V13(shaderDemoteToHelperInvocation),
     V13(shaderDemoteToHelperInvocation)},
    {TYPE(SHADER_TERMINATE_INVOCATION_FEATURES), V13(shaderTerminateInvocation), V13(shaderTerminateInvocation)},
    {TYPE(SUBGROUP_SIZE_CONTROL_FEATURES), V13(subgroupSizeControl), V13(computeFullSubgroups)},
    {TYPE(SYNCHRONIZATION_2_FEATURES), V13(synchronization2), V13(synchronization2)},
    {TYPE(TEXTURE_COMPRESSION_ASTC_HDR_FEATURES), V13(textureCompressionASTC_HDR), V13(textureCompressionASTC_HDR)},
    {TYPE(ZERO_INITIALIZE_WORKGROUP_MEMORY_FEATURES), V13(shaderZeroInitializeWorkgroupMemory),
     V13(shaderZeroInitializeWorkgroupMemory)},
    {TYPE(DYNAMIC_RENDERING_FEATURES), V13(dynamicRendering), V13(dynamicRendering)},
    {TYPE(SHADER_INTEGER_DOT_PRODUCT_FEATURES), V13(shaderIntegerDotProduct), V13(shaderIntegerDotProduct)},
    {TYPE(MAINTENANCE_4_FEATURES), V13(maintenance4), V13(maintenance4)},
};

static const uint16_t costly[] = {
    CORE(robustBufferAccess),
    CORE(sparseBinding),
    CORE(sparseResidencyBuffer),
    CORE(sparseResidencyImage2D),
    CORE(sparseResidencyImage3D),
    CORE(sparseResidency2Samples),
    CORE(sparseResidency4Samples),
    CORE(sparseResidency8Samples),
    CORE(sparseResidency16Samples),
    CORE(sparseResidencyAliased),
    V11(protectedMemory),
    V12(bufferDeviceAddressCaptureReplay),
    V12(bufferDeviceAddressMultiDevice),
    V13(robustImageAccess),
    AT(rest.mesh.primitiveFragmentShadingRateMeshShader),
    AT(rest.accel.accelerationStructureCaptureReplay),
    AT(rest.accel.accelerationStructureHostCommands),
    AT(rest.ray_pipeline.rayTracingPipelineShaderGroupHandleCaptureReplay),
    AT(rest.ray_pipeline.rayTracingPipelineShaderGroupHandleCaptureReplayMixed),
};

static const struct {
    const char *name;
    uint16_t bit;
} baseline[] = {
    {"dynamicRendering", V13(dynamicRendering)},   {"synchronization2", V13(synchronization2)},
    {"timelineSemaphore", V12(timelineSemaphore)}, {"separateDepthStencilLayouts", V12(separateDepthStencilLayouts)},
    {"maintenance4", V13(maintenance4)},
};

/* By bit number. A feature comes after those that it needs. */
static const struct optional_row {
    const char *name;
    uint32_t extensions;
    tuff_features needs;
    uint16_t bits[10]; /* ends at 0 */
} optional[] = {
    {"swapchains", WITH(SWAPCHAIN)},
    {"push descriptors", WITH(PUSH_DESCRIPTOR)},
    {"geometry shaders", .bits = {CORE(geometryShader)}},
    {"tessellation", .bits = {CORE(tessellationShader)}},
    {"wireframe", .bits = {CORE(fillModeNonSolid)}},
    {"wide lines", .bits = {CORE(wideLines)}},
    {"anisotropic filtering", .bits = {CORE(samplerAnisotropy)}},
    {"indirect draw counts", .bits = {V12(drawIndirectCount)}},
    {"pipeline statistics", .bits = {CORE(pipelineStatisticsQuery)}},
    {"timestamps"},
    {"shader objects", WITH(SHADER_OBJECT), .bits = {AT(shader_object.bits[0])}},
    {"bindless descriptors",
     .bits = {V12(runtimeDescriptorArray), V12(descriptorBindingPartiallyBound),
              V12(descriptorBindingUpdateUnusedWhilePending), V12(descriptorBindingSampledImageUpdateAfterBind),
              V12(descriptorBindingStorageImageUpdateAfterBind), V12(descriptorBindingStorageBufferUpdateAfterBind),
              V12(shaderSampledImageArrayNonUniformIndexing), V12(shaderStorageImageArrayNonUniformIndexing),
              V12(shaderStorageBufferArrayNonUniformIndexing)}},
    {"device addresses", .bits = {V12(bufferDeviceAddress)}},
    {"mesh shaders", WITH(MESH), .bits = {AT(rest.mesh.meshShader), AT(rest.mesh.taskShader)}},
    {"acceleration structures",
     WITH(ACCEL) | WITH(DEFERRED_OPERATIONS),
     TUFF_FEATURE_DEVICE_ADDRESS,
     {AT(rest.accel.accelerationStructure)}},
    {"ray queries", WITH(RAY_QUERY), TUFF_FEATURE_ACCELERATION_STRUCTURES, {AT(rest.ray_query.rayQuery)}},
    {"ray tracing pipelines",
     WITH(RAY_PIPELINE),
     TUFF_FEATURE_ACCELERATION_STRUCTURES,
     {AT(rest.ray_pipeline.rayTracingPipeline)}},
    {"the shader compiler"},
    {"8-bit indices", WITH(BYTE_INDICES), .bits = {AT(byte_indices.indexTypeUint8)}},
    {"multiview", .bits = {V11(multiview)}},
    {"conditional rendering", WITH(CONDITIONS), .bits = {AT(conditions.conditionalRendering)}},
    {"memory shared as file descriptors", WITH(MEMORY_FD)},
    {"semaphores shared as file descriptors", WITH(SEMAPHORE_FD)},
};
_Static_assert(1ull << (COUNT_OF(optional) - 1) == TUFF_FEATURE_SHARED_SEMAPHORES, "a row for each feature");

static VkBool32 get_bit(const void *base, size_t offset) {
    VkBool32 bit;
    memcpy(&bit, (const char *)base + offset, sizeof bit);
    return bit;
}

static void set_bit(feature_set *set, size_t offset, VkBool32 bit) {
    memcpy((char *)set + offset, &bit, sizeof bit);
}

/* Structs of many types are reached here, so their headers are copied as bytes: a cast would break aliasing rules. */
static VkBaseInStructure get_header(const void *any) {
    VkBaseInStructure header;
    memcpy(&header, any, sizeof header);
    return header;
}

static void *set_header(feature_set *set, const struct_row *row, const void *next) {
    const VkBaseInStructure header = {.sType = row->type, .pNext = next};
    return memcpy((char *)set + row->first - HEADER_SIZE, &header, sizeof header);
}

VkPhysicalDeviceFeatures2 *features_link(feature_set *set, void *tail) {
    for (size_t i = COUNT_OF(structs); i-- > 0;) {
        if (!(structs[i].extension & ~set->extensions)) {
            tail = set_header(set, &structs[i], tail);
        }
    }
    return &set->core;
}

void features_unlink(feature_set *set) {
    for (size_t i = 0; i < COUNT_OF(structs); i++) {
        set_header(set, &structs[i], NULL);
    }
}

static const struct_row *find_struct(VkStructureType type) {
    for (size_t i = 0; i < COUNT_OF(structs) + COUNT_OF(promoted); i++) {
        const struct_row *row = i < COUNT_OF(structs) ? &structs[i] : &promoted[i - COUNT_OF(structs)];
        if (row->type == type) {
            return row;
        }
    }
    return NULL;
}

void features_merge_chain(feature_set *set, const void *chain) {
    for (; chain; chain = get_header(chain).pNext) {
        const struct_row *row = find_struct(get_header(chain).sType);
        for (size_t at = row ? row->first : 0; row && at <= row->last; at += sizeof(VkBool32)) {
            if (get_bit(chain, HEADER_SIZE + at - row->first)) {
                set_bit(set, at, VK_TRUE);
                set->extensions |= row->extension;
            }
        }
    }
}

static void lacks_add_member(tuff_error *lacks, size_t member, const char *owner) {
    char item[128];
    (void)snprintf(item, sizeof item, "feature %u of %s", (unsigned)member + 1, owner);
    lacks_add(lacks, item);
}

/* Nothing says how long an unknown struct is, but the driver shows it by how much of a marked one it overwrites. */
static void copy_foreign(any_features *copy, const instance *instance, VkPhysicalDevice adapter, const void *wanted,
                         tuff_error *lacks) {
    *copy = (any_features){.sType = get_header(wanted).sType};
    memset(copy->bits, 0xFF, sizeof copy->bits);
    instance->vk.GetPhysicalDeviceFeatures2(adapter,
                                            &(VkPhysicalDeviceFeatures2){.sType = TYPE(FEATURES_2), .pNext = copy});
    char owner[64];
    (void)snprintf(owner, sizeof owner, "the feature struct with sType %d", (int)copy->sType);
    if (copy->bits[0] > VK_TRUE) {
        lacks_add(lacks, owner);
    }
    for (size_t i = 0; i < MAX_FEATURE_BITS && copy->bits[i] <= VK_TRUE; i++) {
        VkBool32 bit = get_bit(wanted, HEADER_SIZE + i * sizeof bit) != 0;
        if (bit && !copy->bits[i]) {
            lacks_add_member(lacks, i, owner);
        }
        copy->bits[i] = bit;
    }
}

tuff_result features_copy_foreign(foreign_features *copies, const instance *instance, VkPhysicalDevice adapter,
                                  const void *chain, tuff_error *lacks, tuff_error *error) {
    for (; chain; chain = get_header(chain).pNext) {
        if (find_struct(get_header(chain).sType)) {
            continue;
        }
        if (copies->count == MAX_FOREIGN_FEATURES) {
            return FAIL(error, TUFF_ERROR_LIMIT, "`feature_chain` has more than %d structs that Tuff does not know",
                        MAX_FOREIGN_FEATURES);
        }
        copy_foreign(&copies->items[copies->count++], instance, adapter, chain, lacks);
    }
    return TUFF_OK;
}

void features_add(feature_set *set, const feature_set *wanted, const feature_set *supported, tuff_error *lacks) {
    set->extensions |= wanted->extensions & supported->extensions;
    for (const struct_row *row = structs; row < structs + COUNT_OF(structs); row++) {
        for (size_t at = row->first; at <= row->last; at += sizeof(VkBool32)) {
            if (get_bit(wanted, at) && get_bit(supported, at)) {
                set_bit(set, at, VK_TRUE);
            } else if (get_bit(wanted, at)) {
                lacks_add_member(lacks, (at - row->first) / sizeof(VkBool32),
                                 row->name ? row->name : extension_names[lowest_bit(row->extension)]);
            }
        }
    }
}

void features_drop_costly(feature_set *set) {
    for (size_t i = 0; i < COUNT_OF(costly); i++) {
        set_bit(set, costly[i], VK_FALSE);
    }
    // Without the device scope, turning on the memory model would outlaw the atomics of ordinary shaders.
    if (!set->rest.v12.vulkanMemoryModelDeviceScope) {
        set->rest.v12.vulkanMemoryModel = set->rest.v12.vulkanMemoryModelAvailabilityVisibilityChains = VK_FALSE;
    }
}

tuff_features features_summarize(const feature_set *set, tuff_features excluded) {
    tuff_features features = 0;
    for (size_t i = 0; i < COUNT_OF(optional); i++) {
        bool present = !(optional[i].extensions & ~set->extensions) && !(optional[i].needs & ~features);
        for (const uint16_t *bit = optional[i].bits; *bit; bit++) {
            present = present && get_bit(set, *bit);
        }
        features |= ((tuff_features)present << i) & ~excluded;
    }
    return features;
}

tuff_features features_with_needs(tuff_features features, uint32_t extensions) {
    for (size_t i = COUNT_OF(optional); i-- > 0;) {
        features |= optional[i].extensions & extensions ? 1ull << i : 0;
        features |= features >> i & 1 ? optional[i].needs : 0;
    }
    return features;
}

void features_restrict(feature_set *set, tuff_features kept, tuff_features disabled) {
    for (size_t i = 0; i < COUNT_OF(optional); i++) {
        set->extensions &= kept >> i & 1 ? ~0u : ~optional[i].extensions;
        for (const uint16_t *bit = optional[i].bits; *bit && (disabled >> i & 1); bit++) {
            set_bit(set, *bit, VK_FALSE);
        }
    }
    if (!set->rest.v11.multiview) {
        set->rest.v11.multiviewGeometryShader = set->rest.v11.multiviewTessellationShader = VK_FALSE;
        set->rest.mesh.multiviewMeshShader = VK_FALSE;
    }
    if (!(set->extensions & WITH(SWAPCHAIN))) {
        set->extensions &= ~(WITH(PRESENT_ID) | WITH(PRESENT_WAIT) | WITH(MUTABLE_SWAPCHAIN));
    }
    for (const struct_row *row = structs; row < structs + COUNT_OF(structs); row++) {
        if (row->extension & ~set->extensions) {
            memset((char *)set + row->first, 0, (size_t)(row->last - row->first) + sizeof(VkBool32));
        }
    }
}

void features_check_baseline(const feature_set *set, tuff_error *lacks) {
    for (size_t i = 0; i < COUNT_OF(baseline); i++) {
        if (!get_bit(set, baseline[i].bit)) {
            lacks_add(lacks, baseline[i].name);
        }
    }
}

uint32_t features_find_gaps(const feature_set *set) {
    uint32_t gaps = 0;
    for (uint32_t i = 0; (set->extensions & WITH(PORTABILITY)) && i < PORTABLE_FEATURE_COUNT; i++) {
        gaps |= (uint32_t)!set->portability.bits[i] << i;
    }
    return gaps;
}

void lacks_add(tuff_error *lacks, const char *item) {
    error_append(lacks, "%s%s", lacks->message[0] ? ", " : "", item);
}

void lacks_add_features(tuff_error *lacks, tuff_features features) {
    for (; features; features &= features - 1) {
        const char *name = tuff_get_feature_name(1ull << lowest_bit(features));
        lacks_add(lacks, name ? name : "a feature that this version of Tuff does not know");
    }
}

const char *tuff_get_feature_name(tuff_features feature) {
    return count_bits(feature) == 1 && lowest_bit(feature) < COUNT_OF(optional) ? optional[lowest_bit(feature)].name
                                                                                : NULL;
}
