/* Programs on each driver: stages, constants, layouts and limits. */
#include "common.h"

#include "model/access.h"
#include "shader/program/program.h"

/* The build lasts as long as the handle. */
static const program *build_of(tuff_program handle) {
    program *build;
    tuff_error error;
    expect_ok(tuff_get_last_error(test_device, NULL));
    expect_ok(program_acquire(test_device, handle, &build, &error));
    object_release(test_device, &build->object);
    return build;
}

static tuff_image target(uint32_t samples) {
    return tuff_declare_image(
        test_graph,
        &(tuff_image_desc){.format = VK_FORMAT_R8G8B8A8_UNORM, .width = 4, .height = 2, .samples = samples});
}

#define COLOR "layout(location = 0) out vec4 color;\n"
#define GRADIENT "layout(location = 0) in vec2 uv;\n" COLOR "void main() { color = vec4(uv, 0, 1); }"

static void expect_gradient(tuff_image image, int blue) {
    const uint8_t *pixels = read_image_bytes(image, 4 * 2 * 4);
    for (int i = 0; i < 8; i++) {
        const uint8_t expected[] = {(uint8_t)(255 * (2 * (i % 4) + 1) / 8), (uint8_t)(255 * (2 * (i / 4) + 1) / 4),
                                    (uint8_t)blue, 255};
        expect_near_bytes(pixels + 4 * i, expected, 4, 1);
    }
}

static void draw_over(tuff_image image, tuff_program program, const char *input, tuff_image source) {
    tuff_pass *pass = tuff_begin_render_pass(test_graph, &(tuff_render_pass_desc){.color = {{image}}});
    tuff_bind_program(pass, program);
    if (input) {
        tuff_bind_image(pass, input, source);
    }
    tuff_draw_fullscreen(pass);
    tuff_end_pass(pass);
}

TEST(a_lone_fragment_shader_covers_the_viewport_with_or_without_uv) {
    tuff_image with = target(1), without = target(1);
    draw_over(with, test_graphics_program(NULL, GRADIENT), NULL, with);
    draw_over(without, test_graphics_program(NULL, COLOR "void main() { color = vec4(1, 0, 1, 1); }"), NULL, with);
    expect_gradient(with, 0);
    expect_color(without, 255, 0, 255, 255, 0);
}

TEST(a_subpass_load_fetches_its_own_texel) {
    const char *loads[] = {
        "layout(binding = 0, input_attachment_index = 0) uniform subpassInput last;\n" COLOR
        "void main() { color = subpassLoad(last) + vec4(0, 0, 1, 0); }",
        // The lowered type is also that of `other`, and the position is there already.
        "layout(binding = 0, input_attachment_index = 0) uniform subpassInput last;\n" COLOR
        "layout(binding = 1) uniform sampler2D other;\nvec4 get(subpassInput from) { return subpassLoad(from); }\n"
        "void main() { color = get(last) + vec4(0, 0, gl_FragCoord.w, 0); }",
        "layout(binding = 0, input_attachment_index = 0) uniform subpassInputMS last;\n" COLOR
        "void main() { color = subpassLoad(last, 2) + vec4(0, 0, 1, 0); }",
    };
    tuff_program gradient = test_graphics_program(NULL, GRADIENT);
    for (uint32_t i = 0; i < 3; i++) {
        tuff_image first = target(i == 2 ? 4 : 1), second = target(1);
        draw_over(first, gradient, NULL, first);
        draw_over(second, test_graphics_program(NULL, loads[i]), "last", first);
        expect_gradient(second, 255);
    }
}

