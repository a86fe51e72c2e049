#version 460
// A cube from a cube of any size and format.
#include "fill_cube.glsl"

layout(binding = 1) uniform samplerCube picture;
layout(push_constant) uniform Turn { float yaw; };

vec3 light_from(vec3 direction) {
    return textureLod(picture, turn_back(direction, yaw), log2(float(textureSize(picture, 0).x) / SIZE.x)).rgb;
}
