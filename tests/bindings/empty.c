/* No bytes, no elements and no work do nothing. */
#include "common.h"

static const char positions_glsl[] = "layout(location = 0) in vec2 p; void main() { gl_Position = vec4(p, 0, 1); }";
static const float triangle[] = {-1, -1, 3, -1, -1, 3};

static tuff_buffer no_bytes(void) {
    return tuff_range(create_words("whole", 1), 4, 0);
}

GPU_TEST(empty_batches_leave_the_rest_of_a_pass_to_be_drawn) {
    tuff_program program = test_graphics_program(positions_glsl, "layout(binding = 0) uniform U { uvec4 word; };\n"
                                                                 "layout(location = 0) out uint color;\n"
                                                                 "void main() { color = word.x; }");
    tuff_image pixel;
    tuff_pass *pass = begin_pixel(program, &pixel);
    tuff_draw(pass, 0, 1, 0, 0);
    tuff_draw_indexed(pass, 3, 0, 0, 0, 0);
    tuff_bind_vertex_bytes(pass, 0, triangle, sizeof triangle);
    tuff_bind_bytes(pass, "U", WORDS(7, 0, 0, 0));
    tuff_draw(pass, 3, 1, 0, 0);

    tuff_bind_vertex_bytes(pass, 0, NULL, 0);
    tuff_bind_index_bytes(pass, NULL, 0, VK_INDEX_TYPE_UINT16);
    tuff_bind_bytes(pass, "U", NULL, 0);
    tuff_push(pass, NULL, 0);
    tuff_draw(pass, 0, 1, 0, 0);
    tuff_bind_vertex_buffer(pass, 0, no_bytes());
    tuff_bind_index_buffer(pass, no_bytes(), VK_INDEX_TYPE_UINT32);
    tuff_draw_indexed(pass, 0, 1, 9, 0, 0);
    tuff_draw_indirect(pass, &(tuff_indirect_desc){no_bytes()});
    tuff_draw_indexed_indirect(pass, &(tuff_indirect_desc){no_bytes()});
    tuff_clear_attachment(pass, &(VkClearAttachment){VK_IMAGE_ASPECT_COLOR_BIT}, &(VkClearRect){.rect.extent = {0, 1}});

    tuff_bind_vertex_bytes(pass, 0, triangle, sizeof triangle);
    tuff_bind_bytes(pass, "U", WORDS(8, 0, 0, 0));
    tuff_set_viewports(pass, &(VkViewport){.height = 1}, 1);
    tuff_draw(pass, 3, 1, 0, 0);
    tuff_end_pass(pass);
    expect_texels(pixel, 7);
    assert_int_equal(vulkan_calls("vkCmdDraw*"), 2);
}

GPU_TEST(empty_vertices_do_not_leave_the_earlier_ones_bound) {
    tuff_image pixel;
    tuff_pass *pass = begin_pixel(test_graphics_program(positions_glsl, "void main() {}"), &pixel);
    tuff_bind_vertex_bytes(pass, 0, triangle, sizeof triangle);
    tuff_bind_vertex_bytes(pass, 0, triangle, 0);
    tuff_draw(pass, 3, 1, 0, 0);
    tuff_end_pass(pass);
    tuff_submit(test_graph, pixel.value);
    expect_run_error(TUFF_ERROR_RANGE, "the vertex buffers hold 0");
}

GPU_TEST(render_pass_of_no_parts_still_clears) {
    tuff_image pixel = declare_image(.format = R32, .width = 1, .height = 1);
    tuff_begin_render_parts(test_graph,
                            &(tuff_render_pass_desc){.color = {{pixel, .clear = true, .clear_color = {.uint32 = {4}}}}},
                            NULL, 0);
    expect_texels(pixel, 4);
}

GPU_TEST(shader_sees_no_elements_in_an_empty_buffer) {
    static const char glsl[] = "layout(binding = 0) readonly buffer Items { uint items[]; };\n"
                               "layout(binding = 1) buffer Out { uint count; };\n"
                               "layout(binding = 2) uniform usamplerBuffer texels;\n"
                               "void main() { count = 10 + items.length() + texelFetch(texels, 0).x; }";
    const tuff_buffer empties[] = {no_bytes(),
                                   tuff_upload_buffer(test_graph, "none", NULL, 0),
                                   create_buffer(.data = triangle),
                                   create_buffer(.similar_to = no_bytes()),
                                   declare_buffer(.data = triangle),
                                   declare_buffer(.similar_to = no_bytes()),
                                   tuff_range(tuff_range(create_words("two", 1, 2), 0, 8), 8, VK_WHOLE_SIZE)};
    for (uint32_t i = 0; i < COUNT(empties); i++) {
        tuff_pass *pass = begin_compute("count", glsl);
        tuff_bind_bytes(pass, "Items", WORDS(1, 2, 3));
        tuff_bind_buffer(pass, "Items", empties[i]);
        tuff_bind_texel_buffer(pass, "texels", empties[i], R32);
        tuff_use(pass, empties[i].value, TUFF_ACCESS_COMPUTE_READ);
        tuff_buffer count = bind_output(pass, 1);
        dispatch_and_end(pass);
        expect_words(count, 10);
        tuff_destroy_buffer(test_device, empties[i]);
    }
    expect_ok(tuff_get_last_error(test_device, NULL));
}

