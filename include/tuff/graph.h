/* The graph: declare values, add passes, then observe a value or run the frame.
 *
 *     tuff_graph *graph = tuff_create_graph(device, NULL);
 *     tuff_buffer ones = tuff_declare_buffer(graph, &(tuff_buffer_desc){.name = "ones", .size = 1024});
 *     tuff_fill_buffer(graph, ones, 1);         // nothing runs yet
 *     tuff_bytes bytes = tuff_get(graph, ones); // runs the fill, and waits
 *     tuff_run(graph);                          // ends `ones` and `bytes`; the graph is ready for more
 */
#ifndef TUFF_GRAPH_H
#define TUFF_GRAPH_H

#include <tuff/device.h>
#include <tuff/resource.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Lets Tuff translate passes to Vulkan on the application's threads. `run` must call `job(context, i)` once for each i
 * below `count`, on any threads, and return when all of those calls have returned. `count` is at most `threads`. */
typedef struct tuff_job_hook {
    void (*run)(void *user, void (*job)(void *context, uint32_t index), void *context, uint32_t count);
    void *user;
    uint32_t threads;
} tuff_job_hook;

typedef struct tuff_graph_desc {
    const char *name;
    /* The default is 2, which lets the GPU work on one frame while you record the next. With 1, tuff_run() waits for
     * its own work. With TUFF_ALL, it never waits. */
    uint32_t frames_in_flight;
    tuff_debug_flags debug; /* added to the device's */
    tuff_job_hook jobs;
    uint64_t reserved[8];
} tuff_graph_desc;

/* The counts of one frame. A frame is one tuff_run() and the observations before it, such as tuff_get(). */
typedef struct tuff_run_stats {
    uint64_t nodes; /* render passes, dispatches, transfers, presents, releases and discards, Tuff's own included */
    uint64_t culled;
    uint64_t merged;        /* render passes that joined the one before */
    uint64_t folded_clears; /* clears that became a load op */
    uint64_t barrier_calls;
    uint64_t image_barriers;
    uint64_t submits; /* batches of command buffers */
    uint64_t queue_waits;
    uint64_t ownership_transfers;
    uint64_t queues_used;
    uint64_t transient_bytes; /* GPU memory of the declared values */
    uint64_t unaliased_bytes; /* what the declared values would take if they shared no memory */
    uint64_t reused_plans;    /* how many of the frame's submits, including its run, reused an earlier plan */
    uint64_t planned_values;  /* values in all of the frame's plans, except those only read with no barrier */
    uint64_t reserved[10];
} tuff_run_stats;

/* Makes a graph, which the caller owns, or returns null. `desc` may be null. Any thread may call it. */
TUFF_API tuff_graph *tuff_create_graph(tuff_device *device, const tuff_graph_desc *desc);

/* Destroys a graph or a recording. Pending passes are dropped, and work that was submitted still finishes. */
TUFF_API void tuff_destroy_graph(tuff_graph *graph);

/* Returns the device of a graph. Any thread may call it. */
TUFF_API tuff_device *tuff_get_graph_device(const tuff_graph *graph);

/* Each declares a value that lasts until the graph ends. The value has memory only while it is needed. */
TUFF_API tuff_image tuff_declare_image(tuff_graph *graph, const tuff_image_desc *desc);
TUFF_API tuff_buffer tuff_declare_buffer(tuff_graph *graph, const tuff_buffer_desc *desc);

/* Says that the contents of a value, or of a part of one, no longer matter. A declared value may then give up its
 * memory. */
TUFF_API void tuff_discard(tuff_graph *graph, tuff_value value);

/* Each submits the pending passes that the values need, and leaves the other passes pending. No pass runs twice. They
 * wait only when a host pass has to run. They return the graph's error if it has one, and a pass that is still open is
 * an error. If a value needs a swapchain image and there is none, these calls and those below give TUFF_ABSENT. */
TUFF_API tuff_result tuff_submit(tuff_graph *graph, tuff_value value);
TUFF_API tuff_result tuff_submit_values(tuff_graph *graph, const tuff_value *values, uint32_t count);

/* Submits like tuff_submit(). Then it returns TUFF_OK if the value is ready, and TUFF_NOT_READY if it is not. */
TUFF_API tuff_result tuff_poll(tuff_graph *graph, tuff_value value);

/* Each submits like tuff_submit(), and then waits up to `timeout` nanoseconds, which may be TUFF_FOREVER. It returns
 * TUFF_NOT_READY if the time runs out. */
TUFF_API tuff_result tuff_wait(tuff_graph *graph, tuff_value value, uint64_t timeout);
TUFF_API tuff_result tuff_wait_values(tuff_graph *graph, const tuff_value *values, uint32_t count, uint64_t timeout);

/* Waits for a buffer and returns its bytes, for reading. For a mappable buffer you get its own memory, which lasts as
 * long as the buffer. Any other buffer is downloaded first, and those bytes last until the graph ends. */
TUFF_API tuff_bytes tuff_get(tuff_graph *graph, tuff_buffer buffer);

/* Returns the memory of a mappable buffer for TUFF_ACCESS_HOST_READ, _WRITE or _RW. It first runs and waits for each
 * use that conflicts with that access. The pointer lasts as long as the buffer. */
TUFF_API tuff_bytes tuff_map(tuff_graph *graph, tuff_buffer buffer, tuff_access access);

/* Ends a tuff_map() for writing, and makes what the host wrote visible to the device. Call it before the next submit,
 * even if nothing was written. */
TUFF_API tuff_result tuff_unmap(tuff_graph *graph, tuff_buffer buffer);

/* Runs the frame and ends the graph. It runs all that is needed by presents, by releases, by writes to created or
 * imported values, and by passes with side effects. It drops the other passes. Whatever the result, the graph's
 * declared values, numbers, passes and error end here, and the graph is ready for the next frame. It waits only to keep
 * to `frames_in_flight`, and when a host pass has to run. */
TUFF_API tuff_result tuff_run(tuff_graph *graph);

/* Ends a graph as tuff_run() does, but runs nothing. On a recording, it removes the passes, so that you can fill it
 * again. */
TUFF_API void tuff_reset_graph(tuff_graph *graph);

/* Returns the code of the graph's error, or TUFF_OK, and copies the error to `error`, which may be null. After the
 * graph has ended, use tuff_get_last_error(). */
TUFF_API tuff_result tuff_get_graph_error(tuff_graph *graph, tuff_error *error);

/* Gives the graph an error, unless it already has one. `code` must be negative. This is for libraries built on Tuff. */
TUFF_API void tuff_fail_graph(tuff_graph *graph, tuff_result code, const char *message);

/* Returns the counts of the latest frame that tuff_run() ended. */
TUFF_API tuff_run_stats tuff_get_run_stats(const tuff_graph *graph);

/* Makes a recording, which the caller owns, or returns null. A recording is a graph that holds passes for
 * tuff_replay(). They may use created and imported values, which the recording keeps alive. It is never run itself, so
 * it cannot have a tuff_number. Any thread may call this. */
TUFF_API tuff_graph *tuff_create_recording(tuff_device *device, const char *name);

/* Adds the passes of a recording to a graph, as if you had recorded them here. After its first replay a recording takes
 * no more passes, and any number of graphs may replay it, on any threads. If the recording has an error, the graph gets
 * that error. */
TUFF_API void tuff_replay(tuff_graph *graph, tuff_graph *recording);

#ifdef __cplusplus
}
#endif

#endif
