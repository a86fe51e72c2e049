/* Frames that are never the same: new sizes, new shapes of graph, and bindings that do not come back. Memory must stay
 * flat. The argument is the number of frames; run many without TUFF_VALIDATION, whose own memory grows. */
#include <malloc.h>
#include <stdio.h>

#include "layer/control.h"
#include "support/dice.h"
#include "support/harness.h"

enum {
    PERIODS = 5,
    LONGEST_CHAIN = 4
};

typedef enum measure {
    HOOK_BYTES,
    HOOK_BLOCKS,
    DEVICE_BYTES,
    VULKAN_OBJECTS,
    MALLOC_BYTES, /* the driver's and VMA's too; 0 under a sanitizer */
    MEASURES
} measure;

static const char *const measure_names[MEASURES] = {"host bytes", "host blocks", "device bytes", "Vulkan objects",
                                                    "malloc bytes"};

static struct {
    uint32_t frames;
    test_heap heap;
    dice dice;
    tuff_device *device;
    tuff_graph *graph;
    tuff_program adder, texel_adder;
    tuff_buffer total;
    uint32_t expected;
} soak;

static uint32_t roll(uint32_t count) {
    return dice_below(&soak.dice, count);
}

static void add(tuff_image src, tuff_buffer dst, uint32_t amount) {
    tuff_pass *pass = tuff_begin_pass(soak.graph, &(tuff_pass_desc){.name = "add", .queue = roll(3)});
    tuff_bind_program(pass, soak.adder);
    tuff_bind_image(pass, "src", src);
    tuff_bind_buffer(pass, "Dst", dst);
    tuff_bind_bytes(pass, "Amount", &amount, sizeof amount);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_end_pass(pass);
    soak.expected += amount;
}

/* Each range needs a view, of memory that outlives the frame. */
static void add_texels(tuff_memory memory) {
    tuff_buffer ones = tuff_declare_buffer(soak.graph, &(tuff_buffer_desc){.size = 1 << 17, .memory = memory});
    tuff_fill_buffer(soak.graph, ones, 1);
    tuff_pass *pass = tuff_begin_pass(soak.graph, &(tuff_pass_desc){.name = "add texels"});
    tuff_bind_program(pass, soak.texel_adder);
    tuff_bind_buffer(pass, "Dst", soak.total);
    for (int i = 0; i < 8; i++) {
        tuff_bind_texel_buffer(pass, "src", tuff_range(ones, 0, 4 + 4ull * roll(1 << 15)), VK_FORMAT_R32_UINT);
        tuff_dispatch(pass, 1, 1, 1);
        soak.expected++;
    }
    tuff_end_pass(pass);
}

/* A created image, new each frame, goes through a chain of declared ones, and its texel is added to the total. */
static void record_chain(uint32_t frame) {
    uint32_t texel = roll(1000);
    tuff_image fresh = tuff_create_image(
        soak.device, &(tuff_image_desc){.format = VK_FORMAT_R32_UINT, .width = 1, .data = &texel, .data_size = 4});
    add(fresh, soak.total, frame);
    tuff_image last = fresh;
    for (uint32_t links = roll(LONGEST_CHAIN); links > 0; links--) {
        tuff_image_desc desc = {.format = VK_FORMAT_R32_UINT, .width = 1 + roll(64)};
        desc.height = 1 + roll(64);
        tuff_image next = tuff_declare_image(soak.graph, &desc);
        tuff_pass *pass = tuff_begin_pass(soak.graph, NULL);
        tuff_record_copy(
            pass, &(tuff_copy_desc){.src = last.value, .dst = next.value, .region = {.box = {0, 0, 0, 1, 1, 1}}});
        tuff_end_pass(pass);
        last = next;
    }

    tuff_buffer scratch = tuff_declare_buffer(soak.graph, &(tuff_buffer_desc){.size = 4 + 4ull * roll(50000)});
    tuff_copy(soak.graph, soak.total.value, scratch.value);
    add(last, scratch, 1);
    tuff_copy(soak.graph, tuff_range(scratch, 0, 4).value, soak.total.value);
    tuff_destroy_image(soak.device, fresh);
    soak.expected += 2 * texel;
}

