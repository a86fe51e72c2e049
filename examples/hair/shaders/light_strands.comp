#version 460
// The colour of each point of each strand. As in Marschner's model, light is reflected at the surface (white), passes
// through (the glow from behind), or is reflected inside (a second, coloured highlight); the rest scatters.
#include "frame.glsl"
#include "lighting.glsl"
layout(local_size_x = 64) in;
layout(binding = 4) readonly buffer Strands { vec4 strands[]; };
layout(binding = 5) writeonly buffer Colors { uvec2 colors[]; };

float lobe(float angle, float width) {
    return exp(-0.5 * angle * angle / (width * width));
}

vec3 scatter(int light, float reaching, vec3 tangent, vec3 to_eye, vec3 color, vec4 dice) {
    vec3 to_light = frame.light_directions[light].xyz;
    float sin_in = dot(tangent, to_light), sin_out = dot(tangent, to_eye);
    vec3 across_in = to_light - sin_in * tangent, across_out = to_eye - sin_out * tangent;
    float around = dot(across_in, across_out) * inversesqrt(dot(across_in, across_in) * dot(across_out, across_out) + 1e-4);
    float along = sin_in + sin_out + 0.14 * (dice.x - 0.5);

    float reflected = (0.07 + 0.55 * dice.y * dice.y) * lobe(along + 0.07, 0.07) * sqrt(0.55 + 0.45 * around);
    vec3 inside = color * sqrt(color) * (0.7 + 2 * dice.z) * lobe(along - 0.1, 0.17) * smoothstep(-0.4, 1, around);
    vec3 through = color * 0.7 * lobe(along, 0.42) * smoothstep(-0.1, 1, -around);
    vec3 scattered = color * 0.24 * sqrt(max(1 - sin_in * sin_in, 0));
    // What has come through other hair has taken on its colour.
    vec3 tint = pow(color / max(max(color.r, color.g), color.b), vec3(0.7 * (1 - reaching)));
    return frame.light_colors[light].rgb * reaching * (vec3(1, 0.84, 0.66) * reflected * reaching + tint * (inside + through + scattered));
}

void main() {
    uint i = gl_GlobalInvocationID.x, strand = i / frame.strand_points, point = i % frame.strand_points;
    if (strand >= frame.strand_count) {
        return;
    }
    vec3 position = strands[i].xyz, to_eye = normalize(frame.eye.xyz - position);
    vec3 tangent = normalize(strands[point + 1 < frame.strand_points ? i + 1 : i].xyz - strands[point > 0 ? i - 1 : i].xyz + 1e-7);
    vec4 dice = random4(strand + 0x10000000u);

    // More pigment is a higher power: darker at the roots, and from lock to lock.
    float pigment = mix(1.25, 0.88, float(point) / frame.strand_points) * mix(0.7, 1.35, strands[i].w);
    vec3 color = pow(max(frame.hair_color.rgb, 0.002), vec3(pigment));
    vec4 clip = frame.view_projection * vec4(position, 1);
    float open = textureLod(last_occlusion, clip.xy / clip.w * 0.5 + 0.5, 0).r;

    vec3 sum = color * (0.55 * ambient_light(vec3(0, 1, 0)) + 0.12 * color) * open * open;
    sum += scatter(0, light_reaching(key_shadow, 0, position, 9, 0.004, 6, dice.w), tangent, to_eye, color, dice) * mix(0.6, 1, open);
    sum += scatter(1, light_reaching(rim_shadow, 1, position, 8, 0.004, 6, dice.w), tangent, to_eye, color, dice);
    colors[i] = uvec2(packHalf2x16(sum.rg), packHalf2x16(vec2(sum.b, 0)));
}
