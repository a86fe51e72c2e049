/* The parts of the faults layer. */
#ifndef TUFF_TESTS_LAYER_FAULTS_H
#define TUFF_TESTS_LAYER_FAULTS_H

#include <stdatomic.h>

#include "chain.h"
#include "control.h"

extern atomic_bool dropping_commands;

void count_call(call_id call);
void count_objects(int64_t change);

/* Returns the result that this call is to have, or VK_SUCCESS for the driver's own. */
VkResult choose_fault(call_id call, const chain *link);

/* Whether a call with that fault still does its work. */
bool fault_has_effect(call_id call, VkResult fault);

/* Bracket each use of a queue, to keep it apart from the wait with which a device is lost. */
void enter_queue(void);
void leave_queue(void);

void note_new_device(const chain *link);
void override_surface_extent(VkSurfaceCapabilitiesKHR *capabilities);

/* faults_holds.c */
void hold_if_asked(call_id call);
bool hold_calls(const char *name, uint64_t count);
void release_calls(void);
bool await_blocked(uint32_t threads);

/* faults_memory.c: counts allocations and keeps them within the heap limit. */
void memory_note_new_device(VkPhysicalDevice adapter, VkDevice device);
PFN_vkVoidFunction memory_hook(call_id call);
void memory_set_limit(VkDeviceSize bytes);
void memory_reset(void);
void memory_get_counts(test_layer_counts *counts);

#endif
