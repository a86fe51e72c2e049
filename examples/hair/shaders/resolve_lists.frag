#version 460
// Blends the nearest fragments of a pixel in order, over the mean of the rest. The order of a list is chance, so ties
// are broken by colour and sums are of whole numbers: the picture is the same every time.
#extension GL_EXT_control_flow_attributes : require
#include "frame.glsl"
#define ACCESS readonly
#include "lists.glsl"
layout(binding = 1) uniform sampler2D behind;
layout(binding = 2) uniform sampler2D linear_depth;
layout(location = 0) out vec4 color;
layout(location = 1) out float depth;

const int SORTED = 10;

void main() {
    uvec2 nearest[SORTED];
    [[unroll]] for (int i = 0; i < SORTED; i++) {
        nearest[i] = uvec2(0xFFFFFF00u, 0);
    }
    uvec4 rest = uvec4(0);
    for (uint index = heads[this_pixel()]; index != END_OF_LIST; index = nodes[index].next) {
        uvec2 carried = uvec2(nodes[index].depth_and_alpha, nodes[index].color);
        [[unroll]] for (int i = 0; i < SORTED; i++) {
            uvec2 held = nearest[i];
            bvec2 nearer = bvec2(carried.x < held.x || (carried.x == held.x && carried.y < held.y));
            nearest[i] = mix(held, carried, nearer);
            carried = mix(carried, held, nearer);
        }
        rest += uvec4(color_roots(carried.y), 1) * (carried.x & 255);
    }

    color = texelFetch(behind, ivec2(gl_FragCoord.xy), 0);
    depth = texelFetch(linear_depth, ivec2(gl_FragCoord.xy), 0).r;
    color.rgb = mix(color_of_roots(vec3(rest.rgb) / max(rest.a, 1)), color.rgb, exp(-1.3 * rest.a / 255));
    float hidden = 0, hair_depth = 0;
    [[unroll]] for (int i = SORTED - 1; i >= 0; i--) {
        float alpha = (nearest[i].x & 255) / 255.0;
        color.rgb = mix(color.rgb, color_of_roots(vec3(color_roots(nearest[i].y))), alpha);
        hidden = mix(hidden, 1, alpha);
        hair_depth = mix(hair_depth, frame.far * (nearest[i].x >> 8) / (1 << 24) - frame.focus, alpha);
    }
    depth = hidden > 0.3 ? hair_depth / hidden : depth;
}