TEST(constants_are_converted_and_set_the_workgroup) {
    const char *text =
        VERSION "layout(local_size_x_id = 0, local_size_y = 2) in;\n"
                "layout(constant_id = 1) const int I = 0;\nlayout(constant_id = 2) const float F = 0;\n"
                "layout(constant_id = 3) const bool B = false;\nlayout(constant_id = 4) const uint U = 0;\n" RESULT
                "void main() { atomicAdd(result, B ? uint(I * F) + U : 0); }";
    tuff_specialization constants[] = {
        {.id = 0, .value = 3}, {"I", .value = -4}, {"F", .value = -2.5}, {"B", .value = 1}};
    VkSpecializationMapEntry entries[] = {
        {.constantID = 4, .size = 4}, {.constantID = 1, .size = 4}, {.constantID = 99, .size = 2}};
    tuff_program_desc desc = *COMPUTE_DESC(text, .constants = constants, .constant_count = 4);
    desc.shaders[0].specialization = &(VkSpecializationInfo){3, entries, 4, &(uint32_t){100}};
    tuff_program program = tuff_create_program(test_device, &desc);
    assert_int_equal(result_of(program), 3 * 2 * (10 + 100));
    assert_memory_equal(build_of(program)->workgroup, ((uint32_t[]){3, 2, 1}), 12);

    constants[0].value = 1 << 20;
    expect_refusal(&desc, TUFF_ERROR_LIMIT, "workgroup size in x is 1048576");
    constants[0].value = 0;
    expect_refusal(&desc, TUFF_ERROR_SHADER, "workgroup size in x");
    constants[0].value = -1;
    expect_refusal(&desc, TUFF_ERROR_RANGE, "cannot hold -1");
    constants[0].name = "J";
    expect_refusal(&desc, TUFF_ERROR_BINDING, "named \"J\"");
    desc.constant_count = 0;
    entries[0].size = 2;
    expect_refusal(&desc, TUFF_ERROR_ARGUMENT, "has 4 bytes, but is given 2");
    entries[0].offset = 3;
    expect_refusal(&desc, TUFF_ERROR_RANGE, "not within its data");
}

TEST(only_used_bindings_enter_a_layout_and_gaps_are_empty) {
    const char *text = "layout(set = 2, binding = 5) readonly buffer In { uint a; } source;\n"
                       "layout(set = 2, binding = 1) uniform sampler2D idle;\n"
                       "layout(set = 2, binding = 3) writeonly buffer Out { uint b; };\nvoid main() { b = source.a; }";
    tuff_program handle = test_compute_program(text);
    const program *build = build_of(handle);
    assert_true(build->set_count == 3 && build->set_mask == 4 && build->sets[2].binding_count == 2);
    assert_int_equal(build->sets[0].layout->descriptor_count, 0);
    assert_int_equal(build->sets[2].bindings[0].access, TUFF_ACCESS_COMPUTE_WRITE);
    assert_int_equal(build->sets[2].bindings[1].access, TUFF_ACCESS_COMPUTE_READ);
    assert_int_equal(build->name_count, 4);
    assert_true(build_of(test_compute_program(text))->layout == build->layout);

    tuff_buffer out = tuff_declare_buffer(test_graph, &(tuff_buffer_desc){.size = 4});
    tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
    tuff_bind_program(pass, handle);
    tuff_bind_bytes(pass, "source", &(uint32_t){9}, 4);
    tuff_bind_buffer(pass, "Out", out);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_end_pass(pass);
    expect_words(out, 9);
}

static const set_layout *layout_with_buffers(uint32_t count, tuff_descriptor_mode mode) {
    char text[4096] = VERSION, body[1024] = "";
    for (uint32_t i = 0; i < count; i++) {
        sprintf(text + strlen(text), "layout(binding = %u) buffer B%u { uint x%u; };\n", i, i, i);
        sprintf(body + strlen(body), "x%u = ", i);
    }
    sprintf(text + strlen(text), "void main() { %s1; }", body);
    return build_of(tuff_create_program(test_device, COMPUTE_DESC(text, .descriptors = {mode})))->sets[0].layout;
}

