/* Compilers that are other programs. glslc is real, and shell scripts stand in for slangc and dxc. */
#include "shader/common.h"

#include <glob.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static const tuff_compiler_desc glslc = {.glsl = "glslc"};
static char usual_path[4096];

/* It notes its arguments in `arguments`, one a line, and has the source in $in and the output in $out. */
static void put_compiler(const char *path, const char *commands) {
    char script[8192];
    snprintf(script, sizeof script,
             "#!/bin/sh\nPATH='%s'\nprintf '%%s\\n' \"$0\" \"$@\" > arguments\n"
             "for word; do\n"
             "    case $last in -o | -Fo) out=$word ;; -depfile) list=$word ;; esac\n"
             "    case $word in *.slang | *.hlsl) in=$word ;; esac\n"
             "    last=$word\n"
             "done\n%s\n",
             usual_path, commands);
    put_file(path, script);
    assert_int_equal(chmod(path, 0755), 0);
}

static const char *last_arguments(void) {
    static char text[8192];
    FILE *file = fopen("arguments", "rb");
    assert_non_null(file);
    text[fread(text, 1, sizeof text - 1, file)] = 0;
    fclose(file);
    return text;
}

static void put_spirv(const char *path, const char *name, const char *glsl) {
    const tuff_compiled_shader *shader =
        tuff_compile_shader(NULL, &(tuff_program_desc){.shaders = {{.name = name, .source = glsl}}}, NULL);
    assert_non_null(shader);
    put_bytes(path, shader->code, shader->code_size);
    tuff_free_shader(shader);
}

/* Each test starts with an empty folder for temporary files, and finds no compiler but by its own doing. */
static int set_up(void **state) {
    static const char *const variables[] = {"VULKAN_SDK", "TUFF_GLSL_COMPILER", "TUFF_HLSL_COMPILER",
                                            "TUFF_SLANG_COMPILER"};
    for (size_t i = 0; i < sizeof variables / sizeof *variables; i++) {
        unsetenv(variables[i]);
    }
    setenv("PATH", usual_path, 1);
    mkdir("temporary files", 0777);
    setenv("TMPDIR", "temporary files", 1);
    return test_set_up(state);
}

static int tear_down(void **state) {
    assert_int_equal(rmdir("temporary files"), 0);
    return test_tear_down(state);
}

static bool find_in_memory(void *user, const char *name, const char *from, const void **data, size_t *size) {
    (void)user;
    (void)from;
    *data = "#pragma once\nconst uint HOOKED = 4000;\n";
    *size = strlen(*data);
    return !strcmp(name, "../../hooked.glsl");
}

TEST(includes_and_defines_reach_glslc_as_they_reach_the_built_in_compiler) {
    const char *path = "caf\xC3\xA9 $(x); 'a'/-main.comp";
    put_file(path, "\xEF\xBB\xBF" VERSION "#include <beside.glsl>\r\n#include \"sub\\far.glsl\"\r\n"
                   "#include \"../../hooked.glsl\"\n#if 0\n#include \"missing.glsl\"\n#endif\n" RESULT
                   "void main() {}\nvoid other() { result = BESIDE + FAR + HOOKED + FLAG + SUM; }\n");
    put_bytes("caf\xC3\xA9 $(x); 'a'/beside.glsl",
              "\xFF\xFE#\0d\0e\0f\0i\0n\0e\0 \0B\0E\0S\0I\0D\0E\0 \0"
              "2\0"
              "0\0",
              36);
    put_file("lib/sub/far.glsl", "#include \"../../hooked.glsl\"\n#define FAR 300\n");
    tuff_program_desc desc = {.shaders = {{.path = path, .entry = "other"}},
                              .defines = (const char *[]){"FLAG"},
                              .define_count = 1,
                              .include_paths = (const char *[]){"nowhere", "lib"},
                              .include_path_count = 2,
                              .includes = {find_in_memory},
                              .compiler = &glslc};
    expect_refusal(&desc, TUFF_ERROR_SHADER, "glslc failed:\ncaf\xC3\xA9 $(x); 'a'/-main.comp:10: error: 'SUM'");
    desc.defines = (const char *[]){"FLAG", "SUM=(2 + 2) * (1 > 0 ? 1 : 0)"};
    desc.define_count = 2;
    tuff_program program = tuff_create_program(test_device, &desc);
    assert_int_equal(result_of(program), 4325);
    assert_int_equal(test_count_warnings("pragma"), 0);
    tuff_destroy_program(test_device, program);
}

