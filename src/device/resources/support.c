/* Which images a device can make. */
#include "device/creation/portability.h"
#include "device/memory/allocation.h"
#include "device/memory/frame_memory.h"

#include <inttypes.h>

#define MUTABLE_FLAGS (VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_EXTENDED_USAGE_BIT)

static const struct {
    VkImageUsageFlags usage;
    VkFormatFeatureFlags2 feature;
    const char *name;
} usages[] = {
    {VK_IMAGE_USAGE_TRANSFER_SRC_BIT, VK_FORMAT_FEATURE_TRANSFER_SRC_BIT, "copying from"},
    {VK_IMAGE_USAGE_TRANSFER_DST_BIT, VK_FORMAT_FEATURE_TRANSFER_DST_BIT, "copying to"},
    {VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT, VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BIT, "use as a colour attachment"},
    {VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT, VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT,
     "use as a depth or stencil attachment"},
    {VK_IMAGE_USAGE_SAMPLED_BIT, VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT, "sampling"},
    {VK_IMAGE_USAGE_STORAGE_BIT, VK_FORMAT_FEATURE_STORAGE_IMAGE_BIT, "use as a storage image"},
};

const char *image_usage_name(VkImageUsageFlags usage) {
    for (size_t i = 0; i < COUNT_OF(usages); i++) {
        if (usage & usages[i].usage) {
            return usages[i].name;
        }
    }
    return "this usage";
}

void formats_read_features(tuff_device *device) {
    for (uint32_t index = 1; format_at(index); index++) {
        device->formats[index].sType = VK_STRUCTURE_TYPE_FORMAT_PROPERTIES_3;
        VkFormatProperties2 query = {.sType = VK_STRUCTURE_TYPE_FORMAT_PROPERTIES_2, .pNext = &device->formats[index]};
        device->connection.vk.GetPhysicalDeviceFormatProperties2(device->adapter, format_at(index), &query);
    }
}

const VkFormatProperties3 *device_format_features(tuff_device *device, VkFormat format) {
    return &device->formats[format_index(format)];
}

VkImageUsageFlags format_usage(tuff_device *device, VkFormat format) {
    VkFormatFeatureFlags2 features = device_format_features(device, format)->optimalTilingFeatures;
    VkImageUsageFlags usage = 0;
    for (size_t i = 0; i < COUNT_OF(usages); i++) {
        usage |= features & usages[i].feature ? usages[i].usage : 0;
    }
    // Turnip offers depth formats as colour attachments, which no render pass may use them as.
    if (usage & VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT) {
        usage &= ~(VkImageUsageFlags)VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT;
    }
    return usage;
}

VkImageCreateInfo image_create_info(const tuff_device *device, const image_shape *shape, VkImageUsageFlags usage,
                                    VkImageCreateFlags flags, bool concurrent) {
    bool shared = concurrent && device->family_count > 1;
    return (VkImageCreateInfo){
        .sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
        .flags = flags,
        .imageType = shape->type == TUFF_IMAGE_1D   ? VK_IMAGE_TYPE_1D
                     : shape->type == TUFF_IMAGE_3D ? VK_IMAGE_TYPE_3D
                                                    : VK_IMAGE_TYPE_2D,
        .format = shape->format,
        .extent = {shape->width, shape->height, shape->depth},
        .mipLevels = shape->mips,
        .arrayLayers = shape->layers,
        .samples = (VkSampleCountFlagBits)shape->samples,
        .tiling = VK_IMAGE_TILING_OPTIMAL,
        .usage = usage,
        .sharingMode = shared ? VK_SHARING_MODE_CONCURRENT : VK_SHARING_MODE_EXCLUSIVE,
        .queueFamilyIndexCount = shared ? device->family_count : 0,
        .pQueueFamilyIndices = device->families,
    };
}

