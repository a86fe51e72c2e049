/* The scenes that every device can run. */
#include <string.h>
#include <tuff/readback.h>

#include "world.h"

#define RGBA VK_FORMAT_R8G8B8A8_UNORM

static const uint32_t ramp[TEXELS] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};

static tuff_buffer declare_words(world *world) {
    return tuff_declare_buffer(world->graph, &(tuff_buffer_desc){.name = "words", .size = sizeof ramp});
}

/* An image goes from queue to queue, within a frame and between two. */
static tuff_result copy_across_queues(world *world) {
    static const tuff_queue queues[] = {TUFF_QUEUE_TRANSFER, TUFF_QUEUE_COMPUTE};
    tuff_image image = world->kept_image;
    for (size_t i = 0; i < COUNT_OF(queues); i++) {
        tuff_image copy = tuff_declare_image(world->graph, &(tuff_image_desc){.name = "copy"});
        tuff_pass *pass = tuff_begin_pass(world->graph, &(tuff_pass_desc){.name = "copy", .queue = queues[i]});
        tuff_record_copy(pass, &(tuff_copy_desc){.src = image.value, .dst = copy.value});
        tuff_end_pass(pass);
        image = copy;
    }
    tuff_image large = tuff_declare_image(world->graph, &(tuff_image_desc){.name = "large", .mips = TUFF_ALL});
    tuff_set_scaled_extent(world->graph, large, image, 2, 1);
    tuff_blit(world->graph, image, large, VK_FILTER_NEAREST);
    tuff_generate_mips(world->graph, large);
    return check_words(world, tuff_download_image(world->graph, large), KEPT_TEXEL, 0);
}

/* The world's staging budget is tiny, so this goes in pieces, with submits between them. */
static tuff_result upload_in_pieces(world *world) {
    static uint32_t words[150000];
    for (uint32_t i = 0; i < COUNT_OF(words); i++) {
        words[i] = i;
    }
    TRY(need_buffer(world, 2, &(tuff_buffer_desc){.size = sizeof words}));
    tuff_update_buffer(world->graph, world->buffers[2], words, sizeof words);
    return check_words(world, tuff_range(world->buffers[2], sizeof words - 64, 64), COUNT_OF(words) - 16, 1);
}

tuff_result scene_transfers(world *world) {
    TRY(need_graph(world));
    TRY(need_buffer(world, 0, &(tuff_buffer_desc){.name = "ramp", .data = ramp, .data_size = sizeof ramp}));
    TRY(need_buffer(world, 1, &(tuff_buffer_desc){.size = sizeof ramp, .memory = TUFF_MEMORY_UPLOAD}));
    TRY(need_image(world, 0,
                   &(tuff_image_desc){.format = RGBA,
                                      .width = SIDE,
                                      .height = SIDE,
                                      .mips = TUFF_ALL,
                                      .data = ramp,
                                      .data_size = sizeof ramp,
                                      .resting_access = TUFF_ACCESS_FRAGMENT_SAMPLED}));
    TRY(check_words(world, world->buffers[0], 0, 1));
    TRY(check_words(world, tuff_download_image(world->graph, tuff_mip(world->images[0], 0)), 0, 1));
    TRY(check_words(world, tuff_upload_buffer(world->graph, "ramp", ramp, sizeof ramp), 0, 1));
    TRY(copy_across_queues(world));
    TRY(upload_in_pieces(world));

    tuff_bytes mapped = tuff_map(world->graph, world->buffers[1], TUFF_ACCESS_HOST_WRITE);
    TRY(mapped.result);
    memcpy(mapped.data, ramp, sizeof ramp);
    TRY(tuff_unmap(world->graph, world->buffers[1]));
    tuff_copy(world->graph, world->buffers[1].value, world->buffers[2].value);
    TRY(tuff_run(world->graph));

    uint32_t back[TEXELS];
    TRY(tuff_write_buffer(world->device, world->buffers[0], ramp, sizeof ramp));
    TRY(tuff_read_buffer(world->device, world->buffers[2], back, sizeof back));
    assert_memory_equal(back, ramp, sizeof ramp);
    return TUFF_OK;
}

