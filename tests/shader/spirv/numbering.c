/* GLSL needs no `binding` and no `location`. */
#include "kit.h"

#define COVERS "gl_Position = vec4(gl_VertexIndex % 2 * 4 - 1, gl_VertexIndex / 2 * 4 - 1, 0, 1);"

static const tuff_shader_desc passes_on = SHADER(vert, "uniform Shared { uint base; }; uniform First { uint first; };"
                                                       "flat out uint a, b[2]; out mat3 unread; flat out uint c;"
                                                       "void main() { c = first; b[1] = base; a = 3; " COVERS " }");
static const tuff_shader_desc takes_in = SHADER(
    frag, "uniform Second { uint second; }; uniform Shared { uint base; } again;"
          "flat in uint c; flat in uint b[2]; flat in uint a; out uint digits;"
          "uint twice(in uint x, out uint y) { y = x; return 2 * x; }"
          "void main() { uint y; digits = a * 10000 + b[1] * 1000 + c * 100 + second * 10 + twice(again.base, y); }");

static void expect_digits(tuff_program program) {
    tuff_pass *pass = begin_pixel(program);
    tuff_bind_bytes(pass, "Shared", &(uint32_t){4}, 4);
    tuff_bind_bytes(pass, "First", &(uint32_t){5}, 4);
    tuff_bind_bytes(pass, "Second", &(uint32_t){6}, 4);
    tuff_draw(pass, 3, 1, 0, 0);
    assert_int_equal(end_pixel(pass), 34568);
    assert_int_equal(test_count_warnings(NULL), 0);
}

GPU_TEST(stages_agree_by_name_in_any_order) {
    expect_digits(accepted(STAGES(passes_on, takes_in)));
    expect_digits(accepted(STAGES(takes_in, passes_on)));
}

GPU_TEST(stages_that_were_compiled_apart_agree_too) {
    const tuff_compiled_shader *vertex = compiled(passes_on), *fragment = compiled(takes_in);
    assert_int_equal(resource_of(vertex->reflection, "c")->location, 6);
    assert_int_equal(resource_of(fragment->reflection, "c")->location, 0);
    expect_digits(accepted(STAGES({.code = vertex->code, .code_size = vertex->code_size},
                                  {.code = fragment->code, .code_size = fragment->code_size})));
    tuff_free_shader(vertex);
    tuff_free_shader(fragment);
}

static void expect_slot(const tuff_reflection *reflection, const char *name, uint32_t set, uint32_t binding) {
    assert_int_equal(resource_of(reflection, name)->set, set);
    assert_int_equal(resource_of(reflection, name)->binding, binding);
}

GPU_TEST(stated_numbers_stay_and_the_rest_follow_their_declarations) {
    tuff_program program = accepted(STAGES(
        SHADER(vert, "#define AT(n) layout(binding = n)\n"
                     "uniform A { vec4 a; }; AT(0) uniform B { vec4 b; }; uniform Far { vec4 far; };"
                     "layout(push_constant) uniform Push { float binding; };"
                     "in vec4 position; layout(location = 1) in vec2 stated; in mat2 pair; in float[2] last;"
                     "out vec4 loose; layout(location = 0) out vec4 first; out vec4 location;"
                     "void main() { loose = first = location = a + b + far + last[0] + pair[0].x + stated.x + binding;"
                     "    gl_Position = position; }"),
        SHADER(frag,
               "layout(set = 2, binding = 7) uniform Far { vec4 far; }; layout(binding = 1) uniform sampler2D s;"
               "layout(set = 1) uniform sampler2D t, unused; uniform sampler2D u;"
               "layout(location = 1) in vec4 location; in vec4 first; out vec4 zero; out vec4 one;"
               "void main() { one = texture(u, far.xy) + texture(t, first.xy); zero = texture(s, location.xy); }")));
    const tuff_reflection *reflection = tuff_reflect_program(test_device, program);
    expect_slot(reflection, "B", 0, 0);
    expect_slot(reflection, "s", 0, 1);
    expect_slot(reflection, "A", 0, 2);
    expect_slot(reflection, "u", 0, 3);
    expect_slot(reflection, "t", 1, 0);
    expect_slot(reflection, "unused", 1, 1);
    expect_slot(reflection, "Far", 2, 7);
    assert_int_equal(resource_of(reflection, "Far")->stages, VK_SHADER_STAGE_VERTEX_BIT | VK_SHADER_STAGE_FRAGMENT_BIT);
    const struct {
        const char *name;
        uint32_t location;
    } places[] = {{"position", 0}, {"stated", 1}, {"pair", 2}, {"last", 4}, {"first", 0},
                  {"location", 1}, {"loose", 2},  {"zero", 0}, {"one", 1}};
    for (size_t i = 0; i < sizeof places / sizeof *places; i++) {
        assert_int_equal(resource_of(reflection, places[i].name)->location, places[i].location);
    }
    tuff_free_reflection(reflection);
}

