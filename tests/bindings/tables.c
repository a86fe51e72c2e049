/* Descriptor arrays that are partly bound, long, or of several types; and blocks that end in an array. */
#include "common.h"

#define SUM(declaration)                                                             \
    TABLES declaration "layout(binding = 1) buffer Out { uint sum; };\n"             \
                       "layout(push_constant) uniform Range { uint first, end; };\n" \
                       "void main() { for (uint i = first; i < end; i++) sum += texelFetch(maps[i], ivec2(0), 0).x; }"

static const char sized_glsl[] = SUM("layout(binding = 0) uniform utexture2D maps[16];\n");
static const char unsized_glsl[] = SUM("layout(binding = 0) uniform utexture2D maps[];\n");

/* Returns `count` images, of which number i holds i % 7 + 1. The caller frees the array. */
static tuff_image *make_textures(uint32_t count) {
    tuff_image *images = malloc(count * sizeof *images);
    assert_non_null(images);
    for (uint32_t i = 0; i < count; i++) {
        images[i] = i < 7 ? word_texture(i + 1) : images[i % 7];
    }
    return images;
}

static uint32_t sum_of_textures(uint32_t count) {
    return count / 7 * 28 + count % 7 * (count % 7 + 1) / 2;
}

static tuff_buffer add_textures(const char *glsl, const tuff_image *images, uint32_t count) {
    tuff_pass *pass = begin_compute("sum", glsl);
    tuff_bind_images(pass, "maps", images, count, (tuff_sampler){0});
    tuff_buffer sum = bind_output(pass, 1);
    tuff_push(pass, WORDS(0, count));
    dispatch_and_end(pass);
    return sum;
}

GPU_TEST(sized_array_needs_only_the_elements_that_are_read) {
    tuff_image *images = make_textures(16);
    for (uint32_t count = 16; count > 0; count /= 2) {
        expect_words(add_textures(sized_glsl, images, count), sum_of_textures(count));
    }
    tuff_pass *pass = begin_compute("late elements", sized_glsl);
    tuff_bind_images(pass, "maps[9]", images + 1, 2, (tuff_sampler){0});
    tuff_buffer sum = bind_output(pass, 1);
    tuff_push(pass, WORDS(9, 11));
    dispatch_and_end(pass);
    expect_words(sum, 2 + 3);
    free(images);
}

GPU_TEST(array_of_buffers_may_be_partly_bound) {
    tuff_pass *pass =
        begin_compute("parts", "layout(binding = 0) buffer Part { uint word; } parts[4];\n"
                               "layout(push_constant) uniform P { uint count; };\n"
                               "void main() { for (uint i = 0; i < count; i++) parts[i].word += i + 1; }");
    const tuff_buffer parts[] = {create_words("a", 10), create_words("b", 20)};
    tuff_bind_buffers(pass, "parts", parts, 2);
    tuff_push(pass, WORDS(2));
    dispatch_and_end(pass);
    expect_words(parts[0], 11);
    expect_words(parts[1], 22);
}

GPU_TEST(array_that_was_never_bound_is_an_error_and_one_bound_to_nothing_is_not) {
    tuff_pass *pass = begin_compute("forgotten", sized_glsl);
    bind_output(pass, 1);
    dispatch_and_end(pass);
    expect_run_error(TUFF_ERROR_BINDING, "\"maps\"", "not bound");
    require_features(TUFF_FEATURE_BINDLESS);
    expect_words(add_textures(sized_glsl, NULL, 0), 0);
    expect_words(add_textures(unsized_glsl, NULL, 0), 0);
}

GPU_TEST(unsized_array_grows_with_what_is_bound_and_needs_few_pipelines) {
    require_features(TUFF_FEATURE_BINDLESS);
    tuff_image *images = make_textures(5000);
    expect_words(add_textures(unsized_glsl, images, 100), sum_of_textures(100));
    uint64_t before = tuff_get_device_stats(test_device).pipelines_made;
    const uint32_t counts[] = {257, 300, 3, 512, 5000, 4097, 400};
    for (uint32_t i = 0; i < COUNT(counts); i++) {
        expect_words(add_textures(unsized_glsl, images, counts[i]), sum_of_textures(counts[i]));
    }
    assert_in_range(tuff_get_device_stats(test_device).pipelines_made - before, 0, 2);
    free(images);
}

GPU_TEST(unsized_array_may_grow_in_a_frame_that_is_captured) {
    require_features(TUFF_FEATURE_BINDLESS);
    tuff_image *images = make_textures(300);
    tuff_inspect(test_graph, &(tuff_inspect_desc){.contents = true});
    for (uint32_t frame = 0; frame < 3; frame++) {
        expect_words(add_textures(unsized_glsl, images, 300), sum_of_textures(300));
        expect_ok(tuff_run(test_graph));
        expect_text(tuff_get_capture(test_graph, TUFF_CAPTURE_JSON).data, "\"sum\"");
    }
    free(images);
}

