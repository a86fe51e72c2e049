/* Descriptor modes and the cache of sets. */
#include "kit.h"

static const char *const sets_glsl = "#version 460\n"
                                     "layout(set = 0, binding = 3) uniform Base { uint base; };\n"
                                     "layout(set = 1, binding = 0) readonly buffer Src { uint src; };\n"
                                     "layout(set = 3, binding = 9) buffer Dst { uint dst; };\n"
                                     "void main() { dst = base + src; }\n";

static tuff_program program_in_mode(tuff_descriptor_mode mode) {
    static tuff_program programs[3];
    if (!programs[mode].id) {
        tuff_program_desc desc = {.shaders = {{.stage = VK_SHADER_STAGE_COMPUTE_BIT, .source = sets_glsl}},
                                  .descriptors = {mode, mode == TUFF_DESCRIPTORS_PUSH ? TUFF_DESCRIPTORS_CACHED : mode,
                                                  0, mode == TUFF_DESCRIPTORS_PUSH ? TUFF_DESCRIPTORS_CACHED : mode}};
        programs[mode] = tuff_create_program(test_device, &desc);
    }
    return programs[mode];
}

static void sum_in_mode(tuff_descriptor_mode mode, uint32_t base, tuff_buffer src, tuff_buffer dst) {
    tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
    tuff_bind_program(pass, program_in_mode(mode));
    tuff_bind_bytes(pass, "Base", &base, sizeof base);
    tuff_bind_buffer(pass, "Src", src);
    tuff_bind_buffer(pass, "Dst", dst);
    dispatch_and_end(pass);
}

GPU_TEST(sets_with_gaps_work_in_every_mode_and_between_modes) {
    tuff_buffer value = upload_words("start", 1);
    for (uint32_t i = 0; i < 6; i++) {
        tuff_buffer next = declare_buffer(.size = 4);
        sum_in_mode((tuff_descriptor_mode)(i % 3), 10 * i, value, next);
        value = next;
    }
    expect_words(value, 151);
}

GPU_TEST(push_mode_pushes_where_the_device_can) {
    tuff_buffer dst = declare_buffer(.size = 4);
    sum_in_mode(TUFF_DESCRIPTORS_PUSH, 2, upload_words("src", 3), dst);
    expect_words(dst, 5);
    assert_int_equal(vulkan_calls("vkCmdPushDescriptorSet*"),
                     tuff_has_features(test_device, TUFF_FEATURE_PUSH_DESCRIPTORS));
}

GPU_TEST(cached_sets_are_reused_when_only_offsets_change) {
    enum {
        PASSES = 40
    };
    tuff_buffer src = create_buffer_with("src", counting(), (size_t)PASSES * 256);
    tuff_buffer dst = create_buffer(.size = (uint64_t)PASSES * 256);
    for (uint32_t i = 0; i < PASSES; i++) {
        sum_in_mode(TUFF_DESCRIPTORS_CACHED, i, tuff_range(src, i * 256, 4), tuff_range(dst, i * 256, 4));
    }
    const uint32_t *words = read_buffer_bytes(dst, (size_t)PASSES * 256);
    for (uint32_t i = 0; i < PASSES; i++) {
        assert_int_equal(words[i * 64], i * 65);
    }
    assert_int_equal(vulkan_calls("vkCmdPushDescriptorSet*"), 0);
    // Under the system's older validation layer Tuff may use no dynamic offsets.
    if (!test_driver_is("system")) {
        assert_in_range(vulkan_calls("vkUpdateDescriptorSet*"), 1, 4);
    }
}

