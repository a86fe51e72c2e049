#version 460
// Blurs along each edge of strong contrast, which hides its steps.
layout(binding = 1) uniform sampler2D src;
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

float brightness(vec2 at) {
    return sqrt(max(textureLod(src, at, 0).g, 0));
}

void main() {
    vec2 texel = 1.0 / textureSize(src, 0);
    float falling = brightness(uv + 0.5 * texel) - brightness(uv - 0.5 * texel);
    float rising = brightness(uv + vec2(0.5, -0.5) * texel) - brightness(uv - vec2(0.5, -0.5) * texel);
    vec2 slope = vec2(falling + rising, falling - rising);
    color = textureLod(src, uv, 0);
    if (length(slope) > 0.04) {
        vec2 along = normalize(vec2(-slope.y, slope.x)) * texel;
        vec4 sum = textureLod(src, uv + 0.6 * along, 0) + textureLod(src, uv - 0.6 * along, 0) +
                   textureLod(src, uv + 1.8 * along, 0) + textureLod(src, uv - 1.8 * along, 0);
        color = mix(color, sum / 4, smoothstep(0.04, 0.16, length(slope)));
    }
}
