/* The device: one call gives a working, headless one.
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
#define TUFF_MESSAGE_FROM_SHADER (1ull << 0) /* by debugPrintfEXT(); its level is TUFF_LOG_INFO */

typedef struct tuff_log_message {
    tuff_log_level level;
    tuff_result code; /* of an error of Tuff's; otherwise TUFF_OK */
    bool from_validation;
    const char *text; /* lasts for the call */
    tuff_message_flags flags;
    uint64_t reserved[1];
} tuff_log_message;

/* Called from any thread, and must not call Tuff. The default writes warnings, errors and what shaders print to stderr.
 */
typedef struct tuff_log_hook {
    void (*write)(void *user, const tuff_log_message *message);
    void *user;
} tuff_log_hook;

/* Serves all of Tuff's own host memory, from any thread. Blocks are aligned as by malloc. Set both or neither. The
 * driver, the shader libraries and the Vulkan Memory Allocator, which cannot survive a refusal, use the C heap. */
typedef struct tuff_allocator {
    void *(*allocate)(void *user, size_t size);
    void (*release)(void *user, void *block);
    void *user;
} tuff_allocator;

/* Optional abilities. Tuff turns on each one that the adapter has. */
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
#define TUFF_FEATURE_SHARED_SEMAPHORES (1ull << 22) /* for which types, ask tuff_supports_shared_semaphore() */

/* Switches that change how work runs, never its result. TUFF_DEBUG adds to them: a list of these names in lower case,
 * without the prefix, such as TUFF_DEBUG=no_alias,poison. */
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
#define TUFF_DEBUG_SHADER_OBJECTS (1u << 8) /* as `shader_objects` */
#define TUFF_DEBUG_FIND_NAN (1u << 9)       /* warns of the first pass that writes a NaN or an infinity */
#define TUFF_DEBUG_LINT (1u << 10)          /* warns of what is legal but likely unmeant */
#define TUFF_DEBUG_PRINTF (1u << 11)        /* logs what shaders print with debugPrintfEXT() */
#define TUFF_DEBUG_NO_REUSE (1u << 12)      /* each run is planned anew, with every read of every resource */

/* A Vulkan device that the application made and still owns. It needs Vulkan 1.3 with dynamicRendering,
 * synchronization2, timelineSemaphore, separateDepthStencilLayouts and maintenance4 turned on. */
typedef struct tuff_adopt_desc {
    VkInstance instance; /* alone, Tuff makes its own device on it */
    VkPhysicalDevice adapter;
    VkDevice device;
    const VkInstanceCreateInfo *instance_info; /* optional: Tuff reads its extensions, such as debug utils */
    const VkDeviceCreateInfo *device_info;     /* with `device`: Tuff reads its queues, extensions and features */
    uint64_t reserved[4];
} tuff_adopt_desc;

typedef struct tuff_device_desc {
    const char *name;    /* of the application */
    const char *adapter; /* a part of its name, or its index in decimal. Default: TUFF_DEVICE, then the best one */
    bool validation;     /* with synchronization checks. TUFF_VALIDATION=1 turns it on too */
    bool all_queues;     /* open every queue, up to TUFF_MAX_QUEUES, and not one of each family */
    bool shader_objects; /* use shader objects in place of pipelines, if the adapter has them */
    tuff_debug_flags debug;
    tuff_features required_features; /* an adapter without these does not fit */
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
    bool shader_objects; /* in use */
    uint32_t adapter_index;
    VkPhysicalDeviceProperties properties;
    VkPhysicalDeviceFeatures vulkan_features; /* those turned on */
    uint64_t reserved[15];
    uint32_t reserved_word;
    uint32_t max_views; /* a `view_mask` has only the bits below this; 0 without TUFF_FEATURE_MULTIVIEW */
} tuff_device_info;

typedef struct tuff_adapter_info {
    VkPhysicalDeviceProperties properties;
    tuff_features features;
    bool chosen;     /* tuff_create_device() would take this one */
    char lacks[512]; /* why it does not fit, or empty */
    uint64_t reserved[8];
} tuff_adapter_info;

typedef struct tuff_device_stats {
    uint64_t vulkan_objects_made; /* since the start, of every type, memory and descriptor sets included */
    uint64_t pipelines_made;
    uint64_t shader_modules_made;
    uint64_t shaders_compiled;
    uint64_t memory_bytes;  /* of device and mappable memory in use now */
    uint64_t staging_bytes; /* the part of that which carries uploads, downloads and bound bytes */
    uint64_t reserved[10];
} tuff_device_stats;

/* One of the adapter's memory heaps. The byte counts are those of this moment. */
typedef struct tuff_memory_heap_info {
    uint64_t size;
    uint64_t budget;          /* what this process can have before allocations fail or the driver moves them */
    uint64_t process_bytes;   /* what it has, the driver's own and other devices' included */
    uint64_t allocated_bytes; /* the part of that which this device has allocated */
    uint64_t used_bytes;      /* the part of that which its resources take */
    bool device_local;
    bool mappable;  /* some of its memory types are */
    bool estimated; /* without VK_EXT_memory_budget, the budget is 80% of the size, and the process has only ours */
    uint64_t reserved[4];
} tuff_memory_heap_info;

/* Makes a device, which the caller owns. `desc` and `error` may be null. Any thread. On failure it returns null, and
 * the error says what each adapter lacks. */
TUFF_API tuff_device *tuff_create_device(const tuff_device_desc *desc, tuff_error *error);

/* Waits for running work, then destroys the device and all that was made from it, graphs too. No other thread may be
 * using any of them. What was adopted or imported stays the application's. */
TUFF_API void tuff_destroy_device(tuff_device *device);

/* Describes up to `capacity` adapters, judged against `desc` (which may be null), and returns how many there are.
 * Any thread. With no driver it returns 0 and fills `error`, which may be null. */
TUFF_API uint32_t tuff_list_adapters(const tuff_device_desc *desc, tuff_adapter_info *adapters, uint32_t capacity,
                                     tuff_error *error);

/* Returns facts that last as long as the device. For a null device they are all zero. */
TUFF_API const tuff_device_info *tuff_get_device_info(const tuff_device *device);

/* Returns whether the device has every one of `features`. */
TUFF_API bool tuff_has_features(const tuff_device *device, tuff_features features);

/* Returns the name of one feature, such as "mesh shaders", as a static string, or null if there is none. */
TUFF_API const char *tuff_get_feature_name(tuff_features feature);

/* Returns the device's counters. */
TUFF_API tuff_device_stats tuff_get_device_stats(tuff_device *device);

/* Describes up to `capacity` memory heaps, in Vulkan's order, and returns how many there are: at most
 * VK_MAX_MEMORY_HEAPS. Any thread. */
TUFF_API uint32_t tuff_list_memory_heaps(tuff_device *device, tuff_memory_heap_info *heaps, uint32_t capacity);

/* Returns the code of the calling thread's latest error on this device or its graphs, or TUFF_OK, and forgets it.
 * Copies it to `error`, which may be null. */
TUFF_API tuff_result tuff_get_last_error(tuff_device *device, tuff_error *error);

/* Reports a message as Tuff does: to the log hook and, if `code` is an error, to tuff_get_last_error(). TUFF_OK makes
 * it a warning. For libraries built on Tuff. Returns `code`. */
TUFF_API tuff_result tuff_report(tuff_device *device, tuff_result code, const char *message);

/* Waits for all submitted work, and frees what was waiting for it. Fails if the device is lost. */
TUFF_API tuff_result tuff_wait_idle(tuff_device *device);

#ifdef __cplusplus
}
#endif

#endif
