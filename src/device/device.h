/* The device, its queues and their timelines.
 *
 * Locks, outermost first: uploader_lock, run_lock, a queue's lock or present_lock, the handover's lock, lock. Nothing
 * blocks on the GPU, or calls the user's log hook, while it holds `lock`. */
#ifndef TUFF_DEVICE_DEVICE_H
#define TUFF_DEVICE_DEVICE_H

#include "device/creation/capabilities.h"
#include "device/creation/instance.h"
#include "device/functions.h"
#include "device/object.h"
#include "device/remarks.h"
#include "model/state.h"

#include <tuff/interop.h>

typedef struct resource resource;

/* The latest passes that a queue was given, to name them if the device is lost. */
enum {
    RECENT_BATCHES = 8,
    RECENT_NAMES_SIZE = 160
};

typedef struct recent_batch {
    uint64_t position;
    char names[RECENT_NAMES_SIZE];
} recent_batch;

typedef struct device_queue {
    VkQueue handle;
    VkSemaphore timeline;
    uint32_t family, index;
    VkQueueFlags flags;
    VkExtent3D transfer_granularity;
    uint32_t timestamp_bits;
    tuff_access accesses;    /* those that it can make with the device's features */
    atomic_word submitted;   /* the position of its latest signal */
    atomic_word completed;   /* the latest position that it is known to have reached */
    atomic_word handed_over; /* the latest that the driver has been given; see handover.c */
    mutex lock;              /* held by its occupant */
    uint64_t occupant;       /* under the handover's lock: the thread in a present, a drain or tuff_lock_queue() */
    atomic_word lent_to;     /* that thread, in the last case */
    recent_batch recent[RECENT_BATCHES]; /* under the device's `lock` */
    uint32_t recent_count;
    object_list retired; /* under the device's `lock`: the released objects that wait for this queue */
} device_queue;

/* The arguments of one vkQueueSubmit2. */
typedef struct queue_submit {
    uint32_t queue, count;
    const VkSubmitInfo2 *batches;
    VkFence fence;
    uint64_t position; /* that its last batch signals */
} queue_submit;

/* The submits that wait for an occupied queue, so that their runs need not. */
typedef struct handover {
    mutex lock; /* also held around each vkQueueSubmit2 */
    struct listed_submit *first;
    uint64_t serial;      /* of the latest that was listed */
    uint32_t owed_queues; /* under the run lock: where its holder has listed a fence or a binary or native semaphore */
} handover;

/* The Vulkan features that are turned on. Those of a missing extension are zero. No pNext is kept. */
typedef struct device_features {
    VkPhysicalDeviceVulkan11Features v11;
    VkPhysicalDeviceVulkan12Features v12;
    VkPhysicalDeviceVulkan13Features v13;
    VkPhysicalDeviceExtendedDynamicState2FeaturesEXT dynamic2;
    VkPhysicalDeviceExtendedDynamicState3FeaturesEXT dynamic3;
    VkPhysicalDeviceVertexInputDynamicStateFeaturesEXT vertex_input;
    VkPhysicalDeviceDepthClipEnableFeaturesEXT depth_clip;
    VkPhysicalDeviceMeshShaderFeaturesEXT mesh;
    VkPhysicalDeviceAccelerationStructureFeaturesKHR accel;
    VkPhysicalDeviceRayQueryFeaturesKHR ray_query;
    VkPhysicalDeviceRayTracingPipelineFeaturesKHR ray_pipeline;
    VkPhysicalDevicePresentIdFeaturesKHR present_id;
    VkPhysicalDevicePresentWaitFeaturesKHR present_wait;
} device_features;

/* VkPhysicalDevicePortabilitySubsetPropertiesKHR, which only the beta header declares. */
typedef struct portability_properties {
    VkStructureType sType;
    void *pNext;
    uint32_t stride_alignment; /* of vertices; 0 on a whole driver */
} portability_properties;

typedef struct device_properties {
    VkPhysicalDeviceVulkan11Properties v11;
    VkPhysicalDeviceVulkan12Properties v12;
    VkPhysicalDeviceVulkan13Properties v13;
    VkPhysicalDevicePushDescriptorPropertiesKHR push;
    VkPhysicalDeviceMeshShaderPropertiesEXT mesh;
    VkPhysicalDeviceAccelerationStructurePropertiesKHR accel;
    VkPhysicalDeviceRayTracingPipelinePropertiesKHR ray_pipeline;
    portability_properties portability;
    VkPhysicalDeviceMemoryProperties memory;
} device_properties;

