/* What the inspector puts around the steps of a run: timestamps, clock readings, the application's hooks, and copies
 * of what a step wrote. */
#ifndef TUFF_EXECUTE_PROBE_H
#define TUFF_EXECUTE_PROBE_H

#include "base/base.h"

#include <tuff/inspect.h>

enum {
    QUERIES_A_POOL = 256
};

typedef struct node_probe {
    uint32_t query; /* of its beginning, counted over the pools; or NO_INDEX */
    uint32_t views; /* its end is this many later: inside a render pass, a timestamp takes a query a view */
    uint64_t cpu_begin, cpu_end; /* out */
    uint64_t thread;             /* out */
} node_probe;

typedef enum probe_op {
    PROBE_COPY,
    PROBE_FETCH, /* a copy by a compute shader, of an image that no transfer can read */
    PROBE_ZERO   /* overwrites the source, and copies nothing */
} probe_op;

/* A copy to the host of one mip of an image, or of some bytes of a buffer. The planner knows nothing of it: it goes
 * between full barriers, and leaves an image in the layout that it found. So the plan is the one that any frame has. */
typedef struct probe_copy {
    probe_op op;
    VkImage image;
    bool is_volume;
    VkImageLayout layout;
    VkImageSubresourceLayers layers;
    VkExtent3D extent; /* of a fetch, `depth` counts layers, slices and samples */
    VkBuffer buffer;   /* if there is no image */
    uint64_t offset, size;
    VkBuffer destination;
    uint64_t destination_offset;

    /* Of a fetch. The set has the source and the destination. */
    VkPipeline pipeline;
    VkPipelineLayout pipeline_layout;
    VkDescriptorSet set;
    uint32_t samples;
} probe_copy;

enum {
    PROBE_FETCH_SIDE = 8 /* of a workgroup */
};

/* The copies of one step: `before` of them from `first` on, and then `after` more. */
typedef struct step_copies {
    uint32_t first, before, after;
} step_copies;

typedef struct run_probe {
    tuff_pass_hooks hooks;
    node_probe *nodes;        /* one for each node of the plan; null if nothing is timed */
    const VkQueryPool *pools; /* reset */
    const probe_copy *copies;
    const step_copies *steps; /* one for each node of the plan; null if nothing is copied */
} run_probe;

/* Whether each render step must be a render pass by itself, which loads and stores all that it does not clear. */
static inline bool probe_takes_snapshots(const run_probe *probe) {
    return probe && probe->steps;
}

/* Each calls the hook and reads the clock, so that the hooks' own time is left out. `timed` may be null. */
void probe_open(const tuff_pass_hooks *hooks, tuff_pass_event *event, node_probe *timed);
void probe_close(const tuff_pass_hooks *hooks, tuff_pass_event *event, node_probe *timed);

#endif
