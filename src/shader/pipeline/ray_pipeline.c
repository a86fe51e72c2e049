/* Makes the pipeline of a ray program, and fills its shader binding table. */
#include "device/memory/allocation.h"
#include "shader/pipeline/set.h"
#include "shader/program/ray_program.h"

static uint32_t count_groups(const ray_groups *groups) {
    uint32_t count = 0;
    for (uint32_t region = 0; region < RAY_REGIONS; region++) {
        count += groups->counts[region];
    }
    return count;
}

static VkRayTracingShaderGroupCreateInfoKHR describe_group(const ray_group *group) {
    VkRayTracingShaderGroupTypeKHR hit_type = group->intersection == VK_SHADER_UNUSED_KHR
                                                  ? VK_RAY_TRACING_SHADER_GROUP_TYPE_TRIANGLES_HIT_GROUP_KHR
                                                  : VK_RAY_TRACING_SHADER_GROUP_TYPE_PROCEDURAL_HIT_GROUP_KHR;
    return (VkRayTracingShaderGroupCreateInfoKHR){
        .sType = VK_STRUCTURE_TYPE_RAY_TRACING_SHADER_GROUP_CREATE_INFO_KHR,
        .type = group->general == VK_SHADER_UNUSED_KHR ? hit_type : VK_RAY_TRACING_SHADER_GROUP_TYPE_GENERAL_KHR,
        .generalShader = group->general,
        .closestHitShader = group->closest_hit,
        .anyHitShader = group->any_hit,
        .intersectionShader = group->intersection,
    };
}

static tuff_result make_handle(tuff_device *device, const program *program, arena *scratch, VkPipeline *handle,
                               tuff_error *error) {
    const ray_groups *groups = program->extra;
    uint32_t group_count = count_groups(groups);
    VkPipelineShaderStageCreateInfo *stages =
        ARENA_NEW(scratch, VkPipelineShaderStageCreateInfo, program->shader_count);
    VkRayTracingShaderGroupCreateInfoKHR *infos = ARENA_NEW(scratch, VkRayTracingShaderGroupCreateInfoKHR, group_count);
    if (!stages || !infos) {
        return FAIL_MEMORY(error);
    }
    for (uint32_t i = 0; i < program->shader_count; i++) {
        stages[i] = pipeline_stage_info(&program->shaders[i]);
    }
    for (uint32_t i = 0; i < group_count; i++) {
        infos[i] = describe_group(&groups->groups[i]);
    }
    VkRayTracingPipelineCreateInfoKHR info = {
        .sType = VK_STRUCTURE_TYPE_RAY_TRACING_PIPELINE_CREATE_INFO_KHR,
        .flags = pipeline_flags(program),
        .stageCount = program->shader_count,
        .pStages = stages,
        .groupCount = group_count,
        .pGroups = infos,
        .maxPipelineRayRecursionDepth = groups->max_recursion,
        .layout = program->layout,
    };
    VkResult result = device->vk.CreateRayTracingPipelinesKHR(device->handle, VK_NULL_HANDLE,
                                                              shader_pipeline_cache(device), 1, &info, NULL, handle);
    return pipeline_note_made(device, program, result, "vkCreateRayTracingPipelinesKHR", handle, error);
}

/* Sets each region, with its offset in place of its address, and returns the size of the table. A ray that misses or
 * hits always reads a record. So a region with no group has one of zeros, which runs nothing, at every index. */
static uint64_t lay_out_table(const tuff_device *device, const ray_groups *groups,
                              VkStridedDeviceAddressRegionKHR regions[RAY_REGIONS]) {
    const VkPhysicalDeviceRayTracingPipelinePropertiesKHR *limits = &device->properties.ray_pipeline;
    const ray_group *group = groups->groups;
    uint64_t size = 0;
    for (uint32_t region = 0; region < RAY_REGIONS; region++) {
        uint32_t data_size = 0;
        for (uint32_t i = 0; i < groups->counts[region]; i++, group++) {
            data_size = MAX(data_size, group->data_size);
        }
        uint64_t stride = align_up(limits->shaderGroupHandleSize + data_size, limits->shaderGroupHandleAlignment);
        uint32_t count = groups->counts[region];
        regions[region] = (VkStridedDeviceAddressRegionKHR){
            .deviceAddress = size, .stride = count ? stride : 0, .size = stride * MAX(count, 1)};
        size = align_up(size + regions[region].size, limits->shaderGroupBaseAlignment);
    }
    return size;
}

