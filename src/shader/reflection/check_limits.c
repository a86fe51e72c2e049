/* A shader against the device's limits. Where a driver may add padding, the size without it is what counts. */
#include "device/device.h"
#include "shader/program/unit.h"

enum {
    POSITION_COMPONENTS = 4,
    LOCATION_BYTES = 16
};

static tuff_result check_limit(uint64_t amount, uint32_t limit, const char *what, tuff_error *error) {
    if (amount > limit) {
        return FAIL(error, TUFF_ERROR_LIMIT, "%s is %llu, and this device's limit is %u", what,
                    (unsigned long long)amount, limit);
    }
    return TUFF_OK;
}

static uint64_t count_slots(const tuff_member *type, uint32_t first_dimension, bool components) {
    uint64_t words = (uint64_t)type->rows * (type->bits == 64 ? 2 : 1);
    uint64_t count = type->columns * (components ? words : divide_up(words, 4));
    for (uint32_t i = 0; i < type->member_count; i++) {
        count += count_slots(&type->members[i], 0, components);
    }
    for (uint32_t i = first_dimension; i < type->dimension_count; i++) {
        count = MIN(count, UINT32_MAX) * type->dimensions[i];
    }
    return MIN(count, UINT32_MAX);
}

uint64_t count_locations(const tuff_member *type, uint32_t first_dimension) {
    return count_slots(type, first_dimension, false);
}

/* Of the outputs that have a location, and the position once for each of `vertices`. */
static uint64_t count_output_components(const shader_unit *unit, uint64_t vertices) {
    uint64_t count = unit_writes(unit, SpvBuiltInPosition) ? POSITION_COMPONENTS * vertices : 0;
    for (uint32_t i = 0; i < unit->resource_count; i++) {
        count += unit->resources[i].kind == TUFF_RESOURCE_OUTPUT ? count_slots(&unit->resources[i].type, 0, true) : 0;
    }
    return MIN(count, UINT32_MAX);
}

static tuff_result check_vertex_outputs(const shader_unit *unit, uint32_t limit, tuff_error *error) {
    return check_limit(count_output_components(unit, 1), limit, "its number of output components, with the position,",
                       error);
}

static tuff_result check_patch_size(const VkPhysicalDeviceLimits *limits, const shader_unit *unit, tuff_error *error) {
    return check_limit(unit_mode_amount(unit, SpvExecutionModeOutputVertices), limits->maxTessellationPatchSize,
                       "its number of output vertices", error);
}

static tuff_result check_control(const VkPhysicalDeviceLimits *limits, const shader_unit *unit, tuff_error *error) {
    uint64_t per_patch = 0;
    for (uint32_t i = 0; i < unit->resource_count; i++) {
        if (unit->resources[i].kind == TUFF_RESOURCE_OUTPUT && spirv_is_per_patch(&unit->module, unit->variables[i])) {
            per_patch += count_slots(&unit->resources[i].type, 0, true);
        }
    }
    TRY(check_patch_size(limits, unit, error));
    TRY(check_limit(per_patch, limits->maxTessellationControlPerPatchOutputComponents,
                    "its number of per-patch output components", error));
    return check_limit(count_output_components(unit, unit_mode_amount(unit, SpvExecutionModeOutputVertices)),
                       limits->maxTessellationControlTotalOutputComponents,
                       "the number of components of its output patch", error);
}

static tuff_result check_distances(const VkPhysicalDeviceLimits *limits, const shader_unit *unit,
                                   SpvStorageClass storage, tuff_error *error) {
    const spirv *module = &unit->module;
    uint64_t clip =
        spirv_built_in_length(module, &unit->specialization, unit->function, storage, SpvBuiltInClipDistance);
    uint64_t cull =
        spirv_built_in_length(module, &unit->specialization, unit->function, storage, SpvBuiltInCullDistance);
    TRY(check_limit(clip, limits->maxClipDistances, "its number of clip distances", error));
    TRY(check_limit(cull, limits->maxCullDistances, "its number of cull distances", error));
    return check_limit(clip + cull, limits->maxCombinedClipAndCullDistances,
                       "its number of clip and cull distances together", error);
}

