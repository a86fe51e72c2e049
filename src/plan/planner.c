/* The life of a planner, and the stages that are only a list of others. */
#include "plan/planner.h"

#include "plan/schedule.h"

// clang-format off
#define PLAN_ARRAYS(DO)                                                                                 \
    DO(resources) DO(nodes) DO(uses) DO(remembered) DO(needed) DO(steps) DO(folds) DO(zones) DO(groups) \
    DO(image_barriers) DO(waits) DO(batches) DO(states) DO(reasons) DO(warnings)
// clang-format on

void planner_init(planner *planner, const tuff_allocator *allocator, queue_coverage *coverage) {
    memset(planner, 0, sizeof *planner);
    planner->allocator = allocator;
    planner->coverage = coverage;
    planner->spans.arena.allocator = allocator;
}

void plan_release(plan *plan, const tuff_allocator *allocator) {
#define RELEASE(name) ARRAY_RELEASE(allocator, &plan->name);
    PLAN_ARRAYS(RELEASE)
#undef RELEASE
}

void planner_release(planner *planner) {
    plan_release(&planner->plan, planner->allocator);
    kept_release(&planner->kept, planner->allocator);
    ARRAY_RELEASE(planner->allocator, &planner->maps);
    ARRAY_RELEASE(planner->allocator, &planner->clocks);
    ARRAY_RELEASE(planner->allocator, &planner->releases);
    ARRAY_RELEASE(planner->allocator, &planner->intake.use_of);
    ARRAY_RELEASE(planner->allocator, &planner->intake.links);
    arena_release(&planner->spans.arena);
}

void planner_reset(planner *planner) {
    plan *plan = &planner->plan;
    kept_put_back(&planner->kept, plan);
#define EMPTY(name) plan->name.count = 0;
    PLAN_ARRAYS(EMPTY)
#undef EMPTY
    plan->heap_resource = NO_INDEX;
    plan->level_count = 0;
    plan->cost = 0;
    plan->culled = plan->merged = plan->folded = plan->barrier_calls = 0;
    plan->queue_waits = plan->ownership_transfers = plan->unaliased_bytes = 0;
    planner->node_kinds = 0;
    planner->queues = 1;
    planner->has_pinned = planner->reused = planner->barriers_reused = false;
    planner->spans.failed = false;
    arena_reset(&planner->spans.arena);
}

uint32_t *planner_new_indices(planner *planner, size_t count) {
    uint32_t *indices = ARENA_NEW(&planner->spans.arena, uint32_t, count);
    if (indices) {
        memset(indices, 0xFF, count * sizeof *indices);
    }
    return indices;
}

static bool queue_can_run(const plan *plan, uint32_t index, const plan_node *node) {
    const plan_queue *queue = &plan->queues[index];
    if ((node->flags & NODE_READS_HEAP) && plan->heap_exclusive && queue->family != plan->queues[0].family) {
        return false;
    }
    // Any queue that draws or computes can transfer, whether or not it says so.
    VkQueueFlags enough = node->needs;
    if (node->needs == VK_QUEUE_TRANSFER_BIT) {
        enough |= VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT;
    }
    return (queue->flags & enough) != 0;
}

uint8_t planner_choose_queue(const plan *plan, const plan_node *node) {
    if (node->flags & NODE_PINNED) {
        return node->queue;
    }
    if (plan->debug & (TUFF_DEBUG_ONE_QUEUE | TUFF_DEBUG_SERIALIZE)) {
        return 0;
    }
    bool upload = node->role == TUFF_QUEUE_ANY && (node->flags & NODE_LARGE_UPLOAD);
    uint8_t queue = plan->role_queues[upload ? TUFF_QUEUE_TRANSFER : node->role];
    return queue_can_run(plan, queue, node) ? queue : 0;
}

static tuff_result check_pinned_queues(planner *planner) {
    const plan *plan = &planner->plan;
    for (uint32_t i = 0; i < plan->needed.count; i++) {
        const plan_node *node = node_at(plan, i);
        if ((node->flags & NODE_PINNED) && !queue_can_run(plan, node->queue, node)) {
            planner->fault = (plan_fault){.node = plan->needed.items[i]};
            return TUFF_ERROR_UNSUPPORTED;
        }
    }
    return TUFF_OK;
}

tuff_result planner_prepare(planner *planner) {
    tuff_debug_flags debug = planner->plan.debug;
    if (planner->has_pinned) {
        TRY(check_pinned_queues(planner));
    }
    if ((planner->node_kinds & 1u << NODE_CLEAR) && !(debug & TUFF_DEBUG_NO_FOLD)) {
        TRY(planner_fold_clears(planner));
    }
    if (debug & TUFF_DEBUG_POISON) {
        TRY(planner_add_poison(planner));
    }
    return planner_add_resting(planner);
}

tuff_result planner_check_reads(planner *planner) {
    crossings crossings;
    TRY(crossings_find(planner, &crossings));
    return schedule_order(planner, &crossings);
}

tuff_result planner_schedule(planner *planner) {
    crossings crossings;
    TRY(crossings_find(planner, &crossings));
    TRY(schedule_order(planner, &crossings));
    TRY(schedule_alias(planner, &crossings));
    kept_note_scheduled(&planner->kept);
    return TUFF_OK;
}

bool meets_native_use(const plan_resource *resource) {
    if (!resource->resting || (resource->flags & RESOURCE_HEAP_MEMBER) || !resource->state || !resource->state->count) {
        return false;
    }
    bool relaid = false;
    for (tuff_access bits = (resource->access | resource->resting) & ~ACCESS_ORDER; bits; bits &= bits - 1) {
        relaid |= access_table[lowest_bit(bits)].layout != access_layout(resource->resting);
    }
    return relaid || ((resource->access | resource->resting) & ACCESS_WRITES) || (resource->flags & RESOURCE_EXCLUSIVE);
}

uint32_t state_queues(const resource_state *state) {
    uint32_t queues = 0;
    for (uint32_t i = 0; state && i < state->count; i++) {
        const state_entry *entry = &state->entries[i];
        if (entry->kind != VISIT_NONE && entry->queue < TUFF_MAX_QUEUES) {
            queues |= 1u << entry->queue;
        }
        if (entry->owner != NO_QUEUE) {
            queues |= 1u << entry->owner;
        }
    }
    return queues;
}
