/* Cutting a large transfer between the host and a created value into pieces that fit the staging budget. */
#ifndef TUFF_GRAPH_PIECES_H
#define TUFF_GRAPH_PIECES_H

#include "record/resolve.h"

typedef struct transfer_piece {
    operand part;
    const tuff_region *region; /* null for a buffer, or for whole mips */
    uint64_t host_offset;
    host_rows rows; /* where its bytes lie in the host's memory, from that offset on */
} transfer_piece;

typedef struct piece_visitor {
    tuff_result (*visit)(void *user, const transfer_piece *piece); /* a failure ends the cutting */
    void *user;
} piece_visitor;

/* No piece has more bytes than this, unless 64 rows of an image do. */
uint64_t pieces_size(const tuff_device *device);

/* Visits the pieces of the first `size` bytes of a part, which has them. */
tuff_result pieces_of_buffer(const tuff_device *device, const operand *buffer, uint64_t size, piece_visitor visitor);

/* Visits the pieces of a region, which may be null, in each mip of a resolved part. */
tuff_result pieces_of_image(const tuff_device *device, value *image, image_part part, const tuff_region *region,
                            piece_visitor visitor, tuff_error *error);

#endif
