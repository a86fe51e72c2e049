/* Gathering makes the planner's input from nodes. This is what its files share.
 *
 * A value whose shape is not known yet gets the largest that it could have, which is enough to find out whether it is
 * needed. */
#ifndef TUFF_GRAPH_GATHER_H
#define TUFF_GRAPH_GATHER_H

#include "graph/graph.h"

#define UNKNOWN_SIZE (1ull << 62)

enum {
    RECENT_TARGETS = 8
};

/* The state of one pass over the nodes. */
typedef struct gatherer {
    tuff_graph *graph;
    plan *plan;
    rest_log *rest_log;
    bool lets_rest; /* reads of resources at rest may stay out of the plan */
    bool again;     /* one that stayed out has turned out to be needed in it */
    uint32_t lane;  /* of the node at hand, or REST_LANES if all of its reads are planned */

    /* Render passes may merge if they have the same target, so equal targets get one number. */
    const render_target *targets[RECENT_TARGETS];
    uint32_t target_count;

    /* The latest render pass that counts as writing depth or stencil: see find_written_aspects(). */
    const render_target *depth_writer;
    uint32_t after_depth_writer; /* the index that the node after it has */
    uint32_t written_aspects;    /* as a mask of slots */
} gatherer;

static ALWAYS_INLINE bool is_in_plan(const plan *plan, const value *used) {
    return used->plan_index < plan->resources.count && plan->resources.items[used->plan_index].source == used;
}

/* Adds a value to the plan's resources. Returns false when there is no memory. */
bool gather_new_resource(gatherer *gatherer, value *used);

/* Adds a use of some cells of a value. Of `use`, only the access, the flags, the layout and the slot count. With an
 * `end` of 0 it is all of the value. */
static ALWAYS_INLINE tuff_result gather_cells(gatherer *gatherer, value *used, uint64_t begin, uint64_t end,
                                              plan_use use) {
    plan *plan = gatherer->plan;
    if (!is_in_plan(plan, used) && UNLIKELY(!gather_new_resource(gatherer, used))) {
        return FAIL_MEMORY(&gatherer->graph->error);
    }
    plan_use *added = ARRAY_PUSH(&gatherer->graph->device->allocator, &plan->uses);
    if (UNLIKELY(!added)) {
        return FAIL_MEMORY(&gatherer->graph->error);
    }
    *added = (plan_use){.begin = begin,
                        .end = end ? end : plan->resources.items[used->plan_index].extent,
                        .access = use.access,
                        .resource = used->plan_index,
                        .flags = use.flags,
                        .layout = use.layout,
                        .slot = use.slot};
    if (use.flags & USE_WARN_IF_UNWRITTEN) {
        used->seems_written = true;
        plan->resources.items[used->plan_index].flags |= RESOURCE_WARN_IF_UNWRITTEN;
    }
    if (UNLIKELY(used->discarded)) {
        used->discarded = false;
    }
    return TUFF_OK;
}

static inline void gather_add_flags(gatherer *gatherer, const value *used, uint32_t flags) {
    gatherer->plan->resources.items[used->plan_index].flags |= (uint16_t)flags;
}

/* Adds the uses of a resolved part of an image. */
tuff_result gather_part(gatherer *gatherer, value *image, const image_part *part, plan_use use);

/* The same for a part of a value that is not wholly known. Nothing about it is an error yet. */
tuff_result gather_unknown(gatherer *gatherer, const operand *part, plan_use use);

/* Adds what the bindings and the declarations of a node use, except for reads that can stay out of the plan. */
tuff_result gather_uses(gatherer *gatherer, const node *node);

tuff_result gather_attachments(gatherer *gatherer, const node *node, plan_node *planned);

/* Adds to the key of the plan what decides how its declared images are made. */
tuff_result gather_image_descriptions(gatherer *gatherer);

typedef struct gather_request {
    const node *const *nodes;
    uint32_t count;
    const node *observation; /* optional: a last node, and a root */
    bool final;
    bool all_roots, staged_roots;
} gather_request;

/* Makes the planner's input. The caller has the run lock. */
tuff_result graph_gather(tuff_graph *graph, const gather_request *request);

/* While gathering: checks a build against the one before it, and makes it the latest. Fills `graph->error`. */
tuff_result graph_note_build(tuff_graph *graph, const struct accel_build *build);

#endif
