#version 460
#include "scene.glsl"

layout(local_size_x = 64) in;

layout(binding = 1) writeonly buffer Visible {
    uint visible[];
};
layout(binding = 2) buffer Draw {
    uint vertex_count, instance_count, first_vertex, first_instance;
};

void main() {
    uint cube = gl_GlobalInvocationID.x;
    if (cube >= cube_count) {
        return;
    }
    vec4 center = vec4(cube_lists[cube_list].items[cube].center, 1);
    for (int i = 0; i < 6; i++) {
        if (dot(planes[i], center) < -0.87) { // the radius of a unit cube
            return;
        }
    }
    visible[atomicAdd(instance_count, 1)] = cube;
}
