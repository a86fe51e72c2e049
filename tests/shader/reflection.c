/* The reflection API. tests/cli compares it with spirv-cross on more shaders. */
#include "common.h"

static const char vertex_text[] = VERSION
    "struct Light { vec3 color; float range; };\n"
    "layout(set = 1, binding = 2) uniform Camera { mat4 view; layout(row_major) mat2x3 skew; Light lights[3]; float "
    "w[2][4]; } camera;\n"
    "layout(push_constant) uniform Near { layout(offset = 16) vec3 shift; };\n"
    "layout(location = 2) in uvec2 cell;\nlayout(location = 0) in vec3 position;\nlayout(location = 1) out vec2 uv;\n"
    "void main() { uv = vec2(cell); gl_Position = camera.view * vec4(position + shift, gl_VertexIndex); }\n";

static const char fragment_text[] =
    VERSION "struct Light { vec3 color; float range; };\n"
            "layout(constant_id = 7) const int MAPS = 2;\nlayout(constant_id = 8) const float GAIN = 0.5;\n"
            "layout(set = 1, binding = 2) uniform Camera { mat4 view; layout(row_major) mat2x3 skew; Light lights[3]; "
            "float w[2][4]; } camera;\n"
            "layout(binding = 0) uniform usampler2DArray maps[MAPS * 2 + 1];\n"
            "layout(binding = 1) buffer Marked { readonly uint a; readonly uint rest[]; };\n"
            "layout(binding = 2) buffer Mixed { readonly uint b; writeonly uint c; };\n"
            "layout(binding = 3) writeonly buffer Counted { uint count; };\n"
            "layout(binding = 4, rg16f) uniform writeonly image3D volume;\n"
            "layout(binding = 5, input_attachment_index = 3) uniform subpassInputMS samples;\n"
            "layout(push_constant) uniform Far { float fade; };\n"
            "layout(location = 1) in vec2 uv;\nlayout(location = 2) out vec4 color;\n"
            "void main() { c = a + b + atomicAdd(count, 1); color = GAIN * fade * vec4(texture(maps[1], uv.xyy)) + "
            "subpassLoad(samples, 1); }\n";

static const tuff_reflection *reflect_pair(void) {
    tuff_program program =
        tuff_create_program(test_device, &(tuff_program_desc){.shaders = {{.name = "a.frag", .source = fragment_text},
                                                                          {.name = "a.vert", .source = vertex_text}},
                                                              .constants = &(tuff_specialization){"MAPS", .value = 3},
                                                              .constant_count = 1});
    expect_ok(tuff_get_last_error(test_device, NULL));
    const tuff_reflection *reflection = tuff_reflect_program(test_device, program);
    assert_non_null(reflection);
    tuff_destroy_program(test_device, program);
    return reflection;
}

static const tuff_shader_resource *find(const tuff_reflection *reflection, const char *name, tuff_resource_kind kind) {
    const tuff_shader_resource *resource = tuff_find_resource(reflection, name);
    assert_non_null(resource);
    assert_int_equal(resource->kind, kind);
    return resource;
}

static uint32_t offset_of(const tuff_member *type, const char *path) {
    uint32_t offset;
    assert_non_null(tuff_find_member(type, path, &offset));
    return offset;
}

TEST(a_block_is_a_tree_with_std140_offsets) {
    const tuff_reflection *reflection = reflect_pair();
    const tuff_shader_resource *camera = find(reflection, "Camera", TUFF_RESOURCE_UNIFORM_BUFFER);
    assert_ptr_equal(camera, tuff_find_resource(reflection, "camera"));
    assert_int_equal(camera->set * 10 + camera->binding, 12);
    assert_int_equal(camera->stages, VK_SHADER_STAGE_VERTEX_BIT | VK_SHADER_STAGE_FRAGMENT_BIT);
    assert_int_equal(camera->used_stages, VK_SHADER_STAGE_VERTEX_BIT);
    assert_int_equal(camera->type.size, 64 + 48 + 48 + 128);
    const tuff_member *skew = tuff_find_member(&camera->type, "skew", NULL);
    assert_true(skew && skew->row_major && skew->columns == 2 && skew->rows == 3 && skew->matrix_stride == 16);
    assert_string_equal(camera->type.members[2].type_name, "Light");
    assert_int_equal(offset_of(&camera->type, "lights[2].range"), 112 + 32 + 12);
    assert_int_equal(offset_of(&camera->type, "w[1][3]"), 160 + 64 + 48);
    const char *wrong[] = {"",        "light",      "lights[3]",  "lights[", "lights[-1]",
                           "view[0]", "lights[0].", "w[0][0][0]", "w[0]x"};
    for (size_t i = 0; i < sizeof wrong / sizeof *wrong; i++) {
        assert_null(tuff_find_member(&camera->type, wrong[i], NULL));
    }
    tuff_free_reflection(reflection);
}

