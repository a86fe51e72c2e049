/* Nodes that the planner adds among those that run: for resting accesses, the bindless heap, and poison.
 *
 * A node that reads the heap names no member. Instead, a member that other nodes disturb is read by a fence node before
 * them and by one after them, and fence nodes are ordered against the heap's readers. So the barriers of the fence
 * nodes stand in for those of all readers, and a reader costs the same however large the heap is. */
#include "plan/planner.h"

/* Rewrites `plan.needed` from a copy of it. Only the latest added node can take more uses. */
typedef struct inserter {
    planner *planner;
    const uint32_t *old;
    uint32_t old_count;
    uint32_t open; /* the latest added node */
} inserter;

static tuff_result begin_inserting(inserter *inserter, planner *planner) {
    plan *plan = &planner->plan;
    *inserter = (struct inserter){.planner = planner, .old_count = plan->needed.count, .open = NO_INDEX};
    inserter->old = arena_duplicate(&planner->spans.arena, plan->needed.items, plan->needed.count * sizeof(uint32_t));
    plan->needed.count = 0;
    return inserter->old ? TUFF_OK : TUFF_ERROR_HOST_MEMORY;
}

static tuff_result keep_node(inserter *inserter, uint32_t node) {
    uint32_t *slot = ARRAY_PUSH(inserter->planner->allocator, &inserter->planner->plan.needed);
    if (!slot) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    *slot = node;
    return TUFF_OK;
}

static tuff_result open_node(inserter *inserter, node_kind kind) {
    plan *plan = &inserter->planner->plan;
    inserter->open = plan->nodes.count;
    plan_node *node = planner_begin_node(inserter->planner);
    if (!node) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    node->kind = (uint8_t)kind;
    node->needs = VK_QUEUE_GRAPHICS_BIT;
    node->fate = FATE_RUNS;
    TRY(planner_finish_node(inserter->planner));
    return keep_node(inserter, inserter->open);
}

static tuff_result add_use(inserter *inserter, plan_use use) {
    plan *plan = &inserter->planner->plan;
    plan_resource *resource = &plan->resources.items[use.resource];
    plan_use *added = ARRAY_PUSH(inserter->planner->allocator, &plan->uses);
    if (!added) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    *added = use;
    added->end = use.end ? use.end : resource->extent;
    added->layout = resource->flags & RESOURCE_IMAGE ? pack_layout(access_layout(use.access)) : 0;
    resource->access |= use.access;
    plan->nodes.items[inserter->open].use_count++;
    return TUFF_OK;
}

static tuff_result add_poison(inserter *inserter, plan_use use) {
    TRY(open_node(inserter, NODE_POISON));
    bool is_image = inserter->planner->plan.resources.items[use.resource].flags & RESOURCE_IMAGE;
    use.access = is_image ? TUFF_ACCESS_CLEAR : ACCESS_FILL;
    use.flags = USE_NO_CONTENT;
    return add_use(inserter, use);
}

/* A resource that was only waited for has a state, but nothing in it. */
static bool was_used(const plan_resource *resource) {
    for (uint32_t i = 0; resource->state && i < resource->state->count; i++) {
        if (resource->state->entries[i].kind != VISIT_NONE || resource->state->entries[i].written) {
            return true;
        }
    }
    return false;
}

tuff_result planner_add_poison(planner *planner) {
    plan *plan = &planner->plan;
    inserter inserter;
    TRY(begin_inserting(&inserter, planner));
    bool *met = arena_allocate_zeroed(&planner->spans.arena, plan->resources.count * sizeof *met);
    if (!met) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    for (uint32_t i = 0; i < inserter.old_count; i++) {
        plan_node node = plan->nodes.items[inserter.old[i]];
        for (uint32_t j = 0; j < node.use_count && node.kind != NODE_HOST; j++) {
            uint32_t index = plan->uses.items[node.first_use + j].resource;
            plan_resource *resource = &plan->resources.items[index];
            bool fresh = !met[index] && !was_used(resource);
            met[index] = true;
            if (fresh && (resource->flags & RESOURCE_POISONABLE)) {
                TRY(add_poison(&inserter, (plan_use){.resource = index}));
            }
        }
        TRY(keep_node(&inserter, inserter.old[i]));
        for (uint32_t j = 0; j < node.use_count; j++) {
            plan_use use = plan->uses.items[node.first_use + j];
            if ((use.flags & USE_DISCARD) && (plan->resources.items[use.resource].flags & RESOURCE_POISONABLE)) {
                TRY(add_poison(&inserter, use));
            }
        }
    }
    return TUFF_OK;
}

