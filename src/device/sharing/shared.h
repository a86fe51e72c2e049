/* Memory and semaphores that another device, API or process has too. graph/sharing.c passes them back and forth. */
#ifndef TUFF_DEVICE_SHARING_SHARED_H
#define TUFF_DEVICE_SHARING_SHARED_H

#include "device/resources/resource.h"

#include <tuff/sharing.h>

#define SHARED_MEMORY_HANDLE VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT

/* Which side has a shared value. A thread moves it into one of the two passing states to have it to itself. */
typedef enum shared_place {
    PLACE_HERE,
    PLACE_LEAVING,
    PLACE_AWAY,
    PLACE_ARRIVING
} shared_place;

/* The allocation of a shared image or buffer. It bypasses VMA, since both sides must agree on its size and its type. */
typedef struct shared_memory {
    VkDeviceMemory handle;
    tuff_exported_memory record; /* of an import, what it was given; otherwise what an export gives, except for `fd` */
    bool imported;
    atomic_word place;
} shared_memory;

typedef struct shared_semaphore {
    object object;
    VkSemaphore handle;
    char *name; /* never null */
    tuff_semaphore_type type;
    bool imported;
    atomic_word highest_value; /* of a timeline: that it was asked to signal or to wait for */
    atomic_word has_signal;    /* of a sync file: it holds a signal, which one wait or one export takes out */
} shared_semaphore;

/* Whether Tuff must keep its hands off a resource's contents. */
static inline bool resource_is_away(const resource *resource) {
    return resource->shared && atomic_get(&resource->shared->place) >= PLACE_AWAY;
}

/* Fails if it must. */
tuff_result shared_check_here(const resource *resource, tuff_error *error);

/* As allocate_buffer() and allocate_image(), for a resource that has `shared`: they export or import its memory. */
tuff_result shared_allocate_buffer(tuff_device *device, resource *buffer, const VkBufferCreateInfo *info,
                                   bool dedicated, tuff_error *error);
tuff_result shared_allocate_image(tuff_device *device, resource *image, const VkImageCreateInfo *info,
                                  tuff_error *error);
void shared_free(tuff_device *device, resource *resource);

/* Gives the resource of a handle with a new reference. It fails for a part, and for a value that is not shared. */
tuff_result shared_acquire_whole(tuff_device *device, tuff_value handle, resource **found, tuff_error *error);

/* An opaque descriptor means something only to the adapter and the driver that made it. The first fills in those of a
 * device, and the second fails unless they are these. */
void shared_write_origin(const tuff_device *device, uint8_t *device_uuid, uint8_t *driver_uuid);
tuff_result shared_check_origin(const tuff_device *device, const uint8_t *device_uuid, const uint8_t *driver_uuid,
                                tuff_error *error);

/* As device_check_call(), with plain words for the failures that only an export or an import has. */
tuff_result shared_check_call(tuff_device *device, VkResult result, const char *call, tuff_error *error);

/* Gives the semaphore of a handle with a new reference. */
tuff_result semaphore_acquire(tuff_device *device, tuff_semaphore handle, shared_semaphore **found, tuff_error *error);

/* Checks that a semaphore can be signalled now, or else waited for, and gives the value for that. `value` is the
 * user's. After the submit, semaphore_note_use() takes the value that this gave. */
tuff_result semaphore_prepare_use(const shared_semaphore *semaphore, bool signals, uint64_t *value, tuff_error *error);
void semaphore_note_use(shared_semaphore *semaphore, bool signals, uint64_t value);

#endif
