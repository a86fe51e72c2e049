#version 460
// A surface mirrors f0 * x + y of a uniform sky, where f0 is what a smooth one mirrors head on. The table goes by the
// cosine of the view and by roughness, each from 0 in the first texel to 1 in the last.
layout(binding = 0, rgba16f) uniform image2D result;
#include "image.glsl"
#include "ggx.glsl"

const uint COUNT = 512;

void main() {
    vec2 at = vec2(TEXEL) / (SIZE - 1), sum = vec2(0);
    float n_v = max(at.x, 0.01), alpha = at.y * at.y;
    vec3 view = vec3(sqrt(1 - n_v * n_v), 0, n_v);
    for (uint i = 0; i < COUNT; i++) {
        vec3 mirror = ggx_mirror(i, COUNT, alpha), ray = reflect(-view, mirror);
        float v_h = dot(view, mirror);
        if (ray.z > 0) {
            sum += 4 * ggx_visibility(ray.z, n_v, alpha) * ray.z * v_h / mirror.z * vec2(1 - fresnel(v_h), fresnel(v_h));
        }
    }
    if (!IS_OUTSIDE) {
        imageStore(result, TEXEL, vec4(sum / COUNT, 0, 0));
    }
}
