/* The baseline of `scene`: baked pipelines, a set for each material that is built once, one dynamic offset into a
 * mapped ring, and one barrier call a pass. */
#include "native.h"
#include "world.h"

typedef struct native_mesh {
    VkBuffer vertices, indices;
    VkDeviceSize vertex_offset, index_offset;
} native_mesh;

typedef struct native_scene {
    native native;
    world world;
    VkDescriptorSetLayout set_layouts[2]; /* of an object's bytes, and of a material */
    VkPipelineLayout depth_layout, lit_layout;
    VkPipeline depth_pipeline, lit_pipeline;
    native_mesh *meshes;
    VkDescriptorSet object_set, *material_sets;
    tuff_image depth_image;
    native_image color, depth;
    tuff_buffer ring; /* has the objects' bytes of two frames */
    char *ring_bytes;
    uint32_t ring_stride;
} native_scene;

static void make_pipelines(native_scene *self) {
    native *vk = &self->native;
    self->set_layouts[0] = native_make_set_layout(vk, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC, 1,
                                                  VK_SHADER_STAGE_VERTEX_BIT | VK_SHADER_STAGE_FRAGMENT_BIT);
    self->set_layouts[1] = native_make_set_layout(vk, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, MATERIAL_MAPS,
                                                  VK_SHADER_STAGE_FRAGMENT_BIT);
    self->depth_layout = native_make_layout(vk, NULL, 0, VK_SHADER_STAGE_VERTEX_BIT, sizeof(object_bytes));
    self->lit_layout = native_make_layout(vk, self->set_layouts, 2, 0, 0);
    native_pipeline_desc desc = {.program = world_program(false, false),
                                 .layout = self->depth_layout,
                                 .side = WORLD_SIDE,
                                 .has_vertices = true,
                                 .depth_format = WORLD_DEPTH_FORMAT,
                                 .depth_test = VK_COMPARE_OP_LESS_OR_EQUAL,
                                 .writes_depth = true};
    self->depth_pipeline = native_make_pipeline(vk, &desc);
    desc.program = world_program(true, false);
    desc.layout = self->lit_layout;
    desc.color_format = WORLD_COLOR_FORMAT;
    desc.depth_test = VK_COMPARE_OP_EQUAL;
    desc.writes_depth = false;
    self->lit_pipeline = native_make_pipeline(vk, &desc);
}

/* Has Tuff upload the meshes and textures, and hand them over. */
static void load_world(const world *world) {
    tuff_graph *graph = tuff_create_graph(world->device, NULL);
    for (uint32_t i = 0; i < world->mesh_count; i++) {
        tuff_release(graph, world->meshes[i].vertices.value, TUFF_ACCESS_ATTRIBUTE_READ, TUFF_QUEUE_GRAPHICS);
        tuff_release(graph, world->meshes[i].indices.value, TUFF_ACCESS_INDEX_READ, TUFF_QUEUE_GRAPHICS);
    }
    for (uint32_t i = 0; i < world->material_count; i++) {
        for (uint32_t map = 0; map < MATERIAL_MAPS; map++) {
            tuff_release(graph, world->materials[i].maps[map].value, TUFF_ACCESS_FRAGMENT_SAMPLED, TUFF_QUEUE_GRAPHICS);
        }
    }
    require(tuff_run(graph) == TUFF_OK, "the scene cannot be loaded");
    tuff_destroy_graph(graph);
}

static void make_ring(native_scene *self) {
    tuff_device *device = self->world.device;
    VkDeviceSize alignment = tuff_get_device_info(device)->properties.limits.minUniformBufferOffsetAlignment;
    self->ring_stride = (uint32_t)(alignment > sizeof(object_bytes) ? alignment : sizeof(object_bytes));
    self->ring =
        tuff_create_buffer(device, &(tuff_buffer_desc){.name = "ring",
                                                       .size = 2ull * self->world.object_count * self->ring_stride,
                                                       .memory = TUFF_MEMORY_UPLOAD});
    self->ring_bytes = tuff_map_unsynchronized(device, self->ring).data;
    require(self->ring_bytes != NULL, "the ring cannot be mapped");
    tuff_native_buffer ring = tuff_get_native_buffer(device, self->ring);
    VkWriteDescriptorSet write = {.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                  .descriptorCount = 1,
                                  .descriptorType = VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC,
                                  .pBufferInfo =
                                      &(VkDescriptorBufferInfo){ring.buffer, ring.offset, sizeof(object_bytes)}};
    self->object_set = native_make_set(&self->native, self->set_layouts[0], &write, 1);
}

static void make_meshes_and_materials(native_scene *self) {
    const world *world = &self->world;
    self->meshes = allocate(world->mesh_count, sizeof *self->meshes);
    self->material_sets = (VkDescriptorSet *)allocate(world->material_count, sizeof(VkDescriptorSet));
    for (uint32_t i = 0; i < world->mesh_count; i++) {
        tuff_native_buffer vertices = tuff_get_native_buffer(world->device, world->meshes[i].vertices);
        tuff_native_buffer indices = tuff_get_native_buffer(world->device, world->meshes[i].indices);
        self->meshes[i] = (native_mesh){vertices.buffer, indices.buffer, vertices.offset, indices.offset};
    }
    for (uint32_t i = 0; i < world->material_count; i++) {
        VkImageView views[MATERIAL_MAPS];
        for (uint32_t map = 0; map < MATERIAL_MAPS; map++) {
            views[map] = native_make_image(&self->native, world->materials[i].maps[map]).view;
        }
        self->material_sets[i] =
            native_make_texture_set(&self->native, self->set_layouts[1], views, MATERIAL_MAPS, world->sampler);
    }
}

