#include "device/bindless/members.h"

#include "device/printing/printer.h"

/* The caller has the device's lock. */
static object *take_slot(tuff_device *device, object_pool *pool, size_t size) {
    object *slot = pool->free;
    if (slot) {
        pool->free = slot->next;
        return slot;
    }
    uint32_t index = pool_count(&pool->slots);
    if (!index) {
        pool->slot_size = size;
    }
    assert(pool->slot_size == size);
    slot = pool_next(&pool->slots, &device->allocator, size);
    if (slot) {
        slot->uid = index;
        pool_set_count(&pool->slots, index + 1);
    }
    return slot;
}

void *object_create(tuff_device *device, id_kind kind, size_t size, object_destructor *destroy) {
    mutex_lock(&device->lock);
    object *made = take_slot(device, &device->pools[kind], size);
    mutex_unlock(&device->lock);
    if (!made) {
        return NULL;
    }
    memset(made + 1, 0, size - sizeof *made);
    made->uid = id_make(device_new_stamp(device), kind, id_index(made->uid));
    made->destroy = destroy;
    made->recycle = NULL;
    object_revive(made);
    return made;
}

void object_revive(object *object) {
    atomic_set(&object->holder, 0);
    atomic_set(&object->queues, OBJECT_UNTRACKED);
    atomic_set(&object->references, 1);
    atomic_set(&object->id, object->uid);
}

static object *find_slot(tuff_device *device, uint64_t id, id_kind kind) {
    return id && id_kind_of(id) == kind ? object_slot(&device->pools[kind], id) : NULL;
}

void *object_acquire(tuff_device *device, uint64_t id, id_kind kind) {
    object *found = find_slot(device, id, kind);
    return found && atomic_get(&found->id) == id && object_try_retain(device, found, id) ? found : NULL;
}

void object_release(tuff_device *device, object *object) {
    if (!object || device->closing || atomic_add(&object->references, -1)) {
        return;
    }
    atomic_set(&object->id, 0);
    object_retire(device, object);
}

void object_destroy_now(tuff_device *device, object *object) {
    atomic_set(&object->id, 0);
    object->destroy(device, object);
    object->destroy = NULL;
    object_pool *pool = &device->pools[id_kind_of(object->uid)];
    mutex_lock(&device->lock);
    object->next = pool->free;
    pool->free = object;
    mutex_unlock(&device->lock);
}

void object_end_handle(tuff_device *device, uint64_t id, id_kind kind) {
    if (!device || !id || id_is_empty(id) || device->closing) {
        return;
    }
    object *found = find_slot(device, id, kind);
    if (!found || !atomic_replace(&found->id, id, 0)) {
        tuff_error error;
        fail_handle(&error, id, kind);
        error_prefix(&error, "cannot destroy: ");
        device_report(device, &error);
        return;
    }
    if (!members_end(device, found)) {
        object_release(device, found);
    }
    device_collect(device);
}

tuff_result fail_handle(tuff_error *error, uint64_t id, id_kind expected) {
    static const char *const nouns[1 << ID_KIND_BITS] = {
        [ID_NONE] = "value",
        [ID_IMAGE] = "image",
        [ID_BUFFER] = "buffer",
        [ID_QUERY] = "query",
        [ID_ACCEL] = "acceleration structure",
        [ID_SAMPLER] = "sampler",
        [ID_PROGRAM] = "program",
        [ID_PROGRAM_BUILD] = "program",
        [ID_SWAPCHAIN] = "swapchain",
        [ID_SEMAPHORE] = "semaphore",
        [ID_DECLARED_IMAGE] = "declared image",
        [ID_DECLARED_BUFFER] = "declared buffer",
        [ID_NUMBER] = "number",
    };
    const char *wanted = nouns[expected], *given = nouns[id_kind_of(id)];
    if (!id) {
        return FAIL(error, TUFF_ERROR_HANDLE,
                    "the %s handle is null; if its creation failed, an earlier error says why", wanted);
    }
    if (id_is_empty(id) && (expected == ID_NONE || id_kind_of(id) == expected)) {
        return FAIL(error, TUFF_ERROR_RANGE, "the %s is empty: it is a part with no %s", given,
                    id == EMPTY_BUFFER ? "bytes" : "mips or no layers");
    }
    if (!given || id_kind_of(id) == ID_NONE) {
        return FAIL(error, TUFF_ERROR_HANDLE, "the %s handle is not one that Tuff made", wanted);
    }
    if (expected != ID_NONE && id_kind_of(id) != expected) {
        bool created = (expected == ID_IMAGE || expected == ID_BUFFER) && id_kind_of(id) >= ID_OBJECT_KINDS;
        return FAIL(error, TUFF_ERROR_HANDLE, "the handle is of the kind \"%s\", where the kind \"%s%s\" is needed",
                    given, created ? "created or imported " : "", wanted);
    }
    return FAIL(error, TUFF_ERROR_HANDLE, "the %s handle is stale: %s", given,
                id_kind_of(id) >= ID_OBJECT_KINDS ? "its graph has ended, or it is from another graph"
                                                  : "it was destroyed, or it is from another device");
}

void device_destroy_objects(tuff_device *device) {
    // Each kind goes before the kinds that it holds references to, since references no longer count.
    static const id_kind order[ID_OBJECT_KINDS] = {ID_SWAPCHAIN, ID_PROGRAM,   ID_PROGRAM_BUILD, ID_ACCEL,
                                                   ID_QUERY,     ID_SAMPLER,   ID_IMAGE,         ID_BUFFER,
                                                   ID_HEAP_SLOT, ID_HEAP_HOLD, ID_SEMAPHORE,     ID_NONE};
    if (device->closing) {
        return;
    }
    device_drain(device);
    printer_close(device);
    device->closing = true;
    for (size_t i = 0; i < COUNT_OF(order); i++) {
        const object_pool *pool = &device->pools[order[i]];
        for (uint32_t index = 0; index < pool_count(&pool->slots); index++) {
            object *slot = pool_at(&pool->slots, index, pool->slot_size);
            if (slot->destroy) {
                object_destroy_now(device, slot);
            }
        }
    }
}
