/* The planner: nodes and uses in, a plan out. It calls no Vulkan function.
 *
 *     planner_reset();  for each node: planner_begin_node(), add its uses and resources, planner_finish_node();
 *     planner_find_kept();  unless that has set `reused`:
 *         planner_cull();   planner_prepare();   give the transient resources their sizes;   planner_schedule();
 *     give each zone its base and state;   planner_synchronize();
 *
 * There is no graph of edges. Each stage sweeps the nodes once, with a map of spans for each resource. */
#ifndef TUFF_PLAN_PLANNER_H
#define TUFF_PLAN_PLANNER_H

#include "model/plan.h"
#include "plan/coverage.h"
#include "plan/kept.h"
#include "plan/spans.h"

/* Where a stage failed, for the caller to put in words. */
typedef struct plan_fault {
    uint32_t node, resource;
    tuff_access access, other_access;
} plan_fault;

/* What planner_finish_node() needs to find the resources that a node uses more than once. */
typedef struct node_intake {
    /* By resource: one of its uses, counted within the node at hand. An entry that an earlier node left is told by the
     * use that it names, so the array is never cleared. */
    ARRAY(uint32_t) use_of;
    ARRAY(uint32_t) links;
} node_intake;

/* The release half of an ownership transfer, until the sweep is done and each group's barriers can lie side by side. */
typedef struct planned_release {
    plan_image_barrier barrier;
    uint32_t group;
} planned_release;

/* One graph's planner. It keeps its memory from plan to plan, so that a steady frame allocates nothing. */
typedef struct planner {
    plan plan;
    plan_fault fault;
    const tuff_allocator *allocator;
    queue_coverage *coverage; /* one for each queue, shared by all planners of a device */

    span_pool spans; /* its arena holds what each stage needs for one plan */
    ARRAY(span_map) maps;
    ARRAY(uint64_t) clocks; /* `queue_count` positions at a time: see plan_group */
    ARRAY(planned_release) releases;
    node_intake intake;
    uint32_t node_kinds; /* a bit for each node_kind that the plan has, so that a stage with no work is skipped */
    uint32_t queues;     /* a bit for each queue that a node may run on */
    bool has_pinned;

    kept_plans kept;
    bool reused;          /* the plan is a kept one, up to its schedule */
    bool barriers_reused; /* planner_synchronize() found that the rest of it holds too */
} planner;

void planner_init(planner *planner, const tuff_allocator *allocator, queue_coverage *coverage);
void planner_release(planner *planner);

/* Empties the plan, except for its queues and settings. */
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

/* Returns the queue that a node will run on, from its flags, role and needs. */
uint8_t planner_choose_queue(const plan *plan, const plan_node *node);

/* Adds that node, with the uses that were added since. Chooses its queue and their layouts, and may fold many reads of
 * one buffer into one. A feedback loop is TUFF_ERROR_FEEDBACK. Like every stage, it can run out of memory. */
tuff_result planner_finish_node(planner *planner);

/* Returns room for words that say what else the caller's steps between the stages depend on, such as the description
 * that gives a resource its size. A kept plan is reused only where these are the same too. Null if there is no memory.
 */
static inline uint64_t *planner_add_to_key(planner *planner, uint32_t count) {
    word_array *key = &planner->kept.key;
    if (!ARRAY_RESERVE(planner->allocator, key, (uint64_t)key->count + count)) {
        return NULL;
    }
    key->count += count;
    return key->items + key->count - count;
}

/* Looks for a kept plan that was made from the same input. If there is one, it becomes the plan, with the sources,
 * states and costs of the input, and `reused` is set. */
tuff_result planner_find_kept(planner *planner);

/* Gives each node its fate, and lists those that run. */
tuff_result planner_cull(planner *planner);

/* Folds clears, and adds the nodes for resting accesses, the bindless heap and poison. A pinned queue that cannot do
 * its node's work is TUFF_ERROR_UNSUPPORTED. */
tuff_result planner_prepare(planner *planner);

/* Orders the nodes, merges render passes, and places the transient resources in zones. A read of nothing is
 * TUFF_ERROR_UNWRITTEN, and a resource that is larger than a zone is TUFF_ERROR_LIMIT. */
