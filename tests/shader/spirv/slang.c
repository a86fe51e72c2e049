/* SPIR-V in the forms that Slang gives it. The modules are written out here, so that the tests need no slangc. */
#include "kit.h"

#define NAMED(id, name) "OpName %" id " \"" name "\"\n"
#define OFFSET(id, index, offset) "OpMemberDecorate %" id " " index " Offset " offset "\n"

// clang-format off
/* struct P { float4 w[2]; float3x2 m; float3x2 ms[2]; }; ConstantBuffer<P> p;
 * void main(uniform RWStructuredBuffer<float> dst) { dst[0] = p.w[1].x; } */
static const char wrapped[] =
    "OpCapability Shader\nOpMemoryModel Logical GLSL450\nOpEntryPoint GLCompute %main \"main\" %p %dst\n"
    "OpExecutionMode %main LocalSize 1 1 1\n"
    NAMED("p", "p") NAMED("dst", "entryPointParams.dst") NAMED("P", "P_std140") NAMED("Out", "RWStructuredBuffer")
    NAMED("W", "_Array_std140_vector<float,4>2") NAMED("M", "_MatrixStorage_float3x2_ColMajorstd140")
    NAMED("Ms", "_Array_std140_matrix<float,3,2>2")
    "OpMemberName %P 0 \"w\"\nOpMemberName %P 1 \"m\"\nOpMemberName %P 2 \"ms\"\n"
    "OpMemberName %W 0 \"data\"\nOpMemberName %M 0 \"data\"\nOpMemberName %Ms 0 \"data\"\n"
    OFFSET("P", "0", "0") OFFSET("P", "1", "32") OFFSET("P", "2", "64")
    OFFSET("W", "0", "0") OFFSET("M", "0", "0") OFFSET("Ms", "0", "0") OFFSET("Out", "0", "0")
    "OpDecorate %two_vec4 ArrayStride 16\nOpDecorate %two_vec3 ArrayStride 16\nOpDecorate %two_M ArrayStride 32\n"
    "OpDecorate %P Block\nOpDecorate %Out Block\n"
    "OpDecorate %p DescriptorSet 0\nOpDecorate %p Binding 0\nOpDecorate %dst DescriptorSet 0\nOpDecorate %dst Binding 1\n"
    "%void = OpTypeVoid\n%plain = OpTypeFunction %void\n%int = OpTypeInt 32 1\n%float = OpTypeFloat 32\n"
    "%0 = OpConstant %int 0\n%1 = OpConstant %int 1\n%2 = OpConstant %int 2\n"
    "%vec3 = OpTypeVector %float 3\n%vec4 = OpTypeVector %float 4\n"
    "%two_vec4 = OpTypeArray %vec4 %2\n%W = OpTypeStruct %two_vec4\n"
    "%two_vec3 = OpTypeArray %vec3 %2\n%M = OpTypeStruct %two_vec3\n"
    "%two_M = OpTypeArray %M %2\n%Ms = OpTypeStruct %two_M\n"
    "%P = OpTypeStruct %W %M %Ms\n%Out = OpTypeStruct %float\n"
    "%to_P = OpTypePointer Uniform %P\n%to_given = OpTypePointer Uniform %float\n%p = OpVariable %to_P Uniform\n"
    "%to_Out = OpTypePointer StorageBuffer %Out\n%to_made = OpTypePointer StorageBuffer %float\n"
    "%dst = OpVariable %to_Out StorageBuffer\n"
    "%main = OpFunction %void None %plain\n%top = OpLabel\n"
    "%given = OpAccessChain %to_given %p %0 %0 %1 %0\n%value = OpLoad %float %given\n"
    "%made = OpAccessChain %to_made %dst %0\nOpStore %made %value\nOpReturn\nOpFunctionEnd\n";
// clang-format on

GPU_TEST(bindings_go_by_the_names_of_the_source_and_of_the_spirv) {
    tuff_program program = accepted(STAGES(assemble(wrapped)));
    const char *const names[][2] = {{"P", "dst"}, {"P_std140", "entryPointParams.dst"}, {"p", "dst"}};
    for (uint32_t i = 0; i < 3; i++) {
        uint32_t block[32] = {[4] = 0x40000000 + i};
        tuff_buffer result = word_buffer(0);
        tuff_pass *pass = begin_compute("copy", program);
        tuff_bind_bytes(pass, names[i][0], block, sizeof block);
        tuff_bind_buffer(pass, names[i][1], result);
        end_compute(pass);
        expect_words(result, block[4]);
    }
}

GPU_TEST(values_are_set_by_the_paths_of_the_source) {
    tuff_program program = accepted(STAGES(assemble(wrapped)));
    const char *const paths[] = {"w[1].x", "P.w[1].x", "P_std140.w.data[1].x"};
    for (uint32_t i = 0; i < 3; i++) {
        tuff_buffer result = word_buffer(0);
        tuff_pass *pass = begin_compute("copy", program);
        tuff_set_floats(pass, "ms[1]", (const float[6]){0}, 6);
        tuff_set_float(pass, paths[i], 2);
        tuff_bind_buffer(pass, "dst", result);
        end_compute(pass);
        expect_words(result, 0x40000000);
    }
}

static const tuff_member *member_at(const tuff_shader_resource *block, const char *path, uint32_t offset) {
    uint32_t found;
    const tuff_member *member = tuff_find_member(&block->type, path, &found);
    assert_non_null(member);
    assert_int_equal(found, offset);
    return member;
}

