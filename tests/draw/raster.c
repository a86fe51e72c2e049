/* Topologies, culling, viewports and the rest of the rasterizer. */
#include "canvas.h"

GPU_TEST(default_state_draws_a_full_screen_pass) {
    tuff_image image = canvas();
    tuff_pass *pass = begin_with(.color = {{image}});
    tuff_bind_program(pass,
                      test_graphics_program(NULL, OUT_COLOR "layout(location = 0) in vec2 uv;"
                                                            "void main() { color = vec4(step(0.5, uv), 0, 1); }"));
    tuff_draw_fullscreen(pass);
    tuff_end_pass(pass);
    expect_picture(image, "KKRR KKRR GGYY GGYY");
}

GPU_TEST(points_and_lines_cover_their_pixels) {
    tuff_image image = canvas();
    tuff_pass *pass = begin_on(image);
    tuff_set_topology(pass, VK_PRIMITIVE_TOPOLOGY_POINT_LIST, false);
    paint(pass, {0.5f, 0.5f, RED}, {2.5f, 0.5f, GREEN});
    tuff_set_topology(pass, VK_PRIMITIVE_TOPOLOGY_LINE_LIST, false);
    paint(pass, {-1, 1.5f, BLUE}, {5, 1.5f, BLUE}, {5, 2.5f, RED}, {9, 2.5f, RED});
    tuff_set_topology(pass, VK_PRIMITIVE_TOPOLOGY_LINE_STRIP, false);
    paint(pass, {-1, 9, RED}, {-1, 3.5f, WHITE}, {5, 3.5f, RED});
    tuff_end_pass(pass);
    expect_picture(image, "R.G. BBBB .... WWWW");
}

GPU_TEST(strips_and_fans_share_vertices) {
    tuff_image image = canvas();
    tuff_pass *pass = begin_on(image);
    tuff_set_topology(pass, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP, false);
    paint(pass, {0, 0, RED}, {4, 0, RED}, {0, 2, RED}, {4, 2, RED});
    tuff_set_topology(pass, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN, false);
    paint(pass, {0, 2, GREEN}, {3, 2, GREEN}, {3, 4, GREEN}, {0, 4, GREEN});
    tuff_end_pass(pass);
    expect_picture(image, "RRRR RRRR GGG. GGG.");
}

GPU_TEST(restart_index_cuts_a_strip) {
    const vertex vertices[] = {{0, 0, RED},  {4, 0, RED},  {0, 1, RED},  {4, 1, RED},
                               {0, 3, BLUE}, {4, 3, BLUE}, {0, 4, BLUE}, {4, 4, BLUE}};
    const uint16_t indices[] = {0, 1, 2, 3, 0xFFFF, 4, 5, 6, 7};
    tuff_image image = canvas();
    tuff_pass *pass = begin_on(image);
    tuff_bind_program(pass, paint_program());
    tuff_set_topology(pass, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP, true);
    tuff_bind_vertex_bytes(pass, 0, vertices, sizeof vertices);
    tuff_bind_index_bytes(pass, indices, sizeof indices, VK_INDEX_TYPE_UINT16);
    tuff_draw_indexed(pass, 9, 1, 0, 0, 0);
    tuff_end_pass(pass);
    expect_picture(image, "RRRR .... .... BBBB");
}

GPU_TEST(culling_follows_the_winding_and_the_front_face) {
    const tuff_raster_state rows[SIDE] = {
        {.cull_mode = VK_CULL_MODE_BACK_BIT},
        {.cull_mode = VK_CULL_MODE_FRONT_BIT},
        {.cull_mode = VK_CULL_MODE_BACK_BIT, .front_face = VK_FRONT_FACE_CLOCKWISE},
        {.cull_mode = VK_CULL_MODE_FRONT_AND_BACK},
    };
    tuff_image image = canvas();
    tuff_pass *pass = begin_on(image);
    for (int y = 0; y < SIDE; y++) {
        tuff_set_raster(pass, &rows[y]);
        draw_rect(pass, (rect){0, y, 2, y + 1, RED});
        draw_rect(pass, (rect){4, y, 2, y + 1, GREEN});
    }
    tuff_end_pass(pass);
    expect_picture(image, "..GG RR.. RR.. ....");
}

