/* What the files that make resources share: memory, and the parts of creation that kinds have in common. */
#ifndef TUFF_DEVICE_ALLOCATION_H
#define TUFF_DEVICE_ALLOCATION_H

#include "device/resources/resource.h"

#define ATTACHMENT_USAGE (VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT)

/* Steps of making and destroying a device. */
tuff_result allocation_open(tuff_device *device, tuff_error *error);
void allocation_close(tuff_device *device);
void formats_read_features(tuff_device *device);
void transient_open(tuff_device *device);

/* Each makes the Vulkan object of a resource, or the memory of a block. They prefer the memory that suits
 * `value.memory`, and take any other that will do when that is full. */
tuff_result allocate_buffer(tuff_device *device, resource *buffer, const VkBufferCreateInfo *info, bool dedicated,
                            tuff_error *error);
tuff_result allocate_image(tuff_device *device, resource *image, const VkImageCreateInfo *info, bool dedicated,
                           tuff_error *error);
tuff_result allocate_block(tuff_device *device, resource *block, const VkMemoryRequirements *needs, tuff_error *error);

VkMemoryRequirements image_memory_needs(tuff_device *device, const VkImageCreateInfo *info);

/* Flushes or invalidates a range of memory that is not coherent, widened to whole atoms. */
tuff_result allocation_flush(tuff_device *device, const resource *buffer, byte_range range, tuff_error *error);
tuff_result allocation_invalidate(tuff_device *device, const resource *buffer, byte_range range, tuff_error *error);

/* Whether other buffers can be bound to the memory of this one. */
bool allocation_allows_twins(const resource *buffer);

/* Binds an image, or else a buffer, to the memory of a resource. */
tuff_result allocation_bind(tuff_device *device, const resource *block, VkImage image, VkBuffer buffer, uint64_t offset,
                            tuff_error *error);
void allocation_free(tuff_device *device, resource *resource);

VkBufferUsageFlags buffer_full_usage(const tuff_device *device);
VkBufferCreateInfo buffer_create_info(const tuff_device *device, uint64_t size, VkBufferUsageFlags usage);

/* Makes and names the Vulkan buffer of a resource whose size, usage and memory are set. */
tuff_result buffer_make(tuff_device *device, resource *buffer, bool dedicated, tuff_error *error);

/* Gives a buffer that has memory its address, if its usage allows one. */
void buffer_find_address(tuff_device *device, resource *buffer);

/* Each checks a description, and sets what follows from it in a new resource. */
tuff_result buffer_describe(tuff_device *device, resource *buffer, const tuff_buffer_desc *desc, tuff_error *error);
tuff_result image_describe(tuff_device *device, resource *image, const tuff_image_desc *desc, tuff_error *error);

/* Each does that, and makes the Vulkan object and its memory, as the public function for a created one does. */
tuff_result buffer_create(tuff_device *device, resource *buffer, const tuff_buffer_desc *desc, tuff_error *error);
tuff_result image_create(tuff_device *device, resource *image, const tuff_image_desc *desc, tuff_error *error);

/* Fails for the kinds of image that Tuff cannot give memory. */
tuff_result image_check_ordinary(const tuff_image_desc *desc, tuff_error *error);

VkImageCreateInfo image_create_info(const tuff_device *device, const image_shape *shape, VkImageUsageFlags usage,
                                    VkImageCreateFlags flags, bool concurrent);

/* Checks what a shape must be on any device. */
tuff_result image_check_shape(const image_shape *shape, VkImageCreateFlags flags, tuff_error *error);

/* Names the lowest of some usage bits, as in "sampling". */
const char *image_usage_name(VkImageUsageFlags usage);

/* Keeps a copy of the bytes that the graph layer is to upload. */
tuff_result resource_keep_data(tuff_device *device, resource *resource, const void *data, size_t size,
                               tuff_error *error);

/* Begins a public creation: checks the device and that there is a description, and makes the resource. */
tuff_result resource_begin(tuff_device *device, id_kind kind, const void *desc, const char *name, resource **made,
                           tuff_error *error);

/* Ends it: gives the handle, or reports the error, releases what was `made` and gives FAILED_VALUE. */
tuff_value resource_finish(tuff_device *device, id_kind kind, const char *name, resource *made, tuff_result result,
                           tuff_error *error);

#endif
