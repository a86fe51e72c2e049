/* What the two files that join the inspector to a graph share. */
#ifndef TUFF_GRAPH_INSPECT_H
#define TUFF_GRAPH_INSPECT_H

#include "graph/graph.h"

#define CAPTURE_ENDINGS ".html, .json, .dot or .trace.json"

/* Gives a graph an inspector unless it has one, or returns false when there is no memory. */
bool graph_need_inspector(tuff_graph *graph);

/* Writes the inspector's `output` to a file. */
tuff_result save_capture_text(const inspector *inspector, const char *path, tuff_error *error);

/* For TUFF_CAPTURE and the tools of TUFF_DEBUG. Each gives false when there is no memory. */
bool context_read_capture_path(tuff_device *device);
bool graph_open_inspector(tuff_graph *graph);

/* Warns if the frame that TUFF_CAPTURE_FRAME asks for never came. */
void context_check_capture(tuff_device *device);

/* For a graph that has an inspector, outside the run lock: waits for its submits and searches them, if that is asked.
 */
void graph_find_nan(tuff_graph *graph);

/* For a graph that has an inspector: call it while the frame's counts and error are still there. */
void graph_end_inspected_frame(tuff_graph *graph);

/* Saves what TUFF_CAPTURE asks for, waits for the graph's work, and destroys the inspector, if there is one. */
void graph_close_inspector(tuff_graph *graph);

#endif
