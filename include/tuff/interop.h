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

/* The last thing that native code did with a value. Submit that work before Tuff's. */
typedef struct tuff_import_desc {
    tuff_access access;   /* none: the contents are undefined */
    tuff_queue queue;     /* that it ran on, and whose family owns an image. Default: graphics */
    VkImageLayout layout; /* default: that of `access` */
    uint64_t reserved[4];
} tuff_import_desc;

typedef struct tuff_sync_desc {
    const VkSemaphoreSubmitInfo *wait_semaphores; /* none of the submit's work starts before these */
    uint32_t wait_count;
    const VkSemaphoreSubmitInfo *signal_semaphores; /* signalled, as is the fence, when all of its work is done */
    uint32_t signal_count;
    VkFence fence;
    tuff_queue queue; /* that waits and signals. Default: graphics */
    uint64_t reserved[4];
} tuff_sync_desc;

/* Each returns handles that stay the device's, or zeros for a bad argument. Those of a value or sampler last until it
 * is destroyed. A value's initial data is uploaded first. For declared values, see tuff_get_pass_image(). */
TUFF_API tuff_native_device tuff_get_native_device(const tuff_device *device);
TUFF_API tuff_native_queue tuff_get_native_queue(tuff_device *device, tuff_queue queue);
TUFF_API tuff_native_buffer tuff_get_native_buffer(tuff_device *device, tuff_buffer buffer);
TUFF_API tuff_native_image tuff_get_native_image(tuff_device *device, tuff_image image);
TUFF_API VkSampler tuff_get_native_sampler(tuff_device *device, tuff_sampler sampler);

/* Describes up to `capacity` of the queues that the device has opened, and returns how many there are. */
TUFF_API uint32_t tuff_list_queues(tuff_device *device, tuff_native_queue *queues, uint32_t capacity);

/* Keeps Tuff, on every thread, from submitting to a queue until the same thread unlocks it. Do not call Tuff in
 * between. Each fails for a queue that is not there, and unlocking for one that this thread has not locked. */
TUFF_API tuff_result tuff_lock_queue(tuff_device *device, tuff_queue queue);
TUFF_API tuff_result tuff_unlock_queue(tuff_device *device, tuff_queue queue);

/* Each gives a native object a handle, which is destroyed like a created one. The object stays the application's, and
 * must outlast its uses. `desc` says how it was made, with its usage. `last` may be null. A buffer cannot be mapped,
 * and must be concurrent if several queue families are to use it. On failure the handle is null. */
TUFF_API tuff_image tuff_import_image(tuff_device *device, VkImage image, const tuff_image_desc *desc,
                                      const tuff_import_desc *last);
TUFF_API tuff_buffer tuff_import_buffer(tuff_device *device, VkBuffer buffer, const tuff_buffer_desc *desc,
                                        const tuff_import_desc *last);

/* Tells Tuff that native code has used the whole of a created or imported value since Tuff's last submit with it. */
TUFF_API tuff_result tuff_reimport(tuff_device *device, tuff_value value, const tuff_import_desc *last);

/* Makes a created or imported value ready for native work with `access` on `queue` (default: graphics), once the
 * graph has run or the value was submitted. Later passes take that work to have happened. */
TUFF_API void tuff_release(tuff_graph *graph, tuff_value value, tuff_access access, tuff_queue queue);

/* Sets the access that each later submit leaves a created or imported image ready for, and readies it now. */
TUFF_API tuff_result tuff_set_resting_access(tuff_device *device, tuff_image image, tuff_access access);

/* Adds native semaphores and a fence to the graph's next submit, wait, get, map or run, even if that has no work. If
 * it fails, none is waited for or signalled. Calls add up; they must agree in queue, and only one may have a fence. */
TUFF_API void tuff_add_sync(tuff_graph *graph, const tuff_sync_desc *desc);

#ifdef __cplusplus
}
#endif

#endif