static tuff_result check_flags(const image_shape *shape, VkImageCreateFlags flags, tuff_error *error) {
    if ((flags & VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT) &&
        (shape->type != TUFF_IMAGE_2D || shape->width != shape->height || shape->layers < 6 || shape->samples > 1)) {
        return FAIL(
            error, TUFF_ERROR_ARGUMENT,
            "a cube must be 2D and square, with six or more layers and one sample; this is %u x %u with %u layers",
            shape->width, shape->height, shape->layers);
    }
    if ((flags & VK_IMAGE_CREATE_2D_ARRAY_COMPATIBLE_BIT) && shape->type != TUFF_IMAGE_3D) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "`flags` asks for views of slices, which only a 3D image has");
    }
    if ((flags & VK_IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT) &&
        (format_find(shape->format)->block_width == 1 || !(flags & VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT))) {
        return FAIL(error, TUFF_ERROR_ARGUMENT,
                    "`flags` asks for views of blocks, which need a compressed format and `mutable_format`");
    }
    return TUFF_OK;
}

tuff_result image_check_shape(const image_shape *shape, VkImageCreateFlags flags, tuff_error *error) {
    uint32_t width = shape->width, height = shape->height, depth = shape->depth;
    if (!shape->format) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "it has no format; give `format` or `similar_to`");
    }
    if (!format_find(shape->format)) {
        return FAIL(error, TUFF_ERROR_FORMAT, "Tuff does not know the format %d", (int)shape->format);
    }
    if (!width || !height || !depth || !shape->mips || !shape->layers) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "it has no size; give `width` or `similar_to`");
    }
    if ((shape->type == TUFF_IMAGE_1D && height > 1) || (shape->type != TUFF_IMAGE_3D && depth > 1)) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "a %s image cannot be %u x %u x %u",
                    shape->type == TUFF_IMAGE_1D ? "1D" : "2D", width, height, depth);
    }
    if (shape->type == TUFF_IMAGE_3D && shape->layers > 1) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "a 3D image has one layer, not %u", shape->layers);
    }
    if (shape->mips > full_mip_count(width, height, depth)) {
        return FAIL(error, TUFF_ERROR_RANGE, "an image of %u x %u x %u has at most %u mips, not %u", width, height,
                    depth, full_mip_count(width, height, depth), shape->mips);
    }
    if (count_bits(shape->samples) != 1 || shape->samples > VK_SAMPLE_COUNT_64_BIT) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "`samples` is %u, not a power of two up to 64", shape->samples);
    }
    if (shape->samples > 1 && (shape->type != TUFF_IMAGE_2D || shape->mips > 1)) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "a multisampled image must be 2D, with one mip");
    }
    if (shape->mips > MAX_MIPS || shape->layers > MAX_LAYERS) {
        return FAIL(error, TUFF_ERROR_LIMIT, "an image has at most %d mips and %d layers", MAX_MIPS, MAX_LAYERS);
    }
    return check_flags(shape, flags, error);
}

/* Gives VK_ERROR_FORMAT_NOT_SUPPORTED if the format, type, usage and samples do not go together. */
static VkResult query_image(tuff_device *device, const image_shape *shape, VkImageUsageFlags usage,
                            VkImageCreateFlags flags, VkImageFormatProperties *limits) {
    const VkImageUsageFlags known = VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT - 1;
    VkImageUsageFlags allowed = format_usage(device, shape->format);
    bool extended = flags & VK_IMAGE_CREATE_EXTENDED_USAGE_BIT;
    if (!usage || !allowed || (!extended && (usage & known & ~allowed)) ||
        (shape->samples > 1 && (usage & VK_IMAGE_USAGE_STORAGE_BIT) &&
         !device->info.vulkan_features.shaderStorageImageMultisample)) {
        return VK_ERROR_FORMAT_NOT_SUPPORTED;
    }
    const VkImageCreateInfo info = image_create_info(device, shape, usage, flags, false);
    VkResult result = device->connection.vk.GetPhysicalDeviceImageFormatProperties(
        device->adapter, info.format, info.imageType, info.tiling, usage, flags, limits);
    return result == VK_SUCCESS && !(limits->sampleCounts & shape->samples) ? VK_ERROR_FORMAT_NOT_SUPPORTED : result;
}

