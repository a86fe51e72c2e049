/* A scene from a glTF file, through assimp: the meshes, and the nodes that place them. */
#include "gltf.h"

#include <assimp/cimport.h>
#include <assimp/postprocess.h>
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define IMPORT_STEPS (aiProcess_ValidateDataStructure | aiProcess_Triangulate | aiProcess_GenNormals)
#define NO_MEMORY "there is not enough memory"

enum {
    MOST_TRIANGLES = 20000000,
    MOST_PARTS = 1000000
};

static bool ends_with(const char *path, const char *ending) {
    const char *dot = strrchr(path, '.');
    while (dot && *ending && tolower((unsigned char)*dot) == *ending) {
        dot++, ending++;
    }
    return dot && !*dot && !*ending;
}

static vec3s to_vec3(struct aiVector3D vector) {
    return (vec3s){{vector.x, vector.y, vector.z}};
}

static uint16_t to_unorm(float value) {
    return (uint16_t)lrintf(fminf(fmaxf(value, 0), 1) * 0xFFFF);
}

static vertex read_vertex(const struct aiMesh *from, unsigned index) {
    vertex made = {0};
    glm_vec3_copy(to_vec3(from->mVertices[index]).raw, made.position);
    for (int set = 0; set < 2 && from->mTextureCoords[set]; set++) {
        made.uvs[set][0] = from->mTextureCoords[set][index].x;
        made.uvs[set][1] = 1 - from->mTextureCoords[set][index].y; // assimp counts from the bottom
    }
    struct aiColor4D color = from->mColors[0] ? from->mColors[0][index] : (struct aiColor4D){1, 1, 1, 1};
    memcpy(made.color, (uint16_t[]){to_unorm(color.r), to_unorm(color.g), to_unorm(color.b), to_unorm(color.a)},
           sizeof made.color);
    if (from->mNormals) {
        vec3s normal = to_vec3(from->mNormals[index]);
        glm_vec3_copy(normal.raw, made.normal);
        if (from->mTangents) {
            vec3s tangent = to_vec3(from->mTangents[index]);
            glm_vec3_copy(tangent.raw, made.tangent);
            made.tangent[3] =
                glms_vec3_dot(glms_cross(normal, tangent), to_vec3(from->mBitangents[index])) < 0 ? -1 : 1;
        }
    }
    return made;
}

/* Points and lines are left out. Returns false if a vertex is nowhere. */
static bool add_mesh(scene *scene, const struct aiMesh *from, mesh *added) {
    size_t first_index = scene->count.indices;
    for (unsigned i = 0; i < from->mNumFaces; i++) {
        for (unsigned corner = 0; corner < 3 && from->mFaces[i].mNumIndices == 3; corner++) {
            scene->indices[scene->count.indices++] = (uint32_t)scene->count.vertices + from->mFaces[i].mIndices[corner];
        }
    }
    for (unsigned i = 0; i < from->mNumVertices; i++) {
        if (!glms_vec3_isvalid(to_vec3(from->mVertices[i]))) {
            return false;
        }
        scene->vertices[scene->count.vertices++] = read_vertex(from, i);
    }
    *added = scene_end_mesh(scene, first_index);
    return true;
}

static size_t count_parts(const struct aiNode *node) {
    size_t count = node->mNumMeshes;
    for (unsigned i = 0; i < node->mNumChildren; i++) {
        count += count_parts(node->mChildren[i]);
    }
    return count;
}

static void add_node(scene *scene, const struct aiScene *file, const mesh *meshes, const struct aiNode *node,
                     const mat4s *parent) {
    mat4s rows;
    memcpy(&rows, &node->mTransformation, sizeof rows);
    mat4s transform = glms_mat4_mul(*parent, glms_mat4_transpose(rows));
    for (unsigned i = 0; i < node->mNumMeshes; i++) {
        unsigned index = node->mMeshes[i];
        if (meshes[index].index_count) {
            scene_add_part(scene, meshes[index], &scene->materials[file->mMeshes[index]->mMaterialIndex], transform);
        }
    }
    for (unsigned i = 0; i < node->mNumChildren; i++) {
        add_node(scene, file, meshes, node->mChildren[i], &transform);
    }
}

