/* The inspector's public functions. */
#include "graph/inspect.h"

#include "base/file.h"
#include "inspect/formats.h"

bool graph_need_inspector(tuff_graph *graph) {
    if (graph->inspector) {
        return true;
    }
    graph->inspector = inspector_create(graph->device, &graph->executor);
    if (!graph->inspector) {
        return false;
    }
    inspector_tools *tools = &graph->inspector->tools;
    tools->script = graph->script;
    tools->numbers = &graph->inference;
    tools->transients = &graph->executor.transients;
    tools->debug = graph->debug;
    tools->environment = graph->device->graphs->capture_environment;
    return true;
}

/* A graph that has an error can still be inspected. */
static bool can_inspect(tuff_graph *graph, const char *function) {
    return graph && (!(graph->observing || graph->is_recording) || graph_enter_whole(graph, function));
}

void tuff_inspect(tuff_graph *graph, const tuff_inspect_desc *desc) {
    if (!can_inspect(graph, __func__)) {
        return;
    }
    if (desc && desc->contents_budget > (uint32_t)MOST_CONTENTS_BUDGET << 20) {
        script_fail(graph->script, TUFF_ERROR_LIMIT,
                    "`contents_budget` is %u bytes, and a capture holds at most %d MiB", desc->contents_budget,
                    MOST_CONTENTS_BUDGET);
    } else if (desc && !graph_need_inspector(graph)) {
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

void tuff_watch_images(tuff_graph *graph, uint64_t key) {
    if (!can_inspect(graph, __func__)) {
        return;
    }
    if (!graph_need_inspector(graph)) {
        script_fail(graph->script, TUFF_ERROR_HOST_MEMORY, "out of host memory");
        return;
    }
    // The frame at hand may have run something already, and then it is too late for it.
    uint64_t frame_at_hand = graph->executor.clock.frame + 1;
    graph->inspector->tools.last_watched_frame = frame_at_hand + 1;
    graph->inspector->tools.watched_key = key;
}

tuff_frame_images tuff_get_frame_images(tuff_graph *graph) {
    if (!graph || !graph->inspector) {
        return (tuff_frame_images){0};
    }
    inspector_poll(graph->inspector);
    const inspector_tools *tools = &graph->inspector->tools;
    if (!tools->pictured) {
        return (tuff_frame_images){0};
    }
    if (!inspector_list_images(graph->inspector)) {
        tuff_report(graph->device, TUFF_ERROR_HOST_MEMORY, "out of host memory");
        return (tuff_frame_images){0};
    }
    return (tuff_frame_images){
        .frame = tools->pictured->number, .images = tools->images.items, .image_count = tools->images.count};
}

bool tuff_get_frame_texel(tuff_graph *graph, uint32_t image, tuff_texel_place place, double channels[4]) {
    const inspector_tools *tools = graph && graph->inspector ? &graph->inspector->tools : NULL;
    if (!tools || !channels || image >= tools->images.count) {
        return false;
    }
    const snapshot *part = &tools->pictured->contents.items.items[tools->image_snapshots.items[image]];
    if (!part->bytes || place.x >= part->extent.width || place.y >= part->extent.height ||
        place.z >= part->extent.depth || place.layer >= part->layers.layerCount ||
        place.sample >= part->shape.samples) {
        return false;
    }
    uint32_t plane = (place.layer * part->extent.depth + place.z) * part->shape.samples + place.sample;
    const unsigned char *texel = snapshot_texel(part, place.x, place.y, plane);
    for (uint32_t i = 0; i < 4; i++) {
        channels[i] = i < part->texels.channel_count ? texel_decode(&part->texels, i, texel) : 0;
    }
    return true;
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

tuff_result save_capture_text(const inspector *inspector, const char *path, tuff_error *error) {
    const byte_span text = {.data = inspector->output.bytes.items, .size = inspector->output.bytes.count};
    if (!file_replace(path, &text, 1)) {
        return FAIL(error, TUFF_ERROR_FILE,
                    "the capture cannot be written to \"%s\"; check that its folder exists and can be written", path);
    }
    return TUFF_OK;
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
    if (!format) {
        format = format_of_path(path);
    }
    if (!format) {
        return FAIL(error, TUFF_ERROR_ARGUMENT,
                    "\"%s\" does not end in " CAPTURE_ENDINGS "; rename it, or state a format", path);
    }
    TRY(write_latest(graph, format, error));
    return save_capture_text(graph->inspector, path, error);
}

tuff_result tuff_save_capture(tuff_graph *graph, const char *path, tuff_capture_format format) {
    tuff_error error;
    if (!graph) {
        return TUFF_ERROR_ARGUMENT;
    }
    if (save_latest(graph, path, format, &error) == TUFF_OK) {
        return TUFF_OK;
    }
    return device_report(graph->device, &error);
}
