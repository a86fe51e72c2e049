#version 460
#include "hit.glsl"

layout(location = 0) rayPayloadInEXT Hit hit;

void main() {
    vec3 point = gl_WorldRayOriginEXT + gl_HitTEXT * gl_WorldRayDirectionEXT;
    hit = Hit(INSTANCE_COLOR, gl_HitTEXT, normalize(point - gl_ObjectToWorldEXT[3]), 0.35);
}
