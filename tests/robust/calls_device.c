/* The functions that take a device, and those that take nothing. */
#include "robust.h"

#define OF_SCRATCH .format = RGBA8, .width = 4, .height = 4, .mips = 2, .usage = VK_IMAGE_USAGE_SAMPLED_BIT

static tuff_image new_image(void) {
    return tuff_create_image(test_device, &(tuff_image_desc){.format = RGBA8, .width = 1});
}

static tuff_buffer new_buffer(void) {
    return tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = 4});
}

static void try_image(tuff_image_desc desc) {
    tuff_destroy_image(test_device, tuff_create_image(DEVICE, needed(&desc)));
}

static void try_buffer(tuff_buffer_desc desc) {
    tuff_destroy_buffer(test_device, tuff_create_buffer(DEVICE, needed(&desc)));
}

static void try_sampler(tuff_sampler_desc desc) {
    tuff_destroy_sampler(test_device, tuff_create_sampler(DEVICE, &desc));
}

static void try_program(tuff_program_desc desc) {
    tuff_destroy_program(test_device, tuff_create_program(DEVICE, needed(&desc)));
}

static VkImage native_image(void) {
    return tuff_get_native_image(test_device, world.scratch_image).image;
}

static VkBuffer native_buffer(void) {
    return tuff_get_native_buffer(test_device, world.scratch_buffer).buffer;
}

static tuff_result load_nothing(tuff_loading *loading, const void *data, tuff_error *error) {
    (void)data;
    tuff_program_desc desc = {.shaders = {{.name = "empty.comp", .source = "#version 460\nvoid main() {}"}}};
    return tuff_load_shaders(loading, needed(&desc)) ? TUFF_OK : error->code;
}

// clang-format off
/* These report to no device. */
CALL(ALONE, assert_non_null(tuff_get_result_name((tuff_result)NO_SUCH_ENUM)); assert_non_null(tuff_get_version()))
CALL(ALONE, assert_null(tuff_get_feature_name(0)); assert_null(tuff_get_feature_name(1ull << 63)); assert_null(tuff_get_feature_name(3)))
CALL(ALONE, assert_null(tuff_get_format_info((VkFormat)NO_SUCH_ENUM).name); assert_null(tuff_get_format_info((VkFormat)-1).name))
CALL(ALONE, assert_int_equal(tuff_get_access_info(NO_SUCH_ACCESS).stages, 0))
CALL(ALONE, assert_non_null(tuff_get_stage_name(0)); assert_non_null(tuff_get_resource_kind_name((tuff_resource_kind)NO_SUCH_ENUM)))
CALL(ALONE, assert_null(tuff_find_resource(NULL, NULL)); assert_null(tuff_find_member(NULL, NULL, NULL)))
CALL(ALONE, assert_null(tuff_reflect_file(NULL, NULL)); assert_null(tuff_compile_shader(NULL, NULL, NULL)))
CALL(ALONE, assert_null(tuff_reflect_loaded_program(NULL, NULL, NULL)); tuff_free_reflection(NULL); tuff_free_shader(NULL))
CALL(ALONE, assert_false(tuff_probe_file(NULL, "a")); assert_null(tuff_load_text(NULL, "a")); assert_null(tuff_allocate_scratch(NULL, 1)))
CALL(ALONE, assert_null(tuff_load_shaders(NULL, NULL)); assert_false(tuff_set_program_data(NULL, "a", 1)))
CALL(ALONE, assert_null(tuff_load_ray_shaders(NULL, NULL)))
CALL(ALONE, tuff_destroy_device(NULL); tuff_destroy_graph(NULL))

CALL(ALONE, assert_non_null(tuff_get_device_info(DEVICE)))
CALL(ALONE, tuff_has_features(DEVICE, UINT64_MAX))
CALL(ALONE, tuff_get_device_stats(DEVICE))
CALL(ALONE, tuff_get_last_error(DEVICE, NULL))
CALL(ALONE, tuff_report(DEVICE, TUFF_OK, NULL))
CALL(ALONE, tuff_wait_idle(DEVICE))
CALL(ALONE, tuff_destroy_graph(tuff_create_graph(DEVICE, NULL)))
CALL(ALONE, tuff_destroy_graph(tuff_create_recording(DEVICE, NULL)))

