/* Loaders: the device's own graphs, which upload initial data and serve the calls that take effect at once.
 *
 * A thread takes a loader out of a pool for the length of one call, so it holds no lock while it waits for the GPU. */
#ifndef TUFF_GRAPH_LOADER_H
#define TUFF_GRAPH_LOADER_H

#include "graph/graph.h"

/* Takes a loader, or reports why not and returns null. One that `streams` uploads on the transfer queue. */
tuff_graph *loader_open(tuff_device *device, bool streams, tuff_error *error);

/* Runs what the loader has. Any error has been reported. */
tuff_result loader_submit(tuff_graph *loader, tuff_error *error);

/* Puts a loader that has run back in the pool, and passes `result` on. */
tuff_result loader_close(tuff_graph *loader, tuff_result result);

/* Takes a loader, with one created or imported value settled and held, or reports why not and returns null. */
tuff_graph *loader_open_with(tuff_device *device, tuff_value handle, id_kind kind, const char *function, operand *found,
                             tuff_error *error);

/* Runs what the loader has, waits for it, and closes it. Any error has been reported. */
tuff_result loader_finish(tuff_graph *loader, tuff_error *error);

#endif
