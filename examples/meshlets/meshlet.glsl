#extension GL_EXT_mesh_shader : require

const uint MESHLETS_PER_TASK = 32;

layout(push_constant) uniform Camera {
    mat4 view_projection;
    vec3 eye;
    uint meshlet_count;
};

struct Survivors {
    uint meshlets[MESHLETS_PER_TASK];
};
