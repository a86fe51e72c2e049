/* The memory of one graph's declared values, kept from frame to frame. */
#ifndef TUFF_EXECUTE_TRANSIENTS_H
#define TUFF_EXECUTE_TRANSIENTS_H

#include "execute/declared_spec.h"
#include "execute/image_cache.h"

enum {
    BUFFER_ALIGNMENT = 256
}; /* the most that any device may ask of an offset or an atom */

/* The end of a frame, by each measure of how long memory has gone unused. */
typedef struct moment {
    uint64_t frame, time;
    uint64_t shortages; /* the device's count of them */
} moment;

/* One allocation, in which the values of a zone are placed. */
typedef struct transient_block {
    resource *memory;
    uint32_t memory_class;
    uint32_t home;   /* the queue of the zones that it serves: see `plan_zone.home` */
    uint64_t pinned; /* below this lie values that have outlived a submit of this frame */
    uint64_t peak;   /* the most that this frame has used */
    moment needed;   /* when it was last used, and not much too large */
    bool taken;      /* by a zone of the run at hand */
} transient_block;

typedef struct transient_pool {
    tuff_device *device;
    ARRAY(transient_block) blocks;
    image_cache images;
    chunk_stream mappable[2];  /* upload and readback */
    uint32_t zone_blocks[256]; /* of the run at hand */
    uint32_t buffer_class;     /* the memory class of every declared buffer */
    spec_context specs;
    uint32_t queues;     /* a bit for each queue that the graph has used */
    uint64_t patience;   /* nanoseconds for which unused memory is kept */
    uint64_t given_back; /* the size of the largest block that went for disuse, since the patience last grew */
    moment last_sweep;   /* of the image cache */
    uint32_t swept_size; /* how many entries that left */
    bool grew;           /* this frame has made a block */
    bool keeps_image;    /* an image of this frame has outlived a submit */
} transient_pool;

static inline value *resource_value(const plan_resource *resource) {
    return resource->source;
}

void transients_init(transient_pool *pool, tuff_device *device);

/* A plan that was measured under one key is not to be reused under another. */
static inline uint64_t transients_key(const transient_pool *pool) {
    return (pool->images.generation + pool->specs.move_count) << 1 | pool->specs.readable;
}

/* Gives each transient resource that the plan uses its size, alignment and class. A reused plan has them already. */
tuff_result transients_measure(transient_pool *pool, plan *plan, tuff_error *error);

/* Gives each zone a block, and each declared value that the plan uses its memory. */
tuff_result transients_place(transient_pool *pool, plan *plan, tuff_error *error);

static inline resource *transients_zone_block(const transient_pool *pool, uint32_t zone) {
    return pool->blocks.items[pool->zone_blocks[zone]].memory;
}

/* Frees the memory that values have kept in a block beyond a submit. `positions` are those of the graph's latest work.
 */
void transients_unpin(transient_pool *pool, transient_block *block, const uint64_t *positions);

/* Frees all memory for the next frame, and gives back what has gone unused. `positions` are those of the graph's latest
 * work, and `in_flight`, which may be null, takes the mappable memory. */
void transients_end_frame(transient_pool *pool, const uint64_t *positions, chunk_stream *in_flight);
void transients_release(transient_pool *pool);

#endif
