#version 460
// Mixes a mip with a blur of the next smaller one. No light is added or lost.
layout(binding = 0, rgba16f) uniform image2D result;
#include "image.glsl"

layout(binding = 1) uniform sampler2D smaller;

void main() {
    vec4 sum = vec4(0);
    for (int i = 0; i < 4; i++) {
        sum += textureLod(smaller, UV + 2.5 * (vec2(i % 2, i / 2) - 0.5) / SIZE, 0);
    }
    if (!IS_OUTSIDE) {
        imageStore(result, TEXEL, mix(imageLoad(result, TEXEL), sum / 4, 0.72));
    }
}
