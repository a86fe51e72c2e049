/* The device. One call makes it, and it needs no window.
 *
 *     tuff_device *device = tuff_create_device(NULL, NULL);
 *     printf("%s\n", tuff_get_device_info(device)->properties.deviceName);
 *     tuff_destroy_device(device);
 */
#ifndef TUFF_DEVICE_H
#define TUFF_DEVICE_H

#include <tuff/core.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum tuff_log_level {
    TUFF_LOG_INFO = 0,
    TUFF_LOG_WARNING = 1,
    TUFF_LOG_ERROR = 2,
    TUFF_LOG_LEVEL_MAX_ENUM = 0x7FFFFFFF
} tuff_log_level;

typedef uint64_t tuff_message_flags;
#define TUFF_MESSAGE_FROM_SHADER (1ull << 0) /* printed by debugPrintfEXT(); its level is TUFF_LOG_INFO */

typedef struct tuff_log_message {
    tuff_log_level level;
    tuff_result code; /* the code, if this is one of Tuff's errors; otherwise TUFF_OK */
    bool from_validation;
    const char *text; /* valid until the hook returns */
    tuff_message_flags flags;
    uint64_t reserved[1];
} tuff_log_message;

/* Receives Tuff's messages. It may be called from any thread, and must not call Tuff. The default hook writes warnings,
 * errors and what shaders print to stderr. */
typedef struct tuff_log_hook {
    void (*write)(void *user, const tuff_log_message *message);
    void *user;
} tuff_log_hook;

/* Provides all of Tuff's own host memory, and may be called from any thread. Align blocks as malloc does. Set both
 * functions or neither. The driver, the shader libraries and the Vulkan Memory Allocator use the C heap instead,
 * because they cannot survive a failed allocation. */
typedef struct tuff_allocator {
    void *(*allocate)(void *user, size_t size);
    void (*release)(void *user, void *block);
    void *user;
} tuff_allocator;

/* These features are optional. Tuff turns on each one that the adapter has. */
typedef uint64_t tuff_features;
#define TUFF_FEATURE_SWAPCHAIN (1ull << 0)
#define TUFF_FEATURE_PUSH_DESCRIPTORS (1ull << 1)
#define TUFF_FEATURE_GEOMETRY_SHADERS (1ull << 2)
#define TUFF_FEATURE_TESSELLATION (1ull << 3)
#define TUFF_FEATURE_WIREFRAME (1ull << 4)
#define TUFF_FEATURE_WIDE_LINES (1ull << 5)
#define TUFF_FEATURE_ANISOTROPY (1ull << 6)
#define TUFF_FEATURE_DRAW_COUNT (1ull << 7)
#define TUFF_FEATURE_PIPELINE_STATISTICS (1ull << 8)
#define TUFF_FEATURE_TIMESTAMPS (1ull << 9)
#define TUFF_FEATURE_SHADER_OBJECTS (1ull << 10)
#define TUFF_FEATURE_BINDLESS (1ull << 11)
#define TUFF_FEATURE_DEVICE_ADDRESS (1ull << 12)
#define TUFF_FEATURE_MESH_SHADERS (1ull << 13)
#define TUFF_FEATURE_ACCELERATION_STRUCTURES (1ull << 14)
#define TUFF_FEATURE_RAY_QUERIES (1ull << 15)
#define TUFF_FEATURE_RAY_PIPELINES (1ull << 16)
#define TUFF_FEATURE_COMPILER (1ull << 17)     /* this build compiles GLSL and HLSL */
#define TUFF_FEATURE_BYTE_INDICES (1ull << 18) /* VK_INDEX_TYPE_UINT8_EXT */
#define TUFF_FEATURE_MULTIVIEW (1ull << 19)
#define TUFF_FEATURE_CONDITIONAL_RENDERING (1ull << 20)
#define TUFF_FEATURE_SHARED_MEMORY (1ull << 21)     /* as file descriptors: see tuff/sharing.h */
#define TUFF_FEATURE_SHARED_SEMAPHORES (1ull << 22) /* tuff_supports_shared_semaphore() says which types */

/* These switches change how work runs, but never its result. The environment variable TUFF_DEBUG turns on more of them.
 * It lists their names in lower case and without the prefix, as in TUFF_DEBUG=no_alias,poison. */
