/* Uploads and reads that are larger than the staging budget. */
#include "kit.h"

/* Returns `size` bytes whose words do not repeat. */
static uint32_t *scrambled(size_t size) {
    uint32_t *words = malloc(size);
    assert_non_null(words);
    for (uint32_t i = 0; i < size / 4; i++) {
        words[i] = i * 2654435761u;
    }
    return words;
}

GPU_TEST(staging_stays_bounded_however_much_is_uploaded) {
    enum {
        SIZE = 24 * STAGING_BUDGET,
        PIECE = STAGING_BUDGET / 4,
        WIDTH = 2048
    };
    uint32_t *words = scrambled(SIZE), *back = malloc(SIZE);
    for (uint32_t way = 0; way < 5; way++) {
        tuff_buffer buffer = create_buffer(.size = SIZE, .dedicated = true, .data = way == 4 ? words : NULL,
                                           .data_size = way == 4 ? SIZE : 0);
        tuff_image image = create_image(.format = R32, .width = WIDTH, .height = SIZE / 4 / WIDTH, .dedicated = true);
        expect_ok(tuff_wait_idle(test_device));
        test_layer_get()->reset();
        uint64_t memory = test_layer_get()->counts().live_bytes,
                 staging = tuff_get_device_stats(test_device).staging_bytes;
        int64_t host = test_device_heap.live_bytes;
        if (way == 0) {
            tuff_update_buffer(test_graph, buffer, words, SIZE);
        } else if (way == 1) {
            for (size_t at = 0; at < SIZE; at += PIECE) {
                tuff_update_buffer(test_graph, tuff_range(buffer, at, PIECE), words + at / 4, PIECE);
            }
        } else if (way == 2) {
            tuff_update_image(test_graph, image, NULL, words, SIZE);
            tuff_copy(test_graph, image.value, buffer.value);
        } else if (way == 3) {
            expect_ok(tuff_write_buffer(test_device, buffer, words, SIZE));
        }
        assert_true(test_device_heap.live_bytes <= host + STAGING_BUDGET);
        assert_true(tuff_get_device_stats(test_device).staging_bytes <= staging + 2 * STAGING_BUDGET);
        expect_ok(tuff_submit(test_graph, buffer.value));
        // Memory comes in blocks, so the peak can show only that the whole was never staged.
        assert_true(test_layer_get()->counts().peak_bytes < memory + SIZE);
        assert_true(vulkan_calls("vkQueueSubmit*") >= SIZE / STAGING_BUDGET);
        expect_ok(tuff_run(test_graph));
        expect_ok(tuff_read_buffer(test_device, buffer, back, SIZE));
        assert_true(memcmp(back, words, SIZE) == 0);
        tuff_destroy_buffer(test_device, buffer);
        tuff_destroy_image(test_device, image);
    }
    free(words);
    free(back);
}

GPU_TEST(large_update_keeps_its_place_in_call_order) {
    enum {
        SIZE = 3 * STAGING_BUDGET
    };
    uint32_t *words = scrambled(SIZE);
    tuff_buffer buffer = create_buffer(.size = SIZE), last = tuff_range(buffer, SIZE - 256, 4);
    tuff_fill_buffer(test_graph, buffer, 5);
    tuff_buffer before = add(last, 1);
    tuff_update_buffer(test_graph, buffer, words, SIZE);
    expect_words(add(last, 0), words[(SIZE - 256) / 4]);
    expect_words(before, 6);
    tuff_destroy_buffer(test_device, buffer);
    free(words);
}

GPU_TEST(large_images_of_every_shape_are_cut_into_pieces_that_fit_together) {
    const struct {
        tuff_image_desc desc;
        size_t size;
    } cases[] = {
        {{.format = R32, .width = 701, .height = 515, .mips = 2}, (701 * 515 + 350 * 257) * 4},
        {{.format = R32, .width = 65, .height = 67, .depth = 91}, 65 * 67 * 91 * 4},
        {{.format = VK_FORMAT_R8_UINT, .width = 301, .height = 303, .layers = 16}, 301 * 303 * 16},
        {{.format = VK_FORMAT_BC1_RGB_UNORM_BLOCK, .width = 2046, .height = 1301}, 512 * 326 * 8},
    };
    for (uint32_t i = 0; i < COUNT(cases); i++) {
        tuff_image_desc desc = cases[i].desc;
        if (tuff_supports_format(test_device, desc.format, VK_IMAGE_USAGE_SAMPLED_BIT, 1)) {
            uint32_t *words = scrambled(cases[i].size);
            desc.data = words;
            desc.data_size = cases[i].size;
            tuff_image image = tuff_create_image(test_device, &desc);
            assert_true(memcmp(read_image_bytes(image, desc.data_size), words, desc.data_size) == 0);
            void *back = calloc(desc.data_size, 1);
            expect_ok(tuff_read_image(test_device, image, NULL, back, desc.data_size));
            assert_true(memcmp(back, words, desc.data_size) == 0);
            free(back);
            tuff_destroy_image(test_device, image);
            free(words);
        }
    }
}

