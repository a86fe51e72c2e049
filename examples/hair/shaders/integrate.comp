#version 460
// One Verlet step for each point of each guide: gravity, and the drag of gusting air.
#include "frame.glsl"
layout(local_size_x = 64) in;
layout(binding = 1) readonly buffer Last { vec4 last[]; };
layout(binding = 2) readonly buffer Present { vec4 present[]; };
layout(binding = 3) writeonly buffer Next { vec4 next[]; };

const vec3 GRAVITY = vec3(0, -5, 0);
const float DRAG = 4;

// Eddies that travel downwind; each lock also flutters by itself. The groom already has most of the steady push.
vec3 air_at(vec3 at, float flutter) {
    float t = frame.time;
    vec3 large = sin(vec3(1.1, 1.5, 1.3) * at.x + vec3(0.9, 0.6, -1.1) * at.yzy - vec3(2.9, 4.1, 3.3) * t + vec3(0, 2.2, 4));
    vec3 small = sin(vec3(2.9, 3.3, 2.6) * at.x + 2.1 * at.zyy - vec3(7.3, 8.9, 6.7) * t + 9 * flutter);
    float gust = 1 + 0.35 * sin(0.9 * t) * sin(0.37 * t + 1);
    return frame.wind * gust * (vec3(0.3, 1.15, 0) + vec3(0.4, 1.5, 1.1) * large + 0.55 * small);
}

void main() {
    uint i = gl_GlobalInvocationID.x, point = i % frame.guide_points;
    if (i >= frame.guide_count * frame.guide_points) {
        return;
    }
    vec3 velocity = (present[i].xyz - last[i].xyz) / frame.last_step;
    velocity += frame.step * (GRAVITY + DRAG * (air_at(present[i].xyz, present[i - point].w) - velocity));
    next[i] = present[i] + vec4(point == 0 ? vec3(0) : velocity * frame.step, 0);
}
