/* What a shader reads and writes is taken from its code. */
#include "kit.h"

/* Each binding is named after what the code does to it: "r_", "w_", "rw_" or "none_". */
static void expect_access_as_named(tuff_shader_desc desc, uint32_t count) {
    const tuff_compiled_shader *shader = compiled(desc);
    uint32_t seen = 0;
    for (uint32_t i = 0; i < shader->reflection->resource_count; i++) {
        const tuff_shader_resource *resource = &shader->reflection->resources[i];
        static const char *const prefixes[] = {"none_", "r_", "w_", "rw_"};
        const char *found = prefixes[resource->is_read + 2 * resource->is_written];
        if (resource->kind <= TUFF_RESOURCE_ACCELERATION_STRUCTURE) {
            seen++;
            if (strncmp(resource->name, found, strlen(found)) != 0) {
                fail_msg("\"%s\" is taken for %s", resource->name, found);
            }
        }
    }
    assert_int_equal(seen, count);
    tuff_free_shader(shader);
}

GPU_TEST(loads_stores_and_atomics_are_traced) {
    expect_access_as_named(
        (tuff_shader_desc)SHADER(
            comp,
            EXTENSION(
                KHR_memory_scope_semantics) "struct Pair { vec4 a, b[2]; };"
                                            "layout(binding = 0) buffer A { Pair p[]; } r_nested[2];"
                                            "layout(binding = 1) buffer B { Pair p[]; } w_whole;"
                                            "layout(binding = 2) buffer C { uint n; } rw_counter;"
                                            "layout(binding = 3) buffer D { uint n; } rw_sum;"
                                            "layout(binding = 4) buffer E { uint n[]; } none_length;"
                                            "layout(binding = 5) buffer F { uint n; } none_unused;"
                                            "layout(binding = 6) buffer G { uint n; } r_atomic;"
                                            "layout(binding = 7) buffer H { uint n; } w_atomic;"
                                            "layout(binding = 8) buffer I { uint n; } w_out;"
                                            "layout(binding = 9) buffer J { uint n; } r_index;"
                                            "layout(binding = 10) buffer K { uint n; } none_uncalled;"
                                            "void give(out uint n) { n = 1; }"
                                            "void uncalled() { none_uncalled.n = 1; }"
                                            "void main() {"
                                            "    w_whole.p[r_index.n] = r_nested[1].p[atomicAdd(rw_counter.n, 1)];"
                                            "    rw_sum.n += none_length.n.length();"
                                            "    atomicStore(w_atomic.n, atomicLoad(r_atomic.n, gl_ScopeDevice, 0, 0), "
                                            "gl_ScopeDevice, 0, 0);"
                                            "    give(w_out.n);"
                                            "}"),
        11);
}

GPU_TEST(images_are_traced_through_calls) {
    expect_access_as_named(
        (tuff_shader_desc)SHADER(
            comp,
            EXTENSION(
                EXT_shader_image_load_formatted) "layout(binding = 0) uniform image2D r_source[2];"
                                                 "layout(binding = 1) uniform image2D w_target;"
                                                 "layout(binding = 2) uniform image2D rw_both;"
                                                 "layout(binding = 3) uniform image2D none_size;"
                                                 "layout(binding = 4, r32ui) uniform uimage2D rw_atomic;"
                                                 "layout(binding = 5, r32f) uniform imageBuffer r_texels;"
                                                 "layout(binding = 6) uniform sampler2D r_texture;"
                                                 "vec4 get(image2D from) { return imageLoad(from, "
                                                 "imageSize(none_size)); }"
                                                 "void put(image2D to, vec4 texel) { imageStore(to, ivec2(0), texel); }"
                                                 "void move(image2D from, image2D to) { put(to, get(from)); }"
                                                 "void main() {"
                                                 "    move(r_source[1], rw_both);"
                                                 "    move(rw_both, w_target);"
                                                 "    put(w_target, imageLoad(r_texels, int(imageAtomicAdd(rw_atomic, "
                                                 "ivec2(0), 1))));"
                                                 "    put(w_target, textureLod(r_texture, vec2(0), 0));"
                                                 "}"),
        7);
}

GPU_TEST(a_write_through_an_address_may_reach_any_bound_buffer) {
#define WITH_ADDRESS(name, statement)                                                                \
    (tuff_shader_desc) SHADER(                                                                       \
        comp, EXTENSION(EXT_buffer_reference) "layout(buffer_reference) buffer Far { uint n; };"     \
                                              "layout(binding = 0) buffer A { Far far; } " name ";"  \
                                              "layout(binding = 1, r32ui) uniform uimage2D w_image;" \
                                              "void main() { imageStore(w_image, ivec2(0), uvec4(" statement ")); }")
    expect_access_as_named(WITH_ADDRESS("r_table", "r_table.far.n"), 2);
    expect_access_as_named(WITH_ADDRESS("rw_table", "rw_table.far.n = 1"), 2);
}

