#include "registry.h"

#include "lock.h"

#include <stdlib.h>

enum {
    FIRST_BUCKETS = 64
};

/* Chains through the objects themselves, from a static array at first, so that adding cannot fail. */
static vez_lock lock = LOCK_INITIALIZER;
static vez_object *first_buckets[FIRST_BUCKETS];
static vez_object **buckets = first_buckets;
static size_t bucket_count = FIRST_BUCKETS, object_count;

void *object_create(object_kind kind, size_t size, void *owner, void (*release)(vez_object *object)) {
    vez_object *made = calloc(1, size);
    if (made) {
        *made = (vez_object){.kind = kind, .owner = owner, .release = release};
    }
    return made;
}

void object_destroy(void *object) {
    vez_object *dead = object;
    if (dead && dead->release) {
        dead->release(dead);
    }
    free(dead);
}

static vez_object **bucket_of(uint64_t handle) {
    return &buckets[(handle * 0x9E3779B97F4A7C15ull >> 32) & (bucket_count - 1)];
}

static void link_object(vez_object *object) {
    object->next = *bucket_of(object->handle);
    *bucket_of(object->handle) = object;
}

/* `empty` has only nulls, and the old buckets are left so. */
static void move_to(vez_object **empty, size_t count) {
    vez_object **old = buckets;
    size_t old_count = bucket_count;
    buckets = empty;
    bucket_count = count;
    for (size_t i = 0; i < old_count; i++) {
        while (old[i]) {
            vez_object *object = old[i];
            old[i] = object->next;
            link_object(object);
        }
    }
    if (old != first_buckets) {
        free((void *)old);
    }
}

void registry_add(void *object, uint64_t handle) {
    lock_write(&lock);
    ((vez_object *)object)->handle = handle;
    link_object(object);
    vez_object **more = ++object_count > bucket_count ? (vez_object **)calloc(2 * bucket_count, sizeof *more) : NULL;
    if (more) {
        move_to(more, 2 * bucket_count);
    }
    unlock_write(&lock);
}

static vez_object **find_link(object_kind kind, uint64_t handle, const void *owner) {
    vez_object **link = bucket_of(handle);
    while (*link && ((*link)->handle != handle || (*link)->kind != kind || (owner && (*link)->owner != owner))) {
        link = &(*link)->next;
    }
    return link;
}

void *registry_find(object_kind kind, uint64_t handle, const void *owner) {
    lock_read(&lock);
    vez_object *found = *find_link(kind, handle, owner);
    unlock_read(&lock);
    return found;
}

void *registry_take(object_kind kind, uint64_t handle, const void *owner) {
    lock_write(&lock);
    vez_object **link = find_link(kind, handle, owner), *found = *link;
    if (found) {
        *link = found->next;
        object_count--;
    }
    // A library that is unloaded after its last instance leaves nothing behind.
    if (!object_count && buckets != first_buckets) {
        move_to(first_buckets, FIRST_BUCKETS);
    }
    unlock_write(&lock);
    return found;
}

void registry_sweep(const void *owner) {
    vez_object *by_kind[KIND_COUNT] = {0};
    lock_write(&lock);
    for (size_t i = 0; i < bucket_count; i++) {
        for (vez_object **link = &buckets[i], *object; (object = *link) != NULL;) {
            if (object->owner == owner) {
                *link = object->next;
                object->next = by_kind[object->kind];
                by_kind[object->kind] = object;
                object_count--;
            } else {
                link = &object->next;
            }
        }
    }
    unlock_write(&lock);
    for (size_t kind = 0; kind < KIND_COUNT; kind++) {
        for (vez_object *object = by_kind[kind], *next; object; object = next) {
            next = object->next;
            object_destroy(object);
        }
    }
}
