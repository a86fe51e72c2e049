/* The attachments of a render pass. */
#include "record/resolve.h"

#include "record/cells.h"

/* What the attachments seen so far have in common. */
typedef struct common_extent {
    const value *first;
    VkExtent2D least;
    uint32_t layers;
    bool same_extent, same_layers;
    bool sliced;      /* one is only some slices of a 3D image */
    const value *odd; /* one whose extent is not that of the first */
} common_extent;

static tuff_result resolve_slices(const render_target *target, const operand *image, const char *label,
                                  image_part *part, slice_range *slices, tuff_error *error) {
    image_part asked = part_unpack(image->part[0]);
    // A pass that states more layers than that takes the first layer of a volume to be all of it, as transfers do.
    if (!asked.layer && asked.layer_count == 1 && target->layers > 1) {
        asked.layer_count = 0;
    }
    bool inside = part_take_slices(&asked, image->value->shape, slices);
    TRY(resolve_part(&(operand){.value = image->value, .part = {part_pack(&asked)}}, label, part, error));
    if (!inside) {
        return FAIL(error, TUFF_ERROR_RANGE,
                    "%s is out of bounds: it reaches slice %u of image \"%s\", whose mip %u has %u", label,
                    slices->first + MAX(slices->count, 1) - 1, image->value->name, part->mip,
                    mip_extent(image->value->shape, part->mip).depth);
    }
    return TUFF_OK;
}

/* A multiview pass leaves the layers past its last view alone. */
static tuff_result narrow_to_views(const render_target *target, const value *image, const char *label, image_part *part,
                                   slice_range *layers, tuff_error *error) {
    if (layers->count < target->layers) {
        return FAIL(error, TUFF_ERROR_RANGE,
                    "its `view_mask` 0x%x needs %u layers, and %s has %u of image \"%s\"; give that more layers",
                    target->view_mask, target->layers, label, layers->count, image->name);
    }
    layers->count = target->layers;
    if (image->shape->type != TUFF_IMAGE_3D) {
        part->layer_count = target->layers;
    }
    return TUFF_OK;
}

/* Also gives the layers that it has to draw to, which in a 3D image are slices. */
static tuff_result resolve_attached(const render_target *target, const operand *image, const char *label,
                                    image_part *part, slice_range *layers, tuff_error *error) {
    if (image->value->shape->type == TUFF_IMAGE_3D) {
        TRY(resolve_slices(target, image, label, part, layers, error));
    } else {
        TRY(resolve_part(image, label, part, error));
        *layers = (slice_range){.first = part->layer, .count = part->layer_count};
    }
    if (target->view_mask) {
        return narrow_to_views(target, image->value, label, part, layers, error);
    }
    return TUFF_OK;
}

static tuff_result resolve_slot(const render_target *target, uint32_t slot, resolved_target *resolved,
                                tuff_error *error) {
    const operand *image = target_operand(target, slot);
    image_part *part = &resolved->parts[slot];
    uint32_t role = slot % SLOT_RESOLVE;
    TRY(resolve_attached(target, image, attachment_label(slot), part, &resolved->drawn[slot], error));
    if ((role < SLOT_DEPTH) != (part->aspects == VK_IMAGE_ASPECT_COLOR_BIT) || part->swizzle) {
        return FAIL(error, TUFF_ERROR_FORMAT, "%s is image \"%s\", %s", attachment_label(slot), image->value->name,
                    part->swizzle       ? "with a swizzle, which only sampling can have"
                    : role < SLOT_DEPTH ? "which has a depth or stencil format; give it as `depth`"
                                        : "which has a colour format; give it as `color`");
    }
    part->mip_count = 1;
    part->aspects &= role < SLOT_DEPTH    ? VK_IMAGE_ASPECT_COLOR_BIT
                     : role == SLOT_DEPTH ? VK_IMAGE_ASPECT_DEPTH_BIT
                                          : VK_IMAGE_ASPECT_STENCIL_BIT;
    return TUFF_OK;
}

