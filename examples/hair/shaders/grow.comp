#version 460
// Each strand follows a guide at a distance, and a few fly loose. A point's w is its strand's shade.
#include "frame.glsl"
layout(local_size_x = 64) in;
layout(binding = 1) readonly buffer Guides { vec4 guides[]; };
layout(binding = 2) readonly buffer Normals { vec4 root_normals[]; };
layout(binding = 3) writeonly buffer Strands { vec4 strands[]; };

// A Catmull-Rom curve through the guide's points.
vec3 along_guide(uint root, float along) {
    uint last = frame.guide_points - 1, i = min(uint(along * last), last - 1);
    float t = along * last - i, s = 1 - t;
    vec3 b = guides[root + i].xyz, c = guides[root + i + 1].xyz;
    vec3 a = i > 0 ? guides[root + i - 1].xyz : 2 * b - c, d = i + 1 < last ? guides[root + i + 2].xyz : 2 * c - b;
    return -0.5 * t * s * (s * a + t * d) + (1 + t * t * (1.5 * t - 2.5)) * b + (1 + s * s * (1.5 * s - 2.5)) * c;
}

void main() {
    uint i = gl_GlobalInvocationID.x, strand = i / frame.strand_points, guide = strand % frame.guide_count;
    if (strand >= frame.strand_count) {
        return;
    }
    vec4 place = random4(2 * strand), habit = random4(2 * strand + 1);
    float t = float(i % frame.strand_points) / (frame.strand_points - 1) * (1 - 0.35 * place.w * place.w);

    vec3 normal = root_normals[guide].xyz, offset = 2 * place.xyz - 1;
    offset -= normal * dot(offset, normal) * (1 - smoothstep(0, 0.25, t));
    float loose = 0.25 + 5 * pow(habit.x, 40);
    vec3 wander = sin(TAU * habit.yzw + t * (4 + 7 * place.zxy) - 1.5 * frame.time * min(frame.wind, 1));
    offset = offset * (1 - 0.55 * t) + wander * loose * t * (2 - t);

    uint root = guide * frame.guide_points;
    strands[i] = vec4(along_guide(root, t) + frame.spread * offset, mix(guides[root].w, habit.y, 0.4));
}
