#include "graph/uploader.h"

#include "graph/inspect.h"
#include "graph/settle.h"

/* Each uploader has a staging budget of its own. Past this many idle ones, threads share those that have uploads in
 * flight, so that a program that starts a thread for each texture does not make an uploader for each. */
enum {
    MOST_IDLE_UPLOADERS = 8
};

/* How well an idle uploader suits a thread; 0 if not at all. Uploads in flight have spent some of its staging budget,
 * so a frame must not get the uploader of another thread's uploads, nor that of its own thread's streaming. */
static uint32_t rank(const tuff_graph *idle, bool streams, bool crowded) {
    bool same_job = idle->uploader.streams == streams;
    if (same_job && idle->uploader.thread == os_thread_id()) {
        return 3;
    }
    if (!idle->executor.staging_bytes) {
        return 2;
    }
    return same_job && crowded ? 1 : 0;
}

/* Returns null if no idle uploader suits. It also lets all of them give back the staging memory that they are done
 * with.
 */
static tuff_graph *take_idle(graph_context *context, bool streams) {
    tuff_graph **best = NULL, *taken = NULL;
    uint32_t best_rank = 0, count = 0;
    mutex_lock(&context->uploader_lock);
    for (tuff_graph **link = &context->idle_uploaders; *link; link = &(*link)->uploader.next_idle) {
        tuff_graph *idle = *link;
        if (idle->executor.staging_bytes) {
            (void)executor_retire(&idle->executor, false, &idle->error); // A lost device fails the next run too.
        }
        uint32_t its_rank = rank(idle, streams, ++count >= MOST_IDLE_UPLOADERS);
        if (its_rank > best_rank) {
            best = link;
            best_rank = its_rank;
        }
    }
    if (best) {
        taken = *best;
        *best = taken->uploader.next_idle;
    }
    mutex_unlock(&context->uploader_lock);
    return taken;
}

tuff_graph *uploader_open(tuff_device *device, bool streams, tuff_error *error) {
    if (!device) {
        (void)FAIL(error, TUFF_ERROR_ARGUMENT, "the device is null");
        return NULL;
    }
    if (atomic_get(&device->run_thread) == os_thread_id()) {
        (void)FAIL(error, TUFF_ERROR_STATE,
                   "a callback pass must not submit work; use a host pass, or do this before the run");
        device_report(device, error);
        return NULL;
    }
    tuff_graph *uploader = take_idle(device->graphs, streams);
    if (!uploader) {
        uploader = tuff_create_graph(device, &(tuff_graph_desc){.name = "uploader", .frames_in_flight = TUFF_ALL});
        if (!uploader) {
            (void)FAIL_MEMORY(error);
            return NULL;
        }
        uploader->is_uploader = true;
        graph_close_inspector(uploader); // Its frames are not the program's.
    }
    uploader->uploader = (uploader_state){.thread = os_thread_id(), .streams = streams};
    return uploader;
}

tuff_result uploader_submit(tuff_graph *uploader, tuff_error *error) {
    tuff_result result = tuff_run(uploader);
    if (result != TUFF_OK) {
        tuff_get_last_error(uploader->device, error);
        device_remember_error(uploader->device, error);
    }
    return result;
}

tuff_result uploader_close(tuff_graph *uploader, tuff_result result) {
    graph_context *context = uploader->device->graphs;
    mutex_lock(&context->uploader_lock);
    uploader->uploader.next_idle = context->idle_uploaders;
    context->idle_uploaders = uploader;
    mutex_unlock(&context->uploader_lock);
    return result;
}

tuff_graph *uploader_open_with(tuff_device *device, tuff_value handle, id_kind kind, const char *function,
                               operand *found, tuff_error *error) {
    tuff_graph *uploader = uploader_open(device, false, error);
    resource *target = NULL;
    if (!uploader) {
        return NULL;
    }
    tuff_result result = resource_acquire(device, handle, kind, &target, error);
    if (result != TUFF_OK) {
        error_prefix(error, "%s(): ", function);
        device_report(device, error);
    } else {
        result = settle_resources(uploader, &target, 1, error);
        *found = (operand){.value = &target->value, .part = {handle.part[0], kind == ID_BUFFER ? handle.part[1] : 0}};
    }
    if (result == TUFF_OK) {
        graph_check(uploader, script_hold_object(uploader->script, &target->object, &uploader->error));
    }
    object_release(device, (object *)target);
    if (result != TUFF_OK) {
        uploader_close(uploader, result);
        return NULL;
    }
    return uploader;
}

tuff_result uploader_finish(tuff_graph *uploader, tuff_error *error) {
    tuff_result result = uploader_submit(uploader, error);
    if (result == TUFF_OK && executor_retire(&uploader->executor, true, error) != TUFF_OK) {
        result = device_report(uploader->device, error);
    }
    return uploader_close(uploader, result);
}

static tuff_result change_resting(tuff_device *device, resource *image, tuff_access access, tuff_error *error) {
    TRY(value_check_access(&image->value, access, error));
    if ((access_image_usage(access) & ~image->usage) || (access & (TUFF_ACCESS_HOST_RW | TUFF_ACCESS_PRESENT))) {
        return FAIL(error, TUFF_ERROR_ARGUMENT,
                    "image \"%s\" cannot rest in that access: it is not one of the GPU's, or the image lacks its usage",
                    image->value.name);
    }
    TRY(device_lock_runs(device, error));
    bool in_heap = image->value.heap_kinds;
    if (!in_heap) {
        image->resting = access;
    }
    device_unlock_runs(device);
    if (in_heap) {
        return FAIL(error, TUFF_ERROR_STATE,
                    "image \"%s\" is in the bindless heap, which has given it its resting access", image->value.name);
    }
    return TUFF_OK;
}

tuff_result tuff_set_resting_access(tuff_device *device, tuff_image image, tuff_access access) {
    tuff_error error;
    operand found;
    tuff_graph *uploader = uploader_open_with(device, image.value, ID_IMAGE, __func__, &found, &error);
    if (!uploader) {
        return error.code;
    }
    if (!script_failed(uploader->script) &&
        graph_check(uploader, change_resting(device, found.value->backing, access, &uploader->error))) {
        settle_add_rest(uploader, found.value, access);
    }
    return uploader_close(uploader, uploader_submit(uploader, &error));
}
