/* A chain of full-screen render passes, by Tuff. */
#include "post.h"

enum {
    GROUP = 8,      /* `post-changing` leaves out one of every so many passes, so that each frame has as many left */
    MODULUS = 1021, /* as in the shader */
    POST_WORDS = POST_SIDE * POST_SIDE * 4,
    PATTERN_WORDS = 4 * 13 /* the sources repeat after so many, so the check need not work out every texel */
};

const char post_fragment_source[] =
    "#version 450\n"
    "layout(binding = 0) uniform sampler2D newer;\n"
    "layout(binding = 1) uniform sampler2D older;\n"
    "layout(push_constant) uniform Push { uvec4 constants; };\n"
    "layout(location = 0) in vec2 uv;\n"
    "layout(location = 0) out vec4 color;\n"
    "void main() {\n"
    "    uvec4 sum = uvec4(texture(newer, uv)) + 2 * uvec4(texture(older, uv)) + constants;\n"
    "    color = vec4(sum % 1021);\n"
    "}\n";

static uint32_t source_word(uint32_t source, uint32_t index) {
    return index % PATTERN_WORDS * (3 + 4 * source);
}

static tuff_image make_image(tuff_device *device, const char *name, VkImageUsageFlags usage, const uint16_t *words) {
    return tuff_create_image(device, &(tuff_image_desc){.name = name,
                                                        .format = POST_FORMAT,
                                                        .width = POST_SIDE,
                                                        .height = POST_SIDE,
                                                        .usage = usage,
                                                        .data = words,
                                                        .data_size = words ? POST_WORDS * sizeof *words : 0});
}

void post_open(post *self, tuff_device *device, uint32_t pass_count, bool changing) {
    *self = (post){.device = device,
                   .pass_count = pass_count,
                   .changing = changing,
                   .left_out = allocate(pass_count, sizeof(bool)),
                   .target = make_image(device, "target", VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT, NULL),
                   .sampler = tuff_get_sampler(device, VK_FILTER_NEAREST, VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE)};
    uint16_t *words = allocate(POST_WORDS, sizeof *words);
    for (uint32_t source = 0; source < 2; source++) {
        for (uint32_t i = 0; i < POST_WORDS; i++) {
            words[i] = half_of(source_word(source, i));
        }
        self->sources[source] = make_image(device, "source", VK_IMAGE_USAGE_SAMPLED_BIT, words);
    }
    free(words);
}

void post_close(post *self) {
    tuff_destroy_image(self->device, self->sources[0]);
    tuff_destroy_image(self->device, self->sources[1]);
    tuff_destroy_image(self->device, self->target);
    free(self->left_out);
}

static uint32_t count_left_out(const post *self) {
    return self->changing ? (self->pass_count - 1) / GROUP : 0;
}

void post_begin_frame(post *self) {
    uint32_t dice = ++self->frame * 2654435761u;
    for (uint32_t group = 0; group < count_left_out(self); group++) {
        bool *flags = self->left_out + (size_t)group * GROUP;
        memset(flags, 0, GROUP * sizeof *flags);
        flags[roll(&dice, GROUP)] = true;
    }
}

void post_check(const post *self) {
    uint16_t expected[PATTERN_WORDS];
    for (uint32_t i = 0; i < PATTERN_WORDS; i++) {
        uint32_t older = source_word(0, i), newer = source_word(1, i);
        for (uint32_t pass = 0; pass < self->pass_count; pass++) {
            uint32_t constants[4];
            post_constants(self, pass, constants);
            uint32_t made = self->left_out[pass] ? newer : (newer + 2 * older + constants[i % 4]) % MODULUS;
            older = newer;
            newer = made;
        }
        expected[i] = half_of(newer);
    }
    static uint16_t words[POST_WORDS];
    require(tuff_read_image(self->device, self->target, NULL, words, sizeof words) == TUFF_OK,
            "the target cannot be read");
    for (uint32_t i = 0; i < POST_WORDS; i++) {
        require(words[i] == expected[i % PATTERN_WORDS], "the passes gave the wrong picture");
    }
}

typedef struct tuff_post {
    post post;
    tuff_graph *graph;
    tuff_program program;
} tuff_post;

static void post_frame(void *state) {
    tuff_post *self = state;
    const post *post = &self->post;
    post_begin_frame(&self->post);
    tuff_image older = post->sources[0], newer = post->sources[1];
    for (uint32_t i = 0; i < post->pass_count; i++) {
        if (post->left_out[i]) {
            older = newer;
            continue;
        }
        tuff_image made = post->target;
        if (i + 1 < post->pass_count) {
            made = tuff_declare_image(
                self->graph,
                &(tuff_image_desc){.name = "effect", .format = POST_FORMAT, .width = POST_SIDE, .height = POST_SIDE});
        }
        uint32_t constants[4];
        post_constants(post, i, constants);
        tuff_pass *pass = tuff_begin_render_pass(
            self->graph, &(tuff_render_pass_desc){.name = "effect", .color = {{made, .load = TUFF_LOAD_DONT_CARE}}});
        tuff_bind_program(pass, self->program);
        tuff_bind_texture_at(pass, (tuff_slot){.binding = 0}, newer, post->sampler);
        tuff_bind_texture_at(pass, (tuff_slot){.binding = 1}, older, post->sampler);
        tuff_push(pass, constants, sizeof constants);
        tuff_draw_fullscreen(pass);
        tuff_end_pass(pass);
        older = newer;
        newer = made;
    }
    require(tuff_run(self->graph) == TUFF_OK, "a frame failed");
}

static void check_post(void *state) {
    post_check(&((tuff_post *)state)->post);
}

static void run(bench *bench, uint32_t n, bool changing, figures *figures) {
    tuff_program_desc program = {.shaders = {{.stage = VK_SHADER_STAGE_FRAGMENT_BIT, .source = post_fragment_source}}};
    tuff_post self = {.graph = tuff_create_graph(bench->device, NULL),
                      .program = tuff_create_program(bench->device, &program)};
    post_open(&self.post, bench->device, n, changing);
    contender contenders[2] = {{post_frame, check_post, &self}};
    uint32_t count = 1;
    if (bench->baseline) {
        contenders[count++] = open_post_by_hand(bench->device, n, changing);
    }
    measure(bench, contenders, count, false);
    summarize(contenders, count, self.graph, n - count_left_out(&self.post), figures);
    if (bench->baseline) {
        close_post_by_hand(&contenders[1]);
    }
    tuff_destroy_graph(self.graph);
    tuff_destroy_program(bench->device, self.program);
    post_close(&self.post);
}

void run_post(bench *bench, uint32_t n, figures *figures) {
    run(bench, n, false, figures);
}

void run_post_changing(bench *bench, uint32_t n, figures *figures) {
    run(bench, n, true, figures);
}
