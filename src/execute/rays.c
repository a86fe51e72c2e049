/* Builds of acceleration structures, what they leave behind once submitted, and traces. */
#include "execute/executor.h"
#include "record/geometry.h"
#include "shader/program/ray_program.h"

static void compact(const translator *translator, const accel_build *build) {
    VkCopyAccelerationStructureInfoKHR info = {
        .sType = VK_STRUCTURE_TYPE_COPY_ACCELERATION_STRUCTURE_INFO_KHR,
        .src = build->compacts->handle,
        .dst = build->dst->handle,
        .mode = VK_COPY_ACCELERATION_STRUCTURE_MODE_COMPACT_KHR,
    };
    translator->vk->CmdCopyAccelerationStructureKHR(translator->commands, &info);
}

static const accel_build *build_at(const plan *plan, uint32_t step) {
    const node *node = step_node(&plan->nodes.items[plan->steps.items[step]]);
    return node && (node->traits & TRAIT_IS_BUILD) ? node->build : NULL;
}

/* Asking with the builds lets a later frame compact the structures with no wait. */
static void ask_compacted_sizes(translator *translator, uint32_t first, uint32_t end) {
    bool waited = false;
    for (uint32_t step = first; step < end; step++) {
        const accel *built = build_at(translator->run->plan, step)->dst;
        if (!built->resource.query_pool) {
            continue;
        }
        if (!waited) {
            translate_global_barrier(translator, TUFF_ACCESS_ACCEL_BUILD_WRITE, TUFF_ACCESS_ACCEL_BUILD_READ);
            translator->barrier_calls++;
            waited = true;
        }
        translator->vk->CmdResetQueryPool(translator->commands, built->resource.query_pool, 0, 1);
        translator->vk->CmdWriteAccelerationStructuresPropertiesKHR(
            translator->commands, 1, &built->handle, VK_QUERY_TYPE_ACCELERATION_STRUCTURE_COMPACTED_SIZE_KHR,
            built->resource.query_pool, 0);
    }
}

static VkAccelerationStructureBuildGeometryInfoKHR describe_build(const tuff_device *device, const accel_build *build,
                                                                  VkAccelerationStructureGeometryKHR *geometries,
                                                                  VkAccelerationStructureBuildRangeInfoKHR *ranges) {
    for (uint32_t i = 0; i < build->geometry_count; i++) {
        ranges[i] = (VkAccelerationStructureBuildRangeInfoKHR){.primitiveCount = build->geometries[i].form.count};
    }
    VkAccelerationStructureBuildGeometryInfoKHR info = geometry_describe(build, true, geometries);
    info.srcAccelerationStructure = build->update ? build->dst->handle : VK_NULL_HANDLE;
    info.dstAccelerationStructure = build->dst->handle;
    info.scratchData.deviceAddress = align_up(operand_address(&build->scratch),
                                              device->properties.accel.minAccelerationStructureScratchOffsetAlignment);
    return info;
}

tuff_result translate_builds(translator *translator, uint32_t first, uint32_t *end) {
    const plan *plan = translator->run->plan;
    if (build_at(plan, first)->compacts) {
        compact(translator, build_at(plan, first));
        *end = first + 1;
        return TUFF_OK;
    }
    size_t count = 0, geometry_count = 0;
    for (const accel_build *build;
         first + count < *end && (build = build_at(plan, first + count)) && !build->compacts;) {
        geometry_count += build->geometry_count;
        count++;
    }
    *end = first + (uint32_t)count;
    const VkAccelerationStructureBuildRangeInfoKHR **first_ranges;
    VkAccelerationStructureGeometryKHR *geometries;
    VkAccelerationStructureBuildRangeInfoKHR *ranges;
    VkAccelerationStructureBuildGeometryInfoKHR *infos =
        translator_scratch(translator, count * (sizeof *infos + sizeof(uint64_t)) +
                                           geometry_count * (sizeof *geometries + sizeof *ranges));
    if (!infos) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    geometries = (void *)(infos + count);
    ranges = (void *)(geometries + geometry_count);
    first_ranges = (void *)(ranges + geometry_count);
    for (uint32_t i = 0; i < count; i++) {
        const accel_build *build = build_at(plan, first + i);
        infos[i] = describe_build(translator->device, build, geometries, ranges);
        first_ranges[i] = ranges;
        geometries += build->geometry_count;
        ranges += build->geometry_count;
    }
    translator->vk->CmdBuildAccelerationStructuresKHR(translator->commands, (uint32_t)count, infos, first_ranges);
    ask_compacted_sizes(translator, first, *end);
    return TUFF_OK;
}

void executor_commit_builds(executor *executor, const plan *plan) {
    for (uint32_t i = 0; i < plan->needed.count; i++) {
        const node *node = step_node(&plan->nodes.items[plan->needed.items[i]]);
        if (!node || !(node->traits & TRAIT_IS_BUILD)) {
            continue;
        }
        accel *built = node->build->dst;
        for (uint32_t j = 0; j < built->bottoms.count; j++) {
            // No script holds a bottom level that is at rest, but this build comes after every read through `built`.
            object_note_queues(&built->bottoms.items[j]->resource.object,
                               1u << plan->nodes.items[plan->needed.items[i]].queue);
            object_release(executor->device, &built->bottoms.items[j]->resource.object);
        }
        // Gathering has made the room.
        built->bottoms.count = node->build->bottom_count;
        for (uint32_t j = 0; j < built->bottoms.count; j++) {
            built->bottoms.items[j] = node->build->bottoms[j];
            object_retain(&built->bottoms.items[j]->resource.object);
        }
        built->shape = node->build->shape;
        built->bottoms_at_rest = (rest_state){0};
    }
}

tuff_result translate_trace(translator *translator, const uint32_t counts[3]) {
    const VkPhysicalDeviceLimits *limits = device_limits(translator->device);
    uint32_t most = translator->device->properties.ray_pipeline.maxRayDispatchInvocationCount;
    uint64_t total = 1;
    for (uint32_t i = 0; i < 3; i++) {
        uint64_t along = (uint64_t)limits->maxComputeWorkGroupCount[i] * limits->maxComputeWorkGroupSize[i];
        total *= counts[i];
        if (total > most || counts[i] > along) {
            return FAIL(&translator->error, TUFF_ERROR_LIMIT,
                        "a trace has %u x %u x %u rays, and the device allows %llu along %c and %u in all", counts[0],
                        counts[1], counts[2], (unsigned long long)along, "xyz"[i], most);
        }
    }
    const ray_pipeline *pipeline = NULL;
    TRY(ray_pipeline_get(translator->device, translator->program, &pipeline, &translator->error));
    translator->vk->CmdTraceRaysKHR(translator->commands, &pipeline->regions[RAY_GENERATION],
                                    &pipeline->regions[RAY_MISS], &pipeline->regions[RAY_HIT],
                                    &pipeline->regions[RAY_CALLABLE], counts[0], counts[1], counts[2]);
    return TUFF_OK;
}
