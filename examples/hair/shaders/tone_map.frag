#version 460
// A vignette, a film-like curve with a toe and a long shoulder, and enough noise to hide the bands of 8 bits.
#include "frame.glsl"
layout(binding = 1) uniform sampler2D src;
layout(push_constant) uniform Options { bool curve; };
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main() {
    vec3 light = max(texelFetch(src, ivec2(gl_FragCoord.xy), 0).rgb, 0) * frame.exposure;
    if (curve) {
        light = pow(light * (1 - 0.7 * dot(uv - 0.5, uv - 0.5)), vec3(1.3));
        light = light / (light + 0.42);
    }
    vec3 dithered = max(sqrt(light) + (pixel_noise(gl_FragCoord.xy) - 0.5) / 255, 0);
    color = vec4(dithered * dithered, 1);
}
