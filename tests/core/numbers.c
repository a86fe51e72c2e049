/* Numbers that are not known until the graph is planned. */
#include "kit.h"

typedef tuff_number (*operation)(tuff_graph *graph, tuff_number a, tuff_number b);

/* Returns a buffer that a shader fills with the pushed numbers. */
static tuff_buffer echo(const tuff_number *numbers, uint32_t count) {
    tuff_buffer dst = declare_buffer(.size = (uint64_t)count * 4);
    tuff_pass *pass = begin_compute("echo", echo_glsl);
    tuff_bind_buffer(pass, "Dst", dst);
    for (uint32_t i = 0; i < count; i++) {
        tuff_push_number(pass, i * 4, numbers[i]);
    }
    dispatch_and_end(pass);
    return dst;
}

GPU_TEST(arithmetic_waits_for_a_size_that_is_given_last) {
    const operation operations[] = {tuff_add,       tuff_subtract, tuff_multiply, tuff_divide,
                                    tuff_divide_up, tuff_round_up, tuff_min,      tuff_max};
    tuff_buffer late = declare_buffer(0);
    tuff_number numbers[COUNT(operations)];
    for (uint32_t i = 0; i < COUNT(operations); i++) {
        numbers[i] = operations[i](test_graph, tuff_size(test_graph, late), constant(7));
    }
    tuff_buffer results = echo(numbers, COUNT(numbers));
    assert_int_equal(tuff_infer_number(test_graph, numbers[0]), 0);
    tuff_set_buffer_size(test_graph, late, constant(100));
    assert_int_equal(tuff_infer_number(test_graph, numbers[0]), 107);
    expect_words(results, 107, 93, 700, 14, 15, 105, 7, 100);
}

GPU_TEST(every_dimension_of_an_image_or_its_part_is_a_number) {
    tuff_image array = declare_image(.format = R32, .width = 20, .height = 9, .mips = TUFF_ALL, .layers = 6);
    tuff_image volume = create_image(.format = R32, .width = 8, .height = 8, .depth = 6, .mips = 2);
    tuff_image part = tuff_layers(tuff_mips(array, 1, TUFF_ALL), 2, TUFF_ALL);
    tuff_number numbers[] = {tuff_width(test_graph, array),      tuff_mip_count(test_graph, array),
                             tuff_depth(test_graph, array),      tuff_width(test_graph, part),
                             tuff_height(test_graph, part),      tuff_mip_count(test_graph, part),
                             tuff_layer_count(test_graph, part), tuff_depth(test_graph, tuff_mip(volume, 1))};
    expect_words(echo(numbers, COUNT(numbers)), 20, 5, 1, 10, 4, 4, 4, 3);
}

GPU_TEST(zero_is_a_number_like_any_other) {
    tuff_number zero = tuff_subtract(test_graph, constant(5), constant(5));
    tuff_number numbers[] = {zero, tuff_add(test_graph, zero, constant(3)),
                             tuff_divide_up(test_graph, zero, constant(3))};
    expect_words(echo(numbers, COUNT(numbers)), 0, 3, 0);
}

GPU_TEST(number_serves_as_an_extent) {
    tuff_buffer words = upload_words("words", 1, 2, 3, 4, 5, 6);
    tuff_image image = declare_image(.format = R32, .height = 2);
    tuff_set_image_properties(test_graph, image, TUFF_PROPERTY_WIDTH,
                              tuff_divide(test_graph, tuff_size(test_graph, words), constant(8)));
    tuff_copy(test_graph, words.value, image.value);
    expect_texels(image, 1, 2, 3, 4, 5, 6);
    assert_int_equal(tuff_infer_image_info(test_graph, image).width, 3);
}

GPU_TEST(number_serves_as_a_dispatch_count) {
    tuff_buffer src = tuff_upload_buffer(test_graph, NULL, counting(), 4 * 129),
                sum = declare_buffer(.similar_to = src);
    tuff_number words = tuff_divide(test_graph, tuff_size(test_graph, sum), constant(4));
    tuff_pass *pass = begin_compute("add", add_glsl);
    tuff_bind_buffer(pass, "Src", src);
    tuff_bind_buffer(pass, "Dst", sum);
    tuff_push(pass, WORDS(1));
    tuff_dispatch_numbers(pass, words, (tuff_number){0}, (tuff_number){0});
    tuff_end_pass(pass);
    assert_memory_equal(read_buffer_bytes(sum, 4 * 129), counting() + 1, 4 * 129);
}

