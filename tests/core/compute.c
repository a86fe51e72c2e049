/* Compute passes: order, push constants and every way to dispatch. */
#include "kit.h"

/* Leaves the number of workgroups in each dimension, and the sums of the ids of all that ran. */
static const char groups_glsl[] = "layout(local_size_x = 4, local_size_y = 2) in;\n"
                                  "layout(binding = 0) buffer Dst { uint counts[3]; uint ids[3]; };\n"
                                  "void main() {\n"
                                  "    if (gl_LocalInvocationIndex != 0) return;\n"
                                  "    for (int i = 0; i < 3; i++) {\n"
                                  "        atomicMax(counts[i], gl_NumWorkGroups[i]);\n"
                                  "        atomicAdd(ids[i], gl_WorkGroupID[i]);\n"
                                  "    }\n"
                                  "}\n";

static tuff_pass *begin_counting_groups(tuff_buffer *counts) {
    *counts = upload_words("counts", 0, 0, 0, 0, 0, 0);
    tuff_pass *pass = begin_compute("count groups", groups_glsl);
    tuff_bind_buffer(pass, "Dst", *counts);
    return pass;
}

GPU_TEST(chain_of_passes_gives_the_result_of_call_order) {
    expect_words(add(add(upload_words("start", 1, 2, 3), 10), 100), 111, 112, 113);
}

GPU_TEST(dispatches_of_one_pass_take_effect_one_at_a_time) {
    tuff_buffer digits = upload_words("digits", 0, 9);
    tuff_pass *pass = begin_compute("digits", digit_glsl);
    tuff_bind_buffer(pass, "Data", digits);
    for (uint32_t digit = 1; digit <= 4; digit++) {
        tuff_push(pass, &digit, sizeof digit);
        tuff_dispatch(pass, 1, 1, 1);
    }
    tuff_end_pass(pass);
    expect_words(digits, 1234, 91234);
}

GPU_TEST(transfers_and_dispatches_mix_in_one_pass) {
    tuff_buffer digits = declare_buffer(.size = 8), before = declare_buffer(.size = 8);
    tuff_pass *pass = begin_compute("mixed", digit_glsl);
    tuff_bind_buffer(pass, "Data", digits);
    tuff_push(pass, WORDS(2));
    tuff_record_fill_buffer(pass, digits, 1);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_record_copy(pass, &(tuff_copy_desc){.src = digits.value, .dst = before.value});
    tuff_record_update_buffer(pass, digits, WORDS(7));
    dispatch_and_end(pass);
    expect_words(digits, 72, 122);
    expect_words(before, 12, 12);
}

GPU_TEST(passes_take_effect_in_the_order_in_which_they_were_begun) {
    tuff_buffer digits = upload_words("digits", 0);
    tuff_pass *passes[3];
    for (uint32_t i = 0; i < 3; i++) {
        passes[i] = begin_compute("digit", digit_glsl);
    }
    for (uint32_t i = 3; i-- > 0;) {
        tuff_bind_buffer(passes[i], "Data", digits);
        tuff_push(passes[i], WORDS(i + 1));
        dispatch_and_end(passes[i]);
    }
    expect_words(digits, 123);
}

GPU_TEST(pushes_add_up_and_unset_bytes_are_zero) {
    tuff_buffer first = declare_buffer(.size = 32), second = declare_buffer(.size = 32);
    tuff_pass *pass = begin_compute("first", echo_glsl);
    tuff_bind_buffer(pass, "Dst", first);
    tuff_push(pass, WORDS(1, 2, 3));
    tuff_push_at(pass, 24, WORDS(7));
    tuff_push_at(pass, 4, WORDS(9));
    dispatch_and_end(pass);
    pass = begin_compute("second", echo_glsl);
    tuff_bind_buffer(pass, "Dst", second);
    dispatch_and_end(pass);
    expect_ok(tuff_submit_values(test_graph, (tuff_value[]){first.value, second.value}, 2));
    expect_words(first, 1, 9, 3, 0, 0, 0, 7, 0);
    expect_words(second, 0, 0, 0, 0, 0, 0, 0, 0);
}

GPU_TEST(push_block_may_start_at_an_offset) {
    tuff_buffer dst = declare_buffer(.size = 8);
    tuff_pass *pass = begin_compute("offset", "layout(binding = 0) buffer Dst { uint dst[2]; };\n"
                                              "layout(push_constant) uniform P { layout(offset = 16) uvec3 v; };\n"
                                              "void main() { dst[0] = v.x; dst[1] = v.z; }\n");
    tuff_bind_buffer(pass, "Dst", dst);
    tuff_push_at(pass, 16, WORDS(4, 5, 6));
    dispatch_and_end(pass);
    expect_words(dst, 4, 6);
}

