#version 460
// A sky of air, haze, clouds and far hills, over a mirror of still water.
#include "fill_cube.glsl"

layout(push_constant) uniform Weather { float yaw, sun_height, clouds; };

vec3 sun = vec3(-0.5 * cos(sun_height), sin(sun_height), -0.866 * cos(sun_height));

const float SUNLIGHT = 10;
// How much of the light from straight above each of these takes away.
const vec3 AIR = vec3(0.046, 0.108, 0.265), HAZE = vec3(0.022, 0.02, 0.018), OZONE = vec3(0.012, 0.026, 0.001);

float random_at(ivec2 cell) {
    uint bits = uint(cell.x) * 0x9E3779B9u + uint(cell.y) * 0x85EBCA6Bu;
    bits = (bits ^ bits >> 16) * 0x7FEB352Du;
    return float((bits ^ bits >> 15) * 0x846CA68Bu >> 8) / (1 << 24);
}

float noise(vec2 at, int octaves) {
    float sum = 0, weight = 0.5;
    for (int i = 0; i < octaves; i++, weight *= 0.52) {
        ivec2 cell = ivec2(floor(at));
        vec2 t = smoothstep(0, 1, fract(at));
        sum += weight * mix(mix(random_at(cell), random_at(cell + ivec2(1, 0)), t.x),
                            mix(random_at(cell + ivec2(0, 1)), random_at(cell + 1), t.x), t.y);
        at = mat2(1.7, 1.1, -1.1, 1.7) * at + 5;
    }
    return sum + weight;
}

// The air along a ray that rises so steeply, compared with the air straight above.
float air_mass(float rise) {
    return 1 / (rise + 0.03 * exp(-11 * rise));
}

vec3 sunlight_through(float share) {
    return SUNLIGHT * exp(-(AIR + HAZE + OZONE) * air_mass(sun.y) * share);
}

float forward_scattering(float cosine, float g) {
    return (1 - g * g) / (4 * PI * pow(1 + g * g - 2 * g * cosine, 1.5));
}

vec3 clear_sky(vec3 direction) {
    float cosine = dot(direction, sun);
    vec3 scattered = AIR * 0.06 * (1 + cosine * cosine) + HAZE * forward_scattering(cosine, 0.6);
    vec3 filled = 1 - exp(-(AIR + HAZE) * air_mass(direction.y) * 0.6);
    vec3 once = scattered / (AIR + HAZE) * sunlight_through(mix(1.9, 0.1, sqrt(direction.y)));
    vec3 many_times = vec3(0.016, 0.025, 0.045) * SUNLIGHT * sqrt(sun.y);
    return 1.8 * filled * (once + many_times);
}

vec3 add_clouds(vec3 light, vec3 direction) {
    vec2 at = 1.3 * direction.xz / (direction.y + 0.13) + vec2(3, 11);
    float density = noise(at, 6), edge = mix(0.8, 0.3, clouds);
    float cover = smoothstep(edge, edge + 0.16, density) * smoothstep(0.01, 0.12, direction.y);
    float lit = clamp(0.45 + 5 * (density - noise(at + 0.2 * sun.xz, 3)) - 2 * (density - edge), 0, 1);
    vec3 glow = sunlight_through(1.4) * (0.27 + 0.5 * forward_scattering(dot(direction, sun), 0.6));
    return mix(light, vec3(0.3, 0.32, 0.45) * sqrt(sun.y) + glow * lit, 0.9 * cover);
}

vec3 add_hills(vec3 light, vec3 direction) {
    vec2 around = direction.xz / max(length(direction.xz), 0.01);
    for (int range = 0; range < 2 && direction.y < 0.1; range++) {
        float height = (0.2 - 0.06 * range) * (noise(around * (3 + range) + 9 * range + 2, 5) - 0.45);
        float solid = smoothstep(-1, 1, (height - direction.y) * SIZE.x) * smoothstep(0, 0.002, height);
        light = mix(light, light * vec3(0.42, 0.48, 0.62), solid);
    }
    return light;
}

vec3 light_from(vec3 direction) {
    direction = turn_back(direction, yaw);
    vec3 above = vec3(direction.x, abs(direction.y), direction.z);
    vec3 light = add_hills(add_clouds(clear_sky(above), above), above);
    if (direction.y < 0) {
        vec3 ground = vec3(0.2, 0.17, 0.15) * (sunlight_through(1) * sun.y / PI + vec3(0.15, 0.2, 0.3));
        return mix(ground, light, 0.85 * pow(1 - above.y, 8));
    }
    // The disc is never smaller than a few texels, and gives the same light at any size.
    float radius = max(0.007, 2.0 / SIZE.x), off = distance(direction, sun) / radius;
    return light + sunlight_through(1) * exp(-off * off) / (PI * radius * radius);
}
