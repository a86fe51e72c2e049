/* Many threads on one device, for ThreadSanitizer. A check cannot fail a test from another thread, so they count. */
#include <stdio.h>

#include "jobs.h"
#include "support/suite.h"

enum {
    THREADS = 4,
    ROUNDS = 12,
    WORDS = 16
};

static const char adder_glsl[] = "#version 460\n"
                                 "layout(binding = 0) readonly buffer Src { uint src[]; };"
                                 "layout(binding = 1) buffer Dst { uint dst[]; };"
                                 "layout(binding = 2) uniform Amount { uint amount; };"
                                 "layout(constant_id = 0) const uint scale = 1;"
                                 "void main() { uint i = gl_WorkGroupID.x; dst[i] += src[i] * amount * scale; }";

static const uint32_t ones[WORDS] = {1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};

static struct {
    tuff_program adder, painter;
    tuff_buffer ones, total;
    tuff_graph *recording;
    tuff_pass *passes[THREADS];
    _Atomic uint64_t fleeting[THREADS]; /* the ids of buffers that do not last */
    atomic_uint mistakes, successes, jobs;
} shared;

#define check(condition) note(condition, __LINE__)

static void note(bool right, int line) {
    if (!right) {
        fprintf(stderr, "the check in line %d failed\n", line);
        atomic_fetch_add_explicit(&shared.mistakes, 1, memory_order_relaxed);
    }
}

static void run_crowd(void (*job)(void *context, uint32_t index)) {
    run_on_threads(job, NULL, THREADS);
    assert_int_equal(atomic_exchange(&shared.mistakes, 0), 0);
}

static tuff_program create_adder(uint32_t scale) {
    return tuff_create_program(
        test_device, &(tuff_program_desc){.shaders = {{.source = adder_glsl, .stage = VK_SHADER_STAGE_COMPUTE_BIT}},
                                          .constants = &(tuff_specialization){.value = scale},
                                          .constant_count = 1});
}

static tuff_buffer create_ones(void) {
    return tuff_create_buffer(test_device, &(tuff_buffer_desc){.data = ones, .data_size = sizeof ones});
}

/* Both buffers still have their initial data to upload, which the threads then race to do. */
static void share_anew(void) {
    static const uint32_t zeros[WORDS] = {0};
    shared.adder = shared.adder.id ? shared.adder : create_adder(1);
    shared.ones = create_ones();
    shared.total = tuff_create_buffer(test_device, &(tuff_buffer_desc){.data = zeros, .data_size = sizeof zeros});
}

static void add(tuff_pass *pass, tuff_program program, tuff_buffer src, tuff_buffer dst, uint32_t amount) {
    tuff_bind_program(pass, program);
    tuff_bind_buffer(pass, "Src", src);
    tuff_bind_buffer(pass, "Dst", dst);
    tuff_bind_bytes(pass, "Amount", &amount, sizeof amount);
    tuff_dispatch(pass, WORDS, 1, 1);
}

static void add_pass(tuff_graph *graph, tuff_program program, tuff_buffer src, tuff_buffer dst, uint32_t queue) {
    tuff_pass *pass = tuff_begin_pass(graph, &(tuff_pass_desc){.name = "add", .queue = queue});
    add(pass, program, src, dst, 1);
    tuff_end_pass(pass);
}

static tuff_buffer declare_zeros(tuff_graph *graph) {
    tuff_buffer zeros = tuff_declare_buffer(graph, &(tuff_buffer_desc){.size = sizeof ones});
    tuff_fill_buffer(graph, zeros, 0);
    return zeros;
}

static bool is_filled(tuff_bytes bytes, uint32_t word) {
    bool filled = bytes.data != NULL;
    for (size_t i = 0; filled && i < bytes.size / 4; i++) {
        filled = ((const uint32_t *)bytes.data)[i] == word;
    }
    return filled;
}

