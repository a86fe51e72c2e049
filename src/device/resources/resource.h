/* Values, and the Vulkan buffers, images, views and samplers behind them. */
#ifndef TUFF_DEVICE_RESOURCE_H
#define TUFF_DEVICE_RESOURCE_H

#include "base/map.h"
#include "device/device.h"
#include "model/image.h"

/* VALUE_ORDER has no memory: nodes use it to be ordered against each other. */
typedef enum value_kind {
    VALUE_IMAGE,
    VALUE_BUFFER,
    VALUE_QUERY,
    VALUE_ACCEL,
    VALUE_ORDER
} value_kind;

/* What passes use: the head of a resource, or all there is of a declared value. */
typedef struct value {
    resource *backing;     /* its own resource; for a declared value, what holds it once it has memory */
    uint64_t offset, size; /* of a buffer, in its backing */
    image_shape *shape;    /* of an image */
    const char *name;      /* never null */
    resource_state *state; /* null for a declared value that no submit has used */
    uint32_t plan_index;   /* under the run lock: where the plan being built may have it */
    uint32_t variables;    /* of a declared value: its first inference variable, or 0 */
    uint8_t kind;
    uint8_t memory; /* a tuff_memory */
    bool declared;
    bool stated;            /* its size, or its format and extent, were given when it was made, and will not change */
    bool absent;            /* see tuff_acquire_next_image() */
    bool discarded;         /* of a declared value: its latest use discards all of it */
    uint8_t heap_kinds;     /* under the run lock: a bit for each tuff_heap_kind that shaders can reach it by */
    bool tainted : 1;       /* of a declared value: a pass that was to write it needed an absent one */
    bool was_tainted : 1;   /* scratch, while the passes of a destroyed swapchain are dropped */
    bool seems_written : 1; /* under the run lock: it has had a use with USE_WARN_IF_UNWRITTEN, even a culled one */
} value;

typedef struct cached_view {
    uint64_t key[3];
    union {
        VkImageView image;
        VkBufferView buffer;
        VkBuffer twin;
    };
} cached_view;

typedef struct view_cache {
    atomic_word first_count;
    cached_view first[4];
    map rest;           /* under the device's lock */
    uint32_t tolerated; /* see buffer_has_too_many_views() */
} view_cache;

struct resource {
    object object;
    value value;
    rest_state rest; /* under the run lock */
    VkBuffer buffer;
    VkImage image;
    image_shape shape;
    VkFlags usage; /* of the buffer or the image */
    VkImageCreateFlags create_flags;
    format_set view_formats; /* beside its own; none unless its format is mutable */
    unsigned char *mapped;
    VkDeviceAddress address;
    bool concurrent;     /* true of every buffer */
    bool assume_written; /* never has the error of an unwritten read */
    bool is_chunk;
    bool only_copied; /* of a chunk: shaders and draws do not read it */

    /* Under the run lock. `state.entries` is heap memory that the resource owns. */
    resource_state state;
    tuff_access resting;
    tuff_access tenant_accesses; /* of an image in a block: those of all the declared images that it has been */

    /* Heap memory that the graph layer uploads, frees and clears before the first use: see graph/settle.h. */
    void *initial_data;
    size_t initial_size;
    atomic_word needs_settling; /* it has initial data, or has not been brought to its resting access */

    /* Private to this layer. */
    struct VmaAllocation_T *allocation;
    struct shared_memory *shared; /* in place of that, of a shared value: see device/sharing/shared.h */
    uint64_t allocated_bytes;
    uint32_t memory_type;
    object *parent; /* the block or swapchain that it keeps alive */
    char *own_name;
    view_cache views;
    ARRAY(byte_range) open_writes; /* under the device's lock: mapped for writing, and yet to be flushed */
    bool coherent;
    bool borrowed; /* its buffer or image is not Tuff's to destroy */

    VkQueryPool query_pool; /* of TUFF_MAX_QUERY_PIECES queries */
    VkQueryPipelineStatisticFlags statistics;
    uint32_t query_pieces; /* under the run lock: how many the latest submit wrote */

    VkSemaphore acquire_semaphore; /* of a swapchain image: what the use of a VISIT_ACQUIRE waits for */
    VkSemaphore present_semaphore; /* of a swapchain image: what its present node signals */
};

typedef struct sampler {
    object object;
    VkSampler handle;
    bool linear, compare, min_max, unnormalized;
    bool has_border; /* one of its address modes reaches `border` */
    VkBorderColor border;
} sampler;

