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

/* Asking with the build lets a later frame compact the structure with no wait. */
static void ask_compacted_size(translator *translator, const accel *built) {
    translate_global_barrier(translator, TUFF_ACCESS_ACCEL_BUILD_WRITE, TUFF_ACCESS_ACCEL_BUILD_READ);
    translator->barrier_calls++;
    translator->vk->CmdResetQueryPool(translator->commands, built->resource.query_pool, 0, 1);
    translator->vk->CmdWriteAccelerationStructuresPropertiesKHR(translator->commands, 1, &built->handle,
                                                                VK_QUERY_TYPE_ACCELERATION_STRUCTURE_COMPACTED_SIZE_KHR,
                                                                built->resource.query_pool, 0);
}

tuff_result translate_build(translator *translator, const accel_build *build) {
    if (build->compacts) {
        compact(translator, build);
        return TUFF_OK;
    }
    VkAccelerationStructureGeometryKHR *geometries = translator_scratch(
        translator, build->geometry_count * (sizeof *geometries + sizeof(VkAccelerationStructureBuildRangeInfoKHR)));
    if (!geometries) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    VkAccelerationStructureBuildRangeInfoKHR *ranges = (void *)(geometries + build->geometry_count);
    for (uint32_t i = 0; i < build->geometry_count; i++) {
        ranges[i] = (VkAccelerationStructureBuildRangeInfoKHR){.primitiveCount = build->geometries[i].form.count};
    }
    VkAccelerationStructureBuildGeometryInfoKHR info = geometry_describe(build, true, geometries);
    info.srcAccelerationStructure = build->update ? build->dst->handle : VK_NULL_HANDLE;
    info.dstAccelerationStructure = build->dst->handle;
    info.scratchData.deviceAddress =
        align_up(operand_address(&build->scratch),
                 translator->device->properties.accel.minAccelerationStructureScratchOffsetAlignment);
    const VkAccelerationStructureBuildRangeInfoKHR *first_range = ranges;
    translator->vk->CmdBuildAccelerationStructuresKHR(translator->commands, 1, &info, &first_range);
    if (build->dst->resource.query_pool) {
        ask_compacted_size(translator, build->dst);
    }
    return TUFF_OK;
}

void executor_commit_builds(executor *executor, const plan *plan) {
    for (uint32_t i = 0; i < plan->needed.count; i++) {
        const node *node = step_node(&plan->nodes.items[plan->needed.items[i]]);
        if (!node || !(node->traits & NODE_IS_BUILD)) {
            continue;
        }
        accel *built = node->build->dst;
        for (uint32_t j = 0; j < built->bottoms.count; j++) {
            object_release(executor->device, &built->bottoms.items[j]->resource.object);
        }
        // Gathering has made the room.
        built->bottoms.count = node->build->bottom_count;
        for (uint32_t j = 0; j < built->bottoms.count; j++) {
            built->bottoms.items[j] = node->build->bottoms[j];
            object_retain(&built->bottoms.items[j]->resource.object);
        }
        built->shape = node->build->shape;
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
