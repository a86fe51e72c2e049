/* Choosing the queues of a device from its adapter's families, and opening them. */
#include "device/creation/create.h"

#include <stdio.h>

static tuff_access accesses_of_features(tuff_features features) {
    static const struct {
        tuff_features any_of;
        tuff_access accesses;
    } optional[] = {
        {TUFF_FEATURE_TESSELLATION, ACCESS_IN_STAGE(STAGE_TESSELLATION) | ACCESS_TRACE(STAGE_TESSELLATION)},
        {TUFF_FEATURE_GEOMETRY_SHADERS, ACCESS_IN_STAGE(STAGE_GEOMETRY) | ACCESS_TRACE(STAGE_GEOMETRY)},
        {TUFF_FEATURE_MESH_SHADERS, ACCESS_IN_STAGE(STAGE_MESH) | ACCESS_TRACE(STAGE_MESH)},
        {TUFF_FEATURE_RAY_PIPELINES,
         ACCESS_IN_STAGE(STAGE_RAY_TRACING) | ACCESS_TRACE(STAGE_RAY_TRACING) | TUFF_ACCESS_SHADER_TABLE_READ},
        {TUFF_FEATURE_RAY_QUERIES, ACCESS_ANY_TRACE & ~ACCESS_TRACE(STAGE_RAY_TRACING)},
        {TUFF_FEATURE_ACCELERATION_STRUCTURES, TUFF_ACCESS_ACCEL_BUILD_RW},
        {TUFF_FEATURE_SWAPCHAIN, TUFF_ACCESS_PRESENT},
        {TUFF_FEATURE_CONDITIONAL_RENDERING, TUFF_ACCESS_CONDITION_READ},
    };
    tuff_access accesses = ~0ull;
    for (size_t i = 0; i < COUNT_OF(optional); i++) {
        accesses &= features & optional[i].any_of ? ~0ull : ~optional[i].accesses;
    }
    return accesses;
}

/* Adds the next queue of a family, if there is one and there is room. Returns its place, or that of the first queue. */
static uint8_t add_queue(tuff_device *device, const adapter_survey *survey, uint32_t family,
                         uint32_t opened[MAX_FAMILIES]) {
    if (family == NO_INDEX || opened[family] == survey->families[family].queueCount ||
        device->queue_count == TUFF_MAX_QUEUES) {
        return 0;
    }
    const VkQueueFamilyProperties *properties = &survey->families[family];
    if (!opened[family]) {
        device->families[device->family_count++] = family;
    }
    device_queue *queue = &device->queues[device->queue_count];
    queue->family = family;
    queue->index = opened[family]++;
    queue->flags = properties->queueFlags;
    queue->transfer_granularity = properties->minImageTransferGranularity;
    queue->timestamp_bits = properties->timestampValidBits;
    queue->accesses = access_of_queue(queue->flags) & accesses_of_features(survey->features);
    mutex_init(&queue->lock);
    return (uint8_t)device->queue_count++;
}

void families_choose_queues(tuff_device *device, const adapter_survey *survey, bool all,
                            uint32_t opened[MAX_FAMILIES]) {
    const VkQueueFlags both = VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT;
    // Video and optical flow families can copy too, but are not the DMA engine.
    const VkQueueFlags special =
        ~(VkQueueFlags)(VK_QUEUE_TRANSFER_BIT | VK_QUEUE_SPARSE_BINDING_BIT | VK_QUEUE_PROTECTED_BIT);
    add_queue(device, survey, adapter_find_family(survey, both, 0), opened);
    uint8_t compute =
        add_queue(device, survey, adapter_find_family(survey, VK_QUEUE_COMPUTE_BIT, VK_QUEUE_GRAPHICS_BIT), opened);
    uint8_t transfer = add_queue(device, survey, adapter_find_family(survey, VK_QUEUE_TRANSFER_BIT, special), opened);
    if (!(device->info.debug & (TUFF_DEBUG_ONE_QUEUE | TUFF_DEBUG_SERIALIZE))) {
        device->role_queues[TUFF_QUEUE_COMPUTE] = compute;
        device->role_queues[TUFF_QUEUE_TRANSFER] = transfer;
    }
    for (uint32_t family = 0; all && family < survey->family_count; family++) {
        while ((survey->families[family].queueFlags & VK_QUEUE_TRANSFER_BIT) &&
               add_queue(device, survey, family, opened)) {
        }
    }
}

bool families_add_present_queue(const tuff_device *device, const adapter_survey *survey,
                                uint32_t opened[MAX_FAMILIES]) {
    uint32_t family = device->queues[0].family;
    bool has_spare = (survey->features & TUFF_FEATURE_SWAPCHAIN) &&
                     opened[family] < MIN(survey->families[family].queueCount, TUFF_MAX_QUEUES);
    opened[family] += has_spare;
    return has_spare;
}

tuff_result families_open_queues(tuff_device *device, tuff_error *error) {
    const VkSemaphoreTypeCreateInfo type = {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO,
                                            .semaphoreType = VK_SEMAPHORE_TYPE_TIMELINE};
    const VkSemaphoreCreateInfo info = {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, .pNext = &type};
    for (device_queue *queue = device->queues; queue < device->queues + device->queue_count; queue++) {
        device->vk.GetDeviceQueue(device->handle, queue->family, queue->index, &queue->handle);
        VkSemaphore timeline;
        TRY(check_vulkan(error, device->vk.CreateSemaphore(device->handle, &info, NULL, &timeline),
                         "vkCreateSemaphore"));
        queue->timeline = timeline;
        char name[64];
        (void)snprintf(name, sizeof name, "timeline of queue %u.%u", queue->family, queue->index);
        device_name_object(device, VK_OBJECT_TYPE_SEMAPHORE, (uint64_t)timeline, name);
    }
    return TUFF_OK;
}
