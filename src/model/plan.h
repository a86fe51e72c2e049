/* A plan: the nodes and uses that go into the planner, and the groups, barriers and batches that come out of it.
 * It is plain data, and names things by their index in its arrays. Fields marked "out" are the planner's to fill. */
#ifndef TUFF_MODEL_PLAN_H
#define TUFF_MODEL_PLAN_H

#include "base/memory.h"
#include "model/state.h"

enum {
    RESOURCE_IMAGE = 1 << 0,
    RESOURCE_EXCLUSIVE = 1 << 1,  /* an image that one queue family owns at a time */
    RESOURCE_LASTING = 1 << 2,    /* it outlives the graph, so the final run needs its writes */
    RESOURCE_REMEMBERED = 1 << 3, /* its state is wanted after the run. If transient, it keeps its memory */
    RESOURCE_TRANSIENT = 1 << 4,  /* the planner finds it a place in a zone */
    RESOURCE_MAPPABLE = 1 << 5,   /* writes to it are made visible to the host */
    RESOURCE_ASSUME_WRITTEN = 1 << 6,
    RESOURCE_HEAP_MEMBER = 1 << 7, /* nodes that read the bindless heap may read it, as its `resting` says */
    RESOURCE_POISONABLE = 1 << 8,
    RESOURCE_PENDING = 1 << 9,            /* out: a node that stays pending uses it */
    RESOURCE_TEXEL_ALIGNED = 1 << 10,     /* for the executor: a buffer that images are copied to or from */
    RESOURCE_ORDER = 1 << 11,             /* has no memory, and only ACCESS_ORDER uses */
    RESOURCE_SCRATCH = 1 << 12,           /* a transient that is worth holding beside many of its kind: see phases.c */
    RESOURCE_WARN_IF_UNWRITTEN = 1 << 13, /* every use of it is as one with USE_WARN_IF_UNWRITTEN */
};

/* One value that the nodes use, seen as a line of cells: see state_entry. */
typedef struct plan_resource {
    uint64_t extent;             /* in cells */
    const resource_state *state; /* before the run; may be null */
    void *source;                /* the caller's */
    void *kind, *placement;      /* the caller's too, but a kept plan keeps them: what it has made for a transient */
    tuff_access resting;         /* each run leaves it ready for this, on queue 0 */
    tuff_access access;          /* out: that of all nodes that run */
    uint64_t bytes;              /* if transient: set, with the next two, before planner_order() */
    uint32_t alignment, memory_class;
    uint64_t offset;                   /* out: if transient, in its zone */
    uint32_t first_level, last_level;  /* out: if transient, the levels through which it has its memory */
    uint32_t first_state, state_count; /* out: if remembered */
    uint16_t flags;
    uint8_t zone; /* out */
} plan_resource;

enum {
    USE_OVERWRITES = 1 << 0,       /* ends the earlier contents of its whole range */
    USE_MAY_BE_UNWRITTEN = 1 << 1, /* a read that is no error if nothing was written */
    USE_ATTACHMENT = 1 << 2,       /* these come first in their node, and `slot` says which */
    USE_RELEASE = 1 << 3,          /* native code makes this access after the run */
    USE_DISCARD = 1 << 4,          /* with USE_OVERWRITES and ACCESS_ORDER_WRITE: leaves the range unwritten */
    USE_NO_CONTENT = 1 << 5,       /* a write that leaves the range unwritten */
    USE_UNDEFINED = 1 << 6,        /* out: there are no earlier contents to load */
    USE_UNREAD = 1 << 7,           /* out: nothing can read what it writes */
    USE_FOLDED = 1 << 8,           /* out: an attachment that takes over a clear; see `plan.folds` */
    USE_RELAID = 1 << 9,           /* out: its layout is not what each of its accesses would have alone */
    USE_GOES_ON = 1 << 10,         /* the next use is more of the same part, which counts as written if any of it is */
    USE_OTHER_FORMAT = 1 << 11,    /* through a view in any other format, where a clear value means other bytes */
    /* A read through a binding that its qualifiers let the shader write. If nothing was written, that is a warning
     * and no error, and so is any later read of the same memory. */
    USE_WARN_IF_UNWRITTEN = 1 << 12,
    USE_TWIN_FORMAT = 1 << 13, /* through a view in the sRGB or UNORM twin of its format */
};

/* The slots of attachments: the colour locations, then these. Add SLOT_RESOLVE for the target of a resolve. */
enum {
    SLOT_DEPTH = TUFF_MAX_COLOR_ATTACHMENTS,
    SLOT_STENCIL,
    SLOT_RESOLVE,
    SLOT_COUNT = 2 * SLOT_RESOLVE
};

