/* Handles, reference counts and deferred destruction, for every kind of object on a device.
 *
 * The memory of an object is reused only for another of its kind, and is freed with the device. So any thread may look
 * at the header of any slot at any time, and a stale id is merely one that does not match. */
#ifndef TUFF_DEVICE_OBJECT_H
#define TUFF_DEVICE_OBJECT_H

#include "base/error.h"
#include "base/pool.h"

typedef struct object object;
typedef void object_destructor(tuff_device *device, object *object);

/* The first member of every object. */
struct object {
    atomic_word id;         /* 0 once the handle has ended */
    atomic_word references; /* the handle's, and one for each script that uses it */
    atomic_word holder;     /* the stamp of the script that last took a reference: spares that script a look-up */
    uint64_t uid;           /* the id that it was made with, for cache keys */
    uint64_t retired_at;    /* the position that the GPU must pass before it is destroyed */
    object *next;
    object_destructor *destroy; /* frees what it owns, even if half made; called with no lock of the device's held */
    bool (*recycle)(tuff_device *device, object *object); /* optional: takes it in place of `destroy`, or gives false */
};

typedef struct object_pool {
    pool slots;
    size_t slot_size; /* set before the first slot is counted */
    object *free;
} object_pool;

/* Returns an object with one reference and a valid id, zeroed past its header, or null. All objects of one kind have
 * one `size`. */
void *object_create(tuff_device *device, id_kind kind, size_t size, object_destructor *destroy);

/* Returns the object with a new reference, or null if `id` is not a live one of that kind. */
void *object_acquire(tuff_device *device, uint64_t id, id_kind kind);

static inline void object_retain(object *object) {
    atomic_add(&object->references, 1);
}

/* After the last reference, the object is destroyed once all work submitted so far is done. Takes null. The last
 * release only queues it: device_collect() destroys it. */
void object_release(tuff_device *device, object *object);

/* For a recycled object, which has no reference and no work: each gives it one and its id back, or destroys it. */
void object_revive(object *object);
void object_destroy_now(tuff_device *device, object *object);

/* Ends a handle, drops its reference and collects. A stale id is reported as an error; 0 is ignored. */
void object_end_handle(tuff_device *device, uint64_t id, id_kind kind);

/* Fills in TUFF_ERROR_HANDLE, saying whether `id` is null, of another kind, or stale or foreign, and returns that. */
tuff_result fail_handle(tuff_error *error, uint64_t id, id_kind expected);

/* Returns the slot of an id, with no reference and no check of its stamp, or null. */
static inline object *object_slot(const object_pool *pool, uint64_t id) {
    return id_index(id) < pool_count(&pool->slots) ? pool_at(&pool->slots, id_index(id), pool->slot_size) : NULL;
}

#endif
