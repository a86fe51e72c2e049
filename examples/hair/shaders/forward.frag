#version 460
// Skin and velvet. Alpha is the highlight that the colour includes, which the subsurface blur must leave sharp.
#include "frame.glsl"
#include "lighting.glsl"
layout(push_constant) uniform Material { bool is_skin; };
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 in_normal;
layout(location = 2) in vec3 albedo;
layout(location = 0) out vec4 color;
layout(location = 1) out vec4 view_normal;

vec4 reflect_light(int light, float reaching, vec3 normal, vec3 to_eye) {
    vec3 to_light = frame.light_directions[light].xyz, halfway = normalize(to_light + to_eye);
    float facing = dot(normal, to_light), lit = max(facing, 0);
    vec3 arriving = frame.light_colors[light].rgb * reaching;
    if (!is_skin) {
        float sheen = pow(1 - abs(dot(normal, to_eye)), 2);
        return vec4(arriving * lit * albedo * (0.6 + 4 * sheen), 0);
    }
    // Red light travels farthest under the skin, so it wraps farthest into the shade.
    const vec3 wrap = vec3(0.3, 0.14, 0.1);
    vec3 diffuse = albedo * pow(max((facing + wrap) / (1 + wrap), 0), vec3(1.3));
    float fresnel = 0.03 + 0.97 * pow(1 - max(dot(halfway, to_eye), 0), 5), peak = max(dot(normal, halfway), 0);
    float highlight = fresnel * (1.1 * pow(peak, 14) + 2.2 * pow(peak, 70)) * lit * min(4 * albedo.r, 1);
    return vec4(0.7 * arriving * diffuse, arriving.g * highlight * reaching * reaching);
}

void main() {
    vec3 normal = normalize(in_normal), to_eye = normalize(frame.eye.xyz - position), lifted = position + 0.03 * normal;
    float turn = pixel_noise(gl_FragCoord.xy);
    // The key light is aimed at the face, and falls off below it.
    float aim = mix(0.45, 1, smoothstep(-2.4, -0.6, position.y));
    color = aim * reflect_light(0, light_reaching(key_shadow, 0, lifted, 14, 0.011, 16, turn), normal, to_eye) +
            reflect_light(1, light_reaching(rim_shadow, 1, lifted, 14, 0.007, 12, turn), normal, to_eye);
    float open = texture(last_occlusion, gl_FragCoord.xy / frame.size).r;
    color.rgb += color.a + albedo * (0.75 * ambient_light(normal) + 0.12 * albedo) * open;
    view_normal = vec4(mat3(frame.view) * normal * 0.5 + 0.5, 1);
}
