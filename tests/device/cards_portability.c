/* Portability drivers, with every feature of the subset and with none. */
#include "cards.h"

/* What was just tried worked on a driver with the feature, and on one without it failed, naming it. */
static void expect_gap(bool has_feature, bool worked, const char *feature) {
    assert_int_equal(worked, has_feature);
    if (!has_feature) {
        expect_error(TUFF_ERROR_UNSUPPORTED, "portability", feature);
    }
}

static bool has_view(tuff_image image) {
    return tuff_get_native_image(test_device, image).view != VK_NULL_HANDLE;
}

static bool can_render_to(tuff_image image) {
    tuff_end_pass(tuff_begin_render_pass(test_graph, &(tuff_render_pass_desc){.color = {{image, .clear = true}}}));
    return tuff_run(test_graph) == TUFF_OK;
}

GPU_TEST(a_portability_driver_is_held_to_the_features_that_it_has) {
    for (int has = 0; has < 2; has++) {
        open_card("TUFF_LAYER_PORTABILITY", has ? "0x7FFF" : "0");
        tuff_image_desc desc = {.format = VK_FORMAT_R8G8B8A8_UNORM, .width = 2, .mutable_format = true};
        tuff_image image = tuff_create_image(test_device, &desc);
        assert_true(has_view(tuff_view_as(image, VK_FORMAT_B8G8R8A8_SRGB)));
        expect_gap(has, has_view(tuff_view_as(image, VK_FORMAT_R32_UINT)), "imageViewFormatReinterpretation");
        expect_gap(has, has_view(tuff_view_as(image, VK_FORMAT_A2B10G10R10_UNORM_PACK32)),
                   "imageViewFormatReinterpretation");
        expect_gap(has, has_view(tuff_swizzle(image, (VkComponentMapping){.r = VK_COMPONENT_SWIZZLE_G})),
                   "imageViewFormatSwizzle");

        desc = (tuff_image_desc){.format = desc.format, .width = 2, .depth = 2};
        expect_gap(has, can_render_to(tuff_create_image(test_device, &desc)), "imageView2DOn3DImage");
        desc.flags = VK_IMAGE_CREATE_2D_ARRAY_COMPATIBLE_BIT;
        expect_gap(has, tuff_create_image(test_device, &desc).value.id, "imageView2DOn3DImage");
        desc = (tuff_image_desc){.format = desc.format, .width = 2, .layers = 2, .samples = 4};
        expect_gap(has, tuff_create_image(test_device, &desc).value.id, "multisampleArrayImage");

        expect_gap(has, tuff_create_sampler(test_device, &(tuff_sampler_desc){.lod_bias = 1}).id, "samplerMipLodBias");
        expect_gap(has, tuff_create_sampler(test_device, &(tuff_sampler_desc){.compare_enable = true}).id,
                   "mutableComparisonSamplers");
    }
}

#define SHADER(kind, text) {.name = "a." #kind, .source = "#version 460\n" text}

static bool can_create(tuff_shader_desc first, tuff_shader_desc second) {
    const tuff_program_desc desc = {
        .shaders = {SHADER(vert, "layout(location = 0) out vec4 v; void main() { gl_Position = v = vec4(1); }"), first,
                    second}};
    return tuff_create_program(test_device, &desc).id;
}

GPU_TEST(shaders_are_held_to_the_portability_subset) {
    const tuff_shader_desc control = SHADER(tesc, "layout(vertices = 3) out; void main() {}");
    const tuff_shader_desc lines = SHADER(tese, "layout(isolines) in; void main() {}");
    const tuff_shader_desc points = SHADER(tese, "layout(quads, point_mode) in; void main() { gl_PointSize = 1; }");
    const tuff_shader_desc centroid = SHADER(frag, "layout(location = 0) in vec4 v; layout(location = 0) out vec4 c;"
                                                   "void main() { c = interpolateAtCentroid(v); }");
    for (int has = 0; has < 2; has++) {
        open_card("TUFF_LAYER_PORTABILITY", has ? "0x7FFF" : "0");
        expect_gap(has, can_create(control, lines), "tessellationIsolines");
        expect_gap(has, can_create(control, points), "tessellationPointMode");
        expect_gap(has, can_create(centroid, (tuff_shader_desc){0}), "shaderSampleRateInterpolationFunctions");
    }
}