/* A swapchain image is declared, but its state is its resource's, and outlives the graph. */
static inline bool value_is_acquired(const value *value) {
    return value->declared && value->backing && value->state == &value->backing->state;
}

/* "image", "buffer", and so on. */
const char *value_noun(const value *value);

/* Fails if an access of the user's has unknown bits, or only bits that this kind of value cannot have. */
tuff_result value_check_access(const value *value, tuff_access access, tuff_error *error);

/* Makes an image, buffer or query with a name and nothing behind it. Unless null, `made` is the caller's to release,
 * even on failure. */
tuff_result resource_create(tuff_device *device, id_kind kind, const char *name, resource **made, tuff_error *error);

/* The same in two steps, for an object that starts with a resource; its destructor ends with resource_destroy(). */
tuff_result resource_init(tuff_device *device, resource *resource, value_kind kind, const char *name,
                          tuff_error *error);
void resource_destroy(tuff_device *device, object *object);

/* Gives the resource of a handle with a new reference. It does not look at the part. */
tuff_result resource_acquire(tuff_device *device, tuff_value handle, id_kind kind, resource **found, tuff_error *error);

/* The usages that a format's features allow. */
VkImageUsageFlags format_usage(tuff_device *device, VkFormat format);

/* Fills the error if the shape makes no sense, or the device cannot make such an image. It does not name the image. */
tuff_result image_check_support(tuff_device *device, const image_shape *shape, VkImageUsageFlags usage,
                                VkImageCreateFlags flags, tuff_error *error);

/* Every usage that the device allows for such an image, and the flags that Tuff gives it. */
VkImageUsageFlags image_full_usage(tuff_device *device, const image_shape *shape, bool mutable_format);
VkImageCreateFlags image_create_flags(tuff_device *device, const image_shape *shape, bool mutable_format);

/* Cached; any thread. */
const VkFormatProperties3 *device_format_features(tuff_device *device, VkFormat format);

/* Returns the cached view of a packed part. Any thread. It fails, naming the cause but not the image, if the part, its
 * format or the image's shape does not fit the type or the usage. The lowest bit of `usage` decides the rest: a view
 * for sampling has one aspect (depth by default), and one for an attachment all of them. Views for storage and
 * attachments have one mip. The layers of a 2D attachment in a 3D image are its slices. */
tuff_result image_get_view(tuff_device *device, resource *image, uint64_t part, VkImageViewType type,
                           VkImageUsageFlags usage, VkImageView *view, tuff_error *error);

/* Returns the cached texel view of a range. Any thread. It checks format, usage, alignment and size. */
tuff_result buffer_get_view(tuff_device *device, resource *buffer, uint64_t offset, uint64_t size, VkFormat format,
                            bool storage, VkBufferView *view, tuff_error *error);

/* Views last as long as their buffer, so one that serves frame after frame is replaced when it has gathered far more
 * than its first frame made. Its only user asks after each frame. */
bool buffer_has_too_many_views(resource *buffer);

enum {
    TAIL_ALIGNMENT = 64
};

/* Returns a cached index buffer over the memory of another, from `offset` on. For a driver that ignores the offset. */
tuff_result buffer_get_index_tail(tuff_device *device, resource *buffer, uint64_t offset, VkBuffer *tail,
                                  tuff_error *error);

/* Notes that the host may write a range until a flush of it, so that no invalidation meanwhile loses what it wrote. */
tuff_result buffer_open_write(tuff_device *device, resource *buffer, uint64_t offset, uint64_t size, tuff_error *error);

/* Each aligns the range to the atom size, and does nothing for coherent memory. */
tuff_result buffer_flush(tuff_device *device, resource *buffer, uint64_t offset, uint64_t size, tuff_error *error);
tuff_result buffer_invalidate(tuff_device *device, resource *buffer, uint64_t offset, uint64_t size, tuff_error *error);

/* Returns one of the device's own samplers, which lasts as long as the device. Any thread. */
tuff_result sampler_get_common(tuff_device *device, VkFilter filter, VkSamplerAddressMode address, sampler **sampler,
                               tuff_error *error);

/* Replaces the state of a resource with one visit over all of it. The caller has the run lock, or the only reference.
 */
tuff_result resource_set_state(tuff_device *device, resource *resource, const state_entry *entry, tuff_error *error);

/* Returns a VALUE_ORDER resource with one reference, or null. */
resource *resource_create_order(tuff_device *device, const char *name);

#endif
