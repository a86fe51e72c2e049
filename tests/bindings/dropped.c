/* An argument takes effect, or is reported. */
#include "common.h"

#define READ_TABLE                                       \
    "layout(binding = 1) buffer Out { uint word; };\n"   \
    "layout(push_constant) uniform P { uint index; };\n" \
    "void main() { word = texelFetch(maps[index], ivec2(0), 0).x; }"

static const char own_table_glsl[] = TABLES "layout(set = 3, binding = 0) uniform utexture2D maps[];\n" READ_TABLE;

static tuff_program without_heap(const char *glsl) {
    return tuff_create_program(test_device, &(tuff_program_desc){.shaders = {{.name = "own.comp", .source = glsl}},
                                                                 .flags = TUFF_PROGRAM_DISABLE_HEAP});
}

GPU_TEST(binding_where_the_heap_is_read_is_an_error_that_names_the_way_out) {
    require_features(TUFF_FEATURE_BINDLESS);
    tuff_pass *pass = begin_compute("by slot", own_table_glsl);
    tuff_bind_image_at(pass, (tuff_slot){.set = 3}, word_texture(5));
    bind_output(pass, 1);
    dispatch_and_end(pass);
    expect_run_error(TUFF_ERROR_BINDING, "set 3, binding 0", "TUFF_PROGRAM_DISABLE_HEAP");
    pass = begin_compute("by name", own_table_glsl);
    tuff_bind_image(pass, "maps", word_texture(5));
    tuff_end_pass(pass);
    expect_run_error(TUFF_ERROR_BINDING, "\"maps\"", "TUFF_PROGRAM_DISABLE_HEAP");
}

GPU_TEST(program_without_the_heap_has_its_own_table_in_set_3_beside_one_with_it) {
    require_features(TUFF_FEATURE_BINDLESS);
    uint32_t index = tuff_get_heap_index(test_device, word_texture(1000).value, TUFF_HEAP_SAMPLED_IMAGE);
    tuff_pass *pass = begin_compute("both", own_table_glsl);
    tuff_bind_image_at(pass, (tuff_slot){.set = 3, .element = index}, word_texture(5));
    tuff_push(pass, &index, sizeof index);
    tuff_buffer from_heap = bind_output(pass, 1);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_bind_program(pass, without_heap(own_table_glsl));
    tuff_buffer own = bind_output(pass, 1);
    dispatch_and_end(pass);
    expect_words(from_heap, 1000);
    expect_words(own, 5);
    assert_int_equal(test_count_warnings("reads the bindless heap"), 1);
}

static const char two_maps_glsl[] = TABLES "layout(binding = 0) uniform utexture2D maps[2];\n" READ_TABLE;

static void read_with_extra_slot(tuff_slot extra) {
    tuff_pass *pass = begin_compute("extra", two_maps_glsl);
    tuff_bind_image(pass, "maps", word_texture(5));
    tuff_bind_image_at(pass, extra, word_texture(6));
    tuff_buffer out = bind_output(pass, 1);
    dispatch_and_end(pass);
    expect_words(out, 5);
    expect_ok(tuff_run(test_graph));
}

GPU_TEST(slot_that_no_program_has_declared_is_warned_of_once) {
    read_with_extra_slot((tuff_slot){.element = 1});
    // One block may be bound in every pass, though only some read it.
    tuff_pass *pass = begin_compute("other", "void main() {}");
    tuff_bind_bytes_at(pass, (tuff_slot){.binding = 1}, WORDS(1));
    dispatch_and_end(pass);
    assert_int_equal(test_count_warnings(NULL), 0);
    read_with_extra_slot((tuff_slot){.set = 1, .binding = 2});
    read_with_extra_slot((tuff_slot){.set = 1, .binding = 2});
    assert_int_equal(test_count_warnings("set 1, binding 2 is bound, but no program"), 1);
}

GPU_TEST(element_past_the_end_of_an_array_is_warned_of) {
    read_with_extra_slot((tuff_slot){.element = 2});
    assert_int_equal(test_count_warnings("element 2 of set 0, binding 0"), 1);
}

GPU_TEST(sampler_for_a_binding_that_takes_none_is_warned_of) {
    tuff_pass *pass = begin_compute("half", two_maps_glsl);
    tuff_bind_texture(pass, "maps", word_texture(5),
                      tuff_get_sampler(test_device, VK_FILTER_NEAREST, VK_SAMPLER_ADDRESS_MODE_REPEAT));
    tuff_buffer out = bind_output(pass, 1);
    dispatch_and_end(pass);
    expect_words(out, 5);
    assert_int_equal(test_count_warnings("takes no sampler"), 1);
}

GPU_TEST(fields_that_a_declared_value_does_not_use_are_warned_of) {
    declare_image(.name = "plain", .format = R32, .width = 1, .mutable_format = true);
    declare_buffer(.name = "plain", .size = 4, .usage = VK_BUFFER_USAGE_INDEX_BUFFER_BIT);
    assert_int_equal(test_count_warnings(NULL), 0);
    declare_image(.name = "picture", .format = R32, .width = 1, .resting_access = TUFF_ACCESS_COPY_READ);
    declare_buffer(.name = "numbers", .size = 4, .assume_written = true);
    assert_int_equal(test_count_warnings("\"picture\" does not use `resting_access`"), 1);
    assert_int_equal(test_count_warnings("\"numbers\" does not use `assume_written`"), 1);
    expect_ok(tuff_run(test_graph));
}

GPU_TEST(offset_that_a_copy_does_not_use_is_warned_of) {
    tuff_image image = declare_image(.name = "picture", .format = R32, .width = 2, .height = 1);
    tuff_buffer words = upload_words("words", 1, 2);
    tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
    tuff_record_copy(pass, &(tuff_copy_desc){words.value, image.value, .dst_offset = {1}});
    tuff_end_pass(pass);
    assert_int_equal(test_count_warnings("`dst_offset`"), 1);
    expect_texels(image, 1, 2);
}

GPU_TEST(second_source_of_data_and_a_back_stencil_alone_are_warned_of) {
    const tuff_image_desc desc = {.format = R32, .width = 1, .height = 1, .data = (uint32_t[]){1}, .data_size = 4};
    tuff_image image = tuff_upload_image(test_graph, &desc, WORDS(2));
    tuff_pass *pass = tuff_begin_render_pass(test_graph, &(tuff_render_pass_desc){.color = {{image}}});
    tuff_set_stencil(pass, NULL, &(VkStencilOpState){0});
    tuff_end_pass(pass);
    expect_texels(image, 2);
    assert_int_equal(test_count_warnings("the `data` of its description"), 1);
    assert_int_equal(test_count_warnings("`back` but no `front`"), 1);
}

GPU_TEST(samples_beside_attachments_and_a_level_that_is_no_limit_are_warned_of) {
    for (uint32_t wrong = 0; wrong < 2; wrong++) {
        tuff_image image = declare_image(.format = RGBA8, .width = 1, .height = 1, .samples = wrong ? 0 : 4);
        tuff_end_pass(tuff_begin_render_pass(test_graph, &(tuff_render_pass_desc){.color = {{image}}, .samples = 4}));
        assert_int_equal(test_count_warnings("`samples` of 4 is not used"), wrong);
    }
    tuff_create_sampler(test_device, &(tuff_sampler_desc){.max_lod = VK_LOD_CLAMP_NONE});
    tuff_create_sampler(test_device, &(tuff_sampler_desc){.max_lod = 2});
    assert_int_equal(test_count_warnings("`limit_lod`"), 1);
    expect_ok(tuff_run(test_graph));
}
