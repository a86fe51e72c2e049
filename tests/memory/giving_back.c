/* The memory of declared values, over time. The linker hands Tuff the clock below, which only these tests move. */
#include "suite.h"

#define FRAMES_A_SECOND 10

static uint64_t now = 1;

// NOLINTBEGIN(bugprone-reserved-identifier): the linker's name.
uint64_t __wrap_os_nanoseconds(void);
uint64_t __wrap_os_nanoseconds(void) {
    return now;
}
// NOLINTEND(bugprone-reserved-identifier)

static tuff_buffer result;

/* Each frame has an image of 4 KiB, and a large one has 32 MiB more. */
static void run_frame(bool large, uint32_t small_width) {
    if (!result.value.id) {
        result = tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = 8});
    }
    for (uint32_t i = 0; i <= large; i++) {
        tuff_image image = tuff_declare_image(
            test_graph,
            &(tuff_image_desc){.format = VK_FORMAT_R32_UINT, .width = i ? 4096 : small_width, .height = i ? 2048 : 32});
        tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
        const tuff_region texel = {.box = {.width = 1, .height = 1, .depth = 1}};
        tuff_record_update_image(pass, image, &texel, &i, sizeof i);
        tuff_record_copy(
            pass, &(tuff_copy_desc){.src = image.value, .dst = tuff_range(result, 4 * i, 4).value, .region = texel});
        tuff_end_pass(pass);
    }
    expect_ok(tuff_run(test_graph));
}

static void run_small_frames(uint32_t seconds) {
    for (uint32_t frame = 0; frame < seconds * FRAMES_A_SECOND; frame++) {
        now += 1000000000 / FRAMES_A_SECOND;
        run_frame(false, 32);
    }
}

static bool has_large_block(void) {
    expect_ok(tuff_wait_idle(test_device));
    return memory_bytes() >= 32 * MIB;
}

GPU_TEST(large_pass_in_every_twelfth_frame_makes_its_memory_and_images_once) {
    const test_layer *layer = test_layer_get();
    for (uint32_t frame = 0; frame < 24 + 120; frame++) {
        if (frame == 24) {
            layer->reset();
        }
        now += 1000000000 / 60;
        run_frame(frame % 12 == 0, 32);
    }
    assert_int_equal(layer->calls("vkAllocateMemory"), 0);
    assert_int_equal(layer->calls("vkCreateImage"), 0);
}

GPU_TEST(unused_memory_goes_after_three_seconds_and_after_twice_that_once_it_had_to_come_back) {
    run_frame(true, 32);
    run_small_frames(2);
    assert_true(has_large_block());
    run_small_frames(2);
    assert_false(has_large_block());

    run_frame(true, 32);
    run_small_frames(5);
    assert_true(has_large_block());
    run_small_frames(2);
    assert_false(has_large_block());
}

GPU_TEST(large_pass_every_ten_seconds_soon_keeps_its_memory) {
    for (uint32_t round = 0; round < 5; round++) {
        if (round == 3) {
            test_layer_get()->reset();
        }
        run_frame(true, 32);
        run_small_frames(10);
    }
    assert_int_equal(test_layer_get()->calls("vkAllocateMemory"), 0);
}

GPU_TEST(one_slow_frame_gives_nothing_back) {
    run_frame(true, 32);
    now += 60 * 1000000000ull;
    run_frame(false, 32);
    assert_true(has_large_block());
}

GPU_TEST(shortage_of_memory_ends_the_wait) {
    run_frame(true, 32);
    test_layer_get()->fail_calls("vkAllocateMemory", 1, TEST_LAYER_ALWAYS, VK_ERROR_OUT_OF_DEVICE_MEMORY);
    assert_int_equal(tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = 4, .dedicated = true}).value.id, 0);
    expect_error(TUFF_ERROR_DEVICE_MEMORY, "allocating");
    test_layer_get()->reset();
    run_small_frames(1);
    assert_false(has_large_block());
}

GPU_TEST(new_size_in_every_frame_leaves_a_bounded_number_of_images) {
    run_frame(true, 32);
    int64_t before = test_layer_get()->counts().live_objects;
    for (uint32_t frame = 0; frame < 400; frame++) {
        run_frame(false, 33 + frame);
        assert_true(test_layer_get()->counts().live_objects < before + 200);
    }
}
