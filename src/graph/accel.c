/* Building, updating and compacting acceleration structures: each is a pass of one node. */
#include "graph/graph.h"

#include "graph/gather.h"
#include "record/geometry.h"

typedef enum build_mode {
    MODE_FIRST,
    MODE_REBUILD,
    MODE_UPDATE
} build_mode;

static VkBuildAccelerationStructureFlagsKHR choose_flags(const tuff_accel_desc *desc) {
    return (desc->fast_build ? VK_BUILD_ACCELERATION_STRUCTURE_PREFER_FAST_BUILD_BIT_KHR
                             : VK_BUILD_ACCELERATION_STRUCTURE_PREFER_FAST_TRACE_BIT_KHR) |
           (desc->updatable ? VK_BUILD_ACCELERATION_STRUCTURE_ALLOW_UPDATE_BIT_KHR : 0) |
           (desc->compactable ? VK_BUILD_ACCELERATION_STRUCTURE_ALLOW_COMPACTION_BIT_KHR : 0);
}

static tuff_result measure(recorder *recorder, const accel_build *build, uint32_t least_instances,
                           VkAccelerationStructureBuildSizesInfoKHR *sizes, tuff_error *error) {
    tuff_device *device = recorder->script->device;
    VkAccelerationStructureGeometryKHR *geometries =
        ARENA_NEW(&recorder->data, VkAccelerationStructureGeometryKHR, build->geometry_count);
    uint32_t *counts = ARENA_NEW(&recorder->data, uint32_t, build->geometry_count);
    if (!geometries || !counts) {
        return FAIL_MEMORY(error);
    }
    for (uint32_t i = 0; i < build->geometry_count; i++) {
        counts[i] = MAX(build->geometries[i].form.count, build->top ? least_instances : 0);
    }
    VkAccelerationStructureBuildGeometryInfoKHR info = geometry_describe(build, false, geometries);
    *sizes = (VkAccelerationStructureBuildSizesInfoKHR){
        .sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_BUILD_SIZES_INFO_KHR};
    device->vk.GetAccelerationStructureBuildSizesKHR(device->handle, VK_ACCELERATION_STRUCTURE_BUILD_TYPE_DEVICE_KHR,
                                                     &info, counts, sizes);
    return TUFF_OK;
}

static tuff_result create(tuff_graph *graph, const accel_spec *spec, accel **made) {
    TRY(accel_create(graph->device, spec, made, &graph->error));
    return script_hold_object(graph->script, &(*made)->resource.object, &graph->error);
}

static tuff_result check_fit(const accel_build *build, uint64_t size, tuff_error *error) {
    const accel *dst = build->dst;
    if (dst->top != build->top) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "it is %s",
                    dst->top ? "a top level, and is given geometries" : "a bottom level, and is given no geometry");
    }
    if (build->update && !(dst->flags & VK_BUILD_ACCELERATION_STRUCTURE_ALLOW_UPDATE_BIT_KHR)) {
        return FAIL(error, TUFF_ERROR_STATE, "it was not made `updatable`; make it so, or use tuff_rebuild_accel()");
    }
    if (!build->update && size > dst->resource.value.size) {
        return FAIL(error, TUFF_ERROR_LIMIT, "it has %llu bytes, and this build needs %llu; make another%s",
                    (unsigned long long)dst->resource.value.size, (unsigned long long)size,
                    dst->top ? ", with more `max_instances`" : "");
    }
    return TUFF_OK;
}

static tuff_result add_scratch(tuff_graph *graph, recorder *recorder, accel_build *build, uint64_t size) {
    uint64_t alignment = graph->device->properties.accel.minAccelerationStructureScratchOffsetAlignment;
    tuff_buffer scratch = tuff_declare_buffer(graph, &(tuff_buffer_desc){.name = "scratch", .size = size + alignment});
    TRY(script_get_operand(graph->script, scratch.value, ID_BUFFER, &build->scratch, &graph->error));
    upkeep_add_temporary(graph, scratch.value);
    if (!recorder_add_use(recorder, &build->scratch, TUFF_ACCESS_ACCEL_BUILD_RW, USE_OVERWRITES,
                          "its scratch memory")) {
        return FAIL_MEMORY(&graph->error);
    }
    return TUFF_OK;
}

