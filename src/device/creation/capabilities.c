#include "device/creation/capabilities.h"

#include "device/creation/features.h"

/* The structs of a chain have many types, so they are read as bytes: a cast would break aliasing rules. */
static bool chain_has_feature(const void *chain, uint32_t type, uint32_t member) {
    while (chain) {
        VkBaseInStructure header;
        memcpy(&header, chain, sizeof header);
        if ((uint32_t)header.sType == type) {
            VkBool32 feature;
            memcpy(&feature, (const char *)chain + sizeof header + member * sizeof feature, sizeof feature);
            return feature;
        }
        chain = header.pNext;
    }
    return false;
}

void capabilities_read(device_capabilities *capabilities, const VkDeviceCreateInfo *info, bool has_own_extensions) {
    capabilities->has_own_extensions = has_own_extensions;
    for (uint32_t i = 0; i < capability_way_count; i++) {
        const capability_way *way = &capability_ways[i];
        bool has_extension = !way->extension ||
                             names_include(info->ppEnabledExtensionNames, info->enabledExtensionCount, way->extension);
        bool has_feature = !way->feature || chain_has_feature(info->pNext, way->feature_type, way->feature_index);
        capabilities->has_way[i] = has_extension && has_feature;
    }
}

static bool is_shader_only(const char *extension) {
    for (uint32_t i = 0; i < shader_extension_count; i++) {
        if (!strcmp(shader_extensions[i].name, extension)) {
            return true;
        }
    }
    return false;
}

static tuff_result fail_way(const capability_way *way, tuff_error *error) {
    error_format(error, TUFF_ERROR_UNSUPPORTED, "its SPIR-V %s %s needs ",
                 way->capability == NO_INDEX ? "extension" : "capability", way->name);
    if (way->feature) {
        error_append(error, "the feature %s of ", way->feature);
    }
    error_append(error, "%s, which this device lacks", way->extension ? way->extension : "Vulkan 1.4");
    if (way->extension && !is_shader_only(way->extension)) {
        error_append(error, "; if the adapter has it, ask for it in `device_extensions`%s",
                     way->feature ? " and `feature_chain`" : "");
    }
    return TUFF_ERROR_UNSUPPORTED;
}

tuff_result capabilities_require(const device_capabilities *capabilities, uint32_t capability, tuff_error *error) {
    for (uint32_t i = 0; i < core_capability_count; i++) {
        if (core_capabilities[i] == capability) {
            return TUFF_OK;
        }
    }
    const capability_way *first = NULL;
    for (uint32_t i = 0; i < capability_way_count && capability != NO_INDEX; i++) {
        if (capability_ways[i].capability == capability) {
            if (capabilities->has_way[i]) {
                return TUFF_OK;
            }
            first = first ? first : &capability_ways[i];
        }
    }
    if (first) {
        return fail_way(first, error);
    }
    if (capabilities->has_own_extensions) {
        return TUFF_OK;
    }
    return FAIL(error, TUFF_ERROR_UNSUPPORTED,
                "its SPIR-V capability %u is not one of Vulkan's, or is newer than Tuff; if an extension of the "
                "adapter has it, ask for that in `device_extensions`",
                capability);
}

tuff_result capabilities_require_name(const device_capabilities *capabilities, const char *name, tuff_error *error) {
    const capability_way *first = NULL;
    for (uint32_t i = 0; i < capability_way_count; i++) {
        const capability_way *way = &capability_ways[i];
        if (!strcmp(way->name, name) || (way->feature && !strcmp(way->feature, name))) {
            if (capabilities->has_way[i]) {
                return TUFF_OK;
            }
            first = first ? first : way;
        }
    }
    return first ? fail_way(first, error) : TUFF_OK;
}
