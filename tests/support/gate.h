/* Holding work up, to see what happens before it ends. */
#ifndef TUFF_TESTS_SUPPORT_GATE_H
#define TUFF_TESTS_SUPPORT_GATE_H

#include "harness.h"

/* Returns a native timeline semaphore at 0. */
VkSemaphore create_timeline(tuff_device *device);

/* Holds up the next submit of test_graph until open_gate(), which then waits for the device. */
VkSemaphore close_gate(void);
void open_gate(VkSemaphore gate);

#endif
