/* The declared values that have an index in the bindless heap. */
#ifndef TUFF_GRAPH_BINDLESS_H
#define TUFF_GRAPH_BINDLESS_H

#include "graph/graph.h"

/* Writes the descriptors of the declared values in the heap that now have memory. Fills `graph->error`. */
tuff_result graph_write_heap(tuff_graph *graph);

value *graph_heap_value(const tuff_graph *graph, uint32_t entry);

/* Gives up their slots, when the graph ends. */
void graph_leave_heap(tuff_graph *graph);

#endif