TEST(text_in_memory_compiles_outside_and_its_warnings_are_logged) {
    setenv("TUFF_GLSL_COMPILER", "glslc", 1);
    const char *text = VERSION "#pragma shader_stage(compute)\n#extension GL_NO_such_thing : warn\n" STORES(5);
    tuff_program_desc desc = {.shaders = {{.source = text}}};
    assert_int_equal(result_of(tuff_create_program(test_device, &desc)), 5);
    assert_int_equal(test_count_warnings("unnamed shader:3: warning"), 1);
    desc.shaders[0].source = VERSION STORES(5);
    expect_refusal(&desc, TUFF_ERROR_SHADER, "stage is unknown");
}

TEST(a_program_from_glslc_reloads_also_after_a_broken_edit) {
    remove("hot/n.glsl");
    put_file("far/n.glsl", "#define N 1");
    put_file("hot/main.comp", VERSION "#include \"n.glsl\"\n" STORES(N));
    tuff_program program =
        tuff_create_program(test_device, &(tuff_program_desc){.shaders = {{"hot/main.comp"}},
                                                              .include_paths = (const char *[]){"far"},
                                                              .include_path_count = 1,
                                                              .compiler = &glslc});
    assert_int_equal(result_of(program), 1);
    assert_int_equal(tuff_reload_programs(test_device), 0);
    put_file("far/n.glsl", "\n#error broken");
    assert_int_equal(tuff_reload_programs(test_device), 0);
    expect_error(TUFF_ERROR_SHADER, "glslc", "\nfar/n.glsl:2", "stays as it was");
    put_file("far/n.glsl", "#define N 2");
    assert_int_equal(tuff_reload_programs(test_device), 1);
    put_file("hot/n.glsl", "#define N 3");
    assert_int_equal(tuff_reload_programs(test_device), 1);
    assert_int_equal(result_of(program), 3);
    tuff_destroy_program(test_device, program);
}

/* Starts a device, checks the program's result, and returns how many shaders were compiled. */
static uint64_t start(const tuff_program_desc *desc, uint32_t expected) {
    tuff_device *device = test_create_device(&(tuff_device_desc){.cache_directory = "cache"});
    assert_int_equal(result_on(device, tuff_create_program(device, desc)), expected);
    uint64_t compiled = tuff_get_device_stats(device).shaders_compiled;
    tuff_destroy_device(device);
    return compiled;
}

static void empty_cache(void) {
    glob_t found = {0};
    glob("cache/*", 0, NULL, &found);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        remove(found.gl_pathv[i]);
    }
    globfree(&found);
}

TEST(a_warm_start_runs_no_compiler_until_a_file_an_argument_or_the_compiler_changes) {
    empty_cache();
    put_compiler("own/glslc", "exec glslc \"$@\"");
    put_file("known.glsl", "#define A 1");
    put_file("secret/unknown.glsl", "#define B 10");
    put_file("cached.comp", VERSION "#include \"known.glsl\"\n#include \"unknown.glsl\"\n" STORES(A + B + C));
    const char *arguments[] = {"-Isecret", "-DC=100"};
    const tuff_compiler_desc compiler = {.glsl = "own/glslc", .arguments = arguments, .argument_count = 2};
    const tuff_program_desc desc = {.shaders = {{"cached.comp"}}, .compiler = &compiler};
    assert_int_equal(start(&desc, 111), 1);
    assert_int_equal(start(&desc, 111), 0);
    put_file("known.glsl", "#define A 2");
    assert_int_equal(start(&desc, 112), 1);
    put_file("secret/unknown.glsl", "#define B 20");
    assert_int_equal(start(&desc, 122), 1);
    arguments[1] = "-DC=200";
    assert_int_equal(start(&desc, 222), 1);
    put_compiler("own/glslc", "exec glslc \"$@\" # newer");
    assert_int_equal(start(&desc, 222), 1);
    assert_int_equal(start(&desc, 222), 0);
}

