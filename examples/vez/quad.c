#include "quad.h"

#include <string.h>

static const char vertex_shader[] =
    "#version 450\n"
    "layout(push_constant) uniform Turn { float aspect, angle; };\n"
    "layout(location = 0) in vec2 position;\n"
    "layout(location = 1) in vec2 corner;\n"
    "layout(location = 0) out vec2 uv;\n"
    "void main() {\n"
    "    vec2 turned = mat2(cos(angle), sin(angle), -sin(angle), cos(angle)) * position;\n"
    "    gl_Position = vec4(turned.x / aspect, turned.y, 0, 1);\n"
    "    uv = corner;\n"
    "}\n";

static const char fragment_shader[] = "#version 450\n"
                                      "layout(binding = 0) uniform sampler2D pattern;\n"
                                      "layout(location = 0) in vec2 uv;\n"
                                      "layout(location = 0) out vec4 color;\n"
                                      "void main() { color = texture(pattern, uv); }\n";

static VezPipelineShaderStageCreateInfo compile(VkDevice device, VkShaderStageFlagBits stage, const char *glsl) {
    const VezShaderModuleCreateInfo info = {
        .stage = stage, .codeSize = strlen(glsl), .pGLSLSource = glsl, .pEntryPoint = "main"};
    VezPipelineShaderStageCreateInfo compiled = {0};
    CHECK(vezCreateShaderModule(device, &info, &compiled.module));
    return compiled;
}

static VkBuffer upload(VkDevice device, VkBufferUsageFlags usage, const void *data, size_t size) {
    const VezBufferCreateInfo info = {.size = size, .usage = usage | VK_BUFFER_USAGE_TRANSFER_DST_BIT};
    VkBuffer buffer;
    CHECK(vezCreateBuffer(device, VEZ_MEMORY_GPU_ONLY, &info, &buffer));
    CHECK(vezBufferSubData(device, buffer, 0, size, data));
    return buffer;
}

VkImage create_image(VkDevice device, uint32_t width, uint32_t height, VkImageUsageFlags usage, VkImageView *view) {
    const VezImageCreateInfo info = {.imageType = VK_IMAGE_TYPE_2D,
                                     .format = VK_FORMAT_R8G8B8A8_UNORM,
                                     .extent = {.width = width, .height = height, .depth = 1},
                                     .mipLevels = 1,
                                     .arrayLayers = 1,
                                     .samples = VK_SAMPLE_COUNT_1_BIT,
                                     .usage = usage};
    VezImageViewCreateInfo whole = {.viewType = VK_IMAGE_VIEW_TYPE_2D,
                                    .format = info.format,
                                    .subresourceRange = {.levelCount = 1, .layerCount = 1}};
    CHECK(vezCreateImage(device, VEZ_MEMORY_GPU_ONLY, &info, &whole.image));
    CHECK(vezCreateImageView(device, &whole, view));
    return whole.image;
}

static VkImageView create_chequerboard(VkDevice device) {
    enum {
        SQUARES = 4
    };
    static const uint8_t colors[2][4] = {{255, 128, 0, 255}, {255, 255, 255, 255}};
    uint8_t texels[SQUARES * SQUARES][4];
    for (int i = 0; i < SQUARES * SQUARES; i++) {
        memcpy(texels[i], colors[(i + i / SQUARES) % 2], sizeof texels[i]);
    }
    VkImageView view;
    VkImage image =
        create_image(device, SQUARES, SQUARES, VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT, &view);
    const VezImageSubDataInfo all = {.imageSubresource.layerCount = 1,
                                     .imageExtent = {.width = SQUARES, .height = SQUARES, .depth = 1}};
    CHECK(vezImageSubData(device, image, &all, texels));
    return view;
}

quad create_quad(VkDevice device) {
    static const float vertices[4][4] = {
        {-0.5f, -0.5f, 0, 0}, {0.5f, -0.5f, 1, 0}, {0.5f, 0.5f, 1, 1}, {-0.5f, 0.5f, 0, 1}};
    static const uint16_t indices[] = {0, 1, 2, 0, 2, 3};
    quad scene = {.vertices = upload(device, VK_BUFFER_USAGE_VERTEX_BUFFER_BIT, vertices, sizeof vertices),
                  .indices = upload(device, VK_BUFFER_USAGE_INDEX_BUFFER_BIT, indices, sizeof indices),
                  .texture = create_chequerboard(device)};
    const VezSamplerCreateInfo clamped = {.addressModeU = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                                          .addressModeV = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE};
    CHECK(vezCreateSampler(device, &clamped, &scene.sampler));
    const VezPipelineShaderStageCreateInfo stages[] = {compile(device, VK_SHADER_STAGE_VERTEX_BIT, vertex_shader),
                                                       compile(device, VK_SHADER_STAGE_FRAGMENT_BIT, fragment_shader)};
    CHECK(vezCreateGraphicsPipeline(device, &(VezGraphicsPipelineCreateInfo){.stageCount = 2, .pStages = stages},
                                    &scene.pipeline));
    return scene;
}

void draw_quad(const quad *scene, VezFramebuffer framebuffer, float aspect, float angle) {
    const VezAttachmentInfo clear = {.loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR, .clearValue.color = {{0, 0.2f, 0.4f, 1}}};
    const float turn[] = {aspect, angle};
    vezCmdBeginRenderPass(
        &(VezRenderPassBeginInfo){.framebuffer = framebuffer, .attachmentCount = 1, .pAttachments = &clear});
    vezCmdBindPipeline(scene->pipeline);
    vezCmdBindImageView(scene->texture, scene->sampler, 0, 0, 0);
    vezCmdPushConstants(0, sizeof turn, turn);
    vezCmdBindVertexBuffers(0, 1, &scene->vertices, &(VkDeviceSize){0});
    vezCmdBindIndexBuffer(scene->indices, 0, VK_INDEX_TYPE_UINT16);
    vezCmdDrawIndexed(6, 1, 0, 0, 0);
    vezCmdEndRenderPass();
}
