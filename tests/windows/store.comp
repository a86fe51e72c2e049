#version 460
layout(binding = 0) buffer Result { uint result; };
void main() { result = VALUE; }