static void draw_depth(const native_scene *self, VkCommandBuffer commands) {
    const native *vk = &self->native;
    const world *world = &self->world;
    VkImageMemoryBarrier2 barrier = native_barrier(&self->depth, NATIVE_DEPTH_TESTED, NATIVE_DEPTH_DRAWN);
    native_begin_rendering(vk, commands, &barrier, 1, WORLD_SIDE, NULL,
                           &(VkRenderingAttachmentInfo){.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                                        .imageView = self->depth.view,
                                                        .imageLayout = barrier.newLayout,
                                                        .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                                        .storeOp = VK_ATTACHMENT_STORE_OP_STORE,
                                                        .clearValue.depthStencil.depth = 1});
    vk->CmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, self->depth_pipeline);
    for (const world_object *object = world->objects; object < world->objects + world->object_count; object++) {
        const native_mesh *mesh = &self->meshes[object->mesh];
        vk->CmdPushConstants(commands, self->depth_layout, VK_SHADER_STAGE_VERTEX_BIT, 0, sizeof object->bytes,
                             &object->bytes);
        vk->CmdBindVertexBuffers(commands, 0, 1, &mesh->vertices, &mesh->vertex_offset);
        vk->CmdBindIndexBuffer(commands, mesh->indices, mesh->index_offset, VK_INDEX_TYPE_UINT32);
        vk->CmdDrawIndexed(commands, MESH_INDICES, 1, 0, 0, 0);
    }
    vk->CmdEndRendering(commands);
}

static void draw_lit(const native_scene *self, VkCommandBuffer commands) {
    const native *vk = &self->native;
    const world *world = &self->world;
    VkImageMemoryBarrier2 barriers[2] = {native_barrier(&self->color, NATIVE_DRAWN_OR_COPIED, NATIVE_DRAWN),
                                         native_barrier(&self->depth, NATIVE_DEPTH_DRAWN, NATIVE_DEPTH_TESTED)};
    native_begin_rendering(vk, commands, barriers, 2, WORLD_SIDE,
                           &(VkRenderingAttachmentInfo){.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                                        .imageView = self->color.view,
                                                        .imageLayout = barriers[0].newLayout,
                                                        .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                                        .storeOp = VK_ATTACHMENT_STORE_OP_STORE},
                           &(VkRenderingAttachmentInfo){.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                                        .imageView = self->depth.view,
                                                        .imageLayout = barriers[1].newLayout,
                                                        .loadOp = VK_ATTACHMENT_LOAD_OP_LOAD,
                                                        .storeOp = VK_ATTACHMENT_STORE_OP_NONE});
    vk->CmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, self->lit_pipeline);
    uint32_t material = UINT32_MAX, start = vk->frame % 2 * world->object_count * self->ring_stride, offset = start;
    for (const world_object *object = world->objects; object < world->objects + world->object_count; object++) {
        if (object->material != material) {
            material = object->material;
            vk->CmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, self->lit_layout, 1, 1,
                                      &self->material_sets[material], 0, NULL);
        }
        const native_mesh *mesh = &self->meshes[object->mesh];
        object_bytes bytes = object->bytes;
        bytes.frame = world->frame;
        memcpy(self->ring_bytes + offset, &bytes, sizeof bytes);
        vk->CmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, self->lit_layout, 0, 1, &self->object_set,
                                  1, &offset);
        vk->CmdBindVertexBuffers(commands, 0, 1, &mesh->vertices, &mesh->vertex_offset);
        vk->CmdBindIndexBuffer(commands, mesh->indices, mesh->index_offset, VK_INDEX_TYPE_UINT32);
        vk->CmdDrawIndexed(commands, MESH_INDICES, 1, 0, 0, 0);
        offset += self->ring_stride;
    }
    vk->CmdEndRendering(commands);
    tuff_flush_buffer(world->device, tuff_range(self->ring, start, offset - start));
}

static void scene_frame(void *state) {
    native_scene *self = state;
    self->world.frame++;
    VkCommandBuffer commands = native_begin(&self->native);
    draw_depth(self, commands);
    draw_lit(self, commands);
    native_submit(&self->native);
}

static void check_scene(void *state) {
    const world *world = &((native_scene *)state)->world;
    tuff_reimport(world->device, world->target.value, &(tuff_import_desc){.access = TUFF_ACCESS_COLOR_WRITE});
    world_check(world);
}

contender open_scene_by_hand(tuff_device *device, uint32_t object_count) {
    native_scene *self = allocate(1, sizeof *self);
    world_open(&self->world, device, object_count);
    load_world(&self->world);
    native_open(&self->native, device, 1 + self->world.material_count);
    self->depth_image =
        tuff_create_image(device, &(tuff_image_desc){.name = "depth",
                                                     .format = WORLD_DEPTH_FORMAT,
                                                     .width = WORLD_SIDE,
                                                     .height = WORLD_SIDE,
                                                     .usage = VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT});
    self->color = native_make_image(&self->native, self->world.target);
    self->depth = native_make_image(&self->native, self->depth_image);
    make_pipelines(self);
    make_ring(self);
    make_meshes_and_materials(self);
    return (contender){scene_frame, check_scene, self};
}

void close_scene_by_hand(const contender *by_hand) {
    native_scene *self = by_hand->state;
    native_close(&self->native);
    tuff_destroy_image(self->world.device, self->depth_image);
    tuff_destroy_buffer(self->world.device, self->ring);
    world_close(&self->world);
    free(self->meshes);
    free((void *)self->material_sets);
    free(self);
}
