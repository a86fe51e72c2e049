/* The inspector's public functions, and TUFF_CAPTURE. */
#include "graph/graph.h"

#include "base/file.h"
#include "inspect/formats.h"

#include <stdlib.h>

#define ENDINGS ".html, .json, .dot or .trace.json"

static bool open_inspector(tuff_graph *graph) {
    graph->inspector = graph->inspector ? graph->inspector : inspector_create(graph->device, &graph->executor);
    return graph->inspector != NULL;
}

void tuff_inspect(tuff_graph *graph, const tuff_inspect_desc *desc) {
    if (!graph || ((graph->observing || graph->is_recording) && !graph_enter_whole(graph, __func__))) {
        return;
    }
    if (desc && !open_inspector(graph)) {
        script_fail(graph->script, TUFF_ERROR_HOST_MEMORY, "out of host memory");
    } else if (graph->inspector) {
        graph->inspector->settings = desc ? *desc : (tuff_inspect_desc){0};
    }
}

tuff_frame_times tuff_get_frame_times(tuff_graph *graph) {
    if (!graph || !graph->inspector) {
        return (tuff_frame_times){0};
    }
    inspector_poll(graph->inspector);
    const frame_log *log = graph->inspector->timed;
    return log ? (tuff_frame_times){.frame = log->number,
                                    .passes = log->passes.items,
                                    .pass_count = log->passes.count,
                                    .gpu_time = log->gpu_time,
                                    .cpu_time = log->cpu_time}
               : (tuff_frame_times){0};
}

static tuff_result write_latest(tuff_graph *graph, tuff_capture_format format, tuff_error *error) {
    if ((uint32_t)format > TUFF_CAPTURE_HTML) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "%d is not a tuff_capture_format", (int)format);
    }
    if (!graph->inspector || !graph->inspector->captured) {
        return FAIL(error, TUFF_ERROR_STATE,
                    "graph \"%s\" has no capture; call tuff_inspect() with `capture` set, then run a frame with "
                    "tuff_run()",
                    graph->name);
    }
    return inspector_write(graph->inspector, graph->inspector->captured, graph->name, format, error);
}

static tuff_result save_output(const inspector *inspector, const char *path, tuff_error *error) {
    const byte_span text = {.data = inspector->output.bytes.items, .size = inspector->output.bytes.count};
    return file_replace(path, &text, 1)
               ? TUFF_OK
               : FAIL(error, TUFF_ERROR_FILE,
                      "the capture cannot be written to \"%s\"; check that its folder exists and can be written", path);
}

tuff_bytes tuff_get_capture(tuff_graph *graph, tuff_capture_format format) {
    tuff_error error;
    if (!graph) {
        return (tuff_bytes){.result = TUFF_ERROR_ARGUMENT};
    }
    if (write_latest(graph, format ? format : TUFF_CAPTURE_JSON, &error) != TUFF_OK) {
        return (tuff_bytes){.result = device_report(graph->device, &error)};
    }
    return (tuff_bytes){.data = graph->inspector->output.bytes.items, .size = graph->inspector->output.bytes.count};
}

static tuff_result save_latest(tuff_graph *graph, const char *path, tuff_capture_format format, tuff_error *error) {
    if (!path || !*path) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "tuff_save_capture() needs the path of a file");
    }
    format = format ? format : format_of_path(path);
    if (!format) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "\"%s\" does not end in " ENDINGS "; rename it, or state a format",
                    path);
    }
    TRY(write_latest(graph, format, error));
    return save_output(graph->inspector, path, error);
}

tuff_result tuff_save_capture(tuff_graph *graph, const char *path, tuff_capture_format format) {
    tuff_error error;
    if (!graph) {
        return TUFF_ERROR_ARGUMENT;
    }
    return save_latest(graph, path, format, &error) == TUFF_OK ? TUFF_OK : device_report(graph->device, &error);
}

bool context_read_capture_path(tuff_device *device) {
    environment_buffer buffer;
    const char *path = environment_text("TUFF_CAPTURE", &buffer);
    if (!path) {
        return true;
    }
    if (!format_of_path(path)) {
        device_log(device, TUFF_LOG_WARNING, "TUFF_CAPTURE is \"%s\", which does not end in " ENDINGS, path);
        return true;
    }
    device->graphs->capture_path = memory_duplicate_string(&device->allocator, path);
    return device->graphs->capture_path != NULL;
}

bool graph_open_inspector(tuff_graph *graph) {
    if (graph->device->graphs->capture_path && open_inspector(graph)) {
        graph->inspector->keeps_work = true;
    }
    return !graph->device->graphs->capture_path || graph->inspector;
}

void graph_end_inspected_frame(tuff_graph *graph) {
    tuff_run_stats stats = graph->stats;
    stats.queues_used = count_bits(graph->queues_used);
    inspector_end_frame(graph->inspector, &stats, script_failed(graph->script));
}

/* Graphs are destroyed in any order, so each replaces the file only with work that was submitted later. */
static tuff_result save_last_work(tuff_graph *graph, frame_log *log, tuff_error *error) {
    graph_context *context = graph->device->graphs;
    TRY(inspector_write(graph->inspector, log, graph->name, format_of_path(context->capture_path), error));
    mutex_lock(&context->lock);
    bool later = log->work_position >= context->captured_position;
    context->captured_position = later ? log->work_position : context->captured_position;
    tuff_result result = later ? save_output(graph->inspector, context->capture_path, error) : TUFF_OK;
    mutex_unlock(&context->lock);
    return result;
}

void graph_close_inspector(tuff_graph *graph) {
    tuff_error error;
    if (!graph->inspector) {
        return;
    }
    if (graph->inspector->open) {
        graph_end_inspected_frame(graph);
    }
    if (graph->inspector->work && save_last_work(graph, graph->inspector->work, &error) != TUFF_OK) {
        device_log(graph->device, TUFF_LOG_WARNING, "TUFF_CAPTURE: %s", error.message);
    }
    if (graph->executor.oldest &&
        device_wait(graph->device, graph->executor.positions, TUFF_FOREVER, &error) != TUFF_OK) {
        device_drain(graph->device);
    }
    inspector_destroy(graph->inspector);
    graph->inspector = NULL;
}
