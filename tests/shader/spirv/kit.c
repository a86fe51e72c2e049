#include "kit.h"

#include <spirv-tools/libspirv.h>

static tuff_image pixel;

tuff_shader_desc assemble(const char *text) {
    static uint32_t codes[4][4096];
    static unsigned next;
    spv_context context = spvContextCreate(SPV_ENV_VULKAN_1_2);
    spv_binary binary = NULL;
    spv_diagnostic diagnostic = NULL;
    if (spvTextToBinary(context, text, strlen(text), &binary, &diagnostic) != SPV_SUCCESS) {
        fail_msg("%s", diagnostic->error);
    }
    size_t size = binary->wordCount * sizeof(uint32_t);
    assert_true(size <= sizeof codes[0]);
    void *code = memcpy(codes[next++ % 4], binary->code, size);
    spvBinaryDestroy(binary);
    spvContextDestroy(context);
    return (tuff_shader_desc){.name = "assembled", .code = code, .code_size = size};
}

tuff_program accepted(const tuff_program_desc *desc) {
    tuff_program program = tuff_create_program(test_device, desc);
    expect_ok(program.id ? TUFF_OK : TUFF_ERROR_SHADER);
    return program;
}

const tuff_compiled_shader *compiled(tuff_shader_desc shader) {
    tuff_error error;
    const tuff_compiled_shader *result = tuff_compile_shader(NULL, STAGES(shader), &error);
    if (!result) {
        fail_msg("%s", error.message);
    }
    return result;
}

const tuff_shader_resource *resource_of(const tuff_reflection *reflection, const char *name) {
    const tuff_shader_resource *resource = tuff_find_resource(reflection, name);
    if (!resource) {
        fail_msg("there is no resource \"%s\"", name);
    }
    return resource;
}

tuff_pass *begin_compute(const char *name, tuff_program program) {
    tuff_pass *pass = tuff_begin_pass(test_graph, &(tuff_pass_desc){.name = name});
    tuff_bind_program(pass, program);
    return pass;
}

void end_compute(tuff_pass *pass) {
    tuff_dispatch(pass, 1, 1, 1);
    tuff_end_pass(pass);
}

tuff_pass *begin_pixel(tuff_program program) {
    pixel = tuff_declare_image(test_graph, &(tuff_image_desc){.format = VK_FORMAT_R32_UINT, .width = 1, .height = 1});
    tuff_pass *pass = tuff_begin_render_pass(
        test_graph, &(tuff_render_pass_desc){.name = "pixel", .color = {{pixel, .clear = true}}});
    tuff_bind_program(pass, program);
    return pass;
}

uint32_t end_pixel(tuff_pass *pass) {
    tuff_end_pass(pass);
    return *(const uint32_t *)read_image_bytes(pixel, sizeof(uint32_t));
}

tuff_buffer word_buffer(uint32_t word) {
    return tuff_upload_buffer(test_graph, "word", &word, sizeof word);
}

int main(void) {
    return run_gpu_suite(NULL);
}
