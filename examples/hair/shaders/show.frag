#version 460
layout(binding = 1) uniform sampler2D src;
layout(push_constant) uniform Range {
    float scale, bias;
    bool gray;
};
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main() {
    vec3 value = texture(src, uv).rgb;
    color = vec4((gray ? value.rrr : value) * scale + bias, 1);
}
