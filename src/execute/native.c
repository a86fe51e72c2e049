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

tuff_result describe_native_image(tuff_device *device, const operand *image, tuff_native_image *native,
                                  tuff_error *error) {
    static const VkImageUsageFlagBits usages[] = {VK_IMAGE_USAGE_SAMPLED_BIT, VK_IMAGE_USAGE_STORAGE_BIT,
                                                  VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT,
                                                  VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT};
    resource *backing = image->value->backing;
    image_part part;
    TRY(resolve_part(image, "the part", &part, error));
    *native = (tuff_native_image){.image = backing->image, .range = part_range(&part)};
    VkImageViewType type = shape_view_type(&backing->shape, part.layer_count > 1);
    for (size_t i = 0; i < COUNT_OF(usages); i++) {
        if (backing->usage & usages[i]) {
            return image_get_view(device, backing, image->part[0], type, usages[i], &native->view, error);
        }
    }
    return TUFF_OK;
}
