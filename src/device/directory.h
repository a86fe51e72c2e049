/* The addresses of a pool's slots as one flat array, for the look-up that every bind makes. Slots never move, so a
 * directory never changes and needs no lock. When its pool has outgrown it, it merely misses the newer slots. */
#ifndef TUFF_DEVICE_DIRECTORY_H
#define TUFF_DEVICE_DIRECTORY_H

#include "device/object.h"

/* Every entry is some slot, so the caller need only compare the id. */
typedef struct directory {
    object *const *slots;
    uint32_t mask;
    uint32_t count; /* of the slots that it has */
} directory;

static ALWAYS_INLINE object *directory_slot(const directory *directory, uint64_t id) {
    return directory->slots[(uint32_t)id & directory->mask];
}

/* One that finds nothing. */
directory directory_empty(void);

/* Replaces a directory if its pool has grown past it. With no memory for that, it stays as it is. Any thread. */
void directory_update(directory *directory, tuff_device *device, id_kind kind);

/* Frees all that were made for a pool. */
void directories_release(object_pool *pool, const tuff_allocator *allocator);

#endif
