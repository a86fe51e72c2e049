/* The capabilities that a module declares. */
#include "kit.h"

#include "device/device.h"

GPU_TEST(a_leftover_input_attachment_capability_draws_no_message) {
    tuff_pass *pass = begin_pixel(accepted(STAGES(assemble(
        "OpCapability Shader\nOpCapability InputAttachment\nOpMemoryModel Logical GLSL450\n"
        "OpEntryPoint Fragment %main \"main\" %out\nOpExecutionMode %main OriginUpperLeft\nOpDecorate %out Location 0\n"
        "%void = OpTypeVoid\n%plain = OpTypeFunction %void\n%uint = OpTypeInt 32 0\n%five = OpConstant %uint 5\n"
        "%to_uint = OpTypePointer Output %uint\n%out = OpVariable %to_uint Output\n"
        "%main = OpFunction %void None %plain\n%top = OpLabel\nOpStore %out %five\nOpReturn\nOpFunctionEnd\n"))));
    tuff_draw_fullscreen(pass);
    assert_int_equal(end_pixel(pass), 5);
}

#define ADDS_FLOATS                                                                                                 \
    SHADER(comp, EXTENSION(EXT_shader_atomic_float) "layout(local_size_x = 64) in;"                                 \
                                                    "layout(binding = 0) buffer Sum { float sum; }; void main() { " \
                                                    "atomicAdd(sum, 1.0); }")

static const uint32_t sixty_four = 0x42800000; /* as a float */

GPU_TEST(a_shader_only_extension_of_the_adapter_is_turned_on) {
    if (!test_driver_is("modern")) {
        skip();
    }
    assert_int_equal(result_of(accepted(STAGES(ADDS_FLOATS))), sixty_four);
}

GPU_TEST(the_same_struct_in_the_users_chain_is_merged) {
    if (!test_driver_is("modern")) {
        skip();
    }
    const VkPhysicalDeviceShaderAtomicFloatFeaturesEXT atomics = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_ATOMIC_FLOAT_FEATURES_EXT,
        .shaderSharedFloat32Atomics = true};
    tuff_device *device = test_create_device(
        &(tuff_device_desc){.device_extensions = (const char *[]){VK_EXT_SHADER_ATOMIC_FLOAT_EXTENSION_NAME},
                            .device_extension_count = 1,
                            .feature_chain = &atomics});
    assert_int_equal(result_on(device, tuff_create_program(device, STAGES(ADDS_FLOATS))), sixty_four);
    tuff_destroy_device(device);
}

GPU_TEST(what_the_device_lacks_is_refused_by_name) {
    expect_refusal(
        STAGES(SHADER(frag, EXTENSION(EXT_fragment_shader_barycentric) "layout(location = 0) out vec3 o;"
                                                                       "void main() { o = gl_BaryCoordEXT; }")),
        TUFF_ERROR_UNSUPPORTED, "a.frag", "FragmentBarycentricKHR", "VK_KHR_fragment_shader_barycentric");
    expect_refusal(STAGES(SHADER(comp, EXTENSION(AMD_gcn_shader) RESULT
                                 "void main() { result = uint(cubeFaceIndexAMD(vec3(result))); }")),
                   TUFF_ERROR_UNSUPPORTED, "SPV_AMD_gcn_shader", "VK_AMD_gcn_shader");
}

GPU_TEST(imported_instructions_need_their_extension_even_if_it_is_not_declared) {
    expect_refusal(
        STAGES(assemble("OpCapability Shader\n%amd = OpExtInstImport \"SPV_AMD_gcn_shader\"\n"
                        "OpMemoryModel Logical GLSL450\nOpEntryPoint GLCompute %main \"main\"\n"
                        "OpExecutionMode %main LocalSize 1 1 1\n%void = OpTypeVoid\n%plain = OpTypeFunction %void\n"
                        "%main = OpFunction %void None %plain\n%top = OpLabel\nOpReturn\nOpFunctionEnd\n")),
        TUFF_ERROR_UNSUPPORTED, "VK_AMD_gcn_shader");
}