TEST(a_compiler_is_found_by_option_then_by_variable_then_in_the_sdk_then_on_the_path) {
    put_spirv("seven.spv", "a.comp", VERSION STORES(7));
    static const char *const places[] = {"on path/slangc", "sdk/bin/slangc", "variable/slangc-2", "option/other"};
    for (size_t i = 0; i < 4; i++) {
        put_compiler(places[i], "cp seven.spv \"$out\"");
    }
    tuff_compiler_desc compiler = {0};
    const tuff_program_desc desc = {
        .shaders = {{.name = "a.slang", .source = "[shader(\"compute\")] [numthreads(1, 1, 1)] void fill() {}"}},
        .compiler = &compiler};
    setenv("PATH", "nowhere", 1);
    expect_refusal(&desc, TUFF_ERROR_UNSUPPORTED, "a.slang", "slangc", "VULKAN_SDK", "PATH", "TUFF_SLANG_COMPILER");
    for (size_t i = 0; i < 4; i++) {
        setenv("PATH", "nowhere::on path", 1);
        setenv("VULKAN_SDK", i >= 1 ? "sdk" : "", 1);
        setenv("TUFF_SLANG_COMPILER", i >= 2 ? places[2] : "", 1);
        compiler.slang = i >= 3 ? places[3] : NULL;
        assert_int_equal(result_of(tuff_create_program(test_device, &desc)), 7);
        expect_text(last_arguments(), places[i], "\n-target\nspirv\n", "\n-entry\nfill\n-stage\ncompute\n");
    }
    compiler.slang = "option/missing";
    expect_refusal(&desc, TUFF_ERROR_UNSUPPORTED, "option/missing", "no program is at that path");
    compiler.slang = "built-in";
    expect_refusal(&desc, TUFF_ERROR_ARGUMENT, "needs slangc");
    put_compiler("option/dxc", "");
    compiler.slang = "option/dxc";
    expect_refusal(&desc, TUFF_ERROR_ARGUMENT, "is Slang", "not dxc");
    compiler.argument_count = 1;
    expect_refusal(&desc, TUFF_ERROR_ARGUMENT, "`arguments`");
}

TEST(imports_are_copied_and_watched) {
    // The stand-in takes a module, which is GLSL, for the whole shader.
    put_compiler("imports/slangc",
                 "exec glslc -fshader-stage=comp -x glsl \"${in%/*}/parts/my-part.slang\" -o \"$out\"");
    put_file("imports/a.slang", "// import nothing;\nimport parts.my_part;\n[numthreads(1, 1, 1)] void main() {}");
    put_file("imports/parts/my-part.slang", VERSION STORES(1));
    setenv("TUFF_SLANG_COMPILER", "imports/slangc", 1);
    tuff_program program = tuff_load_program(test_device, "imports/a.slang", NULL);
    assert_int_equal(result_of(program), 1);
    put_file("imports/parts/my-part.slang", VERSION STORES(2));
    assert_int_equal(tuff_reload_programs(test_device), 1);
    assert_int_equal(result_of(program), 2);
    tuff_destroy_program(test_device, program);

    const tuff_compiled_shader *shader =
        tuff_compile_shader(NULL, &(tuff_program_desc){.shaders = {{"imports/a.slang"}}}, NULL);
    assert_non_null(shader);
    assert_int_equal(shader->file_count, 2);
    assert_string_equal(shader->files[1], "imports/parts/my-part.slang");
    tuff_free_shader(shader);
}

