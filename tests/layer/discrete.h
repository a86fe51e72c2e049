/* The parts of the discrete layer, which makes lavapipe look like a graphics card. */
#ifndef TUFF_TESTS_LAYER_DISCRETE_H
#define TUFF_TESTS_LAYER_DISCRETE_H

#include "chain.h"

/* The largest that Vulkan allows for buffer offsets and for the atom of memory that is not coherent. */
#define DISCRETE_ALIGNMENT 256

/* The driver has one queue family, so below this layer nothing is shared between families. */
#define MAKE_EXCLUSIVE(info, mode) ((info).mode = VK_SHARING_MODE_EXCLUSIVE, (info).queueFamilyIndexCount = 0)

/* Returns the number in an environment variable. It is read at each call, so a test sets it around one device. */
uint64_t discrete_setting(const char *name, uint64_t otherwise);

/* Ends a call that lists things: copies as many of `total` items as `count` has room for, or with no room counts them.
 */
VkResult give_list(const void *items, uint32_t total, size_t item_size, uint32_t *count, void *room);

PFN_vkVoidFunction format_hook(call_id call);
PFN_vkVoidFunction memory_hook(call_id call);
PFN_vkVoidFunction queue_hook(call_id call);
PFN_vkVoidFunction surface_hook(call_id call);

#endif