GPU_TEST(each_kind_of_memory_has_its_own_feature_for_float_atomics) {
    device_capabilities real = test_device->capabilities;
    for (uint32_t i = 0; i < capability_way_count; i++) {
        const char *feature = capability_ways[i].feature;
        test_device->capabilities.has_way[i] = feature && !strcmp(feature, "shaderSharedFloat32AtomicAdd");
    }
    tuff_program program = tuff_create_program(test_device, STAGES(ADDS_FLOATS));
    test_device->capabilities = real;
    assert_int_equal(program.id, 0);
    expect_error(TUFF_ERROR_UNSUPPORTED, "shaderBufferFloat32AtomicAdd");
}

GPU_TEST(an_extension_that_is_not_only_for_shaders_must_be_asked_for) {
    const tuff_program_desc *desc =
        STAGES(SHADER(vert, "layout(location = 0, xfb_buffer = 0, xfb_offset = 0) out vec4 v;"
                            "void main() { gl_Position = v = vec4(1); }"));
    expect_refusal(desc, TUFF_ERROR_UNSUPPORTED, "TransformFeedback", "`device_extensions` and `feature_chain`");
    if (test_driver_is("swiftshader")) {
        skip();
    }
    const VkPhysicalDeviceTransformFeedbackFeaturesEXT feedback = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TRANSFORM_FEEDBACK_FEATURES_EXT, .transformFeedback = true};
    tuff_device *device = test_create_device(
        &(tuff_device_desc){.device_extensions = (const char *[]){VK_EXT_TRANSFORM_FEEDBACK_EXTENSION_NAME},
                            .device_extension_count = 1,
                            .feature_chain = &feedback});
    assert_int_not_equal(tuff_create_program(device, desc).id, 0);
    tuff_destroy_device(device);
}

GPU_TEST(a_capability_in_no_table_passes_only_beside_the_applications_own_extensions) {
    tuff_error error;
    assert_int_equal(capabilities_require(&(device_capabilities){0}, 70000, &error), TUFF_ERROR_UNSUPPORTED);
    expect_text(error.message, "70000");
    expect_ok(capabilities_require(&(device_capabilities){.has_own_extensions = true}, 70000, &error));
}

GPU_TEST(notes_for_hlsl_tools_need_no_extension) {
    tuff_program program = accepted(STAGES(assemble(
        "OpCapability Shader\nOpExtension \"SPV_GOOGLE_hlsl_functionality1\"\nOpExtension \"SPV_GOOGLE_user_type\"\n"
        "OpMemoryModel Logical GLSL450\nOpEntryPoint GLCompute %main \"main\" %data\n"
        "OpExecutionMode %main LocalSize 1 1 1\nOpDecorateString %data UserTypeGOOGLE \"rwstructuredbuffer\"\n"
        "OpDecorate %data DescriptorSet 0\nOpDecorate %data Binding 0\n"
        "OpDecorate %block Block\nOpMemberDecorate %block 0 Offset 0\n"
        "%void = OpTypeVoid\n%plain = OpTypeFunction %void\n%uint = OpTypeInt 32 0\n%block = OpTypeStruct %uint\n"
        "%nine = OpConstant %uint 9\n%value = OpConstantComposite %block %nine\n"
        "%to_block = OpTypePointer StorageBuffer %block\n%data = OpVariable %to_block StorageBuffer\n"
        "%main = OpFunction %void None %plain\n%top = OpLabel\nOpStore %data %value\nOpReturn\nOpFunctionEnd\n")));
    assert_int_equal(result_of(program), 9);
}

GPU_TEST(a_mesh_shader_that_sets_no_shading_rate_needs_no_extension_for_it) {
    require_features(TUFF_FEATURE_MESH_SHADERS);
    tuff_pass *pass = begin_pixel(accepted(STAGES(
        SHADER(
            mesh,
            EXTENSION(
                EXT_mesh_shader) "layout(triangles, max_vertices = 3, max_primitives = 1) out;"
                                 "void main() { SetMeshOutputsEXT(3, 1); gl_MeshPrimitivesEXT[0].gl_PrimitiveID = 12;"
                                 "    gl_PrimitiveTriangleIndicesEXT[0] = uvec3(0, 1, 2);"
                                 "    for (int i = 0; i < 3; i++) {"
                                 "        gl_MeshVerticesEXT[i].gl_Position = vec4(i % 2 * 4 - 1, i / 2 * 4 - 1, 0, "
                                 "1); } }"),
        SHADER(frag, "layout(location = 0) out uint o; void main() { o = gl_PrimitiveID; }"))));
    tuff_draw_mesh_tasks(pass, 1, 1, 1);
    assert_int_equal(end_pixel(pass), 12);
}
