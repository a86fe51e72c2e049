/* The little that the add-on reads and changes in SPIR-V. */
#include "objects.h"

enum {
    HEADER_WORDS = 5,
    OP_ENTRY_POINT = 15,
    OP_CAPABILITY = 17,
    OP_TYPE_IMAGE = 25,
    OP_IMAGE_READ = 98,
    OP_IMAGE_SPARSE_READ = 320,
    CAPABILITY_READ_WITHOUT_FORMAT = 55,
    CAPABILITY_WRITE_WITHOUT_FORMAT = 56,
    ENTRY_NAME_WORD = 3,
    IMAGE_DIM_WORD = 3,
    IMAGE_SAMPLED_WORD = 7,
    IMAGE_FORMAT_WORD = 8,
    DIM_CUBE = 3,
    FOR_STORAGE = 2,
    FORMAT_UNKNOWN = 0,
    FORMAT_RGBA8 = 4
};

/* Returns the words of the instruction at `at`, or 0 at the end of the code or where it is broken. */
static size_t length_at(const vez_shader *shader, size_t at) {
    size_t total = shader->code_size / sizeof(uint32_t);
    return at < total && shader->code[at] >> 16 <= total - at ? shader->code[at] >> 16 : 0;
}

static bool is_op(const uint32_t *words, uint32_t op) {
    return (words[0] & 0xFFFF) == op;
}

const char *spirv_default_entry(const vez_shader *shader) {
    const char *chosen = NULL;
    for (size_t at = HEADER_WORDS, length; (length = length_at(shader, at)) != 0; at += length) {
        const uint32_t *words = shader->code + at;
        if (!is_op(words, OP_ENTRY_POINT) || length <= ENTRY_NAME_WORD) {
            continue;
        }
        // The execution models of Vulkan 1.0 are in the order of its stage bits.
        const char *name = (const char *)(words + ENTRY_NAME_WORD);
        bool fits = !shader->stage || (words[1] < 32 && 1u << words[1] == (uint32_t)shader->stage);
        if (fits && memchr(name, 0, (length - ENTRY_NAME_WORD) * sizeof *words) &&
            (!chosen || strcmp(name, "main") == 0)) {
            chosen = name;
        }
    }
    return chosen;
}

static bool is_storage_type(const uint32_t *words, uint32_t format) {
    return is_op(words, OP_TYPE_IMAGE) && words[0] >> 16 > IMAGE_FORMAT_WORD && words[IMAGE_DIM_WORD] <= DIM_CUBE &&
           words[IMAGE_SAMPLED_WORD] == FOR_STORAGE && words[IMAGE_FORMAT_WORD] == format;
}

static bool stores_without_format(const vez_device *device, bool reads) {
    VkFormatProperties3 properties = {.sType = VK_STRUCTURE_TYPE_FORMAT_PROPERTIES_3};
    vkGetPhysicalDeviceFormatProperties2(
        tuff_get_native_device(device->tuff).adapter, VK_FORMAT_R8G8B8A8_UNORM,
        &(VkFormatProperties2){.sType = VK_STRUCTURE_TYPE_FORMAT_PROPERTIES_2, .pNext = &properties});
    VkFormatFeatureFlags2 needed = VK_FORMAT_FEATURE_2_STORAGE_WRITE_WITHOUT_FORMAT_BIT |
                                   (reads ? VK_FORMAT_FEATURE_2_STORAGE_READ_WITHOUT_FORMAT_BIT : 0);
    return (properties.optimalTilingFeatures & needed) == needed;
}

/* GLSL has no qualifier for BGRA, so programs say `rgba8` and bind an image in the swapchain's format. The drivers of
 * V-EZ's time went by the image; Vulkan leaves it undefined, and Tuff refuses. With no qualifier it is valid. */
VkResult spirv_loosen_formats(vez_shader *shader) {
    bool qualified = false, unqualified = false, reads = false;
    for (size_t at = HEADER_WORDS, length; (length = length_at(shader, at)) != 0; at += length) {
        qualified |= is_storage_type(shader->code + at, FORMAT_RGBA8);
        unqualified |= is_storage_type(shader->code + at, FORMAT_UNKNOWN);
        reads |= is_op(shader->code + at, OP_IMAGE_READ) || is_op(shader->code + at, OP_IMAGE_SPARSE_READ);
    }
    // Beside a type that has no format already, the changed one might be the same, and no type may be declared twice.
    if (!qualified || unqualified || !stores_without_format(device_of(shader), reads)) {
        return VK_SUCCESS;
    }
    const uint32_t capabilities[] = {2 << 16 | OP_CAPABILITY, CAPABILITY_WRITE_WITHOUT_FORMAT, 2 << 16 | OP_CAPABILITY,
                                     CAPABILITY_READ_WITHOUT_FORMAT};
    size_t added = reads ? 4 : 2, header = HEADER_WORDS * sizeof(uint32_t);
    shader->loose_size = shader->code_size + added * sizeof(uint32_t);
    uint32_t *loose = shader->loose_code = malloc(shader->loose_size);
    if (!loose) {
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    memcpy(loose, shader->code, header);
    memcpy(loose + HEADER_WORDS, capabilities, added * sizeof(uint32_t));
    memcpy(loose + HEADER_WORDS + added, shader->code + HEADER_WORDS, shader->code_size - header);
    for (size_t at = HEADER_WORDS, length; (length = length_at(shader, at)) != 0; at += length) {
        if (is_storage_type(shader->code + at, FORMAT_RGBA8)) {
            loose[added + at + IMAGE_FORMAT_WORD] = FORMAT_UNKNOWN;
        }
    }
    return VK_SUCCESS;
}
