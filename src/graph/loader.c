/* The device's own graph, which uploads initial data and serves the calls that take effect at once. */
#include "graph/graph.h"

#include "device/members.h"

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
        use rest = {.operand = {.value = &unsettled->value},
                    .access = resting_of(loader, unsettled),
                    .label = "its resting access",
                    .flags = USE_RELEASE | USE_MAY_BE_UNWRITTEN};
        if (rest.access) {
            graph_add_sync_node(loader, "rest", TUFF_QUEUE_ANY, &rest, NODE_FINAL_ROOT, 0);
        }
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

/* Locks the loader, with one created or imported value settled and held. The caller then calls finish(). */
static tuff_graph *open_with(tuff_device *device, tuff_value handle, id_kind kind, const char *function, operand *found,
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

static tuff_result finish(tuff_graph *loader, tuff_error *error) {
    tuff_result result = run_loader(loader, error);
    if (result == TUFF_OK && executor_retire(&loader->executor, true, error) != TUFF_OK) {
        result = device_report(loader->device, error);
    }
    return close_loader(loader, result);
}

static tuff_result write_now(tuff_device *device, tuff_value dst, id_kind kind, const tuff_region *region,
                             const void *data, size_t size, const char *function) {
    tuff_error error;
    operand found;
    tuff_graph *loader = open_with(device, dst, kind, function, &found, &error);
    if (!loader) {
        return error.code;
    }
    if (!script_failed(loader->script)) {
        graph_upload(loader, &found, region, data, size);
    }
    return finish(loader, &error);
}

tuff_result tuff_write_buffer(tuff_device *device, tuff_buffer dst, const void *data, size_t size) {
    return write_now(device, dst.value, ID_BUFFER, NULL, data, size, __func__);
}

tuff_result tuff_write_image(tuff_device *device, tuff_image dst, const tuff_region *region, const void *data,
                             size_t size) {
    return write_now(device, dst.value, ID_IMAGE, region, data, size, __func__);
}

/* Finds where the bytes that are read go. */
static tuff_result plan_read(const operand *src, const tuff_region *region, const void *data, size_t size,
                             host_rows *rows, tuff_error *error) {
    if (!data || !size) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "the room to read %s \"%s\" into is null or empty",
                    value_noun(src->value), src->value->name);
    }
    *rows = (host_rows){.row_bytes = size, .rows = 1, .slices = 1};
    if (src->value->kind == VALUE_BUFFER) {
        byte_range range;
        return locate_buffer(src, "the part to read", 1, size, &range, error);
    }
    if (region && !region_is_plain(region)) {
        return resolve_host_rows(src, region, size, rows, error);
    }
    image_part part;
    TRY(resolve_part(src, "the part to read", &part, error));
    rows->row_bytes = part_bytes(src->value->shape, &part);
    if (rows->row_bytes > size) {
        return FAIL(error, TUFF_ERROR_RANGE,
                    "the part of image \"%s\" to read has %llu bytes, and there is room for %zu", src->value->name,
                    (unsigned long long)rows->row_bytes, size);
    }
    return TUFF_OK;
}

static tuff_result read_now(tuff_device *device, tuff_value src, id_kind kind, const tuff_region *region, void *data,
                            size_t size, const char *function) {
    tuff_error error;
    operand found;
    host_rows rows = {0};
    tuff_graph *loader = open_with(device, src, kind, function, &found, &error);
    if (!loader) {
        return error.code;
    }
    if (script_failed(loader->script) ||
        !graph_check(loader, plan_read(&found, region, data, size, &rows, &loader->error))) {
        return finish(loader, &error);
    }
    tuff_buffer packed =
        tuff_declare_buffer(loader, &(tuff_buffer_desc){.name = found.value->name,
                                                        .size = rows.row_bytes * rows.rows * rows.slices,
                                                        .memory = TUFF_MEMORY_READBACK});
    tuff_copy_desc copy = {.src = kind == ID_BUFFER ? tuff_range((tuff_buffer){src}, 0, size).value : src,
                           .dst = packed.value};
    if (region && !region_is_plain(region)) {
        copy.src = tuff_mip((tuff_image){src}, 0).value;
        copy.region.box = region->box;
    }
    tuff_pass *pass = tuff_begin_pass(loader, &(tuff_pass_desc){.name = "read"});
    tuff_record_copy(pass, &copy);
    tuff_end_pass(pass);
    const char *from = tuff_get(loader, packed).data;
    for (uint64_t slice = 0; from && slice < rows.slices; slice++) {
        for (uint64_t row = 0; row < rows.rows; row++, from += rows.row_bytes) {
            memcpy((char *)data + slice * rows.slice_pitch + row * rows.row_pitch, from, (size_t)rows.row_bytes);
        }
    }
    return finish(loader, &error);
}

tuff_result tuff_read_buffer(tuff_device *device, tuff_buffer src, void *data, size_t size) {
    return read_now(device, src.value, ID_BUFFER, NULL, data, size, __func__);
}

tuff_result tuff_read_image(tuff_device *device, tuff_image src, const tuff_region *region, void *data, size_t size) {
    return read_now(device, src.value, ID_IMAGE, region, data, size, __func__);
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
    tuff_graph *loader = open_with(device, image.value, ID_IMAGE, __func__, &found, &error);
    if (!loader) {
        return error.code;
    }
    if (!script_failed(loader->script) &&
        graph_check(loader, change_resting(device, found.value->backing, access, &loader->error)) && access) {
        use rest = {.operand = {.value = found.value},
                    .access = access,
                    .label = "its resting access",
                    .flags = USE_RELEASE | USE_MAY_BE_UNWRITTEN};
        graph_add_sync_node(loader, "rest", TUFF_QUEUE_ANY, &rest, NODE_FINAL_ROOT, 0);
    }
    return close_loader(loader, run_loader(loader, &error));
}