typedef uint32_t tuff_debug_flags;
#define TUFF_DEBUG_NO_CULL (1u << 0)        /* tuff_run() runs every pass */
#define TUFF_DEBUG_NO_REORDER (1u << 1)     /* passes run in call order */
#define TUFF_DEBUG_NO_ALIAS (1u << 2)       /* declared values share no memory */
#define TUFF_DEBUG_NO_MERGE (1u << 3)       /* render passes stay apart */
#define TUFF_DEBUG_NO_FOLD (1u << 4)        /* clears stay clears, and attachments are always loaded and stored */
#define TUFF_DEBUG_ONE_QUEUE (1u << 5)      /* every role is the graphics queue */
#define TUFF_DEBUG_NO_OPTIMIZE 0x3Fu        /* all of the above */
#define TUFF_DEBUG_SERIALIZE (1u << 6)      /* call order on one queue, with a full barrier before each command */
#define TUFF_DEBUG_POISON (1u << 7)         /* unwritten memory holds 0xDEADBEEF, or magenta */
#define TUFF_DEBUG_SHADER_OBJECTS (1u << 8) /* the same as `shader_objects` in tuff_device_desc */
#define TUFF_DEBUG_FIND_NAN (1u << 9)       /* warns of the first pass that writes a NaN or an infinity */
#define TUFF_DEBUG_LINT (1u << 10)          /* warns of what is legal but probably a mistake */
#define TUFF_DEBUG_PRINTF (1u << 11)        /* logs what shaders print with debugPrintfEXT() */
#define TUFF_DEBUG_NO_PLAN_REUSE (1u << 12) /* no plan is reused, and no read is left out of a plan */

/* A Vulkan device that the application made and still owns. It needs Vulkan 1.3 with dynamicRendering,
 * synchronization2, timelineSemaphore, separateDepthStencilLayouts and maintenance4 turned on. */
typedef struct tuff_adopt_desc {
    VkInstance instance; /* if you give only this, Tuff makes its own device on it */
    VkPhysicalDevice adapter;
    VkDevice device;
    const VkInstanceCreateInfo *instance_info; /* optional: Tuff reads its extensions, such as debug utils */
    const VkDeviceCreateInfo *device_info; /* needed with `device`: Tuff reads its queues, extensions and features */
    uint64_t reserved[4];
} tuff_adopt_desc;

typedef struct tuff_device_desc {
    const char *name;    /* of the application */
    const char *adapter; /* a part of its name, or its index in decimal. Default: TUFF_DEVICE, then the best one */
    bool validation;     /* with synchronization checks. TUFF_VALIDATION=1 turns it on too */
    bool all_queues;     /* opens every queue, up to TUFF_MAX_QUEUES, instead of one of each family */
    bool shader_objects; /* use shader objects in place of pipelines, if the adapter has them */
    tuff_debug_flags debug;
    tuff_features required_features; /* an adapter that lacks any of these is not chosen */
    tuff_features disabled_features; /* left off, as if the adapter lacked them */

    const char *const *instance_extensions;
    uint32_t instance_extension_count;
    const char *const *layers;
    uint32_t layer_count;
    const char *const *device_extensions;
    uint32_t device_extension_count;
    const void *feature_chain; /* Vulkan feature structs, linked by pNext, merged with Tuff's own */

    const char *cache_directory; /* for compiled shaders and pipelines. Default: TUFF_CACHE_DIR, then none */
    const void *pipeline_cache;  /* bytes from tuff_get_pipeline_cache(); ignored if they do not match */
    size_t pipeline_cache_size;
    uint64_t staging_budget; /* bytes of uploads that a graph holds before it submits them. Default: 64 MiB */

    tuff_log_hook log;
    tuff_allocator allocator;
    tuff_adopt_desc adopt;
    uint64_t reserved[16];
} tuff_device_desc;

typedef struct tuff_device_info {
    tuff_features features;
    tuff_debug_flags debug;
    bool validation;
    bool shader_objects; /* shader objects are in use */
    uint32_t adapter_index;
    VkPhysicalDeviceProperties properties;
    VkPhysicalDeviceFeatures vulkan_features; /* the features that are turned on */
    uint64_t reserved[15];
    uint32_t reserved_word;
    uint32_t max_views; /* a `view_mask` may use this many low bits; 0 without TUFF_FEATURE_MULTIVIEW */
} tuff_device_info;

