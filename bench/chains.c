/* Graphs of many compute passes, each of which adds 1 to what the one before wrote. */
#include "native.h"

enum {
    LINK_BYTES = 256,
    LINK_WORDS = LINK_BYTES / 4,
    WIDE_LENGTH = 4,
    ALIAS_SIDE = 1024,
    UNIQUE_SIZES = 1 << 17
};

/* Lavapipe 25 cannot run many more passes than this in the one command buffer that the baseline has. */
enum {
    LONGEST_BASELINE = 50000
};

static const char buffer_source[] =
    "#version 450\n"
    "layout(local_size_x = 64) in;\n"
    "layout(binding = 0) readonly buffer Source { uint src[]; };\n"
    "layout(binding = 1) writeonly buffer Result { uint dst[]; };\n"
    "void main() { dst[gl_LocalInvocationIndex] = src[gl_LocalInvocationIndex] + 1; }\n";

static const char image_source[] = "#version 450\n"
                                   "layout(local_size_x = 8, local_size_y = 8) in;\n"
                                   "layout(binding = 0, rgba16f) readonly uniform image2D src;\n"
                                   "layout(binding = 1, rgba16f) writeonly uniform image2D dst;\n"
                                   "void main() { imageStore(dst, ivec2(gl_GlobalInvocationID), imageLoad(src, "
                                   "ivec2(gl_GlobalInvocationID)) + 1.0); }\n";

typedef struct chain {
    tuff_device *device;
    tuff_graph *graph;
    tuff_program program;
    tuff_buffer zeros, result;
    uint32_t n, frame;
    uint32_t result_words, expected; /* what each word of the result is to be */
} chain;

static void add_link(const chain *self, tuff_buffer src, tuff_buffer dst) {
    tuff_pass *pass = tuff_begin_pass(self->graph, &(tuff_pass_desc){.name = "link"});
    tuff_bind_program(pass, self->program);
    tuff_bind_buffer_at(pass, (tuff_slot){.binding = 0}, src);
    tuff_bind_buffer_at(pass, (tuff_slot){.binding = 1}, dst);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_end_pass(pass);
}

/* The last link writes `result`, and the others newly declared buffers. */
static void add_chain(const chain *self, uint32_t length, tuff_buffer result) {
    tuff_buffer src = self->zeros;
    for (uint32_t i = 1; i < length; i++) {
        tuff_buffer dst = tuff_declare_buffer(self->graph, &(tuff_buffer_desc){.name = "link", .size = LINK_BYTES});
        add_link(self, src, dst);
        src = dst;
    }
    add_link(self, src, result);
}

static void end_frame(chain *self) {
    require(tuff_run(self->graph) == TUFF_OK, "a frame failed");
    self->frame++;
}

static void check_chain(void *state) {
    const chain *self = state;
    uint32_t *words = calloc(self->result_words, sizeof *words);
    size_t size = self->result_words * sizeof *words;
    require(words && tuff_read_buffer(self->device, self->result, words, size) == TUFF_OK, "the result cannot be read");
    for (uint32_t i = 0; i < self->result_words; i++) {
        require(words[i] == self->expected, "a chain gave the wrong sum");
        words[i] = 0;
    }
    require(tuff_write_buffer(self->device, self->result, words, size) == TUFF_OK, "the result cannot be cleared");
    free(words);
}

static chain open_chain(tuff_device *device, const char *source, tuff_descriptor_mode mode, uint32_t n,
                        uint32_t result_words, uint64_t zero_bytes) {
    chain made = {.device = device,
                  .graph = tuff_create_graph(device, NULL),
                  .program = compute_program(device, source, mode),
                  .n = n,
                  .zeros = tuff_create_buffer(device, &(tuff_buffer_desc){.name = "zeros", .size = zero_bytes}),
                  .result = tuff_create_buffer(
                      device, &(tuff_buffer_desc){.name = "result", .size = result_words * sizeof(uint32_t)}),
                  .result_words = result_words,
                  .expected = n};
    tuff_fill_buffer(made.graph, made.zeros, 0);
    tuff_release(made.graph, made.zeros.value, TUFF_ACCESS_COMPUTE_READ, TUFF_QUEUE_ANY);
    require(tuff_run(made.graph) == TUFF_OK, "a buffer cannot be filled");
    return made;
}

static void close_chain(const chain *self) {
    tuff_destroy_graph(self->graph);
    tuff_destroy_program(self->device, self->program);
    tuff_destroy_buffer(self->device, self->zeros);
    tuff_destroy_buffer(self->device, self->result);
}

static void run_alone(bench *bench, chain *self, void (*frame)(void *), uint32_t units, figures *figures) {
    contender tuff = {frame, check_chain, self};
    measure(bench, &tuff, 1, false);
    summarize(&tuff, 1, self->graph, units, figures);
    close_chain(self);
}

static void chain_frame(void *state) {
    chain *self = state;
    add_chain(self, self->n, self->result);
    end_frame(self);
}

