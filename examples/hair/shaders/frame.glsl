// What every pass knows: `uniforms` in hair.h.
struct Collider {
    mat4 to_unit_sphere;
    vec4 center;
};

layout(binding = 0) uniform Frame {
    mat4 view, view_projection, light_projections[2];
    vec4 light_directions[2], light_colors[2];
    Collider colliders[4];
    vec4 eye, hair_color;
    vec2 size;
    float focal_length, focus, near, far;
    float time, step, last_step, wind;
    float strand_width, spread, stiffness, exposure;
    uint guide_count, guide_points, strand_count, strand_points;
} frame;

const float TAU = 6.2831853, GOLDEN_ANGLE = 2.3999632;
const float SHADOW_DEPTH = 10;

// From 0 to 1. Whole numbers give every driver the same values.
vec4 random4(uint seed) {
    uvec4 bits = seed * 0x9E3779B9u + uvec4(1, 0x85EBCA6Bu, 0xC2B2AE35u, 0x27D4EB2Fu);
    bits = (bits ^ bits >> 16) * 0x7FEB352Du;
    bits = (bits ^ bits >> 15) * 0x846CA68Bu;
    return vec4(bits >> 8) / (1 << 24);
}

// From 0 to 1, and different at each pixel of any small square.
float pixel_noise(vec2 pixel) {
    return float((uint(pixel.x) * 49471u + uint(pixel.y) * 37345u) & 0xFFFFu) / 65536;
}

// Linear depth counts from the subject, where a half float is most precise.
float pixels_a_unit(float linear_depth) {
    return frame.focal_length / (frame.focus + linear_depth);
}