/* How a resource stands to its resting access, at one point of call order. */
typedef struct resting_state {
    uint32_t last_fence; /* the last added node that read it, or 0 */
    bool disturbed;      /* it has been written, moved or given another layout since then */
    bool ever_disturbed;
    bool unready; /* an image that does not have its resting layout yet, so that any first use disturbs it */
} resting_state;

typedef struct rester {
    inserter inserter;
    resting_state *states; /* by resource */
    uint32_t *disturbed;   /* the heap's members, since the last fence */
    uint32_t disturbed_count;
    bool fenced; /* the open node is a fence that comes after every reader of the heap so far */
} rester;

static bool disturbs(const rester *rester, const plan_node *node, const plan_use *use) {
    const plan *plan = &rester->inserter.planner->plan;
    const plan_resource *resource = &plan->resources.items[use->resource];
    if (!resource->resting || node->kind == NODE_HOST || !(use->access & ~ACCESS_ORDER)) {
        return false;
    }
    bool moves = (resource->flags & RESOURCE_EXCLUSIVE) && plan->queues[node->queue].family != plan->queues[0].family;
    bool relaid = (resource->flags & RESOURCE_IMAGE) && use_layout(use) != access_layout(resource->resting);
    // Native code that writes a resting image must also come after Tuff's reads of it.
    return ((use->access | resource->resting) & ACCESS_WRITES) || moves || relaid ||
           rester->states[use->resource].unready;
}

static tuff_result read_at_rest(rester *rester, uint32_t index) {
    inserter *inserter = &rester->inserter;
    const plan_resource *resource = &inserter->planner->plan.resources.items[index];
    if (rester->states[index].last_fence == inserter->open) {
        return TUFF_OK;
    }
    rester->states[index].last_fence = inserter->open;
    return add_use(inserter, (plan_use){.resource = index, .access = resource->resting, .flags = USE_MAY_BE_UNWRITTEN});
}

static tuff_result open_fence(rester *rester) {
    plan *plan = &rester->inserter.planner->plan;
    TRY(open_node(&rester->inserter, NODE_SYNC));
    TRY(add_use(&rester->inserter, (plan_use){.resource = plan->heap_resource, .access = ACCESS_ORDER_WRITE}));
    for (uint32_t i = 0; i < rester->disturbed_count; i++) {
        rester->states[rester->disturbed[i]].disturbed = false;
        TRY(read_at_rest(rester, rester->disturbed[i]));
    }
    rester->disturbed_count = 0;
    rester->fenced = true;
    return TUFF_OK;
}

/* Puts the heap's earlier readers before a use that disturbs a member. */
static tuff_result fence_member(rester *rester, uint32_t index) {
    const plan_resource *member = &rester->inserter.planner->plan.resources.items[index];
    // No reader of the heap can have seen a member that has never been used.
    bool seen = rester->states[index].ever_disturbed || was_used(member);
    if (!(member->flags & RESOURCE_HEAP_MEMBER) || !seen || (rester->fenced && rester->states[index].disturbed)) {
        return TUFF_OK;
    }
    if (!rester->fenced) {
        TRY(open_fence(rester));
    }
    return read_at_rest(rester, index);
}

