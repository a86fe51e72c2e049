/* Handles, results and the conventions of the whole API.
 *
 *     tuff_image image = tuff_create_image(device, &desc);
 *     if (!image.value.id) {
 *         tuff_error error;
 *         tuff_get_last_error(device, &error);
 *         puts(error.message);
 *     }
 *
 * Unless a function says otherwise:
 * - Zero is the default of every field. Start each struct from zeros, and never name `reserved`: new fields go there.
 * - Where zero could also be meant as a value, as in a count of draws, the struct has `real_zero` to say that it is.
 * - Inputs are copied at the call. No pointer of the caller's is kept, but for a hook and its `user`.
 * - What a function returns stays Tuff's. What the caller owns has a tuff_destroy_ or a tuff_free_ function.
 * - A function that fails returns the code if it returns a tuff_result, and otherwise a null handle, false or zeros.
 * - A function that takes a `tuff_device` may be called from any thread. When it fails it calls the log hook, and
 *   leaves the details for tuff_get_last_error().
 * - A function that takes a `tuff_graph` or a `tuff_pass` may be called by one thread at a time for that graph or
 *   pass. When it fails it calls the log hook; the graph keeps the error, ignores further work, and returns the error
 *   when it is observed or run.
 * - Empty input is no error: no bytes, no elements and no work do nothing, and their pointer may be null.
 * - Any other function may be called from any thread.
 * - Null pointers and null or stale handles are safe to pass. They give an error, but destroying null does nothing. A
 *   null device, graph or pass has nowhere to log to; as a code it is TUFF_ERROR_ARGUMENT. A pointer to a device, graph
 *   or window that was destroyed is not safe to pass.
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

/* As a count: all that remain. As an attachment index: every one. */
#define TUFF_ALL 0xFFFFFFFFu
/* As a time-out in nanoseconds: no limit. */
#define TUFF_FOREVER 0xFFFFFFFFFFFFFFFFull

/* Errors are negative. Later versions may add to this and to any other enum, and no value ever changes. */
typedef enum tuff_result {
    TUFF_OK = 0,
    TUFF_NOT_READY = 1,             /* the work has not finished, or the time ran out */
    TUFF_ABSENT = 2,                /* the value needs a swapchain image, and there is none */
    TUFF_ERROR_ARGUMENT = -1,       /* an argument is missing, or makes no sense */
    TUFF_ERROR_HANDLE = -2,         /* a handle is null, stale, or from another graph or device */
    TUFF_ERROR_STATE = -3,          /* the call is not allowed now, as a draw outside a render pass */
    TUFF_ERROR_RANGE = -4,          /* a range is out of bounds or misaligned */
    TUFF_ERROR_BINDING = -5,        /* a binding is unknown, unbound, undeclared or of the wrong kind */
    TUFF_ERROR_UNWRITTEN = -6,      /* a pass reads what nothing has written */
    TUFF_ERROR_FEEDBACK = -7,       /* a transfer or a render pass writes what it also reads in another way */
    TUFF_ERROR_INFERENCE = -8,      /* a property is unknown, in conflict or circular, or arithmetic failed */
    TUFF_ERROR_FORMAT = -9,         /* a format, usage or sample count cannot do the job */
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

/* Something that passes read and write, or a part of it. It is null when `id` is zero. The rest is private.
 * Where a value is optional, all zeros leaves it out, but the null handle of a call that failed is an error. */
typedef struct tuff_value {
    uint64_t id;
    uint64_t part[2];
} tuff_value;

/* Typed values. Pass `.value` to a function that takes any of them. */
typedef struct tuff_image {
    tuff_value value;
} tuff_image;

typedef struct tuff_buffer {
    tuff_value value;
} tuff_buffer;

/* Handles of other objects. Each is null when `id` is zero. */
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

/* Where work runs: one of these roles, or what tuff_queue_at() returns. A role falls back to the graphics queue when
 * the device has no family of its own for it, or that family cannot do the work. */
typedef uint32_t tuff_queue;
#define TUFF_QUEUE_ANY 0u
#define TUFF_QUEUE_GRAPHICS 1u
#define TUFF_QUEUE_COMPUTE 2u
#define TUFF_QUEUE_TRANSFER 3u

/* Names one queue by its Vulkan family and index. A queue that is not there is an error where it is used. */
TUFF_API tuff_queue tuff_queue_at(uint32_t family, uint32_t index);

/* Returns the name of a result, such as "TUFF_ERROR_RANGE", as a static string. It never fails. */
TUFF_API const char *tuff_get_result_name(tuff_result result);

/* Returns the version of the linked library, such as "0.2.0", as a static string. It never fails. */
TUFF_API const char *tuff_get_version(void);

#ifdef __cplusplus
}
#endif

#endif
