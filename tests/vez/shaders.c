/* Shader modules, pipelines and reflection. */
#include "suite.h"

VEZ_TEST(bad_glsl_gives_a_module_with_only_a_log) {
    const VezShaderModuleCreateInfo info = {.stage = VK_SHADER_STAGE_COMPUTE_BIT,
                                            .pGLSLSource = "#version 450\nvoid main() { undeclared = 1; }",
                                            .pEntryPoint = "main"};
    VezPipelineShaderStageCreateInfo stage = {0};
    assert_int_equal(vezCreateShaderModule(device, &info, &stage.module), VK_ERROR_INITIALIZATION_FAILED);
    char log[TUFF_MAX_MESSAGE] = {0};
    uint32_t size = 0;
    vezGetShaderModuleInfoLog(stage.module, &size, NULL);
    vezGetShaderModuleInfoLog(stage.module, &(uint32_t){0}, log);
    assert_int_equal(strlen(log), size);
    expect_text(log, ":2:", "undeclared");
    assert_int_equal(vezGetShaderModuleBinary(stage.module, &size, NULL), VK_INCOMPLETE);
    assert_int_equal(
        vezCreateComputePipeline(device, &(VezComputePipelineCreateInfo){.pStage = &stage}, &(VezPipeline){0}),
        VK_ERROR_INITIALIZATION_FAILED);
    expect_mistake(TUFF_ERROR_SHADER, "info log");
    vezDestroyShaderModule(device, stage.module);
}

VEZ_TEST(bad_spirv_is_refused_before_the_driver_sees_it) {
    const uint32_t cut_short[] = {0x07230203, 0x10000, 0, 9, 0, 9 << 16 | 15, 5};
    VkShaderModule shader;
    const VezShaderModuleCreateInfo info = {
        .stage = VK_SHADER_STAGE_COMPUTE_BIT, .codeSize = sizeof cut_short, .pCode = cut_short};
    assert_int_equal(vezCreateShaderModule(device, &info, &shader), VK_ERROR_INITIALIZATION_FAILED);
    uint32_t size = 0;
    vezGetShaderModuleInfoLog(shader, &size, NULL);
    assert_true(size > 0);
}

static void rename_entry_point(uint32_t *code, size_t words, const char name[4]) {
    uint32_t *at = code + 5;
    while (at < code + words && (*at & 0xFFFF) != 15) {
        at += *at >> 16;
    }
    memcpy(at + 3, name, 4);
}

VEZ_TEST(the_binary_of_a_module_makes_another_with_its_own_entry_point_and_constants) {
    VkShaderModule glsl = make_shader(VK_SHADER_STAGE_COMPUTE_BIT, "layout(constant_id = 3) const uint answer = 1;\n"
                                                                   "layout(binding = 0) buffer Out { uint word; };\n"
                                                                   "void main() { word = answer; }");
    uint32_t code[1024], size = 0;
    expect_success(vezGetShaderModuleBinary(glsl, &size, NULL));
    assert_in_range(size, 20, sizeof code);
    expect_success(vezGetShaderModuleBinary(glsl, &size, code));
    rename_entry_point(code, size / 4, "work");

    const VkSpecializationInfo constants = {.mapEntryCount = 1,
                                            .pMapEntries = &(VkSpecializationMapEntry){.constantID = 3, .size = 4},
                                            .dataSize = 4,
                                            .pData = &(uint32_t){42}};
    VezPipelineShaderStageCreateInfo stage = {.pEntryPoint = "main", .pSpecializationInfo = &constants};
    const VezComputePipelineCreateInfo info = {.pStage = &stage};
    VezPipeline pipeline;
    expect_success(vezCreateShaderModule(
        device, &(VezShaderModuleCreateInfo){.stage = VK_SHADER_STAGE_COMPUTE_BIT, .codeSize = size, .pCode = code},
        &stage.module));
    assert_true(vezCreateComputePipeline(device, &info, &pipeline) < VK_SUCCESS);
    assert_true(vezCreateGraphicsPipeline(device, &(VezGraphicsPipelineCreateInfo){.stageCount = 1, .pStages = &stage},
                                          &pipeline) < VK_SUCCESS);
    stage.pEntryPoint = NULL;
    expect_success(vezCreateComputePipeline(device, &info, &pipeline));

    VkBuffer out = buffer_of(0);
    begin();
    vezCmdBindPipeline(pipeline);
    vezCmdBindBuffer(out, 0, VK_WHOLE_SIZE, 0, 0, 0);
    vezCmdDispatch(1, 1, 1);
    run();
    expect_buffer(out, 42);
    assert_true(tuff_get_vez_program(device, pipeline).id);
    vezDestroyPipeline(device, pipeline);
    assert_int_equal(vezEnumeratePipelineResources(pipeline, &size, NULL), VK_INCOMPLETE);
}

static VezPipeline reflected_pipeline(void) {
    static VezPipeline pipeline;
#define SCENE                                      \
    "struct Light { vec3 color; float reach; };\n" \
    "layout(set = 1, binding = 2) uniform Scene { mat4x3 view; Light lights[3]; ivec2 size; } scene;\n"
    if (!pipeline) {
        pipeline = make_graphics(SCENE "layout(location = 3) in vec3 position;\n"
                                       "layout(push_constant) uniform Push { layout(offset = 16) uint index; } push;\n"
                                       "void main() { gl_Position = vec4(position * scene.size.x, push.index); }",
                                 SCENE "layout(constant_id = 0) const float gain = 1;\n"
                                       "layout(binding = 0) uniform sampler2D maps[4];\n"
                                       "layout(binding = 1) readonly buffer Table { float values[]; };\n"
                                       "layout(binding = 2, rgba8) writeonly uniform image2D written;\n"
                                       "layout(binding = 3, input_attachment_index = 2) uniform subpassInput earlier;\n"
                                       "layout(location = 1) out vec4 color;\n"
                                       "void main() { color = vec4(scene.size.y * gain); }");
    }
    return pipeline;
}

