/* What a render pass draws to, and how that is loaded, stored, cleared and resolved. */
#include "canvas.h"

#include <pthread.h>

GPU_TEST(several_targets_take_their_own_types_and_skip_a_gap) {
    tuff_image first = canvas(), numbers = canvas_of(VK_FORMAT_R32_SINT), unwritten = canvas();
    tuff_pass *pass = begin_with(.color = {[0] = {first},
                                           [2] = {numbers, .clear = true, .clear_color.int32 = {5}},
                                           [3] = {unwritten, .clear = true, .clear_color = {BLUE}}});
    tuff_bind_program(pass,
                      test_graphics_program(rect_vertex, OUT_COLOR "layout(location = 2) out int number;"
                                                                   "void main() { color = vec4(1); number = -7; }"));
    draw_rect(pass, (rect){0, 0, 1, 4});
    tuff_end_pass(pass);
    expect_picture(first, "W??? W??? W??? W???");
    assert_memory_equal(read_image_bytes(numbers, PIXELS * 4), ((const int32_t[]){-7, 5}), 8);
    expect_color(unwritten, 0, 0, 255, 255, 0);
}

GPU_TEST(srgb_target_encodes_once) {
    tuff_image image = canvas_of(VK_FORMAT_R8G8B8A8_SRGB);
    tuff_pass *pass = begin_on(image);
    draw_rect(pass, (rect){WHOLE, {0.5f, 0, 1, 0.5f}});
    tuff_end_pass(pass);
    expect_color(image, 188, 0, 255, 128, 1);
}

GPU_TEST(any_mip_of_any_cube_face_is_a_target) {
    tuff_image cube = tuff_create_image(
        test_device, &(tuff_image_desc){.format = RGBA8, .width = 8, .height = 8, .mips = 3, .type = TUFF_IMAGE_CUBE});
    tuff_clear_image(test_graph, cube, (VkClearColorValue){BLUE});
    tuff_pass *pass = begin_with(.color = {{tuff_mip(tuff_layer(cube, 4), 1)}});
    draw_rect(pass, (rect){0, 0, 4, 1, RED});
    tuff_end_pass(pass);
    expect_picture(tuff_mip(tuff_layer(cube, 4), 1), "RRRR BBBB BBBB BBBB");
    expect_color(tuff_mip(tuff_layer(cube, 3), 1), 0, 0, 255, 255, 0);
    expect_color(tuff_mip(tuff_layer(cube, 4), 0), 0, 0, 255, 255, 0);
    tuff_destroy_image(test_device, cube);
}

GPU_TEST(one_mip_is_sampled_while_the_next_is_drawn) {
    tuff_program halve =
        test_graphics_program(NULL, OUT_COLOR "layout(binding = 0) uniform sampler2D src; void main() {"
                                              "color = texelFetch(src, 2 * ivec2(gl_FragCoord.xy), 0); }");
    tuff_image image =
        tuff_declare_image(test_graph, &(tuff_image_desc){.format = RGBA8, .width = SIDE, .height = SIDE, .mips = 3});
    tuff_pass *pass = begin_on(tuff_mip(image, 0));
    draw_rect(pass, (rect){0, 0, 1, 4, GREEN});
    tuff_end_pass(pass);
    for (uint32_t mip = 1; mip < 3; mip++) {
        pass = begin_with(.color = {{tuff_mip(image, mip)}});
        tuff_bind_program(pass, halve);
        tuff_bind_image(pass, "src", tuff_mip(image, mip - 1));
        tuff_draw_fullscreen(pass);
        tuff_end_pass(pass);
    }
    expect_picture(tuff_mip(image, 2), "G");
    expect_picture(tuff_mip(image, 1), "G. G.");
}

GPU_TEST(pass_without_attachments_shades_its_area) {
    require_vulkan(fragmentStoresAndAtomics);
    tuff_buffer count = tuff_upload_buffer(test_graph, "count", &(uint32_t){100}, 4);
    tuff_pass *pass = begin_with(.area = {.extent = {5, 3}});
    tuff_bind_program(pass, test_graphics_program(NULL, "layout(binding = 0) buffer Count { uint count; };"
                                                        "void main() { atomicAdd(count, 1); }"));
    tuff_bind_buffer(pass, "Count", count);
    tuff_draw_fullscreen(pass);
    tuff_end_pass(pass);
    expect_words(count, 115);
}

