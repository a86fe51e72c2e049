/* The bindless heap. */
#include "draw/canvas.h"
#include "support/gate.h"

#include <pthread.h>
#include <unistd.h>

#define HEAP "#include <tuff/heap.glsl>\nTUFF_HEAP_BUFFER buffer Words { uint words[]; } buffers[];\n"
#define INDICES "layout(push_constant) uniform Indices { uint first, second; };\n"
#define RESULT "layout(binding = 0) writeonly buffer Result { uint result; };\n"
#define OPAQUE_RED 0xFF0000FFu
#define OPAQUE_GREEN 0xFF00FF00u

static const char fetch_source[] =
    HEAP INDICES RESULT "void main() { result = packUnorm4x8(texelFetch(tuff_textures[first], ivec2(0), 0)); }";
static const char load_source[] = HEAP INDICES RESULT "void main() { result = buffers[first].words[second]; }";

static tuff_program fetch_program(void) {
    static tuff_program program;
    return program.id ? program : (program = test_compute_program(fetch_source));
}

static tuff_program load_program(void) {
    static tuff_program program;
    return program.id ? program : (program = test_compute_program(load_source));
}

static tuff_image create_texel(uint32_t color) {
    return tuff_create_image(
        test_device, &(tuff_image_desc){.name = "texel", .format = RGBA8, .width = 1, .data = &color, .data_size = 4});
}

static uint32_t index_of(tuff_value value, tuff_heap_kind kind) {
    uint32_t index = tuff_get_heap_index(test_device, value, kind);
    expect_ok(index == TUFF_NO_INDEX ? TUFF_ERROR_ARGUMENT : TUFF_OK);
    return index;
}

/* Adds a pass that writes one word from what it finds in the heap. */
static tuff_buffer look_up_on(tuff_queue queue, tuff_program program, uint32_t first, uint32_t second) {
    tuff_buffer result = tuff_declare_buffer(test_graph, &(tuff_buffer_desc){.name = "result", .size = 4});
    tuff_pass *pass = tuff_begin_pass(test_graph, &(tuff_pass_desc){.name = "look up", .queue = queue});
    tuff_bind_program(pass, program);
    tuff_bind_buffer(pass, "Result", result);
    tuff_push(pass, (const uint32_t[]){first, second}, 8);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_end_pass(pass);
    return result;
}

static tuff_buffer look_up(tuff_program program, uint32_t first, uint32_t second) {
    return look_up_on(TUFF_QUEUE_ANY, program, first, second);
}

GPU_TEST(device_without_a_heap_says_so) {
    require_that(!tuff_has_features(test_device, TUFF_FEATURE_BINDLESS));
    assert_int_equal(tuff_get_heap_capacity(test_device, TUFF_HEAP_BUFFER), 0);
    assert_int_equal(tuff_get_heap_index(test_device, create_texel(0).value, TUFF_HEAP_SAMPLED_IMAGE), TUFF_NO_INDEX);
    expect_error(TUFF_ERROR_UNSUPPORTED, "bindless");
    tuff_declare_heap_index(test_graph, canvas().value, TUFF_HEAP_SAMPLED_IMAGE);
    expect_run_error(TUFF_ERROR_UNSUPPORTED, "bindless");
}

GPU_TEST(uploaded_textures_are_drawn_with_no_declaration) {
    require_features(TUFF_FEATURE_BINDLESS);
    tuff_image textures[] = {create_texel(OPAQUE_RED), create_texel(OPAQUE_GREEN)};
    tuff_sampler sampler = tuff_create_sampler(test_device, &(tuff_sampler_desc){0});
    uint32_t indices[] = {index_of(textures[0].value, TUFF_HEAP_SAMPLED_IMAGE),
                          index_of(textures[1].value, TUFF_HEAP_SAMPLED_IMAGE),
                          tuff_get_sampler_index(test_device, sampler)};
    assert_int_equal(index_of(textures[1].value, TUFF_HEAP_SAMPLED_IMAGE), indices[1]);
    assert_int_equal(tuff_get_sampler_index(test_device, sampler), indices[2]);
    tuff_image image = canvas();
    tuff_pass *pass = begin_on(image);
    tuff_bind_program(
        pass, test_graphics_program(NULL, "#include <tuff/heap.glsl>\n" OUT_COLOR
                                          "layout(push_constant) uniform P { uint maps[2], nearest; };"
                                          "void main() { color = texture(tuff_sampler2D(maps[int(gl_FragCoord.y) / 2],"
                                          "nearest), vec2(0.5)); }"));
    tuff_push(pass, indices, sizeof indices);
    tuff_draw_fullscreen(pass);
    tuff_end_pass(pass);
    tuff_destroy_sampler(test_device, sampler);
    expect_picture(image, "RRRR RRRR GGGG GGGG");
}

