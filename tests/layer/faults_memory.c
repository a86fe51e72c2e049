/* Counts device memory, and plays a small device-local heap on request. */
#include "faults.h"

#include <pthread.h>

#include "records.h"

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static test_layer_counts totals;
static _Atomic VkDeviceSize heap_limit;
static uint32_t device_local_types[MAX_CHAINS];

void memory_note_new_device(VkPhysicalDevice adapter, VkDevice device) {
    VkPhysicalDeviceMemoryProperties memory;
    NEXT(adapter, vkGetPhysicalDeviceMemoryProperties)(adapter, &memory);
    uint32_t types = 0;
    for (uint32_t i = 0; i < memory.memoryTypeCount; i++) {
        types |= memory.memoryTypes[i].propertyFlags & VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT ? 1u << i : 0;
    }
    device_local_types[chain_of(device)->index] = types;
}

void memory_set_limit(VkDeviceSize bytes) {
    heap_limit = bytes;
}

void memory_reset(void) {
    heap_limit = 0;
    pthread_mutex_lock(&lock);
    totals.peak_bytes = totals.live_bytes;
    pthread_mutex_unlock(&lock);
}

void memory_get_counts(test_layer_counts *counts) {
    pthread_mutex_lock(&lock);
    counts->live_allocations = totals.live_allocations;
    counts->live_bytes = totals.live_bytes;
    counts->live_device_local_bytes = totals.live_device_local_bytes;
    counts->peak_bytes = totals.peak_bytes;
    pthread_mutex_unlock(&lock);
}

static bool reserve(record block) {
    pthread_mutex_lock(&lock);
    bool fits = !block.device_local || !heap_limit || totals.live_device_local_bytes + block.size <= heap_limit;
    if (fits) {
        totals.live_allocations++;
        totals.live_bytes += block.size;
        totals.live_device_local_bytes += block.device_local ? block.size : 0;
        totals.peak_bytes = totals.live_bytes > totals.peak_bytes ? totals.live_bytes : totals.peak_bytes;
    }
    pthread_mutex_unlock(&lock);
    return fits;
}

static void give_back(record block) {
    pthread_mutex_lock(&lock);
    totals.live_allocations--;
    totals.live_bytes -= block.size;
    totals.live_device_local_bytes -= block.device_local ? block.size : 0;
    pthread_mutex_unlock(&lock);
}

static VkResult VKAPI_CALL allocate_memory(VkDevice device, const VkMemoryAllocateInfo *info,
                                           const VkAllocationCallbacks *allocator, VkDeviceMemory *memory) {
    record block = {.size = info->allocationSize,
                    .device_local = device_local_types[chain_of(device)->index] >> info->memoryTypeIndex & 1};
    if (!reserve(block)) {
        return VK_ERROR_OUT_OF_DEVICE_MEMORY;
    }
    VkResult result = NEXT(device, vkAllocateMemory)(device, info, allocator, memory);
    if (result == VK_SUCCESS && !record_add(device, (uint64_t)*memory, block)) {
        NEXT(device, vkFreeMemory)(device, *memory, allocator);
        result = VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    if (result != VK_SUCCESS) {
        give_back(block);
    }
    return result;
}

static void VKAPI_CALL free_memory(VkDevice device, VkDeviceMemory memory, const VkAllocationCallbacks *allocator) {
    record block;
    if (record_remove(device, (uint64_t)memory, &block)) {
        give_back(block);
    }
    NEXT(device, vkFreeMemory)(device, memory, allocator);
}

static void shrink_heaps(VkPhysicalDeviceMemoryProperties *memory, VkPhysicalDeviceMemoryBudgetPropertiesEXT *budget) {
    for (uint32_t i = 0; heap_limit && i < memory->memoryHeapCount; i++) {
        VkMemoryHeap *heap = &memory->memoryHeaps[i];
        if (!(heap->flags & VK_MEMORY_HEAP_DEVICE_LOCAL_BIT) || heap->size < heap_limit) {
            continue;
        }
        heap->size = heap_limit;
        if (budget) {
            test_layer_counts now;
            memory_get_counts(&now);
            budget->heapBudget[i] = heap->size;
            budget->heapUsage[i] = now.live_device_local_bytes;
        }
    }
}

static void VKAPI_CALL get_memory(VkPhysicalDevice adapter, VkPhysicalDeviceMemoryProperties *memory) {
    NEXT(adapter, vkGetPhysicalDeviceMemoryProperties)(adapter, memory);
    shrink_heaps(memory, NULL);
}

static void VKAPI_CALL get_memory2(VkPhysicalDevice adapter, VkPhysicalDeviceMemoryProperties2 *memory) {
    NEXT(adapter, vkGetPhysicalDeviceMemoryProperties2)(adapter, memory);
    shrink_heaps(&memory->memoryProperties,
                 find_structure(memory, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MEMORY_BUDGET_PROPERTIES_EXT));
}

PFN_vkVoidFunction memory_hook(call_id call) {
    static const PFN_vkVoidFunction hooks[CALL_COUNT] = {
        HOOK(vkAllocateMemory, allocate_memory),
        HOOK(vkFreeMemory, free_memory),
        HOOK(vkGetPhysicalDeviceMemoryProperties, get_memory),
        HOOK(vkGetPhysicalDeviceMemoryProperties2, get_memory2),
        HOOK(vkGetPhysicalDeviceMemoryProperties2KHR, get_memory2),
    };
    return hooks[call];
}
