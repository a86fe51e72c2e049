/* What is remembered of a resource between submits.
 *
 * Work on all queues is numbered by one growing counter, its position. A queue's timeline semaphore is signalled with
 * the last position of each batch, so waiting for a position waits for the work that has it. */
#ifndef TUFF_MODEL_STATE_H
#define TUFF_MODEL_STATE_H

#include "model/access.h"

enum {
    NO_QUEUE = 0xFF
};

typedef enum record_kind {
    RECORD_NONE,
    RECORD_ACCESS,     /* a command made these accesses */
    RECORD_TRANSITION, /* a barrier changed the layout or owner, and made that visible to these accesses */
    RECORD_EXTERNAL,   /* native code may make these accesses at any time before the next submit */
    RECORD_ACQUIRE,    /* a swapchain image whose semaphore nothing has waited for */
} record_kind;

/* Whose access a record of shared memory is. An image barrier vouches for its own image alone, so the accesses of a
 * buffer stay on record under the images that take its place, for the next buffer there. */
typedef enum record_origin {
    ORIGIN_BUFFER,
    ORIGIN_IMAGE,
    ORIGIN_UNDER_IMAGE
} record_origin;

/* A resource is a line of cells: the bytes of a buffer, or (aspect * mips + mip) * layers + layer of an image. Entries
 * with the same `begin` are the records of one span of cells, which reaches to the next span. They repeat the span's
 * layout, owner and `written`. */
typedef struct state_entry {
    uint64_t begin;
    uint64_t position;
    tuff_access access;
    VkImageLayout layout;
    uint8_t kind;
    uint8_t queue;
    uint8_t owner; /* a queue of the family that owns an image, or NO_QUEUE */
    bool written : 1;
    bool of_image : 1, under_image : 1; /* its record_origin */
    bool followed : 1;                  /* a later record is known to be ordered after this transition */
} state_entry;

/* No entries: never used. */
typedef struct resource_state {
    state_entry *entries;
    uint32_t count, capacity;
} resource_state;

#endif
