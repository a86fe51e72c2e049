/* The picture is the same each time, without Tuff's optimizations, and on every driver. */
#include "tests.h"

#include <stb_image.h>
#include <stb_image_write.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    WIDTH = 128,
    HEIGHT = 72,
    FRAMES = 3
};

typedef struct picture {
    uint8_t bytes[WIDTH * HEIGHT * 4];
    tuff_run_stats stats;
} picture;

static void render(picture *picture, tuff_debug_flags debug) {
    tuff_graph *graph = tuff_create_graph(test_device, &(tuff_graph_desc){.debug = debug});
    renderer renderer = renderer_create(test_device, test_programs(), test_bust());
    tuff_image screen = test_screen(WIDTH, HEIGHT);
    for (int frame = 0; frame < FRAMES; frame++) {
        hair_draw(&renderer, graph, &default_settings, STEP, screen);
        expect_ok(tuff_run(graph));
    }
    picture->stats = tuff_get_run_stats(graph);
    expect_ok(tuff_read_image(test_device, screen, NULL, picture->bytes, sizeof picture->bytes));
    renderer_destroy(&renderer);
    tuff_destroy_graph(graph);
}

static const picture *usual_picture(void) {
    static picture made;
    if (!made.stats.nodes) {
        render(&made, 0);
        stbi_write_png("picture.png", WIDTH, HEIGHT, 4, made.bytes, 0);
    }
    return &made;
}

/* Poison shows that nothing reads what was not written. */
GPU_TEST(the_picture_is_the_same_again_and_without_optimizations) {
    static picture plain;
    render(&plain, TUFF_DEBUG_NO_OPTIMIZE | TUFF_DEBUG_POISON);
    const picture *usual = usual_picture();
    expect_near_bytes(plain.bytes, usual->bytes, sizeof plain.bytes, 0);
    assert_int_equal(plain.stats.culled, 0);
    assert_true(usual->stats.culled > 0 && usual->stats.transient_bytes < plain.stats.transient_bytes);
    assert_int_equal(usual->stats.queues_used, test_has_own_family(TUFF_QUEUE_COMPUTE) ? 2 : 1);
}

/* reference.png is the picture.png that this program writes on the modern driver. Drivers place the edges of thin
 * triangles differently, so the mean difference may be 1 of 255, and 1% of the values may differ by over 16. */
GPU_TEST(every_driver_gives_the_reference_picture) {
    require_values();
    char path[4096];
    int width, height;
    (void)snprintf(path, sizeof path, "%s/tests/hair/reference.png", getenv("TUFF_SOURCE_DIR"));
    const picture *drawn = usual_picture();
    uint8_t *reference = stbi_load(path, &width, &height, NULL, 4);
    assert_true(reference && width == WIDTH && height == HEIGHT);
    int sum = 0, far = 0, values = WIDTH * HEIGHT * 3;
    for (size_t i = 0; i < sizeof drawn->bytes; i++) {
        sum += abs(drawn->bytes[i] - reference[i]);
        far += abs(drawn->bytes[i] - reference[i]) > 16;
    }
    stbi_image_free(reference);
    print_message("mean difference %.3f; %d of %d values are far\n", (double)sum / values, far, values);
    assert_true(sum <= values && far <= values / 100);
}

static uint32_t pack_node(uint32_t depth, uint32_t alpha) {
    return depth << 8 | alpha;
}

/* Three pixels have the same three fragments, linked in different orders. The fourth has none. */
GPU_TEST(fragments_blend_by_depth_whatever_the_order_of_their_list) {
    const uint32_t end = UINT32_MAX, red = 1023u << 20, green = 1023 << 10, blue = 1023;
    const uint32_t near = pack_node(100, 51), middle = pack_node(200, 102), far = pack_node(300, 153);
    const uint32_t heads[] = {8, 0, 3, 6, end};
    const uint32_t nodes[][3] = {{near, red, 1},     {middle, green, 2}, {far, blue, end},
                                 {far, blue, 4},     {middle, green, 5}, {near, red, end},
                                 {middle, green, 7}, {near, red, 8},     {far, blue, end}};
    const frame frame = {test_graph, NULL, test_programs(), 4, 1, {.size = {{4, 1}}, .far = 1}};
    const layer behind = {declare_target(&frame, "color", VK_FORMAT_R32G32B32A32_SFLOAT),
                          declare_target(&frame, "depth", VK_FORMAT_R16_SFLOAT)};
    tuff_clear_image(test_graph, behind.color, (VkClearColorValue){{1, 1, 1}});
    tuff_clear_image(test_graph, behind.linear_depth, (VkClearColorValue){{0}});
    const fragment_lists lists = {tuff_upload_buffer(test_graph, "heads", heads, sizeof heads),
                                  tuff_upload_buffer(test_graph, "nodes", nodes, sizeof nodes)};
    const float *pixels = read_image_bytes(resolve_lists(&frame, lists, behind).color, 16 * sizeof(float));

    // The alphas are 0.2, 0.4 and 0.6, and a full channel is 8.
    const float shows = 0.8f * 0.6f * 0.4f, blended[3] = {8 * 0.2f, 8 * 0.8f * 0.4f, 8 * 0.8f * 0.6f * 0.6f};
    for (int i = 0; i < 4 * 3; i++) {
        assert_float_equal(pixels[i / 3 * 4 + i % 3], i < 9 ? blended[i % 3] + shows : 1, 1e-3);
    }
}
