/* Rules of Vulkan that a CPU driver does not show. Where its limits are generous, a test lowers Tuff's record of them.
 */
#include "common.h"

#include "shader/pipeline/pipeline.h"
#include "shader/program/ray_program.h"
#include "support/suite.h"

static uint64_t true_values[4];
static unsigned changed_count;

/* Runs a statement while a field of the device has another value. */
#define WITH(field, value, ...)                            \
    do {                                                   \
        true_values[changed_count++] = test_device->field; \
        test_device->field = (value);                      \
        __VA_ARGS__;                                       \
        test_device->field = true_values[--changed_count]; \
    } while (0)

#define LIMIT(name) info.properties.limits.name
#define FEATURES_OF(format) formats[format_index(VK_FORMAT_##format)].optimalTilingFeatures
#define EXTENSION(name) "#extension GL_" #name " : require\n"

#define SHADER(kind, text) {.name = "a." #kind, .source = VERSION text}
#define STAGES(...) (&(tuff_program_desc){.shaders = {__VA_ARGS__}})
#define VERTEX SHADER(vert, "void main() { gl_Position = vec4(1); }")
#define CONTROL(text) SHADER(tesc, text "layout(vertices = 3) out; void main() {}")
#define MESH(text) SHADER(mesh, EXTENSION(EXT_mesh_shader) text)
#define TASK(text) SHADER(task, EXTENSION(EXT_mesh_shader) text)
#define TRIANGLES "layout(triangles, max_vertices = 64, max_primitives = 32) out;"

static tuff_program expect_accepted(const tuff_program_desc *desc) {
    tuff_program program = tuff_create_program(test_device, desc);
    expect_ok(program.id ? TUFF_OK : TUFF_ERROR_SHADER);
    return program;
}

/* The program needs exactly `amount` of a limit. */
#define expect_need(field, amount, desc, message)                                   \
    do {                                                                            \
        WITH(field, amount, expect_accepted(desc));                                 \
        WITH(field, (amount) - 1, expect_refusal(desc, TUFF_ERROR_LIMIT, message)); \
    } while (0)

GPU_TEST(outputs_are_counted_with_the_position_and_over_all_vertices) {
    const tuff_program_desc *vertex =
        STAGES(SHADER(vert, "layout(location = 0) out vec4 v[2]; void main() { gl_Position = v[0] = vec4(1); }"));
    expect_need(LIMIT(maxVertexOutputComponents), 8 + 4, vertex, "with the position");
    const tuff_program_desc *geometry = STAGES(
        VERTEX, SHADER(geom, "layout(triangles) in; layout(line_strip, max_vertices = 200) out;"
                             "layout(location = 0) out vec3 v; void main() { gl_Position = vec4(v = vec3(1), 1); }"));
    expect_need(LIMIT(maxGeometryTotalOutputComponents), 200 * 7, geometry, "all its output vertices is 1400");
    const tuff_program_desc *patch =
        STAGES(VERTEX, CONTROL("layout(location = 0) out vec4 v[]; layout(location = 1) patch out vec2 p;"),
               SHADER(tese, "layout(quads) in; void main() {}"));
    expect_need(LIMIT(maxTessellationControlTotalOutputComponents), 3 * 4 + 2, patch, "output patch");
    expect_refusal(
        STAGES(VERTEX, SHADER(geom, "layout(points) in; layout(line_strip, max_vertices = 0) out; void main() {}")),
        TUFF_ERROR_SHADER, "max_vertices");
}

GPU_TEST(outputs_of_a_whole_patch_have_a_limit_and_a_location_for_each_element) {
    const tuff_program_desc *desc =
        STAGES(VERTEX,
               CONTROL("layout(location = 0) out vec4 v[]; layout(location = 1) patch out B { vec3 b; };"
                       "layout(location = 2) patch out vec2 p[5];"),
               SHADER(tese, "layout(quads) in; void main() {}"));
    expect_need(LIMIT(maxTessellationControlPerPatchOutputComponents), 3 + 5 * 2, desc,
                "per-patch output components is 13");
    expect_need(LIMIT(maxTessellationControlPerVertexOutputComponents), 7 * 4, desc, "reaches location 6");
}