GPU_TEST(large_update_takes_a_box_and_a_pitch) {
    enum {
        SIDE = 700,
        PITCH = 800
    };
    uint32_t *words = scrambled(PITCH * SIDE * 4);
    tuff_image image = create_image(.format = R32, .width = SIDE + 3, .height = SIDE + 5);
    clear_to(image, 1);
    tuff_update_image(test_graph, image, &(tuff_region){.box = {3, 5}, .row_pitch = PITCH * 4}, words,
                      PITCH * SIDE * 4);
    const uint32_t *texels = read_image_bytes(image, (SIDE + 3) * (SIDE + 5) * 4);
    for (uint32_t y = 0; y < SIDE; y++) {
        const uint32_t *row = texels + (y + 5) * (SIDE + 3);
        assert_true(row[2] == 1 && memcmp(row + 3, words + y * PITCH, SIDE * 4) == 0);
    }
    tuff_destroy_image(test_device, image);
    free(words);
}

GPU_TEST(large_update_comes_after_a_pass_that_is_still_open) {
    enum {
        SIZE = 3 * STAGING_BUDGET
    };
    uint32_t *words = scrambled(SIZE);
    tuff_buffer buffer = create_buffer(.size = SIZE);
    tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
    tuff_update_buffer(test_graph, buffer, words, SIZE);
    tuff_record_fill_buffer(pass, buffer, 1);
    tuff_end_pass(pass);
    expect_words(tuff_range(buffer, 4, 4), words[1]);
    tuff_destroy_buffer(test_device, buffer);
    free(words);
}

GPU_TEST(reads_go_in_pieces_within_the_budget) {
    enum {
        SIZE = 6 * STAGING_BUDGET,
        WIDTH = 1024,
        HEIGHT = SIZE / 4 / WIDTH
    };
    uint32_t *words = scrambled(SIZE), *back = calloc(SIZE, 1);
    // Idle memory from other tests would hide what the reads take.
    tuff_device *device = test_create_device(&(tuff_device_desc){
        .adopt.instance = tuff_get_native_device(test_device).instance, .staging_budget = STAGING_BUDGET});
    tuff_buffer buffer = tuff_create_buffer(device, &(tuff_buffer_desc){.size = SIZE});
    tuff_image image = tuff_create_image(device, &(tuff_image_desc){.format = R32, .width = WIDTH, .height = HEIGHT});
    expect_ok(tuff_write_buffer(device, buffer, words, SIZE));
    expect_ok(tuff_write_image(device, image, NULL, words, SIZE));
    test_layer_get()->reset();
    uint64_t staging = tuff_get_device_stats(device).staging_bytes;

    expect_ok(tuff_read_buffer(device, tuff_range(buffer, 4, VK_WHOLE_SIZE), back, SIZE - 9));
    assert_true(memcmp(back, words + 1, SIZE - 9) == 0 && back[SIZE / 4 - 2] == 0);
    assert_true(vulkan_calls("vkCmdCopyBuffer") >= SIZE / STAGING_BUDGET);

    memset(back, 0, SIZE);
    expect_ok(tuff_read_image(device, image, &(tuff_region){.box = {3, 5}, .row_pitch = WIDTH * 4}, back, SIZE));
    for (uint32_t y = 0; y < HEIGHT - 5; y++) {
        const uint32_t *row = back + y * WIDTH;
        assert_true(memcmp(row, words + (y + 5) * WIDTH + 3, (WIDTH - 3) * 4) == 0 && row[WIDTH - 3] == 0);
    }
    assert_true(vulkan_calls("vkCmdCopyImageToBuffer") >= SIZE / STAGING_BUDGET);
    assert_true(tuff_get_device_stats(device).staging_bytes <= staging + STAGING_BUDGET);
    tuff_destroy_device(device);
    free(words);
    free(back);
}

GPU_TEST(large_read_is_a_mistake_only_if_none_of_it_was_written) {
    enum {
        SIDE = 384,
        SIZE = SIDE * SIDE * 4
    };
    uint32_t *back = calloc(SIZE, 1);
    tuff_buffer buffer = create_buffer(.name = "sparse", .size = SIZE);
    tuff_image image = create_image(.name = "blank", .format = R32, .width = SIDE, .height = SIDE, .layers = 2);
    assert_int_equal(tuff_read_buffer(test_device, buffer, back, SIZE), TUFF_ERROR_UNWRITTEN);
    expect_error(TUFF_ERROR_UNWRITTEN, "\"sparse\"");
    expect_ok(tuff_write_buffer(test_device, tuff_range(buffer, SIZE - 4, 4), WORDS(7)));
    expect_ok(tuff_read_buffer(test_device, buffer, back, SIZE));
    assert_int_equal(back[SIZE / 4 - 1], 7);
    expect_ok(tuff_write_image(test_device, tuff_layer(image, 0), NULL, back, SIZE));
    assert_int_equal(tuff_read_image(test_device, tuff_layer(image, 1), NULL, back, SIZE), TUFF_ERROR_UNWRITTEN);
    expect_error(TUFF_ERROR_UNWRITTEN, "\"blank\"");
    free(back);
}
