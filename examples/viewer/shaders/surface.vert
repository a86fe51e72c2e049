#version 460
#include "place.glsl"

layout(location = 1) in vec4 uvs;
layout(location = 2) in vec4 color;
layout(location = 3) in vec3 normal;
layout(location = 4) in vec4 tangent;
layout(location = 0) out vec4 out_uvs;
layout(location = 1) out vec4 out_color;
layout(location = 2) out vec3 out_position;
layout(location = 3) out vec3 out_normal;
layout(location = 4) out vec4 out_tangent;

void main() {
    mat3 turn = mat3(transform) / length(transform[0].xyz + transform[1].xyz + transform[2].xyz);
    out_position = place_vertex();
    out_uvs = uvs;
    out_color = color;
    out_normal = transpose(inverse(turn)) * normal;
    out_tangent = vec4(turn * tangent.xyz, tangent.w * sign(determinant(turn)));
}
