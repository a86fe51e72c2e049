#include "device/memory/budget.h"

#include "device/memory/vma.h"

#include <inttypes.h>

#define LOCAL VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT
#define MAPPABLE VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT
#define MIB_SHIFT 20

/* The part of a heap's budget that upload memory may take. A heap that is all mappable is usually a window of 256 MiB,
 * which the driver needs too. Any other is the card's main memory, where images and GPU buffers come first. */
enum {
    WINDOW_DIVISOR = 2,
    MAIN_HEAP_DIVISOR = 8
};

/* Returns the types that have all of the properties `wanted`, and no other of `considered`. */
static uint32_t find_types(const tuff_device *device, VkMemoryPropertyFlags considered, VkMemoryPropertyFlags wanted) {
    const VkPhysicalDeviceMemoryProperties *memory = &device->properties.memory;
    uint32_t types = 0;
    for (uint32_t i = 0; i < memory->memoryTypeCount; i++) {
        types |= (uint32_t)((memory->memoryTypes[i].propertyFlags & considered) == wanted) << i;
    }
    return types;
}

static uint32_t types_of_heap(const tuff_device *device, uint32_t heap) {
    const VkPhysicalDeviceMemoryProperties *memory = &device->properties.memory;
    uint32_t types = 0;
    for (uint32_t i = 0; i < memory->memoryTypeCount; i++) {
        types |= (uint32_t)(memory->memoryTypes[i].heapIndex == heap) << i;
    }
    return types;
}

static uint32_t heap_of_type(const tuff_device *device, uint32_t type) {
    return device->properties.memory.memoryTypes[type].heapIndex;
}

/* VMA asks the driver again after every few allocations, and adds its own in between. */
static VmaBudget get_budget(const tuff_device *device, uint32_t heap) {
    VmaBudget budgets[VK_MAX_MEMORY_HEAPS];
    vmaGetHeapBudgets(device->vma, budgets);
    return budgets[heap];
}

uint32_t budget_choose_upload_types(tuff_device *device, uint64_t size, bool only_copied) {
    uint32_t local = find_types(device, LOCAL | MAPPABLE, LOCAL | MAPPABLE);
    uint32_t system = find_types(device, LOCAL | MAPPABLE, MAPPABLE);
    if (!local || !system) {
        return 0;
    }
    if (only_copied) {
        return system;
    }
    uint32_t heap = heap_of_type(device, lowest_bit(local));
    VmaBudget budget = get_budget(device, heap);
    bool is_window = !(types_of_heap(device, heap) & ~local);
    uint64_t share = budget.budget / (is_window ? WINDOW_DIVISOR : MAIN_HEAP_DIVISOR);
    bool has_room = atomic_get(&device->local_upload_bytes) + size <= share && budget.usage + size <= budget.budget;
    return has_room ? local & types_of_heap(device, heap) : system;
}

static bool is_local(const tuff_device *device, const resource *resource) {
    return device->properties.memory.memoryTypes[resource->memory_type].propertyFlags & LOCAL;
}

/* Counts a shortage, and returns whether to warn of it: the first, second, fourth and so on, so as not to flood the
 * log. */
static bool count_shortage(tuff_device *device) {
    atomic_add(&device->memory_shortages, 1);
    return count_bits(atomic_add(&device->misplaced_count, 1)) == 1;
}

static void warn_of_shortage(tuff_device *device, const resource *resource, uint32_t heap, VmaBudget budget) {
    const char *what = is_local(device, resource)
                           ? "is past the budget of device-local memory, so the driver may move resources"
                           : "did not fit in device-local memory, and went";
    device_log(device, TUFF_LOG_WARNING,
               "%s \"%.200s\" (%" PRIu64 " bytes) %s to system memory, where the GPU is slower. Heap %u has %" PRIu64
               " MiB in use, of a budget of %" PRIu64
               "; see tuff_list_memory_heaps(). Such allocations so far: %" PRIu64,
               value_noun(&resource->value), resource->value.name, resource->allocated_bytes, what, heap,
               (uint64_t)budget.usage >> MIB_SHIFT, (uint64_t)budget.budget >> MIB_SHIFT,
               atomic_get(&device->misplaced_count));
}

void budget_note_allocation(tuff_device *device, const resource *resource) {
    if (resource->value.memory == TUFF_MEMORY_UPLOAD && is_local(device, resource)) {
        atomic_add(&device->local_upload_bytes, (int64_t)resource->allocated_bytes);
    }
    // Where all memory is device-local, there is no slower place for a resource to go.
    uint32_t local = find_types(device, LOCAL, LOCAL);
    if (resource->value.memory != TUFF_MEMORY_GPU || !local || !find_types(device, LOCAL, 0)) {
        return;
    }
    uint32_t heap = heap_of_type(device, is_local(device, resource) ? resource->memory_type : lowest_bit(local));
    VmaBudget budget = get_budget(device, heap);
    if ((!is_local(device, resource) || budget.usage > budget.budget) && count_shortage(device)) {
        warn_of_shortage(device, resource, heap, budget);
    }
}

void budget_note_free(tuff_device *device, const resource *resource) {
    if (resource->value.memory == TUFF_MEMORY_UPLOAD && is_local(device, resource)) {
        atomic_add(&device->local_upload_bytes, -(int64_t)resource->allocated_bytes);
    }
}

uint32_t tuff_list_memory_heaps(tuff_device *device, tuff_memory_heap_info *heaps, uint32_t capacity) {
    if (!device) {
        return 0;
    }
    const VkPhysicalDeviceMemoryProperties *memory = &device->properties.memory;
    vmaSetCurrentFrameIndex(device->vma, 0); // This makes VMA ask the driver now.
    for (uint32_t i = 0; heaps && i < MIN(capacity, memory->memoryHeapCount); i++) {
        VmaBudget budget = get_budget(device, i);
        heaps[i] = (tuff_memory_heap_info){
            .size = memory->memoryHeaps[i].size,
            .budget = budget.budget,
            .process_bytes = MAX(budget.usage, budget.statistics.blockBytes),
            .allocated_bytes = budget.statistics.blockBytes,
            .used_bytes = budget.statistics.allocationBytes,
            .device_local = memory->memoryHeaps[i].flags & VK_MEMORY_HEAP_DEVICE_LOCAL_BIT,
            .mappable = types_of_heap(device, i) & find_types(device, MAPPABLE, MAPPABLE),
            .estimated = !device->has_memory_budget,
        };
    }
    return memory->memoryHeapCount;
}
