/* The steps of making a device that have files of their own. */
#ifndef TUFF_DEVICE_CREATE_H
#define TUFF_DEVICE_CREATE_H

#include "device/creation/adapter.h"

/* Returns the switches of TUFF_DEBUG, and warns of names that it does not know. */
tuff_debug_flags debug_read_flags(tuff_device *device);

/* Adapts the device to the layers and debuggers that watch it, once its functions are loaded. */
void debug_find_tools(tuff_device *device, const VkInstanceCreateInfo *adopted);

/* Decides which queues to open, and their roles. Counts those of each family in `opened`, which starts as zeros. */
void families_choose_queues(tuff_device *device, const adapter_survey *survey, bool all, uint32_t opened[MAX_FAMILIES]);

/* Gives each queue its handle and its timeline. */
tuff_result families_open_queues(tuff_device *device, tuff_error *error);

/* Counts one more queue of the graphics family in `opened`, for presents to block in, if the family has one to spare.
 */
bool families_add_present_queue(const tuff_device *device, const adapter_survey *survey, uint32_t opened[MAX_FAMILIES]);

#endif
