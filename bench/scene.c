/* A depth pass and a lit pass over many objects, by Tuff: with bindings, and through the heap and addresses. */
#include "world.h"

/* What a draw of `scene-bindless` pushes. The depth pass pushes what comes before `maps`. */
typedef struct bindless_bytes {
    object_bytes object;
    VkDeviceAddress vertices;
    uint32_t maps[MATERIAL_MAPS], sampler;
} bindless_bytes;

typedef struct scene scene;
typedef void draw_objects(const scene *self, tuff_pass *pass);

struct scene {
    world world;
    tuff_graph *graph;
    tuff_program depth_program, lit_program;
    draw_objects *draw_depth, *draw_lit;

    /* For `scene-bindless` alone. */
    VkDeviceAddress *addresses;             /* of each mesh's vertices */
    uint32_t (*map_indices)[MATERIAL_MAPS]; /* of each material's maps in the heap */
    uint32_t sampler_index;
};

static void draw_depth(const scene *self, tuff_pass *pass) {
    const world *world = &self->world;
    for (const world_object *object = world->objects; object < world->objects + world->object_count; object++) {
        const world_mesh *mesh = &world->meshes[object->mesh];
        tuff_push(pass, &object->bytes, sizeof object->bytes);
        tuff_bind_vertex_buffer(pass, 0, mesh->vertices);
        tuff_bind_index_buffer(pass, mesh->indices, VK_INDEX_TYPE_UINT32);
        tuff_draw_indexed(pass, MESH_INDICES, 1, 0, 0, 0);
    }
}

static void draw_lit(const scene *self, tuff_pass *pass) {
    const world *world = &self->world;
    uint32_t material = UINT32_MAX;
    for (const world_object *object = world->objects; object < world->objects + world->object_count; object++) {
        if (object->material != material) {
            material = object->material;
            for (uint32_t map = 0; map < MATERIAL_MAPS; map++) {
                tuff_bind_texture_at(pass, (tuff_slot){.set = 1, .binding = map}, world->materials[material].maps[map],
                                     world->sampler);
            }
        }
        const world_mesh *mesh = &world->meshes[object->mesh];
        object_bytes bytes = object->bytes;
        bytes.frame = world->frame;
        tuff_bind_bytes_at(pass, (tuff_slot){.set = 0, .binding = 0}, &bytes, sizeof bytes);
        tuff_bind_vertex_buffer(pass, 0, mesh->vertices);
        tuff_bind_index_buffer(pass, mesh->indices, VK_INDEX_TYPE_UINT32);
        tuff_draw_indexed(pass, MESH_INDICES, 1, 0, 0, 0);
    }
}

static void draw_bindless_depth(const scene *self, tuff_pass *pass) {
    const world *world = &self->world;
    bindless_bytes bytes;
    for (const world_object *object = world->objects; object < world->objects + world->object_count; object++) {
        bytes.object = object->bytes;
        bytes.vertices = self->addresses[object->mesh];
        tuff_push(pass, &bytes, offsetof(bindless_bytes, maps));
        tuff_bind_index_buffer(pass, world->meshes[object->mesh].indices, VK_INDEX_TYPE_UINT32);
        tuff_draw_indexed(pass, MESH_INDICES, 1, 0, 0, 0);
    }
}

static void draw_bindless_lit(const scene *self, tuff_pass *pass) {
    const world *world = &self->world;
    bindless_bytes bytes = {.sampler = self->sampler_index};
    for (const world_object *object = world->objects; object < world->objects + world->object_count; object++) {
        bytes.object = object->bytes;
        bytes.object.frame = world->frame;
        bytes.vertices = self->addresses[object->mesh];
        memcpy(bytes.maps, self->map_indices[object->material], sizeof bytes.maps);
        tuff_push(pass, &bytes, sizeof bytes);
        tuff_bind_index_buffer(pass, world->meshes[object->mesh].indices, VK_INDEX_TYPE_UINT32);
        tuff_draw_indexed(pass, MESH_INDICES, 1, 0, 0, 0);
    }
}

