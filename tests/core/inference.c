/* Sizes and formats of declared values that follow from other values. */
#include "kit.h"

#define expect_shape(image, ...) check_shape(image, (tuff_image_info){__VA_ARGS__})

/* Compares format, extent, mips, layers and samples. */
static void check_shape(tuff_image image, tuff_image_info expected) {
    tuff_image_info info = tuff_infer_image_info(test_graph, image);
    assert_memory_equal(&info, &expected, offsetof(tuff_image_info, type));
}

static void settle(tuff_image image) {
    clear_to(image, 1);
    expect_ok(tuff_submit(test_graph, image.value));
}

static tuff_image unknown(const char *name) {
    return declare_image(.name = name);
}

GPU_TEST(each_relation_carries_its_own_properties_and_no_other) {
    tuff_image source = create_image(.format = R32, .width = 8, .height = 4, .mips = 2, .layers = 3);
    const struct {
        tuff_properties properties;
        tuff_image_info known;
    } cases[] = {
        {TUFF_PROPERTY_EXTENT_2D, {0, 8, 4}},
        {TUFF_PROPERTY_EXTENT, {0, 8, 4, 1}},
        {TUFF_PROPERTY_FORMAT, {R32}},
        {TUFF_PROPERTY_SHAPE, {0, 8, 4, 1, 2, 3}},
        {TUFF_PROPERTY_ALL, {R32, 8, 4, 1, 2, 3, 1}},
    };
    for (uint32_t i = 0; i < COUNT(cases); i++) {
        tuff_image image = unknown("image");
        tuff_match_images(test_graph, image, source, cases[i].properties);
        check_shape(image, cases[i].known);
    }
}

GPU_TEST(similar_to_gives_only_what_is_not_stated) {
    tuff_image source = declare_image(.format = R32, .width = 4, .height = 2, .depth = 3);
    tuff_image image = declare_image(.similar_to = source, .format = RGBA8, .height = 7);
    settle(image);
    expect_shape(image, RGBA8, 4, 7, 3, 1, 1, 1);
    assert_int_equal(tuff_infer_image_info(test_graph, image).type, TUFF_IMAGE_3D);
    assert_int_equal(
        tuff_get_image_info(test_device, create_image(.similar_to = create_image(.format = R32, .width = 5))).width, 5);
}

GPU_TEST(chain_is_solved_from_whichever_link_is_known) {
    for (uint32_t known = 0; known < 4; known++) {
        tuff_image images[4];
        tuff_buffer buffers[4];
        for (uint32_t i = 0; i < 4; i++) {
            images[i] = i == known ? declare_image(.format = R32, .width = 3) : unknown("link");
            buffers[i] = declare_buffer(.size = i == known ? 8 : 0);
            clear_to(images[i], i);
            tuff_fill_buffer(test_graph, buffers[i], i);
        }
        for (uint32_t i = 1; i < 4; i++) {
            tuff_match_images(test_graph, images[i], images[i - 1], TUFF_PROPERTY_ALL);
            tuff_match_buffers(test_graph, buffers[i], buffers[i - 1]);
        }
        expect_texels(images[0], 0, 0, 0);
        expect_texels(images[3], 3, 3, 3);
        expect_words(buffers[0], 0, 0);
        expect_words(buffers[3], 3, 3);
    }
}

GPU_TEST(long_chain_of_relations_is_solved_backwards) {
    tuff_buffer first = declare_buffer(0), last = first;
    for (uint32_t i = 0; i < 50000; i++) {
        last = declare_buffer(.similar_to = last);
    }
    tuff_set_buffer_size(test_graph, last, constant(8));
    tuff_fill_buffer(test_graph, first, 1);
    expect_words(first, 1, 1);
}

GPU_TEST(scaled_extents_round_up_and_all_mips_follow_them) {
    tuff_image full = declare_image(.format = R32), half = declare_image(.format = R32);
    tuff_image quarter = declare_image(.format = R32, .mips = TUFF_ALL);
    tuff_set_scaled_extent(test_graph, quarter, half, 1, 2);
    tuff_set_scaled_extent(test_graph, half, full, 1, 2);
    tuff_match_images(test_graph, full, create_image(.format = R32, .width = 33, .height = 5), TUFF_PROPERTY_EXTENT);
    settle(quarter);
    expect_shape(quarter, R32, 9, 2, 1, 4, 1, 1);
}

