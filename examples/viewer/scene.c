/* Building a scene, and giving it to the device. */
#include "scene.h"

#include <stdlib.h>
#include <string.h>

tuff_image scene_keep_image(scene *scene, tuff_image image) {
    scene->images[scene->count.images++] = image;
    return image;
}

/* Lavapipe 25.0 gives black where an anisotropic sampler's coordinates do not change across a pixel, as on a mesh that
 * takes one colour from a palette. */
float scene_anisotropy(const scene *scene) {
    return tuff_get_device_info(scene->device)->properties.vendorID == VK_VENDOR_ID_MESA ? 0 : 8;
}

bool scene_begin(scene *scene, tuff_device *device, scene_counts room) {
    *scene = (struct scene){.device = device,
                            .vertices = calloc(room.vertices + 4, sizeof(vertex)),
                            .indices = calloc(room.indices + 6, sizeof(uint32_t)),
                            .materials = calloc(room.materials + 1, sizeof(material)),
                            .parts = calloc(room.parts + 1, sizeof(part)),
                            .images = calloc(room.images + 1, sizeof(tuff_image)),
                            .samplers = calloc(room.samplers + 1, sizeof(tuff_sampler))};
    if (!scene->vertices || !scene->indices || !scene->materials || !scene->parts || !scene->images ||
        !scene->samplers) {
        return false;
    }
    const tuff_image_desc white = {
        .name = "white", .format = VK_FORMAT_R8G8B8A8_UNORM, .width = 1, .data = "\xFF\xFF\xFF\xFF", .data_size = 4};
    const tuff_sampler_desc trilinear = {.mag_filter = VK_FILTER_LINEAR,
                                         .min_filter = VK_FILTER_LINEAR,
                                         .mip_filter = VK_SAMPLER_MIPMAP_MODE_LINEAR,
                                         .anisotropy = scene_anisotropy(scene)};
    scene_keep_image(scene, tuff_create_image(device, &white));
    scene->samplers[scene->count.samplers++] = tuff_create_sampler(device, &trilinear);
    return true;
}

material *scene_add_material(scene *scene) {
    material *added = &scene->materials[scene->count.materials++];
    *added = (material){.base_color = {{1, 1, 1, 1}}, .roughness = 1, .occlusion_strength = 1, .alpha_cutoff = 0.5f};
    for (int i = 0; i < MAP_COUNT; i++) {
        added->maps[i] = scene->images[0];
        added->samplers[i] = scene->samplers[0];
        added->uv_transforms[i][0][0] = added->uv_transforms[i][1][1] = 1;
    }
    return added;
}

mesh scene_end_mesh(const scene *scene, size_t first_index) {
    mesh made = {(uint32_t)first_index, (uint32_t)(scene->count.indices - first_index)};
    glms_aabb_invalidate(made.box);
    for (size_t i = first_index; i < scene->count.indices; i++) {
        const float *at = scene->vertices[scene->indices[i]].position;
        made.box[0] = glms_vec3_minv(made.box[0], (vec3s){{at[0], at[1], at[2]}});
        made.box[1] = glms_vec3_maxv(made.box[1], (vec3s){{at[0], at[1], at[2]}});
    }
    return made;
}

void scene_place_part(part *part, mat4s transform) {
    part->transform = transform;
    part->mirrored = glms_mat4_det(transform) < 0;
    glms_aabb_transform(part->mesh.box, transform, part->box);
}

void scene_add_part(scene *scene, mesh mesh, const material *material, mat4s transform) {
    part *added = &scene->parts[scene->count.parts++];
    *added = (part){.mesh = mesh, .material = material};
    scene_place_part(added, transform);
}

void scene_add_floor(scene *scene, const material *material, float height, float radius) {
    static const uint32_t corners[] = {0, 2, 1, 1, 2, 3};
    size_t first_index = scene->count.indices;
    for (int i = 0; i < 6; i++) {
        scene->indices[scene->count.indices++] = (uint32_t)scene->count.vertices + corners[i];
    }
    for (int i = 0; i < 4; i++) {
        float x = i % 2 ? radius : -radius, z = i / 2 ? radius : -radius;
        scene->vertices[scene->count.vertices++] =
            (vertex){{x, height, z}, {{x, z}}, {0xFFFF, 0xFFFF, 0xFFFF, 0xFFFF}, {0, 1, 0}};
    }
    scene_add_part(scene, scene_end_mesh(scene, first_index), material, GLMS_MAT4_IDENTITY);
    scene->parts[scene->count.parts - 1].is_floor = true;
    scene->floor_radius = radius;
}

static int by_material(const void *a, const void *b) {
    const material *first = ((const part *)a)->material, *second = ((const part *)b)->material;
    if (first->alpha != second->alpha) {
        return (int)first->alpha - (int)second->alpha;
    }
    return (first > second) - (first < second);
}

static tuff_buffer make_buffer(const scene *scene, const char *name, const void *data, size_t size) {
    return tuff_create_buffer(scene->device, &(tuff_buffer_desc){.name = name, .data = data, .data_size = size});
}

void scene_end(scene *scene) {
    qsort(scene->parts, scene->count.parts, sizeof(part), by_material);
    scene->vertex_buffer = make_buffer(scene, "vertices", scene->vertices, scene->count.vertices * sizeof(vertex));
    scene->index_buffer = make_buffer(scene, "indices", scene->indices, scene->count.indices * sizeof(uint32_t));
    free(scene->vertices);
    free(scene->indices);
    scene->vertices = NULL;
    scene->indices = NULL;
}

void scene_destroy(scene *scene) {
    for (size_t i = 0; i < scene->count.images; i++) {
        tuff_destroy_image(scene->device, scene->images[i]);
    }
    for (size_t i = 0; i < scene->count.samplers; i++) {
        tuff_destroy_sampler(scene->device, scene->samplers[i]);
    }
    tuff_destroy_buffer(scene->device, scene->vertex_buffer);
    tuff_destroy_buffer(scene->device, scene->index_buffer);
    free(scene->vertices);
    free(scene->indices);
    free(scene->materials);
    free(scene->parts);
    free(scene->images);
    free(scene->samplers);
    memset(scene, 0, sizeof *scene);
}
