/* Render passes with a view mask. */
#include "canvas.h"

#define MULTIVIEW "#extension GL_EXT_multiview : require\n"
#define VIEW_COLOR "vec4(gl_ViewIndex == 0, gl_ViewIndex == 1, gl_ViewIndex >= 2, 1)"
#define EMPTY ".... .... .... ...."
#define ALL_WHITE "WWWW WWWW WWWW WWWW"

/* View 0 is red, view 1 is green and the others are blue. Each draws the rectangle one row lower than the one before.
 */
static tuff_program view_program(void) {
    static tuff_program program;
    if (!program.id) {
        program = test_graphics_program(
            MULTIVIEW PLACE RECT
            "const vec2 corners[] = {{0, 0}, {1, 0}, {0, 1}, {0, 1}, {1, 0}, {1, 1}};"
            "void main() { vec2 pixel = mix(rect.edges.xy, rect.edges.zw, corners[gl_VertexIndex]);"
            "gl_Position = place(pixel + vec2(0, gl_ViewIndex)); gl_Position.z = rect.depth; }",
            MULTIVIEW OUT_COLOR "void main() { color = " VIEW_COLOR "; }");
    }
    return program;
}

static tuff_image layered(uint32_t layers) {
    return tuff_declare_image(
        test_graph,
        &(tuff_image_desc){.name = "eyes", .format = RGBA8, .width = SIDE, .height = SIDE, .layers = layers});
}

static tuff_image white_layers(uint32_t layers) {
    tuff_image image = layered(layers);
    tuff_clear_image(test_graph, image, (VkClearColorValue){WHITE});
    return image;
}

static bool is_old_lavapipe(void) {
    const VkPhysicalDeviceProperties *properties = &tuff_get_device_info(test_device)->properties;
    return strstr(properties->deviceName, "llvmpipe") && properties->apiVersion < VK_MAKE_API_VERSION(0, 1, 4, 0);
}

static void draw_views(tuff_pass *pass, rect rect) {
    tuff_bind_program(pass, view_program());
    draw_rect(pass, rect);
}

/* A pass that draws one pixel of this column in each view. */
static void add_column(tuff_image image, uint32_t view_mask, float column) {
    tuff_pass *pass = begin_with(.color = {{image}}, .view_mask = view_mask);
    draw_views(pass, (rect){column, 0, column + 1, 1});
    tuff_end_pass(pass);
}

GPU_TEST(multiview_draws_each_view_to_its_layer_and_clears_no_other) {
    tuff_image image = white_layers(3);
    tuff_pass *pass = begin_with(.color = {{image, .clear = true}}, .view_mask = 0x3);
    draw_views(pass, (rect){0, 0, 2, 1});
    draw_rect(pass, (rect){3, 2, 4, 3});
    tuff_end_pass(pass);
    expect_picture(tuff_layer(image, 0), "RR.. .... ...R ....");
    expect_picture(tuff_layer(image, 1), ".... GG.. .... ...G");
    expect_picture(tuff_layer(image, 2), ALL_WHITE);
}

GPU_TEST(multiview_draws_a_fullscreen_triangle_in_each_view) {
    require_that(!is_old_lavapipe()); // It draws a triangle that it has clipped to view 0 alone.
    tuff_image image = layered(2);
    tuff_pass *pass = begin_with(.color = {{image}}, .view_mask = 0x3);
    tuff_bind_program(pass, test_graphics_program(NULL, MULTIVIEW OUT_COLOR "void main() { color = " VIEW_COLOR "; }"));
    tuff_draw_fullscreen(pass);
    tuff_end_pass(pass);
    expect_picture(image, "RRRR RRRR RRRR RRRR GGGG GGGG GGGG GGGG");
}

