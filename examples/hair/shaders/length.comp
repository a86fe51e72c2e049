#version 460
// Gives each segment of a guide its length back, and keeps it out of the body.
#include "frame.glsl"
layout(local_size_x = 64) in;
layout(binding = 1) readonly buffer Groom { vec4 groom[]; };
layout(binding = 2) readonly buffer Normals { vec4 root_normals[]; };
layout(binding = 3) buffer Next { vec4 next[]; };

// What the segment that ends at a point has beyond `slack` times its length.
vec3 excess(uint i, float slack) {
    vec3 segment = next[i].xyz - next[i - 1].xyz;
    return segment * (1 - slack * distance(groom[i].xyz, groom[i - 1].xyz) / max(length(segment), 1e-6));
}

vec3 collide(vec3 at, vec3 root, vec3 normal) {
    // A model has no colliders: its fur stays above the plane of its root.
    if (frame.colliders[0].center.w == 0) {
        return at - normal * min(dot(at - root, normal), 0);
    }
    for (int i = 0; i < 4; i++) {
        float radius = length((frame.colliders[i].to_unit_sphere * vec4(at, 1)).xyz);
        at = mix(frame.colliders[i].center.xyz, at, 1 / clamp(radius, 0.01, 1));
    }
    return at;
}

void main() {
    uint guide = gl_GlobalInvocationID.x, root = guide * frame.guide_points, end = root + frame.guide_points;
    if (guide >= frame.guide_count) {
        return;
    }
    for (int round = 0; round < 4; round++) {
        next[root + 1].xyz -= excess(root + 1, 1);
        for (uint i = root + 2; i < end; i++) {
            vec3 share = excess(i, 1) / 2;
            next[i - 1].xyz += share;
            next[i].xyz -= share;
        }
    }
    // A few rounds leave a long guide elastic, so a last one from the root puts a limit on that.
    for (uint i = root + 1; i < end; i++) {
        vec3 over = excess(i, 1.03);
        vec3 at = next[i].xyz - (dot(over, next[i].xyz - next[i - 1].xyz) > 0 ? over : vec3(0));
        next[i].xyz = collide(at, next[root].xyz, root_normals[guide].xyz);
    }
}