GPU_TEST(clip_and_cull_distances_count_where_they_are_used) {
    const tuff_program_desc *both =
        STAGES(SHADER(vert, "void main() { gl_ClipDistance[2] = gl_CullDistance[1] = 1; }"));
    expect_need(LIMIT(maxClipDistances), 3, both, "clip distances is 3");
    expect_need(LIMIT(maxCullDistances), 2, both, "cull distances is 2");
    expect_need(LIMIT(maxCombinedClipAndCullDistances), 5, both, "together is 5");
    // GLSL declares one of each in every vertex.
    WITH(LIMIT(maxCombinedClipAndCullDistances), 0, expect_accepted(STAGES(VERTEX)));
    const tuff_program_desc *mesh = STAGES(
        MESH(TRIANGLES "void main() { SetMeshOutputsEXT(1, 0); gl_MeshVerticesEXT[0].gl_ClipDistance[3] = 1; }"));
    expect_need(LIMIT(maxClipDistances), 4, mesh, "a.mesh: its number of clip distances is 4");
    const tuff_program_desc *input = STAGES(VERTEX, SHADER(frag, "void main() { gl_FragDepth = gl_ClipDistance[1]; }"));
    expect_need(LIMIT(maxClipDistances), 2, input, "a.frag: its number of clip distances is 2");
}

GPU_TEST(mesh_memory_is_counted_alone_and_with_the_payload) {
#define PAYLOAD "taskPayloadSharedEXT uint given[100]; shared uint own[50];"
    const tuff_program_desc *desc =
        STAGES(TASK(PAYLOAD "void main() { given[0] = own[0]; EmitMeshTasksEXT(1, 1, 1); }"),
               MESH(PAYLOAD TRIANGLES "layout(location = 0) perprimitiveEXT out uint id[]; void main() {"
                                      "SetMeshOutputsEXT(1, 1); id[0] = given[0] + own[0];"
                                      "gl_MeshVerticesEXT[0].gl_Position = vec4(1); }"));
    expect_need(properties.mesh.maxTaskPayloadSize, 400, desc, "a.task: its task payload in bytes");
    expect_need(properties.mesh.maxTaskPayloadAndSharedMemorySize, 600, desc, "a.task: its task payload and shared");
    expect_need(properties.mesh.maxMeshPayloadAndSharedMemorySize, 600, desc, "a.mesh: its task payload and shared");
    expect_need(properties.mesh.maxMeshPayloadAndOutputMemorySize, 400 + (64 + 32) * 16, desc, "payload and output");
    WITH(properties.mesh.meshOutputPerPrimitiveGranularity, 128,
         expect_need(properties.mesh.maxMeshOutputMemorySize, (64 + 128) * 16, desc, "its output in bytes"));
}

GPU_TEST(hit_attribute_must_fit_the_device) {
    const tuff_hit_group group = {
        .intersection =
            SHADER(rint, EXTENSION(EXT_ray_tracing) "hitAttributeEXT float a[9];"
                                                    "void main() { a[8] = 1; reportIntersectionEXT(1, 0); }")};
    const tuff_ray_program_desc desc = {.generation = SHADER(rgen, EXTENSION(EXT_ray_tracing) "void main() {}"),
                                        .hit_groups = &group,
                                        .hit_group_count = 1};
    WITH(properties.ray_pipeline.maxRayHitAttributeSize, 32,
         assert_int_equal(tuff_create_ray_program(test_device, &desc).id, 0));
    expect_error(TUFF_ERROR_LIMIT, "a.rint", "hit attribute in bytes is 36");
}

GPU_TEST(table_region_with_no_group_has_one_record_of_zeros) {
    tuff_program handle = tuff_create_ray_program(
        test_device, &(tuff_ray_program_desc){.generation = SHADER(rgen, EXTENSION(EXT_ray_tracing) "void main() {}")});
    program *build;
    const ray_pipeline *pipeline;
    tuff_error error;
    expect_ok(program_acquire(test_device, handle, &build, &error));
    object_release(test_device, &build->object);
    expect_ok(ray_pipeline_get(test_device, build, &pipeline, &error));
    for (ray_region i = RAY_MISS; i < RAY_REGIONS; i++) {
        const VkStridedDeviceAddressRegionKHR *region = &pipeline->regions[i];
        uint64_t offset = region->deviceAddress - pipeline->table->address;
        assert_true(!region->stride && region->size >= test_device->properties.ray_pipeline.shaderGroupHandleSize);
        assert_true(offset + region->size <= pipeline->table->value.size);
        assert_memory_equal(pipeline->table->mapped + offset, (char[256]){0}, MIN(region->size, 256));
    }
}

GPU_TEST(fragment_storage_shares_a_limit_with_colour_outputs) {
    const tuff_program_desc *desc =
        STAGES(SHADER(vert, "layout(binding = 1) readonly buffer V { vec4 at; }; void main() { gl_Position = at; }"),
               SHADER(frag, "layout(binding = 0) buffer B { float x; } b[3]; layout(location = 0) out vec4 color;"
                            "void main() { color = vec4(b[2].x++); }"));
    expect_need(LIMIT(maxFragmentCombinedOutputResources), 4, desc, "fragment stage uses 3 storage");
}

