// The shadows and the ambient light that the mesh and the hair share.
layout(binding = 1) uniform sampler2D key_shadow;
layout(binding = 2) uniform sampler2D rim_shadow;
layout(binding = 3) uniform sampler2D last_occlusion;

// How much light reaches a point, over a disc of taps. Light fades with the distance past the first thing that it met,
// which makes hair a volume; a large `density` gives an ordinary shadow.
float light_reaching(sampler2D map, int light, vec3 position, float density, float radius, int taps, float turn) {
    vec3 at = (frame.light_projections[light] * vec4(position, 1)).xyz;
    vec2 direction = vec2(cos(TAU * turn), sin(TAU * turn));
    float sum = 0;
    for (int i = 0; i < taps; i++) {
        direction = mat2(cos(GOLDEN_ANGLE), sin(GOLDEN_ANGLE), -sin(GOLDEN_ANGLE), cos(GOLDEN_ANGLE)) * direction;
        float reach = radius * sqrt((i + 0.5) / taps);
        float past = SHADOW_DEPTH * (at.z - textureLod(map, at.xy * 0.5 + 0.5 + reach * direction, 0).r);
        sum += exp(-density * max(past - SHADOW_DEPTH * reach, 0));
    }
    return sum / taps;
}

// A cool sky above, and a dim warm bounce from below.
vec3 ambient_light(vec3 normal) {
    return mix(vec3(0.075, 0.05, 0.045), vec3(0.11, 0.17, 0.22), 0.5 + 0.4 * normal.y + 0.1 * normal.x);
}
