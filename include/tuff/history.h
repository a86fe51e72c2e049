/* History: this frame's and last frame's version of an image or a buffer.
 *
 *     tuff_history_image taa = tuff_get_history_image(graph, &(tuff_image_desc){.name = "taa", .similar_to = scene});
 *     tuff_bind_image(pass, "previous", taa.previous);
 *     tuff_bind_image(pass, "result", taa.current);
 *     float weight_of_previous = taa.valid ? 0.9f : 0;
 *
 * A history belongs to its graph, and is found by the `name` in its description. A frame ends with tuff_run() or
 * tuff_reset_graph(). A history that no call has asked for in 8 frames is freed.
 */
#ifndef TUFF_HISTORY_H
#define TUFF_HISTORY_H

#include <tuff/graph.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Both handles are the graph's, and last until it ends: do not destroy them. */
typedef struct tuff_history_image {
    tuff_image current;  /* unwritten, for this frame to fill */
    tuff_image previous; /* last frame's `current`, or zeros if that is not `valid` */
    bool valid;          /* the frame before this one wrote it, with the same description */
    uint64_t reserved[2];
} tuff_history_image;

typedef struct tuff_history_buffer {
    tuff_buffer current, previous;
    bool valid;
    uint64_t reserved[2];
} tuff_history_buffer;

/* Each returns a history, and makes it anew if its size or format has changed. The description needs a `name`, and has
 * no `data`. What it leaves out comes from `similar_to`, which may be a declared value whose size is inferred, if that
 * can be done by the time of the call. Further calls in one frame give the same result. */
TUFF_API tuff_history_image tuff_get_history_image(tuff_graph *graph, const tuff_image_desc *desc);
TUFF_API tuff_history_buffer tuff_get_history_buffer(tuff_graph *graph, const tuff_buffer_desc *desc);

#ifdef __cplusplus
}
#endif

#endif