GPU_TEST(members_are_found_through_slangs_wrappers_and_in_them) {
    const tuff_compiled_shader *shader = compiled(assemble(wrapped));
    const tuff_shader_resource *block = resource_of(shader->reflection, "P");
    assert_string_equal(block->block_name, "P_std140");
    assert_string_equal(resource_of(shader->reflection, "dst")->name, "entryPointParams.dst");
    assert_int_equal(member_at(block, "w[1]", 16)->rows, 4);
    assert_int_equal(member_at(block, "w.data[1]", 16)->rows, 4);
    assert_int_equal(member_at(block, "ms.data[1].data[1]", 112)->rows, 3);
    const tuff_member *matrices[] = {member_at(block, "m", 32), member_at(block, "ms[1]", 96)};
    for (int i = 0; i < 2; i++) {
        const tuff_member *m = matrices[i];
        assert_true(m->base == TUFF_TYPE_FLOAT && m->rows == 2 && m->columns == 3 && m->matrix_stride == 16);
        assert_true(m->row_major && m->flags == TUFF_MEMBER_TRANSPOSED && m->dimension_count == (uint32_t)i);
    }
    assert_null(tuff_find_member(&block->type, "w[2]", NULL));
    assert_null(tuff_find_member(&block->type, "w.database", NULL));
    tuff_free_shader(shader);
}

/* A stage whose push constants are one float, as Slang makes them of an entry point's `uniform float NAME`. */
#define WITH_UNIFORM(kind, name, declarations, statement)                                                             \
    SHADER(kind,                                                                                                      \
           "layout(push_constant) uniform EntryPointParams_std430 { float " name "; } entryPointParams;" declarations \
           "void main() { " statement " = vec4(entryPointParams." name "); }")

GPU_TEST(uniforms_of_two_entry_points_that_overlap_draw_a_warning) {
    const tuff_shader_desc vertex = WITH_UNIFORM(vert, "scale", "", "gl_Position");
    accepted(STAGES(vertex, WITH_UNIFORM(frag, "scale", "layout(location = 0) out vec4 o;", "o")));
    assert_int_equal(test_count_warnings(NULL), 0);
    accepted(STAGES(vertex, WITH_UNIFORM(frag, "gain", "layout(location = 0) out vec4 o;", "o")));
    assert_int_equal(test_count_warnings("\"scale\" of the vertex shader and \"gain\" of the fragment shader"), 1);
}

GPU_TEST(the_result_of_an_entry_point_goes_by_its_function) {
    const tuff_compiled_shader *shader = compiled(
        (tuff_shader_desc)SHADER(frag, "layout(location = 1) out vec4 entryPointParam_fragmentMain; void main() {}"));
    assert_int_equal(resource_of(shader->reflection, "fragmentMain")->location, 1);
    tuff_free_shader(shader);
}

/* As with Slang's handles, every type of resource is looked up in one binding, and samplers are in another set. */
#define OWN_HEAP(more)                                                                                                \
    SHADER(                                                                                                           \
        comp,                                                                                                         \
        EXTENSION(                                                                                                    \
            EXT_nonuniform_qualifier) "layout(set = 0, binding = 0) uniform utexture2D textures[];"                   \
                                      "layout(set = 0, binding = 0) readonly buffer B { uint word; } buffers[];"      \
                                      "layout(set = 1, binding = 0) uniform sampler samplers[];"                      \
                                      "layout(push_constant) uniform Handles { uint image, filtering, words; };" more \
                                      "void main() { result = buffers[words].word + extra() +"                        \
                                      "    textureLod(usampler2D(textures[image], samplers[filtering]), vec2(0.5), "  \
                                      "0).x; }")
#define MAPPED(shader) (&(tuff_program_desc){.shaders = {shader}, .flags = TUFF_PROGRAM_HEAP_IN_ALL_SETS})
#define RESULT_IN(set) "layout(set = " #set ", binding = 1) buffer Result { uint result; };"

GPU_TEST(a_shaders_own_heap_is_mapped_onto_tuffs) {
    require_features(TUFF_FEATURE_BINDLESS);
    tuff_program program = accepted(MAPPED(OWN_HEAP(RESULT_IN(0) "uint extra() { return 0; }")));
    tuff_image image = tuff_create_image(
        test_device,
        &(tuff_image_desc){
            .format = VK_FORMAT_R32_UINT, .width = 1, .height = 1, .data = &(uint32_t){30}, .data_size = 4});
    tuff_buffer words = tuff_create_buffer(test_device, &(tuff_buffer_desc){.data = &(uint32_t){4}, .data_size = 4});
    const uint32_t handles[] = {
        tuff_get_heap_index(test_device, image.value, TUFF_HEAP_SAMPLED_IMAGE),
        tuff_get_sampler_index(test_device, tuff_create_sampler(test_device, &(tuff_sampler_desc){0})),
        tuff_get_heap_index(test_device, words.value, TUFF_HEAP_BUFFER)};
    tuff_buffer result = word_buffer(0);
    tuff_pass *pass = begin_compute("look up", program);
    tuff_bind_buffer(pass, "Result", result);
    tuff_push(pass, handles, sizeof handles);
    end_compute(pass);
    expect_words(result, 34);
}

GPU_TEST(what_the_heap_cannot_hold_is_refused) {
    expect_refusal(MAPPED(OWN_HEAP(RESULT_IN(3) "uint extra() { return 0; }")), TUFF_ERROR_BINDING,
                   "\"Result\" is in set 3");
    expect_refusal(MAPPED(OWN_HEAP(RESULT_IN(0) "layout(binding = 2) uniform usampler2D pairs[];"
                                                "uint extra() { return textureSize(pairs[image], 0).x; }")),
                   TUFF_ERROR_BINDING, "\"pairs\"", "combined image sampler");
}
