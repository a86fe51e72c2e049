/* The transfers that need no graph: they act now, and wait. */
#include "graph/parcels.h"
#include "graph/uploader.h"
#include "record/boxes.h"
#include "record/nodes.h"

static tuff_result write_now(tuff_device *device, tuff_value dst, id_kind kind, const tuff_region *region,
                             const void *data, size_t size, const char *function) {
    if (device && !size && id_is_empty(dst.id)) {
        return TUFF_OK;
    }
    tuff_error error;
    operand found;
    tuff_graph *uploader = uploader_open_with(device, dst, kind, function, &found, &error);
    if (!uploader) {
        return error.code;
    }
    if (!script_failed(uploader->script)) {
        graph_upload(uploader, &found, region, data, size);
    }
    return uploader_finish(uploader, &error);
}

tuff_result tuff_write_buffer(tuff_device *device, tuff_buffer dst, const void *data, size_t size) {
    return write_now(device, dst.value, ID_BUFFER, NULL, data, size, __func__);
}

tuff_result tuff_write_image(tuff_device *device, tuff_image dst, const tuff_region *region, const void *data,
                             size_t size) {
    return write_now(device, dst.value, ID_IMAGE, region, data, size, __func__);
}

/* Finds where the bytes that are read go. */
static tuff_result plan_read(const operand *src, const tuff_region *region, const void *data, size_t size,
                             host_rows *rows, tuff_error *error) {
    if (!data) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "the room to read %s \"%s\" into is null", value_noun(src->value),
                    src->value->name);
    }
    *rows = host_bytes_as_row(size);
    if (src->value->kind == VALUE_BUFFER) {
        byte_range range;
        return locate_buffer(src, "the part to read", 1, size, &range, error);
    }
    if (!region_is_plain(region)) {
        return resolve_host_rows(src, region, size, rows, error);
    }
    image_part part;
    TRY(resolve_part(src, "the part to read", &part, error));
    rows->row_bytes = part_bytes(src->value->shape, &part);
    if (rows->row_bytes > size) {
        return FAIL(error, TUFF_ERROR_RANGE,
                    "the part of image \"%s\" to read has %llu bytes, and there is room for %zu", src->value->name,
                    (unsigned long long)rows->row_bytes, size);
    }
    return TUFF_OK;
}

typedef struct reader {
    tuff_graph *uploader;
    char *data;
    tuff_buffer staging; /* serves each parcel in turn */
    uint64_t staging_size;
    bool in_parcels;
} reader;

static void add_copy(const reader *reader, const transfer_parcel *parcel, tuff_buffer packed) {
    transfer copy = {.op = TRANSFER_COPY,
                     .src = parcel->part,
                     .src_box = parcel->region ? parcel->region->box : (tuff_box){0},
                     .one_mip = parcel->region != NULL,
                     .from_unwritten = reader->in_parcels};
    tuff_pass *pass = graph_get_operand(reader->uploader, packed.value, ID_BUFFER, "a read", &copy.dst)
                          ? pass_begin(reader->uploader->script, &(tuff_pass_desc){.name = "read"})
                          : NULL;
    if (pass) {
        recorder_add_transfer(pass->recorder, &copy, 0);
        pass_end(pass->recorder);
    }
}

static tuff_result read_parcel(void *user, const transfer_parcel *parcel) {
    reader *reader = user;
    tuff_graph *uploader = reader->uploader;
    const host_rows *rows = &parcel->rows;
    uint64_t size = host_rows_packed_size(rows);
    if (size > reader->staging_size) {
        reader->staging_size = size;
        reader->staging = tuff_declare_buffer(
            uploader,
            &(tuff_buffer_desc){.name = parcel->part.value->name, .size = size, .memory = TUFF_MEMORY_READBACK});
    }
    tuff_buffer packed = tuff_range(reader->staging, 0, size);
    add_copy(reader, parcel, packed);
    const char *from = tuff_get(uploader, packed).data;
    if (!from) {
        return script_get_error(uploader->script, &uploader->error);
    }
    char *to = reader->data + parcel->host_offset;
    for (uint64_t slice = 0; slice < rows->slices; slice++) {
        for (uint64_t row = 0; row < rows->rows; row++, from += rows->row_bytes) {
            memcpy(to + slice * rows->slice_pitch + row * rows->row_pitch, from, (size_t)rows->row_bytes);
        }
    }
    return TUFF_OK;
}

/* A read is a mistake only if nothing has written any of it, which no one parcel can tell. */
static void check_written(tuff_graph *uploader, const operand *all) {
    const use read = {.operand = *all, .access = TUFF_ACCESS_COPY_READ, .label = "the source of a copy"};
    graph_add_sync_node(uploader, "read", TUFF_QUEUE_ANY, &read, NODE_FINAL_ROOT, 0);
}

static tuff_result read_parcels(tuff_graph *uploader, const operand *src, const tuff_region *region, void *data,
                                size_t size) {
    transfer_parcel all = {.part = *src, .region = region_is_plain(region) ? NULL : region};
    TRY(plan_read(src, region, data, size, &all.rows, &uploader->error));
    reader reader = {.uploader = uploader,
                     .data = data,
                     .in_parcels = host_rows_packed_size(&all.rows) > parcels_size(uploader->device)};
    all.part.part[1] = src->value->kind == VALUE_BUFFER ? size : 0;
    if (!reader.in_parcels) {
        return read_parcel(&reader, &all);
    }
    const parcel_visitor visitor = {read_parcel, &reader};
    if (src->value->kind == VALUE_BUFFER) {
        check_written(uploader, &all.part);
        return parcels_of_buffer(uploader->device, src, size, visitor);
    }
    image_part part;
    TRY(resolve_part(src, "the part to read", &part, &uploader->error));
    part.aspects = first_aspect(part.aspects);
    if (all.region) {
        part.mip_count = 1;
    }
    part.format = VK_FORMAT_UNDEFINED;
    check_written(uploader, &(operand){.value = src->value, .part = {part_pack(&part)}});
    return parcels_of_image(uploader->device, src->value, part, region, visitor, &uploader->error);
}

static tuff_result read_now(tuff_device *device, tuff_value src, id_kind kind, const tuff_region *region, void *data,
                            size_t size, const char *function) {
    // A read of a buffer fills all of the room, and one of an image only as much as its part has.
    if (device && id_is_empty(src.id) && (!size || kind == ID_IMAGE)) {
        return TUFF_OK;
    }
    tuff_error error;
    operand found;
    tuff_graph *uploader = uploader_open_with(device, src, kind, function, &found, &error);
    if (!uploader) {
        return error.code;
    }
    if (size && !region_is_empty(region) && !script_failed(uploader->script)) {
        // The uploader may let go of what it holds after a parcel.
        object *held = &found.value->backing->object;
        object_retain(held);
        graph_check(uploader, read_parcels(uploader, &found, region, data, size));
        object_release(device, held);
    }
    return uploader_finish(uploader, &error);
}

tuff_result tuff_read_buffer(tuff_device *device, tuff_buffer src, void *data, size_t size) {
    return read_now(device, src.value, ID_BUFFER, NULL, data, size, __func__);
}

tuff_result tuff_read_image(tuff_device *device, tuff_image src, const tuff_region *region, void *data, size_t size) {
    return read_now(device, src.value, ID_IMAGE, region, data, size, __func__);
}
