/* The shapes of the benchmarks, small: once warm, a frame of each calls no allocator and makes no Vulkan object. */
#include "jobs.h"
#include "world.h"

enum {
    PASSES = 100,
    DRAWS = 600,
    WARM_FRAMES = 4,
    COUNTED_FRAMES = 12 /* more than any cache keeps what it does not use */
};

static world steady;

static tuff_buffer declare_words(void) {
    return tuff_declare_buffer(steady.graph, &(tuff_buffer_desc){.size = TEXELS * 4ull});
}

static void draw_many(tuff_pass *pass, uint32_t count) {
    tuff_bind_program(pass, steady.programs[1]);
    tuff_bind_vertex_bytes(pass, 0, (float[]){-1, -1, 3, -1, -1, 3}, 24);
    for (uint32_t i = 0; i < count; i++) {
        tuff_bind_image(pass, "picture", i % 2 ? steady.kept_image : steady.images[1]);
        tuff_push(pass, (float[]){(float)(i % 2), 0, 0, 0}, 16);
        tuff_draw(pass, 3, 1, 0, 0);
    }
    tuff_end_pass(pass);
}

static void draw_part(void *parts, uint32_t index) {
    draw_many(((tuff_pass **)parts)[index], DRAWS / 2);
}

static void record_draws(tuff_graph *graph) {
    draw_many(tuff_begin_render_pass(graph, &(tuff_render_pass_desc){.color = {{steady.images[0], .clear = true}}}),
              DRAWS);
}

static void draws(void) {
    record_draws(steady.graph);
}

static void threads(void) {
    tuff_pass *parts[2];
    tuff_begin_render_parts(steady.graph, &(tuff_render_pass_desc){.color = {{steady.images[0], .clear = true}}}, parts,
                            2);
    run_on_threads(draw_part, (void *)parts, 2);
}

static void replay(void) {
    tuff_replay(steady.graph, steady.recording);
}

static void chain(void) {
    tuff_buffer last = steady.kept_buffer;
    for (uint32_t i = 1; i <= PASSES; i++) {
        tuff_buffer next = i == PASSES ? steady.buffers[0] : declare_words();
        add_words(&steady, steady.graph, TUFF_QUEUE_ANY, last, next, 1);
        last = next;
    }
}

static void wide(void) {
    for (uint32_t i = 0; i < PASSES; i++) {
        add_words(&steady, steady.graph, TUFF_QUEUE_ANY, steady.kept_buffer,
                  tuff_range(steady.buffers[1], i * 256ull, TEXELS * 4ull), i);
    }
}

static void alias(void) {
    tuff_image last = steady.kept_image;
    for (uint32_t i = 0; i < PASSES / 4; i++) {
        tuff_image next = tuff_declare_image(steady.graph, &(tuff_image_desc){.width = 8 + i % 3, .height = 8});
        tuff_blit(steady.graph, last, next, VK_FILTER_NEAREST);
        last = next;
    }
    tuff_blit(steady.graph, last, steady.images[0], VK_FILTER_NEAREST);
}

static void run_frames(void (*record)(void), uint32_t count) {
    for (uint32_t frame = 0; frame < count; frame++) {
        record();
        assert_int_equal(tuff_run(steady.graph), TUFF_OK);
    }
}

static void expect_steady(void (*record)(void)) {
    run_frames(record, WARM_FRAMES);
    uint64_t heap_calls = steady.heap.allocations + steady.heap.releases;
    test_layer_get()->reset();
    run_frames(record, COUNTED_FRAMES);
    assert_int_equal(steady.heap.allocations + steady.heap.releases, heap_calls);
    assert_int_equal(test_layer_get()->counts().objects_made, 0);
    assert_int_equal(test_layer_get()->calls("vkAllocate*"), 0);
    assert_int_equal(test_layer_get()->calls("vkQueueSubmit2"), COUNTED_FRAMES);
}

static void expect_picture(void (*record)(void), uint32_t texel) {
    tuff_clear_image(steady.graph, steady.images[0], (VkClearColorValue){{0}});
    expect_steady(record);
    assert_int_equal(check_words(&steady, tuff_download_image(steady.graph, steady.images[0]), texel, 0), TUFF_OK);
}

static void renew_graph(void) {
    tuff_destroy_graph(steady.graph);
    steady.graph = NULL;
    assert_int_equal(need_graph(&steady), TUFF_OK);
}

GPU_TEST(steady_frames_of_the_benchmark_shapes_allocate_nothing) {
    world_open(&steady, false);
    assert_int_equal(scene_draws(&steady), TUFF_OK);
    assert_int_equal(need_adder(&steady), TUFF_OK);
    assert_int_equal(need_buffer(&steady, 0, &(tuff_buffer_desc){.size = TEXELS * 4ull}), TUFF_OK);
    assert_int_equal(need_buffer(&steady, 1, &(tuff_buffer_desc){.size = PASSES * 256ull}), TUFF_OK);
    for (uint32_t i = 0; i < 2; i++) {
        const tuff_image_desc desc = {.similar_to = steady.kept_image, .assume_written = true};
        assert_int_equal(need_image(&steady, i, &desc), TUFF_OK);
    }
    steady.recording = tuff_create_recording(steady.device, NULL);
    record_draws(steady.recording);

    void (*const painters[])(void) = {draws, threads, replay, alias};
    for (size_t i = 0; i < COUNT_OF(painters); i++) {
        renew_graph();
        expect_picture(painters[i], painters[i] == alias ? KEPT_TEXEL : KEPT_TEXEL | 0xFF);
    }
    assert_true(steady.jobs > 0);
    renew_graph();
    expect_steady(chain);
    assert_int_equal(check_words(&steady, steady.buffers[0], KEPT_WORD + PASSES, PASSES), TUFF_OK);
    renew_graph();
    expect_steady(wide);
    assert_int_equal(check_words(&steady, tuff_range(steady.buffers[1], 7 * 256ull, 64), KEPT_WORD + 7, 1), TUFF_OK);
    world_close(&steady);
}