static tuff_pass *begin_drawing(tuff_program program) {
    tuff_image color =
        tuff_declare_image(test_graph, &(tuff_image_desc){.format = VK_FORMAT_R8G8B8A8_UNORM, .width = 1, .height = 1});
    tuff_image depth = tuff_declare_image(test_graph, &(tuff_image_desc){.format = VK_FORMAT_D32_SFLOAT_S8_UINT});
    tuff_buffer vertices = tuff_upload_buffer(test_graph, "vertices", (char[64]){0}, 64);
    tuff_pass *pass = tuff_begin_render_pass(test_graph, &(tuff_render_pass_desc){.color = {{color, .clear = true}},
                                                                                  .depth = {depth, .clear = true},
                                                                                  .side_effects = true});
    tuff_bind_program(pass, program);
    tuff_bind_vertex_buffer(pass, 0, vertices);
    return pass;
}

static bool can_draw(tuff_pass *pass) {
    tuff_draw(pass, 3, 1, 0, 0);
    tuff_end_pass(pass);
    return tuff_run(test_graph) == TUFF_OK;
}

static bool can_blend(tuff_program program, VkPipelineColorBlendAttachmentState blend) {
    tuff_pass *pass = begin_drawing(program);
    blend.blendEnable = VK_TRUE;
    blend.colorWriteMask = 0xF;
    tuff_set_blend_state(pass, 0, &blend);
    return can_draw(pass);
}

static bool can_test_two_references(tuff_program program, VkCullModeFlags cull) {
    tuff_pass *pass = begin_drawing(program);
    tuff_set_raster(pass, &(tuff_raster_state){.cull_mode = cull});
    tuff_set_stencil(pass, &(VkStencilOpState){.reference = 1}, &(VkStencilOpState){.reference = 2});
    return can_draw(pass);
}

/* The attribute has four bytes. */
static bool can_fetch(tuff_program program, uint32_t stride, uint32_t offset) {
    tuff_pass *pass = begin_drawing(program);
    tuff_set_vertex_layout(pass, &(tuff_vertex_layout){.bindings = &(VkVertexInputBindingDescription){.stride = stride},
                                                       .binding_count = 1,
                                                       .attributes =
                                                           &(VkVertexInputAttributeDescription){
                                                               .format = VK_FORMAT_R8G8B8A8_UNORM, .offset = offset},
                                                       .attribute_count = 1});
    return can_draw(pass);
}

GPU_TEST(draws_are_held_to_the_portability_subset) {
    for (int has = 0; has < 2; has++) {
        open_card("TUFF_LAYER_PORTABILITY", has ? "0x7FFF" : "0");
        tuff_program program = test_graphics_program(
            "layout(location = 0) in vec4 at; void main() { gl_Position = at; gl_PointSize = 1; }",
            "layout(location = 0) out vec4 c; void main() { c = vec4(1); }");
        tuff_pass *pass = begin_drawing(program);
        tuff_set_topology(pass, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN, false);
        expect_gap(has, can_draw(pass), "triangleFans");
        pass = begin_drawing(program);
        tuff_set_raster(pass, &(tuff_raster_state){.polygon_mode = VK_POLYGON_MODE_POINT});
        expect_gap(has, can_draw(pass), "pointPolygons");

        typedef VkPipelineColorBlendAttachmentState blend;
        assert_true(can_blend(program, (blend){.srcAlphaBlendFactor = VK_BLEND_FACTOR_CONSTANT_ALPHA}));
        expect_gap(has, can_blend(program, (blend){.srcColorBlendFactor = VK_BLEND_FACTOR_CONSTANT_ALPHA}),
                   "constantAlphaColorBlendFactors");
        expect_gap(has, can_blend(program, (blend){.dstColorBlendFactor = VK_BLEND_FACTOR_ONE_MINUS_CONSTANT_ALPHA}),
                   "constantAlphaColorBlendFactors");

        assert_true(can_test_two_references(program, VK_CULL_MODE_BACK_BIT));
        expect_gap(has, can_test_two_references(program, VK_CULL_MODE_NONE), "separateStencilMaskRef");

        assert_true(can_fetch(program, 8, 4));
        expect_gap(has, can_fetch(program, 8, 5), "vertexAttributeAccessBeyondStride");
        expect_gap(false, can_fetch(program, 6, 0), "multiple of 4");
        expect_gap(false, can_fetch(program, 0, 0), "multiple of 4");
    }
}
