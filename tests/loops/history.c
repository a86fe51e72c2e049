#include "support/suite.h"

#include <tuff/history.h>

/* Writes `previous + 1` to `current`, for a history as large as a buffer of `size` bytes that is inferred. */
static tuff_history_buffer count_up(tuff_program add_one, uint64_t size) {
    tuff_buffer model = tuff_declare_buffer(test_graph, &(tuff_buffer_desc){.name = "model"});
    tuff_set_buffer_size(test_graph, model, tuff_constant(test_graph, size));
    tuff_history_buffer count =
        tuff_get_history_buffer(test_graph, &(tuff_buffer_desc){.name = "count", .similar_to = model});
    tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
    tuff_bind_program(pass, add_one);
    tuff_bind_buffer(pass, "Previous", count.previous);
    tuff_bind_buffer(pass, "Current", count.current);
    tuff_dispatch(pass, (uint32_t)size / 4, 1, 1);
    tuff_end_pass(pass);
    return count;
}

static tuff_program make_add_one(void) {
    return test_compute_program("layout(binding = 0) readonly buffer Previous { uint previous[]; };"
                                "layout(binding = 1) writeonly buffer Current { uint current[]; };"
                                "void main() { current[gl_WorkGroupID.x] = previous[gl_WorkGroupID.x] + 1; }");
}

GPU_TEST(a_history_carries_each_frame_to_the_next_and_starts_again_when_resized) {
    tuff_program add_one = make_add_one();
    for (uint32_t frame = 0; frame < 5; frame++) {
        assert_int_equal(count_up(add_one, 4).valid, frame > 0);
        expect_ok(tuff_run(test_graph));
    }
    expect_words(count_up(add_one, 4).current, 6);
    expect_ok(tuff_run(test_graph));
    tuff_history_buffer resized = count_up(add_one, 8);
    assert_false(resized.valid);
    expect_words(resized.current, 1, 1);
}

GPU_TEST(a_history_is_valid_only_if_the_frame_before_wrote_it) {
    enum {
        RESET,
        SKIPPED,
        UNWRITTEN,
        WAYS
    };
    tuff_program add_one = make_add_one();
    for (uint32_t way = 0; way < WAYS; way++) {
        for (uint32_t frame = 0; frame < 3; frame++) {
            count_up(add_one, 4);
            expect_ok(tuff_run(test_graph));
        }
        if (way == RESET) {
            assert_true(count_up(add_one, 4).valid);
            tuff_reset_graph(test_graph);
        } else {
            if (way == UNWRITTEN) {
                assert_true(tuff_get_history_buffer(test_graph, &(tuff_buffer_desc){.name = "count", .size = 4}).valid);
            }
            expect_ok(tuff_run(test_graph));
        }
        tuff_history_buffer count = count_up(add_one, 4);
        assert_false(count.valid);
        expect_words(count.current, 1);
        expect_ok(tuff_run(test_graph));
    }
}

static tuff_history_image get_half_size(uint32_t width) {
    tuff_image full = tuff_declare_image(
        test_graph, &(tuff_image_desc){.format = VK_FORMAT_R8G8B8A8_UNORM, .width = width, .height = 16});
    tuff_image half = tuff_declare_image(test_graph, &(tuff_image_desc){.format = VK_FORMAT_R8G8B8A8_UNORM});
    tuff_set_scaled_extent(test_graph, half, full, 1, 2);
    return tuff_get_history_image(test_graph, &(tuff_image_desc){.name = "glow", .similar_to = half});
}

GPU_TEST(an_image_history_follows_an_inferred_size_and_is_freed_when_unused) {
    tuff_history_image glow = {0};
    for (uint32_t frame = 0; frame < 4; frame++) {
        glow = get_half_size(frame < 2 ? 16 : 32);
        assert_int_equal(glow.valid, frame % 2);
        assert_int_equal(tuff_get_image_info(test_device, glow.current).width, frame < 2 ? 8 : 16);
        assert_true(get_half_size(frame < 2 ? 16 : 32).current.value.id == glow.current.value.id);
        expect_color(glow.previous, glow.valid ? 255 : 0, 0, 0, 0, 0);
        tuff_clear_image(test_graph, glow.current, (VkClearColorValue){.float32 = {1}});
        expect_ok(tuff_run(test_graph));
    }
    for (uint32_t frame = 0; frame < 8; frame++) {
        assert_int_equal(tuff_get_image_info(test_device, glow.current).width, 16);
        expect_ok(tuff_run(test_graph));
    }
    assert_int_equal(tuff_get_image_info(test_device, glow.current).width, 0);
}

GPU_TEST(mistakes_with_a_history_name_their_cause) {
    tuff_get_history_buffer(test_graph, &(tuff_buffer_desc){.size = 4});
    expect_run_error(TUFF_ERROR_ARGUMENT, "`name`");
    tuff_get_history_image(test_graph, NULL);
    expect_run_error(TUFF_ERROR_ARGUMENT, "description");
    tuff_get_history_image(test_graph, &(tuff_image_desc){.name = "taa", .format = VK_FORMAT_R8_UNORM});
    expect_run_error(TUFF_ERROR_INFERENCE, "width", "taa");
    tuff_get_history_buffer(test_graph, &(tuff_buffer_desc){.name = "twice", .size = 4});
    tuff_get_history_buffer(test_graph, &(tuff_buffer_desc){.name = "twice", .size = 8});
    expect_run_error(TUFF_ERROR_ARGUMENT, "twice", "two different descriptions");
    assert_false(tuff_get_history_image(NULL, NULL).valid);
}
