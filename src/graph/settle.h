/* Settling a new resource: uploading its initial data, generating its mips, and bringing it to its resting access.
 *
 * Several threads may want that of one resource at once. The one that claims it does the work, and the others wait for
 * its submit. No thread waits for the GPU with a claim, except for the pieces of one resource that is larger than the
 * staging budget, and then that claim is its only one. */
#ifndef TUFF_GRAPH_SETTLE_H
#define TUFF_GRAPH_SETTLE_H

#include "graph/uploader.h"

/* The bits of a resource's `needs_settling`. They change under the context's `uploader_lock`. */
enum {
    SETTLE_WANTED = 1 << 0,   /* it was never settled, or is shared and away; a new member of the heap lacks it */
    SETTLE_CLAIMED = 1 << 1,  /* one thread is at work on it, and alone may touch its initial data */
    SETTLE_STREAMED = 1 << 2, /* its upload was started by the user, so readers of the heap leave it alone */
    SETTLE_COPIED = 1 << 3,   /* the copy of its data has been submitted, and its mips and resting access have not */
    SETTLE_RELEASED = 1 << 4  /* the transfer queue has given the image up, and the graphics queue must acquire it */
};

/* Gives a claimed resource these bits, and wakes the threads that wait for it. */
void settle_set(tuff_device *device, resource *claimed, uint64_t bits);

/* As uploader_settle(), on an uploader that has nothing pending. */
tuff_result settle_resources(tuff_graph *uploader, resource **resources, uint32_t count, tuff_error *error);

/* Returns a resource's resting access, which only the run lock lets a thread read. */
tuff_access settle_get_resting(tuff_graph *uploader, const resource *resource);

/* Adds a node that leaves a value ready for an access. It adds nothing for no access. */
void settle_add_rest(tuff_graph *uploader, value *resting, tuff_access access);

#endif
