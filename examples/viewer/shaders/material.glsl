// `material` in scene.h. Its values are set by name, so their order does not matter.
const int BASE_COLOR = 0, METALLIC_ROUGHNESS = 1, NORMAL = 2, OCCLUSION = 3, EMISSIVE = 4;

layout(set = 1, binding = 0) uniform Material {
    mat3x2 uv_transforms[5];
    uint uv_sets[5];
    vec4 base_color;
    vec3 emissive;
    float metallic, roughness, transmission, normal_scale, occlusion_strength, alpha_cutoff;
    bool blended, unlit;
} material;
layout(set = 1, binding = 1) uniform sampler2D base_color_map;

layout(location = 0) in vec4 uvs;
layout(location = 1) in vec4 vertex_color;

vec2 uv_of(int map) {
    return material.uv_transforms[map] * vec3(material.uv_sets[map] == 0 ? uvs.xy : uvs.zw, 1);
}

vec4 base_color() {
    return material.base_color * vertex_color * texture(base_color_map, uv_of(BASE_COLOR));
}
