/* The copy of a streamed resource's data, which is submitted long before anything uses it.
 *
 * A queue runs its work in order. So the graphics queue is given nothing that depends on the copy until the copy is
 * done, or every later frame would wait for it. And an image is released by the transfer queue right after its copy:
 * the planner would release it at its first use, behind all the uploads that had been started by then.
 *
 * The caller has claimed the resource, and the uploader has nothing pending. Any error has been reported. */
#ifndef TUFF_GRAPH_EARLY_COPY_H
#define TUFF_GRAPH_EARLY_COPY_H

#include "graph/settle.h"

/* Submits the copy and frees the data. Sets SETTLE_COPIED, and SETTLE_RELEASED where that applies. */
tuff_result early_copy_submit(tuff_graph *uploader, resource *claimed, tuff_error *error);

/* Leaves a copied resource in a state that any plan can go on from. Clears SETTLE_RELEASED. */
tuff_result early_copy_take_over(tuff_graph *uploader, resource *claimed, tuff_error *error);

/* Gives what each queue must reach for the copy to be done. The caller has the run lock, and needs no claim. */
void early_copy_get_positions(const resource *copied, uint64_t positions[TUFF_MAX_QUEUES]);

#endif
