/* The process-wide map from handles to objects. V-EZ passes native handles, many with no device beside them, so there
 * is nowhere else to keep what Tuff needs to know. Any thread. */
#ifndef TUFF_VEZ_REGISTRY_H
#define TUFF_VEZ_REGISTRY_H

#include <stddef.h>
#include <stdint.h>

/* Each kind comes before those that it may need while it is destroyed. */
typedef enum object_kind {
    KIND_COMMANDS,
    KIND_SWAPCHAIN,
    KIND_FRAMEBUFFER,
    KIND_IMAGE_VIEW,
    KIND_BUFFER_VIEW,
    KIND_IMAGE,
    KIND_BUFFER,
    KIND_SAMPLER,
    KIND_VERTEX_FORMAT,
    KIND_PIPELINE,
    KIND_SHADER,
    KIND_FENCE,
    KIND_SEMAPHORE,
    KIND_EVENT,
    KIND_QUERY_POOL,
    KIND_QUEUE,
    KIND_DEVICE,
    KIND_ADAPTER,
    KIND_INSTANCE,
    KIND_COUNT
} object_kind;

/* The first member of every object, which is one block from the C heap. */
typedef struct vez_object {
    object_kind kind;
    uint64_t handle;
    void *owner;                                /* its device or instance: two devices may give out the same handle */
    void (*release)(struct vez_object *object); /* optional: lets go of what it holds */
    struct vez_object *next;
} vez_object;

/* Returns a zeroed object that is not in the map yet, or null. */
void *object_create(object_kind kind, size_t size, void *owner, void (*release)(vez_object *object));

/* Releases and frees an object that is not in the map. Takes null. */
void object_destroy(void *object);

void registry_add(void *object, uint64_t handle);

/* Each returns an object, or null. A null `owner` matches any. The second also takes it out of the map. */
void *registry_find(object_kind kind, uint64_t handle, const void *owner);
void *registry_take(object_kind kind, uint64_t handle, const void *owner);

/* Destroys every object of an owner. */
void registry_sweep(const void *owner);

#endif
