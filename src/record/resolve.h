/* Gives recorded operands, transfers and render targets their final ranges, and checks them. The planner's input and
 * the executor's commands both come from here, so the two cannot disagree. Messages do not name the pass. */
#ifndef TUFF_RECORD_RESOLVE_H
#define TUFF_RECORD_RESOLVE_H

#include "record/stream.h"

static inline bool shape_is_known(const image_shape *shape) {
    return shape->width && shape->height && shape->depth && shape->mips && shape->layers && shape->samples &&
           shape->format && shape->type;
}

static inline bool value_is_known(const value *value) {
    return value->kind == VALUE_IMAGE ? shape_is_known(value->shape) : value->kind != VALUE_BUFFER || value->size;
}

tuff_result fail_byte_range(const operand *buffer, const char *label, tuff_error *error);

/* Gives the bytes of a part, counted from the start of its value. */
static inline tuff_result resolve_bytes(const operand *buffer, const char *label, byte_range *range,
                                        tuff_error *error) {
    uint64_t whole = buffer->value->size;
    *range =
        (byte_range){.offset = buffer->part[0], .size = buffer->part[1] ? buffer->part[1] : whole - buffer->part[0]};
    if (UNLIKELY(range->offset >= whole || range->size > whole - range->offset)) {
        fail_byte_range(buffer, label, error);
        return TUFF_ERROR_RANGE;
    }
    return TUFF_OK;
}

tuff_result resolve_part(const operand *image, const char *label, image_part *part, tuff_error *error);

/* As resolve_part(), in an image of this shape, and narrowed to what the view of a binding has. */
tuff_result resolve_use_part(const use *use, const image_shape *shape, image_part *part, tuff_error *error);

/* One side of a transfer. */
typedef struct resolved_side {
    byte_range bytes; /* of a buffer */
    image_part part; /* of an image; it may have no mip at all when mips are generated. A copy has the image's format */
    VkOffset3D origin;
    VkExtent3D extent; /* in the part's first mip */
    tuff_access access;
    bool covered; /* the transfer touches all of `bytes` or `part` */
} resolved_side;

typedef struct resolved_transfer {
    resolved_side src, dst;
    uint32_t row_length, image_height; /* as in VkBufferImageCopy */
    VkQueueFlags needs;
} resolved_transfer;

static inline bool region_is_plain(const tuff_region *region) {
    return !region || !(region->box.x | region->box.y | region->box.z | region->box.width | region->box.height |
                        region->box.depth | region->row_pitch | region->slice_pitch);
}

/* Such as "the source of a copy". */
const char *transfer_label(const transfer *transfer, bool destination);

/* None for a side that the planner need not know of. */
tuff_access transfer_access(const transfer *transfer, bool destination);

/* Both of its values must be known. */
tuff_result resolve_transfer(tuff_device *device, const transfer *transfer, resolved_transfer *resolved,
                             tuff_error *error);

/* For resolve_transfer(). The second gives a box its extent in the first mip of a side's part. */
tuff_result resolve_buffer_image_copy(const tuff_device *device, const transfer *transfer, resolved_transfer *resolved,
                                      tuff_error *error);
tuff_result resolve_box(const value *image, const tuff_box *box, const char *label, resolved_side *side,
                        tuff_error *error);
bool suits_transfer_queue(const tuff_device *device, const value *image, const resolved_side *side);

/* Where the texels of a region lie in the host's memory. */
typedef struct host_rows {
    uint64_t row_bytes, rows, slices;
    uint64_t row_pitch, slice_pitch;
} host_rows;

static inline host_rows host_bytes_as_row(uint64_t size) {
    return (host_rows){.row_bytes = size, .rows = 1, .slices = 1};
}

static inline uint64_t host_rows_packed_size(const host_rows *rows) {
    return rows->row_bytes * rows->rows * rows->slices;
}

static inline uint64_t host_rows_size(const host_rows *rows) {
    return (rows->slices - 1) * rows->slice_pitch + (rows->rows - 1) * rows->row_pitch + rows->row_bytes;
}

/* Any thread: it goes by what was stated of the image. Fails if `size` bytes do not hold the region. */
tuff_result resolve_host_rows(const operand *image, const tuff_region *region, uint64_t size, host_rows *rows,
                              tuff_error *error);

/* The view that an attachment is drawn through, as image_get_view() takes it. */
typedef struct attachment_view {
    uint64_t part;
    VkImageViewType type;
    VkImageUsageFlagBits usage;
} attachment_view;

/* A render target with its final extents and formats. It names no image, so targets of the same shapes share one. */
typedef struct resolved_target {
    uint32_t slot_mask;    /* the slots that have an aspect to draw to */
    uint32_t whole_images; /* those of them that are every cell of their image, in its own format */
    attachment_view views[SLOT_COUNT];
    image_part parts[SLOT_COUNT];  /* with no aspect where there is no attachment */
    slice_range drawn[SLOT_COUNT]; /* the layers of each, or the slices of a 3D image, whose part is the whole mip */
    target_formats formats;
    uint64_t formats_hash;
    VkRect2D area;
    uint32_t layers;
    bool whole; /* the area and layers are all of every attachment, except for the layers that a view mask skips */
    bool skips_layers; /* its view mask leaves out a layer below its highest, which `parts` still have */
} resolved_target;

static inline const operand *target_operand(const render_target *target, uint32_t slot) {
    return slot < SLOT_RESOLVE ? &target->slots[slot].image : &target->slots[slot - SLOT_RESOLVE].resolve;
}

/* All of its images must be known. Whatever it reads must be in the key of graph/known_targets.c. */
tuff_result resolve_target(tuff_device *device, const render_target *target, resolved_target *resolved,
                           tuff_error *error);

#endif
