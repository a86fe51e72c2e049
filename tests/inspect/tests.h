/* What the tests of test-inspect share. */
#ifndef TUFF_TESTS_INSPECT_TESTS_H
#define TUFF_TESTS_INSPECT_TESTS_H

#include "scene.h"
#include "support/suite.h"

const scene *test_scene(void);

/* Runs a frame of the scene on test_graph. */
void run_scene(void);

/* Waits for test_device, and returns the times of a graph's latest frame. */
tuff_frame_times finished_times(tuff_graph *graph);

#endif
