#version 460
// Moves the exposure towards the one that makes the picture mid grey, leaving out its darkest and brightest parts.
#include "exposure.glsl"

layout(binding = 1) buffer Previous { float previous; };
layout(binding = 2) buffer Current { float current; };
layout(push_constant) uniform Speed { float kept; };

const float GREY = 0.3, FROM = 0.3, TO = 0.95;

void main() {
    float total = 0, below = 0;
    for (uint i = 0; i < BINS; i++) {
        total += counts[i];
    }
    vec2 sum = vec2(log2(GREY), 1) * 1e-3;
    for (uint i = 0; i < BINS; i++) {
        float counted = clamp(below + counts[i], FROM * total, TO * total) - clamp(below, FROM * total, TO * total);
        sum += counted * vec2(DARKEST_STOP + i / BINS_A_STOP, 1);
        below += counts[i];
    }
    float wanted = GREY / exp2(sum.x / sum.y);
    current = kept > 0 ? wanted * pow(previous / wanted, kept) : wanted;
}
