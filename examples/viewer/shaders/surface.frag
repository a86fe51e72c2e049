#version 460
#extension GL_EXT_control_flow_attributes : require
#include "lit.glsl"
#include "material.glsl"

layout(set = 1, binding = 2) uniform sampler2D metallic_roughness_map;
layout(set = 1, binding = 3) uniform sampler2D normal_map;
layout(set = 1, binding = 4) uniform sampler2D occlusion_map;
layout(set = 1, binding = 5) uniform sampler2D emissive_map;

layout(location = 2) in vec3 position;
layout(location = 3) in vec3 vertex_normal;
layout(location = 4) in vec4 vertex_tangent;
layout(location = 0) out vec4 result;

// A mesh without tangents gets them from how its texture coordinates change across the screen.
vec3 bend_normal(vec3 normal) {
    vec2 uv = uv_of(NORMAL), uv_x = dFdx(uv), uv_y = dFdy(uv);
    vec3 step_x = dFdx(position), step_y = dFdy(position);
    vec3 bent = (2 * texture(normal_map, uv).xyz - 1) * vec3(vec2(material.normal_scale), 1);
    float turn = sign(uv_x.x * uv_y.y - uv_x.y * uv_y.x);
    vec3 right = turn * (step_x * uv_y.y - step_y * uv_x.y), down = turn * (step_y * uv_x.x - step_x * uv_y.x);
    float handedness = dot(cross(normal, right), down) > 0 ? -1 : 1;
    if (vertex_tangent.w != 0) {
        right = vertex_tangent.xyz;
        handedness = sign(vertex_tangent.w);
    }
    right -= normal * dot(normal, right);
    if (material.normal_scale == 0 || dot(right, right) < 1e-30) {
        return normal;
    }
    right = normalize(right);
    return normalize(mat3(right, handedness * cross(normal, right), normal) * bent);
}

void main() {
    vec4 base = base_color();
    vec2 finish = texture(metallic_roughness_map, uv_of(METALLIC_ROUGHNESS)).bg;
    float metallic = clamp(material.metallic * finish.x, 0, 1), roughness = material.roughness * finish.y;
    float clear = material.blended ? material.transmission * (1 - metallic) : 0;
    float side = gl_FrontFacing ? 1 : -1;
    vec3 smooth_normal = normalize(vertex_normal), normal = side * bend_normal(smooth_normal);
    vec3 view = normalize(eye - position);

    // A surface that curves within one pixel is as good as rougher, and would otherwise sparkle.
    vec3 curve = fwidth(smooth_normal);
    roughness = clamp(pow(pow(roughness, 4) + min(0.1 * dot(curve, curve), 0.1), 0.25), 0, 1);
    Surface surface = {normal, view, base.rgb * (1 - metallic - clear), mix(vec3(0.04), base.rgb, metallic), roughness};

    // The occlusion on the screen is that of the solid surface behind a blended one.
    float open = mix(1, texture(occlusion_map, uv_of(OCCLUSION)).r, material.occlusion_strength);
    open = min(open, material.blended ? 1 : textureLod(ambient_occlusion, gl_FragCoord.xy * pixel_size, 0).r);
    vec3 once, again;
    find_reflectance(surface, once, again);
    vec3 color = material.emissive * texture(emissive_map, uv_of(EMISSIVE)).rgb;
    color += light_of_sky(surface, once, again, open);
    if (dot(normal, sun_direction) > 0) {
        color += light_of_sun(surface, once, again) * sunshine(position, side * smooth_normal);
    }
    color = material.unlit ? base.rgb : color;

    float faded = smoothstep(0.25, 1, length(position.xz) / floor_radius);
    if (faded > 0) {
        color = mix(color, sky_behind(-view), faded);
    }
    float coverage = material.blended ? clamp(base.a, 0, 1) : 1;
    result = coverage * vec4(storable(color), 1 - clear * luminance(base.rgb * (1 - once)));
}
