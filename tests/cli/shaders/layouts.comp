#version 460
#include <light.glsl>

layout(local_size_x = 1, local_size_y = 2, local_size_z = 3) in;

layout(std140, binding = 0) uniform Scene {
    float first;
    vec3 direction;
    float weights[3];
    mat3 turn;
    layout(row_major) mat2x3 skew;
    Light lights[2];
    bool enabled;
    ivec2 grid[2][3];
    int new;
};

layout(std430, binding = 1) readonly buffer Particles {
    uint count;
    vec3 positions[];
};

layout(std430, binding = 2) writeonly buffer Result {
    uint result[];
};

layout(push_constant) uniform Push {
    layout(offset = 8) vec2 shift;
};

void main() {
    float seen[] = {first, direction.z, weights[2], turn[2][1], skew[1][2], lights[1].range, lights[1].cell.y,
                    float(enabled), grid[1][2].y, new, count, positions[1].z, shift.y};
    for (int i = 0; i < seen.length(); i++) {
        result[i] = uint(seen[i]) + BIAS;
    }
}
