/* TUFF_DEBUG_FIND_NAN. */
#include "kit.h"

#include <math.h>

#define HDR VK_FORMAT_R16G16B16A16_SFLOAT
#define ONE_NAN "at == ivec2(5, 9) ? vec4(0, NAN, 0, 1) : vec4(1)"

static void spread(const char *name, tuff_image from, tuff_image to) {
    tuff_program copy =
        test_graphics_program(NULL, "layout(binding = 0) uniform sampler2D src; layout(location = 0) out vec4 result;\n"
                                    "void main() { result = texelFetch(src, ivec2(gl_FragCoord.xy), 0); }");
    tuff_pass *pass = begin_drawing((tuff_render_pass_desc){.name = name, .color = {{to}}}, copy);
    tuff_bind_image(pass, "src", from);
    tuff_draw_fullscreen(pass);
    tuff_end_pass(pass);
}

GPU_TEST(the_first_pass_that_writes_a_nan_is_named_once) {
    use_switches(TUFF_DEBUG_FIND_NAN);
    for (int frame = 0; frame < 3; frame++) {
        tuff_image hdr = declare_square("hdr", HDR);
        paint((tuff_render_pass_desc){.name = "sky", .color = {{hdr}}}, "vec4(65504)");
        paint((tuff_render_pass_desc){.name = "light", .color = {{hdr}}}, ONE_NAN);
        spread("bloom", hdr, declare_square("blurred", HDR));
        expect_only_warning("pass \"light\" wrote NaN to image \"hdr\" at (5, 9)");
    }
}

GPU_TEST(an_infinity_is_named_and_hides_no_later_nan) {
    use_switches(TUFF_DEBUG_FIND_NAN);
    tuff_image far = declare_square("far", VK_FORMAT_R32_SFLOAT);
    paint((tuff_render_pass_desc){.name = "distance", .color = {{far}}}, "vec4(at.y == 2 ? -INFINITY : 0)");
    spread("copy", far, declare_square("copied", VK_FORMAT_R32_SFLOAT));
    paint((tuff_render_pass_desc){.name = "fog", .color = {{declare_square("hdr", HDR)}}}, ONE_NAN);
    expect_ok(tuff_run(test_graph));
    assert_int_equal(test_count_warnings("pass \"distance\" wrote infinity to image \"far\" at (0, 2)"), 1);
    assert_int_equal(test_count_warnings("pass \"fog\" wrote NaN"), 1);
    assert_int_equal(test_count_warnings(NULL), 2);
}

GPU_TEST(a_new_nan_is_named_after_a_frame_without_any) {
    use_switches(TUFF_DEBUG_FIND_NAN);
    const char *names[] = {"before the fix", "fixed", "broken again"};
    for (int frame = 0; frame < 3; frame++) {
        paint((tuff_render_pass_desc){.name = names[frame], .color = {{declare_square("hdr", HDR)}}},
              frame == 1 ? "vec4(1)" : ONE_NAN);
        expect_ok(tuff_run(test_graph));
    }
    assert_int_equal(test_count_warnings("\"broken again\" wrote NaN"), 1);
    assert_int_equal(test_count_warnings(NULL), 2);
}

GPU_TEST(the_place_has_the_mip_the_layer_and_the_slice) {
    use_switches(TUFF_DEBUG_FIND_NAN);
    tuff_image array = tuff_declare_image(test_graph, &(tuff_image_desc){.name = "array",
                                                                         .format = VK_FORMAT_B10G11R11_UFLOAT_PACK32,
                                                                         .width = 4,
                                                                         .height = 4,
                                                                         .mips = 2,
                                                                         .layers = 3});
    const uint32_t blue_nan = 0x3FFu << 22;
    tuff_pass *pass = tuff_begin_pass(test_graph, &(tuff_pass_desc){.name = "patch", .side_effects = true});
    tuff_record_update_image(pass, tuff_layer(tuff_mip(array, 1), 2), &(tuff_region){.box = {1, 0, 0, 1, 1, 1}},
                             &blue_nan, 4);
    tuff_end_pass(pass);
    expect_only_warning("wrote NaN to image \"array\" at (1, 0), mip 1, layer 2");

    use_switches(TUFF_DEBUG_FIND_NAN);
    const float texels[8] = {[6] = NAN};
    const tuff_image_desc desc = {
        .name = "volume", .format = VK_FORMAT_R32_SFLOAT, .width = 2, .height = 2, .depth = 2};
    expect_ok(tuff_wait(test_graph, tuff_upload_image(test_graph, &desc, texels, sizeof texels).value, TUFF_FOREVER));
    assert_int_equal(test_count_warnings("wrote NaN to image \"volume\" at (0, 1, 1)"), 1);
}

GPU_TEST(the_place_has_the_sample) {
    use_switches(TUFF_DEBUG_FIND_NAN);
    tuff_image samples = tuff_declare_image(
        test_graph, &(tuff_image_desc){.name = "samples", .format = HDR, .width = SIDE, .height = SIDE, .samples = 4});
    tuff_pass *pass = begin_drawing((tuff_render_pass_desc){.color = {{samples}}}, paint_program(ONE_NAN));
    tuff_set_multisample(pass, &(tuff_multisample_state){.disabled_samples = 7});
    tuff_draw_fullscreen(pass);
    tuff_end_pass(pass);
    expect_only_warning("image \"samples\" at (5, 9), sample 3");
}

