// For a shader that has one invocation for each texel of `result`, which is declared before this.
#include "common.glsl"

layout(local_size_x = 8, local_size_y = 8) in;

#define TEXEL ivec2(gl_GlobalInvocationID.xy)
#define SIZE imageSize(result).xy
#define UV ((TEXEL + 0.5) / SIZE)
#define IS_OUTSIDE any(greaterThanEqual(TEXEL, SIZE))