TEST(sets_are_pushed_on_request_or_when_offsets_cannot_be_dynamic) {
    const VkPhysicalDeviceLimits *limits = device_limits(test_device);
    bool can_push = tuff_has_features(test_device, TUFF_FEATURE_PUSH_DESCRIPTORS);
    uint32_t room = test_device->tools.ignore_dynamic_offsets ? 0 : limits->maxDescriptorSetStorageBuffersDynamic;
    const set_layout *layout = layout_with_buffers(2, TUFF_DESCRIPTORS_PUSH);
    assert_true(layout->push == can_push && layout->dynamic_count == (can_push ? 0 : MIN(room, 2)));
    if (room) {
        layout = layout_with_buffers(2, TUFF_DESCRIPTORS_AUTO);
        assert_true(!layout->push && layout->dynamic_count == 2);
    }
    if (room < MIN(limits->maxPerStageDescriptorStorageBuffers, 32)) {
        layout = layout_with_buffers(room + 1, TUFF_DESCRIPTORS_AUTO);
        assert_true(layout->push == can_push && layout->dynamic_count == (can_push ? 0 : room));
        layout = layout_with_buffers(room + 1, TUFF_DESCRIPTORS_CACHED);
        assert_true(!layout->push && layout->dynamic_count == room);
    }
}

TEST(vertex_inputs_are_packed_by_location) {
    tuff_program handle = tuff_create_program(
        test_device,
        &(tuff_program_desc){
            .shaders = {{.name = "only.vert",
                         .source = VERSION "layout(location = 4) in ivec3 c;\nlayout(location = 0) in vec2 "
                                           "a;\nlayout(location = 1) in mat2x4 b;\n"
                                           "void main() { gl_Position = b * a + c.x + gl_InstanceIndex; }"}}});
    const vertex_layout *layout = &build_of(handle)->vertices;
    const VkVertexInputAttributeDescription expected[] = {{0, 0, VK_FORMAT_R32G32_SFLOAT, 0},
                                                          {1, 0, VK_FORMAT_R32G32B32A32_SFLOAT, 8},
                                                          {2, 0, VK_FORMAT_R32G32B32A32_SFLOAT, 24},
                                                          {4, 0, VK_FORMAT_R32G32B32_SINT, 40}};
    assert_true(layout->attribute_count == 4 && layout->bindings[0].stride == 52);
    assert_memory_equal(layout->attributes, expected, sizeof expected);
}

static void expect_past_limit(const char *format, uint64_t amount, const char *message) {
    char number[32], text[256];
    snprintf(number, sizeof number, "N=%llu", (unsigned long long)amount);
    snprintf(text, sizeof text, VERSION "%s", format);
    expect_refusal(COMPUTE_DESC(text, .defines = (const char *[]){number}, .define_count = 1), TUFF_ERROR_LIMIT,
                   message);
}

TEST(limits_are_checked_before_vulkan_sees_them) {
    const VkPhysicalDeviceLimits *limits = device_limits(test_device);
    expect_past_limit("layout(set = N, binding = 0) buffer B { uint x; };\nvoid main() { x = 1; }",
                      MIN(limits->maxBoundDescriptorSets, TUFF_MAX_SETS), "sets");
    expect_past_limit("layout(binding = N) buffer B { uint x; };\nvoid main() { x = 1; }", TUFF_MAX_BINDING + 1,
                      "up to 4095");
    expect_past_limit("layout(push_constant) uniform P { uint p[N]; };\n" STORES(p[0]),
                      limits->maxPushConstantsSize / 4 + 1, "push constants");
    expect_past_limit("shared vec4 s[N];\n" STORES(uint(s[0].x)), limits->maxComputeSharedMemorySize / 16 + 1,
                      "shared memory");
    expect_past_limit("layout(local_size_x = 128, local_size_y = N) in;\n" STORES(1),
                      limits->maxComputeWorkGroupInvocations / 128 + 1, "invocations");
    expect_past_limit("layout(binding = 1) uniform U { uvec4 u[N]; };\n" STORES(u[0].x),
                      limits->maxUniformBufferRange / 16 + 1,
                      limits->maxUniformBufferRange / 16 == UINT32_MAX / 16 ? "4 GiB" : "uniform buffer");
    uint32_t most_buffers = limits->maxPerStageDescriptorStorageBuffers;
    if (tuff_has_features(test_device, TUFF_FEATURE_BINDLESS)) {
        most_buffers =
            MAX(most_buffers, test_device->properties.v12.maxPerStageDescriptorUpdateAfterBindStorageBuffers);
    }
    expect_past_limit("layout(binding = 0) buffer B { uint x; } b[N];\nvoid main() { b[0].x = 1; }",
                      (uint64_t)most_buffers + 1, "storage buffers");
}