GPU_TEST(own_sets_must_fit_beside_the_heap) {
    const tuff_program_desc *desc =
        COMPUTE_DESC(VERSION "#include <tuff/heap.glsl>\nlayout(binding = 1) buffer B { uint x; } b[8];\n" STORES(
            b[7].x + texelFetch(tuff_utextures[5], ivec2(0), 0).x));
    expect_accepted(desc);
    // Of a small limit, the heap takes half.
    WITH(properties.v12.maxDescriptorSetUpdateAfterBindStorageBuffers, 18, expect_accepted(desc));
    WITH(properties.v12.maxDescriptorSetUpdateAfterBindStorageBuffers, 16,
         expect_refusal(desc, TUFF_ERROR_LIMIT, "limit is 8 beside the bindless heap"));
}

GPU_TEST(set_past_the_assured_size_is_made_if_the_driver_holds_it) {
    const tuff_program_desc *desc =
        COMPUTE_DESC(VERSION "layout(binding = 1) buffer B { uint x; } b[5];\n" STORES(b[4].x));
    WITH(properties.v11.maxPerSetDescriptors, 4, expect_accepted(desc));
}

GPU_TEST(quad_operations_and_float_controls_need_their_properties) {
    const tuff_program_desc *quads = STAGES(SHADER(
        vert,
        EXTENSION(
            KHR_shader_subgroup_quad) "void main() { gl_Position.x = subgroupQuadSwapVertical(gl_VertexIndex); }"));
    WITH(properties.v11.subgroupSupportedStages, VK_SHADER_STAGE_ALL,
         WITH(properties.v11.subgroupQuadOperationsInAllStages, false,
              expect_refusal(quads, TUFF_ERROR_UNSUPPORTED, "only in fragment and compute")));
    const tuff_program_desc *rounded = COMPUTE_DESC(
        VERSION EXTENSION(EXT_spirv_intrinsics) "spirv_execution_mode(capabilities = [4467], 4462, 32);\n" STORES(1));
    expect_accepted(rounded);
    WITH(properties.v12.shaderRoundingModeRTEFloat32, false,
         expect_refusal(rounded, TUFF_ERROR_UNSUPPORTED, "shaderRoundingModeRTEFloat32"));
}

GPU_TEST(layer_from_a_vertex_shader_in_old_spirv_needs_its_feature) {
    const tuff_program_desc *desc = STAGES(
        {.name = "a.vert.hlsl",
         .source = "float4 main(out uint layer : SV_RenderTargetArrayIndex) : SV_Position { layer = 1; return 1; }"});
    expect_accepted(desc);
    WITH(features.v12.shaderOutputLayer, false, expect_refusal(desc, TUFF_ERROR_UNSUPPORTED, "shaderOutputLayer"));
}

GPU_TEST(stage_that_makes_points_must_size_them) {
#define POINTS "layout(triangles) in; layout(points, max_vertices = 1) out;"
    expect_accepted(STAGES(VERTEX, SHADER(geom, POINTS "void main() { gl_PointSize = 1; EmitVertex(); }")));
    expect_refusal(STAGES(VERTEX, SHADER(geom, POINTS "void main() { gl_Position = vec4(1); EmitVertex(); }")),
                   TUFF_ERROR_SHADER, "a.geom makes points", "gl_PointSize");
    expect_refusal(STAGES(VERTEX, CONTROL(""), SHADER(tese, "layout(quads, point_mode) in; void main() {}")),
                   TUFF_ERROR_SHADER, "a.tese makes points");
#define MESH_POINT(member)                                                                                  \
    MESH("layout(points, max_vertices = 1, max_primitives = 1) out; void main() { SetMeshOutputsEXT(1, 1);" \
         "gl_MeshVerticesEXT[0]." member " = 1; }")
    expect_accepted(STAGES(MESH_POINT("gl_PointSize")));
    expect_refusal(STAGES(MESH_POINT("gl_Position.y")), TUFF_ERROR_SHADER, "a.mesh makes points");
}