tuff_result scene_dispatches(world *world) {
    TRY(need_graph(world));
    TRY(need_adder(world));
    TRY(need_buffer(world, 0, &(tuff_buffer_desc){.name = "sums", .size = sizeof ramp}));
    TRY(tuff_warm_program(world->device, world->programs[0], NULL));
    tuff_buffer first = tuff_declare_buffer(world->graph, &(tuff_buffer_desc){.name = "first"});
    tuff_buffer second = declare_words(world);
    tuff_set_buffer_size(world->graph, first,
                         tuff_min(world->graph, tuff_size(world->graph, second), tuff_constant(world->graph, 1000)));
    add_words(world, world->graph, TUFF_QUEUE_COMPUTE, world->kept_buffer, first, 1);
    add_words(world, world->graph, TUFF_QUEUE_GRAPHICS, first, second, 20);
    add_words(world, world->graph, TUFF_QUEUE_COMPUTE, second, world->buffers[0], 300);
    TRY(tuff_run(world->graph));
    TRY(check_words(world, world->buffers[0], KEPT_WORD + 321, 3));
    return tuff_run(world->graph);
}

/* Makes the graph collect, and start a new generation of values. Empty passes and submits count towards that. */
static tuff_result force_collection(world *world) {
    for (uint32_t i = 0; i < 33; i++) {
        TRY(tuff_submit_values(world->graph, NULL, 0));
    }
    for (uint32_t i = 0; i < 1500; i++) {
        tuff_end_pass(tuff_begin_pass(world->graph, NULL));
    }
    return tuff_submit_values(world->graph, NULL, 0);
}

/* Each collection finds values that are alive, pending or dead. A collection that lacks memory must change no result.
 */
tuff_result scene_endless(world *world) {
    TRY(need_graph(world));
    TRY(need_adder(world));
    tuff_graph *graph = world->graph;
    tuff_buffer folded = declare_words(world), dead = declare_words(world);
    add_words(world, graph, TUFF_QUEUE_ANY, world->kept_buffer, folded, 0);
    TRY(check_words(world, folded, KEPT_WORD, 1));
    tuff_fill_buffer(graph, dead, 1);
    tuff_discard(graph, dead.value);
    tuff_discard(graph, folded.value);
    tuff_discard_downloads(graph);
    TRY(force_collection(world));

    tuff_buffer alive = tuff_declare_buffer(graph, &(tuff_buffer_desc){.name = "alive"});
    tuff_buffer pending = declare_words(world);
    tuff_number size = tuff_size(graph, pending);
    tuff_copy(graph, world->kept_buffer.value, alive.value);
    TRY(tuff_submit(graph, alive.value));
    add_words(world, graph, TUFF_QUEUE_ANY, alive, pending, 20);
    TRY(force_collection(world));

    add_words(world, graph, TUFF_QUEUE_ANY, pending, folded, 300);
    TRY(force_collection(world));
    TRY(check_words(world, folded, KEPT_WORD + 320, 2));
    TRY(check_words(world, alive, KEPT_WORD, 0));
    assert_int_equal(tuff_infer_number(graph, size), sizeof ramp);
    return tuff_run(graph);
}

static tuff_result need_painter(world *world) {
    static const char vertex[] = "#version 460\n"
                                 "layout(location = 0) in vec2 corner;"
                                 "void main() { gl_Position = vec4(corner, 0, 1); }";
    static const char fragment[] = "#version 460\n"
                                   "layout(binding = 0) uniform sampler2D picture;"
                                   "layout(push_constant) uniform Tint { vec4 tint; };"
                                   "layout(location = 0) out vec4 color;"
                                   "void main() { color = texture(picture, vec2(0.5)) + tint; }";
    tuff_shader_desc second = compiled(VK_SHADER_STAGE_FRAGMENT_BIT, fragment);
    TRY(need_program(world, 1, compiled(VK_SHADER_STAGE_VERTEX_BIT, vertex), &second));
    if (!world->sampler.id) {
        world->sampler = tuff_create_sampler(world->device, &(tuff_sampler_desc){.name = "nearest"});
        TRY(made(world, world->sampler.id));
    }
    if (!world->query.value.id) {
        world->query = tuff_create_query(world->device, NULL);
    }
    return made(world, world->query.value.id);
}

