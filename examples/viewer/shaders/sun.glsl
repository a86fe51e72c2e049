// The sun is the light above a limit, in a cone around the brightest part of the sky.
layout(binding = 1) uniform samplerCube sky;
layout(binding = 2) buffer Sun {
    vec4 direction;
    vec4 color; // the light that falls on a surface which faces it
    vec3 cone;
    float limit;
} sun;

vec3 sunlight_in(vec3 direction, vec3 cone, float limit) {
    if (dot(direction, cone) < 0.95) {
        return vec3(0);
    }
    vec3 light = textureLod(sky, direction, 0).rgb;
    return light * max(1 - limit / max(luminance(light), 1e-9), 0);
}
