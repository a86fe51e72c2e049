/* One compute shader and one fragment shader, with a variant for each way to declare what they read and write. Each is
 * made when it is first needed. Compiling takes most of the test's time, so few of the pairs have a variant. */
#include "program.h"

#include <stdio.h>
#include <string.h>

#define HEAP "#extension GL_EXT_samplerless_texture_functions : require\n#include <tuff/heap.glsl>\n"
#define ADDRESSES "#extension GL_EXT_buffer_reference : require\n#extension GL_EXT_buffer_reference_uvec2 : require\n"

_Static_assert(FORMAT_BYTES == 2 && FORMAT_SRGB == 6 && FORMAT_FLOAT == 7, "the shaders spell out these numbers");

/* `plain` and the two `texel` functions are decode() and encode() of formats.c. */
static const char common[] =
    "layout(push_constant) uniform Constants {\n"
    "    uint src_size, src_side, dst_side, count, key, shift, accumulates, formats;\n"
    "    uvec2 src_place, dst_place;\n"
    "};\n"
    "#define SRC_FORMAT (formats & 0xFFFFu)\n"
    "#define DST_FORMAT (formats >> 16)\n"
    "ivec3 at(uint i, uint side) { return ivec3(i % side, i / side % side, i / side / side); }\n"
    "uint plain(uvec4 t) { return SRC_FORMAT == 2 ? t.x | t.y << 8 | t.z << 16 | t.w << 24 : t.x; }\n"
    "uint plain(vec4 t) {\n"
    "    vec3 srgb = mix(1.055 * pow(t.rgb, vec3(1 / 2.4)) - 0.055, 12.92 * t.rgb, lessThan(t.rgb, vec3(0.0031308)));\n"
    "    return SRC_FORMAT >= 7 ? floatBitsToUint(t.x) : packUnorm4x8(vec4(SRC_FORMAT == 6 ? srgb : t.rgb, t.a));\n"
    "}\n"
    "uvec4 integer_texel(uint w) { return DST_FORMAT == 2 ? uvec4(w, w >> 8, w >> 16, w >> 24) & 255u : uvec4(w); }\n"
    "vec4 float_texel(uint w) {\n"
    "    vec4 t = unpackUnorm4x8(w);\n"
    "    vec3 linear = mix(pow((t.rgb + 0.055) / 1.055, vec3(2.4)), t.rgb / 12.92, lessThan(t.rgb, vec3(0.04045)));\n"
    "    return DST_FORMAT == 7 ? vec4(w & 0xFFFFu) : vec4(DST_FORMAT == 6 ? linear : t.rgb, t.a);\n"
    "}\n";

/* How a shader declares a value. It follows from the route and the part. */
typedef enum form {
    NO_FORM,
    FORM_BUFFER,
    FORM_UNIFORM,
    FORM_ADDRESS,
    FORM_HEAP_BUFFER,
    FORM_IMAGE,
    FORM_UNORM_IMAGE,
    FORM_VOLUME_IMAGE,
    FORM_TEXTURE,
    FORM_FLOAT_TEXTURE,
    FORM_VOLUME_TEXTURE,
    FORM_SAMPLES,
    FORM_FLOAT_SAMPLES,
    FORM_HEAP_TEXTURE,
    FORM_INPUT,
    FORM_FLOAT_INPUT,
    FORM_COUNT
} form;

#define TEXTURE(type) \
    "layout(binding = SRC_BINDING) uniform " type " src;\n#define SRC(i) plain(texelFetch(src, at(i, src_side), 0))\n"
#define SAMPLES(type)                                       \
    "layout(binding = SRC_BINDING) uniform " type " src;\n" \
    "#define SRC(i) plain(texelFetch(src, at(i, src_side) / ivec3(1, 1, 4), at(i, src_side).z % 4))\n"
#define INPUT(type)                                                 \
    "layout(binding = 2, input_attachment_index = 0) uniform " type \
    " drawn;\n#define SRC(i) plain(subpassLoad(drawn))\n"
