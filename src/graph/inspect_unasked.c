/* The inspector in a program that does not ask for it: TUFF_CAPTURE, and the tools of TUFF_DEBUG. */
#include "graph/inspect.h"

#include "inspect/formats.h"

#include <inttypes.h>
#include <stdlib.h>

/* How long find_nan waits for a submit. Past that it lets the program go on, and reports later. */
#define NAN_PATIENCE 5000000000ull

/* Returns 0 for a variable that is unset or wrong. */
static uint64_t read_number(tuff_device *device, const char *name, uint64_t least, uint64_t most) {
    environment_buffer buffer;
    const char *text = environment_text(name, &buffer);
    if (!text) {
        return 0;
    }
    char *end;
    uint64_t number = strtoull(text, &end, 10);
    if (end == text || end[strspn(end, " \t\r\n")] || number < least || number > most) {
        device_log(device, TUFF_LOG_WARNING, "%s is \"%.100s\", and must be a number from %" PRIu64 " to %" PRIu64,
                   name, text, least, most);
        return 0;
    }
    return number;
}

bool context_read_capture_path(tuff_device *device) {
    graph_context *context = device->graphs;
    context->capture_environment.contents = read_number(device, "TUFF_CAPTURE_CONTENTS", 0, 1) != 0;
    context->capture_environment.frame = read_number(device, "TUFF_CAPTURE_FRAME", 1, UINT32_MAX);
    context->capture_environment.budget = read_number(device, "TUFF_CAPTURE_BUDGET", 1, MOST_CONTENTS_BUDGET) << 20;
    environment_buffer buffer;
    const char *path = environment_text("TUFF_CAPTURE", &buffer);
    if (!path) {
        if (context->capture_environment.frame) {
            device_log(device, TUFF_LOG_WARNING, "TUFF_CAPTURE_FRAME does nothing unless TUFF_CAPTURE names a file");
        }
        return true;
    }
    if (!format_of_path(path)) {
        device_log(device, TUFF_LOG_WARNING, "TUFF_CAPTURE is \"%s\", which does not end in " CAPTURE_ENDINGS, path);
        return true;
    }
    context->capture_path = memory_duplicate_string(&device->allocator, path);
    return context->capture_path != NULL;
}

void context_check_capture(tuff_device *device) {
    const graph_context *context = device->graphs;
    if (context->capture_path && context->capture_environment.frame && !context->captured_position) {
        device_log(device, TUFF_LOG_WARNING,
                   "TUFF_CAPTURE_FRAME is %" PRIu64 ", and no graph ran any work in that frame or a later one",
                   context->capture_environment.frame);
    }
}

bool graph_open_inspector(tuff_graph *graph) {
    graph->script->lints = graph->debug & TUFF_DEBUG_LINT;
    bool captures = graph->device->graphs->capture_path != NULL;
    if (!captures && !(graph->debug & (TUFF_DEBUG_FIND_NAN | TUFF_DEBUG_LINT))) {
        return true;
    }
    if (!graph_need_inspector(graph)) {
        return false;
    }
    graph->inspector->keeps_work = captures;
    return true;
}

/* Graphs are destroyed in any order, so each replaces the file only with work that was submitted later. */
static tuff_result save_later_work(tuff_graph *graph, frame_log *log, tuff_error *error) {
    graph_context *context = graph->device->graphs;
    TRY(inspector_write(graph->inspector, log, graph->name, format_of_path(context->capture_path), error));
    tuff_result result = TUFF_OK;
    mutex_lock(&context->lock);
    if (log->work_position >= context->captured_position) {
        context->captured_position = log->work_position;
        result = save_capture_text(graph->inspector, context->capture_path, error);
    }
    mutex_unlock(&context->lock);
    return result;
}

static void save_work(tuff_graph *graph) {
    tuff_error error;
    if (save_later_work(graph, graph->inspector->work, &error) != TUFF_OK) {
        device_log(graph->device, TUFF_LOG_WARNING, "TUFF_CAPTURE: %s", error.message);
    }
    graph->inspector->work = NULL;
    graph->inspector->keeps_work = false;
}

void graph_find_nan(tuff_graph *graph) {
    // A graph that has waited for a native semaphore may need the application to go on before its work can finish.
    bool may_wait = !graph->sync.waits.capacity;
    nan_search_finished(&graph->inspector->tools.nans, graph->device, may_wait ? NAN_PATIENCE : 0);
}

void graph_end_inspected_frame(tuff_graph *graph) {
    inspector *inspector = graph->inspector;
    tuff_run_stats stats = graph->stats;
    stats.queues_used = count_bits(graph->queues_used);
    inspector_end_frame(inspector, &stats, script_failed(graph->script));
    graph_find_nan(graph);
    if (inspector->tools.environment.frame && inspector->work && inspector->work->work_position) {
        save_work(graph);
    }
}

void graph_close_inspector(tuff_graph *graph) {
    tuff_error error;
    inspector *inspector = graph->inspector;
    if (!inspector) {
        return;
    }
    if (inspector->open) {
        graph_end_inspected_frame(graph);
    }
    if (inspector->work && !inspector->tools.environment.frame) {
        save_work(graph);
    }
    if (graph->executor.oldest &&
        device_wait(graph->device, graph->executor.positions, TUFF_FOREVER, &error) != TUFF_OK) {
        device_drain(graph->device);
    }
    nan_search_finished(&inspector->tools.nans, graph->device, 0);
    inspector_destroy(inspector);
    graph->inspector = NULL;
}
