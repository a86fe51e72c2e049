#include "graph/uploader.h"

#include "device/bindless/members.h"

/* Locks the loader and returns it, or reports why not and returns null. */
static tuff_graph *open_loader(tuff_device *device, tuff_error *error) {
    if (!device) {
        (void)FAIL(error, TUFF_ERROR_ARGUMENT, "the device is null");
        return NULL;
    }
    graph_context *context = device->graphs;
    if (atomic_get(&device->run_thread) == os_thread_id()) {
        (void)FAIL(error, TUFF_ERROR_STATE,
                   "a callback pass must not submit work; use a host pass, or do this before the run");
        device_report(device, error);
        return NULL;
    }
    mutex_lock(&context->loader_lock);
    if (!context->loader) {
        context->loader = tuff_create_graph(device, &(tuff_graph_desc){.name = "loader", .frames_in_flight = TUFF_ALL});
    }
    if (!context->loader) {
        mutex_unlock(&context->loader_lock);
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    context->loader->is_loader = true;
    graph_close_inspector(context->loader); // Its frames are not the program's.
    return context->loader;
}

/* Runs what the loader has, and keeps its error. */
static tuff_result run_loader(tuff_graph *loader, tuff_error *error) {
    tuff_result result = tuff_run(loader);
    if (result != TUFF_OK) {
        tuff_get_last_error(loader->device, error);
        device_remember_error(loader->device, error);
    }
    return result;
}

static tuff_result close_loader(tuff_graph *loader, tuff_result result) {
    mutex_unlock(&loader->device->graphs->loader_lock);
    return result;
}

static tuff_access resting_of(tuff_graph *loader, const resource *resource) {
    if (!graph_check(loader, device_lock_runs(loader->device, &loader->error))) {
        return 0;
    }
    tuff_access resting = resource->resting;
    device_unlock_runs(loader->device);
    return resting;
}

static void bring_to_rest(tuff_graph *loader, value *resting, tuff_access access) {
    const use rest = {.operand = {.value = resting},
                      .access = access,
                      .label = "its resting access",
                      .flags = USE_RELEASE | USE_MAY_BE_UNWRITTEN};
    if (access) {
        graph_add_sync_node(loader, "rest", TUFF_QUEUE_ANY, &rest, NODE_FINAL_ROOT, 0);
    }
}

static tuff_result settle(tuff_graph *loader, resource *const *resources, uint32_t count, tuff_error *error) {
    bool any = false;
    for (uint32_t i = 0; i < count; i++) {
        resource *unsettled = resources[i];
        if (!atomic_get(&unsettled->needs_settling) ||
            !graph_check(loader, script_hold_object(loader->script, &unsettled->object, &loader->error))) {
            continue;
        }
        any = true;
        if (unsettled->initial_data) {
            graph_upload_initial(loader, &unsettled->value, unsettled->initial_data, unsettled->initial_size);
        }
        bring_to_rest(loader, &unsettled->value, resting_of(loader, unsettled));
    }
    TRY(any || script_failed(loader->script) ? run_loader(loader, error) : TUFF_OK);
    for (uint32_t i = 0; i < count; i++) {
        memory_release(&loader->device->allocator, resources[i]->initial_data);
        resources[i]->initial_data = NULL;
        atomic_set(&resources[i]->needs_settling, 0);
    }
    return TUFF_OK;
}

tuff_result loader_settle(tuff_device *device, resource *const *resources, uint32_t count, tuff_error *error) {
    tuff_graph *loader = open_loader(device, error);
    return loader ? close_loader(loader, settle(loader, resources, count, error)) : error->code;
}

static tuff_result settle_members(tuff_graph *loader, tuff_error *error) {
    tuff_device *device = loader->device;
    uint32_t count = members_count_unsettled(device);
    resource **members = memory_allocate(&device->allocator, MAX(count, 1) * sizeof *members);
    if (!members) {
        (void)FAIL_MEMORY(error);
        return device_report(device, error);
    }
    count = members_get_unsettled(device, members, count);
    for (uint32_t i = 0; i < count; i++) {
        atomic_set(&members[i]->needs_settling, true);
    }
    tuff_result result = settle(loader, members, count, error);
    members_note_settled(device, members, result == TUFF_OK ? count : 0);
    for (uint32_t i = 0; i < count; i++) {
        object_release(device, &members[i]->object);
    }
    memory_release(&device->allocator, (void *)members);
    return result;
}

tuff_result loader_settle_heap(tuff_device *device, tuff_error *error) {
    tuff_graph *loader = open_loader(device, error);
    return loader ? close_loader(loader, settle_members(loader, error)) : error->code;
}

tuff_graph *loader_open_with(tuff_device *device, tuff_value handle, id_kind kind, const char *function, operand *found,
                             tuff_error *error) {
    tuff_graph *loader = open_loader(device, error);
    resource *target = NULL;
    if (!loader) {
        return NULL;
    }
    tuff_result result = resource_acquire(device, handle, kind, &target, error);
    if (result != TUFF_OK) {
        error_prefix(error, "%s(): ", function);
        device_report(device, error);
    } else {
        result = settle(loader, &target, 1, error);
        *found = (operand){.value = &target->value, .part = {handle.part[0], kind == ID_BUFFER ? handle.part[1] : 0}};
    }
    if (result == TUFF_OK) {
        graph_check(loader, script_hold_object(loader->script, &target->object, &loader->error));
    }
    object_release(device, (object *)target);
    if (result != TUFF_OK) {
        close_loader(loader, result);
        return NULL;
    }
    return loader;
}

tuff_result loader_finish(tuff_graph *loader, tuff_error *error) {
    tuff_result result = run_loader(loader, error);
    if (result == TUFF_OK && executor_retire(&loader->executor, true, error) != TUFF_OK) {
        result = device_report(loader->device, error);
    }
    return close_loader(loader, result);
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
    image->resting = in_heap ? image->resting : access;
    device_unlock_runs(device);
    return in_heap
               ? FAIL(error, TUFF_ERROR_STATE,
                      "image \"%s\" is in the bindless heap, which has given it its resting access", image->value.name)
               : TUFF_OK;
}

tuff_result tuff_set_resting_access(tuff_device *device, tuff_image image, tuff_access access) {
    tuff_error error;
    operand found;
    tuff_graph *loader = loader_open_with(device, image.value, ID_IMAGE, __func__, &found, &error);
    if (!loader) {
        return error.code;
    }
    if (!script_failed(loader->script) &&
        graph_check(loader, change_resting(device, found.value->backing, access, &loader->error))) {
        bring_to_rest(loader, found.value, access);
    }
    return close_loader(loader, run_loader(loader, &error));
}