/* One buffer holds the zeros, two links that take turns, and the result, so that one set serves every pass. */
typedef struct native_chain {
    native native;
    native_pair pair;
    chain check;
    tuff_buffer memory;
    VkBuffer buffer;
    VkPipeline pipeline;
    VkDescriptorSet set;
} native_chain;

static const VkDescriptorType binding_types[2] = {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER};

static void open_native(native_chain *self, tuff_device *device, uint32_t n, bool push) {
    static const char zeros[4 * LINK_BYTES];
    self->memory = tuff_create_buffer(device, &(tuff_buffer_desc){.data = zeros, .data_size = sizeof zeros});
    self->buffer = tuff_get_native_buffer(device, self->memory).buffer;
    self->check = (chain){.device = device,
                          .result = tuff_range(self->memory, 3ull * LINK_BYTES, LINK_BYTES),
                          .n = n,
                          .result_words = LINK_WORDS,
                          .expected = n};
    native_open(&self->native, device, 1);
    self->pair = native_make_pair(&self->native, push, binding_types, VK_SHADER_STAGE_COMPUTE_BIT, 0);
    self->pipeline = native_make_compute_pipeline(&self->native, buffer_source, self->pair.layout);
    VkWriteDescriptorSet writes[2] = {self->pair.writes[0], self->pair.writes[1]};
    writes[0].pBufferInfo = writes[1].pBufferInfo =
        &(VkDescriptorBufferInfo){.buffer = self->buffer, .range = LINK_BYTES};
    self->set = push ? VK_NULL_HANDLE : native_make_set(&self->native, self->pair.set_layout, writes, 2);
}

static void chain_by_hand(void *state) {
    native_chain *self = state;
    const native *vk = &self->native;
    VkCommandBuffer commands = native_begin(&self->native);
    VkMemoryBarrier2 barrier = {.sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER_2,
                                .srcStageMask = VK_PIPELINE_STAGE_2_COMPUTE_SHADER_BIT | VK_PIPELINE_STAGE_2_COPY_BIT,
                                .srcAccessMask = VK_ACCESS_2_MEMORY_WRITE_BIT,
                                .dstStageMask = VK_PIPELINE_STAGE_2_COMPUTE_SHADER_BIT,
                                .dstAccessMask =
                                    VK_ACCESS_2_SHADER_STORAGE_READ_BIT | VK_ACCESS_2_SHADER_STORAGE_WRITE_BIT};
    VkDependencyInfo dependency = {
        .sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO, .memoryBarrierCount = 1, .pMemoryBarriers = &barrier};
    VkDescriptorBufferInfo ranges[2] = {{.buffer = self->buffer, .range = LINK_BYTES},
                                        {.buffer = self->buffer, .range = LINK_BYTES}};
    VkWriteDescriptorSet writes[2] = {self->pair.writes[0], self->pair.writes[1]};
    writes[0].pBufferInfo = &ranges[0];
    writes[1].pBufferInfo = &ranges[1];
    vk->CmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, self->pipeline);
    uint32_t offsets[2] = {0, 0};
    for (uint32_t i = 0; i < self->check.n; i++) {
        offsets[0] = offsets[1];
        offsets[1] = (i + 1 == self->check.n ? 3 : 1 + i % 2) * LINK_BYTES;
        vk->CmdPipelineBarrier2(commands, &dependency);
        if (self->pair.push) {
            ranges[0].offset = offsets[0];
            ranges[1].offset = offsets[1];
            vk->CmdPushDescriptorSetKHR(commands, VK_PIPELINE_BIND_POINT_COMPUTE, self->pair.layout, 0, 2, writes);
        } else {
            vk->CmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, self->pair.layout, 0, 1, &self->set, 2,
                                      offsets);
        }
        vk->CmdDispatch(commands, 1, 1, 1);
    }
    native_submit(&self->native);
}

static void check_native(void *state) {
    native_chain *self = state;
    tuff_reimport(self->check.device, self->memory.value, &(tuff_import_desc){.access = TUFF_ACCESS_COMPUTE_RW});
    check_chain(&self->check);
}

void run_chain(bench *bench, uint32_t n, figures *figures) {
    chain tuff = open_chain(bench->device, buffer_source, TUFF_DESCRIPTORS_AUTO, n, LINK_WORDS, LINK_BYTES);
    native_chain natives[2];
    contender contenders[3] = {{chain_frame, check_chain, &tuff}};
    // Validation 1.3.239 misreads dynamic offsets, so under any validation only the baseline that pushes runs.
    uint32_t count = 1, first = tuff_get_device_info(bench->device)->validation && native_pair_ways(bench) == 2;
    for (uint32_t i = first; i < native_pair_ways(bench) && n <= LONGEST_BASELINE; i++, count++) {
        open_native(&natives[count - 1], bench->device, n, i == 1);
        contenders[count] = (contender){chain_by_hand, check_native, &natives[count - 1]};
    }
    measure(bench, contenders, count, false);
    summarize(contenders, count, tuff.graph, n, figures);
    for (uint32_t i = 0; i + 1 < count; i++) {
        native_close(&natives[i].native);
        tuff_destroy_buffer(bench->device, natives[i].memory);
    }
    close_chain(&tuff);
}

