/* What the two ways of gathering a node share. */
#ifndef TUFF_GRAPH_GATHER_H
#define TUFF_GRAPH_GATHER_H

#include "graph/graph.h"

static ALWAYS_INLINE bool is_in_plan(const plan *plan, const value *used) {
    return used->plan_index < plan->resources.count && plan->resources.items[used->plan_index].source == used;
}

/* Whether describe_plain_transient() says all that there is to say of a value. */
static ALWAYS_INLINE bool is_plain_transient(const tuff_graph *graph, const value *used) {
    return !used->backing && !used->state && used->size && !used->memory && !used->heap_kinds &&
           !(graph->debug & TUFF_DEBUG_POISON);
}

/* Whether a node is a dispatch or a trace that needs nothing but its uses. */
static ALWAYS_INLINE bool may_be_plain(const node *node) {
    return node->kind == NODE_COMMANDS && !node->traits && !node->flags && node->needs == VK_QUEUE_COMPUTE_BIT &&
           node->cost && !node->pass->queue && !node->pass->pinned;
}

/* Adds the nodes from the plan's count on, for as long as they turn out to be NODE_PLAIN. Of the first other, it has
 * done nothing that the general way would not. */
void gather_plain_nodes(tuff_graph *graph, const node *const *nodes, uint32_t count);

#endif
