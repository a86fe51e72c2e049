#version 460
// The sky as a surface of this roughness reflects it, seen head on.
#include "fill_cube.glsl"
#include "ggx.glsl"

layout(binding = 1) uniform samplerCube sky;
layout(push_constant) uniform Surface { float roughness; };

vec3 light_from(vec3 normal) {
    if (roughness == 0) {
        return textureLod(sky, normal, 0).rgb;
    }
    uint count = roughness < 0.15 ? 24 : roughness < 1 ? 96 : 512;
    float alpha = roughness * roughness, side = textureSize(sky, 0).x, texel_angle = 4 * PI / (6 * side * side);
    vec3 across = normalize(cross(abs(normal.y) < 0.99 ? vec3(0, 1, 0) : vec3(1, 0, 0), normal));
    mat3 to_world = mat3(across, cross(normal, across), normal);
    vec4 sum = vec4(0);
    for (uint i = 0; i < count; i++) {
        vec3 mirror = ggx_mirror(i, count, alpha), ray = reflect(vec3(0, 0, -1), mirror);
        if (ray.z > 0) {
            // Each ray reads the mip whose texels are as wide as the gaps between rays.
            float ray_angle = 4 / (count * ggx_density(mirror.z, alpha));
            sum += ray.z * vec4(textureLod(sky, to_world * ray, 0.5 * log2(ray_angle / texel_angle)).rgb, 1);
        }
    }
    return sum.rgb / sum.a;
}
