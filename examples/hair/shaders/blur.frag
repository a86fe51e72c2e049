#version 460
// One direction of a blur that does not cross steps in depth.
layout(binding = 1) uniform sampler2D src;
layout(binding = 2) uniform sampler2D linear_depth;
layout(push_constant) uniform Direction { ivec2 direction; };
layout(location = 0) in vec2 uv;
layout(location = 0) out float blurred;

void main() {
    vec2 texel = vec2(direction) / textureSize(src, 0);
    float depth = texture(linear_depth, uv).r, sum = 0, weights = 0;
    for (int i = -3; i <= 3; i++) {
        float weight = exp(-0.15 * i * i - 6 * abs(texture(linear_depth, uv + i * texel).r - depth));
        sum += weight * texture(src, uv + i * texel).r;
        weights += weight;
    }
    blurred = sum / weights;
}