static tuff_result prepare_build(tuff_graph *graph, recorder *recorder, const tuff_accel_desc *desc, build_mode mode,
                                 accel_build *build) {
    VkAccelerationStructureBuildSizesInfoKHR sizes;
    build->update = mode == MODE_UPDATE;
    build->flags = mode == MODE_FIRST ? choose_flags(desc) : build->dst->flags;
    TRY(geometry_take(recorder, desc, &graph->seen, build, &graph->error));
    TRY(measure(recorder, build, mode == MODE_FIRST ? desc->max_instances : 0, &sizes, &graph->error));
    accel_spec spec = {.name = desc->name,
                       .size = sizes.accelerationStructureSize,
                       .flags = build->flags,
                       .top = build->top,
                       .measured = desc->compactable};
    if (mode == MODE_FIRST) {
        TRY(create(graph, &spec, &build->dst));
    } else {
        TRY(check_fit(build, spec.size, &graph->error));
    }
    return add_scratch(graph, recorder, build, build->update ? sizes.updateScratchSize : sizes.buildScratchSize);
}

static recorder *begin_build(tuff_graph *graph, const char *name, tuff_queue queue) {
    tuff_pass *pass = pass_begin(graph->script, &(tuff_pass_desc){.name = name, .queue = queue});
    if (!pass) {
        return NULL;
    }
    recorder_begin_node(pass->recorder, NODE_COMMANDS);
    pass->recorder->node.traits = TRAIT_IS_BUILD;
    pass->recorder->node.needs = VK_QUEUE_COMPUTE_BIT;
    pass->recorder->node.cost = 1;
    return pass->recorder;
}

/* Ends the pass, with its node if `prepared` is TUFF_OK, and else with `graph->error`. */
static void end_build(tuff_graph *graph, recorder *recorder, const accel_build *build, const char *name,
                      tuff_result prepared) {
    if (prepared != TUFF_OK) {
        error_prefix(&graph->error, "acceleration structure \"%s\": ", name ? name : "unnamed");
        graph_check(graph, prepared);
    } else if (!(recorder->node.build = arena_duplicate(&recorder->data, build, sizeof *build))) {
        recorder_fail_memory(recorder);
    } else if (recorder_add_use(recorder, &(operand){.value = &build->dst->resource.value}, TUFF_ACCESS_ACCEL_BUILD_RW,
                                build->update ? 0 : USE_OVERWRITES, "the build")) {
        recorder_end_node(recorder);
    }
    pass_end(recorder);
}

/* Gives the handle of a structure that was just made, or lets go of it if the graph has failed. */
static tuff_accel hand_out(tuff_graph *graph, accel *made) {
    if (made && !script_failed(graph->script)) {
        return (tuff_accel){{.id = made->resource.object.uid}};
    }
    if (made) {
        object_release(graph->device, &made->resource.object);
    }
    return (tuff_accel){FAILED_VALUE};
}

static bool enter(tuff_graph *graph, const void *desc, const char *function) {
    return graph_enter_whole(graph, function) &&
           graph_check(graph,
                       device_require(graph->device, TUFF_FEATURE_ACCELERATION_STRUCTURES, function, &graph->error)) &&
           (desc ||
            graph_check(graph, FAIL(&graph->error, TUFF_ERROR_ARGUMENT, "%s() is given a null description", function)));
}

tuff_accel tuff_build_accel(tuff_graph *graph, const tuff_accel_desc *desc) {
    accel_build build = {0};
    recorder *recorder = enter(graph, desc, __func__) && desc ? begin_build(graph, "build", desc->queue) : NULL;
    if (recorder) {
        end_build(graph, recorder, &build, desc->name, prepare_build(graph, recorder, desc, MODE_FIRST, &build));
    }
    return hand_out(graph, build.dst);
}

static void build_again(tuff_graph *graph, tuff_accel handle, const tuff_accel_desc *desc, build_mode mode,
                        const char *function) {
    operand found;
    recorder *recorder =
        enter(graph, desc, function) && desc && graph_get_operand(graph, handle.value, ID_ACCEL, function, &found)
            ? begin_build(graph, mode == MODE_UPDATE ? "update" : "rebuild", desc->queue)
            : NULL;
    if (recorder) {
        accel_build build = {.dst = accel_of(found.value)};
        end_build(graph, recorder, &build, found.value->name, prepare_build(graph, recorder, desc, mode, &build));
    }
}

