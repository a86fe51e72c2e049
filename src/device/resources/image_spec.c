#include "device/resources/image_spec.h"

#include "device/memory/allocation.h"

tuff_result image_take_view_formats(const tuff_image_desc *desc, VkFormat own, format_set *views, tuff_error *error) {
    *views = 0;
    for (size_t i = 0; i < COUNT_OF(desc->view_formats); i++) {
        const format_info *viewed = format_find(desc->view_formats[i]);
        if (desc->view_formats[i] && !viewed) {
            return FAIL(error, TUFF_ERROR_FORMAT, "`view_formats` has the format %d, which Tuff does not know",
                        (int)desc->view_formats[i]);
        }
        if (viewed && format_find(own) && !format_can_be_viewed_as(format_find(own), viewed)) {
            return FAIL(error, TUFF_ERROR_FORMAT,
                        "`view_formats` has %s, and the format %s cannot be viewed as that: their texels differ in "
                        "size or kind",
                        viewed->name, format_name(own));
        }
        *views = format_set_add(*views, desc->view_formats[i]);
    }
    return TUFF_OK;
}

VkImageCreateFlags image_flags_for_views(VkFormat own, format_set views) {
    VkImageCreateFlags flags = views ? VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_EXTENDED_USAGE_BIT : 0;
    for (format_set rest = views; rest && views != FORMATS_ALL; rest >>= 8) {
        if (format_views_blocks(format_find(own), format_find(format_at(rest & 0xFF)))) {
            flags |= VK_IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT;
        }
    }
    return flags;
}

bool spec_allows_format(const image_spec *spec, VkFormat format) {
    const format_info *own = format_find(spec->shape.format), *viewed = format_find(format);
    if (viewed == own) {
        return true;
    }
    bool of_blocks =
        (spec->flags & VK_IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT) && format_views_blocks(own, viewed);
    return format_set_has(spec->view_formats, format) && (of_blocks || formats_compatible(own, viewed));
}

/* Gives the image's own format, then those of its views that the device has, and returns how many that is. */
static uint32_t list_formats(tuff_device *device, const image_spec *spec, format_list *list) {
    uint32_t count = 0;
    list->formats[count++] = spec->shape.format;
    for (uint32_t index = 1; spec->view_formats && format_at(index); index++) {
        VkFormat format = format_at(index);
        if (format != spec->shape.format && spec_allows_format(spec, format) && format_usage(device, format)) {
            assert(count < COUNT_OF(list->formats));
            list->formats[count++] = format;
        }
    }
    return count;
}

VkImageUsageFlags spec_full_usage(tuff_device *device, const image_spec *spec) {
    VkImageUsageFlags usage = image_full_usage(device, &spec->shape, false), of_views = 0;
    format_list list;
    for (uint32_t i = 1, count = list_formats(device, spec, &list); i < count && usage; i++) {
        of_views |= format_usage(device, list.formats[i]);
    }
    for (of_views &= ~usage; of_views; of_views &= of_views - 1) {
        VkImageUsageFlags wider = usage | 1u << lowest_bit(of_views);
        tuff_error ignored;
        if (image_check_support(device, &spec->shape, wider, spec->flags, &ignored) == TUFF_OK) {
            usage = wider;
        }
    }
    return usage;
}

void spec_add_spare_flags(tuff_device *device, image_spec *spec) {
    // Only an attachment views slices, and some GPUs lay a volume out as flat slices if it allows that.
    if (spec->shape.type != TUFF_IMAGE_3D || (spec->usage & ATTACHMENT_USAGE)) {
        spec->flags |= image_create_flags(device, &spec->shape, spec->view_formats != 0);
    }
}

const void *spec_list_formats(tuff_device *device, const image_spec *spec, format_list *list) {
    if (!(spec->flags & VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT)) {
        return NULL;
    }
    list->info = (VkImageFormatListCreateInfo){.sType = VK_STRUCTURE_TYPE_IMAGE_FORMAT_LIST_CREATE_INFO,
                                               .viewFormatCount = list_formats(device, spec, list),
                                               .pViewFormats = list->formats};
    return &list->info;
}

VkImageCreateInfo spec_create_info(tuff_device *device, const image_spec *spec, bool concurrent, format_list *list) {
    VkImageCreateInfo info = image_create_info(device, &spec->shape, spec->usage, spec->flags, concurrent);
    info.pNext = spec_list_formats(device, spec, list);
    return info;
}
