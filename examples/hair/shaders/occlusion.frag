#version 460
// How much of the sky a point sees, judged from a spiral of its neighbours on the screen.
#include "frame.glsl"
layout(binding = 1) uniform sampler2D linear_depth;
layout(binding = 2) uniform sampler2D normals;
layout(location = 0) in vec2 uv;
layout(location = 0) out float open;

const int TAPS = 12;
const float RADIUS = 0.4;

float depth_at(vec2 at) {
    return texelFetch(linear_depth, ivec2(clamp(at * frame.size + 0.25, vec2(0), frame.size - 1)), 0).r;
}

void main() {
    float depth = depth_at(uv), turn = pixel_noise(gl_FragCoord.xy), hidden = 0;
    vec3 normal = textureLod(normals, uv, 0).xyz * 2 - 1;
    for (int i = 0; i < TAPS && depth < 6; i++) {
        float angle = TAU * turn + GOLDEN_ANGLE * i;
        vec2 offset = RADIUS * (i + 1.0) / TAPS * vec2(cos(angle), sin(angle));
        vec3 toward = vec3(offset.x, -offset.y, depth - depth_at(uv + offset * pixels_a_unit(depth) / frame.size));
        hidden += max(dot(normalize(toward), normal) - 0.1, 0) * (1 - smoothstep(RADIUS, 3 * RADIUS, length(toward)));
    }
    open = clamp(1 - 1.9 * hidden / TAPS, 0, 1);
}
