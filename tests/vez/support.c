#include "suite.h"

#include <stdio.h>

enum {
    MOST_READ = 1024
};

void begin(void) {
    expect_success(vezBeginCommandBuffer(commands, VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT));
}

void submit_and_wait(VkQueue to, VkCommandBuffer recorded) {
    VkFence fence;
    expect_success(
        vezQueueSubmit(to, 1, &(VezSubmitInfo){.commandBufferCount = 1, .pCommandBuffers = &recorded}, &fence));
    expect_success(vezWaitForFences(device, 1, &fence, VK_TRUE, UINT64_MAX));
    vezDestroyFence(device, fence);
}

void run(void) {
    expect_success(vezEndCommandBuffer());
    submit_and_wait(queue, commands);
}

VkCommandBuffer allocate_commands(VkQueue to) {
    VezCommandBuffer made;
    expect_success(vezAllocateCommandBuffers(
        device, &(VezCommandBufferAllocateInfo){.queue = to, .commandBufferCount = 1}, &made));
    return made;
}

int64_t live_objects(void) {
    assert_non_null(test_layer_get());
    return test_layer_get()->counts().live_objects;
}

VkBuffer make_buffer(size_t size, const void *data) {
    const VezBufferCreateInfo info = {.size = size,
                                      .usage = VK_BUFFER_USAGE_STORAGE_BUFFER_BIT |
                                               VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT |
                                               VK_BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT};
    VkBuffer buffer;
    expect_success(vezCreateBuffer(device, VEZ_MEMORY_GPU_ONLY, &info, &buffer));
    expect_success(vezBufferSubData(device, buffer, 0, data ? size : 0, data));
    return buffer;
}

static uint32_t or_else(uint32_t given, uint32_t otherwise) {
    return given ? given : otherwise;
}

VkImage make_image(VezImageCreateInfo info) {
    info.imageType = info.extent.depth > 1 ? VK_IMAGE_TYPE_3D : VK_IMAGE_TYPE_2D;
    info.format = (VkFormat)or_else(info.format, RGBA8);
    info.extent = (VkExtent3D){or_else(info.extent.width, SIDE), or_else(info.extent.height, SIDE),
                               or_else(info.extent.depth, 1)};
    info.mipLevels = or_else(info.mipLevels, 1);
    info.arrayLayers = or_else(info.arrayLayers, 1);
    info.samples = (VkSampleCountFlagBits)or_else(info.samples, 1);
    info.usage = or_else(info.usage, VK_IMAGE_USAGE_SAMPLED_BIT) | VK_IMAGE_USAGE_TRANSFER_SRC_BIT |
                 VK_IMAGE_USAGE_TRANSFER_DST_BIT;
    VkImage image;
    expect_success(vezCreateImage(device, VEZ_MEMORY_GPU_ONLY, &info, &image));
    return image;
}

VkImageView make_view(VkImage image, VkFormat format) {
    const VezImageViewCreateInfo info = {
        .image = image, .viewType = VK_IMAGE_VIEW_TYPE_2D, .format = format, .subresourceRange = FIRST_RANGE};
    VkImageView view;
    expect_success(vezCreateImageView(device, &info, &view));
    return view;
}

VkSampler make_sampler(VkFilter filter) {
    VkSampler sampler;
    expect_success(
        vezCreateSampler(device, &(VezSamplerCreateInfo){.magFilter = filter, .minFilter = filter}, &sampler));
    return sampler;
}

static VkBuffer begin_reading(void) {
    static VkBuffer readback;
    if (!readback) {
        const VezBufferCreateInfo info = {.size = MOST_READ, .usage = VK_BUFFER_USAGE_TRANSFER_DST_BIT};
        expect_success(vezCreateBuffer(device, VEZ_MEMORY_GPU_TO_CPU, &info, &readback));
    }
    begin();
    return readback;
}