GPU_TEST(unsized_array_may_grow_between_two_draws) {
    require_features(TUFF_FEATURE_BINDLESS);
    tuff_program program = test_graphics_program(
        NULL, TABLES "layout(binding = 0) uniform utexture2D maps[];\n"
                     "layout(set = 1, binding = 0) buffer Out { uint seen[]; };\n"
                     "layout(push_constant) uniform P { uint draw, index; }; layout(location = 0) out uint color;\n"
                     "void main() { color = seen[draw] = texelFetch(maps[index], ivec2(0), 0).x; }");
    tuff_image pixel;
    tuff_pass *pass = begin_pixel(program, &pixel);
    tuff_buffer seen = bind_output(pass, 4);
    const uint32_t elements[] = {0, 700, 2, 3000};
    for (uint32_t i = 0; i < COUNT(elements); i++) {
        tuff_bind_image_at(pass, (tuff_slot){.element = elements[i]}, word_texture(10 + i));
        tuff_push(pass, WORDS(i, elements[i]));
        tuff_draw_fullscreen(pass);
        if (i == 1) {
            tuff_bind_program(pass, program);
        }
    }
    tuff_end_pass(pass);
    expect_words(seen, 10, 11, 12, 13);
}

#define LAST_AND_MORE(members)                                  \
    TABLES "layout(binding = 0) uniform utexture2D maps[];\n"   \
           "layout(binding = 1) buffer Out { uint sum; };\n"    \
           "layout(push_constant) uniform P { " members " };\n" \
           "void main() { sum = texelFetch(maps[last], ivec2(0), 0).x + 100 * more; }"

/* From its first dispatch on, each pass has a variant of its program bound. */
GPU_TEST(programs_whose_arrays_have_grown_keep_their_own_names_of_values) {
    require_features(TUFF_FEATURE_BINDLESS);
    static const char *const programs[] = {LAST_AND_MORE("uint last, more;"), LAST_AND_MORE("uint more, last;")};
    tuff_image *images = make_textures(300);
    tuff_buffer sums[COUNT(programs)];
    for (uint32_t i = 0; i < COUNT(programs); i++) {
        tuff_pass *pass = begin_compute("sum", programs[i]);
        tuff_bind_images(pass, "maps", images, 300, (tuff_sampler){0});
        sums[i] = bind_output(pass, 1);
        tuff_push(pass, WORDS(0, 0));
        tuff_dispatch(pass, 1, 1, 1);
        tuff_set_uint(pass, "last", 3);
        tuff_set_uint(pass, "more", 2);
        dispatch_and_end(pass);
    }
    expect_words(sums[0], 204);
    expect_words(sums[1], 204);
    free(images);
}

GPU_TEST(unsized_array_past_the_limit_of_the_device_is_refused) {
    require_features(TUFF_FEATURE_BINDLESS);
    if (device_limits()->maxPerStageDescriptorSampledImages >= 1 << 20) {
        skip();
    }
    tuff_pass *pass = begin_compute("too long", unsized_glsl);
    tuff_bind_image_at(pass, (tuff_slot){.element = (1 << 20) - 1}, word_texture(1));
    bind_output(pass, 1);
    dispatch_and_end(pass);
    expect_run_error(TUFF_ERROR_LIMIT, "\"too long\"", "1048576 sampled images", "limit");
}

GPU_TEST(recording_a_table_takes_memory_for_what_is_bound_alone) {
    require_features(TUFF_FEATURE_BINDLESS);
    tuff_image image = word_texture(1);
    tuff_pass *pass = begin_compute("huge", SUM("layout(binding = 0) uniform utexture2D maps[20000];\n"));
    tuff_bind_image(pass, "maps", image);
    tuff_buffer sum = bind_output(pass, 1);
    tuff_push(pass, WORDS(0, 1));
    int64_t before = test_device_heap.live_bytes;
    for (uint32_t i = 0; i < 50; i++) {
        tuff_dispatch(pass, 1, 1, 1);
    }
    assert_true(test_device_heap.live_bytes - before < 200000);
    tuff_end_pass(pass);
    expect_words(sum, 50);
}

static const char aliased_glsl[] = TABLES
    "layout(binding = 0) uniform utexture2D flats[];\n"
    "layout(binding = 0) uniform utexture3D volumes[];\n"
    "layout(binding = 0) uniform utexture2DArray stacks[];\n"
    "layout(binding = 0) uniform texture2D floats[];\n"
    "layout(binding = 1) buffer Out { uint seen[4]; };\n"
    "layout(push_constant) uniform P { uvec4 at; };\n"
    "void main() {\n"
    "    seen = uint[](texelFetch(flats[at.x], ivec2(0), 0).x, texelFetch(volumes[at.y], ivec3(0, 0, 1), 0).x,\n"
    "                  texelFetch(stacks[at.z], ivec3(0), 0).x, uint(texelFetch(floats[at.w], ivec2(0), 0).x));\n"
    "}";

