#version 460
#include "scene.glsl"

layout(binding = 1) readonly buffer Visible {
    uint visible[];
};

layout(location = 0) out vec2 uv;
layout(location = 1) flat out uint texture_index;
layout(location = 2) flat out float light;

const vec2 corners[] = {{0, 0}, {1, 0}, {0, 1}, {0, 1}, {1, 0}, {1, 1}};

void main() {
    Cube cube = cube_lists[cube_list].items[visible[gl_InstanceIndex]];
    int axis = gl_VertexIndex / 12;
    float side = gl_VertexIndex / 6 % 2 - 0.5;
    uv = corners[gl_VertexIndex % 6];
    vec3 position;
    position[axis] = side;
    position[(axis + 1) % 3] = uv.x - 0.5;
    position[(axis + 2) % 3] = uv.y - 0.5;
    gl_Position = view_projection * vec4(cube.center + position, 1);
    texture_index = cube.texture_index;
    light = 0.6 + side * vec3(0.4, 0.8, 0.2)[axis];
}