GPU_TEST(updates_of_a_member_are_ordered_against_heap_reads) {
    require_features(TUFF_FEATURE_BINDLESS);
    tuff_image texture = create_texel(0);
    uint32_t index = index_of(texture.value, TUFF_HEAP_SAMPLED_IMAGE);
    for (uint32_t frame = 0; frame < 3; frame++) {
        tuff_buffer before = look_up_on(frame == 1 ? TUFF_QUEUE_COMPUTE : TUFF_QUEUE_ANY, fetch_program(), index, 0);
        tuff_update_image(test_graph, texture, NULL, &(uint32_t){frame + 1}, 4);
        tuff_buffer after = look_up_on(frame == 2 ? TUFF_QUEUE_COMPUTE : TUFF_QUEUE_ANY, fetch_program(), index, 0);
        expect_words(after, frame + 1);
        expect_words(before, frame);
        expect_ok(tuff_run(test_graph));
    }
    expect_ok(tuff_write_image(test_device, texture, NULL, &(uint32_t){99}, 4));
    expect_words(look_up(fetch_program(), index, 0), 99);
}

/* The pause only gives a map that does not wait the time to show it. */
static void *signal_after_a_pause(void *gate) {
    usleep(200000);
    const VkSemaphoreSignalInfo signal = {
        .sType = VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO, .semaphore = *(VkSemaphore *)gate, .value = 1};
    vkSignalSemaphore(tuff_get_native_device(test_device).device, &signal);
    return NULL;
}

GPU_TEST(mapping_a_member_for_writing_waits_for_the_readers_of_the_heap) {
    require_features(TUFF_FEATURE_BINDLESS);
    tuff_buffer member = tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = 4, .memory = TUFF_MEMORY_UPLOAD});
    tuff_fill_buffer(test_graph, member, 1);
    uint32_t index = index_of(member.value, TUFF_HEAP_BUFFER);
    expect_words(look_up(load_program(), index, 0), 1);

    tuff_buffer before = look_up(load_program(), index, 0);
    VkSemaphore gate = close_gate();
    expect_ok(tuff_submit(test_graph, before.value));
    pthread_t opener;
    assert_int_equal(pthread_create(&opener, NULL, signal_after_a_pause, (void *)&gate), 0);
    tuff_bytes mapped = tuff_map(test_graph, member, TUFF_ACCESS_HOST_WRITE);
    expect_ok(mapped.result);
    *(uint32_t *)mapped.data = 2;
    expect_ok(tuff_unmap(test_graph, member));
    pthread_join(opener, NULL);
    expect_words(before, 1);
    expect_words(look_up(load_program(), index, 0), 2);
    expect_ok(tuff_wait_idle(test_device));
    vkDestroySemaphore(tuff_get_native_device(test_device).device, gate, NULL);
}

GPU_TEST(image_that_was_drawn_to_can_join_the_heap_before_or_after_it_runs) {
    require_features(TUFF_FEATURE_BINDLESS);
    for (int runs_first = 0; runs_first < 2; runs_first++) {
        tuff_image target = tuff_create_image(
            test_device, &(tuff_image_desc){.format = RGBA8,
                                            .width = SIDE,
                                            .height = SIDE,
                                            .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_SAMPLED_BIT});
        tuff_pass *pass = begin_on(target);
        draw_rect(pass, (rect){WHOLE, GREEN});
        tuff_end_pass(pass);
        expect_ok(runs_first ? tuff_run(test_graph) : TUFF_OK);
        expect_words(look_up(fetch_program(), index_of(target.value, TUFF_HEAP_SAMPLED_IMAGE), 0), OPAQUE_GREEN);
    }
}

