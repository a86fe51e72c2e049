/* Uploads. Those to created values go through staging memory that has a budget: when it is spent, they are submitted
 * and waited for, and a large one is cut into parcels for that. */
#include "graph/graph.h"

#include "graph/parcels.h"
#include "graph/run.h"
#include "record/boxes.h"
#include "record/nodes.h"

static bool over_budget(const tuff_graph *graph, uint64_t size) {
    return graph->staging.bytes + graph->executor.staging_bytes + MAX(size, CHUNK_SIZE) > graph->device->staging_budget;
}

bool graph_has_staging_room(const tuff_graph *graph, uint64_t size) {
    return !over_budget(graph, size) || chunks_have_room(&graph->staging, size + TEXEL_ALIGNMENT);
}

bool graph_make_staging_room(tuff_graph *graph, uint64_t size) {
    const char *open;
    if (graph_has_staging_room(graph, size)) {
        return true;
    }
    if (!graph_check(graph, executor_retire(&graph->executor, false, &graph->error))) {
        return false;
    }
    // With a pass open nothing can be submitted, and the budget must give way.
    if (!over_budget(graph, size) || graph_has_open_pass(graph, &open)) {
        return true;
    }
    return graph_execute(graph, RUN_STAGED, "an upload") == TUFF_OK &&
           graph_check(graph, executor_retire(&graph->executor, true, &graph->error));
}

static bool upload_parcel(tuff_graph *graph, const operand *dst, const tuff_region *region, const void *data,
                          size_t size, uint64_t packed_size) {
    bool staged = size && !dst->value->declared && !graph->is_recording;
    const tuff_pass_desc desc = {.name = "upload",
                                 .queue = graph->uploader.streams ? TUFF_QUEUE_TRANSFER : TUFF_QUEUE_ANY};
    tuff_pass *pass = !staged || graph_make_staging_room(graph, packed_size) ? pass_begin(graph->script, &desc) : NULL;
    if (pass) {
        recorder_add_upload(pass->recorder, dst, region, data, size, staged ? &graph->staging : &pass->recorder->bytes);
        pass_end(pass->recorder);
    }
    return !script_failed(graph->script);
}

typedef struct large_upload {
    tuff_graph *graph;
    const char *data;
} large_upload;

static tuff_result visit_parcel(void *user, const transfer_parcel *parcel) {
    const large_upload *upload = user;
    tuff_graph *graph = upload->graph;
    if (upload_parcel(graph, &parcel->part, parcel->region, upload->data + parcel->host_offset,
                      (size_t)host_rows_size(&parcel->rows), host_rows_packed_size(&parcel->rows))) {
        return TUFF_OK;
    }
    return script_get_error(graph->script, &graph->error);
}

static tuff_result upload_buffer(tuff_graph *graph, const operand *dst, size_t size, parcel_visitor visitor) {
    byte_range range;
    TRY(locate_buffer(dst, "the destination of an upload", 1, size, &range, &graph->error));
    return parcels_of_buffer(graph->device, dst, size, visitor);
}

static tuff_result upload_image(tuff_graph *graph, const operand *dst, const tuff_region *region, size_t size,
                                parcel_visitor visitor) {
    // Checks the whole upload as if it were one, and finds out how many mips it has.
    value bytes = {.size = size, .kind = VALUE_BUFFER, .name = "the data"};
    bool pitched = region && (region->row_pitch || region->slice_pitch);
    transfer all = {.op = TRANSFER_COPY,
                    .src = {.value = &bytes},
                    .dst = *dst,
                    .dst_box = region ? region->box : (tuff_box){0},
                    .one_mip = !region_is_plain(region),
                    .upload = true};
    resolved_transfer resolved;
    host_rows rows;
    if (pitched) {
        TRY(resolve_host_rows(dst, region, size, &rows, &graph->error));
        bytes.size = host_rows_packed_size(&rows);
    }
    TRY(resolve_transfer(graph->device, &all, &resolved, &graph->error));
    return parcels_of_image(graph->device, dst->value, resolved.dst.part, region, visitor, &graph->error);
}

