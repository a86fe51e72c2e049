// The whole of a shader that fills a cube, except for the function light_from().
layout(binding = 0, rgba16f) uniform image2DArray result;
#include "cube.glsl"
#include "image.glsl"

vec3 light_from(vec3 direction);

void main() {
    if (!IS_OUTSIDE) {
        vec3 direction = normalize(cube_point(gl_GlobalInvocationID, SIZE.x));
        imageStore(result, ivec3(gl_GlobalInvocationID), vec4(storable(light_from(direction)), 1));
    }
}