GPU_TEST(declared_writes_through_the_heap_reach_later_passes) {
    require_features(TUFF_FEATURE_BINDLESS);
    tuff_image image = create_texel(0);
    tuff_buffer buffer =
        tuff_create_buffer(test_device, &(tuff_buffer_desc){.data = (uint32_t[]){1, 2}, .data_size = 8});
    uint32_t indices[] = {index_of(image.value, TUFF_HEAP_STORAGE_IMAGE), index_of(buffer.value, TUFF_HEAP_BUFFER)};
    tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
    tuff_bind_program(pass, test_compute_program(HEAP INDICES
                                                 "void main() { buffers[second].words[1] *= 5;"
                                                 "imageStore(tuff_images[first], ivec2(0), vec4(1, 0, 0, 1)); }"));
    tuff_push(pass, indices, sizeof indices);
    tuff_use(pass, image.value, TUFF_ACCESS_COMPUTE_WRITE);
    tuff_use(pass, buffer.value, TUFF_ACCESS_COMPUTE_RW);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_end_pass(pass);
    expect_words(look_up(load_program(), indices[1], 1), 50);
    expect_words(look_up(fetch_program(), index_of(image.value, TUFF_HEAP_SAMPLED_IMAGE), 0), OPAQUE_RED);
    expect_words(buffer, 1, 50);
}

GPU_TEST(parts_and_cubes_have_indices_of_their_own) {
    require_features(TUFF_FEATURE_BINDLESS);
    const uint32_t words[128] = {10, 11, 12, 13, 14, 15, [64] = 7};
    tuff_buffer buffer = tuff_create_buffer(test_device, &(tuff_buffer_desc){.data = words, .data_size = sizeof words});
    tuff_image cube = tuff_create_image(
        test_device,
        &(tuff_image_desc){.format = RGBA8, .width = 1, .type = TUFF_IMAGE_CUBE, .data = words, .data_size = 24});
    uint32_t nearest = tuff_get_sampler_index(
        test_device, tuff_get_sampler(test_device, VK_FILTER_NEAREST, VK_SAMPLER_ADDRESS_MODE_REPEAT));
    expect_words(look_up(load_program(), index_of(tuff_range(buffer, 256, 4).value, TUFF_HEAP_BUFFER), 0), 7);
    expect_words(look_up(fetch_program(), index_of(tuff_layer(cube, 3).value, TUFF_HEAP_SAMPLED_IMAGE), 0), 13);
    tuff_program sample_cube = test_compute_program(
        HEAP INDICES RESULT "void main() { result = packUnorm4x8(textureLod(samplerCube(tuff_cube_textures[first],"
                            "tuff_samplers[second]), vec3(0, 0, 1), 0)); }");
    expect_words(look_up(sample_cube, index_of(cube.value, TUFF_HEAP_SAMPLED_CUBE), nearest), 14);
}

GPU_TEST(slot_outlasts_its_handle_until_pending_readers_are_done) {
    require_features(TUFF_FEATURE_BINDLESS);
    expect_ok(tuff_wait_idle(test_device));
    tuff_image doomed = create_texel(OPAQUE_RED);
    uint32_t index = index_of(doomed.value, TUFF_HEAP_SAMPLED_IMAGE);
    tuff_buffer seen = look_up(fetch_program(), index, 0);
    tuff_destroy_image(test_device, doomed);
    expect_ok(tuff_wait_idle(test_device));
    assert_int_not_equal(index_of(create_texel(OPAQUE_GREEN).value, TUFF_HEAP_SAMPLED_IMAGE), index);
    expect_words(seen, OPAQUE_RED);
    expect_ok(tuff_run(test_graph));
    expect_ok(tuff_wait_idle(test_device));
    assert_int_equal(index_of(create_texel(5).value, TUFF_HEAP_SAMPLED_IMAGE), index);
    expect_words(look_up(fetch_program(), index, 0), 5);
}

enum {
    SHARED_TEXTURES = 32
};

typedef struct index_job {
    const tuff_image *textures;
    uint32_t indices[SHARED_TEXTURES];
} index_job;

static void *ask_for_indices(void *data) {
    index_job *job = data;
    for (uint32_t i = 0; i < SHARED_TEXTURES; i++) {
        job->indices[i] = tuff_get_heap_index(test_device, job->textures[i].value, TUFF_HEAP_SAMPLED_IMAGE);
    }
    return NULL;
}

