/* The memory of one graph's declared values, kept from frame to frame. */
#ifndef TUFF_EXECUTE_TRANSIENTS_H
#define TUFF_EXECUTE_TRANSIENTS_H

#include "execute/declared_spec.h"

enum {
    BUFFER_ALIGNMENT = 256
}; /* the most that any device may ask of an offset or an atom */

typedef struct transient_block {
    resource *memory;
    uint32_t memory_class;
    uint64_t pinned;      /* below this lie values that have outlived a submit of this frame */
    uint64_t peak;        /* the most that this frame has used */
    uint32_t idle_frames; /* in a row in which it was unused, or much too large */
    bool taken;           /* by a heap of the run at hand */
} transient_block;

typedef struct transient_pool {
    tuff_device *device;
    ARRAY(transient_block) blocks;
    ARRAY(struct cached_image *) images;
    map image_map;
    chunk_stream mappable[2];  /* upload and readback */
    uint32_t heap_blocks[256]; /* of the run at hand */
    plan_resource plain;       /* what all plain buffers have in common */
    spec_context specs;
    uint64_t frame;
    bool grew;        /* this frame has made a block */
    bool keeps_image; /* an image of this frame has outlived a submit */
} transient_pool;

static inline value *resource_value(const plan_resource *resource) {
    return resource->source;
}

/* Describes a transient buffer that is not notable. */
static ALWAYS_INLINE void describe_plain_transient(const transient_pool *pool, value *buffer, plan_resource *resource) {
    *resource = pool->plain;
    resource->extent = buffer->size;
    resource->source = buffer;
    resource->bytes = align_up(buffer->size, BUFFER_ALIGNMENT);
}

void transients_init(transient_pool *pool, tuff_device *device);

/* Gives each notable transient resource that the plan uses its size, alignment and class. */
tuff_result transients_measure(transient_pool *pool, plan *plan, tuff_error *error);

/* Gives each heap a block, and each declared value that the plan uses its memory. */
tuff_result transients_place(transient_pool *pool, plan *plan, tuff_error *error);

static inline resource *transients_heap_block(const transient_pool *pool, uint32_t heap) {
    return pool->blocks.items[pool->heap_blocks[heap]].memory;
}

/* Frees all memory for the next frame, and gives back what has gone unused. `positions` are those of the graph's latest
 * work, and `in_flight`, which may be null, takes the mappable memory. */
void transients_end_frame(transient_pool *pool, const uint64_t *positions, chunk_stream *in_flight);
void transients_release(transient_pool *pool);

#endif