static tuff_result make_table(tuff_device *device, const program *program, ray_pipeline *pipeline,
                              const unsigned char *handles, tuff_error *error) {
    const VkPhysicalDeviceRayTracingPipelinePropertiesKHR *limits = &device->properties.ray_pipeline;
    const ray_groups *groups = program->extra;
    TRY(resource_create(device, ID_BUFFER, "shader binding table", &pipeline->table, error));
    resource *table = pipeline->table;
    table->value.size = lay_out_table(device, groups, pipeline->regions) + limits->shaderGroupBaseAlignment;
    table->value.memory = TUFF_MEMORY_UPLOAD;
    table->usage = VK_BUFFER_USAGE_SHADER_BINDING_TABLE_BIT_KHR | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT;
    TRY(buffer_make(device, table, false, error));
    memset(table->mapped, 0, table->value.size);

    uint64_t start = align_up(table->address, limits->shaderGroupBaseAlignment) - table->address;
    const ray_group *group = groups->groups;
    for (uint32_t i = 0; i < RAY_REGIONS; i++) {
        VkStridedDeviceAddressRegionKHR *region = &pipeline->regions[i];
        unsigned char *record = table->mapped + start + region->deviceAddress;
        for (uint32_t j = 0; j < groups->counts[i]; j++, group++, record += region->stride) {
            memcpy(record, handles + (group - groups->groups) * limits->shaderGroupHandleSize,
                   limits->shaderGroupHandleSize);
            memcpy(record + limits->shaderGroupHandleSize, (const char *)groups + group->data_offset, group->data_size);
        }
        region->deviceAddress += table->address + start;
    }
    return buffer_flush(device, table, 0, table->value.size, error);
}

static tuff_result make_pipeline(tuff_device *device, const program *program, arena *scratch, ray_pipeline *pipeline,
                                 tuff_error *error) {
    uint32_t count = count_groups(program->extra);
    size_t size = (size_t)count * device->properties.ray_pipeline.shaderGroupHandleSize;
    unsigned char *handles = ARENA_NEW(scratch, unsigned char, size);
    if (!pipeline || !handles) {
        return FAIL_MEMORY(error);
    }
    TRY(make_handle(device, program, scratch, &pipeline->handle, error));
    TRY(check_vulkan(
        error, device->vk.GetRayTracingShaderGroupHandlesKHR(device->handle, pipeline->handle, 0, count, size, handles),
        "vkGetRayTracingShaderGroupHandlesKHR"));
    return make_table(device, program, pipeline, handles, error);
}

void ray_pipeline_destroy(tuff_device *device, ray_pipeline *pipeline) {
    if (pipeline) {
        device->vk.DestroyPipeline(device->handle, pipeline->handle, NULL);
        object_release(device, (object *)pipeline->table);
        memory_release(&device->allocator, pipeline);
    }
}

tuff_result ray_pipeline_get(tuff_device *device, const program *program, const ray_pipeline **pipeline,
                             tuff_error *error) {
    atomic_word *cached = &program->pipelines->rays;
    if (UNLIKELY(!atomic_get(cached))) {
        arena scratch = {.allocator = &device->allocator};
        ray_pipeline *made = memory_allocate_zeroed(&device->allocator, sizeof *made);
        tuff_result result = make_pipeline(device, program, &scratch, made, error);
        arena_release(&scratch);
        if (result != TUFF_OK || !atomic_replace(cached, 0, (uintptr_t)made)) {
            ray_pipeline_destroy(device, made);
        }
        TRY(result);
    }
    *pipeline = (const ray_pipeline *)(uintptr_t)atomic_get(cached);
    return TUFF_OK;
}
