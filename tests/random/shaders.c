/* One compute shader and one fragment shader, with a variant for each route. Each is made when it is first needed. */
#include "program.h"

#include <stdio.h>

#define HEAP "#extension GL_EXT_samplerless_texture_functions : require\n#include <tuff/heap.glsl>\n"
#define ADDRESSES "#extension GL_EXT_buffer_reference : require\n#extension GL_EXT_buffer_reference_uvec2 : require\n"

static const char common[] =
    "layout(push_constant) uniform Constants {\n"
    "    uint src_size, src_side, dst_side, count, key, shift, accumulates, unused;\n"
    "    uvec2 src_place, dst_place;\n"
    "};\n"
    "ivec3 at(uint i, uint side) { return ivec3(i % side, i / side % side, i / side / side); }\n";

static const struct {
    const char *header, *reader, *writer;
} routes[ROUTE_COUNT] = {
    [ROUTE_STORAGE_BUFFER] = {"",
                              "layout(binding = 0) readonly buffer Src { uint words[]; } src;\n"
                              "#define SRC(i) src.words[i]\n",
                              "layout(binding = 1) buffer Dst { uint words[]; } dst;\n"
                              "#define DST(i) dst.words[i]\n#define STORE(i, word) dst.words[i] = word\n"},
    [ROUTE_STORAGE_IMAGE] = {"",
                             "layout(binding = 0, r32ui) readonly uniform uimage2DArray src;\n"
                             "#define SRC(i) imageLoad(src, at(i, src_side)).x\n",
                             "layout(binding = 1, r32ui) uniform uimage2DArray dst;\n"
                             "#define DST(i) imageLoad(dst, at(i, dst_side)).x\n"
                             "#define STORE(i, word) imageStore(dst, at(i, dst_side), uvec4(word))\n"},
    [ROUTE_UNIFORM] = {"", "layout(binding = 0) uniform Src { uvec4 words[16]; } src;\n"
                           "#define SRC(i) src.words[(i) / 4][(i) % 4]\n"},
    [ROUTE_TEXTURE] = {"", "layout(binding = 0) uniform usampler2DArray src;\n"
                           "#define SRC(i) texelFetch(src, at(i, src_side), 0).x\n"},
    [ROUTE_DEPTH_TEXTURE] = {"", "layout(binding = 0) uniform sampler2DArray src;\n"
                                 "#define SRC(i) floatBitsToUint(texelFetch(src, at(i, src_side), 0).x)\n"},
    [ROUTE_ADDRESS] = {ADDRESSES,
                       "layout(buffer_reference, buffer_reference_align = 4) readonly buffer Src { uint words[]; };\n"
                       "#define SRC(i) Src(src_place).words[i]\n",
                       "layout(buffer_reference, buffer_reference_align = 4) buffer Dst { uint words[]; };\n"
                       "#define DST(i) Dst(dst_place).words[i]\n#define STORE(i, word) DST(i) = word\n"},
    [ROUTE_HEAP_TEXTURE] = {HEAP, "TUFF_HEAP_SAMPLED_IMAGE uniform utexture2DArray sources[];\n"
                                  "#define SRC(i) texelFetch(sources[src_place.x], at(i, src_side), 0).x\n"},
    [ROUTE_HEAP_BUFFER] = {HEAP,
                           "TUFF_HEAP_BUFFER readonly buffer Src { uint words[]; } sources[];\n"
                           "#define SRC(i) sources[src_place.x].words[i]\n",
                           "TUFF_HEAP_BUFFER buffer Dst { uint words[]; } targets[];\n"
                           "#define DST(i) targets[dst_place.x].words[i]\n#define STORE(i, word) DST(i) = word\n"},
};

tuff_program dispatch_program(route src, route dst) {
    static tuff_program programs[ROUTE_COUNT][ROUTE_COUNT];
    if (!programs[src][dst].id) {
        char text[2048];
        snprintf(text, sizeof text,
                 "%s%s%s%s%s"
                 "layout(local_size_x = 32) in;\n"
                 "void main() {\n"
                 "    uint i = gl_GlobalInvocationID.x, j = (i + shift) %% src_size;\n"
                 "    if (i < count) STORE(i, (accumulates != 0 ? 3 * DST(i) : 0) + 5 * SRC(j) + key);\n"
                 "}\n",
                 routes[src].header, routes[dst].header, common, routes[src].reader, routes[dst].writer);
        programs[src][dst] = test_compute_program(text);
    }
    return programs[src][dst];
}

tuff_program draw_program(route src) {
    static const char vertex[] =
        "layout(location = 0) in uint given;\n"
        "layout(location = 0) flat out uint word;\n"
        "void main() {\n"
        "    word = given;\n"
        "    gl_Position = vec4(gl_VertexIndex == 1 ? 3 : -1, gl_VertexIndex == 2 ? 3 : -1, 0, 1);\n"
        "}\n";
    static tuff_program programs[ROUTE_COUNT];
    if (!programs[src].id) {
        char text[2048];
        snprintf(text, sizeof text,
                 "%s%s%s"
                 "layout(location = 0) flat in uint word;\n"
                 "layout(location = 0) out uint color;\n"
                 "void main() {\n"
                 "    uint i = uint(gl_FragCoord.y) * dst_side + uint(gl_FragCoord.x), j = (i + shift) %% src_size;\n"
                 "    color = 5 * SRC(j) + key + word;\n"
                 "    gl_FragDepth = float((key + 37 * i) %% 255 + 1) / 256;\n"
                 "}\n",
                 routes[src].header, common, routes[src].reader);
        programs[src] = test_graphics_program(vertex, text);
    }
    return programs[src];
}
