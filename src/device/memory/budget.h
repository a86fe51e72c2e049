/* The budgets of the memory heaps, and which memory types they leave for a resource. */
#ifndef TUFF_DEVICE_BUDGET_H
#define TUFF_DEVICE_BUDGET_H

#include "device/resources/resource.h"

/* Returns the memory types that a buffer for the host to write should try first, as bits, or 0 for no preference.
 * What shaders and draws read goes to device-local memory that can be mapped, while there is room for it there. What is
 * only copied from stays out of that. */
uint32_t budget_choose_upload_types(tuff_device *device, uint64_t size, bool only_copied);

/* Counts the memory of a resource, whose `memory_type` is set, and warns if it is not where the GPU is fastest. */
void budget_note_allocation(tuff_device *device, const resource *resource);
void budget_note_free(tuff_device *device, const resource *resource);

#endif
