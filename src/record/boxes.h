/* Boxes of texels that a description with `real_zero` says are empty. */
#ifndef TUFF_RECORD_BOXES_H
#define TUFF_RECORD_BOXES_H

#include <tuff/transfer.h>

/* Few boxes state a depth, so that still reaches to the edge. */
static inline bool box_is_empty(const tuff_box *box) {
    return !box->width || !box->height;
}

static inline bool region_is_empty(const tuff_region *region) {
    return region && region->real_zero && box_is_empty(&region->box);
}

#endif
