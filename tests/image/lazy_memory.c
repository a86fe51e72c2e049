/* Attachments that are never stored, on a device with lazily allocated memory. That is a class of its own, so an
 * image that takes it shows as one more allocation. */
#include "kit.h"

typedef enum depth_use {
    ONE_PASS,
    MERGED_PASSES,
    READ_AFTERWARDS,
    SUBMITTED
} depth_use;

static const char at_depth[] =
    "layout(push_constant) uniform Push { float z; }; void main() {"
    "    gl_Position = vec4(gl_VertexIndex == 1 ? 3 : -1, gl_VertexIndex == 2 ? 3 : -1, z, 1); }";

static void draw_at(tuff_render_pass_desc desc, float z, const char *fragment) {
    tuff_pass *pass = tuff_begin_render_pass(test_graph, &desc);
    tuff_bind_program(pass, test_graphics_program(at_depth, fragment));
    tuff_push(pass, &z, sizeof z);
    tuff_draw(pass, 3, 1, 0, 0);
    tuff_end_pass(pass);
}

/* Draws a frame on a new graph, and returns how many blocks of memory that takes beside one for its colours. */
static uint64_t extra_blocks(depth_use use, tuff_image kept) {
    tuff_graph *usual = test_graph;
    test_graph = tuff_create_graph(test_device, NULL);
    tuff_image color = declare_image(.format = R32, .width = 1);
    tuff_image depth = declare_image(.format = VK_FORMAT_D32_SFLOAT);
    const tuff_render_pass_desc target = {.color = {{color}}, .depth = {depth}};
    tuff_clear_depth(test_graph, depth, 1, 0);
    draw_at(target, 0.25f, WRITES_WORD(1));
    if (use != ONE_PASS) {
        draw_at(target, 0.5f, WRITES_WORD(2));
    }
    tuff_copy(test_graph, color.value, kept.value);
    if (use == READ_AFTERWARDS) {
        tuff_copy(test_graph, depth.value, create_image(.format = VK_FORMAT_D32_SFLOAT, .width = 1).value);
    }
    test_layer_get()->reset();
    expect_ok(use == SUBMITTED ? tuff_submit(test_graph, kept.value) : tuff_run(test_graph));
    uint64_t blocks = test_layer_get()->calls("vkAllocateMemory");
    expect_texels(kept, 1);
    tuff_destroy_graph(test_graph);
    test_graph = usual;
    return blocks - 1;
}

GPU_TEST(attachment_takes_lazy_memory_only_if_it_is_never_stored) {
    if (!test_driver_is("discrete")) {
        skip();
    }
    tuff_device *usual = test_device;
    setenv("TUFF_LAYER_LAZY_MEMORY", "1", 1);
    test_device = test_create_device(NULL);
    tuff_image kept = create_image(.format = R32, .width = 1);
    uint64_t blocks[SUBMITTED + 1];
    for (depth_use use = ONE_PASS; use <= SUBMITTED; use++) {
        blocks[use] = extra_blocks(use, kept);
    }
    tuff_destroy_device(test_device);
    unsetenv("TUFF_LAYER_LAZY_MEMORY");
    test_device = usual;
    assert_memory_equal(blocks, ((const uint64_t[]){1, 1, 0, 0}), sizeof blocks);
}