GPU_TEST(pushed_number_stays_until_bytes_are_pushed_over_it) {
    tuff_buffer results[3];
    tuff_number late = tuff_size(test_graph, declare_buffer(.similar_to = declare_buffer(.size = 44)));
    tuff_pass *pass = begin_compute("echo", echo_glsl);
    tuff_push(pass, WORDS(1, 2, 3));
    tuff_push_number(pass, 4, late);
    for (uint32_t i = 0; i < 3; i++) {
        tuff_bind_buffer(pass, "Dst", results[i] = declare_buffer(.size = 12));
        tuff_dispatch(pass, 1, 1, 1);
        tuff_push_at(pass, i * 4, WORDS(9));
    }
    tuff_end_pass(pass);
    expect_words(results[2], 9, 9, 3);
    expect_words(results[1], 9, 44, 3);
    expect_words(results[0], 1, 44, 3);
}

GPU_TEST(numbers_are_patched_into_bound_bytes) {
    tuff_buffer late = declare_buffer(0), first = declare_buffer(.size = 12), second = declare_buffer(.size = 12);
    tuff_number size = tuff_size(test_graph, late), five = constant(5);
    tuff_pass *pass = begin_compute("patched", add_glsl);
    tuff_bind_bytes(pass, "Src", WORDS(1, 2, 3));
    tuff_patch_number(pass, 8, size);
    tuff_patch_number(pass, 0, five);
    tuff_bind_buffer(pass, "Dst", first);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_bind_buffer(pass, "Dst", second);
    dispatch_and_end(pass);
    tuff_set_buffer_size(test_graph, late, constant(64));
    expect_words(second, 5, 2, 64);
    expect_words(first, 5, 2, 64);
}

GPU_TEST(patch_needs_unused_bytes_that_hold_it) {
    tuff_pass *pass = begin_compute("no bytes", add_glsl);
    tuff_patch_number(pass, 0, constant(1));
    tuff_end_pass(pass);
    expect_run_error(TUFF_ERROR_STATE, "\"no bytes\"");
    pass = begin_compute("past the end", add_glsl);
    tuff_bind_bytes(pass, "Src", WORDS(1));
    tuff_patch_number(pass, 4, constant(1));
    tuff_end_pass(pass);
    expect_run_error(TUFF_ERROR_RANGE, "\"past the end\"");
    pass = begin_compute("too late", add_glsl);
    tuff_bind_bytes(pass, "Src", WORDS(1));
    tuff_bind_buffer(pass, "Dst", create_words("dst", 0));
    tuff_dispatch(pass, 1, 1, 1);
    tuff_patch_number(pass, 0, constant(1));
    tuff_end_pass(pass);
    expect_run_error(TUFF_ERROR_STATE, "\"too late\"");
}

GPU_TEST(overflow_and_division_by_zero_are_errors) {
    const struct {
        operation apply;
        uint64_t a, b;
        const char *text;
    } cases[] = {
        {tuff_add, UINT64_MAX, 1, "overflow"},
        {tuff_multiply, 1ull << 32, 1ull << 32, "overflow"},
        {tuff_round_up, UINT64_MAX, 2, "overflow"},
        {tuff_subtract, 1, 2, "zero"},
        {tuff_divide, 1, 0, "zero"},
        {tuff_divide_up, 1, 0, "zero"},
        {tuff_round_up, 1, 0, "zero"},
        {tuff_add, UINT32_MAX, 1, "32 bits"},
    };
    for (uint32_t i = 0; i < COUNT(cases); i++) {
        tuff_number number = cases[i].apply(test_graph, constant(cases[i].a), constant(cases[i].b));
        tuff_submit(test_graph, echo(&number, 1).value);
        expect_run_error(TUFF_ERROR_INFERENCE, cases[i].text);
    }
}

GPU_TEST(size_that_comes_out_as_zero_or_too_large_is_an_error) {
    const uint64_t numbers[] = {0, 1ull << 62};
    for (uint32_t i = 0; i < COUNT(numbers); i++) {
        tuff_buffer buffer = declare_buffer(.name = "computed");
        tuff_set_buffer_size(test_graph, buffer, constant(numbers[i]));
        tuff_fill_buffer(test_graph, buffer, 0);
        tuff_result code = tuff_submit(test_graph, buffer.value);
        assert_true(code == TUFF_ERROR_INFERENCE || code == TUFF_ERROR_LIMIT);
        expect_run_error(code, "\"computed\"");

        tuff_image image = declare_image(.name = "computed", .format = R32);
        tuff_set_image_properties(test_graph, image, TUFF_PROPERTY_WIDTH, constant(numbers[i] ? numbers[i] + 1 : 0));
        clear_to(image, 0);
        code = tuff_submit(test_graph, image.value);
        assert_true(code == TUFF_ERROR_INFERENCE || code == TUFF_ERROR_LIMIT);
        expect_run_error(code, "\"computed\"");
    }
}
