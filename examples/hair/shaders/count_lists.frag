#version 460
#include "frame.glsl"
#define ACCESS readonly
#include "lists.glsl"
layout(location = 0) out float count;

void main() {
    count = 0;
    for (uint index = heads[this_pixel()]; index != END_OF_LIST; index = nodes[index].next) {
        count++;
    }
}