CALL(ALONE, try_image((tuff_image_desc){.format = but(RGBA8, FORMAT, NO_SUCH_ENUM), .width = but(4, ARGUMENT, 0),
    .height = but(4, LIMIT, 1 << 20, UINT32_MAX), .mips = but(1, RANGE, 4), .layers = but(1, LIMIT, 1 << 20),
    .samples = but(1, ARGUMENT, 3), .type = but(0, ARGUMENT, NO_SUCH_ENUM, TUFF_IMAGE_1D),
    .resting_access = but(0, ARGUMENT, NO_SUCH_ACCESS, TUFF_ACCESS_INDEX_READ)}))
CALL(ALONE, try_image((tuff_image_desc){.similar_to = image_as(world.picture, MAY_BE_NULL), .data = needed(world.bytes),
    .data_size = but(64, RANGE, 60)}))
CALL(ALONE, try_buffer((tuff_buffer_desc){.size = but(4, ARGUMENT, 0), .memory = but(0, ARGUMENT, NO_SUCH_ENUM)}))
CALL(ALONE, try_buffer((tuff_buffer_desc){.size = but(4, LIMIT, UINT64_MAX, 1ull << 60)}))
CALL(ALONE, try_buffer((tuff_buffer_desc){.similar_to = buffer_as(world.src, MAY_BE_NULL)}))
CALL(ALONE, try_buffer((tuff_buffer_desc){.size = 256, .data = needed(world.bytes), .data_size = but(4, RANGE, 260)}))
CALL(ALONE, try_sampler((tuff_sampler_desc){.mag_filter = but(0, ARGUMENT, NO_SUCH_ENUM), .min_filter = but(0, ARGUMENT, NO_SUCH_ENUM),
    .mip_filter = but(0, ARGUMENT, NO_SUCH_ENUM), .address_w = but(0, ARGUMENT, NO_SUCH_ENUM), .border = but(0, ARGUMENT, NO_SUCH_ENUM),
    .compare_enable = true, .compare_op = but(0, ARGUMENT, NO_SUCH_ENUM), .reduction = but(0, ARGUMENT, NO_SUCH_ENUM)}))
CALL(ALONE, tuff_get_sampler(DEVICE, but(0, ARGUMENT, NO_SUCH_ENUM), but(0, ARGUMENT, NO_SUCH_ENUM, UINT32_MAX)))
CALL(ALONE, tuff_destroy_image(DEVICE, image_as(new_image(), MAY_BE_NULL | WHOLE)))
CALL(ALONE, tuff_destroy_buffer(DEVICE, buffer_as(new_buffer(), MAY_BE_NULL | WHOLE)))
CALL(ALONE, tuff_destroy_sampler(DEVICE, spoil_sampler((tuff_sampler){0}, MAY_BE_NULL)))
CALL(ALONE, tuff_destroy_program(DEVICE, spoil_program((tuff_program){0}, MAY_BE_NULL)))
CALL(ALONE, tuff_destroy_query(DEVICE, spoil_query((tuff_query){0}, MAY_BE_NULL)))
CALL(ALONE, tuff_get_image_info(DEVICE, image(world.picture)))
CALL(ALONE, tuff_get_buffer_size(DEVICE, buffer(world.src)))
CALL(ALONE, assert_false(tuff_supports_format(DEVICE, (VkFormat)NO_SUCH_ENUM, 0, 0)))
CALL(ALONE, assert_false(tuff_supports_format(DEVICE, RGBA8, UINT32_MAX, 1)); assert_false(tuff_supports_format(DEVICE, RGBA8, 0, 3)))
CALL(ALONE, tuff_get_depth_format(DEVICE, true))
CALL(ALONE, tuff_map_unsynchronized(DEVICE, buffer(world.mappable)))
CALL(ALONE, tuff_flush_buffer(DEVICE, buffer(world.mappable)))
CALL(ALONE, tuff_invalidate_buffer(DEVICE, buffer(world.mappable)))
CALL(ALONE, tuff_write_buffer(DEVICE, buffer(world.dst), needed(world.bytes), but(4, RANGE, 260, SIZE_MAX)))
CALL(ALONE, tuff_read_buffer(DEVICE, buffer(world.zeros), needed(world.bytes), but(4, RANGE, 260, SIZE_MAX)))
CALL(ALONE, tuff_write_image(DEVICE, image(world.canvas), &(tuff_region){.box.x = but(0, RANGE, 4, UINT32_MAX)},
    needed(world.bytes), but(64, RANGE, 63)))
CALL(ALONE, uint32_t texels[16]; tuff_read_image(DEVICE, image(world.picture),
    &(tuff_region){.row_pitch = but(16, RANGE, 15, UINT64_MAX)}, needed(texels), but(64, RANGE, 63)))

