/* Conditional rendering. */
#include "canvas.h"

#define CONDITIONS TUFF_FEATURE_CONDITIONAL_RENDERING
#define upload(...) \
    tuff_upload_buffer(test_graph, "flags", (const uint32_t[]){__VA_ARGS__}, sizeof((const uint32_t[]){__VA_ARGS__}))

static tuff_buffer word_at(tuff_buffer buffer, uint32_t index) {
    return tuff_range(buffer, 4 * index, 4);
}

/* Adds `amount` to the first word of a buffer. */
static void add(tuff_pass *pass, tuff_buffer buffer, int32_t amount) {
    static tuff_program program;
    if (!program.id) {
        program = test_compute_program("layout(binding = 0) buffer Sum { int sum; };"
                                       "layout(push_constant) uniform Amount { int amount; };"
                                       "void main() { if (gl_GlobalInvocationID.x == 0) sum += amount; }");
    }
    tuff_bind_program(pass, program);
    tuff_bind_buffer(pass, "Sum", buffer);
    tuff_push(pass, &amount, sizeof amount);
    tuff_dispatch(pass, 1, 1, 1);
}

GPU_TEST(condition_skips_draws_by_its_word_or_the_opposite) {
    require_features(CONDITIONS);
    tuff_buffer flags = upload(0, 1, 0x80000000, 0);
    tuff_image image = canvas();
    tuff_pass *pass = begin_on(image);
    for (uint32_t i = 0; i < 8; i++) {
        const uint32_t column = i % 4, row = i / 4;
        tuff_begin_condition(pass, word_at(flags, column), row == 1);
        draw_rect(pass, (rect){column, row, column + 1, row + 1, RED});
        tuff_end_condition(pass);
    }
    draw_rect(pass, (rect){0, 3, 4, 4, GREEN});
    tuff_end_pass(pass);
    expect_picture(image, ".RR. R..R .... GGGG");
}

GPU_TEST(condition_skips_a_clear_between_draws_but_no_load_or_resolve) {
    require_features(CONDITIONS);
    tuff_buffer zero = upload(0);
    tuff_image image = canvas(), samples = tuff_declare_image(test_graph, &(tuff_image_desc){.samples = 4});
    tuff_clear_image(test_graph, image, (VkClearColorValue){WHITE});
    tuff_pass *pass = begin_with(.color = {{samples, .clear = true, .clear_color = {BLUE}, .resolve = image}});
    for (int32_t row = 1; row >= 0; row--) {
        tuff_begin_condition(pass, zero, row);
        tuff_clear_attachment(pass, &(VkClearAttachment){VK_IMAGE_ASPECT_COLOR_BIT, 0, {{RED}}},
                              &(VkClearRect){{{0, row}, {4, 1}}});
        tuff_end_condition(pass);
    }
    tuff_end_pass(pass);
    expect_picture(image, "BBBB RRRR BBBB BBBB");
}

GPU_TEST(condition_goes_on_through_subpasses_and_ends_before_a_merged_pass) {
    require_features(CONDITIONS);
    tuff_buffer zero = upload(0);
    tuff_image image = canvas();
    tuff_pass *pass = begin_on(image);
    draw_rect(pass, (rect){0, 0, 4, 1, GREEN});
    tuff_begin_condition(pass, zero, false);
    draw_rect(pass, (rect){0, 1, 4, 2, RED});
    tuff_next_subpass(pass);
    draw_rect(pass, (rect){0, 2, 4, 3, RED});
    tuff_end_condition(pass);
    tuff_end_pass(pass);
    pass = begin_with(.color = {{image}});
    draw_rect(pass, (rect){0, 3, 4, 4, BLUE});
    tuff_end_pass(pass);
    expect_picture(image, "GGGG .... .... BBBB");
    expect_ok(tuff_run(test_graph));
    assert_int_equal(tuff_get_run_stats(test_graph).merged, 2);
}

GPU_TEST(condition_waits_for_the_dispatch_that_writes_it_and_shows_in_a_capture) {
    require_features(CONDITIONS);
    tuff_inspect(test_graph, &(tuff_inspect_desc){.contents = true});
    tuff_buffer flag = tuff_create_buffer(test_device, &(tuff_buffer_desc){.data = &(uint32_t){0}, .data_size = 4});
    for (uint32_t frame = 0; frame < 4; frame++) {
        tuff_pass *pass = tuff_begin_pass(test_graph, &(tuff_pass_desc){.queue = frame < 2 ? TUFF_QUEUE_COMPUTE : 0});
        add(pass, flag, frame % 2 ? -1 : 1);
        tuff_end_pass(pass);
        tuff_image image = canvas();
        pass = begin_on(image);
        tuff_begin_condition(pass, flag, false);
        draw_rect(pass, (rect){0, 0, 4, 1, RED});
        tuff_end_condition(pass);
        tuff_end_pass(pass);
        expect_picture(image, frame % 2 ? ".... .... .... ...." : "RRRR .... .... ....");
        expect_ok(tuff_run(test_graph));
    }
    expect_text(tuff_get_capture(test_graph, TUFF_CAPTURE_JSON).data, "\"conditional\":true",
                "\"later_access\":[\"condition read\"]", "CONDITIONAL_RENDERING");
}

