/* Working beside native Vulkan: handles, imports, releases and semaphores. To adopt a device, see tuff_adopt_desc.
 *
 *     tuff_image image = tuff_import_image(device, native, &desc, &(tuff_import_desc){.access = last_access});
 *     tuff_clear_image(graph, image, red);
 *     tuff_release(graph, image.value, TUFF_ACCESS_FRAGMENT_SAMPLED, TUFF_QUEUE_GRAPHICS);
 *     tuff_run(graph); // native work submitted from now on may sample it
 */
#ifndef TUFF_INTEROP_H
#define TUFF_INTEROP_H

#include <tuff/callback.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct tuff_native_device {
    VkInstance instance;
    VkPhysicalDevice adapter;
    VkDevice device;
    uint64_t reserved[4];
} tuff_native_device;

typedef struct tuff_native_queue {
    VkQueue queue;
    uint32_t family, index;
    VkQueueFlags flags;
    uint64_t reserved[2];
} tuff_native_queue;

/* Describes the last thing that native code did with a value. Submit that work before Tuff's. */
typedef struct tuff_import_desc {
    tuff_access access;   /* zero means that the contents are undefined */
    tuff_queue queue;     /* the queue that it ran on, whose family owns an image. Default: graphics */
    VkImageLayout layout; /* default: the layout of `access` */
    uint64_t reserved[4];
} tuff_import_desc;

typedef struct tuff_sync_desc {
    const VkSemaphoreSubmitInfo *wait_semaphores; /* the submit's work starts only after these */
    uint32_t wait_count;
    const VkSemaphoreSubmitInfo *signal_semaphores; /* these and the fence are signalled when all of it is done */
    uint32_t signal_count;
    VkFence fence;
    tuff_queue queue; /* the queue that waits and signals. Default: graphics */
    uint64_t reserved[4];
} tuff_sync_desc;

/* Each returns native handles, which the device still owns, or zeros for a bad argument. The handles of a value or a
 * sampler are valid until it is destroyed. A value's initial data is uploaded first. For declared values, see
 * tuff_get_pass_image(). */
TUFF_API tuff_native_device tuff_get_native_device(const tuff_device *device);
TUFF_API tuff_native_queue tuff_get_native_queue(tuff_device *device, tuff_queue queue);
TUFF_API tuff_native_buffer tuff_get_native_buffer(tuff_device *device, tuff_buffer buffer);
TUFF_API tuff_native_image tuff_get_native_image(tuff_device *device, tuff_image image);
TUFF_API VkSampler tuff_get_native_sampler(tuff_device *device, tuff_sampler sampler);

/* Describes up to `capacity` of the queues that the device has opened, and returns how many there are. */
TUFF_API uint32_t tuff_list_queues(tuff_device *device, tuff_native_queue *queues, uint32_t capacity);

/* Locking a queue keeps Tuff, on every thread, from submitting to it. The same thread must unlock it, and must not call
 * Tuff in between. Both fail if there is no such queue. Unlocking also fails if this thread has not locked it. */
TUFF_API tuff_result tuff_lock_queue(tuff_device *device, tuff_queue queue);
TUFF_API tuff_result tuff_unlock_queue(tuff_device *device, tuff_queue queue);

/* Each gives a native object a handle, which you destroy like that of a created value. On failure the handle is null.
 * The application still owns the object, which must outlast its uses. `desc` says how the object was made, including
 * its usage. `last` may be null. An imported buffer cannot be mapped, and it must have concurrent sharing if several
 * queue families use it. */
TUFF_API tuff_image tuff_import_image(tuff_device *device, VkImage image, const tuff_image_desc *desc,
                                      const tuff_import_desc *last);
TUFF_API tuff_buffer tuff_import_buffer(tuff_device *device, VkBuffer buffer, const tuff_buffer_desc *desc,
                                        const tuff_import_desc *last);

/* Tells Tuff that native code has used the whole of a created or imported value since Tuff's last submit with it. */
TUFF_API tuff_result tuff_reimport(tuff_device *device, tuff_value value, const tuff_import_desc *last);

/* Prepares a created or imported value for native work with `access` on `queue`, which defaults to graphics. It takes
 * effect when the graph runs or the value is submitted. Later passes assume that the native work has happened. */
TUFF_API void tuff_release(tuff_graph *graph, tuff_value value, tuff_access access, tuff_queue queue);

/* Makes a created or imported image ready for `access` now, and makes each later submit leave it that way. */
TUFF_API tuff_result tuff_set_resting_access(tuff_device *device, tuff_image image, tuff_access access);

/* Adds native semaphores and a fence to the graph's next submit, wait, get, map or run, even if that call has no work.
 * If that call fails, nothing is waited for or signalled. You may add several descriptions. They must name the same
 * queue, and only one may have a fence. */
TUFF_API void tuff_add_sync(tuff_graph *graph, const tuff_sync_desc *desc);

#ifdef __cplusplus
}
#endif

#endif
