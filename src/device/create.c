/* Making and destroying a device. */
#include "device/adapter.h"
#include "device/allocation.h"
#include "device/heap.h"

#include <ctype.h>
#include <stdio.h>

#define DEFAULT_STAGING_BUDGET (64ull << 20)

static const struct {
    const char *name;
    tuff_debug_flags flags;
} debug_names[] = {
    {"no_cull", TUFF_DEBUG_NO_CULL},         {"no_reorder", TUFF_DEBUG_NO_REORDER},
    {"no_alias", TUFF_DEBUG_NO_ALIAS},       {"no_merge", TUFF_DEBUG_NO_MERGE},
    {"no_fold", TUFF_DEBUG_NO_FOLD},         {"one_queue", TUFF_DEBUG_ONE_QUEUE},
    {"no_optimize", TUFF_DEBUG_NO_OPTIMIZE}, {"serialize", TUFF_DEBUG_SERIALIZE},
    {"poison", TUFF_DEBUG_POISON},           {"shader_objects", TUFF_DEBUG_SHADER_OBJECTS},
};

static tuff_debug_flags find_debug_flag(tuff_device *device, const char *word, size_t length) {
    tuff_error known = {0};
    for (size_t i = 0; i < COUNT_OF(debug_names); i++) {
        const char *name = debug_names[i].name;
        size_t same = 0;
        while (same < length && tolower((unsigned char)word[same]) == name[same]) {
            same++;
        }
        if (same == length && !name[length]) {
            return debug_names[i].flags;
        }
        lacks_add(&known, name);
    }
    device_log(device, TUFF_LOG_WARNING, "TUFF_DEBUG has the unknown name \"%.*s\"; the names are %s",
               (int)MIN(length, 100), word, known.message);
    return 0;
}

static tuff_debug_flags read_debug_flags(tuff_device *device) {
    tuff_debug_flags flags = 0;
    for (const char *text = environment_text("TUFF_DEBUG"); text && *text;) {
        size_t length = strcspn(text, ", ;\t\r\n");
        flags |= length ? find_debug_flag(device, text, length) : 0;
        text += MAX(length, 1);
    }
    return flags;
}

static void read_properties(tuff_device *device, uint32_t extensions) {
    device_properties *all = &device->properties;
    all->v11.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_1_PROPERTIES;
    all->v12.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_PROPERTIES;
    all->v13.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_PROPERTIES;
    all->push.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PUSH_DESCRIPTOR_PROPERTIES_KHR;
    all->mesh.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MESH_SHADER_PROPERTIES_EXT;
    all->accel.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ACCELERATION_STRUCTURE_PROPERTIES_KHR;
    all->ray_pipeline.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_RAY_TRACING_PIPELINE_PROPERTIES_KHR;
    void *const wanted[] = {
        &all->v11,
        &all->v12,
        &all->v13,
        extensions >> EXTENSION_PUSH_DESCRIPTOR & 1 ? &all->push : NULL,
        extensions >> EXTENSION_MESH & 1 ? &all->mesh : NULL,
        extensions >> EXTENSION_ACCEL & 1 ? &all->accel : NULL,
        extensions >> EXTENSION_RAY_PIPELINE & 1 ? &all->ray_pipeline : NULL,
    };
    for (size_t i = 0; i < COUNT_OF(wanted); i++) {
        VkPhysicalDeviceProperties2 query = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2,
                                             .pNext = wanted[i]};
        vkGetPhysicalDeviceProperties2(device->adapter, &query);
    }
    vkGetPhysicalDeviceMemoryProperties(device->adapter, &all->memory);
}

/* Both are in lavapipe of Mesa 22.3, and the second in 25.0 too. The way around each is right on any driver. */
static device_quirks find_quirks(const VkPhysicalDeviceVulkan12Properties *driver) {
    bool lavapipe = driver->driverID == VK_DRIVER_ID_MESA_LLVMPIPE;
    return (device_quirks){
        .ignores_indirect_index_offset = lavapipe && strncmp(driver->driverInfo, "Mesa 24", strlen("Mesa 24")) < 0,
        .misses_logic_op_change = lavapipe,
    };
}