void graph_upload(tuff_graph *graph, const operand *dst, const tuff_region *region, const void *data, size_t size) {
    if (region_is_empty(region)) {
        size = 0;
    }
    if (size <= parcels_size(graph->device) || !data || dst->value->declared || graph->is_recording) {
        upload_parcel(graph, dst, region, data, size, size);
        return;
    }
    const parcel_visitor visitor = {visit_parcel, &(large_upload){graph, data}};
    graph_check(graph, dst->value->kind == VALUE_BUFFER ? upload_buffer(graph, dst, size, visitor)
                                                        : upload_image(graph, dst, region, size, visitor));
}

void graph_upload_initial(tuff_graph *graph, value *dst, const void *data, size_t size) {
    graph_upload(graph, &(operand){.value = dst}, NULL, data, size);
    graph_add_initial_mips(graph, dst, size);
}

void graph_add_initial_mips(tuff_graph *graph, value *dst, size_t size) {
    operand whole = {.value = dst};
    if (dst->kind != VALUE_IMAGE || !dst->stated || script_failed(graph->script)) {
        return;
    }
    image_shape shape = dst->declared ? ((const declared_image *)dst->shape)->stated : *dst->shape;
    shape.depth = MAX(shape.depth, 1);
    bool only_first = shape.mips > 1 &&
                      size == part_bytes(&shape, &(image_part){.mip_count = 1, .layer_count = MAX(shape.layers, 1)});
    tuff_pass *pass = only_first ? pass_begin(graph->script, &(tuff_pass_desc){.name = "generate mips"}) : NULL;
    if (pass) {
        recorder_add_transfer(pass->recorder, &(transfer){.op = TRANSFER_MIPS, .dst = whole}, 0);
        pass_end(pass->recorder);
    }
}

void tuff_update_buffer(tuff_graph *graph, tuff_buffer dst, const void *data, size_t size) {
    operand found;
    if (graph_enter(graph, __func__) && (size || !id_is_empty(dst.value.id)) &&
        graph_get_operand(graph, dst.value, ID_BUFFER, __func__, &found)) {
        graph_upload(graph, &found, NULL, data, size);
    }
}

void tuff_update_image(tuff_graph *graph, tuff_image dst, const tuff_region *region, const void *data, size_t size) {
    operand found;
    if (graph_enter(graph, __func__) && (size || !id_is_empty(dst.value.id)) &&
        graph_get_operand(graph, dst.value, ID_IMAGE, __func__, &found)) {
        graph_upload(graph, &found, region, data, size);
    }
}

tuff_image tuff_upload_image(tuff_graph *graph, const tuff_image_desc *desc, const void *data, size_t size) {
    if (!graph_enter_whole(graph, __func__)) {
        return (tuff_image){FAILED_VALUE};
    }
    if (!data || !size) {
        script_fail(graph->script, TUFF_ERROR_ARGUMENT,
                    "tuff_upload_image(): the bytes are null or empty, and an image has at least one texel");
        return (tuff_image){FAILED_VALUE};
    }
    tuff_image_desc filled = desc ? *desc : (tuff_image_desc){0};
    if (filled.data && filled.data != data && device_first_remark(graph->device, remark_key(0, __func__))) {
        device_log(graph->device, TUFF_LOG_WARNING,
                   "tuff_upload_image() of image \"%s\" does not use the `data` of its description",
                   filled.name ? filled.name : "unnamed");
    }
    filled.data = data;
    filled.data_size = size;
    return tuff_declare_image(graph, desc ? &filled : NULL);
}

tuff_buffer tuff_upload_buffer(tuff_graph *graph, const char *name, const void *data, size_t size) {
    if (!graph_enter_whole(graph, __func__)) {
        return (tuff_buffer){FAILED_VALUE};
    }
    if (!size) {
        return (tuff_buffer){{.id = EMPTY_BUFFER}};
    }
    return tuff_declare_buffer(graph, &(tuff_buffer_desc){.name = name, .data = data, .data_size = size});
}