GPU_TEST(multiview_counts_views_from_the_first_layer_of_a_part) {
    tuff_image image = white_layers(4);
    add_column(tuff_layers(image, 1, 3), 0x3, 0);
    expect_picture(tuff_layer(image, 0), ALL_WHITE);
    expect_picture(tuff_layer(image, 1), "RWWW WWWW WWWW WWWW");
    expect_picture(tuff_layer(image, 2), "WWWW GWWW WWWW WWWW");
    expect_picture(tuff_layer(image, 3), ALL_WHITE);
}

GPU_TEST(multiview_keeps_the_layers_that_its_mask_skips) {
    tuff_image image = white_layers(4);
    tuff_pass *pass = begin_with(.color = {{image, .clear = true}}, .view_mask = 0xA);
    draw_views(pass, (rect){0, 0, 2, 1});
    tuff_end_pass(pass);
    expect_picture(image, ALL_WHITE " .... GG.. .... .... " ALL_WHITE " .... .... .... BB..");
}

GPU_TEST(multiview_loads_and_stores_if_any_of_its_layers_needs_that) {
    tuff_image image = layered(3);
    tuff_buffer seen = tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = PIXELS * 4});
    tuff_clear_image(test_graph, tuff_layer(image, 2), (VkClearColorValue){WHITE});
    add_column(image, 0x5, 0);
    tuff_copy(test_graph, tuff_layer(image, 2).value, seen.value);
    expect_ok(tuff_run(test_graph));
    const uint32_t w = 0xFFFFFFFF;
    expect_words(seen, w, w, w, w, w, w, w, w, 0xFFFF0000, w, w, w, w, w, w, w);
}

GPU_TEST(multiview_does_not_make_a_skipped_layer_written) {
    tuff_image image = layered(3);
    tuff_end_pass(begin_with(.color = {{image, .clear = true}}, .view_mask = 0x5));
    tuff_buffer seen = tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = PIXELS * 4});
    tuff_copy(test_graph, tuff_layer(image, 1).value, seen.value);
    expect_run_error(TUFF_ERROR_UNWRITTEN, "\"eyes\"");
}

