/* Samplers against the images that they are bound with, and against what the shader does with them. */
#include "canvas.h"

#define SOURCE(type) "layout(binding = 0) uniform " #type " src;"
#define SHOWS(expression) OUT_COLOR "void main() { color = vec4(" #expression "); }"
#define SEPARATE "layout(binding = 0) uniform texture2D src; layout(binding = 1) uniform sampler with;"
#define CLAMPED .address_u = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE, .address_v = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE
#define BORDERED(color) {.address_u = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER, .border = VK_BORDER_COLOR_##color}

static tuff_image cleared(VkFormat format, uint32_t mips) {
    tuff_image image = tuff_declare_image(
        test_graph,
        &(tuff_image_desc){.name = "source", .format = format, .width = SIDE, .height = SIDE, .mips = mips});
    if (format == VK_FORMAT_D32_SFLOAT) {
        tuff_clear_depth(test_graph, image, 0.5f, 0);
    } else {
        tuff_clear_image(test_graph, image, (VkClearColorValue){GREEN});
    }
    return image;
}

/* With a null description, it binds no sampler. */
static tuff_image draw_sampled(const char *fragment, tuff_image source, const tuff_sampler_desc *desc) {
    tuff_image image = canvas();
    tuff_pass *pass = begin_with(.color = {{image}}, .side_effects = true);
    tuff_bind_program(pass, test_graphics_program(NULL, fragment));
    tuff_bind_image(pass, "src", source);
    if (desc) {
        tuff_bind_sampler(pass, strstr(fragment, "sampler with") ? "with" : "src",
                          tuff_create_sampler(test_device, desc));
    }
    tuff_draw_fullscreen(pass);
    tuff_end_pass(pass);
    return image;
}

GPU_TEST(unnormalized_sampler_needs_one_plain_mip_and_a_stated_level) {
    const tuff_sampler_desc texels = {CLAMPED, .unnormalized = true};
    const char *stated = SOURCE(sampler2D) SHOWS(textureLod(src, gl_FragCoord.xy, 0));
    expect_color(draw_sampled(stated, tuff_mip(cleared(RGBA8, 2), 0), &texels), 0, 255, 0, 255, 0);
    draw_sampled(stated, cleared(RGBA8, 2), &texels);
    expect_run_error(TUFF_ERROR_BINDING, "\"source\"", "one mip", "has 2");
    draw_sampled(SOURCE(sampler2DArray) SHOWS(textureLod(src, vec3(0), 0)), cleared(RGBA8, 1), &texels);
    expect_run_error(TUFF_ERROR_BINDING, "an array");
    draw_sampled(SOURCE(sampler2D) SHOWS(textureLodOffset(src, vec2(0), 0, ivec2(1))), cleared(RGBA8, 1), &texels);
    expect_run_error(TUFF_ERROR_BINDING, "\"src\"", "no offset");
    draw_sampled(SEPARATE SHOWS(texture(sampler2D(src, with), vec2(0))), cleared(RGBA8, 1), &texels);
    expect_run_error(TUFF_ERROR_BINDING, "\"with\"", "state the level");
}

GPU_TEST(sampler_compares_just_when_the_shader_does) {
    const tuff_sampler_desc less = {.compare_enable = true, .compare_op = VK_COMPARE_OP_LESS};
    const char *shadow = SOURCE(sampler2DShadow) SHOWS(texture(src, vec3(0, 0, 0.25)));
    const char *separate = SEPARATE SHOWS(texture(sampler2DShadow(src, with), vec3(0)));
    expect_color(draw_sampled(shadow, cleared(VK_FORMAT_D32_SFLOAT, 1), &less), 255, 255, 255, 255, 0);
    draw_sampled(shadow, cleared(VK_FORMAT_D32_SFLOAT, 1), NULL);
    expect_run_error(TUFF_ERROR_BINDING, "\"src\"", "needs a sampler with `compare_enable`");
    draw_sampled(separate, cleared(VK_FORMAT_D32_SFLOAT, 1), &(tuff_sampler_desc){0});
    expect_run_error(TUFF_ERROR_BINDING, "\"with\"", "needs a sampler with `compare_enable`");
    draw_sampled(SOURCE(sampler2D) SHOWS(texture(src, vec2(0))), cleared(VK_FORMAT_D32_SFLOAT, 1), &less);
    expect_run_error(TUFF_ERROR_BINDING, "no depth reference");
}

GPU_TEST(cached_set_is_checked_again_for_a_shader_that_compares) {
    tuff_image depth = tuff_create_image(
        test_device, &(tuff_image_desc){.format = VK_FORMAT_D32_SFLOAT, .width = SIDE, .height = SIDE});
    tuff_clear_depth(test_graph, depth, 1, 0);
    draw_sampled(SOURCE(sampler2D) SHOWS(texture(src, vec2(0))), depth, NULL);
    draw_sampled(SOURCE(sampler2DShadow) SHOWS(texture(src, vec3(0))), depth, NULL);
    expect_run_error(TUFF_ERROR_BINDING, "needs a sampler with `compare_enable`");
}

GPU_TEST(border_colour_must_suit_the_image) {
    const char *floats = SOURCE(sampler2D) SHOWS(texture(src, vec2(-1, 0)));
    expect_color(draw_sampled(floats, cleared(RGBA8, 1), &(tuff_sampler_desc)BORDERED(FLOAT_OPAQUE_WHITE)), 255, 255,
                 255, 255, 0);
    draw_sampled(floats, cleared(RGBA8, 1), &(tuff_sampler_desc)BORDERED(INT_OPAQUE_WHITE));
    expect_run_error(TUFF_ERROR_FORMAT, "holds floats", "VK_BORDER_COLOR_FLOAT_");
    draw_sampled(SOURCE(usampler2D) SHOWS(texture(src, vec2(-1))), cleared(VK_FORMAT_R32_UINT, 1),
                 &(tuff_sampler_desc)BORDERED(FLOAT_OPAQUE_WHITE));
    expect_run_error(TUFF_ERROR_FORMAT, "unsigned integers", "VK_BORDER_COLOR_INT_");
    draw_sampled(floats, tuff_swizzle(cleared(RGBA8, 1), (VkComponentMapping){VK_COMPONENT_SWIZZLE_A}),
                 &(tuff_sampler_desc)BORDERED(FLOAT_OPAQUE_BLACK));
    expect_run_error(TUFF_ERROR_BINDING, "swizzled", "opaque black");
}
