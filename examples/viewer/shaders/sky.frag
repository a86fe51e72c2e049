#version 460
#include "backdrop.glsl"

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main() {
    color = vec4(sky_behind(normalize((to_world * vec4(2 * uv - 1, 0, 1)).xyz)), 1);
}
