#version 460
#include "place.glsl"

void main() {
    place_vertex();
}
