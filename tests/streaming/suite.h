/* The tests of uploads beside frames. The layer holds a queue, so a call that wrongly waits for it never returns. */
#ifndef TUFF_TESTS_STREAMING_SUITE_H
#define TUFF_TESTS_STREAMING_SUITE_H

#include "layer/control.h"
#include "support/suite.h"

#include <pthread.h>

#define MIB ((size_t)1 << 20)
#define STAGING_BUDGET (4 * MIB)

/* Skips the test unless uploads have a queue of their own. */
void require_transfer_queue(void);
void hold_queue(tuff_queue role, bool held);

/* Each has initial data, of which every 32 bits are `word`. A texture's data is its first mip. */
tuff_buffer create_filled(size_t size, uint32_t word);
tuff_image create_texture(uint32_t side, uint32_t mips, uint32_t word);

/* Runs a frame that copies a new buffer of 64 bytes, and waits for the GPU to finish it. */
void finish_small_frame(void);

/* A call that is made on another thread. */
typedef struct job {
    tuff_result (*call)(tuff_value value);
    tuff_value value;
    tuff_result result;
    pthread_t thread;
} job;

void start_job(job *job, tuff_result (*call)(tuff_value value), tuff_value value);
tuff_result join_job(job *job);

#endif
