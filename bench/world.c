#include "world.h"

enum {
    OBJECTS_A_MESH = 4,
    OBJECTS_A_MATERIAL = 8,
    MESH_TRIANGLES = 4, /* in a vertex buffer. One has an area, and only the mesh's own index buffer picks that one */
    MAP_SIDE = 1 << (MAP_MIPS - 1)
};

#define OBJECT_FIELDS "vec4 place; uvec4 id; uvec4 unused[2];"

#define OBJECT_BLOCK                                                                                      \
    "#version 460\n"                                                                                      \
    "#if BINDLESS\n"                                                                                      \
    "#extension GL_EXT_buffer_reference : require\n"                                                      \
    "layout(buffer_reference, std430) readonly buffer Vertices { vec4 vertices[]; };\n"                   \
    "layout(push_constant) uniform Object { " OBJECT_FIELDS " Vertices mesh; uint maps[3], nearest; };\n" \
    "#elif LIT\n"                                                                                         \
    "layout(set = 0, binding = 0) uniform Object { " OBJECT_FIELDS " };\n"                                \
    "#else\n"                                                                                             \
    "layout(push_constant) uniform Object { " OBJECT_FIELDS " };\n"                                       \
    "#endif\n"

static const char vertex_source[] =
    OBJECT_BLOCK "#if BINDLESS\n"
                 "#define vertex mesh.vertices[gl_VertexIndex]\n"
                 "#else\n"
                 "layout(location = 0) in vec4 vertex;\n"
                 "#endif\n"
                 "#if LIT\n"
                 "layout(location = 0) flat out uint mesh_id;\n"
                 "#endif\n"
                 "invariant gl_Position;\n"
                 "void main() {\n"
                 "    gl_Position = vec4((place.xy + vertex.xy) * place.w - 1.0, place.z, 1.0);\n"
                 "#if LIT\n"
                 "    mesh_id = uint(vertex.z);\n"
                 "#endif\n"
                 "}\n";

static const char fragment_source[] = OBJECT_BLOCK
    "#if BINDLESS\n"
    "#include <tuff/heap.glsl>\n"
    "#define MAP(i) sampler2D(tuff_textures[maps[i]], tuff_samplers[nearest])\n"
    "#else\n"
    "layout(set = 1, binding = 0) uniform sampler2D map0;\n"
    "layout(set = 1, binding = 1) uniform sampler2D map1;\n"
    "layout(set = 1, binding = 2) uniform sampler2D map2;\n"
    "#define MAP(i) map##i\n"
    "#endif\n"
    "#define TEXEL(i) uint(round(255.0 * textureLod(MAP(i), vec2(0.5), i).r))\n"
    "layout(location = 0) flat in uint mesh_id;\n"
    "layout(location = 0) out vec4 color;\n"
    "void main() {\n"
    "    color = vec4(uvec4(id.x, id.y, mesh_id, TEXEL(0) + 2 * TEXEL(1) + 4 * TEXEL(2)) & 255u) / 255.0;\n"
    "}\n";

tuff_program_desc world_program(bool lit, bool bindless) {
    static const char *const defines[2][2][2] = {{{"LIT=0", "BINDLESS=0"}, {"LIT=0", "BINDLESS=1"}},
                                                 {{"LIT=1", "BINDLESS=0"}, {"LIT=1", "BINDLESS=1"}}};
    tuff_program_desc desc = {.shaders = {{.stage = VK_SHADER_STAGE_VERTEX_BIT, .source = vertex_source}},
                              .defines = defines[lit][bindless],
                              .define_count = 2};
    if (lit) {
        desc.shaders[1] = (tuff_shader_desc){.stage = VK_SHADER_STAGE_FRAGMENT_BIT, .source = fragment_source};
    }
    return desc;
}

static world_mesh make_mesh(tuff_device *device, uint32_t id) {
    float vertices[MESH_TRIANGLES * MESH_INDICES][4] = {0};
    uint32_t indices[MESH_INDICES];
    for (uint32_t i = 0; i < MESH_INDICES; i++) {
        indices[i] = id % MESH_TRIANGLES * MESH_INDICES + i;
        float *vertex = vertices[indices[i]];
        vertex[0] = i == 1 ? 1.4F : 0;
        vertex[1] = i == 2 ? 1.4F : 0;
        vertex[2] = (float)id;
    }
    return (world_mesh){
        tuff_create_buffer(device,
                           &(tuff_buffer_desc){.name = "vertices", .data = vertices, .data_size = sizeof vertices}),
        tuff_create_buffer(device,
                           &(tuff_buffer_desc){.name = "indices", .data = indices, .data_size = sizeof indices})};
}

