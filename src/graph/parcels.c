#include "graph/parcels.h"

#include "device/memory/frame_memory.h"

/* Parcels of an image begin at such a multiple of rows, which suits any transfer queue. */
enum {
    ROW_GRAIN = 64,
    PARCELS_A_BUDGET = 4
};

uint64_t parcels_size(const tuff_device *device) {
    return 1ull << highest_bit(MAX(device->staging_budget / PARCELS_A_BUDGET, CHUNK_SIZE));
}

tuff_result parcels_of_buffer(const tuff_device *device, const operand *buffer, uint64_t size, parcel_visitor visitor) {
    for (uint64_t done = 0, most = parcels_size(device); done < size; done += most) {
        uint64_t now = MIN(most, size - done);
        const transfer_parcel parcel = {.part = {.value = buffer->value, .part = {buffer->part[0] + done, now}},
                                        .host_offset = done,
                                        .rows = host_bytes_as_row(now)};
        TRY(visitor.visit(visitor.user, &parcel));
    }
    return TUFF_OK;
}

/* Goes some slices at a time, or if one is too large some rows at a time. */
static tuff_result cut_mip(const transfer_parcel *mip, uint64_t most, parcel_visitor visitor) {
    const image_shape *shape = mip->part.value->shape;
    const tuff_box *box = &mip->region->box;
    const host_rows *rows = &mip->rows;
    image_part part = part_unpack(mip->part.part[0]);
    uint32_t block_height = format_find(shape->format)->block_height, first_layer = part.layer;
    uint32_t height = box->height ? box->height : mip_extent(shape, part.mip).height - box->y;
    uint64_t slice_bytes = rows->row_bytes * rows->rows, slice_step = MAX(most / slice_bytes, 1);
    uint64_t row_step = slice_bytes <= most ? rows->rows : MAX(most / rows->row_bytes / ROW_GRAIN, 1) * ROW_GRAIN;
    bool solid = shape->type == TUFF_IMAGE_3D;
    for (uint64_t slice = 0; slice < rows->slices; slice += slice_step) {
        for (uint64_t row = 0; row < rows->rows; row += row_step) {
            transfer_parcel parcel = *mip;
            parcel.host_offset += slice * rows->slice_pitch + row * rows->row_pitch;
            parcel.rows.slices = MIN(slice_step, rows->slices - slice);
            parcel.rows.rows = MIN(row_step, rows->rows - row);
            uint32_t top = (uint32_t)row * block_height;
            const tuff_region region = {.box = {.x = box->x,
                                                .y = box->y + top,
                                                .z = solid ? box->z + (uint32_t)slice : 0,
                                                .width = box->width,
                                                .height = MIN((uint32_t)parcel.rows.rows * block_height, height - top),
                                                .depth = solid ? (uint32_t)parcel.rows.slices : 1},
                                        .row_pitch = rows->row_pitch,
                                        .slice_pitch = rows->slice_pitch};
            part.layer = solid ? 0 : first_layer + (uint32_t)slice;
            part.layer_count = solid ? 1 : (uint32_t)parcel.rows.slices;
            parcel.part.part[0] = part_pack(&part);
            parcel.region = &region;
            TRY(visitor.visit(visitor.user, &parcel));
        }
    }
    return TUFF_OK;
}

tuff_result parcels_of_image(const tuff_device *device, value *image, image_part part, const tuff_region *region,
                             parcel_visitor visitor, tuff_error *error) {
    const tuff_region whole = {0};
    uint32_t end = part.mip + (region_is_plain(region) ? part.mip_count : 1);
    if (!region) {
        region = &whole;
    }
    uint64_t offset = 0;
    part.format = VK_FORMAT_UNDEFINED;
    for (part.mip_count = 1; part.mip < end; part.mip++) {
        const operand mip = {.value = image, .part = {part_pack(&part)}};
        host_rows rows;
        TRY(resolve_host_rows(&mip, region, UINT64_MAX, &rows, error));
        TRY(cut_mip(&(transfer_parcel){.part = mip, .region = region, .host_offset = offset, .rows = rows},
                    parcels_size(device), visitor));
        offset += host_rows_size(&rows);
    }
    return TUFF_OK;
}
