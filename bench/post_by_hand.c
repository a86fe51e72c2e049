/* The baseline of `post`: a baked pipeline, three targets that take turns, sets that are built once, and one barrier
 * call a pass. */
#include "native.h"
#include "post.h"

/* The images by index: the two sources, those that take turns, and the result. */
enum {
    FIRST_TURN = 2,
    TURNS = 3,
    RESULT = FIRST_TURN + TURNS
};

static const char vertex_source[] = "#version 450\n"
                                    "layout(location = 0) out vec2 uv;\n"
                                    "void main() {\n"
                                    "    uv = 2.0 * vec2(gl_VertexIndex == 1, gl_VertexIndex == 2);\n"
                                    "    gl_Position = vec4(2.0 * uv - 1.0, 0.0, 1.0);\n"
                                    "}\n";

typedef struct native_post {
    native native;
    post post;
    VkPipelineLayout layout;
    VkPipeline pipeline;
    tuff_image turns[TURNS];
    native_image images[RESULT + 1];
    VkDescriptorSet sets[RESULT][RESULT]; /* by the newer and the older image */
} native_post;

static void post_frame(void *state) {
    native_post *self = state;
    const native *vk = &self->native;
    const post *post = &self->post;
    post_begin_frame(&self->post);
    VkCommandBuffer commands = native_begin(&self->native);
    vk->CmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, self->pipeline);
    VkRenderingAttachmentInfo color = {.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                       .imageLayout = VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL,
                                       .loadOp = VK_ATTACHMENT_LOAD_OP_DONT_CARE,
                                       .storeOp = VK_ATTACHMENT_STORE_OP_STORE};
    uint32_t older = 0, newer = 1, drawn = 0;
    for (uint32_t i = 0; i < post->pass_count; i++) {
        if (post->left_out[i]) {
            older = newer;
            continue;
        }
        bool last = i + 1 == post->pass_count;
        uint32_t made = last ? RESULT : FIRST_TURN + drawn % TURNS;
        VkImageMemoryBarrier2 barriers[2] = {
            native_barrier(&self->images[made], last ? NATIVE_DRAWN_OR_COPIED : NATIVE_SAMPLED, NATIVE_DRAWN),
            native_barrier(&self->images[newer], NATIVE_DRAWN, NATIVE_SAMPLED)};
        color.imageView = self->images[made].view;
        native_begin_rendering(vk, commands, barriers, drawn ? 2 : 1, POST_SIDE, &color, NULL);
        uint32_t constants[4];
        post_constants(post, i, constants);
        vk->CmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, self->layout, 0, 1,
                                  &self->sets[newer][older], 0, NULL);
        vk->CmdPushConstants(commands, self->layout, VK_SHADER_STAGE_FRAGMENT_BIT, 0, sizeof constants, constants);
        vk->CmdDraw(commands, 3, 1, 0, 0);
        vk->CmdEndRendering(commands);
        older = newer;
        newer = made;
        drawn++;
    }
    native_submit(&self->native);
}

static void check_post(void *state) {
    const post *post = &((native_post *)state)->post;
    tuff_reimport(post->device, post->target.value, &(tuff_import_desc){.access = TUFF_ACCESS_COLOR_WRITE});
    post_check(post);
}

static void make_images(native_post *self) {
    const post *post = &self->post;
    tuff_graph *graph = tuff_create_graph(post->device, NULL);
    for (uint32_t i = 0; i < FIRST_TURN; i++) {
        tuff_release(graph, post->sources[i].value, TUFF_ACCESS_FRAGMENT_SAMPLED, TUFF_QUEUE_GRAPHICS);
        self->images[i] = native_make_image(&self->native, post->sources[i]);
    }
    require(tuff_run(graph) == TUFF_OK, "the sources cannot be loaded");
    tuff_destroy_graph(graph);
    for (uint32_t i = 0; i < TURNS; i++) {
        self->turns[i] =
            tuff_create_image(post->device, &(tuff_image_desc){.name = "turn",
                                                               .similar_to = post->target,
                                                               .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT |
                                                                        VK_IMAGE_USAGE_SAMPLED_BIT});
        self->images[FIRST_TURN + i] = native_make_image(&self->native, self->turns[i]);
    }
    self->images[RESULT] = native_make_image(&self->native, post->target);
}

contender open_post_by_hand(tuff_device *device, uint32_t pass_count, bool changing) {
    native_post *self = allocate(1, sizeof *self);
    native *vk = &self->native;
    post_open(&self->post, device, pass_count, changing);
    native_open(vk, device, RESULT * RESULT);
    make_images(self);
    VkDescriptorSetLayout set_layout =
        native_make_set_layout(vk, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, 2, VK_SHADER_STAGE_FRAGMENT_BIT);
    self->layout = native_make_layout(vk, &set_layout, 1, VK_SHADER_STAGE_FRAGMENT_BIT, 4 * sizeof(uint32_t));
    tuff_program_desc program = {.shaders = {{.stage = VK_SHADER_STAGE_VERTEX_BIT, .source = vertex_source},
                                             {.stage = VK_SHADER_STAGE_FRAGMENT_BIT, .source = post_fragment_source}}};
    self->pipeline = native_make_pipeline(
        vk, &(native_pipeline_desc){
                .program = program, .layout = self->layout, .side = POST_SIDE, .color_format = POST_FORMAT});
    for (uint32_t newer = 0; newer < RESULT; newer++) {
        for (uint32_t older = 0; older < RESULT; older++) {
            const VkImageView views[2] = {self->images[newer].view, self->images[older].view};
            self->sets[newer][older] = native_make_texture_set(vk, set_layout, views, 2, self->post.sampler);
        }
    }
    return (contender){post_frame, check_post, self};
}

void close_post_by_hand(const contender *by_hand) {
    native_post *self = by_hand->state;
    native_close(&self->native);
    for (uint32_t i = 0; i < TURNS; i++) {
        tuff_destroy_image(self->post.device, self->turns[i]);
    }
    post_close(&self->post);
    free(self);
}