static void add_to_total(void *context, uint32_t index) {
    (void)context;
    tuff_graph *graph = tuff_create_graph(test_device, NULL);
    for (uint32_t round = 0; round < ROUNDS; round++) {
        add_pass(graph, shared.adder, shared.ones, shared.total, (index + round) % 3);
        tuff_replay(graph, shared.recording);
        check(tuff_run(graph) == TUFF_OK);
        uint32_t words[WORDS];
        check(tuff_read_buffer(test_device, shared.total, words, sizeof words) == TUFF_OK);
        check(words[0] >= 2 * (round + 1) && words[0] % 2 == 0 && words[WORDS - 1] == words[0]);
    }
    tuff_destroy_graph(graph);
}

GPU_TEST(graphs_on_many_threads_replay_one_recording_and_lose_no_update) {
    share_anew();
    shared.recording = tuff_create_recording(test_device, "add");
    add_pass(shared.recording, shared.adder, shared.ones, shared.total, TUFF_QUEUE_ANY);
    run_crowd(add_to_total);
    expect_filled(shared.total, 2 * THREADS * ROUNDS);
}

static void compile_and_use(void *context, uint32_t index) {
    (void)context;
    tuff_graph *graph = tuff_create_graph(test_device, NULL);
    for (uint32_t round = 0; round < 2; round++) {
        uint32_t scale = 2 + (round ? index : 0);
        tuff_program program = create_adder(scale);
        tuff_buffer sums = declare_zeros(graph);
        check(tuff_warm_program(test_device, shared.adder, NULL) == TUFF_OK);
        add_pass(graph, program, shared.ones, sums, TUFF_QUEUE_ANY);
        tuff_destroy_program(test_device, program);
        check(tuff_reload_programs(test_device) == 0);
        check(is_filled(tuff_get(graph, sums), scale));
        check(tuff_get_pipeline_cache(test_device, NULL, 0) > 0);
        check(tuff_run(graph) == TUFF_OK);
    }
    tuff_destroy_graph(graph);
}

GPU_TEST(threads_compile_the_same_and_different_programs) {
    share_anew();
    run_crowd(compile_and_use);
}

static void replace_fleeting(uint32_t index) {
    tuff_buffer fresh = create_ones();
    if (tuff_has_features(test_device, TUFF_FEATURE_BINDLESS) && index % 2) {
        check(tuff_get_heap_index(test_device, fresh.value, TUFF_HEAP_BUFFER) != TUFF_NO_INDEX);
    }
    uint64_t old = atomic_exchange_explicit(&shared.fleeting[index], fresh.value.id, memory_order_release);
    tuff_destroy_buffer(test_device, (tuff_buffer){{.id = old}});
}

static void bind_what_others_destroy(void *context, uint32_t index) {
    (void)context;
    tuff_graph *graph = tuff_create_graph(test_device, NULL);
    for (uint32_t round = 0; round < ROUNDS; round++) {
        tuff_buffer theirs = {
            {.id = atomic_load_explicit(&shared.fleeting[(index + 1) % THREADS], memory_order_acquire)}};
        replace_fleeting(index);
        tuff_image image = tuff_create_image(
            test_device, &(tuff_image_desc){.format = VK_FORMAT_R32_UINT, .width = WORDS, .mips = TUFF_ALL});
        tuff_buffer sums = declare_zeros(graph);
        add_pass(graph, shared.adder, theirs, sums, TUFF_QUEUE_ANY);
        tuff_copy(graph, sums.value, tuff_mip(image, 0).value);
        tuff_buffer texels = tuff_download_image(graph, tuff_mip(image, 0));
        tuff_destroy_image(test_device, image);

        // Either it was bound in time and is whole, or the handle was stale.
        tuff_bytes bytes = tuff_get(graph, texels);
        check(bytes.result == TUFF_ERROR_HANDLE || is_filled(bytes, 1));
        atomic_fetch_add_explicit(&shared.successes, bytes.result == TUFF_OK, memory_order_relaxed);
        check(tuff_run(graph) == bytes.result);
    }
    tuff_destroy_graph(graph);
}

