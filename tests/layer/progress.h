/* What the progress layer offers to the faults layer, whose control.h describes it. */
#ifndef TUFF_TESTS_LAYER_PROGRESS_H
#define TUFF_TESTS_LAYER_PROGRESS_H

#include "chain.h"

LAYER_EXPORT void progress_hold_queue(VkQueue queue, bool held);
LAYER_EXPORT void progress_release_queues(void);

/* Returns how many threads are in a wait for work that has not finished in the layer's own account. */
LAYER_EXPORT uint32_t progress_waiting_threads(void);

#endif
