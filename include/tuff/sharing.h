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
 * The caller always closes a file descriptor. Each export makes a new one, and an import makes its own copy.
 */
#ifndef TUFF_SHARING_H
#define TUFF_SHARING_H

#include <tuff/resource.h>

#ifdef __cplusplus
extern "C" {
#endif

#define TUFF_MAX_HANDOVER_VALUES 64

/* A semaphore is null when `id` is zero. To leave out an optional one, pass all zeros. The null handle that a failed
 * call returned is different: passing it is an error. */
typedef struct tuff_semaphore {
    uint64_t id;
    uint64_t failed; /* private */
} tuff_semaphore;

typedef enum tuff_semaphore_type {
    TUFF_SEMAPHORE_BINARY = 0,   /* an opaque descriptor, exported once. Signals and waits alternate */
    TUFF_SEMAPHORE_TIMELINE = 1, /* an opaque descriptor, exported once */
    /* A sync file for one signal, which any driver can import. Export it after each release. */
    TUFF_SEMAPHORE_SYNC_FD = 2,
    TUFF_SEMAPHORE_TYPE_MAX_ENUM = 0x7FFFFFFF
} tuff_semaphore_type;

/* Holds an opaque file descriptor of memory, and says how the image or buffer at its byte 0 was made. It contains no
 * pointer, so you can send it to another process together with the descriptor. For memory that Tuff did not export,
 * fill it in yourself. */
typedef struct tuff_exported_memory {
    int fd;
    uint32_t memory_type; /* its index in VkPhysicalDeviceMemoryProperties */
    uint64_t allocation_size;
    uint8_t device_uuid[VK_UUID_SIZE], driver_uuid[VK_UUID_SIZE];
    bool dedicated; /* it was allocated with VkMemoryDedicatedAllocateInfo */

    bool concurrent; /* this field and the next three describe an image, which has optimal tiling */
    VkImageCreateFlags image_flags;
    VkFormat view_formats[4];
    tuff_image_info image;

    uint64_t buffer_size; /* this field and the next describe a buffer */
    VkBufferUsageFlags buffer_usage;
    uint64_t reserved[8];
} tuff_exported_memory;

typedef struct tuff_exported_semaphore {
    int fd; /* for a sync file, -1 means that the work is already done */
    tuff_semaphore_type type;
    uint8_t device_uuid[VK_UUID_SIZE], driver_uuid[VK_UUID_SIZE]; /* a sync file needs neither */
    uint64_t reserved[4];
} tuff_exported_semaphore;

/* A group of shared values that are handed to the other side, or taken from it. */
typedef struct tuff_handover_desc {
    const tuff_value *values; /* whole images and buffers, at most TUFF_MAX_HANDOVER_VALUES */
    uint32_t value_count;
    VkImageLayout layout;     /* the images' layout at the handover. Default: VK_IMAGE_LAYOUT_GENERAL */
    tuff_semaphore semaphore; /* optional: a release signals it, and an acquire waits for it */
    uint64_t timeline_value;  /* default: 1 more than the highest value of this handle's releases and acquires */
    bool discard; /* for an acquire: the contents do not matter, so the other side need not have released them */
    uint64_t reserved[4];
} tuff_handover_desc;

/* Like tuff_create_image() and tuff_create_buffer(), but the value gets its own allocation, which can be exported. They
 * need TUFF_FEATURE_SHARED_MEMORY. A shared buffer cannot be mapped. */
TUFF_API tuff_image tuff_create_shared_image(tuff_device *device, const tuff_image_desc *desc);
TUFF_API tuff_buffer tuff_create_shared_buffer(tuff_device *device, const tuff_buffer_desc *desc);

/* Fills `memory` for a value that one of the two functions above has made. On failure, `memory->fd` is -1. */
TUFF_API tuff_result tuff_export_memory(tuff_device *device, tuff_value value, tuff_exported_memory *memory);

/* Each makes a value in memory that was exported on the same adapter and driver, or returns a null handle. Destroy it
 * like a created value. It may outlast the exporter's value. It belongs to the other side until you call
 * tuff_acquire_shared(). `name` may be null. */
TUFF_API tuff_image tuff_import_shared_image(tuff_device *device, const tuff_exported_memory *memory, const char *name);
TUFF_API tuff_buffer tuff_import_shared_buffer(tuff_device *device, const tuff_exported_memory *memory,
                                               const char *name);

/* Returns whether the device can export and import semaphores of this type. */
TUFF_API bool tuff_supports_shared_semaphore(tuff_device *device, tuff_semaphore_type type);

/* Each makes a semaphore that the caller owns, or returns a null handle. A created one starts unsignalled, or at 0 if
 * it is a timeline. */
TUFF_API tuff_semaphore tuff_create_shared_semaphore(tuff_device *device, tuff_semaphore_type type, const char *name);
TUFF_API tuff_semaphore tuff_import_shared_semaphore(tuff_device *device, const tuff_exported_semaphore *semaphore,
                                                     const char *name);

/* Fills `exported` for a semaphore that tuff_create_shared_semaphore() has made. On failure its `fd` is -1. */
TUFF_API tuff_result tuff_export_semaphore(tuff_device *device, tuff_semaphore semaphore,
                                           tuff_exported_semaphore *exported);

/* The handle becomes invalid at once. The semaphore is freed when the work that was submitted so far is done. */
TUFF_API void tuff_destroy_semaphore(tuff_device *device, tuff_semaphore semaphore);

/* Returns the native handle, which is valid until the semaphore is destroyed, or a null one for a bad argument. */
TUFF_API VkSemaphore tuff_get_native_semaphore(tuff_device *device, tuff_semaphore semaphore);

/* Submits the graph's passes that read or write the values, hands the values to the other side, and signals the
 * semaphore. Without a semaphore, it waits until all of that is done. It is an error to use one of the values before
 * you acquire it again. */
TUFF_API tuff_result tuff_release_shared(tuff_graph *graph, const tuff_handover_desc *desc);

/* Takes values from the other side, for the work that is submitted from now on. The GPU waits for the semaphore, and
 * the host does not. With no semaphore, the other side's work must be done already. */
TUFF_API tuff_result tuff_acquire_shared(tuff_device *device, const tuff_handover_desc *desc);

#ifdef __cplusplus
}
#endif

#endif
