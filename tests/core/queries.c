/* Queries around dispatches, and the mistakes that any pass can make with one. */
#include "job.h"

static tuff_query create_query(const char *name) {
    return tuff_create_query(test_device, &(tuff_query_desc){.name = name});
}

static uint64_t count_invocations(tuff_query query, uint32_t dispatches) {
    tuff_buffer digits = upload_words("digits", 0);
    tuff_pass *pass = begin_compute("counted", digit_glsl);
    tuff_bind_buffer(pass, "Data", digits);
    tuff_begin_query(pass, query);
    for (uint32_t i = 0; i < dispatches; i++) {
        tuff_dispatch(pass, 1, 1, 1);
    }
    tuff_end_query(pass, query);
    tuff_end_pass(pass);
    uint64_t count = UINT64_MAX;
    tuff_get_query(test_graph, query, &count, 1);
    return count;
}

GPU_TEST(query_around_no_dispatch_becomes_zero_and_one_around_too_many_is_refused) {
    require_features(TUFF_FEATURE_PIPELINE_STATISTICS);
    tuff_query query = tuff_create_query(
        test_device,
        &(tuff_query_desc){.name = "work", .statistics = VK_QUERY_PIPELINE_STATISTIC_COMPUTE_SHADER_INVOCATIONS_BIT});
    assert_int_equal(count_invocations(query, 2), 2 * 64);
    assert_int_equal(count_invocations(query, 0), 0);
    count_invocations(query, TUFF_MAX_QUERY_PIECES + 1);
    expect_run_error(TUFF_ERROR_LIMIT, "\"work\"", "more than 256");
}

GPU_TEST(query_is_begun_once_in_a_pass_and_not_inside_another_of_its_kind) {
    tuff_query first = create_query("first"), second = create_query("second");
    tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
    tuff_begin_query(pass, first);
    tuff_end_query(pass, first);
    tuff_begin_query(pass, first);
    tuff_end_pass(pass);
    expect_run_error(TUFF_ERROR_STATE, "\"first\"", "begun twice");

    pass = tuff_begin_pass(test_graph, NULL);
    tuff_begin_query(pass, first);
    tuff_begin_query(pass, second);
    tuff_end_pass(pass);
    expect_run_error(TUFF_ERROR_STATE, "\"second\" is begun while \"first\"");
}

static void begin_query_late(tuff_pass *pass, void *query) {
    tuff_begin_query(pass, *(tuff_query *)query);
}

GPU_TEST(query_cannot_be_begun_in_a_callback) {
    tuff_query query = create_query("late");
    add_callback(begin_query_late, query, .side_effects = true);
    expect_run_error(TUFF_ERROR_STATE, "\"late\"", "callback pass");
}

GPU_TEST(query_cannot_be_copied_or_discarded) {
    tuff_query query = create_query("visible");
    tuff_copy(test_graph, query.value, create_buffer(.size = 8).value);
    expect_run_error(TUFF_ERROR_ARGUMENT, "only buffers and images");
    tuff_discard(test_graph, query.value);
    expect_run_error(TUFF_ERROR_ARGUMENT, "tuff_discard()", "\"visible\"");
}