GPU_TEST(table_of_several_types_takes_each_from_its_name_or_its_image) {
    require_features(TUFF_FEATURE_BINDLESS);
    const uint32_t two[] = {10, 20};
    const tuff_image images[] = {
        word_texture(3), create_image(.format = R32, .width = 1, .depth = 2, .data = two, .data_size = 8),
        create_image(.format = R32, .width = 1, .layers = 2, .data = two, .data_size = 8),
        create_image(.format = VK_FORMAT_R32_SFLOAT, .width = 1, .data = &(float){6}, .data_size = 4)};
    tuff_pass *pass = begin_compute("by slot", aliased_glsl);
    for (uint32_t i = 0; i < 4; i++) {
        tuff_bind_image_at(pass, (tuff_slot){.element = 100 * i}, images[i]);
    }
    tuff_buffer seen = bind_output(pass, 4);
    tuff_push(pass, WORDS(0, 100, 200, 300));
    tuff_dispatch(pass, 1, 1, 1);
    // One layer could be either type, and the name decides.
    tuff_bind_image(pass, "stacks[200]", images[0]);
    tuff_buffer named = bind_output(pass, 4);
    dispatch_and_end(pass);
    expect_words(seen, 3, 20, 10, 6);
    expect_words(named, 3, 20, 3, 6);

    pass = begin_compute("misnamed", aliased_glsl);
    tuff_bind_image(pass, "volumes[0]", images[0]);
    bind_output(pass, 4);
    dispatch_and_end(pass);
    expect_run_error(TUFF_ERROR_BINDING, "\"volumes\"", "a 3D image is needed");
}

static const char lights_glsl[] =
    "struct Light { uint power; uint range; };\n"
    "layout(binding = 0) uniform Lights { uint count; uint extra; Light at[64]; };\n"
    "layout(binding = 1) buffer Out { uint sum, last; };\n"
    "void main() { sum = extra; for (uint i = 0; i < count; i++) sum += at[i].power; last = at[63].range; }";

static tuff_buffer add_lights(const uint32_t *words, size_t size) {
    tuff_pass *pass = begin_compute("lights", lights_glsl);
    tuff_bind_bytes(pass, "Lights", words, size);
    tuff_buffer out = bind_output(pass, 2);
    dispatch_and_end(pass);
    return out;
}

GPU_TEST(bytes_that_end_in_the_last_array_of_a_block_are_padded_with_zeros) {
    uint32_t full[4 + 64 * 4];
    memset(full, 0xFF, sizeof full);
    full[0] = full[1] = 0;
    // Each frame leaves ones in the memory that a later one binds.
    for (uint32_t frame = 0; frame < 4; frame++) {
        expect_words(add_lights(full, sizeof full), 0, 0xFFFFFFFF);
        expect_ok(tuff_run(test_graph));
    }
    expect_words(add_lights(WORDS(2, 0, 0, 0, 30, 0, 0, 0, 12)), 42, 0);
    expect_words(add_lights(WORDS(0, 5)), 5, 0);
    add_lights(WORDS(0));
    expect_run_error(TUFF_ERROR_RANGE, "\"Lights\"", "too small");
}

GPU_TEST(padded_bytes_keep_their_patches) {
    tuff_pass *pass = begin_compute("lights", lights_glsl);
    tuff_bind_bytes(pass, "Lights", WORDS(1, 0, 0, 0, 0));
    tuff_patch_number(pass, 16, constant(9));
    tuff_buffer out = bind_output(pass, 2);
    dispatch_and_end(pass);
    expect_words(out, 9, 0);
}

GPU_TEST(short_bytes_are_padded_for_each_draw_and_in_a_nested_or_a_storage_block) {
    tuff_program program = test_graphics_program(
        NULL, "struct List { uint count; uvec4 at[8]; };\n"
              "layout(binding = 0) uniform U { uint draw; List list; };\n"
              "layout(binding = 2) readonly buffer S { uint first; uint more[8]; };\n"
              "layout(binding = 1) buffer Out { uint seen[]; }; layout(location = 0) out uint color;\n"
              "void main() { color = seen[draw] = list.count + list.at[draw].x + first + more[7]; }");
    tuff_image pixel;
    tuff_pass *pass = begin_pixel(program, &pixel);
    tuff_buffer seen = bind_output(pass, 3);
    tuff_bind_bytes(pass, "S", WORDS(100));
    for (uint32_t draw = 0; draw < 3; draw++) {
        tuff_bind_bytes(pass, "U", WORDS(draw, 0, 0, 0, draw + 1, 0, 0, 0, 10));
        tuff_draw_fullscreen(pass);
    }
    tuff_end_pass(pass);
    expect_words(seen, 111, 102, 103);
}
