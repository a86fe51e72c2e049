#version 460
#include "place.glsl"

layout(location = 1) in vec4 uvs;
layout(location = 2) in vec4 color;
layout(location = 0) out vec4 out_uvs;
layout(location = 1) out vec4 out_color;

void main() {
    place_vertex();
    out_uvs = uvs;
    out_color = color;
}
