#include <tuff/heap.glsl>

struct Cube {
    vec3 center;
    uint texture_index;
};

TUFF_HEAP_BUFFER readonly buffer Cubes {
    Cube items[];
} cube_lists[];

layout(binding = 0) uniform Scene {
    mat4 view_projection;
    vec4 planes[6];
    uint cube_list, cube_count, sampler_index;
};
