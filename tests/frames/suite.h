/* What whole frames cost: the plans that they reuse, and the waits and calls that reach the driver. */
#ifndef TUFF_TESTS_FRAMES_SUITE_H
#define TUFF_TESTS_FRAMES_SUITE_H

#include "layer/control.h"
#include "support/suite.h"

/* Ends the frame, and counts the driver's calls from zero for it. */
static inline tuff_run_stats run_frame(void) {
    test_layer_get()->reset();
    expect_ok(tuff_run(test_graph));
    return tuff_get_run_stats(test_graph);
}

static inline uint64_t calls(const char *name) {
    return test_layer_get()->calls(name);
}

#endif
