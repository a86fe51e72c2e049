/* What the two files that join the inspector to a graph share. */
#ifndef TUFF_GRAPH_INSPECT_H
#define TUFF_GRAPH_INSPECT_H

#include "graph/graph.h"

#define CAPTURE_ENDINGS ".html, .json, .dot or .trace.json"

/* Gives a graph an inspector unless it has one, or returns false when there is no memory. */
bool graph_need_inspector(tuff_graph *graph);

/* Writes the inspector's `output` to a file. */
tuff_result save_capture_text(const inspector *inspector, const char *path, tuff_error *error);

#endif
