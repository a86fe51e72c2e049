/* What stands behind each V-EZ handle. */
#ifndef TUFF_VEZ_OBJECTS_H
#define TUFF_VEZ_OBJECTS_H

#include "lock.h"
#include "registry.h"

#include <VEZ_ext.h>
#include <stdlib.h>
#include <string.h>
#include <tuff/tuff.h>
#include <tuff/vez.h>

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

/* Leaves the function unless a VkResult is VK_SUCCESS. */
#define TRY(call)                  \
    do {                           \
        VkResult tried = (call);   \
        if (tried != VK_SUCCESS) { \
            return tried;          \
        }                          \
    } while (0)

/* V-EZ's answer to an unknown handle. Callers test for VK_SUCCESS, and some for this very value. */
#define BAD_ARGUMENT VK_INCOMPLETE

enum {
    MAX_ATTACHMENTS = TUFF_MAX_COLOR_ATTACHMENTS + 1
};

typedef struct name_list {
    char **items;
    uint32_t count;
} name_list;

typedef struct vez_instance {
    vez_object object;
    VkInstance handle;
    name_list layers, extensions;
} vez_instance;

typedef struct vez_queue {
    vez_object object;
    tuff_native_queue native;
    tuff_queue id;

    vez_lock lock; /* for the rest */
    tuff_graph *graph;
    VkSemaphore timeline; /* signalled when something needs to know that earlier work has ended */
    uint64_t position;    /* its latest value to be submitted */
    vez_object *spent;    /* semaphores that were waited for, latest first */
} vez_queue;

typedef struct vez_device {
    vez_object object;
    VkDevice handle;
    tuff_device *tuff;
    vez_queue *queues[TUFF_MAX_QUEUES];
    uint32_t queue_count;
    uint32_t families[TUFF_MAX_QUEUES];
    uint32_t family_count;
    vez_lock lock; /* for the fields that change in its buffers and images */
} vez_device;

typedef struct vez_buffer {
    vez_object object;
    tuff_buffer tuff;
    uint64_t size;
    bool mappable;
    VkBuffer own; /* the native buffer, if it is not Tuff's to destroy */
    uint32_t maps;
    uint64_t mapped_begin, mapped_end;
} vez_buffer;

typedef struct vez_buffer_view {
    vez_object object;
    tuff_buffer range;
    VkFormat format;
} vez_buffer_view;

typedef struct vez_image {
    vez_object object;
    tuff_image tuff;
    VkFormat format;
    bool is_3d, imported;
    VkImage own; /* the native image, if it is not Tuff's to destroy */
    tuff_access resting;
    bool at_rest; /* it is known to have reached the layout of that access */
} vez_image;

typedef struct vez_image_view {
    vez_object object;
    tuff_image part;
    VkImageAspectFlags aspects;
} vez_image_view;

typedef struct vez_sampler {
    vez_object object;
    tuff_sampler tuff;
} vez_sampler;

typedef struct vez_framebuffer {
    vez_object object;
    tuff_image attachments[MAX_ATTACHMENTS];
    uint32_t count;
    uint32_t depth; /* the index of the depth attachment, or TUFF_ALL */
    VkImageAspectFlags depth_aspects;
    uint32_t width, height, layers;
} vez_framebuffer;

typedef struct vez_shader {
    vez_object object;
    VkShaderModule native; /* null if the code is bad */
    VkShaderStageFlagBits stage;
    bool from_glsl;
    uint32_t *code;
    size_t code_size;
    uint32_t *loose_code; /* optional: what pipelines use in place of `code` */
    size_t loose_size;
    const char *entry; /* the default one; points into the code */
    char *log;
} vez_shader;

typedef struct vez_pipeline {
    vez_object object;
    tuff_program program;
    const tuff_reflection *reflection;
    uint32_t vertex_inputs; /* a bit for each location */
    VezPipelineResource *resources;
    uint32_t resource_count;
    VezMemberInfo *members;
} vez_pipeline;

typedef struct vez_vertex_format {
    vez_object object;
    VkVertexInputBindingDescription bindings[TUFF_MAX_VERTEX_BUFFERS];
    VkVertexInputAttributeDescription attributes[TUFF_MAX_VERTEX_ATTRIBUTES];
    uint32_t binding_count, attribute_count;
} vez_vertex_format;

static inline vez_device *find_device(VkDevice device) {
    return registry_find(KIND_DEVICE, (uintptr_t)device, NULL);
}

static inline vez_device *device_of(const void *object) {
    return ((const vez_object *)object)->owner;
}

/* Returns an object of a device, which may be null. If there is none, that is reported as a mistake of `function`. */
void *find_object(vez_device *device, object_kind kind, uint64_t handle, const char *function);

/* Destroys the object of a handle, which may be null. */
void destroy_handle(VkDevice device, object_kind kind, uint64_t handle, const char *function);

/* Adds an object whose handle is its own address, and returns that. */
static inline uintptr_t register_by_address(void *object) {
    registry_add(object, (uintptr_t)object);
    return (uintptr_t)object;
}

VkResult vez_result(tuff_result code);

/* Gives the result of a call of Tuff's that has just returned a null handle. */
VkResult vez_last_failure(const vez_device *device);

/* Reports a mistake of `function`, and returns its result. */
VkResult vez_fail(const vez_device *device, tuff_result code, const char *function, const char *mistake);
void describe_unknown_handle(char *message, size_t size, object_kind kind, const char *function);

/* Returns a copy on the C heap, or null. */
static inline void *duplicate(const void *data, size_t size) {
    void *copy = malloc(size);
    return copy ? memcpy(copy, data, size) : NULL;
}

VkResult queues_open(vez_device *device);

/* Replaces the name of a retired validation layer. Takes null. */
const char *current_layer_name(const char *name);

static inline tuff_image image_layers(const vez_image *image, const VezImageSubresourceLayers *layers) {
    return tuff_layers(tuff_mip(image->tuff, layers->mipLevel), layers->baseArrayLayer, layers->layerCount);
}

static inline tuff_image image_range(const vez_image *image, const VezImageSubresourceRange *range) {
    return tuff_layers(tuff_mips(image->tuff, range->baseMipLevel, range->levelCount), range->baseArrayLayer,
                       range->layerCount);
}

/* Turns a box and its pitches in texels into Tuff's terms. The extent is not empty. */
tuff_region image_region(const vez_image *image, VkOffset3D offset, VkExtent3D extent, uint32_t row_length,
                         uint32_t image_height);

static inline bool extent_is_empty(VkExtent3D extent) {
    return !extent.width || !extent.height || !extent.depth;
}

/* Returns "main", or else the first entry point of the shader's stage, or null. Tuff would refuse to choose. */
const char *spirv_default_entry(const vez_shader *shader);

/* Gives a shader its `loose_code`, if it has an `rgba8` image that the device can use with no format. */
VkResult spirv_loosen_formats(vez_shader *shader);

void image_release(vez_object *object);

/* Describes a pipeline's reflection in V-EZ's terms. */
VkResult pipeline_reflect(vez_pipeline *pipeline);

#endif
