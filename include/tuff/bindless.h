/* The bindless heap: shaders reach resources by index. It needs TUFF_FEATURE_BINDLESS.
 *
 *     uint32_t index = tuff_get_heap_index(device, texture.value, TUFF_HEAP_SAMPLED_IMAGE);
 *     tuff_push(pass, &index, sizeof index); // the shader has #include <tuff/heap.glsl>
 *
 * Reads through the heap are synchronized with no declaration. Declare writes with tuff_use().
 */
#ifndef TUFF_BINDLESS_H
#define TUFF_BINDLESS_H

#include <tuff/graph.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The heap is this descriptor set, with one binding for each of the first four kinds. */
#define TUFF_HEAP_SET 3
/* What the functions below return when they fail. */
#define TUFF_NO_INDEX 0xFFFFFFFFu

typedef enum tuff_heap_kind {
    TUFF_HEAP_SAMPLED_IMAGE = 0,
    TUFF_HEAP_STORAGE_IMAGE = 1,
    TUFF_HEAP_BUFFER = 2,
    TUFF_HEAP_SAMPLER = 3,
    /* An image is seen as its own type, and as an array if it has several layers. These two are sampled images too. */
    TUFF_HEAP_SAMPLED_CUBE = 4,  /* six layers as a cube, or more as an array of cubes */
    TUFF_HEAP_SAMPLED_ARRAY = 5, /* as an array, even with one layer */
    TUFF_HEAP_KIND_MAX_ENUM = 0x7FFFFFFF
} tuff_heap_kind;

/* Each puts a created or imported value, a part of one, or a sampler in the heap, and returns its index. Asking again
 * gives the same index. It lasts until the object is destroyed, and is reused only when the GPU is done with it. */
TUFF_API uint32_t tuff_get_heap_index(tuff_device *device, tuff_value value, tuff_heap_kind kind);
TUFF_API uint32_t tuff_get_sampler_index(tuff_device *device, tuff_sampler sampler);

/* Returns an index for any value of a graph, a declared one too, that lasts until the graph ends. */
TUFF_API uint32_t tuff_declare_heap_index(tuff_graph *graph, tuff_value value, tuff_heap_kind kind);

/* Returns how many entries of one kind the heap holds, or 0 if the device has no heap. */
TUFF_API uint32_t tuff_get_heap_capacity(const tuff_device *device, tuff_heap_kind kind);

#ifdef __cplusplus
}
#endif

#endif
