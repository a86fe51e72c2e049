// The light pass tests for equal depth, so every vertex shader must compute the very same position.
layout(push_constant) uniform Part {
    mat4 view_projection, transform;
};
layout(location = 0) in vec3 position;
invariant gl_Position;

vec3 place_vertex() {
    vec4 in_world = transform * vec4(position, 1);
    gl_Position = view_projection * in_world;
    return in_world.xyz;
}
