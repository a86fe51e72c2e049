/* The bindless heap: one descriptor set, made at its first use, whose slots are reused once the GPU is done. */
#ifndef TUFF_DEVICE_HEAP_H
#define TUFF_DEVICE_HEAP_H

#include "device/resources/resource.h"

#include <tuff/bindless.h>

enum {
    HEAP_BINDINGS = TUFF_HEAP_SAMPLER + 1
};

static inline uint32_t heap_binding(tuff_heap_kind kind) {
    return (uint32_t)kind < HEAP_BINDINGS ? (uint32_t)kind : TUFF_HEAP_SAMPLED_IMAGE;
}

/* How shaders may read a value that is in the heap, with a bit for each of its bindings. */
static inline tuff_access heap_access(uint32_t bindings) {
    return (bindings & 1u << TUFF_HEAP_SAMPLED_IMAGE ? TUFF_ACCESS_SHADER_SAMPLED : 0) |
           (bindings & ~(1u << TUFF_HEAP_SAMPLED_IMAGE) ? TUFF_ACCESS_SHADER_READ : 0);
}

/* A step of making a device: settles the capacities. */
void heap_open(tuff_device *device);

/* Is 0 without TUFF_FEATURE_BINDLESS. */
uint32_t heap_capacity(const tuff_device *device, tuff_heap_kind kind);

/* Comes after every object has been destroyed. */
void heap_destroy(tuff_device *device);

/* Gives the set and its layout. Any thread. Fails without TUFF_FEATURE_BINDLESS. */
tuff_result heap_get_set(tuff_device *device, VkDescriptorSetLayout *layout, VkDescriptorSet *set, tuff_error *error);

/* Gives an object with one reference that owns a slot, and frees the slot when it is destroyed. Any thread. */
tuff_result heap_reserve(tuff_device *device, tuff_heap_kind kind, object **owner, uint32_t *index, tuff_error *error);

/* Points a slot at a part of a value that has memory. Any thread. */
tuff_result heap_write(tuff_device *device, tuff_heap_kind kind, uint32_t index, const value *value,
                       const uint64_t part[2], VkImageLayout layout, tuff_error *error);
void heap_write_sampler(tuff_device *device, uint32_t index, const sampler *sampler);

#endif