/* The latest error of a thread. When more threads than this have one, the oldest is forgotten. */
enum {
    THREAD_ERRORS = 32
};

typedef struct thread_error {
    uint64_t thread, number; /* both 0 in a free slot */
    tuff_error error;
} thread_error;

/* What the layers and debuggers that watch the device call for. */
typedef struct device_tools {
    bool checks_synchronization; /* a validation layer is present, and may */
    /* Synchronization validation 1.3.239 takes every dynamic offset for 0, and so reports hazards between ranges that
     * do not overlap. 1.4.309 is the oldest that is known not to. */
    bool ignore_dynamic_offsets;
    /* Given a timeline's value, synchronization validation 1.4.309 takes the first signal at or above it for done,
     * among those that it has not yet taken so. A value that was read or waited for before therefore makes it forget
     * work that still runs. It then misses hazards, and reports false ones against what that work replaced. */
    bool misread_timelines;
} device_tools;

/* Faults of a driver that Tuff steps around. */
typedef struct device_quirks {
    bool ignores_indirect_index_offset; /* an indexed indirect draw reads its VkBuffer from byte 0 */
    bool misses_logic_op_change;        /* a new dynamic logic op counts only once other blend state changes */
} device_quirks;

struct tuff_device {
    device_functions vk;
    VkDevice handle;
    VkInstance instance;
    VkPhysicalDevice adapter;
    tuff_device_info info;
    device_features features;
    device_properties properties;
    device_quirks quirks;
    device_tools tools;
    device_remarks remarks;
    bool has_mutable_swapchains, has_local_read;
    uint32_t portability_gaps; /* a bit for each portable_feature that it lacks */
    tuff_allocator allocator;
    tuff_log_hook log;
    uint64_t staging_budget;

    device_queue queues[TUFF_MAX_QUEUES]; /* the first is the graphics queue */
    uint32_t queue_count;
    uint8_t role_queues[4]; /* by TUFF_QUEUE_ role */
    uint32_t families[TUFF_MAX_QUEUES], family_count;
    handover handover;
    VkQueue present_queue; /* a spare one of the graphics queue's family, for presents alone, or null */
    mutex present_lock;    /* around its use */

    mutex lock; /* for the pools, the retired list, views, chunks, open maps and errors */
    object_pool pools[ID_OBJECT_KINDS];
    atomic_word stamps;   /* starts at a random number, so that two devices' ids differ */
    atomic_word position; /* the latest that was submitted, on any queue */
    atomic_word lost;
    atomic_word memory_shortages; /* counts the allocations that failed or were misplaced */
    atomic_word heap;             /* a pointer to the bindless heap, once something has used it */
    atomic_word vulkan_objects_made, pipelines_made, shader_modules_made, shaders_compiled;

    /* Guards every resource's state, resting access and heap membership, from the planning of a run to its submit. */
    mutex run_lock;
    atomic_word run_thread; /* that holds it */

    device_capabilities capabilities;
    struct printer *printer; /* null unless shaders can print: see device/printing/printer.h */

    /* Private to this layer. */
    instance connection;
    bool owned;
    bool closing; /* every object is being destroyed, and references no longer count */
    struct VmaAllocator_T *vma;
    uint32_t buffer_class;
    uint64_t block_limit;
    uint32_t heap_entries; /* the most of any one kind */
    atomic_word memory_bytes, staging_bytes, allocation_count, sampler_count;
    atomic_word local_upload_bytes;  /* of upload memory that is device-local */
    atomic_word misplaced_count;     /* of allocations for the GPU that went to system memory, or past a budget */
    bool has_memory_budget;          /* the driver reports its heaps' budgets */
    atomic_word common_samplers[10]; /* their ids, by address mode and filter */
    atomic_word any_retired;
    object_list finished; /* retired objects that wait for no queue */
    object *idle_chunks;  /* the latest first */
    uint64_t idle_chunk_bytes;
    uint64_t error_count;
    thread_error errors[THREAD_ERRORS];
    VkFormatProperties3 formats[256]; /* by format_index() */

