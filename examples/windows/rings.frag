#version 460

layout(push_constant) uniform Constants { float time; };

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 result;

void main() {
    vec2 p = 2 * uv - 1;
    float wave = 0.5 + 0.5 * sin(18 * length(p) - 3 * time);
    result = vec4(wave * vec3(uv, 1 - uv.x), 1);
}
