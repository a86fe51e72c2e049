/* Slang, and HLSL, with the real slangc. */
#include "shader/common.h"

enum {
    SKIPPED = 77
};

#define WORDS "RWStructuredBuffer<uint> result;\n"
#define KERNEL "[shader(\"compute\")] [numthreads(1, 1, 1)] void "

TEST(modules_includes_and_defines_compile_and_reload) {
    put_file("lib/my-math.slang", "module my_math;\n__include parts.twice;\n");
    put_file("lib/parts/twice.slang", "implementing my_math;\npublic uint twice(uint x) { return 2 * x; }\n");
    put_file("s/n.h", "#pragma once\nstatic const uint n = N;\n");
    put_file("s/a.slang", "import my_math;\n#include \"n.h\"\n#include \"../s/n.h\"\n" WORDS KERNEL
                          "fill() { result[0] = twice(n); }\n");
    tuff_program program =
        tuff_create_program(test_device, &(tuff_program_desc){.shaders = {{"s/a.slang"}},
                                                              .defines = (const char *[]){"N=21"},
                                                              .define_count = 1,
                                                              .include_paths = (const char *[]){"lib"},
                                                              .include_path_count = 1});
    assert_int_equal(result_of(program), 42);
    put_file("lib/parts/twice.slang", "implementing my_math;\n\npublic uint twice(uint x) { return misspelt; }\n");
    assert_int_equal(tuff_reload_programs(test_device), 0);
    expect_error(TUFF_ERROR_SHADER, "slangc", "lib/parts/twice.slang", "3", "misspelt");
    put_file("lib/parts/twice.slang", "implementing my_math;\npublic uint twice(uint x) { return x + x + 1; }\n");
    assert_int_equal(tuff_reload_programs(test_device), 1);
    assert_int_equal(result_of(program), 43);
    tuff_destroy_program(test_device, program);
}

TEST(an_entry_point_is_chosen_by_name_or_found_behind_a_macro) {
    tuff_program_desc desc = {
        .shaders = {{.name = "a.slang",
                     .source = WORDS KERNEL "one() { result[0] = 1; }\n" KERNEL "two() { result[0] = 2; }\n",
                     .entry = "two"}}};
    assert_int_equal(result_of(tuff_create_program(test_device, &desc)), 2);
    desc.shaders[0] = (tuff_shader_desc){
        .name = "a.slang", .source = "#define KERNEL " KERNEL "\n" WORDS "KERNEL three() { result[0] = 3; }"};
    assert_int_equal(result_of(tuff_create_program(test_device, &desc)), 3);
}

TEST(one_file_gives_a_graphics_program_whose_stages_keep_their_parameters_apart) {
    put_file("both.slang",
             "[shader(\"vertex\")] float4 corner(uniform StructuredBuffer<float4> places,\n"
             "    uint i : SV_VertexID) : SV_Position { return places[i]; }\n"
             "[shader(\"fragment\")] float4 shade(uniform StructuredBuffer<float4> colors) : SV_Target {\n"
             "    return colors[0]; }\n");
    tuff_program program = tuff_load_program(test_device, "both.slang", NULL);
    expect_ok(tuff_get_last_error(test_device, NULL));
    const tuff_reflection *reflection = tuff_reflect_program(test_device, program);
    assert_int_equal(reflection->stages, VK_SHADER_STAGE_VERTEX_BIT | VK_SHADER_STAGE_FRAGMENT_BIT);
    assert_int_equal(reflection->resources[1].kind, TUFF_RESOURCE_STORAGE_BUFFER);
    assert_int_not_equal(reflection->resources[0].binding, reflection->resources[1].binding);
    tuff_free_reflection(reflection);
}

TEST(registers_of_different_classes_are_different_slots_in_both_languages) {
    for (int slang = 0; slang < 2; slang++) {
        tuff_language language = slang ? TUFF_LANGUAGE_SLANG : TUFF_LANGUAGE_HLSL;
        const char *text = "StructuredBuffer<uint> src : register(t0);\nRWStructuredBuffer<uint> dst : register(u0);\n"
                           "[numthreads(1, 1, 1)] void main() { dst[0] = src[0] + 1; }";
        tuff_buffer src = tuff_upload_buffer(test_graph, NULL, &(uint32_t){4}, 4);
        tuff_buffer dst = tuff_upload_buffer(test_graph, NULL, &(uint32_t){0}, 4);
        tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
        tuff_bind_program(
            pass, tuff_create_program(test_device,
                                      &(tuff_program_desc){.shaders = {{.source = text, .language = language}},
                                                           .compiler = &(tuff_compiler_desc){.hlsl = "slangc"}}));
        tuff_bind_buffer(pass, "src", src);
        tuff_bind_buffer(pass, "dst", dst);
        tuff_dispatch(pass, 1, 1, 1);
        tuff_end_pass(pass);
        expect_words(dst, 5);
        expect_words(src, 4);
    }
    assert_int_equal(test_count_warnings("warning"), 0);
}

int main(void) {
    tuff_error error;
    tuff_free_shader(tuff_compile_shader(
        NULL, &(tuff_program_desc){.shaders = {{.name = "a.slang", .source = KERNEL "main() {}"}}}, &error));
    if (error.code == TUFF_ERROR_UNSUPPORTED) {
        puts(error.message);
        return SKIPPED;
    }
    const struct CMUnitTest tests[] = {
        gpu_test(modules_includes_and_defines_compile_and_reload),
        gpu_test(an_entry_point_is_chosen_by_name_or_found_behind_a_macro),
        gpu_test(one_file_gives_a_graphics_program_whose_stages_keep_their_parameters_apart),
        gpu_test(registers_of_different_classes_are_different_slots_in_both_languages),
    };
    return run_gpu_tests(tests, NULL);
}
