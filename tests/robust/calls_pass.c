/* The functions that take a pass. */
#include "robust.h"

static const char *name(const char *good) {
    const char *const bad[] = {"", "unknown", "maps[", "maps[-1]", "maps[2]", "maps[4294967296]", "%s%n"};
    uint64_t chosen = but(0, BINDING, 1, 2, 3, 4, 5, 6, 7);
    return chosen ? bad[chosen - 1] : needed(good);
}

static tuff_slot slot(uint32_t binding) {
    return (tuff_slot){but(0, BINDING, TUFF_MAX_SETS, UINT32_MAX),
                       but(binding, BINDING, TUFF_MAX_BINDING + 1, UINT32_MAX),
                       but(0, BINDING, UINT32_MAX, 1ull << 32)};
}

static tuff_indirect_desc commands(void) {
    return (tuff_indirect_desc){buffer(world.zeros), .draw_count = but(1, RANGE, 99), .stride = but(0, RANGE, 2, 21)};
}

static uint32_t viewport_count(void) {
    return tuff_get_device_info(test_device)->vulkan_features.multiViewport ? but(1, LIMIT, 17)
                                                                            : but(1, UNSUPPORTED, 2);
}

#define ENUM(good) but(good, ARGUMENT, NO_SUCH_ENUM, UINT32_MAX)
#define ATTACHMENT but(0, RANGE, TUFF_MAX_COLOR_ATTACHMENTS)
#define ADDRESSES TUFF_FEATURE_DEVICE_ADDRESS
#define USE_SRC tuff_use(world.pass, world.src.value, TUFF_ACCESS_COMPUTE_READ)

// clang-format off
CALL(IN_COMPUTE, assert_null(tuff_get_pass_graph(NULL)); assert_ptr_equal(tuff_get_pass_graph(world.pass), world.pass ? test_graph : NULL))
CALL(IN_COMPUTE, tuff_end_pass(but(0, STATE, 1) ? world.ended_pass : NULL))
CALL(IN_COMPUTE, tuff_bind_program(PASS, program(world.compute)))
CALL(IN_COMPUTE, tuff_bind_image(PASS, name("canvas"), image(world.canvas)))
CALL(IN_COMPUTE, tuff_bind_texture(PASS, name("maps[1]"), image(world.picture), sampler(world.sampler)))
CALL(IN_COMPUTE, tuff_bind_sampler(PASS, name("filtering"), sampler(world.sampler)))
CALL(IN_COMPUTE, tuff_bind_buffer(PASS, name("Dst"), buffer(world.dst)))
CALL(IN_COMPUTE, tuff_bind_texel_buffer(PASS, name("texels"), buffer(world.src), but(RGBA8, FORMAT, 0, NO_SUCH_ENUM, VK_FORMAT_D16_UNORM)))
CALL(IN_COMPUTE, tuff_bind_bytes(PASS, name("Settings"), needed(world.bytes), but(4, RANGE, 0)))
CALL(IN_COMPUTE, tuff_bind_bytes(PASS, "Settings", world.bytes, but(4, LIMIT, SIZE_MAX)))
CALL(IN_COMPUTE, tuff_bind_images(PASS, name("maps"), needed((tuff_image[]){world.picture, image(world.picture), world.picture}),
    but(2, BINDING, 3), spoil_sampler(world.sampler, MAY_BE_NULL)))