    /* Owned by the layers above. */
    struct shader_context *shaders;
    struct graph_context *graphs;
};

/* Make and destroy this layer's part of a device. Destruction waits for the queues, then destroys every object.
 * A failed creation has logged its error and freed everything. */
tuff_result device_create(const tuff_device_desc *desc, tuff_device **device, tuff_error *error);
void device_destroy_objects(tuff_device *device);
void device_destroy(tuff_device *device);

static inline const VkPhysicalDeviceLimits *device_limits(const tuff_device *device) {
    return &device->info.properties.limits;
}

/* Never 0 in the bits that an id keeps. */
uint64_t device_new_stamp(tuff_device *device);

/* Logs an error, keeps it for tuff_get_last_error(), and returns its code. TUFF_ERROR_DEVICE_LOST also marks the device
 * as lost, and adds the names of the passes in flight to the message. */
tuff_result device_report(tuff_device *device, tuff_error *error);

/* Keeps an error that another thread has reported for this thread's tuff_get_last_error() too. */
void device_remember_error(tuff_device *device, const tuff_error *error);
void device_log(tuff_device *device, tuff_log_level level, const char *format, ...) PRINTF_LIKE(3);

/* Each gives TUFF_OK, or fills the error: if the device is lost, or lacks features that `what` needs. */
tuff_result device_check_alive(tuff_device *device, tuff_error *error);
tuff_result device_require(const tuff_device *device, tuff_features features, const char *what, tuff_error *error);

/* Counts a new Vulkan object, and gives it a debug name if `name` is not null. */
void device_name_object(tuff_device *device, VkObjectType type, uint64_t handle, const char *name);

/* Takes the run lock. Fails with TUFF_ERROR_STATE if this thread has it, as it does inside a callback pass. */
tuff_result device_lock_runs(tuff_device *device, tuff_error *error);
void device_unlock_runs(tuff_device *device);

/* Gives the index in `queues` of a role or of a tuff_queue_at(). */
tuff_result device_find_queue(const tuff_device *device, tuff_queue queue, uint32_t *index, tuff_error *error);

/* Submits, or lists the submit if another thread occupies the queue. On success `position`, which the last batch
 * signals on the queue's timeline, is the queue's `submitted`, and `names` is kept among its recent batches. The caller
 * has the run lock. */
tuff_result device_submit(tuff_device *device, uint32_t queue, const VkSubmitInfo2 *batches, uint32_t count,
                          VkFence fence, uint64_t position, const char *names, tuff_error *error);

/* Waits until each queue reaches its entry of `positions`, where 0 is no wait. Gives TUFF_NOT_READY, and leaves the
 * error alone, when the time runs out; a time-out of 0 polls. On a lost device it fails at once. */
tuff_result device_wait(tuff_device *device, const uint64_t positions[TUFF_MAX_QUEUES], uint64_t timeout,
                        tuff_error *error);

/* Waits for all work, on a lost device too, before things are destroyed. */
void device_drain(tuff_device *device);

/* As check_vulkan(), and remembers a lost device. */
tuff_result device_check_call(tuff_device *device, VkResult result, const char *call, tuff_error *error);

/* Makes a submit, or lists a copy of it. */
VkResult handover_submit(tuff_device *device, const queue_submit *submit);

/* Waits until the driver has what is now listed for these queues, as bits. Fails if this thread keeps that back. */
tuff_result handover_wait(tuff_device *device, uint32_t queues, tuff_error *error);

/* Fails if this thread has the queue from tuff_lock_queue(). */
tuff_result queue_check_not_lent(const device_queue *queue, tuff_error *error);

/* Between these, the thread has the VkQueue to itself, after all that was submitted before, and may block in it. */
tuff_result queue_occupy(tuff_device *device, device_queue *queue, tuff_error *error);
void queue_vacate(tuff_device *device, device_queue *queue);

/* Brings `completed` up to date. */
tuff_result queue_poll(tuff_device *device, device_queue *queue, tuff_error *error);

/* Waits until one queue is idle, its presents included. */
void queue_drain(tuff_device *device, device_queue *queue);

/* The same, for a VkQueue that the caller has to itself. */
void device_wait_for_queue(tuff_device *device, VkQueue queue);

/* Destroys the released objects that the GPU is done with. Costs next to nothing when there are none. */
void device_collect(tuff_device *device);

#endif
