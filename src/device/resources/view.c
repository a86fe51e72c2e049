/* The cache of views, whose first few are found without a lock, and the views of images. */
#include "device/resources/view.h"

#include "device/creation/portability.h"
#include "device/memory/allocation.h"
#include "device/resources/image_spec.h"

static bool view_matches(const void *view, const void *key) {
    return memcmp(((const cached_view *)view)->key, key, sizeof((const cached_view *)view)->key) == 0;
}

static uint64_t view_hash(const cached_view *view) {
    return hash_word(hash_word(hash_word(0, view->key[0]), view->key[1]), view->key[2]);
}

static ALWAYS_INLINE const cached_view *find_first(const view_cache *cache, const cached_view *wanted) {
    for (uint64_t i = 0, count = atomic_get(&cache->first_count); i < count; i++) {
        const uint64_t *key = cache->first[i].key;
        if (key[0] == wanted->key[0] && key[1] == wanted->key[1] && key[2] == wanted->key[2]) {
            return &cache->first[i];
        }
    }
    return NULL;
}

const cached_view *views_find(tuff_device *device, const view_cache *cache, const cached_view *wanted) {
    const cached_view *found = find_first(cache, wanted);
    if (!found && atomic_get(&cache->first_count) == COUNT_OF(cache->first)) {
        mutex_lock(&device->lock);
        found = map_find(&cache->rest, view_hash(wanted), view_matches, wanted->key);
        mutex_unlock(&device->lock);
    }
    return found;
}

static void destroy_view(tuff_device *device, const resource *owner, const cached_view *view) {
    if (owner->value.kind == VALUE_IMAGE) {
        device->vk.DestroyImageView(device->handle, view->image, NULL);
    } else if (view->key[2] == KEY_OF_TWIN) {
        device->vk.DestroyBuffer(device->handle, view->twin, NULL);
    } else {
        device->vk.DestroyBufferView(device->handle, view->buffer, NULL);
    }
}

/* The caller has the device's lock. Returns null when there is no memory. */
static const cached_view *insert_view(tuff_device *device, view_cache *cache, const cached_view *made) {
    uint64_t count = atomic_get(&cache->first_count);
    if (count < COUNT_OF(cache->first)) {
        cache->first[count] = *made;
        atomic_set(&cache->first_count, count + 1);
        return &cache->first[count];
    }
    cached_view *copy = memory_duplicate(&device->allocator, made, sizeof *made);
    if (copy && !map_insert(&cache->rest, &device->allocator, view_hash(made), copy)) {
        memory_release(&device->allocator, copy);
        return NULL;
    }
    return copy;
}

tuff_result views_keep(tuff_device *device, resource *owner, cached_view *made, tuff_error *error) {
    view_cache *cache = &owner->views;
    mutex_lock(&device->lock);
    const cached_view *other = find_first(cache, made);
    other = other ? other : map_find(&cache->rest, view_hash(made), view_matches, made->key);
    const cached_view *kept = other ? other : insert_view(device, cache, made);
    mutex_unlock(&device->lock);
    if (other || !kept) {
        destroy_view(device, owner, made);
    }
    if (!kept) {
        return FAIL_MEMORY(error);
    }
    *made = *kept;
    return TUFF_OK;
}

void views_destroy(tuff_device *device, resource *resource) {
    view_cache *cache = &resource->views;
    for (uint64_t i = 0; i < atomic_get(&cache->first_count); i++) {
        destroy_view(device, resource, &cache->first[i]);
    }
    for (uint32_t i = 0; i < cache->rest.capacity; i++) {
        if (cache->rest.entries[i].item) {
            destroy_view(device, resource, cache->rest.entries[i].item);
            memory_release(&device->allocator, cache->rest.entries[i].item);
        }
    }
    map_release(&cache->rest, &device->allocator);
    *cache = (view_cache){0};
}

