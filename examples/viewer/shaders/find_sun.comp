#version 460
// One workgroup looks over the whole sky, twice.
#include "common.glsl"
#include "cube.glsl"
#include "sun.glsl"

const uint THREADS = 128;
layout(local_size_x = THREADS) in;

shared vec4 peaks[THREADS];
shared vec3 colors[THREADS], directions[THREADS];
shared float totals[THREADS];

// The direction of the texel with this index, and in w the solid angle that it covers.
vec4 texel_at(uint index, int side) {
    vec3 point = cube_point(uvec3(index % side, index / side % side, index / (side * side)), side);
    return vec4(normalize(point), 4 / (side * side * pow(length(point), 3)));
}

void main() {
    uint me = gl_LocalInvocationIndex;
    int coarse = max(textureQueryLevels(sky) - 5, 0), side = textureSize(sky, coarse).x;
    vec4 peak = vec4(0, 1, 0, 0);
    float total = 0;
    for (uint i = me; i < 6 * side * side; i += THREADS) {
        vec4 texel = texel_at(i, side);
        float brightness = luminance(textureLod(sky, texel.xyz, coarse).rgb);
        total += brightness * texel.w;
        peak = brightness > peak.w ? vec4(texel.xyz, brightness) : peak;
    }
    peaks[me] = peak;
    totals[me] = total;
    barrier();

    peak = peaks[0];
    total = 0;
    for (uint i = 0; i < THREADS; i++) {
        peak = peaks[i].w > peak.w ? peaks[i] : peak;
        total += totals[i];
    }
    float limit = 4 * total / (4 * PI);
    vec3 color = vec3(0), direction = vec3(0);
    side = textureSize(sky, 0).x;
    for (uint i = me; i < 6 * side * side; i += THREADS) {
        vec4 texel = texel_at(i, side);
        vec3 light = sunlight_in(texel.xyz, peak.xyz, limit) * texel.w;
        color += light;
        direction += luminance(light) * texel.xyz;
    }
    colors[me] = color;
    directions[me] = direction;
    barrier();

    if (me == 0) {
        for (uint i = 1; i < THREADS; i++) {
            color += colors[i];
            direction += directions[i];
        }
        sun.direction = vec4(length(direction) > 1e-12 ? normalize(direction) : peak.xyz, 0);
        sun.color = vec4(color, 0);
        sun.cone = peak.xyz;
        sun.limit = limit;
    }
}