tuff_result scene_draws(world *world) {
    TRY(need_graph(world));
    TRY(need_painter(world));
    tuff_graph *graph = world->graph;
    tuff_image color = tuff_declare_image(graph, &(tuff_image_desc){.name = "color", .similar_to = world->kept_image});
    tuff_image depth = tuff_declare_image(graph, &(tuff_image_desc){.name = "depth", .format = VK_FORMAT_D16_UNORM});
    tuff_pass *parts[2] = {0};
    tuff_begin_render_parts(
        graph,
        &(tuff_render_pass_desc){.name = "paint", .color = {{color, .clear = true}}, .depth = {depth, .clear = true}},
        parts, 2);
    for (uint32_t i = 0; i < 2; i++) {
        tuff_bind_program(parts[i], world->programs[1]);
        tuff_bind_texture(parts[i], "picture", world->kept_image, world->sampler);
        tuff_push(parts[i], (float[]){(float)i, 0, 0, 0}, 16);
        tuff_bind_vertex_bytes(parts[i], 0, (float[]){-1, -1, 3, -1, -1, 3}, 24);
        tuff_bind_index_bytes(parts[i], ramp, 12, VK_INDEX_TYPE_UINT32);
    }
    tuff_draw(parts[0], 3, 1, 0, 0);
    tuff_begin_query(parts[1], world->query);
    tuff_draw_indexed(parts[1], 3, 1, 0, 0, 0);
    tuff_end_query(parts[1], world->query);
    tuff_end_pass(parts[0]);
    tuff_end_pass(parts[1]);

    uint64_t samples = 0;
    TRY(check_words(world, tuff_download_image(graph, color), KEPT_TEXEL | 0xFF, 0));
    TRY(tuff_get_query(graph, world->query, &samples, 1));
    assert_int_equal(samples, TEXELS);
    return tuff_run(graph);
}

static void fill_natively(tuff_pass *pass, void *data) {
    tuff_native_buffer native = tuff_get_pass_buffer(pass, *(tuff_buffer *)data);
    VkCommandBuffer commands = tuff_get_command_buffer(pass);
    if (commands && native.buffer) {
        vkCmdFillBuffer(commands, native.buffer, native.offset, native.size, 7);
    }
}

static tuff_result add_ramp(const tuff_bytes *buffers, void *data) {
    (void)data;
    for (uint32_t i = 0; i < TEXELS; i++) {
        ((uint32_t *)buffers[0].data)[i] += i;
    }
    return TUFF_OK;
}

static tuff_result copy_through_import(world *world, tuff_buffer src) {
    TRY(need_buffer(world, 1, &(tuff_buffer_desc){.name = "native", .size = sizeof ramp}));
    VkBuffer native = tuff_get_native_buffer(world->device, world->buffers[1]).buffer;
    TRY(made(world, native));
    if (!world->buffers[0].value.id) {
        const tuff_buffer_desc desc = {.size = sizeof ramp,
                                       .usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT};
        world->buffers[0] = tuff_import_buffer(world->device, native, &desc, NULL);
        TRY(made(world, world->buffers[0].value.id));
    }
    tuff_copy(world->graph, src.value, world->buffers[0].value);
    tuff_release(world->graph, world->buffers[0].value, TUFF_ACCESS_COPY_READ, TUFF_QUEUE_GRAPHICS);
    return tuff_run(world->graph);
}

tuff_result scene_callbacks(world *world) {
    TRY(need_graph(world));
    tuff_buffer words = declare_words(world);
    tuff_add_callback_pass(world->graph,
                           &(tuff_callback_pass_desc){.name = "native fill",
                                                      .uses = &(tuff_use_desc){words.value, TUFF_ACCESS_TRANSFER_WRITE},
                                                      .use_count = 1,
                                                      .record = fill_natively,
                                                      .data = &words,
                                                      .data_size = sizeof words});
    tuff_add_host_pass(world->graph, &(tuff_host_pass_desc){.name = "add ramp",
                                                            .uses = &(tuff_use_desc){words.value, TUFF_ACCESS_HOST_RW},
                                                            .use_count = 1,
                                                            .run = add_ramp});
    TRY(copy_through_import(world, words));
    TRY(check_words(world, world->buffers[0], 7, 1));
    return tuff_run(world->graph);
}