static void take_extent(common_extent *common, const value *image, const image_part *part, uint32_t layers) {
    VkExtent3D extent = part_extent(part, image->shape);
    if (!common->first) {
        *common = (common_extent){.first = image,
                                  .least = {extent.width, extent.height},
                                  .layers = layers,
                                  .same_extent = true,
                                  .same_layers = true};
    }
    if (extent.width != common->least.width || extent.height != common->least.height) {
        common->same_extent = false;
        common->odd = image;
    }
    common->same_layers &= layers == common->layers;
    common->sliced |= layers < extent.depth;
    common->least = (VkExtent2D){MIN(common->least.width, extent.width), MIN(common->least.height, extent.height)};
    common->layers = MIN(common->layers, layers);
}

static tuff_result take_format(const render_target *target, uint32_t slot, resolved_target *resolved,
                               const value *first, tuff_error *error) {
    const value *image = target_operand(target, slot)->value;
    const image_part *part = &resolved->parts[slot];
    target_formats *formats = &resolved->formats;
    if (slot >= SLOT_RESOLVE) {
        const image_part *source = &resolved->parts[slot - SLOT_RESOLVE];
        if (formats->samples == 1 || image->shape->samples != 1 || part->format != source->format || !source->aspects) {
            return FAIL(
                error, TUFF_ERROR_FORMAT,
                "%s cannot be resolved to image \"%s\": a resolve goes from many samples to one, in the same format",
                attachment_label(slot - SLOT_RESOLVE), image->name);
        }
        return TUFF_OK;
    }
    if (formats->samples && formats->samples != image->shape->samples) {
        return FAIL(error, TUFF_ERROR_FORMAT,
                    "the attachments are mismatched: image \"%s\" has %u samples, and image \"%s\" has %u", image->name,
                    image->shape->samples, first->name, formats->samples);
    }
    formats->samples = image->shape->samples;
    if (slot < SLOT_DEPTH) {
        formats->color[slot] = part->format;
    } else if (slot == SLOT_DEPTH) {
        formats->depth = part->format;
    } else {
        formats->stencil = part->format;
    }
    return TUFF_OK;
}

static attachment_view choose_view(const image_shape *shape, image_part part, slice_range drawn) {
    bool color = part.aspects == VK_IMAGE_ASPECT_COLOR_BIT, layered = drawn.count > 1;
    part.layer = drawn.first;
    part.layer_count = drawn.count;
    part.aspects = 0;
    if (part.format == shape->format) {
        part.format = VK_FORMAT_UNDEFINED;
    }
    attachment_view view = {.part = part_pack(&part),
                            .type = layered ? VK_IMAGE_VIEW_TYPE_2D_ARRAY : VK_IMAGE_VIEW_TYPE_2D,
                            .usage = color ? VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT
                                           : VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT};
    if (shape->type == TUFF_IMAGE_1D) {
        view.type = shape_view_type(shape, layered);
    }
    return view;
}

static tuff_result take_slot(const render_target *target, uint32_t slot, common_extent *common,
                             resolved_target *resolved, tuff_error *error) {
    const value *image = target_operand(target, slot)->value;
    const image_part *part = &resolved->parts[slot];
    TRY(resolve_slot(target, slot, resolved, error));
    if (!part->aspects) {
        return TUFF_OK;
    }
    resolved->slot_mask |= 1u << slot;
    if (part->layer_count == cell_count(image->shape) && part->format == image->shape->format) {
        resolved->whole_images |= 1u << slot;
    }
    resolved->views[slot] = choose_view(image->shape, *part, resolved->drawn[slot]);
    take_extent(common, image, part, resolved->drawn[slot].count);
    return take_format(target, slot, resolved, common->first, error);
}