/* Any other failure says nothing about the image, and shows again where it can be reported. */
static bool is_refused(tuff_device *device, const image_shape *shape, VkImageUsageFlags usage,
                       VkImageCreateFlags flags) {
    VkImageFormatProperties limits;
    return query_image(device, shape, usage, flags, &limits) == VK_ERROR_FORMAT_NOT_SUPPORTED;
}

static tuff_result explain_refusal(tuff_device *device, const image_shape *shape, VkImageUsageFlags usage,
                                   VkImageCreateFlags flags, tuff_error *error) {
    const char *format = format_name(shape->format);
    const char *type = shape->type == TUFF_IMAGE_1D ? "1D" : shape->type == TUFF_IMAGE_3D ? "3D" : "2D";
    const char *advice = format_find(shape->format)->aspects & VK_IMAGE_ASPECT_COLOR_BIT
                             ? "ask tuff_supports_format()"
                             : "ask tuff_supports_format() or tuff_get_depth_format()";
    image_shape single = *shape;
    single.samples = 1;
    if (!format_usage(device, shape->format)) {
        return FAIL(error, TUFF_ERROR_FORMAT, "the device has no images of the format %s; %s", format, advice);
    }
    if (shape->samples > 1 && (!usage || !is_refused(device, &single, usage, flags))) {
        return FAIL(error, TUFF_ERROR_FORMAT, "the device cannot make %s images with %u samples for this usage; %s",
                    format, shape->samples, advice);
    }
    for (size_t i = 0; i < COUNT_OF(usages); i++) {
        if ((usage & usages[i].usage) && is_refused(device, &single, usages[i].usage, flags & MUTABLE_FLAGS)) {
            return FAIL(error, TUFF_ERROR_FORMAT, "the device does not allow %s for %s images of the format %s; %s",
                        usages[i].name, type, format, advice);
        }
    }
    return FAIL(error, TUFF_ERROR_FORMAT,
                "the device cannot make a %s image of the format %s with usage 0x%x and flags 0x%x; %s", type, format,
                usage, flags, advice);
}

tuff_result image_check_support(tuff_device *device, const image_shape *shape, VkImageUsageFlags usage,
                                VkImageCreateFlags flags, tuff_error *error) {
    TRY(image_check_shape(shape, flags, error));
    TRY(portability_require(device, PORTABLE_SLICE_VIEWS, flags & VK_IMAGE_CREATE_2D_ARRAY_COMPATIBLE_BIT, error));
    TRY(portability_require(device, PORTABLE_MULTISAMPLE_ARRAYS, shape->samples > 1 && shape->layers > 1, error));
    VkImageFormatProperties limits = {0};
    VkResult result = query_image(device, shape, usage, flags, &limits);
    if (result == VK_ERROR_FORMAT_NOT_SUPPORTED) {
        return explain_refusal(device, shape, usage, flags, error);
    }
    TRY(check_vulkan(error, result, "vkGetPhysicalDeviceImageFormatProperties"));
    VkExtent3D most = limits.maxExtent;
    if (usage & (ATTACHMENT_USAGE | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT)) {
        most.width = MIN(most.width, device_limits(device)->maxFramebufferWidth);
        most.height = MIN(most.height, device_limits(device)->maxFramebufferHeight);
    }
    if (shape->width > most.width || shape->height > most.height || shape->depth > most.depth) {
        return FAIL(error, TUFF_ERROR_LIMIT, "%u x %u x %u is larger than the device allows (%u x %u x %u)",
                    shape->width, shape->height, shape->depth, most.width, most.height, most.depth);
    }
    if (shape->layers > limits.maxArrayLayers || shape->mips > limits.maxMipLevels) {
        return FAIL(error, TUFF_ERROR_LIMIT, "%u layers and %u mips are more than the device allows (%u and %u)",
                    shape->layers, shape->mips, limits.maxArrayLayers, limits.maxMipLevels);
    }
    image_part whole = {0};
    part_resolve(&whole, shape);
    uint64_t bytes = part_bytes(shape, &whole) * shape->samples;
    uint64_t most_bytes = MIN(limits.maxResourceSize, block_size_limit(device));
    if (bytes > most_bytes) {
        return FAIL(error, TUFF_ERROR_LIMIT,
                    "%" PRIu64 " bytes are more than the device allows in one image (%" PRIu64 ")", bytes, most_bytes);
    }
    return TUFF_OK;
}