static const char *add_parts(scene *scene, const struct aiScene *file) {
    mesh *meshes = calloc(file->mNumMeshes + 1, sizeof *meshes);
    const char *problem = meshes ? NULL : NO_MEMORY;
    for (unsigned i = 0; i < file->mNumMeshes && !problem; i++) {
        if (!add_mesh(scene, file->mMeshes[i], &meshes[i])) {
            problem = "a vertex is infinite or not a number";
        }
    }
    if (!problem) {
        add_node(scene, file, meshes, file->mRootNode, &GLMS_MAT4_IDENTITY);
    }
    free(meshes);
    return problem || scene->count.parts ? problem : "it has no triangles";
}

/* Scales the model's box to a diagonal of 2, and stands it on a floor at the origin. */
static const char *stand_on_floor(scene *scene) {
    vec3s box[2];
    glms_aabb_invalidate(box);
    for (size_t i = 0; i < scene->count.parts; i++) {
        if (!glms_vec3_isvalid(scene->parts[i].box[0]) || !glms_vec3_isvalid(scene->parts[i].box[1])) {
            return "a node's transform is infinite or not a number";
        }
        glms_aabb_merge(box, scene->parts[i].box, box);
    }
    float scale = 1 / glms_aabb_radius(box);
    if (!isnormal(scale)) {
        return "it is too small or too large to be scaled";
    }
    vec3s foot = glms_aabb_center(box);
    foot.y = box[0].y;
    mat4s fit = glms_translate(glms_scale_make(glms_vec3_broadcast(scale)), glms_vec3_negate(foot));
    for (size_t i = 0; i < scene->count.parts; i++) {
        scene_place_part(&scene->parts[i], glms_mat4_mul(fit, scene->parts[i].transform));
    }
    float middle = scale * (box[1].y - box[0].y) / 2;
    scene->radius = 1.01f + middle;
    scene->home = (orbit){.target = {{0, middle, 0}}, .yaw = -0.35f, .pitch = 0.2f, .distance = 2.6f};

    material *floor = scene_add_material(scene);
    floor->base_color = (vec4s){{0.22f, 0.21f, 0.2f, 1}};
    floor->roughness = 0.7f;
    scene_add_floor(scene, floor, -0.001f, 3.5f);
    return NULL;
}

static const char *add_file(scene *scene, tuff_device *device, const struct aiScene *file, const char *path) {
    size_t maps = (size_t)MAP_COUNT * file->mNumMaterials;
    scene_counts room = {
        .materials = file->mNumMaterials, .parts = count_parts(file->mRootNode), .images = maps, .samplers = maps};
    for (unsigned i = 0; i < file->mNumMeshes; i++) {
        room.vertices += file->mMeshes[i]->mNumVertices;
        room.indices += 3 * (size_t)file->mMeshes[i]->mNumFaces;
    }
    if (room.indices > 3 * (size_t)MOST_TRIANGLES || room.vertices > 3 * (size_t)MOST_TRIANGLES) {
        return "it has more than 20,000,000 triangles";
    }
    if (room.parts > MOST_PARTS) {
        return "its nodes place more than 1,000,000 meshes";
    }
    if (!scene_begin(scene, device, room)) {
        return NO_MEMORY;
    }
    const char *problem = gltf_add_materials(scene, file, path);
    if (!problem) {
        problem = add_parts(scene, file);
    }
    return problem ? problem : stand_on_floor(scene);
}

const char *scene_load_gltf(scene *scene, tuff_device *device, const char *path) {
    *scene = (struct scene){.device = device};
    if (!ends_with(path, ".gltf") && !ends_with(path, ".glb")) {
        return "its name does not end in .gltf or .glb";
    }
    const struct aiScene *file = NULL;
    const char *problem = gltf_import(path, IMPORT_STEPS, &file);
    if (!file) {
        return problem;
    }
    problem = add_file(scene, device, file, path);
    aiReleaseImport(file);
    if (!problem) {
        scene_end(scene);
    }
    return problem;
}
