/* HLSL with the built-in compiler: it means what it means to DXC, or it is refused. */
#include "shader/common.h"

#define ONE_THREAD "[numthreads(1, 1, 1)] void main() "
#define WORDS "RWStructuredBuffer<uint> result : register(u0);\n"

static const tuff_compiler_desc built_in = {.hlsl = "built-in"};

#define HLSL_DESC(file, text) (&(tuff_program_desc){.shaders = {{.name = file, .source = text}}, .compiler = &built_in})

static tuff_program make(const tuff_program_desc *desc) {
    tuff_program program = tuff_create_program(test_device, desc);
    tuff_error error;
    if (tuff_get_last_error(test_device, &error) != TUFF_OK) {
        fail_msg("%s", error.message);
    }
    return program;
}

static tuff_program compute(const char *text) {
    return make(HLSL_DESC("a.comp.hlsl", text));
}

static tuff_shader_resource resource_of(tuff_program program, const char *name) {
    const tuff_reflection *reflection = tuff_reflect_program(test_device, program);
    const tuff_shader_resource *found = tuff_find_resource(reflection, name);
    assert_non_null(found);
    tuff_shader_resource resource = *found;
    tuff_free_reflection(reflection); // The program holds it too.
    return resource;
}

static uint32_t offset_of(tuff_program program, const char *block, const char *member) {
    tuff_shader_resource resource = resource_of(program, block);
    uint32_t offset = 0;
    assert_non_null(tuff_find_member(&resource.type, member, &offset));
    return offset;
}

static tuff_buffer upload(const uint32_t words[4]) {
    return tuff_upload_buffer(test_graph, NULL, words, 4 * sizeof *words);
}

TEST(registers_of_different_classes_are_different_slots) {
    tuff_program program = compute("cbuffer Params : register(b0) { uint gain; };\n"
                                   "StructuredBuffer<uint> src : register(t0);\n"
                                   "RWStructuredBuffer<uint> dst : register(u0);\n"
                                   "[numthreads(4, 1, 1)] void main(uint3 id : SV_DispatchThreadID) {\n"
                                   "    dst[id.x] = src[id.x] * gain; }");
    tuff_buffer src = upload((uint32_t[]){1, 2, 3, 4}), dst = upload((uint32_t[4]){0});
    tuff_buffer params = upload((uint32_t[4]){10});
    tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
    tuff_bind_program(pass, program);
    tuff_bind_buffer(pass, "Params", params);
    tuff_bind_buffer(pass, "src", src);
    tuff_bind_buffer(pass, "dst", dst);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_end_pass(pass);
    expect_words(dst, 10, 20, 30, 40);
    expect_words(src, 1, 2, 3, 4);
    assert_int_equal(resource_of(program, "Params").binding, 0);
    assert_int_equal(resource_of(program, "src").binding, 100);
    assert_int_equal(resource_of(program, "dst").binding, 200);
}

TEST(only_registers_that_clash_move) {
    tuff_program program =
        compute("StructuredBuffer<uint> a : register(t1);\nRWStructuredBuffer<uint> b : register(u1);\n"
                "StructuredBuffer<uint> c : register(t201);\n"
                "RWStructuredBuffer<uint> d : register(u1, space1);\n" ONE_THREAD "{ b[0] = a[0] + c[0]; d[0] = 1; }");
    assert_int_equal(resource_of(program, "a").binding, 1);
    assert_int_equal(resource_of(program, "b").binding, 202);
    assert_int_equal(resource_of(program, "c").binding, 201);
    assert_int_equal(resource_of(program, "d").binding, 1);
}

TEST(a_binding_that_is_stated_twice_is_one_slot) {
    put_file("views.hlsli", "#define VK_BINDING(n) [[vk::binding(n)]]\nVK_BINDING(0) StructuredBuffer<uint> view;\n");
    // The second program comes from the cache.
    for (int i = 0; i < 2; i++) {
        assert_int_equal(result_of(compute("#include \"views.hlsli\"\n[[vk::binding(0)]] " WORDS ONE_THREAD
                                           "{ result[0] = view[0] + 5; }")),
                         5);
    }
}

TEST(registers_that_clash_between_stages_move_alike_in_each) {
    const tuff_shader_desc vertex = {
        .name = "a.vert.hlsl",
        .source = "cbuffer Camera : register(b0) { float4 shift; };\nfloat4 main() : SV_Position { return shift; }"};
    const tuff_shader_desc fragment = {.name = "a.frag.hlsl",
                                       .source =
                                           "Texture2D picture : register(t0);\nSamplerState smooth : register(s0);\n"
                                           "float4 main() : SV_Target { return picture.Sample(smooth, 0.5); }"};
    tuff_program program = make(&(tuff_program_desc){.shaders = {fragment, vertex}, .compiler = &built_in});
    assert_int_equal(resource_of(program, "Camera").binding, 0);
    assert_int_equal(resource_of(program, "picture").binding, 100);
    assert_int_equal(resource_of(program, "smooth").binding, 100);
}

