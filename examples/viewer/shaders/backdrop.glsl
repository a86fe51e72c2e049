#include "common.glsl"

layout(binding = 0) uniform Backdrop {
    mat4 to_world;
    float sky_blur;
};
layout(binding = 1) uniform samplerCube backdrop;

// A blurred sky is a disc of taps from a small mip, whose squares one tap would show.
vec3 sky_behind(vec3 direction) {
    float side = textureSize(backdrop, 0).x, mip = log2(max(side * sky_blur * sky_blur / 8, 1));
    vec3 across = normalize(cross(direction, vec3(1e-4, 1, 0))), up = cross(across, direction), sum = vec3(0);
    int taps = mip > 0 ? 8 : 1;
    for (int i = 0; i < taps; i++) {
        vec2 offset = sqrt(i / 8.0) * vec2(cos(2.4 * i), sin(2.4 * i)) * 2.5 * (exp2(mip) - 1) / side;
        sum += textureLod(backdrop, direction + offset.x * across + offset.y * up, mip).rgb;
    }
    return sum / taps;
}