static tuff_result pass_node(rester *rester, uint32_t index) {
    plan *plan = &rester->inserter.planner->plan;
    plan_node node = plan->nodes.items[index];
    bool reads_heap = node.flags & NODE_READS_HEAP;
    if (reads_heap && rester->disturbed_count) {
        TRY(open_fence(rester));
    }
    for (uint32_t i = node.first_use; i < node.first_use + node.use_count; i++) {
        if (disturbs(rester, &node, &plan->uses.items[i])) {
            TRY(fence_member(rester, plan->uses.items[i].resource));
        }
    }
    for (uint32_t i = node.first_use; i < node.first_use + node.use_count; i++) {
        uint32_t resource = plan->uses.items[i].resource;
        resting_state *state = &rester->states[resource];
        if (state->disturbed || !disturbs(rester, &node, &plan->uses.items[i])) {
            continue;
        }
        *state = (resting_state){.last_fence = state->last_fence, .disturbed = true, .ever_disturbed = true};
        if (plan->resources.items[resource].flags & RESOURCE_HEAP_MEMBER) {
            rester->disturbed[rester->disturbed_count++] = resource;
        }
    }
    rester->fenced &= !reads_heap;
    return keep_node(&rester->inserter, index);
}

/* At the end of the run: one fence for the heap's members, and one node for the other resources. */
static tuff_result bring_to_rest(rester *rester) {
    plan *plan = &rester->inserter.planner->plan;
    bool opened = false;
    for (uint32_t i = 0; i < plan->resources.count; i++) {
        uint16_t flags = plan->resources.items[i].flags;
        // A transient member's memory must also last as long as the heap's readers do.
        if (!(flags & RESOURCE_HEAP_MEMBER) || !rester->states[i].ever_disturbed ||
            !(rester->states[i].disturbed || (flags & RESOURCE_TRANSIENT))) {
            continue;
        }
        if (!opened) {
            TRY(open_fence(rester));
            opened = true;
        }
        TRY(read_at_rest(rester, i));
    }
    opened = false;
    for (uint32_t i = 0; i < plan->resources.count; i++) {
        if ((plan->resources.items[i].flags & RESOURCE_HEAP_MEMBER) || !rester->states[i].disturbed) {
            continue;
        }
        if (!opened) {
            TRY(open_node(&rester->inserter, NODE_SYNC));
            opened = true;
        }
        TRY(read_at_rest(rester, i));
    }
    return TUFF_OK;
}

static bool has_resting_layout(const plan *plan, const plan_resource *image) {
    VkImageLayout layout = access_layout(image->resting);
    uint32_t count = image->state ? image->state->count : 0;
    for (uint32_t i = 0; i < count; i++) {
        const state_entry *entry = &image->state->entries[i];
        bool away = (image->flags & RESOURCE_EXCLUSIVE) && entry->owner != NO_QUEUE &&
                    plan->queues[entry->owner].family != plan->queues[0].family;
        if (entry->layout != layout || away) {
            return false;
        }
    }
    return count != 0;
}

tuff_result planner_add_resting(planner *planner) {
    const plan *plan = &planner->plan;
    uint32_t first = 0;
    while (first < plan->resources.count && !plan->resources.items[first].resting) {
        first++;
    }
    if (first == plan->resources.count) {
        return TUFF_OK;
    }
    arena *arena = &planner->spans.arena;
    rester rester = {.states = arena_allocate_zeroed(arena, plan->resources.count * sizeof(resting_state)),
                     .disturbed = ARENA_NEW(arena, uint32_t, plan->resources.count)};
    if (!rester.states || !rester.disturbed) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    TRY(begin_inserting(&rester.inserter, planner));
    for (uint32_t i = first; i < plan->resources.count; i++) {
        const plan_resource *resource = &plan->resources.items[i];
        rester.states[i].unready = resource->resting && resource->access && (resource->flags & RESOURCE_IMAGE) &&
                                   !has_resting_layout(plan, resource);
    }
    for (uint32_t i = 0; i < rester.inserter.old_count; i++) {
        TRY(pass_node(&rester, rester.inserter.old[i]));
    }
    return bring_to_rest(&rester);
}
