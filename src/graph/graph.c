/* The life of a graph, its errors, and the end of a frame. */
#include "graph/graph.h"

#include "graph/bindless.h"
#include "graph/inspect.h"
#include "graph/present.h"
#include "graph/run.h"

static void describe_queues(plan *plan, const tuff_device *device) {
    plan->queue_count = device->queue_count;
    for (uint32_t i = 0; i < device->queue_count; i++) {
        plan->queues[i] = (plan_queue){.family = device->queues[i].family,
                                       .flags = device->queues[i].flags,
                                       .accesses = device->queues[i].accesses};
    }
    memcpy(plan->role_queues, device->role_queues, sizeof plan->role_queues);
}

tuff_graph *tuff_create_graph(tuff_device *device, const tuff_graph_desc *desc) {
    if (!device) {
        return NULL;
    }
    const tuff_graph_desc defaults = {0};
    if (!desc) {
        desc = &defaults;
    }
    if (desc->debug & TUFF_DEBUG_PRINTF & ~device->info.debug) {
        device_log(device, TUFF_LOG_WARNING, "TUFF_DEBUG_PRINTF is a flag of the device, and does nothing on a graph");
    }
    tuff_graph *graph = memory_allocate_zeroed(&device->allocator, sizeof *graph);
    if (graph) {
        graph->device = device;
        graph->debug = desc->debug | device->info.debug;
        graph->name = memory_duplicate_string(&device->allocator, desc->name ? desc->name : "unnamed");
        graph->script = script_create(device, graph);
        graph->inference.allocator = &device->allocator;
        executor_init(&graph->executor, device, desc);
        graph->staging.is_staging = true;
        graph->known_targets.arena.allocator = &device->allocator;
        planner_init(&graph->planner, &device->allocator, device->graphs->coverage);
        describe_queues(&graph->planner.plan, device);
        graph->planner.plan.debug = graph->debug;
        graph->planner.plan.zone_limit = block_size_limit(device);

        graph_context *context = device->graphs;
        mutex_lock(&context->lock);
        graph->link = &context->graphs;
        graph->next = context->graphs;
        if (graph->next) {
            graph->next->link = &graph->next;
        }
        context->graphs = graph;
        mutex_unlock(&context->lock);
    }
    if (!graph || !graph->name || !graph->script || !graph_open_inspector(graph)) {
        tuff_destroy_graph(graph);
        tuff_report(device, TUFF_ERROR_HOST_MEMORY, "out of host memory");
        return NULL;
    }
    return graph;
}

tuff_graph *tuff_create_recording(tuff_device *device, const char *name) {
    tuff_graph *recording = tuff_create_graph(device, &(tuff_graph_desc){.name = name});
    if (recording) {
        recording->is_recording = true;
    }
    return recording;
}

void tuff_destroy_graph(tuff_graph *graph) {
    if (!graph || (graph->observing && graph_refuse(graph, __func__))) {
        return;
    }
    tuff_device *device = graph->device;
    const tuff_allocator *allocator = &device->allocator;
    mutex_lock(&device->graphs->lock);
    *graph->link = graph->next;
    if (graph->next) {
        graph->next->link = graph->link;
    }
    mutex_unlock(&device->graphs->lock);

    graph_release_windows(graph);
    graph_leave_heap(graph);
    graph_close_inspector(graph);
    upkeep_release(graph);
    recurring_release(graph);
    script_release(graph->script);
    chunks_release(device, &graph->staging);
    executor_release(&graph->executor);
    planner_release(&graph->planner);
    pipelines_release(&graph->pipelines, allocator);
    arena_release(&graph->known_targets.arena);
    inference_release(&graph->inference);
    ARRAY_RELEASE(allocator, &graph->heap.entries);
    map_release(&graph->heap.by_key, allocator);
    map_release(&graph->seen, allocator);
    ARRAY_RELEASE(allocator, &graph->incomplete);
    ARRAY_RELEASE(allocator, &graph->pending);
    ARRAY_RELEASE(allocator, &graph->windows);
    ARRAY_RELEASE(allocator, &graph->running);
    ARRAY_RELEASE(allocator, &graph->observed);
    ARRAY_RELEASE(allocator, &graph->unsettled);
    ARRAY_RELEASE(allocator, &graph->host_bytes);
    ARRAY_RELEASE(allocator, &graph->sync.waits);
    ARRAY_RELEASE(allocator, &graph->sync.signals);
    memory_release(allocator, graph->name);
    memory_release(allocator, graph);
    device_collect(device);
}

tuff_device *tuff_get_graph_device(const tuff_graph *graph) {
    return graph ? graph->device : NULL;
}

bool graph_refuse(tuff_graph *graph, const char *function) {
    if (graph->observing) {
        script_fail(graph->script, TUFF_ERROR_STATE,
                    "%s() is called on graph \"%s\" from one of its own callbacks, which must not change it", function,
                    graph->name);
        return true;
    }
    // Other graphs may be reading a recording that was replayed, so this error cannot be its own.
    if (atomic_get(&graph->script->sealed)) {
        error_format(
            &graph->error, TUFF_ERROR_STATE,
            "%s() is called on recording \"%s\", which has been replayed; empty it with tuff_reset_graph() first",
            function, graph->name);
        device_report(graph->device, &graph->error);
        return true;
    }
    return false;
}

