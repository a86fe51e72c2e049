/* Long runs of draws, each of which changes a few of its bindings. Tuff writes only what has changed, in several ways,
 * and every draw must still see exactly what was bound last. */
#include "common.h"

enum {
    SIDE = 64,
    DRAWS = SIDE * SIDE,
    TEXTURES = 1100, /* more than a recorder remembers sets, so that sets take each other's places */
    RANGES = 16,
    RANGE_WORDS = 64,
    MESHES = 8
};

#define POINT                                                                         \
    "layout(push_constant) uniform Place { uint pixel; };\n"                          \
    "layout(location = 0) in uint mesh; layout(location = 0) flat out uint passed;\n" \
    "void main() { passed = mesh; gl_PointSize = 1;\n"                                \
    "    gl_Position = vec4((vec2(pixel % 64, pixel / 64) + 0.5) / 32 - 1, 0, 1); }"

#define INPUTS                                                        \
    "layout(set = 0, binding = 0) uniform First { uint first; };\n"   \
    "layout(set = 0, binding = 1) uniform Range { uint range; };\n"   \
    "layout(set = 1, binding = 0) uniform usampler2D map;\n"          \
    "layout(set = 2, binding = 0) uniform Second { uint second; };\n" \
    "layout(location = 0) flat in uint passed; layout(location = 0) out uint color;\n"

/* What has been bound last, as the words that a shader finds there. */
typedef struct sequence {
    tuff_pass *pass;
    uint32_t dice;
    uint32_t first, range, map, second, mesh, program;
    bool is_masked;
    tuff_program programs[2];
    tuff_image textures[TEXTURES];
    tuff_buffer ranges, meshes[MESHES];
    tuff_sampler sampler;
} sequence;

static uint32_t roll(sequence *s, uint32_t sides) {
    s->dice = s->dice * 1664525 + 1013904223;
    return (s->dice >> 8) % sides;
}

/* Mostly of one size. Now and then the bytes are longer, or their word is filled in when the pass runs. */
static uint32_t bind_new_word(sequence *s, uint32_t set) {
    const uint32_t word = 1 + roll(s, 1000), way = roll(s, 40);
    const uint32_t words[8] = {way ? word : 0};
    tuff_bind_bytes_at(s->pass, (tuff_slot){.set = set}, words, way == 1 ? sizeof words : 16);
    if (!way) {
        tuff_patch_number(s->pass, 0, tuff_constant(test_graph, word));
    }
    return word;
}

static void change_bindings(sequence *s, bool all) {
    if (all || !roll(s, 50)) {
        s->program = roll(s, 2);
        tuff_bind_program(s->pass, s->programs[s->program]);
    }
    if (all || roll(s, 8)) {
        s->first = bind_new_word(s, 0);
    }
    if (all || !roll(s, 30)) {
        s->range = roll(s, RANGES);
        tuff_bind_buffer_at(s->pass, (tuff_slot){.binding = 1},
                            tuff_range(s->ranges, s->range * RANGE_WORDS * 4ull, 16));
    }
    if (all || roll(s, 4)) {
        s->map = roll(s, TEXTURES);
        tuff_bind_texture_at(s->pass, (tuff_slot){.set = 1}, s->textures[s->map], s->sampler);
    }
    if (all || !roll(s, 3)) {
        s->second = bind_new_word(s, 2);
    }
    if (all || !roll(s, 2)) {
        s->mesh = roll(s, MESHES);
        tuff_bind_vertex_buffer(s->pass, 0, s->meshes[s->mesh]);
    }
    // Six states, which is more than a pass remembers. Some calls set what is there already.
    if (!roll(s, 4)) {
        s->is_masked = !roll(s, 4);
        tuff_set_write_mask(s->pass, 0, s->is_masked ? 0 : VK_COLOR_COMPONENT_R_BIT);
        tuff_set_blend_constants(s->pass, (float[4]){(float)roll(s, 3)});
    }
}

static void make_inputs(sequence *s) {
    static uint32_t ranges[RANGES][RANGE_WORDS];
    s->programs[0] = test_graphics_program(
        POINT, INPUTS "void main() { color = first + 1009 * (texelFetch(map, ivec2(0), 0).x + 1103 * (range + 16 * "
                      "passed)) + 7919 * second; }");
    s->programs[1] =
        test_graphics_program(POINT, INPUTS "void main() { color = first + 1009 * range + 65536 * passed; }");
    for (uint32_t i = 0; i < TEXTURES; i++) {
        s->textures[i] = word_texture(i);
    }
    for (uint32_t i = 0; i < RANGES; i++) {
        ranges[i][0] = i;
    }
    s->ranges = create_buffer_with("ranges", ranges, sizeof ranges);
    for (uint32_t i = 0; i < MESHES; i++) {
        s->meshes[i] = create_buffer_with("mesh", &i, sizeof i);
    }
    s->sampler = tuff_get_sampler(test_device, VK_FILTER_NEAREST, VK_SAMPLER_ADDRESS_MODE_REPEAT);
}

GPU_TEST(each_draw_of_a_long_run_sees_what_was_bound_last) {
    static sequence s;
    static uint32_t expected[DRAWS];
    s = (sequence){.dice = 7};
    make_inputs(&s);
    tuff_image target = declare_image(.name = "target", .format = R32, .width = SIDE, .height = SIDE);
    s.pass = tuff_begin_render_pass(test_graph,
                                    &(tuff_render_pass_desc){.name = "draws", .color = {{target, .clear = true}}});
    tuff_set_topology(s.pass, VK_PRIMITIVE_TOPOLOGY_POINT_LIST, false);
    for (uint32_t i = 0; i < DRAWS; i++) {
        change_bindings(&s, i == 0);
        tuff_push(s.pass, &i, sizeof i);
        tuff_draw(s.pass, 1, 1, 0, 0);
        expected[i] = s.program ? s.first + 1009 * s.range + 65536 * s.mesh
                                : s.first + 1009 * (s.map + 1103 * (s.range + 16 * s.mesh)) + 7919 * s.second;
        if (s.is_masked) {
            expected[i] = 0;
        }
        if (!roll(&s, 1000)) {
            tuff_next_subpass(s.pass);
        }
    }
    tuff_end_pass(s.pass);
    assert_memory_equal(read_image_bytes(target, sizeof expected), expected, sizeof expected);
}
