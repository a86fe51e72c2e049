#version 460
#include "frame.glsl"
layout(binding = 1) uniform sampler2D depth;
layout(location = 0) out float linear_depth;

void main() {
    float stored = texelFetch(depth, ivec2(gl_FragCoord.xy), 0).r;
    linear_depth = frame.near * frame.far / (frame.far - stored * (frame.far - frame.near)) - frame.focus;
}
