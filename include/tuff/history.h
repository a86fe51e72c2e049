/* A history keeps two versions of an image or a buffer: this frame's and the last frame's.
 *
 *     tuff_history_image taa = tuff_get_history_image(graph, &(tuff_image_desc){.name = "taa", .similar_to = scene});
 *     tuff_bind_image(pass, "previous", taa.previous);
 *     tuff_bind_image(pass, "result", taa.current);
 *     float weight_of_previous = taa.valid ? 0.9f : 0;
 *
 * A history belongs to its graph, and is found by the `name` in its description. A frame ends with tuff_run() or
 * tuff_reset_graph(). Tuff frees a history that you have not asked for in 8 frames.
 */
#ifndef TUFF_HISTORY_H
#define TUFF_HISTORY_H

#include <tuff/graph.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The graph owns both handles, and they last until it ends. Do not destroy them. */
typedef struct tuff_history_image {
    tuff_image current;  /* not written yet; this frame fills it */
    tuff_image previous; /* the last frame's `current` if `valid` is true; otherwise it holds zeros */
    bool valid;          /* the last frame wrote the history, with the same description */
    uint64_t reserved[2];
} tuff_history_image;

typedef struct tuff_history_buffer {
    tuff_buffer current, previous;
    bool valid;
    uint64_t reserved[2];
} tuff_history_buffer;

/* Each returns a history, and starts it again if its size or format has changed. The description needs a `name`, and
 * must not have `data`. Properties that it leaves out come from `similar_to`. That may be a declared value with an
 * inferred size, as long as the size can be inferred at the time of the call. Further calls in the same frame give the
 * same result. */
TUFF_API tuff_history_image tuff_get_history_image(tuff_graph *graph, const tuff_image_desc *desc);
TUFF_API tuff_history_buffer tuff_get_history_buffer(tuff_graph *graph, const tuff_buffer_desc *desc);

#ifdef __cplusplus
}
#endif

#endif