static void scene_frame(void *state) {
    scene *self = state;
    self->world.frame++;
    tuff_image depth = tuff_declare_image(
        self->graph,
        &(tuff_image_desc){.name = "depth", .format = WORLD_DEPTH_FORMAT, .width = WORLD_SIDE, .height = WORLD_SIDE});
    tuff_pass *pass =
        tuff_begin_render_pass(self->graph, &(tuff_render_pass_desc){.name = "depth", .depth = {depth, .clear = true}});
    tuff_bind_program(pass, self->depth_program);
    self->draw_depth(self, pass);
    tuff_end_pass(pass);

    pass = tuff_begin_render_pass(self->graph, &(tuff_render_pass_desc){.name = "lit",
                                                                        .color = {{self->world.target, .clear = true}},
                                                                        .depth = {depth, .read_only = true}});
    tuff_bind_program(pass, self->lit_program);
    tuff_set_depth(pass, &(tuff_depth_state){.test = true, .compare_op = VK_COMPARE_OP_EQUAL});
    self->draw_lit(self, pass);
    tuff_end_pass(pass);
    require(tuff_run(self->graph) == TUFF_OK, "a frame failed");
}

static void check_scene(void *state) {
    world_check(&((scene *)state)->world);
}

/* No command shows what is read through an address, so the vertices are readied for that once, when they are loaded. */
static void look_up_addresses_and_indices(scene *self) {
    const world *world = &self->world;
    self->addresses = allocate(world->mesh_count, sizeof *self->addresses);
    self->map_indices = allocate(world->material_count, sizeof *self->map_indices);
    self->sampler_index = tuff_get_sampler_index(world->device, world->sampler);
    for (uint32_t i = 0; i < world->mesh_count; i++) {
        tuff_release(self->graph, world->meshes[i].vertices.value, TUFF_ACCESS_VERTEX_READ, TUFF_QUEUE_GRAPHICS);
    }
    require(tuff_run(self->graph) == TUFF_OK, "the meshes cannot be loaded");
    for (uint32_t i = 0; i < world->mesh_count; i++) {
        self->addresses[i] = tuff_get_native_buffer(world->device, world->meshes[i].vertices).address;
    }
    for (uint32_t i = 0; i < world->material_count; i++) {
        for (uint32_t map = 0; map < MATERIAL_MAPS; map++) {
            self->map_indices[i][map] =
                tuff_get_heap_index(world->device, world->materials[i].maps[map].value, TUFF_HEAP_SAMPLED_IMAGE);
        }
    }
}

static void run(bench *bench, uint32_t n, bool bindless, figures *figures) {
    tuff_program_desc depth = world_program(false, bindless), lit = world_program(true, bindless);
    scene self = {.graph = tuff_create_graph(bench->device, NULL),
                  .depth_program = tuff_create_program(bench->device, &depth),
                  .lit_program = tuff_create_program(bench->device, &lit),
                  .draw_depth = bindless ? draw_bindless_depth : draw_depth,
                  .draw_lit = bindless ? draw_bindless_lit : draw_lit};
    world_open(&self.world, bench->device, n);
    if (bindless) {
        look_up_addresses_and_indices(&self);
    }
    contender contenders[2] = {{scene_frame, check_scene, &self}};
    uint32_t count = 1;
    if (bench->baseline) {
        contenders[count++] = open_scene_by_hand(bench->device, n);
    }
    measure(bench, contenders, count, false);
    summarize(contenders, count, self.graph, 2 * n, figures);
    if (bench->baseline) {
        close_scene_by_hand(&contenders[1]);
    }
    tuff_destroy_graph(self.graph);
    tuff_destroy_program(bench->device, self.depth_program);
    tuff_destroy_program(bench->device, self.lit_program);
    world_close(&self.world);
    free(self.addresses);
    free((void *)self.map_indices);
}

void run_scene(bench *bench, uint32_t n, figures *figures) {
    run(bench, n, false, figures);
}

void run_scene_bindless(bench *bench, uint32_t n, figures *figures) {
    run(bench, n, true, figures);
}
