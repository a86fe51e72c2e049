/* Uploads. Those to created values go through staging memory that has a budget: when it is spent, they are submitted
 * and waited for, and a large one is cut into pieces for that. */
#include "graph/graph.h"

/* Pieces of an image begin at such a multiple of rows, which suits any transfer queue. */
enum {
    ROW_GRAIN = 64,
    PIECES_A_BUDGET = 4
};

static bool over_budget(const tuff_graph *graph, uint64_t size) {
    return graph->staging.bytes + graph->executor.staging_bytes + MAX(size, CHUNK_SIZE) > graph->device->staging_budget;
}

static bool make_room(tuff_graph *graph, uint64_t size) {
    const char *open;
    if (!over_budget(graph, size) || chunks_have_room(&graph->staging, size + TEXEL_ALIGNMENT)) {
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

static bool upload_piece(tuff_graph *graph, const operand *dst, const tuff_region *region, const void *data,
                         size_t size, uint64_t packed_size) {
    bool staged = !dst->value->declared && !graph->is_recording;
    tuff_pass *pass = !staged || make_room(graph, packed_size)
                          ? pass_begin(graph->script, &(tuff_pass_desc){.name = "upload"})
                          : NULL;
    if (pass) {
        recorder_add_upload(pass->recorder, dst, region, data, size, staged ? &graph->staging : &pass->recorder->bytes);
        pass_end(pass->recorder);
    }
    return !script_failed(graph->script);
}

static void upload_buffer(tuff_graph *graph, const operand *dst, const char *data, size_t size, uint64_t piece) {
    byte_range range;
    if (!graph_check(graph, locate_buffer(dst, "the destination of an upload", 1, size, &range, &graph->error))) {
        return;
    }
    for (uint64_t done = 0; done < size; done += piece) {
        uint64_t now = MIN(piece, size - done);
        if (!upload_piece(graph, &(operand){.value = dst->value, .part = {dst->part[0] + done, now}}, NULL, data + done,
                          (size_t)now, now)) {
            return;
        }
    }
}

/* Uploads one mip, some slices at a time, or if one is too large some rows at a time. */
static bool upload_mip(tuff_graph *graph, value *image, image_part part, const tuff_box *box, const host_rows *rows,
                       const char *data, uint64_t piece) {
    uint32_t block_height = format_find(image->shape->format)->block_height, first_layer = part.layer;
    uint32_t height = box->height ? box->height : mip_extent(image->shape, part.mip).height - box->y;
    uint64_t slice_step = MAX(piece / (rows->row_bytes * rows->rows), 1),
             row_step = MAX(piece / rows->row_bytes / ROW_GRAIN, 1) * ROW_GRAIN;
    row_step = rows->row_bytes * rows->rows <= piece ? rows->rows : row_step;
    bool solid = image->shape->type == TUFF_IMAGE_3D;
    for (uint64_t slice = 0; slice < rows->slices; slice += slice_step) {
        for (uint64_t row = 0; row < rows->rows; row += row_step) {
            host_rows some = *rows;
            some.slices = MIN(slice_step, rows->slices - slice);
            some.rows = MIN(row_step, rows->rows - row);
            uint32_t top = (uint32_t)row * block_height;
            tuff_region region = {.box = {.x = box->x,
                                          .y = box->y + top,
                                          .z = solid ? box->z + (uint32_t)slice : 0,
                                          .width = box->width,
                                          .height = MIN((uint32_t)some.rows * block_height, height - top),
                                          .depth = solid ? (uint32_t)some.slices : 1},
                                  .row_pitch = rows->row_pitch,
                                  .slice_pitch = rows->slice_pitch};
            part.layer = solid ? 0 : first_layer + (uint32_t)slice;
            part.layer_count = solid ? 1 : (uint32_t)some.slices;
            if (!upload_piece(graph, &(operand){.value = image, .part = {part_pack(&part)}}, &region,
                              data + slice * rows->slice_pitch + row * rows->row_pitch, (size_t)host_rows_size(&some),
                              some.row_bytes * some.rows * some.slices)) {
                return false;
            }
        }
    }
    return true;
}

static tuff_result upload_image(tuff_graph *graph, const operand *dst, const tuff_region *region, const char *data,
                                size_t size, uint64_t piece) {
    // Checks the whole upload as if it were one, and finds out how many mips it has.
    value bytes = {.size = size, .kind = VALUE_BUFFER, .name = "the data"};
    bool pitched = region && (region->row_pitch || region->slice_pitch);
    tuff_region whole = region ? *region : (tuff_region){0};
    transfer all = {.op = TRANSFER_COPY,
                    .src = {.value = &bytes},
                    .dst = *dst,
                    .dst_box = whole.box,
                    .one_mip = !region_is_plain(region),
                    .upload = true};
    resolved_transfer resolved;
    host_rows rows;
    if (pitched) {
        TRY(resolve_host_rows(dst, region, size, &rows, &graph->error));
        bytes.size = rows.row_bytes * rows.rows * rows.slices;
    }
    TRY(resolve_transfer(graph->device, &all, &resolved, &graph->error));
    image_part part = resolved.dst.part;
    part.format = VK_FORMAT_UNDEFINED;
    for (part.mip_count = 1; part.mip < resolved.dst.part.mip + resolved.dst.part.mip_count; part.mip++) {
        TRY(resolve_host_rows(&(operand){.value = dst->value, .part = {part_pack(&part)}}, &whole, UINT64_MAX, &rows,
                              &graph->error));
        if (!upload_mip(graph, dst->value, part, &whole.box, &rows, data, piece)) {
            break;
        }
        data += host_rows_size(&rows);
    }
    return TUFF_OK;
}

void graph_upload(tuff_graph *graph, const operand *dst, const tuff_region *region, const void *data, size_t size) {
    uint64_t piece = MAX(graph->device->staging_budget / PIECES_A_BUDGET, CHUNK_SIZE);
    piece = 1ull << highest_bit(piece);
    if (size <= piece || !data || dst->value->declared || graph->is_recording) {
        upload_piece(graph, dst, region, data, size, size);
    } else if (dst->value->kind == VALUE_BUFFER) {
        upload_buffer(graph, dst, data, size, piece);
    } else {
        graph_check(graph, upload_image(graph, dst, region, data, size, piece));
    }
}

void graph_upload_initial(tuff_graph *graph, value *dst, const void *data, size_t size) {
    operand whole = {.value = dst};
    graph_upload(graph, &whole, NULL, data, size);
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
    if (graph_enter(graph, __func__) && graph_get_operand(graph, dst.value, ID_BUFFER, __func__, &found)) {
        graph_upload(graph, &found, NULL, data, size);
    }
}

void tuff_update_image(tuff_graph *graph, tuff_image dst, const tuff_region *region, const void *data, size_t size) {
    operand found;
    if (graph_enter(graph, __func__) && graph_get_operand(graph, dst.value, ID_IMAGE, __func__, &found)) {
        graph_upload(graph, &found, region, data, size);
    }
}

static bool has_bytes(tuff_graph *graph, const void *data, size_t size, const char *function) {
    if (graph_enter_whole(graph, function) && (!data || !size)) {
        script_fail(graph->script, TUFF_ERROR_ARGUMENT, "%s(): the bytes to upload are null or empty", function);
    }
    return data && size;
}

tuff_image tuff_upload_image(tuff_graph *graph, const tuff_image_desc *desc, const void *data, size_t size) {
    if (!has_bytes(graph, data, size, __func__)) {
        return (tuff_image){FAILED_VALUE};
    }
    tuff_image_desc filled = desc ? *desc : (tuff_image_desc){0};
    filled.data = data;
    filled.data_size = size;
    return tuff_declare_image(graph, desc ? &filled : NULL);
}

tuff_buffer tuff_upload_buffer(tuff_graph *graph, const char *name, const void *data, size_t size) {
    if (!has_bytes(graph, data, size, __func__)) {
        return (tuff_buffer){FAILED_VALUE};
    }
    return tuff_declare_buffer(graph, &(tuff_buffer_desc){.name = name, .data = data, .data_size = size});
}
