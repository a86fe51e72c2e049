/* Uploaders: the device's own graphs, which upload initial data and serve the calls that take effect at once.
 *
 * A thread takes an uploader out of a pool for the length of one call, so it holds no lock while it waits for the GPU.
 */
#ifndef TUFF_GRAPH_UPLOADER_H
#define TUFF_GRAPH_UPLOADER_H

#include "graph/graph.h"

/* Takes an uploader, or reports why not and returns null. One that `streams` uploads on the transfer queue. */
tuff_graph *uploader_open(tuff_device *device, bool streams, tuff_error *error);

/* Runs what the uploader has. Any error has been reported. */
tuff_result uploader_submit(tuff_graph *uploader, tuff_error *error);

/* Puts an uploader that has run back in the pool, and passes `result` on. */
tuff_result uploader_close(tuff_graph *uploader, tuff_result result);

/* Takes an uploader, with one created or imported value settled and held, or reports why not and returns null. */
tuff_graph *uploader_open_with(tuff_device *device, tuff_value handle, id_kind kind, const char *function,
                               operand *found, tuff_error *error);

/* Runs what the uploader has, waits for it, and closes it. Any error has been reported. */
tuff_result uploader_finish(tuff_graph *uploader, tuff_error *error);

#endif