TEST(push_constants_are_push_constants_in_every_spelling) {
#define PUSH "struct Push { uint a; uint3 b; uint c[2]; };\n"
#define SUM(p) WORDS ONE_THREAD "{ result[0] = " p "a + " p "b.z + " p "c[1]; }"
    static const char *const texts[] = {
        PUSH "[[vk::push_constant]] Push p;\n" SUM("p."),
        PUSH "#define ROOT [[ vk::push_constant ]]\nROOT\nconst Push\np;\n" SUM("p."),
        PUSH "[[vk::push_constant]] ConstantBuffer<Push> p;\n" SUM("p."),
        "[[vk::push_constant]] struct { uint a; uint3 b; uint c[2]; } p;\n" SUM("p."),
        "[[vk::push_constant]] cbuffer Push { uint a; uint3 b; uint c[2]; };\n" SUM(""),
    };
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
        tuff_buffer result = upload((uint32_t[4]){0});
        tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
        tuff_bind_program(pass, compute(texts[i]));
        tuff_bind_buffer(pass, "result", result);
        tuff_push(pass, (uint32_t[]){1, 2, 4, 8, 16, 32}, 24);
        tuff_dispatch(pass, 1, 1, 1);
        tuff_end_pass(pass);
        expect_words(result, 1 + 8 + 32, 0, 0, 0);
    }
}

TEST(stated_offsets_hold_in_every_kind_of_block) {
    tuff_program program =
        compute("struct Inner { uint x; [[vk::offset(20)]] uint y; };\n"
                "struct Params { [[vk::offset(8)]] uint gain; uint next; Inner inner; uint last; };\n"
                "struct Push { [[vk::offset(0x40)]] uint gain; [[vk::offset(68)]] uint3 v; };\n"
                "struct Item { uint a; [[vk::offset(8)]] uint b; };\n"
                "ConstantBuffer<Params> params : register(b1);\n[[vk::push_constant]] Push push;\n"
                "cbuffer Packed : register(b2) { uint late : packoffset(c2.y); uint early : packoffset(c0); };\n"
                "RWStructuredBuffer<Item> items : register(u0);\n" ONE_THREAD
                "{ items[1].b = params.gain + push.gain + late; }");
    assert_int_equal(offset_of(program, "params", "gain"), 8);
    assert_int_equal(offset_of(program, "params", "next"), 12);
    assert_int_equal(offset_of(program, "params", "inner.y"), 36);
    assert_int_equal(offset_of(program, "params", "last"), 48);
    assert_int_equal(offset_of(program, "push", "gain"), 64);
    assert_int_equal(offset_of(program, "push", "v"), 68);
    assert_int_equal(offset_of(program, "Packed", "late"), 36);
    assert_int_equal(offset_of(program, "Packed", "early"), 0);
    assert_int_equal(offset_of(program, "items", "@data[1].b"), 20);
}

TEST(a_vector_fills_the_row_of_a_scalar_as_in_dxc) {
    tuff_program program =
        compute("struct Item { float weight; float3 place; };\nfloat scale; float3 shift;\n"
                "RWStructuredBuffer<Item> items : register(u1);\n" ONE_THREAD "{ items[1].place = shift * scale; }");
    assert_int_equal(offset_of(program, "items", "@data[1].place"), 20);
    assert_int_equal(offset_of(program, "$Global", "shift"), 4);
}

TEST(attributes_take_effect_in_lists_and_in_any_case) {
    tuff_program program =
        compute("[[vk::binding(3), vk::image_format(\"rgba8\")]] RWTexture2D<float4> a;\n"
                "[[vk::image_format(\"r11g11b10f\")]] RWTexture2D<float3> b : register(u4);\n"
                "[RootSignature(\"\")] [shader(\"compute\")] [NumThreads(8, 4, 1)] void main() {\n"
                "    if (true) [Unroll] for (int i = 0; i < 2; i++) { a[int2(i, 0)] = 1; b[int2(i, 0)] = 1; } }");
    assert_int_equal(resource_of(program, "a").binding, 3);
    assert_int_equal(resource_of(program, "a").format, VK_FORMAT_R8G8B8A8_UNORM);
    assert_int_equal(resource_of(program, "b").format, VK_FORMAT_B10G11R11_UFLOAT_PACK32);
    const tuff_reflection *reflection = tuff_reflect_program(test_device, program);
    assert_int_equal(reflection->workgroup[0] * reflection->workgroup[1], 32);
    tuff_free_reflection(reflection);
    assert_int_equal(test_count_warnings("attribute"), 0);
}