GPU_TEST(part_gives_its_own_properties) {
    tuff_image source = declare_image(.format = R32, .width = 20, .height = 6, .mips = 4, .layers = 5);
    tuff_image image = declare_image(.similar_to = tuff_layers(tuff_mips(source, 2, TUFF_ALL), 1, 3));
    settle(image);
    expect_shape(image, R32, 5, 1, 1, 2, 3, 1);
    tuff_buffer tail = tuff_range(declare_buffer(.size = 100), 40, VK_WHOLE_SIZE);
    assert_int_equal(tuff_infer_buffer_size(test_graph, declare_buffer(.similar_to = tail)), 60);
}

GPU_TEST(copies_blits_resolves_and_downloads_infer_their_destination) {
    tuff_image source = counting_image("source", 2, 2), copied = unknown("copied"), blitted = unknown("blitted");
    tuff_buffer texels = declare_buffer(0), words = declare_buffer(0);
    tuff_copy(test_graph, source.value, copied.value);
    tuff_blit(test_graph, copied, blitted, VK_FILTER_NEAREST);
    tuff_copy(test_graph, blitted.value, texels.value);
    tuff_copy(test_graph, texels.value, words.value);
    expect_words(tuff_download_buffer(test_graph, words), 0, 1, 2, 3);

    tuff_image samples = declare_image(.format = RGBA8, .width = 3, .height = 2, .samples = 4);
    tuff_image resolved = unknown("resolved");
    tuff_clear_image(test_graph, samples, (VkClearColorValue){{1, 0, 1, 0}});
    tuff_resolve(test_graph, samples, resolved);
    expect_color(resolved, 255, 0, 255, 0, 0);
    expect_shape(resolved, RGBA8, 3, 2, 1, 1, 1, 1);
}

GPU_TEST(attachments_of_one_pass_share_extent_and_samples) {
    tuff_image color = declare_image(.format = RGBA8), resolved = unknown("resolved");
    tuff_image depth = declare_image(.format = VK_FORMAT_D32_SFLOAT, .width = 5, .height = 3, .samples = 4);
    tuff_end_pass(
        tuff_begin_render_pass(test_graph, &(tuff_render_pass_desc){.color = {{color, true, {{0, 1, 0, 1}}, resolved}},
                                                                    .depth = {depth, true}}));
    expect_color(resolved, 0, 255, 0, 255, 0);
    expect_shape(color, RGBA8, 5, 3, 1, 1, 1, 4);
    expect_shape(resolved, RGBA8, 5, 3, 1, 1, 1, 1);
}

GPU_TEST(asking_settles_no_default) {
    tuff_image image = declare_image(.format = R32, .width = 2);
    expect_shape(image, R32, 2);
    tuff_set_image_properties(test_graph, image, TUFF_PROPERTY_HEIGHT | TUFF_PROPERTY_LAYERS, constant(2));
    clear_to(image, 4);
    expect_texels(image, 4, 4, 4, 4, 4, 4, 4, 4);
}

GPU_TEST(submit_leaves_unrelated_values_open_to_inference) {
    tuff_image later = declare_image(.format = R32, .width = 1);
    clear_to(later, 2);
    tuff_fill_buffer(test_graph, declare_buffer(.name = "never known"), 0);
    expect_words(upload_words("now", 1), 1);
    tuff_set_image_properties(test_graph, later, TUFF_PROPERTY_HEIGHT, constant(3));
    expect_texels(later, 2, 2, 2);
    expect_ok(tuff_run(test_graph));
}