GPU_TEST(tessellation_must_agree_with_itself_and_the_geometry_shader) {
    const tuff_shader_desc lines = SHADER(tese, "layout(isolines) in; void main() {}");
#define TAKES(input) SHADER(geom, "layout(" #input ") in; layout(line_strip, max_vertices = 2) out; void main() {}")
    expect_accepted(STAGES(VERTEX, CONTROL(""), lines, TAKES(lines)));
    expect_refusal(STAGES(VERTEX, CONTROL(""), lines, TAKES(triangles)), TUFF_ERROR_SHADER, "of 3 vertices",
                   "gives it 2");
    // Mode 24 is quads, which GLSL has no other way to say in this stage.
    expect_refusal(STAGES(VERTEX, CONTROL(EXTENSION(EXT_spirv_intrinsics) "spirv_execution_mode(24);"), lines),
                   TUFF_ERROR_SHADER, "a.tesc and a.tese disagree on the domain");
}

GPU_TEST(built_in_inputs_need_the_stage_before_to_give_them) {
    const tuff_shader_desc shows_id =
        SHADER(frag, "layout(location = 0) out int id; void main() { id = gl_PrimitiveID; }");
#define LINES "layout(triangles) in; layout(line_strip, max_vertices = 2) out;"
    expect_accepted(STAGES(VERTEX, shows_id));
    expect_accepted(STAGES(VERTEX, SHADER(geom, LINES "void main() { gl_PrimitiveID = 1; }"), shows_id));
    expect_refusal(STAGES(VERTEX, SHADER(geom, LINES "void main() {}"), shows_id), TUFF_ERROR_SHADER, "gl_PrimitiveID",
                   "a.geom");
    expect_refusal(
        STAGES(MESH(TRIANGLES "void main() { SetMeshOutputsEXT(0, 1); gl_MeshPrimitivesEXT[0].gl_Layer = 0; }"),
               shows_id),
        TUFF_ERROR_SHADER, "gl_PrimitiveID", "a.mesh");
    const tuff_shader_desc by_draw = MESH(TRIANGLES "void main() { SetMeshOutputsEXT(gl_DrawID, 0); }");
    expect_accepted(STAGES(by_draw));
    expect_refusal(STAGES(TASK("void main() { EmitMeshTasksEXT(1, 1, 1); }"), by_draw), TUFF_ERROR_SHADER, "gl_DrawID");
}

/* Gives what a draw would say, for a target that the driver need not have. */
static tuff_error draw_error(const tuff_program_desc *desc, const draw_state *state, VkFormat format) {
    program *build;
    tuff_error error;
    expect_ok(program_acquire(test_device, expect_accepted(desc), &build, &error));
    tuff_result result = pipeline_warm_graphics(
        test_device, build, state, &(target_formats){.color = {format}, .color_count = 1, .samples = 1}, &error);
    object_release(test_device, &build->object);
    assert_int_equal(result, TUFF_ERROR_FORMAT);
    return error;
}

GPU_TEST(shared_exponent_is_written_whole_and_64_bit_attributes_have_no_defaults) {
    draw_state drawn = *draw_state_initial(false, false, false);
    drawn.blend[0].colorWriteMask = VK_COLOR_COMPONENT_R_BIT;
    tuff_error error = draw_error(STAGES(SHADER(frag, "layout(location = 0) out vec4 c; void main() { c = vec4(1); }")),
                                  &drawn, VK_FORMAT_E5B9G9R9_UFLOAT_PACK32);
    expect_text(error.message, "share an exponent");

    drawn.vertices = &(vertex_layout){1, 1, {{0, 8}}, {{0, 0, VK_FORMAT_R64_SFLOAT}}};
    WITH(formats[format_index(VK_FORMAT_R64_SFLOAT)].bufferFeatures, VK_FORMAT_FEATURE_2_VERTEX_BUFFER_BIT,
         error = draw_error(
             STAGES(SHADER(vert, "layout(location = 0) in dvec2 p; void main() { gl_Position = vec4(p, p); }")), &drawn,
             VK_FORMAT_R8G8B8A8_UNORM));
    expect_text(error.message, "R64_SFLOAT", "such as R64G64_SFLOAT");
}

GPU_TEST(packed_vertices_are_padded_to_their_widest_component) {
    program *build;
    tuff_error error;
    tuff_program handle =
        expect_accepted(STAGES(SHADER(vert, "layout(location = 0) in double a; layout(location = 1) in float b;"
                                            "void main() { gl_Position = vec4(a + b); }")));
    expect_ok(program_acquire(test_device, handle, &build, &error));
    object_release(test_device, &build->object);
    assert_int_equal(build->vertices.bindings[0].stride, 16);
}