GPU_TEST(a_resource_may_be_destroyed_while_another_thread_binds_it) {
    share_anew();
    for (uint32_t i = 0; i < THREADS; i++) {
        replace_fleeting(i);
    }
    run_crowd(bind_what_others_destroy);
    assert_true(shared.successes > 0);
}

enum {
    COMMANDS = 160
};

static void fill_pass(void *context, uint32_t index) {
    (void)context;
    for (uint32_t i = 0; i < COMMANDS; i++) {
        add(shared.passes[index], shared.adder, shared.ones, shared.total, index + 1);
    }
    tuff_end_pass(shared.passes[index]);
}

GPU_TEST(passes_of_one_graph_are_filled_and_translated_on_many_threads) {
    share_anew();
    shared.jobs = 0;
    tuff_graph *graph =
        tuff_create_graph(test_device, &(tuff_graph_desc){.jobs = threaded_jobs(THREADS, &shared.jobs)});
    tuff_inspect(graph, &(tuff_inspect_desc){.timing = true});
    for (uint32_t i = 0; i < THREADS; i++) {
        shared.passes[i] = tuff_begin_pass(graph, NULL);
    }
    run_crowd(fill_pass);
    expect_ok(tuff_run(graph));
    assert_true(shared.jobs > 1);
    expect_filled(shared.total, COMMANDS * THREADS * (THREADS + 1) / 2);
    tuff_destroy_graph(graph);
}

static tuff_image picture;

/* Part N paints the columns from N on, so each column shows that the parts kept their order. */
static void fill_part(void *context, uint32_t index) {
    (void)context;
    tuff_pass *part = shared.passes[index];
    tuff_bind_program(part, shared.painter);
    tuff_set_scissors(part, &(VkRect2D){{(int32_t)index, 0}, {THREADS, 1}}, 1);
    for (uint32_t i = 1; i <= COMMANDS; i++) {
        tuff_bind_image(part, "picture", picture);
        tuff_bind_bytes(part, "Amount", &(uint32_t){1000 * index + i}, 4);
        tuff_draw_fullscreen(part);
    }
    tuff_end_pass(part);
}

GPU_TEST(parts_of_one_render_pass_are_filled_and_translated_on_many_threads) {
    shared.painter = test_graphics_program(NULL, "layout(binding = 0) uniform usampler2D picture;"
                                                 "layout(binding = 1) uniform Amount { uint amount; };"
                                                 "layout(location = 0) out uint word;"
                                                 "void main() { word = texelFetch(picture, ivec2(0), 0).r + amount; }");
    picture = tuff_create_image(
        test_device, &(tuff_image_desc){.format = VK_FORMAT_R32_UINT, .width = 1, .data = ones, .data_size = 4});
    shared.jobs = 0;
    // Validation 1.4.309 wrongly reports a render pass that spans three command buffers.
    tuff_graph *graph = tuff_create_graph(test_device, &(tuff_graph_desc){.jobs = threaded_jobs(2, &shared.jobs)});
    tuff_image target = tuff_create_image(test_device, &(tuff_image_desc){.similar_to = picture, .width = THREADS});
    tuff_begin_render_parts(graph, &(tuff_render_pass_desc){.color = {{target, .clear = true}}}, shared.passes,
                            THREADS);
    run_crowd(fill_part);
    expect_ok(tuff_run(graph));
    assert_int_equal(shared.jobs, 2);
    expect_words(tuff_download_image(test_graph, target), 1 + COMMANDS, 1001 + COMMANDS, 2001 + COMMANDS,
                 3001 + COMMANDS);
    tuff_destroy_graph(graph);
}

int main(void) {
    return run_gpu_suite(NULL);
}
