/* The bindless heap: one descriptor set, made at its first use, whose slots are reused once the GPU is done. */
#ifndef TUFF_DEVICE_HEAP_H
#define TUFF_DEVICE_HEAP_H

#include "device/resource.h"

#include <tuff/bindless.h>

/* Gives the set and its layout. Any thread. Fails without TUFF_FEATURE_BINDLESS. */
tuff_result heap_get_set(tuff_device *device, VkDescriptorSetLayout *layout, VkDescriptorSet *set, tuff_error *error);

/* Gives an object with one reference that owns a slot, and frees the slot when it is destroyed. Any thread. */
tuff_result heap_reserve(tuff_device *device, tuff_heap_kind kind, object **owner, uint32_t *index, tuff_error *error);

/* Points a slot at a part of a value that has memory. Any thread. */
tuff_result heap_write(tuff_device *device, tuff_heap_kind kind, uint32_t index, const value *value,
                       const uint64_t part[2], VkImageLayout layout, tuff_error *error);

#endif
