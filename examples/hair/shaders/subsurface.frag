#version 460
// One direction of a blur that is widest for red. The first pass takes the highlight out, and leaves alpha at 1 on skin
// alone; the second puts the highlight back.
#include "frame.glsl"
layout(binding = 1) uniform sampler2D src;
layout(binding = 2) uniform sampler2D unblurred;
layout(binding = 3) uniform sampler2D linear_depth;
layout(push_constant) uniform Direction { bool vertical; };
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

const float REACH = 0.035;
const vec3 FALLOFF = vec3(3.5, 9, 13);

void main() {
    float depth = texture(linear_depth, uv).r;
    vec2 reach = (vertical ? vec2(0, 1) : vec2(1, 0)) * REACH * pixels_a_unit(depth) / frame.size;
    vec3 sum = vec3(0), weights = vec3(1e-6);
    for (int i = -5; i <= 5; i++) {
        float offset = i / 5.0;
        vec4 tap = texture(src, uv + offset * reach);
        float apart = (texture(linear_depth, uv + offset * reach).r - depth) / REACH;
        vec3 weight = exp(-FALLOFF * length(vec2(offset, 0.5 * apart)));
        sum += weight * (vertical ? tap.rgb : tap.rgb - tap.a);
        weights += weight * (vertical ? tap.a : 1);
    }
    color = vec4(sum / weights + (vertical ? texture(unblurred, uv).a : 0), 1);
}
