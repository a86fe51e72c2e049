#version 460
// A cube from a panorama, whose middle is towards +x.
#include "fill_cube.glsl"

layout(binding = 1) uniform sampler2D picture;
layout(push_constant) uniform Turn { float yaw; };

vec3 light_from(vec3 direction) {
    direction = turn_back(direction, yaw);
    vec2 uv = vec2(0.5 + atan(direction.z, direction.x) / TAU, atan(length(direction.xz), direction.y) / PI);
    return textureLod(picture, uv, log2(textureSize(picture, 0).x / (PI * SIZE.x))).rgb;
}