CALL(IN_COMPUTE, tuff_bind_buffers(PASS, name("Dst"), needed((tuff_buffer[]){buffer(world.dst), world.dst}), but(1, BINDING, 2)))
CALL(IN_COMPUTE, tuff_bind_image_at(PASS, slot(5), image(world.picture)))
CALL(IN_COMPUTE, tuff_bind_texture_at(PASS, slot(2), image(world.picture), sampler(world.sampler)))
CALL(IN_COMPUTE, tuff_bind_sampler_at(PASS, slot(4), sampler(world.sampler)))
CALL(IN_COMPUTE, tuff_bind_buffer_at(PASS, slot(0), buffer(world.src)))
CALL(IN_COMPUTE, tuff_bind_texel_buffer_at(PASS, slot(6), buffer(world.src), but(RGBA8, FORMAT, UINT32_MAX)))
CALL(IN_COMPUTE, tuff_bind_bytes_at(PASS, slot(0), needed(world.bytes), 4))
CALL(IN_COMPUTE, tuff_push(PASS, needed(world.bytes), but(4, LIMIT, 260, SIZE_MAX - 3)))
CALL(IN_COMPUTE, tuff_push_at(PASS, but(4, LIMIT, 256, UINT32_MAX - 3), needed(world.bytes), but(4, RANGE, 3)))
CALL(IN_COMPUTE, tuff_push_number(PASS, but(4, LIMIT, 256, UINT32_MAX - 3), number(1)))
CALL(IN_COMPUTE, tuff_patch_number(PASS, but(4, RANGE, 2, 16, UINT32_MAX - 3), number(1)))
CALL_WITH(ADDRESSES, IN_COMPUTE, USE_SRC; tuff_push_address(PASS, but(0, LIMIT, 256, UINT32_MAX - 7), buffer(world.src)))
CALL_WITH(ADDRESSES, IN_COMPUTE, USE_SRC; tuff_patch_address(PASS, but(8, RANGE, 12, UINT32_MAX - 7), buffer(world.src)))
CALL(IN_COMPUTE, tuff_set_uint(PASS, name("setting"), 1))
CALL(IN_COMPUTE, tuff_set_uints(PASS, name("pushed"), needed(world.bytes), but(4, RANGE, 3, 8, UINT32_MAX)))
CALL(IN_COMPUTE, tuff_set_components(PASS, "pushed", but(TUFF_TYPE_UINT, ARGUMENT, 0, NO_SUCH_ENUM), but(32, BINDING, 0, 64), world.bytes, 4))
CALL(IN_COMPUTE, tuff_set_number(PASS, name("setting"), number(1)))
CALL(IN_COMPUTE, tuff_find_field(PASS, name("setting")))
CALL(IN_COMPUTE, tuff_field field = tuff_find_field(world.pass, "setting");
    tuff_set_uints_at(PASS, (tuff_field){but(field.id, HANDLE, 0, field.id + 1, world.src.value.id)}, needed(world.bytes), 1))
CALL(IN_COMPUTE, tuff_use(PASS, buffer_value(world.src),
    but(TUFF_ACCESS_COMPUTE_READ, ARGUMENT, 0, NO_SUCH_ACCESS, TUFF_ACCESS_COLOR_WRITE)))
CALL(IN_COMPUTE, tuff_dispatch(PASS, 1, 1, but(0, LIMIT, UINT32_MAX)))
CALL(IN_COMPUTE, tuff_dispatch_base(PASS, needed((uint32_t[]){0, 0, but(0, LIMIT, UINT32_MAX)}), needed((uint32_t[]){1, 1, 1})))
CALL(IN_COMPUTE, tuff_dispatch_indirect(PASS, buffer(world.zeros)))
CALL(IN_COMPUTE, tuff_dispatch_over(PASS, image(world.canvas)))
CALL(IN_COMPUTE, tuff_dispatch_threads(PASS, 1, but(0, LIMIT, UINT32_MAX), 1))
CALL(IN_COMPUTE, tuff_number one = tuff_constant(test_graph, 1); tuff_dispatch_numbers(PASS, one, spoil_number(one, MAY_BE_NULL), one))

CALL(IN_COMPUTE, tuff_record_copy(PASS, needed(&(tuff_copy_desc){image_value(world.picture), image_value(world.canvas),
    {{.width = but(1, RANGE, 5, UINT32_MAX)}}, {(int32_t)but(0, RANGE, 4, INT32_MAX, UINT32_MAX)}})))
CALL(IN_COMPUTE, tuff_record_blit(PASS, needed(&(tuff_blit_desc){image(world.picture), image(world.canvas),
    {.z = but(0, RANGE, 1)}, {.y = but(0, RANGE, UINT32_MAX)}, ENUM(0)})))
