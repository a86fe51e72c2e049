/* Small shaders whose result is one number. */
#ifndef TUFF_TESTS_SHADER_COMMON_H
#define TUFF_TESTS_SHADER_COMMON_H

#include "support/files.h"
#include "support/harness.h"

#define VERSION "#version 460\n"
#define RESULT "layout(binding = 0) buffer Result { uint result; };\n"
#define STORES(expression) RESULT "void main() { result = " #expression "; }\n"

#define COMPUTE_DESC(text, ...) (&(tuff_program_desc){.shaders = {{.name = "test.comp", .source = text}}, __VA_ARGS__})

/* Dispatches one workgroup, and returns the first word of binding 0. */
static inline uint32_t result_on(tuff_device *device, tuff_program program) {
    if (!program.id) {
        tuff_error error;
        tuff_get_last_error(device, &error);
        fail_msg("%s", error.message);
    }
    tuff_graph *graph = tuff_create_graph(device, NULL);
    tuff_buffer buffer = tuff_upload_buffer(graph, "result", &(uint32_t){0}, sizeof(uint32_t));
    tuff_pass *pass = tuff_begin_pass(graph, NULL);
    tuff_bind_program(pass, program);
    tuff_bind_buffer_at(pass, (tuff_slot){0}, buffer);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_end_pass(pass);
    const uint32_t *words = tuff_get(graph, buffer).data;
    assert_non_null(words);
    uint32_t result = words[0];
    tuff_destroy_graph(graph);
    return result;
}

static inline uint32_t result_of(tuff_program program) {
    return result_on(test_device, program);
}

static inline uint32_t result_of_file(const char *path) {
    return result_of(tuff_load_program(test_device, path, NULL));
}

#define expect_refusal(desc, ...)                                       \
    do {                                                                \
        assert_int_equal(tuff_create_program(test_device, desc).id, 0); \
        expect_error(__VA_ARGS__);                                      \
    } while (0)

#define expect_file_refusal(path, ...)                                      \
    do {                                                                    \
        assert_int_equal(tuff_load_program(test_device, path, NULL).id, 0); \
        expect_error(__VA_ARGS__);                                          \
    } while (0)

#endif
