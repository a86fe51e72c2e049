/* The bindless heap lets shaders reach resources by index. It needs TUFF_FEATURE_BINDLESS.
 *
 *     uint32_t index = tuff_get_heap_index(device, texture.value, TUFF_HEAP_SAMPLED_IMAGE);
 *     tuff_push(pass, &index, sizeof index); // the shader has #include <tuff/heap.glsl>
 *
 * Tuff synchronizes reads through the heap by itself. Declare writes with tuff_use().
 */
#ifndef TUFF_BINDLESS_H
#define TUFF_BINDLESS_H

#include <tuff/graph.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The heap is this descriptor set. It has one binding for each of the first four values of tuff_heap_kind. */
#define TUFF_HEAP_SET 3
/* The functions that return an index return this when they fail. */
#define TUFF_NO_INDEX 0xFFFFFFFFu

typedef enum tuff_heap_kind {
    TUFF_HEAP_SAMPLED_IMAGE = 0,
    TUFF_HEAP_STORAGE_IMAGE = 1,
    TUFF_HEAP_BUFFER = 2,
    TUFF_HEAP_SAMPLER = 3,
    /* With the kinds above, an image is viewed as its own type, and as an array if it has several layers. The next two
     * kinds are sampled images with another view. */
    TUFF_HEAP_SAMPLED_CUBE = 4,  /* six layers as a cube, or more as an array of cubes */
    TUFF_HEAP_SAMPLED_ARRAY = 5, /* as an array, even with one layer */
    TUFF_HEAP_KIND_MAX_ENUM = 0x7FFFFFFF
} tuff_heap_kind;

/* Each puts something in the heap and returns its index: a created or imported value, a part of one, or a sampler.
 * Asking again gives the same index. The index is valid until the object is destroyed, and is reused only after the GPU
 * has finished with it. */
TUFF_API uint32_t tuff_get_heap_index(tuff_device *device, tuff_value value, tuff_heap_kind kind);
TUFF_API uint32_t tuff_get_sampler_index(tuff_device *device, tuff_sampler sampler);

/* Returns an index that is valid until the graph ends. It takes any value of the graph, including a declared one. */
TUFF_API uint32_t tuff_declare_heap_index(tuff_graph *graph, tuff_value value, tuff_heap_kind kind);

/* Returns how many entries of one kind the heap holds, or 0 if the device has no heap. */
TUFF_API uint32_t tuff_get_heap_capacity(const tuff_device *device, tuff_heap_kind kind);

#ifdef __cplusplus
}
#endif

#endif