tuff_result planner_schedule(planner *planner);

/* Only looks for the first of those two errors. The plan is of no use afterwards. */
tuff_result planner_check_reads(planner *planner);

/* Makes the groups, barriers, waits, batches and final states. It reads and updates `coverage`: if the plan is then
 * not submitted, call coverage_forget() for each queue. */
tuff_result planner_synchronize(planner *planner);

/* The rest is for the stages. */

tuff_result planner_fold_clears(planner *planner);
tuff_result planner_add_resting(planner *planner);
tuff_result planner_add_poison(planner *planner);
tuff_result planner_make_batches(planner *planner, const tuff_access *host_writes);

/* Returns an array that lasts for this plan, with NO_INDEX in each entry; or null. */
uint32_t *planner_new_indices(planner *planner, size_t count);

static inline uint8_t pack_layout(VkImageLayout layout) {
    if (UNLIKELY(layout == LOCAL_READ_LAYOUT)) {
        return PACKED_LOCAL_READ_LAYOUT;
    }
    return layout == VK_IMAGE_LAYOUT_PRESENT_SRC_KHR ? PACKED_PRESENT_LAYOUT : (uint8_t)layout;
}

static inline plan_use *first_use(const plan *plan, uint32_t node) {
    return plan->uses.items + plan->nodes.items[node].first_use;
}

static inline plan_use *end_use(const plan *plan, uint32_t node) {
    return first_use(plan, node) + plan->nodes.items[node].use_count;
}

/* A node's place is its index in `plan.needed`, which is call order. */
static inline plan_node *node_at(const plan *plan, uint32_t place) {
    return &plan->nodes.items[plan->needed.items[place]];
}

static inline span *open_use(planner *planner, const plan_use *use) {
    return spans_open(&planner->maps.items[use->resource], &planner->spans, use->begin, use->end,
                      planner->plan.resources.items[use->resource].extent);
}

/* A release is ordered as a write is, whatever its access: every earlier use comes before it. */
static inline bool orders_as_write(const plan_use *use) {
    return (use->access & ACCESS_WRITES) || (use->flags & USE_RELEASE);
}

/* Whether a use waits for the reads of other queues too. On a resource with memory, ordering alone need not. */
static inline bool waits_for_reads(const plan_resource *resource, const plan_use *use) {
    tuff_access writes = resource->flags & RESOURCE_ORDER ? ACCESS_WRITES : ACCESS_WRITES & ~ACCESS_ORDER;
    return (use->access & writes) || (use->flags & USE_RELEASE);
}

/* Whether a use needs its resource to have memory on the GPU. */
static inline bool touches_memory(const plan_use *use) {
    return (use->access & ~(ACCESS_ORDER | TUFF_ACCESS_HOST_RW)) != 0;
}

/* Whether cells count as written after a use. */
static inline bool written_after(const plan_use *use, bool written_before) {
    if (use->flags & USE_DISCARD) {
        return false;
    }
    bool fills = (use->access & ACCESS_WRITES) && !(use->flags & USE_NO_CONTENT);
    return written_before || fills || (use->flags & USE_WARN_IF_UNWRITTEN);
}

/* A layout and the family that owns the image in it, as one number. Readers can run side by side only if they agree in
 * this, since a change of either is a write. It is 0 for no layout. */
static inline uint16_t arrangement_of(const plan *plan, const plan_resource *image, uint8_t layout, uint32_t queue) {
    if (!layout || !(image->flags & RESOURCE_EXCLUSIVE)) {
        return layout;
    }
    return (uint16_t)(layout | plan->queues[queue].family << 8);
}

/* Native code may have used a resting image since the last run. That matters unless both sides only read it there. */
bool meets_native_use(const plan_resource *resource);

/* The queues that a remembered state, which may be null, has visits of or is owned by. */
uint32_t state_queues(const resource_state *state);

static inline tuff_result planner_status(const planner *planner) {
    return planner->spans.failed ? TUFF_ERROR_HOST_MEMORY : TUFF_OK;
}

#endif