GPU_TEST(inputs_are_copied_at_the_call) {
    uint32_t words[] = {1, 2};
    char name[] = "Src";
    tuff_buffer uploaded = tuff_upload_buffer(test_graph, name, words, sizeof words);
    tuff_buffer created = create_buffer_with(name, words, sizeof words), dst = declare_buffer(.size = 8);
    tuff_pass *pass = begin_compute(name, add_glsl);
    tuff_bind_bytes(pass, name, words, sizeof words);
    tuff_bind_buffer(pass, "Dst", dst);
    tuff_push(pass, words, 4);
    memset(words, 0xFF, sizeof words);
    name[0] = 'X';
    dispatch_and_end(pass);
    expect_words(dst, 2, 3);
    expect_words(uploaded, 1, 2);
    expect_words(created, 1, 2);
}

GPU_TEST(dispatch_runs_the_given_workgroups) {
    tuff_buffer counts;
    tuff_pass *pass = begin_counting_groups(&counts);
    tuff_dispatch(pass, 3, 2, 1);
    tuff_dispatch(pass, 0, 9, 9);
    tuff_end_pass(pass);
    const uint32_t *words = read_buffer_bytes(counts, 24);
    assert_memory_equal(words, ((uint32_t[]){3, 2, 1, 6, 3, 0}), 24);
}

GPU_TEST(dispatch_threads_rounds_up_to_workgroups) {
    tuff_buffer counts;
    tuff_pass *pass = begin_counting_groups(&counts);
    tuff_dispatch_threads(pass, 9, 4, 2);
    tuff_end_pass(pass);
    expect_words(counts, 3, 2, 2, 12, 6, 6);
}

GPU_TEST(dispatch_over_covers_a_mip_and_its_layers_or_depth) {
    tuff_image layered = declare_image(.format = R32, .width = 10, .height = 5, .mips = 2, .layers = 3);
    tuff_image volume = declare_image(.format = R32, .width = 4, .height = 3, .depth = 2);
    tuff_buffer counts;
    tuff_pass *pass = begin_counting_groups(&counts);
    tuff_dispatch_over(pass, tuff_mip(layered, 1));
    tuff_end_pass(pass);
    expect_words(counts, 2, 1, 3, 3, 0, 6);
    pass = begin_counting_groups(&counts);
    tuff_dispatch_over(pass, volume);
    tuff_end_pass(pass);
    expect_words(counts, 1, 2, 2, 0, 2, 2);
}

GPU_TEST(dispatch_base_shifts_the_workgroup_ids) {
    tuff_buffer counts;
    tuff_pass *pass = begin_counting_groups(&counts);
    tuff_dispatch_base(pass, (uint32_t[]){10, 20, 30}, (uint32_t[]){2, 1, 1});
    tuff_end_pass(pass);
    expect_words(tuff_range(counts, 12, 12), 21, 40, 60);
}

GPU_TEST(indirect_dispatch_waits_for_the_pass_that_computes_its_counts) {
    tuff_buffer command = add(upload_words("command", 50, 2, 1, 0), 1), counts;
    tuff_pass *pass = begin_counting_groups(&counts);
    tuff_dispatch_indirect(pass, tuff_range(command, 4, 12));
    tuff_end_pass(pass);
    expect_words(counts, 3, 2, 1, 6, 3, 0);
}

GPU_TEST(program_with_no_bindings_runs_for_its_side_effects) {
    tuff_pass *pass = tuff_begin_pass(test_graph, &(tuff_pass_desc){.side_effects = true});
    tuff_bind_program(pass, test_compute_program("void main() {}"));
    dispatch_and_end(pass);
    expect_ok(tuff_run(test_graph));
    assert_int_equal(vulkan_calls("vkCmdDispatch*"), 1);
    assert_int_equal(vulkan_calls("vkCmdBindDescriptorSets"), 0);
}

GPU_TEST(pipeline_is_made_once) {
    tuff_buffer dst = create_buffer(.size = 4);
    tuff_program program = test_compute_program("layout(binding = 0) buffer D { uint d; }; void main() { d = 41; }");
    uint64_t made[3];
    for (uint32_t frame = 0; frame < 3; frame++) {
        tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
        tuff_bind_program(pass, program);
        tuff_bind_buffer(pass, "D", dst);
        dispatch_and_end(pass);
        expect_ok(tuff_run(test_graph));
        made[frame] = tuff_get_device_stats(test_device).pipelines_made;
    }
    assert_int_equal(made[2], made[0]);
    expect_words(dst, 41);
}

GPU_TEST(long_chain_needs_no_deep_stack) {
    tuff_buffer value = upload_words("start", 5);
    for (uint32_t i = 0; i < 500; i++) {
        value = add(value, 2);
    }
    expect_words(value, 1005);
}
