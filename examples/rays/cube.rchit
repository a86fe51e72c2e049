#version 460
#include "hit.glsl"

layout(location = 0) rayPayloadInEXT Hit hit;

void main() {
    // The cube has four triangles for each axis: two on its low side, then two on its high side.
    vec3 normal = vec3(0);
    normal[gl_PrimitiveID / 4] = gl_PrimitiveID / 2 % 2 * 2 - 1;
    hit = Hit(INSTANCE_COLOR, gl_HitTEXT, normalize(normal * mat3(gl_WorldToObjectEXT)), 0);
}
