/* Input attachments in passes that draw to several layers. */
#include "kit.h"

#define LAYER "layout(location = 0) flat in int layer;"
#define INPUT(type) "layout(input_attachment_index = 0, binding = 0) uniform " #type " before;"
#define SECOND_OUTPUT "layout(location = 1) out uint word;"

static const char number_layers[] = LAYER "layout(location = 0) out uint word; void main() { word = 10 + layer; }";

/* Numbers three layers of `first`, then draws on those of `second` with a shader. `bound` may be null. */
static void draw_two_subpasses(tuff_image first, tuff_color_attachment second, const char *fragment, tuff_image bound) {
    tuff_pass *pass = tuff_begin_render_pass(test_graph, &(tuff_render_pass_desc){.color = {{first}, second}});
    tuff_bind_program(pass, test_graphics_program(layered_vertex, number_layers));
    tuff_draw(pass, 3, 3, 0, 0);
    tuff_next_subpass(pass);
    tuff_bind_program(pass, test_graphics_program(layered_vertex, fragment));
    if (bound.value.id) {
        tuff_bind_image(pass, "before", bound);
    }
    tuff_draw(pass, 3, 3, 0, 0);
    tuff_end_pass(pass);
}

static tuff_image layers(uint32_t count, uint32_t samples) {
    return declare_image(.format = R32, .width = 1, .layers = count, .samples = samples);
}

GPU_TEST(input_is_read_in_the_layer_that_is_drawn) {
    require_layered_drawing();
    const char *const readers[] = {
        LAYER INPUT(usubpassInput) SECOND_OUTPUT "void main() { word = subpassLoad(before).x + 100 * layer; }",
        LAYER INPUT(usubpassInput) SECOND_OUTPUT "void main() { word = subpassLoad(before).x + 100 * gl_Layer; }"};
    for (size_t i = 0; i < 2; i++) {
        tuff_image result = layers(3, 1);
        draw_two_subpasses(tuff_layers(layers(5, 1), 1, 3), (tuff_color_attachment){result}, readers[i],
                           (tuff_image){0});
        expect_texels(result, 10, 111, 212);
    }
}

GPU_TEST(multisampled_input_is_read_in_the_layer_that_is_drawn) {
    require_layered_drawing();
    if (test_driver_is("system")) {
        skip(); // Lavapipe 22.3 resolves only the first layer.
    }
    tuff_image result = layers(3, 1);
    draw_two_subpasses(layers(3, 4), (tuff_color_attachment){layers(3, 4), .resolve = result},
                       LAYER INPUT(usubpassInputMS) SECOND_OUTPUT
                       "void main() { word = subpassLoad(before, 2).x + 100 * layer; }",
                       (tuff_image){0});
    expect_texels(result, 10, 111, 212);
}

GPU_TEST(flat_image_that_is_bound_to_an_input_serves_every_layer) {
    require_layered_drawing();
    tuff_image flat = layers(1, 1), result = layers(3, 1);
    set_texels(flat, 7);
    draw_two_subpasses(
        layers(3, 1), (tuff_color_attachment){result},
        LAYER INPUT(usubpassInput) SECOND_OUTPUT "void main() { word = subpassLoad(before).x + 100 * layer; }", flat);
    expect_texels(result, 7, 107, 207);
}
