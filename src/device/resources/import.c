/* Native images and buffers, and what native code last did with a value. */
#include "device/memory/allocation.h"
#include "device/sharing/shared.h"

static tuff_result describe_last_use(tuff_device *device, const resource *resource, const tuff_import_desc *last,
                                     state_entry *entry, tuff_error *error) {
    const tuff_import_desc unused = {0};
    last = last ? last : &unused;
    uint32_t index = 0;
    TRY(device_find_queue(device, last->queue, &index, error));
    const device_queue *queue = &device->queues[index];
    if (!last->access) {
        // The contents are gone, but whatever still runs on that queue must end before they are written again.
        *entry = (state_entry){
            .access = TUFF_ACCESS_MEMORY_RW, .kind = VISIT_EXTERNAL, .queue = (uint8_t)index, .owner = NO_QUEUE};
        return TUFF_OK;
    }
    TRY(value_check_access(&resource->value, last->access, error));
    VkQueueFlags enough = access_native_needs(last->access) | VK_QUEUE_GRAPHICS_BIT;
    if (!(enough & queue->flags) || !(last->access & queue->accesses)) {
        return FAIL(error, TUFF_ERROR_ARGUMENT,
                    "the last access (%s) is not one that a queue of family %u can make on this device",
                    access_table[lowest_bit(last->access & ~queue->accesses)].name, queue->family);
    }
    VkImageLayout layout = last->layout ? last->layout : access_layout(last->access);
    *entry = (state_entry){.access = last->access & queue->accesses,
                           .layout = resource->value.kind == VALUE_IMAGE ? layout : VK_IMAGE_LAYOUT_UNDEFINED,
                           .kind = VISIT_EXTERNAL,
                           .queue = (uint8_t)index,
                           .owner = (uint8_t)index,
                           .written = true};
    return TUFF_OK;
}

static tuff_result finish_import(tuff_device *device, resource *resource, bool has_data, const tuff_import_desc *last,
                                 tuff_error *error) {
    if (!resource->image && !resource->buffer) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "the native handle is null");
    }
    if (!resource->usage) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "an import needs the `usage` that it was made with");
    }
    if (has_data) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "an import cannot have `data`; upload to it instead");
    }
    state_entry entry;
    TRY(describe_last_use(device, resource, last, &entry, error));
    return entry.written ? resource_set_state(device, resource, &entry, error) : TUFF_OK;
}

static tuff_result import_image(tuff_device *device, VkImage handle, const tuff_image_desc *desc,
                                const tuff_import_desc *last, resource **made, tuff_error *error) {
    TRY(resource_begin(device, ID_IMAGE, desc, desc ? desc->name : NULL, made, error));
    resource *image = *made;
    image->borrowed = true;
    image->image = handle;
    image->usage = desc->usage;
    TRY(image_describe(device, image, desc, error));
    TRY(finish_import(device, image, desc->data, last, error));
    VkImageUsageFlags missing = access_image_usage(image->resting) & ~image->usage;
    if (missing) {
        return FAIL(error, TUFF_ERROR_FORMAT, "its usage does not allow %s, which `resting_access` needs",
                    image_usage_name(missing));
    }
    return TUFF_OK;
}

tuff_image tuff_import_image(tuff_device *device, VkImage image, const tuff_image_desc *desc,
                             const tuff_import_desc *last) {
    tuff_error error;
    resource *made;
    tuff_result result = import_image(device, image, desc, last, &made, &error);
    return (tuff_image){resource_finish(device, ID_IMAGE, desc ? desc->name : NULL, made, result, &error)};
}

static tuff_result import_buffer(tuff_device *device, VkBuffer handle, const tuff_buffer_desc *desc,
                                 const tuff_import_desc *last, resource **made, tuff_error *error) {
    TRY(resource_begin(device, ID_BUFFER, desc, desc ? desc->name : NULL, made, error));
    resource *buffer = *made;
    buffer->borrowed = true;
    buffer->buffer = handle;
    buffer->usage = desc->usage;
    TRY(buffer_describe(device, buffer, desc, error));
    TRY(finish_import(device, buffer, desc->data, last, error));
    buffer->value.memory = TUFF_MEMORY_GPU;
    buffer_find_address(device, buffer);
    return TUFF_OK;
}

tuff_buffer tuff_import_buffer(tuff_device *device, VkBuffer buffer, const tuff_buffer_desc *desc,
                               const tuff_import_desc *last) {
    tuff_error error;
    resource *made;
    tuff_result result = import_buffer(device, buffer, desc, last, &made, &error);
    return (tuff_buffer){resource_finish(device, ID_BUFFER, desc ? desc->name : NULL, made, result, &error)};
}

static tuff_result reimport(tuff_device *device, resource *resource, const tuff_import_desc *last, tuff_error *error) {
    state_entry entry;
    TRY(shared_check_here(resource, error));
    TRY(describe_last_use(device, resource, last, &entry, error));
    TRY(device_lock_runs(device, error));
    tuff_result result = resource_set_state(device, resource, &entry, error);
    if (resource->resting) {
        atomic_set(&resource->needs_settling, true);
    }
    device_unlock_runs(device);
    return result;
}

tuff_result tuff_reimport(tuff_device *device, tuff_value value, const tuff_import_desc *last) {
    if (!device) {
        return TUFF_ERROR_ARGUMENT;
    }
    id_kind given = id_kind_of(value.id);
    tuff_error error;
    resource *found;
    tuff_result result = resource_acquire(
        device, value, given == ID_BUFFER || given == ID_DECLARED_BUFFER ? ID_BUFFER : ID_IMAGE, &found, &error);
    if (result == TUFF_OK) {
        result = value.part[0] || value.part[1]
                     ? FAIL(&error, TUFF_ERROR_ARGUMENT, "give the whole of %s \"%s\", not a part",
                            value_noun(&found->value), found->value.name)
                     : reimport(device, found, last, &error);
        object_release(device, &found->object);
    }
    if (result != TUFF_OK) {
        error_prefix(&error, "tuff_reimport: ");
        device_report(device, &error);
    }
    return result;
}