#define NAME(name) "OpName %" name " \"" name "\"\n"
#define SLOT(name, binding) "OpDecorate %" name " DescriptorSet 0\nOpDecorate %" name " Binding " binding "\n"
#define BUFFER(name) "%" name " = OpVariable %to_block StorageBuffer\n"
#define BUFFER_TYPES                                                                                 \
    "OpDecorate %block Block\nOpMemberDecorate %block 0 Offset 0\n"                                  \
    "%void = OpTypeVoid\n%uint = OpTypeInt 32 0\n%bool = OpTypeBool\n%block = OpTypeStruct %uint\n"  \
    "%to_block = OpTypePointer StorageBuffer %block\n%to_uint = OpTypePointer StorageBuffer %uint\n" \
    "%plain = OpTypeFunction %void\n%zero = OpConstant %uint 0\n%true = OpConstantTrue %bool\n"

// clang-format off
static const char variable_pointers[] =
    "OpCapability Shader\nOpCapability VariablePointersStorageBuffer\nOpMemoryModel Logical GLSL450\n"
    "OpEntryPoint GLCompute %main \"main\" %w_left %w_right %r_kept %w_returned %r_copied %w_copied %rw_lost %w_phi\n"
    "OpExecutionMode %main LocalSize 1 1 1\n"
    NAME("w_left") NAME("w_right") NAME("r_kept") NAME("w_returned")
    NAME("r_copied") NAME("w_copied") NAME("rw_lost") NAME("w_phi")
    SLOT("w_left", "0") SLOT("w_right", "1") SLOT("r_kept", "2") SLOT("w_returned", "3")
    SLOT("r_copied", "4") SLOT("w_copied", "5") SLOT("rw_lost", "6") SLOT("w_phi", "7")
    BUFFER_TYPES
    "%local = OpTypePointer Function %to_block\n"
    "%giver = OpTypeFunction %to_block\n%filler = OpTypeFunction %void %local\n"
    BUFFER("w_left") BUFFER("w_right") BUFFER("r_kept") BUFFER("w_returned")
    BUFFER("r_copied") BUFFER("w_copied") BUFFER("rw_lost") BUFFER("w_phi")
    "%give = OpFunction %to_block None %giver\n%a = OpLabel\nOpReturnValue %w_returned\nOpFunctionEnd\n"
    "%fill = OpFunction %void None %filler\n%place = OpFunctionParameter %local\n%b = OpLabel\n"
    "OpStore %place %rw_lost\nOpReturn\nOpFunctionEnd\n"
    "%main = OpFunction %void None %plain\n%top = OpLabel\n"
    "%keeper = OpVariable %local Function\n%other = OpVariable %local Function\n"
    "OpStore %keeper %r_kept\n%taken = OpLoad %to_block %keeper\n%value = OpLoad %block %taken\n"
    "%either = OpSelect %to_block %true %w_left %w_right\n%same = OpCopyObject %to_block %either\n"
    "OpStore %same %value\n"
    "%given = OpFunctionCall %to_block %give\nOpStore %given %value\n"
    "OpCopyMemory %w_copied %r_copied\n"
    "%nothing = OpFunctionCall %void %fill %other\n"
    "OpBranch %next\n%next = OpLabel\n%joined = OpPhi %to_block %w_phi %top\nOpStore %joined %value\n"
    "OpReturn\nOpFunctionEnd\n";

static const char two_entry_points[] =
    "OpCapability Shader\nOpMemoryModel Logical GLSL450\n"
    "OpEntryPoint GLCompute %reader \"reader\" %data\nOpEntryPoint GLCompute %writer \"writer\" %data\n"
    "OpExecutionMode %reader LocalSize 1 1 1\nOpExecutionMode %writer LocalSize 1 1 1\n"
    NAME("data") SLOT("data", "0") BUFFER_TYPES BUFFER("data")
    "%reader = OpFunction %void None %plain\n%a = OpLabel\n%value = OpLoad %block %data\nOpReturn\nOpFunctionEnd\n"
    "%writer = OpFunction %void None %plain\n%b = OpLabel\n%word = OpAccessChain %to_uint %data %zero\n"
    "OpStore %word %zero\nOpReturn\nOpFunctionEnd\n";
// clang-format on

