/* Cutting a large transfer between the host and a created value into parcels that fit the staging budget. */
#ifndef TUFF_GRAPH_PARCELS_H
#define TUFF_GRAPH_PARCELS_H

#include "record/resolve.h"

typedef struct transfer_parcel {
    operand part;
    const tuff_region *region; /* null for a buffer, or for whole mips */
    uint64_t host_offset;
    host_rows rows; /* where its bytes lie in the host's memory, from that offset on */
} transfer_parcel;

typedef struct parcel_visitor {
    tuff_result (*visit)(void *user, const transfer_parcel *parcel); /* a failure ends the cutting */
    void *user;
} parcel_visitor;

/* No parcel has more bytes than this, unless 64 rows of an image do. */
uint64_t parcels_size(const tuff_device *device);

/* Visits the parcels of the first `size` bytes of a part, which has them. */
tuff_result parcels_of_buffer(const tuff_device *device, const operand *buffer, uint64_t size, parcel_visitor visitor);

/* Visits the parcels of a region, which may be null, in each mip of a resolved part. */
tuff_result parcels_of_image(const tuff_device *device, value *image, image_part part, const tuff_region *region,
                             parcel_visitor visitor, tuff_error *error);

#endif