static tuff_result check_other_format(tuff_device *device, const resource *image, const image_part *part,
                                      tuff_error *error) {
    const format_info *own = format_find(image->shape.format), *viewed = format_find(part->format);
    const image_spec spec = spec_of_image(image);
    if (!format_can_be_viewed_as(own, viewed)) {
        return FAIL(error, TUFF_ERROR_FORMAT,
                    "the format %s cannot be viewed as %s: their texels differ in size or kind", own->name,
                    viewed->name);
    }
    bool of_blocks = format_views_blocks(own, viewed);
    if (!spec_allows_format(&spec, part->format) && image->present_semaphore) {
        return FAIL(error, TUFF_ERROR_FORMAT,
                    "a swapchain image of the format %s cannot be viewed as %s: it has only its sRGB or UNORM twin, on "
                    "a device with VK_KHR_swapchain_mutable_format; draw to another image and copy that",
                    own->name, viewed->name);
    }
    if (!spec_allows_format(&spec, part->format)) {
        return FAIL(error, TUFF_ERROR_FORMAT,
                    "to be viewed as %s, an image of the format %s needs that among its `view_formats`%s", viewed->name,
                    own->name, of_blocks || image->view_formats ? "" : ", or `mutable_format`");
    }
    if (of_blocks && part->layer_count > 1) {
        return FAIL(error, TUFF_ERROR_BINDING,
                    "a view of compressed blocks has one layer, and this has %u; choose one with tuff_layer()",
                    part->layer_count);
    }
    return portability_require(device, PORTABLE_REINTERPRETATION, of_blocks || !formats_match_in_bits(own, viewed),
                               error);
}

static tuff_result check_view_format(tuff_device *device, const resource *image, const image_part *part,
                                     VkImageUsageFlags usage, tuff_error *error) {
    const char *viewed = format_name(part->format);
    if (part->format != image->shape.format) {
        TRY(check_other_format(device, image, part, error));
    }
    // Every format of an attachment can be that of an input.
    if (!(format_usage(device, part->format) &
          (usage == VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT ? ATTACHMENT_USAGE : usage))) {
        return FAIL(error, TUFF_ERROR_FORMAT, "the device does not allow %s for the format %s", image_usage_name(usage),
                    viewed);
    }
    if (!(image->usage & usage)) {
        return FAIL(error, TUFF_ERROR_FORMAT, "its usage does not allow %s", image_usage_name(usage));
    }
    if (part->swizzle && usage != VK_IMAGE_USAGE_SAMPLED_BIT) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "a swizzled image can only be sampled");
    }
    return portability_require(device, PORTABLE_SWIZZLE, part->swizzle, error);
}

static tuff_result check_cube(tuff_device *device, const resource *image, const image_part *part, bool array,
                              tuff_error *error) {
    if (!(image->create_flags & VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT)) {
        return FAIL(error, TUFF_ERROR_BINDING,
                    "a cube needs a square 2D image with six or more layers; this is %u x %u with %u",
                    image->shape.width, image->shape.height, image->shape.layers);
    }
    if (array ? part->layer_count % 6 != 0 : part->layer_count != 6) {
        return FAIL(error, TUFF_ERROR_BINDING, "a cube%s needs %ssix layers, not %u; choose them with tuff_layers()",
                    array ? " array" : "", array ? "a multiple of " : "", part->layer_count);
    }
    if (array && !device->info.vulkan_features.imageCubeArray) {
        return FAIL(error, TUFF_ERROR_UNSUPPORTED, "the device has no cube arrays");
    }
    return TUFF_OK;
}

static tuff_result check_view_type(tuff_device *device, const resource *image, const image_part *part,
                                   VkImageViewType type, tuff_error *error) {
    static const struct {
        tuff_image_type image;
        bool array;
    } types[] = {
        [VK_IMAGE_VIEW_TYPE_1D] = {TUFF_IMAGE_1D, false},   [VK_IMAGE_VIEW_TYPE_1D_ARRAY] = {TUFF_IMAGE_1D, true},
        [VK_IMAGE_VIEW_TYPE_2D] = {TUFF_IMAGE_2D, false},   [VK_IMAGE_VIEW_TYPE_2D_ARRAY] = {TUFF_IMAGE_2D, true},
        [VK_IMAGE_VIEW_TYPE_CUBE] = {TUFF_IMAGE_2D, false}, [VK_IMAGE_VIEW_TYPE_CUBE_ARRAY] = {TUFF_IMAGE_2D, true},
        [VK_IMAGE_VIEW_TYPE_3D] = {TUFF_IMAGE_3D, false},
    };
    assert((uint32_t)type < COUNT_OF(types));
    if (types[type].image != image->shape.type) {
        return FAIL(error, TUFF_ERROR_BINDING, "a %dD image is needed, but this is %dD",
                    types[type].image - TUFF_IMAGE_1D + 1, image->shape.type - TUFF_IMAGE_1D + 1);
    }
    if (type == VK_IMAGE_VIEW_TYPE_CUBE || type == VK_IMAGE_VIEW_TYPE_CUBE_ARRAY) {
        return check_cube(device, image, part, types[type].array, error);
    }
    if (!types[type].array && part->layer_count > 1) {
        return FAIL(error, TUFF_ERROR_BINDING, "one layer is needed, but this has %u; choose one with tuff_layer()",
                    part->layer_count);
    }
    return TUFF_OK;
}

