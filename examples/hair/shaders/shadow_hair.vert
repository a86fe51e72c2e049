#version 460
#include "frame.glsl"
#include "ribbon.glsl"

void main() {
    Corner corner = find_corner();
    gl_Position = place_corner(corner, 300 * frame.strand_width * (1 - 0.6 * corner.along));
}
