#version 460

layout(binding = 2) uniform sampler2D pattern;

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 result;

void main() {
    result = texture(pattern, uv);
}
