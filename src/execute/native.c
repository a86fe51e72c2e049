/* Values as native Vulkan code sees them. */
#include "execute/translator.h"

tuff_result describe_native_buffer(const operand *buffer, tuff_native_buffer *native, tuff_error *error) {
    byte_range range;
    TRY(locate_buffer(buffer, "the part", 1, 0, &range, error));
    const resource *backing = buffer->value->backing;
    *native = (tuff_native_buffer){.buffer = backing->buffer,
                                   .offset = range.offset,
                                   .size = range.size,
                                   .address = backing->address ? backing->address + range.offset : 0};
    return TUFF_OK;
}

/* Returns every usage that a view of a part can have, or 0 if it can have none. */
static VkImageUsageFlags native_view_usage(tuff_device *device, const resource *image, const image_part *part) {
    const VkImageUsageFlags attachments =
        VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT;
    const VkImageUsageFlags of_views = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_STORAGE_BIT | attachments;
    const VkImageUsageFlags offered = image->usage & of_views, allowed = format_usage(device, part->format);
    // A view that cannot be is asked for all the same, so that image_get_view() says why.
    if (!(offered & allowed)) {
        return offered;
    }
    if (part->swizzle) {
        return offered & VK_IMAGE_USAGE_SAMPLED_BIT ? VK_IMAGE_USAGE_SAMPLED_BIT : offered;
    }
    VkImageUsageFlags usage = offered & allowed;
    if (allowed & attachments) {
        usage |= image->usage & (VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT);
    }
    // The usages of extensions were checked against the image's own format when it was made.
    if (part->format == image->shape.format && !(image->create_flags & VK_IMAGE_CREATE_EXTENDED_USAGE_BIT)) {
        usage |= image->usage & ~(2u * VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT - 1);
    }
    return usage;
}

tuff_result describe_native_image(tuff_device *device, const operand *image, tuff_native_image *native,
                                  tuff_error *error) {
    resource *backing = image->value->backing;
    image_part part;
    TRY(resolve_part(image, "the part", &part, error));
    *native = (tuff_native_image){.image = backing->image, .range = part_range(&part)};
    VkImageUsageFlags usage = native_view_usage(device, backing, &part);
    if (!usage) {
        return TUFF_OK;
    }
    VkImageViewType type = shape_view_type(&backing->shape, part.layer_count > 1);
    return image_get_view(device, backing, image->part[0], type, usage, &native->view, error);
}