GPU_TEST(blocks_and_arrays_over_vertices_pass_through_a_geometry_shader) {
    require_features(TUFF_FEATURE_GEOMETRY_SHADERS);
    tuff_pass *pass = begin_pixel(accepted(STAGES(
        SHADER(
            vert,
            "flat out uint lone; out Data { flat uint x, y; } given; out Placed { layout(location = 0) flat uint z; };"
            "void main() { lone = 1; given.y = 2; z = 3; " COVERS " }"),
        SHADER(geom, "layout(triangles) in; layout(triangle_strip, max_vertices = 3) out;"
                     "in Data { flat uint x, y; } taken[]; in uint lone[]; in Placed { layout(location = 0) flat uint "
                     "z; } placed[];"
                     "out Data { flat uint x, y; };"
                     "void main() { for (int i = 0; i < 3; i++) { x = lone[i] * 10 + taken[i].y; y = placed[i].z;"
                     "    gl_Position = gl_in[i].gl_Position; EmitVertex(); } }"),
        SHADER(frag, "in Data { flat uint x, y; } data; out uint o; void main() { o = data.x * 10 + data.y; }"))));
    tuff_draw(pass, 3, 1, 0, 0);
    assert_int_equal(end_pixel(pass), 123);
}

GPU_TEST(a_lone_fragment_shader_and_an_include_need_no_numbers) {
    put_file("bindings.glsl", "readonly buffer Gain { uint gain; };\n");
    tuff_buffer gain = word_buffer(14);
    tuff_pass *pass = begin_pixel(accepted(STAGES(SHADER(
        frag, "#include \"bindings.glsl\"\nin vec2 uv; out uint o; void main() { o = uint(gain * uv.x + 0.25); }"))));
    tuff_bind_buffer(pass, "Gain", gain);
    tuff_draw_fullscreen(pass);
    assert_int_equal(end_pixel(pass), 7);
}

GPU_TEST(names_that_do_not_meet_are_refused) {
    const tuff_shader_desc vertex =
        SHADER(vert, "out vec2 uv; layout(location = 3) out vec2 other; void main() { gl_Position = vec4(1); }");
    expect_refusal(STAGES(vertex, SHADER(frag, "in vec2 st; void main() {}")), TUFF_ERROR_SHADER, "a.frag", "\"st\"",
                   "a.vert has no output of that name");
    expect_refusal(STAGES(vertex, SHADER(frag, "layout(location = 3) in vec2 uv; void main() {}")), TUFF_ERROR_SHADER,
                   "\"uv\"", "cannot take location 3");
    expect_refusal(STAGES(vertex, SHADER(frag, "flat in int uv; void main() {}")), TUFF_ERROR_SHADER, "another type");
    expect_refusal(STAGES(SHADER(frag, "out vec4 o;\nvoid main() { o = typo; }")), TUFF_ERROR_SHADER, "a.frag:3",
                   "typo");
}

static uint32_t draw_with_two_names(const char *fragment, const char *second_name, bool same_buffer) {
    tuff_buffer first = word_buffer(1), second = same_buffer ? first : word_buffer(2);
    tuff_pass *pass = begin_pixel(
        test_graphics_program("layout(binding = 0) uniform Camera { uint zoom; } camera; void main() { " COVERS
                              " gl_Position *= camera.zoom; }",
                              fragment));
    for (int i = 0; i < 3; i++) {
        tuff_bind_buffer(pass, "Camera", first);
        tuff_bind_buffer(pass, second_name, second);
        tuff_draw(pass, 3, 1, 0, 0);
    }
    return end_pixel(pass);
}

GPU_TEST(two_resources_that_share_a_slot_draw_one_warning) {
    const char *material = "layout(binding = 0) uniform Material { uint shade; }; layout(location = 0) out uint o; "
                           "void main() { o = shade; }";
    assert_int_equal(draw_with_two_names(material, "Material", true), 1);
    assert_int_equal(draw_with_two_names(material, "camera", false), 2);
    assert_int_equal(test_count_warnings(NULL), 0);
    assert_int_equal(draw_with_two_names(material, "Material", false), 2);
    assert_int_equal(test_count_warnings("\"Camera\" and \"Material\" share set 0, binding 0"), 1);
}
