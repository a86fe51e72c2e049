/* Mistakes in compute passes: each gives its code and names its cause, and the next graph works. */
#include "kit.h"

#define expect_mistake(...) (expect_run_error(__VA_ARGS__), expect_next_graph_to_work())

static void expect_next_graph_to_work(void) {
    expect_words(add(upload_words("next", 1), 1), 2);
    expect_ok(tuff_run(test_graph));
}

/* Begins a pass of add_glsl with both buffers bound. It writes a created buffer, so tuff_run() needs it. */
static tuff_pass *begin_add(void) {
    tuff_pass *pass = begin_compute("mistaken", add_glsl);
    tuff_bind_buffer(pass, "Src", create_words("src", 1));
    tuff_bind_buffer(pass, "Dst", create_words("dst", 0));
    return pass;
}

static void add_between_images(tuff_image src, tuff_image dst) {
    add_to_image(test_graph, TUFF_QUEUE_ANY, src, dst, 0);
}

static tuff_image target(void) {
    return create_image(.name = "target", .format = R32, .width = 2);
}

GPU_TEST(program_that_failed_is_null_and_fails_the_pass_that_binds_it) {
    assert_int_equal(tuff_load_program(test_device, "no such file.comp", NULL).id, 0);
    expect_error(TUFF_ERROR_FILE, "no such file.comp");
    tuff_program_desc garbage = {
        .shaders = {{.code = counting(), .code_size = 64, .language = TUFF_LANGUAGE_SPIRV, .name = "noise.spv"}}};
    assert_int_equal(tuff_create_program(test_device, &garbage).id, 0);
    expect_error(TUFF_ERROR_SHADER, "noise.spv", "SPIR-V");
    tuff_program_desc typo = {.shaders = {{.source = "#version 460\nvoid main() {\noops;\n}", .name = "typo.comp"}}};
    tuff_program program = tuff_create_program(test_device, &typo);
    expect_error(TUFF_ERROR_SHADER, "typo.comp:3", "oops");

    tuff_pass *pass = tuff_begin_pass(test_graph, &(tuff_pass_desc){.name = "broken"});
    tuff_bind_program(pass, program);
    dispatch_and_end(pass);
    expect_mistake(TUFF_ERROR_HANDLE, "\"broken\"", "program", "null");
}

GPU_TEST(unknown_binding_name_lists_those_that_exist) {
    tuff_pass *pass = begin_add();
    tuff_bind_bytes(pass, "Source", WORDS(1));
    dispatch_and_end(pass);
    expect_mistake(TUFF_ERROR_BINDING, "\"mistaken\"", "\"Source\"", "Src", "Dst");
}

GPU_TEST(binding_left_unbound_is_named) {
    tuff_pass *pass = begin_compute("half bound", add_glsl);
    tuff_bind_buffer(pass, "Dst", create_words("dst", 0));
    dispatch_and_end(pass);
    expect_mistake(TUFF_ERROR_BINDING, "\"half bound\"", "Src", "set 0, binding 0");
}

GPU_TEST(binding_of_the_wrong_kind_is_named) {
    tuff_pass *pass = begin_add();
    tuff_bind_image(pass, "Src", target());
    dispatch_and_end(pass);
    expect_mistake(TUFF_ERROR_BINDING, "\"mistaken\"", "Src", "buffer", "image");

    pass = begin_add();
    tuff_bind_sampler(pass, "Dst", tuff_get_sampler(test_device, 0, 0));
    dispatch_and_end(pass);
    expect_mistake(TUFF_ERROR_BINDING, "Dst", "sampler");

    pass = begin_add();
    tuff_bind_program(pass, cached_program(add_image_glsl));
    dispatch_and_end(pass);
    expect_mistake(TUFF_ERROR_BINDING, "\"src\"", "buffer");
}

