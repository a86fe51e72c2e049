#version 460
// A strand thinner than a pixel is drawn wider and fainter, and fades toward its edges, so it needs no multisampling.
#include "frame.glsl"
#include "ribbon.glsl"
layout(binding = 2) readonly buffer Colors { uvec2 colors[]; };
layout(location = 0) out vec4 color;
layout(location = 1) out vec2 side_and_depth;

void main() {
    Corner corner = find_corner();
    float pixels = frame.strand_width * (1 - 0.75 * pow(corner.along, 3)) * ribbons.pixels_a_unit / corner.center.w;
    float drawn = max(2 * pixels, LEAST_RIBBON_PIXELS);
    gl_Position = place_corner(corner, drawn);
    color = vec4(unpackHalf2x16(colors[corner.index].x), unpackHalf2x16(colors[corner.index].y).x, 2 * pixels / drawn);
    side_and_depth = vec2(corner.side, corner.center.w);
}
