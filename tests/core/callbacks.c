/* Callback passes. */
#include "job.h"

uint32_t called;

void note_call(tuff_pass *pass, void *data) {
    (void)pass;
    called = called * 10 + ((job *)data)->word;
}

static void fill_natively(tuff_pass *pass, void *data) {
    const job *task = data;
    tuff_native_buffer native = tuff_get_pass_buffer(pass, task->buffer);
    if (native.buffer) {
        vkCmdFillBuffer(tuff_get_command_buffer(pass), native.buffer, native.offset, native.size, task->word);
    }
    note_call(pass, data);
}

static void clear_natively(tuff_pass *pass, void *data) {
    const job *task = data;
    tuff_native_image native = tuff_get_pass_image(pass, task->image);
    vkCmdClearColorImage(tuff_get_command_buffer(pass), native.image, native.layout,
                         &(VkClearColorValue){.uint32 = {task->word}}, 1, &native.range);
}

GPU_TEST(callback_records_native_commands_between_other_passes) {
    job task = {.buffer = upload_words("words", 1, 2, 3), .word = 7};
    tuff_buffer whole = task.buffer, before = add(whole, 0);
    task.buffer = tuff_range(whole, 4, 4);
    add_callback(fill_natively, task, USES({task.buffer.value, TUFF_ACCESS_TRANSFER_WRITE}));
    task.word = 0;
    expect_words(add(whole, 10), 11, 17, 13);
    expect_words(before, 1, 2, 3);
}

GPU_TEST(callback_gets_the_part_of_an_image_in_the_layout_of_its_access) {
    tuff_image image = declare_image(.format = R32, .width = 1, .layers = 2);
    job task = {.image = tuff_layer(image, 1), .word = 5};
    clear_to(image, 1);
    add_callback(clear_natively, task, USES({task.image.value, TUFF_ACCESS_CLEAR}), .queue = TUFF_QUEUE_COMPUTE);
    expect_texels(image, 1, 5);
}

GPU_TEST(callback_is_called_once_and_only_if_it_is_needed) {
    job jobs[] = {{declare_buffer(.size = 4), .word = 1}, {declare_buffer(.size = 4), .word = 2}, {.word = 3}};
    jobs[2].buffer = jobs[1].buffer;
    called = 0;
    for (uint32_t i = 0; i < COUNT(jobs); i++) {
        add_callback(fill_natively, jobs[i], USES({jobs[i].buffer.value, TUFF_ACCESS_TRANSFER_WRITE, true}));
    }
    assert_int_equal(called, 0);
    expect_words(jobs[2].buffer, 3);
    expect_words(jobs[2].buffer, 3);
    expect_ok(tuff_run(test_graph));
    assert_int_equal(called, 3);
}

static void echo_final_sizes(tuff_pass *pass, void *data) {
    const job *task = data;
    tuff_graph *graph = tuff_get_pass_graph(pass);
    tuff_image_info info = tuff_infer_image_info(graph, task->image);
    tuff_bind_program(pass, cached_program(echo_glsl));
    tuff_bind_buffer(pass, "Dst", task->buffer);
    tuff_push(pass, WORDS(info.width, info.layers, (uint32_t)tuff_infer_buffer_size(graph, task->buffer)));
    tuff_dispatch(pass, 1, 1, 1);
}

GPU_TEST(callback_sees_final_sizes_and_records_with_tuffs_functions) {
    job task = {.buffer = declare_buffer(0), .image = declare_image(.format = R32)};
    clear_to(task.image, 0);
    add_callback(echo_final_sizes, task,
                 USES({task.buffer.value, TUFF_ACCESS_COMPUTE_WRITE}, {task.image.value, TUFF_ACCESS_COMPUTE_SAMPLED}));
    tuff_set_buffer_size(test_graph, task.buffer, constant(12));
    tuff_set_image_properties(test_graph, task.image, TUFF_PROPERTY_WIDTH, constant(6));
    expect_words(task.buffer, 6, 1, 12);
}