GPU_TEST(read_of_what_nothing_wrote_names_pass_binding_and_value) {
    add_between_images(declare_image(.name = "bloom", .format = R32, .width = 2), target());
    expect_mistake(TUFF_ERROR_UNWRITTEN, "\"add to image\"", "\"src\"", "\"bloom\"");
    add_into(test_graph, TUFF_QUEUE_ANY, create_buffer(.name = "fresh", .size = 4), create_words("dst", 0), 0);
    expect_mistake(TUFF_ERROR_UNWRITTEN, "\"add\"", "Src", "\"fresh\"");
    tuff_bytes bytes = tuff_get(test_graph, declare_buffer(.name = "empty", .size = 4));
    assert_true(bytes.result == TUFF_ERROR_UNWRITTEN && !bytes.data);
    expect_mistake(TUFF_ERROR_UNWRITTEN, "\"empty\"");
}

GPU_TEST(read_after_a_discard_is_a_read_of_nothing_in_later_graphs_too) {
    tuff_buffer buffer = create_words("dropped", 1);
    expect_words(buffer, 1);
    tuff_discard(test_graph, buffer.value);
    expect_ok(tuff_run(test_graph));
    add_into(test_graph, TUFF_QUEUE_ANY, buffer, create_words("dst", 0), 0);
    expect_mistake(TUFF_ERROR_UNWRITTEN, "\"dropped\"");
}

GPU_TEST(assume_written_allows_a_read_before_any_write) {
    add_between_images(create_image(.format = R32, .width = 2, .assume_written = true), target());
    add_into(test_graph, TUFF_QUEUE_ANY, create_buffer(.size = 4, .assume_written = true), create_words("dst", 0), 0);
    expect_ok(tuff_run(test_graph));
    assert_int_equal(vulkan_calls("vkCmdDispatch*"), 2);
}

GPU_TEST(stale_handle_is_refused_even_when_its_slot_is_reused) {
    tuff_buffer destroyed = create_words("destroyed", 1);
    tuff_destroy_buffer(test_device, destroyed);
    expect_ok(tuff_wait_idle(test_device));
    tuff_buffer successor = create_words("successor", 2);
    tuff_fill_buffer(test_graph, destroyed, 9);
    expect_mistake(TUFF_ERROR_HANDLE, "destroyed");
    expect_words(successor, 2);

    tuff_buffer declared = upload_words("last frame's", 1);
    expect_ok(tuff_run(test_graph));
    upload_words("this frame's", 2);
    tuff_fill_buffer(test_graph, declared, 9);
    expect_mistake(TUFF_ERROR_HANDLE, "graph");
}

GPU_TEST(graph_keeps_its_first_error_and_submits_nothing) {
    tuff_buffer kept = create_words("kept", 1);
    tuff_fill_buffer(test_graph, kept, 2);
    tuff_pass *pass = begin_add();
    tuff_bind_bytes(pass, "First", WORDS(1));
    tuff_end_pass(pass);
    tuff_fill_buffer(test_graph, (tuff_buffer){0}, 0);
    assert_null(tuff_begin_pass(test_graph, NULL));
    tuff_error error;
    assert_int_equal(tuff_get_graph_error(test_graph, &error), TUFF_ERROR_BINDING);
    expect_text(error.message, "First");
    assert_int_equal(tuff_submit(test_graph, kept.value), TUFF_ERROR_BINDING);
    expect_run_error(TUFF_ERROR_BINDING, "First");
    assert_int_equal(vulkan_calls("vkQueueSubmit*"), 0);
    expect_words(kept, 1);
}

GPU_TEST(command_needs_a_program_and_a_pass_of_its_kind) {
    tuff_pass *pass = tuff_begin_pass(test_graph, &(tuff_pass_desc){.name = "bare"});
    dispatch_and_end(pass);
    expect_mistake(TUFF_ERROR_STATE, "\"bare\"", "program");
    pass = tuff_begin_pass(test_graph, &(tuff_pass_desc){.name = "bare"});
    tuff_bind_bytes(pass, "Src", WORDS(1));
    tuff_end_pass(pass);
    expect_mistake(TUFF_ERROR_STATE, "\"bare\"", "program");
    pass = begin_add();
    tuff_draw(pass, 3, 1, 0, 0);
    tuff_end_pass(pass);
    expect_mistake(TUFF_ERROR_STATE, "\"mistaken\"", "render pass");
}

