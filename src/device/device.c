/* A device's errors, log, facts and counters. */
#include "device/creation/features.h"

#include "device/printing/printer.h"

#include <stdio.h>

uint64_t device_new_stamp(tuff_device *device) {
    uint64_t stamp;
    do {
        stamp = atomic_add(&device->stamps, 1) & (UINT64_MAX >> (ID_INDEX_BITS + ID_KIND_BITS));
    } while (!stamp);
    return stamp;
}

static void name_passes_in_flight(tuff_device *device, tuff_error *error) {
    const char *lead = "; in flight: ";
    if (strstr(error->message, lead)) {
        return;
    }
    for (const device_queue *queue = device->queues; queue < device->queues + device->queue_count; queue++) {
        for (uint32_t i = queue->recent_count - MIN(queue->recent_count, RECENT_BATCHES); i < queue->recent_count;
             i++) {
            const recent_batch *batch = &queue->recent[i % RECENT_BATCHES];
            if (batch->position > atomic_get(&queue->completed) && batch->names[0]) {
                error_append(error, "%s%s", lead, batch->names);
                lead = ", ";
            }
        }
    }
}

/* Returns the thread's own slot, or else a free one, or else that with the oldest error. */
static thread_error *find_thread_error(tuff_device *device, uint64_t thread) {
    thread_error *oldest = device->errors;
    for (thread_error *slot = device->errors; slot < device->errors + THREAD_ERRORS; slot++) {
        if (slot->thread == thread) {
            return slot;
        }
        oldest = slot->number < oldest->number ? slot : oldest;
    }
    return oldest;
}

void device_remember_error(tuff_device *device, const tuff_error *error) {
    uint64_t thread = os_thread_id();
    mutex_lock(&device->lock);
    thread_error *slot = find_thread_error(device, thread);
    slot->thread = thread;
    slot->number = ++device->error_count;
    slot->error = *error;
    mutex_unlock(&device->lock);
}

tuff_result device_report(tuff_device *device, tuff_error *error) {
    if (error->code == TUFF_ERROR_DEVICE_LOST) {
        mutex_lock(&device->lock);
        atomic_set(&device->lost, true);
        name_passes_in_flight(device, error);
        mutex_unlock(&device->lock);
    }
    const char *line = device_current_line(device);
    if (line && !strstr(error->message, line)) {
        error_append(error, " (in the call at %s)", line);
    }
    device_remember_error(device, error);
    log_write(&device->log, &(tuff_log_message){.level = TUFF_LOG_ERROR, .code = error->code, .text = error->message});
    return error->code;
}

tuff_result tuff_get_last_error(tuff_device *device, tuff_error *error) {
    tuff_error unwanted;
    error = error ? error : &unwanted;
    if (!device) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "the device is null");
    }
    uint64_t thread = os_thread_id();
    *error = (tuff_error){0};
    mutex_lock(&device->lock);
    thread_error *slot = find_thread_error(device, thread);
    if (slot->thread == thread) {
        *error = slot->error;
        slot->thread = slot->number = 0;
    }
    mutex_unlock(&device->lock);
    return error->code;
}

void device_log(tuff_device *device, tuff_log_level level, const char *format, ...) {
    char text[TUFF_MAX_MESSAGE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    log_write(&device->log, &(tuff_log_message){.level = level, .text = text});
}

tuff_result tuff_report(tuff_device *device, tuff_result code, const char *message) {
    message = message ? message : tuff_get_result_name(code);
    if (device && code < TUFF_OK) {
        tuff_error error;
        error_format(&error, code, "%s", message);
        device_report(device, &error);
    } else if (device) {
        device_log(device, TUFF_LOG_WARNING, "%s", message);
    }
    return code;
}

tuff_result device_check_alive(tuff_device *device, tuff_error *error) {
    if (UNLIKELY(atomic_get(&device->lost))) {
        return FAIL(error, TUFF_ERROR_DEVICE_LOST, "the device is lost; destroy it and make a new one");
    }
    return TUFF_OK;
}

tuff_result device_require(const tuff_device *device, tuff_features features, const char *what, tuff_error *error) {
    if (LIKELY(!(features & ~device->info.features))) {
        return TUFF_OK;
    }
    tuff_error lacks = {0};
    lacks_add_features(&lacks, features & ~device->info.features);
    return FAIL(error, TUFF_ERROR_UNSUPPORTED,
                "%s needs %s, which the device (%s) does not have; ask tuff_has_features() first", what, lacks.message,
                device->info.properties.deviceName);
}

void device_name_object(tuff_device *device, VkObjectType type, uint64_t handle, const char *name) {
    atomic_add(&device->vulkan_objects_made, 1);
    // Lavapipe 22 does not free the names of the sets that go with their pool.
    bool leaks = type == VK_OBJECT_TYPE_DESCRIPTOR_SET && device->properties.v12.driverID == VK_DRIVER_ID_MESA_LLVMPIPE;
    if (name && !leaks && device->vk.SetDebugUtilsObjectNameEXT) {
        const VkDebugUtilsObjectNameInfoEXT info = {.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT,
                                                    .objectType = type,
                                                    .objectHandle = handle,
                                                    .pObjectName = name};
        // An object works as well without its name.
        (void)device->vk.SetDebugUtilsObjectNameEXT(device->handle, &info);
    }
}

tuff_result device_lock_runs(tuff_device *device, tuff_error *error) {
    uint64_t thread = os_thread_id();
    if (atomic_get(&device->run_thread) == thread) {
        return FAIL(error, TUFF_ERROR_STATE,
                    "this cannot be done inside a callback pass; do it before or after the run");
    }
    mutex_lock(&device->run_lock);
    atomic_set(&device->run_thread, thread);
    return TUFF_OK;
}

void device_unlock_runs(tuff_device *device) {
    if (UNLIKELY(device->printer)) {
        printer_drain(device);
    }
    uint32_t owed = device->handover.owed_queues;
    device->handover.owed_queues = 0;
    atomic_set(&device->run_thread, 0);
    mutex_unlock(&device->run_lock);
    if (UNLIKELY(owed)) {
        tuff_error ignored; // Only this thread's own tuff_lock_queue() makes it fail, and its unlock then submits.
        (void)handover_wait(device, owed, &ignored);
    }
}

const tuff_device_info *tuff_get_device_info(const tuff_device *device) {
    static const tuff_device_info none = {0};
    return device ? &device->info : &none;
}

bool tuff_has_features(const tuff_device *device, tuff_features features) {
    return device && !(features & ~device->info.features);
}

tuff_device_stats tuff_get_device_stats(tuff_device *device) {
    if (!device) {
        return (tuff_device_stats){0};
    }
    return (tuff_device_stats){
        .vulkan_objects_made = atomic_get(&device->vulkan_objects_made),
        .pipelines_made = atomic_get(&device->pipelines_made),
        .shader_modules_made = atomic_get(&device->shader_modules_made),
        .shaders_compiled = atomic_get(&device->shaders_compiled),
        .memory_bytes = atomic_get(&device->memory_bytes),
        .staging_bytes = atomic_get(&device->staging_bytes),
    };
}

tuff_native_device tuff_get_native_device(const tuff_device *device) {
    if (!device) {
        return (tuff_native_device){0};
    }
    return (tuff_native_device){.instance = device->instance, .adapter = device->adapter, .device = device->handle};
}
