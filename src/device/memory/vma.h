/* The Vulkan Memory Allocator, set up the same for its C users and its one C++ file. */
#ifndef TUFF_DEVICE_VMA_H
#define TUFF_DEVICE_VMA_H

#define VMA_VULKAN_VERSION 1003000
#define VMA_STATIC_VULKAN_FUNCTIONS 0
#define VMA_DYNAMIC_VULKAN_FUNCTIONS 1
#define VMA_STATS_STRING_ENABLED 0
#define VMA_DEBUG_DONT_EXCEED_MAX_MEMORY_ALLOCATION_COUNT 1
#define VMA_NULLABLE
#define VMA_NOT_NULL

#include <vulkan/vulkan_core.h>

#include <vk_mem_alloc.h>

#endif
