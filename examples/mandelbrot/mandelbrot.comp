#version 460

layout(local_size_x = 8, local_size_y = 8) in;

layout(binding = 0) uniform View {
    vec2 center;
    float texel_size;
    uint most_steps;
};

// With no format stated, this writes a swapchain image whichever order its channels have.
layout(binding = 1) uniform writeonly image2D screen;

void main() {
    ivec2 texel = ivec2(gl_GlobalInvocationID.xy), size = imageSize(screen);
    if (any(greaterThanEqual(texel, size))) {
        return;
    }
    vec2 c = center + (vec2(texel) + 0.5 - 0.5 * vec2(size)) * texel_size;
    vec2 z = vec2(0);
    uint steps = 0;
    for (; steps < most_steps && dot(z, z) < 256; steps++) {
        z = vec2(z.x * z.x - z.y * z.y, 2 * z.x * z.y) + c;
    }
    vec3 color = vec3(0);
    if (steps < most_steps) {
        // How far past the limit the last step went gives the fraction of a step, which hides the bands.
        float smooth_steps = max(float(steps) + 1 - log2(log2(dot(z, z))), 0);
        color = 0.5 + 0.45 * cos(0.9 * sqrt(smooth_steps) + vec3(2.9, 3.5, 4.1));
    }
    imageStore(screen, texel, vec4(color, 1));
}