TEST(access_follows_qualifiers_on_members_and_atomics) {
    const tuff_reflection *reflection = reflect_pair();
    const tuff_shader_resource *marked = find(reflection, "Marked", TUFF_RESOURCE_STORAGE_BUFFER);
    const tuff_shader_resource *mixed = find(reflection, "Mixed", TUFF_RESOURCE_STORAGE_BUFFER);
    const tuff_shader_resource *counted = find(reflection, "Counted", TUFF_RESOURCE_STORAGE_BUFFER);
    const tuff_shader_resource *volume = find(reflection, "volume", TUFF_RESOURCE_STORAGE_IMAGE);
    assert_true(marked->readable && !marked->writable && marked->type.size == 4);
    assert_true(mixed->readable && mixed->writable);
    assert_true(counted->readable && counted->writable);
    assert_true(!volume->readable && volume->writable && !volume->used_stages);
    assert_true(volume->format == VK_FORMAT_R16G16_SFLOAT && volume->view_type == VK_IMAGE_VIEW_TYPE_3D);
    tuff_free_reflection(reflection);
}

TEST(constants_size_arrays_and_show_their_values) {
    const tuff_reflection *reflection = reflect_pair();
    const tuff_shader_resource *maps = find(reflection, "maps", TUFF_RESOURCE_COMBINED_IMAGE_SAMPLER);
    assert_true(maps->count == 7 && maps->type.base == TUFF_TYPE_UINT &&
                maps->view_type == VK_IMAGE_VIEW_TYPE_2D_ARRAY);
    assert_true(find(reflection, "MAPS", TUFF_RESOURCE_SPECIALIZATION_CONSTANT)->value == 3);
    const tuff_shader_resource *gain = find(reflection, "GAIN", TUFF_RESOURCE_SPECIALIZATION_CONSTANT);
    assert_true(gain->value == 0.5 && gain->constant_id == 8 && gain->type.base == TUFF_TYPE_FLOAT);
    tuff_free_reflection(reflection);
}

TEST(push_ranges_are_exact_and_interfaces_leave_out_built_ins) {
    const tuff_reflection *reflection = reflect_pair();
    VkPushConstantRange range = find(reflection, "Near", TUFF_RESOURCE_PUSH_CONSTANTS)->range;
    assert_true(range.offset == 16 && range.size == 12 && range.stageFlags == VK_SHADER_STAGE_VERTEX_BIT);
    assert_int_equal(find(reflection, "Far", TUFF_RESOURCE_PUSH_CONSTANTS)->range.size, 4);
    assert_int_equal(reflection->push_size, 28);
    const tuff_shader_resource *samples = find(reflection, "samples", TUFF_RESOURCE_INPUT_ATTACHMENT);
    assert_true(samples->multisampled && samples->input_index == 3);
    const char *names[] = {"position", "cell", "uv", "uv", "color"};
    const tuff_shader_resource *interface = find(reflection, "position", TUFF_RESOURCE_INPUT);
    assert_int_equal(reflection->resources + reflection->resource_count - interface, 5);
    for (uint32_t i = 0; i < 5; i++) {
        assert_string_equal(interface[i].name, names[i]);
    }
    assert_true(interface[4].location == 2 && interface[4].kind == TUFF_RESOURCE_OUTPUT);
    tuff_free_reflection(reflection);
}

TEST(a_file_is_reflected_with_no_device) {
    put_file("alone.comp", VERSION "layout(local_size_x = 8, local_size_y = 4) in;\n" STORES(1));
    tuff_error error;
    const tuff_reflection *reflection = tuff_reflect_file("alone.comp", &error);
    assert_non_null(reflection);
    assert_memory_equal(reflection->workgroup, ((uint32_t[]){8, 4, 1}), sizeof reflection->workgroup);
    assert_int_equal(find(reflection, "Result", TUFF_RESOURCE_STORAGE_BUFFER)->type.size, 4);
    assert_null(tuff_find_resource(reflection, "result"));
    tuff_free_reflection(reflection);
    assert_null(tuff_reflect_file("absent.comp", &error));
    assert_int_equal(error.code, TUFF_ERROR_FILE);
    assert_null(tuff_reflect_file(NULL, NULL));
    assert_null(tuff_compile_shader(NULL, NULL, NULL));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        gpu_test(a_block_is_a_tree_with_std140_offsets),
        gpu_test(access_follows_qualifiers_on_members_and_atomics),
        gpu_test(constants_size_arrays_and_show_their_values),
        gpu_test(push_ranges_are_exact_and_interfaces_leave_out_built_ins),
        gpu_test(a_file_is_reflected_with_no_device),
    };
    return run_gpu_tests(tests, NULL);
}
