#version 460
// A dark studio wall with a pool of light behind the subject, and a few motes far out of focus.
#include "frame.glsl"
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;
layout(location = 1) out vec4 normal;

// At most one disc in each cell of a grid that drifts with the wind.
float motes(vec2 at, float cells, uint seed) {
    at = at * cells + vec2(64 - mod(0.08 * frame.time, 32), 64);
    vec4 dice = random4((uint(at.x) % 32) + 977 * uint(at.y) + seed);
    float radius = mix(0.1, 0.22, dice.z), away = distance(fract(at), mix(vec2(0.25), vec2(0.75), dice.xy)) / radius;
    return (1 - smoothstep(0.8, 1, away)) * (0.75 + 0.25 * away * away) * pow(dice.w, 4);
}

void main() {
    vec2 at = (uv - 0.5) * frame.size / frame.size.y;
    vec2 from_pool = (at - vec2(-0.2, -0.05)) * vec2(0.8, 1), from_lamp = at - vec2(0.85, -0.6);
    float pool = exp(-3.6 * dot(from_pool, from_pool)), lamp = exp(-2.6 * dot(from_lamp, from_lamp));
    vec3 wall = vec3(0.005, 0.011, 0.018) + pool * vec3(0.016, 0.06, 0.074) + lamp * vec3(0.06, 0.036, 0.02);
    float glints = motes(at, 4, 3) + 0.8 * motes(at, 7.3, 100000);
    color = vec4(wall + glints * (0.3 * wall + lamp * vec3(0.09, 0.05, 0.02)), 0);
    normal = vec4(0.5, 0.5, 1, 0);
}
