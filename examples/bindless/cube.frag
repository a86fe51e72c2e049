#version 460
#include "scene.glsl"

layout(location = 0) in vec2 uv;
layout(location = 1) flat in uint texture_index;
layout(location = 2) flat in float light;
layout(location = 0) out vec4 color;

void main() {
    color = vec4(light * texture(tuff_sampler2D(texture_index, sampler_index), uv).rgb, 1);
}
