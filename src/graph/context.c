/* Making and destroying a device, which takes every layer. */
#include "graph/graph.h"

#include "graph/inspect.h"

static tuff_result create_context(tuff_device *device, tuff_error *error) {
    graph_context *context = device->graphs = memory_allocate_zeroed(&device->allocator, sizeof *context);
    if (!context) {
        return FAIL_MEMORY(error);
    }
    mutex_init(&context->lock);
    mutex_init(&context->uploader_lock);
    condition_init(&context->settling_changed);
    context->coverage = memory_allocate_zeroed(&device->allocator, device->queue_count * sizeof *context->coverage);
    context->effects = resource_create_order(device, "side effects");
    context->heap = resource_create_order(device, "bindless heap");
    if (!context->coverage || !context->effects || !context->heap || !context_read_capture_path(device)) {
        return FAIL_MEMORY(error);
    }
    return TUFF_OK;
}

tuff_device *tuff_create_device(const tuff_device_desc *desc, tuff_error *error) {
    tuff_error unwanted;
    tuff_device *device = NULL;
    if (!error) {
        error = &unwanted;
    }
    const tuff_device_desc defaults = {0};
    if (!desc) {
        desc = &defaults;
    }
    memset(error, 0, sizeof *error);
    if (device_create(desc, &device, error) != TUFF_OK) {
        return NULL;
    }
    if (shader_context_create(device, desc, error) != TUFF_OK || create_context(device, error) != TUFF_OK) {
        device_report(device, error);
        tuff_destroy_device(device);
        return NULL;
    }
    return device;
}

void tuff_destroy_device(tuff_device *device) {
    if (!device) {
        return;
    }
    graph_context *context = device->graphs;
    device_drain(device);
    while (context && context->graphs) {
        tuff_destroy_graph(context->graphs);
    }
    if (context) {
        context_check_capture(device);
    }
    device_release_remarks(device);
    device_destroy_objects(device);
    shader_context_destroy(device);
    if (context) {
        mutex_destroy(&context->lock);
        mutex_destroy(&context->uploader_lock);
        condition_destroy(&context->settling_changed);
        memory_release(&device->allocator, context->coverage);
        memory_release(&device->allocator, context->capture_path);
        memory_release(&device->allocator, context);
    }
    device_destroy(device);
}