static void wide_frame(void *state) {
    chain *self = state;
    for (uint32_t i = 0; i < self->n; i++) {
        add_chain(self, WIDE_LENGTH, tuff_range(self->result, (uint64_t)i * LINK_BYTES, LINK_BYTES));
    }
    end_frame(self);
}

void run_wide(bench *bench, uint32_t n, figures *figures) {
    chain self = open_chain(bench->device, buffer_source, TUFF_DESCRIPTORS_AUTO, n, n * LINK_WORDS, LINK_BYTES);
    self.expected = WIDE_LENGTH;
    run_alone(bench, &self, wide_frame, n * WIDE_LENGTH, figures);
}

static void alias_frame(void *state) {
    chain *self = state;
    tuff_image src = tuff_declare_image(self->graph, &(tuff_image_desc){.name = "link",
                                                                        .format = VK_FORMAT_R16G16B16A16_SFLOAT,
                                                                        .width = ALIAS_SIDE,
                                                                        .height = ALIAS_SIDE});
    tuff_clear_image(self->graph, src, (VkClearColorValue){0});
    for (uint32_t i = 0; i < self->n; i++) {
        tuff_image dst = tuff_declare_image(self->graph, &(tuff_image_desc){.name = "link", .similar_to = src});
        tuff_pass *pass = tuff_begin_pass(self->graph, &(tuff_pass_desc){.name = "link"});
        tuff_bind_program(pass, self->program);
        tuff_bind_image(pass, "src", src);
        tuff_bind_image(pass, "dst", dst);
        tuff_dispatch_over(pass, dst);
        tuff_end_pass(pass);
        src = dst;
    }
    tuff_pass *pass = tuff_begin_pass(self->graph, &(tuff_pass_desc){.name = "last row"});
    tuff_record_copy(
        pass, &(tuff_copy_desc){.src = src.value, .dst = self->result.value, .region = {.box = {.y = ALIAS_SIDE - 1}}});
    tuff_end_pass(pass);
    end_frame(self);
}

void run_alias(bench *bench, uint32_t n, figures *figures) {
    require(n <= 1024, "alias takes at most 1,024 passes, which a half float can count");
    chain self = open_chain(bench->device, image_source, TUFF_DESCRIPTORS_AUTO, n, 2 * ALIAS_SIDE, LINK_BYTES);
    uint32_t half = half_of(n);
    self.expected = half << 16 | half;
    run_alone(bench, &self, alias_frame, n, figures);
}

/* Half of the passes are a chain, with links of other sizes each frame. The rest branch off it at changing places. */
static void shapes_frame(void *state) {
    chain *self = state;
    uint32_t dice = self->frame * 2654435761u + 1, length = self->expected, branches = self->n - length;
    tuff_buffer src = self->zeros;
    for (uint32_t i = 1; i <= length; i++) {
        dice = dice * 1664525 + 1013904223;
        tuff_buffer dst =
            i == length ? self->result
                        : tuff_declare_buffer(
                              self->graph,
                              &(tuff_buffer_desc){.name = "link", .size = (uint64_t)LINK_BYTES * (1 + (dice >> 30))});
        // A branch writes the link too, before the chain does, and so is needed.
        for (uint32_t count = i == length ? branches : (dice >> 8) % 3; count && branches; count--, branches--) {
            add_link(self, dice >> 20 & 1 ? src : self->zeros, dst);
        }
        add_link(self, src, dst);
        src = dst;
    }
    end_frame(self);
}

void run_shapes(bench *bench, uint32_t n, figures *figures) {
    chain self = open_chain(bench->device, buffer_source, TUFF_DESCRIPTORS_AUTO, n, LINK_WORDS, LINK_BYTES);
    self.expected = (n + 1) / 2;
    run_alone(bench, &self, shapes_frame, n, figures);
}

/* Each pass binds a range of a size that no pass has had for a long time, so no descriptor set can be found again. */
static void unique_frame(void *state) {
    chain *self = state;
    for (uint32_t i = 0; i < self->n; i++) {
        uint64_t size = LINK_BYTES + 4 * (((uint64_t)self->frame * self->n + i) % UNIQUE_SIZES);
        add_link(self, tuff_range(self->zeros, 0, size),
                 tuff_range(self->result, (uint64_t)i * LINK_BYTES, LINK_BYTES));
    }
    end_frame(self);
}

static void run_unique_as(bench *bench, uint32_t n, tuff_descriptor_mode mode, figures *figures) {
    chain self = open_chain(bench->device, buffer_source, mode, n, n * LINK_WORDS, LINK_BYTES + 4 * UNIQUE_SIZES);
    self.expected = 1;
    run_alone(bench, &self, unique_frame, n, figures);
}

void run_unique(bench *bench, uint32_t n, figures *figures) {
    run_unique_as(bench, n, TUFF_DESCRIPTORS_CACHED, figures);
}

void run_unique_pushed(bench *bench, uint32_t n, figures *figures) {
    run_unique_as(bench, n, TUFF_DESCRIPTORS_PUSH, figures);
}