CALL(IN_COMPUTE, tuff_record_resolve(PASS, needed(&(tuff_resolve_desc){image(world.samples), image(world.canvas),
    {.x = but(0, RANGE, 4)}, {(int32_t)but(0, RANGE, 1)}})))
CALL(IN_COMPUTE, tuff_record_clear_image(PASS, image(world.canvas), (VkClearColorValue){0}))
CALL(IN_COMPUTE, tuff_record_clear_depth(PASS, image(world.depth), -(float)but(0, RANGE, 1), 0))
CALL(IN_COMPUTE, tuff_record_fill_buffer(PASS, buffer(world.dst), 0))
CALL(IN_COMPUTE, tuff_record_generate_mips(PASS, image(world.scratch_image)))
CALL(IN_COMPUTE, tuff_record_update_buffer(PASS, buffer(world.dst), needed(world.bytes), but(4, RANGE, 260)))
CALL(IN_COMPUTE, tuff_record_update_image(PASS, image(world.canvas), NULL, needed(world.bytes), but(64, RANGE, 63)))

CALL(IN_CALLBACK, tuff_get_command_buffer(PASS))
CALL(IN_CALLBACK, tuff_get_pass_buffer(PASS, buffer(world.dst)))
CALL(IN_CALLBACK, tuff_get_pass_image(PASS, image(world.canvas)))

CALL(IN_RENDER, tuff_next_subpass(PASS))
CALL(IN_RENDER, tuff_set_topology(PASS, ENUM(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP), true))
CALL_WITH(TUFF_FEATURE_TESSELLATION, IN_RENDER, tuff_set_patch_size(PASS, but(3, LIMIT, UINT32_MAX)))
CALL(IN_RENDER, tuff_set_raster(PASS, NULL); tuff_set_raster(PASS, &(tuff_raster_state){ENUM(0), ENUM(0), ENUM(0)}))
CALL(IN_RENDER, tuff_set_depth(PASS, NULL); tuff_set_depth(PASS, &(tuff_depth_state){true, true, ENUM(0)}))
CALL(IN_RENDER, tuff_set_multisample(PASS, NULL); tuff_set_multisample(PASS, &(tuff_multisample_state){(float)but(0, ARGUMENT, 2)}))
CALL(IN_RENDER, tuff_set_stencil(PASS, NULL, NULL); tuff_set_stencil(PASS, &(VkStencilOpState){ENUM(0), ENUM(0), ENUM(0), ENUM(0)}, NULL))
CALL(IN_RENDER, tuff_set_blend(PASS, ATTACHMENT, ENUM(TUFF_BLEND_ADD)))
CALL(IN_RENDER, tuff_set_blend_state(PASS, 0, NULL); tuff_set_blend_state(PASS, ATTACHMENT,
    &(VkPipelineColorBlendAttachmentState){true, ENUM(0), ENUM(0), ENUM(0), ENUM(0), ENUM(0), ENUM(0), ENUM(15)}))
CALL(IN_RENDER, tuff_set_write_mask(PASS, ATTACHMENT, ENUM(1)))
CALL(IN_RENDER, tuff_set_blend_constants(PASS, NULL))
CALL(IN_RENDER, tuff_set_logic_op(PASS, but(0, ARGUMENT, 1), (VkLogicOp)(spoiling.argument == UINT32_MAX ? 0 : NO_SUCH_ENUM)))
CALL(IN_RENDER, VkViewport viewports[17] = {{.width = (float)but(4, RANGE, 1 << 30), .height = 4, .maxDepth = (float)but(1, RANGE, 2)}};
    tuff_set_viewports(PASS, needed(viewports), viewport_count()))
CALL(IN_RENDER, VkRect2D scissors[17] = {{{INT32_MIN, INT32_MAX}, {UINT32_MAX, UINT32_MAX}}};
    tuff_set_scissors(PASS, needed(scissors), viewport_count()))