#define INTEGER_IMAGE(type)                                        \
    "layout(binding = DST_BINDING, r32ui) uniform " type " dst;\n" \
    "#define DST(i) imageLoad(dst, at(i, dst_side)).x\n"           \
    "#define STORE(i, word) imageStore(dst, at(i, dst_side), uvec4(word))\n"

static const struct {
    const char *header, *reader, *writer;
} forms[FORM_COUNT] = {
    [FORM_BUFFER] = {"",
                     "layout(binding = SRC_BINDING) readonly buffer Src { uint words[]; } src;\n"
                     "#define SRC(i) src.words[i]\n",
                     "layout(binding = DST_BINDING) buffer Dst { uint words[]; } dst;\n"
                     "#define DST(i) dst.words[i]\n#define STORE(i, word) dst.words[i] = word\n"},
    [FORM_UNIFORM] = {"", "layout(binding = SRC_BINDING) uniform Src { uvec4 words[16]; } src;\n"
                          "#define SRC(i) src.words[(i) / 4][(i) % 4]\n"},
    [FORM_ADDRESS] = {ADDRESSES,
                      "layout(buffer_reference, buffer_reference_align = 4) readonly buffer Src { uint words[]; };\n"
                      "#define SRC(i) Src(src_place).words[i]\n",
                      "layout(buffer_reference, buffer_reference_align = 4) buffer Dst { uint words[]; };\n"
                      "#define DST(i) Dst(dst_place).words[i]\n#define STORE(i, word) DST(i) = word\n"},
    [FORM_HEAP_BUFFER] = {HEAP,
                          "TUFF_HEAP_BUFFER readonly buffer Src { uint words[]; } sources[];\n"
                          "#define SRC(i) sources[src_place.x].words[i]\n",
                          "TUFF_HEAP_BUFFER buffer Dst { uint words[]; } targets[];\n"
                          "#define DST(i) targets[dst_place.x].words[i]\n#define STORE(i, word) DST(i) = word\n"},
    [FORM_IMAGE] = {"",
                    "layout(binding = SRC_BINDING, r32ui) readonly uniform uimage2DArray src;\n"
                    "#define SRC(i) imageLoad(src, at(i, src_side)).x\n",
                    INTEGER_IMAGE("uimage2DArray")},
    [FORM_UNORM_IMAGE] = {"", NULL,
                          "layout(binding = DST_BINDING, rgba8) uniform image2DArray dst;\n"
                          "#define DST(i) packUnorm4x8(imageLoad(dst, at(i, dst_side)))\n"
                          "#define STORE(i, word) imageStore(dst, at(i, dst_side), unpackUnorm4x8(word))\n"},
    [FORM_VOLUME_IMAGE] = {"", NULL, INTEGER_IMAGE("uimage3D")},
    [FORM_TEXTURE] = {"", TEXTURE("usampler2DArray")},
    [FORM_FLOAT_TEXTURE] = {"", TEXTURE("sampler2DArray")},
    [FORM_VOLUME_TEXTURE] = {"", TEXTURE("usampler3D")},
    [FORM_SAMPLES] = {"", SAMPLES("usampler2DMSArray")},
    [FORM_FLOAT_SAMPLES] = {"", SAMPLES("sampler2DMSArray")},
    [FORM_HEAP_TEXTURE] = {HEAP, "TUFF_HEAP_SAMPLED_IMAGE uniform utexture2DArray sources[];\n"
                                 "#define SRC(i) plain(texelFetch(sources[src_place.x], at(i, src_side), 0))\n"},
    [FORM_INPUT] = {"", INPUT("usubpassInput")},
    [FORM_FLOAT_INPUT] = {"", INPUT("subpassInput")},
};

static form storage_form(part part) {
    if (part.value->samples > 1) {
        return NO_FORM;
    }
    if (part_format(part) == FORMAT_UINT) {
        return part.value->slices ? FORM_VOLUME_IMAGE : FORM_IMAGE;
    }
    return part_format(part) == FORMAT_UNORM && !part.value->slices ? FORM_UNORM_IMAGE : NO_FORM;
}

