/* The SPIR-V capabilities that a device has beyond Vulkan 1.3, and the extensions that Tuff turns on to give it more.
 * The tables are made from the Vulkan registry, by scripts/capabilities.py. */
#ifndef TUFF_DEVICE_CAPABILITIES_H
#define TUFF_DEVICE_CAPABILITIES_H

#include "base/error.h"

enum {
    MAX_SHADER_EXTENSIONS = 64,
    MAX_CAPABILITY_WAYS = 256
};

/* An extension that only lets shaders do more. It asks nothing of the rest of Tuff, so it is on wherever it exists. */
typedef struct shader_extension {
    const char *name;
    uint32_t since;         /* the first VK_HEADER_VERSION that has it, or 0 if every supported one has */
    uint32_t feature_type;  /* the sType of its feature struct, or 0 */
    uint32_t features;      /* a bit for each member of that struct that is wanted */
    const char *depends_on; /* another extension, or null */
} shader_extension;

/* One way for a device to have a capability: an extension, a feature, or both. Any one way will do. */
typedef struct capability_way {
    uint32_t capability; /* NO_INDEX for a SPIR-V extension that comes with no capability */
    const char *name;    /* of the capability, or of that extension */
    const char *extension;
    const char *feature;
    uint32_t feature_type, feature_index; /* the sType of its struct, and its place among the members */
} capability_way;

extern const shader_extension shader_extensions[];
extern const capability_way capability_ways[];
extern const uint32_t core_capabilities[]; /* those that Vulkan 1.3 has, or has a feature or a property for */
extern const uint32_t shader_extension_count, capability_way_count, core_capability_count;

/* What a device's extensions and features amount to for its shaders. */
typedef struct device_capabilities {
    bool has_way[MAX_CAPABILITY_WAYS];
    bool has_own_extensions; /* the application turned some on, which may be newer than the tables */
} device_capabilities;

/* Reads the description that the device was made with, whether by Tuff or by the application. */
void capabilities_read(device_capabilities *capabilities, const VkDeviceCreateInfo *info, bool has_own_extensions);

/* Each gives TUFF_OK, or says what the device lacks. The second takes the name of a SPIR-V extension or of a feature,
 * and lets one pass that is in no table. */
tuff_result capabilities_require(const device_capabilities *capabilities, uint32_t capability, tuff_error *error);
tuff_result capabilities_require_name(const device_capabilities *capabilities, const char *name, tuff_error *error);

#endif