CALL(IN_RENDER, tuff_set_vertex_layout(PASS, &(tuff_vertex_layout){
    needed(&(VkVertexInputBindingDescription){but(0, LIMIT, 16), but(8, LIMIT, 1 << 20), ENUM(0)}), 1,
    needed(&(VkVertexInputAttributeDescription){but(0, LIMIT, 32), 0, but(VK_FORMAT_R32G32_SFLOAT, FORMAT, 0, NO_SUCH_ENUM),
                                                but(0, LIMIT, 1 << 20)}), 1}))
CALL(IN_RENDER, tuff_set_vertex_format(PASS, NULL); tuff_set_vertex_format(PASS, &(tuff_vertex_format){but(8, LIMIT, 1 << 20),
    {but(0, FORMAT, NO_SUCH_ENUM)}, {but(0, RANGE, 4, UINT32_MAX - 1)}, but(0, ARGUMENT, 1)}))
CALL(IN_RENDER, tuff_bind_vertex_buffer(PASS, but(0, LIMIT, TUFF_MAX_VERTEX_BUFFERS), buffer(world.zeros)))
CALL(IN_RENDER, tuff_bind_vertex_bytes(PASS, but(0, LIMIT, UINT32_MAX), needed(world.bytes), but(24, RANGE, 0)))
CALL(IN_RENDER, tuff_bind_index_buffer(PASS, buffer(world.zeros), ENUM(VK_INDEX_TYPE_UINT32)))
CALL(IN_RENDER, tuff_bind_index_bytes(PASS, needed(world.bytes), but(6, RANGE, 4), ENUM(VK_INDEX_TYPE_UINT16)))
CALL(IN_RENDER, tuff_draw(PASS, 0, 0, 0, 0); tuff_draw(PASS, 3, 1, 0, 0))
CALL(IN_RENDER, tuff_draw_indexed(PASS, but(3, RANGE, 129, UINT32_MAX), 1, but(0, RANGE, 126, UINT32_MAX), 0, 0))
CALL(IN_RENDER, tuff_draw_fullscreen(PASS))
CALL(IN_RENDER, tuff_indirect_desc desc = commands(); tuff_draw_indirect(PASS, needed(&desc)))
CALL(IN_RENDER, tuff_indirect_desc desc = commands(); tuff_draw_indexed_indirect(PASS, needed(&desc)))
CALL_WITH(TUFF_FEATURE_DRAW_COUNT, IN_RENDER,
    tuff_draw_indirect(PASS, &(tuff_indirect_desc){world.zeros, .count_buffer = buffer_as(world.zeros, MAY_BE_NULL)}))
CALL(IN_RENDER, tuff_draw_mesh_tasks(but(0, STATE, 1) ? world.ended_pass : NULL, 1, 1, 1))
CALL(IN_RENDER, tuff_draw_mesh_tasks_indirect(but(0, STATE, 1) ? world.ended_pass : NULL, NULL))
CALL(IN_RENDER, tuff_clear_attachment(PASS, needed(&(VkClearAttachment){but(VK_IMAGE_ASPECT_COLOR_BIT, ARGUMENT, 0, 3), but(0, RANGE, 1, 99)}),
    &(VkClearRect){{{0, 0}, {but(4, RANGE, 5), 4}}, but(0, RANGE, 1), 1}))
CALL_WITH(TUFF_FEATURE_CONDITIONAL_RENDERING, IN_RENDER, tuff_begin_condition(PASS, buffer(world.zeros), true); tuff_end_condition(world.pass))
CALL_WITH(TUFF_FEATURE_CONDITIONAL_RENDERING, IN_RENDER, tuff_begin_condition(world.pass, world.zeros, true); tuff_end_condition(PASS))
CALL(IN_RENDER, tuff_begin_query(PASS, query(world.query)); tuff_end_query(world.pass, world.query))
CALL(IN_RENDER, tuff_begin_query(world.pass, world.query); tuff_end_query(PASS, query(world.query)))
// clang-format on
