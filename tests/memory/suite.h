/* The tests of where memory comes from, and of when it goes back. They go by counts. */
#ifndef TUFF_TESTS_MEMORY_SUITE_H
#define TUFF_TESTS_MEMORY_SUITE_H

#include "layer/control.h"
#include "support/suite.h"

#define MIB (1ull << 20)

static inline uint64_t memory_bytes(void) {
    return tuff_get_device_stats(test_device).memory_bytes;
}

/* Each adds a pass on a queue. */
void fill_on(tuff_graph *graph, tuff_queue queue, tuff_buffer buffer, uint32_t word);
void copy_on(tuff_graph *graph, tuff_queue queue, tuff_buffer src, tuff_buffer dst);

#endif