static void describe_device(tuff_device *device, const tuff_device_desc *desc, adapter_survey *survey) {
    tuff_debug_flags debug = desc->debug | read_debug_flags(device);
    features_unlink(&survey->enabled);
    device->adapter = survey->handle;
    device->features = survey->enabled.rest;
    device->portability_subset = survey->enabled.extensions >> EXTENSION_PORTABILITY & 1;
    device->info = (tuff_device_info){
        .features = survey->features,
        .debug = debug,
        .validation = device->connection.validation,
        .shader_objects = (desc->shader_objects || (debug & TUFF_DEBUG_SHADER_OBJECTS)) &&
                          (survey->features & TUFF_FEATURE_SHADER_OBJECTS),
        .adapter_index = survey->index,
        .properties = survey->properties,
        .vulkan_features = survey->enabled.core.features,
    };
    read_properties(device, survey->enabled.extensions);
    device->quirks = find_quirks(&device->properties.v12);
    formats_read_features(device);
}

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

static void choose_queues(tuff_device *device, const adapter_survey *survey, bool all, uint32_t opened[MAX_FAMILIES]) {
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

static tuff_result choose_extensions(tuff_device *device, const tuff_device_desc *desc, uint32_t bits, name_list *names,
                                     tuff_error *error) {
    for (uint32_t i = 0; i < EXTENSION_COUNT; i++) {
        TRY(names_add(names, &device->allocator, &extension_names[i], bits >> i & 1, error));
    }
    return names_add(names, &device->allocator, desc->device_extensions, desc->device_extension_count, error);
}

static tuff_result create_vulkan_device(tuff_device *device, const tuff_device_desc *desc, adapter_survey *survey,
                                        const uint32_t opened[MAX_FAMILIES], tuff_error *error) {
    float priorities[TUFF_MAX_QUEUES];
    VkDeviceQueueCreateInfo queues[TUFF_MAX_QUEUES];
    for (uint32_t i = 0; i < TUFF_MAX_QUEUES; i++) {
        priorities[i] = 0.5f;
        queues[i] = (VkDeviceQueueCreateInfo){.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                              .queueFamilyIndex = device->families[i],
                                              .queueCount = opened[device->families[i]],
                                              .pQueuePriorities = priorities};
    }
    void *foreign = NULL;
    for (uint32_t i = 0; i < survey->foreign.count; i++) {
        survey->foreign.items[i].pNext = foreign;
        foreign = &survey->foreign.items[i];
    }
    name_list extensions = {0};
    tuff_result result = choose_extensions(device, desc, survey->enabled.extensions, &extensions, error);
    if (result == TUFF_OK) {
        const VkDeviceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                         .pNext = features_link(&survey->enabled, foreign),
                                         .queueCreateInfoCount = device->family_count,
                                         .pQueueCreateInfos = queues,
                                         .enabledExtensionCount = extensions.count,
                                         .ppEnabledExtensionNames = extensions.items};
        VkDevice handle;
        result = check_vulkan(error, vkCreateDevice(device->adapter, &info, NULL, &handle), "vkCreateDevice");
        device->owned = result == TUFF_OK;
        device->handle = device->owned ? handle : VK_NULL_HANDLE;
    }
    ARRAY_RELEASE(&device->allocator, &extensions);
    return result;
}

static tuff_result load_functions(tuff_device *device, tuff_error *error) {
#define CORE_ROW(name) {"vk" #name, offsetof(device_functions, name), true},
#define EXTENSION_ROW(name) {"vk" #name, offsetof(device_functions, name), false},
    static const struct {
        const char *name;
        size_t offset;
        bool core;
    } rows[] = {CORE_FUNCTIONS(CORE_ROW) EXTENSION_FUNCTIONS(EXTENSION_ROW)};
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        // Some loaders give the debug functions out even when their extension is off.
        bool off = !device->connection.debug_utils && strstr(rows[i].name, "DebugUtils");
        PFN_vkVoidFunction function = off ? NULL : vkGetDeviceProcAddr(device->handle, rows[i].name);
        if (!function && rows[i].core) {
            return FAIL(error, TUFF_ERROR_UNSUPPORTED, "the device has no %s; it and its instance need Vulkan 1.3",
                        rows[i].name);
        }
        memcpy((char *)&device->vk + rows[i].offset, (const void *)&function, sizeof function);
    }
    return TUFF_OK;
}

static bool has_old_validation_layer(void) {
    VkLayerProperties layers[64];
    uint32_t count = COUNT_OF(layers);
    for (uint32_t i = 0; (i || vkEnumerateInstanceLayerProperties(&count, layers) >= VK_SUCCESS) && i < count; i++) {
        if (!strcmp(layers[i].layerName, "VK_LAYER_KHRONOS_validation")) {
            return layers[i].specVersion < VK_MAKE_API_VERSION(0, 1, 4, 309);
        }
    }
    return false;
}