static const void *end_reading(VkBuffer readback) {
    static uint32_t words[MOST_READ / 4];
    void *mapped;
    run();
    expect_success(vezMapBuffer(device, readback, 0, VK_WHOLE_SIZE, &mapped));
    memcpy(words, mapped, sizeof words);
    vezUnmapBuffer(device, readback);
    return words;
}

const void *read_buffer(VkBuffer buffer, size_t size) {
    VkBuffer readback = begin_reading();
    vezCmdCopyBuffer(buffer, readback, 1, &(VezBufferCopy){.size = size});
    return end_reading(readback);
}

const void *read_image(VkImage image, VezImageSubresourceLayers part, VkExtent3D extent) {
    VkBuffer readback = begin_reading();
    vezCmdCopyImageToBuffer(image, readback, 1, &(VezBufferImageCopy){.imageSubresource = part, .imageExtent = extent});
    return end_reading(readback);
}

VkShaderModule make_shader(VkShaderStageFlagBits stage, const char *glsl) {
    char text[4096];
    snprintf(text, sizeof text, "#version 450\n%s", glsl);
    const VezShaderModuleCreateInfo info = {
        .stage = stage, .codeSize = strlen(text), .pGLSLSource = text, .pEntryPoint = "main"};
    VkShaderModule shader = VK_NULL_HANDLE;
    if (vezCreateShaderModule(device, &info, &shader) != VK_SUCCESS) {
        uint32_t size;
        vezGetShaderModuleInfoLog(shader, &size, text);
        fail_msg("%.*s", (int)size, text);
    }
    return shader;
}

VezPipeline make_compute(const char *glsl) {
    const VezPipelineShaderStageCreateInfo stage = {.module = make_shader(VK_SHADER_STAGE_COMPUTE_BIT, glsl)};
    VezPipeline pipeline;
    expect_success(vezCreateComputePipeline(device, &(VezComputePipelineCreateInfo){.pStage = &stage}, &pipeline));
    vezDestroyShaderModule(device, stage.module);
    return pipeline;
}

VezPipeline make_graphics(const char *vertex, const char *fragment) {
    const VezPipelineShaderStageCreateInfo stages[] = {
        {.module = make_shader(VK_SHADER_STAGE_VERTEX_BIT, vertex), .pEntryPoint = "main"},
        {.module = fragment ? make_shader(VK_SHADER_STAGE_FRAGMENT_BIT, fragment) : VK_NULL_HANDLE}};
    VezPipeline pipeline;
    expect_success(vezCreateGraphicsPipeline(
        device, &(VezGraphicsPipelineCreateInfo){.stageCount = fragment ? 2 : 1, .pStages = stages}, &pipeline));
    vezDestroyShaderModule(device, stages[0].module);
    vezDestroyShaderModule(device, stages[1].module);
    return pipeline;
}

/* A bit of the index for each of red, green and blue. */
static const char letters[] = ".RGYBMCW";

VkClearColorValue color_of(char letter) {
    ptrdiff_t bits = strchr(letters, letter) - letters;
    return (VkClearColorValue){{(float)(bits & 1), (float)(bits >> 1 & 1), (float)(bits >> 2 & 1), 1}};
}

uint32_t texel_of(char letter) {
    const float *color = color_of(letter).float32;
    return 0xFF000000 | (color[0] > 0 ? 0xFF : 0) | (color[1] > 0 ? 0xFF00 : 0) | (color[2] > 0 ? 0xFF0000 : 0);
}

VkImage make_picture(const char *rows) {
    uint32_t texels[SIDE * SIDE];
    for (int i = 0; i < SIDE * SIDE; i++) {
        texels[i] = texel_of(rows[i + i / SIDE]);
    }
    VkImage image = make_image((VezImageCreateInfo){0});
    expect_success(vezImageSubData(
        device, image, &(VezImageSubDataInfo){.imageSubresource = FIRST_LAYER, .imageExtent = WHOLE_PICTURE}, texels));
    return image;
}

