/* A compiler of the user's own. */
#include "shader/common.h"

/* A language in which a shader is the name of a file that holds its result. */
typedef struct toy_compiler {
    unsigned calls;
    tuff_result failure;
} toy_compiler;

static tuff_result compile_toy(void *user, tuff_loading *loading, const tuff_compile_request *request,
                               const void **code, size_t *code_size, tuff_error *error) {
    toy_compiler *toy = user;
    if (!strstr(request->name, ".toy")) {
        return TUFF_NOT_READY;
    }
    toy->calls++;
    if (toy->failure) {
        return toy->failure;
    }
    const char *number = tuff_load_text(loading, request->text);
    if (!number) {
        return error->code;
    }
    char glsl[256];
    snprintf(glsl, sizeof glsl, VERSION RESULT "void main() { result = %s; }", number);
    const tuff_compiled_shader *shader = tuff_compile_shader(
        NULL, COMPUTE_DESC(glsl, .defines = request->defines, .define_count = request->define_count), error);
    void *copy = shader ? tuff_allocate_scratch(loading, shader->code_size) : NULL;
    if (copy) {
        *code = memcpy(copy, shader->code, shader->code_size);
        *code_size = shader->code_size;
    }
    tuff_free_shader(shader);
    return copy ? TUFF_OK : error->code;
}

TEST(a_hook_compiles_reloads_and_is_cached_by_its_version) {
    static toy_compiler toy;
    char version[] = "toy 1";
    tuff_compiler_desc compiler = {.hook = {compile_toy, &toy, version}};
    tuff_program_desc desc = {.shaders = {{.path = "a.toy", .entry = "start"}},
                              .defines = (const char *[]){"N=100"},
                              .define_count = 1,
                              .compiler = &compiler};
    put_file("a.toy", "number.txt");
    put_file("number.txt", "N + 1");
    tuff_program program = tuff_create_program(test_device, &desc);
    assert_int_equal(result_of(program), 101);
    tuff_program cached = tuff_create_program(test_device, &desc);
    assert_int_equal(result_of(cached), 101);
    assert_int_equal(toy.calls, 1);

    version[4] = '2';
    tuff_destroy_program(test_device, tuff_create_program(test_device, &desc));
    assert_int_equal(toy.calls, 2);
    compiler.hook.version = NULL;
    tuff_destroy_program(test_device, tuff_create_program(test_device, &desc));
    tuff_destroy_program(test_device, tuff_create_program(test_device, &desc));
    assert_int_equal(toy.calls, 4);

    // The programs have their own copies of the options.
    compiler = (tuff_compiler_desc){0};
    put_file("number.txt", "N + 2");
    assert_int_equal(tuff_reload_programs(test_device), 2);
    assert_int_equal(result_of(program), 102);
    assert_int_equal(result_of(cached), 102);
    tuff_destroy_program(test_device, program);
    tuff_destroy_program(test_device, cached);
}

TEST(a_hook_may_leave_a_text_to_tuff_or_fail) {
    toy_compiler toy = {0};
    const tuff_compiler_desc compiler = {.hook = {compile_toy, &toy}};
    assert_int_equal(
        result_of(tuff_create_program(test_device, COMPUTE_DESC(VERSION STORES(6), .compiler = &compiler))), 6);
    const tuff_program_desc desc = {.shaders = {{.name = "b.toy", .source = "missing.txt"}}, .compiler = &compiler};
    expect_refusal(&desc, TUFF_ERROR_FILE, "missing.txt");
    toy.failure = TUFF_ERROR_CALLBACK;
    expect_refusal(&desc, TUFF_ERROR_CALLBACK, "b.toy", "compile hook failed");
}

static tuff_result give_nonsense(void *user, tuff_loading *loading, const tuff_compile_request *request,
                                 const void **code, size_t *code_size, tuff_error *error) {
    (void)request;
    if (user) {
        return tuff_load_shaders(loading, COMPUTE_DESC(VERSION STORES(1))) ? TUFF_OK : error->code;
    }
    *code = "nonsense";
    *code_size = 8;
    return TUFF_OK;
}

TEST(a_hooks_mistakes_are_errors) {
    tuff_compiler_desc compiler = {.hook = {give_nonsense}};
    expect_refusal(COMPUTE_DESC("x", .compiler = &compiler), TUFF_ERROR_SHADER, "compile hook", "not SPIR-V");
    compiler.hook.user = &compiler;
    expect_refusal(COMPUTE_DESC("x", .compiler = &compiler), TUFF_ERROR_STATE, "cannot build a program");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        gpu_test(a_hook_compiles_reloads_and_is_cached_by_its_version),
        gpu_test(a_hook_may_leave_a_text_to_tuff_or_fail),
        gpu_test(a_hooks_mistakes_are_errors),
    };
    return run_gpu_tests(tests, NULL);
}