static tuff_result check_slices(tuff_device *device, const resource *image, tuff_error *error) {
    TRY(portability_require(device, PORTABLE_SLICE_VIEWS, true, error));
    if (!(image->create_flags & VK_IMAGE_CREATE_2D_ARRAY_COMPATIBLE_BIT)) {
        return FAIL(
            error, TUFF_ERROR_BINDING,
            "a 2D image is needed, but this is 3D, and was made without VK_IMAGE_CREATE_2D_ARRAY_COMPATIBLE_BIT");
    }
    return TUFF_OK;
}

static NOINLINE tuff_result make_image_view(tuff_device *device, resource *image, uint64_t bits, VkImageViewType type,
                                            VkImageUsageFlags usage, cached_view *view, tuff_error *error) {
    const VkImageUsageFlags purpose = 1u << lowest_bit(usage);
    const bool sliced =
        (purpose & ATTACHMENT_USAGE) && image->shape.type == TUFF_IMAGE_3D && type != VK_IMAGE_VIEW_TYPE_3D;
    image_part part = part_unpack(bits);
    slice_range slices = {0};
    if ((sliced && !part_take_slices(&part, &image->shape, &slices)) || !part_resolve(&part, &image->shape)) {
        return FAIL(error, TUFF_ERROR_RANGE, "the part is empty, or outside the image (%s, %u mips, %u layers)",
                    format_name(image->shape.format), image->shape.mips, image->shape.layers);
    }
    if (purpose & ATTACHMENT_USAGE) {
        part.aspects = format_find(image->shape.format)->aspects;
    } else {
        part.aspects = first_aspect(part.aspects);
    }
    if (purpose != VK_IMAGE_USAGE_SAMPLED_BIT || part_views_blocks(&part, &image->shape)) {
        part.mip_count = 1;
    }
    TRY(check_view_format(device, image, &part, purpose, error));
    if (sliced) {
        TRY(check_slices(device, image, error));
        part.layer = slices.first;
        part.layer_count = slices.count;
    } else {
        TRY(check_view_type(device, image, &part, type, error));
    }
    const VkImageViewUsageCreateInfo only = {.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_USAGE_CREATE_INFO, .usage = usage};
    const VkImageViewCreateInfo info = {.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                        .pNext = &only,
                                        .image = image->image,
                                        .viewType = type,
                                        .format = part.format,
                                        .components = part_swizzle(&part),
                                        .subresourceRange = part_range(&part)};
    TRY(check_vulkan(error, device->vk.CreateImageView(device->handle, &info, NULL, &view->image),
                     "vkCreateImageView"));
    device_name_object(device, VK_OBJECT_TYPE_IMAGE_VIEW, (uint64_t)view->image, image->value.name);
    return views_keep(device, image, view, error);
}

static NOINLINE tuff_result find_or_make_view(tuff_device *device, resource *image, uint64_t part, VkImageViewType type,
                                              VkImageUsageFlags usage, VkImageView *view, tuff_error *error) {
    cached_view wanted = {.key = {part, (uint64_t)type, (uint64_t)usage}};
    const cached_view *found = views_find(device, &image->views, &wanted);
    if (!found) {
        TRY(make_image_view(device, image, part, type, usage, &wanted, error));
        found = &wanted;
    }
    *view = found->image;
    return TUFF_OK;
}

tuff_result image_get_view(tuff_device *device, resource *image, uint64_t part, VkImageViewType type,
                           VkImageUsageFlags usage, VkImageView *view, tuff_error *error) {
    const cached_view *found = find_first(&image->views, &(cached_view){.key = {part, (uint64_t)type, usage}});
    if (UNLIKELY(!found)) {
        return find_or_make_view(device, image, part, type, usage, view, error);
    }
    *view = found->image;
    return TUFF_OK;
}
