/* Uploads that the user starts and polls. The copy is submitted first, and the rest of settling once it is done. */
#include "graph/early_copy.h"

#include <tuff/streaming.h>

/* Whether another thread is at work on a resource, or is waiting for staging memory for it. */
static bool is_busy(uint64_t bits) {
    return (bits & SETTLE_CLAIMED) || (bits & (SETTLE_STREAMED | SETTLE_COPIED)) == SETTLE_STREAMED;
}

/* Changes the bits of a resource that still has its data, if they are `from`, and returns whether they were. */
static bool advance(tuff_device *device, resource *streamed, uint64_t from, uint64_t to) {
    graph_context *context = device->graphs;
    mutex_lock(&context->uploader_lock);
    bool matches = atomic_get(&streamed->needs_settling) == from && streamed->initial_data;
    if (matches) {
        atomic_set(&streamed->needs_settling, to);
        condition_wake_all(&context->settling_changed);
    }
    mutex_unlock(&context->uploader_lock);
    return matches;
}

static tuff_result start(tuff_graph *uploader, resource *streamed, tuff_error *error) {
    tuff_device *device = uploader->device;
    const uint64_t announced = SETTLE_WANTED | SETTLE_STREAMED;
    if (!advance(device, streamed, SETTLE_WANTED, announced)) {
        return TUFF_OK;
    }
    // It is not claimed during this wait, so a frame that needs it meanwhile uploads it itself.
    if (!graph_make_staging_room(uploader, streamed->initial_size)) {
        advance(device, streamed, announced, SETTLE_WANTED);
        return uploader_submit(uploader, error);
    }
    if (!advance(device, streamed, announced, announced | SETTLE_CLAIMED)) {
        return TUFF_OK;
    }
    tuff_result result = early_copy_submit(uploader, streamed, error);
    uint64_t bits = atomic_get(&streamed->needs_settling) & ~(uint64_t)SETTLE_CLAIMED;
    settle_set(device, streamed, bits & SETTLE_COPIED ? bits : SETTLE_WANTED);
    return result;
}

static uint64_t time_left(uint64_t began, uint64_t timeout) {
    return timeout == TUFF_FOREVER ? timeout : timeout - MIN(timeout, os_nanoseconds() - began);
}

/* Returns the bits of a resource once no other thread is busy with it, or when the time has run out. */
static uint64_t await_others(tuff_device *device, const resource *streamed, uint64_t began, uint64_t timeout) {
    graph_context *context = device->graphs;
    mutex_lock(&context->uploader_lock);
    while (is_busy(atomic_get(&streamed->needs_settling)) && time_left(began, timeout)) {
        condition_wait(&context->settling_changed, &context->uploader_lock, time_left(began, timeout));
    }
    uint64_t bits = atomic_get(&streamed->needs_settling);
    mutex_unlock(&context->uploader_lock);
    return bits;
}

static tuff_result await_copy(tuff_device *device, const resource *streamed, uint64_t timeout, tuff_error *error) {
    uint64_t positions[TUFF_MAX_QUEUES] = {0};
    TRY(device_lock_runs(device, error));
    if (atomic_get(&streamed->needs_settling) & SETTLE_COPIED) {
        early_copy_get_positions(streamed, positions);
    }
    device_unlock_runs(device);
    return device_wait(device, positions, timeout, error);
}

static tuff_result finish(tuff_graph *uploader, resource *streamed, uint64_t timeout, tuff_error *error) {
    tuff_device *device = uploader->device;
    const uint64_t began = os_nanoseconds();
    TRY(start(uploader, streamed, error));
    if (is_busy(await_others(device, streamed, began, timeout))) {
        return TUFF_NOT_READY;
    }
    tuff_result result = await_copy(device, streamed, time_left(began, timeout), error);
    if (result != TUFF_OK) {
        return result == TUFF_NOT_READY ? result : device_report(device, error);
    }
    return settle_resources(uploader, &streamed, 1, error);
}

/* Returns the image or buffer of a handle with a reference, or reports why not and returns null. */
static resource *acquire(tuff_device *device, tuff_value handle, const char *function, tuff_error *error) {
    resource *found = NULL;
    if (!device) {
        (void)FAIL(error, TUFF_ERROR_ARGUMENT, "the device is null");
        return NULL;
    }
    id_kind kind = id_kind_of(handle.id) == ID_BUFFER ? ID_BUFFER : ID_IMAGE;
    if (resource_acquire(device, handle, kind, &found, error) != TUFF_OK) {
        error_prefix(error, "%s() takes a created image or buffer: ", function);
        device_report(device, error);
        return NULL;
    }
    return found;
}

/* With no time-out, it only starts the upload. */
static tuff_result stream(tuff_device *device, tuff_value handle, const uint64_t *timeout, const char *function) {
    if (device && id_is_empty(handle.id)) {
        return TUFF_OK;
    }
    tuff_error error;
    resource *streamed = acquire(device, handle, function, &error);
    if (!streamed) {
        return error.code;
    }
    tuff_result result = TUFF_OK;
    if (atomic_get(&streamed->needs_settling) & SETTLE_WANTED) {
        tuff_graph *uploader = uploader_open(device, true, &error);
        if (!uploader) {
            result = error.code;
        } else if (timeout) {
            result = uploader_close(uploader, finish(uploader, streamed, *timeout, &error));
        } else {
            result = uploader_close(uploader, start(uploader, streamed, &error));
        }
    }
    object_release(device, &streamed->object);
    return result;
}

tuff_result tuff_start_upload(tuff_device *device, tuff_value value) {
    return stream(device, value, NULL, __func__);
}

tuff_result tuff_poll_upload(tuff_device *device, tuff_value value) {
    const uint64_t timeout = 0;
    return stream(device, value, &timeout, __func__);
}

tuff_result tuff_wait_upload(tuff_device *device, tuff_value value, uint64_t timeout) {
    return stream(device, value, &timeout, __func__);
}
