/* Mistakes that show only in a plan, put in words. */
#ifndef TUFF_GRAPH_FAULTS_H
#define TUFF_GRAPH_FAULTS_H

#include "graph/graph.h"

/* Logs what a scheduled plan warns of. */
void graph_log_warnings(tuff_graph *graph);

void graph_explain_fault(tuff_graph *graph, tuff_result result);

/* Puts the failure of a planner's stage in words, in `graph->error`. Passes TUFF_OK on. */
static inline tuff_result graph_explain(tuff_graph *graph, tuff_result result) {
    if (UNLIKELY(result != TUFF_OK)) {
        graph_explain_fault(graph, result);
    }
    return result;
}

/* Puts the name of a node's pass before `graph->error`. */
void graph_name_pass(tuff_graph *graph, const node *node);

/* The usages of a known buffer or image that these accesses need. */
VkFlags value_usage_for(const value *used, tuff_access access);

/* Fails unless each value that the plan uses is known, and was made with the usage that it needs. */
tuff_result graph_check_values(tuff_graph *graph);

#endif
