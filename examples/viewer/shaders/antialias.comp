#version 460
// The alpha of the history counts the frames in it, so that a new picture is the plain mean of its first few.
layout(binding = 0, rgba16f) uniform image2D result;
#include "image.glsl"

layout(binding = 1) uniform sampler2D color;
layout(binding = 2) uniform sampler2D depth;
layout(binding = 3) uniform sampler2D previous;
layout(binding = 4) readonly buffer Exposure { float exposure; };
layout(push_constant) uniform Motion {
    mat4 to_previous;
    bool has_previous;
};

const float MOST_FRAMES = 12;

// Averaging is done on about what the screen will show, or one bright sample would outweigh all the others.
vec3 compress(vec3 light) {
    return light * exposure / (1 + 0.25 * exposure * luminance(light));
}

vec3 expand(vec3 shown) {
    return shown / (exposure * max(1 - 0.25 * luminance(shown), 1e-5));
}

// A Catmull-Rom filter in five taps. A linear one would blur the picture more with each frame of motion.
vec4 read_previous(vec2 uv) {
    vec2 middle = floor(uv * SIZE - 0.5) + 0.5, t = uv * SIZE - middle;
    vec2 before = -0.5 * t * (1 - t) * (1 - t), after = -0.5 * t * t * (1 - t), inner = 1 - before - after;
    vec2 at = middle + t * (0.5 + t * (2 - 1.5 * t)) / inner;
    vec3 taps[] = {vec3(at, inner.x * inner.y), vec3(middle.x - 1, at.y, before.x * inner.y),
                   vec3(middle.x + 2, at.y, after.x * inner.y), vec3(at.x, middle.y - 1, inner.x * before.y),
                   vec3(at.x, middle.y + 2, inner.x * after.y)};
    vec4 sum = vec4(0);
    float total = 0;
    for (int i = 0; i < taps.length(); i++) {
        vec4 tap = textureLod(previous, taps[i].xy / SIZE, 0);
        sum += taps[i].z * vec4(compress(tap.rgb), tap.a);
        total += taps[i].z;
    }
    return sum / total;
}

void main() {
    if (IS_OUTSIDE) {
        return;
    }
    vec3 least = vec3(1e9), most = vec3(0);
    float nearest = 0;
    for (int i = 0; i < 9; i++) {
        ivec2 texel = clamp(TEXEL + ivec2(i % 3, i / 3) - 1, ivec2(0), SIZE - 1);
        vec3 neighbour = compress(texelFetch(color, texel, 0).rgb);
        least = min(least, neighbour);
        most = max(most, neighbour);
        nearest = max(nearest, texelFetch(depth, texel, 0).r);
    }
    // The scene stands still, so depth alone tells where a point was. An edge moves with its nearer side.
    vec4 was = to_previous * vec4(2 * UV - 1, nearest, 1);
    vec4 mean = vec4(compress(texelFetch(color, TEXEL, 0).rgb), 1);
    if (has_previous && all(lessThan(abs(was.xy), was.ww))) {
        vec4 history = read_previous(0.5 + 0.5 * was.xy / was.w);
        float frames = clamp(history.a + 1, 1, MOST_FRAMES);
        // A colour that none of the neighbours has is of something that is no longer there.
        mean = vec4(mix(clamp(history.rgb, least, most), mean.rgb, 1 / frames), frames);
    }
    imageStore(result, TEXEL, vec4(storable(expand(mean.rgb)), mean.a));
}