static uint32_t map_texel(uint32_t material, uint32_t map, uint32_t mip) {
    return (material + 37 * map + 101 * mip) % 251;
}

static tuff_image make_map(tuff_device *device, uint32_t material, uint32_t map) {
    uint32_t texels[2 * MAP_SIDE * MAP_SIDE], count = 0;
    for (uint32_t mip = 0; mip < MAP_MIPS; mip++) {
        for (uint32_t i = 0; i < (uint32_t)(MAP_SIDE * MAP_SIDE) >> 2 * mip; i++) {
            texels[count++] = map_texel(material, map, mip);
        }
    }
    return tuff_create_image(device, &(tuff_image_desc){.name = "map",
                                                        .format = WORLD_COLOR_FORMAT,
                                                        .width = MAP_SIDE,
                                                        .height = MAP_SIDE,
                                                        .mips = MAP_MIPS,
                                                        .usage = VK_IMAGE_USAGE_SAMPLED_BIT,
                                                        .data = texels,
                                                        .data_size = count * sizeof *texels});
}

static void place_objects(const world *self) {
    uint32_t dice = 1;
    for (uint32_t i = 0; i < self->object_count; i++) {
        uint32_t column = i % WORLD_SIDE, row = i / WORLD_SIDE;
        self->objects[i] = (world_object){
            .bytes = {.place = {(float)column, (float)row, (float)(1 + i % 63) / 64, 2.0F / WORLD_SIDE}, .id = i},
            .mesh = i / OBJECTS_A_MESH,
            .material = i / OBJECTS_A_MATERIAL};
        uint32_t other = roll(&dice, i + 1), mesh = self->objects[i].mesh;
        self->objects[i].mesh = self->objects[other].mesh;
        self->objects[other].mesh = mesh;
    }
}

void world_open(world *self, tuff_device *device, uint32_t object_count) {
    require(object_count <= WORLD_SIDE * WORLD_SIDE, "a scene has at most 65,536 objects, one for each pixel");
    *self =
        (world){.device = device,
                .object_count = object_count,
                .mesh_count = (object_count + OBJECTS_A_MESH - 1) / OBJECTS_A_MESH,
                .material_count = (object_count + OBJECTS_A_MATERIAL - 1) / OBJECTS_A_MATERIAL,
                .sampler = tuff_get_sampler(device, VK_FILTER_NEAREST, VK_SAMPLER_ADDRESS_MODE_REPEAT),
                .target = tuff_create_image(device, &(tuff_image_desc){.name = "target",
                                                                       .format = WORLD_COLOR_FORMAT,
                                                                       .width = WORLD_SIDE,
                                                                       .height = WORLD_SIDE,
                                                                       .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT})};
    self->objects = allocate(object_count, sizeof *self->objects);
    self->meshes = allocate(self->mesh_count, sizeof *self->meshes);
    self->materials = allocate(self->material_count, sizeof *self->materials);
    place_objects(self);
    for (uint32_t i = 0; i < self->mesh_count; i++) {
        self->meshes[i] = make_mesh(device, i);
    }
    for (uint32_t i = 0; i < self->material_count; i++) {
        for (uint32_t map = 0; map < MATERIAL_MAPS; map++) {
            self->materials[i].maps[map] = make_map(device, i, map);
        }
    }
}

void world_close(world *self) {
    for (uint32_t i = 0; i < self->mesh_count; i++) {
        tuff_destroy_buffer(self->device, self->meshes[i].vertices);
        tuff_destroy_buffer(self->device, self->meshes[i].indices);
    }
    for (uint32_t i = 0; i < self->material_count; i++) {
        for (uint32_t map = 0; map < MATERIAL_MAPS; map++) {
            tuff_destroy_image(self->device, self->materials[i].maps[map]);
        }
    }
    tuff_destroy_image(self->device, self->target);
    free(self->objects);
    free(self->meshes);
    free(self->materials);
}

void world_check(const world *self) {
    static uint32_t pixels[WORLD_SIDE * WORLD_SIDE];
    require(tuff_read_image(self->device, self->target, NULL, pixels, sizeof pixels) == TUFF_OK,
            "the target cannot be read");
    for (uint32_t i = 0; i < COUNT_OF(pixels); i++) {
        uint32_t expected = 0;
        if (i < self->object_count) {
            const world_object *object = &self->objects[i];
            uint32_t sum = 0;
            for (uint32_t map = 0; map < MATERIAL_MAPS; map++) {
                sum += map_texel(object->material, map, map) << map;
            }
            expected = (i & 255) | (self->frame & 255) << 8 | (object->mesh & 255) << 16 | sum << 24;
        }
        require(pixels[i] == expected, "the scene gave the wrong picture");
    }
}
