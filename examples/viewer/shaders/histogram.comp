#version 460
// Meters a grid of points, whatever the size of the screen. Those near the middle count more.
#include "common.glsl"
#include "exposure.glsl"

layout(local_size_x = 16, local_size_y = 8) in;
layout(binding = 1) uniform sampler2D color;

shared uint group_counts[BINS];

void main() {
    group_counts[gl_LocalInvocationIndex] = 0;
    barrier();
    vec2 uv = (gl_GlobalInvocationID.xy + 0.5) / (gl_NumWorkGroups.xy * gl_WorkGroupSize.xy);
    float bin = round((log2(luminance(textureLod(color, uv, 0).rgb) + 1e-9) - DARKEST_STOP) * BINS_A_STOP);
    if (bin >= 0) { // A black backdrop says nothing of the light.
        atomicAdd(group_counts[min(uint(bin), BINS - 1)], uint(8.5 - 10 * distance(uv, vec2(0.5))));
    }
    barrier();
    atomicAdd(counts[gl_LocalInvocationIndex], group_counts[gl_LocalInvocationIndex]);
}
