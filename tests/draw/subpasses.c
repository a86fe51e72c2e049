/* Input attachments. */
#include "canvas.h"

#define INPUT(index, type) \
    "layout(input_attachment_index = " #index ", binding = " #index ") uniform " #type " input" #index ";"

GPU_TEST(subpass_reads_what_the_one_before_drew_and_hands_it_on) {
    tuff_image first = canvas(), second = canvas();
    tuff_pass *pass = begin_with(.color = {{first, .clear = true}, {second, .clear = true}});
    draw_rect(pass, (rect){0, 0, 2, 4, RED});
    tuff_set_scissors(pass, &(VkRect2D){{0, 0}, {4, 3}}, 1);
    tuff_next_subpass(pass);
    tuff_bind_program(
        pass, test_graphics_program(NULL, INPUT(0, subpassInput) "layout(location = 1) out vec4 color;"
                                                                 "void main() { color = subpassLoad(input0).grba; }"));
    tuff_draw_fullscreen(pass);
    tuff_next_subpass(pass);
    tuff_bind_program(pass, test_graphics_program(rect_vertex, INPUT(1, subpassInput) OUT_COLOR
                                                  "void main() { color = subpassLoad(input1).rbga; }"));
    draw_rect(pass, (rect){1, 0, 4, 4});
    tuff_end_pass(pass);
    expect_picture(second, "GG.. GG.. GG.. ....");
    expect_picture(first, "RB.. RB.. RB.. RR..");
}

GPU_TEST(subpass_reads_depth_while_it_tests_it) {
    tuff_image image = canvas();
    tuff_pass *pass = begin_with(.color = {{image, .clear = true}}, .depth = {depth_canvas(false), .clear = true});
    draw_rect(pass, (rect){WHOLE, WHITE, 0, 1});
    tuff_next_subpass(pass);
    tuff_set_depth(pass, &(tuff_depth_state){.test = true, .compare_op = VK_COMPARE_OP_LESS});
    tuff_bind_program(pass, test_graphics_program(rect_vertex, INPUT(1, subpassInput) OUT_COLOR
                                                  "void main() { float z = subpassLoad(input1).x;"
                                                  "color = vec4(z < 0.75, z > 0.75, 0, 1); }"));
    draw_rect(pass, (rect){WHOLE, WHITE, 0.5f});
    tuff_end_pass(pass);
    expect_picture(image, "WWRG WWRG WWRG WWRG");
}

GPU_TEST(subpass_reads_single_samples_and_resolves_at_the_end) {
    tuff_image image = canvas();
    tuff_image_desc desc = {.similar_to = image, .samples = 4};
    tuff_image first = tuff_declare_image(test_graph, &desc), second = tuff_declare_image(test_graph, &desc);
    tuff_pass *pass = begin_with(.color = {{first, .clear = true}, {second, .clear = true, .resolve = image}});
    tuff_set_multisample(pass, &(tuff_multisample_state){.disabled_samples = 0xB});
    draw_rect(pass, (rect){0, 0, 4, 1, GREEN});
    tuff_set_multisample(pass, NULL);
    tuff_next_subpass(pass);
    tuff_bind_program(
        pass, test_graphics_program(NULL, INPUT(0, subpassInputMS) "layout(location = 1) out vec4 color;"
                                                                   "void main() { color = subpassLoad(input0, 2) - "
                                                                   "subpassLoad(input0, 1); }"));
    tuff_draw_fullscreen(pass);
    tuff_end_pass(pass);
    expect_picture(image, "GGGG .... .... ....");
}

GPU_TEST(image_bound_to_an_input_takes_the_place_of_the_attachment) {
    tuff_image image = canvas(), numbers = canvas_of(VK_FORMAT_R32_UINT);
    tuff_update_image(test_graph, numbers, NULL, (const uint32_t[PIXELS]){[6] = 1}, PIXELS * 4);
    tuff_pass *pass = begin_on(image);
    tuff_bind_program(pass, test_graphics_program(NULL, INPUT(0, usubpassInput) OUT_COLOR
                                                  "void main() { color = vec4(subpassLoad(input0).x); }"));
    tuff_bind_image(pass, "input0", numbers);
    tuff_draw_fullscreen(pass);
    tuff_end_pass(pass);
    expect_picture(image, ".... ..W. .... ....");
}

GPU_TEST(subpass_that_reads_and_writes_one_attachment_is_an_error) {
    tuff_pass *pass = begin_with(.color = {{canvas(), .clear = true}}, .side_effects = true);
    draw_rect(pass, (rect){WHOLE, RED});
    tuff_next_subpass(pass);
    tuff_bind_program(pass, test_graphics_program(NULL, INPUT(0, subpassInput) OUT_COLOR
                                                  "void main() { color = subpassLoad(input0); }"));
    tuff_draw_fullscreen(pass);
    tuff_end_pass(pass);
    expect_run_error(TUFF_ERROR_FEEDBACK, "scene", "canvas");
}
