/* The functions that take a graph. */
#include "robust.h"

static tuff_image unknown_image(void) {
    return tuff_declare_image(test_graph, &(tuff_image_desc){.name = "unknown"});
}

static tuff_buffer unknown_buffer(void) {
    return tuff_declare_buffer(test_graph, &(tuff_buffer_desc){.name = "unknown"});
}

/* Each makes the graph need a result, which is null if it was asked of a null graph. */
static void need_image(tuff_image made) {
    if (made.value.id) {
        tuff_clear_image(test_graph, made, (VkClearColorValue){0});
        tuff_submit(test_graph, made.value);
    }
}

static void need_buffer(tuff_buffer made) {
    if (made.value.id) {
        tuff_submit(test_graph, tuff_download_buffer(test_graph, made).value);
    }
}

static void need_filled(tuff_buffer made) {
    if (made.value.id) {
        tuff_fill_buffer(test_graph, made, 0);
    }
    need_buffer(made);
}

static void need_number(tuff_number made) {
    tuff_pass *pass = begin_ready_pass(IN_COMPUTE);
    tuff_push_number(pass, 0, made.id ? made : tuff_constant(test_graph, 0));
    tuff_dispatch(pass, 1, 1, 1);
    tuff_end_pass(pass);
}

static void record_nothing(tuff_pass *pass, void *data) {
    (void)pass, (void)data;
}

static tuff_result run_nothing(const tuff_bytes *buffers, void *data) {
    (void)buffers, (void)data;
    return TUFF_OK;
}

static void try_render_pass(tuff_render_pass_desc desc) {
    tuff_end_pass(tuff_begin_render_pass(GRAPH, needed(&desc)));
}

// clang-format off
CALL(ALONE, tuff_get_graph_device(GRAPH))
CALL(ALONE, tuff_get_graph_error(GRAPH, NULL))
CALL(ALONE, tuff_get_run_stats(GRAPH))
CALL(ALONE, tuff_inspect(GRAPH, NULL))
CALL(ALONE, assert_int_equal(tuff_get_frame_times(GRAPH).frame, 0))
CALL(ALONE, assert_null(tuff_get_capture(but(0, ARGUMENT, 1) ? test_graph : NULL, (tuff_capture_format)NO_SUCH_ENUM).data))
CALL(ALONE, assert_true(tuff_save_capture(but(0, ARGUMENT, 1) ? test_graph : NULL, NULL, TUFF_CAPTURE_JSON) < TUFF_OK))
CALL(ALONE, tuff_reset_graph(GRAPH))
CALL(ALONE, tuff_run(GRAPH))
CALL(ALONE, tuff_fail_graph(NULL, TUFF_ERROR_FILE, "a"); if (but(0, FILE, 1)) { tuff_fail_graph(GRAPH, TUFF_ERROR_FILE, NULL); })
CALL(ALONE, tuff_replay(GRAPH, recording(world.recording)))

CALL(ALONE, need_image(tuff_declare_image(GRAPH, needed(&(tuff_image_desc){.format = but(RGBA8, FORMAT, NO_SUCH_ENUM, UINT32_MAX),
    .width = but(4, INFERENCE, 0), .height = but(4, LIMIT, UINT32_MAX), .layers = but(1, LIMIT, UINT32_MAX),
    .mips = but(1, LIMIT, 99), .samples = but(1, ARGUMENT, 3), .type = but(0, ARGUMENT, NO_SUCH_ENUM)}))))
CALL(ALONE, need_image(tuff_declare_image(GRAPH, &(tuff_image_desc){.similar_to = image_as(world.picture, MAY_BE_NULL),
    .data = needed(world.bytes), .data_size = but(64, RANGE, 60)})))
CALL(ALONE, need_filled(tuff_declare_buffer(GRAPH, needed(&(tuff_buffer_desc){.size = but(4, LIMIT, UINT64_MAX - 3, 1ull << 60),
    .memory = but(0, ARGUMENT, NO_SUCH_ENUM)}))))
