/* The device's own graph, which uploads initial data and serves the calls that take effect at once. */
#ifndef TUFF_GRAPH_LOADER_H
#define TUFF_GRAPH_LOADER_H

#include "graph/graph.h"

/* Locks the loader, with one created or imported value settled and held, or reports why not and returns null. */
tuff_graph *loader_open_with(tuff_device *device, tuff_value handle, id_kind kind, const char *function, operand *found,
                             tuff_error *error);

/* Runs what the loader has, waits for it, and unlocks it. Any error has been reported. */
tuff_result loader_finish(tuff_graph *loader, tuff_error *error);

#endif