GPU_TEST(dispatch_of_no_work_needs_no_bindings_and_reads_nothing) {
    tuff_pass *pass = begin_compute("idle", add_glsl);
    tuff_dispatch(pass, 0, 1, 1);
    tuff_bind_buffer(pass, "Src", declare_buffer(.name = "never written", .size = 256));
    tuff_buffer dst = create_words("dst", 5);
    tuff_bind_buffer(pass, "Dst", dst);
    tuff_dispatch_threads(pass, UINT32_MAX, 0, 1);
    tuff_dispatch_base(pass, (uint32_t[]){1, 1, 1}, (uint32_t[]){1, 1, 0});
    tuff_dispatch_indirect(pass, no_bytes());
    tuff_dispatch_over(pass, tuff_layers(word_texture(1), 0, 0));
    tuff_end_pass(pass);
    expect_words(dst, 5);
    assert_int_equal(vulkan_calls("vkCmdDispatch*"), 0);
}

GPU_TEST(what_no_work_could_have_written_may_be_read_by_the_next_pass) {
    tuff_buffer uploaded = declare_buffer(.name = "uploaded", .size = 256);
    tuff_buffer computed = declare_buffer(.name = "computed", .size = 256);
    tuff_update_buffer(test_graph, uploaded, NULL, 0);
    tuff_pass *pass = begin_compute("idle", add_glsl);
    tuff_bind_buffer(pass, "Dst", computed);
    tuff_dispatch(pass, 0, 1, 1);
    tuff_end_pass(pass);
    expect_ok(tuff_get(test_graph, add(uploaded, 1)).result);
    expect_ok(tuff_get(test_graph, add(computed, 1)).result);
}

GPU_TEST(transfers_of_nothing_change_nothing) {
    tuff_buffer buffer = create_words("kept", 1, 2), none = no_bytes();
    tuff_image image = word_texture(3), no_mips = tuff_mips(image, 0, 0), no_layers = tuff_layers(image, 1, 0);
    expect_words(buffer, 1, 2);
    expect_texels(image, 3);
    expect_ok(tuff_run(test_graph));
    uint64_t copies = vulkan_calls("vkCmdCopy*");

    tuff_update_buffer(test_graph, buffer, NULL, 0);
    tuff_update_buffer(test_graph, none, NULL, 0);
    tuff_update_image(test_graph, image, &(tuff_region){.box.x = 1}, NULL, 0);
    tuff_copy(test_graph, none.value, buffer.value);
    tuff_copy(test_graph, none.value, none.value);
    tuff_copy(test_graph, no_layers.value, buffer.value);
    tuff_blit(test_graph, no_mips, image, VK_FILTER_NEAREST);
    tuff_resolve(test_graph, no_layers, image);
    tuff_fill_buffer(test_graph, none, 9);
    tuff_clear_image(test_graph, no_layers, (VkClearColorValue){0});
    tuff_clear_depth(test_graph, no_mips, 0, 0);
    tuff_generate_mips(test_graph, no_mips);
    tuff_discard(test_graph, none.value);
    tuff_release(test_graph, no_mips.value, TUFF_ACCESS_COPY_READ, TUFF_QUEUE_ANY);
    tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
    tuff_record_update_buffer(pass, buffer, NULL, 0);
    tuff_record_update_image(pass, no_mips, NULL, NULL, 0);
    tuff_end_pass(pass);
    expect_ok(tuff_run(test_graph));
    assert_int_equal(tuff_get_run_stats(test_graph).nodes, 0);

    expect_ok(tuff_write_buffer(test_device, buffer, NULL, 0));
    expect_ok(tuff_write_buffer(test_device, none, NULL, 0));
    expect_ok(tuff_write_image(test_device, image, NULL, NULL, 0));
    expect_ok(tuff_read_buffer(test_device, buffer, NULL, 0));
    expect_ok(tuff_read_buffer(test_device, none, NULL, 0));
    expect_ok(tuff_read_image(test_device, no_layers, NULL, NULL, 0));
    assert_int_equal(vulkan_calls("vkCmdCopy*"), copies);
    expect_words(buffer, 1, 2);
    expect_texels(image, 3);
}

GPU_TEST(bytes_do_not_fit_an_empty_destination) {
    tuff_copy(test_graph, create_words("some", 1).value, no_bytes().value);
    expect_run_error(TUFF_ERROR_RANGE, "the destination of a copy", "is empty");
    tuff_update_buffer(test_graph, no_bytes(), WORDS(1));
    expect_run_error(TUFF_ERROR_RANGE, "is empty");
}

