/* Releases, native semaphores, and the native handles of created values. */
#include "graph/graph.h"

#include "device/sharing/shared.h"
#include "record/cells.h"

void tuff_release(tuff_graph *graph, tuff_value value, tuff_access access, tuff_queue queue) {
    use release = {.access = access ? access : ACCESS_ORDER_READ,
                   .label = "tuff_release()",
                   .flags = USE_RELEASE | USE_MAY_BE_UNWRITTEN};
    if (!graph_enter(graph, __func__) || id_is_empty(value.id) ||
        !graph_get_operand(graph, value, ID_NONE, __func__, &release.operand)) {
        return;
    }
    const struct value *released = release.operand.value;
    if (released->declared || released->kind == VALUE_QUERY) {
        script_fail(graph->script, TUFF_ERROR_ARGUMENT,
                    "tuff_release() of %s \"%s\" needs a created or imported image or buffer", value_noun(released),
                    released->name);
        return;
    }
    // A role that falls back would leave the value on another queue than the one that native code was told of.
    uint32_t index;
    if (graph_check(graph, value_check_access(released, access, &graph->error)) &&
        graph_check(graph, device_find_queue(graph->device, queue, &index, &graph->error))) {
        graph_add_sync_node(graph, "release",
                            tuff_queue_at(graph->device->queues[index].family, graph->device->queues[index].index),
                            &release, NODE_FINAL_ROOT, 0);
    }
}

static bool has_null(const VkSemaphoreSubmitInfo *infos, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        if (!infos || !infos[i].semaphore) {
            return true;
        }
    }
    return false;
}

static tuff_result add_sync(tuff_graph *graph, const tuff_sync_desc *desc) {
    native_sync *sync = &graph->sync;
    uint32_t queue;
    if (!desc || has_null(desc->wait_semaphores, desc->wait_count) ||
        has_null(desc->signal_semaphores, desc->signal_count)) {
        return FAIL(&graph->error, TUFF_ERROR_ARGUMENT,
                    "tuff_add_sync() is given a null description, array or semaphore");
    }
    TRY(device_find_queue(graph->device, desc->queue, &queue, &graph->error));
    if (sync->given && (queue != sync->queue || (desc->fence && sync->fence))) {
        return FAIL(&graph->error, TUFF_ERROR_STATE,
                    "calls of tuff_add_sync() for one submit must agree in queue, and only one may have a fence");
    }
    if (!ARRAY_RESERVE(&graph->device->allocator, &sync->waits, (uint64_t)sync->waits.count + desc->wait_count) ||
        !ARRAY_RESERVE(&graph->device->allocator, &sync->signals, (uint64_t)sync->signals.count + desc->signal_count)) {
        return FAIL_MEMORY(&graph->error);
    }
    for (uint32_t i = 0; i < desc->wait_count; i++) {
        sync->waits.items[sync->waits.count++] = desc->wait_semaphores[i];
    }
    for (uint32_t i = 0; i < desc->signal_count; i++) {
        sync->signals.items[sync->signals.count++] = desc->signal_semaphores[i];
    }
    if (desc->fence) {
        sync->fence = desc->fence;
    }
    sync->queue = queue;
    sync->given = true;
    return TUFF_OK;
}

void tuff_add_sync(tuff_graph *graph, const tuff_sync_desc *desc) {
    if (graph_enter_whole(graph, __func__)) {
        graph_check(graph, add_sync(graph, desc));
    }
}

/* Returns a settled resource with a reference, or reports why not and returns null. */
static resource *acquire_settled(tuff_device *device, tuff_value handle, id_kind kind, tuff_error *error) {
    resource *found = NULL;
    if (device && resource_acquire(device, handle, kind, &found, error) != TUFF_OK) {
        device_report(device, error);
        return NULL;
    }
    bool unsettled = found && atomic_get(&found->needs_settling) && !resource_is_away(found);
    if (unsettled && uploader_settle(device, &found, 1, error) != TUFF_OK) {
        object_release(device, &found->object);
        return NULL;
    }
    if (found) {
        object_note_queues(&found->object, EVERY_QUEUE); // There is no telling where a native handle goes.
    }
    return found;
}

tuff_native_buffer tuff_get_native_buffer(tuff_device *device, tuff_buffer buffer) {
    tuff_error error;
    tuff_native_buffer native = {0};
    resource *found = acquire_settled(device, buffer.value, ID_BUFFER, &error);
    if (found &&
        describe_native_buffer(&(operand){.value = &found->value, .part = {buffer.value.part[0], buffer.value.part[1]}},
                               &native, &error) != TUFF_OK) {
        device_report(device, &error);
    }
    if (found) {
        object_release(device, &found->object);
    }
    return native;
}

static VkImageLayout remembered_layout(tuff_device *device, const resource *image, uint64_t packed) {
    image_part part = part_unpack(packed);
    part_resolve(&part, &image->shape);
    cell_runs runs = cell_runs_start(&image->shape, &part);
    cell_runs_next(&runs, &image->shape, &part);
    // A callback pass has the lock already.
    tuff_error unwanted;
    bool locked = device_lock_runs(device, &unwanted) == TUFF_OK;
    VkImageLayout layout = VK_IMAGE_LAYOUT_UNDEFINED;
    for (uint32_t i = 0; i < image->state.count && image->state.entries[i].begin <= runs.begin; i++) {
        layout = image->state.entries[i].layout;
    }
    if (locked) {
        device_unlock_runs(device);
    }
    return layout;
}

tuff_native_image tuff_get_native_image(tuff_device *device, tuff_image image) {
    tuff_error error;
    tuff_native_image native = {0};
    resource *found = acquire_settled(device, image.value, ID_IMAGE, &error);
    if (!found) {
        return native;
    }
    if (describe_native_image(device, &(operand){.value = &found->value, .part = {image.value.part[0]}}, &native,
                              &error) == TUFF_OK) {
        native.layout = remembered_layout(device, found, image.value.part[0]);
    } else {
        device_report(device, &error);
        native = (tuff_native_image){0};
    }
    object_release(device, &found->object);
    return native;
}
