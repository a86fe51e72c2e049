/* The planner: nodes and uses in, a plan out. It calls no Vulkan function.
 *
 *     planner_reset();  for each node: planner_begin_node(), add its uses and resources, planner_finish_node();
 *     planner_cull();   planner_prepare();   give the transient resources their sizes;
 *     planner_order();  planner_alias();     give each heap its base and state;
 *     planner_synchronize();
 *
 * There is no graph of edges. Each stage sweeps the nodes once, with a map of spans for each resource. */
#ifndef TUFF_PLAN_PLANNER_H
#define TUFF_PLAN_PLANNER_H

#include "model/plan.h"
#include "plan/coverage.h"
#include "plan/spans.h"

/* Where a stage failed, for the caller to put in words. */
typedef struct plan_fault {
    uint32_t node, resource;
    tuff_access access, other_access;
} plan_fault;

typedef struct planner {
    plan plan;
    plan_fault fault;
    const tuff_allocator *allocator;
    span_pool spans; /* its arena is the scratch memory of every stage */
    ARRAY(span_map) maps;
    ARRAY(uint32_t) indices;
    ARRAY(uint64_t) clocks;
    uint32_t traits; /* which kinds of node and resource there are, so that a stage with nothing to do is skipped */
} planner;

enum {
    TRAIT_CLEARS = 1 << 0,
    TRAIT_RESTING = 1 << 1,
    TRAIT_QUEUE_CHOICE = 1 << 2,
    TRAIT_HOST = 1 << 3
};

void planner_init(planner *planner, const tuff_allocator *allocator);
void planner_release(planner *planner);

/* Empties the plan, but for its queues and settings. */
void planner_reset(planner *planner);

/* Returns a blank node for the caller to fill, or null when there is no memory. It is not in the plan yet. */
static inline plan_node *planner_begin_node(planner *planner) {
    plan *plan = &planner->plan;
    if (!ARRAY_RESERVE(planner->allocator, &plan->nodes, (uint64_t)plan->nodes.count + 1)) {
        return NULL;
    }
    plan_node *node = &plan->nodes.items[plan->nodes.count];
    *node = (plan_node){.first_use = plan->uses.count, .follower = NO_INDEX};
    return node;
}

/* Adds that node, with the uses that were added since. Settles their layouts, and may fold many reads of one buffer
 * into one. A feedback loop is TUFF_ERROR_FEEDBACK. Like every stage, it can run out of memory. */
tuff_result planner_finish_node(planner *planner);

/* A caller may itself add a node that it knows to be NODE_PLAIN, and its cost. Each use of one has no flags, needs
 * barriers for all of its accesses, and is all of a resource like this. */
static ALWAYS_INLINE bool is_ordinary_buffer(const plan_resource *resource) {
    return !(resource->flags & (RESOURCE_IMAGE | RESOURCE_HEAP_MEMBER | RESOURCE_MAPPABLE));
}

/* Notes that a node uses a resource, and returns whether it had already. */
static ALWAYS_INLINE bool mark_use(plan_resource *resource, uint32_t node) {
    bool repeated = resource->scratch[0] == node + 1;
    resource->scratch[0] = node + 1;
    return repeated;
}

/* Gives each node its fate, and lists those that run. */
tuff_result planner_cull(planner *planner);

/* Assigns queues, folds clears, and adds the nodes for resting accesses, the bindless heap and poison. A pinned queue
 * that cannot do its node's work is TUFF_ERROR_UNSUPPORTED. */
tuff_result planner_prepare(planner *planner);

/* Gives each node its level, merges render passes, and lists the steps. A read of nothing is TUFF_ERROR_UNWRITTEN. */
tuff_result planner_order(planner *planner);

/* Places the transient resources in heaps. One that is larger than a heap is TUFF_ERROR_LIMIT. */
tuff_result planner_alias(planner *planner);

/* Makes the groups, barriers, waits, batches and final states. It reads and updates `coverage`, one for each queue:
 * if the plan is then not submitted, call coverage_forget() on each. */
tuff_result planner_synchronize(planner *planner, queue_coverage *coverage);

/* For the stages. */
tuff_result planner_fold_clears(planner *planner);
tuff_result planner_add_resting(planner *planner);
tuff_result planner_add_poison(planner *planner);
tuff_result planner_make_batches(planner *planner, const tuff_access *host_writes);

static inline uint8_t pack_layout(VkImageLayout layout) {
    return layout == VK_IMAGE_LAYOUT_PRESENT_SRC_KHR ? PACKED_PRESENT_LAYOUT : (uint8_t)layout;
}

static inline plan_use *first_use(const plan *plan, uint32_t node) {
    return plan->uses.items + plan->nodes.items[node].first_use;
}

static inline plan_use *end_use(const plan *plan, uint32_t node) {
    return first_use(plan, node) + plan->nodes.items[node].use_count;
}

static inline span *open_use(planner *planner, const plan_use *use) {
    return spans_open(&planner->maps.items[use->resource], &planner->spans, use->begin, use->end,
                      planner->plan.resources.items[use->resource].extent);
}

/* A release is ordered as a write is, whatever its access: every earlier use comes before it. */
static inline bool orders_as_write(const plan_use *use) {
    return (use->access & ACCESS_WRITES) || (use->flags & USE_RELEASE);
}

static inline tuff_result planner_status(const planner *planner) {
    return planner->spans.failed ? TUFF_ERROR_HOST_MEMORY : TUFF_OK;
}

#endif
