/* Specialization constants: their values, and the sizes that Tuff works out from them. */
#include "kit.h"

#define CONSTANTS(...)                                 \
    .constants = (tuff_specialization[]){__VA_ARGS__}, \
    .constant_count = sizeof((tuff_specialization[]){__VA_ARGS__}) / sizeof(tuff_specialization)
#define COMPUTE(glsl) .shaders = {{.name = "constants.comp", .source = glsl}}

static const char operands_glsl[] = "#version 460\n"
                                    "#extension GL_EXT_shader_explicit_arithmetic_types : require\n"
                                    "layout(constant_id = 0) const int A = 1;\n"
                                    "layout(constant_id = 1) const int B = 1;\n"
                                    "layout(constant_id = 2) const uint U = 1;\n"
                                    "layout(constant_id = 3) const uint V = 1;\n"
                                    "layout(constant_id = 4) const bool T = false;\n"
                                    "layout(constant_id = 5) const bool F = true;\n"
                                    "layout(constant_id = 6) const int16_t SHORT = 1s;\n"
                                    "layout(constant_id = 7) const uint16_t USHORT = 1us;\n"
                                    "layout(local_size_x_id = 8, local_size_y = 3) in;\n"
                                    "void main() {}\n";

/* Compiles a block with one array of 100 more elements than the expression says. It needs no feature of the device. */
static const tuff_compiled_shader *compile_array(const char *expression, tuff_error *error) {
    char glsl[1024];
    snprintf(glsl, sizeof glsl, "%slayout(binding = 0) buffer Block { int items[100 + int(%s)]; };\n", operands_glsl,
             expression);
    const tuff_program_desc desc = {
        COMPUTE(glsl), CONSTANTS({"A", .value = -7}, {"B", .value = 2}, {"U", .value = 4000000001.0}, {"V", .value = 6},
                                 {"T", .value = 1}, {"F", .value = 0}, {"SHORT", .value = -3},
                                 {"USHORT", .value = 65535}, {.id = 8, .value = 5})};
    return tuff_compile_shader(NULL, &desc, error);
}

GPU_TEST(array_length_follows_each_operator_on_specialized_constants) {
    static const struct {
        const char *expression;
        int value;
    } cases[] = {
        {"-A * 10 + ~A - B", 74},
        {"A / B * 10 + A % B", -29}, // GLSL's % becomes SPIR-V's, whose sign is the divisor's.
        {"U / 1000000000u * 10 + U % V", 45},
        {"(B << 3) + (A >> 1) + int(U >> 30)", 15},
        {"(V | 3u) * 100 + (V & 3u) * 10 + (V ^ 3u)", 725},
        {"int(SHORT) + int(uint(USHORT))", 65532},
        {"int(A < B) + 2 * int(A <= A) + 4 * int(A > B) + 8 * int(A >= B) + 16 * int(A < A) + 32 * int(B >= B)", 35},
        {"int(U < V) + 2 * int(U <= U) + 4 * int(U > V) + 8 * int(V >= U) + 16 * int(U > U) + 32 * int(V >= V)", 38},
        {"int(A == B) + 2 * int(A != B) + 4 * int(T == F) + 8 * int(T != F)", 10},
        {"int(T && F) + 2 * int(T || F) + 4 * int(!T) + 8 * int(T ^^ true)", 2},
        {"(T ? A : B) * 10 + (F ? A : B)", -68},
        {"gl_WorkGroupSize.x * 10 + gl_WorkGroupSize.y", 53},
    };
    for (uint32_t i = 0; i < COUNT(cases); i++) {
        tuff_error error;
        const tuff_compiled_shader *shader = compile_array(cases[i].expression, &error);
        int length = shader ? (int)tuff_find_resource(shader->reflection, "Block")->type.members[0].dimensions[0] : 0;
        tuff_free_shader(shader);
        if (length != 100 + cases[i].value) {
            fail_msg("%s gives %d: %s", cases[i].expression, length - 100, length ? "" : error.message);
        }
    }
}

GPU_TEST(array_length_that_divides_by_zero_or_is_not_positive_is_refused) {
    static const char *const expressions[] = {"A / (B - 2)", "B * -50", "A * 100"};
    for (uint32_t i = 0; i < COUNT(expressions); i++) {
        tuff_error error;
        assert_null(compile_array(expressions[i], &error));
        assert_int_equal(error.code, TUFF_ERROR_SHADER);
        expect_text(error.message, "\"items\"", "no valid length");
    }
}

GPU_TEST(half_constant_keeps_what_a_half_can_hold) {
    const char *glsl = "#version 460\n"
                       "#extension GL_EXT_shader_explicit_arithmetic_types : require\n"
                       "layout(constant_id = 0) const float16_t H = 1.0hf;\n"
                       "layout(binding = 0) buffer Dst { float dst; };\n"
                       "void main() { dst = float(H); }\n";
    static const double values[] = {-1.5, 65504, 0x1p-14, 0x3p-24, 0};
    for (uint32_t i = 0; i < COUNT(values); i++) {
        const tuff_compiled_shader *shader = tuff_compile_shader(
            test_device, &(tuff_program_desc){COMPUTE(glsl), CONSTANTS({"H", .value = values[i]})}, NULL);
        assert_non_null(shader);
        double kept = tuff_find_resource(shader->reflection, "H")->value;
        tuff_free_shader(shader);
        assert_true(kept == values[i]);
    }
    tuff_error error;
    assert_null(
        tuff_compile_shader(test_device, &(tuff_program_desc){COMPUTE(glsl), CONSTANTS({"H", .value = 1e5})}, &error));
    expect_text(error.message, "constant \"H\" cannot hold 100000");
    assert_null(tuff_compile_shader(test_device,
                                    &(tuff_program_desc){COMPUTE(glsl), CONSTANTS({.id = 0, .value = 1e5})}, &error));
    expect_text(error.message, "constant 0 cannot hold 100000");
}

GPU_TEST(constant_id_that_no_shader_has_is_named) {
    const tuff_program_desc desc = {COMPUTE("#version 460\nvoid main() {}"), CONSTANTS({.id = 17})};
    assert_int_equal(tuff_create_program(test_device, &desc).id, 0);
    expect_error(TUFF_ERROR_BINDING, "the id 17");
}
