/* What each pass wrote, as tuff_get_frame_texel() gives it. page_contents.py looks at the same through the page. */
#include "kit.h"

#include <math.h>
#include <string.h>

static tuff_frame_images frame;

static void keep_contents(void) {
    tuff_inspect(test_graph, &(tuff_inspect_desc){.contents = true});
}

static void finish_frame(void) {
    expect_ok(tuff_run(test_graph));
    expect_ok(tuff_wait_idle(test_device));
    frame = tuff_get_frame_images(test_graph);
}

/* Returns the index of the first part of an image that a pass wrote. Its other mips and aspects follow. */
static uint32_t find_image(const char *pass, const char *name) {
    for (uint32_t i = 0; i < frame.image_count; i++) {
        if (!strcmp(frame.images[i].name, name) && (!pass || !strcmp(frame.images[i].pass_name, pass))) {
            return i;
        }
    }
    fail_msg("the frame does not list \"%s\"", name);
    return 0;
}

static void expect_texel(uint32_t image, tuff_texel_place place, const double expected[4], double tolerance) {
    double channels[4];
    const tuff_frame_image *listed = &frame.images[image];
    if (!tuff_get_frame_texel(test_graph, image, place, channels)) {
        fail_msg("\"%s\" has no texels: %s", listed->name, listed->problem ? listed->problem : "none were kept");
    }
    for (uint32_t i = 0; i < listed->channel_count; i++) {
        if (!(fabs(channels[i] - expected[i]) <= tolerance)) {
            fail_msg("channel %u of \"%s\" is %g, and not %g", i, listed->name, channels[i], expected[i]);
        }
    }
}

/* Two passes that merge and whose target is never stored, a culled one, and then one that takes over the memory. */
static void record_frame(void) {
    tuff_image first = declare_square("first", VK_FORMAT_R32G32B32A32_SFLOAT);
    tuff_image second = declare_square("second", VK_FORMAT_R32G32B32A32_SFLOAT);
    paint((tuff_render_pass_desc){.name = "sky", .color = {{first}}}, "vec4(at, 1, 2)");
    tuff_pass *ground =
        begin_drawing((tuff_render_pass_desc){.name = "ground", .color = {{first, .store = TUFF_STORE_DONT_CARE}}},
                      paint_program("vec4(-1)"));
    tuff_set_scissors(ground, &(VkRect2D){{0, 8}, {SIDE, 8}}, 1);
    tuff_draw_fullscreen(ground);
    tuff_end_pass(ground);
    tuff_clear_image(test_graph, declare_square("unread", VK_FORMAT_R8_UNORM), (VkClearColorValue){0});
    paint((tuff_render_pass_desc){.name = "later", .color = {{second}}}, "vec4(7)");
}

GPU_TEST(merged_unstored_and_aliased_images_are_seen_and_the_plan_stays_the_same) {
    record_frame();
    expect_ok(tuff_run(test_graph));
    record_frame();
    expect_ok(tuff_run(test_graph));
    const tuff_run_stats without = tuff_get_run_stats(test_graph);
    assert_true(without.merged == 1 && without.culled == 1 && without.transient_bytes < without.unaliased_bytes);

    keep_contents();
    record_frame();
    finish_frame();
    tuff_run_stats with = tuff_get_run_stats(test_graph);
    with.reused_plans = without.reused_plans; // The same plan may have been made anew.
    assert_memory_equal(&with, &without, sizeof with);
    assert_int_equal(frame.image_count, 3);
    expect_texel(find_image("sky", "first"), (tuff_texel_place){3, 12}, (double[]){3, 12, 1, 2}, 0);
    expect_texel(find_image("ground", "first"), (tuff_texel_place){3, 12}, (double[]){-1, -1, -1, -1}, 0);
    expect_texel(find_image("ground", "first"), (tuff_texel_place){3, 7}, (double[]){3, 7, 1, 2}, 0);
    expect_texel(find_image("later", "second"), (tuff_texel_place){3, 7}, (double[]){7, 7, 7, 7}, 0);
    assert_false(tuff_get_frame_texel(test_graph, 0, (tuff_texel_place){.x = SIDE}, (double[4]){0}));
    assert_false(tuff_get_frame_texel(test_graph, 3, (tuff_texel_place){0}, (double[4]){0}));
}

static bool can_clear(VkFormat format) {
    VkFormatProperties properties;
    tuff_format_info info = tuff_get_format_info(format);
    vkGetPhysicalDeviceFormatProperties(tuff_get_native_device(test_device).adapter, format, &properties);
    VkFormatFeatureFlags needed =
        VK_FORMAT_FEATURE_TRANSFER_SRC_BIT | VK_FORMAT_FEATURE_TRANSFER_DST_BIT | VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT;
    return (properties.optimalTilingFeatures & needed) == needed && !strstr(info.name, "R64") &&
           !strstr(info.name, "SCALED");
}

