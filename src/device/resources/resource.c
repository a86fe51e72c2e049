/* What every kind of resource has in common. */
#include "device/memory/allocation.h"
#include "device/resources/view.h"

static const char *const nouns[] = {[VALUE_IMAGE] = "image",
                                    [VALUE_BUFFER] = "buffer",
                                    [VALUE_QUERY] = "query",
                                    [VALUE_ACCEL] = "acceleration structure",
                                    [VALUE_ORDER] = "order"};
static const uint8_t value_kinds[ID_OBJECT_KINDS] = {
    [ID_IMAGE] = VALUE_IMAGE, [ID_BUFFER] = VALUE_BUFFER, [ID_QUERY] = VALUE_QUERY, [ID_ACCEL] = VALUE_ACCEL};

const char *value_noun(const value *value) {
    return nouns[value->kind];
}

tuff_result value_check_access(const value *value, tuff_access access, tuff_error *error) {
    if (access & ~ACCESS_PUBLIC) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "the access of %s \"%s\" has bits that are no TUFF_ACCESS_",
                    value_noun(value), value->name);
    }
    if (access && !(access & ~(value->kind == VALUE_IMAGE ? ACCESS_OF_NO_IMAGE : ACCESS_OF_IMAGES_ALONE))) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "%s \"%s\" cannot have the access \"%s\", which is for %s",
                    value_noun(value), value->name, access_table[lowest_bit(access)].name,
                    value->kind == VALUE_IMAGE ? "buffers" : "images");
    }
    return TUFF_OK;
}

void resource_destroy(tuff_device *device, object *object) {
    resource *dead = (resource *)object;
    views_destroy(device, dead);
    if (dead->image && !dead->borrowed) {
        device->vk.DestroyImage(device->handle, dead->image, NULL);
    }
    if (dead->buffer && !dead->borrowed) {
        device->vk.DestroyBuffer(device->handle, dead->buffer, NULL);
    }
    if (dead->query_pool) {
        device->vk.DestroyQueryPool(device->handle, dead->query_pool, NULL);
    }
    allocation_free(device, dead);
    object_release(device, dead->parent);
    ARRAY_RELEASE(&device->allocator, &dead->open_writes);
    memory_release(&device->allocator, dead->state.entries);
    memory_release(&device->allocator, dead->initial_data);
    memory_release(&device->allocator, dead->own_name);
}

tuff_result resource_init(tuff_device *device, resource *resource, value_kind kind, const char *name,
                          tuff_error *error) {
    resource->value = (value){.backing = resource,
                              .shape = &resource->shape,
                              .name = "unnamed",
                              .state = &resource->state,
                              .kind = (uint8_t)kind,
                              .stated = true};
    resource->concurrent = kind != VALUE_IMAGE;
    if (name) {
        resource->own_name = memory_duplicate_string(&device->allocator, name);
        if (!resource->own_name) {
            return FAIL_MEMORY(error);
        }
        resource->value.name = resource->own_name;
    }
    return TUFF_OK;
}

tuff_result resource_create(tuff_device *device, id_kind kind, const char *name, resource **made, tuff_error *error) {
    *made = object_create(device, kind, sizeof(resource), resource_destroy);
    return *made ? resource_init(device, *made, (value_kind)value_kinds[kind], name, error) : FAIL_MEMORY(error);
}

resource *resource_create_order(tuff_device *device, const char *name) {
    tuff_error error;
    resource *order;
    if (resource_create(device, ID_BUFFER, name, &order, &error) != TUFF_OK) {
        object_release(device, (object *)order);
        return NULL;
    }
    order->value.kind = VALUE_ORDER;
    order->value.size = 1;
    order->assume_written = true;
    return order;
}

tuff_result resource_begin(tuff_device *device, id_kind kind, const void *desc, const char *name, resource **made,
                           tuff_error *error) {
    *made = NULL;
    if (!device || !desc) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "the description is null");
    }
    TRY(device_check_alive(device, error));
    device_collect(device);
    return resource_create(device, kind, name, made, error);
}

tuff_value resource_finish(tuff_device *device, id_kind kind, const char *name, resource *made, tuff_result result,
                           tuff_error *error) {
    // Scripts note the queues of what they hold, but native code may be using an import on any.
    if (made && !made->borrowed) {
        object_track(&made->object);
    }
    if (made && result == TUFF_OK) {
        return (tuff_value){.id = made->object.uid};
    }
    if (device) {
        error_prefix(error, "%s \"%.200s\": ", nouns[value_kinds[kind]], name ? name : "unnamed");
        device_report(device, error);
        object_release(device, (object *)made);
        device_collect(device);
    }
    return FAILED_VALUE;
}

tuff_result resource_keep_data(tuff_device *device, resource *resource, const void *data, size_t size,
                               tuff_error *error) {
    resource->initial_data = memory_duplicate(&device->allocator, data, size);
    if (!resource->initial_data) {
        return FAIL_MEMORY(error);
    }
    resource->initial_size = size;
    atomic_set(&resource->needs_settling, true);
    return TUFF_OK;
}

tuff_result resource_set_state(tuff_device *device, resource *resource, const state_entry *entry, tuff_error *error) {
    resource_state *state = &resource->state;
    if (!state->capacity &&
        !array_grow(&device->allocator, (void *)&state->entries, &state->capacity, 1, sizeof *entry)) {
        return FAIL_MEMORY(error);
    }
    state->entries[0] = *entry;
    state->entries[0].begin = 0;
    state->count = 1;
    resource->rest = (rest_state){0};
    return TUFF_OK;
}

tuff_result resource_acquire(tuff_device *device, tuff_value handle, id_kind kind, resource **found,
                             tuff_error *error) {
    *found = object_acquire(device, handle.id, kind);
    if (!*found) {
        fail_handle(error, handle.id, kind);
        return TUFF_ERROR_HANDLE;
    }
    return TUFF_OK;
}