static tuff_result check_geometry(const VkPhysicalDeviceLimits *limits, const shader_unit *unit, tuff_error *error) {
    uint32_t vertices = unit_mode_amount(unit, SpvExecutionModeOutputVertices);
    if (!vertices) {
        return FAIL(error, TUFF_ERROR_SHADER, "it may output no vertex; make max_vertices at least 1");
    }
    TRY(check_limit(vertices, limits->maxGeometryOutputVertices, "its number of output vertices", error));
    TRY(check_limit(unit_mode_amount(unit, SpvExecutionModeInvocations), limits->maxGeometryShaderInvocations,
                    "its number of invocations", error));
    TRY(check_vertex_outputs(unit, limits->maxGeometryOutputComponents, error));
    return check_limit(vertices * count_output_components(unit, 1), limits->maxGeometryTotalOutputComponents,
                       "the number of components of all its output vertices", error);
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
    return check_limit(unit_storage_size(unit, SpvStorageClassWorkgroup), shared_bytes, "its shared memory in bytes",
                       error);
}

static tuff_result check_payload(const shader_unit *unit, uint32_t alone, uint32_t with_shared, tuff_error *error) {
    uint64_t payload = unit_storage_size(unit, SpvStorageClassTaskPayloadWorkgroupEXT);
    TRY(check_limit(payload, alone, "its task payload in bytes", error));
    return check_limit(payload + unit_storage_size(unit, SpvStorageClassWorkgroup), with_shared,
                       "its task payload and shared memory in bytes", error);
}

/* Each output is an array over the vertices or the primitives, and a driver allocates those in steps. */
static uint64_t mesh_output_bytes(const VkPhysicalDeviceMeshShaderPropertiesEXT *limits, const shader_unit *unit) {
    uint32_t vertices = unit_mode_amount(unit, SpvExecutionModeOutputVertices);
    uint32_t primitives = unit_mode_amount(unit, SpvExecutionModeOutputPrimitivesEXT);
    uint64_t vertex_room = round_up(vertices, MAX(limits->meshOutputPerVertexGranularity, 1));
    uint64_t primitive_room = round_up(primitives, MAX(limits->meshOutputPerPrimitiveGranularity, 1));
    uint64_t locations = unit_writes(unit, SpvBuiltInPosition) ? vertex_room : 0;
    for (uint32_t i = 0; i < unit->resource_count; i++) {
        const tuff_shader_resource *output = &unit->resources[i];
        if (output->kind == TUFF_RESOURCE_OUTPUT && !output->component) {
            uint64_t room = vertices == primitives                   ? MIN(vertex_room, primitive_room)
                            : output->type.dimensions[0] == vertices ? vertex_room
                                                                     : primitive_room;
            locations += room * count_locations(&output->type, 1);
        }
    }
    return locations * LOCATION_BYTES;
}

static tuff_result check_mesh(const VkPhysicalDeviceMeshShaderPropertiesEXT *limits, const shader_unit *unit,
                              tuff_error *error) {
    TRY(check_limit(unit_mode_amount(unit, SpvExecutionModeOutputVertices), limits->maxMeshOutputVertices,
                    "its number of output vertices", error));
    TRY(check_limit(unit_mode_amount(unit, SpvExecutionModeOutputPrimitivesEXT), limits->maxMeshOutputPrimitives,
                    "its number of primitives", error));
    TRY(check_workgroup(unit, limits->maxMeshWorkGroupSize, limits->maxMeshWorkGroupInvocations,
                        limits->maxMeshSharedMemorySize, error));
    TRY(check_payload(unit, limits->maxTaskPayloadSize, limits->maxMeshPayloadAndSharedMemorySize, error));
    uint64_t output = mesh_output_bytes(limits, unit);
    TRY(check_limit(output, limits->maxMeshOutputMemorySize, "its output in bytes", error));
    return check_limit(output + unit_storage_size(unit, SpvStorageClassTaskPayloadWorkgroupEXT),
                       limits->maxMeshPayloadAndOutputMemorySize, "its task payload and output in bytes", error);
}