static form texture_form(part part) {
    bool integer = format_is_integer(part_format(part));
    if (part.value->slices) {
        return integer ? FORM_VOLUME_TEXTURE : NO_FORM;
    }
    if (part.value->samples > 1) {
        return integer ? FORM_SAMPLES : FORM_FLOAT_SAMPLES;
    }
    return integer ? FORM_TEXTURE : FORM_FLOAT_TEXTURE;
}

static form form_of(route route, part part) {
    static const form of_buffers[ROUTE_COUNT] = {[ROUTE_STORAGE] = FORM_BUFFER,
                                                 [ROUTE_UNIFORM] = FORM_UNIFORM,
                                                 [ROUTE_ADDRESS] = FORM_ADDRESS,
                                                 [ROUTE_HEAP] = FORM_HEAP_BUFFER};
    if (part.value->kind == BUFFER) {
        return of_buffers[route];
    }
    if (part_format(part) == FORMAT_SHORTS || part_format(part) == FORMAT_DEPTH_STENCIL) {
        return NO_FORM;
    }
    switch (route) {
    case ROUTE_STORAGE:
        return storage_form(part);
    case ROUTE_TEXTURE:
        return texture_form(part);
    case ROUTE_HEAP:
        return part.value->kind == COLOR_IMAGE && texture_form(part) == FORM_TEXTURE ? FORM_HEAP_TEXTURE : NO_FORM;
    case ROUTE_INPUT:
        return format_is_integer(part_format(part)) ? FORM_INPUT : FORM_FLOAT_INPUT;
    default:
        return NO_FORM;
    }
}

/* Drivers compile a fragment shader again for each format of its target, so only the first format gets every source. */
static bool has_fragment_shader(form src, part target) {
    if (src == FORM_INPUT || src == FORM_FLOAT_INPUT) {
        return part_format(target) == FORMAT_UINT;
    }
    if (part_format(target) != FORMAT_UINT || target.value->samples > 1) {
        return src == FORM_BUFFER;
    }
    return src == FORM_BUFFER || src == FORM_TEXTURE || src == FORM_FLOAT_TEXTURE || src == FORM_HEAP_TEXTURE;
}

bool has_shader_for(const step *step) {
    form src = form_of(step->src_route, step->src);
    if (step->kind == STEP_DRAW) {
        return has_fragment_shader(src, step->dst);
    }
    form dst = form_of(step->dst_route, step->dst);
    if (!forms[src].reader || !forms[dst].writer) {
        return false;
    }
    switch (dst) {
    case FORM_BUFFER:
        return true;
    case FORM_IMAGE:
        return src != FORM_VOLUME_TEXTURE && src != FORM_SAMPLES && src != FORM_FLOAT_SAMPLES;
    case FORM_ADDRESS:
    case FORM_HEAP_BUFFER:
        return src == dst;
    default:
        return src == FORM_BUFFER;
    }
}

static const char first_version[] = "#define VERSION 0\n#define SRC_BINDING 0\n#define DST_BINDING 1\n";
static const char second_version[] = "#define VERSION 1\n#define SRC_BINDING 1\n#define DST_BINDING 0\n";

static void write_compute_shader(char *text, size_t size, form src, form dst, const char *version) {
    snprintf(text, size,
             "#version 460\n%s%s%s%s%s%s"
             "layout(local_size_x = 32) in;\n"
             "void main() {\n"
             "    uint i = gl_GlobalInvocationID.x, j = (i + shift) %% src_size;\n"
             "    if (i < count) STORE(i, (accumulates != 0 ? 3 * DST(i) : 0) + 5 * SRC(j) + key + VERSION);\n"
             "}\n",
             forms[src].header, forms[dst].header, version, common, forms[src].reader, forms[dst].writer);
}

