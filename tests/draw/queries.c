/* Occlusion and pipeline statistics queries. */
#include "canvas.h"

static uint64_t result_of(tuff_query query) {
    uint64_t result = UINT64_MAX;
    expect_ok(tuff_get_query(test_graph, query, &result, 1));
    return result;
}

static void count_rect(tuff_pass *pass, tuff_query query, rect rect) {
    tuff_begin_query(pass, query);
    draw_rect(pass, rect);
    tuff_end_query(pass, query);
}

GPU_TEST(occlusion_counts_the_samples_that_pass) {
    require_vulkan(occlusionQueryPrecise);
    tuff_query half = tuff_create_query(test_device, NULL), none = tuff_create_query(test_device, NULL);
    tuff_pass *pass = begin_with(.color = {{canvas(), .clear = true}}, .depth = {depth_canvas(false), .clear = true});
    draw_rect(pass, (rect){0, 0, 2, 4, RED, 0.25f});
    count_rect(pass, half, (rect){0, 0, 4, 3, GREEN, 0.5f});
    count_rect(pass, none, (rect){0, 0, 4, 3, GREEN, 0.75f});
    tuff_end_pass(pass);
    assert_int_equal(result_of(half), 6);
    assert_int_equal(result_of(none), 0);
}

GPU_TEST(query_is_read_in_a_later_frame_and_then_written_again) {
    require_vulkan(occlusionQueryPrecise);
    tuff_query query = tuff_create_query(test_device, NULL);
    for (int rows = 3; rows > 0; rows--) {
        tuff_pass *pass = begin_on(canvas());
        count_rect(pass, query, (rect){0, 0, 4, rows, RED});
        tuff_end_pass(pass);
        expect_ok(tuff_run(test_graph));
        assert_int_equal(result_of(query), 4 * rows);
    }
    tuff_destroy_query(test_device, query);
}

GPU_TEST(query_is_summed_over_subpasses) {
    require_vulkan(occlusionQueryPrecise);
    tuff_query query = tuff_create_query(test_device, NULL);
    tuff_pass *pass = begin_on(canvas());
    tuff_begin_query(pass, query);
    for (int columns = 1; columns <= 3; columns++) {
        draw_rect(pass, (rect){0, 0, columns, 1, RED});
        tuff_next_subpass(pass);
    }
    tuff_end_query(pass, query);
    draw_rect(pass, (rect){WHOLE, RED});
    tuff_end_pass(pass);
    assert_int_equal(result_of(query), 1 + 2 + 3);
}

GPU_TEST(statistics_count_vertices_and_primitives_beside_an_occlusion_query) {
    require_features(TUFF_FEATURE_PIPELINE_STATISTICS);
    tuff_query samples = tuff_create_query(test_device, NULL);
    tuff_query counts = tuff_create_query(
        test_device, &(tuff_query_desc){.statistics = VK_QUERY_PIPELINE_STATISTIC_INPUT_ASSEMBLY_VERTICES_BIT |
                                                      VK_QUERY_PIPELINE_STATISTIC_INPUT_ASSEMBLY_PRIMITIVES_BIT});
    tuff_pass *pass = begin_on(canvas());
    tuff_begin_query(pass, counts);
    draw_rect(pass, (rect){WHOLE, RED});
    count_rect(pass, samples, (rect){WHOLE, RED});
    tuff_end_query(pass, counts);
    draw_rect(pass, (rect){WHOLE, RED});
    tuff_end_pass(pass);
    uint64_t results[2];
    expect_ok(tuff_get_query(test_graph, counts, results, 2));
    assert_int_equal(results[0], 12);
    assert_int_equal(results[1], 4);
    assert_int_not_equal(result_of(samples), 0);
}

GPU_TEST(statistics_are_summed_over_dispatches) {
    require_features(TUFF_FEATURE_PIPELINE_STATISTICS);
    tuff_query query = tuff_create_query(
        test_device, &(tuff_query_desc){.statistics = VK_QUERY_PIPELINE_STATISTIC_COMPUTE_SHADER_INVOCATIONS_BIT});
    tuff_buffer count = tuff_upload_buffer(test_graph, "count", &(uint32_t){0}, 4);
    tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
    tuff_bind_program(pass, test_compute_program("layout(local_size_x = 8) in;"
                                                 "layout(binding = 0) buffer Count { uint count; };"
                                                 "void main() { atomicAdd(count, 1); }"));
    tuff_bind_buffer(pass, "Count", count);
    tuff_begin_query(pass, query);
    tuff_dispatch(pass, 2, 1, 1);
    tuff_dispatch(pass, 3, 1, 1);
    tuff_end_query(pass, query);
    tuff_end_pass(pass);
    assert_int_equal(result_of(query), 40);
    expect_words(count, 40);
}

GPU_TEST(misused_queries_are_errors) {
    tuff_query query = tuff_create_query(test_device, &(tuff_query_desc){.name = "visible"});
    uint64_t result;
    assert_int_equal(tuff_get_query(test_graph, query, &result, 1), TUFF_ERROR_UNWRITTEN);
    expect_error(TUFF_ERROR_UNWRITTEN, "visible");
    tuff_reset_graph(test_graph);

    tuff_pass *pass = begin_on(canvas());
    tuff_begin_query(pass, query);
    tuff_end_pass(pass);
    expect_run_error(TUFF_ERROR_STATE, "scene", "visible");

    pass = begin_on(canvas());
    tuff_end_query(pass, query);
    tuff_end_pass(pass);
    expect_run_error(TUFF_ERROR_STATE, "scene", "visible");
}
