/* The parts of the discrete layer, which makes lavapipe look like a graphics card. */
#ifndef TUFF_TESTS_LAYER_DISCRETE_H
#define TUFF_TESTS_LAYER_DISCRETE_H

#include "chain.h"

/* The largest that Vulkan allows for buffer offsets and for the atom of memory that is not coherent. */
#define DISCRETE_ALIGNMENT 256

/* The driver has one queue family, so below this layer nothing is shared between families. */
#define MAKE_EXCLUSIVE(info, mode) ((info).mode = VK_SHARING_MODE_EXCLUSIVE, (info).queueFamilyIndexCount = 0)

PFN_vkVoidFunction queue_hook(call_id call);
PFN_vkVoidFunction memory_hook(call_id call);

#endif