/* The application or the environment may have turned a tool on, so the adapter is asked. */
static void find_tools(tuff_device *device) {
    VkPhysicalDeviceToolProperties tools[8];
    uint32_t count = COUNT_OF(tools);
    for (uint32_t i = 0; i < count; i++) {
        tools[i] = (VkPhysicalDeviceToolProperties){.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TOOL_PROPERTIES};
    }
    count = vkGetPhysicalDeviceToolProperties(device->adapter, &count, tools) >= VK_SUCCESS ? count : 0;
    bool validated = device->info.validation;
    for (uint32_t i = 0; i < count; i++) {
        validated |= (tools[i].purposes & VK_TOOL_PURPOSE_VALIDATION_BIT) != 0;
    }
    // A label costs a driver about as much as a dispatch does, and only a tool can show it.
    if (!count && !validated) {
        device->vk.CmdBeginDebugUtilsLabelEXT = NULL;
        device->vk.CmdEndDebugUtilsLabelEXT = NULL;
    }
    device->tools.ignore_dynamic_offsets = validated && has_old_validation_layer();
    device->tools.misread_timelines = validated && !device->tools.ignore_dynamic_offsets;
}

static tuff_result open_queues(tuff_device *device, tuff_error *error) {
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

static tuff_result open_device(tuff_device *device, const tuff_device_desc *desc, tuff_error *error) {
    adapter_survey survey;
    uint32_t opened[MAX_FAMILIES] = {0};
    TRY(instance_open(&device->connection, desc, &device->log, error));
    device->instance = device->connection.handle;
    TRY(adapter_choose(&device->connection, desc, &survey, error));
    describe_device(device, desc, &survey);
    choose_queues(device, &survey, desc->all_queues || desc->adopt.device, opened);
    device->handle = desc->adopt.device;
    if (!device->handle) {
        TRY(create_vulkan_device(device, desc, &survey, opened, error));
    }
    TRY(load_functions(device, error));
    find_tools(device);
    TRY(open_queues(device, error));
    TRY(allocation_open(device, error));
    transient_open(device);
    device_log(device, TUFF_LOG_INFO, "using adapter %u: %s", survey.index, survey.properties.deviceName);
    return TUFF_OK;
}

static tuff_result make_device(const tuff_device_desc *desc, tuff_device **made, tuff_error *error) {
    TRY(adapter_check_desc(desc, error));
    tuff_device *device = memory_allocate_zeroed(&desc->allocator, sizeof *device);
    if (!device) {
        return FAIL_MEMORY(error);
    }
    device->allocator = desc->allocator;
    device->log = desc->log;
    device->staging_budget = desc->staging_budget ? desc->staging_budget : DEFAULT_STAGING_BUDGET;
    mutex_init(&device->lock);
    mutex_init(&device->run_lock);
    atomic_set(&device->stamps, hash_word(hash_word(0, os_nanoseconds()), (uintptr_t)device));
    tuff_result result = open_device(device, desc, error);
    if (result == TUFF_OK) {
        *made = device;
    } else {
        device_destroy(device);
    }
    return result;
}

tuff_result device_create(const tuff_device_desc *desc, tuff_device **device, tuff_error *error) {
    const tuff_device_desc defaults = {0};
    desc = desc ? desc : &defaults;
    *device = NULL;
    tuff_result result = make_device(desc, device, error);
    if (result != TUFF_OK) {
        log_write(&desc->log, &(tuff_log_message){.level = TUFF_LOG_ERROR, .code = result, .text = error->message});
    }
    return result;
}

void device_destroy(tuff_device *device) {
    device_destroy_objects(device);
    heap_destroy(device);
    allocation_close(device);
    for (device_queue *queue = device->queues; queue < device->queues + device->queue_count; queue++) {
        if (queue->timeline) {
            device->vk.DestroySemaphore(device->handle, queue->timeline, NULL);
        }
        mutex_destroy(&queue->lock);
    }
    if (device->owned) {
        vkDestroyDevice(device->handle, NULL);
    }
    instance_close(&device->connection);
    const tuff_allocator allocator = device->allocator;
    for (uint32_t kind = 0; kind < ID_OBJECT_KINDS; kind++) {
        pool_release(&device->pools[kind].slots, &allocator);
    }
    mutex_destroy(&device->lock);
    mutex_destroy(&device->run_lock);
    memory_release(&allocator, device);
}
