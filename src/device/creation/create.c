/* Making and destroying a device. */
#include "device/creation/create.h"

#include "device/bindless/heap.h"
#include "device/directory.h"
#include "device/memory/allocation.h"
#include "device/printing/printer.h"

#define DEFAULT_STAGING_BUDGET (64ull << 20)

static void read_properties(tuff_device *device, uint32_t extensions) {
    device_properties *all = &device->properties;
    *all = (device_properties){0};
    all->v11.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_1_PROPERTIES;
    all->v12.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_PROPERTIES;
    all->v13.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_PROPERTIES;
    all->push.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PUSH_DESCRIPTOR_PROPERTIES_KHR;
    all->mesh.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MESH_SHADER_PROPERTIES_EXT;
    all->accel.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ACCELERATION_STRUCTURE_PROPERTIES_KHR;
    all->ray_pipeline.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_RAY_TRACING_PIPELINE_PROPERTIES_KHR;
    all->portability.sType = (VkStructureType)1000163001;
    void *const wanted[] = {
        &all->v11,
        &all->v12,
        &all->v13,
        extensions >> EXTENSION_PUSH_DESCRIPTOR & 1 ? &all->push : NULL,
        extensions >> EXTENSION_MESH & 1 ? &all->mesh : NULL,
        extensions >> EXTENSION_ACCEL & 1 ? &all->accel : NULL,
        extensions >> EXTENSION_RAY_PIPELINE & 1 ? &all->ray_pipeline : NULL,
        extensions >> EXTENSION_PORTABILITY & 1 ? &all->portability : NULL,
    };
    for (size_t i = 0; i < COUNT_OF(wanted); i++) {
        VkPhysicalDeviceProperties2 query = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2,
                                             .pNext = wanted[i]};
        device->connection.vk.GetPhysicalDeviceProperties2(device->adapter, &query);
    }
    device->connection.vk.GetPhysicalDeviceMemoryProperties(device->adapter, &all->memory);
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
    tuff_debug_flags debug = desc->debug | debug_read_flags(device);
    features_unlink(&survey->enabled);
    device->adapter = survey->handle;
    device->features = survey->enabled.rest;
    device->has_memory_budget = survey->enabled.extensions >> EXTENSION_MEMORY_BUDGET & 1;
    device->has_mutable_swapchains = survey->enabled.extensions >> EXTENSION_MUTABLE_SWAPCHAIN & 1;
    device->has_local_read = survey->enabled.local_read.bits[0];
    device->portability_gaps = features_find_gaps(&survey->enabled);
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
    if (survey->features & TUFF_FEATURE_MULTIVIEW) {
        device->info.max_views = MIN(device->properties.v11.maxMultiviewViewCount, 32);
    }
    device->quirks = find_quirks(&device->properties.v12);
    formats_read_features(device);
}

static tuff_result choose_extensions(tuff_device *device, const tuff_device_desc *desc, const adapter_survey *survey,
                                     name_list *names, tuff_error *error) {
    for (uint32_t i = 0; i < EXTENSION_COUNT; i++) {
        TRY(names_add(names, &device->allocator, &extension_names[i], survey->enabled.extensions >> i & 1, error));
    }
    for (uint32_t i = 0; i < shader_extension_count; i++) {
        TRY(names_add(names, &device->allocator, &shader_extensions[i].name, survey->shader_extensions >> i & 1,
                      error));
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
    tuff_result result = choose_extensions(device, desc, survey, &extensions, error);
    if (result == TUFF_OK) {
        const VkDeviceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                         .pNext = features_link(&survey->enabled, foreign),
                                         .queueCreateInfoCount = device->family_count,
                                         .pQueueCreateInfos = queues,
                                         .enabledExtensionCount = extensions.count,
                                         .ppEnabledExtensionNames = extensions.items};
        capabilities_read(&device->capabilities, &info, desc->device_extension_count != 0);
        VkDevice handle;
        result = check_vulkan(error, device->connection.vk.CreateDevice(device->adapter, &info, NULL, &handle),
                              "vkCreateDevice");
        device->owned = result == TUFF_OK;
        device->handle = device->owned ? handle : VK_NULL_HANDLE;
    }
    ARRAY_RELEASE(&device->allocator, &extensions);
    return result;
}