GPU_TEST(use_that_no_command_follows_is_an_error) {
    tuff_pass *pass = begin_add();
    tuff_dispatch(pass, 1, 1, 1);
    tuff_use(pass, create_words("late", 1).value, TUFF_ACCESS_COMPUTE_READ);
    tuff_end_pass(pass);
    expect_mistake(TUFF_ERROR_STATE, "\"mistaken\"", "tuff_use");
}

GPU_TEST(pushes_are_checked_for_size_and_alignment) {
    tuff_pass *pass = begin_add();
    tuff_push(pass, counting(), TUFF_MAX_PUSH_BYTES + 4);
    dispatch_and_end(pass);
    expect_mistake(TUFF_ERROR_LIMIT, "\"mistaken\"", "260");
    pass = begin_add();
    tuff_push_at(pass, 2, WORDS(1));
    dispatch_and_end(pass);
    expect_mistake(TUFF_ERROR_RANGE, "\"mistaken\"", "4");
}

GPU_TEST(dispatch_past_the_limits_of_the_device_is_refused) {
    uint32_t most = device_limits()->maxComputeWorkGroupCount[1];
    tuff_pass *pass = begin_add();
    tuff_dispatch(pass, 1, most + 1, 1);
    tuff_end_pass(pass);
    expect_mistake(TUFF_ERROR_LIMIT, "\"mistaken\"", "workgroups");
    pass = begin_add();
    tuff_dispatch_base(pass, (uint32_t[]){0, most, 0}, (uint32_t[]){1, 1, 1});
    tuff_end_pass(pass);
    expect_mistake(TUFF_ERROR_LIMIT, "\"mistaken\"", "workgroups");
    pass = begin_add();
    tuff_dispatch_numbers(pass, (tuff_number){0}, constant(UINT32_MAX), (tuff_number){0});
    tuff_end_pass(pass);
    expect_mistake(TUFF_ERROR_LIMIT, "\"mistaken\"", "workgroups");
}

GPU_TEST(indirect_command_must_be_whole_and_aligned) {
    const uint64_t ranges[][2] = {{0, 8}, {2, 12}};
    for (uint32_t i = 0; i < COUNT(ranges); i++) {
        tuff_pass *pass = begin_add();
        tuff_dispatch_indirect(pass, tuff_range(create_words("command", 1, 1, 1, 1), ranges[i][0], ranges[i][1]));
        tuff_end_pass(pass);
        expect_mistake(TUFF_ERROR_RANGE, "\"mistaken\"", "\"command\"");
    }
}

GPU_TEST(bound_range_must_be_aligned_and_hold_the_block) {
    if (device_limits()->minStorageBufferOffsetAlignment > 4) {
        tuff_pass *pass = begin_add();
        tuff_bind_buffer(pass, "Src", tuff_range(create_words("odd", 1, 2), 4, 4));
        dispatch_and_end(pass);
        expect_mistake(TUFF_ERROR_RANGE, "Src", "\"odd\"", "multiple");
    }
    const char *glsl = "layout(binding = 0) uniform Big { uvec4 a, b; };\n"
                       "layout(binding = 1) buffer Dst { uint dst; };\n"
                       "void main() { dst = b.w; }\n";
    for (uint32_t way = 0; way < 3; way++) {
        tuff_buffer late = add(upload_words("small", 1), 0);
        tuff_pass *pass = begin_compute("short", glsl);
        tuff_bind_buffer(pass, "Dst", create_words("dst", 0));
        if (way == 0) {
            tuff_bind_bytes(pass, "Big", WORDS(1));
        } else {
            tuff_bind_buffer(pass, "Big", way == 1 ? create_words("small", 1) : late);
        }
        dispatch_and_end(pass);
        expect_mistake(TUFF_ERROR_RANGE, "\"short\"", "Big", "32");
    }
}