GPU_TEST(pointers_are_traced_through_copies_and_count_as_both_once_they_are_lost) {
    expect_access_as_named(assemble(variable_pointers), 8);
}

GPU_TEST(each_entry_point_has_its_own_access) {
    for (int writes = 0; writes < 2; writes++) {
        tuff_shader_desc desc = assemble(two_entry_points);
        desc.entry = writes ? "writer" : "reader";
        const tuff_compiled_shader *shader = compiled(desc);
        const tuff_shader_resource *data = resource_of(shader->reflection, "data");
        assert_true(data->readable && data->writable && data->is_written == writes && data->is_read == !writes);
        tuff_free_shader(shader);
    }
}

#define ADDS_ONE(qualifier)                                    \
    "layout(binding = 0) " qualifier " buffer In { uint x; };" \
    "layout(binding = 1) buffer Out { uint y; }; void main() { y = x + 1; }"

static uint64_t barriers_of_eight_readers(const char *glsl) {
    tuff_program program = test_compute_program(glsl);
    tuff_buffer source = word_buffer(6), results[8];
    for (int i = 0; i < 8; i++) {
        results[i] = tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = 4});
        tuff_pass *pass = begin_compute("add", program);
        tuff_bind_buffer(pass, "In", source);
        tuff_bind_buffer(pass, "Out", results[i]);
        end_compute(pass);
    }
    expect_ok(tuff_run(test_graph));
    uint64_t barriers = tuff_get_run_stats(test_graph).barrier_calls;
    for (int i = 0; i < 8; i++) {
        expect_words(results[i], 7);
    }
    expect_ok(tuff_run(test_graph));
    return barriers;
}

GPU_TEST(readers_with_no_qualifier_need_no_barrier_between_them) {
    // From the second run on, the upload waits for the run before, whose memory it takes.
    barriers_of_eight_readers(ADDS_ONE("readonly"));
    uint64_t qualified = barriers_of_eight_readers(ADDS_ONE("readonly"));
    assert_true(qualified <= 2);
    assert_int_equal(barriers_of_eight_readers(ADDS_ONE("")), qualified);
}

GPU_TEST(a_buffer_that_is_only_read_may_also_hold_the_vertices) {
    tuff_program program =
        test_graphics_program("layout(location = 0) in vec2 at; void main() { gl_Position = vec4(at, 0, 1); }",
                              "layout(binding = 0) buffer All { float f[]; }; layout(location = 0) out uint o; void "
                              "main() { o = uint(f[6]); }");
    const float numbers[] = {-1, -1, 3, -1, -1, 3, 77};
    tuff_buffer all = tuff_upload_buffer(test_graph, "all", numbers, sizeof numbers);
    tuff_pass *pass = begin_pixel(program);
    tuff_bind_buffer(pass, "All", all);
    tuff_bind_vertex_buffer(pass, 0, all);
    tuff_draw(pass, 3, 1, 0, 0);
    assert_int_equal(end_pixel(pass), 77);
}

GPU_TEST(an_unwritten_read_is_an_error_only_if_the_qualifiers_show_it) {
    const char *const texts[] = {ADDS_ONE(""), ADDS_ONE("readonly")};
    for (int qualified = 0; qualified < 2; qualified++) {
        tuff_pass *pass = begin_compute("add", test_compute_program(texts[qualified]));
        tuff_bind_buffer(pass, "In", tuff_declare_buffer(test_graph, &(tuff_buffer_desc){.name = "blank", .size = 4}));
        tuff_bind_buffer(pass, "Out", tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = 4}));
        end_compute(pass);
        if (qualified) {
            expect_run_error(TUFF_ERROR_UNWRITTEN, "\"add\"", "\"blank\"");
        } else {
            expect_ok(tuff_run(test_graph));
            assert_int_equal(test_count_warnings("blank"), 1);
        }
    }
}

GPU_TEST(reading_back_what_a_writable_binding_never_wrote_is_only_a_warning) {
    tuff_buffer blank = tuff_declare_buffer(test_graph, &(tuff_buffer_desc){.name = "untouched", .size = 4});
    tuff_pass *pass = begin_compute("add", test_compute_program(ADDS_ONE("")));
    tuff_bind_buffer(pass, "In", blank);
    tuff_bind_buffer(pass, "Out", tuff_declare_buffer(test_graph, &(tuff_buffer_desc){.size = 4}));
    end_compute(pass);
    assert_int_equal(tuff_get(test_graph, blank).size, 4);
    expect_ok(tuff_run(test_graph));
    assert_int_equal(test_count_warnings("untouched"), 1);
}