/* Some drivers offer a feature and then fail to make a device with it, as NVIDIA's can with ray tracing. Fewer features
 * are no cure for a lack of memory. */
static tuff_result create_or_cut_back(tuff_device *device, const tuff_device_desc *desc, adapter_survey *survey,
                                      const uint32_t opened[MAX_FAMILIES], tuff_error *error) {
    const tuff_features offered = survey->features;
    tuff_result result = create_vulkan_device(device, desc, survey, opened, error);
    if (result == TUFF_OK) {
        return TUFF_OK;
    }
    const tuff_error first = *error;
    for (cutback cut = CUTBACK_RAY_TRACING; cut < CUTBACK_COUNT && result != TUFF_OK; cut++) {
        if (result == TUFF_ERROR_HOST_MEMORY || result == TUFF_ERROR_DEVICE_MEMORY) {
            return result;
        }
        const tuff_features before = survey->features;
        TRY(adapter_cut_back(&device->connection, desc, cut, survey, error));
        if (cut == CUTBACK_ALL_OPTIONAL || survey->features != before) {
            describe_device(device, desc, survey);
            result = create_vulkan_device(device, desc, survey, opened, error);
        }
    }
    if (result == TUFF_OK) {
        tuff_error dropped = {0};
        lacks_add_features(&dropped, offered & ~survey->features);
        if (survey->cut == CUTBACK_ALL_OPTIONAL) {
            lacks_add(&dropped, "the other optional extensions");
        }
        device_log(device, TUFF_LOG_WARNING,
                   "%s; the device is made without %s. To insist on a feature, put it in `required_features`",
                   first.message, dropped.message);
    }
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
        PFN_vkVoidFunction function =
            off ? NULL : device->connection.vk.GetDeviceProcAddr(device->handle, rows[i].name);
        if (!function && rows[i].core) {
            return FAIL(error, TUFF_ERROR_UNSUPPORTED, "the device has no %s; it and its instance need Vulkan 1.3",
                        rows[i].name);
        }
        memcpy((char *)&device->vk + rows[i].offset, (const void *)&function, sizeof function);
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
    families_choose_queues(device, &survey, desc->all_queues || desc->adopt.device, opened);
    bool has_spare = !desc->adopt.device && families_add_present_queue(device, &survey, opened);
    device->handle = desc->adopt.device;
    if (device->handle) {
        capabilities_read(&device->capabilities, desc->adopt.device_info, true);
    } else {
        TRY(create_or_cut_back(device, desc, &survey, opened, error));
    }
    TRY(load_functions(device, error));
    debug_find_tools(device, desc->adopt.instance ? desc->adopt.instance_info : NULL);
    TRY(families_open_queues(device, error));
    if (has_spare) {
        uint32_t family = device->queues[0].family;
        device->vk.GetDeviceQueue(device->handle, family, opened[family] - 1, &device->present_queue);
    }
    TRY(allocation_open(device, error));
    transient_open(device);
    heap_open(device);
    TRY(printer_open(device, error));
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
    mutex_init(&device->handover.lock);
    mutex_init(&device->present_lock);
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
        device->connection.vk.DestroyDevice(device->handle, NULL);
    }
    instance_close(&device->connection);
    const tuff_allocator allocator = device->allocator;
    for (uint32_t kind = 0; kind < ID_OBJECT_KINDS; kind++) {
        pool_release(&device->pools[kind].slots, &allocator);
        directories_release(&device->pools[kind], &allocator);
    }
    mutex_destroy(&device->lock);
    mutex_destroy(&device->run_lock);
    mutex_destroy(&device->handover.lock);
    mutex_destroy(&device->present_lock);
    memory_release(&allocator, device);
}