GPU_TEST(render_area_bounds_the_clear_and_the_viewport) {
    tuff_image image = canvas();
    tuff_clear_image(test_graph, image, (VkClearColorValue){BLUE});
    tuff_pass *pass = begin_with(.color = {{image, .clear = true, .clear_color = {GREEN}}}, .area = {{1, 1}, {2, 2}});
    draw_rect(pass, (rect){0, 0, 4, 2, RED});
    tuff_end_pass(pass);
    expect_picture(image, "BBBB BRRB BGGB BBBB");
}

GPU_TEST(clears_inside_a_pass_come_between_its_draws) {
    tuff_image image = canvas();
    tuff_pass *pass = begin_with(.color = {{image, .clear = true}}, .depth = {depth_canvas(false), .clear = true});
    draw_rect(pass, (rect){WHOLE, RED, 0.25f});
    tuff_clear_attachment(pass, &(VkClearAttachment){VK_IMAGE_ASPECT_COLOR_BIT, 0, {.color = {GREEN}}},
                          &(VkClearRect){{{0, 0}, {2, 4}}, 0, 1});
    draw_rect(pass, (rect){0, 0, 4, 1, WHITE, 0.5f});
    tuff_clear_attachment(pass, &(VkClearAttachment){VK_IMAGE_ASPECT_DEPTH_BIT, 0, {.depthStencil = {1, 0}}}, NULL);
    draw_rect(pass, (rect){0, 3, 4, 4, BLUE, 0.5f});
    tuff_end_pass(pass);
    expect_picture(image, "GGRR GGRR GGRR BBBB");
}

GPU_TEST(pass_with_no_draw_still_clears_every_layer) {
    tuff_image image =
        tuff_declare_image(test_graph, &(tuff_image_desc){.format = RGBA8, .width = SIDE, .height = SIDE, .layers = 3});
    tuff_end_pass(begin_with(.color = {{image, .clear = true, .clear_color = {GREEN}}}));
    expect_color(image, 0, 255, 0, 255, 0);
}

GPU_TEST(later_frames_load_what_earlier_ones_stored) {
    tuff_image image =
        tuff_create_image(test_device, &(tuff_image_desc){.format = RGBA8, .width = SIDE, .height = SIDE});
    tuff_image depth = tuff_create_image(
        test_device, &(tuff_image_desc){.format = VK_FORMAT_D32_SFLOAT, .width = SIDE, .height = SIDE});
    for (int frame = 0; frame < 3; frame++) {
        tuff_pass *pass = begin_with(.color = {{image, .clear = !frame}}, .depth = {depth, .clear = !frame});
        draw_rect(pass, (rect){0, 0, frame + 1, 1, {frame == 0, frame == 1, frame == 2, 1}, 0.25f * frame});
        tuff_end_pass(pass);
        expect_ok(tuff_run(test_graph));
    }
    expect_picture(image, "RGB. .... .... ....");
    tuff_destroy_image(test_device, image);
    tuff_destroy_image(test_device, depth);
}

GPU_TEST(stated_load_and_store_ops_hold) {
    tuff_image image = canvas(), depth = depth_canvas(true);
    tuff_pass *pass =
        begin_with(.color = {{image, .load = TUFF_LOAD_CLEAR, .clear_color = {BLUE}, .store = TUFF_STORE_KEEP}},
                   .depth = {depth, .load = TUFF_LOAD_CLEAR, .stencil_load = TUFF_LOAD_CLEAR, .clear_stencil = 3});
    draw_rect(pass, (rect){0, 0, 2, 4, RED, 0.25f});
    tuff_end_pass(pass);
    pass = begin_with(.color = {{image, .load = TUFF_LOAD_KEEP}},
                      .depth = {depth, .load = TUFF_LOAD_CLEAR, .store = TUFF_STORE_DONT_CARE,
                                .stencil_load = TUFF_LOAD_KEEP});
    tuff_set_stencil(pass, &(VkStencilOpState){.compareOp = VK_COMPARE_OP_EQUAL, .compareMask = 0xFF, .reference = 3},
                     NULL);
    draw_rect(pass, (rect){0, 0, 4, 1, GREEN, 0.5f});
    tuff_end_pass(pass);
    expect_picture(image, "GGGG RRBB RRBB RRBB");
    pass = begin_with(.color = {{image, .load = TUFF_LOAD_DONT_CARE}});
    draw_rect(pass, (rect){WHOLE, WHITE});
    tuff_end_pass(pass);
    expect_color(image, 255, 255, 255, 255, 0);
}