static VezPipelineResource find(const char *name, VezPipelineResourceType type) {
    VezPipelineResource resource;
    expect_success(vezGetPipelineResource(reflected_pipeline(), name, &resource));
    assert_int_equal(resource.resourceType, type);
    return resource;
}

VEZ_TEST(reflection_describes_each_resource) {
    VezPipelineResource all[16];
    uint32_t count = 0;
    expect_success(vezEnumeratePipelineResources(reflected_pipeline(), &count, NULL));
    assert_int_equal(count, 8);
    assert_int_equal(vezEnumeratePipelineResources(reflected_pipeline(), &(uint32_t){7}, all), VK_INCOMPLETE);
    expect_success(vezEnumeratePipelineResources(reflected_pipeline(), &count, all));
    for (uint32_t i = 0; i < count; i++) {
        assert_ptr_equal(find(all[i].name, all[i].resourceType).pMembers, all[i].pMembers);
    }

    VezPipelineResource position = find("position", VEZ_PIPELINE_RESOURCE_TYPE_INPUT);
    assert_true(position.location == 3 && position.vecSize == 3 && position.baseType == VEZ_BASE_TYPE_FLOAT);
    assert_int_equal(position.stages, VK_SHADER_STAGE_VERTEX_BIT);
    assert_int_equal(find("color", VEZ_PIPELINE_RESOURCE_TYPE_OUTPUT).location, 1);
    assert_int_equal(find("maps", VEZ_PIPELINE_RESOURCE_TYPE_COMBINED_IMAGE_SAMPLER).arraySize, 4);
    assert_int_equal(find("Table", VEZ_PIPELINE_RESOURCE_TYPE_STORAGE_BUFFER).access, VK_ACCESS_SHADER_READ_BIT);
    assert_int_equal(find("Table", VEZ_PIPELINE_RESOURCE_TYPE_STORAGE_BUFFER).pMembers->arraySize, 0);
    assert_int_equal(find("written", VEZ_PIPELINE_RESOURCE_TYPE_STORAGE_IMAGE).access, VK_ACCESS_SHADER_WRITE_BIT);
    assert_int_equal(find("earlier", VEZ_PIPELINE_RESOURCE_TYPE_INPUT_ATTACHMENT).inputAttachmentIndex, 2);
    VezPipelineResource push = find("push", VEZ_PIPELINE_RESOURCE_TYPE_PUSH_CONSTANT_BUFFER);
    assert_true(push.offset == 16 && push.size == 20 && push.pMembers->baseType == VEZ_BASE_TYPE_UINT);
    assert_int_equal(vezGetPipelineResource(reflected_pipeline(), "gain", all), VK_INCOMPLETE);
    assert_int_equal(vezGetPipelineResource(reflected_pipeline(), "absent", all), VK_INCOMPLETE);
}

static void expect_member(const VezMemberInfo *member, const char *name, VezBaseType type, const uint32_t numbers[5]) {
    assert_non_null(member);
    assert_string_equal(member->name, name);
    assert_int_equal(member->baseType, type);
    assert_memory_equal(
        ((uint32_t[]){member->offset, member->size, member->vecSize, member->columns, member->arraySize}), numbers, 20);
}

VEZ_TEST(reflection_gives_a_block_its_tree_of_members) {
    VezPipelineResource scene = find("Scene", VEZ_PIPELINE_RESOURCE_TYPE_UNIFORM_BUFFER);
    assert_string_equal(find("scene", VEZ_PIPELINE_RESOURCE_TYPE_UNIFORM_BUFFER).name, "Scene");
    assert_int_equal(scene.stages, VK_SHADER_STAGE_VERTEX_BIT | VK_SHADER_STAGE_FRAGMENT_BIT);
    assert_true(scene.set == 1 && scene.binding == 2 && scene.size == 120 &&
                scene.access == VK_ACCESS_UNIFORM_READ_BIT);
    expect_member(scene.pMembers, "view", VEZ_BASE_TYPE_FLOAT, (uint32_t[]){0, 64, 3, 4, 1});
    const VezMemberInfo *lights = scene.pMembers->pNext;
    expect_member(lights, "lights", VEZ_BASE_TYPE_STRUCT, (uint32_t[]){64, 48, 1, 1, 3});
    expect_member(lights->pMembers, "color", VEZ_BASE_TYPE_FLOAT, (uint32_t[]){0, 12, 3, 1, 1});
    expect_member(lights->pMembers->pNext, "reach", VEZ_BASE_TYPE_FLOAT, (uint32_t[]){12, 4, 1, 1, 1});
    expect_member(lights->pNext, "size", VEZ_BASE_TYPE_INT, (uint32_t[]){112, 8, 2, 1, 1});
    assert_true(!lights->pNext->pNext && !lights->pNext->pMembers && !lights->pMembers->pNext->pNext);
}