tuff_result scene_replay(world *world) {
    TRY(need_graph(world));
    TRY(need_adder(world));
    TRY(need_buffer(world, 0, &(tuff_buffer_desc){.size = sizeof ramp}));
    TRY(need_buffer(world, 1, &(tuff_buffer_desc){.size = sizeof ramp}));
    world->recording = world->recording ? world->recording : tuff_create_recording(world->device, "sums");
    TRY(made(world, world->recording));
    tuff_reset_graph(world->recording);
    tuff_update_buffer(world->recording, world->buffers[0], ramp, sizeof ramp);
    add_words(world, world->recording, TUFF_QUEUE_ANY, world->buffers[0], world->buffers[1], 5);
    for (int frame = 0; frame < 2; frame++) {
        tuff_fill_buffer(world->graph, world->buffers[1], 0);
        tuff_replay(world->graph, world->recording);
        TRY(check_words(world, world->buffers[1], 5, 2));
        TRY(tuff_run(world->graph));
    }
    return TUFF_OK;
}

/* Enough commands for the job hook to be worth calling. */
tuff_result scene_jobs(world *world) {
    enum {
        FILLS = 600
    };
    TRY(need_graph(world));
    unsigned jobs = world->jobs;
    tuff_buffer words = tuff_declare_buffer(world->graph, &(tuff_buffer_desc){.size = FILLS * 4ull});
    tuff_pass *pass = tuff_begin_pass(world->graph, NULL);
    for (uint32_t i = 0; i < FILLS; i++) {
        tuff_record_fill_buffer(pass, tuff_range(words, i * 4ull, 4), i);
    }
    tuff_end_pass(pass);
    TRY(check_words(world, words, 0, 1));
    assert_true(world->jobs > jobs);
    return tuff_run(world->graph);
}

tuff_result scene_capture(world *world) {
    TRY(need_graph(world));
    tuff_inspect(world->graph, &(tuff_inspect_desc){.timing = true, .capture = true});
    TRY(copy_across_queues(world));
    TRY(tuff_run(world->graph));
    for (int format = TUFF_CAPTURE_JSON; format <= TUFF_CAPTURE_HTML; format++) {
        tuff_bytes text = tuff_get_capture(world->graph, (tuff_capture_format)format);
        TRY(text.result);
        expect_text(text.data, "copy");
    }
    return tuff_save_capture(world->graph, "frame.json", TUFF_CAPTURE_AUTO);
}

static bool find_include(void *user, const char *name, const char *from, const void **data, size_t *size) {
    static const char text[] = "layout(constant_id = 0) const uint word = 1;\n";
    (void)user, (void)name, (void)from;
    *data = text;
    *size = sizeof text - 1;
    return true;
}

tuff_result scene_compiler(world *world) {
    const tuff_program_desc desc = {
        .shaders = {{.name = "store.comp",
                     .source = "#version 460\n#include \"word.glsl\"\n"
                               "layout(binding = 0) buffer Dst { uint dst; }; void main() { dst = word + MORE; }"}},
        .defines = (const char *[]){"MORE=2"},
        .define_count = 1,
        .includes = {.find = find_include},
        .constants = &(tuff_specialization){.name = "word", .value = 40},
        .constant_count = 1};
    TRY(need_graph(world));
    world->programs[0] = world->programs[0].id ? world->programs[0] : tuff_create_program(world->device, &desc);
    TRY(made(world, world->programs[0].id));
    const tuff_reflection *reflection = tuff_reflect_program(world->device, world->programs[0]);
    TRY(made(world, reflection));
    tuff_free_reflection(reflection);

    tuff_buffer word = tuff_declare_buffer(world->graph, &(tuff_buffer_desc){.size = 4});
    tuff_pass *pass = tuff_begin_pass(world->graph, NULL);
    tuff_bind_program(pass, world->programs[0]);
    tuff_bind_buffer(pass, "Dst", word);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_end_pass(pass);
    TRY(check_words(world, word, 42, 0));
    TRY(made(world, tuff_get_pipeline_cache(world->device, NULL, 0)));
    return tuff_run(world->graph);
}