/* The driver encodes, so this does not lean on Tuff's own idea of a format. An alpha of 1 fits even in one bit. */
GPU_TEST(every_colour_format_gives_back_what_it_was_cleared_to) {
    keep_contents();
    tuff_pass *pass = tuff_begin_pass(test_graph, &(tuff_pass_desc){.side_effects = true});
    for (VkFormat format = VK_FORMAT_R4G4_UNORM_PACK8; format <= VK_FORMAT_E5B9G9R9_UFLOAT_PACK32; format++) {
        const char *name = tuff_get_format_info(format).name;
        VkClearColorValue color = {{0.2f, 0.4f, strstr(name, "_SNORM") || strstr(name, "_SFLOAT") ? -0.8f : 0.8f, 1}};
        if (strstr(name, "INT")) {
            color = (VkClearColorValue){.int32 = {20, 40, strstr(name, "_SINT") ? -80 : 80, 1}};
        }
        if (can_clear(format)) {
            tuff_record_clear_image(pass, declare_square(name, format), color);
        }
    }
    tuff_end_pass(pass);
    finish_frame();
    assert_true(frame.image_count >= 50);
    for (uint32_t i = 0; i < frame.image_count; i++) {
        const char *name = frame.images[i].name;
        double sign = strstr(name, "_SNORM") || strstr(name, "_SFLOAT") || strstr(name, "_SINT") ? -1 : 1;
        double expected[4] = {0.2, 0.4, 0.8 * sign, 1};
        if (strstr(name, "INT")) {
            memcpy(expected, (double[]){20, 40, 80 * sign, 1}, sizeof expected);
        } else if (strstr(name, "SRGB")) {
            memcpy(expected, (double[]){0.4845, 0.6652, 0.9063, 1}, sizeof expected);
        }
        assert_int_equal(frame.images[i].channel_count, tuff_get_format_info(frame.images[i].format).components);
        expect_texel(i, (tuff_texel_place){5, 9}, expected, strstr(name, "PACK") ? 0.035 : 0.005);
    }
}

GPU_TEST(depth_and_stencil_are_seen_apart) {
    keep_contents();
    tuff_image both = declare_square("both", VK_FORMAT_D32_SFLOAT_S8_UINT);
    tuff_image small = declare_square("small", VK_FORMAT_D16_UNORM);
    const tuff_depth_attachment clears[] = {{both, .clear = true, .clear_depth = 0.25f, .clear_stencil = 9},
                                            {small, .clear = true, .clear_depth = 0.75f}};
    for (int i = 0; i < 2; i++) {
        tuff_end_pass(
            tuff_begin_render_pass(test_graph, &(tuff_render_pass_desc){.depth = clears[i], .side_effects = true}));
    }
    finish_frame();
    uint32_t depth = find_image(NULL, "both");
    assert_int_equal(frame.images[depth + 1].aspect, VK_IMAGE_ASPECT_STENCIL_BIT);
    expect_texel(depth, (tuff_texel_place){1, 2}, (double[4]){0.25}, 0);
    expect_texel(depth + 1, (tuff_texel_place){1, 2}, (double[4]){9}, 0);
    expect_texel(find_image(NULL, "small"), (tuff_texel_place){1, 2}, (double[4]){0.75}, 1e-4);
}

GPU_TEST(mips_layers_and_slices_are_where_they_belong) {
    uint8_t counting[3 * (4 * 4 + 2 * 2)];
    for (size_t i = 0; i < sizeof counting; i++) {
        counting[i] = (uint8_t)i;
    }
    keep_contents();
    tuff_image_desc desc = {
        .name = "array", .format = VK_FORMAT_R8_UINT, .width = 4, .height = 4, .mips = 2, .layers = 3};
    tuff_image array = tuff_create_image(test_device, &desc);
    desc = (tuff_image_desc){.name = "volume", .format = VK_FORMAT_R8_UINT, .width = 5, .height = 4, .depth = 3};
    tuff_image volume = tuff_create_image(test_device, &desc);
    tuff_update_image(test_graph, array, NULL, counting, sizeof counting);
    tuff_update_image(test_graph, volume, NULL, counting, sizeof counting);
    tuff_pass *pass = tuff_begin_pass(test_graph, &(tuff_pass_desc){.name = "one part"});
    tuff_record_update_image(pass, tuff_layer(tuff_mip(array, 1), 2), &(tuff_region){.box = {1, 1, 0, 1, 1, 1}},
                             &(uint8_t){200}, 1);
    tuff_end_pass(pass);
    finish_frame();
    uint32_t first = find_image(NULL, "array"), part = find_image("one part", "array");
    expect_texel(first, (tuff_texel_place){1, 2, .layer = 2}, (double[4]){2 * 16 + 2 * 4 + 1}, 0);
    expect_texel(first + 1, (tuff_texel_place){1, 1, .layer = 2}, (double[4]){48 + 2 * 4 + 3}, 0);
    assert_true(frame.images[part].mip == 1 && frame.images[part].layer == 2 && frame.images[part].layer_count == 1);
    expect_texel(part, (tuff_texel_place){1, 1}, (double[4]){200}, 0);
    expect_texel(find_image(NULL, "volume"), (tuff_texel_place){4, 1, 2}, (double[4]){2 * 20 + 5 + 4}, 0);
}