/* Runs a shader that has the binding `src`, on an image of two texels: 3 and 5. The sampler may be null. */
static tuff_result run_on_image(const char *glsl, VkComponentSwizzle red, const tuff_sampler_desc *desc,
                                uint32_t expected) {
    tuff_image image = tuff_upload_image(
        test_graph, &(tuff_image_desc){.format = VK_FORMAT_R32_SFLOAT, .width = 2, .height = 1}, (float[]){3, 5}, 8);
    tuff_buffer result = tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = 4});
    tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
    tuff_bind_program(pass, test_compute_program(glsl));
    tuff_bind_buffer(pass, "Result", result);
    tuff_bind_image(pass, "src", tuff_swizzle(image, (VkComponentMapping){red}));
    if (desc) {
        tuff_bind_sampler_at(pass, (tuff_slot){.binding = 2}, tuff_create_sampler(test_device, desc));
    }
    tuff_dispatch(pass, 1, 1, 1);
    tuff_end_pass(pass);
    tuff_result ran = tuff_run(test_graph);
    if (ran == TUFF_OK) {
        expect_words(result, expected);
    }
    return ran;
}

GPU_TEST(min_max_filter_needs_its_own_format_feature) {
    const char *glsl = "layout(binding = 2) uniform sampler2D src;" STORES(uint(textureLod(src, vec2(0.5), 0).x));
    const tuff_sampler_desc most = {
        .mag_filter = VK_FILTER_LINEAR, .min_filter = VK_FILTER_LINEAR, .reduction = VK_SAMPLER_REDUCTION_MODE_MAX};
    VkFormatFeatureFlags2 all = test_device->FEATURES_OF(R32_SFLOAT);
    WITH(FEATURES_OF(R32_SFLOAT), all & ~VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_LINEAR_BIT,
         expect_ok(run_on_image(glsl, 0, &most, 5)));
    WITH(FEATURES_OF(R32_SFLOAT), all & ~VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_MINMAX_BIT,
         assert_int_equal(run_on_image(glsl, 0, &most, 5), TUFF_ERROR_FORMAT));
    expect_error(TUFF_ERROR_FORMAT, "R32_SFLOAT", "minimum or maximum");
    WITH(properties.v12.filterMinmaxImageComponentMapping, false,
         assert_int_equal(run_on_image(glsl, VK_COMPONENT_SWIZZLE_A, &most, 1), TUFF_ERROR_UNSUPPORTED));
    expect_error(TUFF_ERROR_UNSUPPORTED, "swizzled red");
}

GPU_TEST(comparison_with_a_separate_sampler_needs_its_format_feature) {
    VkFormatFeatureFlags2 all = test_device->FEATURES_OF(R32_SFLOAT);
    const char *compares =
        "layout(binding = 1) uniform texture2D src; layout(binding = 2) uniform sampler with;" STORES(
            uint(textureLod(sampler2DShadow(src, with), vec3(0), 0)));
    WITH(FEATURES_OF(R32_SFLOAT), all & ~VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_DEPTH_COMPARISON_BIT,
         assert_int_equal(run_on_image(compares, 0, &(tuff_sampler_desc){.compare_enable = true}, 0),
                          TUFF_ERROR_FORMAT));
    expect_error(TUFF_ERROR_FORMAT, "cannot be compared");
}

static void dispatch_on_texels(const char *glsl, VkFormat format) {
    tuff_buffer texels = tuff_upload_buffer(test_graph, "texels", &(uint64_t){0}, 8);
    tuff_pass *pass = tuff_begin_pass(test_graph, &(tuff_pass_desc){.side_effects = true});
    tuff_bind_program(pass, test_compute_program(glsl));
    tuff_bind_texel_buffer(pass, "dst", texels, format);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_end_pass(pass);
}

GPU_TEST(texels_must_allow_the_atomics_and_have_the_width_of_the_shader) {
    dispatch_on_texels(
        "layout(binding = 0, r32ui) uniform uimageBuffer dst; void main() { imageAtomicAdd(dst, 0, 1); }",
        VK_FORMAT_R32_UINT);
    WITH(formats[format_index(VK_FORMAT_R32_UINT)].bufferFeatures, VK_FORMAT_FEATURE_2_STORAGE_TEXEL_BUFFER_BIT,
         expect_run_error(TUFF_ERROR_FORMAT, "no atomic operations"));
    dispatch_on_texels(
        "layout(binding = 0) writeonly uniform uimageBuffer dst; void main() { imageStore(dst, 0, uvec4(1)); }",
        VK_FORMAT_R64_UINT);
    WITH(formats[format_index(VK_FORMAT_R64_UINT)].bufferFeatures, VK_FORMAT_FEATURE_2_STORAGE_TEXEL_BUFFER_BIT,
         expect_run_error(TUFF_ERROR_FORMAT, "holds 64-bit unsigned integers"));
}

int main(void) {
    return run_gpu_suite(NULL);
}