void tuff_rebuild_accel(tuff_graph *graph, tuff_accel accel, const tuff_accel_desc *desc) {
    build_again(graph, accel, desc, MODE_REBUILD, __func__);
}

void tuff_update_accel(tuff_graph *graph, tuff_accel accel, const tuff_accel_desc *desc) {
    build_again(graph, accel, desc, MODE_UPDATE, __func__);
}

/* The caller has the run lock. */
static tuff_result inherit_contents(tuff_graph *graph, recorder *recorder, const accel *src, accel_build *build) {
    build->shape = src->shape;
    if (!src->shape) {
        return FAIL(&graph->error, TUFF_ERROR_UNWRITTEN, "no build of it has run; rebuild it before compacting it");
    }
    if (!(build->bottoms = ARENA_NEW(&recorder->data, accel *, src->bottoms.count))) {
        return FAIL_MEMORY(&graph->error);
    }
    for (uint32_t i = 0; i < src->bottoms.count; i++) {
        TRY(script_hold_object(graph->script, &src->bottoms.items[i]->resource.object, &graph->error));
        build->bottoms[build->bottom_count++] = src->bottoms.items[i];
    }
    return TUFF_OK;
}

static tuff_result prepare_compaction(tuff_graph *graph, recorder *recorder, accel *src, accel_build *build) {
    tuff_device *device = graph->device;
    accel_spec spec = {.name = src->resource.value.name, .flags = src->flags, .top = src->top};
    if (!src->resource.query_pool) {
        return FAIL(&graph->error, TUFF_ERROR_STATE, "it was not made `compactable`, or is a compacted copy already");
    }
    TRY(device_lock_runs(device, &graph->error));
    tuff_result inherited = inherit_contents(graph, recorder, src, build);
    device_unlock_runs(device);
    TRY(inherited);
    VkResult result =
        device->vk.GetQueryPoolResults(device->handle, src->resource.query_pool, 0, 1, sizeof spec.size, &spec.size,
                                       sizeof spec.size, VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WAIT_BIT);
    TRY(device_check_call(device, result, "vkGetQueryPoolResults", &graph->error));
    build->compacts = src;
    TRY(create(graph, &spec, &build->dst));
    if (!recorder_add_use(recorder, &(operand){.value = &src->resource.value}, TUFF_ACCESS_ACCEL_BUILD_READ, 0,
                          "the compaction")) {
        return FAIL_MEMORY(&graph->error);
    }
    return TUFF_OK;
}

tuff_accel tuff_compact_accel(tuff_graph *graph, tuff_accel accel) {
    accel_build build = {0};
    operand found;
    // The wait may let go of what the graph holds, so the structure is looked up after it.
    bool ready = enter(graph, &accel, __func__) && tuff_wait(graph, accel.value, TUFF_FOREVER) == TUFF_OK &&
                 graph_get_operand(graph, accel.value, ID_ACCEL, __func__, &found);
    recorder *recorder = ready ? begin_build(graph, "compact", TUFF_QUEUE_ANY) : NULL;
    if (recorder) {
        end_build(graph, recorder, &build, found.value->name,
                  prepare_compaction(graph, recorder, accel_of(found.value), &build));
    }
    return hand_out(graph, build.dst);
}

tuff_result graph_note_build(tuff_graph *graph, const accel_build *build) {
    accel *dst = build->dst;
    uint64_t before = dst->planned ? dst->planned->shape : dst->shape;
    if (build->update && before != build->shape) {
        return FAIL(&graph->error, before ? TUFF_ERROR_ARGUMENT : TUFF_ERROR_UNWRITTEN,
                    "acceleration structure \"%s\" cannot be updated: %s; rebuild it", dst->resource.value.name,
                    before ? "counts, formats or flags differ from its latest build" : "no build of it has run");
    }
    dst->planned = build;
    if (!ARRAY_RESERVE(&graph->device->allocator, &dst->bottoms, build->bottom_count)) {
        return FAIL_MEMORY(&graph->error);
    }
    return TUFF_OK;
}