TEST(missing_features_are_named) {
    const char *doubles = VERSION STORES(uint(double(result) * 1.5lf));
    tuff_program program = tuff_create_program(test_device, COMPUTE_DESC(doubles));
    assert_int_equal(program.id != 0, test_device->info.vulkan_features.shaderFloat64);
    if (!program.id) {
        expect_error(TUFF_ERROR_UNSUPPORTED, "shaderFloat64");
    }
    const char *mesh = VERSION
        "#extension GL_EXT_mesh_shader : require\n"
        "layout(triangles, max_vertices = 3, max_primitives = 1) out;\nvoid main() { SetMeshOutputsEXT(0, 0); }";
    program = tuff_create_program(test_device, &(tuff_program_desc){.shaders = {{.name = "a.mesh", .source = mesh}}});
    assert_int_equal(program.id != 0, tuff_has_features(test_device, TUFF_FEATURE_MESH_SHADERS));
    if (!program.id) {
        expect_error(TUFF_ERROR_UNSUPPORTED, "a.mesh", "mesh shaders");
    }
}

TEST(stages_that_do_not_fit_together_are_refused) {
    tuff_shader_desc vertex = {.name = "a.vert",
                               .source = VERSION "layout(location = 0) out int i;\nvoid main() { i = 1; }"};
    tuff_shader_desc fragment = {.name = "a.frag", .source = VERSION GRADIENT};
    tuff_shader_desc compute = {.name = "test.comp", .source = VERSION STORES(1)};
    tuff_shader_desc stray = {.name = "b.frag",
                              .source = VERSION "layout(location = 3) in vec4 v;\n" COLOR "void main() { color = v; }"};
    expect_refusal((&(tuff_program_desc){.shaders = {vertex, vertex}}), TUFF_ERROR_ARGUMENT, "two vertex shaders");
    expect_refusal((&(tuff_program_desc){.shaders = {vertex, compute}}), TUFF_ERROR_ARGUMENT,
                   "cannot be in one program");
    expect_refusal((&(tuff_program_desc){.shaders = {fragment, vertex}}), TUFF_ERROR_SHADER, "\"uv\"", "a.vert",
                   "another type");
    expect_refusal((&(tuff_program_desc){.shaders = {stray}}), TUFF_ERROR_SHADER, "location 3",
                   "built-in vertex shader has no output");
    expect_refusal(COMPUTE_DESC(VERSION "layout(binding = 0) uniform U { uint u; };\n" STORES(u)), TUFF_ERROR_BINDING,
                   "\"U\"", "\"Result\"", "shares its slot");
}

TEST(an_hlsl_texture_and_sampler_in_one_register_number_are_combined) {
    tuff_program program = tuff_create_program(
        test_device,
        &(tuff_program_desc){
            .shaders = {
                {.name = "copy.frag.hlsl",
                 .source = "Texture2D picture : register(t0);\nSamplerState smooth : register(s0);\n"
                           "float4 main(float2 uv : TEXCOORD0) : SV_Target { return picture.Sample(smooth, uv); }"}}});
    assert_int_equal(build_of(program)->sets[0].bindings[0].kind, BINDING_COMBINED_IMAGE);
    tuff_image first = target(1), second = target(1);
    draw_over(first, test_graphics_program(NULL, GRADIENT), NULL, first);
    draw_over(second, program, "picture", first);
    expect_gradient(second, 0);
}

