#version 460
layout(location = 0) in vec3 position;
layout(push_constant) uniform Light { mat4 projection; };

void main() {
    gl_Position = projection * vec4(position, 1);
}
