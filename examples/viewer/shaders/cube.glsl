// Where a sky that is turned by `yaw` has what is seen in this direction.
vec3 turn_back(vec3 direction, float yaw) {
    return mat3(cos(yaw), 0, sin(yaw), 0, 1, 0, -sin(yaw), 0, cos(yaw)) * direction;
}

// The direction of a texel of a cube, whose face is z. It is not normalized: it ends on the cube.
vec3 cube_point(uvec3 texel, int side) {
    vec2 at = (texel.xy + 0.5) * 2 / side - 1;
    float way = texel.z % 2 == 0 ? 1 : -1;
    if (texel.z < 2) {
        return vec3(way, -at.y, -way * at.x);
    }
    return texel.z < 4 ? vec3(at.x, way, way * at.y) : vec3(way * at.x, -at.y, way);
}
