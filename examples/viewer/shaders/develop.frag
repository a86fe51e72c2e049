#version 460
#include "common.glsl"

layout(binding = 0) uniform sampler2D color;
layout(binding = 1) uniform sampler2D bloom;
layout(binding = 2) readonly buffer Exposure { float exposure; };
layout(push_constant) uniform Look {
    float bloom_share, gain;
    bool with_curve;
};

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 result;

// An S like a film's, which keeps a grey of 0.18. Each channel leaks into the others first, so that any colour turns
// white when it is bright enough.
vec3 tone_curve(vec3 light) {
    const float CONTRAST = 1.45, LEAK = 0.08, GREY = 0.18;
    vec3 steep = pow(mix(light, vec3(luminance(light)), LEAK) / GREY, vec3(CONTRAST));
    vec3 shown = steep / (steep + (1 - GREY) / GREY);
    return max(mix(vec3(luminance(shown)), shown, 1 / (1 - LEAK)), 0);
}

void main() {
    vec3 light = mix(textureLod(color, uv, 0).rgb, textureLod(bloom, uv, 0).rgb, bloom_share) * exposure * gain;
    if (with_curve) {
        // Noise of one step of the screen's hides the bands in a smooth sky.
        vec3 dithered = sqrt(tone_curve(light)) + (pixel_noise(uvec2(gl_FragCoord.xy), 0) - 0.5) / 255;
        light = dithered * dithered;
    }
    result = vec4(light, 1);
}
