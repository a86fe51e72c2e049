/* Handles, results and the conventions of the whole API.
 *
 *     tuff_image image = tuff_create_image(device, &desc);
 *     if (!image.value.id) {
 *         tuff_error error;
 *         tuff_get_last_error(device, &error);
 *         puts(error.message);
 *     }
 *
 * These rules hold unless a function says otherwise:
 * - Zero is the default of every field. Start each struct from zeros. Never name a field whose name starts with
 *   `reserved`, because later versions put new fields there.
 * - Sometimes zero is also a useful value, such as a count of no draws. Such a struct has a `real_zero` field. Set it
 *   to make zero mean zero, and not the default.
 * - Inputs are copied during the call. Tuff keeps none of your pointers, except hooks and their `user` pointers.
 * - Tuff owns what a function returns. Whatever the caller owns has a tuff_destroy_ or a tuff_free_ function.
 * - A function that fails returns the error's code. If it does not return a tuff_result, it returns a null handle,
 *   false or zeros.
 * - A function that takes a `tuff_device` may be called from any thread. When it fails it calls the log hook, and
 *   leaves the details for tuff_get_last_error().
 * - A graph or a pass may be used by one thread at a time. When a function that takes one fails, it calls the log hook,
 *   and the graph keeps the error. The graph then ignores further work, and returns the error when you run it or
 *   observe it (ask it for a value).
 * - Empty input is not an error. A call with no bytes, no elements or no work does nothing, and its pointer may be
 *   null.
 * - Any other function may be called from any thread.
 * - It is safe to pass null pointers, and handles that are null or stale. They give an error, except that destroying
 *   null does nothing. A null device, graph or pass gives TUFF_ERROR_ARGUMENT and logs nothing. It is not safe to pass
 *   a pointer to a device, graph or window that was destroyed.
 */
#ifndef TUFF_CORE_H
#define TUFF_CORE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <vulkan/vulkan_core.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(_WIN32) && defined(TUFF_BUILD_SHARED)
#define TUFF_API __declspec(dllexport)
#elif defined(__GNUC__) && !defined(_WIN32)
#define TUFF_API __attribute__((visibility("default")))
#else
#define TUFF_API
#endif

#define TUFF_VERSION_MAJOR 0
#define TUFF_VERSION_MINOR 2
#define TUFF_VERSION_PATCH 0

#define TUFF_MAX_COLOR_ATTACHMENTS 8
#define TUFF_MAX_SETS 8
#define TUFF_MAX_BINDING 4095
#define TUFF_MAX_PUSH_BYTES 256
#define TUFF_MAX_VERTEX_BUFFERS 16
#define TUFF_MAX_VERTEX_ATTRIBUTES 32
#define TUFF_MAX_VIEWPORTS 16
#define TUFF_MAX_QUEUES 32
#define TUFF_MAX_MESSAGE 2048

/* As a count, this means all that remain. As an attachment index, it means every attachment. */
#define TUFF_ALL 0xFFFFFFFFu
/* As a time-out in nanoseconds, this means no limit. */
#define TUFF_FOREVER 0xFFFFFFFFFFFFFFFFull