static void record_texels(uint32_t frame) {
    (void)frame;
    add_texels(TUFF_MEMORY_GPU);
    add_texels(TUFF_MEMORY_READBACK);
}

static void end_frame(void) {
    if (roll(8) == 0) {
        const uint32_t *total = tuff_get(soak.graph, soak.total).data;
        assert_true(total && *total == soak.expected);
    }
    assert_int_equal(tuff_run(soak.graph), TUFF_OK);
}

static void raise_peaks(uint64_t peaks[MEASURES], bool with_malloc) {
    test_layer_counts counts = test_layer_get()->counts();
    const uint64_t now[MEASURES] = {(uint64_t)soak.heap.live_bytes, (uint64_t)soak.heap.live_blocks,
                                    tuff_get_device_stats(soak.device).memory_bytes, (uint64_t)counts.live_objects,
                                    with_malloc ? mallinfo2().uordblks : 0};
    for (int i = 0; i < MEASURES; i++) {
        peaks[i] = now[i] > peaks[i] ? now[i] : peaks[i];
    }
}

#define HEAD "#version 460\nlayout(binding = 1) buffer Dst { uint dst; }; layout(binding = 0) "

static tuff_program create_program(const char *glsl) {
    const tuff_program_desc desc = {.shaders = {{.stage = VK_SHADER_STAGE_COMPUTE_BIT, .source = glsl}},
                                    .descriptors = {TUFF_DESCRIPTORS_CACHED}};
    tuff_program program = tuff_create_program(soak.device, &desc);
    assert_true(program.id);
    return program;
}

static void open_soak(void) {
    soak.device = tuff_create_device(
        &(tuff_device_desc){.allocator = test_counting_allocator(&soak.heap), .log = test_log_hook()}, NULL);
    soak.graph = tuff_create_graph(soak.device, NULL);
    soak.total = tuff_create_buffer(soak.device, &(tuff_buffer_desc){.data = &soak.expected, .data_size = 4});
    soak.adder = create_program(HEAD "uniform usampler2D src; layout(binding = 2) uniform Amount { uint amount; };"
                                     "void main() { dst += texelFetch(src, ivec2(0), 0).r + amount; }");
    soak.texel_adder = create_program(HEAD "uniform usamplerBuffer src; void main() { dst += texelFetch(src, 0).r; }");
}

/* The caches fill in the first period. A leak of one object a frame nearly doubles the last peak; chance adds far less.
 */
static void expect_flat(void (*record)(uint32_t frame)) {
    uint64_t peaks[PERIODS][MEASURES] = {{0}};
    open_soak();
    bool validated = tuff_get_device_info(soak.device)->validation;
    for (uint32_t frame = 0; frame < soak.frames; frame++) {
        record(frame);
        end_frame();
        raise_peaks(peaks[(uint64_t)frame * PERIODS / soak.frames], !validated && frame % 64 == 0);
    }
    tuff_destroy_device(soak.device);
    test_expect_no_validation();
    assert_int_equal(soak.heap.live_blocks, 0);
    for (int i = 0; i < MEASURES; i++) {
        printf("%-15s", measure_names[i]);
        for (int period = 0; period < PERIODS; period++) {
            printf(" %10llu", (unsigned long long)peaks[period][i]);
        }
        printf("\n");
    }
    for (int i = 0; i < MEASURES; i++) {
        assert_true(peaks[PERIODS - 1][i] <= peaks[1][i] + peaks[1][i] / 2);
    }
}

TEST(memory_stays_flat_while_every_frame_differs) {
    expect_flat(record_chain);
}

TEST(views_of_declared_texel_buffers_do_not_pile_up) {
    expect_flat(record_texels);
}

int main(int argc, char **argv) {
    soak.frames = argc > 1 ? (uint32_t)strtoul(argv[1], NULL, 10) : 600;
    const struct CMUnitTest tests[] = {cmocka_unit_test(memory_stays_flat_while_every_frame_differs),
                                       cmocka_unit_test(views_of_declared_texel_buffers_do_not_pile_up)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
