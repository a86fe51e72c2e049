#version 460
#include "fill_cube.glsl"
#include "sun.glsl"

vec3 light_from(vec3 direction) {
    vec3 light = textureLod(sky, direction, 0).rgb;
    return light - sunlight_in(direction, sun.cone, sun.limit);
}