TEST(what_would_be_ignored_is_refused_with_its_line_and_the_way_out) {
    put_file("counter.hlsli", "\n\n[[vk::counter_binding(7)]] AppendStructuredBuffer<uint> list;\n");
    static const char *const cases[][4] = {
        {"a.comp.hlsl", "#include \"counter.hlsli\"\n" ONE_THREAD "{}", "counter.hlsli:3", "counter_binding"},
        {"a.comp.hlsl", "#include \"views.hlsli\"\n\n[WaveSize(32)] " ONE_THREAD "{ WaveGetLaneCount(); }",
         "a.comp.hlsl:3", "WaveSize"},
        {"a.frag.hlsl", "void main([[vk::location(0), vk::index(1)]] out float4 c : SV_Target0) { c = 1; }",
         "a.frag.hlsl:1", "index"},
        {"a.vert.hlsl", "float4 main([[vk::builtin(\"DrawIndex\")]] uint i : I) : SV_Position { return i; }",
         "a.vert.hlsl:1", "builtin"},
        {"a.vert.hlsl", "\nfloat4 main(uint view : SV_ViewID) : SV_Position { return view; }", "a.vert.hlsl:2",
         "SV_ViewID"},
        {"a.comp.hlsl", "[[vk::image_format(\"r64ui\")]] RWTexture2D<uint> a;\n" ONE_THREAD "{}", ":1", "r64ui"},
        {"a.comp.hlsl", "struct S { [[vk::offset(4 + 4)]] uint a; };\n" ONE_THREAD "{}", ":1", "offset"},
        {"a.comp.hlsl", "struct S { [[vk::offset(8)]] uint a; };\ntypedef S T;\nConstantBuffer<T> s;\n" ONE_THREAD "{}",
         ":3", "typedef"},
        {"a.rmiss.hlsl", "struct P { float3 c; };\nvoid main(inout P p) { p.c = 1; }", "a.rmiss.hlsl", "miss shaders"},
        {"a.hlsl", "[shader(\"mesh\")] [numthreads(1, 1, 1)] void draw() {}", "a.hlsl", "mesh shaders"},
    };
    put_file("views.hlsli", "// nothing\n");
    // The second refusal of each comes from the cache.
    for (size_t i = 0; i < 2 * sizeof cases / sizeof *cases; i++) {
        const char *const *c = cases[i / 2];
        expect_refusal(HLSL_DESC(c[0], c[1]), TUFF_ERROR_SHADER, c[2], c[3], "dxc or slangc");
    }
}

TEST(an_attribute_that_changes_nothing_is_only_a_warning) {
    const tuff_program program =
        tuff_create_program(test_device, HLSL_DESC("a.comp.hlsl", "[WaveSize(32)] [maybe_unused] " ONE_THREAD "{}"));
    expect_ok(program.id ? TUFF_OK : TUFF_ERROR_SHADER);
    assert_int_equal(test_count_warnings("WaveSize"), 1);
}

TEST(errors_in_rewritten_text_keep_their_lines) {
    put_file("push.hlsli", "struct Push {\n[[vk::offset(\n4)]] uint a; };\n[[vk::push_constant]] Push p;\n");
    expect_refusal(
        HLSL_DESC("a.comp.hlsl", "#include \"push.hlsli\"\n/* two\nlines */\n" ONE_THREAD "{ nothing = 1; }"),
        TUFF_ERROR_SHADER, "a.comp.hlsl:4", "nothing");
}

TEST(attributes_tell_the_entry_points_and_their_stages) {
    assert_int_equal(result_of(make(HLSL_DESC("a.hlsl", WORDS "[numthreads(1, 1, 1)] void Fill() { result[0] = 3; }"))),
                     3);
    put_file("both.hlsl", "[shader(\"vertex\")] float4 corner() : SV_Position { return 1; }\n"
                          "[shader(\"pixel\")] float4 shade() : SV_Target { return 1; }\n");
    for (int twice = 0; twice < 2; twice++) {
        tuff_program program =
            make(&(tuff_program_desc){.shaders = {{"both.hlsl"}, {twice ? "both.hlsl" : NULL}}, .compiler = &built_in});
        const tuff_reflection *reflection = tuff_reflect_program(test_device, program);
        assert_int_equal(reflection->stages, VK_SHADER_STAGE_VERTEX_BIT | VK_SHADER_STAGE_FRAGMENT_BIT);
        tuff_free_reflection(reflection);
    }
    expect_refusal(HLSL_DESC("a.hlsl", "[numthreads(1, 1, 1)] void one() {}\n[numthreads(1, 1, 1)] void two() {}"),
                   TUFF_ERROR_SHADER, "more than one entry point", "\"one\" (compute), \"two\" (compute)");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        gpu_test(registers_of_different_classes_are_different_slots),
        gpu_test(only_registers_that_clash_move),
        gpu_test(a_binding_that_is_stated_twice_is_one_slot),
        gpu_test(registers_that_clash_between_stages_move_alike_in_each),
        gpu_test(push_constants_are_push_constants_in_every_spelling),
        gpu_test(stated_offsets_hold_in_every_kind_of_block),
        gpu_test(a_vector_fills_the_row_of_a_scalar_as_in_dxc),
        gpu_test(attributes_take_effect_in_lists_and_in_any_case),
        gpu_test(what_would_be_ignored_is_refused_with_its_line_and_the_way_out),
        gpu_test(an_attribute_that_changes_nothing_is_only_a_warning),
        gpu_test(errors_in_rewritten_text_keep_their_lines),
        gpu_test(attributes_tell_the_entry_points_and_their_stages),
    };
    return run_gpu_tests(tests, NULL);
}