static void append_three_digits(tuff_pass *pass, void *data) {
    const job *task = data;
    tuff_record_fill_buffer(pass, task->buffer, 1);
    tuff_bind_program(pass, cached_program(digit_glsl));
    tuff_bind_buffer(pass, "Data", task->buffer);
    for (uint32_t digit = 2; digit <= 3; digit++) {
        tuff_push(pass, &digit, 4);
        tuff_dispatch(pass, 1, 1, 1);
    }
    tuff_record_copy(pass, &(tuff_copy_desc){.src = task->buffer.value, .dst = task->other.value});
}

GPU_TEST(commands_of_a_callback_take_effect_one_at_a_time) {
    job task = {declare_buffer(.size = 4), declare_buffer(.size = 4)};
    add_callback(append_three_digits, task,
                 USES({task.buffer.value, TUFF_ACCESS_COMPUTE_RW | TUFF_ACCESS_TRANSFER_RW},
                      {task.other.value, TUFF_ACCESS_TRANSFER_WRITE}));
    expect_words(task.other, 123);
}

static VkPipelineLayout foreign_layout;

static void disturb_between_dispatches(tuff_pass *pass, void *data) {
    VkCommandBuffer commands = tuff_get_command_buffer(pass);
    tuff_bind_program(pass, cached_program(digit_glsl));
    tuff_bind_buffer(pass, "Data", ((job *)data)->buffer);
    tuff_push(pass, WORDS(4));
    tuff_dispatch(pass, 1, 1, 1);
    vkCmdPushConstants(commands, foreign_layout, VK_SHADER_STAGE_COMPUTE_BIT, 0, 8, (uint32_t[]){9, 9});
    tuff_dispatch(pass, 1, 1, 1);
    vkCmdPushConstants(commands, foreign_layout, VK_SHADER_STAGE_COMPUTE_BIT, 0, 8, (uint32_t[]){9, 9});
}

GPU_TEST(bound_state_survives_native_calls) {
    VkDevice device = tuff_get_native_device(test_device).device;
    VkPipelineLayoutCreateInfo info = {.sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
                                       .pushConstantRangeCount = 1,
                                       .pPushConstantRanges =
                                           &(VkPushConstantRange){VK_SHADER_STAGE_COMPUTE_BIT, 0, 8}};
    assert_int_equal(vkCreatePipelineLayout(device, &info, NULL, &foreign_layout), VK_SUCCESS);
    job task = {upload_words("digits", 0)};
    add_callback(disturb_between_dispatches, task, USES({task.buffer.value, TUFF_ACCESS_COMPUTE_RW}));
    append_digit(test_graph, TUFF_QUEUE_ANY, task.buffer, 4);
    expect_words(task.buffer, 444);
    vkDestroyPipelineLayout(device, foreign_layout, NULL);
}

static void draw_green(tuff_pass *pass, void *data) {
    (void)data;
    tuff_bind_program(pass, test_graphics_program(NULL, "layout(location = 0) out vec4 color;\n"
                                                        "void main() { color = vec4(0, 1, 0, 1); }\n"));
    tuff_draw_fullscreen(pass);
    VkClearAttachment red = {.aspectMask = VK_IMAGE_ASPECT_COLOR_BIT, .clearValue = {.color = {{1, 0, 0, 1}}}};
    vkCmdClearAttachments(tuff_get_command_buffer(pass), 1, &red, 1, &(VkClearRect){{{1, 0}, {1, 1}}, 0, 1});
}

GPU_TEST(callback_draws_inside_a_render_pass) {
    job task = {.image = declare_image(.format = RGBA8, .width = 2)};
    add_callback(draw_green, task, .render = &(tuff_render_pass_desc){.color = {{task.image}}});
    expect_texels(task.image, 0xFF00FF00, 0xFF0000FF);
}