GPU_TEST(each_sample_is_seen_and_so_is_the_resolve) {
    keep_contents();
    tuff_image_desc desc = {
        .name = "samples", .format = VK_FORMAT_R16G16B16A16_SFLOAT, .width = 11, .height = 9, .samples = 4};
    tuff_image samples = tuff_declare_image(test_graph, &desc);
    desc.name = "depth";
    desc.format = VK_FORMAT_D32_SFLOAT_S8_UINT;
    tuff_image depth = tuff_declare_image(test_graph, &desc);
    tuff_image resolved = tuff_declare_image(test_graph, &(tuff_image_desc){.name = "resolved"});
    tuff_pass *pass = begin_drawing((tuff_render_pass_desc){.color = {{samples, .clear = true, .resolve = resolved}},
                                                            .depth = {depth, .clear = true, .clear_stencil = 5}},
                                    paint_program("vec4(at, 8, 4)"));
    tuff_set_multisample(pass, &(tuff_multisample_state){.disabled_samples = ~(1u << 2)});
    tuff_draw_fullscreen(pass);
    tuff_end_pass(pass);
    // The shader that reads samples must leave the next dispatch its own pipeline and bindings.
    tuff_buffer word = declare_bytes("word", 4);
    pass = begin_compute("after", "layout(binding = 0) buffer W { uint word; }; void main() { word = 3; }");
    tuff_bind_buffer(pass, "W", word);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_end_pass(pass);
    tuff_submit_values(test_graph, (tuff_value[]){resolved.value, word.value}, 2);
    expect_words(word, 3);
    finish_frame();
    for (uint32_t sample = 0; sample < 4; sample++) {
        const tuff_texel_place place = {10, 8, .sample = sample};
        expect_texel(find_image(NULL, "samples"), place, sample == 2 ? (double[]){10, 8, 8, 4} : (double[4]){0}, 0);
        expect_texel(find_image(NULL, "depth"), place, (double[4]){sample != 2}, 0);
        expect_texel(find_image(NULL, "depth") + 1, place, (double[4]){5}, 0);
    }
    expect_texel(find_image(NULL, "resolved"), (tuff_texel_place){10, 8}, (double[]){2.5, 2, 2, 1}, 0);
}

GPU_TEST(a_compressed_image_is_decoded) {
    if (!tuff_get_device_info(test_device)->vulkan_features.textureCompressionBC) {
        skip();
    }
    // Red and blue as 5:6:5, and then two bits for each texel: all red, except for the one at (1, 0).
    const uint8_t block[] = {0x00, 0xF8, 0x1F, 0x00, 0x04, 0, 0, 0};
    keep_contents();
    tuff_image image = tuff_create_image(
        test_device,
        &(tuff_image_desc){.name = "bc1", .format = VK_FORMAT_BC1_RGB_UNORM_BLOCK, .width = 4, .height = 4});
    tuff_update_image(test_graph, image, NULL, block, sizeof block);
    finish_frame();
    if (test_driver_is("swiftshader")) {
        expect_text(frame.images[0].problem, "SwiftShader");
        return;
    }
    expect_texel(0, (tuff_texel_place){0, 0}, (double[]){1, 0, 0, 1}, 0.01);
    expect_texel(0, (tuff_texel_place){1, 0}, (double[]){0, 0, 1, 1}, 0.01);
}

GPU_TEST(an_image_that_cannot_be_read_says_why_and_the_frame_runs) {
    keep_contents();
    tuff_image samples =
        tuff_create_image(test_device, &(tuff_image_desc){.format = VK_FORMAT_R8G8B8A8_UNORM,
                                                          .width = 4,
                                                          .height = 4,
                                                          .samples = 4,
                                                          .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT});
    paint((tuff_render_pass_desc){.color = {{samples}}}, "vec4(1)");
    finish_frame();
    assert_false(frame.images[0].has_texels);
    expect_text(frame.images[0].problem, "VK_IMAGE_USAGE_SAMPLED_BIT");
}

GPU_TEST(watching_keeps_one_image_and_ends_by_itself) {
    tuff_watch_images(test_graph, 0);
    record_frame();
    finish_frame();
    assert_int_equal(tuff_get_frame_times(test_graph).frame, 1);
    assert_false(frame.images[find_image("ground", "first")].has_texels);

    tuff_watch_images(test_graph, frame.images[find_image("ground", "first")].key);
    record_frame();
    finish_frame();
    expect_texel(find_image("ground", "first"), (tuff_texel_place){3, 7}, (double[]){3, 7, 1, 2}, 0);
    assert_false(frame.images[find_image("sky", "first")].has_texels);

    for (int i = 0; i < 3; i++) {
        record_frame();
        finish_frame();
    }
    assert_int_equal(frame.frame, 3);
}

GPU_TEST(a_budget_past_the_limit_is_refused) {
    tuff_inspect(test_graph, &(tuff_inspect_desc){.contents = true, .contents_budget = 257u << 20});
    expect_run_error(TUFF_ERROR_LIMIT, "`contents_budget`", "256 MiB");
}
