/* Memory for what lasts a frame: mappable chunks, and GPU blocks in which declared values overlap. */
#ifndef TUFF_DEVICE_TRANSIENT_H
#define TUFF_DEVICE_TRANSIENT_H

#include "device/resources/image_spec.h"

#define CHUNK_SIZE (256u << 10)

/* Returns a mapped buffer of at least `size` bytes with every usage, one reference and no state. Any thread. When its
 * last reference is gone and the GPU is done, it is kept for the next call, up to the staging budget; so a steady
 * frame makes no new one. `memory` is upload or readback. */
tuff_result chunk_acquire(tuff_device *device, tuff_memory memory, uint64_t size, resource **chunk, tuff_error *error);

/* The same, for upload memory that the GPU only copies from, and that is therefore kept out of device-local memory. */
tuff_result chunk_acquire_staging(tuff_device *device, uint64_t size, resource **chunk, tuff_error *error);

/* As object_release(), for a chunk whose work the caller knows to be done: it is free for reuse at once. */
void chunk_release_idle(tuff_device *device, resource *chunk);

/* A class of memory is the set of Vulkan memory types that a block may have, as bits. Declared buffers have this one:
 * of the types that a buffer with every usage allows, it leaves out those that a usual image does not, if it can. */
uint32_t block_buffer_class(const tuff_device *device);

/* The memory types that get pages only when something is stored in them, as bits. Tilers have them. */
uint32_t lazy_memory_types(const tuff_device *device);

/* The most bytes that one block can have. */
uint64_t block_size_limit(const tuff_device *device);

/* Makes a block with one reference, in device-local memory if there is room and else in any of its class. One of the
 * buffer class has a `buffer`, with every usage, over all of it. `value.size` is its size. */
tuff_result block_create(tuff_device *device, uint32_t memory_class, uint64_t size, resource **block,
                         tuff_error *error);

/* Checks support as image_check_support() does. Size and alignment are rounded up to bufferImageGranularity, and
 * `memoryTypeBits` is the image's class: lazy memory for a transient attachment, else the buffer class whenever that
 * suits it. */
tuff_result image_measure(tuff_device *device, const image_spec *spec, VkMemoryRequirements *needs, tuff_error *error);

/* Makes an image in a block, with one reference. It keeps a reference to the block. */
tuff_result image_create_in_block(tuff_device *device, const image_spec *spec, const char *name, resource *block,
                                  uint64_t offset, resource **image, tuff_error *error);

#endif