static char letter_of(uint32_t texel) {
    for (const char *letter = letters; *letter; letter++) {
        if ((texel | 0xFF000000) == texel_of(*letter)) {
            return *letter;
        }
    }
    return (texel & 0xFFFFFF) == 127 || (texel & 0xFFFFFF) == 128 ? 'r' : '?';
}

const char *letters_of(const void *texels, size_t count) {
    static char text[MOST_READ];
    char *next = text;
    for (size_t i = 0; i < count; i++) {
        if (i && i % SIDE == 0) {
            *next++ = ' ';
        }
        *next++ = letter_of(((const uint32_t *)texels)[i]);
    }
    *next = '\0';
    return text;
}

VkFormat depth_stencil_format(void) {
    return tuff_get_depth_format(tuff_get_vez_device(device), true);
}

VezFramebuffer make_framebuffer(const VkImageView *views, uint32_t count) {
    const VezFramebufferCreateInfo info = {
        .attachmentCount = count, .pAttachments = views, .width = SIDE, .height = SIDE, .layers = 1};
    VezFramebuffer framebuffer;
    expect_success(vezCreateFramebuffer(device, &info, &framebuffer));
    return framebuffer;
}

target make_target(VkSampleCountFlagBits samples) {
    target made = {
        .color = make_image((VezImageCreateInfo){.samples = samples, .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT}),
        .depth = make_image((VezImageCreateInfo){.format = depth_stencil_format(),
                                                 .samples = samples,
                                                 .usage = VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT})};
    made.framebuffer = make_framebuffer(
        (VkImageView[]){make_view(made.color, RGBA8), make_view(made.depth, depth_stencil_format())}, 2);
    return made;
}

void begin_rendering(const target *to) {
    const VezAttachmentReference clears[] = {
        {.loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR},
        {.loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR, .clearValue.depthStencil.depth = 1}};
    vezCmdBeginRenderPass(
        &(VezRenderPassBeginInfo){.framebuffer = to->framebuffer, .attachmentCount = 2, .pAttachments = clears});
}

const target *begin_drawing(void) {
    static target shared;
    if (!shared.framebuffer) {
        shared = make_target(VK_SAMPLE_COUNT_1_BIT);
    }
    VezPipeline pipeline = box_pipeline();
    begin();
    begin_rendering(&shared);
    vezCmdBindPipeline(pipeline);
    return &shared;
}

void end_drawing(void) {
    vezCmdEndRenderPass();
    run();
}

const char box_vertex_shader[] =
    "layout(push_constant) uniform Box { vec4 place, color; float depth; };\n"
    "layout(location = 0) flat out vec4 tint;\n"
    "const vec2 corners[] = {{0, 0}, {1, 0}, {0, 1}, {1, 0}, {1, 1}, {0, 1}};\n"
    "void main() {\n"
    "    gl_Position = vec4((place.xy + corners[gl_VertexIndex] * place.zw) / 2 - 1, depth, 1);\n"
    "    tint = color;\n"
    "}";

VezPipeline box_pipeline(void) {
    static VezPipeline pipeline;
    if (!pipeline) {
        pipeline = make_graphics(box_vertex_shader, "layout(location = 0) flat in vec4 tint;\n"
                                                    "layout(location = 0) out vec4 color;\n"
                                                    "void main() { color = tint; }");
    }
    return pipeline;
}

void push_box(float x, float y, float width, float height, float depth, char color) {
    vezCmdPushConstants(0, 16, (float[]){x, y, width, height});
    vezCmdPushConstants(16, 16, color_of(color).float32);
    vezCmdPushConstants(32, 4, &depth);
}

void draw_box(float x, float y, float width, float height, float depth, char color) {
    push_box(x, y, width, height, depth, color);
    vezCmdDraw(6, 1, 0, 0);
}
