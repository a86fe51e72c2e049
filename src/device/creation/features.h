/* Sets of Vulkan features and extensions, and what they amount to in tuff_features. */
#ifndef TUFF_DEVICE_FEATURES_H
#define TUFF_DEVICE_FEATURES_H

#include "device/device.h"

/* The device extensions that Tuff knows. */
typedef enum extension {
    EXTENSION_SWAPCHAIN,
    EXTENSION_MUTABLE_SWAPCHAIN,
    EXTENSION_PUSH_DESCRIPTOR,
    EXTENSION_DYNAMIC_STATE_2,
    EXTENSION_DYNAMIC_STATE_3,
    EXTENSION_VERTEX_INPUT,
    EXTENSION_DEPTH_CLIP,
    EXTENSION_SHADER_OBJECT,
    EXTENSION_MESH,
    EXTENSION_DEFERRED_OPERATIONS,
    EXTENSION_ACCEL,
    EXTENSION_RAY_QUERY,
    EXTENSION_RAY_PIPELINE,
    EXTENSION_BYTE_INDICES,
    EXTENSION_CONDITIONS,
    EXTENSION_MEMORY_FD,
    EXTENSION_SEMAPHORE_FD,
    EXTENSION_MEMORY_BUDGET,
    EXTENSION_PRESENT_ID,
    EXTENSION_PRESENT_WAIT,
    EXTENSION_LOCAL_READ,
    EXTENSION_PORTABILITY,
    EXTENSION_COUNT
} extension;

extern const char *const extension_names[EXTENSION_COUNT];

/* Any feature struct: all have only booleans after their header. */
enum {
    MAX_FEATURE_BITS = 64,
    MAX_FOREIGN_FEATURES = 32
};

typedef struct any_features {
    VkStructureType sType;
    void *pNext;
    VkBool32 bits[MAX_FEATURE_BITS];
} any_features;

typedef struct feature_set {
    VkPhysicalDeviceFeatures2 core;
    device_features rest;
    any_features shader_object, local_read, portability; /* which not every vulkan_core.h declares */
    VkPhysicalDeviceIndexTypeUint8FeaturesEXT byte_indices;
    VkPhysicalDeviceConditionalRenderingFeaturesEXT conditions;
    uint32_t extensions; /* a bit for each `extension` */
} feature_set;

/* The structs that only shaders or the application have a use for: copies from a user's chain, and those of the
 * shader-only extensions. */
typedef struct foreign_features {
    any_features items[MAX_FOREIGN_FEATURES + MAX_SHADER_EXTENSIONS];
    uint32_t count;
} foreign_features;

/* Links the structs of the set's extensions, followed by `tail`, and returns the head. */
VkPhysicalDeviceFeatures2 *features_link(feature_set *set, void *tail);
void features_unlink(feature_set *set);

/* Turns on what a chain turns on. Structs that Tuff does not know are passed over. */
void features_merge_chain(feature_set *set, const void *chain);

/* Copies the structs that features_merge_chain() passes over. Adds what the adapter lacks of them to `lacks`. */
tuff_result features_copy_foreign(foreign_features *copies, const instance *instance, VkPhysicalDevice adapter,
                                  const void *chain, tuff_error *lacks, tuff_error *error);

/* Turns on all of `wanted`. Adds what is not `supported` to `lacks`. */
void features_add(feature_set *set, const feature_set *wanted, const feature_set *supported, tuff_error *lacks);

/* Turns off those that cost time, or that serve only capture tools and what Tuff does not do. */
void features_drop_costly(feature_set *set);

/* Gives the optional features that a set amounts to, leaving out `excluded` and what depends on them. */
tuff_features features_summarize(const feature_set *set, tuff_features excluded);

/* Adds to `features` those that they depend on, and those that have one of these extensions. */
tuff_features features_with_needs(tuff_features features, uint32_t extensions);

/* Turns off the extensions of what is not `kept`, and the Vulkan features of what is `disabled`. */
void features_restrict(feature_set *set, tuff_features kept, tuff_features disabled);

/* Adds to `lacks` each feature that Tuff cannot do without and the set does not have. */
void features_check_baseline(const feature_set *set, tuff_error *lacks);

/* Gives a bit for each portable_feature that the set lacks. */
uint32_t features_find_gaps(const feature_set *set);

/* Adds an item, or the names of features, to the list in a message that is empty at first. */
void lacks_add(tuff_error *lacks, const char *item);
void lacks_add_features(tuff_error *lacks, tuff_features features);

#endif