GPU_TEST(condition_is_read_anew_by_each_dispatch_and_keeps_earlier_contents) {
    require_features(CONDITIONS);
    tuff_buffer flag = upload(1), sum = upload(100);
    tuff_pass *pass = tuff_begin_pass(test_graph, &(tuff_pass_desc){.queue = TUFF_QUEUE_COMPUTE});
    tuff_begin_condition(pass, flag, false);
    add(pass, sum, 1);
    tuff_end_condition(pass);
    add(pass, flag, -1);
    tuff_begin_condition(pass, flag, false);
    add(pass, sum, 2);
    add(pass, sum, 4);
    tuff_end_condition(pass);
    tuff_begin_condition(pass, flag, true);
    add(pass, sum, 8);
    add(pass, sum, 16);
    tuff_end_condition(pass);
    tuff_end_pass(pass);
    expect_words(sum, 125);
}

GPU_TEST(condition_keeps_the_write_before_a_dispatch_that_would_replace_it) {
    require_features(CONDITIONS);
    tuff_buffer result = tuff_declare_buffer(test_graph, &(tuff_buffer_desc){.size = 4}), zero = upload(0);
    tuff_buffer groups = upload(1, 1, 1);
    tuff_fill_buffer(test_graph, result, 7);
    tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
    tuff_bind_program(pass, test_compute_program("layout(binding = 0) writeonly buffer Result { uint result; };"
                                                 "void main() { result = 9; }"));
    tuff_bind_buffer(pass, "Result", result);
    tuff_begin_condition(pass, zero, false);
    tuff_dispatch_threads(pass, 1, 1, 1);
    tuff_dispatch_indirect(pass, groups);
    tuff_end_condition(pass);
    tuff_end_pass(pass);
    expect_words(result, 7);
}

GPU_TEST(condition_covers_every_piece_of_a_split_dispatch) {
    require_features(CONDITIONS);
    const uint32_t most = tuff_get_device_info(test_device)->properties.limits.maxComputeWorkGroupCount[1];
    tuff_buffer zero = upload(0), count = upload(0);
    tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
    tuff_bind_program(pass, test_compute_program("layout(binding = 0) buffer Count { uint count; };"
                                                 "void main() { atomicAdd(count, 1); }"));
    tuff_bind_buffer(pass, "Count", count);
    for (uint32_t i = 0; i < 2; i++) {
        tuff_begin_condition(pass, zero, i == 1);
        tuff_dispatch_threads(pass, 1, most + 2, 1);
        tuff_end_condition(pass);
    }
    tuff_end_pass(pass);
    expect_words(count, most + 2);
}

GPU_TEST(condition_in_a_recording_is_read_at_each_replay) {
    require_features(CONDITIONS);
    const tuff_buffer_desc desc = {.data = &(uint32_t){0}, .data_size = 4};
    tuff_buffer flag = tuff_create_buffer(test_device, &desc), sum = tuff_create_buffer(test_device, &desc);
    tuff_graph *recording = tuff_create_recording(test_device, NULL);
    tuff_pass *pass = tuff_begin_pass(recording, NULL);
    tuff_begin_condition(pass, flag, false);
    add(pass, sum, 1);
    tuff_end_condition(pass);
    tuff_end_pass(pass);
    for (uint32_t i = 0; i < 6; i++) {
        tuff_fill_buffer(test_graph, flag, i % 3);
        tuff_replay(test_graph, recording);
        expect_ok(tuff_run(test_graph));
    }
    expect_words(sum, 4);
    tuff_destroy_graph(recording);
}

static void draw_rows(tuff_pass *pass, void *data) {
    tuff_bind_program(pass, rect_program());
    for (int row = 0; row < 4; row += 2) {
        tuff_begin_condition(pass, word_at(*(tuff_buffer *)data, row != 0), false);
        draw_rect(pass, (rect){0, row, 1, row + 1, RED});
        draw_rect(pass, (rect){1, row, 2, row + 1, GREEN});
        tuff_end_condition(pass);
        draw_rect(pass, (rect){0, row + 1, 4, row + 2, BLUE});
    }
}

