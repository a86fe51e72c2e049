#version 460
// Ambient occlusion by horizons: in a few slices through each pixel, find how high the depth buffer rises on either
// side, and integrate the sky between the two, weighted by the cosine.
layout(binding = 0, rgba8) uniform image2D result;
#include "image.glsl"

layout(binding = 1) uniform sampler2D depth;
layout(push_constant) uniform Search {
    mat4 projection;
    float radius;
    uint seed;
};

const int SLICES = 2, STEPS = 5;

vec3 point_at(ivec2 texel) {
    float away = projection[3][2] / max(texelFetch(depth, clamp(texel, ivec2(0), SIZE - 1), 0).r, 1e-7);
    vec2 on_screen = (texel + 0.5) * 2 / SIZE - 1 + projection[2].xy;
    return vec3(on_screen / vec2(projection[0][0], projection[1][1]), -1) * away;
}

// Towards whichever neighbour is more likely to be on the same surface.
vec3 along_surface(vec3 here, ivec2 way) {
    vec3 ahead = point_at(TEXEL + way) - here, behind = here - point_at(TEXEL - way);
    bool at_start = any(lessThan(TEXEL - way, ivec2(0))), at_end = any(greaterThanEqual(TEXEL + way, SIZE));
    return at_start || (!at_end && abs(ahead.z) < abs(behind.z)) ? ahead : behind;
}

// The cosine between the view and the highest thing along one way across the screen.
float find_horizon(vec3 here, vec3 view, vec2 way, float reach, float noise, float lowest) {
    float highest = lowest;
    for (int i = 0; i < STEPS; i++) {
        float share = (i + noise) / STEPS;
        ivec2 texel = TEXEL + ivec2(round(way * (1.5 + reach * share * share)));
        vec3 to = point_at(texel) - here;
        float weight = texel == clamp(texel, ivec2(0), SIZE - 1) ? clamp(2 - 2 * length(to) / radius, 0, 1) : 0;
        highest = max(highest, mix(lowest, dot(normalize(to), view) - 0.03, weight));
    }
    return highest;
}

// The light between the view and an angle from it, on a surface whose normal is at the angle `tilt`.
float arc(float angle, float tilt) {
    return (cos(tilt) + 2 * angle * sin(tilt) - cos(2 * angle - tilt)) / 4;
}

void main() {
    if (IS_OUTSIDE) {
        return;
    }
    float seen = 1e-4, unhidden = 1e-4;
    if (texelFetch(depth, TEXEL, 0).r > 0) {
        vec3 here = point_at(TEXEL), view = normalize(-here);
        vec3 normal = normalize(cross(along_surface(here, ivec2(0, 1)), along_surface(here, ivec2(1, 0))));
        float reach = min(radius * projection[0][0] * SIZE.x / (-2 * here.z), SIZE.y / 4.0);
        float turn = pixel_noise(TEXEL, seed), noise = pixel_noise(TEXEL.yx, 7 * seed);
        for (int slice = 0; slice < SLICES; slice++) {
            float angle = PI * (slice + turn) / SLICES;
            vec2 way = vec2(cos(angle), sin(angle));
            vec3 across = normalize(cross(cross(view, vec3(way.x, -way.y, 0)), view));
            vec2 in_slice = vec2(dot(normal, across), max(dot(normal, view), 1e-4));
            float tilt = atan(in_slice.x, in_slice.y);
            for (int side = -1; side <= 1; side += 2) {
                float flat_angle = tilt + side * PI / 2;
                float horizon = find_horizon(here, view, side * way, reach, noise, cos(flat_angle));
                seen += length(in_slice) * arc(side * acos(clamp(horizon, -1, 1)), tilt);
                unhidden += length(in_slice) * arc(flat_angle, tilt);
            }
        }
    }
    // A few samples within a short reach miss some of what hides the sky, and the power makes up for that.
    imageStore(result, TEXEL, vec4(pow(clamp(seen / unhidden, 0, 1), 1.6)));
}
