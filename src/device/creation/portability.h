/* The parts of Vulkan that a portability driver, such as MoltenVK, may lack. */
#ifndef TUFF_DEVICE_PORTABILITY_H
#define TUFF_DEVICE_PORTABILITY_H

#include "device/device.h"

/* In the order of VkPhysicalDevicePortabilitySubsetFeaturesKHR. */
typedef enum portable_feature {
    PORTABLE_CONSTANT_ALPHA_BLEND,
    PORTABLE_EVENTS,
    PORTABLE_REINTERPRETATION,
    PORTABLE_SWIZZLE,
    PORTABLE_SLICE_VIEWS,
    PORTABLE_MULTISAMPLE_ARRAYS,
    PORTABLE_COMPARISON_SAMPLERS,
    PORTABLE_POINT_POLYGONS,
    PORTABLE_LOD_BIAS,
    PORTABLE_SEPARATE_STENCIL,
    PORTABLE_SAMPLE_INTERPOLATION,
    PORTABLE_ISOLINES,
    PORTABLE_TESSELLATION_POINTS,
    PORTABLE_TRIANGLE_FANS,
    PORTABLE_ATTRIBUTES_BEYOND_STRIDE,
    PORTABLE_FEATURE_COUNT
} portable_feature;

static inline bool portability_lacks(const tuff_device *device, portable_feature feature) {
    return device->portability_gaps >> feature & 1;
}

/* Fails if the feature is `needed` and the device lacks it. */
tuff_result portability_require(const tuff_device *device, portable_feature feature, bool needed, tuff_error *error);

#endif