TEST(hlsl_goes_outside_when_the_built_in_compiler_cannot_take_it) {
    empty_cache();
    put_spirv("eight.spv", "a.comp", VERSION STORES(8));
    put_compiler("slang only/slangc", "cp eight.spv \"$out\"");
    put_compiler("dxc only/dxc", "cp eight.spv \"$out\"");
#define HLSL_BODY "RWStructuredBuffer<uint> r;\n[numthreads(1, 1, 1)] void fill() { r[0] = 1; }"
    const tuff_program_desc plain = {.shaders = {{.name = "a.hlsl", .source = HLSL_BODY}}};
    const tuff_program_desc modern = {
        .shaders = {{.name = "a.hlsl", .source = "template<typename T> T f(T);" HLSL_BODY}},
        .defines = (const char *[]){"FLAG", "TEXT=\"a b\" $HOME; `c`"},
        .define_count = 2};
    setenv("PATH", "nowhere", 1);
    expect_refusal(&modern, TUFF_ERROR_SHADER, "a.hlsl:1", "dxc or slangc");
    setenv("PATH", "slang only", 1);
    assert_int_equal(result_of(tuff_create_program(test_device, &plain)), 1);
    assert_int_equal(result_of(tuff_create_program(test_device, &modern)), 8);
    expect_text(last_arguments(), "slangc\n-lang\nhlsl\n");
    put_compiler("slang only/slangc", "cp eight.spv \"$out\"; echo \"warning: unknown attribute 'vk_ext_capability'\"");
    expect_refusal(&modern, TUFF_ERROR_SHADER, "would ignore vk::ext_capability", "needs dxc");
    setenv("PATH", "slang only:dxc only", 1);
    assert_int_equal(start(&modern, 8), 2);
    expect_text(last_arguments(), "dxc\n-spirv\n", "\n-T\ncs_6_6\n-E\nfill\n-Fo\n",
                "\n-DFLAG=1\n-DTEXT=\"a b\" $HOME; `c`\n");
    assert_int_equal(start(&modern, 8), 0);
    setenv("TUFF_HLSL_COMPILER", "dxc", 1);
    assert_int_equal(result_of(tuff_create_program(test_device, &plain)), 8);

    put_spirv("miss.spv", "a.rmiss", VERSION "#extension GL_EXT_ray_tracing : require\nvoid main() {}");
    put_compiler("dxc only/dxc", "cp miss.spv \"$out\"");
    unsetenv("TUFF_HLSL_COMPILER");
    const tuff_compiled_shader *shader = tuff_compile_shader(
        NULL, &(tuff_program_desc){.shaders = {{.name = "a.hlsl", .source = "[shader(\"miss\")] void main() {}"}}},
        NULL);
    assert_non_null(shader);
    tuff_free_shader(shader);
    expect_text(last_arguments(), "\n-T\nlib_6_6\n-Fo\n");
}

TEST(glsl_goes_outside_for_an_extension_that_the_built_in_compiler_lacks) {
    put_spirv("nine.spv", "a.comp", VERSION STORES(9));
    put_compiler("newer/glslc", "cp nine.spv \"$out\"");
    const tuff_program_desc *desc = COMPUTE_DESC(VERSION "#extension GL_EXT_from_the_future : require\n" STORES(1));
    setenv("PATH", "newer", 1);
    assert_int_equal(result_of(tuff_create_program(test_device, desc)), 9);
    expect_refusal(COMPUTE_DESC(VERSION STORES(misspelt)), TUFF_ERROR_SHADER, "misspelt");
    setenv("PATH", "nowhere", 1);
    expect_refusal(desc, TUFF_ERROR_SHADER, "GL_EXT_from_the_future", "newer glslc");
}

