/* Created images. */
#include "device/memory/allocation.h"
#include "device/resources/image_spec.h"

#include <inttypes.h>

static tuff_result describe_handle(tuff_device *device, tuff_image handle, tuff_image_info *info, tuff_error *error) {
    resource *image;
    TRY(resource_acquire(device, handle.value, ID_IMAGE, &image, error));
    tuff_result result = TUFF_OK;
    image_part part = part_unpack(handle.value.part[0]);
    if (part_resolve(&part, &image->shape) && part_describe(&image->shape, handle.value.part[0], info)) {
        info->usage = image->usage;
    } else {
        result = FAIL(error, TUFF_ERROR_RANGE, "the part is empty, or outside image \"%s\" (%s, %u mips, %u layers)",
                      image->value.name, format_name(image->shape.format), image->shape.mips, image->shape.layers);
    }
    object_release(device, &image->object);
    return result;
}

tuff_image_info tuff_get_image_info(tuff_device *device, tuff_image image) {
    tuff_error error;
    tuff_image_info info = {0};
    if (device && describe_handle(device, image, &info, &error) != TUFF_OK) {
        device_report(device, &error);
    }
    return info;
}

static uint32_t first_given(uint32_t stated, uint32_t similar, uint32_t otherwise) {
    return stated ? stated : similar ? similar : otherwise;
}

static image_shape resolve_shape(const tuff_image_desc *desc, const tuff_image_info *similar) {
    image_shape shape = {
        .width = first_given(desc->width, similar->width, 0),
        .height = first_given(desc->height, similar->height, desc->type == TUFF_IMAGE_CUBE ? MAX(desc->width, 1) : 1),
        .depth = first_given(desc->depth, similar->depth, 1),
        .mips = first_given(desc->mips, similar->mips, 1),
        .layers = first_given(desc->layers, similar->layers, desc->type == TUFF_IMAGE_CUBE ? 6 : 1),
        .samples = first_given(desc->samples, similar->samples, 1),
        .format = desc->format ? desc->format : similar->format,
    };
    shape.type =
        (tuff_image_type)first_given(desc->type, similar->type, shape.depth > 1 ? TUFF_IMAGE_3D : TUFF_IMAGE_2D);
    shape.type = shape.type == TUFF_IMAGE_CUBE ? TUFF_IMAGE_2D : shape.type;
    if (desc->mips == TUFF_ALL || !desc->mips) {
        shape.mips = MIN(shape.mips, full_mip_count(shape.width, shape.height, shape.depth));
    }
    return shape;
}

tuff_result image_describe(tuff_device *device, resource *image, const tuff_image_desc *desc, tuff_error *error) {
    tuff_image_info similar = {0};
    if (value_given(desc->similar_to.value) && describe_handle(device, desc->similar_to, &similar, error) != TUFF_OK) {
        error_prefix(error, "`similar_to`: ");
        return error->code;
    }
    if ((uint32_t)desc->type > TUFF_IMAGE_CUBE) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "`type` is %d, which is no tuff_image_type", (int)desc->type);
    }
    if (value_check_access(&image->value, desc->resting_access, error) != TUFF_OK) {
        error_prefix(error, "`resting_access`: ");
        return error->code;
    }
    if (!desc->data != !desc->data_size) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "give both `data` and `data_size`, or neither");
    }
    const image_shape shape = resolve_shape(desc, &similar);
    image->create_flags = desc->flags | (desc->type == TUFF_IMAGE_CUBE ? VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT : 0) |
                          (desc->mutable_format ? VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT : 0);
    format_set views;
    TRY(image_take_view_formats(desc, shape.format, &views, error));
    if (views && format_find(shape.format)) {
        image->view_formats = format_set_views_of(views, shape.format);
        image->create_flags |= image_flags_for_views(shape.format, image->view_formats);
    } else if (image->create_flags & VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT) {
        image->view_formats = FORMATS_ALL;
    }
    TRY(image_check_shape(&shape, image->create_flags, error));
    image->shape = shape;
    image->concurrent = desc->concurrent;
    image->assume_written = desc->assume_written;
    image->resting = desc->resting_access;
    atomic_set(&image->needs_settling, desc->resting_access != 0);
    return TUFF_OK;
}