GPU_TEST(threads_that_ask_at_once_get_the_same_indices) {
    require_features(TUFF_FEATURE_BINDLESS);
    tuff_image textures[SHARED_TEXTURES];
    for (uint32_t i = 0; i < SHARED_TEXTURES; i++) {
        textures[i] = create_texel(i);
    }
    index_job jobs[2] = {{textures}, {textures}};
    pthread_t thread;
    assert_int_equal(pthread_create(&thread, NULL, ask_for_indices, &jobs[1]), 0);
    ask_for_indices(&jobs[0]);
    pthread_join(thread, NULL);
    assert_memory_equal(jobs[0].indices, jobs[1].indices, sizeof jobs[0].indices);
    for (uint32_t i = 0; i < SHARED_TEXTURES; i += 5) {
        expect_words(look_up(fetch_program(), jobs[0].indices[i], 0), i);
    }
}

/* Copies two declared values to a created buffer, through the heap. */
static void read_declared_values(tuff_buffer results, uint32_t frame) {
    tuff_image image = tuff_declare_image(test_graph, &(tuff_image_desc){.name = "late"});
    uint32_t image_index = tuff_declare_heap_index(test_graph, image.value, TUFF_HEAP_SAMPLED_IMAGE);
    tuff_image source = tuff_upload_image(test_graph, &(tuff_image_desc){.format = RGBA8, .width = 1}, &frame, 4);
    tuff_copy(test_graph, source.value, image.value);
    tuff_buffer buffer = tuff_upload_buffer(test_graph, NULL, (const uint32_t[]){0, 100 + frame}, 8);
    uint32_t buffer_index = tuff_declare_heap_index(test_graph, buffer.value, TUFF_HEAP_BUFFER);
    assert_int_equal(tuff_declare_heap_index(test_graph, image.value, TUFF_HEAP_SAMPLED_IMAGE), image_index);
    tuff_copy(test_graph, look_up(fetch_program(), image_index, 0).value, tuff_range(results, 0, 4).value);
    tuff_copy(test_graph, look_up(load_program(), buffer_index, 1).value, tuff_range(results, 4, 4).value);
}

GPU_TEST(declared_values_get_an_index_for_one_graph) {
    require_features(TUFF_FEATURE_BINDLESS);
    tuff_buffer results = tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = 8});
    for (uint32_t frame = 1; frame < 5; frame++) {
        read_declared_values(results, frame);
        expect_ok(frame % 2 ? tuff_run(test_graph) : TUFF_OK);
        expect_words(results, frame, 100 + frame);
        expect_ok(tuff_run(test_graph));
    }
}

GPU_TEST(declared_value_that_has_run_can_still_get_an_index) {
    require_features(TUFF_FEATURE_BINDLESS);
    tuff_image image = canvas();
    tuff_pass *pass = begin_on(image);
    draw_rect(pass, (rect){WHOLE, RED});
    tuff_end_pass(pass);
    expect_color(image, 255, 0, 0, 255, 0);
    uint32_t index = tuff_declare_heap_index(test_graph, image.value, TUFF_HEAP_SAMPLED_IMAGE);
    expect_words(look_up(fetch_program(), index, 0), OPAQUE_RED);
}

GPU_TEST(steady_frame_with_the_heap_allocates_nothing) {
    require_features(TUFF_FEATURE_BINDLESS);
    tuff_buffer results = tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = 8});
    uint64_t allocations = 0, objects = 0;
    for (uint32_t frame = 0; frame < 12; frame++) {
        if (frame == 8) {
            allocations = test_device_heap.allocations;
            objects = tuff_get_device_stats(test_device).vulkan_objects_made;
        }
        read_declared_values(results, frame);
        expect_ok(tuff_run(test_graph));
        expect_ok(tuff_wait_idle(test_device));
    }
    assert_int_equal(test_device_heap.allocations, allocations);
    assert_int_equal(tuff_get_device_stats(test_device).vulkan_objects_made, objects);
}