static void expect_no_bytes(tuff_bytes bytes) {
    expect_ok(bytes.result);
    assert_non_null(bytes.data);
    assert_int_equal(bytes.size, 0);
}

GPU_TEST(empty_buffer_can_be_observed_and_measured) {
    tuff_buffer none = no_bytes();
    expect_no_bytes(tuff_get(test_graph, none));
    expect_no_bytes(tuff_get(test_graph, tuff_download_buffer(test_graph, none)));
    expect_no_bytes(tuff_get(test_graph, tuff_download_image(test_graph, tuff_mips(word_texture(1), 0, 0))));
    expect_no_bytes(tuff_map(test_graph, none, TUFF_ACCESS_HOST_RW));
    expect_ok(tuff_unmap(test_graph, none));
    expect_no_bytes(tuff_map_unsynchronized(test_device, none));
    expect_ok(tuff_flush_buffer(test_device, none));
    expect_ok(tuff_invalidate_buffer(test_device, none));
    expect_ok(tuff_poll(test_graph, none.value));
    expect_ok(tuff_wait(test_graph, none.value, 0));
    assert_int_equal(tuff_get_buffer_size(test_device, none), 0);
    assert_int_equal(tuff_infer_buffer_size(test_graph, none), 0);
    assert_int_equal(tuff_infer_number(test_graph, tuff_add(test_graph, tuff_size(test_graph, none), constant(3))), 3);
    expect_ok(tuff_run(test_graph));
    expect_ok(tuff_get_last_error(test_device, NULL));
}

static tuff_result note_sizes(const tuff_bytes *buffers, void *data) {
    *(size_t *)data = 100 * buffers[0].size + 10 * buffers[1].size + buffers[2].size;
    return TUFF_OK;
}

static void note_native_size(tuff_pass *pass, void *data) {
    *(size_t *)data = (size_t)tuff_get_pass_buffer(pass, no_bytes()).size;
}

GPU_TEST(callbacks_get_no_bytes_for_an_empty_use) {
    size_t sizes = 0, native_size = 1;
    const tuff_use_desc uses[] = {{create_words("one", 1).value, TUFF_ACCESS_HOST_READ},
                                  {no_bytes().value, TUFF_ACCESS_HOST_RW},
                                  {create_words("two", 1, 2).value, TUFF_ACCESS_HOST_READ}};
    tuff_add_host_pass(
        test_graph,
        &(tuff_host_pass_desc){.side_effects = true, .uses = uses, .use_count = 3, .run = note_sizes, .data = &sizes});
    tuff_add_callback_pass(test_graph,
                           &(tuff_callback_pass_desc){.side_effects = true,
                                                      .uses = &(tuff_use_desc){uses[1].value, TUFF_ACCESS_COPY_READ},
                                                      .use_count = 1,
                                                      .record = note_native_size,
                                                      .data = &native_size});
    expect_ok(tuff_run(test_graph));
    assert_int_equal(sizes, 408);
    assert_int_equal(native_size, 0);
}

GPU_TEST(rays_miss_structures_that_have_no_primitives) {
    require_features(TUFF_FEATURE_RAY_QUERIES);
    static const float corners[] = {-1, -1, 1, 3, -1, 1, -1, 3, 1};
    tuff_buffer vertices = create_buffer_with("corners", corners, sizeof corners);
    const tuff_accel_geometry geometries[] = {{.vertices = no_bytes()},
                                              {.vertices = vertices, .indices = no_bytes()},
                                              {.boxes = no_bytes()},
                                              {.vertices = vertices}};
    for (uint32_t i = 0; i <= COUNT(geometries); i++) {
        tuff_accel mesh = tuff_build_accel(
            test_graph, &(tuff_accel_desc){.geometries = geometries + i % 4, .geometry_count = i < COUNT(geometries)});
        tuff_accel scene = tuff_build_accel(
            test_graph, &(tuff_accel_desc){.instances = &(tuff_accel_instance){mesh}, .instance_count = 1});
        tuff_pass *pass = begin_compute(
            "trace",
            "#version 460\n#extension GL_EXT_ray_query : require\n"
            "layout(binding = 0) uniform accelerationStructureEXT scene;\n"
            "layout(binding = 1) buffer Out { uint hit; };\n"
            "void main() { rayQueryEXT q; rayQueryInitializeEXT(q, scene, 0, 255, vec3(0), 0, vec3(0, 0, 1), 9);\n"
            "    while (rayQueryProceedEXT(q)) {} hit = 10 + rayQueryGetIntersectionTypeEXT(q, true); }");
        tuff_bind_accel(pass, "scene", scene);
        tuff_buffer hit = bind_output(pass, 1);
        dispatch_and_end(pass);
        expect_words(hit, i == 3 ? 11 : 10);
    }
}