TEST(full_subgroups_need_a_workgroup_that_they_divide) {
    tuff_program_desc desc =
        *COMPUTE_DESC(VERSION "layout(local_size_x_id = 0) in;\n" RESULT "void main() { atomicAdd(result, 1); }",
                      .constants = &(tuff_specialization){.value = 128}, .constant_count = 1);
    desc.shaders[0].flags = VK_PIPELINE_SHADER_STAGE_CREATE_REQUIRE_FULL_SUBGROUPS_BIT;
    assert_int_equal(result_of(tuff_create_program(test_device, &desc)), 128);
    desc.constant_count = 0;
    expect_refusal(&desc, TUFF_ERROR_ARGUMENT, "full subgroups");
}

TEST(the_heap_include_and_unsized_arrays_follow_the_device) {
    const char *heap =
        VERSION "#include <tuff/heap.glsl>\nTUFF_HEAP_BUFFER readonly buffer Words { uint word; } words[];\n" STORES(
            words[result].word + uint(textureLod(tuff_sampler2D(result, result), vec2(0), 0).x));
    const program *idle = build_of(test_compute_program("#include <tuff/heap.glsl>\n" STORES(1)));
    assert_true(!idle->uses_heap && idle->set_count == 1 && idle->name_count == 1);
    if (!tuff_has_features(test_device, TUFF_FEATURE_BINDLESS)) {
        assert_int_equal(tuff_create_program(test_device, COMPUTE_DESC(heap)).id, 0);
        assert_int_equal(tuff_get_last_error(test_device, NULL), TUFF_ERROR_UNSUPPORTED);
        return;
    }
    const program *build = build_of(tuff_create_program(test_device, COMPUTE_DESC(heap)));
    assert_true(build->uses_heap && build->set_count == TUFF_HEAP_SET + 1 && build->set_mask == 1);
    build = build_of(
        test_compute_program("#include <tuff/heap.glsl>\n" STORES(texelFetch(tuff_utextures[5], ivec2(0), 0).x)));
    assert_true(build->uses_heap && build->set_mask == 1);
    build = build_of(test_compute_program(
        "#extension GL_EXT_nonuniform_qualifier : require\n"
        "layout(binding = 1) uniform usampler2D maps[];\n" STORES(texelFetch(maps[result], ivec2(0), 0).x)));
    const program_binding *maps = &build->sets[0].bindings[1];
    const VkPhysicalDeviceLimits *limits = device_limits(test_device);
    uint32_t most = MIN(MIN(limits->maxPerStageDescriptorSamplers, limits->maxPerStageDescriptorSampledImages), 256);
    assert_true(!build->uses_heap && maps->unsized && maps->count <= most && maps->count > most / 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        gpu_test(a_lone_fragment_shader_covers_the_viewport_with_or_without_uv),
        gpu_test(a_subpass_load_fetches_its_own_texel),
        gpu_test(constants_are_converted_and_set_the_workgroup),
        gpu_test(only_used_bindings_enter_a_layout_and_gaps_are_empty),
        gpu_test(sets_are_pushed_on_request_or_when_offsets_cannot_be_dynamic),
        gpu_test(vertex_inputs_are_packed_by_location),
        gpu_test(limits_are_checked_before_vulkan_sees_them),
        gpu_test(missing_features_are_named),
        gpu_test(stages_that_do_not_fit_together_are_refused),
        gpu_test(an_hlsl_texture_and_sampler_in_one_register_number_are_combined),
        gpu_test(full_subgroups_need_a_workgroup_that_they_divide),
        gpu_test(the_heap_include_and_unsized_arrays_follow_the_device),
    };
    return run_gpu_tests(tests, NULL);
}
