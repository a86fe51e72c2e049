#version 460
layout(binding = 0, rgba16f) uniform image2D result;
#include "image.glsl"

layout(binding = 1) uniform sampler2D larger;
layout(binding = 2) readonly buffer Exposure { float exposure; };

// The sun is thousands of times brighter than white, and would flood the picture.
const float BRIGHTEST = 800;

void main() {
    vec3 sum = vec3(0);
    for (int i = 0; i < 4; i++) {
        vec3 tap = textureLod(larger, UV + 0.75 * (vec2(i % 2, i / 2) - 0.5) / SIZE, 0).rgb;
        sum += tap / max(exposure * luminance(tap) / BRIGHTEST, 1);
    }
    if (!IS_OUTSIDE) {
        imageStore(result, TEXEL, vec4(sum / 4, 1));
    }
}