GPU_TEST(submit_settles_a_value_that_only_the_settling_of_another_shows_it_to_need) {
    tuff_image first = declare_image(.format = R32, .width = 1), second = declare_image(.format = R32, .width = 1);
    tuff_image kept = create_image(.format = R32, .width = 1), later = declare_image(.format = R32, .width = 1);
    clear_to(first, 1);
    clear_to(second, 1);
    add_to_image(test_graph, TUFF_QUEUE_ANY, first, kept, 1);
    add_to_image(test_graph, TUFF_QUEUE_ANY, second, kept, 1);
    clear_to(kept, 5);
    add_to_image(test_graph, TUFF_QUEUE_ANY, kept, second, 1);
    // Until `second` has a size, this clear may not cover it, and so needs the clear of `kept`, which hides `first`.
    clear_to(second, 9);
    clear_to(later, 2);
    expect_texels(second, 9);
    tuff_set_image_properties(test_graph, later, TUFF_PROPERTY_HEIGHT, constant(2));
    expect_texels(later, 2, 2);
    expect_texels(kept, 5);
    expect_ok(tuff_run(test_graph));
}

GPU_TEST(property_that_nothing_gives_is_named) {
    tuff_image image = declare_image(.name = "formless", .width = 4);
    clear_to(image, 0);
    assert_int_equal(tuff_submit(test_graph, image.value), TUFF_ERROR_INFERENCE);
    expect_run_error(TUFF_ERROR_INFERENCE, "\"formless\"", "format");
    tuff_buffer buffer = declare_buffer(.name = "sizeless");
    tuff_fill_buffer(test_graph, buffer, 0);
    assert_int_equal(tuff_get(test_graph, buffer).result, TUFF_ERROR_INFERENCE);
    expect_run_error(TUFF_ERROR_INFERENCE, "\"sizeless\"", "size");
}

GPU_TEST(conflict_names_both_values_and_both_numbers) {
    tuff_image wide = declare_image(.name = "wide", .format = R32, .width = 640);
    tuff_image narrow = declare_image(.name = "narrow", .format = R32, .width = 320);
    tuff_match_images(test_graph, wide, narrow, TUFF_PROPERTY_EXTENT);
    clear_to(wide, 0);
    tuff_submit(test_graph, wide.value);
    expect_run_error(TUFF_ERROR_INFERENCE, "\"wide\"", "\"narrow\"", "width", "640", "320");
}

GPU_TEST(relation_cannot_change_a_value_that_was_submitted) {
    tuff_image image = declare_image(.name = "settled", .format = R32, .width = 2);
    settle(image);
    tuff_set_image_properties(test_graph, image, TUFF_PROPERTY_HEIGHT, constant(9));
    tuff_get(test_graph, tuff_download_image(test_graph, image));
    expect_run_error(TUFF_ERROR_INFERENCE, "\"settled\"", "height");
}

GPU_TEST(circular_sizes_name_the_values) {
    tuff_buffer hen = declare_buffer(.name = "hen"), egg = declare_buffer(.name = "egg");
    tuff_set_buffer_size(test_graph, hen, tuff_add(test_graph, tuff_size(test_graph, egg), constant(4)));
    tuff_set_buffer_size(test_graph, egg, tuff_add(test_graph, tuff_size(test_graph, hen), constant(4)));
    tuff_fill_buffer(test_graph, hen, 0);
    tuff_submit(test_graph, hen.value);
    expect_run_error(TUFF_ERROR_INFERENCE, "\"hen\"", "\"egg\"", "circ");
}

static void note_usage(tuff_pass *pass, void *data) {
    void **slots = data;
    *(VkImageUsageFlags *)slots[1] = tuff_infer_image_info(tuff_get_pass_graph(pass), *(tuff_image *)slots[0]).usage;
}

GPU_TEST(usage_of_a_declared_image_comes_from_its_uses) {
    tuff_image image = counting_image("image", 2, 1);
    add_to_image(test_graph, TUFF_QUEUE_ANY, image, create_image(.format = R32, .width = 2), 0);
    VkImageUsageFlags usage = 0;
    void *slots[] = {&image, &usage};
    tuff_use_desc use = {image.value, TUFF_ACCESS_COMPUTE_SAMPLED};
    tuff_add_callback_pass(
        test_graph, &(tuff_callback_pass_desc){
                        .side_effects = true, .uses = &use, .use_count = 1, .record = note_usage, .data = slots});
    expect_ok(tuff_run(test_graph));
    assert_int_equal(usage, VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT);
}
