/* A long graph that the job hook cuts into command buffers: between groups, in one, and twice in the same one. */
#include "jobs.h"
#include "world.h"

enum {
    CHAIN = 300,
    FAN = 900,
    MOST_THREADS = 5
};

static world cut;

static tuff_buffer add_one(tuff_buffer src) {
    tuff_buffer dst = tuff_declare_buffer(cut.graph, &(tuff_buffer_desc){.size = TEXELS * 4ull});
    tuff_pass *pass = tuff_begin_pass(cut.graph, NULL);
    tuff_bind_program(pass, cut.programs[0]);
    tuff_bind_buffer(pass, "Src", src);
    tuff_bind_buffer(pass, "Dst", dst);
    tuff_dispatch(pass, TEXELS, 1, 1);
    tuff_end_pass(pass);
    return dst;
}

static tuff_buffer add_chain(tuff_buffer last) {
    for (uint32_t i = 0; i < CHAIN; i++) {
        last = add_one(last);
    }
    return last;
}

/* A chain, a fan of passes that read its end, and a chain from the last of those. */
static void run_frame(void) {
    tuff_buffer middle = add_chain(cut.kept_buffer), leaf = middle;
    for (uint32_t i = 0; i < FAN; i++) {
        leaf = add_one(middle);
    }
    tuff_copy(cut.graph, add_chain(leaf).value, cut.buffers[0].value);
    test_layer_get()->reset();
    assert_int_equal(tuff_run(cut.graph), TUFF_OK);
}

GPU_TEST(jobs_record_each_dispatch_and_each_barrier_once_wherever_they_cut) {
    static const char glsl[] = "#version 460\n"
                               "layout(binding = 0) readonly buffer Src { uint src[]; };"
                               "layout(binding = 1) writeonly buffer Dst { uint dst[]; };"
                               "void main() { dst[gl_WorkGroupID.x] = src[gl_WorkGroupID.x] + 1; }";
    world_open(&cut, false);
    assert_int_equal(need_program(&cut, 0, compiled(VK_SHADER_STAGE_COMPUTE_BIT, glsl), NULL), TUFF_OK);
    assert_int_equal(need_buffer(&cut, 0, &(tuff_buffer_desc){.size = TEXELS * 4ull, .memory = TUFF_MEMORY_READBACK}),
                     TUFF_OK);
    for (uint32_t threads = 2; threads <= MOST_THREADS; threads++) {
        tuff_destroy_graph(cut.graph);
        cut.graph = tuff_create_graph(
            cut.device, &(tuff_graph_desc){.debug = TUFF_DEBUG_NO_CULL, .jobs = threaded_jobs(threads, &cut.jobs)});
        tuff_fill_buffer(cut.graph, cut.buffers[0], 0);
        assert_int_equal(tuff_run(cut.graph), TUFF_OK);
        cut.jobs = 0;
        run_frame();
        assert_int_equal(cut.jobs, threads);
        assert_int_equal(test_layer_get()->calls("vkCmdDispatch"), 2 * CHAIN + FAN);
        assert_int_equal(test_layer_get()->calls("vkCmdPipelineBarrier2"), tuff_get_run_stats(cut.graph).barrier_calls);
        assert_true(tuff_get_run_stats(cut.graph).barrier_calls > 2ull * CHAIN);
        assert_int_equal(check_words(&cut, cut.buffers[0], KEPT_WORD + 2 * CHAIN + 1, 0), TUFF_OK);
    }
    world_close(&cut);
}
