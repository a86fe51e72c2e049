#version 460
// Samples any panorama or cube once. swiftshader.c says why.
layout(binding = 0) uniform sampler2DArray image;
layout(location = 0) out vec4 result;

void main() {
    result = textureLod(image, vec3(0.5, 0.5, 0), 0);
}
