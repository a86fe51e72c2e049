/* One render pass of many draws, by Tuff and by hand. */
#include "native.h"
#include "scene.h"

typedef struct tuff_drawer {
    const scene *scene;
    tuff_graph *graph, *recording;
    tuff_image target;
    bool by_name;
} tuff_drawer;

static void record_pass(const tuff_drawer *drawer, tuff_graph *graph) {
    tuff_pass *pass = tuff_begin_render_pass(
        graph, &(tuff_render_pass_desc){.name = "draws", .color = {{drawer->target, .clear = true}}});
    if (drawer->by_name) {
        scene_draw_by_name(drawer->scene, pass);
    } else {
        scene_draw(drawer->scene, pass, 0, drawer->scene->draw_count);
    }
    tuff_end_pass(pass);
}

static void draw_with_tuff(void *state) {
    const tuff_drawer *drawer = state;
    if (drawer->recording) {
        tuff_replay(drawer->graph, drawer->recording);
    } else {
        record_pass(drawer, drawer->graph);
    }
    require(tuff_run(drawer->graph) == TUFF_OK, "a frame failed");
}

static void check_tuff(void *state) {
    scene_check(((tuff_drawer *)state)->scene, ((tuff_drawer *)state)->target);
}

typedef struct native_drawer {
    native native;
    const scene *scene;
    tuff_image target;
    tuff_native_image image;
    VkBuffer uniforms;
    VkPipeline pipelines[PROGRAMS];
    VkDescriptorImageInfo *textures;
    VkDescriptorSet *sets;
} native_drawer;

static const VkDescriptorType binding_types[2] = {VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER,
                                                  VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER};

static VkPipeline make_pipeline(const native *native, uint32_t index) {
    tuff_program_desc desc = scene_program(index);
    VkPipelineShaderStageCreateInfo stages[2] = {native_shader(native, &desc)};
    desc.shaders[0] = desc.shaders[1];
    stages[1] = native_shader(native, &desc);
    VkGraphicsPipelineCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
        .pNext = &(VkPipelineRenderingCreateInfo){.sType = VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO,
                                                  .colorAttachmentCount = 1,
                                                  .pColorAttachmentFormats = &(VkFormat){VK_FORMAT_R8G8B8A8_UNORM}},
        .stageCount = 2,
        .pStages = stages,
        .pVertexInputState =
            &(VkPipelineVertexInputStateCreateInfo){.sType = VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO},
        .pInputAssemblyState =
            &(VkPipelineInputAssemblyStateCreateInfo){.sType =
                                                          VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
                                                      .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST},
        .pViewportState =
            &(VkPipelineViewportStateCreateInfo){
                .sType = VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO,
                .viewportCount = 1,
                .pViewports = &(VkViewport){.width = TARGET_SIDE, .height = TARGET_SIDE, .maxDepth = 1},
                .scissorCount = 1,
                .pScissors = &(VkRect2D){.extent = {TARGET_SIDE, TARGET_SIDE}}},
        .pRasterizationState =
            &(VkPipelineRasterizationStateCreateInfo){
                .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO, .lineWidth = 1},
        .pMultisampleState =
            &(VkPipelineMultisampleStateCreateInfo){.sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
                                                    .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT},
        .pColorBlendState =
            &(VkPipelineColorBlendStateCreateInfo){.sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
                                                   .attachmentCount = 1,
                                                   .pAttachments =
                                                       &(VkPipelineColorBlendAttachmentState){.colorWriteMask = 0xF}},
        .layout = native->layout,
    };
    VkPipeline pipeline;
    VK(vkCreateGraphicsPipelines(native->device, VK_NULL_HANDLE, 1, &info, NULL, &pipeline));
    vkDestroyShaderModule(native->device, stages[0].module, NULL);
    vkDestroyShaderModule(native->device, stages[1].module, NULL);
    return pipeline;
}

static void open_native(native_drawer *drawer, const scene *scene, bool push) {
    tuff_device *device = scene->device;
    *drawer = (native_drawer){.scene = scene,
                              .target = scene_make_target(scene),
                              .uniforms = tuff_get_native_buffer(device, scene->uniforms).buffer,
                              .textures = calloc(scene->texture_count, sizeof *drawer->textures),
                              .sets = (VkDescriptorSet *)calloc(scene->texture_count, sizeof(VkDescriptorSet))};
    require(drawer->textures && drawer->sets, "out of memory");
    drawer->image = tuff_get_native_image(device, drawer->target);
    native_open(&drawer->native, device, push, binding_types, VK_SHADER_STAGE_FRAGMENT_BIT, 4 * sizeof(float),
                scene->texture_count);
    for (uint32_t i = 0; i < PROGRAMS; i++) {
        drawer->pipelines[i] = make_pipeline(&drawer->native, i);
    }
    VkWriteDescriptorSet writes[2];
    native_prepare_writes(&drawer->native, binding_types, writes);
    writes[0].pBufferInfo = &(VkDescriptorBufferInfo){.buffer = drawer->uniforms, .range = UNIFORM_RANGE};
    // Tuff draws first, and so leaves each texture ready for sampling.
    for (uint32_t i = 0; i < scene->texture_count; i++) {
        drawer->textures[i] =
            (VkDescriptorImageInfo){.sampler = tuff_get_native_sampler(device, scene->sampler),
                                    .imageView = tuff_get_native_image(device, scene->textures[i]).view,
                                    .imageLayout = VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL};
        writes[1].pImageInfo = &drawer->textures[i];
        drawer->sets[i] = push ? VK_NULL_HANDLE : native_make_set(&drawer->native, writes);
    }
}