GPU_TEST(callback_that_touches_what_it_did_not_declare_fails_the_run) {
    job task = {.buffer = create_words("undeclared", 1), .word = 2};
    add_callback(fill_natively, task, .side_effects = true);
    expect_run_error(TUFF_ERROR_BINDING, "\"fill_natively\"", "\"undeclared\"");
    task.image = create_image(.format = R32, .width = 1);
    add_callback(echo_final_sizes, task, .side_effects = true, USES({task.buffer.value, TUFF_ACCESS_COMPUTE_READ}));
    expect_run_error(TUFF_ERROR_BINDING, "\"echo_final_sizes\"", "\"undeclared\"");
    expect_words(task.buffer, 1);
}

static void add_to_own_graph(tuff_pass *pass, void *data) {
    tuff_fill_buffer(tuff_get_pass_graph(pass), ((job *)data)->buffer, 0);
}

static void run_own_graph(tuff_pass *pass, void *data) {
    (void)data;
    tuff_run(tuff_get_pass_graph(pass));
}

static void end_own_pass(tuff_pass *pass, void *data) {
    (void)data;
    tuff_end_pass(pass);
}

GPU_TEST(callback_must_not_add_to_or_run_its_graph_or_end_its_pass) {
    job task = {create_words("words", 1)};
    add_callback(add_to_own_graph, task, .side_effects = true);
    expect_run_error(TUFF_ERROR_STATE, "callback");
    add_callback(run_own_graph, task, .side_effects = true);
    expect_run_error(TUFF_ERROR_STATE, "callback");
    add_callback(end_own_pass, task, .side_effects = true);
    expect_run_error(TUFF_ERROR_STATE, "callback");
    expect_words(task.buffer, 1);
}

GPU_TEST(native_handles_are_refused_outside_a_callback) {
    tuff_pass *pass = tuff_begin_pass(test_graph, &(tuff_pass_desc){.name = "ordinary"});
    assert_null(tuff_get_command_buffer(pass));
    tuff_end_pass(pass);
    expect_run_error(TUFF_ERROR_STATE, "\"ordinary\"", "callback");
}

static void write_at_once(tuff_pass *pass, void *data) {
    (void)pass;
    called = (uint32_t)-tuff_write_buffer(test_device, ((job *)data)->buffer, WORDS(2));
}

GPU_TEST(callback_that_submits_work_is_refused_and_not_deadlocked) {
    job task = {create_words("words", 1)};
    add_callback(write_at_once, task, .side_effects = true);
    expect_ok(tuff_run(test_graph));
    assert_int_equal(called, -TUFF_ERROR_STATE);
    expect_words(task.buffer, 1);
}

GPU_TEST(recorded_callback_is_called_at_each_replay) {
    job task = {create_words("words", 1), .word = 7};
    tuff_graph *recording = tuff_create_recording(test_device, NULL);
    tuff_add_callback_pass(recording, &(tuff_callback_pass_desc){USES({task.buffer.value, TUFF_ACCESS_TRANSFER_WRITE}),
                                                                 .record = fill_natively, .data = &task,
                                                                 .data_size = sizeof task});
    called = 0;
    for (uint32_t frame = 0; frame < 2; frame++) {
        tuff_replay(test_graph, recording);
        append_digit(test_graph, TUFF_QUEUE_ANY, task.buffer, frame);
        expect_ok(tuff_run(test_graph));
    }
    assert_int_equal(called, 77);
    expect_words(task.buffer, 71);
    tuff_destroy_graph(recording);
}

static void add_to_bound_bytes(tuff_pass *pass, void *data) {
    const job *task = data;
    tuff_bind_program(pass, cached_program(add_glsl));
    tuff_bind_bytes(pass, "Src", WORDS(1, 2));
    tuff_bind_buffer(pass, "Dst", task->buffer);
    tuff_push(pass, &task->word, 4);
    tuff_dispatch(pass, 1, 1, 1);
}

GPU_TEST(callback_binds_bytes_that_it_need_not_declare) {
    job task = {declare_buffer(.size = 8), .word = 30};
    cached_program(add_glsl);
    add_callback(add_to_bound_bytes, task, USES({task.buffer.value, TUFF_ACCESS_COMPUTE_WRITE}));
    expect_words(task.buffer, 31, 32);
}