/* What one node does to one run of a resource's cells. It has no padding, so arrays of them compare as bytes. */
typedef struct plan_use {
    uint64_t begin, end; /* cells; never empty */
    tuff_access access;
    uint32_t resource;
    uint16_t flags;
    uint8_t layout; /* out, if left 0. Read it with use_layout() */
    uint8_t slot;
} plan_use;

/* VK_IMAGE_LAYOUT_RENDERING_LOCAL_READ_KHR, which not every vulkan_core.h declares. */
#define LOCAL_READ_LAYOUT ((VkImageLayout)1000232000)

/* The layouts of extensions, as one byte. */
enum {
    PACKED_LOCAL_READ_LAYOUT = 0xFE,
    PACKED_PRESENT_LAYOUT = 0xFF
};

static inline VkImageLayout use_layout(const plan_use *use) {
    if (LIKELY(use->layout < PACKED_LOCAL_READ_LAYOUT)) {
        return (VkImageLayout)use->layout;
    }
    return use->layout == PACKED_PRESENT_LAYOUT ? VK_IMAGE_LAYOUT_PRESENT_SRC_KHR : LOCAL_READ_LAYOUT;
}

typedef enum node_kind {
    NODE_COMMANDS, /* a dispatch, transfer, build, trace or callback */
    NODE_RENDER,
    NODE_CLEAR,  /* of an image, with one use or more for each aspect */
    NODE_SYNC,   /* has no command: a release, a discard, or one that the planner adds */
    NODE_POISON, /* added by the planner: fills its one use with a pattern */
    NODE_HOST,   /* the host's access, after the run. It is the last node, and is in no group */
} node_kind;

enum {
    NODE_ROOT = 1 << 0,       /* runs now */
    NODE_FINAL_ROOT = 1 << 1, /* runs in the final run, at the latest */
    NODE_READS_HEAP = 1 << 2, /* and has an ACCESS_ORDER_READ use of `plan.heap_resource` */
    NODE_PINNED = 1 << 3,     /* `queue` is given */
    NODE_LARGE_UPLOAD = 1 << 4,
    NODE_WHOLE_AREA = 1 << 5,   /* a render pass that covers all of its attachments */
    NODE_CANNOT_JOIN = 1 << 6,  /* a render pass that must begin by itself */
    NODE_JOINED = 1 << 7,       /* out: it goes on in the render pass of the step before it */
    NODE_RELAID = 1 << 8,       /* out: one of its uses is */
    NODE_HANDS_OVER = 1 << 9,   /* out: it is the last to use an image before another queue family takes that over */
    NODE_WAITS_ALONE = 1 << 10, /* a render pass that does not join another if it has to wait for a queue */
};

typedef enum node_fate {
    FATE_PENDING,
    FATE_RUNS,
    FATE_CULLED,
    FATE_FOLDED
} node_fate;

/* The unit that is culled, ordered and given a queue: a render pass, or one dispatch, transfer, build or trace. */
typedef struct plan_node {
    const void *source; /* the caller's; null if the planner added the node */
    const void *detail; /* the caller's too: what it has worked out about the node for this run */
    uint32_t first_use, use_count;
    uint32_t target;   /* render passes that may be merged have the same one, above 0 */
    uint32_t level;    /* out: nodes of one level do not depend on each other, unless they are joined */
    uint32_t cost;     /* for the executor: about how many draws it is worth */
    uint32_t follower; /* out: the node that joins this one, or NO_INDEX */
    uint16_t flags;
    uint8_t kind;
    uint8_t role;  /* a TUFF_QUEUE_ role */
    uint8_t needs; /* what its queue must be able to do: one of the graphics, compute and transfer bits */
    uint8_t queue; /* out, unless pinned */
    uint8_t fate;  /* out */
} plan_node;

/* In the order of `use`. */
typedef struct plan_fold {
    uint32_t use, clear_node;
} plan_fold;

/* Memory in which transient resources overlap. Its `state` has byte cells, and counts from `base` bytes before it. */
typedef struct plan_zone {
    uint32_t memory_class, alignment;
    uint32_t home; /* the queue that orders all of its resources against each other, or NO_QUEUE if none share */
    uint64_t size;
    uint64_t kept_size; /* the remembered resources lie below this */
    uint64_t base;      /* set, with the next two, before planner_synchronize() */
    uint64_t extent;
    const resource_state *state;
    uint32_t first_state, state_count;
} plan_zone;

/* The four masks of a Vulkan barrier. */
typedef struct barrier_masks {
    VkPipelineStageFlags2 src_stages, dst_stages;
    VkAccessFlags2 src_access, dst_access;
} barrier_masks;

