#version 460
#include "frame.glsl"
#define ACCESS
#include "lists.glsl"
layout(early_fragment_tests) in;
layout(location = 0) in vec4 color;
layout(location = 1) in vec2 side_and_depth;

void main() {
    uint alpha = uint(255 * clamp(color.a * (1 - abs(side_and_depth.x)), 0, 1) + 0.5);
    if (alpha < 6) {
        return;
    }
    uint index = atomicAdd(last_node, 1) + 1;
    if (index < nodes.length()) {
        uint depth = uint(min(side_and_depth.y / frame.far, 0.999) * (1 << 24));
        nodes[index] = Node(depth << 8 | alpha, pack_color(color.rgb), atomicExchange(heads[this_pixel()], index));
    }
}
