#include "plan/planner.h"

// clang-format off
#define PLAN_ARRAYS(DO)                                                                  \
    DO(resources) DO(nodes) DO(uses) DO(notable) DO(needed) DO(steps) DO(folds) DO(heaps) DO(groups) \
    DO(image_barriers) DO(waits) DO(batches) DO(states) DO(reasons)
// clang-format on

void planner_init(planner *planner, const tuff_allocator *allocator) {
    memset(planner, 0, sizeof *planner);
    planner->allocator = allocator;
    planner->spans.arena.allocator = allocator;
}

void planner_release(planner *planner) {
#define RELEASE(name) ARRAY_RELEASE(planner->allocator, &planner->plan.name);
    PLAN_ARRAYS(RELEASE)
#undef RELEASE
    ARRAY_RELEASE(planner->allocator, &planner->maps);
    ARRAY_RELEASE(planner->allocator, &planner->indices);
    ARRAY_RELEASE(planner->allocator, &planner->clocks);
    arena_release(&planner->spans.arena);
}

void planner_reset(planner *planner) {
    plan *plan = &planner->plan;
#define EMPTY(name) plan->name.count = 0;
    PLAN_ARRAYS(EMPTY)
#undef EMPTY
    plan->heap_resource = NO_INDEX;
    plan->level_count = 0;
    plan->cost = 0;
    plan->culled = plan->merged = plan->folded = plan->barrier_calls = 0;
    plan->queue_waits = plan->ownership_transfers = plan->unaliased_bytes = 0;
    planner->traits = 0;
    planner->spans.failed = false;
    arena_reset(&planner->spans.arena);
}

static bool queue_can(const plan_queue *queue, VkQueueFlags needs) {
    // Any queue that draws or computes can transfer, whether or not it says so.
    VkQueueFlags enough = needs == VK_QUEUE_TRANSFER_BIT ? VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT | needs : needs;
    return (queue->flags & enough) != 0;
}

static uint8_t choose_queue(const plan *plan, const plan_node *node) {
    if (plan->debug & (TUFF_DEBUG_ONE_QUEUE | TUFF_DEBUG_SERIALIZE)) {
        return 0;
    }
    bool upload = node->role == TUFF_QUEUE_ANY && (node->flags & NODE_LARGE_UPLOAD);
    uint8_t queue = plan->role_queues[upload ? TUFF_QUEUE_TRANSFER : node->role];
    return queue_can(&plan->queues[queue], node->needs) ? queue : 0;
}

static tuff_result assign_queues(planner *planner) {
    plan *plan = &planner->plan;
    for (uint32_t i = 0; i < plan->needed.count; i++) {
        plan_node *node = &plan->nodes.items[plan->needed.items[i]];
        bool pinned = node->flags & NODE_PINNED;
        node->queue = pinned ? node->queue : choose_queue(plan, node);
        const plan_queue *queue = &plan->queues[node->queue];
        bool heap_barred =
            (node->flags & NODE_READS_HEAP) && plan->heap_exclusive && queue->family != plan->queues[0].family;
        if (pinned && (heap_barred || !queue_can(queue, node->needs))) {
            planner->fault = (plan_fault){.node = plan->needed.items[i]};
            return TUFF_ERROR_UNSUPPORTED;
        }
        node->queue = heap_barred ? 0 : node->queue;
    }
    return TUFF_OK;
}

tuff_result planner_prepare(planner *planner) {
    tuff_debug_flags debug = planner->plan.debug;
    if (planner->traits & TRAIT_QUEUE_CHOICE) {
        TRY(assign_queues(planner));
    }
    if ((planner->traits & TRAIT_CLEARS) && !(debug & TUFF_DEBUG_NO_FOLD)) {
        TRY(planner_fold_clears(planner));
    }
    if (debug & TUFF_DEBUG_POISON) {
        TRY(planner_add_poison(planner));
    }
    return planner->traits & TRAIT_RESTING ? planner_add_resting(planner) : TUFF_OK;
}
