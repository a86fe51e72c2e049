/* How an image is made: the flags, usages and list of formats that follow from the ways in which it is to be used.
 * Each of them can cost a GPU the image's compression, so an image gets none that it has no use for. */
#ifndef TUFF_DEVICE_IMAGE_SPEC_H
#define TUFF_DEVICE_IMAGE_SPEC_H

#include "device/resources/resource.h"

/* Has no padding, and so can be a key. */
typedef struct image_spec {
    image_shape shape;
    VkImageUsageFlags usage;
    VkImageCreateFlags flags;
    format_set view_formats; /* beside its own */
} image_spec;

/* Room for the list that a VkImageCreateInfo or a VkSwapchainCreateInfoKHR points to. */
typedef struct format_list {
    VkImageFormatListCreateInfo info;
    VkFormat formats[64]; /* texels of four bytes have the most, with 45 */
} format_list;

/* Gives the set of a description's `view_formats`. Fails if one is unknown, or if `own` is known and cannot be viewed
 * in it. */
tuff_result image_take_view_formats(const tuff_image_desc *desc, VkFormat own, format_set *views, tuff_error *error);

/* The flags that views in these formats need. */
VkImageCreateFlags image_flags_for_views(VkFormat own, format_set views);

/* Whether an image was made for views in a format. */
bool spec_allows_format(const image_spec *spec, VkFormat format);

/* Every usage that the device allows for such an image, in its own format or in that of a view. */
VkImageUsageFlags spec_full_usage(tuff_device *device, const image_spec *spec);

/* The last step, once the usage is set: adds the flag for views as a cube or of slices, if it may have such a view. */
void spec_add_spare_flags(tuff_device *device, image_spec *spec);

/* Fills `list`, and returns the struct to chain, or null if the format is not mutable. */
const void *spec_list_formats(tuff_device *device, const image_spec *spec, format_list *list);

/* The result points into `list`. */
VkImageCreateInfo spec_create_info(tuff_device *device, const image_spec *spec, bool concurrent, format_list *list);

static inline image_spec spec_of_image(const resource *image) {
    return (image_spec){.shape = image->shape,
                        .usage = image->usage,
                        .flags = image->create_flags,
                        .view_formats = image->view_formats};
}

#endif
