/* Judging adapters against a device's description, and choosing one. */
#ifndef TUFF_DEVICE_ADAPTER_H
#define TUFF_DEVICE_ADAPTER_H

#include "device/creation/features.h"

enum {
    MAX_FAMILIES = 32
};

/* What to do without, in turn, when a device cannot be made with all that its adapter offers. */
typedef enum cutback {
    CUTBACK_NONE,
    CUTBACK_RAY_TRACING,
    CUTBACK_ALL_OPTIONAL, /* except for swapchains, which programs with a window take for granted */
    CUTBACK_COUNT
} cutback;

/* An adapter, and what a device on it would have, or an adopted device has. */
typedef struct adapter_survey {
    VkPhysicalDevice handle;
    uint32_t index;
    VkPhysicalDeviceProperties properties;
    VkQueueFamilyProperties families[MAX_FAMILIES]; /* each with the number of queues that may be opened */
    uint32_t family_count;
    feature_set enabled;
    foreign_features foreign;
    uint64_t shader_extensions; /* a bit for each of the table of that name that is to be turned on */
    tuff_features features;
    cutback cut;
    tuff_error lacks; /* its message is a list, empty if the adapter fits */
} adapter_survey;

/* Checks what can be checked of a description with no driver. */
tuff_result adapter_check_desc(const tuff_device_desc *desc, tuff_error *error);

/* Surveys the best adapter that fits, or fails saying what each one lacks. */
tuff_result adapter_choose(const instance *instance, const tuff_device_desc *desc, adapter_survey *survey,
                           tuff_error *error);

/* Surveys the same adapter again, leaving out what `cut` says unless the description requires it. */
tuff_result adapter_cut_back(const instance *instance, const tuff_device_desc *desc, cutback cut,
                             adapter_survey *survey, tuff_error *error);

/* Returns the first family with queues that has all of `with` and none of `without`, or NO_INDEX. */
uint32_t adapter_find_family(const adapter_survey *survey, VkQueueFlags with, VkQueueFlags without);

#endif