GPU_TEST(resource_made_without_the_usage_that_a_pass_needs_is_refused) {
    tuff_buffer narrow = create_buffer(.name = "narrow", .size = 4, .usage = VK_BUFFER_USAGE_INDEX_BUFFER_BIT);
    add_into(test_graph, TUFF_QUEUE_ANY, create_words("src", 1), narrow, 0);
    expect_mistake(TUFF_ERROR_FORMAT, "\"narrow\"", "usage");
    tuff_image sampled =
        create_image(.name = "sampled", .format = R32, .width = 2, .usage = VK_IMAGE_USAGE_SAMPLED_BIT);
    add_between_images(counting_image("src", 2, 1), sampled);
    expect_mistake(TUFF_ERROR_FORMAT, "\"sampled\"", "usage");
}

GPU_TEST(image_must_suit_what_the_shader_declares) {
    const tuff_image_desc wrong[] = {
        {.name = "wrong", .format = RGBA8, .width = 2},
        {.name = "wrong", .format = R32, .width = 2, .height = 2, .depth = 2},
        {.name = "wrong", .format = R32, .width = 2, .type = TUFF_IMAGE_1D},
        {.name = "wrong", .format = R32, .width = 2, .samples = 4},
    };
    for (uint32_t i = 0; i < COUNT(wrong); i++) {
        tuff_image image = tuff_declare_image(test_graph, &wrong[i]);
        clear_to(image, 0);
        add_between_images(image, target());
        tuff_result code = tuff_run(test_graph);
        assert_true(code == TUFF_ERROR_FORMAT || code == TUFF_ERROR_BINDING);
        expect_error(code, "\"wrong\"");
    }
    add_between_images(counting_image("src", 2, 1),
                       create_image(.name = "other", .format = VK_FORMAT_R8G8B8A8_UINT, .width = 2));
    expect_mistake(TUFF_ERROR_FORMAT, "\"dst\"", "\"other\"", "R32_UINT");
}

GPU_TEST(linear_sampler_on_a_format_that_cannot_be_filtered_is_refused) {
    tuff_image integers = counting_image("integers", 2, 1);
    tuff_pass *pass = begin_compute("filter", add_image_glsl);
    tuff_bind_texture(pass, "src", integers,
                      tuff_get_sampler(test_device, VK_FILTER_LINEAR, VK_SAMPLER_ADDRESS_MODE_REPEAT));
    tuff_bind_image(pass, "dst", target());
    dispatch_and_end(pass);
    expect_mistake(TUFF_ERROR_FORMAT, "\"integers\"", "filter");
}

GPU_TEST(push_that_is_larger_than_the_programs_block_is_refused) {
    tuff_pass *pass = begin_add();
    tuff_push(pass, counting(), 20);
    dispatch_and_end(pass);
    expect_mistake(TUFF_ERROR_RANGE, "\"mistaken\"", "20 push bytes", "has 4");
}

GPU_TEST(unmap_of_a_declared_buffer_that_was_never_mapped_is_refused) {
    tuff_buffer buffer = declare_buffer(.name = "unmapped", .size = 4, .memory = TUFF_MEMORY_UPLOAD);
    assert_int_equal(tuff_unmap(test_graph, buffer), TUFF_ERROR_STATE);
    expect_mistake(TUFF_ERROR_STATE, "\"unmapped\"", "not mapped");
}

static void skip_last_job(void *user, void (*job)(void *context, uint32_t index), void *context, uint32_t count) {
    (void)user;
    for (uint32_t i = 0; i + 1 < count; i++) {
        job(context, i);
    }
}

GPU_TEST(job_hook_that_leaves_a_job_out_fails_the_run) {
    tuff_destroy_graph(test_graph);
    test_graph = tuff_create_graph(test_device, &(tuff_graph_desc){.jobs = {.run = skip_last_job, .threads = 2}});
    tuff_buffer digits = create_words("digits", 7);
    for (uint32_t i = 0; i < 1000; i++) {
        append_digit(test_graph, TUFF_QUEUE_ANY, digits, 1);
    }
    expect_run_error(TUFF_ERROR_STATE, "job hook", "job 1 of 2");
    expect_words(digits, 7);
}