CALL(ALONE, need_filled(tuff_declare_buffer(GRAPH, &(tuff_buffer_desc){.similar_to = buffer_as(world.src, MAY_BE_NULL)})))
CALL(ALONE, need_buffer(tuff_declare_buffer(GRAPH, &(tuff_buffer_desc){.size = 256, .data = needed(world.bytes), .data_size = but(4, RANGE, 260)})))
CALL(ALONE, tuff_discard(GRAPH, image_value(world.scratch_image)))
CALL(ALONE, tuff_submit(GRAPH, buffer_value(world.src)))
CALL(ALONE, tuff_poll(GRAPH, image_value(world.picture)))
CALL(ALONE, tuff_wait(GRAPH, buffer_value(world.src), 0))
CALL(ALONE, tuff_submit_values(GRAPH, needed((tuff_value[]){world.src.value, image_value(world.picture)}), 2))
CALL(ALONE, tuff_wait_values(GRAPH, needed((tuff_value[]){buffer_value(world.src)}), 1, TUFF_FOREVER))
CALL(ALONE, tuff_submit_values(GRAPH, NULL, 0); tuff_wait_values(GRAPH, NULL, 0, 0))
CALL(ALONE, tuff_get(GRAPH, buffer(world.src)))
CALL(ALONE, tuff_map(GRAPH, buffer(world.mappable), but(TUFF_ACCESS_HOST_READ, ARGUMENT, 0, TUFF_ACCESS_COPY_READ, NO_SUCH_ACCESS)))
CALL(ALONE, tuff_map(test_graph, world.mappable, TUFF_ACCESS_HOST_RW); tuff_unmap(GRAPH, buffer(world.mappable)))
CALL(ALONE, tuff_release(GRAPH, image_value(world.scratch_image),
    but(TUFF_ACCESS_COPY_READ, ARGUMENT, NO_SUCH_ACCESS, TUFF_ACCESS_INDEX_READ), but(0, ARGUMENT, NO_SUCH_QUEUES)))
CALL(ALONE, tuff_add_sync(GRAPH, needed(&(tuff_sync_desc){.wait_count = but(0, ARGUMENT, 1), .signal_count = but(0, ARGUMENT, 1),
    .queue = but(0, ARGUMENT, NO_SUCH_QUEUES)})))
CALL_WITH(TUFF_FEATURE_BINDLESS, ALONE, tuff_declare_heap_index(GRAPH, buffer_value(world.scratch_buffer),
    but(TUFF_HEAP_BUFFER, ARGUMENT, NO_SUCH_ENUM)))
CALL(ALONE, tuff_pass *pass = begin_ready_pass(IN_RENDER); tuff_begin_query(pass, world.query); tuff_end_query(pass, world.query);
    tuff_end_pass(pass); tuff_get_query(GRAPH, query(world.query), needed((uint64_t[2]){0}), but(1, ARGUMENT, 0, 2)))

CALL(ALONE, tuff_image made = tuff_declare_image(test_graph, &(tuff_image_desc){.format = RGBA8});
    tuff_match_images(GRAPH, image_as(made, WHOLE), image(world.picture), but(TUFF_PROPERTY_ALL, ARGUMENT, 256)); need_image(made))
CALL(ALONE, tuff_buffer made = unknown_buffer(); tuff_match_buffers(GRAPH, buffer(world.src), buffer_as(made, WHOLE)); need_filled(made))
CALL(ALONE, tuff_image made = tuff_declare_image(test_graph, &(tuff_image_desc){.format = RGBA8});
    tuff_set_scaled_extent(GRAPH, image_as(made, WHOLE), image(world.picture), but(1, INFERENCE, 0), but(2, INFERENCE, 0)); need_image(made))
CALL(ALONE, tuff_set_buffer_size(GRAPH, buffer_as(unknown_buffer(), WHOLE), number(4)))
CALL(ALONE, tuff_set_image_properties(GRAPH, image_as(unknown_image(), WHOLE), but(1, ARGUMENT, 256), number(4)))
CALL(ALONE, need_number(tuff_constant(GRAPH, 0)))
CALL(ALONE, need_number(tuff_size(GRAPH, buffer(world.src))))
CALL(ALONE, need_number(tuff_width(GRAPH, image(world.picture))))
CALL(ALONE, need_number(tuff_height(GRAPH, image(world.picture))))
CALL(ALONE, need_number(tuff_depth(GRAPH, image(world.picture))))
CALL(ALONE, need_number(tuff_mip_count(GRAPH, image(world.picture))))
CALL(ALONE, need_number(tuff_layer_count(GRAPH, image(world.picture))))
CALL(ALONE, tuff_add(GRAPH, number(2), number(1)))
CALL(ALONE, tuff_subtract(GRAPH, number(2), number(1)))
CALL(ALONE, tuff_multiply(GRAPH, number(2), number(1)))
CALL(ALONE, tuff_divide(GRAPH, number(2), number(1)))
CALL(ALONE, tuff_divide_up(GRAPH, number(2), number(1)))
CALL(ALONE, tuff_round_up(GRAPH, number(2), number(1)))
CALL(ALONE, tuff_min(GRAPH, number(2), number(1)))
CALL(ALONE, tuff_max(GRAPH, number(2), number(1)))
CALL(ALONE, tuff_infer_number(GRAPH, number(1)))
CALL(ALONE, tuff_infer_buffer_size(GRAPH, buffer(world.src)))
CALL(ALONE, tuff_infer_image_info(GRAPH, image(world.picture)))