static tuff_result check_data(tuff_device *device, const image_shape *shape, size_t size, tuff_error *error) {
    const VkFormatFeatureFlags2 blit = VK_FORMAT_FEATURE_BLIT_SRC_BIT | VK_FORMAT_FEATURE_BLIT_DST_BIT;
    image_part all = {0}, first = {.mip_count = 1};
    part_resolve(&all, shape);
    part_resolve(&first, shape);
    if (shape->samples > 1) {
        return FAIL(error, TUFF_ERROR_FORMAT, "a multisampled image cannot have `data`; render to it");
    }
    if (count_bits(all.aspects) > 1) {
        return FAIL(error, TUFF_ERROR_FORMAT,
                    "an image with depth and stencil cannot have `data`; upload to each tuff_aspect()");
    }
    uint64_t all_bytes = part_bytes(shape, &all), first_bytes = part_bytes(shape, &first);
    if (size == all_bytes) {
        return TUFF_OK;
    }
    if (size != first_bytes) {
        error_format(error, TUFF_ERROR_RANGE,
                     "`data_size` is %zu, but %u x %u x %u texels of %s in %u layers take %" PRIu64 " bytes", size,
                     shape->width, shape->height, shape->depth, format_name(shape->format), shape->layers, first_bytes);
        if (shape->mips > 1) {
            error_append(error, ", or %" PRIu64 " with all %u mips", all_bytes, shape->mips);
        }
        return TUFF_ERROR_RANGE;
    }
    if ((device_format_features(device, shape->format)->optimalTilingFeatures & blit) != blit) {
        return FAIL(error, TUFF_ERROR_FORMAT,
                    "the device cannot generate mips of the format %s; give all %" PRIu64 " bytes of them",
                    format_name(shape->format), all_bytes);
    }
    return TUFF_OK;
}

tuff_result image_check_ordinary(const tuff_image_desc *desc, tuff_error *error) {
    const VkImageCreateFlags sparse =
        VK_IMAGE_CREATE_SPARSE_BINDING_BIT | VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT | VK_IMAGE_CREATE_SPARSE_ALIASED_BIT;
    if ((desc->flags & (sparse | VK_IMAGE_CREATE_PROTECTED_BIT | VK_IMAGE_CREATE_DISJOINT_BIT)) ||
        (desc->usage & VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT)) {
        return FAIL(error, TUFF_ERROR_UNSUPPORTED,
                    "Tuff makes no sparse, protected, disjoint or transient images; make it yourself and import it");
    }
    return TUFF_OK;
}

tuff_result image_create(tuff_device *device, resource *image, const tuff_image_desc *desc, tuff_error *error) {
    TRY(image_describe(device, image, desc, error));
    TRY(image_check_ordinary(desc, error));
    image_spec spec = spec_of_image(image);
    spec.flags |= image_flags_for_views(spec.shape.format, spec.view_formats);
    spec.usage = desc->usage ? desc->usage : spec_full_usage(device, &spec);
    spec.usage |=
        VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT | access_image_usage(image->resting);
    if (!desc->usage && device->has_local_read && (spec.usage & ATTACHMENT_USAGE)) {
        spec.usage |= VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT;
    }
    spec_add_spare_flags(device, &spec);
    image->usage = spec.usage;
    image->create_flags = spec.flags;
    image->concurrent |= image->resting != 0;
    TRY(image_check_support(device, &image->shape, image->usage, image->create_flags, error));
    if (desc->data) {
        TRY(check_data(device, &image->shape, desc->data_size, error));
        TRY(resource_keep_data(device, image, desc->data, desc->data_size, error));
    }
    format_list formats;
    const VkImageCreateInfo info = spec_create_info(device, &spec, image->concurrent, &formats);
    TRY(allocate_image(device, image, &info, desc->dedicated, error));
    device_name_object(device, VK_OBJECT_TYPE_IMAGE, (uint64_t)image->image, image->value.name);
    return TUFF_OK;
}

static tuff_result create_image(tuff_device *device, const tuff_image_desc *desc, resource **made, tuff_error *error) {
    TRY(resource_begin(device, ID_IMAGE, desc, desc ? desc->name : NULL, made, error));
    return image_create(device, *made, desc, error);
}

tuff_image tuff_create_image(tuff_device *device, const tuff_image_desc *desc) {
    tuff_error error;
    resource *image;
    tuff_result result = create_image(device, desc, &image, &error);
    return (tuff_image){resource_finish(device, ID_IMAGE, desc ? desc->name : NULL, image, result, &error)};
}

void tuff_destroy_image(tuff_device *device, tuff_image image) {
    object_end_handle(device, image.value.id, ID_IMAGE);
}
