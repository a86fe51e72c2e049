#include "common.glsl"

layout(binding = 0) uniform Backdrop {
    mat4 to_world;
    float sky_blur;
};
layout(binding = 1) uniform samplerCube backdrop;

// A blurred sky is a disc of taps from a small mip, whose squares one tap would show.
vec3 sky_behind(vec3 direction) {
    if (sky_blur == 0) {
        return textureLod(backdrop, direction, 0).rgb;
    }
    float side = textureSize(backdrop, 0).x, mip = max(log2(side * sky_blur * sky_blur / 8), 0);
    vec3 across = normalize(cross(direction, vec3(1e-4, 1, 0))), up = cross(across, direction), sum = vec3(0);
    for (int i = 0; i < 8; i++) {
        vec2 offset = sqrt((i + 0.5) / 8) * vec2(cos(2.4 * i), sin(2.4 * i)) * 2.5 * exp2(mip) / side;
        sum += textureLod(backdrop, direction + offset.x * across + offset.y * up, mip).rgb;
    }
    return sum / 8;
}