GPU_TEST(condition_in_a_callback_pass_must_be_declared) {
    require_features(CONDITIONS);
    tuff_buffer flags = upload(0, 1);
    const tuff_use_desc uses[] = {{word_at(flags, 0).value, TUFF_ACCESS_CONDITION_READ},
                                  {word_at(flags, 1).value, TUFF_ACCESS_CONDITION_READ}};
    tuff_image image = canvas();
    tuff_callback_pass_desc desc = {.render = &(tuff_render_pass_desc){.color = {{image, .clear = true}}},
                                    .side_effects = true,
                                    .uses = uses,
                                    .use_count = 2,
                                    .record = draw_rows,
                                    .data = &flags};
    tuff_add_callback_pass(test_graph, &desc);
    expect_picture(image, ".... BBBB RG.. BBBB");
    desc.use_count = 1;
    tuff_add_callback_pass(test_graph, &desc);
    expect_run_error(TUFF_ERROR_BINDING, "the condition", "\"flags\"", "condition read");
}

static void draw_on_condition(tuff_buffer word, uint32_t vertices) {
    tuff_pass *pass = begin_with(.color = {{canvas(), .clear = true}}, .side_effects = true);
    tuff_begin_condition(pass, word, false);
    paint(pass, {0, 0, RED}, {4, 0, RED}, {0, 4, RED});
    tuff_draw(pass, vertices, 1, 0, 0);
    tuff_end_condition(pass);
    tuff_end_pass(pass);
}

GPU_TEST(condition_needs_a_whole_aligned_written_word_with_the_usage) {
    require_features(CONDITIONS);
    draw_on_condition(tuff_range(upload(1, 1), 2, 4), 3);
    expect_run_error(TUFF_ERROR_RANGE, "the condition", "multiple of 4");
    draw_on_condition(tuff_range(upload(1), 0, 2), 3);
    expect_run_error(TUFF_ERROR_RANGE, "the condition", "too small");
    draw_on_condition(tuff_declare_buffer(test_graph, &(tuff_buffer_desc){.name = "blank", .size = 4}), 3);
    expect_run_error(TUFF_ERROR_UNWRITTEN, "the condition", "\"blank\"");
    const tuff_buffer_desc narrow = {.data = &(uint32_t){1}, .data_size = 4, .usage = VK_BUFFER_USAGE_INDEX_BUFFER_BIT};
    draw_on_condition(tuff_create_buffer(test_device, &narrow), 3);
    expect_run_error(TUFF_ERROR_FORMAT, "lacks the usage for condition read");

    // A run that fails inside a condition leaves its command buffer fit for the next.
    draw_on_condition(upload(1), 6);
    expect_run_error(TUFF_ERROR_RANGE, "vert");
    draw_on_condition(upload(1), 3);
    expect_ok(tuff_run(test_graph));
}

static tuff_pass *begin_in_condition(void) {
    tuff_buffer flag = upload(1);
    tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
    tuff_begin_condition(pass, flag, false);
    return pass;
}

GPU_TEST(condition_that_is_nested_unpaired_or_around_a_transfer_is_an_error) {
    require_features(CONDITIONS);
    tuff_end_pass(begin_in_condition());
    expect_run_error(TUFF_ERROR_STATE, "\"flags\"", "still open");

    tuff_pass *pass = begin_in_condition();
    tuff_begin_condition(pass, upload(1), true);
    tuff_end_pass(pass);
    expect_run_error(TUFF_ERROR_STATE, "do not nest");

    pass = begin_in_condition();
    tuff_record_fill_buffer(pass, upload(1), 0);
    tuff_end_pass(pass);
    expect_run_error(TUFF_ERROR_STATE, "a transfer is inside the condition");

    pass = tuff_begin_pass(test_graph, NULL);
    tuff_end_condition(pass);
    tuff_end_pass(pass);
    expect_run_error(TUFF_ERROR_STATE, "no condition is open");
}

GPU_TEST(condition_on_a_device_without_it_is_an_error) {
    tuff_device *device = test_create_device(&(tuff_device_desc){.disabled_features = CONDITIONS});
    tuff_graph *graph = tuff_create_graph(device, NULL);
    tuff_buffer flag = tuff_upload_buffer(graph, "flag", &(uint32_t){1}, 4);
    tuff_pass *pass = tuff_begin_pass(graph, NULL);
    tuff_begin_condition(pass, flag, false);
    tuff_end_condition(pass);
    tuff_end_pass(pass);
    tuff_run(graph);
    expect_device_error(device, TUFF_ERROR_UNSUPPORTED, "needs conditional rendering", "tuff_has_features()");
    tuff_destroy_device(device);
}