static void close_native(native_drawer *drawer) {
    for (uint32_t i = 0; i < PROGRAMS; i++) {
        vkDestroyPipeline(drawer->native.device, drawer->pipelines[i], NULL);
    }
    native_close(&drawer->native);
    tuff_destroy_image(drawer->scene->device, drawer->target);
    free(drawer->textures);
    free((void *)drawer->sets);
}

static void begin_rendering(const native_drawer *drawer, VkCommandBuffer commands) {
    VkImageMemoryBarrier2 barrier = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER_2,
        .srcStageMask = VK_PIPELINE_STAGE_2_COLOR_ATTACHMENT_OUTPUT_BIT | VK_PIPELINE_STAGE_2_COPY_BIT,
        .srcAccessMask = VK_ACCESS_2_COLOR_ATTACHMENT_WRITE_BIT | VK_ACCESS_2_TRANSFER_WRITE_BIT,
        .dstStageMask = VK_PIPELINE_STAGE_2_COLOR_ATTACHMENT_OUTPUT_BIT,
        .dstAccessMask = VK_ACCESS_2_COLOR_ATTACHMENT_WRITE_BIT,
        .newLayout = VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL,
        .image = drawer->image.image,
        .subresourceRange = drawer->image.range,
    };
    vkCmdPipelineBarrier2(commands, &(VkDependencyInfo){.sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO,
                                                        .imageMemoryBarrierCount = 1,
                                                        .pImageMemoryBarriers = &barrier});
    VkRenderingAttachmentInfo color = {.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                       .imageView = drawer->image.view,
                                       .imageLayout = VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL,
                                       .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                       .storeOp = VK_ATTACHMENT_STORE_OP_STORE};
    vkCmdBeginRendering(commands, &(VkRenderingInfo){.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                                                     .renderArea = {.extent = {TARGET_SIDE, TARGET_SIDE}},
                                                     .layerCount = 1,
                                                     .colorAttachmentCount = 1,
                                                     .pColorAttachments = &color});
}

static void draw_by_hand(void *state) {
    native_drawer *drawer = state;
    const native *vk = &drawer->native;
    VkCommandBuffer commands = native_begin(&drawer->native);
    VkDescriptorBufferInfo range = {.buffer = drawer->uniforms, .range = UNIFORM_RANGE};
    VkWriteDescriptorSet writes[2];
    native_prepare_writes(vk, binding_types, writes);
    writes[0].pBufferInfo = &range;
    begin_rendering(drawer, commands);
    for (uint32_t i = 0, texture = 0; i < drawer->scene->draw_count;
         i++, texture = texture + 1 < drawer->scene->texture_count ? texture + 1 : 0) {
        if (i % DRAWS_A_PROGRAM == 0) {
            vk->CmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS,
                                drawer->pipelines[i / DRAWS_A_PROGRAM % PROGRAMS]);
        }
        float place[4];
        scene_place(i, place);
        vk->CmdPushConstants(commands, vk->layout, VK_SHADER_STAGE_VERTEX_BIT, 0, sizeof place, place);
        uint32_t offset = i * UNIFORM_RANGE;
        if (vk->push) {
            range.offset = offset;
            writes[1].pImageInfo = &drawer->textures[texture];
            vk->CmdPushDescriptorSetKHR(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, vk->layout, 0, 2, writes);
        } else {
            vk->CmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, vk->layout, 0, 1,
                                      &drawer->sets[texture], 1, &offset);
        }
        vk->CmdDraw(commands, 3, 1, 0, 0);
    }
    vkCmdEndRendering(commands);
    native_submit(&drawer->native);
}

static void check_native(void *state) {
    const native_drawer *drawer = state;
    tuff_reimport(drawer->scene->device, drawer->target.value, &(tuff_import_desc){.access = TUFF_ACCESS_COLOR_WRITE});
    scene_check(drawer->scene, drawer->target);
}

static void run(bench *bench, uint32_t n, uint32_t texture_count, bool by_name, bool replayed, figures *figures) {
    scene scene;
    scene_open(&scene, bench->device, n, texture_count);
    tuff_drawer tuff = {.scene = &scene,
                        .graph = tuff_create_graph(bench->device, NULL),
                        .target = scene_make_target(&scene),
                        .by_name = by_name};
    if (replayed) {
        tuff.recording = tuff_create_recording(bench->device, "draws");
        record_pass(&tuff, tuff.recording);
    }
    native_drawer natives[2];
    contender contenders[3] = {{draw_with_tuff, check_tuff, &tuff}};
    uint32_t baselines = native_count(bench);
    for (uint32_t i = 0; i < baselines; i++) {
        open_native(&natives[i], &scene, i == 1);
        contenders[1 + i] = (contender){draw_by_hand, check_native, &natives[i]};
    }
    measure(bench, contenders, 1 + baselines, false);
    summarize(contenders, 1 + baselines, tuff.graph, n, figures);
    for (uint32_t i = 0; i < baselines; i++) {
        close_native(&natives[i]);
    }
    tuff_destroy_graph(tuff.recording);
    tuff_destroy_graph(tuff.graph);
    tuff_destroy_image(bench->device, tuff.target);
    scene_close(&scene);
}

void run_draws(bench *bench, uint32_t n, figures *figures) {
    run(bench, n, n < USUAL_TEXTURES ? n : USUAL_TEXTURES, false, false, figures);
}

void run_names(bench *bench, uint32_t n, figures *figures) {
    run(bench, n, n < USUAL_TEXTURES ? n : USUAL_TEXTURES, true, false, figures);
}

void run_textures(bench *bench, uint32_t n, figures *figures) {
    run(bench, n, n, false, false, figures);
}

void run_replay(bench *bench, uint32_t n, figures *figures) {
    run(bench, n, n < USUAL_TEXTURES ? n : USUAL_TEXTURES, false, true, figures);
}
