#version 450
#include "offset.glsl"

layout(local_size_x = 4) in;

layout(binding = 0) buffer Numbers {
    uint numbers[];
};

// `gain` lies at byte 16, where a struct written by hand would not put it.
layout(binding = 1) uniform Params {
    uint unused;
    uvec3 gain;
};

void main() {
    uint i = gl_GlobalInvocationID.x;
    numbers[i] = numbers[i] * gain.x + offset + EXTRA;
}