bool graph_enter_whole(tuff_graph *graph, const char *function) {
    if (graph_enter(graph, function) && UNLIKELY(graph->is_recording)) {
        script_fail(graph->script, TUFF_ERROR_STATE,
                    "%s() is called on recording \"%s\", which only takes passes on created and imported values; call "
                    "it on a graph",
                    function, graph->name);
    }
    return graph && !graph->is_recording && !script_failed(graph->script);
}

bool graph_check(tuff_graph *graph, tuff_result result) {
    if (UNLIKELY(result < TUFF_OK)) {
        script_keep_error(graph->script, &graph->error);
    }
    return result == TUFF_OK;
}

tuff_result graph_status(tuff_graph *graph) {
    if (!graph) {
        return TUFF_ERROR_ARGUMENT;
    }
    if (!script_failed(graph->script)) {
        return graph->is_recording ? TUFF_ERROR_STATE : TUFF_OK;
    }
    device_remember_error(graph->device, &graph->script->error);
    return graph->script->error.code;
}

bool graph_get_operand(tuff_graph *graph, tuff_value handle, id_kind kind, const char *function, operand *operand) {
    if (script_get_operand(graph->script, handle, kind, operand, &graph->error) == TUFF_OK) {
        return true;
    }
    error_prefix(&graph->error, "%s(): ", function);
    script_keep_error(graph->script, &graph->error);
    return false;
}

bool graph_has_open_pass(const tuff_graph *graph, const char **name) {
    for (uint32_t i = 0; i < graph->script->recorders.count; i++) {
        const recorder *recorder = graph->script->recorders.items[i];
        if (atomic_get(&recorder->busy)) {
            *name = recorder->pass->name;
            return true;
        }
    }
    return false;
}

void graph_tidy(tuff_graph *graph) {
    if (UNLIKELY(graph->inspector)) {
        graph_find_nan(graph);
    }
    if (!script_failed(graph->script)) {
        upkeep_collect(graph);
    }
    if (!graph->pending.count && !script_failed(graph->script)) {
        upkeep_drop_shelves(graph);
        script_drop_nodes(graph->script, executor_in_flight(&graph->executor));
    }
    device_collect(graph->device);
}

static tuff_result end_frame(tuff_graph *graph) {
    graph_release_windows(graph);
    if (UNLIKELY(graph->inspector)) {
        graph_end_inspected_frame(graph);
    }
    executor_take_staging(&graph->executor, &graph->staging);
    graph_leave_heap(graph);
    upkeep_end_frame(graph);
    recurring_end_frame(graph);
    script_clear(graph->script, executor_in_flight(&graph->executor));
    inference_reset(&graph->inference);
    graph->incomplete.count = graph->pending.count = graph->passes_taken = graph->queues_used = 0;
    graph->sync.waits.count = graph->sync.signals.count = 0;
    graph->sync.fence = VK_NULL_HANDLE;
    graph->sync.given = graph->has_absent = false;
    graph->stats = (tuff_run_stats){0};
    tuff_result result = executor_end_frame(&graph->executor, &graph->error);
    device_collect(graph->device);
    return result;
}

tuff_result tuff_run(tuff_graph *graph) {
    if (graph_enter_whole(graph, __func__)) {
        graph->observed.count = 0;
        graph_add_presents(graph);
        if (graph_execute(graph, RUN_FINAL, __func__) == TUFF_OK) {
            graph_present(graph);
        }
    }
    tuff_result result = graph_status(graph);
    if (!graph || graph->observing || graph->is_recording) {
        return result;
    }
    graph->last_stats = graph->stats;
    graph->last_stats.queues_used = count_bits(graph->queues_used);
    tuff_result ended = end_frame(graph);
    return result != TUFF_OK || ended == TUFF_OK ? result : device_report(graph->device, &graph->error);
}

void tuff_reset_graph(tuff_graph *graph) {
    if (!graph || (graph->observing && graph_refuse(graph, __func__))) {
        return;
    }
    if (atomic_get(&graph->script->references) > 1) {
        // A graph has yet to run this recording, and keeps what it holds now.
        script *fresh = script_create(graph->device, graph);
        if (!fresh) {
            tuff_report(graph->device, TUFF_ERROR_HOST_MEMORY, "out of host memory");
            return;
        }
        fresh->lints = graph->script->lints;
        script_release(graph->script);
        graph->script = fresh;
    }
    if (end_frame(graph) != TUFF_OK) {
        device_report(graph->device, &graph->error);
    }
}

tuff_result tuff_get_graph_error(tuff_graph *graph, tuff_error *error) {
    tuff_error unwanted;
    if (graph) {
        return script_get_error(graph->script, error);
    }
    return FAIL(error ? error : &unwanted, TUFF_ERROR_ARGUMENT, "the graph is null");
}

void tuff_fail_graph(tuff_graph *graph, tuff_result code, const char *message) {
    if (graph) {
        script_fail(graph->script, code < TUFF_OK ? code : TUFF_ERROR_ARGUMENT, "%s",
                    message ? message : "an error with no message");
    }
}

tuff_run_stats tuff_get_run_stats(const tuff_graph *graph) {
    return graph ? graph->last_stats : (tuff_run_stats){0};
}