/* Errors are negative. Later versions may add values to this enum and to any other. Existing values never change. */
typedef enum tuff_result {
    TUFF_OK = 0,
    TUFF_NOT_READY = 1,             /* the work has not finished, or the time ran out */
    TUFF_ABSENT = 2,                /* the value needs a swapchain image, and there is none */
    TUFF_ERROR_ARGUMENT = -1,       /* an argument is missing, or makes no sense */
    TUFF_ERROR_HANDLE = -2,         /* a handle is null, stale, or from another graph or device */
    TUFF_ERROR_STATE = -3,          /* the call is not allowed now, such as a draw outside a render pass */
    TUFF_ERROR_RANGE = -4,          /* a range is out of bounds or misaligned */
    TUFF_ERROR_BINDING = -5,        /* a binding is unknown, unbound, undeclared or of the wrong kind */
    TUFF_ERROR_UNWRITTEN = -6,      /* a pass reads what nothing has written */
    TUFF_ERROR_FEEDBACK = -7,       /* a transfer or a render pass writes what it also reads in another way */
    TUFF_ERROR_INFERENCE = -8,      /* a property is unknown, in conflict or circular, or arithmetic failed */
    TUFF_ERROR_FORMAT = -9,         /* a format, usage or sample count does not allow this use */
    TUFF_ERROR_UNSUPPORTED = -10,   /* the device or this build lacks a feature */
    TUFF_ERROR_LIMIT = -11,         /* a limit of the device or of Tuff is exceeded */
    TUFF_ERROR_FILE = -12,          /* a file cannot be read or written */
    TUFF_ERROR_SHADER = -13,        /* a shader does not compile, or is not valid SPIR-V */
    TUFF_ERROR_NO_DEVICE = -14,     /* there is no driver, or no adapter that fits */
    TUFF_ERROR_HOST_MEMORY = -15,   /* the host is out of memory */
    TUFF_ERROR_DEVICE_MEMORY = -16, /* the device is out of memory */
    TUFF_ERROR_DEVICE_LOST = -17,   /* destroy the device and make a new one */
    TUFF_ERROR_SURFACE_LOST = -18,  /* destroy the swapchain and make one from a new surface */
    TUFF_ERROR_VULKAN = -19,        /* any other failure of a Vulkan call */
    TUFF_ERROR_CALLBACK = -20,      /* for a host pass that has no better code to return */
    TUFF_RESULT_MAX_ENUM = 0x7FFFFFFF
} tuff_result;

typedef struct tuff_error {
    tuff_result code;
    VkResult vulkan; /* what the driver returned, if the failure was the driver's */
    char message[TUFF_MAX_MESSAGE];
    uint64_t reserved[2];
} tuff_error;

typedef struct tuff_device tuff_device;
typedef struct tuff_graph tuff_graph;
typedef struct tuff_pass tuff_pass;

/* A value is something that passes read and write, such as an image, a buffer, or a part of one. It is null when `id`
 * is zero, and the other fields are private. To leave out an optional value, pass all zeros. The null handle that a
 * failed call returned is different: passing it is an error. */
typedef struct tuff_value {
    uint64_t id;
    uint64_t part[2];
} tuff_value;

/* These are values with a type. Pass their `.value` to a function that takes any value. */
typedef struct tuff_image {
    tuff_value value;
} tuff_image;

typedef struct tuff_buffer {
    tuff_value value;
} tuff_buffer;

/* These are the handles of other objects. Each is null when `id` is zero. */
typedef struct tuff_sampler {
    uint64_t id;
} tuff_sampler;

typedef struct tuff_program {
    uint64_t id;
} tuff_program;

typedef struct tuff_number {
    uint64_t id;
} tuff_number;

/* Host memory that Tuff owns. `data` is null if `result` is not TUFF_OK. */
typedef struct tuff_bytes {
    void *data;
    size_t size;
    tuff_result result;
} tuff_bytes;

/* Says where work runs. It is one of the roles below, or a queue from tuff_queue_at(). A role falls back to the
 * graphics queue when the device has no separate family for it, or when that family cannot do the work. */
typedef uint32_t tuff_queue;
#define TUFF_QUEUE_ANY 0u
#define TUFF_QUEUE_GRAPHICS 1u
#define TUFF_QUEUE_COMPUTE 2u
#define TUFF_QUEUE_TRANSFER 3u

/* Names one queue by its Vulkan family and index. If there is no such queue, the call that uses it fails. */
TUFF_API tuff_queue tuff_queue_at(uint32_t family, uint32_t index);

/* Returns the name of a result, such as "TUFF_ERROR_RANGE", as a static string. It never fails. */
TUFF_API const char *tuff_get_result_name(tuff_result result);

/* Returns the version of the linked library, such as "0.2.0", as a static string. It never fails. */
TUFF_API const char *tuff_get_version(void);

#ifdef __cplusplus
}
#endif

#endif