CALL(ALONE, need_image(tuff_upload_image(GRAPH, needed(&(tuff_image_desc){.format = RGBA8, .width = 4}), needed(world.bytes),
    but(16, RANGE, 15))))
CALL(ALONE, need_buffer(tuff_upload_buffer(GRAPH, NULL, needed(world.bytes), 4)))
CALL(ALONE, tuff_update_buffer(GRAPH, buffer(world.dst), needed(world.bytes), but(4, RANGE, 260, SIZE_MAX)))
CALL(ALONE, tuff_update_image(GRAPH, image(world.canvas), &(tuff_region){.slice_pitch = but(0, RANGE, 1)}, needed(world.bytes),
    but(64, RANGE, 63)))
CALL(ALONE, need_buffer(tuff_download_image(GRAPH, image(world.picture))))
CALL(ALONE, need_buffer(tuff_download_buffer(GRAPH, buffer(world.src))))
CALL(ALONE, tuff_copy(GRAPH, buffer_value(world.src), image_value(world.canvas)))
CALL(ALONE, tuff_copy(GRAPH, image_value(world.picture), buffer_value(world.dst)))
CALL(ALONE, tuff_blit(GRAPH, image(world.picture), image(world.canvas), but(0, ARGUMENT, NO_SUCH_ENUM, 256)))
CALL(ALONE, tuff_resolve(GRAPH, image(world.samples), image(world.canvas)))
CALL(ALONE, tuff_clear_image(GRAPH, image(world.canvas), (VkClearColorValue){0}))
CALL(ALONE, tuff_clear_depth(GRAPH, image(world.depth), (float)but(1, RANGE, 2), UINT32_MAX))
CALL(ALONE, tuff_fill_buffer(GRAPH, buffer(world.dst), 0))
CALL(ALONE, tuff_generate_mips(GRAPH, image(world.scratch_image)))

CALL(ALONE, tuff_end_pass(tuff_begin_pass(GRAPH, &(tuff_pass_desc){.queue = but(0, ARGUMENT, NO_SUCH_QUEUES)})))
CALL(ALONE, try_render_pass((tuff_render_pass_desc){.queue = but(0, ARGUMENT, NO_SUCH_QUEUES), .layers = but(0, RANGE, 2),
    .color = {{image_as(world.target, MAY_BE_NULL), .load = but(0, ARGUMENT, NO_SUCH_ENUM), .store = but(0, ARGUMENT, NO_SUCH_ENUM)}},
    .depth = {image_as(world.depth, MAY_BE_NULL), true, .clear_depth = (float)but(0, RANGE, 2), .stencil_load = but(0, ARGUMENT, 256)},
    .area = {{(int32_t)but(0, RANGE, 1, UINT32_MAX), 0}, {4, but(4, RANGE, 5, UINT32_MAX)}}}))
CALL(ALONE, try_render_pass((tuff_render_pass_desc){.color = {{world.samples, .resolve = image_as(world.target, MAY_BE_NULL)}}}))
CALL(ALONE, try_render_pass((tuff_render_pass_desc){.area.extent = {but(4, RANGE, 0), but(4, RANGE, 1 << 20)},
    .samples = but(1, UNSUPPORTED, 3), .side_effects = true}))
CALL(ALONE, tuff_pass *parts[2] = {0};
    tuff_begin_render_parts(GRAPH, needed(&(tuff_render_pass_desc){.color = {{world.target}}}), needed(parts), but(2, ARGUMENT, 1025));
    tuff_end_pass(parts[0]); tuff_end_pass(parts[1]))
CALL(ALONE, tuff_add_callback_pass(GRAPH, needed(&(tuff_callback_pass_desc){.queue = but(0, ARGUMENT, NO_SUCH_QUEUES),
    .side_effects = true, .record = needed(record_nothing), .data = needed(world.bytes), .data_size = 4, .use_count = 1,
    .uses = needed(&(tuff_use_desc){image_value(world.canvas),
                                    but(TUFF_ACCESS_COMPUTE_RW, ARGUMENT, 0, NO_SUCH_ACCESS, TUFF_ACCESS_INDEX_READ)})})))
CALL(ALONE, tuff_add_host_pass(GRAPH, needed(&(tuff_host_pass_desc){.side_effects = true, .run = needed(run_nothing),
    .data = needed(world.bytes), .data_size = 4, .use_count = 1,
    .uses = needed(&(tuff_use_desc){buffer_value(world.dst), but(TUFF_ACCESS_HOST_RW, ARGUMENT, 0, NO_SUCH_ACCESS)})})))
// clang-format on
