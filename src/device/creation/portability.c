#include "device/creation/portability.h"

static const struct {
    const char *name, *what;
} features[PORTABLE_FEATURE_COUNT] = {
    [PORTABLE_CONSTANT_ALPHA_BLEND] = {"constantAlphaColorBlendFactors", "blend colours by the constant's alpha"},
    [PORTABLE_EVENTS] = {"events", "use events"},
    [PORTABLE_REINTERPRETATION] = {"imageViewFormatReinterpretation", "view an image with channels of other sizes"},
    [PORTABLE_SWIZZLE] = {"imageViewFormatSwizzle", "swizzle an image"},
    [PORTABLE_SLICE_VIEWS] = {"imageView2DOn3DImage", "render to a 3D image, or view its slices as layers"},
    [PORTABLE_MULTISAMPLE_ARRAYS] = {"multisampleArrayImage", "give a multisampled image several layers"},
    [PORTABLE_COMPARISON_SAMPLERS] = {"mutableComparisonSamplers", "bind a sampler that compares"},
    [PORTABLE_POINT_POLYGONS] = {"pointPolygons", "draw polygons as points"},
    [PORTABLE_LOD_BIAS] = {"samplerMipLodBias", "give a sampler a `lod_bias`"},
    [PORTABLE_SEPARATE_STENCIL] = {"separateStencilMaskRef", "give front and back faces different stencil references"},
    [PORTABLE_SAMPLE_INTERPOLATION] = {"shaderSampleRateInterpolationFunctions", "interpolate at a chosen place"},
    [PORTABLE_ISOLINES] = {"tessellationIsolines", "tessellate into isolines"},
    [PORTABLE_TESSELLATION_POINTS] = {"tessellationPointMode", "tessellate into points"},
    [PORTABLE_TRIANGLE_FANS] = {"triangleFans", "draw triangle fans"},
    [PORTABLE_ATTRIBUTES_BEYOND_STRIDE] = {"vertexAttributeAccessBeyondStride", "read an attribute beyond its stride"},
};

tuff_result portability_require(const tuff_device *device, portable_feature feature, bool needed, tuff_error *error) {
    if (LIKELY(!needed || !portability_lacks(device, feature))) {
        return TUFF_OK;
    }
    return FAIL(error, TUFF_ERROR_UNSUPPORTED, "the device cannot %s: it has a portability driver without %s",
                features[feature].what, features[feature].name);
}
