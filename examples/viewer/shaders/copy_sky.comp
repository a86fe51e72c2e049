#version 460
// A cube from a cube of any size and format.
#include "fill_cube.glsl"

layout(binding = 1) uniform samplerCube picture;

vec3 light_from(vec3 direction) {
    return textureLod(picture, direction, log2(float(textureSize(picture, 0).x) / SIZE.x)).rgb;
}