/* The flag for the other kind of view that such an image may come to need. */
static VkImageCreateFlags spare_view_flag(tuff_device *device, const image_shape *shape) {
    if (shape->type == TUFF_IMAGE_2D && shape->width == shape->height && shape->layers >= 6 && shape->samples == 1 &&
        shape->width <= device_limits(device)->maxImageDimensionCube) {
        return VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT;
    }
    bool sliced = shape->type == TUFF_IMAGE_3D && !portability_lacks(device, PORTABLE_SLICE_VIEWS) &&
                  (format_usage(device, shape->format) & VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT);
    return sliced ? VK_IMAGE_CREATE_2D_ARRAY_COMPATIBLE_BIT : 0;
}

VkImageCreateFlags image_create_flags(tuff_device *device, const image_shape *shape, bool mutable_format) {
    VkImageCreateFlags flags = mutable_format ? MUTABLE_FLAGS : 0, spare = spare_view_flag(device, shape);
    // Nobody has asked for it, so it must not be why the image cannot be made.
    return spare && !is_refused(device, shape, VK_IMAGE_USAGE_TRANSFER_DST_BIT, flags | spare) ? flags | spare : flags;
}

VkImageUsageFlags image_full_usage(tuff_device *device, const image_shape *shape, bool mutable_format) {
    VkImageCreateFlags flags = image_create_flags(device, shape, mutable_format);
    VkImageUsageFlags candidates = format_usage(device, shape->format);
    const format_info *own = format_find(shape->format);
    for (uint32_t index = 1; mutable_format && candidates && format_at(index); index++) {
        candidates |=
            formats_compatible(own, format_find(format_at(index))) ? format_usage(device, format_at(index)) : 0;
    }
    if (shape->width > device_limits(device)->maxFramebufferWidth ||
        shape->height > device_limits(device)->maxFramebufferHeight) {
        candidates &= ~(VkImageUsageFlags)ATTACHMENT_USAGE;
    }
    if (!is_refused(device, shape, candidates, flags)) {
        return candidates;
    }
    VkImageUsageFlags usage = 0;
    for (size_t i = 0; i < COUNT_OF(usages); i++) {
        if ((candidates & usages[i].usage) && !is_refused(device, shape, usage | usages[i].usage, flags)) {
            usage |= usages[i].usage;
        }
    }
    return usage;
}

bool tuff_supports_format(tuff_device *device, VkFormat format, VkImageUsageFlags usage, uint32_t samples) {
    const image_shape shape = {{1, 1, 1, 1, 1, samples ? samples : 1, format, TUFF_IMAGE_2D}};
    tuff_error ignored;
    return device &&
           image_check_support(device, &shape, usage ? usage : VK_IMAGE_USAGE_TRANSFER_DST_BIT, 0, &ignored) == TUFF_OK;
}

VkFormat tuff_get_depth_format(tuff_device *device, bool stencil) {
    static const VkFormat best_first[2][3] = {
        {VK_FORMAT_D32_SFLOAT, VK_FORMAT_X8_D24_UNORM_PACK32, VK_FORMAT_D16_UNORM},
        {VK_FORMAT_D32_SFLOAT_S8_UINT, VK_FORMAT_D24_UNORM_S8_UINT, VK_FORMAT_D16_UNORM_S8_UINT},
    };
    const VkImageUsageFlags needed = VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT | VK_IMAGE_USAGE_SAMPLED_BIT;
    for (size_t i = 0; device && i < COUNT_OF(best_first[0]); i++) {
        if ((format_usage(device, best_first[stencil][i]) & needed) == needed) {
            return best_first[stencil][i];
        }
    }
    return VK_FORMAT_UNDEFINED;
}