typedef struct tuff_adapter_info {
    VkPhysicalDeviceProperties properties;
    tuff_features features;
    bool chosen;     /* tuff_create_device() would take this one */
    char lacks[512]; /* why the adapter cannot be used, or empty */
    uint64_t reserved[8];
} tuff_adapter_info;

typedef struct tuff_device_stats {
    uint64_t vulkan_objects_made; /* since the device was made; every type counts, also memory and descriptor sets */
    uint64_t pipelines_made;
    uint64_t shader_modules_made;
    uint64_t shaders_compiled;
    uint64_t memory_bytes;  /* device memory and mappable memory that is in use now */
    uint64_t staging_bytes; /* the part of `memory_bytes` that holds uploads, downloads and bound bytes */
    uint64_t reserved[10];
} tuff_device_stats;

/* One of the adapter's memory heaps. The byte counts are current at the time of the call. */
typedef struct tuff_memory_heap_info {
    uint64_t size;
    uint64_t budget;          /* what this process can use before allocations fail or the driver moves them */
    uint64_t process_bytes;   /* what this process uses, including the driver's memory and other devices' */
    uint64_t allocated_bytes; /* the part of `process_bytes` that this device has allocated */
    uint64_t used_bytes;      /* the part of `allocated_bytes` that resources take */
    bool device_local;
    bool mappable; /* some of its memory types can be mapped */
    /* The device lacks VK_EXT_memory_budget, so `budget` is 80% of `size`, and `process_bytes` counts this device
     * only. */
    bool estimated;
    uint64_t reserved[4];
} tuff_memory_heap_info;

/* Makes a device, which the caller owns. On failure it returns null, and the error says what each adapter lacks. `desc`
 * and `error` may be null. Any thread may call it. */
TUFF_API tuff_device *tuff_create_device(const tuff_device_desc *desc, tuff_error *error);

/* Waits for running work, then destroys the device and all that was made from it, including graphs. No other thread may
 * be using any of them. The application still owns the Vulkan objects that were adopted or imported. */
TUFF_API void tuff_destroy_device(tuff_device *device);

/* Describes up to `capacity` adapters, and returns how many there are. Each is checked against `desc`. If there is no
 * driver, it returns 0 and fills `error`. `desc` and `error` may be null. Any thread may call it. */
TUFF_API uint32_t tuff_list_adapters(const tuff_device_desc *desc, tuff_adapter_info *adapters, uint32_t capacity,
                                     tuff_error *error);

/* Returns facts about the device, which are valid as long as it is. For a null device they are all zero. */
TUFF_API const tuff_device_info *tuff_get_device_info(const tuff_device *device);

/* Returns whether the device has every one of `features`. */
TUFF_API bool tuff_has_features(const tuff_device *device, tuff_features features);

/* Returns the name of one feature, such as "mesh shaders", as a static string, or null for an unknown feature. */
TUFF_API const char *tuff_get_feature_name(tuff_features feature);

/* Returns the device's counters. */
TUFF_API tuff_device_stats tuff_get_device_stats(tuff_device *device);

/* Describes up to `capacity` memory heaps, in Vulkan's order, and returns how many there are. There are at most
 * VK_MAX_MEMORY_HEAPS. Any thread may call it. */
TUFF_API uint32_t tuff_list_memory_heaps(tuff_device *device, tuff_memory_heap_info *heaps, uint32_t capacity);

/* Returns the code of the calling thread's latest error on this device or its graphs, or TUFF_OK. It copies the error
 * to `error`, which may be null, and then forgets it. */
TUFF_API tuff_result tuff_get_last_error(tuff_device *device, tuff_error *error);

/* Reports a message as Tuff does, and returns `code`. The message goes to the log hook. If `code` is an error, it also
 * goes to tuff_get_last_error(). With TUFF_OK it is a warning. This is for libraries built on Tuff. */
TUFF_API tuff_result tuff_report(tuff_device *device, tuff_result code, const char *message);

/* Waits for all submitted work, and frees the destroyed objects that the work still used. It fails if the device is
 * lost. */
TUFF_API tuff_result tuff_wait_idle(tuff_device *device);

#ifdef __cplusplus
}
#endif

#endif