CALL(ALONE, try_program((tuff_program_desc){
    .shaders = {{.stage = but(VK_SHADER_STAGE_COMPUTE_BIT, ARGUMENT, 3), .source = needed("#version 460\nvoid main() {}"),
                 .language = but(0, ARGUMENT, NO_SUCH_ENUM)}},
    .define_count = but(0, ARGUMENT, 1), .include_path_count = but(0, ARGUMENT, 1), .constant_count = but(0, ARGUMENT, 1),
    .descriptors = {but(0, ARGUMENT, NO_SUCH_ENUM)}}))
CALL(ALONE, if (but(0, ARGUMENT, 1)) { tuff_load_program(DEVICE, NULL, NULL); })
CALL(ALONE, tuff_destroy_program(test_device, tuff_create_loaded_program(DEVICE, needed(load_nothing), needed("a"), 1)))
CALL(ALONE, tuff_get_program_data(DEVICE, program(world.compute), NULL, 0))
CALL(ALONE, tuff_free_reflection(tuff_reflect_program(DEVICE, program(world.compute))))
CALL(ALONE, tuff_warm_program(DEVICE, program(world.graphics), &(tuff_warm_desc){.color = {but(RGBA8, FORMAT, NO_SUCH_ENUM)},
    .depth = but(0, FORMAT, NO_SUCH_ENUM, RGBA8), .samples = but(1, FORMAT, 3), .blend = {but(0, ARGUMENT, NO_SUCH_ENUM)}}))
CALL(ALONE, tuff_reload_programs(DEVICE))
CALL(ALONE, tuff_get_pipeline_cache(DEVICE, NULL, 1 << 20))
CALL(ALONE, tuff_destroy_query(test_device, tuff_create_query(DEVICE, &(tuff_query_desc){0})))
CALL_WITH(TUFF_FEATURE_PIPELINE_STATISTICS, ALONE, tuff_destroy_query(test_device,
    tuff_create_query(DEVICE, &(tuff_query_desc){.statistics = but(1, ARGUMENT, 1u << 30)})))

CALL(ALONE, tuff_get_native_device(DEVICE))
CALL(ALONE, tuff_get_native_queue(DEVICE, but(0, ARGUMENT, NO_SUCH_QUEUES)))
CALL(ALONE, tuff_get_native_buffer(DEVICE, buffer(world.src)))
CALL(ALONE, tuff_get_native_image(DEVICE, image(world.picture)))
CALL(ALONE, tuff_get_native_sampler(DEVICE, sampler(world.sampler)))
CALL(ALONE, tuff_device *device = DEVICE; tuff_queue queue = but(0, ARGUMENT, NO_SUCH_QUEUES);
    tuff_lock_queue(device, queue); tuff_unlock_queue(device, queue))
CALL(ALONE, tuff_destroy_image(test_device, tuff_import_image(DEVICE, needed(native_image()), needed(&(tuff_image_desc){OF_SCRATCH}),
    &(tuff_import_desc){.access = but(0, ARGUMENT, NO_SUCH_ACCESS), .queue = but(0, ARGUMENT, NO_SUCH_QUEUES)})))
CALL(ALONE, tuff_destroy_buffer(test_device, tuff_import_buffer(DEVICE, needed(native_buffer()),
    needed(&(tuff_buffer_desc){.size = but(256, ARGUMENT, 0), .usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT}), NULL)))
CALL(ALONE, tuff_buffer made = new_buffer(); tuff_reimport(DEVICE, spoil_value(made.value, false, ANY_KIND | WHOLE),
    &(tuff_import_desc){.access = but(TUFF_ACCESS_COPY_READ, ARGUMENT, NO_SUCH_ACCESS, TUFF_ACCESS_COLOR_WRITE)});
    tuff_destroy_buffer(test_device, made))
CALL(ALONE, tuff_set_resting_access(DEVICE, image_as(world.scratch_image, WHOLE),
    but(TUFF_ACCESS_COPY_READ, ARGUMENT, NO_SUCH_ACCESS, TUFF_ACCESS_INDEX_READ)))

CALL(ALONE, assert_int_equal(tuff_get_heap_capacity(NULL, 0), 0); tuff_get_heap_capacity(DEVICE, (tuff_heap_kind)NO_SUCH_ENUM))
CALL_WITH(TUFF_FEATURE_BINDLESS, ALONE, tuff_get_heap_index(DEVICE, buffer_value(world.scratch_buffer),
    but(TUFF_HEAP_BUFFER, ARGUMENT, NO_SUCH_ENUM, TUFF_HEAP_SAMPLER)))