static tuff_result resolve_area(const tuff_device *device, const render_target *target, const common_extent *common,
                                resolved_target *resolved, tuff_error *error) {
    const VkPhysicalDeviceLimits *limits = device_limits(device);
    VkRect2D area = target->area;
    if (!area.extent.width && !area.extent.height && !area.offset.x && !area.offset.y) {
        if (!common->first) {
            return FAIL(error, TUFF_ERROR_ARGUMENT, "it has no attachment, so it needs an `area`");
        }
        if (!common->same_extent) {
            return FAIL(error, TUFF_ERROR_RANGE,
                        "the attachments are mismatched: image \"%s\" and image \"%s\" differ in extent; make them "
                        "agree, or state an `area`",
                        common->first->name, common->odd->name);
        }
        area.extent = common->least;
    }
    uint32_t width = MIN(common->first ? common->least.width : UINT32_MAX, limits->maxFramebufferWidth);
    uint32_t height = MIN(common->first ? common->least.height : UINT32_MAX, limits->maxFramebufferHeight);
    uint32_t most_layers = MIN(common->first ? common->layers : UINT32_MAX, limits->maxFramebufferLayers);
    resolved->area = area;
    resolved->layers = target->layers ? target->layers : common->first ? common->layers : 1;
    if (area.offset.x < 0 || area.offset.y < 0 || !area.extent.width || !area.extent.height ||
        (uint64_t)area.offset.x + area.extent.width > width || (uint64_t)area.offset.y + area.extent.height > height ||
        resolved->layers > most_layers) {
        return FAIL(error, TUFF_ERROR_RANGE,
                    "its area of %u x %u at (%d, %d), with %u layers, is empty or out of bounds: the attachments and "
                    "the device allow %u x %u, with %u layers",
                    area.extent.width, area.extent.height, area.offset.x, area.offset.y, resolved->layers, width,
                    height, most_layers);
    }
    resolved->whole = common->same_extent && common->same_layers && !common->sliced &&
                      resolved->layers == common->layers && area.extent.width == common->least.width &&
                      area.extent.height == common->least.height;
    return TUFF_OK;
}

static tuff_result check_depth_resolve(const tuff_device *device, const image_part *parts, tuff_error *error) {
    bool one_of_two = parts[SLOT_DEPTH].aspects && parts[SLOT_STENCIL].aspects &&
                      !parts[SLOT_RESOLVE + SLOT_DEPTH].aspects != !parts[SLOT_RESOLVE + SLOT_STENCIL].aspects;
    if (one_of_two && !device->properties.v12.independentResolveNone) {
        return FAIL(error, TUFF_ERROR_UNSUPPORTED,
                    "the device cannot resolve one of depth and stencil without the other; give the attachment and "
                    "its `resolve` the same aspects");
    }
    return TUFF_OK;
}

tuff_result resolve_target(tuff_device *device, const render_target *target, resolved_target *resolved,
                           tuff_error *error) {
    const VkPhysicalDeviceLimits *limits = device_limits(device);
    common_extent common = {0};
    resolved->slot_mask = resolved->whole_images = 0;
    resolved->formats = (target_formats){.color_count = target->color_count, .view_mask = target->view_mask};
    if (target->color_count > limits->maxColorAttachments) {
        return FAIL(error, TUFF_ERROR_LIMIT, "it has %u colour attachments, and the device allows %u",
                    target->color_count, limits->maxColorAttachments);
    }
    for (uint32_t slot = 0; slot < SLOT_COUNT; slot++) {
        resolved->parts[slot].aspects = 0;
        if (target_operand(target, slot)->value) {
            TRY(take_slot(target, slot, &common, resolved, error));
        }
    }
    TRY(check_depth_resolve(device, resolved->parts, error));
    if (target->detached.value) {
        image_part part;
        slice_range layers;
        TRY(resolve_attached(target, &target->detached, "an input attachment", &part, &layers, error));
        take_extent(&common, target->detached.value, &part, layers.count);
        resolved->formats.samples =
            resolved->formats.samples ? resolved->formats.samples : target->detached.value->shape->samples;
    }
    if (!resolved->formats.samples) {
        resolved->formats.samples = MAX(target->samples, 1);
        if (count_bits(resolved->formats.samples) != 1 ||
            !(resolved->formats.samples & limits->framebufferNoAttachmentsSampleCounts)) {
            return FAIL(error, TUFF_ERROR_UNSUPPORTED, "the device cannot render with %u samples and no attachment",
                        resolved->formats.samples);
        }
    }
    resolved->skips_layers = (target->view_mask & (target->view_mask + 1)) != 0;
    resolved->formats_hash = hash_bytes(0, &resolved->formats, sizeof resolved->formats);
    return resolve_area(device, target, &common, resolved, error);
}