GPU_TEST(more_sets_than_a_pool_holds_get_more_pools) {
    enum {
        SETS = 1200
    };
    tuff_buffer src = create_buffer_with("src", counting(), (size_t)SETS * 4), dst = create_words("dst", 0);
    tuff_program_desc desc = {.shaders = {{.stage = VK_SHADER_STAGE_COMPUTE_BIT,
                                           .source = "#version 460\n"
                                                     "layout(binding = 0) readonly buffer Src { uint src[]; };\n"
                                                     "layout(binding = 1) buffer Dst { uint dst; };\n"
                                                     "void main() { dst += src[src.length() - 1]; }\n"}},
                              .descriptors = {TUFF_DESCRIPTORS_CACHED}};
    tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
    tuff_bind_program(pass, tuff_create_program(test_device, &desc));
    tuff_bind_buffer(pass, "Dst", dst);
    for (uint32_t i = 1; i <= SETS; i++) {
        tuff_bind_buffer(pass, "Src", tuff_range(src, 0, i * 4));
        tuff_dispatch(pass, 1, 1, 1);
    }
    tuff_end_pass(pass);
    expect_words(dst, SETS * (SETS - 1) / 2);
    assert_true(vulkan_calls("vkCreateDescriptorPool") > 1);
}

GPU_TEST(pool_that_the_driver_calls_full_or_fragmented_is_replaced) {
    const VkResult refusals[] = {VK_ERROR_OUT_OF_POOL_MEMORY, VK_ERROR_FRAGMENTED_POOL};
    tuff_buffer warm = declare_buffer(.size = 4);
    sum_in_mode(TUFF_DESCRIPTORS_CACHED, 0, create_words("warm", 1), warm);
    expect_words(warm, 1);
    for (uint32_t i = 0; i < COUNT(refusals); i++) {
        test_layer_get()->reset();
        test_layer_get()->fail_calls("vkAllocateDescriptorSets", 1, 1, refusals[i]);
        tuff_buffer dst = create_buffer(.size = 4);
        sum_in_mode(TUFF_DESCRIPTORS_CACHED, 1, create_words("src", i), dst);
        expect_words(dst, i + 1);
        assert_non_null(test_layer_get()->last_failed_call());
    }
}

GPU_TEST(more_buffers_than_there_are_dynamic_offsets_can_be_bound) {
    if (device_limits()->maxPerStageDescriptorUniformBuffers < 12 ||
        device_limits()->maxPerStageDescriptorStorageBuffers < 7) {
        skip();
    }
    tuff_program_desc desc = {
        .shaders = {{.stage = VK_SHADER_STAGE_COMPUTE_BIT,
                     .source = "#version 460\n"
                               "#define U(n) layout(binding = n) uniform U##n { uint u##n; };\n"
                               "#define S(n) layout(binding = n) readonly buffer S##n { uint u##n; };\n"
                               "U(0) U(1) U(2) U(3) U(4) U(5) U(6) U(7) U(8) U(9) U(10) U(11)\n"
                               "S(12) S(13) S(14) S(15) S(16) S(17)\n"
                               "layout(binding = 18) buffer Dst { uint dst[18]; };\n"
                               "void main() { dst = uint[](u0, u1, u2, u3, u4, u5, u6, u7, u8, u9, u10, u11, u12,\n"
                               "                           u13, u14, u15, u16, u17); }\n"}},
        .descriptors = {TUFF_DESCRIPTORS_CACHED}};
    tuff_program program = tuff_create_program(test_device, &desc);
    for (uint32_t round = 0; round < 2; round++) {
        tuff_buffer dst = declare_buffer(.size = 72);
        tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
        tuff_bind_program(pass, program);
        for (uint32_t i = 0; i < 18; i++) {
            tuff_bind_bytes_at(pass, (tuff_slot){.binding = i}, WORDS(round + i));
        }
        tuff_bind_buffer(pass, "Dst", dst);
        dispatch_and_end(pass);
        assert_memory_equal(read_buffer_bytes(dst, 72), counting() + round, 72);
    }
}

GPU_TEST(bindings_that_never_come_back_do_not_grow_the_cache_for_ever) {
    tuff_buffer src = create_buffer_with("src", counting(), 65536), dst = create_buffer(.size = 4);
    int64_t early = 0;
    for (uint32_t frame = 0; frame < 150; frame++) {
        for (uint32_t i = 0; i < 8; i++) {
            sum_in_mode(TUFF_DESCRIPTORS_CACHED, frame, tuff_range(src, 256, 4 * (frame * 8 + i + 1)), dst);
        }
        expect_ok(tuff_run(test_graph));
        early = frame == 75 ? test_device_heap.live_bytes : early;
    }
    assert_true(test_device_heap.live_bytes <= early + 4096);
    expect_words(dst, 149 + 64);
}
