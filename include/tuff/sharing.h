/* Sharing images, buffers and semaphores with another device, API or process, as file descriptors.
 *
 *     tuff_image image = tuff_create_shared_image(device, &desc);
 *     tuff_exported_memory memory;
 *     tuff_export_memory(device, image.value, &memory);
 *     tuff_image same = tuff_import_shared_image(other_device, &memory, "frame");
 *     close(memory.fd);
 *
 *     tuff_clear_image(graph, image, red);
 *     tuff_release_shared(graph, &(tuff_handover_desc){.values = &image.value, .value_count = 1});
 *     tuff_acquire_shared(other_device, &(tuff_handover_desc){.values = &same.value, .value_count = 1});
 *
 * A file descriptor is always the caller's to close. Each export makes a new one, and an import works on a copy.
 */
#ifndef TUFF_SHARING_H
#define TUFF_SHARING_H

#include <tuff/resource.h>

#ifdef __cplusplus
extern "C" {
#endif

#define TUFF_MAX_HANDOVER_VALUES 64

/* It is null when `id` is zero. All zeros leaves it out, but the null handle of a call that failed is an error. */
typedef struct tuff_semaphore {
    uint64_t id;
    uint64_t failed; /* private */
} tuff_semaphore;

typedef enum tuff_semaphore_type {
    TUFF_SEMAPHORE_BINARY = 0,   /* an opaque descriptor, exported once. Signals and waits take turns */
    TUFF_SEMAPHORE_TIMELINE = 1, /* an opaque descriptor, exported once */
    TUFF_SEMAPHORE_SYNC_FD = 2,  /* a sync file for one signal: export it after each release. Any driver can take it */
    TUFF_SEMAPHORE_TYPE_MAX_ENUM = 0x7FFFFFFF
} tuff_semaphore_type;

/* An opaque file descriptor of memory, and how the image or buffer at its byte 0 was made. It holds no pointer, so it
 * can be sent to another process beside the descriptor. For memory that Tuff did not export, fill it in yourself. */
typedef struct tuff_exported_memory {
    int fd;
    uint32_t memory_type; /* its index in VkPhysicalDeviceMemoryProperties */
    uint64_t allocation_size;
    uint8_t device_uuid[VK_UUID_SIZE], driver_uuid[VK_UUID_SIZE];
    bool dedicated; /* it was allocated with VkMemoryDedicatedAllocateInfo */

    bool concurrent; /* this, and the next three, are of an image with optimal tiling */
    VkImageCreateFlags image_flags;
    VkFormat view_formats[4];
    tuff_image_info image;

    uint64_t buffer_size; /* this, and the next, are of a buffer */
    VkBufferUsageFlags buffer_usage;
    uint64_t reserved[8];
} tuff_exported_memory;

typedef struct tuff_exported_semaphore {
    int fd; /* of a sync file, -1 means that the work is done already */
    tuff_semaphore_type type;
    uint8_t device_uuid[VK_UUID_SIZE], driver_uuid[VK_UUID_SIZE]; /* a sync file needs neither */
    uint64_t reserved[4];
} tuff_exported_semaphore;

/* Shared values that pass to the other side together, or come from it. */
typedef struct tuff_handover_desc {
    const tuff_value *values; /* whole images and buffers, at most TUFF_MAX_HANDOVER_VALUES */
    uint32_t value_count;
    VkImageLayout layout;     /* of the images as they pass. Default: VK_IMAGE_LAYOUT_GENERAL */
    tuff_semaphore semaphore; /* optional: a release signals it, and an acquire waits for it */
    uint64_t timeline_value;  /* default: one more than the highest that this handle was given for either */
    bool discard;             /* of an acquire: the contents do not matter, so the other side need not have released */
    uint64_t reserved[4];
} tuff_handover_desc;

/* As tuff_create_image() and tuff_create_buffer(), in an allocation of its own that can be exported. They need
 * TUFF_FEATURE_SHARED_MEMORY. A shared buffer cannot be mapped. */
TUFF_API tuff_image tuff_create_shared_image(tuff_device *device, const tuff_image_desc *desc);
TUFF_API tuff_buffer tuff_create_shared_buffer(tuff_device *device, const tuff_buffer_desc *desc);

/* Fills `memory` for a value that one of those two has made. On failure its `fd` is -1. */
TUFF_API tuff_result tuff_export_memory(tuff_device *device, tuff_value value, tuff_exported_memory *memory);

/* Each makes a value on exported memory of the same adapter and driver, or returns a null handle. It is destroyed like
 * a created one, and may outlast the exporter's. The other side has it until tuff_acquire_shared(). `name` may be null.
 */
TUFF_API tuff_image tuff_import_shared_image(tuff_device *device, const tuff_exported_memory *memory, const char *name);
TUFF_API tuff_buffer tuff_import_shared_buffer(tuff_device *device, const tuff_exported_memory *memory,
                                               const char *name);

/* Returns whether the device can export and import semaphores of this type. */
TUFF_API bool tuff_supports_shared_semaphore(tuff_device *device, tuff_semaphore_type type);

/* Each makes a semaphore that the caller owns, or returns a null handle. A new one is unsignalled, or at 0. */
TUFF_API tuff_semaphore tuff_create_shared_semaphore(tuff_device *device, tuff_semaphore_type type, const char *name);
TUFF_API tuff_semaphore tuff_import_shared_semaphore(tuff_device *device, const tuff_exported_semaphore *semaphore,
                                                     const char *name);

/* Fills `exported` for a semaphore that tuff_create_shared_semaphore() has made. On failure its `fd` is -1. */
TUFF_API tuff_result tuff_export_semaphore(tuff_device *device, tuff_semaphore semaphore,
                                           tuff_exported_semaphore *exported);

/* Ends the handle at once. The semaphore goes when the work that was submitted so far is done. */
TUFF_API void tuff_destroy_semaphore(tuff_device *device, tuff_semaphore semaphore);

/* Returns a handle that lasts until the semaphore is destroyed, or a null one for a bad argument. */
TUFF_API VkSemaphore tuff_get_native_semaphore(tuff_device *device, tuff_semaphore semaphore);

/* Submits the graph's passes that read or write the values, gives the values to the other side, and signals the
 * semaphore. With no semaphore it waits until that is done. Using one of them before its next acquire is an error. */
TUFF_API tuff_result tuff_release_shared(tuff_graph *graph, const tuff_handover_desc *desc);

/* Takes values from the other side, for the work that is submitted from now on. The GPU waits for the semaphore, and
 * the host does not. With no semaphore, the other side's work must be done already. */
TUFF_API tuff_result tuff_acquire_shared(tuff_device *device, const tuff_handover_desc *desc);

#ifdef __cplusplus
}
#endif

#endif