TEST(a_compiler_that_misbehaves_gives_an_error_that_names_it) {
    static const char *const cases[][2] = {
        {"kill -SEGV $$", "crashed with signal 11"},
        {"exit 3", "status 3 and no message"},
        {"exit 0", "wrote no SPIR-V"},
        {"echo text > \"$out\"", "not SPIR-V"},
        {"head -c 100 seven.spv > \"$out\"", "not valid SPIR-V"},
        {"yes 'warning: much' | head -n 1000; echo \"$in(3): error 1: late\"; exit 1", "\nbad.slang(3): error 1: late"},
        {"mkdir -p \"$out.a/b\"; ln -s \"$PWD/broken\" \"$out.a/link\"; cat; exit 1", "status 1"},
        {"yes", "stopped after 500 ms"},
        {"sleep 100", "stopped after 500 ms"},
    };
    put_spirv("seven.spv", "a.comp", VERSION STORES(7));
    tuff_compiler_desc compiler = {.slang = "broken/slangc"};
    const tuff_program_desc desc = {.shaders = {{.name = "bad.slang", .source = "void main() {}"}},
                                    .compiler = &compiler};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        compiler.timeout_ms = strstr(cases[i][1], "stopped") ? 500 : 0;
        put_compiler("broken/slangc", cases[i][0]);
        expect_refusal(&desc, TUFF_ERROR_SHADER, "bad.slang", "broken/slangc", cases[i][1]);
        assert_int_equal(access("broken/slangc", F_OK), 0);
    }
    put_file("broken/slangc", "not a program");
    expect_refusal(&desc, TUFF_ERROR_UNSUPPORTED, "broken/slangc", "cannot be started");
    setenv("TMPDIR", "no such folder", 1);
    expect_refusal(&desc, TUFF_ERROR_FILE, "no such folder", "TMPDIR");
}

TEST(each_failed_allocation_is_an_error_and_leaks_nothing) {
    put_spirv("seven.spv", "a.comp", VERSION STORES(7));
    put_compiler("frugal/slangc", "cp seven.spv \"$out\"; echo \"$out: seven.spv\" > \"$list\"; echo \"$in: warning\"");
    put_file("frugal/part.slang", "import unknown;");
    const tuff_compiler_desc compiler = {.slang = "frugal/slangc"};
    uint32_t failures = 0;
    for (bool reached = true; reached;) {
        char text[64];
        snprintf(text, sizeof text, "#include \"part.slang\"\nvoid main() {} // %u", failures);
        test_device_heap.fail_at = test_device_heap.allocations + ++failures;
        tuff_program program = tuff_create_program(
            test_device,
            &(tuff_program_desc){.shaders = {{.name = "frugal/a.slang", .source = text}}, .compiler = &compiler});
        reached = test_device_heap.allocations >= test_device_heap.fail_at;
        test_device_heap.fail_at = 0;
        assert_int_equal(tuff_get_last_error(test_device, NULL), program.id ? TUFF_OK : TUFF_ERROR_HOST_MEMORY);
        tuff_destroy_program(test_device, program);
    }
    assert_true(failures > 10);
    assert_true(test_count_warnings("frugal/a.slang: warning") > 0);
}

#define outside_test(function) cmocka_unit_test_setup_teardown(function, set_up, tear_down)

int main(void) {
    snprintf(usual_path, sizeof usual_path, "%s", getenv("PATH"));
    const struct CMUnitTest tests[] = {
        outside_test(includes_and_defines_reach_glslc_as_they_reach_the_built_in_compiler),
        outside_test(text_in_memory_compiles_outside_and_its_warnings_are_logged),
        outside_test(a_program_from_glslc_reloads_also_after_a_broken_edit),
        outside_test(a_warm_start_runs_no_compiler_until_a_file_an_argument_or_the_compiler_changes),
        outside_test(a_compiler_is_found_by_option_then_by_variable_then_in_the_sdk_then_on_the_path),
        outside_test(imports_are_copied_and_watched),
        outside_test(hlsl_goes_outside_when_the_built_in_compiler_cannot_take_it),
        outside_test(glsl_goes_outside_for_an_extension_that_the_built_in_compiler_lacks),
        outside_test(a_compiler_that_misbehaves_gives_an_error_that_names_it),
        outside_test(each_failed_allocation_is_an_error_and_leaks_nothing),
    };
    return run_gpu_tests(tests, NULL);
}
