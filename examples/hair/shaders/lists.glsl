// A linked list of fragments for each pixel. Define ACCESS as a memory qualifier, or as nothing.
struct Node {
    uint depth_and_alpha; // 24 and 8 bits, so that it sorts by depth
    uint color;
    uint next;
};

// Every word starts as END_OF_LIST.
layout(binding = 3) ACCESS buffer Heads {
    uint last_node;
    uint heads[];
};
layout(binding = 4) ACCESS buffer Nodes { Node nodes[]; };

const uint END_OF_LIST = 0xFFFFFFFFu;
const float BRIGHTEST = 8;

// At an odd size, helper invocations lie past the edge, where there is no list to follow.
uint this_pixel() {
    uvec2 pixel = uvec2(min(gl_FragCoord.xy, frame.size - 1));
    return pixel.y * uint(frame.size.x) + pixel.x;
}

uint pack_color(vec3 color) {
    uvec3 bits = uvec3(sqrt(clamp(color / BRIGHTEST, 0, 1)) * 1023 + 0.5);
    return bits.r << 20 | bits.g << 10 | bits.b;
}

uvec3 color_roots(uint color) {
    return uvec3(color >> 20, color >> 10, color) & 1023;
}

vec3 color_of_roots(vec3 roots) {
    return roots * roots * (BRIGHTEST / (1023 * 1023));
}
