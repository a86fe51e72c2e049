#version 460

layout(location = 0) in vec3 normal;
layout(location = 1) in vec3 tint;
layout(location = 0) out vec4 color;

void main() {
    float light = 0.5 + 0.5 * dot(normalize(normal), normalize(vec3(0.4, 0.8, 0.5)));
    color = vec4(tint * light * light, 1);
}
