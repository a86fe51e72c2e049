#version 460

layout(binding = 0) uniform View { mat4 view_projection; };
layout(binding = 1) readonly buffer Instances { mat4 models[]; };

layout(location = 0) in vec2 position;
layout(location = 1) in vec2 in_uv;
layout(location = 0) out vec2 uv;

void main() {
    uv = in_uv;
    gl_Position = view_projection * models[gl_InstanceIndex] * vec4(position, 0, 1);
}
