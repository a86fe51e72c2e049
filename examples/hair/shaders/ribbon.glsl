// All strands are one triangle strip, with two vertices for each point. A ribbon has no width at its ends, so the
// triangles between one strand and the next have no area.
layout(binding = 1) readonly buffer Strands { vec4 strands[]; };
layout(push_constant) uniform Ribbons {
    mat4 projection;
    vec2 size;
    float pixels_a_unit;
    uint stride;
} ribbons;

const float LEAST_RIBBON_PIXELS = 1.5;

struct Corner {
    uint index;
    float along; // from 0 at the root to 1 at the tip
    float side;  // -1 or 1
    vec4 center;
    vec2 across; // one pixel, in clip space
};

Corner find_corner() {
    uint point = gl_VertexIndex / 2 % frame.strand_points, last = frame.strand_points - 1;
    uint index = gl_VertexIndex / 2 / frame.strand_points * ribbons.stride * frame.strand_points + point;
    vec4 center = ribbons.projection * vec4(strands[index].xyz, 1);
    vec4 ahead = ribbons.projection * vec4(strands[min(index + 1, index - point + last)].xyz, 1);
    vec2 heading = normalize((ahead.xy / ahead.w - center.xy / center.w) * ribbons.size + 1e-6);
    vec2 across = point == 0 || point == last ? vec2(0) : vec2(-heading.y, heading.x) * 2 / ribbons.size * center.w;
    return Corner(index, float(point) / last, gl_VertexIndex % 2 * 2.0 - 1, center, across);
}

vec4 place_corner(Corner corner, float pixels_wide) {
    return corner.center + vec4(corner.across * corner.side * pixels_wide / 2, 0, 0);
}