GPU_TEST(multiview_takes_over_only_a_clear_of_just_its_layers) {
    static const struct {
        uint32_t view_mask, cleared, folded;
        const char *picture;
    } cases[] = {
        {0x3, 2, 1, "R... .... .... .... .... G... .... .... " ALL_WHITE},
        {0x3, 3, 0, "R... .... .... .... .... G... .... .... " EMPTY},
        {0x5, 1, 0, "R... .... .... .... " ALL_WHITE " WWWW WWWW BWWW WWWW"},
        {0x4, 2, 0, EMPTY " " EMPTY " WWWW WWWW BWWW WWWW"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        tuff_image image = white_layers(3);
        tuff_clear_image(test_graph, tuff_layers(image, 0, cases[i].cleared), (VkClearColorValue){0});
        add_column(image, cases[i].view_mask, 0);
        expect_picture(image, cases[i].picture);
        expect_ok(tuff_run(test_graph));
        assert_int_equal(tuff_get_run_stats(test_graph).folded_clears, cases[i].folded);
    }
}

GPU_TEST(multiview_passes_merge_only_with_equal_masks) {
    tuff_inspect(test_graph, &(tuff_inspect_desc){.capture = true, .timing = true});
    tuff_image image = white_layers(3);
    add_column(image, 0x7, 0);
    add_column(image, 0x7, 1);
    add_column(image, 0x5, 2);
    add_column(image, 0x5, 3);
    expect_picture(image, "RRRR WWWW WWWW WWWW WWWW GGWW WWWW WWWW WWWW WWWW BBBB WWWW");
    expect_ok(tuff_run(test_graph));
    assert_int_equal(tuff_get_run_stats(test_graph).merged, 2);
    expect_text(tuff_get_capture(test_graph, TUFF_CAPTURE_JSON).data, "\"view_mask\":7", "\"view_mask\":5",
                "they differ in their `view_mask`");
}

GPU_TEST(multiview_frame_is_not_taken_for_one_that_differs_only_in_its_mask) {
    static const struct {
        uint32_t view_mask;
        const char *picture;
    } frames[] = {
        {0x3, "RWWW WWWW WWWW WWWW WWWW GWWW WWWW WWWW"},
        {0x0, "RWWW WWWW WWWW WWWW " ALL_WHITE},
        {0x2, ALL_WHITE " WWWW GWWW WWWW WWWW"},
    };
    for (uint32_t i = 0; i < 9; i++) {
        tuff_image image = white_layers(2);
        add_column(image, frames[i % 3].view_mask, 0);
        expect_picture(image, frames[i % 3].picture);
        expect_ok(tuff_run(test_graph));
    }
}

GPU_TEST(multiview_gives_declared_attachments_their_layers) {
    tuff_image image = layered(0),
               depth = tuff_declare_image(test_graph, &(tuff_image_desc){.format = VK_FORMAT_D32_SFLOAT});
    tuff_pass *pass = begin_with(.color = {{image, .clear = true}}, .depth = {depth, .clear = true}, .view_mask = 0x3);
    draw_rect(pass, (rect){0, 0, 1, 4, WHITE, 0.25f});
    draw_views(pass, (rect){0, 0, 2, 1, .depth = 0.5f});
    tuff_end_pass(pass);
    expect_picture(image, "WR.. W... W... W... W... WG.. W... W...");

    tuff_image by_two_passes = layered(0);
    tuff_end_pass(begin_with(.color = {{by_two_passes, .clear = true}}, .view_mask = 0x1));
    tuff_end_pass(begin_with(.color = {{by_two_passes, .clear = true, .clear_color = {WHITE}}}, .view_mask = 0x2));
    expect_picture(by_two_passes, EMPTY " " ALL_WHITE);
}

static void expect_resolved(uint32_t view_mask, const char *picture) {
    tuff_image image = white_layers(3);
    tuff_image samples = tuff_declare_image(test_graph, &(tuff_image_desc){.samples = 4});
    tuff_pass *pass = begin_with(.color = {{samples, .clear = true, .resolve = image}}, .view_mask = view_mask);
    draw_views(pass, (rect){0, 0, 2, 1});
    tuff_end_pass(pass);
    expect_picture(image, picture);
}

GPU_TEST(multiview_resolves_only_its_views) {
    expect_resolved(0x3, "RR.. .... .... .... .... GG.. .... .... " ALL_WHITE);
    // Lavapipe resolves the layers that a mask skips too.
    if (test_driver_is("swiftshader")) {
        expect_resolved(0x5, "RR.. .... .... .... " ALL_WHITE " .... .... BB.. ....");
    }
}

GPU_TEST(multiview_draws_to_the_slices_of_a_volume) {
    tuff_image volume =
        tuff_declare_image(test_graph, &(tuff_image_desc){.format = RGBA8, .width = SIDE, .height = SIDE, .depth = 3});
    tuff_clear_image(test_graph, volume, (VkClearColorValue){WHITE});
    tuff_pass *pass = begin_with(.color = {{volume, .clear = true}}, .view_mask = 0x5);
    draw_views(pass, (rect){0, 0, 2, 1});
    tuff_end_pass(pass);
    expect_picture(volume, "RR.. .... .... .... " ALL_WHITE " .... .... BB.. ....");
}

GPU_TEST(multiview_clear_between_draws_reaches_every_view) {
    tuff_image image = white_layers(3);
    tuff_pass *pass = begin_with(.color = {{image}}, .view_mask = 0x5);
    tuff_clear_attachment(pass, &(VkClearAttachment){VK_IMAGE_ASPECT_COLOR_BIT}, NULL);
    tuff_clear_attachment(pass, &(VkClearAttachment){VK_IMAGE_ASPECT_COLOR_BIT, 0, {{GREEN}}},
                          &(VkClearRect){{{1, 1}, {2, 1}}});
    tuff_end_pass(pass);
    expect_picture(image, ".... .GG. .... .... " ALL_WHITE " .... .GG. .... ....");
}

GPU_TEST(multiview_subpass_reads_the_layer_of_its_view) {
    tuff_program swap = test_graphics_program(
        rect_vertex, "layout(input_attachment_index = 0, binding = 0) uniform subpassInput drawn;"
                     "layout(location = 1) out vec4 color; void main() { color = subpassLoad(drawn).grba; }");
    for (uint32_t view_mask = 0; view_mask <= 0x3; view_mask += 0x3) {
        tuff_image first = layered(2), second = layered(2);
        tuff_pass *pass =
            begin_with(.color = {{first, .clear = true}, {second, .clear = true}}, .view_mask = view_mask);
        draw_views(pass, (rect){0, 0, 2, 1});
        tuff_next_subpass(pass);
        tuff_bind_program(pass, swap);
        draw_rect(pass, (rect){WHOLE});
        tuff_end_pass(pass);
        expect_picture(tuff_layer(second, 0), "GG.. .... .... ....");
        expect_picture(tuff_layer(second, 1), view_mask ? ".... RR.. .... ...." : EMPTY);
    }
}

GPU_TEST(multiview_query_is_the_sum_of_its_views_and_subpasses) {
    require_vulkan(occlusionQueryPrecise);
    require_that(!is_old_lavapipe()); // It gives the whole sum for each view.
    tuff_query query = tuff_create_query(test_device, NULL);
    tuff_pass *pass = begin_with(.color = {{layered(4), .clear = true}}, .view_mask = 0xB);
    tuff_begin_query(pass, query);
    draw_views(pass, (rect){0, 0, 1, 4}); // 4, 3 and 1 of its rows are inside
    tuff_next_subpass(pass);
    draw_views(pass, (rect){0, 0, 4, 1});
    tuff_end_query(pass, query);
    tuff_end_pass(pass);
    uint64_t samples = 0;
    expect_ok(tuff_get_query(test_graph, query, &samples, 1));
    assert_int_equal(samples, 4 + 3 + 1 + 3 * 4);
}

static void draw_last_column(tuff_pass *pass, void *data) {
    (void)data;
    draw_views(pass, (rect){3, 0, 4, 1});
}

GPU_TEST(multiview_pass_is_filled_in_parts_or_by_a_callback) {
    tuff_image image = layered(2);
    tuff_render_pass_desc desc = {.color = {{image, .clear = true}}, .view_mask = 0x3};
    tuff_pass *parts[2];
    tuff_begin_render_parts(test_graph, &desc, parts, 2);
    for (int i = 1; i >= 0; i--) {
        draw_views(parts[i], (rect){i, 0, i + 1, 1});
        tuff_end_pass(parts[i]);
    }
    desc.color[0].clear = false;
    tuff_add_callback_pass(test_graph, &(tuff_callback_pass_desc){.render = &desc, .record = draw_last_column});
    expect_picture(image, "RR.R .... .... .... .... GG.G .... ....");
}

GPU_TEST(multiview_pipeline_can_be_warmed) {
    tuff_program program =
        test_graphics_program(rect_vertex, MULTIVIEW OUT_COLOR "void main() { color = " VIEW_COLOR "; }");
    expect_ok(tuff_warm_program(test_device, program, &(tuff_warm_desc){.color = {RGBA8}, .view_mask = 0x3}));
    const uint64_t made = tuff_get_device_stats(test_device).pipelines_made;
    tuff_image image = layered(2);
    tuff_pass *pass = begin_with(.color = {{image}}, .view_mask = 0x3);
    tuff_bind_program(pass, program);
    draw_rect(pass, (rect){WHOLE});
    tuff_end_pass(pass);
    expect_picture(image, "RRRR RRRR RRRR RRRR GGGG GGGG GGGG GGGG");
    assert_int_equal(tuff_get_device_stats(test_device).pipelines_made, made);
}

#define POINT_TO_SCREEN(choose_layer)                                                                         \
    {GLSL(VERTEX, "void main() {}"), GLSL(FRAGMENT, OUT_COLOR "void main() { color = vec4(1); }"),            \
     GLSL(GEOMETRY, MULTIVIEW PLACE "layout(points) in; layout(triangle_strip, max_vertices = 3) out;"        \
                                    "void main() { for (int i = 0; i < 3; i++) {" choose_layer                \
                                    "gl_Position = place(vec2(gl_ViewIndex, 0) + 1.4 * vec2(i & 1, i >> 1));" \
                                    "EmitVertex(); } }")}

static void draw_point(tuff_image image, tuff_program program) {
    tuff_pass *pass = begin_with(.color = {{image, .clear = true}}, .view_mask = 0x3, .side_effects = true);
    tuff_bind_program(pass, program);
    tuff_set_topology(pass, VK_PRIMITIVE_TOPOLOGY_POINT_LIST, false);
    tuff_draw(pass, 1, 1, 0, 0);
    tuff_end_pass(pass);
}

GPU_TEST(multiview_geometry_shader_knows_its_view_and_cannot_choose_a_layer) {
    require_features(TUFF_FEATURE_GEOMETRY_SHADERS);
    tuff_image image = layered(2);
    draw_point(image, make_program(.shaders = POINT_TO_SCREEN("")));
    expect_picture(image, "W... .... .... .... .W.. .... .... ....");
    draw_point(image, make_program(.shaders = POINT_TO_SCREEN("gl_Layer = 1;")));
    expect_run_error(TUFF_ERROR_STATE, "gl_Layer", "`view_mask`");
}

GPU_TEST(multiview_tessellation_knows_its_view) {
    require_features(TUFF_FEATURE_TESSELLATION);
    tuff_program program =
        make_program(.shaders = {GLSL(VERTEX, "void main() {}"),
                                 GLSL(TESSELLATION_CONTROL,
                                      "layout(vertices = 1) out; void main() { gl_TessLevelInner[0] = 1;"
                                      "gl_TessLevelOuter[0] = gl_TessLevelOuter[1] = gl_TessLevelOuter[2] = 1; }"),
                                 GLSL(TESSELLATION_EVALUATION, MULTIVIEW PLACE
                                      "layout(triangles) in; void main() {"
                                      "gl_Position = place(vec2(gl_ViewIndex, 0) + 1.4 * gl_TessCoord.xy); }"),
                                 GLSL(FRAGMENT, OUT_COLOR "void main() { color = vec4(1); }")});
    tuff_image image = layered(2);
    tuff_pass *pass = begin_with(.color = {{image, .clear = true}}, .view_mask = 0x3);
    tuff_bind_program(pass, program);
    tuff_draw(pass, 3, 1, 0, 0);
    tuff_end_pass(pass);
    expect_picture(image, "W... .... .... .... .W.. .... .... ....");
}

GPU_TEST(multiview_mesh_shader_knows_its_view_or_is_refused) {
    require_features(TUFF_FEATURE_MESH_SHADERS);
    VkPhysicalDeviceMeshShaderFeaturesEXT mesh = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MESH_SHADER_FEATURES_EXT};
    vkGetPhysicalDeviceFeatures2(
        tuff_get_native_device(test_device).adapter,
        &(VkPhysicalDeviceFeatures2){.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, .pNext = &mesh});
    const char *source =
        "#version 460\n#extension GL_EXT_mesh_shader : require\n" MULTIVIEW PLACE
        "layout(local_size_x = 1) in; layout(triangles, max_vertices = 3, max_primitives = 1) out;"
        "void main() { SetMeshOutputsEXT(3, 1); gl_PrimitiveTriangleIndicesEXT[0] = uvec3(0, 1, 2);"
        "for (int i = 0; i < 3; i++) {"
        "gl_MeshVerticesEXT[i].gl_Position = place(vec2(gl_ViewIndex, 0) + 1.4 * vec2(i & 1, i >> 1)); } }";
    tuff_image image = layered(2);
    tuff_pass *pass = begin_with(.color = {{image, .clear = true}}, .view_mask = 0x3, .side_effects = true);
    tuff_bind_program(pass, make_program(.shaders = {{.stage = VK_SHADER_STAGE_MESH_BIT_EXT, .source = source},
                                                     GLSL(FRAGMENT, OUT_COLOR "void main() { color = vec4(1); }")}));
    tuff_draw_mesh_tasks(pass, 1, 1, 1);
    tuff_end_pass(pass);
    if (mesh.multiviewMeshShader) {
        expect_picture(image, "W... .... .... .... .W.. .... .... ....");
    } else {
        expect_run_error(TUFF_ERROR_UNSUPPORTED, "multiviewMeshShader");
    }
}

