/* What is known of an image while it is recorded, and parts that can never be right. */
#include "kit.h"

static void expect_refused_at_once(const char *text) {
    assert_int_equal(tuff_get_graph_error(test_graph, NULL), TUFF_ERROR_RANGE);
    expect_run_error(TUFF_ERROR_RANGE, "chain", text);
}

GPU_TEST(all_mips_are_counted_once_the_width_and_height_are_known) {
    tuff_image chain = declare_image(.format = RGBA8, .width = 480, .height = 270, .mips = TUFF_ALL);
    assert_int_equal(tuff_infer_image_info(test_graph, chain).mips, 9);
    assert_int_equal(tuff_infer_image_info(test_graph, tuff_mips(chain, 2, TUFF_ALL)).mips, 7);
    assert_int_equal(tuff_infer_number(test_graph, tuff_mip_count(test_graph, chain)), 9);

    tuff_image half = declare_image(.mips = TUFF_ALL);
    assert_int_equal(tuff_infer_image_info(test_graph, half).mips, 0);
    tuff_set_scaled_extent(test_graph, half, chain, 1, 2);
    assert_int_equal(tuff_infer_image_info(test_graph, half).mips, 8);
    tuff_set_image_properties(test_graph, half, TUFF_PROPERTY_DEPTH, tuff_constant(test_graph, 512));
    assert_int_equal(tuff_infer_image_info(test_graph, half).mips, 10);
}

GPU_TEST(part_that_no_image_has_is_refused_by_the_call) {
    tuff_clear_image(test_graph, tuff_mip(declare_image(.name = "chain"), 4000000000), (VkClearColorValue){0});
    expect_refused_at_once("any image");
    cover(tuff_layer(declare_image(.name = "chain"), 100000), WRITES_WORD(1));
    expect_refused_at_once("any image");
}

/* Begins a pass whose shader writes 7 to `out`, and uses "map" and "Extra" only if `uses_them`. */
static tuff_pass *begin_with_spare_bindings(tuff_buffer out, bool uses_them) {
#define BINDINGS                                       \
    "layout(binding = 0) buffer Out { uint word; };\n" \
    "layout(binding = 1) uniform usampler2D map;\n"    \
    "layout(binding = 2) buffer Extra { uint extra; };\n"
    tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
    tuff_bind_program(pass, test_compute_program(uses_them ? BINDINGS
                                                     "void main() { word = extra + texture(map, vec2(0)).x; }"
                                                           : BINDINGS "void main() { word = 7; }"));
    tuff_bind_buffer(pass, "Out", out);
    return pass;
}

/* Binds an image and a buffer, of which the one that `which` chooses is a part that no value could have. */
static void bind_bad_part_and_dispatch(tuff_pass *pass, uint32_t which) {
    const tuff_image chain = declare_image(.name = "chain", .format = R32, .width = 4);
    const tuff_buffer bytes = tuff_declare_buffer(test_graph, &(tuff_buffer_desc){.name = "chain", .size = 64});
    const tuff_image images[] = {tuff_mip(chain, 4000000000), tuff_mips(chain, 0, 0), chain};
    tuff_bind_image(pass, "map", images[which]);
    tuff_bind_buffer(pass, "Extra", which == 2 ? tuff_range(tuff_range(bytes, 0, 16), 32, 4) : bytes);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_end_pass(pass);
}

GPU_TEST(part_that_no_value_has_is_refused_by_the_dispatch_that_uses_it) {
    static const char *const causes[] = {"any image", "is empty", "outside the range"};
    for (uint32_t i = 0; i < 3; i++) {
        const tuff_buffer out = tuff_declare_buffer(test_graph, &(tuff_buffer_desc){.size = 4});
        bind_bad_part_and_dispatch(begin_with_spare_bindings(out, true), i);
        assert_int_equal(tuff_get_graph_error(test_graph, NULL), TUFF_ERROR_RANGE);
        expect_run_error(TUFF_ERROR_RANGE, i < 2 ? "\"map\"" : "Extra", causes[i]);
    }
}

GPU_TEST(part_that_no_value_has_is_a_warning_if_nothing_uses_it) {
    for (uint32_t i = 0; i < 3; i++) {
        const tuff_buffer out = tuff_declare_buffer(test_graph, &(tuff_buffer_desc){.size = 4});
        bind_bad_part_and_dispatch(begin_with_spare_bindings(out, false), i);
        expect_words(out, 7);
    }
    assert_true(test_count_warnings("an error if a shader uses it") > 0);
}

GPU_TEST(geometry_past_its_buffer_is_an_error_only_if_a_draw_reads_it) {
    const tuff_buffer small = tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = 16, .assume_written = true});
    for (uint32_t indexed = 0; indexed < 2; indexed++) {
        const tuff_image target = declare_image(.format = R32, .width = 1);
        tuff_pass *pass = begin_covering(target, WRITES_WORD(5));
        tuff_bind_vertex_buffer(pass, 0, tuff_range(small, 64, 4));
        tuff_bind_index_buffer(pass, tuff_range(small, 64, 8), VK_INDEX_TYPE_UINT16);
        if (indexed) {
            tuff_draw_indexed(pass, 3, 1, 0, 0, 0);
        } else {
            tuff_draw(pass, 3, 1, 0, 0);
        }
        tuff_end_pass(pass);
        if (indexed) {
            expect_run_error(TUFF_ERROR_RANGE, "index buffer", "offset 64");
        } else {
            expect_texels(target, 5);
        }
    }
    assert_true(test_count_warnings("an error if a draw reads it") > 0);
}

GPU_TEST(part_past_what_was_stated_is_refused_by_the_call) {
    tuff_image created = create_image(.name = "chain", .format = R32, .width = 8, .mips = 3);
    tuff_generate_mips(test_graph, tuff_mips(created, 2, 2));
    expect_refused_at_once("mip 3");
    cover(tuff_layer(declare_image(.name = "chain", .layers = 6), 6), WRITES_WORD(1));
    expect_refused_at_once("layer 6");
    tuff_buffer buffer = tuff_declare_buffer(test_graph, &(tuff_buffer_desc){.name = "chain", .size = 64});
    tuff_fill_buffer(test_graph, tuff_range(buffer, 128, 4), 0);
    expect_refused_at_once("offset 128");
}