static tuff_program dispatch_program(form src, form dst) {
    static tuff_program programs[FORM_COUNT][FORM_COUNT];
    if (!programs[src][dst].id) {
        char text[4096];
        write_compute_shader(text, sizeof text, src, dst, first_version);
        programs[src][dst] = test_compute_program(text);
    }
    return programs[src][dst];
}

static const char *version_text = first_version;

static bool find_version(void *user, const char *name, const char *from, const void **data, size_t *size) {
    (void)user, (void)name, (void)from;
    *data = version_text;
    *size = strlen(version_text);
    return true;
}

static tuff_program reloadable_program(void) {
    static tuff_program program;
    if (!program.id) {
        char text[4096];
        write_compute_shader(text, sizeof text, FORM_BUFFER, FORM_BUFFER, "#include \"version.glsl\"\n");
        program = tuff_create_program(
            test_device, &(tuff_program_desc){.shaders = {{.stage = VK_SHADER_STAGE_COMPUTE_BIT, .source = text}},
                                              .includes = {find_version}});
        expect_ok(program.id ? TUFF_OK : TUFF_ERROR_SHADER);
    }
    return program;
}

void set_program_version(uint32_t version) {
    const char *text = version ? second_version : first_version;
    if (text != version_text) {
        reloadable_program();
        version_text = text;
        assert_int_equal(tuff_reload_programs(test_device), 1);
    }
}

bool can_draw_layers(void) {
    static VkPhysicalDeviceVulkan12Features newer;
    if (!newer.sType) {
        newer.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES;
        VkPhysicalDeviceFeatures2 all = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, .pNext = &newer};
        vkGetPhysicalDeviceFeatures2(tuff_get_native_device(test_device).adapter, &all);
    }
    return newer.shaderOutputLayer;
}

static tuff_program make_draw_program(form src, bool integer, bool multiview) {
    char vertex[1024], fragment[4096];
    snprintf(vertex, sizeof vertex,
             "#extension GL_ARB_shader_viewport_layer_array : enable\n"
             "#extension GL_EXT_multiview : enable\n"
             "layout(location = 0) in uint given;\n"
             "layout(location = 0) flat out uvec2 word_and_layer;\n"
             "void main() {\n"
             "    word_and_layer = uvec2(given, %s);\n"
             "    gl_Position = vec4(gl_VertexIndex == 1 ? 3 : -1, gl_VertexIndex == 2 ? 3 : -1, 0, 1);\n"
             "    %s\n"
             "}\n",
             multiview ? "gl_ViewIndex" : "gl_InstanceIndex",
             can_draw_layers() && !multiview ? "gl_Layer = gl_InstanceIndex;" : "");
    snprintf(fragment, sizeof fragment,
             "%s%s%s%s"
             "layout(location = 0) flat in uvec2 word_and_layer;\n"
             "layout(location = %d) out %s color;\n"
             "void main() {\n"
             "    uint i = (word_and_layer.y * dst_side + uint(gl_FragCoord.y)) * dst_side + uint(gl_FragCoord.x);\n"
             "    uint j = (i + shift) %% src_size;\n"
             "    color = %s(5 * SRC(j) + key + word_and_layer.x);\n"
             "    gl_FragDepth = float((key + 37 * i) %% 255 + 1) / 256;\n"
             "}\n",
             forms[src].header, first_version, common, forms[src].reader, src == FORM_INPUT || src == FORM_FLOAT_INPUT,
             integer ? "uvec4" : "vec4", integer ? "integer_texel" : "float_texel");
    return test_graphics_program(vertex, fragment);
}

tuff_program program_for(const step *step) {
    form src = form_of(step->src_route, step->src);
    if (step->kind == STEP_DISPATCH) {
        return step->reloadable ? reloadable_program() : dispatch_program(src, form_of(step->dst_route, step->dst));
    }
    static tuff_program programs[FORM_COUNT][2][2];
    bool integer = format_is_integer(part_format(step->dst)), multiview = step->view_mask != 0;
    tuff_program *program = &programs[src][integer][multiview];
    if (!program->id) {
        *program = make_draw_program(src, integer, multiview);
    }
    return *program;
}
