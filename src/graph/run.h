/* One observation or run, and what the host may do with its results. */
#ifndef TUFF_GRAPH_RUN_H
#define TUFF_GRAPH_RUN_H

#include "graph/graph.h"

/* Gives, for each rest lane, the latest position that its queue has been given. */
void graph_get_submitted(const tuff_graph *graph, uint64_t submitted[REST_LANES]);

typedef enum run_mode {
    RUN_OBSERVED,
    RUN_STAGED,
    RUN_FINAL
} run_mode;

/* Runs what `graph->observed` needs, the staged uploads, or all that the end of the graph needs. Gives the graph any
 * error, and returns it. */
tuff_result graph_execute(tuff_graph *graph, run_mode mode, const char *function);

/* Waits for the work that conflicts with some uses by the host. Fills `graph->error`. */
tuff_result graph_wait_for(tuff_graph *graph, const use *uses, uint32_t count, uint64_t timeout);

/* Gives the memory of a mappable buffer that has some, after invalidating it. Fills `graph->error`. */
tuff_result graph_host_bytes(tuff_graph *graph, const use *use, tuff_bytes *bytes);
tuff_result graph_flush_host_bytes(tuff_graph *graph, const operand *buffer);

#endif
