// glTF's model of a rough surface: tiny mirrors with the GGX distribution. `alpha` is the square of the roughness.

// How many of the mirrors face this way.
float ggx_density(float n_h, float alpha) {
    float spread = n_h * n_h * (alpha * alpha - 1) + 1;
    return alpha * alpha / (PI * spread * spread);
}

// The share of them that is neither hidden nor shadowed, over 4 n_l n_v.
float ggx_visibility(float n_l, float n_v, float alpha) {
    float squared = alpha * alpha;
    return 0.5 / (n_l * sqrt(mix(n_v * n_v, 1, squared)) + n_v * sqrt(mix(n_l * n_l, 1, squared)));
}

// One of `count` mirrors, spread as they are on a surface that faces +z.
vec3 ggx_mirror(uint index, uint count, float alpha) {
    float share = (index + 0.5) / count, angle = TAU * fract(index * 0.618034);
    float z = sqrt((1 - share) / (1 + (alpha * alpha - 1) * share));
    return vec3(sqrt(max(1 - z * z, 0)) * vec2(cos(angle), sin(angle)), z);
}

float fresnel(float cosine) {
    return pow(clamp(1 - cosine, 0, 1), 5);
}
