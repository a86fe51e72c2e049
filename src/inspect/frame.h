/* The log of one frame: plain data that outlives the graph's nodes, values and plans. Things name each other by their
 * index in its arrays. A frame that is only timed has passes and nodes, and nothing else. */
#ifndef TUFF_INSPECT_FRAME_H
#define TUFF_INSPECT_FRAME_H

#include "base/arena.h"
#include "device/resources/resource.h"
#include "execute/probe.h"
#include "inspect/snapshot.h"
#include "model/plan.h"

typedef enum logged_kind {
    LOGGED_RENDER,
    LOGGED_COMMANDS,
    LOGGED_CALLBACK,
    LOGGED_TRANSFER,
    LOGGED_READBACK,
    LOGGED_CLEAR,
    LOGGED_SYNC,
    LOGGED_PRESENT,
    LOGGED_POISON,
    LOGGED_HOST,
    LOGGED_OBSERVATION,
    LOGGED_KINDS
} logged_kind;

typedef struct logged_node {
    uint32_t pass;  /* NO_INDEX for an observation, and for a node that the planner added */
    uint32_t order; /* among the nodes that ran, or NO_INDEX */
    uint32_t submit;
    uint32_t into; /* the render pass that it was merged with or folded into, or NO_INDEX */
    uint32_t first_use, use_count;
    uint32_t first_program, program_count;
    uint32_t first_binding, binding_count;
    uint32_t draws;
    uint32_t view_mask;
    uint32_t groups[3]; /* of a dispatch, if `has_groups` */
    bool has_groups;
    bool indirect;    /* a buffer has its counts, or those of one of its draws */
    bool conditional; /* some of its work is */
    const char *name;
    const char *line; /* of C, or null */
    node_probe probe;
    int64_t gpu_begin, gpu_end; /* in nanoseconds from the frame's first timestamp */
    uint8_t kind, fate, queue;
    bool absent;
    bool has_gpu_time;
} logged_node;

/* A resource as a shader of a node sees it. The log holds the program that `declared` is part of. */
typedef struct logged_binding {
    const tuff_shader_resource *declared;
    uint32_t resource;
    VkFormat texel_format; /* of a texel buffer */
    uint64_t offset, size; /* of a buffer */
    bool writes;
} logged_binding;

typedef struct logged_resource {
    const char *name;
    const char *line; /* of C, or null */
    image_shape shape;
    uint64_t size;
    uint64_t allocated; /* the bytes of memory of a created one */
    tuff_access access; /* of all its uses */
    VkFlags usage;      /* of an image, if stating another would change it; else 0 */
    uint8_t kind, memory;
    bool declared;
} logged_resource;

/* Something that would make the frame cheaper. It is about a node or a resource; the other is NO_INDEX. */
typedef struct logged_advice {
    uint32_t node, resource;
    const char *text;
} logged_advice;

/* A place in a block of transient memory, from the node that ran as `first` to the one that ran as `last`. */
typedef struct logged_placement {
    uint32_t resource, block;
    uint64_t offset, bytes;
    uint32_t first, last;
    bool kept; /* to the end of the frame, since it outlived its submit */
} logged_placement;

/* All that comes between two nodes of a queue: waits, and at most one barrier call. */
typedef struct logged_barrier {
    barrier_masks masks;
    uint32_t before; /* the order of the next node to run, on any queue */
    uint32_t submit;
    uint32_t first_image, image_count;
    uint32_t first_reason, reason_count;
    uint32_t waited_queues; /* a bit for each */
    uint8_t queue;
    bool waits_for_swapchain;
    bool for_host; /* it ends a batch, so that the host can read what the batch wrote */
} logged_barrier;

typedef struct frame_log {
    struct frame_log *next;
    uint64_t number;
    bool timed, captured;
    bool lists_images;      /* `contents` has what each node wrote */
    bool has_contents;      /* and all of it was taken; else at most the watched image was */
    bool received;          /* the host can read them */
    bool waiting;           /* for the GPU to reach `positions` */
    bool failed;            /* its graph had an error */
    uint64_t work_position; /* of its latest submit that did more than read back; or 0 */
    uint64_t positions[TUFF_MAX_QUEUES];
    uint64_t cpu_begin, first_submitted; /* clock readings */
    uint64_t gpu_time, cpu_time;
    uint32_t ran, submits, queries;
    tuff_run_stats stats;

    arena names;
    ARRAY(tuff_pass_time) passes;
    ARRAY(logged_node) nodes; /* in call order */
    ARRAY(plan_use) uses;
    ARRAY(logged_resource) resources;
    ARRAY(logged_placement) placements;
    ARRAY(logged_barrier) barriers;
    ARRAY(plan_image_barrier) images;
    ARRAY(plan_reason) reasons;
    ARRAY(const char *) programs; /* their names */
    ARRAY(logged_binding) bindings;
    ARRAY(logged_advice) advice;
    ARRAY(VkQueryPool) pools;
    snapshot_set contents;
} frame_log;

/* The ticks from `origin` to `ticks`, forwards or backwards, on a counter of `bits` bits that may have wrapped. */
static inline int64_t ticks_since(uint64_t ticks, uint64_t origin, uint32_t bits) {
    uint64_t mask = bits < 64 ? (1ull << bits) - 1 : UINT64_MAX, forwards = (ticks - origin) & mask;
    return forwards <= mask / 2 ? (int64_t)forwards : -(int64_t)(mask - forwards) - 1;
}

/* Empties a log, and keeps its memory and query pools. */
void frame_reset(tuff_device *device, frame_log *log);
void frame_destroy(tuff_device *device, frame_log *log);

/* Gives `count` more queries of one pool, which have been reset. */
tuff_result frame_take_queries(tuff_device *device, frame_log *log, uint32_t count, uint32_t *first, tuff_error *error);

/* Reads the timestamps of a frame that the GPU has finished, and sums the times of each pass. */
void frame_read_times(tuff_device *device, frame_log *log);

#endif
