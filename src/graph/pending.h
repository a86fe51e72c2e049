/* From ended passes to pending nodes. */
#ifndef TUFF_GRAPH_PENDING_H
#define TUFF_GRAPH_PENDING_H

#include "graph/graph.h"

/* Moves the nodes of the passes that have ended since the last time to `pending`. */
tuff_result graph_take_passes(tuff_graph *graph);

/* The same, if it can be done now, so that what those passes suggest is known. Gives the graph any error. */
void graph_take_suggestions(tuff_graph *graph);

/* Drops the pending nodes that need a value which has become absent. */
void graph_drop_absent(tuff_graph *graph);

#endif
