#version 460
// Pulls each guide toward its groom: each point toward its place, and each bend toward its curve.
#include "frame.glsl"
layout(local_size_x = 64) in;
layout(binding = 1) readonly buffer Groom { vec4 groom[]; };
layout(binding = 2) buffer Next { vec4 next[]; };

vec3 strayed(uint i) {
    return next[i].xyz - groom[i].xyz;
}

void main() {
    uint root = gl_GlobalInvocationID.x * frame.guide_points;
    if (gl_GlobalInvocationID.x >= frame.guide_count) {
        return;
    }
    float steps = 60 * frame.step;
    for (uint i = 1; i < frame.guide_points; i++) {
        // The groom is a pose in the wind, so in still air only the roots hold it.
        float hold = 0.4 * exp(-14.0 * i / frame.guide_points) + frame.stiffness * min(frame.wind, 1);
        next[root + i].xyz -= min(hold * steps * steps, 1) * strayed(root + i);
    }
    for (uint i = root + 1; i + 1 < root + frame.guide_points; i++) {
        vec3 kink = min(0.1 * steps, 0.16) * (strayed(i - 1) - 2 * strayed(i) + strayed(i + 1));
        next[i - 1].xyz -= i - 1 == root ? vec3(0) : kink;
        next[i].xyz += 2 * kink;
        next[i + 1].xyz -= kink;
    }
}
