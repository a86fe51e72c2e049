#version 460
// Averages the occlusion of the neighbours that are at about the same depth.
layout(binding = 0, rgba8) uniform image2D result;
#include "image.glsl"

layout(binding = 1) uniform sampler2D depth;
layout(binding = 2) uniform sampler2D noisy;

void main() {
    if (IS_OUTSIDE) {
        return;
    }
    float here = texelFetch(depth, TEXEL, 0).r + 1e-9;
    vec2 sum = vec2(texelFetch(noisy, TEXEL, 0).r, 1) * 0.01;
    for (int i = 0; i < 9; i++) {
        ivec2 texel = clamp(TEXEL + ivec2(i % 3, i / 3) - 1, ivec2(0), SIZE - 1);
        float weight = max(1 - 40 * abs(texelFetch(depth, texel, 0).r / here - 1), 0);
        sum += weight * vec2(texelFetch(noisy, texel, 0).r, 1);
    }
    imageStore(result, TEXEL, vec4(sum.x / sum.y));
}