static void write_particles(tuff_buffer particles, uint32_t bits) {
    tuff_pass *pass =
        begin_compute("simulate", "struct Particle { uint id; vec3 velocity; mat2 spin; };\n"
                                  "layout(binding = 0) buffer P { uint count; Particle items[]; };\n"
                                  "layout(push_constant) uniform C { float number; };\n"
                                  "void main() { count = items[1].id = 0xFFFFFFFFu; items[2].velocity.y = number; }");
    tuff_bind_buffer(pass, "P", particles);
    tuff_push(pass, &bits, sizeof bits);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_end_pass(pass);
}

GPU_TEST(only_the_float_members_of_a_buffer_count) {
    use_switches(TUFF_DEBUG_FIND_NAN);
    tuff_buffer particles = declare_bytes("particles", 1024);
    tuff_fill_buffer(test_graph, particles, 0xFFFFFFFF); // A NaN, if it were a float; and one that the shader leaves.
    write_particles(particles, 0);
    expect_only_warning(NULL);
    write_particles(tuff_range(declare_bytes("particles", 1024), 256, 512), 0x7FC00000);
    // The items start at byte 16 of the block and take 48 each, and a velocity is 16 bytes into one.
    expect_only_warning("pass \"simulate\" wrote NaN to buffer \"particles\" at items[2].velocity.y (byte 388)");
}

GPU_TEST(a_texel_buffer_counts_by_its_format) {
    use_switches(TUFF_DEBUG_FIND_NAN);
    tuff_pass *pass = begin_compute("store", "layout(binding = 0, r32f) uniform imageBuffer texels;\n"
                                             "layout(push_constant) uniform C { float number; };\n"
                                             "void main() { imageStore(texels, 3, vec4(number)); }");
    tuff_bind_texel_buffer(pass, "texels", declare_bytes("weights", 64), VK_FORMAT_R32_SFLOAT);
    tuff_push(pass, &(float){INFINITY}, sizeof(float));
    tuff_dispatch(pass, 1, 1, 1);
    tuff_end_pass(pass);
    expect_only_warning("wrote infinity to buffer \"weights\" at texel 3 (byte 12)");
}

static void write_one_texel(tuff_image image, uint32_t bits) {
    tuff_pass *pass = begin_compute("one texel", "layout(binding = 0, r32f) uniform image2D dst;\n"
                                                 "layout(push_constant) uniform C { float number; };\n"
                                                 "void main() { imageStore(dst, ivec2(1), vec4(number)); }");
    tuff_bind_image(pass, "dst", image);
    tuff_push(pass, &bits, sizeof bits);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_end_pass(pass);
}

/* Leaves the bits of a NaN in the memory that the next declared image will get. */
static void soil_memory(void) {
    tuff_pass *pass = tuff_begin_pass(test_graph, &(tuff_pass_desc){.side_effects = true});
    tuff_record_clear_image(pass, declare_square("bits", VK_FORMAT_R32_UINT),
                            (VkClearColorValue){.uint32 = {0x7FC00000}});
    tuff_end_pass(pass);
    expect_ok(tuff_run(test_graph));
}

GPU_TEST(texels_that_nothing_wrote_raise_no_alarm_and_hide_nothing) {
    use_switches(TUFF_DEBUG_FIND_NAN);
    soil_memory();
    write_one_texel(declare_square("half done", VK_FORMAT_R32_SFLOAT), 0);
    expect_only_warning(NULL);

    const tuff_load_op loads[] = {TUFF_LOAD_AUTO, TUFF_LOAD_DONT_CARE};
    for (int i = 0; i < 2; i++) {
        soil_memory();
        tuff_image target = declare_square("half drawn", VK_FORMAT_R32_SFLOAT);
        tuff_pass *pass =
            begin_drawing((tuff_render_pass_desc){.color = {{target, .load = loads[i]}}}, paint_program("vec4(1)"));
        tuff_set_scissors(pass, &(VkRect2D){.extent = {4, 4}}, 1);
        tuff_draw_fullscreen(pass);
        tuff_end_pass(pass);
        expect_only_warning(NULL);
    }

    soil_memory();
    write_one_texel(declare_square("half done", VK_FORMAT_R32_SFLOAT), 0x7FC00000);
    expect_only_warning("pass \"one texel\" wrote NaN to image \"half done\" at (1, 1)");
}

GPU_TEST(a_nan_that_was_there_before_is_not_the_passs_and_stays) {
    const float texels[4] = {NAN, 2, 3, 4};
    use_switches(TUFF_DEBUG_FIND_NAN);
    tuff_image history = tuff_create_image(
        test_device,
        &(tuff_image_desc){.format = VK_FORMAT_R32_SFLOAT, .width = 2, .height = 2, .data = texels, .data_size = 16});
    write_one_texel(history, 0);
    const float *after = read_image_bytes(history, sizeof texels);
    assert_true(isnan(after[0]) && after[1] == 2 && after[2] == 3 && after[3] == 0);
    expect_only_warning(NULL);
}