static tuff_run_stats stats_of_a_read(tuff_device *device, tuff_program program, uint32_t index, uint32_t expected) {
    tuff_graph *graph = tuff_create_graph(device, NULL);
    for (int frame = 0; frame < 2; frame++) {
        tuff_buffer result = tuff_declare_buffer(graph, &(tuff_buffer_desc){.size = 4, .memory = TUFF_MEMORY_READBACK});
        tuff_pass *pass = tuff_begin_pass(graph, NULL);
        tuff_bind_program(pass, program);
        tuff_bind_buffer(pass, "Result", result);
        tuff_push(pass, &index, 4);
        tuff_dispatch(pass, 1, 1, 1);
        tuff_end_pass(pass);
        const uint32_t *word = tuff_get(graph, result).data;
        assert_non_null(word);
        assert_int_equal(*word, expected);
        assert_int_equal(tuff_run(graph), TUFF_OK);
    }
    tuff_run_stats stats = tuff_get_run_stats(graph);
    tuff_destroy_graph(graph);
    return stats;
}

GPU_TEST(heap_holds_100000_entries_and_a_pass_does_not_grow_with_them) {
    require_features(TUFF_FEATURE_BINDLESS);
    require_that(test_driver_is("modern"));
    enum {
        ENTRIES = 100000
    };
    tuff_device *device = test_create_device(NULL);
    assert_int_equal(tuff_get_heap_capacity(device, TUFF_HEAP_SAMPLED_IMAGE), ENTRIES);
    assert_int_equal(tuff_get_heap_capacity(device, TUFF_HEAP_BUFFER), ENTRIES);
    tuff_program program = tuff_create_program(
        device, &(tuff_program_desc){.shaders = {GLSL(COMPUTE, HEAP INDICES RESULT
                                                      "void main() { result = buffers[first].words.length(); }")}});
    tuff_buffer buffer = tuff_create_buffer(device, &(tuff_buffer_desc){.size = 4 * ENTRIES + 4});
    assert_int_equal(tuff_get_heap_index(device, tuff_range(buffer, 0, 4).value, TUFF_HEAP_BUFFER), 0);
    tuff_run_stats small = stats_of_a_read(device, program, 0, 1);
    for (uint32_t i = 1; i < ENTRIES; i++) {
        assert_int_equal(tuff_get_heap_index(device, tuff_range(buffer, 0, 4 * i + 4).value, TUFF_HEAP_BUFFER), i);
    }
    tuff_run_stats full = stats_of_a_read(device, program, ENTRIES - 1, ENTRIES);
    assert_int_equal(full.nodes, small.nodes);
    assert_int_equal(full.barrier_calls, small.barrier_calls);
    assert_int_equal(tuff_get_heap_index(device, buffer.value, TUFF_HEAP_BUFFER), TUFF_NO_INDEX);
    expect_device_error(device, TUFF_ERROR_LIMIT, "full", "100000 buffers");
    tuff_destroy_device(device);
}

GPU_TEST(values_that_do_not_suit_the_heap_are_refused) {
    require_features(TUFF_FEATURE_BINDLESS);
    tuff_image plain = tuff_create_image(
        test_device,
        &(tuff_image_desc){.name = "plain", .format = RGBA8, .width = 1, .usage = VK_IMAGE_USAGE_SAMPLED_BIT});
    tuff_buffer buffer = tuff_create_buffer(test_device, &(tuff_buffer_desc){.name = "table", .size = 64});
    const struct {
        tuff_value value;
        tuff_heap_kind kind;
        tuff_result code;
        const char *text;
    } cases[] = {
        {plain.value, TUFF_HEAP_STORAGE_IMAGE, TUFF_ERROR_FORMAT, "plain"},
        {plain.value, TUFF_HEAP_BUFFER, TUFF_ERROR_HANDLE, "buffer"},
        {plain.value, TUFF_HEAP_SAMPLER, TUFF_ERROR_ARGUMENT, "tuff_get_sampler_index"},
        {plain.value, (tuff_heap_kind)77, TUFF_ERROR_ARGUMENT, "77"},
        {tuff_mip(plain, 1).value, TUFF_HEAP_SAMPLED_IMAGE, TUFF_ERROR_RANGE, "plain"},
        {tuff_range(buffer, 2, 4).value, TUFF_HEAP_BUFFER, TUFF_ERROR_RANGE, "multiple"},
        {tuff_range(buffer, 0, 68).value, TUFF_HEAP_BUFFER, TUFF_ERROR_RANGE, "table"},
        {canvas().value, TUFF_HEAP_SAMPLED_IMAGE, TUFF_ERROR_HANDLE, "declared"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_int_equal(tuff_get_heap_index(test_device, cases[i].value, cases[i].kind), TUFF_NO_INDEX);
        expect_error(cases[i].code, cases[i].text);
    }
}
