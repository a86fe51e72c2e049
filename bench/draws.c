/* One render pass of many draws, by Tuff and by hand. */
#include "grid.h"
#include "native.h"

typedef struct tuff_drawer {
    const grid *grid;
    tuff_graph *graph, *recording;
    tuff_image target;
    bool by_name;
} tuff_drawer;

static void record_pass(const tuff_drawer *drawer, tuff_graph *graph) {
    tuff_pass *pass = tuff_begin_render_pass(
        graph, &(tuff_render_pass_desc){.name = "draws", .color = {{drawer->target, .clear = true}}});
    if (drawer->by_name) {
        grid_draw_by_name(drawer->grid, pass);
    } else {
        grid_draw(drawer->grid, pass, 0, drawer->grid->draw_count);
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
    grid_check(((tuff_drawer *)state)->grid, ((tuff_drawer *)state)->target);
}

typedef struct native_drawer {
    native native;
    native_pair pair;
    const grid *grid;
    tuff_image target;
    native_image image;
    VkBuffer uniforms;
    VkPipeline pipelines[PROGRAMS];
    VkDescriptorImageInfo *textures;
    VkDescriptorSet *sets;
} native_drawer;

static const VkDescriptorType binding_types[2] = {VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER,
                                                  VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER};

static void open_native(native_drawer *drawer, const grid *grid, bool push) {
    tuff_device *device = grid->device;
    *drawer = (native_drawer){.grid = grid,
                              .target = grid_make_target(grid),
                              .uniforms = tuff_get_native_buffer(device, grid->uniforms).buffer,
                              .textures = calloc(grid->texture_count, sizeof *drawer->textures),
                              .sets = (VkDescriptorSet *)calloc(grid->texture_count, sizeof(VkDescriptorSet))};
    require(drawer->textures && drawer->sets, "out of memory");
    native_open(&drawer->native, device, grid->texture_count);
    drawer->image = native_make_image(&drawer->native, drawer->target);
    drawer->pair =
        native_make_pair(&drawer->native, push, binding_types, VK_SHADER_STAGE_FRAGMENT_BIT, 4 * sizeof(float));
    for (uint32_t i = 0; i < PROGRAMS; i++) {
        drawer->pipelines[i] =
            native_make_pipeline(&drawer->native, &(native_pipeline_desc){.program = grid_program(i),
                                                                          .layout = drawer->pair.layout,
                                                                          .side = TARGET_SIDE,
                                                                          .color_format = VK_FORMAT_R8G8B8A8_UNORM});
    }
    VkWriteDescriptorSet writes[2] = {drawer->pair.writes[0], drawer->pair.writes[1]};
    writes[0].pBufferInfo = &(VkDescriptorBufferInfo){.buffer = drawer->uniforms, .range = UNIFORM_RANGE};
    // Tuff draws first, and so leaves each texture ready for sampling.
    for (uint32_t i = 0; i < grid->texture_count; i++) {
        drawer->textures[i] =
            (VkDescriptorImageInfo){.sampler = tuff_get_native_sampler(device, grid->sampler),
                                    .imageView = native_make_image(&drawer->native, grid->textures[i]).view,
                                    .imageLayout = VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL};
        writes[1].pImageInfo = &drawer->textures[i];
        drawer->sets[i] = push ? VK_NULL_HANDLE : native_make_set(&drawer->native, drawer->pair.set_layout, writes, 2);
    }
}

static void close_native(native_drawer *drawer) {
    native_close(&drawer->native);
    tuff_destroy_image(drawer->grid->device, drawer->target);
    free(drawer->textures);
    free((void *)drawer->sets);
}

static void begin_rendering(const native_drawer *drawer, VkCommandBuffer commands) {
    VkImageMemoryBarrier2 barrier = native_barrier(&drawer->image, NATIVE_DRAWN_OR_COPIED, NATIVE_DRAWN);
    VkRenderingAttachmentInfo color = {.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                       .imageView = drawer->image.view,
                                       .imageLayout = VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL,
                                       .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                       .storeOp = VK_ATTACHMENT_STORE_OP_STORE};
    native_begin_rendering(&drawer->native, commands, &barrier, 1, TARGET_SIDE, &color, NULL);
}

static void draw_by_hand(void *state) {
    native_drawer *drawer = state;
    const native *vk = &drawer->native;
    VkCommandBuffer commands = native_begin(&drawer->native);
    VkDescriptorBufferInfo range = {.buffer = drawer->uniforms, .range = UNIFORM_RANGE};
    VkWriteDescriptorSet writes[2] = {drawer->pair.writes[0], drawer->pair.writes[1]};
    writes[0].pBufferInfo = &range;
    begin_rendering(drawer, commands);
    for (uint32_t i = 0, texture = 0; i < drawer->grid->draw_count;
         i++, texture = texture + 1 < drawer->grid->texture_count ? texture + 1 : 0) {
        if (i % DRAWS_A_PROGRAM == 0) {
            vk->CmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS,
                                drawer->pipelines[i / DRAWS_A_PROGRAM % PROGRAMS]);
        }
        float place[4];
        grid_place(i, place);
        vk->CmdPushConstants(commands, drawer->pair.layout, VK_SHADER_STAGE_VERTEX_BIT, 0, sizeof place, place);
        uint32_t offset = i * UNIFORM_RANGE;
        if (drawer->pair.push) {
            range.offset = offset;
            writes[1].pImageInfo = &drawer->textures[texture];
            vk->CmdPushDescriptorSetKHR(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, drawer->pair.layout, 0, 2, writes);
        } else {
            vk->CmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, drawer->pair.layout, 0, 1,
                                      &drawer->sets[texture], 1, &offset);
        }
        vk->CmdDraw(commands, 3, 1, 0, 0);
    }
    vk->CmdEndRendering(commands);
    native_submit(&drawer->native);
}

static void check_native(void *state) {
    const native_drawer *drawer = state;
    tuff_reimport(drawer->grid->device, drawer->target.value, &(tuff_import_desc){.access = TUFF_ACCESS_COLOR_WRITE});
    grid_check(drawer->grid, drawer->target);
}

static void run(bench *bench, uint32_t n, uint32_t texture_count, bool by_name, bool replayed, figures *figures) {
    grid grid;
    grid_open(&grid, bench->device, n, texture_count);
    tuff_drawer tuff = {.grid = &grid,
                        .graph = tuff_create_graph(bench->device, NULL),
                        .target = grid_make_target(&grid),
                        .by_name = by_name};
    if (replayed) {
        tuff.recording = tuff_create_recording(bench->device, "draws");
        record_pass(&tuff, tuff.recording);
    }
    native_drawer natives[2];
    contender contenders[3] = {{draw_with_tuff, check_tuff, &tuff}};
    uint32_t baselines = native_pair_ways(bench);
    for (uint32_t i = 0; i < baselines; i++) {
        open_native(&natives[i], &grid, i == 1);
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
    grid_close(&grid);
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
