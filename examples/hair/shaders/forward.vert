#version 460
#include "frame.glsl"
layout(location = 0) in vec3 in_position;
layout(location = 1) in vec3 in_normal;
layout(location = 2) in vec3 in_albedo;
layout(location = 0) out vec3 position;
layout(location = 1) out vec3 normal;
layout(location = 2) out vec3 albedo;

void main() {
    position = in_position;
    normal = in_normal;
    albedo = in_albedo;
    gl_Position = frame.view_projection * vec4(position, 1);
}
