/* The short way to gather plain nodes. It makes no call, and so stops too where an array must grow. */
#include "graph/gather.h"

/* Sets the marks of a node that may yet take the general way apart from those that it then makes. */
#define TRIAL_MARKS (1u << 31)

static ALWAYS_INLINE bool put_use(tuff_graph *graph, const use *use, uint32_t mark, plan_use *planned) {
    plan *plan = &graph->planner.plan;
    value *used = use->operand.value;
    if (UNLIKELY(used->kind != VALUE_BUFFER || (use->flags | use->operand.part[0] | use->operand.part[1]) ||
                 (use->access & ACCESS_UNSYNCHRONIZED))) {
        return false;
    }
    if (is_in_plan(plan, used)) {
        plan_resource *resource = &plan->resources.items[used->plan_index];
        if (UNLIKELY(!is_ordinary_buffer(resource) || resource->extent != used->size || mark_use(resource, mark))) {
            return false;
        }
    } else if (LIKELY(is_plain_transient(graph, used))) {
        used->plan_index = plan->resources.count++;
        plan_resource *resource = &plan->resources.items[used->plan_index];
        describe_plain_transient(&graph->executor.transients, used, resource);
        (void)mark_use(resource, mark);
    } else {
        return false;
    }
    *planned = (plan_use){.end = used->size, .access = use->access, .resource = used->plan_index};
    if (UNLIKELY(used->discarded)) {
        used->discarded = false;
    }
    return true;
}

void gather_plain_nodes(tuff_graph *graph, const node *const *nodes, uint32_t count) {
    plan *plan = &graph->planner.plan;
    for (count = MIN(count, plan->nodes.capacity); plan->nodes.count < count; plan->nodes.count++) {
        const node *node = nodes[plan->nodes.count];
        if (UNLIKELY(!may_be_plain(node) || node->use_count > plan->uses.capacity - plan->uses.count ||
                     node->use_count > plan->resources.capacity - plan->resources.count)) {
            return;
        }
        plan_use *planned = plan->uses.items + plan->uses.count;
        for (const use *use = node->uses, *end = use + node->use_count; use != end; use++, planned++) {
            if (UNLIKELY(!put_use(graph, use, plan->nodes.count + TRIAL_MARKS, planned))) {
                return;
            }
        }
        plan->nodes.items[plan->nodes.count] = (plan_node){.source = node,
                                                           .first_use = plan->uses.count,
                                                           .use_count = node->use_count,
                                                           .cost = node->cost,
                                                           .follower = NO_INDEX,
                                                           .flags = NODE_PLAIN,
                                                           .kind = NODE_COMMANDS,
                                                           .needs = VK_QUEUE_COMPUTE_BIT};
        plan->uses.count += node->use_count;
        plan->cost += node->cost;
    }
}
