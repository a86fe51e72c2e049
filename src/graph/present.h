/* A graph's swapchain images, from their acquire to their present. */
#ifndef TUFF_GRAPH_PRESENT_H
#define TUFF_GRAPH_PRESENT_H

#include "graph/graph.h"

/* The first makes absent the images of swapchains that were destroyed. The second fails if it is too late for that. */
void graph_notice_closed_windows(tuff_graph *graph);
tuff_result graph_check_windows(tuff_graph *graph);

/* The steps of tuff_run(): before the final run, after it has succeeded, and when the graph ends in any way. */
void graph_add_presents(tuff_graph *graph);
void graph_present(tuff_graph *graph);
void graph_release_windows(tuff_graph *graph);

#endif