static tuff_result check_stage(const tuff_device *device, const shader_unit *unit, tuff_error *error) {
    const VkPhysicalDeviceLimits *limits = device_limits(device);
    const VkPhysicalDeviceMeshShaderPropertiesEXT *mesh = &device->properties.mesh;
    switch (unit->stage->stage) {
    case VK_SHADER_STAGE_VERTEX_BIT:
        return check_vertex_outputs(unit, limits->maxVertexOutputComponents, error);
    case VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT:
        return check_control(limits, unit, error);
    case VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT:
        TRY(check_patch_size(limits, unit, error));
        return check_vertex_outputs(unit, limits->maxTessellationEvaluationOutputComponents, error);
    case VK_SHADER_STAGE_GEOMETRY_BIT:
        return check_geometry(limits, unit, error);
    case VK_SHADER_STAGE_COMPUTE_BIT:
        return check_workgroup(unit, limits->maxComputeWorkGroupSize, limits->maxComputeWorkGroupInvocations,
                               limits->maxComputeSharedMemorySize, error);
    case VK_SHADER_STAGE_TASK_BIT_EXT:
        TRY(check_workgroup(unit, mesh->maxTaskWorkGroupSize, mesh->maxTaskWorkGroupInvocations,
                            mesh->maxTaskSharedMemorySize, error));
        return check_payload(unit, mesh->maxTaskPayloadSize, mesh->maxTaskPayloadAndSharedMemorySize, error);
    case VK_SHADER_STAGE_MESH_BIT_EXT:
        return check_mesh(mesh, unit, error);
    default:
        return check_limit(unit_storage_size(unit, SpvStorageClassHitAttributeKHR),
                           device->properties.ray_pipeline.maxRayHitAttributeSize, "its hit attribute in bytes", error);
    }
}

/* Some stages see an array with an element for each vertex, which takes no more locations than one. */
static bool is_per_vertex(const shader_unit *unit, uint32_t index) {
    const tuff_shader_resource *resource = &unit->resources[index];
    VkShaderStageFlags stages = VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT;
    stages |= resource->kind == TUFF_RESOURCE_INPUT
                  ? VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT | VK_SHADER_STAGE_GEOMETRY_BIT
                  : VK_SHADER_STAGE_MESH_BIT_EXT;
    return (resource->stages & stages) && !spirv_is_per_patch(&unit->module, unit->variables[index]);
}

static tuff_result check_locations(const tuff_device *device, const shader_unit *unit, uint32_t index,
                                   tuff_error *error) {
    const tuff_shader_resource *resource = &unit->resources[index];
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
    uint64_t end = resource->location + count_locations(&resource->type, is_per_vertex(unit, index));
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        uint32_t limit = resource->kind == TUFF_RESOURCE_INPUT ? rows[i].inputs : rows[i].outputs;
        if (rows[i].stage == resource->stages && end > limit) {
            return FAIL(error, TUFF_ERROR_LIMIT, "%s \"%s\" reaches location %llu, and there are only %u",
                        tuff_get_resource_kind_name(resource->kind), resource->name, (unsigned long long)end - 1,
                        limit);
        }
    }
    return TUFF_OK;
}

tuff_result unit_check_limits(const tuff_device *device, const shader_unit *unit, tuff_error *error) {
    uint32_t push_bytes = MIN(device_limits(device)->maxPushConstantsSize, TUFF_MAX_PUSH_BYTES);
    for (uint32_t i = 0; i < unit->resource_count; i++) {
        const tuff_shader_resource *resource = &unit->resources[i];
        if (resource->kind == TUFF_RESOURCE_INPUT || resource->kind == TUFF_RESOURCE_OUTPUT) {
            TRY(check_locations(device, unit, i, error));
        } else if (resource->kind == TUFF_RESOURCE_PUSH_CONSTANTS) {
            TRY(check_limit(resource->type.size, push_bytes, "the size of its push constants in bytes", error));
        }
    }
    TRY(check_distances(device_limits(device), unit, SpvStorageClassInput, error));
    TRY(check_distances(device_limits(device), unit, SpvStorageClassOutput, error));
    return check_stage(device, unit, error);
}