static void sample_layer(tuff_image image, uint32_t layer, uint32_t view_mask) {
    tuff_pass *pass = begin_with(.color = {{image, .clear = true}}, .view_mask = view_mask, .side_effects = true);
    tuff_bind_program(pass,
                      test_graphics_program(rect_vertex, "layout(binding = 0) uniform sampler2D source;" OUT_COLOR
                                                         "void main() { color = texelFetch(source, ivec2(0), 0); }"));
    tuff_bind_image(pass, "source", tuff_layer(image, layer));
    draw_rect(pass, (rect){0, 0, 4, 1});
    tuff_end_pass(pass);
}

GPU_TEST(multiview_pass_can_sample_a_layer_past_its_views_but_not_between_them) {
    tuff_image image = white_layers(3);
    sample_layer(image, 2, 0x3);
    expect_picture(image, "WWWW .... .... .... WWWW .... .... .... " ALL_WHITE);
    sample_layer(image, 1, 0x5);
    expect_run_error(TUFF_ERROR_FEEDBACK, "\"eyes\"");
}

GPU_TEST(multiview_mistakes_are_errors) {
    tuff_end_pass(begin_with(.color = {{layered(2), .clear = true}}, .view_mask = 0x4, .side_effects = true));
    expect_run_error(TUFF_ERROR_RANGE, "0x4 needs 3 layers", "colour attachment 0 has 2", "\"eyes\"");

    tuff_end_pass(begin_with(.color = {{layered(2)}}, .view_mask = 0x3, .layers = 2));
    expect_run_error(TUFF_ERROR_ARGUMENT, "both `layers` and a `view_mask`");

    tuff_pass *pass = begin_with(.color = {{layered(2)}}, .view_mask = 0x3);
    tuff_clear_attachment(pass, &(VkClearAttachment){VK_IMAGE_ASPECT_COLOR_BIT},
                          &(VkClearRect){{{0, 0}, {1, 1}}, 1, 1});
    tuff_end_pass(pass);
    expect_run_error(TUFF_ERROR_RANGE, "every view is cleared");

    const uint32_t most = tuff_get_device_info(test_device)->max_views;
    assert_true(most >= 6);
    if (most < 32) {
        tuff_end_pass(begin_with(.color = {{layered(0)}}, .view_mask = 1u << most));
        expect_run_error(TUFF_ERROR_LIMIT, "`max_views`");
        tuff_warm_program(test_device, view_program(), &(tuff_warm_desc){.view_mask = 1u << most});
        expect_error(TUFF_ERROR_LIMIT, "`max_views`");
    }
}

GPU_TEST(multiview_on_a_device_without_it_is_an_error) {
    tuff_device *device = test_create_device(&(tuff_device_desc){.disabled_features = TUFF_FEATURE_MULTIVIEW});
    assert_int_equal(tuff_get_device_info(device)->max_views, 0);
    tuff_graph *graph = tuff_create_graph(device, NULL);
    assert_null(tuff_begin_render_pass(graph, &(tuff_render_pass_desc){.area.extent = {1, 1}, .view_mask = 0x3}));
    tuff_run(graph);
    expect_device_error(device, TUFF_ERROR_UNSUPPORTED, "`view_mask` needs multiview");
    tuff_destroy_device(device);
}
