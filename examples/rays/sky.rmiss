#version 460
#include "hit.glsl"

layout(location = 0) rayPayloadInEXT Hit hit;

void main() {
    hit.color = mix(vec3(0.6, 0.7, 0.85), vec3(0.1, 0.25, 0.7), sqrt(max(gl_WorldRayDirectionEXT.y, 0)));
    hit.distance = -1;
}
