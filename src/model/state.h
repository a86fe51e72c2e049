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

typedef enum visit_kind {
    VISIT_NONE,
    VISIT_ACCESS,     /* a command made these accesses */
    VISIT_TRANSITION, /* a barrier changed the layout or owner, and made that visible to these accesses */
    VISIT_EXTERNAL,   /* native code may make these accesses at any time before the next submit */
    VISIT_ACQUIRE,    /* a swapchain image whose semaphore nothing has waited for */
} visit_kind;

/* Whether even a read must come after such a visit. */
static inline bool counts_as_write(visit_kind kind, tuff_access access) {
    return (access & ACCESS_WRITES) || kind == VISIT_TRANSITION || kind == VISIT_ACQUIRE;
}

/* Whose access a visit of shared memory is. An image barrier vouches for its own image alone, so the accesses of a
 * buffer keep their visits under the images that take its place, for the next buffer there. */
typedef enum visit_origin {
    ORIGIN_BUFFER,
    ORIGIN_IMAGE,
    ORIGIN_UNDER_IMAGE
} visit_origin;

/* A resource is a line of cells: the bytes of a buffer, or (aspect * mips + mip) * layers + layer of an image. Entries
 * with the same `begin` are the visits of one span of cells, which reaches to the next span. They repeat the span's
 * layout, owner and `written`. */
typedef struct state_entry {
    uint64_t begin;
    uint64_t position;
    tuff_access access;
    VkImageLayout layout;
    uint8_t kind;
    uint8_t queue;
    uint8_t owner;  /* a queue of the family that owns an image, or NO_QUEUE */
    uint8_t origin; /* a visit_origin */
    bool written;
    bool followed; /* a later visit is known to be ordered after this transition */
} state_entry;

/* No entries: never used. */
typedef struct resource_state {
    state_entry *entries;
    uint32_t count, capacity;
} resource_state;

/* Reads can stay out of the plan on two queues, which are called lanes: the graphics queue, and the compute role's. */
enum {
    REST_LANES = 2
};

/* What is known of a resource at rest, beside its state: see plan/rest.h. All zeros: it is not at rest. */
typedef struct rest_state {
    struct {
        tuff_access reads; /* that it is at rest for, and that have been made since it was last in a plan */
        uint64_t run;      /* the latest that made one */
    } lanes[REST_LANES];
    /* Leaving rest costs more than staying in the plan. So each time that a resource leaves, it must afterwards be only
     * read for more runs before it can rest again. */
    uint8_t patience, runs_to_wait;
} rest_state;

#endif
