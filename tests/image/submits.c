/* Declared images that outlive a submit, and are then used in a way that they were not made for. */
#include "kit.h"

#define TARGET_USAGE (VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_SAMPLED_BIT)

static const char add_one[] =
    "layout(binding = 0, r32ui) uniform uimage2D image; void main() {"
    "    ivec2 at = ivec2(gl_GlobalInvocationID); imageStore(image, at, imageLoad(image, at) + 1); }";

static void add_one_to(tuff_image image) {
    tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
    tuff_bind_program(pass, test_compute_program(add_one));
    tuff_bind_image(pass, "image", image);
    tuff_dispatch_over(pass, image);
    tuff_end_pass(pass);
}

static tuff_image submitted_target(VkFormat format) {
    tuff_image image =
        declare_image(.name = "target", .format = format, .width = 2, .height = 1, .mips = 2, .usage = TARGET_USAGE);
    set_texels(image, 1, 2, 3);
    expect_ok(tuff_submit(test_graph, image.value));
    test_layer_get()->reset();
    return image;
}

static uint64_t moves(void) {
    return test_layer_get()->calls("vkCmdCopyImage");
}

GPU_TEST(stated_usage_is_all_that_a_submitted_image_gets_beside_transfers) {
    tuff_image image = submitted_target(R32);
    assert_int_equal(tuff_infer_image_info(test_graph, image).usage,
                     TARGET_USAGE | VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT);
    cover_column(image, 0, WRITES_WORD(9));
    expect_texels(image, 9, 2, 3);
    assert_int_equal(moves(), 0);
}

GPU_TEST(another_usage_after_a_submit_costs_one_copy_in_the_first_frame_alone) {
    for (int frame = 0; frame < 3; frame++) {
        tuff_image image = submitted_target(R32);
        tuff_buffer before = tuff_download_image(test_graph, image);
        for (int i = 0; i < 2; i++) {
            add_one_to(tuff_mip(image, 0));
            expect_ok(tuff_submit(test_graph, image.value));
        }
        expect_texels(image, 3, 4, 3);
        expect_words(before, 1, 2, 3);
        assert_int_equal(moves(), frame == 0);
        expect_ok(tuff_run(test_graph));
    }
}

GPU_TEST(another_format_after_a_submit_works_in_the_last_run_too) {
    tuff_image image = submitted_target(RGBA8), kept = create_image(.format = RGBA8, .width = 2);
    add_one_to(tuff_view_as(tuff_mip(image, 0), R32));
    tuff_copy(test_graph, image.value, kept.value);
    expect_ok(tuff_run(test_graph));
    expect_texels(kept, 2, 3);
}

GPU_TEST(pending_use_is_allowed_for_at_the_submit) {
    tuff_image image = declare_image(.format = RGBA8, .width = 1, .usage = TARGET_USAGE);
    tuff_image other = declare_image(.format = R32, .width = 1);
    set_texels(image, 5);
    tuff_copy(test_graph, image.value, other.value);
    add_one_to(tuff_view_as(image, R32));
    expect_ok(tuff_submit(test_graph, other.value));
    test_layer_get()->reset();
    expect_texels(image, 6);
    assert_int_equal(moves(), 0);
}

GPU_TEST(submitted_volume_can_still_be_drawn_to) {
    tuff_image volume = declare_image(.format = R32, .width = 1, .depth = 3);
    set_texels(volume, 1, 2, 3);
    expect_ok(tuff_submit(test_graph, volume.value));
    assert_false(tuff_infer_image_info(test_graph, volume).usage & VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT);
    cover(tuff_layer(volume, 1), WRITES_WORD(7));
    expect_texels(volume, 1, 7, 3);
}

GPU_TEST(submitted_depth_and_stencil_are_moved_together) {
    tuff_image depth = declare_image(.format = VK_FORMAT_D32_SFLOAT_S8_UINT, .width = 4, .height = 1,
                                     .usage = VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT);
    tuff_clear_depth(test_graph, depth, 0.25f, 7);
    expect_ok(tuff_submit(test_graph, depth.value));
    tuff_image seen = declare_image(.format = R32, .width = 1);
    tuff_pass *pass =
        begin_covering(seen, "layout(binding = 0) uniform sampler2D depth; layout(location = 0) out uint word;"
                             "void main() { word = uint(texelFetch(depth, ivec2(0), 0).x * 100); }");
    tuff_bind_image(pass, "depth", depth);
    tuff_draw_fullscreen(pass);
    tuff_end_pass(pass);
    expect_texels(seen, 25);
    expect_texels(tuff_aspect(depth, VK_IMAGE_ASPECT_STENCIL_BIT), 0x07070707);
}

typedef struct callback_job {
    tuff_image image;
    tuff_program program;
} callback_job;

static void add_one_through_view(tuff_pass *pass, void *data) {
    const callback_job *job = data;
    tuff_bind_program(pass, job->program);
    tuff_bind_image(pass, "image", tuff_view_as(job->image, R32));
    tuff_dispatch(pass, 1, 1, 1);
}

GPU_TEST(callback_may_take_any_view_of_a_submitted_image) {
    callback_job job = {submitted_target(RGBA8), test_compute_program(add_one)};
    const tuff_use_desc use = {job.image.value, TUFF_ACCESS_COMPUTE_RW};
    tuff_add_callback_pass(test_graph, &(tuff_callback_pass_desc){
                                           .uses = &use, .use_count = 1, .record = add_one_through_view, .data = &job});
    expect_texels(job.image, 2, 2, 3);
}

static tuff_buffer first_texel_by_heap(uint32_t index) {
    tuff_buffer out = tuff_declare_buffer(test_graph, &(tuff_buffer_desc){.size = 4});
    tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
    tuff_bind_program(pass, test_compute_program("#version 460\n#extension GL_EXT_nonuniform_qualifier : require\n"
                                                 "#extension GL_EXT_samplerless_texture_functions : require\n"
                                                 "layout(set = 3, binding = 0) uniform utexture2D images[];"
                                                 "layout(binding = 0) writeonly buffer Out { uint word; };"
                                                 "layout(push_constant) uniform Push { uint index; };"
                                                 "void main() { word = texelFetch(images[index], ivec2(0), 0).x; }"));
    tuff_bind_buffer(pass, "Out", out);
    tuff_push(pass, &index, 4);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_end_pass(pass);
    return out;
}

GPU_TEST(heap_index_follows_an_image_that_is_moved) {
    require_features(TUFF_FEATURE_BINDLESS);
    tuff_image image = submitted_target(RGBA8), words = tuff_view_as(tuff_mip(image, 0), R32);
    uint32_t index = tuff_declare_heap_index(test_graph, words.value, TUFF_HEAP_SAMPLED_IMAGE);
    expect_words(first_texel_by_heap(index), 1);
    add_one_to(words);
    expect_words(first_texel_by_heap(index), 2);
    assert_int_equal(moves(), 2);
}
