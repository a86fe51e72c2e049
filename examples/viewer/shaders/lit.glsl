// The light of the sun and the sky, on one point of a surface.
#include "backdrop.glsl"
#include "ggx.glsl"

const int CASCADES = 4, SHADOW_TAPS = 8;

layout(binding = 2) uniform Light {
    mat4 shadow_projections[CASCADES];
    float shadow_texel_sizes[CASCADES];
    vec3 sun_direction, sun_color, eye;
    vec2 pixel_size;
    float floor_radius;
    uint seed;
};
layout(binding = 3) uniform samplerCube reflections;
layout(binding = 4) uniform samplerCube irradiance;
layout(binding = 5) uniform sampler2D reflectance;
layout(binding = 6) uniform sampler2D ambient_occlusion;
layout(binding = 7) uniform sampler2DArrayShadow shadow_maps;

struct Surface {
    vec3 normal, view;
    vec3 diffuse, f0; // the colours of its matte and of its mirrored light
    float roughness;
};

// From 0 in shadow to 1, by the finest cascade that holds the point.
float sunshine(vec3 position, vec3 normal) {
    float noise = pixel_noise(uvec2(gl_FragCoord.xy), seed), texel = 1.0 / textureSize(shadow_maps, 0).x;
    vec3 at;
    int cascade = 0;
    for (; cascade < CASCADES; cascade++) {
        vec3 lifted = position + (2 * normal + sun_direction) * shadow_texel_sizes[cascade];
        at = (shadow_projections[cascade] * vec4(lifted, 1)).xyz;
        // The noise blends one cascade into the next.
        if (max(abs(at.x), abs(at.y)) < 1 - 4 * texel - 0.04 * noise) {
            break;
        }
    }
    if (cascade == CASCADES) {
        return 1;
    }
    float sum = 0;
    // A CPU driver takes seconds to compile the loop unrolled.
    [[dont_unroll]] for (int i = 0; i < SHADOW_TAPS; i++) {
        float angle = 2.4 * i + TAU * noise;
        vec2 tap = 0.5 + 0.5 * at.xy + 2 * texel * sqrt((i + 0.5) / SHADOW_TAPS) * vec2(cos(angle), sin(angle));
        sum += textureGrad(shadow_maps, vec4(tap, cascade, min(at.z, 1)), vec2(0), vec2(0));
    }
    return sum / SHADOW_TAPS;
}

// The shares of a uniform sky's light that leave a surface after one mirror, and after several.
void find_reflectance(Surface surface, out vec3 once, out vec3 again) {
    vec2 size = textureSize(reflectance, 0), at = vec2(dot(surface.normal, surface.view), surface.roughness);
    vec2 table = textureLod(reflectance, (at * (size - 1) + 0.5) / size, 0).xy;
    float lost = 1 - table.x - table.y;
    vec3 mean = surface.f0 + (1 - surface.f0) / 21;
    once = surface.f0 * table.x + table.y;
    again = once * mean * lost / (1 - mean * lost);
}

vec3 light_of_sun(Surface surface, vec3 once, vec3 again) {
    vec3 halfway = normalize(surface.view + sun_direction);
    float n_l = max(dot(surface.normal, sun_direction), 0), n_v = max(dot(surface.normal, surface.view), 1e-3);
    float alpha = max(surface.roughness * surface.roughness, 0.01); // The sun is no point.
    vec3 mirrored = mix(surface.f0, vec3(1), fresnel(dot(surface.view, halfway))) *
                    ggx_density(dot(surface.normal, halfway), alpha) * ggx_visibility(n_l, n_v, alpha);
    return sun_color * n_l * (mirrored + (again + surface.diffuse * (1 - once - again)) / PI);
}

// `open` is the share of the sky that the point can see.
vec3 light_of_sky(Surface surface, vec3 once, vec3 again, float open) {
    float alpha = surface.roughness * surface.roughness, smoothness = 1 - surface.roughness;
    vec3 ray = mix(reflect(-surface.view, surface.normal), surface.normal, alpha * alpha);
    float mip = (1 - smoothness * smoothness) * (textureQueryLevels(reflections) - 1);
    // A smooth surface that is seen head on reflects what is least likely to be hidden.
    float open_ahead = mix(open, sqrt(open), smoothness * max(dot(surface.normal, surface.view), 0));
    // What hides the sky passes some light on, as if it had the surface's own colour.
    vec3 bounced = open / max(1 - 0.6 * surface.diffuse * (1 - open), 1e-3);
    return textureLod(reflections, ray, mip).rgb * once * open_ahead +
           textureLod(irradiance, surface.normal, 0).rgb * (again + surface.diffuse * (1 - once - again)) * bounced;
}
