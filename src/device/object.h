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
    atomic_word queues;     /* a bit for each queue that has used it, and OBJECT_UNTRACKED */
    uint64_t retired_at;    /* the position that the GPU must pass before it is destroyed */
    object *next;
    object_destructor *destroy; /* frees what it owns, even if half made; called with no lock of the device's held */
    bool (*recycle)(tuff_device *device, object *object); /* optional: takes it in place of `destroy`, or gives false */
};

/* Any queue may have used the object. Every object starts so, until its owner calls object_track(). */
#define OBJECT_UNTRACKED (1ull << TUFF_MAX_QUEUES)
#define EVERY_QUEUE UINT32_MAX

/* Objects in the order of their release, linked by `next`. */
typedef struct object_list {
    object *first, *last;
} object_list;

typedef struct object_pool {
    pool slots;
    size_t slot_size; /* set before the first slot is counted */
    object *free;
    struct directory_block *directories; /* see device/directory.h */
} object_pool;

/* Returns an object with one reference and a valid id, zeroed past its header, or null. All objects of one kind have
 * one `size`. */
void *object_create(tuff_device *device, id_kind kind, size_t size, object_destructor *destroy);

/* Returns the object with a new reference, or null if `id` is not a live one of that kind. */
void *object_acquire(tuff_device *device, uint64_t id, id_kind kind);

static inline void object_retain(object *object) {
    atomic_add(&object->references, 1);
}

/* Notes that work on these queues, as bits, has used an object. Whoever submits such work calls it before letting go of
 * the reference. The note is for good, so all but the first cost one load. */
static inline void object_note_queues(object *object, uint32_t queues) {
    for (uint64_t old; UNLIKELY(queues & ~(old = atomic_get(&object->queues)));) {
        atomic_replace(&object->queues, old, old | queues);
    }
}

/* Promises that every use of the object is noted, so that its destruction need not wait for the other queues. */
static inline void object_track(object *object) {
    for (uint64_t old; (old = atomic_get(&object->queues)) & OBJECT_UNTRACKED;) {
        atomic_replace(&object->queues, old, old & ~OBJECT_UNTRACKED);
    }
}

/* After the last reference, the object is destroyed once the queues that used it have done what was submitted to them
 * so far. Takes null. The last release only lists it, with object_retire(): device_collect() destroys it. */
void object_release(tuff_device *device, object *object);
void object_retire(tuff_device *device, object *object);

/* Takes a reference on the object in a slot if that still has this id, and returns whether it did. */
static ALWAYS_INLINE bool object_try_retain(tuff_device *device, object *slot, uint64_t id) {
    uint64_t references;
    do {
        references = atomic_get(&slot->references);
        if (UNLIKELY(!references)) {
            return false;
        }
    } while (UNLIKELY(!atomic_replace(&slot->references, references, references + 1)));
    // The slot may have passed to another object since the caller read its id.
    if (UNLIKELY(atomic_get(&slot->id) != id)) {
        object_release(device, slot);
        return false;
    }
    return true;
}

/* The same, for an object that no queues have used but these, and those that were noted. */
static inline void object_release_from(tuff_device *device, object *object, uint32_t queues) {
    object_note_queues(object, queues);
    object_track(object);
    object_release(device, object);
}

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
