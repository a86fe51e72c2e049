/* Reading results in a loop, without a stall and without keeping every download.
 *
 *     tuff_readback counts = tuff_read_back(graph, "histogram", histogram.value);
 *     if (counts.result == TUFF_OK) {
 *         printf("frame %u had %u black texels\n", (unsigned)counts.frame, *(const uint32_t *)counts.data);
 *     }
 *     tuff_run(graph);
 */
#ifndef TUFF_READBACK_H
#define TUFF_READBACK_H

#include <tuff/graph.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct tuff_readback {
    const void *data; /* null unless `result` is TUFF_OK. An image's texels are packed, as in tuff_download_image() */
    size_t size;
    uint64_t frame;     /* the frame that asked for these bytes. A graph's first frame is 1 */
    uint64_t age;       /* how many frames ago that was: 1 or more */
    tuff_result result; /* TUFF_OK, TUFF_NOT_READY until a first result has come, or the graph's error */
    uint64_t reserved[2];
} tuff_readback;

/* Asks for a copy of a buffer, an image or a part, as it is at this point of the frame. It returns the newest copy that
 * has arrived under this name, which may be the same one as last time. It submits nothing and never waits, because
 * tuff_run() makes the copy. The bytes last until the graph ends.
 *
 * Call it once a frame for each name. A second call in the same frame asks for no new copy, and neither does a call
 * while 16 copies of that name are on their way. Tuff forgets a name that you have not used for 8 frames. */
TUFF_API tuff_readback tuff_read_back(tuff_graph *graph, const char *name, tuff_value value);

/* Frees the bytes that tuff_get() has downloaded in this graph so far, so that their memory can be used again. It also
 * changes tuff_discard() until the graph ends: discarding a whole, declared, mappable buffer then makes the pointers
 * into that buffer invalid. */
TUFF_API void tuff_discard_downloads(tuff_graph *graph);

#ifdef __cplusplus
}
#endif

#endif