GPU_TEST(multisampled_depth_is_inferred_tested_and_resolved) {
    tuff_image image = canvas(), flat_depth = depth_canvas(false);
    tuff_image samples = tuff_declare_image(test_graph, &(tuff_image_desc){.similar_to = image, .samples = 4});
    tuff_image depth = tuff_declare_image(test_graph, &(tuff_image_desc){.format = VK_FORMAT_D32_SFLOAT});
    tuff_pass *pass = begin_with(.color = {{samples, .clear = true, .resolve = image}},
                                 .depth = {depth, .clear = true, .resolve = flat_depth});
    draw_rect(pass, (rect){0, 0, 2, 4, RED, 0.25f});
    draw_rect(pass, (rect){WHOLE, GREEN, 0.5f});
    tuff_end_pass(pass);
    expect_picture(image, "RRGG RRGG RRGG RRGG");
    assert_memory_equal(read_image_bytes(flat_depth, PIXELS * 4), ((const float[]){0.25f, 0.25f, 0.5f, 0.5f}), 16);
}

typedef struct part_job {
    tuff_pass *pass;
    tuff_program program;
    rect rect;
} part_job;

static void *fill_part(void *data) {
    const part_job *job = data;
    tuff_bind_program(job->pass, job->program);
    draw_rect(job->pass, job->rect);
    tuff_set_scissors(job->pass, &(VkRect2D){{0, 0}, {1, 1}}, 1);
    tuff_end_pass(job->pass);
    return NULL;
}

GPU_TEST(parts_filled_by_threads_draw_in_the_order_of_their_indices) {
    const rect rects[] = {{0, 0, 4, 3, RED}, {1, 0, 4, 3, GREEN}, {2, 0, 4, 3, BLUE}, {3, 0, 4, 3, WHITE}};
    tuff_image image = canvas();
    tuff_pass *parts[4];
    part_job jobs[4];
    pthread_t threads[4];
    tuff_begin_render_parts(test_graph, &(tuff_render_pass_desc){.color = {{image, .clear = true}}}, parts, 4);
    for (int i = 3; i >= 0; i--) {
        jobs[i] = (part_job){parts[i], rect_program(), rects[i]};
        assert_int_equal(pthread_create(&threads[i], NULL, fill_part, &jobs[i]), 0);
    }
    for (int i = 0; i < 4; i++) {
        pthread_join(threads[i], NULL);
    }
    expect_picture(image, "RGBW RGBW RGBW ....");
}

static void draw_in_callback(tuff_pass *pass, void *data) {
    tuff_bind_program(pass, *(const tuff_program *)data);
    tuff_set_blend(pass, 0, TUFF_BLEND_ADD);
    draw_rect(pass, (rect){0, 0, 2, 1, GREEN});
    tuff_set_blend(pass, 0, TUFF_BLEND_OFF);
    draw_rect(pass, (rect){0, 1, 2, 2, GREEN});
}

GPU_TEST(callback_draws_inside_its_render_pass) {
    tuff_image image = canvas();
    tuff_program program = rect_program();
    tuff_pass *pass = begin_on(image);
    draw_rect(pass, (rect){0, 0, 1, 4, RED});
    tuff_end_pass(pass);
    tuff_add_callback_pass(test_graph,
                           &(tuff_callback_pass_desc){.render = &(tuff_render_pass_desc){.color = {{image}}},
                                                      .record = draw_in_callback,
                                                      .data = &program,
                                                      .data_size = sizeof program});
    expect_picture(image, "YG.. GG.. R... R...");
}