GPU_TEST(wireframe_draws_edges_alone) {
    require_features(TUFF_FEATURE_WIREFRAME);
    tuff_image image = canvas();
    tuff_pass *pass = begin_on(image);
    tuff_set_raster(pass, &(tuff_raster_state){.polygon_mode = VK_POLYGON_MODE_LINE});
    paint(pass, {0.5f, 0.5f, RED}, {30, 0.5f, RED}, {0.5f, 30, RED});
    tuff_set_raster(pass, NULL);
    paint(pass, {3, 3, GREEN}, {9, 3, GREEN}, {3, 9, GREEN});
    tuff_end_pass(pass);
    expect_picture(image, "?RRR R... R... R..G");
}

GPU_TEST(wide_lines_cover_more_rows) {
    require_features(TUFF_FEATURE_WIDE_LINES);
    tuff_image image = canvas();
    tuff_pass *pass = begin_on(image);
    tuff_set_topology(pass, VK_PRIMITIVE_TOPOLOGY_LINE_LIST, false);
    tuff_set_raster(pass, &(tuff_raster_state){.line_width = 3});
    paint(pass, {-1, 1.5f, RED}, {5, 1.5f, RED});
    tuff_end_pass(pass);
    expect_picture(image, "RRRR RRRR RRRR ....");
}

GPU_TEST(discard_rasterizes_nothing_until_it_is_off) {
    tuff_image image = canvas();
    tuff_pass *pass = begin_on(image);
    tuff_set_raster(pass, &(tuff_raster_state){.discard = true});
    draw_rect(pass, (rect){WHOLE, RED});
    tuff_set_raster(pass, NULL);
    draw_rect(pass, (rect){0, 0, 1, 1, GREEN});
    tuff_end_pass(pass);
    expect_picture(image, "G... .... .... ....");
}

GPU_TEST(viewport_scales_and_scissor_clips) {
    tuff_image image = canvas();
    tuff_pass *pass = begin_on(image);
    tuff_set_viewports(pass, &(VkViewport){2, 0, 2, 2, 0, 1}, 1);
    draw_rect(pass, (rect){0, 0, 4, 2, RED});
    tuff_set_viewports(pass, NULL, 0);
    tuff_set_scissors(pass, &(VkRect2D){{-5, 2}, {7, 100}}, 1);
    draw_rect(pass, (rect){WHOLE, GREEN});
    tuff_set_scissors(pass, NULL, 0);
    draw_rect(pass, (rect){3, 3, 4, 4, BLUE});
    tuff_end_pass(pass);
    expect_picture(image, "..RR .... GG.. GG.B");
}

GPU_TEST(y_up_flips_default_and_stated_viewports) {
    tuff_image image = canvas();
    tuff_pass *pass = begin_with(.color = {{image, .clear = true}}, .y_up = true);
    draw_rect(pass, (rect){0, 0, 4, 1, RED});
    tuff_set_viewports(pass, &(VkViewport){0, 0, 2, 2, 0, 1}, 1);
    draw_rect(pass, (rect){0, 0, 4, 2, GREEN});
    tuff_end_pass(pass);
    expect_picture(image, ".... GG.. .... RRRR");
}

GPU_TEST(state_does_not_leak_into_the_next_pass) {
    tuff_image image = canvas();
    tuff_pass *pass = begin_on(image);
    tuff_set_write_mask(pass, 0, VK_COLOR_COMPONENT_R_BIT | VK_COLOR_COMPONENT_A_BIT);
    tuff_set_raster(pass, &(tuff_raster_state){.cull_mode = VK_CULL_MODE_FRONT_BIT});
    tuff_set_viewports(pass, &(VkViewport){0, 0, 2, 2, 0, 1}, 1);
    tuff_set_scissors(pass, &(VkRect2D){{0, 0}, {1, 4}}, 1);
    draw_rect(pass, (rect){WHOLE, WHITE});
    tuff_end_pass(pass);
    pass = begin_with(.color = {{image}});
    draw_rect(pass, (rect){4, 3, 0, 4, WHITE});
    tuff_end_pass(pass);
    expect_picture(image, "R... R... .... WWWW");
}