CALL_WITH(TUFF_FEATURE_BINDLESS, ALONE, tuff_get_sampler_index(DEVICE, sampler(world.sampler)))

/* There is no window here, and no ray-tracing scene: these get bad handles alone. */
#define NO_SWAPCHAIN ((tuff_swapchain){spoil_program((tuff_program){0}, MAY_BE_NULL).id})
#define NO_ACCEL ((tuff_accel){spoil_query((tuff_query){0}, MAY_BE_NULL).value})
CALL_WITH(TUFF_FEATURE_SWAPCHAIN, ALONE, if (but(0, ARGUMENT, 1)) { tuff_create_swapchain(DEVICE, NULL); })
CALL_WITH(TUFF_FEATURE_SWAPCHAIN, ALONE, if (but(0, ARGUMENT, 1)) { tuff_create_swapchain(DEVICE, &(tuff_swapchain_desc){0}); })
CALL(ALONE, tuff_destroy_swapchain(DEVICE, NO_SWAPCHAIN))
CALL(ALONE, assert_true(tuff_resize_swapchain(DEVICE, NO_SWAPCHAIN, 0, UINT32_MAX) < TUFF_OK); expect_refusal())
CALL(ALONE, assert_true(tuff_set_vsync(DEVICE, NO_SWAPCHAIN, TUFF_VSYNC_ON) < TUFF_OK); expect_refusal())
CALL(ALONE, tuff_get_swapchain_info(DEVICE, NO_SWAPCHAIN); expect_refusal())
CALL(ALONE, tuff_acquire_next_image(GRAPH, NO_SWAPCHAIN); expect_refusal())
CALL(ALONE, tuff_present_image(GRAPH, NO_SWAPCHAIN, world.picture); expect_refusal())
CALL(ALONE, tuff_present(GRAPH, image_as((tuff_image){0}, WHOLE)); expect_refusal())
CALL(ALONE, assert_false(tuff_is_absent(GRAPH, image_as(world.picture, WHOLE))))
CALL(ALONE, tuff_destroy_accel(DEVICE, NO_ACCEL))
CALL(ALONE, assert_int_equal(tuff_get_accel_size(DEVICE, NO_ACCEL), 0); expect_refusal())
CALL(ALONE, assert_int_equal(tuff_get_accel_address(DEVICE, NO_ACCEL), 0); expect_refusal())
CALL(ALONE, assert_null(tuff_get_native_accel(DEVICE, NO_ACCEL)); expect_refusal())
CALL(IN_COMPUTE, tuff_bind_accel(PASS, "Dst", NO_ACCEL); expect_refusal())
CALL(IN_COMPUTE, tuff_bind_accel_at(PASS, (tuff_slot){0}, NO_ACCEL); expect_refusal())
#define RAYS TUFF_FEATURE_RAY_PIPELINES
CALL_WITH(RAYS, ALONE, tuff_rebuild_accel(GRAPH, NO_ACCEL, &(tuff_accel_desc){0}); expect_refusal())
CALL_WITH(RAYS, ALONE, tuff_update_accel(GRAPH, NO_ACCEL, &(tuff_accel_desc){0}); expect_refusal())
CALL_WITH(RAYS, ALONE, tuff_compact_accel(GRAPH, NO_ACCEL); expect_refusal())
CALL_WITH(RAYS, ALONE, tuff_destroy_accel(test_device, tuff_build_accel(GRAPH, needed(&(tuff_accel_desc){
    .geometries = needed(&(tuff_accel_geometry){.vertices = buffer_as(world.zeros, MAY_BE_NULL), .count = but(1, RANGE, 8)}),
    .geometry_count = 1, .queue = but(0, ARGUMENT, NO_SUCH_QUEUES)}))))
CALL_WITH(RAYS, ALONE, if (but(0, ARGUMENT, 1)) { tuff_create_ray_program(DEVICE, NULL); })
CALL_WITH(RAYS, IN_COMPUTE, if (but(0, STATE, 1)) { tuff_trace_rays(PASS, 1, 1, 1); } tuff_trace_rays(NULL, 1, 1, 1))
CALL_WITH(RAYS, IN_COMPUTE, if (but(0, STATE, 1)) { tuff_trace_over(PASS, world.canvas); } tuff_trace_over(NULL, world.canvas))
// clang-format on
