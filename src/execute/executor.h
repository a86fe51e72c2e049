/* The executor of one graph: it translates a plan, submits it, commits the states, and keeps what the GPU may still use
 * until it is done. */
#ifndef TUFF_EXECUTE_EXECUTOR_H
#define TUFF_EXECUTE_EXECUTOR_H

#include "execute/transients.h"
#include "execute/translator.h"

/* What tuff_add_sync() has asked for. */
typedef struct native_sync {
    ARRAY(VkSemaphoreSubmitInfo) waits, signals;
    VkFence fence;
    uint32_t queue;
    bool given;
} native_sync;

typedef struct command_pool {
    VkCommandPool handle;
    uint32_t family;
    ARRAY(VkCommandBuffer) buffers;
    uint32_t used;
    bool stale; /* it holds the commands of an earlier run */
} command_pool;

/* The command pools of one worker. */
typedef struct worker_pools {
    ARRAY(command_pool) pools;
} worker_pools;

/* What one run keeps until the GPU is done with it. */
typedef struct submission {
    struct submission *next;
    uint64_t serial, frame;
    uint64_t positions[TUFF_MAX_QUEUES]; /* of all the graph's work up to and with it */
    ARRAY(worker_pools) workers;
    chunk_stream bytes, staging;
} submission;

typedef struct executor {
    tuff_device *device;
    tuff_job_hook jobs;
    uint32_t frames_in_flight;
    transient_pool transients;
    set_clock clock;
    uint64_t positions[TUFF_MAX_QUEUES];

    submission *oldest, *newest, *spare;
    uint32_t in_flight;
    uint64_t staging_bytes; /* in flight */

    ARRAY(translator *) translators;
    ARRAY(portion) portions;
    arena scratch;                /* for one run */
    uint64_t inner_barrier_calls; /* of the latest run */
    bool submitted;               /* the latest run reached a queue, whether or not it then failed */
} executor;

void executor_init(executor *executor, tuff_device *device, const tuff_graph_desc *desc);

/* Waits for its work first. */
void executor_release(executor *executor);

/* Runs a plan whose `position` leaves one position free before it. The caller has the run lock. `waits` and `signals`
 * are the same native_sync or null; each that is given has that half of it done. */
tuff_result executor_run(executor *executor, const run_input *run, const native_sync *waits, const native_sync *signals,
                         tuff_error *error);

/* Returns the stream that keeps bytes until the latest work is done, or null if that is known to be. */
static inline chunk_stream *executor_in_flight(executor *executor) {
    return executor->newest ? &executor->newest->bytes : NULL;
}

/* Keeps staging memory until the latest work is done. */
void executor_take_staging(executor *executor, chunk_stream *staging);

/* Lets go of the submissions that are done, or with `wait` of all of them. */
tuff_result executor_retire(executor *executor, bool wait, tuff_error *error);

/* Frees the declared values' memory, and waits until few enough frames are in flight. */
tuff_result executor_end_frame(executor *executor, tuff_error *error);

/* For the parts of the executor. */
void executor_commit_builds(executor *executor, const plan *plan);
tuff_result executor_record(executor *executor, const run_input *run, submission *submission, tuff_error *error);
tuff_result executor_submit(executor *executor, const plan *plan, const native_sync *waits, const native_sync *signals,
                            tuff_error *error);

#endif