static void begin_next_subpass(tuff_pass *pass, void *data) {
    (void)data;
    tuff_next_subpass(pass);
}

GPU_TEST(callback_has_one_subpass) {
    job task = {.image = create_image(.format = RGBA8, .width = 2)};
    add_callback(begin_next_subpass, task, .render = &(tuff_render_pass_desc){.color = {{task.image}}});
    expect_run_error(TUFF_ERROR_STATE, "\"begin_next_subpass\"", "one subpass");
}

static void update_one_texel(tuff_pass *pass, void *data) {
    const job *task = data;
    tuff_record_update_image(pass, task->image, &(tuff_region){.box = {.x = 1, .width = 1, .height = 1}}, &task->word,
                             4);
}

static const char empty_glsl[] = "void main() {}";

static void dispatch_nothing(tuff_pass *pass, void *data) {
    (void)data;
    tuff_bind_program(pass, cached_program(empty_glsl));
    tuff_dispatch(pass, 1, 1, 1);
}

GPU_TEST(callback_is_refused_what_its_queue_cannot_do) {
    if (!test_driver_is("discrete")) {
        skip();
    }
    job task = {.image = create_image(.format = R32, .width = 3, .height = 1), .word = 7};
    cached_program(empty_glsl);
    add_callback(dispatch_nothing, task, .queue = TUFF_QUEUE_TRANSFER, .side_effects = true);
    expect_run_error(TUFF_ERROR_UNSUPPORTED, "\"dispatch_nothing\"", "cannot dispatch");
    add_callback(dispatch_nothing, task, .queue = TUFF_QUEUE_COMPUTE, .side_effects = true);
    expect_ok(tuff_run(test_graph));

    // One texel is finer than the granularity of the transfer family.
    add_callback(update_one_texel, task, USES({task.image.value, TUFF_ACCESS_COPY_WRITE}),
                 .queue = TUFF_QUEUE_TRANSFER);
    expect_run_error(TUFF_ERROR_UNSUPPORTED, "\"update_one_texel\"", "cannot do this transfer");
    clear_to(task.image, 1);
    add_callback(update_one_texel, task, USES({task.image.value, TUFF_ACCESS_COPY_WRITE}),
                 .queue = TUFF_QUEUE_GRAPHICS);
    expect_texels(task.image, 1, 7, 1);
}

static const char fetch_glsl[] = "#include <tuff/heap.glsl>\n"
                                 "TUFF_HEAP_BUFFER readonly buffer Words { uint word; } buffers[];\n"
                                 "layout(push_constant) uniform Push { uint index; };\n"
                                 "layout(binding = 0) writeonly buffer Dst { uint dst; };\n"
                                 "void main() { dst = buffers[index].word; }";

static void fetch_from_heap(tuff_pass *pass, void *data) {
    const job *task = data;
    tuff_bind_program(pass, cached_program(fetch_glsl));
    tuff_bind_buffer(pass, "Dst", task->buffer);
    tuff_push(pass, &task->word, 4);
    tuff_dispatch(pass, 1, 1, 1);
}

GPU_TEST(callback_reads_the_heap_only_if_it_says_so) {
    require_features(TUFF_FEATURE_BINDLESS);
    job task = {create_buffer(.size = 4), create_buffer(.size = 4)};
    task.word = tuff_get_heap_index(test_device, task.other.value, TUFF_HEAP_BUFFER);
    cached_program(fetch_glsl);
    add_callback(fetch_from_heap, task, USES({task.buffer.value, TUFF_ACCESS_COMPUTE_WRITE}));
    expect_run_error(TUFF_ERROR_BINDING, "\"fetch_from_heap\"", "set `reads_heap`");
    tuff_fill_buffer(test_graph, task.other, 42);
    add_callback(fetch_from_heap, task, USES({task.buffer.value, TUFF_ACCESS_COMPUTE_WRITE}), .reads_heap = true);
    expect_words(task.buffer, 42);
    tuff_destroy_buffer(test_device, task.other);
}