/* Changes a layout or an owner. The families are equal unless it is one half of an ownership transfer. */
typedef struct plan_image_barrier {
    barrier_masks masks;
    tuff_access ready; /* what its destination masks were made from */
    uint64_t begin, end;
    uint32_t resource;
    VkImageLayout old_layout, new_layout;
    uint32_t src_family, dst_family;
    uint32_t acquire; /* of a release: its other half */
} plan_image_barrier;

/* A wait for a position of another queue, in all stages; or, with NO_QUEUE, for a swapchain image in `stages`. */
typedef struct plan_wait {
    uint64_t position; /* of the signal */
    uint64_t needed;   /* of the work that it is for, at or before that */
    VkPipelineStageFlags2 stages;
    uint32_t resource;
    uint8_t queue;
} plan_wait;

/* On one queue: waits, at most one barrier call, then nodes that need nothing between them. Group i has the position
 * `plan.position + 1 + i`. */
typedef struct plan_group {
    barrier_masks barrier; /* global; none if it has no stages */
    uint32_t first_step, step_count;
    uint32_t first_image_barrier, image_barrier_count;
    uint32_t first_wait;
    uint32_t clock; /* where in `planner.clocks` it says what its queue has waited for */
    uint32_t next;  /* in its batch, or NO_INDEX */
    uint16_t wait_count;
    uint8_t queue;
    bool signals;      /* another queue waits for it */
    bool for_releases; /* it has no steps, and is only there in case images are released at this point */
} plan_group;

/* One VkSubmitInfo2. It has the waits of its first group, and signals the position of its last. */
typedef struct plan_batch {
    uint32_t first_group, last_group;
    tuff_access host_writes; /* it ends with a barrier from these to host reads */
    uint8_t queue;
} plan_batch;

typedef enum reason_kind {
    REASON_BARRIER,
    REASON_TRANSITION,
    REASON_RELEASE,
    REASON_ACQUIRE,
    REASON_WAIT
} reason_kind;

/* Why a group has a barrier or a wait. `earlier_node` is NO_INDEX for an earlier run, or if nothing came before. If
 * that node does not use `resource`, it used the memory that the resource now has. */
typedef struct plan_reason {
    uint32_t group, resource;
    uint32_t earlier_node, later_node;
    tuff_access earlier_access, later_access;
    VkImageLayout old_layout, new_layout;
    reason_kind kind;
} plan_reason;

/* A read of memory that nothing wrote, which is allowed with a warning. */
typedef struct plan_warning {
    uint32_t node, resource;
    tuff_access access;
} plan_warning;

typedef struct plan_queue {
    uint32_t family;
    VkQueueFlags flags;
    tuff_access accesses;
} plan_queue;

typedef struct plan {
    /* In. Queue 0 can do everything. */
    plan_queue queues[TUFF_MAX_QUEUES];
    uint32_t queue_count;
    uint8_t role_queues[4];
    tuff_debug_flags debug;
    uint64_t zone_limit;    /* the most bytes in one zone */
    uint64_t position;      /* the latest of earlier runs */
    bool final;             /* nothing follows, so what is not lasting is dead afterwards */
    bool explain;           /* fill `reasons` */
    bool presents;          /* for the executor: some node is a present */
    bool heap_exclusive;    /* the bindless heap has images that only the family of queue 0 may read */
    uint32_t heap_resource; /* stands for the bindless heap; needed if there is a reader or a member */

    uint64_t cost; /* of all nodes, whether or not they run */

    /* A plan that is kept for reuse keeps everything from here on. */
    ARRAY(plan_resource) resources;
    ARRAY(plan_node) nodes; /* in call order */
    ARRAY(plan_use) uses;

    /* Out. */
    ARRAY(uint32_t) remembered; /* the resources that have a state after the run */
    ARRAY(uint32_t) needed;     /* the nodes that run, in call order */
    ARRAY(uint32_t) steps;      /* the same except for the host node, in the order in which they run */
    ARRAY(plan_fold) folds;
    ARRAY(plan_zone) zones;
    ARRAY(plan_group) groups;
    ARRAY(plan_image_barrier) image_barriers;
    ARRAY(plan_wait) waits;
    ARRAY(plan_batch) batches; /* in an order in which each comes after those that it waits for */
    ARRAY(state_entry) states; /* of remembered resources and of zones, after the run */
    ARRAY(plan_reason) reasons;
    ARRAY(plan_warning) warnings;
    uint32_t level_count;
    uint64_t culled, merged, folded, barrier_calls, queue_waits, ownership_transfers, unaliased_bytes;
} plan;

static inline bool group_has_barrier(const plan_group *group) {
    return group->barrier.src_stages || group->image_barrier_count;
}

#endif
