#version 460
#extension GL_EXT_scalar_block_layout : require
#extension GL_EXT_buffer_reference : require
#extension GL_EXT_shader_explicit_arithmetic_types : require

struct Bone {
    f16vec3 axis;
    uint8_t parent;
    mat3 rest;
};

layout(buffer_reference, scalar) readonly buffer Points {
    vec3 points[];
};

layout(scalar, binding = 0) readonly buffer Skeleton {
    float scale;
    vec3 offsets[3];
    Points mesh;
    int64_t stamp;
    Bone bones[];
};

layout(location = 0) in vec3 position;
layout(location = 1) in mat4 model;
layout(location = 0) out vec3 moved;

void main() {
    moved = bones[0].rest * position + mesh.points[gl_VertexIndex] * scale;
    gl_Position = model * vec4(moved, 1);
}
